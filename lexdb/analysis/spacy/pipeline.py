"""Running a spaCy model: tidy text in, batches of bounded size, tokens with true offsets out."""

import gc
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex
from thinc.api import use_ops
from threadpoolctl import ThreadpoolController

from lexdb.analysis.english.capitals import Capitals, is_running_text, starts_sentence
from lexdb.analysis.english.dependencies import TOP, Tree, convert_to_ud
from lexdb.analysis.english.lemmas import EnglishWords
from lexdb.analysis.spacy.encoder import Encoder
from lexdb.analysis.spacy.parser import Parser
from lexdb.analysis.spelling import INVISIBLE, normalize
from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.errors import AnalyzerError
from lexdb.memory import memory_errors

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
_WITHIN_WORD = re.compile(rf"(?<=[^\W_])[{INVISIBLE}]++(?=[^\W_])")
_LETTER_AND_STOP = re.compile(r"\b[A-Za-z]\.\Z")
_ROLE = re.compile(r":[a-z:]{2,20}:`")


@dataclass
class _Piece:
    """A text, or a part of one that is too long to parse, with single spaces between its words."""

    index: int  # of the text
    doc: Doc
    origin: Sequence[int]  # where each of the doc's characters lies in the text
    is_whole: bool
    recased: dict[int, str] = field(default_factory=dict)  # words whose capital is no name's


class SpacyAnalyzer:
    def __init__(self, model: str, tokenized: bool, legacy: bool = False) -> None:
        self._model = model
        self._legacy = legacy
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
        self._capitals = None
        if self._is_clearnlp and all(map(nlp.has_pipe, EnglishWords.COMPONENTS)):
            self._words = EnglishWords(nlp, self._legacy)
            for name in EnglishWords.COMPONENTS:
                nlp.disable_pipe(name)
            if not self._legacy:
                self._capitals = Capitals(self._words.dictionary, self._tag_alone)
        if self._is_clearnlp and isinstance(nlp.tokenizer, Tokenizer):
            (_split_roles if self._legacy else _mend_english)(nlp, nlp.tokenizer)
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
                if self._capitals and (misread := self._recase_sentences(pool, self._capitals)):
                    self._annotate(misread)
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

    def _recase_sentences(self, pool: Sequence[_Piece], capitals: Capitals) -> list[_Piece]:
        """The pieces to parse again: a first word that was taken for a name may be the verb."""
        misread, names = [], {self._nlp.vocab.strings[tag] for tag in ("NNP", "NNPS")}
        for piece in pool:
            if not names.isdisjoint(piece.doc.to_array("TAG").tolist()):
                words, tags, relations = self._columns(piece.doc)
                recased = capitals.recase_sentence(words, tags, relations)
                piece.recased |= recased
                if any(starts_sentence(words, i) for i in recased):
                    piece.doc = _with_words(piece.doc, recased)
                    misread.append(piece)
        return misread

    def _tag_alone(self, word: str) -> str:
        piece = _Piece(0, Doc(self._nlp.vocab, [word, "."]), (), True)
        self._annotate([piece])
        return piece.doc[0].tag_

    def _columns(self, doc: Doc) -> list[list[str]]:
        """Words, tags and relations: an object for each token would cost more than its tagging."""
        columns = doc.to_array(["ORTH", "TAG", "DEP"]).T.tolist()
        return [list(map(self._name, column)) for column in columns]

    def _doc(self, words: list[str], tidy: str) -> tuple[Doc, dict[int, str]]:
        """The tokens, and those of a heading's words that lose their capitals."""
        doc = Doc(self._nlp.vocab, words) if self._tokenized else self._nlp.tokenizer(tidy)
        if not self._capitals:
            return doc, {}
        ends_in_letter = _LETTER_AND_STOP.search(words[-1][-3:]) and len(doc[-1]) == 2
        if ends_in_letter and len(doc) > 1 and not self._tokenized:
            # No initial ends a text: written in C.
            forms = [*(token.text for token in doc[:-1]), *doc[-1].text]
            doc = Doc(doc.vocab, forms, [*(bool(t.whitespace_) for t in doc[:-1]), False, False])
        if is_running_text(words):
            return doc, {}
        recased = self._capitals.recase_heading([token.text for token in doc])
        # In lower case, the last word of `File Objects` would be read as a verb.
        shown = {
            i: word.capitalize() if i == len(doc) - 1 and word.endswith("s") else word
            for i, word in recased.items()
        }
        return _with_words(doc, shown) if shown else doc, recased

    def _pieces(self, index: int, text: str) -> Iterator[_Piece]:
        if self._nlp.lang == "en" and not text.isascii():
            text = text.translate(_PLAIN)
        visible: list[int] = []
        if not self._tokenized and not text.isascii() and _WITHIN_WORD.search(text):
            hidden = {i for found in _WITHIN_WORD.finditer(text) for i in range(*found.span())}
            visible = [i for i in range(len(text) + 1) if i not in hidden]
            text = _WITHIN_WORD.sub("", text)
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
            origin: Sequence[int] = range(len(text))
            if tidy != text:
                origin = [i for found in group for i in range(found.start(), found.end() + 1)]
            if visible:
                origin = [visible[i] for i in origin]
            doc, recased = self._doc(words, tidy)
            yield _Piece(index, doc, origin, len(groups) == 1, recased)

    def _tokens(self, text: str, piece: _Piece) -> list[Token]:
        doc, origin = piece.doc, piece.origin
        words, tags, relations = self._columns(doc)
        for position, word in piece.recased.items():
            words[position] = word
        if len(doc) > 1 and len(doc) - 1 in piece.recased:
            # A heading does not end in its verb: File Objects, File Handling.
            tags[-1] = {"VBZ": "NNS", "VBG": "NN"}.get(tags[-1], tags[-1])
        if self._capitals:
            for position in self._capitals.find_names(words, tags):
                tags[position] = "NNP"
        relations = [relation or "dep" for relation in relations]
        distances, places = doc.to_array(["HEAD", "IDX"]).T.astype(np.int64).tolist()
        if self._words and self._legacy:
            describe = self._words.describe
            described = [
                (word, "SYM", "", tag, "")
                if _ROLE.fullmatch(word)
                else (*describe(word, tag, relation), tag, "")
                for word, tag, relation in zip(words, tags, relations, strict=True)
            ]
        elif self._words:
            described = list(map(self._words.correct, words, tags, relations))
        else:
            described = [
                (
                    normalize(token.lemma_ or token.text),
                    _upos(token.text, token.pos_),
                    str(token.morph),
                    token.tag_,
                    "",
                )
                for token in doc
            ]
        lemmas, upos, feats, tags, lexemes = map(list, zip(*described, strict=True))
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
        columns = forms, lemmas, upos, starts, stops, heads, relations, tags, feats
        return list(map(Token, *columns, [""] * len(doc), lexemes))


def _with_words(doc: Doc, changed: dict[int, str]) -> Doc:
    """An unannotated copy, with some words in another case."""
    words = [changed.get(token.i, token.text) for token in doc]
    return Doc(doc.vocab, words, [bool(token.whitespace_) for token in doc])


def _mend_english(nlp: Language, tokenizer: Tokenizer) -> None:
    """Part `than I.`, `OmegaT.` and `file(s)`, and keep `id` whole."""
    suffixes = [*(nlp.Defaults.suffixes or ()), r"(?<=^I)\.", r"(?<=[a-z]{2}[A-Z])\."]
    infixes = [*(nlp.Defaults.infixes or ()), r"(?<=[A-Za-z])[()](?=[A-Za-z])"]
    rules = {word: rule for word, rule in tokenizer.rules.items() if word.lower() != "id"}
    # Each change loads the rules anew, so they go last.
    tokenizer.rules = {}
    tokenizer.suffix_search = compile_suffix_regex(suffixes).search
    tokenizer.infix_finditer = compile_infix_regex(infixes).finditer
    tokenizer.rules = rules


def _split_roles(nlp: Language, tokenizer: Tokenizer) -> None:
    """Where markup is not masked, part it from the word in :class:`Path`."""
    prefixes = [_ROLE.pattern, *(nlp.Defaults.prefixes or ())]
    infixes = [_ROLE.pattern, *(nlp.Defaults.infixes or ())]
    tokenizer.prefix_search = compile_prefix_regex(prefixes).search
    tokenizer.infix_finditer = compile_infix_regex(infixes).finditer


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
        with memory_errors(), use_ops("numpy", use_blis=False):
            return spacy.load(model, exclude=["ner", "senter"])
    except (OSError, ValueError, ImportError) as error:
        raise AnalyzerError(
            f"the spaCy model {model!r} cannot be loaded ({error}); "
            f"install a version of it that fits spaCy {spacy.about.__version__}"
        ) from error


def _upos(form: str, tag: str) -> str:
    """A model takes quotation marks that its treebank lacked, such as « and », for words."""
    if all(unicodedata.category(char) in ("Pi", "Pf", "Ps", "Pe") for char in form):
        return "PUNCT"
    return "X" if tag in ("", "SPACE") else tag
