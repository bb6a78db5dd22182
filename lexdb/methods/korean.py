"""How Korean is written: what stands against the word before it, and in which form."""

# A particle has one form after a consonant, and another after a vowel.
ALLOMORPHS = {
    "을": "를",
    "이": "가",
    "은": "는",
    "과": "와",
    "으로": "로",
    "으로서": "로서",
    "으로써": "로써",
    "으로부터": "로부터",
    "이나": "나",
    "이랑": "랑",
    "이란": "란",
    "이라고": "라고",
    "이라는": "라는",
    "이며": "며",
    "이면": "면",
}
AFTER_CONSONANT = {form: pair[0] for pair in ALLOMORPHS.items() for form in pair}
# The feature of a word that could stand alone, but is written against the one before: 실행완료.
COMPOUND = "Compound=Yes"
# With the particle before them, these verbs are a postposition: 파일에 대한, 서버를 통해.
POSTPOSITIONAL = "대하다 관하다 위하다 의하다 통하다 인하다"

_BOUND_TAGS = ("JK", "JX", "JC", "VCP", "XS", "EP", "EF", "EC", "ET")  # the Sejong corpus's
_FINALS = 28  # Unicode orders syllables so that every 28th has no final consonant
_RIEUL = 8


def is_hangul(char: str) -> bool:
    return "가" <= char <= "힣"


def is_bound(xpos: str, feats: str) -> bool:
    """Whether a Korean form has no space before it: a particle, the copula, a suffix."""
    return xpos.startswith(_BOUND_TAGS) or COMPOUND in feats


def agreeing(before: str, particle: str) -> str:
    """The form that a particle has after a syllable. After anything else it stays as it is."""
    if particle not in AFTER_CONSONANT or not is_hangul(before):
        return particle
    particle, final = AFTER_CONSONANT[particle], (ord(before) - ord("가")) % _FINALS
    after_vowel = not final or (final == _RIEUL and particle[0] == "으")
    return ALLOMORPHS[particle] if after_vowel else particle
