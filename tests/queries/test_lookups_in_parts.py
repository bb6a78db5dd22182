"""Look-ups with --where."""

from collections import Counter

import pytest

import lexdb
from lexdb import NotFoundError, UnknownWordError
from lexdb.queries.translations import counting, parts
from lexdb.queries.words import counts as frequencies

ALL, SOME, REST = "doc!=none", "doc=books,work", "doc!=books,work"


def counts(rows, *names):
    return Counter({tuple(getattr(row, name) for name in names): row.count for row in rows})


def figures(rows):
    return [
        {k: pytest.approx(v, abs=1e-3) if isinstance(v, float) else v for k, v in vars(row).items()}
        for row in rows
    ]


@pytest.mark.parametrize("word", ["take", "写真", "look forward to", "take a picture"])
def test_a_condition_that_all_meet_gives_the_stored_rows(everyday, word):
    for call in everyday.translations, everyday.collocations, everyday.expressions:
        assert [vars(row) for row in call(word, where=ALL)] == figures(call(word))
    plain, narrowed = everyday.lookup(word)[0], everyday.lookup(word, where=ALL)[0]
    assert (narrowed.count, narrowed.per_million) == (plain.count, plain.per_million)
    assert narrowed.examples == plain.examples


@pytest.mark.parametrize("word", ["take", "make", "読む"])
def test_parts_add_up(everyday, word):
    for call, names in [
        (everyday.translations, ("upos", "translation")),
        (everyday.collocations, ("upos", "relation", "collocate", "collocate_upos")),
    ]:
        stored, one, other = (
            counts(call(word, limit=0, where=w), *names) for w in (None, SOME, REST)
        )
        assert one
        assert {name: one[name] + other[name] for name in stored} == stored


def test_terms_add_up(everyday):
    found = (everyday.terms(limit=0, where=where) for where in (None, SOME, REST))
    stored, one, other = (counts(rows, "source", "target") for rows in found)
    assert one
    assert one + other == stored


@pytest.mark.parametrize("sort", ["score", "count", "pmi", "log_likelihood"])
def test_the_best_collocations_are_the_first_of_all(everyday, sort):
    every = everyday.collocations("take", sort=sort, limit=0, where=REST)
    assert everyday.collocations("take", sort=sort, limit=3, where=REST) == every[:3]


def test_examples_are_of_the_part(everyday):
    best = everyday.collocations("read", examples=2, where="doc=books")[0]
    names = {"relation": best.relation, "pos": best.upos, "collocate_pos": best.collocate_upos}
    behind = everyday.collocation_sentences("read", best.collocate, where="doc=books", **names)
    assert len(behind) == best.count
    for passages in [
        behind,
        best.examples,
        everyday.lookup("read", where="doc=books")[0].examples,
        everyday.translation_sentences("read", "読む", where="doc=books"),
        everyday.terms(examples=1, where="doc=books")[0].examples,
        everyday.expressions(examples=1, where="doc=books")[0].examples,
    ]:
        assert {passage.doc for passage in passages} == {"books"}


def test_a_word_that_the_part_lacks(everyday):
    with pytest.raises(UnknownWordError, match="only outside the part doc=books"):
        everyday.lookup("medicine", where="doc=books")


def test_a_sample_estimates_the_counts(everyday, monkeypatch):
    exact = everyday.translations("take", where=REST)[0]
    for module in counting, parts:
        monkeypatch.setattr(module, "most_read", lambda _: 40)
    monkeypatch.setattr(parts, "SMALL_REST", 0)
    sampled = counts(everyday.translations("take", where=REST), "translation")
    assert sampled[exact.translation,] == pytest.approx(exact.count, rel=0.35)


def test_subtracting_the_rest_gives_the_counts_of_the_part(everyday, monkeypatch):
    found = []
    for few in 0, 10**6:
        monkeypatch.setattr(parts, "FEW", few)
        found.append(
            counts(everyday.translations("take", where="doc!=books"), "upos", "translation")
        )
    assert found[0]
    assert found[0] <= found[1]


@pytest.mark.parametrize("where", [SOME, REST])
def test_a_common_words_frequency_is_estimated(everyday, monkeypatch, where):
    monkeypatch.setattr(frequencies, "SAMPLE", 200)
    monkeypatch.setattr(frequencies, "MOST_COUNTED", 20)
    frequencies.cached_counts.cache_clear()
    with everyday._reading(None, where) as (connection, corpus):
        estimated, exact = (
            frequencies.lemma_frequencies(connection, corpus, corpus.side("en"), ["the"], exact)
            for exact in (False, True)
        )
    assert exact["the"] == everyday.count_matches('[lemma="the"]', lang="en", where=where)
    assert estimated != exact
    assert estimated["the"] == pytest.approx(exact["the"], rel=0.4)


@pytest.fixture(scope="module")
def clients(module_url, tmp_path_factory):
    """A small client says 書類 for "file", too seldom for the corpus's dictionary."""
    folder = tmp_path_factory.mktemp("clients")
    verbs = {"Open": "開く", "Close": "閉じる", "Save": "保存する"}
    nouns = [("file", "ファイル", "big", 40), ("document", "文書", "big", 40)]
    nouns += [("window", "窓", "big", 3), ("file", "書類", "[red]small", 1)]
    rows = [
        f"{ja}を{done}。\t{verb} the {en}.\t{client}\n"
        for en, ja, client, times in nouns
        for verb, done in [*verbs.items()] * times
    ]
    (folder / "tm.tsv").write_text("ja\ten\tclient\n" + "".join(rows))
    with lexdb.connect(module_url) as opened:
        opened.build(folder / "tm.tsv", corpus="tm", workers=1)
        yield opened


def test_a_small_clients_own_translation(clients):
    assert [row.translation for row in clients.translations("file")] == ["ファイル"]
    (row,) = clients.translations("file", where="client!=big")
    assert (row.translation, row.count, row.probability) == ("書類", 3, 0.75)
    best = clients.collocations("file", where="client!=big")[0]
    assert (best.count, best.score) == (1, 13)  # 14 + log₂(2 · 1 / (3 + 1))


def test_the_terminal_shows_the_part_and_the_metadata(clients, module_url, command):
    out = command("lookup", "file", "--where", "client!=big", "--db", module_url).out
    assert "3 times in tm where client!=big" in out
    assert "client=[red]small" in out


def test_a_stale_dictionary_lends_no_translations(clients, monkeypatch):
    monkeypatch.setattr(parts, "FEW", 0)
    monkeypatch.setattr(parts, "SMALL_REST", 1)
    clients.exclude(where="client=big")
    try:
        for where in "client!=big", "client!=nobody":
            rows = clients.translations("file", where=where)
            assert [(row.translation, row.count) for row in rows] == [("書類", 3)]
            assert {row.count for row in clients.collocations("file", where=where)} == {1}
    finally:
        clients.include(where="client=big")


def test_verdicts_apply(copy):
    best = copy.translations("read", where="doc=books")[0].translation
    copy.review("reject", "translation", "read", best)
    assert best not in [row.translation for row in copy.translations("read", where="doc=books")]
    copy.review("accept", "translation", "take", "飲む")
    assert all(row.count for row in copy.translations("take", where=SOME))
    with pytest.raises(NotFoundError, match="no metadata 'client'"):
        copy.translations("take", where="client=x")
