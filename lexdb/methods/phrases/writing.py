"""How a phrase is written when it stands alone: its case, and the spaces between its tokens."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, least_rows, offsets_of
from lexdb.methods.keys import Groups
from lexdb.methods.phrases.aligned import Side
from lexdb.methods.text import Text, Vocabulary

# Thai, Lao, kana, Han and their punctuation: a space beside these is a tokeniser's.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u3000-\u30ff\u3400-\u9fff\uff00-\uff9f\U00020000-\U0003ffff]"
)


@dataclass(frozen=True)
class Spellings:
    """By form, what truecasing and detokenising need to know."""

    types: Int32s  # equal where only case and width differ
    unspaced: Mask
    continued: Mask  # a capital letter after it is not there to open a sentence

    @classmethod
    def of(cls, vocabulary: Vocabulary) -> "Spellings":
        forms = vocabulary.forms
        return cls(
            vocabulary.types,
            np.array([bool(_UNSPACED.search(form)) for form in forms], np.bool_),
            np.array([form[-1:].isalnum() or form == "," for form in forms], np.bool_),
        )

    def side(self, text: Text, spaced: Mask) -> Side:
        """A token's variant is twice its truecased form, plus 1 if a space comes before it."""
        forms, unspaced = self._truecased(text), self.unspaced[text.forms]
        spaced = spaced & ~unspaced & ~np.roll(unspaced, 1)
        return Side(text.offsets, self.types[forms], 2 * forms + spaced)

    def _truecased(self, text: Text) -> Int32s:
        """A word that opens a sentence takes the case that it has most often elsewhere."""
        mid_sentence = self.continued[np.roll(text.forms, 1)] & (
            np.diff(text.sentence_of, prepend=-1) == 0
        )
        forms = Groups.of(text.forms.astype(np.int64))
        ids, counts = text.forms[forms.firsts], forms.sums(mid_sentence)
        spellings = text.words[forms.firsts].astype(np.int64) << 32 | self.types[ids]
        groups = Groups.of(spellings).numbers
        usual = ids[least_rows(groups, -counts, ids)][groups]
        return np.where(mid_sentence, text.forms, usual[forms.numbers]).astype(np.int32)


@dataclass(frozen=True)
class Types:
    """A type is the forms that differ only in case and width. All but `of_form` are by type."""

    of_form: Int32s
    lemmas: Int32s  # a number for its commonest lemma, or -1 for a determiner
    counts: Int64s  # one more than its tokens
    tokens_before: Int64s  # the counts of the types before it in the alphabet

    @classmethod
    def of(cls, vocabulary: Vocabulary, words: Int32s, counts: Int64s) -> "Types":
        """`words` and `counts` are by form."""
        usual = least_rows(vocabulary.types, -counts)
        lemmas = np.where(vocabulary.tagged(["DET"]), -1, vocabulary.key_numbers)
        keys = [vocabulary.form_keys[form] for form in usual.tolist()]
        order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
        totals = np.bincount(vocabulary.types, counts).astype(np.int64) + 1
        before = np.empty_like(totals)
        before[order] = np.cumsum(totals[order]) - totals[order]
        return cls(vocabulary.types, lemmas[words[usual]].astype(np.int32), totals, before)


def written(vocabulary: Vocabulary, words: Int32s, variants: Int32s) -> Iterator[list[str]]:
    """For phrases that are rows of variants: their text, tokens' keys, lemmas' keys and form ids.

    `words` is by form, and the rows are padded with -1.
    """
    tokens = variants[variants >= 0]
    forms, numbers = np.unique(tokens // 2, return_inverse=True)
    sizes, ids = (variants >= 0).sum(axis=1), forms.tolist()
    yield joined([vocabulary.forms[form] for form in ids], numbers, sizes, tokens % 2)
    yield joined([vocabulary.form_keys[form].replace(" ", "_") for form in ids], numbers, sizes)
    yield joined([vocabulary.keys[word] for word in words[forms].tolist()], numbers, sizes)
    yield joined(list(map(str, ids)), numbers, sizes)


def joined(
    names: Sequence[str], tokens: Int64s, sizes: Int32s | Int64s, spaced: Int32s | int = 1
) -> list[str]:
    """Phrases of these sizes, from tokens that index `names`. `spaced` is 1 after a space."""
    gaps = 1 + np.broadcast_to(spaced, len(tokens))
    gaps[offsets_of(sizes)[:-1]] = 0
    # One long string is the fastest to join. No stored text has the NUL that parts its phrases.
    pieces = np.empty((len(tokens), 2), object)
    pieces[:, 0] = np.array(["\0", "", " "], object)[gaps]
    pieces[:, 1] = np.array(names, object)[tokens]
    return "".join(pieces.ravel().tolist()).split("\0")[1:]
