"""Sentences from outside a corpus, in the ids of its vocabulary and with its units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int64s, Mask, position_in
from lexdb.methods.text import Multiwords, Text, Vocabulary, number_strings
from lexdb.methods.words.candidates import find_candidates
from lexdb.methods.words.classes import Classes
from lexdb.queries.senses import choices
from lexdb.store.units import Units


@dataclass(frozen=True)
class Sentences:
    """The corpus's words have the ids of their usual spellings, and new words follow them."""

    text: Text
    vocabulary: Vocabulary
    known: Int64s  # by word: itself or, for a new word, the corpus's under another spelling or tag
    transparent: Mask  # by multiword: it only adds function words to its head, as "listen to" does


def encode(
    ctx: JobContext, sentences: Sequence[Sequence[Token]], lang: str, multiwords: bool = True
) -> Sentences:
    """Analysed sentences in the corpus's word ids, with its multiword units if `multiwords`."""
    text, vocabulary, known = _number(sentences, lang, ctx.units)
    if not multiwords or not len(text.words):
        return Sentences(text, vocabulary, known, np.zeros(0, np.bool_))
    classes = Classes.of_texts(vocabulary, [text])
    found = find_candidates(text, classes)
    rows = choices.multiwords(ctx.connection, ctx.corpus, np.unique(found.patterns).tolist())
    patterns, *columns = np.array(rows, np.int64).reshape(-1, 5).T
    found = found[position_in(patterns, found.patterns) >= 0]
    words, mostly, ever, translated = (c[patterns.searchsorted(found.patterns)] for c in columns)
    # A unit with no translation leaves its words to answer for themselves.
    whole = (translated > 0) & ((mostly > 0) | ((ever > 0) & found.parsed))
    content = np.append(classes.content[text.words], False)[found.tokens].sum(axis=1)
    negative = np.append(classes.negations[text.forms], 0)[found.tokens].any(axis=1)
    text = replace(text, multiwords=Multiwords(words, found.tokens, found.heads, whole))
    return Sentences(text, vocabulary, known, (ever == 0) & (content == 1) & ~negative)


def _number(
    sentences: Sequence[Sequence[Token]], lang: str, units: Units
) -> tuple[Text, Vocabulary, Int64s]:
    old, usual = units.vocabulary, units.of_word.tolist()
    tokens = [token for sentence in sentences for token in sentence]
    by_count = np.argsort(old.counts, kind="stable")
    used = by_count[old.counts[units.of_word[by_count]] > 0]
    own = [w for w in used.tolist() if old.langs[w] == lang]
    ids = {(old.lemmas[w], old.upos[w]): usual[w] for w in own}
    by_key = {old.keys[w]: usual[w] for w in own}
    by_lexeme = {old.lexemes[w]: usual[w] for w in own if old.lexemes[w]}
    for token in tokens:
        word = by_lexeme.get(token.lexeme, -1)
        if word >= 0 and old.upos[word] == token.upos and match_key(token.lemma) not in by_key:
            ids.setdefault((token.lemma, token.upos), word)
    new = list({(t.lemma, t.upos): t for t in tokens if (t.lemma, t.upos) not in ids}.values())
    ids |= {(t.lemma, t.upos): len(old.lemmas) + n for n, t in enumerate(new)}
    keys = [match_key(token.lemma) for token in new]
    known = [
        by_key.get(key, by_lexeme.get(token.lexeme, ids[token.lemma, token.upos]))
        for key, token in zip(keys, new, strict=True)
    ]
    forms: dict[tuple[str, ...], int] = {}
    described = ((t.form, t.xpos, t.feats, t.lemma, t.upos) for t in tokens)
    form_ids = [forms.setdefault(form, len(forms)) for form in described]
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
        forms=[form[0] for form in forms],
        form_keys=[match_key(form[0]) for form in forms],
        xpos=[form[1] for form in forms],
        feats=[form[2] for form in forms],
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
    return text, vocabulary, np.array([*range(len(old.lemmas)), *known], np.int64)
