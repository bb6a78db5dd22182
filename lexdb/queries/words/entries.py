"""A word's whole entry: the best of everything that the lexicon knows of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from lexdb.analysis.spelling import match_key
from lexdb.queries.collocations.collocations import Collocation, collocations
from lexdb.queries.collocations.nodes import Node, node_of
from lexdb.queries.concordance.passages import Passage
from lexdb.queries.expressions.expressions import Expression, expressions
from lexdb.queries.resources import (
    DictionaryTranslation,
    ThesaurusSynonym,
    confirmed,
    dictionary_translations,
    has_resources,
    thesaurus_synonyms,
)
from lexdb.queries.review.verdicts import Verdict, in_pos
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.senses.senses import Sense, senses, supported_senses
from lexdb.queries.synonyms.synonyms import RelatedWord, Synonym, related_words, synonyms
from lexdb.queries.translations.translations import Translation, headword_translations, translations
from lexdb.queries.words.counts import size_in_tokens
from lexdb.queries.words.examples import examples
from lexdb.queries.words.headwords import Word, frequent_forms
from lexdb.queries.words.parts import spellings_in_part
from lexdb.queries.words.subjects import ReviewedHeadword, with_verdicts
from lexdb.queries.words.units import Spelling, spellings
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.decisions import WORD_KINDS

RELATIONS, EXAMPLES = 6, 3
CANDIDATES, CANDIDATES_IN_PART = 500, 150  # the best collocations, of which a sketch is made
SIGNIFICANT = 15.13  # the log-likelihood ratio at p = 0.0001


@dataclass(frozen=True)
class Entry:
    """The dictionary entry of a headword in one part of speech.

    Its lists are cut short by the call's `limit`.

    Attributes:
        corpus: The name of the corpus; "" if there are only dictionaries and thesauri.
        lang: The code of its language, such as `ja`.
        word: The headword: a word, a multiword unit or a phrase, in its citation form.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        reading: Its reading in hiragana, or "".
        count: How often it occurs; 0 if only a dictionary, a thesaurus or a reviewer has it.
        per_million: Its count per million tokens of its language.
        forms: Up to six of its inflected forms, the commonest first.
        translations: Its translations in the corpus: those that reviewers added, then the best.
        collocations: Its word sketch, relation by relation, the strongest relation first.
        synonyms: Its synonyms in the corpus.
        examples: Up to three sentences, chosen to show its best translations.
        see_also: Other headwords that the query could mean.
        dictionaries: Its translations in the imported dictionaries.
        thesauri: Its synonyms in the imported thesauri.
        expressions: The longer fixed expressions that contain it.
        senses: Its well-supported senses, without examples; empty unless there are two or more.
        spellings: The ways in which the corpus writes it, commonest first; empty if there is one.
        withheld: How many tentative translations were left out.
        related: Words that are used alike but mean something else: antonyms and co-hyponyms.
        otherwise: For a count of 0, how the corpus does have it: `only as VERB, not as NOUN`.
        where: The conditions of the part that the entry is about, or "". Its synonyms and related
            words are still those of the whole corpus, and it has no senses.
    """

    corpus: str
    lang: str
    word: str
    upos: str
    reading: str
    count: int
    per_million: float
    forms: tuple[str, ...]
    translations: Rows[Translation]
    collocations: Rows[Collocation]
    synonyms: Rows[Synonym]
    examples: Rows[Passage]
    see_also: tuple[str, ...]
    dictionaries: Rows[DictionaryTranslation]
    thesauri: Rows[ThesaurusSynonym]
    expressions: Rows[Expression]
    senses: Rows[Sense]
    spellings: tuple[Spelling, ...] = ()
    withheld: int = 0
    related: Rows[RelatedWord] = field(default_factory=lambda: Rows.of(RelatedWord, ()))
    otherwise: str = ""
    where: str = ""


def entries(
    connection: Connection,
    corpus: Corpus,
    subject: ReviewedHeadword,
    limit: int,
    reviewed: str | None = None,
    tentative: bool = False,
    with_senses: bool = True,
) -> Rows[Entry]:
    """One entry for each part of speech, with up to `limit` items in each of its lists."""
    headword = subject.headword
    words, others = headword.words, headword.others
    if headword.has_wildcards:
        subjects = (with_verdicts(connection, corpus, word) for word in (words[0], *others))
        options = limit, reviewed, tentative, with_senses
        each = (entries(connection, corpus, s, *options)[0] for s in subjects)
        return Rows.of(Entry, islice(each, row_limit(limit)))
    see_also = tuple(dict.fromkeys(word.word for word in others))[: row_limit(limit)]
    verdicts = [verdict for verdict in subject.verdicts if verdict.kind in WORD_KINDS]
    own = [v for v in verdicts if words and v.key == match_key(words[0].word)]
    found = []
    # The first entry also has what was added under a part of speech that has none.
    added_tags = {v.upos for v in own if not v.elsewhere} - {word.upos for word in words}
    for word in words:
        tags = {word.upos, *(added_tags if word is words[0] else ())}
        one = ReviewedHeadword(replace(headword, words=(word,)), in_pos(own, tags))
        entry = _entry(connection, corpus, one, see_also, limit, reviewed, tentative)
        if with_senses and corpus.part is None:
            every = senses(connection, corpus, word.id, None, reviewed)
            entry = replace(entry, senses=senses_in_brief(every, entry.translations, limit))
        found.append(entry)
    on_typed_text = [v for v in verdicts if not own or v.key != own[0].key]
    if on_typed_text and (not words or any(v.review != "rejected" for v in on_typed_text)):
        found.append(_added_entry(connection, corpus, on_typed_text, limit, reviewed))
    return Rows.of(Entry, found)


def listed_entry(connection: Connection, corpus: Corpus | None, word: Word, limit: int) -> Entry:
    """The entry of a word that only a dictionary or a thesaurus has."""
    return Entry(
        corpus.name if corpus else "",
        word.lang,
        word.word,
        word.upos,
        word.reading,
        count=0,
        per_million=0.0,
        forms=(),
        translations=Rows.of(Translation, ()),
        collocations=Rows.of(Collocation, ()),
        synonyms=Rows.of(Synonym, ()),
        examples=Rows.of(Passage, ()),
        see_also=(),
        dictionaries=dictionary_translations(connection, corpus, word, (), limit),
        thesauri=thesaurus_synonyms(connection, corpus, word, limit),
        expressions=Rows.of(Expression, ()),
        senses=Rows.of(Sense, ()),
    )


def _added_entry(
    connection: Connection,
    corpus: Corpus,
    verdicts: Sequence[Verdict],
    limit: int,
    reviewed: str | None,
) -> Entry:
    """The entry of a word that only reviewers know."""
    word = Word(-1, verdicts[0].lang, verdicts[0].word, verdicts[0].upos, "", 0)
    node = Node([], verdicts=verdicts)
    return replace(
        listed_entry(connection, corpus, word, limit),
        translations=translations(connection, corpus, [], limit, verdicts, reviewed),
        collocations=collocations(connection, corpus, node, None, limit, reviewed=reviewed),
        synonyms=synonyms(connection, corpus, [], limit, verdicts, reviewed),
    )


def _entry(
    connection: Connection,
    corpus: Corpus,
    subject: ReviewedHeadword,
    see_also: tuple[str, ...],
    limit: int,
    reviewed: str | None,
    tentative: bool,
) -> Entry:
    headword, verdicts = subject.headword, subject.verdicts
    (word,) = headword.words
    every = headword_translations(connection, corpus, headword, 0, verdicts, reviewed, brief=True)
    listed: Rows[DictionaryTranslation] = Rows.of(DictionaryTranslation, ())
    listed_synonyms: Rows[ThesaurusSynonym] = Rows.of(ThesaurusSynonym, ())
    if has_resources(connection):
        attested = [t.translation for t in every]
        listed = dictionary_translations(connection, corpus, word, attested, limit)
        listed_synonyms = thesaurus_synonyms(connection, corpus, word, limit)
    kept = every if tentative else supported_translations(connection, corpus, word, every)
    node = node_of(connection, corpus, headword, verdicts)
    most = limit and (CANDIDATES if corpus.part is None else CANDIDATES_IN_PART)
    translated = Rows.of(Translation, kept[: row_limit(limit)])
    passages = examples(connection, corpus, headword, [t.translation for t in translated], EXAMPLES)
    # In a part each row costs a count of its collocate, and one seen once would not be shown.
    least = 1 if corpus.part is None or tentative or node.verdicts else 2
    sketch = collocations(connection, corpus, node, None, most, min_count=least, reviewed=reviewed)
    tokens = size_in_tokens(connection, corpus, corpus.side(word.lang))
    spelt = (spellings if corpus.part is None else spellings_in_part)(connection, corpus, word.id)
    if word.upos == "X" and len({each.spelling.lower().removesuffix("s") for each in spelt}) < 2:
        spelt = ()  # without a tagger, a sentence's first word or a plural may pass for a spelling
    return Entry(
        corpus.name,
        word.lang,
        word.word,
        word.upos,
        word.reading,
        word.count,
        1e6 * word.count / tokens if tokens else 0.0,
        tuple(frequent_forms(connection, corpus, word, 6)),
        translated,
        word_sketch(
            [row for row in sketch if tentative or row.review or is_significant(row)], limit
        ),
        synonyms(connection, corpus, [word.id], limit, verdicts, reviewed, tentative),
        Rows.of(Passage, passages),
        see_also,
        listed,
        listed_synonyms,
        expressions(
            connection,
            corpus,
            headword=headword,
            limit=limit,
            reviewed=reviewed,
            tentative=tentative,
        ),
        Rows.of(Sense, ()),
        spelt,
        len(every) - len(kept),
        related_words(connection, corpus, [word.id], limit, verdicts),
        where="" if corpus.part is None else corpus.part.label,
    )


def supported_translations(
    connection: Connection, corpus: Corpus, word: Word, rows: Sequence[Translation]
) -> list[Translation]:
    """Without the tentative ones that neither a reviewer nor a dictionary bears out."""
    weak = [row.translation for row in rows if row.tentative and not row.review]
    listed = confirmed(connection, corpus, word, weak)
    return [row for row in rows if not row.tentative or row.review or row.translation in listed]


def senses_in_brief(
    found: Sequence[Sense], shown: Sequence[Translation], limit: int
) -> Rows[Sense]:
    """Up to `limit` supported senses, preferring those of the translations that are `shown`."""
    best = {row.translation for row in shown}
    ranked = supported_senses(found)
    ranked.sort(key=lambda sense: best.isdisjoint(sense.translations))
    kept = sorted(ranked[: row_limit(limit)], key=lambda sense: sense.sense)
    return Rows.of(Sense, kept if len(ranked) > 1 else ())


def is_significant(row: Collocation) -> bool:
    return row.count > 1 and row.log_likelihood >= SIGNIFICANT


def word_sketch(rows: Sequence[Collocation], limit: int) -> Rows[Collocation]:
    """A word sketch: `limit` collocates in each of the relations with the highest total G²."""
    groups: dict[str, dict[str, Collocation]] = {}
    for row in rows:  # a collocate stands once, though it is now a noun and now a name
        groups.setdefault(row.relation, {}).setdefault(row.collocate, row)
    best = [[*group.values()][: row_limit(limit)] for group in groups.values()]
    best.sort(key=lambda group: -sum(row.log_likelihood for row in group))
    most = RELATIONS if limit else len(best)
    best[most:] = (group for group in best[most:] if group[0].review == "added")
    return Rows.of(Collocation, (r for group in best for r in group))
