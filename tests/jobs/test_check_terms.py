"""Checking a translation against a term base. The sentences are model-written."""

from pathlib import Path

import openpyxl
import pytest

from lexdb import InputError, NotFoundError, UsageError
from lexdb.analysis import choose_analyzer
from lexdb.analysis.terms.matching import TermMatcher, longest_first
from lexdb.jobs.terms.checking_pairs import TermChecker
from lexdb.queries.terms.term_base import TermBase

EXAMPLES = Path(__file__).parents[2] / "examples"


def written(lang, terms, text, loose=False):
    (found,) = TermMatcher(choose_analyzer(lang), terms.split(","), loose).find([text])
    return [each.written for each in longest_first(found)]


@pytest.mark.parametrize(
    ("lang", "terms", "text", "expected"),
    [
        ("en", "mouse,buy", "She bought two mice.", ["bought", "mice"]),
        ("en", "color,centre", "The Colours of the center", ["Colours", "center"]),
        ("en", "email,file name", "Send the filenames by e-mail.", ["filenames", "e-mail"]),
        ("en", "shut down,line", "Shut the line down.", ["Shut … down", "line"]),
        ("en", "shut down", "He shut the door and walked down.", []),
        ("en", "turn on", "Turn the page on the table.", []),
        ("en", "take a photo", "We took some nice photos.", ["took … photos"]),
        ("en", "file,file system", "A file system has files.", ["file system", "files"]),
        ("en", "cat,mail,apart", "A part of this category is e-mail.", []),
        ("en", "setting,IT", "Set it now.", []),
        ("en", "filename,file name", "Open the file named below.", []),
        ("en", "name,list", 'Use {name}, %(name)s, ``list`` or <a name="list">this</a>.', []),
        ("en", "save file,C++", "<b>Save</b> files in C++", ["Save</b> files", "C++"]),
        ("ja", "サーバー,保存する", "サーバに保存しました。", ["サーバ", "保存し"]),
        ("ja", "写真を撮る", "写真もたくさん撮った。", ["写真も … 撮っ"]),
        ("ja", "メモリ", "メモリーが足りない。", ["メモリー"]),
        ("ja", "京都,文字", "東京都の文字列", []),
        ("zh", "数据,分区表", "数据库的分區表", ["分區表"]),
        ("ko", "매개 변수,사용자", "사용자들이 매개변수를 바꾼다.", ["사용자들", "매개변수"]),
        ("ko", "삭제,표", "표현을 삭제했습니다.", ["삭제했습니다"]),
        ("fr", "clé étrangère", "les clés étrangères", ["clés étrangères"]),
        ("de", "temporäre Tabelle", "in temporären Tabellen", ["temporären Tabellen"]),
        ("de", "Haus,anmelden", "Melden Sie die Häuser an.", ["Melden … an", "Häuser"]),
    ],
)
def test_terms_in_a_source(lang, terms, text, expected):
    assert written(lang, terms, text) == expected


@pytest.mark.parametrize(
    ("lang", "terms", "text", "expected"),
    [
        ("de", "Typ,Anlage", "Datentypen der Anlagenverwaltung", ["typ", "Anlage"]),
        ("de", "Änderung,ID", "Die IDs wurden geändert.", ["IDs", "geändert"]),
        ("es", "mostrar", "La lista muestra todo.", ["muestra"]),
        ("de", "Audit-Protokoll", "Die Audit-Protokolleinträge", ["Audit-Protokoll"]),
        ("de", "Ort,Art", "Die Antwort beim Start", []),
        ("es", "borrar,tipo de datos", "Borre los tipos de datos.", ["Borre", "tipos de datos"]),
        ("ja", "ファイル,京都", "東京都のファイルシステム", ["ファイル"]),
        ("ja", "呼び出す", "関数の呼び出しです。", ["呼び出し"]),
    ],
)
def test_terms_in_a_translation(lang, terms, text, expected):
    assert written(lang, terms, text, loose=True) == expected


BASE = {
    "server": {"サーバー": "approved", "サーバ": "forbidden"},
    "directory": {"ディレクトリ": "approved", "フォルダ": "rejected"},
    "folder": {"フォルダ": "approved"},
    "character": {"文字": "approved", "キャラクター": "approved"},
    "string": {"文字列": "approved"},
}


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("Stop the servers.", "サーバーを止める。", []),
        ("Stop the servers.", "サーバを止める。", [("server", "forbidden", "サーバ")]),
        ("Stop the servers.", "機械を止める。", [("server", "missing", "")]),
        ("A directory", "ディレクトリかフォルダ", [("directory", "rejected", "フォルダ")]),
        ("A directory or folder", "ディレクトリかフォルダ", []),
        ("A character", "キャラクタ", []),
        ("A character of the string", "文字列の一部", [("character", "missing", "")]),
        ("Pass *string* to it.", "*string* を渡す。", []),
    ],
)
def test_faults(source, target, expected):
    checker = TermChecker(TermBase(BASE), choose_analyzer("en"), choose_analyzer("ja"))
    (found,) = checker.check([(source, target)])
    assert [(each.term, each.fault, each.found) for each in found] == expected


@pytest.fixture
def glossary(lexicon):
    lexicon.import_dictionary(EXAMPLES / "glossary.tsv", name="glossary")
    return lexicon


PO = """msgid ""
msgstr "Language: ja\\n"

msgid "A tripod"
msgstr ""

#, fuzzy
msgctxt "u7"
msgid "Bring the tripods."
msgstr "台を持ってきてください。"
"""
TMX = """<tmx version="1.4"><header srclang="en"/><body>
<tu tuid="u7"><tuv xml:lang="ja"><seg>台を持ってきてください。</seg></tuv>
<tuv xml:lang="en"><seg>Bring the tripods.</seg></tuv></tu></body></tmx>"""
CSV = (
    'id,en,ja\nu6,"Two\nlines",二行です。\nu7,Bring the tripods.,台をください。\nu8,tripod,tripod\n'
)


def test_the_files_own_unit_and_line(glossary, write):
    lines = [
        write("x.en", "Hello.\n\nBring the tripods.\n"),
        write("x.ja", "やあ。\n\n台をくれ。\n"),
    ]
    for file, place in [
        (write("x.po", PO), ("u7", 8)),
        (write("x.tmx", TMX), ("u7", 2)),
        (write("x.csv", CSV), ("u7", 4)),
        (lines, ("", 3)),
    ]:
        (fault,) = glossary.check_terms(file, dictionary="glossary")
        assert (fault.unit, fault.line) == place
        assert (fault.term, fault.expected, fault.source_spans) == (
            "tripod",
            ("三脚",),
            ((10, 17),),
        )


def test_the_command(glossary, command, empty_url, write, tmp_path):
    options = "--dictionary", "glossary", "--db", empty_url
    faulty = command("check", "terms", EXAMPLES / "delivery.xlf", *options, "--format", "json")
    assert faulty.status == 1
    assert [(r["segment"], r["unit"], r["line"], r["term"]) for r in faulty.rows] == [
        (2, "tripod", 9, "三脚"),
        (4, "pharmacy", 17, "処方箋"),
    ]
    assert command("check", "terms", EXAMPLES / "delivery-corrected.xlf", *options).status == 0
    file, book = write("x.tsv", "ja\ten\n三脚です。\t=SUM(A1) stands\n"), tmp_path / "faults.xlsx"
    assert command("check", "terms", file, *options, "-o", book).status == 1
    cell = openpyxl.load_workbook(book).active["J2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1) stands", "s")


def test_a_corpus_as_the_term_base(lexicon, pairs, write):
    lexicon.import_corpus(pairs, corpus="pets", workers=1)
    file = write("x.tsv", "en\tja\nThe cats slept.\t犬が寝た。\nThe cat ran.\t猫が走った。\n")
    with pytest.raises(NotFoundError, match="no reviewed terms"):
        lexicon.check_terms(file)
    lexicon.review("add", "term", "猫", "cat")
    lexicon.review("add", "translation", "犬", "cat")
    assert lexicon.check_terms(file) == []
    lexicon.review("reject", "translation", "犬", "cat")
    (fault,) = lexicon.check_terms(file)
    assert (fault.fault, fault.expected, fault.found) == ("rejected", ("猫",), "犬")


def test_bad_input(glossary, write):
    with pytest.raises(InputError, match="has only ja"):
        glossary.check_terms(write("x.ja", "三脚を持ってきた。\n"), dictionary="glossary")
    with pytest.raises(NotFoundError, match="no entries between en and de"):
        glossary.check_terms(write("x.tsv", "en\tde\ntripod\tStativ\n"), dictionary="glossary")
    with pytest.raises(UsageError, match="xlsx"):
        glossary.check_terms(EXAMPLES / "delivery.xlf", dictionary="glossary", output="x.csv")
