"""Lemmas, tags and lexemes that the dictionaries correct."""

import pytest

from lexdb.analysis import choose_analyzer, load_analyzer


def analyze(text, tokenized=False):
    return load_analyzer(choose_analyzer("en", tokenized=tokenized)).analyze([text])[0]


def token(text, form):
    return next(token for token in analyze(text) if token.form == form)


@pytest.mark.parametrize("tokenized", [False, True])
@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("Long Integers", "long integer"),
        ("Save As", "save as"),
        ("SAVE AS", "save as"),
        ("File Handling", "file handling"),
        ("Regular Expression Objects", "regular expression object"),
        ("Using Python on Windows", "use Python on Windows"),
        ("Coroutines", "coroutine"),
        ("Return the length", "return the length"),
        ("Choose Save As from the Tools menu", "choose save as from the tool menu"),
        ("The Prime Minister met the President", "the prime minister meet the president"),
        ("I asked Mother to wait", "I ask mother to wait"),
    ],
)
def test_capitals_that_are_no_name_s(text, lemmas, tokenized):
    tokens = analyze(text, tokenized)
    assert [token.form for token in tokens] == text.split()
    assert [token.lemma for token in tokens] == lemmas.split()
    assert all(token.lemma[0].isupper() for token in tokens if token.xpos.startswith("NNP"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("NEW YORK", "New York"),
        ("The United States", "United States"),
        ("United Nations", "United Nations"),
        ("May", "May"),
        ("Python is fun.", "Python"),
        ("Windows does not support it.", "Windows"),
        ("Apple released it in Kyoto.", "Apple Kyoto"),
        ("President Bush left the White House.", "President Bush White House"),
        ("We flew over the Pacific.", "Pacific"),
        ("It is easy to translate in OmegaT.", "OmegaT"),
    ],
)
def test_names_keep_their_capitals(text, names):
    assert [token.lemma for token in analyze(text) if token.upos == "PROPN"] == names.split()


@pytest.mark.parametrize(
    ("text", "form", "lemma", "xpos"),
    [
        ("It is the function docstring.", "docstring", "docstring", "NN"),
        ("It takes a bytestring or text.", "bytestring", "bytestring", "NN"),
        ("Run the unittest module.", "unittest", "unittest", "NN"),
        ("It has two bugfixes.", "bugfixes", "bugfix", "NNS"),
        ("The value was stringified.", "stringified", "stringify", "VBN"),
        ("Specifies the size.", "Specifies", "specify", "VBZ"),
        ("The bell rang.", "rang", "ring", "VBD"),
        ("They risked their lives.", "lives", "life", "NNS"),
        ("He is older than I.", "I", "I", "PRP"),
        ("Return the id.", "id", "id", "NN"),
        ("Unset the flag(s) now.", "flag", "flag", "NN"),
        ("He was born in May.", "born", "bear", "VBN"),
    ],
)
def test_no_lemma_is_invented(text, form, lemma, xpos):
    found = token(text, form)
    assert (found.lemma, found.xpos) == (lemma, xpos)


@pytest.mark.parametrize(
    ("british", "american"),
    [
        *[("colour", "color"), ("centre", "center"), ("organisation", "organization")],
        *[("traveller", "traveler"), ("grey", "gray"), ("judgement", "judgment")],
    ],
)
def test_spellings_share_a_lexeme(british, american):
    for word in (british, american):
        found = token(f"We like the {word}.", word)
        assert (found.lemma, found.lexeme) == (word, american)


@pytest.mark.parametrize("word", ["four", "prise", "prize", "tour", "tor", "check", "surprise"])
def test_other_words_have_no_lexeme(word):
    assert token(f"We like the {word}.", word).lexeme == ""


@pytest.mark.parametrize("mark", "\u200b\u00ad\u2060")
def test_an_invisible_character_hides_no_word(mark):
    text = f"She  was read{mark}ing in the lib{mark}raries."
    assert token(text, f"read{mark}ing").lemma == "read"
    assert token(text, f"lib{mark}raries").lemma == "library"
