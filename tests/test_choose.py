"""Senses from parallel text, and the choice of a translation."""

import gzip

import numpy as np
import pandas as pd
import pytest

import lexdb
from lexdb.errors import InputError, NotFoundError, UsageError
from lexdb.methods.senses.candidates import choose_candidates, unite_spellings
from lexdb.methods.text import Vocabulary

PLAYED = {"piano": ("ピアノ", "弾いた"), "guitar": ("ギター", "弾いた")}
PLAYED |= {"tennis": ("テニス", "した"), "soccer": ("サッカー", "した"), "golf": ("ゴルフ", "した")}
PEOPLE = {"He": "彼", "She": "彼女", "Tom": "トム"}


def best(lexicon, word, sentence, **options):
    return lexicon.choose(word, sentence, limit=1, **options)[0]


@pytest.mark.parametrize(
    ("word", "sentence", "translation", "evidence"),
    [
        ("play", "My aunt plays the piano.", "弾く", "obj piano"),
        ("played", "They played tennis.", "する", "obj tennis"),
        ("take", "Take this medicine.", "飲む", "obj medicine"),
        ("take", "He took a picture.", "撮る", "obj picture"),
        ("引く", "妹が風邪を引いた。", "catch", "obj:を 風邪"),
    ],
)
def test_the_object_decides(everyday, word, sentence, translation, evidence):
    choice = best(everyday, word, sentence)
    assert (choice.translation, choice.fallback) == (translation, False)
    assert choice.evidence.startswith(evidence)


def test_two_occurrences_differ_but_not_by_the_published_sum(everyday):
    sentence = "I play tennis and she plays the piano."
    rows = everyday.choose("play", sentence, limit=1)
    assert [(row.position, row.translation) for row in rows] == [(2, "する"), (6, "弾く")]
    first, second = everyday.choose("play", sentence, limit=1, method="sum")
    assert (first.translation, first.score) == (second.translation, pytest.approx(second.score))


def test_scores_are_ranked_shares(everyday):
    scores = [row.score for row in everyday.choose("play", "We play golf.", limit=0)]
    assert scores == sorted(scores, reverse=True)
    assert sum(scores) == pytest.approx(1)


def test_without_evidence_the_most_frequent_is_marked(everyday):
    choice = best(everyday, "play", "play zorblax")
    query = "SELECT translation FROM senses WHERE word = 'play' ORDER BY count DESC, 1 LIMIT 1"
    assert choice.translation == everyday.sql(query)[0]["translation"]
    assert choice.fallback
    assert "most frequent" in choice.evidence


def test_an_unseen_noun_follows_similar_ones(lexicon, write):
    lines = ["en\tja"]
    for person, name in PEOPLE.items():
        for noun, (thing, verb) in PLAYED.items():
            the = "the " * (verb == "弾いた")
            lines.append(f"{person} played {the}{noun}.\t{name}は{thing}を{verb}。")
        for noun, thing in ("piano", "ピアノ"), ("guitar", "ギター"), ("flute", "フルート"):
            lines.append(f"{person} bought a {noun}.\t{name}は{thing}を買った。")
            lines.append(f"{person} sold a {noun}.\t{name}は{thing}を売った。")
    lexicon.build(write("music.tsv", "\n".join(lines)), corpus="music")
    choice = best(lexicon, "play", "We play flutes.")
    assert choice.translation == "弾く"
    assert choice.evidence.startswith("obj flute (like ")

    assert best(lexicon, "play", "We play Tom.").fallback
    lexicon.import_thesaurus(write("same.txt", "tom, piano\ngolf, soccer\n"), name="same")
    lexicon.run("senses", thesaurus="same")
    assert best(lexicon, "play", "We play Tom.").evidence.startswith("obj Tom (like piano")


def test_the_matrix_holds_chances(everyday):
    rows = everyday.sql(
        "SELECT translation, score, method FROM sense_scores"
        " WHERE word = 'play' AND relation = 'obj' AND context = 'piano' ORDER BY score DESC"
    )
    assert (rows[0]["translation"], rows[0]["method"]) == ("弾く", "arguments")
    assert 0.5 < sum(row["score"] for row in rows) <= 1


def test_the_sum_replaces_the_matrix_and_becomes_the_default(copy):
    copy.run("senses", method="sum")
    assert copy.sql("SELECT DISTINCT method, relation FROM sense_scores").tuples() == [
        ("sum", "sentence")
    ]
    assert best(copy, "play", "I play the piano.").evidence == "sentence piano"


def test_small_shards_and_ranges_give_the_same_model(copy, monkeypatch):
    def model():
        rows = [set(copy.sql(f"SELECT * FROM {v}").tuples()) for v in ("senses", "sense_scores")]
        choices = copy.choose("play", "I play tennis and she plays the flute.", limit=0)
        return rows, {(row.position, row.translation): row.score for row in choices}

    rows, scores = model()
    monkeypatch.setattr("lexdb.jobs.work.SHARD_SEGMENTS", 70)
    monkeypatch.setattr("lexdb.methods.senses.cases.CASES_AT_ONCE", 40)
    monkeypatch.setattr("lexdb.methods.senses.contexts.BLOCK", 300)
    copy.run("senses")
    assert all(rows)
    assert model() == (rows, pytest.approx(scores, abs=1e-4))


def test_a_file_keeps_its_line_numbers(everyday_url, command, write):
    text = "I play tennis.\r\n\r\nNothing here.\r\nShe played the piano.\r\n"
    path = write("in.txt.gz", gzip.compress(text.encode("utf-16")))
    outcome = command(
        "choose", "play", "--input", path, "--limit", 1, "--format", "json", "--db", everyday_url
    )
    assert [(r["line"], r["translation"]) for r in outcome.rows] == [(1, "する"), (4, "弾く")]


@pytest.mark.parametrize(
    ("sentences", "options", "error", "message"),
    [
        ("I like tennis.", {}, NotFoundError, "'play' is not in the sentence"),
        (" ", {}, UsageError, "empty"),
        (None, {}, UsageError, "--in"),
        (None, {"input": "nowhere.txt"}, InputError, "nowhere.txt"),
        ("I play.", {"method": "best"}, UsageError, "arguments, sum"),
        ("I play.", {"method": "comparable"}, NotFoundError, "--with CORPUS"),
    ],
)
def test_refusals(everyday, sentences, options, error, message):
    with pytest.raises(error, match=message):
        everyday.choose("play", sentences, **options)


def test_the_comparable_method_needs_another_corpus(copy):
    with pytest.raises(lexdb.UsageError, match="--with CORPUS"):
        copy.run("senses", method="comparable")


def test_spellings_unite_only_where_they_are_one_word():
    keys = ["撮る", "取る", "とる", "弾く", "ひく", "子供", "子ども"]
    lexemes = ["取る", "取る", "取る", "弾く", "引く", "子供", "子供"]
    readings = ["とる", "とる", "とる", "ひく", "ひく", "こども", "こども"]
    vocabulary = Vocabulary([], keys, keys, [], readings, lexemes, np.zeros(0), *[[]] * 5)
    picture, rest = 10, 11
    cases = [("撮る", picture), ("取る", rest), ("取る", rest), ("とる", picture), ("とる", rest)]
    cases += [("弾く", -1), ("弾く", -1), ("ひく", -1), ("子供", -1), ("子供", -1), ("子ども", -1)]
    frame = pd.DataFrame(
        [(9, keys.index(key), argument) for key, argument in cases],
        columns=["word", "translation", "argument"],
    )
    united = " ".join(keys[word] for word in unite_spellings(frame, vocabulary))
    assert united == "撮る 取る 取る 撮る 取る 弾く 弾く 弾く 子供 子供 子供"


def test_only_a_word_with_two_common_translations_has_candidates():
    words, translations = np.array([[1, 1, 1, 1, 1, 1, 2, 2, 2], [5, 5, 6, 6, 6, 7, 5, 5, 8]])
    found, ranks = choose_candidates(words, translations, 2)
    assert (found.words.tolist(), found.translations.tolist()) == ([1, 1], [6, 5])
    assert ranks.tolist() == [1, 1, 0, 0, 0, -1, -1, -1, -1]


@pytest.mark.parametrize("method", ["comparable", "comparable-published"])
def test_comparable_scores_are_served(copy, write, method):
    words = "en\tja\nplay\t弾く\nplay\t遊ぶ\npiano\tピアノ\nguitar\tギター\nchild\t子供\n"
    copy.import_dictionary(write("words.tsv", words), name="words")
    japanese = write("other.ja", "姉がピアノを弾く。\n兄がギターを弾く。\n子供が遊ぶ。\n" * 3)
    copy.import_corpus(japanese, corpus="other", langs="ja")
    copy.run("senses", corpus="everyday", method=method, with_corpus="other", dictionary="words")
    choice = best(copy, "play", "I play the piano.", corpus="everyday")
    assert (choice.translation, choice.evidence) == ("弾く", "obj piano")
    by_subject = best(copy, "play", "The children play.", corpus="everyday")
    assert by_subject.fallback == (method == "comparable-published")
