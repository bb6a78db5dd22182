"""What a refusal advises leads to right data."""

import pytest

from lexdb.errors import InputError

JA, EN = ["猫が好きです。", "犬が走る。"], ["I like the cats.", "The dog runs."]
PAIRS, JA_ONLY = list(zip(JA, EN, strict=True)), [(ja, None) for ja in JA]
JSONL = "".join(f'{{"ja": "{ja}", "en": "{en}"}}\n' for ja, en in PAIRS)
SKIP, BOTH, ONE = {"skip_bad": True}, {"langs": ("en", "ja")}, {"langs": ("ja",)}


def lines(texts):
    return "".join(f"{text}\n" for text in texts)


def srt(texts, start=0):
    return lines(f"{n}\n0:0:{n},0 --> 0:0:{n},9\n{text}\n" for n, text in enumerate(texts, start))


def sgml(kind, texts):
    segs = lines(f'<seg id="{n}">{text}</seg>' for n, text in enumerate(texts))
    return f'<{kind}>\n<doc docid="a">\n{segs}</doc></{kind}>'


FOLDERS = {f"{d}/{n}.txt": lines([t[n]]) for d, t in (("from", EN), ("to", JA)) for n in (0, 1)}
# The files, what the refusal says, the options or files that follow it, and the pairs then.
CASES = [
    ({"x.jsonl": JSONL + '{"ja": '}, "line 3: not JSON.*--skip-bad", SKIP, PAIRS),
    ({"x.jsonl": JSONL + '{"ja": "\\ud83d"}'}, "line 3: half of.*--skip-bad", SKIP, PAIRS),
    (
        {
            "x.jsonl": '{"ja": ["あ"], "en": ["a", "b"]}\n'
            + f'{{"ja": {JA}, "en": {EN}}}'.replace("'", '"')
        },
        "line 1: .*ja has 1 and en has 2; write a record for each",
        {"x.jsonl": JSONL},
        PAIRS,
    ),
    ({"x.jsonl": lines(f'{{"text": "{ja}"}}' for ja in JA)}, "--langs", ONE, JA_ONLY),
    ({"x.json": f"[{JSONL}]"}, "not JSON.*mend it", {"x.json": JSONL}, PAIRS),
    (
        {"x.json": f'{{"a": "{JA[0]}", "b": "{EN[0]}"}}'},
        "--columns",
        {"columns": ("a", "b")},
        PAIRS[:1],
    ),
    ({"x.srt": srt(JA) + "3\n0:0:5 -> 0:0:6\n雨。"}, "line 10: times.*--skip-bad", SKIP, JA_ONLY),
    ({"x.srt": "A title\n\n" + srt(JA)}, "line 1: text before.*--skip-bad", SKIP, JA_ONLY),
    ({"x.srt": srt(["東京"])}, "as in --langs ja", ONE, [("東京", None)]),
    ({"x.ja.srt": srt(JA), "x.en.srt": srt(EN, 5)}, "as with --langs ja", ONE, JA_ONLY),
    ({"a.srt": srt(JA), "b.srt": srt(EN, 5)}, "as with --langs ja", ONE, JA_ONLY),
    (
        {"a.srt": srt(JA), "b.srt": srt(EN), "c.srt": srt(JA)},
        r"as in film\.ja\.srt",
        {"a.ja.srt": srt(JA), "a.en.srt": srt(EN), "c.ja.srt": srt(JA)},
        PAIRS + JA_ONLY,
    ),
    (
        {"src.sgm": sgml("srcset", JA), "ref.sgm": sgml("refset", [*EN, "More."])},
        "ref.sgm, line 5: segment 2 of document 'a' has no partner.*--skip-bad",
        SKIP,
        PAIRS,
    ),
    (
        {"src.sgm": sgml("srcset", JA).replace("</doc>", "<seg id=9>雨</doc>")},
        "line 5: a <seg> without its </seg>.*--skip-bad",
        SKIP,
        JA_ONLY,
    ),
    ({"a.txt": lines(EN), "b.txt": lines(JA)}, "give both with --langs", BOTH, PAIRS),
    (
        {"x.ja": lines(JA), "x.en": lines([*EN, "More."])},
        "equally long",
        {"x.ja": lines(JA)},
        JA_ONLY,
    ),
    (
        {"x.ja": lines([JA[0], "", JA[1]]), "x.en": lines(EN)},
        r"x\.ja, line 2 is blank.*delete it",
        {"x.ja": lines(JA), "x.en": lines(EN)},
        PAIRS,
    ),
    ({"x.txt": "東京\n"}, "give --langs", ONE, [("東京", None)]),
]


@pytest.mark.parametrize(("files", "advice", "remedy", "pairs"), CASES, ids=range(len(CASES)))
def test_following_advice(read, files, advice, remedy, pairs):
    with pytest.raises(InputError, match=advice):
        read(files)
    result = read(remedy) if "." in min(remedy) else read(files, **remedy)
    assert result.pairs == pairs


def test_folders_whose_names_are_no_languages(read):
    with pytest.raises(InputError, match="--langs"):
        read(FOLDERS, ["from", "to"])
    assert read(FOLDERS, ["from", "to"], **BOTH).pairs == PAIRS
    assert read(FOLDERS, ["."], **BOTH).pairs == PAIRS
    assert read(FOLDERS, **BOTH).pairs == PAIRS
