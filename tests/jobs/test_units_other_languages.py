"""Units, translations and expressions of languages without trees. The text is model-written."""

import pytest

import lexdb
from lexdb.methods.expressions.citation import citation_form
from lexdb.methods.expressions.rules import Token, well_formed
from lexdb.methods.expressions.variants import Variant
from lexdb.methods.mt.detokenising import TargetToken, Usage, detokenise

OBJECTS = {
    "파일을": "the file",
    "문을": "the door",
    "디렉터리를": "the directory",
    "환경 변수를": "the environment variable",
    "임시 파일을": "the temporary file",
}
VERBS = {
    ("열 수 없습니다", "열었습니다"): ("open", "opened"),
    ("읽을 수 없습니다", "읽었습니다"): ("read", "read"),
    ("삭제할 수 없습니다", "삭제했습니다"): ("delete", "deleted"),
}


@pytest.fixture(scope="module")
def korean(module_url, tmp_path_factory):
    rows = [
        f"{subject} {ko} {verb}.\t{english} {past} {en}.\n"
        for subject, english in {"대통령은": "The president", "서버가": "The server"}.items()
        for ko, en in OBJECTS.items()
        for verbs, (base, inflected) in VERBS.items()
        for verb, past in zip(verbs, (f"could not {base}", inflected), strict=True)
    ]
    path = tmp_path_factory.mktemp("korean") / "pairs.tsv"
    path.write_text("ko\ten\n" + "".join(rows), "utf-8")
    with lexdb.connect(module_url, "korean") as lexicon:
        lexicon.import_corpus(path, workers=1)
        lexicon.run("dictionary", workers=1)
        yield lexicon


@pytest.mark.parametrize(
    ("word", "translation"),
    [
        ("president", "대통령"),
        ("open", "열다"),
        ("delete", "삭제하다"),
        ("environment variable", "환경 변수"),
        ("열다", "open"),
    ],
)
def test_first_translations_are_whole_words_or_units(korean, word, translation):
    assert korean.lookup(word)[0].translations[0].translation == translation


@pytest.mark.parametrize(
    ("query", "headword"),
    [
        ("대통령은", "대통령"),
        ("대통령에게서는", "대통령"),
        ("문을", "문"),
        ("열었다", "열다"),
        ("삭제하지 않았다", "삭제하다"),
        ("환경 변수를", "환경 변수"),
        ("파일을 열었다", "파일을 열다"),
    ],
)
def test_korean_is_found_as_it_is_typed(korean, query, headword):
    assert korean.lookup(query)[0].word == headword


def test_chinese_is_found_in_the_script_that_the_corpus_lacks(module_url, tmp_path):
    path = tmp_path / "chinese.tsv"
    path.write_text(
        "zh\ten\n总统来了。\tThe president came.\n他是醫生。\tHe is a doctor.\n", "utf-8"
    )
    with lexdb.connect(module_url, "chinese") as lexicon:
        lexicon.import_corpus(path, workers=1)
        assert [lexicon.lookup(query)[0].word for query in ("總統", "医生")] == ["总统", "醫生"]


def test_a_particle_that_opens_a_phrase_is_attached_and_agrees():
    tokens = [TargetToken(form, form) for form in ("파일", "를", "열")]
    usage = {"파일": Usage(0.9, 0.2), "를": Usage(0, 1), "열": Usage(1, 1)}
    assert detokenise(tokens, usage, "ko", capital=True) == "파일을 열"


def tokens_of(phrase):
    """From form/upos or form/upos/lemma."""
    words = (word.split("/") for word in phrase.split())
    return tuple(Token(form, [form, *lemma][-1], upos, form, True) for form, upos, *lemma in words)


@pytest.mark.parametrize(
    ("lang", "phrase", "whole"),
    [
        ("de", "konnte/AUX/können Verzeichnis/NOUN", False),
        ("de", "das/DET Verzeichnis/NOUN", False),
        ("de", "das/PART Verzeichnis/X", False),
        ("de", "Anzahl/NOUN eingefügter/ADJ", False),
        ("de", "enthält/VERB/enthalten Werte/NOUN", False),
        ("de", "regulärer/ADJ Ausdruck/NOUN", True),
        ("de", "zur/ADP Verfügung/NOUN stehen/VERB", True),
        ("fr", "clé/NOUN étrangère/ADJ", True),
        ("fr", "ligne/NOUN de/ADP", False),
        ("fr", "ligne/X de/PART commande/X", True),
        ("zh", "复制/VERB 槽/NOUN", True),
        ("zh", "的/PART 函数/NOUN", False),
        ("zh", "使用/VERB LIMIT/NOUN", False),
    ],
)
def test_an_expression_without_a_tree_is_a_whole_phrase(lang, phrase, whole):
    tokens = tokens_of(phrase)
    assert well_formed(lang, tokens, [""] * len(tokens), [False] * (len(tokens) - 1)) == whole


@pytest.mark.parametrize(
    ("lang", "phrases", "cited"),
    [
        ("fr", ["clés/NOUN/clé étrangères/ADJ", "clé/NOUN étrangère/ADJ"], "clé étrangère"),
        ("de", ["temporärer/ADJ Datei/NOUN", "temporäre/ADJ Datei/NOUN"], "temporäre Datei"),
        ("fr", ["droits/NOUN/droit d'/ADP accès/NOUN"], "droits d'accès"),
        (
            "de",
            ["regulären/ADJ Ausdruck/NOUN", "regulärer/ADJ Ausdruck/NOUN"],
            "regulärer Ausdruck",
        ),
    ],
)
def test_an_expression_is_cited_in_a_form_that_the_text_has(lang, phrases, cited):
    variants = [Variant(tokens_of(phrase), (), 9 - 8 * n) for n, phrase in enumerate(phrases)]
    size = len(variants[0].tokens)
    assert citation_form(lang, variants, [""] * size, [False] * (size - 1)).text == cited
