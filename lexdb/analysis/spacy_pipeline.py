"""Running a spaCy model: tidy text in, batches of bounded size, tokens with true offsets out."""

import gc
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import use_ops
from threadpoolctl import ThreadpoolController

from lexdb.analysis.english import TOP, Tree, convert_to_ud
from lexdb.analysis.english_lemmas import EnglishWords
from lexdb.analysis.spacy_encoder import Encoder
from lexdb.analysis.spacy_parser import Parser
from lexdb.analysis.spelling import normalize
from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.errors import AnalyzerError

MAX_PARSED_CHARACTERS = 10_000
# Larger batches are slower, as their matrices no longer fit the processor's cache.
BATCH_TOKENS = 1500
# So many are tokenised and embedded at a time.
POOL_TOKENS = 30_000
# spaCy's tokeniser remembers only the first 10,000 words that it meets, unless told otherwise.
CACHED_WORDS = 200_000
# spaCy keeps every string that it has met, so the model is loaded afresh past this many.
MAX_STRINGS = 500_000

# One character for one, so that offsets hold. English models know only the plain forms.
_PLAIN = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5E)}
    | dict.fromkeys(map(ord, "‘’ʼ"), ord("'"))
    | dict.fromkeys(map(ord, "“”„"), ord('"'))
    | dict.fromkeys(map(ord, "‐‑"), ord("-"))
)
_GIVEN_TOKEN = re.compile("[^ ]+")
_UNSPACED = re.compile(rf"[^\s\u200b\ufeff]{{1,{MAX_PARSED_CHARACTERS}}}")
# spaCy's own tokeniser takes quadratic time over an unbroken run of symbols.
_SHORT_UNSPACED = re.compile(r"[^\s\u200b\ufeff]{1,500}")


@dataclass
class _Piece:
    """A text, or a part of one that is too long to parse, with single spaces between its words."""

    index: int  # of the text
    doc: Doc
    origin: Sequence[int]  # where each of the doc's characters lies in the text
    is_whole: bool


class SpacyAnalyzer:
    def __init__(self, model: str, tokenized: bool) -> None:
        self._model = model
        self._tokenized = tokenized
        self._load()
        self._threads = ThreadpoolController()
        self._unspaced = _UNSPACED
        if tokenized:
            self._unspaced = _GIVEN_TOKEN
        elif self._nlp.config["nlp"]["tokenizer"]["@tokenizers"] == "spacy.Tokenizer.v1":
            self._unspaced = _SHORT_UNSPACED

    def _load(self) -> None:
        self._nlp = nlp = _load_model(self._model)
        labels = nlp.pipe_labels.get("parser", ())
        self._is_clearnlp = nlp.lang == "en" and "pobj" in labels
        self._words = None
        if self._is_clearnlp and all(map(nlp.has_pipe, EnglishWords.COMPONENTS)):
            self._words = EnglishWords(nlp)
            for name in EnglishWords.COMPONENTS:
                nlp.disable_pipe(name)
        self._encoder = Encoder.of(nlp)
        if self._encoder:
            nlp.disable_pipe("tok2vec")
        self._parser = Parser.of(nlp) if self._encoder else None
        if self._parser:
            nlp.disable_pipe("parser")
        if hasattr(nlp.tokenizer, "max_cache_size"):
            nlp.tokenizer.max_cache_size = CACHED_WORDS
        self._name = lru_cache(CACHED_WORDS)(nlp.vocab.strings.as_string)
        self._most_strings = len(nlp.vocab.strings) + MAX_STRINGS

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        if len(self._nlp.vocab.strings) > self._most_strings:
            self._load()
            gc.collect()  # the old model has cycles, and a worker seldom looks for any
        results: list[list[Token]] = [[] for _ in texts]
        pieces = (piece for index, text in enumerate(texts) for piece in self._pieces(index, text))
        # Work is shared out among processes, whose threads would only contend.
        with self._threads.limit(limits=1):
            for pool in _batches(pieces, POOL_TOKENS):
                self._annotate(pool)
                for piece in pool:
                    results[piece.index] += self._tokens(texts[piece.index], piece)
        return results

    def _annotate(self, pool: Sequence[_Piece]) -> None:
        if self._encoder:
            self._encoder.embed([piece.doc for piece in pool])
        for batch in _batches(pool, BATCH_TOKENS):
            docs = [piece.doc for piece in batch]
            if self._encoder:
                self._encoder.encode(docs)
            if self._parser:
                self._parser.parse(docs)
            for piece, doc in zip(batch, self._nlp.pipe(docs, batch_size=len(docs)), strict=True):
                piece.doc = doc

    def _pieces(self, index: int, text: str) -> Iterator[_Piece]:
        if self._nlp.lang == "en" and not text.isascii():
            text = text.translate(_PLAIN)
        groups: list[list[re.Match[str]]] = []
        size = MAX_PARSED_CHARACTERS
        for found in self._unspaced.finditer(text):
            size += len(found[0]) + 1
            if size > MAX_PARSED_CHARACTERS:
                groups.append([])
                size = len(found[0])
            groups[-1].append(found)
        for group in groups:
            words = [found[0] for found in group]
            tidy = " ".join(words)
            doc = Doc(self._nlp.vocab, words) if self._tokenized else self._nlp.tokenizer(tidy)
            origin: Sequence[int] = range(len(text))
            if tidy != text:
                origin = [i for found in group for i in range(found.start(), found.end() + 1)]
            yield _Piece(index, doc, origin, len(groups) == 1)

    def _tokens(self, text: str, piece: _Piece) -> list[Token]:
        doc, origin, name = piece.doc, piece.origin, self._name
        # Whole columns, since an object for each token would cost more than its tagging.
        columns = doc.to_array(["ORTH", "TAG", "DEP", "HEAD", "IDX"]).T
        words, tags, relations = (list(map(name, column)) for column in columns[:3].tolist())
        relations = [relation or "dep" for relation in relations]
        distances, places = columns[3:].astype(np.int64).tolist()
        if self._words:
            described = list(map(self._words.describe, words, tags, relations))
        else:
            described = [
                (
                    normalize(token.lemma_ or token.text),
                    "X" if token.pos_ in ("", "SPACE") else token.pos_,
                    str(token.morph),
                )
                for token in doc
            ]
        lemmas, upos, feats = map(list, zip(*described, strict=True))
        if piece.is_whole and doc.has_annotation("DEP"):
            heads = [i + distance if distance else TOP for i, distance in enumerate(distances)]
            if self._is_clearnlp:
                lower = [word.lower() for word in words]
                convert_to_ud(Tree(lower, lemmas, upos, tags, heads, relations))
            relations = ["root" if h == TOP else r for h, r in zip(heads, relations, strict=True)]
            heads = [head + 1 for head in heads]
        else:
            heads, relations = [NO_HEAD] * len(doc), [""] * len(doc)
        starts = [origin[place] for place in places]
        stops = [origin[at + len(word) - 1] + 1 for at, word in zip(places, words, strict=True)]
        forms = [text[start:stop] for start, stop in zip(starts, stops, strict=True)]
        return list(map(Token, forms, lemmas, upos, starts, stops, heads, relations, tags, feats))


def _batches(pieces: Iterable[_Piece], tokens: int) -> Iterator[list[_Piece]]:
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece.doc)
        if size >= tokens:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _load_model(model: str) -> Language:
    try:
        # NumPy's BLAS multiplies these matrices faster than the BLIS that comes with spaCy.
        with use_ops("numpy", use_blis=False):
            return spacy.load(model, exclude=["ner", "senter"])
    except (OSError, ValueError, ImportError) as error:
        raise AnalyzerError(
            f"the spaCy model {model!r} cannot be loaded ({error}); "
            f"install a version of it that fits spaCy {spacy.about.__version__}"
        ) from error
