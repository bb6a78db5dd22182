"""Sentences from outside a corpus, in the ids of its vocabulary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.methods.text import Offsets, Text, Vocabulary, number_strings


@dataclass(frozen=True)
class Sentences:
    """The corpus's words keep their ids, and new words follow them."""

    text: Text
    vocabulary: Vocabulary
    known: Offsets  # by word: itself; for a new one, any that the corpus spells or tags otherwise


def encode(sentences: Sequence[Sequence[Token]], lang: str, old: Vocabulary) -> Sentences:
    tokens = [token for sentence in sentences for token in sentence]
    own = [w for w in np.argsort(old.counts, kind="stable").tolist() if old.langs[w] == lang]
    ids = {(old.lemmas[w], old.upos[w]): w for w in own}
    new = list({(t.lemma, t.upos): t for t in tokens if (t.lemma, t.upos) not in ids}.values())
    ids |= {(t.lemma, t.upos): len(old.lemmas) + n for n, t in enumerate(new)}
    keys = [match_key(token.lemma) for token in new]
    by_key = {old.keys[w]: w for w in own}
    by_lexeme = {old.lexemes[w]: w for w in own if old.lexemes[w]}
    known = [
        by_key.get(key, by_lexeme.get(token.lexeme, ids[token.lemma, token.upos]))
        for key, token in zip(keys, new, strict=True)
    ]
    forms: dict[tuple[str, str], int] = {}
    form_ids = [forms.setdefault((t.form, t.xpos), len(forms)) for t in tokens]
    deprels, names = number_strings(["", *(token.deprel for token in tokens)])
    vocabulary = replace(
        old,
        langs=[*old.langs, *[lang] * len(new)],
        lemmas=[*old.lemmas, *(token.lemma for token in new)],
        keys=[*old.keys, *keys],
        upos=[*old.upos, *(token.upos for token in new)],
        readings=[*old.readings, *(token.reading for token in new)],
        lexemes=[*old.lexemes, *(token.lexeme for token in new)],
        counts=np.append(old.counts, np.zeros(len(new), np.int64)),
        forms=[form for form, _ in forms],
        form_keys=[match_key(form) for form, _ in forms],
        xpos=[xpos for _, xpos in forms],
        feats=[""] * len(forms),
        deprels=list(names),
    )
    text = Text(
        lang,
        1,
        np.cumsum([0, *map(len, sentences)]),
        np.array([ids[token.lemma, token.upos] for token in tokens], np.int32),
        np.array(form_ids, np.int32),
        np.array([token.head for token in tokens], np.int32),
        deprels[1:],
    )
    return Sentences(text, vocabulary, np.array([*range(len(old.lemmas)), *known], np.int64))
