import pytest

RULE = "-" * 55
WORK = f"""山の話

{RULE}
【テキスト中に現れる記号について】

《》：ルビ
（例）本《ほん》
{RULE}

［＃ここから２字下げ］
　私は毎朝｜図書館《としょかん》へ行く。そこで本《ブック》を読《よ》んだ。
　静かな部屋だった［＃「だった」に傍点］。※［＃「木＋世」、第3水準1-85-56］と※［＃「口＋世」、U+546D、3-1］と※［＃「山＋猫」、12-3］。

底本：「山の話」架空書房
　　　1950（昭和25）年1月1日発行
入力：誰か

青空文庫作成ファイル：
このファイルは、青空文庫で作られました。
"""
SENTENCES = [
    "山の話",
    "私は毎朝図書館へ行く。",
    "そこで本を読んだ。",
    "静かな部屋だった。",
    "枻と呭と※。",
]


def texts(result):
    return [ja for ja, _ in result.pairs]


def test_a_work(read):
    result = read({"x.txt": WORK.encode("cp932")})
    assert texts(result) == SENTENCES
    assert result.report.counts == {
        "lines of legend and colophon left out": 10,
        "notes dropped": 2,
        "ruby dropped": 3,
        "gaiji read from their codes": 2,
        "gaiji without a code, left as ※": 1,
    }


def test_a_colophon_does_not_swallow_the_next_work(read):
    assert texts(read({"x.txt": f"{WORK}\n{WORK}"})) == SENTENCES * 2


def test_ruby_alone_is_told_by_its_readings(read):
    assert texts(read({"x.txt": "本を読《よ》んだ。\n猫《ねこ》が眠《ねむ》る。\n"})) == [
        "本を読んだ。",
        "猫が眠る。",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ["絵画《ひまわり》を見た。", "小説《こころ》を読んだ。"],
        ["映画《七人の侍》と歌劇《カルメン》を見た。", "案内｜地図《改訂版》はこちらです。"],
    ],
)
def test_titles_in_angle_brackets_are_text(read, lines):
    assert texts(read({"x.txt": "\n".join(lines)})) == lines


def test_a_legend_without_its_closing_rule_does_not_swallow_the_work(read):
    assert texts(read({"x.txt": WORK.replace(f"》\n{RULE}", "》")})) == SENTENCES
