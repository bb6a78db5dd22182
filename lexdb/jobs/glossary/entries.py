"""The glossary of a source text: the entries that it needs, and its terms that have none.

Where entries overlap, the longest wins. Its translation is a reviewer's, or else the dictionary's,
or else the corpus's. Among several, the order is that of `choose` at that occurrence.
"""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.analysis.spelling import match_key
from lexdb.jobs.engine.context import JobContext, other_side
from lexdb.jobs.glossary.analysed_text import AnalysedText, Span
from lexdb.jobs.glossary.source_text import SourceText
from lexdb.jobs.senses.choosing import choose_many
from lexdb.methods.languages import UNSPACED_LANGS, has_agreement
from lexdb.methods.tags import GRAMMATICAL_TAGS
from lexdb.methods.terms.monolingual import rank_terms
from lexdb.methods.terms.word_classes import WordClass
from lexdb.queries.senses.choices import Choice, choose_method
from lexdb.queries.terms.glossary import (
    Equivalent,
    Equivalents,
    GlossaryEntry,
    dictionary_equivalents,
    reviewed_equivalents,
    term_equivalents,
    word_equivalents,
)
from lexdb.queries.terms.inflections import inflections, read_paradigms
from lexdb.store.resources import DICTIONARY, choose_resource

MIN_SCORE = 0.02  # p(t|s) · p(s|t), below which a translation is likely a wrong link
MIN_BEST_SCORE = 0.05  # a word with no better translation has none to hand on
MIN_ALTERNATIVE = 0.1  # p(t|s)
MOST_ALTERNATIVES = 3
MIN_OF_PHRASE = 3  # times that the corpus, or for a new term the text, has a phrase with "of" or の
COMMON_COUNT, COMMON_SHARE = 100, 1e-4  # a common word reaches both in its language
STEADY = 0.5  # p(t|s) of a steady translation
SURE = 0.8  # the score of a choice that shows a common word in a special sense

_SHORT_KANA = re.compile("[ぁ-ん]{1,2}")
_LOANWORD = re.compile("[ァ-ヴー]{3}")  # whether to borrow a word is a choice of terminology


@dataclass(frozen=True)
class Options:
    dictionary: str | None
    everyday: bool
    min_count: int
    accepted: bool


@dataclass(frozen=True)
class _Match:
    span: Span
    kind: str
    equivalents: Sequence[Equivalent]  # the one that fits first
    everyday: bool = False


def glossary(ctx: JobContext, source: SourceText, options: Options) -> list[GlossaryEntry]:
    text = AnalysedText.of(ctx, source)
    if not text.tokens:
        return []
    lexicon = _Lexicon(ctx, text, options)
    known = list(lexicon.matches())
    if options.accepted:  # first, so that no longer unreviewed entry hides an accepted one
        known = [m for m in known if m.kind == "dictionary" or m.equivalents[0].review]
    matches = _longest(known)
    needed = matches if options.everyday else _needed(text, matches)
    new = [] if options.accepted else _new_terms(text, known, options.min_count)
    new = [match for match in new if not lexicon.is_untranslated(match.span)]
    return _entries(text, needed) + _entries(text, new)


class _Lexicon:
    """What the corpus, its reviewers and the dictionary know of one text."""

    def __init__(self, ctx: JobContext, text: AnalysedText, options: Options) -> None:
        self.ctx, self.text, self.options = ctx, text, options
        connection, corpus, lang = ctx.connection, ctx.corpus, text.source.lang
        self.side = corpus.side(lang)
        sides = self.side, other_side(self.side)
        other = corpus.langs[sides[1]] if corpus.pairs else ""
        self.keys = {span: text.keys(span) for span in text.runs()}
        for span, (_, unit) in self.units.items():
            self.keys[span] = [text.given.vocabulary.keys[unit], *self.keys.get(span, ())]
        keys = {key for own in self.keys.values() for key in own}
        self.listed: Equivalents = {}
        if options.dictionary is not None:
            dictionary = choose_resource(connection, DICTIONARY, options.dictionary)
            self.listed = dictionary_equivalents(connection, dictionary, lang, other, keys)
        self.verdicts = reviewed_equivalents(connection, corpus, lang, other)
        self.term_keys = self._term_keys()
        phrases = {key for own in self.term_keys.values() for key in own}
        self.terms = term_equivalents(connection, corpus, sides, phrases)
        units = {self.keys[span][0] for span in self.units}
        self.words = word_equivalents(connection, corpus, sides, units)

    def _term_keys(self) -> dict[Span, list[str]]:
        """For each noun phrase, the keys under which a term or a verdict may have it."""
        text = self.text
        keys = {span: [*map(_unspaced, self.keys.get(span, ()))] for span in text.nested}
        if has_agreement(text.source.lang):
            words = {key for span in keys for own in text.word_keys(span) for key in own}
            paradigms = read_paradigms(self.ctx.connection, self.ctx.corpus, words)
            for span, own in keys.items():
                own += inflections(text.word_keys(span), paradigms)
        return keys

    @cached_property
    def units(self) -> dict[Span, tuple[int, int]]:
        """The lexical units with a content word, each with its head and its word."""
        given, members = self.text.given, defaultdict[int, list[int]](list)
        for token, head in enumerate(given.text.unit_head_of.tolist()):
            members[head].append(token)
        return {
            tuple(tokens): (head, int(given.known[given.text.units[head]]))
            for head, tokens in members.items()
            if any(map(self.text.is_content, tokens))
        }

    @cached_property
    def choices(self) -> dict[Span, list[Choice]]:
        if not self.ctx.corpus.pairs:
            return {}
        method = choose_method(self.ctx.connection, self.ctx.corpus, None)
        heads = np.array([head for head, _ in self.units.values()], np.int64)
        rankings = choose_many(self.ctx, self.text.given, heads, method)
        return dict(zip(self.units, rankings, strict=True))

    def matches(self) -> Iterator[_Match]:
        for span, keys in self.keys.items():
            unspaced = dict.fromkeys(self.term_keys.get(span) or map(_unspaced, keys))
            verdicts = [each for key in unspaced for each in self.verdicts.get(key, ())]
            if all(" " in key for key in keys) and not all(map(self.text.is_content, span)):
                verdicts = [each for each in verdicts if " " in each.term]  # "a long" is no "along"
            listed, (kind, attested) = self._listed(span), self._attested(span)
            if not (verdicts or listed or attested):
                continue
            rejected = {_target(each) for each in verdicts if each.review == "rejected"}
            order = {_target(each): n for n, each in reversed(list(enumerate(attested)))}
            # A decision on a term is on one spelling, and may differ from that on another.
            refused = {_spelt(each) for each in verdicts if each.review == "rejected"}
            approved = [each for each in verdicts if _spelt(each) not in refused]
            listed, attested = (
                [each for each in some if _target(each) not in rejected]
                for some in (listed, attested)
            )
            approved, listed, attested = (
                sorted(some, key=lambda each: order.get(_target(each), len(order) + 1))
                for some in (approved, listed, attested)
            )
            if approved:
                others = [] if self.options.accepted else attested
                yield _Match(span, kind, [*approved, *listed, *others])
            elif listed:
                yield _Match(span, "dictionary", listed)
            elif attested:
                yield _Match(span, kind, attested, self._is_everyday(span, attested))

    def _listed(self, span: Span) -> list[Equivalent]:
        found = next((self.listed[key] for key in self.keys[span] if key in self.listed), [])
        if found and self.text.source.lang in UNSPACED_LANGS and not self.text.is_content(span[0]):
            return []  # without spaces, a particle and the next word often spell another word
        if len(span) > 1:
            return found
        tag = self.text.tokens[span[0]].upos
        return [each for each in found if each.upos == tag] or found

    def _attested(self, span: Span) -> tuple[str, list[Equivalent]]:
        """The kind of entry, and the corpus's translations as they fit this occurrence."""
        pairs = self._pairs(span)
        words = self.words.get(self.keys[span][0], []) if span in self.units else []
        words = [e for e in words if e.score >= MIN_SCORE and e.upos not in GRAMMATICAL_TAGS]
        if all(each.score < MIN_BEST_SCORE for each in words):
            words = []
        # A term pair has the whole of a compound's translation, where links may have one word.
        whole = pairs and (len(span) > 1 or not words or _extends(pairs[0], words[0]))
        found = pairs if whole else words
        found = [each for each in found if _target(each) != expression_key(each.term)]
        if found and (choices := self.choices.get(span)):
            ranks = {expression_key(choice.translation): choice.rank for choice in choices}
            if not whole or _target(found[0]) in ranks:
                found.sort(key=lambda each: ranks.get(_target(each), len(ranks) + 1))
        is_term = _target(found[0]) in map(_target, pairs) if found else span in self.text.nested
        return "term" if is_term else "word", found

    def _pairs(self, span: Span) -> list[Equivalent]:
        if span not in self.text.nested:
            return []
        pairs = next((self.terms[key] for key in self.term_keys[span] if key in self.terms), [])
        has_of = any(self.text.classes[token] == WordClass.OF for token in span)
        if has_of and (self.text.nested[span] or sum(each.seen for each in pairs) < MIN_OF_PHRASE):
            return []
        return [each for each in pairs if each.score >= MIN_SCORE]

    def is_untranslated(self, span: Span) -> bool:
        """A word that the other language mostly keeps as it is, such as a product's name."""
        key, (own, other) = match_key(self.text.tokens[span[0]].lemma), self._counts
        return len(span) == 1 and other[key] > own[key] / 2

    @cached_property
    def _counts(self) -> tuple[Counter[str], Counter[str]]:
        """By key, in the text's language and in the others."""
        words, counts = self.ctx.vocabulary, (Counter[str](), Counter[str]())
        for lang, key, count in zip(words.langs, words.keys, words.counts.tolist(), strict=True):
            counts[lang != self.text.source.lang][key] += count
        return counts

    def _is_everyday(self, span: Span, attested: Sequence[Equivalent]) -> bool:
        """A date, an affix, an adverb, or a common word but for a noun with a steady translation.

        A common word that the context surely gives an unusual translation is needed after all.
        """
        text, content = self.text, [token for token in span if self.text.is_content(token)]
        if text.is_date(span):
            return True
        if any(text.tokens[token].deprel == "compound:prt" for token in span[1:]):
            return False
        if span not in self.units or (len(span) > 1 and span in text.nested):
            return False
        head, unit = self.units[span]
        token, word_class = text.tokens[head], text.classes[head]
        if text.vocabulary.upos[unit] in (*GRAMMATICAL_TAGS, "ADV"):
            return True
        if len(span) == 1 and (self.is_untranslated(span) or text.is_bound(head)):
            return True
        if word_class == WordClass.ADVERBIAL_NOUN or _SHORT_KANA.fullmatch(attested[0].term):
            return True
        if _LOANWORD.match(token.lemma) or _LOANWORD.match(attested[0].translation):
            return False
        words = [unit] if len(content) > 1 else text.given.known[text.given.text.words[content]]
        count = text.given.vocabulary.counts[words].max()
        if count < max(COMMON_COUNT, COMMON_SHARE * self.ctx.corpus.sides[self.side].tokens):
            return False
        usual = max(attested, key=lambda each: each.seen)
        if word_class == WordClass.NOUN and usual.probability >= STEADY:
            return False
        chosen = self.choices[span][:1]
        sure = bool(chosen) and not chosen[0].fallback and chosen[0].score >= SURE
        return not (sure and attested[0] != usual and attested[0].score >= 5 * MIN_SCORE)


def _unspaced(key: str) -> str:
    return key.replace(" ", "")


def _spelt(equivalent: Equivalent) -> tuple[str, str]:
    return equivalent.term.lower(), equivalent.translation.lower()


def _target(equivalent: Equivalent) -> str:
    return expression_key(equivalent.translation)


def _extends(pair: Equivalent, word: Equivalent) -> bool:
    """As Azuchi-jo Castle does Azuchi, and about as often as the word is linked."""
    longer = _target(word) in _target(pair) and _target(word) != _target(pair)
    return longer and 2 * pair.seen >= word.seen


def _longest(matches: Sequence[_Match]) -> list[_Match]:
    """Those that no longer one overlaps, in the order of the text.

    Of two equally long ones, what people gave wins, and then the better attested.
    """

    def priority(match: _Match) -> tuple[int, bool, int]:
        best = match.equivalents[0]
        return -len(match.span), not (best.review or match.kind == "dictionary"), -best.seen

    kept, taken = [], set[int]()
    # An everyday phrase is not shown, so it must not hide an entry that people gave.
    given = {token for match in matches if not priority(match)[1] for token in match.span}
    for match in sorted(matches, key=priority):
        if taken.isdisjoint(match.span) and (not match.everyday or given.isdisjoint(match.span)):
            kept.append(match)
            taken.update(match.span)
    return sorted(kept, key=lambda match: match.span)


def _needed(text: AnalysedText, matches: Sequence[_Match]) -> list[_Match]:
    """A word that is needed in one sense is shown in all, but not where it is an affix."""
    terms = {match.equivalents[0].term for match in matches if not match.everyday}
    return [
        match
        for match in matches
        if match.equivalents[0].term in terms
        and not (match.everyday and text.is_bound(match.span[0]))
    ]


def _new_terms(text: AnalysedText, matches: Sequence[_Match], min_count: int) -> list[_Match]:
    """The text's frequent terms, where they are inside no entry and no longer one of them."""
    covering = defaultdict[int, list[Span]](list)

    def cover(span: Span) -> None:
        for token in span:
            covering[token].append(span)

    for match in matches:
        cover(match.span)
    vocabulary, found = text.given.vocabulary, []
    ranked = rank_terms(text.form_table, vocabulary, text.source.lang, text.phrases, min_count)
    for term in sorted(ranked, key=lambda term: -len(term.citation.classes)):
        name, classes = term.citation.text, term.citation.classes
        spans = [text.phrase_spans[row] for row in term.occurrences]
        free = [s for s in spans if not any({*s} <= {*other} for other in covering[s[0]])]
        least = max(min_count, MIN_OF_PHRASE) if WordClass.OF in classes else min_count
        is_word = len(name) > 1 and list(classes) != [WordClass.ADVERBIAL_NOUN]
        # "married Muratsugu" and "Oda's troops" hold a name, and are none.
        is_phrase = WordClass.POSSESSIVE in classes or (
            classes[0] == WordClass.PARTICIPLE and name[0].islower() and not name.islower()
        )
        if (
            is_word
            and not is_phrase
            and sum(not text.nested[span] for span in free) >= max(least, 1)
        ):
            found += [_Match(span, "new", [Equivalent(name, "")]) for span in free]
            for span in free:
                cover(span)
    return sorted(found, key=lambda match: match.span)


def _entries(text: AnalysedText, matches: Sequence[_Match]) -> list[GlossaryEntry]:
    """A row for each term and translation. The rows of one term stay together."""
    groups = defaultdict[tuple[str, str], list[_Match]](list)
    for match in matches:
        best = match.equivalents[0]
        groups[expression_key(best.term), _target(best)].append(match)
    totals = Counter(expression_key(match.equivalents[0].term) for match in matches)
    ranks = {term: rank for rank, (term, _) in enumerate(totals.most_common())}
    breaks = [n for n, character in enumerate(text.source.text) if character == "\n"]
    entries = []
    for key in sorted(groups, key=lambda key: (ranks[key[0]], -len(groups[key]))):
        first, marks = groups[key][0], [mark for m in groups[key] for mark in text.marks(m.span)]
        best, others = first.equivalents[0], dict[str, str]()
        for each in first.equivalents:
            likely = not each.seen or (each.seen > 1 and each.probability >= MIN_ALTERNATIVE)
            if likely and (key[0], _target(each)) not in groups:
                others.setdefault(_target(each), each.translation)
        entries.append(
            GlossaryEntry(
                best.term,
                best.translation,
                len(groups[key]),
                first.kind,
                tuple(others.values())[:MOST_ALTERNATIVES],
                best.review,
                text.source.lang,
                tuple(dict.fromkeys(bisect_left(breaks, start) + 1 for start, _ in marks)),
                tuple(marks),
            )
        )
    return entries
