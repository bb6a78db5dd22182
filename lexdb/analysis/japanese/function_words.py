"""Tell grammar from content: the いる of ている, the つい of について, the ある of である."""

from dataclasses import replace

from lexdb.analysis.japanese.dictionary import Entry
from lexdb.analysis.japanese.headwords import LIGHT_VERBS
from lexdb.analysis.japanese.words import NOMINAL, Word

_Pattern = tuple[frozenset[str], ...]


def _patterns(*lines: str) -> dict[str, list[_Pattern]]:
    """Index by first word, the longest first. A part matches a surface or a lexeme."""
    index: dict[str, list[_Pattern]] = {}
    for line in sorted(lines, key=lambda line: -line.count(" ")):
        first, *rest = (frozenset(part.split("|")) for part in line.split())
        for surface in first:
            index.setdefault(surface, []).append(tuple(rest))
    return index


_COMPOUND_PARTICLES = _patterns(
    "に つい|よっ|因っ|依っ|とっ|おい|於い|対し|関し|際し|わたっ|あたっ て",
    "に つき|より|とり|おき|対し|関し まし て",
    "に より|よる|おける|於ける|対し|対する|関し|関する|際し|わたり|わたる",
    "に おけ|於け る",
    "に よる と",
    "に よれ ば",
    "に も 関わる|かかわら|拘わら ず",
    "と し て",
    "と とも|共 に",
    "を 通じ|めぐっ て",
    "を めぐる",
)
_NAMING = _patterns("と|って いう|言う", "と いっ た")
_MUST = "なら|なり|いけ|行け"
_MODALS = _patterns(
    "か も しれ|知れ ない|ず",
    "か も しれ|知れ ます ず",
    *(
        f"{condition} {_MUST} {negation}"
        for condition in (
            *("なけれ|ね ば", "なく て は", "なく ちゃ", "なきゃ|なけりゃ", "ない と"),
            *("て|で は", "ちゃ|じゃ"),
        )
        for negation in ("ない|ず", "ます ず")
    ),
    "ざる を 得る|え ない|ず",
    "ざる を 得る|え ます ず",
    "に 違い|ちがい|相違 無い",
    "に 違い|ちがい 有る ます ず",
    "に 過ぎる ない|ず",
    "て|で も 良い|宜しい",
    "こと|事 が|は|も 出来る",
    "こと|事 に|と 成る",
    "ず に は 居る られる ない",
    "つつ 有る",
)
_EXPERIENCE = _patterns("こと|事 が|は|も 有る|無い")
_CONNECTIVES = _patterns(
    "で|それ|そこ は|も|で",
    "だ|です から|が|けれど",
    "それ で も|は",
    "それ に|から",
    "どう し て",
    "どう し て も",
)
_STARTS = frozenset([*_COMPOUND_PARTICLES, *_NAMING, *_MODALS])

# The sets below hold UniDic lexemes.
_AFTER_TE = frozenset(
    "居る 有る 仕舞う 下さる 置く 見る 呉れる 貰う 頂く 上げる 遣る 行く 来る いらっしゃる 欲しい "
    "御覧".split()
)
# In kanji these keep their own meaning: 歩いて行く, 立って見る.
_LITERAL_AFTER_TE = frozenset("見行来置上")
_AFTER_STEM = frozenset(
    "始める 続ける 終わる 終える 過ぎる 得る 為さる 下さる 頂く 致す 為る 出す 合う 直す 切る "
    "易い 難い 辛い 給う".split()
)
_OF_COPULA = frozenset(["有る", "無い", "御座る"])


def tag_in_context(words: list[Word]) -> None:
    """Settle each word's tag and role by its neighbours, from left to right."""
    settled = 0
    for i, word in enumerate(words):
        if i < settled:
            continue
        entry = word.entry
        if entry.surface in _CONNECTIVES and (length := _connective(words, i)):
            settled = i + length
        elif i and entry.surface in _STARTS and (length := _fixed_expression(words, i)):
            settled = i + length
        elif entry.pos == "名詞":
            _tag_noun(words, i)
        elif entry.pos == "感動詞":
            _tag_interjection(words, i)
        elif not i:
            continue
        elif entry.pos in ("動詞", "形容詞"):
            _tag_predicate(words, i)
        elif entry.pos == "助動詞":
            _tag_auxiliary(words, i)
        elif entry.surface == "は" and words[i - 1].upos == "CCONJ":
            word.upos, word.role = "CCONJ", "fixed"


def _match(index: dict[str, list[_Pattern]], words: list[Word], i: int) -> int:
    for pattern in index.get(words[i].entry.surface, ()):
        for j, part in enumerate(pattern, i + 1):
            if j == len(words) or not (
                words[j].entry.surface in part or words[j].entry.lexeme in part
            ):
                break
        else:
            return len(pattern) + 1
    return 0


def _connective(words: list[Word], i: int) -> int:
    """Mark でも, だから or それで at the start of a sentence, or どうして anywhere."""
    first, length = words[i], _match(_CONNECTIVES, words, i)
    after = _at(words, i + length)
    if not length or after is None or _continues_te(after):
        return 0
    if first.upos != "ADV":
        if i and words[i - 1].entry.surface not in "。!?「『":
            return 0
        # それは and そこも are topics; それで and それに are arguments unless a comma follows.
        if first.upos == "PRON" and (words[i + 1].entry.surface in "はも" or after.role != "punct"):
            return 0
        first.upos, first.role, first.feats = "CCONJ", "", ""
    for word in words[i + 1 : i + length]:
        word.upos, word.role = "PART", "fixed"
    return length


def _fixed_expression(words: list[Word], i: int) -> int:
    """Mark the expression that starts at word i, if one does, and give its length."""
    before, first = words[i - 1], words[i]
    inflected = bool(before.entry.inflection)
    if (length := _match(_MODALS, words, i)) and (inflected or first.entry.surface in "かに"):
        # なければならない is no negation, but てはならない is one.
        negative = first.entry.surface in ("て", "で", "ちゃ", "じゃ")
        tags = ("AUX", "aux", "Mood=Pot" if words[i + length - 1].entry.lexeme == "出来る" else "")
    elif before.entry.lexeme == "た" and (length := _match(_EXPERIENCE, words, i)):
        negative, tags = True, ("AUX", "aux", "")
        if words[i + 2].entry.lexeme == "無い":
            words[i + 2].feats = "Polarity=Neg"
    elif length := _match(_COMPOUND_PARTICLES, words, i):
        after = _at(words, i + length)
        last = words[i + length - 1].entry
        # 席についている, 行こうとして and 一般によります hold real verbs.
        if after and (_continues_te(after) or (after.role == "aux" and last.pos == "動詞")):
            return 0
        if before.entry.inflection == "意志推量形" or before.upos == "ADV":
            return 0
        negative, tags = False, ("SCONJ", "mark", "") if inflected else ("ADP", "case", "")
    elif length := _match(_NAMING, words, i):
        after = _at(words, i + length)
        if not after or words[i + 1].entry.surface not in ("いう", "言う", "いっ"):
            return 0
        if not (after.upos in NOMINAL or after.upos == "ADJ" or after.entry.lexeme in ("の", "様")):
            return 0
        negative, tags = False, ("ADP", "case", "")
    else:
        return 0
    first.upos, first.role, first.feats = tags
    for word in words[i + 1 : i + length]:
        word.upos, word.role = first.upos, "fixed"
        word.feats = word.feats if negative else ""
        if word.entry.surface == "いけ":
            word.entry = replace(word.entry, base="いける", base_reading="いける", lexeme="いける")
    return length


def _at(words: list[Word], i: int) -> Word | None:
    return words[i] if 0 <= i < len(words) else None


def _continues_te(word: Word) -> bool:
    return word.entry.lexeme in _AFTER_TE and word.entry.surface[0] not in _LITERAL_AFTER_TE


def _tag_interjection(words: list[Word], i: int) -> None:
    """MeCab often hears a hesitation in the あの of あの人."""
    word, after = words[i], _at(words, i + 1)
    if word.entry.surface in ("あの", "その") and after and not after.role:
        word.upos, word.entry = "DET", replace(word.entry, tag="連体詞", pos="連体詞")


def _tag_noun(words: list[Word], i: int) -> None:
    word, after = words[i], _at(words, i + 1)
    if after is None:
        return
    if after.role == "punct":
        if "サ変可能" in word.entry.tag and i and _ends_clause(words[i - 1], after):
            word.upos, word.entry = "VERB", _with_suru(word.entry)
    elif "形状詞可能" in word.entry.tag:
        before = _at(words, i - 1)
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


def _with_suru(noun: Entry) -> Entry:
    return replace(
        noun,
        base=noun.base + "する",
        lexeme=noun.lexeme + "する",
        base_reading=noun.base_reading and noun.base_reading + "する",
    )


def _tag_predicate(words: list[Word], i: int) -> None:
    word, before = words[i], words[i - 1]
    lexeme = word.entry.lexeme
    # A focus particle may come between: 読んではいる, 高くもない, ではない.
    host = words[i - 2] if i > 1 and before.entry.tag == "助詞-係助詞" else before
    te = host.entry.lexeme == "て" and host.role == "mark"
    if te and _continues_te(word) and (host is before or lexeme == "居る"):
        role = "aux"
    elif lexeme in _OF_COPULA and host.entry.surface in ("で", "じゃ") and not te:
        if host.role == "case":
            host.upos, host.role = "AUX", "cop"
        if host is not before:
            before.role = "fixed"
        role = "aux" if lexeme == "無い" else "fixed"
    elif _is_adjective_stem(host, lexeme):
        role = "aux"
    elif lexeme in _AFTER_STEM and _is_stem(before, lexeme):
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
        nominal = before.upos in NOMINAL or before.role in ("case", "compound", "punct")
        if nominal:
            word.role = "cop"
            after = _at(words, i + 1)
            # If ない or ある follows では, it is made a copula again.
            topic = word.entry.surface == "で" and after is not None and after.entry.surface == "は"
            if topic or word.entry.surface == "に":
                word.upos, word.role = "ADP", "case"
    elif word.feats == "Voice=Pass":
        after = _at(words, i + 1)
        # 食べられない is far more often "cannot eat" than "is not eaten".
        denied = after is not None and after.feats == "Polarity=Neg"
        if denied and word.entry.lexeme == "られる" and before.upos == "VERB":
            word.feats = "Mood=Pot"
        else:
            word.role = "aux:pass"
    elif word.entry.lexeme == "た" and word.entry.inflection == "仮定形":
        word.feats = "Mood=Cnd"
