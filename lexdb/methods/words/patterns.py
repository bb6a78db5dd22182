"""The part-of-speech patterns of multiword units, and a trie that matches them.

A pattern is a sequence of slots, each of which names the word classes that may fill it:

    NOUN|NAME   either class
    THE?        an optional slot
    ^NOUN       the head, which takes the unit's dependency relations
    *VERB       the word that inflects

So "*^VERB PARTICLE" matches "give up" and "gave up". Each pattern is listed with the part of speech
that it gives the unit, and the first that matches holds. A slot for an ADJECTIVE or an ADVERB also
takes a DERIVED one.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s
from lexdb.methods.tags import UPOS
from lexdb.methods.words.classes import WordClass

LONGEST = 6  # tokens

_NOUN = "NOUN|NAME"
_VERB = "VERB|GERUND"
_PREPOSITION = "ADPOSITION|OF"
_MODIFIER = f"{_NOUN}|ADJECTIVE|PARTICIPLE|GERUND"
_ANY = f"{_MODIFIER}|VERB|ADVERB|NUMBER|UNTAGGED"
_DETERMINER = "A|THE|POSSESSIVE|DETERMINER"
_ENGLISH = (
    ("AUX", "^AUXILIARY NEGATION"),
    ("AUX", "*^VERB TO"),
    ("AUX", "*BE ^ADJECTIVE|PARTICIPLE|GERUND TO"),
    ("VERB", f"*^{_VERB}|PARTICIPLE PARTICLE {_PREPOSITION}?"),
    ("VERB", f"*^{_VERB} PARTICLE POSSESSIVE NOUN"),
    ("VERB", f"*^{_VERB} ADVERB|ADJECTIVE|PARTICIPLE|REFLEXIVE? {_PREPOSITION}?"),
    ("VERB", f"*^VERB {_DETERMINER}? ADJECTIVE? NOUN {_PREPOSITION}?"),
    ("VERB", f"*^{_VERB} {_DETERMINER} ADJECTIVE? NOUN {_PREPOSITION}?"),
    ("VERB", f"*^GERUND NOUN {_PREPOSITION}"),
    ("VERB", f"*^{_VERB} {_PREPOSITION} {_DETERMINER}? {_NOUN} {_PREPOSITION}?"),
    ("VERB", "*^VERB POSSESSIVE ADJECTIVE"),
    ("VERB", f"*BE ^ADJECTIVE|PARTICIPLE {_PREPOSITION}|PARTICLE?"),
    ("NOUN", f"{_MODIFIER}? {_MODIFIER}? {_MODIFIER} *^{_NOUN}"),
    ("NOUN", f"{_MODIFIER}? NUMBER|DETERMINER ADJECTIVE? ^{_NOUN}"),
    ("NOUN", f"{_NOUN}? {_ANY} HYPHEN *^{_NOUN}"),
    ("NOUN", f"{_ANY} HYPHEN {_ANY} *^{_NOUN}"),
    ("NOUN", f"*^{_NOUN} HYPHEN PARTICLE|ADPOSITION"),
    ("NOUN", f"*^{_NOUN} HYPHEN {_PREPOSITION} HYPHEN {_NOUN}"),
    ("NOUN", f"{_NOUN} GENITIVE *^{_NOUN}"),
    ("NOUN", f"ADJECTIVE? *^{_NOUN} OF THE? {_NOUN}|ADJECTIVE? {_NOUN}"),
    ("NOUN", "NAME DETERMINER|UNTAGGED ^NAME"),
    ("ADJ", f"{_ANY} HYPHEN ^ADJECTIVE|PARTICIPLE|GERUND|VERB"),
    ("ADP", f"{_PREPOSITION} THE? ^NOUN {_PREPOSITION}"),
    ("ADJ", "^DERIVED"),
    ("ADJ", f"^ADJECTIVE {_PREPOSITION}"),
    ("ADP", f"^ADVERB|PARTICIPLE {_PREPOSITION}"),
    ("ADV", f"{_PREPOSITION} {_DETERMINER}? ADJECTIVE? ^NOUN"),
    ("ADV", f"{_PREPOSITION} THE? ^ADJECTIVE|ADVERB"),
    ("ADV", f"{_PREPOSITION} ^DETERMINER|PRONOUN|REFLEXIVE"),
    ("ADV", "A ^ADJECTIVE|NOUN OF?"),
    ("PRON", "DETERMINER|NUMBER ^ADJECTIVE|DETERMINER"),
    ("ADV", "ADVERB|DETERMINER|NEGATION ^ADVERB|ADJECTIVE"),
    ("ADV", "^ADVERB|NOUN|NUMBER AND|ADPOSITION ADVERB|NOUN|NUMBER"),
    ("ADV", "ADPOSITION|ADVERB ^ADVERB|ADJECTIVE ADPOSITION ADJECTIVE?"),
)

_NOMINAL = f"{_NOUN}|ADVERBIAL_NOUN"
_FIRST = f"{_NOMINAL}|ADJECTIVAL_NOUN|PREFIX|NUMBER"
_INNER = f"{_NOMINAL}|ADJECTIVAL_NOUN|SUFFIX"
_ARGUMENT = "PREFIX|HONORIFIC? NOUN|ADVERBIAL_NOUN|ADJECTIVAL_NOUN CASE|ADPOSITION"
_JAPANESE = (
    ("NOUN", f"{_FIRST} {_INNER}|NUMBER? {_INNER}? ^{_NOMINAL}|SUFFIX"),
    ("NOUN", f"{_NOUN} HYPHEN ^{_NOUN}"),
    ("NOUN", f"{_NOUN}? {_NOMINAL} OF ^{_NOMINAL}"),
    ("NOUN", f"VERB|ADJECTIVE ^{_NOMINAL}|SUFFIX"),
    ("NOUN", "DETERMINER ^ADVERBIAL_NOUN"),
    ("NOUN", "HONORIFIC ^NOUN"),
    ("PRON", "^PRONOUN SUFFIX|HONORIFIC|NOUN"),
    ("PRON", "^PRONOUN ADPOSITION? FOCUS"),
    ("VERB", f"{_ARGUMENT} *^VERB"),
    ("VERB", "NOUN|PREFIX|VERB|ADJECTIVE|ADVERB *^VERB"),
    ("VERB", "^VERB TE *VERB|DIRECTIONAL"),
    ("VERB", "^VERB *AUXILIARY|VOICE"),
    ("ADJ", f"{_ARGUMENT}|OF|FOCUS *^ADJECTIVE|ADJECTIVAL_NOUN"),
    ("ADJ", "NOUN|PREFIX|VERB *^ADJECTIVAL_NOUN|ADJECTIVE"),
    ("ADJ", "^VERB VOICE? POLITE? NEGATION"),
    ("ADJ", "^VERB VOICE? TE AUXILIARY POLITE? NEGATION"),
    ("ADJ", f"{_ARGUMENT}|FOCUS ^VERB POLITE? NEGATION"),
    ("ADV", "DETERMINER? ^NOUN|ADVERBIAL_NOUN|ADJECTIVAL_NOUN|ADVERB ADPOSITION"),
    ("ADV", "^NOUN|ADVERBIAL_NOUN|ADVERB|ADJECTIVE ADPOSITION? FOCUS"),
    ("ADV", "^VERB TE"),
    ("ADV", "^DERIVED"),
)

_PREDICATE = "VERB|ADJECTIVE|PARTICIPLE"
_KOREAN = (
    ("NOUN", "NOUN? NOUN? NOUN *^NOUN"),
    ("NOUN", "PARTICIPLE|DETERMINER|NUMBER NOUN? *^NOUN"),
    ("VERB", "NOUN CASE|ADPOSITION? *^VERB|PARTICIPLE"),
    ("VERB", "ADVERB *^VERB|PARTICIPLE"),
    ("VERB", "^VERB *AUXILIARY"),
    ("ADJ", "NOUN CASE? *^ADJECTIVE"),
    ("ADJ", "^VERB|ADJECTIVE *NEGATION"),
    ("ADJ", f"^PARTICIPLE BOUND_NOUN *{_PREDICATE}"),
    ("AUX", f"^BOUND_NOUN *{_PREDICATE}"),
    ("ADV", "^NOUN ADPOSITION"),
    ("ADV", "ADVERB ^NOUN|ADVERB"),
)

# Most Chinese verbs serve as nouns too: 复制槽, 数据备份.
_MEMBER = f"{_NOUN}|VERB|ADJECTIVE|UNTAGGED"
_CHINESE = (
    ("NOUN", f"{_MEMBER}? {_MEMBER}|NUMBER|ADVERB ^{_NOUN}"),
    ("NOUN", f"{_NOUN}|ADJECTIVE ^VERB"),
    ("VERB", "ADVERB ^VERB"),
    ("VERB", "^VERB VERB|ADJECTIVE|ADPOSITION"),
    ("ADJ", "NEGATION AUXILIARY? ^VERB|ADJECTIVE"),
    ("ADJ", "ADVERB ^ADJECTIVE"),
    ("AUX", "NEGATION ^AUXILIARY"),
)

# Where tags are guessed, a rare word stays UNTAGGED, and a function word of unknown class is OF.
_HEAD = f"{_NOUN}|UNTAGGED"
_OTHER = (
    ("X", "^UNTAGGED OF? UNTAGGED UNTAGGED?"),
    ("VERB", "*^VERB PARTICLE"),
    ("VERB", "*^VERB ADPOSITION? DETERMINER? NOUN"),
    ("NOUN", f"{_HEAD}|ADJECTIVE? {_HEAD}|ADJECTIVE *^{_HEAD}"),
    ("NOUN", f"*^{_HEAD} ADJECTIVE ADJECTIVE?"),
    ("NOUN", "*^ADJECTIVE ADJECTIVE"),  # a word has one guess, though it may be a noun too: clé
    ("NOUN", f"*^{_HEAD} ADPOSITION|HYPHEN {_HEAD} ADJECTIVE?"),
    ("NOUN", f"*^{_HEAD} ADPOSITION {_HEAD} ADPOSITION {_HEAD}"),
    ("ADJ", "OF|NEGATION|ADVERB *^ADJECTIVE"),
    ("ADV", "ADPOSITION DETERMINER? ^NOUN"),
    ("ADV", "ADPOSITION ^ADJECTIVE|ADVERB"),
    ("ADP", "ADPOSITION ^NOUN|VERB ADPOSITION"),
    ("ADP", "ADPOSITION? ^ADPOSITION|ADVERB ADPOSITION"),  # à partir de, lors de
)
_UNTAGGED = (("X", "^UNTAGGED UNTAGGED UNTAGGED?"),)
PATTERNS = {"en": _ENGLISH, "ja": _JAPANESE, "ko": _KOREAN, "zh": _CHINESE}


@dataclass(frozen=True)
class Automaton:
    """A trie of the patterns. State 0 is the start, and no class leads back to it."""

    steps: Int32s  # by state and class; a last class, which no word has, leads to 0
    tags: Int8s  # by state: an index into UPOS; -1 where no pattern ends
    heads: Int8s  # by state: the head's position in the match
    inflecting: Int8s  # by state: the inflecting word's position, or -1


@cache
def automaton(lang: str) -> Automaton:
    steps = [[0] * (len(WordClass) + 1)]
    ends: dict[int, tuple[int, ...]] = {}
    for tag, pattern in (*PATTERNS.get(lang, _OTHER), *_UNTAGGED):
        for sequence in product(*map(_choices, pattern.split())):
            slots, state = [slot for slot in sequence if slot], 0
            if len(slots) > LONGEST or (len(slots) == 1 and "DERIVED" not in pattern):
                continue
            for word_class, _ in slots:
                if not steps[state][word_class]:
                    steps[state][word_class] = len(steps)
                    steps.append([0] * (len(WordClass) + 1))
                state = steps[state][word_class]
            marked = (next((n for n, s in enumerate(slots) if mark in s[1]), -1) for mark in "^*")
            ends.setdefault(state, (UPOS.index(tag), *marked))
    columns = np.array([ends.get(state, (-1, -1, -1)) for state in range(len(steps))], np.int8)
    return Automaton(np.array(steps, np.int32), *columns.T)


def _choices(slot: str) -> list[tuple[int, str] | None]:
    """Each class that may fill a slot, with the slot's marks; and None if it is optional."""
    names = slot.strip("*^?")
    marks = slot[: slot.index(names)]
    listed = names.split("|")
    listed += ["DERIVED"] * ("ADJECTIVE" in listed or "ADVERB" in listed)
    choices = [(WordClass[name].value, marks) for name in dict.fromkeys(listed)]
    return [*choices, None] if slot.endswith("?") else [*choices]
