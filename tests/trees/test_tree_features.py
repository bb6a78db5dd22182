import io
import json

import pytest

import lexdb

# Model-written. Cells are set apart by two spaces.
CONLLU = r"""# sent_id = 1
# lang = en
# text = Ann didn't go, Bo home.
1  Ann  Ann  PROPN  NNP  Number=Sing|Number[psor]=Plur  4  nsubj  4:nsubj  Gloss=(a "b") c=d|e\|'f'
2-3  didn't  _  _  _  Typo=Yes  _  _  _  CorrectForm=did not
2  did  do  AUX  VBD  Tense=Past  4  aux  4:aux  _
3  n't  not  PART  RB  _  4  advmod  4:advmod  Note=# [x] {y}
4  go  go  VERB  VB  VerbForm=Inf  0  root  0:root  SpaceAfter=No|Z=1
5  ,  ,  PUNCT  ,  _  6  punct  6.1:punct  SpacesAfter=\s\n
6  Bo  Bo  PROPN  NNP  _  4  conj  6.1:nsubj  _
6.1  went  go  VERB  VBD  Tense=Past  _  _  4:conj  CopyOf=4|Z=2
6.2  _  to  ADP  IN  Typo=Yes  _  _  7:case  CorrectForm=to
7  home  home  ADV  RB  _  6  orphan  6.1:advmod  SpaceAfter=No
8  .  .  PUNCT  .  _  4  punct  4:punct  SpaceAfter=No|Space=　|Z=3

""".replace("  ", "\t")


def columns(conllu):
    rows = (line.split("\t") for line in conllu.split("\n") if "\t" in line)
    return [(row[0], row[1], row[5], row[9]) for row in rows]


@pytest.fixture
def convert(write):
    def converted(text, to, **options):
        lexdb.convert_trees(write("trees", text), output := io.StringIO(), to=to, **options)
        return output.getvalue()

    return converted


def test_features_come_back_from_ssg(convert):
    ssg = convert(CONLLU, "ssg")
    assert "(V#1 go|VERB:VB|go)" in ssg
    assert convert(ssg, "ssg") == ssg
    for back in convert(ssg, "conllu"), convert(CONLLU, "conllu"):
        assert columns(back) == columns(CONLLU)
        assert "\t7:case\t" in back and "lexdb_features" not in back
    assert "lexdb_features" not in convert(CONLLU, "ssg", tags=False)


def test_spacing_alone_needs_no_comment(convert):
    ssg = "# lang = en\n# text = Go!\n(S (V Go|VERB:VB|go) !|PUNCT:.|!)\n\n"
    assert "SpaceAfter=No" in (conllu := convert(ssg, "conllu"))
    assert convert(conllu, "ssg") == "# sent_id = 1\n" + ssg


def test_signs_have_them(convert):
    (sign,) = json.loads(convert(convert(CONLLU, "ssg"), "signs"))
    found = [*sign["words"], *sign["multiword_tokens"], *sign["empty_nodes"]]
    assert sorted((w["form"], w["feats"] or "_", w["misc"] or "_") for w in found) == sorted(
        row[1:] for row in columns(CONLLU)
    )


def test_they_stay_with_their_words_when_the_tree_is_edited(convert):
    ssg = convert(CONLLU, "ssg").replace("Ann|PROPN:NNP|Ann", "My|PRON|my aunt|NOUN|aunt")
    ssg = ssg.replace("Ann didn't go, Bo", "My aunt didn't go , Bo")
    assert columns(convert(ssg, "conllu"))[:9] == [
        ("1", "My", "_", "_"),
        ("2", "aunt", "_", "_"),
        ("3-4", "didn't", "Typo=Yes", "CorrectForm=did not"),
        ("3", "did", "Tense=Past", "_"),
        ("4", "n't", "_", "Note=# [x] {y}"),
        ("5", "go", "VerbForm=Inf", "Z=1"),
        ("6", ",", "_", r"SpacesAfter=\s\n"),
        ("7", "Bo", "_", "_"),
        ("7.1", "went", "Tense=Past", "CopyOf=5|Z=2"),
    ]
    assert "\t8:case\t" in convert(ssg, "conllu")
    assert "didn't\t" not in convert(
        ssg.replace("n't|", "not|").replace("dn't go", "d not go"), "conllu"
    )


@pytest.mark.parametrize(
    "rows", ["[", "{}", "[[1]]", '[["x", "a"]]', '[["2", "a"]]', r'[["1", "\ud800"]]', "[" * 9999]
)
def test_a_damaged_comment_is_a_problem(write, rows):
    report = lexdb.check_trees(write("x.ssg", f"# lexdb_features = {rows}\n(S (V a))"))
    assert "mend or delete that line" in str(report.problems[0])


@pytest.mark.parametrize("kind", ["ssg", "conllu"])
def test_they_survive_a_corpus(module_url, convert, write, tmp_path, kind):
    with lexdb.connect(module_url, kind) as lexicon:
        if kind == "ssg":
            lexicon.import_trees(write("x.ssg", convert(CONLLU, "ssg")))
        else:
            lexicon.import_corpus(write("x.conllu", CONLLU), langs="en")
        lexicon.export("trees", path := tmp_path / "out.ssg")
        assert columns(convert(path.read_text(), "conllu")) == columns(CONLLU)
        query = "SELECT feats FROM tokens WHERE form = 'did' AND corpus = %s"
        assert lexicon.sql(query, [kind]).tuples() == [("Tense=Past",)]
        assert not lexicon.sql("SELECT key FROM metadata WHERE key ~ 'features'")
