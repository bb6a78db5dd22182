"""Guesses at the citation form of what was typed."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import jaconv

from lexdb.analysis import choose_analyzer, default_analyzer, load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.methods.korean import is_bound
from lexdb.methods.tags import ENDING_TAGS
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

_ENDINGS = (*ENDING_TAGS, "PUNCT")
_LONGEST_PARTICLES = 6  # syllables
_ROMAJI = re.compile("[a-z'\u0304\u0302 -]+")
_GEMINATE = re.compile(r"([^aiueon'-])\1")
_LONG_VOWEL = re.compile("([aiueo])[\u0304\u0302]")


class Lemmas(NamedTuple):
    inflected: str  # if it ends in a verb or an adjective with endings: the same without them
    spellings: tuple[str, ...]  # others to try


def attested_lemmas(connection: Connection, corpus: Corpus, text: str) -> Iterator[str]:
    """A text of several words, then the same with its first or its last word lemmatised."""
    words = match_key(text).split()
    if len(words) < 2:
        return
    yield text
    rows = connection.execute(
        """
        SELECT f.key, w.key, upos FROM lexdb_store.forms f, lexdb_store.words w
        WHERE f.corpus_id = %(corpus)s AND f.key = ANY(%(keys)s) AND w.corpus_id = %(corpus)s
          AND w.id = f.word_id AND w.key <> f.key AND f.count > 0 GROUP BY 1, 2, 3
        ORDER BY sum(f.count) DESC, w.key COLLATE "C", upos COLLATE "C"
        """,
        {"corpus": corpus.id, "keys": [words[0], words[-1]]},
    ).fetchall()
    for form, lemma, upos in rows:
        if form == words[0] and upos in ("VERB", "AUX", "NOUN", "X"):
            yield " ".join([lemma, *words[1:]])
        if form == words[-1] and upos in ("NOUN", "X"):
            yield " ".join([*words[:-1], lemma])


def without_particles(connection: Connection, corpus: Corpus, text: str) -> Iterator[str]:
    """A Korean text less one or two of the corpus's particles, the longest first.

    This spares most look-ups the seconds that Kiwi takes to load.
    """
    cuts = range(max(len(text) - _LONGEST_PARTICLES, 1), len(text))
    pieces = [text[start:stop] for start in cuts for stop in range(start + 1, len(text) + 1)]
    rows = connection.execute(
        """SELECT key, xpos FROM lexdb_store.forms
           WHERE corpus_id = %s AND key = ANY(%s) AND count > 0""",
        [corpus.id, pieces],
    )
    bound = {key for key, xpos in rows if is_bound(xpos, "")} | {""}
    for cut in reversed(cuts):
        if any({text[cut:at], text[at:]} <= bound for at in range(cut, len(text))):
            yield text[:cut]


def korean_lemmas(text: str) -> Iterator[str]:
    """The text with its last word as a lemma; then the same without particles and auxiliaries."""
    if default_analyzer("ko") == "plain":
        return
    tokens = load_analyzer(choose_analyzer("ko")).analyze([text])[0]
    for last in reversed(tokens):
        if last.upos != "PUNCT":
            yield text[: last.start] + (last.form if last.upos == "ADP" else last.lemma)
        negates = "Polarity=Neg" in last.feats and len(tokens) > 2
        if negates or last.upos not in (*_ENDINGS, "ADP"):
            break


@lru_cache(maxsize=8)
def analysed_lemmas(text: str, lang: str) -> Lemmas:
    """For a form that the corpus lacks, or a word with its endings."""
    # spaCy takes seconds to load, so other languages make do with the plain analyser's lemmas.
    analyzer = load_analyzer(choose_analyzer(lang, "mecab" if lang == "ja" else "plain"))
    tokens = analyzer.analyze([text])[0]
    while len(tokens) > 1 and (tokens[-1].upos in _ENDINGS or tokens[-1].deprel == "fixed"):
        tokens.pop()
    if not tokens:
        return Lemmas("", ())
    first, last = tokens[0], tokens[-1]
    last_lemmatised = text[first.start : last.start] + last.lemma
    inflected = last_lemmatised if lang == "ja" and _inflects(last, text) else ""
    first_lemmatised = first.lemma + text[first.stop : last.stop]
    return Lemmas(
        inflected,
        tuple(
            dict.fromkeys(
                [last_lemmatised] if lang == "ja" else [first_lemmatised, last_lemmatised]
            )
        ),
    )


def _inflects(token: Token, text: str) -> bool:
    """A phrase is not the same once it has lost its negation: 仕方がない, 役に立たない."""
    negated = token.start > 0 and re.search("な[いかく]|ません|ず|ぬ", text[token.stop :])
    return token.upos in ("VERB", "ADJ") and not negated


def from_romaji(text: str) -> Iterator[str]:
    """The kana that Hepburn or Kunrei spelling may stand for: tōkyō is とうきょう or とーきょー."""
    letters = unicodedata.normalize("NFD", text.lower())
    if not _ROMAJI.fullmatch(letters):
        return
    letters = re.sub("m(?=[bmp])", "n", letters).replace("tch", "cch")
    letters = re.sub(r"(?<= )wa\b", "ha", re.sub(r"(?<= )o(?= )", "wo", letters))
    letters = re.sub("n(?=[ -])", "n'", letters).replace(" ", "")
    doubled = _LONG_VOWEL.sub(r"\1\1", letters)
    usual = _LONG_VOWEL.sub(lambda long: {"o": "ou", "e": "ei"}.get(long[1], 2 * long[1]), letters)
    for spelling in dict.fromkeys([usual, doubled, _LONG_VOWEL.sub(r"\1-", letters)]):
        parts = (map(jaconv.alphabet2kana, part.split("'")) for part in spelling.split("-"))
        kana = "ー".join(map("".join, parts))
        # jaconv writes っ for any consonant that it cannot place.
        if re.fullmatch("[ぁ-ゖー]+", kana) and kana.count("っ") == len(
            _GEMINATE.findall(spelling)
        ):
            yield kana
