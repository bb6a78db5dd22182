import pytest

from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.errors import InputError


def conllu(text):
    lines = text.strip().splitlines()
    return "".join((x if x.startswith("#") else x.replace(" ", "\t")) + "\n" for x in lines) + "\n"


EN = conllu("""
# newdoc id = diary
# text = They don't  sleep.
1 They they PRON PRP Case=Nom 4 nsubj _ _
2-3 don't _ _ _ _ _ _ _ _
2 do do AUX VBP _ 4 aux _ _
3 n't not PART RB _ 4 advmod _ _
4 sleep sleep VERB VB _ 0 root _ SpaceAfter=No
4.1 sleep sleep VERB _ _ _ _ 4:conj _
5 . . PUNCT . _ 4 punct _ _
""")
JA = conllu("""
1 猫 猫 NOUN _ _ 3 nsubj _ SpaceAfter=No
2 が が ADP _ _ 1 case _ SpaceAfter=No
3 眠る 眠る VERB _ _ 0 root _ _
""")


def test_the_analysis_is_kept(read):
    first, second = read({"x.conllu": EN + EN.rstrip()}).segments
    sentence = first.sentences["en"]
    assert first == second
    assert (first.doc, sentence.text, sentence.conllu) == ("diary", "They don't  sleep.", EN[:-2])
    assert sentence.tokens[0] == Token("They", "they", "PRON", 0, 4, 4, "nsubj", "PRP", "Case=Nom")
    spans = [(token.form, token.start, token.stop) for token in sentence.tokens[1:]]
    assert spans == [("do", 5, 10), ("n't", 5, 10), ("sleep", 12, 17), (".", 17, 18)]


def test_a_missing_or_different_text_is_rebuilt(read):
    result = read({"trees": JA + "# text = 犬\n" + JA})
    assert result.pairs == [("猫が眠る", None)] * 2
    assert sum(result.report.counts.values()) == 1


def test_missing_lemmas_tags_and_heads(read):
    (segment,) = read({"x.en.conllu": conllu("1 Cats _ _ _ _ _ _ _ _")}).segments
    assert segment.sentences["en"].tokens == [Token("Cats", "cats", "X", 0, 4, NO_HEAD)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t1\tcase", "\t9\tcase", "line 6: the head '9' is no word"),
        ("\t0\troot", "\t2\troot", "line 5: the heads form a cycle"),
        ("\t1\tcase", "\t2\tcase", "line 6: the heads form a cycle"),
        ("\tADP", "", "line 6: CoNLL-U has 10 tab-separated columns, not 9"),
        ("2\tが", "1\tが", "line 6: word '1' where 2 is due"),
        ("3\t眠る", "3-4\t眠る", "line 7: the range runs past"),
    ],
)
def test_a_malformed_sentence(read, old, new, message):
    files = {"x.conllu": JA + JA.replace(old, new) + JA}
    with pytest.raises(InputError, match=message):
        read(files)
    result = read(files, skip_bad=True)
    assert (len(result.segments), len(result.report.skipped)) == (2, 1)


def test_files_pair_by_name_and_stay_in_step(read):
    files = {"x.ja.conllu": "broken\n\n" + JA, "x.en.conllu": EN.replace("They", "We") + EN}
    assert read(files, skip_bad=True).pairs == [("猫が眠る", "They don't  sleep.")]
    with pytest.raises(InputError, match=r"has 3 sentences and x\.en\.conllu has 1"):
        read({"x.ja.conllu": JA * 3, "x.en.conllu": EN})


@pytest.mark.parametrize("langs", [(), ("en", "ja")])
def test_unrelated_treebanks_do_not_pair(read, langs):
    result = read({"ja_gsd-dev.conllu": JA, "en_gsd-dev.conllu": EN}, langs=langs)
    assert result.langs == [("ja",), ("en",)]


def test_the_name_gives_a_language_that_the_text_does_not_show(read):
    assert read({"zh_x.conllu": conllu("1 猫 猫 NOUN _ _ 0 root _ _")}).langs == [("zh",)]
    assert read({"it_manuals.conllu": EN}).langs == [("en",)]


def test_exported_files_pair_up_again_despite_empty_sides(lexicon, write, tmp_path):
    text = "ja\ten\n猫がいる。\t\n犬がいる。\tThere is a dog.\n\tIt is a bird.\n"
    lexicon.import_corpus(write("a.tsv", text), corpus="a", analyzers={"en": "plain"})
    files = lexicon.export("conllu", tmp_path / "out.conllu").files
    lexicon.import_corpus(files, corpus="b")
    query = "SELECT segment, lang, text FROM sentences WHERE corpus = %s ORDER BY 1, 2"
    assert lexicon.sql(query, ["b"]) == lexicon.sql(query, ["a"])
