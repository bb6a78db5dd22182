"""A word while it is being tagged and attached, and the tags that it has out of context."""

import unicodedata
from dataclasses import dataclass

from lexdb.analysis.japanese.dictionary import Entry, word_set

# UniDic tag, or its beginning: the UD tag, and the relation if it is a function word's.
_TAGS = {
    "名詞": ("NOUN", ""),
    "名詞-固有名詞": ("PROPN", ""),
    "名詞-数詞": ("NUM", ""),
    "名詞-助動詞語幹": ("AUX", "aux"),
    "代名詞": ("PRON", ""),
    "動詞": ("VERB", ""),
    "形容詞": ("ADJ", ""),
    "形状詞": ("ADJ", ""),
    "形状詞-助動詞語幹": ("AUX", "aux"),
    "連体詞": ("ADJ", ""),
    "副詞": ("ADV", ""),
    "接続詞": ("CCONJ", ""),
    "感動詞": ("INTJ", ""),
    "記号": ("NOUN", ""),
    "接頭辞": ("NOUN", ""),
    "接尾辞": ("NOUN", ""),
    "接尾辞-形状詞的": ("PART", "mark"),
    "接尾辞-形容詞的": ("AUX", "aux"),
    "接尾辞-動詞的": ("AUX", "aux"),
    "助動詞": ("AUX", "aux"),
    "助詞": ("ADP", "case"),
    "助詞-接続助詞": ("SCONJ", "mark"),
    "助詞-準体助詞": ("SCONJ", "mark"),
    "助詞-終助詞": ("PART", "mark"),
}
_DETERMINERS = word_set(
    "此の 其の 彼の 何の 或る 我が あらゆる こんな そんな あんな どんな "
    "こういう そういう どういう こうした そうした"
)
# Affixes of number and politeness say nothing of their own, and never head their noun.
_GRAMMATICAL_AFFIXES = word_set("御 達 等 共 さん ちゃん 様 君 氏 殿 さ つ 的")
_FEATURES = {
    "れる": "Voice=Pass",
    "られる": "Voice=Pass",
    "せる": "Voice=Cau",
    "させる": "Voice=Cau",
    "しめる": "Voice=Cau",
    "ない": "Polarity=Neg",
    "ず": "Polarity=Neg",
    "まい": "Polarity=Neg",
    "た": "Tense=Past",
    "ます": "Polite=Form",
    "です": "Polite=Form",
}


@dataclass(slots=True, eq=False)
class Word:
    entry: Entry
    start: int
    stop: int
    upos: str
    role: str  # a function word's relation to its head; "" for a content word
    feats: str
    head: "Word | None" = None
    deprel: str = ""
    quoted: bool = False  # heads a quotation, and stands for all of it in the sentence around

    def attach(self, head: "Word", deprel: str) -> None:
        self.head, self.deprel = head, deprel


def plain_tags(entry: Entry) -> tuple[str, str, str]:
    """The UD tag, the role and the features, before the neighbours have had their say."""
    entry.plain_tags = entry.plain_tags or _plain_tags(entry)
    return entry.plain_tags


def _plain_tags(entry: Entry) -> tuple[str, str, str]:
    if not any(map(str.isalnum, entry.surface)):
        kind = unicodedata.category(entry.surface[0])[0]
        if kind in "PZC" and entry.surface not in "%#&@*/":
            return "PUNCT", "punct", ""
        return "SYM", "" if entry.surface in "%$¥€£℃°" else "punct", ""
    if entry.pos == "連体詞" and entry.lexeme in _DETERMINERS:
        return "DET", "", ""
    if entry.pos in ("接頭辞", "接尾辞") and entry.lexeme in _GRAMMATICAL_AFFIXES:
        return "PART", "" if entry.pos == "接頭辞" else "compound", ""
    subclass = "-".join(entry.tag.split("-")[:2])
    upos, role = _TAGS.get(subclass) or _TAGS.get(entry.pos, ("X", ""))
    return upos, role, _FEATURES.get(entry.lexeme, "") if entry.pos == "助動詞" else ""


def word_at(words: list[Word], i: int) -> Word | None:
    return words[i] if 0 <= i < len(words) else None
