"""Post-editing, with systems whose faults are made here from the example corpus."""

import re
from itertools import product
from pathlib import Path

import pytest

import lexdb
from lexdb.methods.mt.edits import count_unpaired
from lexdb.methods.mt.recasing import Casing

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER, *ROWS = (
    line.split("\t") for line in (EXAMPLES / "everyday.tsv").read_text("utf-8").splitlines()
)
JA, EN = ([row[HEADER.index(lang)] for row in ROWS] for lang in ("ja", "en"))
FAULTS = {"a": (r"\bthe\b", "teh"), "b": (r"\bmy\b", "of me"), "c": (r"\bShe\b", "Her")}


def faulty(system, lines):
    return [re.sub(*FAULTS[system], line) for line in lines]


@pytest.fixture(scope="module")
def url(module_url):
    return module_url


@pytest.fixture(scope="module")
def taught(url):
    with lexdb.connect(url) as lexicon:
        yield lexicon, lexicon.learn_post_editing(faulty("a", EN[:400]), EN[:400], corpus="a")


def test_it_says_what_it_gained_on_held_out_lines(taught):
    lexicon, report = taught
    assert report.test_lines >= 30 and report.changed_lines
    assert report.bleu_before < 95 < report.bleu_after
    assert lexicon.status("a")[0].segments == 400


def test_untouched_text_keeps_its_spelling_and_spacing(taught):
    lines = ["  ＺORP  saw\tteh “cat” ,  http://teh.example/teh ", "", "Teh end.", "No  fault HERE"]
    rows = taught[0].post_edit(lines, corpus="a")
    assert [row.text for row in rows] == [
        lines[0].replace("\tteh", "\tthe"),
        "",
        "The end.",
        lines[3],
    ]
    (edit,) = rows[0].edits
    assert (lines[0][edit.start : edit.stop], edit.after, edit.kept) == ("teh", "the", 0)


def test_explanations(command, url, taught):
    given = "mt", "post-edit", "I saw teh cat.", "-c", "a", "--explain", "--db", url
    assert re.search(r"teh +the +\d+ +0", command(*given).out)
    assert command(*given, "--format", "json").rows[0]["edits"][0]["after"] == "the"


def test_post_edited_systems_are_combined_by_consensus(command, url, taught, write):
    new = ["She gave my book to the teacher.", "She likes my dog."]
    outputs = []
    for system in FAULTS:
        drafts = write(f"{system}.old", "\n".join(faulty(system, EN[::12])))
        learn = "--drafts", drafts, "--corrections", write("right.en", "\n".join(EN[::12]))
        given = "--input", write(f"{system}.new", "\n".join(faulty(system, new)))
        done = command(
            "mt", "post-edit", *learn * (system != "a"), *given, "-c", system, "--db", url
        )
        assert done.out.splitlines() == new
        outputs.append(write(f"{system}.en", done.out))
    assert command("mt", "consensus", *outputs, "--lang", "en").out.splitlines() == new


def test_added_and_dropped_words_are_spaced_and_cased(lexicon):
    pairs = [
        ("We discuss about {} today.", "We discuss {} today."),
        ("Dog sees {}.", "The dog sees {}."),
        ("However {} is fine", "However, {} is fine"),
        ("Well, maybe {} left.", "Maybe {} left."),
        ("{} likes this colour.", "{} likes this color."),
    ]
    names = ["Tom", "Ann", "Bob", "Sue", "Max"]
    sides = [[line.format(n) for line in side for n in names] for side in zip(*pairs, strict=True)]
    assert lexicon.learn_post_editing(*sides, "en", corpus="few").bleu_after is None
    pairs += [('COLOUR  or Colour, "colour"', 'COLOR  or Color, "color"'), ("The dog sees.",) * 2]
    rows = lexicon.post_edit(draft.format("Zed") for draft, _ in pairs)
    assert [row.text for row in rows] == [right.format("Zed") for _, right in pairs]


def test_japanese(lexicon):
    lexicon.learn_post_editing([s.replace("を", "をば") for s in JA[:90]], JA[:90], corpus="ja")
    assert lexicon.post_edit("ＡＢＣ　の本をば読んだ。")[0].text == "ＡＢＣ　の本を読んだ。"


def test_refusals(taught):
    lexicon, _ = taught
    with pytest.raises(lexdb.InputError, match="2 lines and corrections has 1"):
        lexicon.learn_post_editing(["a", "b"], ["a"], "en", corpus="new")
    with pytest.raises(lexdb.UsageError, match="corrects en, not ja"):
        lexicon.learn_post_editing(["a"], ["a"], "ja", corpus="a")
    with pytest.raises(lexdb.LexdbError, match="is a post-editor"):
        lexicon.translate("Hello.", corpus="a")


VERBS = {"abrir": "abrir", "caer": "eliminar", "clausurar": "cerrar", "leer": "leer"}
NOUNS = {"lima": "el archivo", "mesa": "la tabla", "hueco": "el slot", "gatillo": "el disparador"}
# The faults of a rule-based system: words, their order, quotation marks and capitals.
MESSAGES = [
    ('No podría {verb} {noun} "{name}": %m', "no se pudo {right_verb} {right_noun} «{name}»: %m"),
    ('{Noun} "{name}" no existe', "no existe {right_noun} «{name}»"),
    ("Puede {verb} {noun} {name}.", "Puede {right_verb} {right_noun} {name}."),
    ("-x {name}     {verb} {noun}", "-x {name}   {right_verb} {right_noun}"),
]


@pytest.fixture(scope="module")
def rewriter(url):
    drafts, corrections = [], []
    for number, (verb, noun, (draft, right)) in enumerate([*product(VERBS, NOUNS, MESSAGES)] * 3):
        name = "n" + "".join("aeioubcdfg"[int(digit)] for digit in str(number))
        drafts.append(draft.format(verb=verb, noun=noun, Noun=noun.title(), name=name))
        corrections.append(right.format(right_verb=VERBS[verb], right_noun=NOUNS[noun], name=name))
    drafts += ["%d filas de %s", "%s pierde %d filas"]
    corrections += ["%s tiene %d filas", "%s pierde filas"]
    with lexdb.connect(url) as lexicon:
        lexicon.learn_post_editing(drafts, corrections, "es", corpus="rules", workers=1)
        yield lambda line: lexicon.post_edit(line, corpus="rules", workers=1)[0]


@pytest.mark.parametrize(
    ("draft", "right"),
    [
        ('Mesa "%s" no existe', "no existe la tabla «%s»"),
        ('No podría caer lima "ZorP": %m', "no se pudo eliminar el archivo «ZorP»: %m"),
        ("Puede caer mesa %X.", "Puede eliminar la tabla %X."),
        (" -X %s \t caer mesa  ", " -X %s \t eliminar la tabla  "),
        ("-X %s      clausurar hueco", "-X %s      cerrar el slot"),
        ("", ""),
    ],
)
def test_weak_output_is_rewritten(rewriter, draft, right):
    row = rewriter(draft)
    assert row.text == right
    assert all(draft[edit.start : edit.stop] == edit.before != edit.after for edit in row.edits)


@pytest.mark.parametrize("draft", ["%d filas de %s", "%s pierde %d filas"])
def test_placeholders_keep_their_order_though_a_correction_did_not(rewriter, draft):
    assert re.findall("%.", rewriter(draft).text) == re.findall("%.", draft)


def test_a_rewritten_line_gives_its_evidence(rewriter):
    (edit,) = rewriter("Puede leer gatillo %s.").edits
    assert (edit.before, edit.after, edit.kept) == ("gatillo", "el disparador", 0)
    assert edit.made >= 12 and edit.segment


def test_capitals_follow_the_corrections():
    pairs = [("No hay Mesa", "no hay mesa"), ("No hay Java .", "No hay Java .")] * 5
    casing = Casing((draft.split(), right.split()) for draft, right in pairs)
    assert casing.opening(["Otro", "caso"], "otro") == (False, 5, 0)
    assert casing.opening(["Otro", "caso", ".", ")"], "otro") == (True, 5, 0)
    assert [casing.inner(w, False).capital for w in ("Mesa", "Java", "Zed")] == [False, True, True]
    assert casing.is_common("Mesa", False) and not casing.is_common("Java", True)


@pytest.mark.parametrize(
    ("text", "count"), [('«a» ("b")', 0), ('«a"', 2), (")a(", 2), ("a«»", 1), ('"a""b"', 0)]
)
def test_unpaired_marks(text, count):
    assert count_unpaired(text) == count
