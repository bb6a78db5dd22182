"""The occurrences of candidate pairs in the text.

An occurrence is a source term and a target term in one sentence pair, such that

- their content words are linked to each other and to no content word outside;
- neither is enclosed in markup;
- neither is a date or is cut from a number, as 年6月 is from 2001年6月;
- neither is a fragment of a compound whose next word has no link, as "environment" is in
  環境変数 / environment variable when "variable" was left unlinked;
- neither has a verb at its edge with no counterpart, as 使用相对路径 / relative path has;
- they are no verb and its object, as 删除文件 / removing files are.

Each language's terms are matched on their own, and the matches are then paired by their links.
In one language alone, every noun phrase is an occurrence, unless it is markup or a date.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt64s, add_columns, position_in
from lexdb.methods.keys import Groups, extend_hashes, hash_rows
from lexdb.methods.languages import has_agreement
from lexdb.methods.phrases.spans import join_keys, row_keys
from lexdb.methods.terms.boundaries import (
    compound_continues,
    has_unlinked_verb,
    in_date_or_number,
    in_markup,
    is_fragment,
    may_hold_predicate,
    may_open_clause,
    translates_clause,
)
from lexdb.methods.terms.candidates import MAX_LENGTH, Candidates, Spans, is_noun_phrase, spans_of
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.tokens import Matches, TokenLinks, Tokens, count_between, neighbours
from lexdb.methods.terms.word_classes import CONNECTIVES, CONTENT_WORDS, NON_WORDS, WordClass
from lexdb.methods.text import Links, Text, linked_tokens

MAX_UNLINKED = 2  # the most unlinked words at either edge of a target term

# A text, and its tokens' variants: twice the truecased form, plus 1 if a space comes before it.
ShardSide = tuple[Text, Int32s]
Shard = tuple[ShardSide, ShardSide, Links]


class Occurrences(NamedTuple):
    """One language's side of each occurrence. After `tally`, a row stands for all its likes."""

    segments: Int32s
    positions: Int32s  # of the first token, from 1
    counts: Int32s
    sizes: Int32s
    terms: Int64s  # numbered as in Candidates
    variants: Spans
    nested: Mask  # it is part of a longer compound or name, or it may be a clause
    fully_linked: Mask  # each of its content words has a link
    whole_segment: Mask  # its segment has no other words, but for an article
    in_heading: Mask
    sentence_initial: Mask
    after_determiner: Mask

    @classmethod
    def join(cls, parts: Iterable["Occurrences"]) -> "Occurrences":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Int64s | Mask) -> "Occurrences":
        return Occurrences._make(column[rows] for column in self)


def tally(parts: Iterable[Sequence[Occurrences]]) -> list[Occurrences]:
    """Of the rows that differ on no side but in where they stand, the first, with all their counts.

    So they are no more than the terms' spellings, however long the text. It needs a part or more.
    """
    (total,) = add_columns(([_Tally(part)] for part in parts), _Tally.join)
    return list(total.sides)


@dataclass(frozen=True)
class _Tally:
    sides: Sequence[Occurrences]

    def __len__(self) -> int:
        return len(self.sides[0].terms)

    @classmethod
    def join(cls, parts: Sequence["_Tally"]) -> "_Tally":
        sides = list(map(Occurrences.join, zip(*(part.sides for part in parts), strict=True)))
        keys = np.zeros(len(sides[0].terms), np.int64)
        for side in sides:
            flags = np.packbits([column for column in side if column.dtype == np.bool_], axis=0)[0]
            keys = join_keys(keys + flags, row_keys(side.variants))
        groups = Groups.of(keys)
        counts = groups.sums(sides[0].counts)
        return cls([side.take(groups.firsts)._replace(counts=counts) for side in sides])


def find_occurrences(
    form_table: FormTable, candidates: Candidates, shard: Shard
) -> tuple[Occurrences, Occurrences]:
    """The source and target sides of a shard's occurrences, row for row."""
    source, target, links = Tokens(form_table, *shard[0]), Tokens(form_table, *shard[1]), shard[2]
    i, j = linked_tokens(source.text, target.text, links)
    source_links, target_links = _links_of(source, i, target, j), _links_of(target, j, source, i)
    sources, targets = _pair_by_links(
        _match(source, source_links, candidates, 0), _match(target, target_links, candidates, 1)
    )
    known = np.flatnonzero(position_in(candidates.pairs, sources.terms << 32 | targets.terms) >= 0)
    # Of the occurrences that differ only in unlinked words, the widest stays.
    linked_ranges = targets.first_link << 32 | targets.last_link
    order = known[np.lexsort((-(sources.sizes + targets.sizes)[known], linked_ranges[known]))]
    widest = order[np.diff(linked_ranges[order], prepend=-1) != 0]
    sources, targets = sources.take(widest), targets.take(widest)
    one, other = _describe(source, source_links, sources), _describe(target, target_links, targets)
    stray = has_unlinked_verb(source, source_links, sources) & other.fully_linked
    stray |= has_unlinked_verb(target, target_links, targets) & one.fully_linked
    stray |= translates_clause(source, source_links, sources, target, targets)
    stray |= translates_clause(target, target_links, targets, source, sources)
    return one.take(~stray), other.take(~stray)


def find_spellings(form_table: FormTable, terms: UInt64s, side: ShardSide) -> Occurrences:
    """Wherever a candidate term of several words stands, whatever its translation."""
    phrases = find_noun_phrases(form_table, side)
    numbers = position_in(terms, phrases.terms.view(np.uint64))
    return phrases._replace(terms=numbers).take((numbers >= 0) & (phrases.sizes > 1))


def find_noun_phrases(form_table: FormTable, side: ShardSide) -> Occurrences:
    """The noun phrases of one language, nested ones too. `terms` holds their hashes."""
    tokens, text = Tokens(form_table, *side), side[0]
    word_follows = tokens.has_next & ~np.roll(tokens.in_class(*NON_WORDS), -1)
    may_end = tokens.in_class(*CONTENT_WORDS)
    starts = np.flatnonzero(~tokens.in_class(*CONNECTIVES, *NON_WORDS))
    by_size = []
    for size in range(1, MAX_LENGTH + 1):
        firsts = starts[may_end[starts + size - 1]]
        sizes = np.full(len(firsts), size)
        spans = spans_of(text.forms, firsts, sizes)
        kept = is_noun_phrase(form_table, spans, text.lang)
        hashes = hash_rows(form_table.types[spans[kept]])
        by_size.append((firsts[kept], sizes[kept], hashes))
        starts = starts[word_follows[starts + size - 1]]
    starts, sizes, terms = map(np.concatenate, zip(*by_size, strict=True))
    nowhere = np.full(len(text.forms), -1)
    links = TokenLinks(nowhere, nowhere, nowhere < 0)
    matches = Matches(starts, sizes, terms, nowhere[starts], nowhere[starts])
    kept = ~in_markup(tokens, matches) & ~in_date_or_number(tokens, links, matches)
    matches = matches.take(np.flatnonzero(kept))
    phrases = _describe(tokens, links, matches)
    clauses = may_open_clause(tokens, matches) | may_hold_predicate(tokens, matches)
    return phrases._replace(nested=phrases.nested | clauses)


def _links_of(tokens: Tokens, own: Int64s, other_tokens: Tokens, other: Int64s) -> TokenLinks:
    """Link k joins token own[k] to token other[k] of the other language."""
    size = len(tokens.text.forms)
    # The links of function words are too unreliable to say where a term's translation ends.
    reliable = other_tokens.in_class(*CONTENT_WORDS)[other]
    reliable &= ~tokens.in_class(*CONNECTIVES, *NON_WORDS)[own]
    first, last = np.full(size, np.iinfo(np.int32).max), np.full(size, -1)
    kept = np.flatnonzero(reliable)
    ends = own[kept], other[kept]
    np.minimum.at(first, *ends)
    np.maximum.at(last, *ends)
    return TokenLinks(first, last, np.bincount(own, minlength=size) == 0)


def _match(tokens: Tokens, links: TokenLinks, candidates: Candidates, side: int) -> Matches:
    """The spans that may be one side of an occurrence, in order of start and size."""
    matches = _look_up(tokens, links, candidates, side)
    kept = np.flatnonzero(
        ~in_markup(tokens, matches)
        & ~in_date_or_number(tokens, links, matches)
        & ~is_fragment(tokens, links, matches)
    )
    return matches.take(kept[np.argsort(matches.starts[kept] * MAX_LENGTH + matches.sizes[kept])])


def _look_up(tokens: Tokens, links: TokenLinks, candidates: Candidates, side: int) -> Matches:
    """The linked spans that are terms. All spans grow together, a token at a time."""
    types = tokens.form_table.types[tokens.text.forms]
    word_follows = tokens.has_next & ~np.roll(tokens.in_class(*NON_WORDS), -1)
    starts = np.flatnonzero(~tokens.in_class(*CONNECTIVES, *NON_WORDS))
    hashes, first, last = np.zeros(len(starts), np.uint64), links.first[starts], links.last[starts]
    by_size = []
    for size in range(1, MAX_LENGTH + 1):
        ends = starts + size - 1
        hashes = extend_hashes(hashes, types[ends])
        first, last = np.minimum(first, links.first[ends]), np.maximum(last, links.last[ends])
        possible = candidates.may_open_term(hashes)
        linked = np.flatnonzero(possible & (last >= 0))
        numbers = position_in(candidates.terms[side], hashes[linked])
        hits, sizes = linked[numbers >= 0], np.full(np.count_nonzero(numbers >= 0), size)
        by_size.append((starts[hits], sizes, numbers[numbers >= 0], first[hits], last[hits]))
        growing = np.flatnonzero(possible & word_follows[ends] & (last - first < MAX_LENGTH))
        starts, first, last = (column[growing] for column in (starts, first, last))
        hashes = hashes[growing]
    return Matches._make(map(np.concatenate, zip(*by_size, strict=True)))


def _pair_by_links(sources: Matches, targets: Matches) -> tuple[Matches, Matches]:
    """Row for row, the source and target matches that each hold all the links of the other."""
    target_keys, pairs = targets.starts * MAX_LENGTH + targets.sizes, []
    for before, after in product(range(MAX_UNLINKED + 1), repeat=2):
        starts = sources.first_link - before
        sizes = sources.last_link + after + 1 - starts
        found = position_in(target_keys, starts * MAX_LENGTH + sizes)
        source = np.flatnonzero((found >= 0) & (sizes <= MAX_LENGTH))
        target = found[source]
        consistent = targets.first_link[target] >= sources.starts[source]
        consistent &= targets.last_link[target] <= sources.ends[source]
        pairs.append((source[consistent], target[consistent]))
    source, target = map(np.concatenate, zip(*pairs, strict=True))
    return sources.take(source), targets.take(target)


def _describe(tokens: Tokens, links: TokenLinks, matches: Matches) -> Occurrences:
    text, starts, stops = tokens.text, matches.starts, matches.ends + 1
    sentences = text.sentence_of[starts].astype(np.int64)
    segment = text.offsets[sentences], text.offsets[sentences + 1]
    words = ~tokens.in_class(WordClass.PUNCTUATION, WordClass.DETERMINER)
    untranslated = tokens.in_class(*CONTENT_WORDS) & (links.last < 0)
    return Occurrences(
        segments=(text.first_segment + sentences).astype(np.int32),
        positions=(starts - segment[0] + 1).astype(np.int32),
        counts=np.ones(len(starts), np.int32),
        sizes=matches.sizes.astype(np.int32),
        terms=matches.terms,
        variants=spans_of(_own_variants(tokens), starts, matches.sizes),
        nested=np.logical_or(*compound_continues(tokens, matches)),
        fully_linked=count_between(untranslated, starts, stops) == 0,
        whole_segment=count_between(words, *segment) == count_between(words, starts, stops),
        in_heading=tokens.in_heading[starts],
        sentence_initial=tokens.sentence_initial[starts],
        after_determiner=neighbours(tokens, matches, tokens.in_class(WordClass.DETERMINER))[0],
    )


def _own_variants(tokens: Tokens) -> Int32s:
    """A heading's capitals are not its words' own, so there each form takes its usual case.

    Those of a keyword among small letters are: RETURNING list. Where words agree, as in German,
    headings are written as sentences, so only a first word may have lost its own case.
    """
    form_table, text = tokens.form_table, tokens.text
    forms = tokens.variants // 2
    if has_agreement(text.lang):
        forms = np.where(tokens.sentence_initial, forms, text.forms)
    else:
        forms = np.where(tokens.in_heading, form_table.usual_forms[forms], forms)
    has_lower_case = np.bincount(text.sentence_of, form_table.lower_case[text.forms]) > 0
    is_keyword = form_table.upper_case[text.forms] & has_lower_case[text.sentence_of]
    return np.asarray(2 * np.where(is_keyword, text.forms, forms) + tokens.variants % 2, np.int32)
