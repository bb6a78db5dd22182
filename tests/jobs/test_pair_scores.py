import random
from pathlib import Path

import pytest

import lexdb
from lexdb.jobs.pairing import scores as job
from lexdb.jobs.pairing.checking import check_pairing

LINES = (Path(__file__).parents[2] / "examples/everyday.tsv").read_text("utf-8").splitlines()
GOOD = [tuple(line.split("\t")[:2]) for line in LINES[1:]]
BAD = {
    "misaligned": (
        "父は毎朝駅の近くの公園で犬と散歩をして、新聞を買い、電車で東京の銀行へ行く。",
        "Wash these dirty dishes with hot water, open the kitchen window, and call your sister, "
        "who forgot her blue umbrella at school yesterday and has caught a bad cold in the rain.",
    ),
    "untranslated": ("The train leaves at noon.", "The train leaves at noon."),
    "wrong language": ("猫は机の上にいる。", "Le chat est sur la table."),
    "numbers differ": ("私は本を3冊買った。", "I bought 5 books."),
    "cut short": (
        "私は昨日図書館で本を読んでから、友達と駅前の店で夕食を食べた。",
        "Yesterday I read a book",
    ),
    "garbled": ("彼はコーヒーを飲まない。", "He doesnâ€™t drink coffee."),
}


@pytest.fixture
def faulty(lexicon, write):
    good = [(*pair, "good") for pair in [*GOOD[:100], ("片方だけ。", ""), *GOOD[100:120]]]
    bad = [(*pair, reason) for reason, pair in BAD.items()]
    rows = [("ja", "en", "doc"), *good[:100], *bad, *good[100:]]
    path = write("faulty.tsv", "".join("\t".join(row) + "\n" for row in rows))
    lexicon.import_corpus(path, corpus="faulty", workers=1)
    return lexicon


def segments(lexicon, source):
    return {row["segment"] for row in lexicon.sql(f"SELECT segment FROM {source}", limit=0)}


def test_each_fault_is_listed_straight_after_an_import(faulty, command, empty_url):
    outcome = command("check", "pairs", "--format", "json", "--db", empty_url)
    assert outcome.status == 1
    assert {row["reason"]: (row["source"], row["target"]) for row in outcome.rows} == BAD
    scores = [row["score"] for row in outcome.rows]
    assert scores == sorted(scores) and len(scores) == len(BAD) and scores[-1] < 0.5
    assert segments(faulty, "pair_scores WHERE reason = ''") == {*range(1, 101), *range(108, 128)}
    assert [row.segment for row in faulty.check_pairs(reason="numbers-differ")] == [104]
    assert [row.segment for row in faulty.check_pairs(where="doc=garbled")] == [106]
    assert len(faulty.check_pairs(limit=2)) == 2
    assert command("check", "pairs", "--reason", "odd", "--db", empty_url).status == 2


def test_non_translations_get_no_links_unless_they_are_kept(faulty, command, empty_url):
    assert "being no translations: 3 (" in command("run", "align", "--db", empty_url).err
    assert segments(faulty, "pair_scores WHERE left_out") == {101, 102, 103}
    assert segments(faulty, "alignments") & {101, 102, 103, 104} == {104}
    faulty.run("pairs", leave_out=False)
    faulty.run("align", workers=1)
    assert 102 in segments(faulty, "alignments")


def test_matching_terms_outweigh_foreign_function_words(lexicon, write):
    quoting = (
        "兄は昨日ラジオで「La vie en rose」を歌った。",
        "Brother sang la vie en rose yesterday.",
    )
    path = write("song.tsv", "".join(f"{ja}\t{en}\n" for ja, en in [quoting, *GOOD[:100]]))
    lexicon.import_corpus(path, corpus="song", workers=1)
    assert lexicon.check_pairs() == []


def test_a_pair_with_imported_links_is_not_left_out(lexicon, write):
    rows = [("アムンゼンが来た。", "Amundsen ????????"), *GOOD[:100]]
    path = write("own.tsv", "".join(f"{ja}\t{en}\n" for ja, en in rows))
    lexicon.import_corpus(path, corpus="own", langs="ja,en", workers=1)
    lexicon.import_links(write("own.links", "1-1\n" * len(rows)))
    lexicon.run("pairs", workers=1)
    lexicon.run("dictionary", workers=1)
    assert 1 in segments(lexicon, "pair_scores WHERE left_out") & segments(lexicon, "alignments")
    assert lexicon.sql("SELECT * FROM translations WHERE word = 'アムンゼン'")


def test_a_corrected_pair_is_scored_again(faulty, command, empty_url):
    faulty.run("pairs")
    command("corpus", "edit", 104, "--lang", "en", "--text", "I bought 3 books.", "--db", empty_url)
    command("corpus", "exclude", 102, "--db", empty_url)
    assert segments(faulty, "pair_scores WHERE reason <> ''") == {101, 103, 105, 106}
    assert {row.segment for row in faulty.check_pairs()} == {101, 103, 105, 106}


def test_shards_on_any_number_of_workers(faulty, monkeypatch):
    monkeypatch.setattr(job, "BLOCK", 53)  # the third starts with the lone sentence
    found = []
    for workers in 1, 3:
        faulty.run("pairs", workers=workers)
        found.append(faulty.sql("SELECT * FROM pair_scores ORDER BY segment", limit=0))
    assert found[0] == found[1] and len(found[0]) == 126


def test_each_two_of_three_languages_are_scored(lexicon, write):
    text = "ja\ten\tde\n猫は3匹いる。\tThere are 3 cats.\tEs gibt 4 Katzen.\n"
    lexicon.import_corpus(write("three.tsv", text), corpus="three", workers=1)
    found = {(row.source_lang, row.target_lang, row.reason) for row in lexicon.check_pairs()}
    assert found == {("ja", "de", "numbers differ"), ("en", "de", "numbers differ")}


def test_good_pairs_pass(lexicon, pairs, command, empty_url):
    lexicon.import_corpus(pairs, corpus="good", workers=1)
    outcome = command("check", "pairs", "--db", empty_url)
    assert (outcome.status, outcome.out) == (0, "")


def test_one_language_has_no_pairs(lexicon, write):
    lexicon.import_corpus(write("one.ja", "猫が好きです。\n"), corpus="one", workers=1)
    with pytest.raises(lexdb.NotFoundError, match="one language"):
        lexicon.check_pairs()


def checked(sources, targets):
    pairs = zip(sources, targets, strict=False)
    made = [(index, *pair) for index, pair in enumerate(pairs)]
    return check_pairing(lambda start, stop: made[start:stop], len(made), ("ja", "en"))


def test_a_file_is_checked_for_its_pairing():
    ja, en = map(list, zip(*GOOD, strict=True))
    assert checked(ja, en) is None
    assert checked(*zip(*sorted(GOOD, key=lambda pair: len(pair[1])), strict=True)) is None
    assert checked(ja[:4], en[4:8]) is None
    assert checked(ja, en[1:]) == checked(ja, random.Random(0).sample(en, len(en))) == 0
    for dropped in 40, 700, 1010:
        assert checked(ja, en[:dropped] + en[dropped + 1 :]) == pytest.approx(dropped, abs=2)
