"""Any installed model, run by spaCy."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import spacy
from spacy import tokens
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from thinc.api import use_ops

from lexdb.analysis.english.dependencies import TOP
from lexdb.analysis.english.lemmas import EnglishWords
from lexdb.analysis.spacy.docs import Doc, batches
from lexdb.analysis.spacy.encoder import Encoder
from lexdb.analysis.spacy.networks import Network
from lexdb.analysis.spacy.tokenizer import CACHED_CHUNKS, mended

# Larger batches are slower, as their matrices no longer fit the processor's cache.
BATCH_TOKENS = 1500
# spaCy keeps every string that it has met, so the model is loaded afresh past this many.
MAX_STRINGS = 500_000
# `EnglishWords` stands in for these.
_WORD_RULES = ("attribute_ruler", "lemmatizer")
_AFFIXES = ("prefix_search", "suffix_search", "infix_finditer")


class LibraryModel:
    def __init__(self, name: str, legacy: bool) -> None:
        # NumPy's BLAS multiplies these matrices faster than the BLIS that comes with spaCy.
        with use_ops("numpy", use_blis=False):
            self._nlp = nlp = spacy.load(name, exclude=["ner", "senter"])
        self.lang = str(nlp.lang)
        self.is_clearnlp = nlp.lang == "en" and "pobj" in nlp.pipe_labels.get("parser", ())
        self.cuts_by_rules = nlp.config["nlp"]["tokenizer"]["@tokenizers"] == "spacy.Tokenizer.v1"
        self.words = None
        if self.is_clearnlp and all(map(nlp.has_pipe, _WORD_RULES)):
            self._ruler: Any = nlp.get_pipe("attribute_ruler")
            self._lemmatizer: Any = nlp.get_pipe("lemmatizer")
            self.words = EnglishWords(self._look_up, self._apply_rules, legacy)
            for component in _WORD_RULES:
                nlp.disable_pipe(component)
        if self.is_clearnlp and isinstance(nlp.tokenizer, Tokenizer):
            _mend(nlp.tokenizer, legacy)
        self._encoder = _quick_encoder(nlp)
        if self._encoder:
            nlp.disable_pipe("tok2vec")
        if hasattr(nlp.tokenizer, "max_cache_size"):
            nlp.tokenizer.max_cache_size = CACHED_CHUNKS
        self._most_strings = len(nlp.vocab.strings) + MAX_STRINGS

    def tokenize(self, text: str) -> Doc:
        original = self._nlp.tokenizer(text)
        return Doc(*_forms_and_spaces(original), original=original)

    def annotate(self, docs: Sequence[Doc], parse: bool = True) -> None:
        vocab = self._nlp.vocab
        given = [d.original or tokens.Doc(vocab, list(d.forms), list(d.spaces)) for d in docs]
        if self._encoder:
            _set_tensors(self._encoder, given)
        done = (
            result
            for batch in batches(given, BATCH_TOKENS)
            for result in self._nlp.pipe(batch, batch_size=len(batch))
        )
        for doc, result in zip(docs, done, strict=True):
            doc.forms, doc.spaces = _forms_and_spaces(result)  # a component may join tokens
            doc.tags = [token.tag_ for token in result]
            doc.relations = [token.dep_ or "dep" for token in result]
            if result.has_annotation("DEP"):
                doc.heads = [TOP if token.head == token else token.head.i for token in result]
            if not self.words:
                doc.descriptions = [(t.lemma_, t.pos_, str(t.morph)) for t in result]

    def is_outgrown(self) -> bool:
        return len(self._nlp.vocab.strings) > self._most_strings

    def _look_up(self, table: str, key: str) -> Any:
        lookups = (self._nlp.vocab if table == "lexeme_norm" else self._lemmatizer).lookups
        return lookups.get_table(table, {}).get(key)

    def _apply_rules(self, form: str, tag: str, relation: str) -> tuple[str, str, str]:
        doc = tokens.Doc(self._nlp.vocab, [form])
        doc[0].tag_, doc[0].dep_ = tag, relation
        token = self._ruler(doc)[0]
        return token.lemma_, token.pos_, str(token.morph)


def _forms_and_spaces(doc: tokens.Doc) -> tuple[list[str], list[bool]]:
    return [token.text for token in doc], [bool(token.whitespace_) for token in doc]


def _mend(tokenizer: Any, legacy: bool) -> None:
    patterns = {name: getattr(tokenizer, name).__self__.pattern for name in _AFFIXES}
    rules = mended({**patterns, "exceptions": tokenizer.rules}, legacy)
    # Each change loads the special cases anew, so they go last.
    tokenizer.rules = {}
    for name in _AFFIXES:
        setattr(tokenizer, name, getattr(re.compile(rules[name]), name.partition("_")[2]))
    tokenizer.rules = rules["exceptions"]


def _quick_encoder(nlp: Language) -> Encoder | None:
    """None unless the pipeline starts with just that network."""
    if nlp.pipe_names[:1] != ["tok2vec"]:
        return None
    config = nlp.get_pipe_config("tok2vec")["model"]
    embed, encode = config.get("embed", {}), config.get("encode", {})
    fits = (
        config["@architectures"] == "spacy.Tok2Vec.v2"
        and embed.get("@architectures") == "spacy.MultiHashEmbed.v2"
        and embed["include_static_vectors"] is False
        and encode.get("@architectures") == "spacy.MaxoutWindowEncoder.v2"
        and encode["window_size"] == 1
    )
    pipe: Any = nlp.get_pipe("tok2vec")
    return Encoder(Network(pipe.model.to_bytes())) if fits else None


def _set_tensors(encoder: Encoder, docs: Sequence[tokens.Doc]) -> None:
    """The other components read them there."""
    columns: Any = encoder.features
    features: Any = np.concatenate([doc.to_array(columns) for doc in docs])
    features = features.reshape(-1, len(columns))
    _, first, words = np.unique(
        features.view(f"V{features[0].nbytes}").ravel(), return_index=True, return_inverse=True
    )
    vectors: Any = encoder.encode(encoder.embed(features[first]), words, list(map(len, docs)))
    start = 0
    for doc in docs:
        doc.tensor = vectors[start : (start := start + len(doc))]
