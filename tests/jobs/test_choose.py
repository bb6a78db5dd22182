"""Senses from parallel text, and the choice of a translation."""

import gzip

import numpy as np
import pytest

import lexdb
from lexdb.errors import InputError, NotFoundError, UsageError
from lexdb.methods.senses.candidates import choose_candidates
from lexdb.methods.text import Links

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
        ("take off", "He took his hat off.", "脱ぐ", "obj hat"),
        ("gave up", "He gave up smoking.", "やめる", "obj smoking"),
    ],
)
def test_the_object_decides(everyday, word, sentence, translation, evidence):
    choice = best(everyday, word, sentence)
    assert (choice.translation, choice.fallback) == (translation, False)
    assert choice.evidence.startswith(evidence)


def test_two_occurrences_differ_but_not_by_the_sum(everyday):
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


def test_an_unlinked_word_has_the_one_free_translation_of_its_entry(copy, monkeypatch):
    def unlinked(ctx, text, other):
        none = np.zeros(0, np.int32)
        return text, other, Links(np.zeros(len(text) + 1, np.int64), none, none)

    monkeypatch.setattr("lexdb.jobs.senses.parallel._linked", unlinked)
    copy.run("senses")
    rows = copy.choose("play", "I play tennis and she plays the piano.", limit=1)
    assert [(row.translation, row.fallback) for row in rows] == [("する", False), ("弾く", False)]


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
    monkeypatch.setattr("lexdb.jobs.engine.context.SHARD_SEGMENTS", 70)
    monkeypatch.setattr("lexdb.jobs.senses.parallel.RANGE_TOKENS", 200)
    monkeypatch.setattr("lexdb.methods.senses.training.PIECE_SEGMENTS", 30)
    copy.run("senses")
    assert all(rows)
    assert model() == (rows, pytest.approx(scores, abs=1e-4))


def test_each_language_keeps_its_commonest_relations(copy, monkeypatch):
    monkeypatch.setattr("lexdb.jobs.senses.learning.MOST_RELATIONS", 60)
    copy.run("senses")
    relations = {name for (name,) in copy.sql("SELECT relation FROM sense_scores").tuples()}
    assert {"obj", "obj:を"} <= relations
    assert best(copy, "play", "I play the piano.").evidence.startswith("obj piano")


def test_a_vocabulary_too_large_for_the_keys_is_refused(copy, monkeypatch):
    monkeypatch.setattr("lexdb.jobs.senses.parallel.MOST_WORDS", 100)
    with pytest.raises(lexdb.LexdbError, match="senses can be learned for 100;"):
        copy.run("senses")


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


@pytest.mark.parametrize(
    ("asked", "sentence", "word", "translation"),
    [
        ("諦める", "彼は計画を諦めた。", "諦める", "give up"),
        ("akirameru", "彼は計画を諦めた。", "諦める", "give up"),
        ("分かる", "意味がわからない。", "分かる", "understand"),
        ("look for", "I am looking for a job.", "look for", "探す"),
        ("look", "I am looking for a job.", "look for", "探す"),
        ("office", "Where is the post office?", "post office", "郵便局"),
        ("風邪を引く", "妹が風邪を引いた。", "風邪を引く", "catch a cold"),
    ],
)
def test_the_unit_answers_in_whole_citation_forms(everyday, asked, sentence, word, translation):
    (choice,) = everyday.choose(asked, sentence, limit=1)
    assert (choice.word, choice.translation) == (word, translation)


def test_a_unit_has_a_gap_and_its_word_alone_is_another(everyday):
    rows = everyday.choose("give", "He gave it up, and gave her a book.", limit=1)
    assert [(row.position, row.word) for row in rows] == [(2, "give up"), (7, "give")]
    with pytest.raises(NotFoundError, match="'give up' is not in the sentence"):
        everyday.choose("give up", "He gave her a book.")


def test_a_phrase_that_is_no_unit_falls_back_to_its_own_translations(everyday):
    choice = best(everyday, "play the piano", "My aunt played the piano.")
    assert (choice.position, choice.translation, choice.fallback) == (3, "ピアノを弾く", True)


def test_senses_have_only_the_translations_of_the_entry(everyday):
    query = "SELECT lang, word, upos, translation FROM {}"
    senses, listed = (everyday.sql(query.format(v)).tuples() for v in ("senses", "translations"))
    assert ("en", "give up", "VERB", "諦める") in senses
    assert set(senses) <= set(listed)


def test_a_held_out_unit_is_a_case(everyday, write):
    pairs = [
        "He gave up smoking.\t彼はたばこをやめた。",
        "He gave up smoking.\t彼は喫煙を諦めた。",
        "He played.\t彼は寝た。",
    ]
    gold = write("gold.tsv", "\n".join(["en\tja", *pairs]))
    found = {m.measure: m.value for m in everyday.evaluate_senses(gold, lang="en", pos="VERB")}
    assert (found["cases"], found["words"], found["accuracy"]) == (2, 1, 0.5)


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
    far = best(copy, "play", "She bought a guitar and played.", corpus="everyday")
    assert far.fallback or (far.translation, far.evidence) == ("弾く", "sentence guitar")
    assert far.fallback == (method == "comparable-published")
    assert "sentence" not in {row.relation for row in copy.senses("play", corpus="everyday")}
