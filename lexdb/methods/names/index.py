"""A list of names as a trie, whose nodes are numbered breadth first from the root, 0."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask, UInt8s
from lexdb.methods.kernels import kernel
from lexdb.methods.names.spelling import Script, script_of, spell_all, symbols

_ALPHABET = 20
_SMOOTHING = 30.0  # a short list says little about its characters


@dataclass(frozen=True, eq=False)
class Index:
    """Every field is a plain array, so an index can be saved and memory-mapped."""

    labels: UInt8s  # the character that leads to each node
    children: Int32s  # those of node n are the nodes from children[n] up to children[n + 1]
    endings: Int32s  # the entries that end at node n are entries[endings[n] : endings[n + 1]]
    entries: Int32s
    surprisals: Float32s  # -ln P of each of `entries` as a string of this list
    katakana: Mask  # one value

    @property
    def script(self) -> Script:
        return "katakana" if self.katakana[0] else "latin"


def build_index(entries: Sequence[str], script: Script | None = None) -> Index:
    """Entries of the other script keep their numbers and are never found.

    Unless it is given, the script is that of most entries.
    """
    scripts = [script_of(entry) for entry in entries]
    script = script or ("katakana" if 2 * scripts.count("katakana") > len(entries) else "latin")
    keys = symbols("\n".join(spell_all(entries, script))).split(b"\n")
    order = [n for n, own in enumerate(scripts) if own == script and keys[n].strip(b"? ")]
    order.sort(key=keys.__getitem__)
    text = np.frombuffer(b"".join([keys[n] + b"\0" for n in order]), np.uint8)
    starts = np.append(0, np.flatnonzero(text == 0) + 1)[:-1]
    labels, children, endings, ranks = _build_trie(text, starts)
    numbers = np.array(order, np.int32)[ranks]
    surprisals = _surprisals(text)[ranks]
    return Index(labels, children, endings, numbers, surprisals, np.array([script == "katakana"]))


def _surprisals(text: UInt8s) -> Float32s:
    """-ln P(entry) by a trigram model of the list's characters, smoothed with lower orders."""
    present = np.bincount(text, minlength=1) > 0
    alphabet = max(1, int(present.sum()))
    codes = (np.cumsum(present) - 1).astype(np.int32)[text]
    trigrams, last = codes.copy(), np.roll(codes, 1)
    trigrams += alphabet * (last + alphabet * np.where(last, np.roll(codes, 2), 0))
    counts = np.bincount(trigrams, minlength=alphabet**3).reshape(alphabet, alphabet, alphabet)
    probs = np.array(1 / _ALPHABET)
    for seen in counts.sum((0, 1)), counts.sum(0), counts:
        probs = (seen + _SMOOTHING * probs) / (seen.sum(-1, keepdims=True) + _SMOOTHING)
    sums = np.cumsum(-np.log(probs).ravel()[trigrams])[text == 0]
    return np.array(np.diff(sums, prepend=0), np.float32)


@kernel
def _build_trie(text: UInt8s, cursors: Int64s) -> tuple[UInt8s, Int32s, Int32s, Int32s]:
    """A node is a run of the sorted keys, which its children divide by their next character."""
    room = len(text) + 2
    labels, ranks = np.zeros(room, np.uint8), np.empty(len(cursors), np.int32)
    children, endings = np.zeros(room, np.int32), np.zeros(room, np.int32)
    low, high = np.zeros(room, np.int32), np.zeros(room, np.int32)
    high[0] = len(cursors)
    node, size, ended = 0, 1, 0
    while node < size:
        children[node], endings[node] = size, ended
        for key in range(low[node], high[node]):
            label = text[cursors[key]]
            cursors[key] += 1
            if label == 0:
                ranks[ended] = key
                ended += 1
                continue
            if size == children[node] or labels[size - 1] != label:
                labels[size], low[size] = label, key
                size += 1
            high[size - 1] = key + 1
        node += 1
    children[size], endings[size] = size, ended
    return labels[:size].copy(), children[: size + 1].copy(), endings[: size + 1].copy(), ranks
