import pytest

import lexdb

EDICT = """\
写真 [しゃしん] /(n) (1) photograph/photo/(n) (2) movie/(P)/
三脚 [さんきゃく] /(n) tripod/
勉強 [べんきょう] /(n,vs) study/
撮る [とる] /(v5r,vt) to take (a photo)/
"""
GROUPS = "医者, 医師, ドクター\n三脚, トライポッド\n"


@pytest.fixture
def stocked(copy, write):
    copy.import_dictionary(write("edict.txt", EDICT))
    copy.import_thesaurus(write("groups.txt", GROUPS))
    return copy


def glosses(lexicon, word):
    return [(row.translation, row.attested) for row in lexicon.lookup(word)[0].dictionaries]


def test_a_dictionary_stands_beside_the_corpus(stocked):
    assert {("photo", True), ("movie", False)} <= set(glosses(stocked, "写真"))
    assert glosses(stocked, "撮った") == [("take", True)]
    assert glosses(stocked, "勉強する") == [("study", True)]
    assert glosses(stocked, "photos") == [("写真", True)]
    assert [row.synonym for row in stocked.lookup("医者")[0].thesauri] == ["医師", "ドクター"]


@pytest.mark.parametrize("query", ["三脚", "さんきゃく", "ｻﾝｷｬｸ"])
def test_a_word_that_the_corpus_lacks_comes_from_the_dictionary(stocked, query):
    (entry,) = stocked.lookup(query)
    assert (entry.word, entry.count, entry.thesauri[0].synonym) == ("三脚", 0, "トライポッド")
    assert glosses(stocked, query) == [("tripod", False)]


def test_a_dictionary_needs_no_corpus(command, empty_url, write):
    done = command("import", "dictionary", write("edict.txt", EDICT), "--db", empty_url)
    assert done.status == 0 and "4 entries" in done.err
    assert "三脚" in command("lookup", "Tripod", "--db", empty_url).out
    assert "no dictionary" in command("lookup", "camera", "--db", empty_url).err
    assert "edict" in command("status", "--db", empty_url).out
    assert command("drop", "edict", "--yes", "--db", empty_url).status == 0
    assert "edict" not in command("status", "--db", empty_url).out


def test_files_add_up_once_unless_they_replace(lexicon, write):
    first, second = write("a.txt", EDICT), write("b.tsv", "ja\ten\n猫\tcat\n犬\tdog\n")
    assert lexicon.import_dictionary(first, name="mine").entries == 4
    again = lexicon.import_dictionary([write("c.txt", EDICT.encode("euc_jp")), second], name="mine")
    assert (again.entries, again.sources[0].duplicate_of) == (2, str(first))
    assert lexicon.sql("SELECT entry FROM dictionary_entries WHERE word = '犬'") == [{"entry": 6}]
    lexicon.import_dictionary(second, name="mine", replace=True)
    assert [(each.name, each.entries) for each in lexicon.resources()] == [("mine", 2)]
    assert len(lexicon.sql("SELECT word FROM dictionary_entries")) == 2


def test_hypernyms_are_kept_for_each_file(lexicon, write):
    files = [write(f"{i}.txt", f"Aa01A01= 人 {word}\n") for i, word in enumerate(["士", "人物"])]
    lexicon.import_thesaurus(files, name="cilin", langs="zh")
    above = lexicon.sql(
        "SELECT other_id FROM thesaurus_groups JOIN thesaurus_links USING (thesaurus, group_id)"
        " WHERE word = '人' AND relation = 'hypernym'"
    )
    assert len({row["other_id"] for row in above}) == 2


def test_a_failed_replacement_keeps_the_old_entries(stocked, write):
    with pytest.raises(lexdb.InputError, match="line 5"):
        stocked.import_dictionary(write("bad.txt", EDICT + "壊れた\n"), name="edict", replace=True)
    assert glosses(stocked, "三脚") == [("tripod", False)]


def test_a_name_means_one_thing(stocked, write, pairs):
    with pytest.raises(lexdb.LexdbError, match="is a corpus"):
        stocked.import_thesaurus(write("everyday.txt", GROUPS))
    with pytest.raises(lexdb.LexdbError, match="is a dictionary"):
        stocked.import_thesaurus(write("more.txt", GROUPS), name="edict")
    with pytest.raises(lexdb.LexdbError, match="is a dictionary"):
        stocked.import_corpus(pairs, corpus="edict")


def test_an_entry_too_long_for_an_index_is_stored_whole(lexicon, write):
    long = "".join(chr(0x4E00 + i * 7 % 9000) for i in range(3000))
    lexicon.import_dictionary(write("long.tsv", f"ja\ten\n{long}\tlong\n"))
    assert glosses(lexicon, "long") == [(long, False)]
