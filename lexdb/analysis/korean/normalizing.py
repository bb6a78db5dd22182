"""A text as Kiwi reads it best, and where each of its characters comes from.

given       ｆｉｌｅ을(를)  X 이(가)
normalised  file을  X이
"""

import re
import unicodedata
from typing import NamedTuple

from lexdb.analysis.spelling import INVISIBLE, normalize
from lexdb.methods.korean import ALLOMORPHS, agreeing

# Where a placeholder hides which form is right, translators write both: 을(를), 을/를, (으)로.
_BOTH_FORMS = {
    spelling: forms[1]
    for forms in ALLOMORPHS.items()
    for one, other in (forms, forms[::-1])
    for spelling in (f"{one}({other})", f"({one}){other}", f"{one}/{other}")
} | {f"({one[0]}){other}": other for one, other in ALLOMORPHS.items() if one[1:] == other}
_BOTH = "|".join(map(re.escape, sorted(_BOTH_FORMS, key=len, reverse=True)))
_PIECE = re.compile(
    f"(?P<both>{_BOTH})(?![가-힣]{{2}})"
    # Masking sets its stand-ins between spaces, which would part them from their particles.
    f"|(?P<padding>(?<= [X5]) (?=[가-힣\u1100-\u1112]|{_BOTH}))"
    "|[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?|[가-힣][\u11a8-\u11c2]"
    r"|[^\S ]"
    "|[^ -~가-힣][\u0300-\u036f]*|[A-Za-z][\u0300-\u036f]+"
)


class Normalized(NamedTuple):
    """`text[i]` comes from the given text's `starts[i]:stops[i]`."""

    text: str
    starts: list[int]
    stops: list[int]


def normalized(text: str) -> Normalized:
    parts: list[str] = []
    starts: list[int] = []
    stops: list[int] = []
    done = 0
    for found in _PIECE.finditer(text):
        start, stop = found.span()
        if done < start:
            parts.append(text[done:start])
        if found["both"]:
            piece = agreeing(parts[-1][-1:] if parts else "", _BOTH_FORMS[found[0]])
        else:
            piece = "" if found["padding"] else _normal_form(found[0])
        parts.append(piece)
        starts += [*range(done, start), *[start] * len(piece)]
        stops += [*range(done + 1, start + 1), *[stop] * len(piece)]
        done = stop
    starts += range(done, len(text))
    stops += range(done + 1, len(text) + 1)
    return Normalized("".join(parts) + text[done:], starts, stops)


def _normal_form(piece: str) -> str:
    category = unicodedata.category(piece[0])
    if piece[0].isspace():
        return " "
    if piece in INVISIBLE:
        return ""
    if category in ("Cs", "Cc"):
        return "\ufffd"
    # NFKC would make conjoining jamo of ㅋㅋ, and several tokens of ½ or ㈜.
    normal = normalize(piece)
    return normal if len(normal) == 1 and not "ㄱ" <= piece <= "ㆎ" else piece
