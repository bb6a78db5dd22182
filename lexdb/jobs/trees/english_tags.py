"""An English word's tags and lemma, where the annotator and the analyser disagree."""

import re
from collections.abc import Callable, Set
from functools import cache

from lexdb.analysis.tokens import Token
from lexdb.methods.trees.tree import Node, Word

_PENN_TAG = re.compile(
    r"(?:NNP?S?|VB[DGNPZ]?|JJ[RS]?|RB[RS]?|PRP\$?|W?DT|WP\$?|WRB|CD|CC|IN|MD|UH)"
)
_USUAL = {
    "ADJ": "JJ",
    "ADP": "IN",
    "ADV": "RB",
    "CCONJ": "CC",
    "DET": "DT",
    "INTJ": "UH",
    "NUM": "CD",
    "PRON": "PRP",
    "PROPN": "NNP",
    "SCONJ": "IN",
}


def retag(word: Word, upos: str, token: Token) -> tuple[str, str, str]:
    """The part of speech, tag and lemma that go with the word's own tag, or else with `upos`."""
    describe = _describer()
    if _PENN_TAG.fullmatch(word.xpos):
        lemma, implied, _ = describe(token.form, word.xpos, "dep")
        return upos if upos == "AUX" and implied == "VERB" else implied, word.xpos, lemma
    if upos in ("VERB", "AUX") and token.upos in ("VERB", "AUX"):
        return upos, token.xpos, token.lemma
    form = token.form.lower()
    if upos in ("VERB", "AUX"):
        inflected = "VBG" if form.endswith("ing") else "VBZ" if form.endswith("s") else "VBD"
        xpos = inflected if describe(form, inflected, "dep")[0] != form else "VB"
    elif upos == "NOUN":
        xpos = "NNS" if describe(form, "NNS", "dep")[0] != form else "NN"
    else:
        xpos = _USUAL.get(upos, token.xpos)
    return upos, xpos, describe(token.form, xpos, "dep")[0]


def mark_participles(root: Node, untagged: Set[Word]) -> None:
    """The verb of a passive clause is a participle, though it looks like a past tense."""
    for clause in root.nodes():
        parts = [child for child in clause.children if isinstance(child, Node)]
        if any(part.category == "BE" for part in parts):
            for word in (w for part in parts if part.category == "V" for w in part.words()):
                if word in untagged and word.xpos in ("VB", "VBD", "VBP"):
                    word.xpos = "VBN"


@cache
def _describer() -> Callable[[str, str, str], tuple[str, str, str]]:
    from lexdb.analysis import choose_analyzer
    from lexdb.analysis.spacy import load_model, model_name

    words = load_model(model_name(choose_analyzer("en"))).words
    assert words
    return words.describe
