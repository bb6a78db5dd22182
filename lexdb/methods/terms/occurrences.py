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

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt64s
from lexdb.methods.languages import has_agreement
from lexdb.methods.terms.candidates import (
    MAX_LENGTH,
    Candidates,
    Spans,
    extend_hashes,
    hash_rows,
    is_head_initial,
    is_noun_phrase,
    spans_of,
)
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.word_classes import CONNECTIVES, CONTENT_WORDS, NON_WORDS, WordClass
from lexdb.methods.text import Links, Text
from lexdb.methods.words.classes import position_in

MAX_HEADING = 12  # the most tokens in a heading, which is a segment without final punctuation
MAX_UNLINKED = 2  # the most unlinked words at either edge of a target term

# A text, and its tokens' variants: twice the truecased form, plus 1 if a space comes before it.
ShardSide = tuple[Text, Int32s]
Shard = tuple[ShardSide, ShardSide, Links]


class Occurrences(NamedTuple):
    """One language's side of each occurrence."""

    segments: Int64s
    positions: Int64s  # of the first token, from 1
    sizes: Int64s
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


class _Matches(NamedTuple):
    """Spans of one language that spell a candidate term."""

    starts: Int64s
    sizes: Int64s
    terms: Int64s
    first_link: Int64s  # the range of the other language's tokens to which the span is linked
    last_link: Int64s

    @property
    def ends(self) -> Int64s:
        """Each span's last token."""
        return self.starts + self.sizes - 1

    def take(self, rows: Int64s) -> "_Matches":
        return _Matches._make(column[rows] for column in self)


class _Tokens:
    """One language of a shard. Each array is indexed by token."""

    def __init__(self, form_table: FormTable, text: Text, variants: Int32s) -> None:
        self.form_table, self.text, self.variants = form_table, text, variants
        self.unspaced = variants % 2 == 0  # no space comes before it
        self.has_next = np.append(np.diff(text.sentence_of) == 0, False)  # in its segment
        # After punctuation or markup, too, a capital may only be opening a sentence.
        first = np.diff(text.sentence_of, prepend=-1) != 0
        self.sentence_initial = first | np.roll(self.in_class(*NON_WORDS), 1)
        starts, stops = text.offsets[text.sentence_of], text.offsets[text.sentence_of + 1]
        punctuated = self.in_class(WordClass.PUNCTUATION)[stops - 1]
        self.in_heading = (stops - starts <= MAX_HEADING) & ~punctuated

    def in_class(self, *classes: WordClass) -> Mask:
        return self.form_table.in_class(*classes)[self.text.forms]


class _TokenLinks(NamedTuple):
    """By token. The range counts only links to content words, and is empty if `last` is -1."""

    first: Int64s
    last: Int64s
    unlinked: Mask  # it has no link of any kind


def find_occurrences(
    form_table: FormTable, candidates: Candidates, shard: Shard
) -> tuple[Occurrences, Occurrences]:
    """The source and target sides of a shard's occurrences, row for row."""
    source, target, links = _Tokens(form_table, *shard[0]), _Tokens(form_table, *shard[1]), shard[2]
    i = np.repeat(source.text.offsets[:-1], np.diff(links.offsets)) + links.source
    j = np.repeat(target.text.offsets[:-1], np.diff(links.offsets)) + links.target
    source_links, target_links = _links_of(source, i, target, j), _links_of(target, j, source, i)
    sources, targets = _pair_by_links(
        _match(source, source_links, candidates.terms[0]),
        _match(target, target_links, candidates.terms[1]),
    )
    known = np.flatnonzero(position_in(candidates.pairs, sources.terms << 32 | targets.terms) >= 0)
    # Of the occurrences that differ only in unlinked words, the widest stays.
    linked_ranges = targets.first_link << 32 | targets.last_link
    order = known[np.lexsort((-(sources.sizes + targets.sizes)[known], linked_ranges[known]))]
    widest = order[np.diff(linked_ranges[order], prepend=-1) != 0]
    sources, targets = sources.take(widest), targets.take(widest)
    one, other = _describe(source, source_links, sources), _describe(target, target_links, targets)
    stray = _has_unlinked_verb(source, source_links, sources) & other.fully_linked
    stray |= _has_unlinked_verb(target, target_links, targets) & one.fully_linked
    stray |= _translates_clause(source, source_links, sources, target, targets)
    stray |= _translates_clause(target, target_links, targets, source, sources)
    return one.take(~stray), other.take(~stray)


def find_spellings(form_table: FormTable, terms: UInt64s, side: ShardSide) -> Occurrences:
    """Wherever a candidate term of several words stands, whatever its translation."""
    phrases = find_noun_phrases(form_table, side)
    numbers = position_in(terms, phrases.terms.view(np.uint64))
    return phrases._replace(terms=numbers).take((numbers >= 0) & (phrases.sizes > 1))


def find_noun_phrases(form_table: FormTable, side: ShardSide) -> Occurrences:
    """The noun phrases of one language, nested ones too. `terms` holds their hashes."""
    tokens, text = _Tokens(form_table, *side), side[0]
    word_follows = tokens.has_next & ~np.roll(tokens.in_class(*NON_WORDS), -1)
    may_end = tokens.in_class(*CONTENT_WORDS)
    starts = np.flatnonzero(~tokens.in_class(*CONNECTIVES, *NON_WORDS))
    by_size = []
    for size in range(1, MAX_LENGTH + 1):
        firsts = starts[may_end[starts + size - 1]]
        sizes = np.full(len(firsts), size)
        spans = spans_of(text.forms, firsts, sizes)
        kept = is_noun_phrase(form_table, spans, text.lang)
        hashes = hash_rows(form_table.types[spans[kept]]).view(np.int64)
        by_size.append((firsts[kept], sizes[kept], hashes))
        starts = starts[word_follows[starts + size - 1]]
    starts, sizes, terms = map(np.concatenate, zip(*by_size, strict=True))
    nowhere = np.full(len(text.forms), -1)
    links = _TokenLinks(nowhere, nowhere, nowhere < 0)
    matches = _Matches(starts, sizes, terms, nowhere[starts], nowhere[starts])
    kept = ~_in_markup(tokens, matches) & ~_in_date_or_number(tokens, links, matches)
    matches = matches.take(np.flatnonzero(kept))
    phrases = _describe(tokens, links, matches)
    clauses = _may_open_clause(tokens, matches) | _may_hold_predicate(tokens, matches)
    return phrases._replace(nested=phrases.nested | clauses)


def _links_of(tokens: _Tokens, own: Int64s, other_tokens: _Tokens, other: Int64s) -> _TokenLinks:
    """Link k joins token own[k] to token other[k] of the other language."""
    size = len(tokens.text.forms)
    # The links of function words are too unreliable to say where a term's translation ends.
    reliable = other_tokens.in_class(*CONTENT_WORDS)[other]
    reliable &= ~tokens.in_class(*CONNECTIVES, *NON_WORDS)[own]
    first, last = np.full(size, np.iinfo(np.int32).max), np.full(size, -1)
    np.minimum.at(first, own[reliable], other[reliable])
    np.maximum.at(last, own[reliable], other[reliable])
    return _TokenLinks(first, last, np.bincount(own, minlength=size) == 0)


def _match(tokens: _Tokens, links: _TokenLinks, terms: UInt64s) -> _Matches:
    """The spans that may be one side of an occurrence, in order of start and size."""
    matches = _look_up(tokens, links, terms)
    kept = np.flatnonzero(
        ~_in_markup(tokens, matches)
        & ~_in_date_or_number(tokens, links, matches)
        & ~_is_fragment(tokens, links, matches)
    )
    return matches.take(kept[np.argsort(matches.starts[kept] * MAX_LENGTH + matches.sizes[kept])])


def _look_up(tokens: _Tokens, links: _TokenLinks, terms: UInt64s) -> _Matches:
    """The linked spans whose hash is among `terms`. All spans grow together, a token at a time."""
    types = tokens.form_table.types[tokens.text.forms]
    word_follows = tokens.has_next & ~np.roll(tokens.in_class(*NON_WORDS), -1)
    starts = np.flatnonzero(~tokens.in_class(*CONNECTIVES, *NON_WORDS))
    hashes, first, last = np.zeros(len(starts), np.uint64), links.first[starts], links.last[starts]
    by_size = []
    for size in range(1, MAX_LENGTH + 1):
        ends = starts + size - 1
        hashes = extend_hashes(hashes, types[ends])
        first, last = np.minimum(first, links.first[ends]), np.maximum(last, links.last[ends])
        linked = np.flatnonzero(last >= 0)
        numbers = position_in(terms, hashes[linked])
        hits, sizes = linked[numbers >= 0], np.full(np.count_nonzero(numbers >= 0), size)
        by_size.append((starts[hits], sizes, numbers[numbers >= 0], first[hits], last[hits]))
        growing = word_follows[ends] & (last - first < MAX_LENGTH)
        starts, hashes, first, last = (column[growing] for column in (starts, hashes, first, last))
    return _Matches._make(map(np.concatenate, zip(*by_size, strict=True)))


def _neighbours(tokens: _Tokens, matches: _Matches, wanted: Mask) -> tuple[Mask, Mask]:
    """Whether the token before each span, and the one after, is in its segment and is `wanted`."""
    before = (tokens.has_next & wanted)[matches.starts - 1]
    return before, (tokens.has_next & np.roll(wanted, -1))[matches.ends]


def _in_markup(tokens: _Tokens, matches: _Matches) -> Mask:
    """Markup touches both edges. At one only, it may belong to a neighbour, as in ``int``型."""
    markup = tokens.in_class(WordClass.MARKUP)
    opened = _neighbours(tokens, matches, markup)[0] & tokens.unspaced[matches.starts]
    closed = _neighbours(tokens, matches, markup & tokens.unspaced)[1]
    return np.asarray(opened & closed)


def _in_date_or_number(tokens: _Tokens, links: _TokenLinks, matches: _Matches) -> Mask:
    """The span ends in a date, or starts with a number's counter.

    A counter alone is a term if its number is linked, as 年 / years is in 3年 / three years.
    """
    form_table, forms, several = tokens.form_table, tokens.text.forms, matches.sizes > 1
    after_number = np.roll(tokens.has_next & tokens.in_class(WordClass.NUMBER), 1)
    counter = (after_number & form_table.counter[forms])[matches.starts]
    date = (after_number & form_table.date_unit[forms])[matches.ends]
    return np.asarray(counter & (several | links.unlinked[matches.starts - 1]) | date & several)


def _is_fragment(tokens: _Tokens, links: _TokenLinks, matches: _Matches) -> Mask:
    """A longer compound goes on with an unlinked word, which the translation may well cover."""
    left, right = _compound_continues(tokens, matches)
    before, after = _neighbours(tokens, matches, links.unlinked & ~_joining_hyphens(tokens))
    return left & before | right & after


def _has_unlinked_verb(tokens: _Tokens, links: _TokenLinks, matches: _Matches) -> Mask:
    """It starts or ends in what may be the sentence's verb, and that has no link."""
    verbs = [WordClass.VERBAL_NOUN]
    if has_agreement(tokens.text.lang):
        verbs.append(WordClass.PARTICIPLE)
    stray = tokens.in_class(*verbs) & (links.last < 0)
    return np.asarray(stray[matches.starts] | stray[matches.ends])


def _compound_continues(tokens: _Tokens, matches: _Matches) -> tuple[Mask, Mask]:
    """Whether a longer compound or name goes on to the left of each span, and to the right."""
    hyphen = _joining_hyphens(tokens)
    left, _ = _neighbours(
        tokens, matches, hyphen | tokens.in_class(WordClass.NOUN, WordClass.PREFIX)
    )
    _, right = _neighbours(
        tokens, matches, hyphen | tokens.in_class(WordClass.NOUN, WordClass.SUFFIX)
    )
    capitalised = tokens.form_table.capitalised[tokens.text.forms]
    name = capitalised & ~tokens.sentence_initial & ~tokens.in_heading
    name_before, name_after = _neighbours(tokens, matches, name)
    if tokens.text.lang in ("ko", "zh"):  # the 차원 of 3차원 배열 belongs to its number
        left |= _neighbours(tokens, matches, tokens.in_class(WordClass.NUMBER))[0] & (
            tokens.unspaced[matches.starts] & (matches.sizes > 1)
        )
    if is_head_initial(tokens.text.lang):
        before, after = _complement_continues(tokens, matches)
        left, right = left | before, right | after
    return left | name_before & name[matches.starts], right | name_after & name[matches.ends]


def _complement_continues(tokens: _Tokens, matches: _Matches) -> tuple[Mask, Mask]:
    """As on the left of données and the right of base, in base de données."""
    nominal = tokens.in_class(WordClass.NOUN, WordClass.ADJECTIVE)
    joining = tokens.in_class(WordClass.PREPOSITION) & tokens.has_next & np.roll(nominal, -1)
    joining &= np.roll(nominal & tokens.has_next, 1)
    after = joining | tokens.in_class(WordClass.ADJECTIVE)
    return _neighbours(tokens, matches, joining)[0], _neighbours(tokens, matches, after)[1]


def _translates_clause(
    tokens: _Tokens, links: _TokenLinks, matches: _Matches, other: _Tokens, others: _Matches
) -> Mask:
    """A participle that the other side's head translates is a verb: removing files, 파일 삭제."""
    verb_first = other.in_class(WordClass.VERBAL_NOUN)[others.starts]
    heads = np.where(verb_first | is_head_initial(other.text.lang), others.starts, others.ends)
    linked = (links.first[matches.starts] <= heads) & (heads <= links.last[matches.starts])
    return np.asarray(_may_open_clause(tokens, matches) & linked & (others.sizes > 1))


def _may_open_clause(tokens: _Tokens, matches: _Matches) -> Mask:
    """As "reading files" may, and "the working directory" may not."""
    participle = tokens.form_table.present_participle[tokens.text.forms]
    _, hyphenated = _neighbours(
        tokens, matches._replace(sizes=np.ones_like(matches.sizes)), _joining_hyphens(tokens)
    )
    return np.asarray(participle[matches.starts] & ~hyphenated & ~_is_modified(tokens, matches))


def _may_hold_predicate(tokens: _Tokens, matches: _Matches) -> Mask:
    """Without a translation, only its context tells 访问方法 from 打开文件 or 命令失败."""
    verb = tokens.in_class(WordClass.VERBAL_NOUN)
    has_verb = _count_between(verb, matches.starts, matches.ends + 1) > 0
    return np.asarray(has_verb & (verb[matches.ends] | ~_is_modified(tokens, matches)))


def _is_modified(tokens: _Tokens, matches: _Matches) -> Mask:
    """Whether the word before each span calls for a noun."""
    modifiers = WordClass.DETERMINER, WordClass.POSSESSIVE, WordClass.ADJECTIVE
    return _neighbours(tokens, matches, tokens.in_class(*modifiers))[0]


def _joining_hyphens(tokens: _Tokens) -> Mask:
    """The hyphens with no space on either side. Others are dashes."""
    hyphens = tokens.in_class(WordClass.HYPHEN)
    return np.asarray(hyphens & tokens.unspaced & np.roll(tokens.unspaced, -1))


def _pair_by_links(sources: _Matches, targets: _Matches) -> tuple[_Matches, _Matches]:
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


def _describe(tokens: _Tokens, links: _TokenLinks, matches: _Matches) -> Occurrences:
    text, starts, stops = tokens.text, matches.starts, matches.ends + 1
    sentences = text.sentence_of[starts].astype(np.int64)
    segment = text.offsets[sentences], text.offsets[sentences + 1]
    words = ~tokens.in_class(WordClass.PUNCTUATION, WordClass.DETERMINER)
    untranslated = tokens.in_class(*CONTENT_WORDS) & (links.last < 0)
    return Occurrences(
        segments=text.first_segment + sentences,
        positions=starts - segment[0] + 1,
        sizes=matches.sizes,
        terms=matches.terms,
        variants=spans_of(_own_variants(tokens), starts, matches.sizes),
        nested=np.logical_or(*_compound_continues(tokens, matches)),
        fully_linked=_count_between(untranslated, starts, stops) == 0,
        whole_segment=_count_between(words, *segment) == _count_between(words, starts, stops),
        in_heading=tokens.in_heading[starts],
        sentence_initial=tokens.sentence_initial[starts],
        after_determiner=_neighbours(tokens, matches, tokens.in_class(WordClass.DETERMINER))[0],
    )


def _own_variants(tokens: _Tokens) -> Int32s:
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


def _count_between(wanted: Mask, starts: Int64s, stops: Int64s) -> Int64s:
    before: Int64s = np.append(0, np.cumsum(wanted))
    return before[stops] - before[starts]
