import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.errors import AnalyzerError


def analyze(text, lang="xx", tokenized=False):
    return load_analyzer(choose_analyzer(lang, "plain", tokenized)).analyze([text])[0]


@pytest.mark.parametrize(
    ("lang", "text", "forms"),
    [
        ("xx", "It's well-known, 'they' say...", "It's well-known , ' they ' say ..."),
        ("xx", "1,234.5 km at 10:30. MP3", "1,234.5 km at 10:30 . MP3"),
        ("xx", "cafe\u0301s\u00a0nai\u0308ve\u200eend", "cafe\u0301s nai\u0308ve end"),
        ("xx", "lib\u200brary\u200b ไป\u200bมา", "lib\u200brary ไป มา"),
        ("xx", "मैं किताबें पढ़ता हूँ।", "मैं किताबें पढ़ता हूँ ।"),
        ("xx", "می\u200cخواهم بروم", "می\u200cخواهم بروم"),
        ("xx", "👍🏽👨\u200d👩\u200d👧🇯🇵", "👍🏽 👨\u200d👩\u200d👧 🇯🇵"),
        ("zh", "我有3个iPhone。", "我 有 3 个 iPhone 。"),
        ("ja", "私はｶﾞｽとコーヒー", "私 は ｶﾞｽ と コーヒー"),
        ("fr", "L’homme qu'il voit aujourd'hui", "L’ homme qu' il voit aujourd'hui"),
        ("xx", " \t\u3000", ""),
    ],
)
def test_words(lang, text, forms):
    assert [token.form for token in analyze(text, lang)] == forms.split()


def test_a_token_has_a_lemma_and_no_tree():
    assert analyze(" ｍｉｃｅ", "en") == [Token("ｍｉｃｅ", "mouse", "X", 1, 5, NO_HEAD)]


def test_a_lemma_has_no_radical_and_nothing_invisible():
    assert [token.lemma for token in analyze("lib\u200brary \u2ed1")] == ["library", "長"]


def test_a_language_without_a_dictionary_gets_lower_case():
    assert [token.lemma for token in analyze("Mice RAN")] == ["mice", "ran"]


def test_parts_of_speech():
    tags = [token.upos for token in analyze("pay $ ３.５ % ½ !")]
    assert tags == ["X", "SYM", "NUM", "SYM", "NUM", "PUNCT"]


def test_given_tokens_are_split_on_ascii_space_only():
    tokens = analyze("cats,  \u3000 a\u00a0b", "en", tokenized=True)
    assert [token.form for token in tokens] == ["cats,", "\u3000", "a\u00a0b"]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text(), st.sampled_from(["xx", "fr"]))
def test_tokens_cover_every_letter_in_order(text, lang):
    tokens = analyze(text, lang)
    assert all(token.form == text[token.start : token.stop] and token.lemma for token in tokens)
    kept = "".join(token.form for token in tokens)
    assert list(filter(str.isalnum, kept)) == list(filter(str.isalnum, text))


def test_a_model_is_refused():
    with pytest.raises(AnalyzerError, match="takes no model"):
        analyzer_version(choose_analyzer("de", "plain:big"))


def test_light_paths_import_no_spacy():
    script = (
        "import sys; from lexdb.analysis import *;"
        "load_analyzer(choose_analyzer('xx')).analyze(['a']);"
        "assert 'en_core_web_sm' in analyzer_version(choose_analyzer('en'));"
        "assert not {'spacy', 'numpy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
