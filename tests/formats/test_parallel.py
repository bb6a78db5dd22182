import pytest

from lexdb.errors import InputError

JA, EN = "猫が眠っている。\n雨が降った。\n", "The cat is asleep.\nIt rained.\n"
PAIRS = list(zip(JA.split(), EN.splitlines(), strict=True))


@pytest.mark.parametrize(
    "names",
    [
        "x.ja x.en",
        "x.ja.txt x.en.txt",
        "ja.txt en.txt",
        "x.ja-en.ja x.ja-en.en",
        "x_jpn.txt x_eng.txt",
        "x.ja-JP x.en-US",
        "ja/x.txt en/x.txt",
        "source.ja reference.en",
    ],
)
def test_files_pair_by_name(read, names):
    files = dict(zip((f"d/{name}" for name in names.split()), (JA, EN), strict=True))
    result = read(files)
    assert (result.langs, result.pairs) == ([("ja", "en")], PAIRS)
    assert read(files, ["d"], langs=("en", "ja")).pairs == PAIRS


def test_files_of_any_names_need_langs_and_are_not_swapped(read):
    with pytest.raises(InputError, match="--langs"):
        read({"a.txt": EN, "b.txt": JA})
    assert read({"a.txt": EN, "b.txt": JA}, langs=("ja", "en")).pairs == PAIRS


def test_several_sets(read):
    result = read({"a.ja": JA, "b.ja": JA * 2, "a.en": EN, "b.en": EN * 2})
    assert (result.langs, result.pairs) == ([("ja", "en")] * 2, PAIRS * 3)


def test_unequal_lengths(read):
    with pytest.raises(InputError, match=r"x\.ja has 2,000 lines and x\.en has 2;"):
        read({"x.ja": JA * 1000, "x.en": EN}, skip_bad=True)


def test_blank_lines_tabs_and_stray_returns_stay_in_step(read):
    result = read({"x.ja": "\n\nあ\rい\n" + JA + "\n", "x.en": "Alone.\n\na\tb\n" + EN})
    assert result.pairs == [(None, "Alone."), ("あ い", "a\tb"), *PAIRS]


def test_a_skipped_line_takes_its_partner_with_it(read):
    files = {"x.ja": b"\xff\n" + JA.encode(), "x.en": "Lost.\n" + EN}
    assert read(files, skip_bad=True).pairs == PAIRS


def test_swapped_names(read):
    with pytest.raises(InputError, match="the other way round"):
        read({"x.ja": EN, "x.en": JA})


def test_one_file(read):
    assert read({"x.ja": JA}).pairs == [(ja, None) for ja, _ in PAIRS]
    assert read({"x.txt": EN}, langs=("en",)).langs == [("en",)]
    with pytest.raises(InputError, match="no partner file"):
        read({"x.ja": JA}, langs=("ja", "en"))
    assert read({"the_cat.txt": EN}).langs == [("en",)]


@pytest.mark.parametrize("between", [" ", "\n", " = "])
def test_pairs_in_one_file_are_not_taken_for_one_language(read, between):
    for pairs in (PAIRS, [pair[::-1] for pair in PAIRS]):
        with pytest.raises(InputError, match="no partner file"):
            read({"x.txt": "\n".join(between.join(pair) for pair in pairs)})


def test_a_stray_blank_line_is_named(read):
    (note,) = read({"x.ja": JA.replace("\n", "\n\n", 1), "x.en": EN + "\n"}).report.notes
    assert note.startswith("x.ja, line 2 is blank, and the pairs after it may be out of step")


def test_lengths_tell_a_stray_line_from_a_missing_translation(read):
    sizes = [1 + n * 7 % 11 for n in range(30)]
    ja, en = ["あ" * size for size in sizes], ["the " * size for size in sizes]

    def notes(ja, en):
        return read({"x.ja": "\n".join(ja), "x.en": "\n".join(en)}).report.notes

    assert not notes([*ja[:3], "", *ja[4:]], [*en[:20], "", *en[21:]])
    (note,) = notes([*ja[:20], "", *ja[20:]], [*en[:3], "", *en[3:]])
    assert note.startswith("x.en, line 4 is blank")
