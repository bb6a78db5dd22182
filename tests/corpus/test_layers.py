"""What a user is told of a language's analysis, and which analyser a corpus keeps."""

import json

import pytest

import lexdb
from lexdb import analysis

CHINESE = "政府发布了报告。\n他们讨论政府的计划。\n"


@pytest.fixture
def without_extras(monkeypatch):
    def hide():
        monkeypatch.setattr(analysis, "find_spec", lambda name: None)
        return monkeypatch.undo

    return hide


def lemmas(lexicon):
    return {row["lemma"] for row in lexicon.sql("SELECT lemma FROM tokens")}


def test_a_corpus_keeps_plain_until_it_is_reanalysed(lexicon, write, without_extras):
    install = without_extras()
    (warning,) = lexicon.import_corpus(write("a.zh", CHINESE), corpus="c").warnings
    assert "no word segmenter" in warning and "extra `zh`" in warning
    (status,) = lexicon.status()
    assert (status.reanalyze, list(status.analysis[0].lacks)) == ((), ["words", "tags", "trees"])
    install()
    (warning,) = lexicon.import_corpus(write("b.zh", "政府同意了。\n"), corpus="c").warnings
    assert "--analyzer zh=jieba" in warning
    assert "政府" not in lemmas(lexicon) and lexicon.status()[0].reanalyze == ("zh",)
    lexicon.reanalyze(build=False)
    (status,) = lexicon.status()
    assert "政府" in lemmas(lexicon) and status.reanalyze == ()
    assert status.analysis[0].gives == ("words", "lemmas", "tags")


def test_plain_that_was_asked_for_stays(lexicon, write):
    text = write("a.zh", CHINESE)
    lexicon.import_corpus(text, corpus="c", analyzers={"zh": "plain"}, meta={"kind": "news"})
    assert lexicon.plan_reanalysis().analyzers == {}
    lexicon.subset("news", corpus="c", where=["kind=news"])
    assert [status.reanalyze for status in lexicon.status()] == [(), ()]
    assert "reanalyze -c c " in lexicon.status("news")[0].analysis[0].advice


def test_an_analyser_whose_extra_is_missing_names_it(lexicon, write, without_extras):
    without_extras()
    with pytest.raises(lexdb.AnalyzerError, match="extra `zh`"):
        lexicon.import_corpus(write("a.zh", CHINESE), corpus="c", analyzers={"zh": "jieba"})


@pytest.mark.parametrize("tokenized", [False, True])
def test_thai_needs_tokens(lexicon, write, tokenized):
    report = lexicon.import_corpus(write("a.th", "แมว กิน ปลา\n"), corpus="c", tokenized=tokenized)
    assert ["--tokenized" in warning for warning in report.warnings] == [True] * (not tokenized)


def test_an_installed_model_is_named(command, empty_url, write, tmp_path, monkeypatch):
    for folder in "de_toy", "de_toy-1.0.dist-info":
        (tmp_path / folder).mkdir()
    write("de_toy/__init__.py", "")
    write("de_toy/meta.json", json.dumps({"lang": "de"}))
    write("de_toy-1.0.dist-info/METADATA", "Name: de_toy\nVersion: 1.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    text = write("a.de", "Die Katze schläft.\n")
    done = command("import", "corpus", text, "-c", "c", "--db", empty_url)
    assert "--analyzer de=spacy:de_toy" in done.err
    shown = command("status", "--db", empty_url).out
    assert "de: words, lemmas\n" in shown and "no tags" in shown and "spacy:de_toy" in shown


def test_trees_lack_nothing(lexicon, pairs):
    lexicon.import_corpus(pairs, corpus="c")
    assert [(each.lacks, each.advice) for each in lexicon.status()[0].analysis] == [({}, "")] * 2


def test_no_sentence_is_too_long_for_an_analyser_without_trees(lexicon, write):
    assert lexicon.import_corpus(write("a.zh", CHINESE), corpus="c").unparsed == 0
