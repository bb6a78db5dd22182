import gzip
import io
import json
import re

import conllu
import pandas
import pytest

from lexdb.store.views import declared_views

TREE = """\
# sent_id = own-7
# text = Don't.
1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No
1\tDo\tdo\tVERB\t_\t_\t0\troot\t0:root\tGloss=x
2\tn't\tnot\tPART\t_\t_\t1\tadvmod\t_\t_
3\t.\t.\tPUNCT\t_\t_\t1\tpunct\t_\t_

"""
GAPS = "ja\ten\tdoc\n猫が\u2028鳴く。\tA cat mews.\ta\n\tA dog barks.\ta\n鳥だ。\t=A bird.\tb\n"


def exported(lexicon, what, **options):
    lexicon.export(what, out := io.StringIO(), **options)
    return out.getvalue()


def test_a_corpus_with_gaps_comes_back(lexicon, write, tmp_path):
    plain = {"analyzers": {"en": "plain"}, "workers": 1}
    lexicon.import_corpus(write("gaps.tsv", GAPS), corpus="a", **plain)
    report = lexicon.export("text", tmp_path / "x.txt.gz")
    assert [path.name for path in report.files] == ["x.ja.txt.gz", "x.en.txt.gz"]
    assert gzip.decompress(report.files[0].read_bytes()).decode() == "猫が 鳴く。\n\n鳥だ。\n"
    assert report.counts == {"line breaks written as spaces": 1, "empty lines for missing sides": 1}
    assert "'=A bird." in exported(lexicon, "sentences", format="csv")
    assert lexicon.import_corpus(report.files, corpus="text", **plain).segments == 3

    lexicon.export("tmx", tmp_path / "x.tmx", corpus="a")
    assert re.findall("<tu (.*)>", (tmp_path / "x.tmx").read_text()) == [
        'tuid="1"',
        'tuid="2" srclang="en"',
        'tuid="3"',
    ]
    lexicon.import_corpus(tmp_path / "x.tmx", corpus="b", **plain)
    a, b = (exported(lexicon, "sentences", corpus=name) for name in "ab")
    assert a.replace("\na\t", "\nb\t") == b

    lexicon.import_corpus(write("x.en.conllu", TREE), corpus="tree", workers=1)
    assert exported(lexicon, "conllu", corpus="tree") == TREE


def test_imported_conllu_with_no_parse_keeps_all_that_it_had(lexicon, write):
    tagged = (
        "# sent_id = own\n# text = du pain\n{}1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tde\tde\tADP\t_\t_\t{}\t_\tGloss=of\n2\tle\tle\tDET\t_\t_\t{}\t_\t_\n"
        "3\tpain\tpain\tNOUN\t_\t_\t{}\t_\t_\n\n"
    )
    flat = tagged.format("# lexdb_parse = none\n", "0\troot", "1\tdep", "1\tdep")
    for name, text in ("tagged", tagged.format("", *["_\t_"] * 3)), ("again", flat):
        lexicon.import_corpus(write(f"{name}.fr.conllu", text), corpus=name, workers=1)
        assert exported(lexicon, "conllu", corpus=name) == flat
    assert lexicon.sql("SELECT count(head) FROM tokens").tuples() == [(0,)]


def test_links_join_the_tokens_that_the_view_names(everyday):
    ja, en = (
        exported(everyday, "text", langs=x, tokenized=True).splitlines() for x in ("ja", "en")
    )
    trees = conllu.parse(exported(everyday, "conllu", langs="ja"))
    assert [" ".join(token["form"] for token in tree) for tree in trees] == ja
    expected = [[] for _ in en]
    for row in json.loads(exported(everyday, "alignments", format="json")):
        link = {row[f"{s}_lang"]: row[f"{s}_position"] - 1 for s in ("source", "target")}
        expected[row["segment"] - 1].append(link)
    for first, second in (("ja", "en"), ("en", "ja")):
        assert exported(everyday, "links", langs=[first, second]).splitlines() == [
            " ".join(f"{i}-{j}" for i, j in sorted((x[first], x[second]) for x in links))
            for links in expected
        ]


@pytest.mark.parametrize("view", declared_views().values(), ids=lambda view: view.name)
def test_every_view(everyday, view):
    report = everyday.export(f"lexdb.{view.name}", out := io.StringIO())
    out.seek(0)
    table = pandas.read_csv(out, sep="\t")
    assert list(table) == [column.name for column in view.columns]
    (row,) = everyday.sql(f"SELECT count(*) FROM lexdb.{view.name}").tuples()
    assert len(table) == report.rows == row[0]


def test_the_suffix_gives_the_format(command, everyday_url, tmp_path):
    tables = []
    for name, read in (("x.xlsx", pandas.read_excel), ("x.json.gz", pandas.read_json)):
        done = command(
            "export", "translations", "--lang=en", "-o", tmp_path / name, "--db", everyday_url
        )
        assert (done.status, done.out) == (0, "")
        tables.append(read(tmp_path / name).drop(columns="review"))  # xlsx has no empty text
    pandas.testing.assert_frame_equal(*tables, check_dtype=False)
    assert set(tables[0].lang) == {"en"}
    assert tables[0].groupby(["word", "upos"]).score.is_monotonic_decreasing.all()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("nothing", 2, "choose tmx"),
        ("text", 2, "name them with -o"),
        ("tmx --format csv", 2, "does not apply"),
        ("tmx --lang fr -o old", 1, "no language 'fr'"),
        ("words -c other -o old", 1, "no corpus 'other'"),
        ("words -o x.pdf", 2, "give --format"),
        ("words -o missing/x.tsv", 1, "cannot write missing/x.tsv"),
        ("words -o .", 2, "is a folder"),
        ("links --lang ja", 2, "two languages"),
    ],
)
def test_refusals_write_nothing(
    command, everyday_url, write, monkeypatch, arguments, status, message
):
    old = write("old", "old")
    monkeypatch.chdir(old.parent)
    done = command("export", *arguments.split(), "--db", everyday_url)
    assert (done.status, done.out) == (status, "")
    assert message in done.err
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")


def test_a_byte_order_mark_is_offered_and_not_imposed(command, everyday_url, tmp_path):
    file, db = tmp_path / "x.csv", ("--db", everyday_url)
    assert "add --bom" in command("export", "corpora", "-o", file, *db).err
    bare = file.read_bytes()
    assert "--bom" not in command("export", "corpora", "-o", file, "--bom", *db).err
    assert file.read_bytes() == b"\xef\xbb\xbf" + bare
    for format in ("csv", "tsv"):
        call = "translations", "猫", "--format", format, *db
        assert command(*call, "--bom").out == "\ufeff" + command(*call).out
    for wrong in ("translations 猫", "export tmx", "export trees", "export corpora --format json"):
        done = command(*wrong.split(), "--bom", *db)
        assert (done.status, done.out) == (2, "")
