"""The phrase-based decoder (Koehn and others, 2007): from a sentence to its best hypotheses.

The sentence is put in the target's word order (`preordering`). Its translation options are
extracted from the aligned corpus (`sampling`), and a beam search (`search`) finds the sequences of
options that cover it with the highest Σ weight · feature (`features`). The reverse joint model
then reranks the best of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int8s, Int32s, Int64s
from lexdb.methods.mt import features, sampling
from lexdb.methods.mt.constrained_options import constrain, gathered
from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Piece, Word
from lexdb.methods.mt.joint_model.network import UNKNOWN, JointModels, Scorer, affiliate
from lexdb.methods.mt.ngrams import LanguageModel
from lexdb.methods.mt.options import Options, Replacement, linked_options
from lexdb.methods.mt.phrase_index import PhraseIndex
from lexdb.methods.mt.preordering import Rules, reorder
from lexdb.methods.mt.ragged import select
from lexdb.methods.mt.sampling import START, STOP, UNSEEN, Query, TranslationOptions
from lexdb.methods.mt.search import Paths, Targets, best_paths, search
from lexdb.methods.mt.symbols import SymbolTable, word_class

BEAM = 50
RERANKED = 100
_MOST_RERANKED_WORDS = 20_000  # in all, so a very long line has fewer translations reranked


@dataclass(frozen=True)
class PhraseModel:
    """All that is known of one direction, but for its n-gram model and its weights."""

    index: PhraseIndex  # whose source sentences are in the order that the rules give
    rules: Rules
    symbols: SymbolTable
    classes: Int8s  # by variant
    longest: int  # the most tokens in a phrase
    window: int  # the distortion limit
    copying: bool  # the two sides are one language, so any word may stay as it is
    losses: Float32s  # by side and type, from `options.losses`
    joint: JointModels | None = None


@dataclass(frozen=True)
class PreparedInput:
    """A sentence and its translation options. They do not depend on the weights."""

    words: Sequence[Word]
    order: Int64s  # the positions of its words, as they are translated
    options: TranslationOptions
    targets: Targets
    new_keys: Sequence[str]  # of the types that follow the corpus's own
    replacements: Mapping[int, Replacement]  # by option
    scorer: Scorer
    links: Int64s  # by target token: the positions of its first and last source word, or -1
    source_rows: Int32s  # in the joint models
    target_rows: Int32s


@dataclass(frozen=True)
class Decoder:
    phrases: PhraseModel
    model: LanguageModel

    @cached_property
    def _lm_ids(self) -> Int32s:
        """By type, and last for any other word."""
        return self.model.ids([*self.phrases.symbols.keys, ""])

    @cached_property
    def _rows(self) -> Int32s:
        """The same for the joint models."""
        joint, keys = self.phrases.joint, [*self.phrases.symbols.keys, ""]
        return joint.target.of(keys) if joint else np.zeros(len(keys), np.int32)

    def prepare(
        self, words: Sequence[Word], constraints: Sequence[Constraint] = (), strict: bool = False
    ) -> PreparedInput:
        """Reorder a sentence of at least one word, and collect its translation options."""
        phrases, symbols, joint = self.phrases, self.phrases.symbols, self.phrases.joint
        order = gathered(reorder(symbols.trees(words), phrases.rules), constraints)
        lemmas = symbols.lemmas
        query = Query(
            np.array([symbols.types.get(word.key, UNSEEN) for word in words], np.int32),
            np.array(
                [lemmas.get(w.lemma_key, lemmas.get(w.lexeme_key, UNSEEN)) for w in words], np.int32
            ),
            np.array([word_class(word.key, word.upos) for word in words], np.int8),
        )
        found = self._options(words, order, query)
        if constraints:
            found = constrain(found, constraints, phrases.index, phrases.classes, symbols, strict)
        known = np.minimum(found.stand_ins, len(symbols.keys))
        targets, rows = Targets(found.offsets, found.types, self._lm_ids[known]), self._rows[known]
        links = np.where(found.links < 0, -1, order[found.links])
        scorer, source = Scorer.none(len(rows)), rows[:0]
        if joint:
            source = joint.source.of([word.key for word in words])
            for position in np.flatnonzero((source == UNKNOWN) & (query.fallbacks >= 0)):
                (source[position],) = joint.source.of([symbols.keys[query.fallbacks[position]]])
            _, affiliations = affiliate(links.min(axis=1), found.offsets)
            scorer = joint.scorer(source, rows, np.maximum(affiliations, 0))
        options, new = TranslationOptions(found.spans, found.features), found.new_keys
        return PreparedInput(
            words, order, options, targets, new, found.replacements, scorer, links, source, rows
        )

    def n_best(
        self, source: PreparedInput, weights: Float64s, best: int, beam: int = BEAM
    ) -> Paths:
        model, options, targets = self.model, source.options, source.targets
        markers, window = (model.start, model.empty, model.end), self.phrases.window
        lattice = search(
            options, targets, model.trie, source.scorer, markers, weights, beam, window
        )
        if not self.phrases.joint:
            return best_paths(lattice, options, targets, best)
        reranked = min(RERANKED, _MOST_RERANKED_WORDS // len(source.words))
        paths = best_paths(lattice, options, targets, max(best, reranked))
        reverse = _reverse_scores(self.phrases.joint, source, paths)
        paths.features[:, features.REVERSE_JOINT_MODEL] = reverse
        scores = paths.scores + weights[features.REVERSE_JOINT_MODEL] * reverse
        kept = np.argsort(-scores, kind="stable")[:best]
        offsets, steps = select(paths.offsets, kept)
        return Paths(offsets, paths.options[steps], paths.features[kept], scores[kept])

    def translate(
        self,
        words: Sequence[Word],
        weights: Float64s,
        best: int = 1,
        beam: int = BEAM,
        constraints: Sequence[Constraint] = (),
    ) -> list[Hypothesis]:
        """Up to `best` hypotheses, no two with the same words. An empty sentence has none."""
        if not words:
            return []
        source = self.prepare(words, constraints)
        if not any(constraint.rejected for constraint in constraints):
            return self._hypotheses(source, weights, best, beam)
        # No option has a rejected translation, but several may make one up.
        found = self._hypotheses(source, weights, max(best, RERANKED), beam)
        found = [each for each in found if all(c.is_obeyed(each) for c in constraints)]
        if found:
            return found[:best]
        return self._hypotheses(self.prepare(words, constraints, strict=True), weights, best, beam)

    def key(self, source: PreparedInput, type: int) -> str:
        keys = self.phrases.symbols.keys
        return keys[type] if type < len(keys) else source.new_keys[type - len(keys)]

    def _options(self, words: Sequence[Word], order: Int64s, query: Query) -> Options:
        phrases, size = self.phrases, len(self.phrases.symbols.keys)
        query = Query(query.types[order], query.fallbacks[order], query.classes[order])
        sampled = sampling.sample_options(
            phrases.index, phrases.classes, query, phrases.longest, phrases.copying
        )
        copies = np.where(query.types < 0, size + order, query.types)
        keys = [word.key for word in words]
        return linked_options(
            sampled, phrases.index, phrases.classes, phrases.losses, order, copies, keys
        )

    def _hypotheses(
        self, source: PreparedInput, weights: Float64s, best: int, beam: int
    ) -> list[Hypothesis]:
        paths = self.n_best(source, weights, best, beam)
        pieces = {option: self._piece(source, option) for option in set(paths.options.tolist())}
        hypotheses = []
        for (first, stop), row in zip(
            pairwise(paths.offsets), paths.features.tolist(), strict=True
        ):
            used = (pieces[option] for option in paths.options[first:stop].tolist())
            alpha = row[features.LEXICAL_FORWARD] + row[features.LEXICAL_BACKWARD]
            kept, gamma = tuple(piece for piece in used if piece.keys), row[features.LANGUAGE_MODEL]
            hypotheses.append(Hypothesis(kept, alpha, 0.0, gamma, None, tuple(row)))
        return hypotheses

    def _piece(self, source: PreparedInput, option: int) -> Piece:
        """A phrase's source tokens may have been apart: start:stop then spans them all."""
        index, symbols = self.phrases.index, self.phrases.symbols
        spans, row = source.options.spans[option].tolist(), source.options.features[option]
        positions = source.order[spans[START] : spans[STOP]].tolist()
        start, stop = min(positions), max(positions) + 1
        skipped = tuple(i for i in range(start, stop) if i not in positions)
        first, length = spans[sampling.TARGET_START], spans[sampling.LENGTH]
        replacement = source.replacements.get(option)
        if first < 0 and not replacement:
            return Piece(Origin.unknown, "", (source.words[start].key,), start, stop)
        variants = index.variants[first : first + length].tolist() if first >= 0 else []
        parts = [" " * (variant & 1) + symbols.forms[variant >> 1] for variant in variants]
        types = source.targets.types[slice(*source.targets.offsets[option : option + 2])]
        keys = tuple(self.key(source, type) for type in types.tolist())
        alpha = float(row[features.LEXICAL_FORWARD] + row[features.LEXICAL_BACKWARD])
        segment = int(index.starts.searchsorted(np.int32(first), "right")) or None
        origin = Origin.reviewed if replacement else Origin.phrase
        text = "".join(replacement.made_in(parts) if replacement else parts).strip()
        return Piece(origin, text, keys, start, stop, alpha, segment, skipped)


def _reverse_scores(joint: JointModels, source: PreparedInput, paths: Paths) -> Float64s:
    ends, tokens = select(source.targets.offsets, paths.options)
    offsets, count, size = ends[paths.offsets], len(paths.scores), len(source.words)
    owners = np.repeat(np.arange(count), np.diff(offsets))
    positions = np.arange(len(tokens)) - offsets[owners]
    linked = np.full((count, size + 1), len(tokens))  # the last column takes the links of -1
    np.minimum.at(linked, (owners.repeat(2), source.links[tokens].ravel()), positions.repeat(2))
    linked = np.where(linked < len(tokens), linked, -1)[:, :size]
    _, affiliations = affiliate(linked.ravel(), np.arange(count + 1) * size)
    affiliations = np.maximum(affiliations, 0).reshape(count, size)
    rows = source.target_rows[tokens]
    return joint.reverse_scores(source.source_rows, offsets, rows, affiliations)
