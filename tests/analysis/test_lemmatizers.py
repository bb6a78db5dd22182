"""Lemmas of the plain analyser, where simplemma alone goes wrong."""

from dataclasses import replace

import pytest
import simplemma

from lexdb.analysis import choose_analyzer, load_analyzer


def words(lang, text):
    (tokens,) = load_analyzer(choose_analyzer(lang, "plain")).analyze([text])
    return [token for token in tokens if token.upos == "X"]


@pytest.mark.parametrize(
    ("lang", "text", "lemmas"),
    [
        ("de", "die Spalte, die Spalten, eine Klammer", "der Spalte der Spalte ein Klammer"),
        ("de", "Daten der Typen des Prozesses", "Daten der Typ der Prozess"),
        ("de", "Versuchen Sie es beim Warten", "versuchen sie es beim Warten"),
        ("de", "Unbekannter Fehler. Soll er null sein?", "unbekannt Fehler sollen er null sein"),
        ("de", "Fremdtabellen mit Sortierfolgen", "Fremdtabelle mit Sortierfolge"),
        ("de", "temporäre, ganzzahlige NULL-Werte", "temporär ganzzahlig NULL-Wert"),
        ("de", "letzte, letzten; gelöschte, gelöscht", "letzt letzt löschen löschen"),
        ("de", "Der Wert stimmt nicht überein.", "der Wert übereinstimmen nicht überein"),
        ("de", "Er gibt auf, wenn es Regen gibt.", "er aufgeben auf wenn es Regen geben"),
        ("de", "mit FROM, DATEI oder OIDs", "mit FROM Datei oder OID"),
        ("de", "ausschalten, ausgeschaltet", "ausschalten ausschalten"),
        ("de", "einen leeren Wert", "ein leer Wert"),
        ("de", "ein Phänomen, Nomen, Astronomen", "ein Phänomen Nomen Astronom"),
        ("fr", "un rendez-vous", "un rendez-vous"),
        ("de", "Es gehört uns, nicht gemacht", "es gehören wir nicht machen"),
        ("de", "Er hat es gehört", "er haben es hören"),
        ("de", "DAS IST NEU", "der sein neu"),
        ("fr", "la mise, les mises, une vue", "le mise le mise un vue"),
        ("fr", "tailles maximales, taille maximale", "taille maximal taille maximal"),
        ("fr", "autorisé, autorisées, journalisée", "autoriser autoriser journaliser"),
        ("fr", "Ils ont votre fichier(s)", "il avoir votre fichier s"),
        ("fr", "Avez-vous les descripteurs ?", "avoir le descripteur"),
        ("fr", "jusqu'« ici » avec l'option 'd'", "jusque ici avec le option d"),
    ],
)
def test_lemmas(lang, text, lemmas):
    assert [token.lemma for token in words(lang, text)] == lemmas.split()


def test_an_unknown_word_shares_a_lexeme_with_its_plural_and_its_capital():
    found = words("fr", "Tablespace, tablespaces, table")
    assert [token.lexeme for token in found] == ["tablespace", "tablespace", ""]


@pytest.mark.parametrize(
    ("lang", "text"), [("de", "Die Spalte stimmt mit Daten überein"), ("fr", "Tablespaces mise")]
)
def test_text_for_a_released_corpus_gets_the_lemmas_that_it_has(lang, text):
    spec = replace(choose_analyzer(lang, "plain"), legacy=True)
    (tokens,) = load_analyzer(spec).analyze([text])
    released = [(simplemma.lemmatize(word, lang), "") for word in text.split()]
    assert [(token.lemma, token.lexeme) for token in tokens] == released
    assert [(token.lemma, token.lexeme) for token in words(lang, text)] != released
