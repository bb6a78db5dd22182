"""What the relation rules need to know about each word, form and deprel of a corpus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import zip_longest

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s, Mask, one_of
from lexdb.methods.strings import Strings
from lexdb.methods.text import Text, Vocabulary


class Tag(IntEnum):
    """The parts of speech that the rules tell apart."""

    PUNCT = 0  # punctuation and symbols
    UNTAGGED = 1
    NUM = 2
    NOUN = 3
    VERB = 4
    ADJ = 5
    ADV = 6
    PRON = 7
    DET = 8
    ADP = 9
    AUX = 10
    OTHER = 11


class Role(IntEnum):
    """What a token does for its head. Up to WINDOW, the names are those of the relations."""

    NSUBJ = 0
    OBJ = 1
    IOBJ = 2
    OBL = 3
    NMOD = 4
    AMOD = 5
    ADVMOD = 6
    COMPOUND = 7
    PRT = 8
    CONJ = 9
    XCOMP = 10
    ACL = 11
    WINDOW = 12
    PASSIVE_SUBJECT = 13
    AGENT = 14
    POSSESSOR = 15
    RELATIVE_CLAUSE = 16
    ADVCL = 17
    CCOMP = 18
    CASE = 19
    FIXED = 20
    AUX = 21
    PASSIVE_AUX = 22
    NONE = 23


TAGS = {tag.name: tag for tag in Tag} | {
    "PROPN": Tag.NOUN,
    "PUNCT": Tag.PUNCT,
    "SYM": Tag.PUNCT,
    "X": Tag.UNTAGGED,
    "_": Tag.UNTAGGED,
    "": Tag.UNTAGGED,
}

# A subtype that is not listed has the role of its base.
ROLES = {
    "nsubj": Role.NSUBJ,
    "nsubj:pass": Role.PASSIVE_SUBJECT,
    "nsubj:outer": Role.NONE,
    "obj": Role.OBJ,
    "iobj": Role.IOBJ,
    "obl": Role.OBL,
    "obl:agent": Role.AGENT,
    "obl:patient": Role.OBJ,
    "nmod": Role.NMOD,
    "nmod:poss": Role.POSSESSOR,
    "amod": Role.AMOD,
    "advmod": Role.ADVMOD,
    "compound": Role.COMPOUND,
    "compound:prt": Role.PRT,
    "conj": Role.CONJ,
    "xcomp": Role.XCOMP,
    "acl": Role.ACL,
    "acl:relcl": Role.RELATIVE_CLAUSE,
    "advcl": Role.ADVCL,
    "ccomp": Role.CCOMP,
    "case": Role.CASE,
    "fixed": Role.FIXED,
    "aux": Role.AUX,
    "aux:pass": Role.PASSIVE_AUX,
}

# Closed classes, by language. These are tagged as content words but serve the grammar.
GRAMMATICALISED = {
    "en": "be how when where why whenever wherever however here there then so too as also not "
    "else such other own more most less least",
    "ja": "こと 事 もの の ため 為 よう はず 筈 わけ 訳 つもり ところ ほう 方 まま うち とき 時 "
    "ころ 頃 ごと せい もし たち 達 ら さん こう そう ああ どう こんな そんな あんな どんな",
    "zh": "不 没 没有 未 也 都 就 还 又 而 则 是 们 所 非 才 只 仅 已 已经 正在 尚未 将 请 是否 再 "
    "例如 如 即 均 更 最 很 太 较 过 个 种 次 些 处 来 去 出",
    "ko": "것 수 등 때 중 및 안 못 더 개 번 경우 때문 하다 되다",
}
# A Chinese word is stored under its commonest tag, so its tag in a sentence is read from its form.
FORM_TAGS = {"zh": {"n": Tag.NOUN, "vn": Tag.NOUN, "v": Tag.VERB, "a": Tag.ADJ, "d": Tag.ADV}}
QUOTES = frozenset('"“”„«»「」『』《》〈〉')
RELATIVE_PRONOUNS = {"en": "who whom which that"}
# A bare relative clause says when, where, how or why of these: "the day I came".
ADVERBIAL_NOUNS = {
    "en": "time moment instant minute hour day morning evening night week month year place way "
    "reason"
}
PASSIVE_AUXILIARIES = {"ja": "れる られる"}
CAUSATIVE_AUXILIARIES = {"ja": "せる させる しめる"}
DESIDERATIVE_AUXILIARIES = {"ja": "たい"}
# After a verb these make a phrasal verb, which parsers often take for a verb and its adverb.
ADVERBIAL_PARTICLES = {"en": "up down in out on off over away back around along apart aside"}

# An untagged word is a stop word from this share of the tokens on. In a small corpus any word
# reaches it, so stop words are also held to a share of the vocabulary.
STOP_TOKEN_SHARE = 0.002
STOP_WORD_SHARE = 0.03


@dataclass(frozen=True)
class Grammar:
    """Look-up tables for one language of a corpus."""

    lang: str  # without region or script
    keys: Strings  # by word
    tags: Int8s
    symbol: Mask
    own: Mask  # of this language
    content: Mask  # may be a collocate
    relative_pronoun: Mask
    adverbial_noun: Mask
    passive_auxiliary: Mask
    causative_auxiliary: Mask
    desiderative_auxiliary: Mask
    adverbial_particle: Mask
    spellings: Strings  # by form
    past_participle: Mask
    present_participle: Mask
    xpos: Int32s  # indexes into `xpos_names`
    xpos_names: Sequence[str]
    form_tags: Int8s  # -1 where the word's tag holds
    negator: Mask
    roles: Int8s  # by deprel; then, for the deprels of guessed trees, each Role in order
    patterns: bool  # its tags are sure enough for relations to be read from them

    def tags_in(self, text: Text) -> Int8s:
        """Each token's tag.

        What is tagged as a verb, but is usually a noun or is part of one, is a verb only after an
        adverb or a modal: 外部表 has none, though 表 may be one.
        """
        usual = self.tags.take(text.words)
        if self.lang not in FORM_TAGS:
            return usual
        own = self.form_tags[text.forms]
        tags = np.where(own >= 0, own, usual)
        licensed = np.roll(one_of(tags, Tag.ADV, Tag.AUX), 1)
        licensed &= np.diff(text.sentence_of, prepend=-1) == 0
        nominal = self.tags[text.units[text.unit_head_of]] == Tag.NOUN
        return np.where((own == Tag.VERB) & nominal & ~licensed, np.int8(Tag.NOUN), tags)


def grammar_of(vocabulary: Vocabulary, lang: str, *, guessed: bool = False) -> Grammar:
    """The tables for the words of `lang`. A multiword unit is a word, with a tag of its own.

    Tags that are `guessed` tell content words from function words, but give no relations.
    """
    base = lang.split("-")[0].lower()
    keys = vocabulary.packed_keys
    has_letters = keys.count(str.isalpha) > 0
    if base == "zh":  # lexemes are in Simplified characters, as the closed classes are
        spelt = zip_longest(vocabulary.lexemes, vocabulary.keys, fillvalue="")
        keys = Strings.of([lexeme or key for lexeme, key in spelt])

    def listed(classes: Mapping[str, str]) -> Mask:
        return keys.among(classes.get(base, "").split())

    tags = vocabulary.mapped("upos", lambda tag: TAGS.get(tag, Tag.OTHER), np.int8)
    own, (xpos, xpos_names) = vocabulary.in_langs([lang]), vocabulary.numbered("xpos")
    open_class = one_of(tags, Tag.NOUN, Tag.VERB, Tag.ADJ, Tag.ADV) & ~listed(GRAMMATICALISED)
    untagged = own & has_letters & (tags == Tag.UNTAGGED)
    untagged_content = untagged if guessed else untagged & ~_stop_words(vocabulary, untagged)
    roles = [ROLES.get(d, ROLES.get(d.split(":")[0], Role.NONE)) for d in vocabulary.deprels]
    return Grammar(
        lang=base,
        keys=keys,
        tags=tags,
        symbol=vocabulary.tagged(["SYM"]),
        own=own,
        content=(own & has_letters & open_class) | untagged_content,
        relative_pronoun=listed(RELATIVE_PRONOUNS),
        adverbial_noun=listed(ADVERBIAL_NOUNS),
        passive_auxiliary=listed(PASSIVE_AUXILIARIES),
        causative_auxiliary=listed(CAUSATIVE_AUXILIARIES),
        desiderative_auxiliary=listed(DESIDERATIVE_AUXILIARIES),
        adverbial_particle=listed(ADVERBIAL_PARTICLES),
        spellings=vocabulary.packed_form_keys,
        past_participle=vocabulary.mapped("xpos", "VBN".__eq__),
        present_participle=vocabulary.mapped("xpos", "VBG".__eq__),
        xpos=xpos,
        xpos_names=list(xpos_names),
        form_tags=vocabulary.mapped("xpos", lambda x: FORM_TAGS.get(base, {}).get(x, -1), np.int8),
        negator=vocabulary.mapped("feats", lambda feats: "Polarity=Neg" in feats),
        roles=np.array([*roles, *Role], np.int8),
        patterns=not guessed,
    )


def _stop_words(vocabulary: Vocabulary, untagged: Mask) -> Mask:
    counts = np.where(untagged, vocabulary.counts, 0)
    if not counts.any():
        return untagged
    cutoff = np.sort(counts)[::-1][int(STOP_WORD_SHARE * np.count_nonzero(counts))]
    stop: Mask = counts > max(cutoff, STOP_TOKEN_SHARE * counts.sum())
    return stop
