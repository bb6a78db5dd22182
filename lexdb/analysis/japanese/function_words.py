"""Tell grammar from content: the いる of ている, the ある of である."""

from dataclasses import replace
from functools import lru_cache

from lexdb.analysis.japanese.dictionary import Entry, word_set
from lexdb.analysis.japanese.fixed_expressions import FIRST_WORDS, continues_te, mark_expression
from lexdb.analysis.japanese.headwords import LIGHT_VERBS
from lexdb.analysis.japanese.words import Word, word_at
from lexdb.methods.tags import NOMINAL_TAGS

_AFTER_STEM = word_set(
    "始める 続ける 終わる 終える 過ぎる 得る 為さる 下さる 頂く 致す 為る 出す 合う 直す 切る "
    "易い 難い 辛い 給う"
)
_OF_COPULA = frozenset(["有る", "無い", "御座る"])
_SURU = Entry("する", "動詞-非自立可能", "動詞", "サ行変格", "終止形", "する", "為る")


def tag_in_context(words: list[Word]) -> None:
    """Settle each word's tag and role by its neighbours, from left to right."""
    settled = 0
    for i, word in enumerate(words):
        if i < settled:
            continue
        entry = word.entry
        if entry.surface in FIRST_WORDS and (length := mark_expression(words, i)):
            settled = i + length
        elif entry.pos == "名詞":
            _tag_noun(words, i)
        elif entry.pos == "感動詞":
            _tag_interjection(words, i)
        elif i and entry.pos in ("動詞", "形容詞"):
            _tag_predicate(words, i)
        elif i and entry.pos == "助動詞":
            _tag_auxiliary(words, i)
        elif i and entry.surface == "は" and words[i - 1].upos == "CCONJ":
            word.upos, word.role = "CCONJ", "fixed"


def _tag_interjection(words: list[Word], i: int) -> None:
    """MeCab often hears a hesitation in the あの of あの人."""
    word, after = words[i], word_at(words, i + 1)
    if word.entry.surface in ("あの", "その") and after and not after.role:
        word.upos, word.entry = "DET", replace(word.entry, tag="連体詞", pos="連体詞")


def _tag_noun(words: list[Word], i: int) -> None:
    word, after = words[i], word_at(words, i + 1)
    if after is None:
        return
    if after.role == "punct":
        if "サ変可能" in word.entry.tag and i and _ends_clause(words[i - 1], after):
            word.upos, word.entry = "VERB", _with_suru(word.entry)
    elif "形状詞可能" in word.entry.tag:
        before = word_at(words, i - 1)
        modified = before is not None and before.entry.surface in ("の", "な")
        copula = after.entry.pos == "助動詞" and after.entry.lexeme in ("だ", "です")
        if copula and (after.entry.surface == "な" or not modified):
            word.upos = "ADJ"
    elif word.entry.lexeme == "御覧" and i and words[i - 1].entry.lexeme == "て":
        word.upos, word.role = "AUX", "aux"


def _ends_clause(particle: Word, mark: Word) -> bool:
    """Written style drops the する of 寺を建立。 and 寺を建立、"""
    if particle.role != "case":
        return False
    if mark.entry.surface == "。":
        return particle.entry.surface in ("を", "に", "が", "へ", "から", "と", "で")
    return mark.entry.surface in "、," and particle.entry.surface in ("を", "に")


@lru_cache(maxsize=1 << 13)
def _with_suru(noun: Entry) -> Entry:
    return replace(
        noun,
        base=noun.base + "する",
        lexeme=noun.lexeme + "する",
        base_reading=noun.base_reading and noun.base_reading + "する",
        parts=(noun, _SURU),
    )


def _tag_predicate(words: list[Word], i: int) -> None:
    word, before = words[i], words[i - 1]
    lexeme = word.entry.lexeme
    # A focus particle may come between: 読んではいる, 高くもない, ではない.
    host = words[i - 2] if i > 1 and before.entry.tag == "助詞-係助詞" else before
    te = host.entry.lexeme == "て" and host.role == "mark"
    if te and continues_te(word) and (host is before or lexeme == "居る"):
        role = "aux"
    elif lexeme in _OF_COPULA and host.entry.surface in ("で", "じゃ") and not te:
        if host.role == "case":
            host.upos, host.role = "AUX", "cop"
        if host is not before:
            before.role = "fixed"
        role = "aux" if lexeme == "無い" else "fixed"
    elif _is_adjective_stem(host, lexeme) or (lexeme in _AFTER_STEM and _is_stem(before, lexeme)):
        role = "aux"
    elif before.upos == "NOUN" and _is_verbal_noun(before.entry, lexeme):
        before.upos, before.entry, role = "VERB", _with_suru(before.entry), "aux"
    elif lexeme == "為る" and before.entry.lexeme == "たり":
        role = "aux"
    elif lexeme == "成る" and _is_honorific_stem(words, i):
        before.upos, before.role, role = "AUX", "aux", "fixed"
    else:
        return
    word.upos, word.role = "AUX", role
    word.feats = "Polarity=Neg" if lexeme == "無い" else ""


def _is_verbal_noun(noun: Entry, verb: str) -> bool:
    """ご連絡ください; or 勉強 し, where given tokens or a space kept the two apart."""
    if "サ変" in noun.tag:
        return verb in LIGHT_VERBS or verb in ("下さる", "頂く")
    return verb == "為る" and noun.tag == "名詞-普通名詞-一般"


def _is_adjective_stem(word: Word, following: str) -> bool:
    """高くない and 高くありません, but not よくある."""
    entry = word.entry
    if entry.inflection != "連用形" or not entry.surface.endswith("く"):
        return False
    return following == "無い" or (following == "有る" and entry.lexeme not in ("良い", "多い"))


def _is_stem(word: Word, following: str) -> bool:
    entry = word.entry
    if word.upos == "ADJ":
        return following == "過ぎる" and entry.inflection in ("語幹", "")
    verbal = entry.pos == "動詞" or word.feats.startswith("Voice")
    return verbal and entry.inflection == "連用形"


def _is_honorific_stem(words: list[Word], i: int) -> bool:
    """お読みになる."""
    return (
        i > 2
        and words[i - 1].entry.surface == "に"
        and words[i - 2].upos == "VERB"
        and words[i - 3].entry.lexeme == "御"
    )


def _tag_auxiliary(words: list[Word], i: int) -> None:
    word, before = words[i], words[i - 1]
    if word.entry.lexeme in ("だ", "です"):
        nominal = before.upos in NOMINAL_TAGS or before.role in ("case", "compound", "punct")
        if nominal:
            word.role = "cop"
            after = word_at(words, i + 1)
            # If ない or ある follows では, it is made a copula again.
            topic = word.entry.surface == "で" and after is not None and after.entry.surface == "は"
            if topic or word.entry.surface == "に":
                word.upos, word.role = "ADP", "case"
    elif word.feats == "Voice=Pass":
        after = word_at(words, i + 1)
        # 食べられない is far more often "cannot eat" than "is not eaten".
        denied = after is not None and after.feats == "Polarity=Neg"
        if denied and word.entry.lexeme == "られる" and before.upos == "VERB":
            word.feats = "Mood=Pot"
        else:
            word.role = "aux:pass"
    elif word.entry.lexeme == "た" and word.entry.inflection == "仮定形":
        word.feats = "Mood=Cnd"
