"""TMX, XLIFF and PO."""

from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from translate.storage import po

from lexdb.errors import InputError

TMX = """<?xml version="1.0"?><!DOCTYPE tmx SYSTEM "tmx14.dtd">
<tmx version="1.4"><header srclang="EN-us" creationtool="x"/><body>
<tu><prop type="x-document">pets</prop><tuv lang="JA"><seg><hi>猫</hi>だ。</seg></tuv>
<tuv xml:lang="EN-us"><seg>A <ph/> <bpt i="1">&lt;b></bpt>cat<ept i="1">&lt;/b></ept>.</seg></tuv>
<tuv xml:lang="en-GB"><seg>A moggy.</seg></tuv></tu>
<tu><tuv xml:lang="en"><seg>A<ph>&lt;br/></ph>dog &lt;a1>.</seg></tuv>
<tuv xml:lang="fr"><seg>Un chien.</seg></tuv></tu>
</body></tmx>"""

XLIFF = """<xliff version="1.2"><file original="a" source-language="en-US" target-language="ja">
<body><group translate="no"><trans-unit><source>Id</source><target>Id</target></trans-unit></group>
<trans-unit><source>A cat. A dog. A bird.</source><seg-source><mrk mtype="seg" mid="1">A cat.</mrk>
<mrk mtype="seg" mid="2">A <g>dog</g>.</mrk> <mrk mtype="seg" mid="3">A bird.</mrk></seg-source>
<target><mrk mtype="seg" mid="2">犬<x/>だ。</mrk><mrk mtype="seg" mid="3"/>
<mrk mtype="seg" mid="1"><mrk mtype="x-sdl-deleted">虎</mrk>猫だ。</mrk></target></trans-unit>
<trans-unit><source>Fish</source><alt-trans><target>魚</target></alt-trans></trans-unit>
<trans-unit><source>Cow</source><target state="new">Cow</target></trans-unit>
</body></file></xliff>"""

XLIFF_2 = """<xliff version="2.0" srcLang="en" trgLang="ja"><file id="f"><unit id="1">
<m:matches><m:match><source>A rat.</source><target>鼠だ。</target></m:match></m:matches>
<segment><source>A <pc id="1">cat</pc>.</source><target>猫<ph id="2"/>だ。</target></segment>
<ignorable><source> </source></ignorable>
<segment><source>A dog.</source><target>犬だ。</target></segment>
<segment><source>A bird.</source></segment></unit>
<unit translate="no"><segment><source>Id</source><target>Id</target></segment></unit>
</file></xliff>"""

PO = r"""#, fuzzy
msgid ""
msgstr "Language: ja_JP\n"

msgctxt "pets"
msgid "A \"cat\""
"\\n."
msgstr "\347\214\253だ。\n"
#, c-format, fuzzy
msgid "A dog."
msgstr "狼だ。"

#, fuzzy
#~ msgid "A rat."
#~ msgstr "鼠だ。"

msgid "%d bird"
msgid_plural "%d birds"
msgstr[0] "%d 羽の鳥"

msgid "A cow."
msgstr ""
"""

PETS = [("猫だ。", "A cat."), ("犬だ。", "A dog.")]
with_files = settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.mark.parametrize(("name", "encoding"), [("x.tmx", "utf-16"), ("x.xml", "utf-8")])
def test_tmx(read, name, encoding):
    found = read({name: TMX.encode(encoding)})
    assert found.langs == [("en", "ja", "fr")]
    assert found.pairs == [("猫だ。", "A cat."), (None, "A dog <a1>.")]
    assert [segment.doc for segment in found.segments] == ["pets", None]
    assert found.report.counts == {
        "inline codes dropped": 4,
        "further variants in en left out": 1,
        "segments with an empty side": 2,
    }


def test_omegat_writes_codes_as_text(read):
    assert read({"x.tmx": TMX.replace('"x"', '"OmegaT"')}).pairs[1] == (None, "A dog .")


def test_langs_choose_among_a_memory(read):
    found = read({"x.tmx": TMX}, langs=("ja", "en"))
    assert (found.langs, found.report.counts["sentences in fr left out"]) == ([("ja", "en")], 1)
    with pytest.raises(InputError, match="has en, ja, fr, but --langs asks for ja,de"):
        read({"x.tmx": TMX}, langs=("ja", "de"))


@pytest.mark.parametrize("name", ["x.xlf", "x.sdlxliff", "x.mqxliff", "x.xml"])
@pytest.mark.parametrize(("content", "untranslated"), [(XLIFF, 3), (XLIFF_2, 1)], ids=["1.2", "2"])
def test_xliff(read, name, content, untranslated):
    found = read({name: content})
    assert (found.langs, found.pairs) == ([("en", "ja")], PETS)
    assert found.report.counts["untranslated units left out"] == untranslated
    assert found.report.counts["units not to be translated left out"] == 1


@pytest.mark.parametrize("langs", [(), ("ja", "en")])
def test_xliff_without_a_target_language(read, langs):
    assert read({"x.xlf": XLIFF.replace('target-language="ja"', "")}, langs=langs).pairs == PETS


@pytest.mark.parametrize("name", ["x.po", "x.txt"])
def test_po(read, name):
    found = read({name: PO})
    assert found.pairs == [("猫だ。", 'A "cat"\\n.'), ("%d 羽の鳥", "%d bird")]
    left = ["fuzzy entries", "obsolete entries", "plural forms", "untranslated entries"]
    assert found.report.counts == {f"{what} left out": 1 for what in left}


def test_po_plurals_and_a_language_in_the_path(read):
    content = 'msgid "cat"\nmsgid_plural "cats"\nmsgstr[0] "kissa"\nmsgstr[1] "kissaa"\n'
    segments = read({"fi/LC_MESSAGES/x.po": content}).segments
    found = [(s.sentences["en"].text, s.sentences["fi"].text) for s in segments]
    assert found == [("cat", "kissa"), ("cats", "kissaa")]


@pytest.mark.parametrize(
    ("name", "content", "line", "left"),
    [
        ("x.tmx", TMX.replace(' xml:lang="fr"', ""), 6, 1),
        ("x.xlf", XLIFF.replace("<source>Fish</source>", ""), 7, 2),
        ("x.po", PO.replace('羽の鳥"', "羽の鳥"), 19, 1),
        ("x.po", PO.replace('msgstr[0] "%d 羽の鳥"', ""), 17, 1),
    ],
    ids=["tmx", "xliff", "po quote", "po msgstr"],
)
def test_a_malformed_record_stops_or_is_listed(read, name, content, line, left):
    with pytest.raises(InputError, match=f"line {line}:.*--skip-bad"):
        read({name: content})
    found = read({name: content}, skip_bad=True)
    assert (len(found.segments), len(found.report.skipped)) == (left, 1)


@with_files
@given(
    st.lists(
        st.text('a 猫"\\\n\t#n\u2028', max_size=99).map("あ{}ん".format), min_size=1, max_size=4
    )
)
def test_po_from_another_library(read, texts):
    store = po.pofile()
    for text in texts:
        store.addsourceunit("the cat").target = text
    assert read({"x.po": bytes(store)}).pairs == [(text, "the cat") for text in texts]


@pytest.mark.parametrize("name", ["x.tmx", "x.xlf", "x.xliff", "x.po"])
@with_files
@given(st.integers(0, 800), st.integers(0, 40), st.binary(max_size=3), st.booleans())
def test_damage_gives_text_or_an_input_error(read, name, start, cut, junk, skip_bad):
    data = {"x.tmx": TMX, "x.xlf": XLIFF, "x.xliff": XLIFF_2, "x.po": PO}[name].encode()
    start %= len(data)
    damaged = data[:start] + junk + data[start + cut :]
    with suppress(InputError):
        for segment in read({name: damaged}, skip_bad=skip_bad, langs=("en", "ja")).segments:
            assert all(s.text and "\0" not in s.text for s in segment.sentences.values())
