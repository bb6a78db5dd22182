"""A phrase's translations."""

from collections.abc import Sequence
from math import sqrt
from typing import Any, NamedTuple

from lexdb.methods.phrases.answers import ENDINGS, Target, Word, Words, answers, linked_stretch
from lexdb.queries.phrase_places import Phrase, find_phrase
from lexdb.queries.translations import Translation
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

LEAST_SHARE = 0.05  # of the commonest translation's count
# Below this share of a phrase's sentences, stray links have kept it out of the table.
LEAST_COVERAGE = 1 / 3

_WORDS = """
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id
    JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = f.word_id
"""
_FIELDS = "json_build_array(f.form, w.lemma, w.upos, f.xpos, f.feats, w.count)"


class _Sentence(NamedTuple):
    words: Words
    frequencies: list[int]


def phrase_translations(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> list[Translation] | None:
    """Best first, or None if `text` is no phrase of the corpus.

    score = p(translation | phrase) · √p(phrase | translation)
    """
    phrase = find_phrase(connection, corpus, text, sides)
    if phrase is None:
        return None
    segment, position = phrase.places[0]
    (own,) = _sentences(connection, corpus, phrase.side, [segment]).values()
    source = own.words[position - 1 :][: phrase.length]
    inflected = source[0].upos in ("VERB", "ADJ") and all(w.upos in ENDINGS for w in source[1:])
    if inflected and corpus.langs[phrase.side] == "ja":
        return None  # 撮りました is the word 撮る
    rows = []
    for side, lang in enumerate(corpus.langs):
        if side == phrase.side:
            continue
        sentences = _sentences(connection, corpus, side, [place[0] for place in phrase.places])
        targets = _listed_targets(connection, corpus, phrase, side)
        if sum(target.count for target in targets) < LEAST_COVERAGE * len(sentences):
            targets = _linked_targets(connection, corpus, phrase, source, side, sentences)
        found = answers(source, targets, [s.words for s in sentences.values()], lang == "ja")
        total = sum(answer.count for answer in found)
        for answer in found:
            if answer.count >= max(LEAST_SHARE * found[0].count, min(found[0].count - 1, 2)):
                probability = answer.count / (total + 1)
                back = answer.count / (max(answer.frequency, answer.count) + 1)
                score, probability = round(probability * sqrt(back), 6), round(probability, 6)
                rows.append(
                    Translation(text, "", answer.text, score, answer.count, probability, lang)
                )
    return sorted(rows, key=lambda row: -row.score)


def _listed_targets(
    connection: Connection, corpus: Corpus, phrase: Phrase, side: int
) -> list[Target]:
    ours, theirs = ("source", "target") if phrase.side < side else ("target", "source")
    rows = connection.execute(
        f"""
        SELECT p.text, (
            SELECT json_agg({_FIELDS} ORDER BY n)
            FROM unnest(p.form_ids) WITH ORDINALITY AS t (form_id, n) {_WORDS}
        ), x.tight_{theirs}, p.count
        FROM lexdb_store.phrases a
        JOIN lexdb_store.phrase_pairs x ON x.corpus_id = %(corpus)s AND x.{ours}_id = a.id
        JOIN lexdb_store.phrases p ON p.corpus_id = %(corpus)s AND p.id = x.{theirs}_id
        WHERE a.corpus_id = %(corpus)s AND a.lemma_key = ANY(%(keys)s) AND a.side = %(ours)s
          AND p.side = %(theirs)s AND x.tight_{theirs} > 0
        ORDER BY x.count DESC, a.id, p.id
        """,
        {"corpus": corpus.id, "keys": phrase.lemma_keys, "ours": phrase.side, "theirs": side},
    )
    return [Target(_spaced(text, tokens), *counts) for text, tokens, *counts in rows]


def _linked_targets(
    connection: Connection,
    corpus: Corpus,
    phrase: Phrase,
    source: Words,
    side: int,
    sentences: dict[int, _Sentence],
) -> list[Target]:
    """A target's frequency is here that of its rarest word."""
    rows = connection.execute(
        """
        SELECT segment, source_positions, target_positions FROM lexdb_store.links
        WHERE corpus_id = %s AND source_side = %s AND target_side = %s AND segment = ANY(%s)
        """,
        [corpus.id, *sorted((phrase.side, side)), list(sentences)],
    )
    order = 1 if phrase.side < side else -1
    links = {
        segment: [(i - 1, j - 1) for i, j in zip(*positions[::order], strict=True)]
        for segment, *positions in rows
    }
    targets = []
    for segment, position in phrase.places:
        if segment in links:
            words, frequencies = sentences[segment]
            if stretch := linked_stretch(source, position - 1, words, links[segment]):
                targets.append(Target(words[stretch], 1, min(frequencies[stretch])))
    return targets


def _sentences(
    connection: Connection, corpus: Corpus, side: int, segments: list[int]
) -> dict[int, _Sentence]:
    rows = connection.execute(
        f"""
        SELECT segment, json_agg({_FIELDS} ORDER BY position),
               json_agg(json_build_array(start, stop) ORDER BY position)
        FROM lexdb_store.tokens t {_WORDS}
        WHERE t.corpus_id = %(corpus)s AND t.side = %(side)s AND segment = ANY(%(segments)s)
        GROUP BY segment ORDER BY segment
        """,
        {"corpus": corpus.id, "side": side, "segments": segments},
    )
    space, sentences = " " * (corpus.langs[side] not in ("ja", "zh")), {}
    for segment, tokens, spans in rows:
        stops = [-1, *(stop for _, stop in spans)]
        words = (
            Word._make([*token[:5], (space or " " * token[0].isascii()) * (start != stop)])
            for token, (start, _), stop in zip(tokens, spans, stops, strict=False)
        )
        sentences[segment] = _Sentence(tuple(words), [token[5] for token in tokens])
    return sentences


def _spaced(text: str, tokens: list[list[Any]]) -> Words:
    words, at = [], 0
    for token in tokens:
        space = "" if text.startswith(token[0], at) else " "
        at += len(space) + len(token[0])
        words.append(Word._make([*token[:5], space]))
    return tuple(words)
