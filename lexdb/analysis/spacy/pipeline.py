"""Running a spaCy model: tidy text in, batches of bounded size, tokens with true offsets out."""

import gc
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, repeat
from operator import add

from threadpoolctl import ThreadpoolController

from lexdb.analysis.english.capitals import Capitals, is_running_text, starts_sentence
from lexdb.analysis.english.dependencies import TOP, Tree, convert_to_ud
from lexdb.analysis.spacy import load_model
from lexdb.analysis.spacy.docs import Doc, batches
from lexdb.analysis.spacy.tokenizer import ROLE
from lexdb.analysis.spelling import INVISIBLE, normalize
from lexdb.analysis.tokens import NO_HEAD, Token, as_tokens

MAX_PARSED_CHARACTERS = 10_000
# So many are annotated at a time. They share their words' embeddings and the parser's steps.
POOL_TOKENS = 50_000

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
_ROLE = re.compile(ROLE)


@dataclass(slots=True)
class _Piece:
    """A text, or a part of one that is too long to parse, with single spaces between its words."""

    index: int  # of the text
    doc: Doc
    recased: dict[int, str]  # words whose capital is no name's
    origin: Sequence[int] | None  # where each of the doc's characters lies, if not at its own place
    is_whole: bool = True

    def __len__(self) -> int:
        return len(self.doc.forms)


class SpacyAnalyzer:
    def __init__(self, model: str, tokenized: bool, legacy: bool = False) -> None:
        self._name = model
        self._legacy = legacy
        self._tokenized = tokenized
        self._load()
        self._threads = ThreadpoolController()
        self._unspaced = _SHORT_UNSPACED if self._model.cuts_by_rules else _UNSPACED
        if tokenized:
            self._unspaced = _GIVEN_TOKEN

    def _load(self) -> None:
        self._model = load_model(self._name, self._legacy)
        self._capitals = None
        if self._model.words and not self._legacy:
            self._capitals = Capitals(self._model.words.dictionary, self._tag_alone)

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        if self._model.is_outgrown():
            self._load()
            gc.collect()  # the old model has cycles, and a worker seldom looks for any
        results: list[list[Token]] = [[] for _ in texts]
        pieces = (piece for index, text in enumerate(texts) for piece in self._pieces(index, text))
        # Work is shared out among processes, whose threads would only contend.
        with self._threads.limit(limits=1):
            for pool in batches(pieces, POOL_TOKENS):
                self._model.annotate([piece.doc for piece in pool])
                if self._capitals and (misread := _recase_sentences(pool, self._capitals)):
                    self._model.annotate(misread)
                for piece in pool:
                    results[piece.index] += self._tokens(texts[piece.index], piece)
        return results

    def _tag_alone(self, word: str) -> str:
        doc = Doc([word, "."], [True, True])
        self._model.annotate([doc], parse=False)
        return doc.tags[0]

    def _doc(self, words: list[str], tidy: str) -> tuple[Doc, dict[int, str]]:
        """The tokens, and those of a heading's words that lose their capitals."""
        doc = Doc(words, [True] * len(words)) if self._tokenized else self._model.tokenize(tidy)
        if not self._capitals:
            return doc, {}
        ends_in_letter = len(doc.forms[-1]) == 2 and _LETTER_AND_STOP.search(words[-1][-3:])
        if ends_in_letter and len(doc.forms) > 1 and not self._tokenized:
            # No initial ends a text: written in C.
            doc = Doc([*doc.forms[:-1], *doc.forms[-1]], [*doc.spaces[:-1], False, False])
        if is_running_text(words):
            return doc, {}
        recased = self._capitals.recase_heading(doc.forms)
        # In lower case, the last word of `File Objects` would be read as a verb.
        shown = {
            i: word.capitalize() if i == len(doc.forms) - 1 and word.endswith("s") else word
            for i, word in recased.items()
        }
        return _with_words(doc, shown) if shown else doc, recased

    def _pieces(self, index: int, text: str) -> Iterator[_Piece]:
        visible: list[int] = []
        if not text.isascii():
            if self._model.lang == "en":
                text = text.translate(_PLAIN)
            if not self._tokenized and _WITHIN_WORD.search(text):
                hidden = {i for found in _WITHIN_WORD.finditer(text) for i in range(*found.span())}
                visible = [i for i in range(len(text) + 1) if i not in hidden]
                text = _WITHIN_WORD.sub("", text)
        words = self._unspaced.findall(text)
        if 0 < len(text) <= MAX_PARSED_CHARACTERS and " ".join(words) == text:
            yield _Piece(index, *self._doc(words, text), visible or None)
            return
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
            origin = [i for found in group for i in range(found.start(), found.end() + 1)]
            if visible:
                origin = [visible[i] for i in origin]
            yield _Piece(index, *self._doc(words, " ".join(words)), origin, len(groups) == 1)

    def _tokens(self, text: str, piece: _Piece) -> Iterator[Token]:
        doc, origin = piece.doc, piece.origin
        words, tags, relations = list(doc.forms), list(doc.tags), list(doc.relations)
        for position, word in piece.recased.items():
            words[position] = word
        if len(words) > 1 and len(words) - 1 in piece.recased:
            # A heading does not end in its verb: File Objects, File Handling.
            tags[-1] = {"VBZ": "NNS", "VBG": "NN"}.get(tags[-1], tags[-1])
        if self._capitals:
            for position in self._capitals.find_names(words, tags):
                tags[position] = "NNP"
        described = self._describe(doc, words, tags, relations)
        lemmas, upos, feats, tags, lexemes = map(list, zip(*described, strict=True))
        if piece.is_whole and doc.heads:
            heads = list(doc.heads)
            if self._model.is_clearnlp:
                lower = list(map(str.lower, words))
                convert_to_ud(Tree(lower, lemmas, upos, tags, heads, relations))
            relations = ["root" if h == TOP else r for h, r in zip(heads, relations, strict=True)]
            heads = [head + 1 for head in heads]
        else:
            heads, relations = [NO_HEAD] * len(words), [""] * len(words)
        starts = list(accumulate(map(add, map(len, doc.forms[:-1]), doc.spaces), initial=0))
        stops = list(map(add, starts, map(len, words)))
        if origin:
            starts, stops = [origin[at] for at in starts], [origin[at - 1] + 1 for at in stops]
        forms = [text[start:stop] for start, stop in zip(starts, stops, strict=True)]
        columns = forms, lemmas, upos, starts, stops, heads, relations, tags, feats
        return as_tokens(zip(*columns, repeat(""), lexemes, strict=False))

    def _describe(
        self, doc: Doc, words: list[str], tags: list[str], relations: list[str]
    ) -> Iterator[tuple[str, str, str, str, str]]:
        """Each word's lemma, part of speech, features, tag and lexeme."""
        english = self._model.words
        if english is None:
            return (
                (normalize(lemma or word), _upos(word, upos), feats, tag, "")
                for word, tag, (lemma, upos, feats) in zip(
                    words, tags, doc.descriptions, strict=True
                )
            )
        if not self._legacy:
            return map(english.correct, words, tags, relations)
        return (
            (word, "SYM", "", tag, "")
            if _ROLE.fullmatch(word)
            else (*english.describe(word, tag, relation), tag, "")
            for word, tag, relation in zip(words, tags, relations, strict=True)
        )


def _recase_sentences(pool: Sequence[_Piece], capitals: Capitals) -> list[Doc]:
    """The docs to parse again: a first word that was taken for a name may be the verb."""
    misread = []
    for piece in pool:
        doc = piece.doc
        if "NNP" in doc.tags or "NNPS" in doc.tags:
            recased = capitals.recase_sentence(doc.forms, doc.tags, doc.relations)
            piece.recased |= recased
            if any(starts_sentence(doc.forms, i) for i in recased):
                piece.doc = _with_words(doc, recased)
                misread.append(piece.doc)
    return misread


def _with_words(doc: Doc, changed: dict[int, str]) -> Doc:
    """An unannotated copy, with some words in another case."""
    return Doc([changed.get(i, form) for i, form in enumerate(doc.forms)], doc.spaces)


def _upos(form: str, tag: str) -> str:
    """A model takes quotation marks that its treebank lacked, such as « and », for words."""
    if all(unicodedata.category(char) in ("Pi", "Pf", "Ps", "Pe") for char in form):
        return "PUNCT"
    return "X" if tag in ("", "SPACE") else tag
