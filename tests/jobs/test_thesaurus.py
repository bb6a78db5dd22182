"""The jobs collocations, vectors and synonyms, through the views."""

import math

import pytest

VERBS = {
    "医生": ["医治", "治療", "診断", "処方", "手術", "検査"],
    "大夫": ["医療", "診治", "問診", "処方", "手術", "検査"],
}


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    ("word", "relation", "collocate"),
    [("写真", "obj_of:を", "撮る"), ("撮る", "obj:を", "写真"), ("photo", "obj_of", "take")],
)
def test_the_best_collocate(everyday, word, relation, collocate):
    best = everyday.sql(
        f"SELECT relation, collocate FROM collocations WHERE word = '{word}' ORDER BY score DESC"
    )[0]
    assert (best["relation"], best["collocate"]) == (relation, collocate)


def test_a_score_can_be_worked_out_from_the_tokens(everyday):
    both = everyday.sql("SELECT count(*) FROM tokens WHERE lemma IN ('写真', '撮る')")[0]["count"]
    pair = everyday.sql(
        "SELECT count, score FROM collocations"
        " WHERE word = '撮る' AND relation = 'obj:を' AND collocate = '写真'"
    )[0]
    assert pair["score"] == pytest.approx(14 + math.log2(2 * pair["count"] / both))


def test_min_count_drops_rare_pairs(copy):
    least = "SELECT min(count) FROM collocations"
    assert copy.sql(least)[0]["min"] == 1
    copy.run("collocations", min_count=3)
    assert copy.sql(least)[0]["min"] == 3


@pytest.mark.parametrize(("word", "synonym"), [("値段", "価格"), ("begin", "start")])
def test_synonyms_and_their_sets(everyday, word, synonym):
    found = everyday.sql(f"SELECT synonym FROM synonyms WHERE word = '{word}' ORDER BY score DESC")
    assert synonym in column(found, "synonym")[:3]
    sizes = everyday.sql("SELECT count(*) FROM synonym_sets GROUP BY set_id")
    assert 2 <= min(column(sizes, "count")) <= max(column(sizes, "count")) <= 5


def test_the_worked_example_from_chinese_conllu(lexicon, write):
    sentences = [
        f"1\t{noun}\t{noun}\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\t{verb}\t{verb}\tVERB\t_\t_\t0\troot\t_\t_\n"
        for noun, verbs in VERBS.items()
        for verb in verbs
    ]
    lexicon.build(write("zh.conllu", "\n".join(sentences)), corpus="zh", langs=["zh"])
    lexicon.run("vectors", weighting="binary")
    lexicon.run("synonyms", method="dice")
    found = lexicon.sql("SELECT synonym, score FROM synonyms WHERE word = '医生'")
    assert [(row["synonym"], row["score"]) for row in found] == [("大夫", 0.5)]


def test_a_corpus_without_relations_gives_empty_tables(lexicon, write):
    lexicon.build(write("yes.tsv", "ja\ten\nはい。\tYes.\n"), corpus="yes")
    for view in ("collocations", "context_vectors", "synonyms", "synonym_sets"):
        assert lexicon.sql(f"SELECT count(*) FROM {view}")[0]["count"] == 0


def test_a_language_without_tags_gets_window_collocations(lexicon, write):
    lexicon.build(write("de.tsv", "de\tja\nRoter Wein.\t赤ワイン。\n"), corpus="de")
    found = lexicon.sql("SELECT relation FROM collocations WHERE lang = 'de'")
    assert column(found, "relation") == ["window", "window"]
