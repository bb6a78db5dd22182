"""From a phrase's targets to a short list of translations.

"take a picture", "took pictures" and "to take a picture of" are three targets. Here they are one
answer, known by its content words. Links say little about function words, so sentences settle its
edges: it takes in the neighbours that it mostly has where it translates the phrase.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

ENDINGS = ("AUX", "SCONJ", "PART")
FUNCTION_TAGS = {*ENDINGS, "ADP", "CCONJ", "DET", "PRON", "PUNCT"}
# The share of sentences that must have a neighbour: where one is missing; as a rule; and where it
# is a pronoun or a polite ending.
LIKELIEST, USUAL, FIXED = 0.25, 0.66, 0.9
FEWEST_SENTENCES = 3
MOST_NEIGHBOURS = 4  # on each side
LONGEST_TARGET = 10


class Word(NamedTuple):
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    space: str  # before it

    @property
    def negative(self) -> bool:
        return "Polarity=Neg" in self.feats


Words = tuple[Word, ...]
Key = tuple[str, ...]
Place = tuple[Words, int, int]  # a stretch of a sentence


@dataclass(frozen=True)
class Target:
    words: Words
    count: int  # how often it was all that the phrase is linked to
    frequency: int  # how often it occurs at all

    @property
    def text(self) -> str:
        return "".join(word.space + word.form for word in self.words).strip()


def answers(
    source: Words, targets: Iterable[Target], sentences: Sequence[Words], head_last: bool
) -> list[Target]:
    """The distinct translations, commonest first. `head_last` is true of Japanese targets."""
    groups: defaultdict[Key, list[Target]] = defaultdict(list)
    for target in targets:
        if key := _key(target.words):
            groups[key].append(target)
    found = []
    for key, own in groups.items():
        places = [place for words in sentences if (place := _place(words, key))]
        if len(places) < FEWEST_SENTENCES:
            places = [p for t in own if (p := _place(t.words, key)) for _ in range(t.count)]
        if not places:
            continue
        words = _cited(_grow(places, source, head_last), _is_verbal(source), head_last)
        frequency = sum({target.text: target.frequency for target in own}.values())
        found.append(Target(words, sum(target.count for target in own), frequency))
    return _merged(sorted(found, key=lambda answer: (-answer.count, answer.text)))


def linked_stretch(
    source: Words, start: int, sentence: Words, links: Sequence[tuple[int, int]]
) -> slice | None:
    """What a phrase at `start` is linked to, if no other content word's link falls within it."""
    inside = range(start, start + len(source))
    content = [i for i in inside if source[i - start].upos not in FUNCTION_TAGS]
    ours = {j for i, j in links if i in (content or inside) and sentence[j].upos != "PUNCT"}
    ours = {j for j in ours if sentence[j].upos not in FUNCTION_TAGS} or ours
    if not ours or max(ours) - min(ours) >= LONGEST_TARGET:
        return None
    foreign = {j for i, j in links if i not in inside and sentence[j].upos not in FUNCTION_TAGS}
    if any(min(ours) < j < max(ours) for j in foreign - ours):
        return None
    return slice(min(ours), max(ours) + 1)


def _lemmas(words: Iterable[Word]) -> Key:
    return tuple(word.lemma.lower() for word in words)


def _key(words: Words) -> Key:
    """The content words' lemmas, or with none of those, the weightier function words'."""
    return _lemmas(word for word in words if word.upos not in FUNCTION_TAGS) or _lemmas(
        word for word in words if word.upos not in ("PUNCT", "DET", "PRON")
    )


def _place(words: Words, key: Key) -> Place | None:
    """The shortest stretch that has the lemmas, with only function words between them."""
    places = []
    for start in (i for i, word in enumerate(words) if word.lemma.lower() == key[0]):
        matched = 0
        for at, word in enumerate(words[start : start + 2 * LONGEST_TARGET], start):
            if word.lemma.lower() == key[matched]:
                matched += 1
            elif word.upos not in FUNCTION_TAGS:
                break
            if matched == len(key):
                places.append((words, start, at + 1))
                break
    return min(places, key=lambda place: place[2] - place[1], default=None)


def _grow(places: list[Place], source: Words, head_last: bool) -> list[Counter[Word]]:
    """For each word of the answer, its forms and their counts."""
    cores: defaultdict[Key, list[Words]] = defaultdict(list)
    for words, start, stop in places:
        cores[_lemmas(words[start:stop])].append(words[start:stop])
    columns = [Counter(column) for column in zip(*max(cores.values(), key=len), strict=True)]
    for step in -1, 1:
        edges = [(words, start if step < 0 else stop - 1) for words, start, stop in places]
        for _ in range(MOST_NEIGHBOURS):
            neighbours = defaultdict(list)
            for words, edge in edges:
                if 0 <= (at := edge + step) < len(words) and words[at].upos != "PUNCT":
                    neighbours[words[at].lemma].append((words, at))
            if not (edges := max(neighbours.values(), key=len, default=[])):
                break
            column = Counter(words[at] for words, at in edges)
            word = _usual(column)
            needed = USUAL
            if "Polite" in word.feats or (word.upos == "PRON" and not _has(source, "PRON")):
                needed = FIXED if step > 0 else 2
            elif head_last and step > 0 and _is_unfinished([*map(_usual, columns)], source):
                needed = LIKELIEST
            # Two or three sentences may share a whole clause by chance.
            doubt = word.upos == "PRON" or word.upos not in FUNCTION_TAGS
            if len(edges) - doubt < needed * len(places):
                break
            if step > 0:  # a stem's form depends on what follows it
                columns[-1:] = Counter(words[at - 1] for words, at in edges), column
            else:
                columns.insert(0, column)
    return columns


def _usual(column: Counter[Word]) -> Word:
    return column.most_common(1)[0][0]


def _has(words: Iterable[Word], tag: str) -> bool:
    return any(word.upos == tag for word in words)


def _is_verbal(words: Words) -> bool:
    return _has(words, "VERB") or (words[0].upos == "AUX" and _has(words, "ADJ"))


def _is_unfinished(words: Sequence[Word], source: Words) -> bool:
    """Whether Japanese words still lack their verb, their negation, or the end of a particle."""
    last = words[-1]
    if last.upos in ("ADP", "NOUN"):
        stem = last.upos == "ADP" and last.form != last.lemma
        return stem or (_is_verbal(source) and _has(words, "NOUN"))
    denied = any(word.negative for word in source) and not any(word.negative for word in words)
    return denied and last.upos == "VERB"


def _cited(columns: list[Counter[Word]], verbal: bool, head_last: bool) -> Words:
    """The usual forms, with the verb as a dictionary would give it."""
    words = [_usual(column) for column in columns]
    if head_last:
        while len(words) > 1 and verbal and _is_loose_ending(*words[-2:]):
            words.pop()
        head = words[-1]
        stem = head.form.endswith("っ") or head.xpos.startswith("動詞")
        stem |= "Voice" in head.feats
        stem |= "Polite" in head.feats and head.form.endswith(("し", "せ"))
        if head.upos == "VERB" or (stem and head.upos in ("AUX", "ADJ")):
            words[-1] = head._replace(form=head.lemma)
        return tuple(words)
    if len(words) > 1 and words[-1].upos == "DET":
        words.pop()
    if verbal and len(words) > 1 and (words[0].upos, words[1].upos) == ("PART", "VERB"):
        words, columns = words[1:], columns[1:]  # the infinitive's marker
    head, varies = words[0], len({word.form.lower() for word in columns[0]}) > 1
    inflected = (head.upos == "VERB" and verbal) or (head.upos in ("VERB", "AUX") and varies)
    if inflected or head.form == head.lemma.capitalize():
        words[0] = head._replace(form=head.lemma)
    return tuple(words)


def _is_loose_ending(before: Word, last: Word) -> bool:
    return "Tense=Past" in last.feats or (before.upos, last.upos) == ("VERB", "SCONJ")


def _merged(ranked: list[Target]) -> list[Target]:
    """An answer joins a commoner one of which it is a fragment, or which it only pads."""
    kept: list[Target] = []
    for answer in ranked:
        for index, better in enumerate(kept):
            padded = _within(_lemmas(better.words), _lemmas(answer.words)) and all(
                word.upos in FUNCTION_TAGS for word in answer.words
            )
            negated = [any(word.negative for word in a.words) for a in (answer, better)]
            fragment = _within(_key(answer.words), _key(better.words))
            fragment |= _within(_lemmas(answer.words), _lemmas(better.words))
            if (padded or fragment) and negated[0] <= negated[1]:
                kept[index] = replace(better, count=better.count + answer.count)
                break
        else:
            kept.append(answer)
    return sorted(kept, key=lambda answer: -answer.count)


def _within(part: Key, whole: Key) -> bool:
    return any(whole[start : start + len(part)] == part for start in range(len(whole)))
