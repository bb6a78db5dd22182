import subprocess
import sys

import pytest

from lexdb.analysis.languages import given_language, guess_language, language_code
from lexdb.errors import UsageError


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("ja", ["JA", "ja-JP", "ja_JP", "jpn", "Japanese", "日本語", " ＪＰ "]),
        ("en", ["EN-us", "eng", "英語", "English (US)"]),
        ("zh", ["zh-Hans", "zh-Hant-TW", "cmn", "中国語"]),
        ("id", ["id-ID", "Indonesian"]),
        (None, ["id", "No", "doc", "text", "", "ja-en", "猫"]),
    ],
)
def test_language_code(code, names):
    assert [language_code(name) for name in names] == [code] * len(names)


def test_a_given_language_may_be_any_code():
    assert [given_language(name) for name in ("id", "Japanese", "haw-US")] == ["id", "ja", "haw"]
    with pytest.raises(UsageError, match="not a language"):
        given_language("ja;en")


@pytest.mark.parametrize(
    ("texts", "code"),
    [
        (["猫が窓辺で眠っている。"], "ja"),
        (["ﾃﾞｰﾀ"], "ja"),
        (["collections.OrderedDict を使います。"], "ja"),
        (["写真"], None),
        (["図書館", "国際連合", "経済成長率", "東京都庁", "新幹線", "冷蔵庫", "自動販売機"], None),
        (["我们今天下午在图书馆见面，然后一起去饭馆吃晚饭。"], "zh"),
        (["오늘은 날씨가 좋습니다."], "ko"),
        (["The cat is asleep by the window."], "en"),
        (["library", "camera", "window", "mountain", "river", "bridge"], "en"),
        (["Le chat dort près de la fenêtre.", "Nous allons souvent au marché."], "fr"),
        (["Guten Morgen"], None),
        (["123", "", "!?"], None),
        ([], None),
    ],
)
def test_guess_language(texts, code):
    assert guess_language(texts) == code


def test_japanese_and_running_english_need_no_dictionary():
    script = (
        "import sys; from lexdb.analysis.languages import guess_language as guess;"
        "print(guess(['\\u306d\\u3053']), guess(['Shut the door.']), 'simplemma' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "ja en False\n"
