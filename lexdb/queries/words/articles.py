"""Every entry of one language, as `lookup` selects it, read a batch of headwords at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from lexdb.analysis.japanese.conjugation import conjugation_class
from lexdb.analysis.spelling import match_key
from lexdb.formats.writing import articles as written
from lexdb.formats.writing.articles import Article, Equivalent, Example, Relation, Sense
from lexdb.queries.collocations.collocations import Collocation, reviewed_collocations
from lexdb.queries.exports import Snapshot
from lexdb.queries.review.verdicts import Verdict, in_pos, overlay
from lexdb.queries.senses.senses import LEAST_COUNT, LEAST_SHARE
from lexdb.queries.synonyms.synonyms import Synonym
from lexdb.queries.translations.translations import Translation, reviewed_translations
from lexdb.queries.words.article_examples import Candidate, candidates, take, take_examples
from lexdb.queries.words.entries import (
    CANDIDATES,
    EXAMPLES,
    SIGNIFICANT,
    is_significant,
    word_sketch,
)
from lexdb.queries.words.headwords import MINOR_COUNT, MINOR_SHARE
from lexdb.queries.words.labels import relation_label
from lexdb.queries.words.spellings import HEADWORDS, other_spellings
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.decisions import ITEM, WORD_KINDS
from lexdb.store.tokens import attribute

BATCH = 500  # headwords
LISTED = 6  # synonyms, and collocates in a relation, besides those that reviewers approved

# A part of speech that is rare for its headword is likely a tagger's slip.
_HEADWORDS = f"""
    SELECT id, lemma, key, upos, reading, count::bigint, rank() OVER (ORDER BY count DESC),
           array_agg(upos) OVER same, id = first_value(id) OVER (same ORDER BY count DESC, id)
    FROM (SELECT *, max(count) OVER (PARTITION BY key COLLATE "C") AS most
          FROM ({HEADWORDS}) h WHERE side = %(side)s) h
    WHERE count >= least({MINOR_SHARE} * most, {MINOR_COUNT})
    WINDOW same AS (PARTITION BY key COLLATE "C") ORDER BY count DESC, id
"""
_VERDICTS = f"""
    SELECT {ITEM}, review FROM lexdb_store.verdicts
    WHERE corpus_id = %(corpus)s AND lang = %(lang)s AND kind IN {WORD_KINDS}
      AND (kind <> 'translation' OR other_lang = %(target_lang)s) ORDER BY decision_id, turned
"""
# The first column of each of these is the unit.
_TRANSLATIONS = """
    SELECT x.word_id, o.lemma, x.score, x.count, x.probability, x.tentative, o.reading
    FROM lexdb_store.translations x
    JOIN lexdb_store.words o ON o.corpus_id = %(corpus)s AND o.id = x.translation_id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(units)s) AND o.side = %(target)s
    ORDER BY x.score DESC, x.count DESC, o.id
"""
_SENSES = """
    SELECT word_id, array_agg(translation), sum(count), bool_or(EXISTS (
        SELECT FROM lexdb_store.sense_scores x WHERE x.corpus_id = %(corpus)s
          AND x.word_id = s.word_id AND x.translation = s.translation AND 1 < ANY(counts) OFFSET 0))
    FROM lexdb_store.senses s
    WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s) AND translation_lang = %(target_lang)s
    GROUP BY word_id, sense ORDER BY sense
"""
_COLLOCATIONS = f"""
    SELECT x.word_id, relation, o.lemma, x.count, score, pmi, log_likelihood, o.upos, surface,
           translation
    FROM (SELECT word_id, relation, collocate_id, count, score, pmi, log_likelihood, surface,
                 translation, row_number() OVER (PARTITION BY word_id
                     ORDER BY score DESC, count DESC, collocate_id, relation COLLATE "C") AS rank
          FROM lexdb_store.collocations WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s)) x
    JOIN lexdb_store.words o ON o.corpus_id = %(corpus)s AND o.id = x.collocate_id
    WHERE rank <= {CANDIDATES} AND log_likelihood >= {SIGNIFICANT}::real
       OR x.word_id = ANY(%(judged)s::int[])
    ORDER BY rank
"""
_SYNONYMS = """
    SELECT x.word_id, o.lemma, x.score, x.tentative FROM lexdb_store.synonyms x
    JOIN lexdb_store.words o ON o.corpus_id = %(corpus)s AND o.id = x.synonym_id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(units)s) ORDER BY x.score DESC, o.id
"""
_SPELLINGS = """
    SELECT word_id, spelling FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s) ORDER BY rank
"""
# A word's forms; and those of a multiword unit's head, with the lemma that they stand for.
_FORMS = f"""
    SELECT unit, form, lemma FROM (
        SELECT unit, form, NULL AS lemma, count, id FROM lexdb_store.forms JOIN (
            SELECT id, id FROM unnest(%(units)s::int[]) id UNION
            SELECT word_id, spelling_id FROM lexdb_store.spellings
            WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s)
        ) spelt (unit, word_id) USING (word_id) WHERE corpus_id = %(corpus)s AND count > 0
        UNION ALL
        SELECT unit, form, lemma, x.count, f.id FROM (
            SELECT word_id AS unit, count(*),
                   {attribute("form_id", "m.segment", "m.side", "m.head")} AS form_id
            FROM lexdb_store.multiword_occurrences m
            WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s) GROUP BY 1, 3
        ) x JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = x.form_id
        JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = f.word_id
    ) found ORDER BY count DESC, id
"""
# What imported dictionaries give for some keys, in either direction.
_GLOSSES = """
    SELECT key, translation_key FROM lexdb_store.glosses
    WHERE lang = %(lang)s AND key = ANY(%(keys)s)
    UNION ALL
    SELECT translation_key, key FROM lexdb_store.glosses
    WHERE translation_lang = %(lang)s AND translation_key = ANY(%(keys)s)
"""


@dataclass(frozen=True)
class Selection:
    """What a reviewer accepted or added need reach neither minimum."""

    lang: str
    target_lang: str = ""
    reviewed: str | None = None
    min_count: int = 0  # of a translation; with no `target_lang`, of a headword
    min_score: float = 0


class _Headword(NamedTuple):
    id: int  # negative if only reviewers have it
    word: str
    key: str
    upos: str
    reading: str = ""
    occurrences: int = 0
    rank: int = 0
    tags: Sequence[str] = ()  # of all the headwords with its key
    commonest: bool = True  # among those


def articles(source: Snapshot, corpus: Corpus, selection: Selection) -> Iterator[Article]:
    """The commonest first. With a `target_lang`, each has a translation or an approved item."""
    reader = _Reader(source.connection, corpus, selection)
    headwords = reader.headwords(source)
    while batch := [*islice(headwords, BATCH)]:
        yield from reader.articles(batch)


class _Reader:
    def __init__(self, connection: Connection, corpus: Corpus, selection: Selection) -> None:
        self.connection, self.corpus, self.selection = connection, corpus, selection
        lang, target = selection.lang, selection.target_lang
        self.given = {"corpus": corpus.id, "lang": lang, "side": corpus.side(lang)}
        self.given |= {"target_lang": target, "target": corpus.side(target) if target else -1}
        self.verdicts: dict[str, list[Verdict]] = {}
        for row in connection.execute(_VERDICTS, self.given):
            verdict = Verdict(*row)
            self.verdicts.setdefault(verdict.key, []).append(verdict)

    def headwords(self, source: Snapshot) -> Iterator[_Headword]:
        unseen = dict(self.verdicts)
        for headword in map(_Headword._make, source.stream(_HEADWORDS, self.given)):
            if headword.key in self.verdicts or not self.selection.reviewed:
                unseen.pop(headword.key, None)
                yield headword
        for number, (first, *_) in enumerate(unseen.values(), 1):
            yield _Headword(-number, first.word, first.key, first.upos)

    def articles(self, batch: Sequence[_Headword]) -> Iterator[Article]:
        spellings = self._rows(_SPELLINGS, batch)
        spelt = {h.id: _distinct([h.word, *(row[0] for row in spellings[h.id])]) for h in batch}
        translations = self._translations(batch, spelt)
        batch = [h for h in batch if translations[h.id] or self._needs_no_translation(h)]
        senses, forms = self._rows(_SENSES, batch), self._rows(_FORMS, batch)
        collocations, synonyms = self._rows(_COLLOCATIONS, batch), self._rows(_SYNONYMS, batch)
        groups = {h.id: _grouped(translations[h.id], senses[h.id]) for h in batch}
        ambiguous = [unit for unit, own in groups.items() if len(own) > 1]
        langs = self.selection.lang, self.selection.target_lang
        pools = candidates(self.connection, self.corpus, langs, [*groups], ambiguous)
        for h in batch:
            inflected = _distinct([*spelt[h.id], *_forms(h, forms[h.id])])[len(spelt[h.id]) :]
            with_examples, examples = _illustrated(groups[h.id], pools.get(h.id, []))
            yield Article(
                h.word,
                langs[0],
                h.upos,
                h.reading,
                h.occurrences,
                h.rank,
                spelt[h.id][1:],
                inflected,
                conjugation_class(h.word, h.upos, inflected) if langs[0] == "ja" else "",
                with_examples,
                self._relations(h, collocations[h.id]),
                self._synonyms(h, synonyms[h.id]),
                examples,
            )

    def _rows(self, query: str, batch: Sequence[_Headword]) -> dict[int, list[Any]]:
        ids = {
            "units": [h.id for h in batch],
            "judged": [h.id for h in batch if h.key in self.verdicts],
        }
        found = defaultdict(list)
        for unit, *row in self.connection.execute(query, self.given | ids):
            found[unit].append(row)
        return found

    def _verdicts(self, h: _Headword, *kinds: str) -> list[Verdict]:
        """The commonest part of speech also has what was added under one that has no entry."""
        own = [verdict for verdict in self.verdicts.get(h.key, ()) if verdict.kind in kinds]
        homeless = {v.upos for v in own if h.commonest and v.upos not in h.tags}
        return in_pos(own, {h.upos, *homeless})

    def _needs_no_translation(self, h: _Headword) -> bool:
        verdicts, selection = self._verdicts(h, *WORD_KINDS), self.selection
        if any(v.review != "rejected" and not v.elsewhere for v in verdicts):
            return True
        monolingual = not selection.target_lang and not selection.reviewed
        return monolingual and h.occurrences >= max(selection.min_count, 1)

    def _translations(
        self, batch: Sequence[_Headword], spelt: dict[int, tuple[str, ...]]
    ) -> dict[int, list[Equivalent]]:
        stored, selection = self._rows(_TRANSLATIONS, batch), self.selection
        weak = {h.id: [row[0] for row in stored[h.id] if row[4]] for h in batch}
        confirmed, found = self._confirmed(weak, spelt), {}
        for h in batch:
            readings = {row[0]: row[5] for row in reversed(stored[h.id])}
            rows = [
                Translation(h.word, h.upos, text, score, count, p, selection.target_lang, "", once)
                for text, score, count, p, once, _ in stored[h.id]
            ]
            verdicts, kept = self._verdicts(h, "translation"), dict[str, Equivalent]()
            for row in reviewed_translations(rows, 0, verdicts, selection.reviewed):
                text = row.translation
                enough = row.count >= selection.min_count and row.score >= selection.min_score
                if row.review or (enough and (not row.tentative or (h.id, text) in confirmed)):
                    facts = row.count, row.score, row.review, readings.get(text, "")
                    kept.setdefault(text, Equivalent(text, *facts))
            found[h.id] = [*kept.values()]
        return found

    def _confirmed(
        self, weak: dict[int, list[str]], spelt: dict[int, tuple[str, ...]]
    ) -> set[tuple[int, str]]:
        """The tentative translations that an imported dictionary lists too."""
        keys = {unit: _listed_as(map(match_key, spelt[unit])) for unit in weak if weak[unit]}
        glosses = defaultdict(set)
        asked = {"keys": sorted(set().union(*keys.values()))}
        for key, gloss in self.connection.execute(_GLOSSES, self.given | asked):
            glosses[key].add(gloss)
        if not glosses:
            return set()
        pairs = [(unit, text, match_key(text)) for unit in keys for text in weak[unit]]
        others = other_spellings(self.connection, self.corpus, (key for *_, key in pairs))
        return {
            (unit, text)
            for unit, text, key in pairs
            if any(glosses[own] & _listed_as([key, *others.get(key, ())]) for own in keys[unit])
        }

    def _relations(self, h: _Headword, stored: Iterable[Any]) -> tuple[Relation, ...]:
        rows = [Collocation(h.word, h.upos, *row) for row in stored]
        rows = reviewed_collocations(
            rows, self._verdicts(h, "collocation"), None, self.selection.reviewed
        )
        sketch = word_sketch([row for row in rows if row.review or is_significant(row)], LISTED)
        # A collocation's translation is in the corpus's first other language.
        others = [lang for lang in self.corpus.langs if lang != self.selection.lang]
        translated = others[:1] == [self.selection.target_lang]
        groups: dict[str, dict[str, written.Collocation]] = {}
        for row in (*sketch, *(row for row in rows if row.review)):
            usual = (row.translation,) if translated and row.translation else ()
            cited = written.Collocation(
                row.collocate, row.surface or row.collocate, row.count, usual
            )
            name = relation_label(row.relation, h.word) or "with"
            groups.setdefault(name, {}).setdefault(row.collocate, cited)
        return tuple(Relation(name, tuple(group.values())) for name, group in groups.items())

    def _synonyms(self, h: _Headword, stored: Iterable[Any]) -> tuple[str, ...]:
        rows = overlay(
            [Synonym(h.word, h.upos, text, score, False, tentative=t) for text, score, t in stored],
            self._verdicts(h, "synonym"),
            self.selection.reviewed,
            lambda row: (row.synonym, "", ""),
            lambda v: Synonym(v.word, v.upos, v.other, 0.0, False, review=v.review),
        )
        rows = [row for row in rows if row.review or not row.tentative]
        return _distinct(row.synonym for n, row in enumerate(rows) if n < LISTED or row.review)


def _listed_as(keys: Iterable[str]) -> set[str]:
    """Dictionaries list 勉強する as 勉強."""
    return {each for key in keys for each in (key, key.removesuffix("する") or key)}


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    """Without those that differ from an earlier one only in case or width."""
    found: dict[str, str] = {}
    for text in texts:
        found.setdefault(match_key(text), text)
    return tuple(found.values())


def _forms(h: _Headword, rows: Iterable[Any]) -> Iterator[str]:
    """A multiword unit inflects at its head: "gave up". A capital may only begin a sentence."""
    words = h.word.split()
    for form, head in rows:
        text = form.lower() if h.word.islower() else form
        if head is None:
            yield text
        elif head in words:
            at = words.index(head)
            yield " ".join([*words[:at], text, *words[at + 1 :]])


def _grouped(translations: Sequence[Equivalent], senses: Sequence[Any]) -> list[Sense]:
    """By sense, if two are well supported. The translations of none of those stand together."""
    least = max(LEAST_COUNT, LEAST_SHARE * sum(count for _, count, _ in senses))
    numbers = {
        text: number
        for number, (texts, count, has_context) in enumerate(senses)
        if has_context and count >= least
        for text in texts
    }
    if len({numbers[each.text] for each in translations if each.text in numbers}) < 2:
        return [Sense(tuple(translations))] if translations else []
    groups = defaultdict(list)
    for each in translations:
        groups[numbers.get(each.text, -1 if each.review == "added" else len(senses))].append(each)
    return [Sense(tuple(groups[number])) for number in sorted(groups)]


def _illustrated(
    senses: Sequence[Sense], pool: list[Candidate]
) -> tuple[tuple[Sense, ...], tuple[Example, ...]]:
    """Each sense with its examples, and others if none of those shows a translation."""
    most = EXAMPLES if len(senses) == 1 else 1
    found = []
    for sense in senses:
        texts = [each.text for each in sense.translations]
        found.append(replace(sense, examples=tuple(take_examples(pool, texts * most, most))))
    others: list[Example] = []
    while pool and len(others) < EXAMPLES and not any(sense.examples for sense in found):
        others.append(take(pool, pool[0].example))
    return tuple(found), tuple(others)
