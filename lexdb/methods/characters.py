"""Chinese characters across their Japanese, Traditional and Simplified forms: 図, 圖 and 图.

The tables are OpenCC's, which the extra `zh` installs. Without it, every form stands for itself.
"""

import re
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

HAN = "\u3005\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
HAN_LANGS = frozenset({"ja", "zh", "yue", "lzh"})
HAN_RUN = re.compile(f"[{HAN}]+")


def simplified(run: str) -> str:
    """A run of Chinese characters in their Simplified forms, one for one."""
    converted = _converter("t2s")(run)
    return converted if len(converted) == len(run) else run


def other_scripts(word: str) -> list[str]:
    """The other spellings of a Chinese word: Simplified, and Traditional by region."""
    spellings = (_converter(conversion)(word) for conversion in ("t2s", "s2tw", "s2hk", "s2t"))
    return [spelling for spelling in dict.fromkeys(spellings) if spelling != word]


def common_forms(word: str, lang: str) -> str:
    """A word's Chinese characters, in the forms by which Japanese and Chinese are compared."""
    runs = HAN_RUN.findall(word)
    if lang == "ja":
        runs = list(map(_converter("jp2t"), runs))
    return "".join(map(simplified, runs))


@cache
def _converter(conversion: str) -> Callable[[str], str]:
    if not find_spec("opencc"):
        return str
    from opencc import OpenCC

    # The tables left out lead to rare characters, which no dictionary of words has.
    convert: Callable[[str], str] = OpenCC(conversion, include_tofu_risk_dictionaries=False).convert
    return convert
