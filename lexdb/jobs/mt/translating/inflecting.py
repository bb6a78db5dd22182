"""The forms in which a reviewed translation may stand in a sentence.

One of its words inflects, and has the forms that the corpus has. A Japanese verb or adjective is
conjugated by rule too.
"""

from collections.abc import Iterator, Mapping, Sequence

from lexdb.analysis.japanese.conjugation import conjugated, conjugation_class
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.reading import Sentence, read_lines
from lexdb.methods.mt.constraints import Inflection, Translation
from lexdb.methods.tags import NOMINAL_TAGS
from lexdb.queries.mt.vocabulary import Form, form_inflected_like, forms_of_lemmas

MOST_INFLECTIONS = 10
RARE_VERB = 20  # occurrences, from fewer of which the models cannot tell which stem fits


def inflected(
    direction: Direction, spellings: Mapping[str, Sequence[str]], noun: bool
) -> tuple[Translation, ...]:
    """Each translation comes with its spellings, itself first. A `noun` gets no verb's forms."""
    translations = []
    for text, own in spellings.items():
        read = [each for each in read_lines(direction, direction.target, own) if each.words]
        if found := [_inflections(direction, each, noun) for each in read]:
            known = frozenset("".join(each.keys) for some in found for each in some)
            translations.append(Translation(text, tuple(found[0][:MOST_INFLECTIONS]), known))
    return tuple(translations)


def _inflections(direction: Direction, citation: Sentence, noun: bool) -> list[Inflection]:
    words, text = citation.words, citation.text
    keys = tuple(word.key for word in words)
    head_first = len(words) > 1 and (words[0].upos == "VERB" or words[1].upos in ("ADP", "DET"))
    at = 0 if head_first and direction.target != "ja" else len(words) - 1
    token = citation.tokens[at]
    (forms,) = forms_of_lemmas(
        direction.connection, direction.corpus, direction.target, [keys[at]]
    ).values()
    found = {keys: Inflection(text, keys, keys)}
    if direction.target == "ja":
        found |= {each.keys: each for each in _stems(direction, citation, forms)}
    for form in forms:
        if not noun or form.upos in NOMINAL_TAGS:
            new = (*keys[:at], form.key, *keys[at + 1 :])
            written = form.form.lower() if token.form.islower() else form.form
            written = text[: token.start] + written + text[token.stop :]
            found.setdefault(new, Inflection(written, new, new))
    return list(found.values())


def _stems(direction: Direction, citation: Sentence, forms: Sequence[Form]) -> Iterator[Inflection]:
    last, at = citation.tokens[-1], len(citation.tokens) - 1
    if not (kind := conjugation_class(last.form, last.upos, [form.key for form in forms])):
        return
    rare = sum(form.seen for form in forms) < RARE_VERB
    stems: dict[str, list[Sentence]] = {}
    for each in read_lines(direction, "ja", [citation.text, *conjugated(citation.text, kind)]):
        if at < len(each.tokens) and each.tokens[at].lemma == last.lemma:
            stems.setdefault(each.text[: each.tokens[at].stop], []).append(each)
    for text, uses in stems.items():
        keys, stem = tuple(word.key for word in uses[0].words[: at + 1]), uses[0].tokens[at]
        given = direction.connection, direction.corpus, "ja", keys[-1], stem.xpos, stem.feats
        stand_in = form_inflected_like(*given) if rare else keys[-1]
        endings = frozenset(word.key for use in uses for word in use.words[at + 1 : at + 2])
        yield Inflection(text, keys, (*keys[:-1], stand_in), endings)
