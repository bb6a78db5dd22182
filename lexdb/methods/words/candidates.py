"""Find the candidates for multiword units: spans that match a part-of-speech pattern.

A candidate runs from token to token, and may jump along the tree: from a verb to its particle
(give it up), from "be" to its predicate (was he born), from a case particle to its verb
(気を十分につける). The words that an analyser has tied as `fixed` are a candidate too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Int8s,
    Int32s,
    Int64s,
    Mask,
    number_keys,
    one_of,
    position_in,
)
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.keys import hash_rows
from lexdb.methods.tags import UPOS
from lexdb.methods.text import Multiwords, Text
from lexdb.methods.words.classes import Classes, WordClass, hash_of
from lexdb.methods.words.patterns import LONGEST, automaton

_VERBS = (WordClass.VERB, WordClass.PARTICIPLE, WordClass.GERUND)
_NOUNS = (WordClass.NOUN, WordClass.NAME, WordClass.SUFFIX, WordClass.PREFIX, WordClass.NUMBER)


@dataclass(frozen=True)
class Candidates:
    """Occurrences of candidates.

    A candidate's `pattern` identifies it. It is a hash of its language and its words, with the
    inflecting one as a lemma, so "gave up" and "give it up" have the same.
    """

    patterns: Int64s
    tokens: Int64s  # a row each, padded with -1
    heads: Int64s
    inflecting: Int8s  # a position in the row, or -1
    tags: Int8s  # indexes into UPOS
    parsed: Mask  # the parser marks it as a unit: a phrasal verb, or `fixed` words

    @classmethod
    def join(cls, parts: Sequence["Candidates"]) -> "Candidates":
        columns = {f.name: [getattr(part, f.name) for part in parts] for f in fields(cls)}
        tokens = stacked(columns.pop("tokens"))
        return cls(tokens=tokens, **{name: np.concatenate(own) for name, own in columns.items()})

    def __len__(self) -> int:
        return len(self.patterns)

    def __getitem__(self, rows: Mask | Int64s) -> "Candidates":
        at = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        return Candidates(*(column.take(at, 0) for column in vars(self).values()))

    def distinct(self) -> "Candidates":
        """Of those with one pattern and one first token, the earliest."""
        return self[~self.repeated()]

    def repeated(self) -> Mask:
        """Whether an earlier one has the same pattern and first token."""
        firsts = self.tokens[:, 0]
        bits = int(firsts.max(initial=0)).bit_length()
        keys = np.sort(self.patterns << bits | firsts)
        doubtful = np.zeros(1 << bits, np.bool_)  # few tokens are, and only theirs are compared
        doubtful[keys[1:][keys[1:] == keys[:-1]] & len(doubtful) - 1] = True
        found = doubtful[firsts]
        rows = np.flatnonzero(found)
        found[rows[number_keys(firsts[rows], self.patterns[rows])[0]]] = False
        return found

    def edges(self) -> tuple[Int64s, Int64s]:
        """The tokens before and after each."""
        return self.tokens[:, 0] - 1, reduce(np.maximum, self.tokens.T) + 1

    def as_multiwords(self) -> Multiwords:
        """With their patterns in the place of words, and none taken to be whole."""
        return Multiwords(self.patterns, self.tokens, self.heads, np.zeros(len(self), np.bool_))


def find_candidates(text: Text, classes: Classes) -> Candidates:
    return Candidates.join(_matches(text, classes)).distinct()


def find_known(text: Text, classes: Classes, patterns: Int64s) -> tuple[Candidates, Int64s]:
    """The candidates that have one of some sorted patterns, and the index of each one's."""
    parts = _matches(text, classes)
    numbers = position_in(patterns, np.concatenate([part.patterns for part in parts]))
    known = np.split(numbers >= 0, np.cumsum([len(part) for part in parts[:-1]]))
    found = Candidates.join([part[own] for part, own in zip(parts, known, strict=True)])
    kept = ~found.repeated()
    return found[kept], numbers.compress(numbers >= 0).compress(kept)


def _matches(text: Text, classes: Classes) -> list[Candidates]:
    return [_fixed(text, classes), *_by_pattern(text, classes, _token_classes(text, classes))]


def _token_classes(text: Text, classes: Classes) -> Int8s:
    """Each token's class in its sentence, which the tree may change from that of its form.

    An adverb after its verb may be a PARTICLE, the participle of an active perfect is a VERB, and
    the words of a `fixed` Japanese expression are OTHER. An English adjective inside a compound is
    a NOUN if it mostly is one: foreign key constraint.
    """
    token_classes, roles, heads = (
        classes.classes.take(text.forms),
        classes.roles.take(text.deprels),
        text.head_of,
    )
    marked = np.flatnonzero(
        one_of(roles, Role.PRT) | one_of(roles, Role.ADVMOD) & classes.particle[text.words]
    )
    marked = marked[(heads[marked] >= 0) & (heads[marked] < marked)]
    token_classes[marked[one_of(token_classes[heads[marked]], *_VERBS)]] = WordClass.PARTICLE
    auxiliaries = np.flatnonzero(one_of(roles, Role.AUX))
    perfect = heads[auxiliaries[classes.lemmas[text.words[auxiliaries]] == hash_of("have")]]
    perfect = np.setdiff1d(perfect, np.append(heads[one_of(roles, Role.PASSIVE_AUX)], -1))
    token_classes[perfect[token_classes[perfect] == WordClass.PARTICIPLE]] = WordClass.VERB
    if text.lang == "en":
        inner = one_of(token_classes, WordClass.ADJECTIVE) & classes.mostly_noun[text.words]
        inner &= np.roll(text.sentence_of, 1) == np.roll(text.sentence_of, -1)
        inner &= one_of(np.roll(token_classes, 1), WordClass.ADJECTIVE, WordClass.NOUN)
        token_classes[inner & one_of(np.roll(token_classes, -1), WordClass.NOUN)] = WordClass.NOUN
    if text.lang == "ja":
        fixed = one_of(roles, Role.FIXED) & (heads >= 0)
        token_classes[fixed] = token_classes[heads[fixed]] = WordClass.OTHER
    return token_classes


def as_candidates(text: Text, classes: Classes, tokens: Int64s) -> Candidates:
    """Any rows of tokens, with the head and part of speech that their tree and edges suggest."""
    rows, used = np.arange(len(tokens)), tokens >= 0
    outer = (text.head_of[tokens][:, :, None] != np.where(used, tokens, -2)[:, None, :]).all(axis=2)
    # The head is a content word if there is one, and by preference has its own head outside.
    priority = used * (1 + outer + 2 * classes.content[text.words[tokens]])
    ends = used.sum(axis=1) - 1
    first, last = (classes.classes[text.forms[tokens[rows, at]]] for at in (0, ends))
    verbal, head_final = np.isin(first, (*_VERBS, WordClass.BE)), text.lang in ("ja", "ko")
    positions = np.where(
        verbal & (not head_final),
        priority.argmax(axis=1),
        tokens.shape[1] - 1 - priority[:, ::-1].argmax(1),
    )
    heads = tokens[rows, positions]
    tags = classes.tags[text.words[heads]]
    adpositions = (WordClass.ADPOSITION, WordClass.OF, WordClass.TE, WordClass.FOCUS)
    if text.lang == "ko":
        predicates = (*_VERBS, WordClass.ADJECTIVE, WordClass.AUXILIARY, WordClass.NEGATION)
        inflecting = np.where(np.isin(last, predicates), ends, -1)
        tags[last == WordClass.ADPOSITION] = UPOS.index("ADV")
    elif head_final:
        inflecting = np.where(
            np.isin(
                last,
                (
                    WordClass.VERB,
                    WordClass.ADJECTIVE,
                    WordClass.DERIVED,
                    WordClass.VOICE,
                    WordClass.AUXILIARY,
                ),
            ),
            ends,
            -1,
        )
        tags[np.isin(last, adpositions)] = UPOS.index("ADV")
    else:
        verbal &= (tags == UPOS.index("VERB")) | (first == WordClass.BE)
        nominal = np.isin(
            first,
            (
                WordClass.NOUN,
                WordClass.NAME,
                WordClass.ADJECTIVE,
                WordClass.PARTICIPLE,
                WordClass.GERUND,
            ),
        )
        nominal &= classes.classes[text.forms[heads]] == WordClass.NOUN
        inflecting = np.select([verbal, nominal], [0, positions], -1)
        tags[verbal] = UPOS.index("VERB")
        tags[np.isin(first, adpositions)] = UPOS.index("ADV")
        tags[np.isin(first, adpositions) & np.isin(last, adpositions)] = UPOS.index("ADP")
    return _with_patterns(text, classes, tokens, heads, inflecting.astype(np.int8), tags)


def _with_patterns(
    text: Text, classes: Classes, tokens: Int64s, heads: Int64s, inflecting: Int8s, tags: Int8s
) -> Candidates:
    symbols = classes.forms.take(text.forms[tokens]) * (tokens >= 0)
    rows = np.flatnonzero(inflecting >= 0)
    cells = rows, inflecting[rows]
    symbols[cells] = classes.lemmas[text.words[tokens[cells]]]
    parsed = np.zeros(len(tokens), np.bool_)
    patterns = hash_rows(symbols) ^ hash_of(text.lang)
    return Candidates(patterns, tokens, heads, inflecting, tags, parsed)


def are_phrases(text: Text, classes: Classes, tokens: Int64s) -> Mask:
    """Whether each row of tokens is a candidate with several content words."""
    found = find_candidates(text, classes).tokens
    several = np.append(classes.content[text.words], False)[found].sum(axis=1) > 1
    return np.isin(hash_rows(tokens + 1), hash_rows(found[several] + 1))


def is_standalone(text: Text, classes: Classes, found: Candidates) -> Mask:
    """Whether each occurrence stands alone, and not nested in a longer run of nouns."""
    nominal = one_of(classes.classes.take(text.forms), *_NOUNS, WordClass.HYPHEN)
    before, after = _beside(text, found, nominal)
    return np.asarray(~before & ~after)


def neighbours(text: Text, classes: Classes, found: Candidates) -> tuple[Int32s, Int32s]:
    """The words before and after each, where a longer unit could have them; elsewhere -1."""
    binding = [WordClass.HYPHEN, WordClass.NEGATION, WordClass.PREFIX]
    if text.lang not in ("ja", "ko"):
        binding += [WordClass.ADPOSITION, WordClass.OF, WordClass.AND]
    possible = classes.content[text.words] | one_of(classes.classes.take(text.forms), *binding)
    before, after = _beside(text, found, (text.words + 1) * possible)
    return before - 1, after - 1


def _beside(text: Text, found: Candidates, values: NDArray[Any]) -> list[NDArray[Any]]:
    """The values of the tokens before and after each, and 0 outside its sentence."""
    sides = []
    for at, outside in zip(found.edges(), (text.offsets - 1, text.offsets), strict=True):
        own = np.append(values, values.dtype.type(0))
        own[outside] = 0
        sides.append(own[at])
    return sides


def stacked(parts: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The rows of all, padded with -1."""
    shape = sum(map(len, parts)), max(part.shape[1] for part in parts)
    rows, start = np.full(shape, -1, parts[0].dtype), 0
    for part in parts:
        rows[start : start + len(part), : part.shape[1]] = part
        start += len(part)
    return rows


def _by_pattern(text: Text, classes: Classes, token_classes: Int8s) -> Iterator[Candidates]:
    """The matches of each length. All start positions walk the trie together, a token a step."""
    trie = automaton(text.lang.partition("-")[0])
    following = np.arange(1, len(token_classes) + 1)
    following[text.offsets[1:][np.diff(text.offsets) > 0] - 1] = -1
    gap_ends = _gap_ends(text, classes, token_classes)
    gap_ends[gap_ends <= np.arange(len(token_classes)) + 1] = -1
    # Token -1 has a class that leads nowhere.
    steps, ahead = trie.steps.ravel(), np.append(token_classes, np.int8(len(WordClass)))
    states = steps.take(token_classes)
    at = np.flatnonzero(states)
    rows, states = at[None, :], states[at]  # a row for each position in the match
    for length in range(1, LONGEST + 1):
        if length > 1:
            jumping = np.flatnonzero(gap_ends[rows[-1]] >= 0)
            tokens = np.concatenate([following[rows[-1]], gap_ends[rows[-1][jumping]]])
            at = np.concatenate([np.arange(len(states)), jumping])
            states = steps.take(states[at] * trie.steps.shape[1] + ahead[tokens])
            alive = np.flatnonzero(states)
            rows, states = np.vstack([rows.take(at[alive], 1), tokens[alive]]), states[alive]
        at = np.flatnonzero(trie.tags.take(states) >= 0)
        ended, last = rows.take(at, 1).T, states[at].astype(np.int64)
        heads = rows.ravel()[trie.heads[last] * np.int64(rows.shape[1]) + at]
        found = _with_patterns(text, classes, ended, heads, trie.inflecting[last], trie.tags[last])
        named = (found.tags == UPOS.index("NOUN")) & (token_classes[heads] == WordClass.NAME)
        found.tags[named] = UPOS.index("PROPN")
        if ended.shape[1] == 2:
            second = ended[:, 1]
            found.parsed[:] = (token_classes[second] == WordClass.PARTICLE) & (
                text.head_of[second] == heads
            )
        yield found[~_is_cut_off(text, token_classes, found)] if text.lang == "ja" else found


def _is_cut_off(text: Text, token_classes: Int8s, found: Candidates) -> Mask:
    """Whether a matched word belongs with what follows, as in 似て(いる) and 激しく雨(が降る)."""
    first, last = found.tokens[:, 0], found.tokens[:, -1]
    opening = token_classes[first]
    cut_off = one_of(opening, WordClass.ADJECTIVE) & (text.head_of[first] > last)
    cut_off = (cut_off | one_of(opening, WordClass.DERIVED)) & (found.tags == UPOS.index("NOUN"))
    rows = np.flatnonzero((token_classes[last] == WordClass.TE) & (last + 1 < len(token_classes)))
    te, continuing = last[rows], (WordClass.AUXILIARY, WordClass.DIRECTIONAL, WordClass.OTHER)
    continued = one_of(token_classes[te + 1], *continuing)
    cut_off[rows[continued & (text.head_of[te + 1] == text.head_of[te])]] = True
    return np.asarray(cut_off)


def _gap_ends(text: Text, classes: Classes, token_classes: Int8s) -> Int64s:
    """For each token, the one that may follow it in a unit after a gap, or -1."""
    heads, gap_ends = np.append(text.head_of, -1), np.full(len(token_classes) + 1, -1)
    roles = classes.roles.take(text.deprels)
    particles = np.flatnonzero(one_of(token_classes, WordClass.PARTICLE))[::-1]
    gap_ends[heads[particles]] = particles
    copulas = np.flatnonzero(one_of(token_classes, WordClass.BE))
    gap_ends[copulas] = heads[copulas]
    if text.lang == "ja":
        cases = np.flatnonzero(
            one_of(token_classes, WordClass.CASE, WordClass.ADPOSITION) & one_of(roles, Role.CASE)
        )
        cases = cases[heads[heads[cases]] - cases <= LONGEST]
        gap_ends[cases] = heads[heads[cases]]
    return gap_ends[:-1]


def _fixed(text: Text, classes: Classes) -> Candidates:
    """Each word with its `fixed` dependents: because of, について."""
    heads = text.head_of
    parts = np.flatnonzero(one_of(classes.roles.take(text.deprels), Role.FIXED) & (heads >= 0))
    parts = parts[(heads[parts] < parts) & ~classes.copula[text.words[heads[parts]]]]
    parts = parts[np.argsort(heads[parts], kind="stable")]
    firsts, starts, owners = np.unique(heads[parts], return_index=True, return_inverse=True)
    positions = np.arange(len(parts)) - starts[owners] + 1
    tokens = np.full((len(firsts), LONGEST), -1)
    tokens[:, 0] = firsts
    tokens[owners[positions < LONGEST], positions[positions < LONGEST]] = parts[positions < LONGEST]
    sizes = np.bincount(owners, minlength=len(firsts)) + 1
    tokens, sizes = tokens[sizes <= LONGEST], sizes[sizes <= LONGEST]
    tags = classes.tags[text.words[tokens[:, 0]]]
    # A modal expression may end in a verb: ことができる, ことができた.
    last = classes.classes[text.forms[tokens.max(axis=1, initial=-1)]]
    verbal = (tags == UPOS.index("AUX")) & np.isin(last, (WordClass.AUXILIARY, WordClass.VOICE))
    inflecting = np.where(verbal, sizes - 1, -1).astype(np.int8)
    found = _with_patterns(text, classes, tokens, tokens[:, 0], inflecting, tags)
    found.parsed[:] = True
    return found
