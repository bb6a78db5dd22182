"""Parts of speech and relations, in the words of a dictionary."""

import re

from lexdb.methods.korean import agreeing, is_hangul
from lexdb.methods.tags import PARTS_OF_SPEECH

# What the collocates are to the word: when it is their head, and when it is their dependent.
_RELATIONS = {
    "obj": ("object", "object of"),
    "iobj": ("recipient", "recipient of"),
    "nsubj": ("subject", "subject of"),
    "amod": ("adjective", "describes"),
    "advmod": ("adverb", "modifies"),
    "acl": ("clause", "describes"),
    "advcl": ("adverbial", "adverbial of"),
    "compound": ("compound", "compound of"),
    "nmod": ("modifier", "modifies"),
    "obl": ("adverbial", "adverbial of"),
    "xcomp": ("complement", "complement of"),
    "prt": ("particle", "particle of"),
    "conj": ("and/or", "and/or"),
    "window": ("nearby", "nearby"),
}
# A Chinese marker is a preposition, a word that follows the noun, or both: 从文件中.
_CHINESE_MARKER = re.compile("([\u3400-\u9fff]*?)((?:[之以]?[中上下里内外前后间时]|的|之)?)")
_JAPANESE_PARTICLE = re.compile("[\u3041-\u30ff].*|[乃位程迄等丈許]")
_PREPOSITION = re.compile("[\x00-\u052f’]+")  # Latin, Greek or Cyrillic


def part_of_speech(upos: str) -> str:
    return PARTS_OF_SPEECH.get(upos, upos.lower())


def relation_label(relation: str, word: str) -> str:
    """A frame such as `…を撮る` or `wait for …` if there is a marker, or else a name."""
    base, _, marker = relation.partition(":")
    dependent = base.endswith("_of")
    if marker not in ("", "poss"):
        head, other = ("…", word) if dependent else (word, "…")
        if _PREPOSITION.fullmatch(marker):
            return f"{head} {marker.replace('_', ' ')} {other}"
        if not marker[0].isalpha() or _JAPANESE_PARTICLE.fullmatch(marker):
            return f"{other}{marker}{head}"
        if is_hangul(marker[0]):
            return f"{other}{agreeing(other[-1:], marker)} {head}"
        if found := _CHINESE_MARKER.fullmatch(marker):
            return f"{found[1]}{other}{found[2]}{head}"
    if marker == "poss":
        return f"{word}'s …" if dependent else f"…'s {word}"
    if marker:
        return relation
    return _RELATIONS.get(base.removesuffix("_of"), (base, base))[dependent]
