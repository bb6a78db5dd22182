import pytest

from lexdb.analysis.stems import lemmatizer, stemmer


@pytest.mark.parametrize(
    ("lang", "word", "stem"),
    [
        ("en", "running", "run"),
        ("en", "", ""),
        ("de", "häuser", "haus"),
        ("nb", "bilene", "bil"),
        ("ja", "読ん", "読"),
        ("ja", "取り消す", "取り消"),
        ("ja", "サボっ", "サボ"),
        ("ja", "ながら", "ながら"),
    ],
)
def test_stems(lang, word, stem):
    assert stemmer(lang)(word) == stem


def test_a_language_without_rules_has_none():
    assert stemmer("zh") is None
    assert lemmatizer("zh") is None
