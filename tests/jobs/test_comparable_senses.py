import pytest

import lexdb

ENGLISH = {"lose": "game match life money", "do": "work", "like": "tournament"}
JAPANESE = {"負ける": "試合 試合 試合", "失う": "命 命 命 金", "する": "仕事"}
GLOSSES = (
    "ja\ten\n負ける\tlose\n失う\tlose\n負ける\tyield\n試合\tgame\n命\tlife\n金\tmoney\n仕事\twork\n"
)
GOLD = "ja\ten\n試合に負けた。\tWe lost the game.\n命を失った。\tHe lost his life.\n"


def trees(objects):
    return "".join(
        f"1\t{verb}\t{verb}\tVERB\t_\t_\t0\troot\t_\t_\n2\t{noun}\t{noun}\tNOUN\t_\t_\t1\tobj\t_\t_\n\n"
        for verb, nouns in objects.items()
        for noun in nouns.split() * 3
    )


@pytest.fixture
def halves(lexicon, write):
    lexicon.import_corpus(write("en.conllu", trees(ENGLISH)), corpus="en", langs="en")
    lexicon.import_corpus(write("ja.conllu", trees(JAPANESE)), corpus="ja", langs="ja")
    lexicon.import_dictionary(write("glosses.tsv", GLOSSES), name="glosses")
    return lexicon


def run(lexicon, **options):
    given = {"corpus": "en", "with_corpus": "ja", "dictionary": "glosses", **options}
    return lexicon.run("senses", **given)


def best(lexicon):
    query = "SELECT context, translation FROM sense_scores WHERE word = 'lose' ORDER BY score"
    return dict(lexicon.sql(query).tuples())


def state(lexicon):
    (english,) = [each for each in lexicon.status() if each.corpus == "en"]
    return [(job.state, job.reason) for job in english.jobs if job.job == "senses"]


@pytest.mark.parametrize("method", ["comparable", "comparable-published"])
def test_the_object_decides_and_a_thesaurus_reaches_further(halves, write, method):
    halves.import_thesaurus(write("alike.txt", "game, match\n"), name="alike", langs="en")
    run(halves, method=method, thesaurus="alike")
    assert best(halves).items() >= {"game": "負ける", "match": "負ける", "life": "失う"}.items()
    found = dict(halves.evaluate_senses(write("gold.tsv", GOLD), corpus="en").tuples())
    assert (found["cases"], found["accuracy"], found["baseline_accuracy"]) == (2, 1, 0.5)


def test_the_dictionary_is_read_either_way(halves, write):
    halves.import_corpus(write("more.conllu", trees({"yield": "work"})), corpus="en", langs="en")
    run(halves, corpus="ja", with_corpus="en")
    assert halves.choose("負ける", "試合を負ける。", corpus="ja")[0].translation == "lose"


def test_build_follows_the_other_corpus(halves, write, command, empty_url):
    assert state(halves) == []
    options = "--with", "ja", "--dictionary", "glosses", "--db", empty_url
    assert command("run", "senses", "-c", "en", *options).status == 0
    assert state(halves) == [("current", "")]
    halves.import_corpus(
        write("more.conllu", trees({"負ける": "金 " * 9})), corpus="ja", langs="ja"
    )
    assert state(halves) == [("stale", "corpus ja has changed")]
    halves.build(corpus="en")
    assert state(halves) == [("current", "")]
    assert best(halves)["money"] == "負ける"
    halves.drop("ja")
    assert state(halves) == [("stale", "corpus ja was dropped")]


def test_what_is_missing_is_named(halves, write):
    halves.import_dictionary(write("x.tsv", "de\tfr\nHund\tchien\n"), name="other")
    halves.import_thesaurus(write("de.txt", "Hund, Köter\n"), name="german", langs="de")
    for options, message in [
        ({"with_corpus": ""}, "--with NAME --dictionary NAME"),
        ({"with_corpus": "x"}, "no corpus 'x'"),
        ({"with_corpus": "en"}, "another language"),
        ({"dictionary": ""}, "needs --dictionary"),
        ({"dictionary": "x"}, "no dictionary 'x'"),
        ({"dictionary": "other"}, "need one for en and ja"),
        ({"thesaurus": "x"}, "no thesaurus 'x'"),
        ({"thesaurus": "german"}, "no words in en or ja"),
    ]:
        with pytest.raises(lexdb.LexdbError, match=message):
            run(halves, **options)


def test_the_cases_do_not_depend_on_the_method(everyday, write):
    rows = everyday.sql("SELECT text FROM sentences WHERE segment <= 300 ORDER BY segment, lang")
    texts = [row["text"] for row in rows]
    gold = write("gold.tsv", "".join(map("{}\t{}\n".format, texts[::2], texts[1::2])))
    default, published = (
        dict(everyday.evaluate_senses(gold, method=method).tuples()) for method in (None, "sum")
    )
    assert default["cases"] == published["cases"] > 0
    assert default["accuracy"] > default["baseline_accuracy"] == published["baseline_accuracy"]


def test_gold_must_be_parallel(everyday, write):
    with pytest.raises(lexdb.InputError, match="no sentence pairs"):
        everyday.evaluate_senses(write("gold.en", "We lost the game.\n"))
