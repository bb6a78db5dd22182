"""The methods of the synonyms job, their explanations and their evaluation."""

import numpy as np
import pytest

import lexdb
from lexdb.formats.gold.similarity import ScoredPair, read_scored_pairs
from lexdb.formats.records import ReadOptions
from lexdb.jobs.synonyms.evaluation import ranking_measures
from lexdb.methods.strings import Strings
from lexdb.methods.synonyms.translations import Characters

VERBS = {"医生": "医治 治療 診断 処方 手術 検査", "大夫": "医療 診治 問診 処方 手術 検査"}


def listed(lexicon, word):
    return [row.synonym for row in lexicon.synonyms(word)]


def in_entry(lexicon, word, **options):
    return [row.synonym for row in lexicon.lookup(word, **options)[0].synonyms]


def measures(rows):
    return {row.measure: row.value for row in rows}


def test_a_thesaurus_seeds_the_worked_example(lexicon, write):
    sentences = [
        f"1\t{noun}\t{noun}\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\t{verb}\t{verb}\tVERB\t_\t_\t0\troot\t_\t_\n"
        for noun, verbs in VERBS.items()
        for verb in verbs.split()
    ]
    lexicon.build(write("zh.conllu", "\n".join(sentences)), corpus="zh", langs=["zh"])
    lexicon.import_thesaurus(write("seed.txt", "医治,医療\n治療,診治\n"), name="seed", langs="zh")
    lexicon.run("vectors", weighting="binary")
    lexicon.run("synonyms", method="dice-star", thesaurus="seed")
    (row,) = lexicon.explain_synonyms("医生")
    assert (row.synonym, row.score, row.translations) == ("大夫", pytest.approx(5 / 6), ())
    assert {shared.context for shared in row.contexts} == {"処方", "手術", "検査"}

    lexicon.import_thesaurus(write("own.txt", "医生,大夫\n"), name="own", langs="zh")
    scores = []
    for thesaurus in ("", "own"):
        lexicon.run("synonyms", method="combined", thesaurus=thesaurus)
        scores += [row.score for row in lexicon.synonyms("医生")]
    assert len(scores) == 2
    assert scores[0] < scores[1]

    lexicon.import_thesaurus(write("en.txt", "big,large\n"), name="english", langs="en")
    with pytest.raises(lexdb.UsageError, match="no words in zh"):
        lexicon.run("synonyms", thesaurus="english")
    with pytest.raises(lexdb.UsageError, match="takes no thesaurus"):
        lexicon.run("synonyms", method="dice", thesaurus="seed")


def test_translations_tell_synonyms_from_other_neighbours(copy):
    combined = listed(copy, "big")
    copy.run("synonyms", method="dice")
    assert combined[0] == "large" != listed(copy, "big")[0]


@pytest.mark.parametrize(
    ("word", "other"), [("食べる", "切る"), ("dog", "cat"), ("閉める", "閉まる")]
)
def test_what_is_no_synonym_is_not_listed(everyday, word, other):
    assert other not in listed(everyday, word)


def test_an_ambiguous_translation_alone_puts_no_synonym_in_an_entry(everyday):
    assert in_entry(everyday, "撮る") == ["撮影する"]


def test_tentative_synonyms_come_last_and_stay_out_of_entries_until_reviewed(copy):
    word, upos, other = copy.sql(
        "SELECT word, upos, synonym FROM synonyms WHERE tentative AND upos = 'VERB'"
        " ORDER BY score DESC, word, synonym LIMIT 1"
    )[0].values()
    for rows in copy.synonyms(word), copy.explain_synonyms(word):
        assert [row.tentative for row in rows] == sorted(row.tentative for row in rows)
        assert [(r.tentative, r.same_set) for r in rows if r.synonym == other] == [(True, False)]
    assert other not in in_entry(copy, word, pos=upos)
    assert other in in_entry(copy, word, pos=upos, tentative=True)

    copy.review("accept", "synonym", word, other)
    assert other in in_entry(copy, word, pos=upos)
    marks = copy.sql(
        f"SELECT tentative FROM synonyms WHERE (word, synonym) = ('{word}', '{other}')"
    )
    assert marks == [{"tentative": False}]


def test_coordinated_words_are_related_and_not_synonyms(lexicon, write, command, empty_url):
    frames = ["I fed the {}.", "She washed the {}.", "The {} slept.", "He bought a small {}."]
    lines = [frame.format(noun) for frame in frames for noun in ("dog", "hound", "cat")]
    lines += ["Dogs and cats fight.", "Is it a cat or a dog?"]
    lexicon.build(write("pets.txt", "\n".join(lines)), corpus="pets", langs=["en"])
    assert listed(lexicon, "dog") == ["hound"]
    assert [row.related for row in lexicon.lookup("dog")[0].related] == ["cat"]
    assert lexicon.sql("SELECT related FROM related_words WHERE word = 'cat'") == [
        {"related": "dog"}
    ]
    assert "Related       cat" in command("lookup", "dog", "--db", empty_url).out

    lexicon.review("add", "synonym", "dog", "cat")
    assert lexicon.lookup("dog")[0].related == []
    lexicon.run("synonyms", method="dice")
    assert lexicon.sql("SELECT * FROM related_words") == []


def test_multiword_units_have_synonyms_and_untranslated_words_have_none(lexicon, write):
    rows = [
        (f"{ja}は{what}を{verb}。", f"{en} {english} the {thing}.")
        for ja, en in (("彼", "He"), ("彼女", "She"))
        for what, thing in (("計画", "plan"), ("夢", "dream"), ("旅行", "trip"), ("試合", "game"))
        for verb, english in (("諦めた", "gave up"), ("諦めた", "abandoned"), ("見た", "saw"))
    ]
    rows += [
        (f"{noun}を{verb}。", f"{english} the exception.")
        for noun in ("例外", "Exception")
        for verb, english in (("投げる", "Throw"), ("無視する", "Ignore"), ("捕まえる", "Catch"))
    ]
    text = "".join(f"{ja}\t{en}\n" for ja, en in [("ja", "en"), *rows])
    lexicon.build(write("plans.tsv", text), corpus="plans")
    assert (listed(lexicon, "give up"), listed(lexicon, "abandon")) == (["abandon"], ["give up"])
    assert listed(lexicon, "例外") == []


def test_the_workers_do_not_change_the_result(copy, monkeypatch):
    monkeypatch.setattr("lexdb.jobs.synonyms.SHARD_WORDS", 100)
    results = []
    for workers in (1, 2):
        copy.run("synonyms", method="dice-star", threshold=0.3, workers=workers)
        results.append(copy.sql("SELECT * FROM synonyms ORDER BY lang, word, upos, synonym"))
    assert results[0] == results[1] != []


def test_an_explanation(command, everyday_url):
    call = "synonyms", "値段", "--explain", "--db", everyday_url
    best = command(*call, "--format", "json").rows[0]
    assert (best["synonym"], best["translations"], best["same_set"]) == ("価格", ["price"], True)
    shared = best["contexts"][0]
    assert f"{shared['relation']} {shared['context']}" in command(*call).out


def test_only_all_of_a_words_characters_are_a_hint():
    keys = ["撮る", "撮影する", "輸入", "輸出", "とる"]
    found = Characters.of(Strings.of(keys)).inclusion(*np.int32([[0, 1, 2, 0], [1, 0, 3, 4]]))
    assert found.tolist() == [1, 1, 0, 0]


def test_the_measures():
    cases = [(["a", "x", "b"], {"a", "b", "c"}), (["x", "a"], {"a"}), ([], {"a"})]
    expected = {"map": (5 / 9 + 1 / 2) / 3, "rkl": 2.5, "accuracy@1": 1 / 3, "accuracy@10": 2 / 3}
    assert ranking_measures(cases) == pytest.approx(expected | {"coverage": 2 / 3, "words": 3})


def test_evaluation_against_groups(command, everyday_url, write):
    gold = write("gold.txt", "値段,価格,存在しない語\n犬,写真\n")
    rows = command("evaluate", "synonyms", "--gold", gold, "--db", everyday_url, "--format", "json")
    found = {row["measure"]: row["value"] for row in rows.rows}
    assert [found[name] for name in ("map", "rkl", "accuracy@1", "words")] == [0.5, 1, 0.5, 4]


def test_evaluation_against_scored_pairs(everyday, write):
    table = "値段\t価格\t9\n買った\t購入する\t7\n犬\t走る\t1\n犬\t麒麟\t2\n"
    found = measures(everyday.evaluate_synonyms(write("pairs.tsv", table)))
    assert found == pytest.approx({"spearman": 1, "coverage": 0.75, "pairs": 3})


@pytest.mark.parametrize("text", ["麒麟,獅子\n", "麒麟,獅子,3\n値段,価格,9\n"])
def test_gold_that_the_corpus_lacks_is_refused(everyday, write, text):
    with pytest.raises(lexdb.NotFoundError, match="corpus 'everyday'"):
        everyday.evaluate_synonyms(write("gold.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "big\tlarge\t9.5\nhot\tcold\t1\n",
        "big large 9.5\nhot cold 1\n",
        ",similarity,word1,word2,relation\n0,9.5,big,large,same\n1,1,hot,cold,opposite\n",
        "word1,word2,rater,mean\nbig,large,3,9.5\nhot,cold,4,1\n",
        "id;a;b;x\n1;big;large;9,5\n2;hot;cold;1\n",
    ],
)
def test_tables_of_scored_pairs(write, text):
    expected = [ScoredPair("big", "large", 9.5), ScoredPair("hot", "cold", 1)]
    assert read_scored_pairs(write("pairs.csv", text), ReadOptions()) == expected


def test_a_pair_without_a_score_names_its_line(write):
    with pytest.raises(lexdb.InputError, match="line 3"):
        read_scored_pairs(write("p.tsv", "a\tb\t1\nc\td\t2\ne\tf\tnone\n"), ReadOptions())
    with pytest.raises(lexdb.InputError, match="line 2"):
        read_scored_pairs(write("p.csv", "a,b,score\na,b,\nc,d,2\ne,f,3\n"), ReadOptions())
