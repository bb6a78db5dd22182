import pytest

from lexdb.errors import InputError


def catalogue(lang, *entries):
    header = f'msgid ""\nmsgstr "Language: {lang}\\n"\n\n'
    return header + "".join(
        f'msgctxt "{context}"\nmsgid "{message}"\nmsgstr "{text}"\n\n'
        for context, message, text in entries
    )


JA = catalogue(
    "ja", ("verb", "Open", "開く"), ("state", "Open", "開いている"), ("", "Quit", "終わる")
)
ZH = catalogue("zh_CN", ("", "Save", "保存"), ("state", "Open", "已打开"), ("verb", "Open", "打开"))
TW = catalogue("zh_TW", ("verb", "Open", "開啟"))
PAIRS = [{"ja": "開く", "zh": "打开"}, {"ja": "開いている", "zh": "已打开"}]
LANGS = "ja", "zh"


def texts(result):
    return [segment.texts for segment in result.segments]


def test_two_translations_are_paired_by_message_and_context(read):
    result = read({"b.po": ZH, "a.po": JA}, langs=LANGS)
    assert (result.langs, texts(result)) == ([LANGS], PAIRS)
    assert result.report.counts == {"messages that some language lacks left out": 2}


def test_a_folder_gives_its_whole_sets(read):
    files = {
        "locale/ja/LC_MESSAGES/a.po": JA,
        "locale/ja/LC_MESSAGES/alone.po": JA,
        "locale/zh_CN/LC_MESSAGES/a.po": ZH,
        "locale/de/LC_MESSAGES/a.po": catalogue("de", ("verb", "Open", "Öffnen")),
        "locale/b-ja.po": JA,
        "locale/b-zh_CN.po": ZH,
    }
    result = read(files, ["locale"], langs=LANGS)
    assert texts(result) == PAIRS * 2
    assert "alone.po" in result.report.detected[-1]


def test_a_named_file_without_a_partner_is_refused(read):
    with pytest.raises(InputError, match=r"b\.ja\.po is in no set"):
        read({"a.ja.po": JA, "a.zh.po": ZH, "b.ja.po": JA}, langs=LANGS)


def test_a_region_chooses_between_two_catalogues(read):
    files = {"po/ja.po": JA, "po/zh_CN.po": ZH, "po/zh_TW.po": TW}
    with pytest.raises(InputError, match="are both in zh"):
        read(files, ["po"], langs=LANGS)
    result = read(files, ["po"], langs=LANGS, variants=("zh-TW",))
    assert texts(result) == [{"ja": "開く", "zh": "開啟"}]


def test_without_langs_each_stands_against_its_messages(read):
    assert read({"ja.po": JA, "zh.po": ZH}).langs == [("en", "ja"), ("en", "zh")]


def test_messages_that_differ_only_in_space_are_all_kept(read):
    ja = catalogue("ja", ("", "Open", "開く"), ("", "Open\\n", "開いている\\n"))
    zh = catalogue("zh", ("", "Open", "打开"), ("", "Open\\n", "已打开\\n"))
    assert texts(read({"ja.po": ja, "zh.po": zh}, langs=LANGS)) == PAIRS


def test_a_folder_without_a_whole_set_says_what_makes_one(read):
    with pytest.raises(InputError, match="paths that differ only in the language"):
        read({"po/ja/a.po": JA, "po/ja/b.po": JA, "po/zh/c.po": ZH}, ["po"], langs=LANGS)


@pytest.mark.parametrize(
    ("message", "notes"),
    [("The file could not be opened", 1), ("Le fichier ne peut pas être ouvert", 0)],
)
def test_english_messages_do_not_pass_silently_for_a_missing_catalogue(read, message, notes):
    german = catalogue("de", ("", message, "Die Datei konnte nicht geöffnet werden"))
    found = read({"de.po": german}, langs=("de", "fr")).report.notes
    assert ["all PO or all MO" in note for note in found] == [True] * notes
