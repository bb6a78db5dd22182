import gzip
from contextlib import closing

import pytest

import lexdb
from lexdb.formats.records import ReadOptions
from lexdb.jobs.corpus import reading
from lexdb.jobs.engine.spooling import Spool

PLAIN = {"analyzers": {"en": "plain"}}
CONLLU = """\
# text = Cats sleep.
1\tCats\tkitty\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\t_
2\tsleep\tsleep\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No
3\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_
"""
TOKENS = "SELECT segment, lang, position, form, lemma, upos, head, deprel FROM tokens"


def tokens(lexicon, corpus):
    return lexicon.sql(f"{TOKENS} WHERE corpus = %s ORDER BY 1, 2, 3", [corpus])


def test_an_import_stores_and_reports_its_text(lexicon, pairs):
    report = lexicon.import_corpus(pairs, corpus="pets", **PLAIN)
    assert (report.segments, report.tokens, report.unparsed) == (4, {"ja": 28, "en": 21}, 0)
    assert lexicon.sql(
        "SELECT lang, text FROM sentences WHERE segment = 2 ORDER BY 1"
    ).tuples() == [
        ("en", "The dog ate meat."),
        ("ja", "犬が肉を食べた。"),
    ]
    assert lexicon.sql("SELECT job, status FROM runs").tuples() == [("import", "done")]


def test_two_imports_give_what_one_would(lexicon, pairs, write):
    more = write("more.tsv", "en\tja\nThe cat slept.\t猫が寝た。\n\t犬も寝た。\n")
    lexicon.import_corpus([pairs, more], corpus="once", **PLAIN)
    lexicon.import_corpus(pairs, corpus="twice", **PLAIN)
    lexicon.import_corpus(more, corpus="twice")
    assert tokens(lexicon, "once") == tokens(lexicon, "twice")
    assert lexicon.sql("SELECT count FROM words WHERE word = '猫'").tuples() == [(3,), (3,)]
    assert lexicon.sql("SELECT DISTINCT lang FROM sentences WHERE segment = 6") == [{"lang": "ja"}]


def test_workers_do_not_change_the_tokens(lexicon, pairs, monkeypatch):
    monkeypatch.setattr(reading, "SHARD_CHARACTERS", 10)
    for workers in (1, 2):
        lexicon.import_corpus(pairs, corpus=f"by {workers}", workers=workers, **PLAIN)
    assert tokens(lexicon, "by 1") == tokens(lexicon, "by 2")


@pytest.mark.parametrize("characters", [1, 30, 10_000])
def test_shards_give_back_a_file_s_segments_and_pairs(write, monkeypatch, characters):
    monkeypatch.setattr(reading, "SHARD_CHARACTERS", characters)
    rows = [("猫だ。" * (n % 5 > 1), f"Cat {n}." * (n != 7)) for n in range(15)]
    path = write("gaps.tsv", "".join(f"{ja}\t{en}\n" for ja, en in [("ja", "en"), *rows]))
    pairs = [(n, *row) for n, row in enumerate(rows) if all(row)]
    with closing(Spool()) as spool:
        (file,) = reading.read_files([path], ReadOptions(), {}, spool, lexdb.Progress())
        assert [(s.texts.get("ja", ""), s.texts.get("en", "")) for s in file.segments({})] == rows
        assert file.pair_counts[-1] == len(pairs)
        for start in range(len(pairs)):
            assert file.pairs(start, start + 3) == pairs[start : start + 3]


def test_the_same_text_is_not_doubled(lexicon, pairs, write):
    lexicon.import_corpus(pairs, corpus="pets", **PLAIN)
    twin = write("twin.tsv.gz", gzip.compress(pairs.read_text().encode("utf-16")))
    report = lexicon.import_corpus(twin)
    assert report.segments == 0
    assert report.sources[0].duplicate_of.endswith("pairs.tsv")
    assert lexicon.status()[0].segments == 4


def test_conllu_keeps_its_analysis(lexicon, write):
    lexicon.import_corpus(write("en_test.conllu", CONLLU), corpus="trees")
    assert tokens(lexicon, "trees").tuples()[0] == (1, "en", 1, "Cats", "kitty", "NOUN", 2, "nsubj")
    assert lexicon.status()[0].analyzers == {"en": None}


def test_given_tokens_are_kept(lexicon, write):
    files = [write("x.ja", "図書 館 で 読 む\n"), write("x.en", "ca n't read in-house\n")]
    lexicon.import_corpus(files, corpus="given", tokenized=True, **PLAIN)
    forms = [row["form"] for row in tokens(lexicon, "given")]
    assert " ".join(forms) == "ca n't read in-house 図書 館 で 読 む"


def test_a_token_too_long_for_an_index_is_stored_whole(lexicon, write):
    word = "".join(chr(0x430 + (i * i) % 31) for i in range(20_000))
    lexicon.import_corpus(write("x.tsv", f"ja\ten\n猫だ。\tIt is a {word}\n"), corpus="x", **PLAIN)
    assert lexicon.sql("SELECT position FROM tokens WHERE form = %s", [word]) == [{"position": 4}]


def test_a_failed_import_changes_nothing(lexicon, pairs, write):
    uneven = [write("x.ja", "猫だ。\n犬だ。\n"), write("x.en", "It is a cat.\n")]
    for files in ([pairs, pairs.with_name("absent.tsv")], [pairs, *uneven], [write("e.tsv", "")]):
        with pytest.raises(lexdb.InputError):
            lexicon.import_corpus(files, corpus="pets", **PLAIN)
    assert lexicon.status() == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"analyzers": {"en": "spacy"}}, "was analysed by plain"),
        ({"analyzers": {"en": "stanza"}}, "no analyser"),
        ({"analyzers": {"de": "plain"}}, "names de"),
        ({"langs": "ja,ja"}, "twice"),
        ({"corpus": " "}, "printable"),
        ({"workers": 0}, "--workers"),
    ],
)
def test_options_that_make_no_sense_are_refused(lexicon, pairs, write, options, message):
    lexicon.import_corpus(pairs, corpus="pets", **PLAIN)
    with pytest.raises(lexdb.UsageError, match=message):
        lexicon.import_corpus(write("more.tsv", "ja\ten\n猫だ。\tIt is a cat.\n"), **options)
