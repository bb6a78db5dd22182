"""Terms of Chinese, Korean, German and French. The sentences are model-written."""

import numpy as np
import pytest

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.terms.candidates import Candidates, select_terms
from lexdb.methods.terms.citation import CitationForm
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.monolingual import rank_terms
from lexdb.methods.terms.occurrences import find_noun_phrases, find_occurrences, tally
from lexdb.methods.terms.ranking import cohesions, rank_pairs
from lexdb.methods.terms.word_classes import Form, WordClass, classify
from lexdb.methods.text import Links, Text, Vocabulary

# In place of the guesses, which need a corpus.
FUNCTION_WORDS = {"in", "mit", "für", "sein", "und", "dans", "il", "être", "et"}


def encode(**texts):
    """The form table, the vocabulary, and each language's text with its variants."""
    words, forms, sides = {}, {}, []
    for lang, sentences in texts.items():
        analysed = load_analyzer(choose_analyzer(lang)).analyze(sentences)
        rows = []
        for tokens in analysed:
            for before, token in zip([None, *tokens], tokens, strict=False):
                upos = "PART" if token.lemma in FUNCTION_WORDS else token.upos
                word = words.setdefault((lang, token.lemma, upos), len(words))
                form = forms.setdefault((word, token.form, token.xpos), len(forms))
                rows.append((word, form, bool(before) and before.stop < token.start))
        own_words, own_forms, spaced = np.array(rows, np.int32).T
        offsets, none = np.cumsum([0, *map(len, analysed)]), np.zeros_like(spaced)
        sides.append((Text(lang, 1, offsets, own_words, own_forms, none - 1, none), spaced > 0))
    langs, lemmas, upos = zip(*words, strict=True)
    word_of, written, xpos = zip(*forms, strict=True)
    counts = np.bincount(np.concatenate([text.forms for text, _ in sides]))
    blank = [""] * len(forms)
    vocabulary = Vocabulary(
        *(langs, lemmas, [*map(match_key, lemmas)], upos, blank, blank),
        *(np.bincount(word_of, counts), written, [*map(match_key, written)], xpos, blank, [""]),
    )
    spellings = Spellings.of(vocabulary)
    sides = [(text, spellings.side(text, spaced).variants) for text, spaced in sides]
    return FormTable.of(vocabulary, np.array(word_of, np.int32), counts), vocabulary, sides


def terms_of(lang, text):
    table, vocabulary, (side,) = encode(**{lang: text.split("|")})
    ranked = rank_terms(table, vocabulary, lang, find_noun_phrases(table, side), 1)
    return {term.citation.text: len(term.occurrences) for term in ranked}


@pytest.mark.parametrize(
    ("lang", "text", "term", "count"),
    [
        (
            "de",
            "in temporären Tabellen|mit temporärer Tabelle|für die temporäre Tabelle",
            "temporäre Tabelle",
            3,
        ),
        ("de", "der gültige Wert|für den gültigen Wert|ein gültiger Wert", "gültiger Wert", 3),
        ("de", "mit temporärer Datei|für temporäre Dateien", "temporäre Dateien", 2),
        ("de", "die Schriftgrößen|die Schriftgröße", "Schriftgröße", 2),
        ("de", "die Daten|für Daten|das Datum", "Daten", 2),
        ("fr", "les clés étrangères|des clés étrangères|une clé étrangère", "clé étrangère", 3),
        ("fr", "les bases de données|Base de données", "base de données", 2),
        ("fr", "la table partitionnée|les tables partitionnées", "table partitionnée", 2),
        ("zh", "这个访问方法不存在|无效的访问方法", "访问方法", 2),
        ("ko", "외부 테이블을 만든다|외부 테이블들이 없다", "외부 테이블", 2),
        ("en", "The RETURNING list is empty|the returning clause", "RETURNING list", 1),
    ],
)
def test_inflections_are_one_term_in_a_form_of_the_text(lang, text, term, count):
    assert terms_of(lang, text).get(term) == count


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("de", "entferne Inhalt|die Datei wird gelöscht", {"Inhalt", "Datei"}),
        ("fr", "créer la base de données|il est créé", {"base de données"}),
        ("zh", "无法打开文件", {"文件"}),
        ("ko", "파일을 열 수 없습니다", {"파일"}),
        ("en", "Removing old files|There are too many columns", {"old file", "file", "column"}),
    ],
)
def test_verbs_and_halves_of_phrases_are_no_terms(lang, text, expected):
    assert set(terms_of(lang, text)) == expected


@pytest.mark.parametrize(
    ("english", "chinese", "links", "expected"),
    [
        ("access method", "访问方法", [(0, 0), (1, 1)], True),
        ("removing files", "删除文件", [(0, 0), (1, 1)], False),
        ("path", "使用路径", [(0, 1)], False),
    ],
)
def test_a_translation_tells_a_compound_from_a_clause(english, chinese, links, expected):
    table, vocabulary, sides = encode(en=[english], zh=[chinese])
    terms = [
        select_terms(table, text.lang, np.array([True]), text.offsets, text.forms)[1]
        for text, _ in sides
    ]
    candidates = Candidates.of(terms, [np.array([0])] * 2)
    linked = Links(np.array([0, len(links)]), *np.array(links, np.int32).T)
    occurrences = find_occurrences(table, candidates, (*sides, linked))
    pairs, _ = rank_pairs(table, vocabulary, ("en", "zh"), occurrences, 1, set())
    assert (len(candidates.pairs), pairs.targets) == (1, [chinese] * expected)


def test_a_tally_has_a_row_for_each_spelling_however_long_the_text():
    table, _, (side,) = encode(en=["I saw the cat.", "I saw the cat.", "I saw the cats."])
    phrases = find_noun_phrases(table, side)
    (counted,) = tally([[phrases]] * 50)
    assert (counted.segments.tolist(), counted.counts.tolist()) == ([1, 3], [100, 50])


@pytest.mark.parametrize(
    ("text", "expected"), [("घर", "NOUN"), ("किताब", "NOUN"), ("।", "PUNCTUATION")]
)
def test_a_word_may_have_combining_marks(text, expected):
    assert classify(Form("hi", text, text, text, "X", "")) == WordClass[expected]


def test_an_adjective_that_goes_with_any_noun_makes_free_phrases():
    texts = ["temporary table", "temporary file", *(f"invalid {n}" for n in range(30))]
    classes = [WordClass.ADJECTIVE, WordClass.NOUN]
    terms = [CitationForm(text, tuple(text.split()), classes) for text in texts]
    assert cohesions(terms, np.full(len(terms), 3), "en")[:3].tolist() == [1, 1, 0.4]
