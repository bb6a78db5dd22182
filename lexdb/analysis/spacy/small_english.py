"""`en_core_web_sm`, run from its files in NumPy, which starts and runs faster than spaCy."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, chain, count, repeat
from pathlib import Path
from typing import Any

import numpy as np
import srsly

from lexdb.analysis.english.lemmas import EnglishWords
from lexdb.analysis.spacy.docs import Doc
from lexdb.analysis.spacy.encoder import Encoder
from lexdb.analysis.spacy.hashing import spacy_table, string_id
from lexdb.analysis.spacy.networks import Affine, Network
from lexdb.analysis.spacy.parser import Parser
from lexdb.analysis.spacy.ruler import Ruler
from lexdb.analysis.spacy.tokenizer import Tokenizer, mended
from lexdb.methods.arrays import Float32s

VERSION = "3.8.0"  # whose layers and rules these modules know
CACHED_VECTORS = 100_000

_Word = tuple[str, str, bool]  # its form, any norm from the tokeniser, and whether a space follows
_LONG_RUN = re.compile(r"(.)\1{4,}", re.DOTALL)
_common_id = lru_cache(1 << 14)(string_id)


class SmallEnglishModel:
    lang, is_clearnlp, cuts_by_rules = "en", True, True

    def __init__(self, folder: Path, legacy: bool) -> None:
        def read(name: str) -> Any:
            return srsly.msgpack_loads((folder / name).read_bytes())

        def network(component: str) -> Network:
            return Network((folder / component / "model").read_bytes())

        self._cutting = mended(read("tokenizer"), legacy)
        self._tables = read("vocab/lookups.bin") | read("lemmatizer/lookups/lookups.bin")
        self._base_norms = spacy_table("spacy.lang.norm_exceptions").BASE_NORMS
        self._encoder = Encoder(network("tok2vec"))
        self._vectors: dict[_Word, bytes] = {}
        (tagger,) = network("tagger").layers("softmax")
        self._tagger = Affine(tagger["W"].T, tagger["b"])
        self._tags = np.array(json.loads((folder / "tagger/cfg").read_bytes())["labels"], object)
        self._parser = Parser(network("parser"), json.loads(read("parser/moves")["moves"]))
        ruler = Ruler(read("attribute_ruler/patterns"))
        self.words: EnglishWords | None = EnglishWords(self._look_up, ruler, legacy)

    def tokenize(self, text: str) -> Doc:
        return self._tokenizer(text)

    def annotate(self, docs: Sequence[Doc], parse: bool = True) -> None:
        numbers: defaultdict[_Word, int] = defaultdict(count().__next__)
        words = (zip(doc.forms, doc.norms or repeat(""), doc.spaces, strict=False) for doc in docs)
        rows = np.fromiter(map(numbers.__getitem__, chain.from_iterable(words)), np.int64)
        lengths = [len(doc.forms) for doc in docs]
        vectors = self._encoder.encode(self._embed(list(numbers)), rows, lengths)
        tags = self._tags[self._tagger(vectors).argmax(axis=1)].tolist()
        for doc, stop in zip(docs, accumulate(lengths), strict=True):
            doc.tags = tags[stop - len(doc.forms) : stop]
        if parse:
            trees = self._parser.parse(vectors, [doc.forms for doc in docs])
            for doc, tree in zip(docs, trees, strict=True):
                doc.heads, doc.relations = tree

    def is_outgrown(self) -> bool:
        return False

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return Tokenizer(self._cutting)

    def _look_up(self, table: str, key: str) -> Any:
        return self._tables[table].get(string_id(key))

    def _embed(self, words: Sequence[_Word]) -> Float32s:
        if len(self._vectors) > CACHED_VECTORS:
            self._vectors.clear()
        if new := [word for word in words if word not in self._vectors]:
            features = np.array([self._features(*word) for word in new], np.uint64)
            for word, vector in zip(new, self._encoder.embed(features), strict=True):
                self._vectors[word] = vector.tobytes()
        joined = b"".join(map(self._vectors.__getitem__, words))
        return np.frombuffer(joined, np.float32).reshape(len(words), -1)

    def _features(self, form: str, norm: str, is_spaced: bool) -> tuple[int, ...]:
        norm = norm or self._look_up("lexeme_norm", form) or self._base_norms.get(form)
        parts = map(_common_id, (form[0], form[-3:], _shape(form)))
        return string_id(norm or form.lower()), *parts, is_spaced, form.isspace()


def _shape(form: str) -> str:
    """Xxxxx for Kyoto, and d,ddd for 1,000."""
    if len(form) >= 100:
        return "LONG"
    kinds = [
        ("X" if c.isupper() else "x") if c.isalpha() else "d" if c.isdigit() else c for c in form
    ]
    return _LONG_RUN.sub(lambda run: run[0][:4], "".join(kinds))
