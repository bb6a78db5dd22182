"""Find the candidates for multiword units: spans that match a part-of-speech pattern.

A candidate runs from token to token, and may jump along the tree: from a verb to its particle
(give it up), from "be" to its predicate (was he born), from a case particle to its verb
(気を十分につける). The words that an analyser has tied as `fixed` are a candidate too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from lexdb.methods.arrays import Int8s, Int64s, Mask
from lexdb.methods.collocations.grammar import Role
from lexdb.methods.tags import UPOS
from lexdb.methods.text import Multiwords, Text
from lexdb.methods.words.classes import Classes, WordClass, hash_of, hash_rows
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
        width = max(part.tokens.shape[1] for part in parts)
        columns = {f.name: [getattr(part, f.name) for part in parts] for f in fields(cls)}
        columns["tokens"] = [padded(tokens, width) for tokens in columns["tokens"]]
        return cls(**{name: np.concatenate(column) for name, column in columns.items()})

    def __len__(self) -> int:
        return len(self.patterns)

    def __getitem__(self, rows: Mask | Int64s) -> "Candidates":
        return Candidates(*(column[rows] for column in vars(self).values()))

    def distinct(self) -> "Candidates":
        """Of those with one pattern and one first token, the earliest."""
        keys = hash_rows(np.column_stack([self.patterns, self.tokens[:, 0] + 1]))
        return self[np.sort(np.unique(keys, return_index=True)[1])]

    def as_multiwords(self) -> Multiwords:
        """With their patterns in the place of words, and none taken to be whole."""
        return Multiwords(self.patterns, self.tokens, self.heads, np.zeros(len(self), np.bool_))


def find_candidates(text: Text, classes: Classes) -> Candidates:
    token_classes = _token_classes(text, classes)
    return Candidates.join(
        [_fixed(text, classes), *_by_pattern(text, classes, token_classes)]
    ).distinct()


def _token_classes(text: Text, classes: Classes) -> Int8s:
    """Each token's class in its sentence, which the tree may change from that of its form.

    An adverb after its verb may be a PARTICLE, the participle of an active perfect is a VERB, and
    the words of a `fixed` Japanese expression are OTHER. An English adjective inside a compound is
    a NOUN if it mostly is one: foreign key constraint.
    """
    token_classes, roles, heads = (
        classes.classes[text.forms],
        classes.roles[text.deprels],
        text.head_of,
    )
    after_verb = (
        (heads >= 0) & (heads < np.arange(len(heads))) & np.isin(token_classes[heads], _VERBS)
    )
    adverbial = (roles == Role.ADVMOD) & classes.particle[text.words]
    token_classes[after_verb & ((roles == Role.PRT) | adverbial)] = WordClass.PARTICLE
    perfect = heads[(roles == Role.AUX) & (classes.lemmas[text.words] == hash_of("have"))]
    perfect = np.setdiff1d(perfect, [-1, *heads[roles == Role.PASSIVE_AUX]])
    token_classes[perfect[token_classes[perfect] == WordClass.PARTICIPLE]] = WordClass.VERB
    if text.lang == "en":
        inner = (token_classes == WordClass.ADJECTIVE) & classes.mostly_noun[text.words]
        inner &= np.roll(text.sentence_of, 1) == np.roll(text.sentence_of, -1)
        inner &= np.isin(np.roll(token_classes, 1), (WordClass.ADJECTIVE, WordClass.NOUN))
        token_classes[inner & (np.roll(token_classes, -1) == WordClass.NOUN)] = WordClass.NOUN
    if text.lang == "ja":
        fixed = (roles == Role.FIXED) & (heads >= 0)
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
    symbols = np.where(tokens >= 0, classes.forms[text.forms[tokens]], 0)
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
    nominal = np.append(np.isin(classes.classes[text.forms], (*_NOUNS, WordClass.HYPHEN)), False)
    sentences = np.append(text.sentence_of, -1)
    edges = found.tokens[:, 0] - 1, found.tokens.max(axis=1) + 1
    before, after = (nominal[at] & (sentences[at] == sentences[found.heads]) for at in edges)
    return np.asarray(~before & ~after)


def neighbours(text: Text, classes: Classes, found: Candidates) -> tuple[Int64s, Int64s]:
    """The lemmas before and after each, where a longer unit could have them; elsewhere 0."""
    token_classes, content = classes.classes[text.forms], classes.content[text.words]
    binding = content | np.isin(
        token_classes, (WordClass.HYPHEN, WordClass.NEGATION, WordClass.PREFIX)
    )
    if text.lang not in ("ja", "ko"):
        binding |= np.isin(token_classes, (WordClass.ADPOSITION, WordClass.OF, WordClass.AND))
    lemmas = np.append(np.where(binding, classes.lemmas[text.words], 0), 0)
    sentences = np.append(text.sentence_of, -1)
    edges = found.tokens[:, 0] - 1, found.tokens.max(axis=1) + 1
    before, after = (lemmas[at] * (sentences[at] == sentences[found.heads]) for at in edges)
    return before, after


def padded(tokens: Int64s, width: int) -> Int64s:
    return np.pad(tokens, ((0, 0), (0, width - tokens.shape[1])), constant_values=-1)


def _by_pattern(text: Text, classes: Classes, token_classes: Int8s) -> Iterator[Candidates]:
    """The matches of each length. All start positions walk the trie together, a token a step."""
    trie = automaton(text.lang.partition("-")[0])
    following = np.arange(1, len(token_classes) + 1)
    following[text.offsets[1:][np.diff(text.offsets) > 0] - 1] = -1
    gap_ends = _gap_ends(text, classes, token_classes)
    gap_ends[gap_ends <= np.arange(len(token_classes)) + 1] = -1
    states = trie.steps[0, token_classes]
    rows, states = np.flatnonzero(states)[:, None], states[states > 0]
    for length in range(1, LONGEST + 1):
        if length > 1:
            tokens = np.concatenate([following[rows[:, -1]], gap_ends[rows[:, -1]]])
            states = np.where(tokens >= 0, trie.steps[np.tile(states, 2), token_classes[tokens]], 0)
            alive = np.flatnonzero(states)
            rows = np.column_stack([rows[alive % max(len(rows), 1)], tokens[alive]])
            states = states[alive]
        ended, last = rows[trie.tags[states] >= 0], states[trie.tags[states] >= 0]
        heads = ended[np.arange(len(ended)), trie.heads[last]]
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
    following = np.append(token_classes, WordClass.OTHER)[last + 1]
    continued = (token_classes[last] == WordClass.TE) & np.isin(
        following, (WordClass.AUXILIARY, WordClass.DIRECTIONAL, WordClass.OTHER)
    )
    continued &= np.append(text.head_of, -1)[last + 1] == text.head_of[last]
    adverbial = (token_classes[first] == WordClass.DERIVED) | (
        token_classes[first] == WordClass.ADJECTIVE
    ) & (text.head_of[first] > last)
    return np.asarray(continued | (adverbial & (found.tags == UPOS.index("NOUN"))))


def _gap_ends(text: Text, classes: Classes, token_classes: Int8s) -> Int64s:
    """For each token, the one that may follow it in a unit after a gap, or -1."""
    heads, gap_ends = np.append(text.head_of, -1), np.full(len(token_classes) + 1, -1)
    roles = classes.roles[text.deprels]
    particles = np.flatnonzero(token_classes == WordClass.PARTICLE)[::-1]
    gap_ends[heads[particles]] = particles
    copulas = np.flatnonzero(token_classes == WordClass.BE)
    gap_ends[copulas] = heads[copulas]
    if text.lang == "ja":
        cases = np.flatnonzero(
            np.isin(token_classes, (WordClass.CASE, WordClass.ADPOSITION)) & (roles == Role.CASE)
        )
        cases = cases[heads[heads[cases]] - cases <= LONGEST]
        gap_ends[cases] = heads[heads[cases]]
    return gap_ends[:-1]


def _fixed(text: Text, classes: Classes) -> Candidates:
    """Each word with its `fixed` dependents: because of, について."""
    heads = text.head_of
    parts = np.flatnonzero((classes.roles[text.deprels] == Role.FIXED) & (heads >= 0))
    parts = parts[(heads[parts] < parts) & ~classes.copula[text.words[heads[parts]]]]
    parts = parts[np.argsort(heads[parts], kind="stable")]
    firsts, starts, owners = np.unique(heads[parts], return_index=True, return_inverse=True)
    positions = np.arange(len(parts)) - starts[owners] + 1
    tokens = padded(firsts[:, None], LONGEST)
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
