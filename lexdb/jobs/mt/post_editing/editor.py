"""Correcting MT output: by the decoder's best hypothesis, or only by its well-supported changes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, pairwise

from rapidfuzz.distance import Indel

from lexdb.jobs.mt.post_editing.rewriting import Rewriter, Written, joined, literals
from lexdb.jobs.mt.post_editing.splicing import splice
from lexdb.jobs.mt.translating.decoding import decode
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.language_model import load_language_model
from lexdb.jobs.mt.translating.reading import Sentence, read_lines
from lexdb.jobs.mt.translating.results import Edit, EditedLine
from lexdb.jobs.mt.translating.writing import piece_tokens, read_usage
from lexdb.methods.mt import edits
from lexdb.methods.mt.detokenising import TargetToken, Usage
from lexdb.methods.mt.edits import Change, EditHistory, EncodedText, Support
from lexdb.methods.mt.hypotheses import Hypothesis, Origin
from lexdb.methods.mt.recasing import Casing
from lexdb.methods.text import Text, number_strings
from lexdb.store import arrays
from lexdb.store.mt.post_editors import LEAST_SUPPORT, REWRITING

PROPOSALS = 10  # of the decoder's best translations
LITERAL_SUPPORT = 2.0  # that of a change made four times: wrong code is worse than garbled code
CASING_LINES = 20_000  # the latest corrections, from which capitals are learned
_PLACEHOLDER = re.compile(r"[%${].")


@dataclass(frozen=True)
class Proposals:
    """A line of MT output, with the decoder's hypotheses."""

    direction: Direction
    history: EditHistory
    usage: Mapping[str, Usage]
    line: str
    sentence: Sentence
    hypotheses: Sequence[Hypothesis]

    @cached_property
    def keys(self) -> list[str]:
        return [word.key for word in self.sentence.words]

    def supported(self, least: float) -> list[Edit]:
        """The changes whose support is at least `least`."""
        sentence, made, done = self.sentence, [], 0
        wanted = (change for change, (support, _) in self._ranked.items() if support.z >= least)
        for change in edits.balanced(self.keys, edits.compatible(wanted)):
            support, tokens = self._ranked[change]
            start, stop, text = splice(sentence, change, tokens, self.usage, self.direction.target)
            if start >= done:
                made.append(Edit(start, stop, self.line[start:stop], text, *support[1:]))
                done = stop
        return made

    def rewritten(self, casing: Casing) -> list[Edit]:
        """The changes of the best hypothesis that keeps the literals, brackets and columns."""
        if not self.hypotheses:
            return []
        rewriter = Rewriter(self.direction, casing, self.usage, self.line, self.sentence)
        candidates = [each.pieces for each in self.hypotheses]
        for pieces in chain(candidates, map(rewriter.in_order, candidates[:1])):
            if (written := rewriter.write(pieces)) and self._is_faithful(written):
                return list(self._differences(written))
        return self.supported(LEAST_SUPPORT)

    def _is_faithful(self, written: Sequence[Written]) -> bool:
        """Only a well-supported change may replace a literal, as where the system garbles one."""
        keys, draft = [each.token.key for each in written], self.line
        if edits.count_unpaired(keys) > edits.count_unpaired(self.keys):
            return False
        if edits.count_marks(keys) < edits.count_marks(self.keys):
            return False
        found, given = literals(joined(written)), literals(draft)
        if found == given or len(found) != len(given):
            return found == given
        return found == literals(_edited(draft, self.supported(LITERAL_SUPPORT)))

    def _differences(self, written: Sequence[Written]) -> Iterator[Edit]:
        """An edit wherever the text differs between two tokens that stay."""
        tokens, draft, text = self.sentence.tokens, self.line, joined(written)
        forms = [each.token.form for each in written]
        stops = [*accumulate(len(each.gap + each.token.form) for each in written)]
        blocks = Indel.opcodes([token.form for token in tokens], forms).as_matching_blocks()
        same = [(block.a + n, block.b + n) for block in blocks for n in range(block.size)]
        for (i, j), (a, b) in pairwise([(-1, -1), *same, (len(tokens), len(forms))]):
            start = tokens[i].stop if i >= 0 else tokens[0].start
            stop = tokens[a].start if a < len(tokens) else tokens[-1].stop
            after = text[stops[j] if j >= 0 else 0 :]
            if b < len(forms):
                after = after[: stops[b] - len(forms[b]) - len(text)]
            if draft[start:stop] == after:
                continue
            if start < stop and draft[start] == after[:1] == " ":
                start, after = start + 1, after[1:]
            if start < stop and draft[stop - 1] == after[-1:] == " ":
                stop, after = stop - 1, after[:-1]
            change = Change(i + 1, a, tuple(each.token.key for each in written[j + 1 : b]))
            if list(change.keys) != self.keys[i + 1 : a]:
                support = self.history.evidence(self.keys, change)
            else:
                case = next((each.case for each in written[j + 1 : b] if each.case), None)
                support = Support(0, case.made, case.kept) if case else Support()
            yield Edit(start, stop, draft[start:stop], after, *support[1:])

    @cached_property
    def _ranked(self) -> dict[Change, tuple[Support, Sequence[TargetToken]]]:
        """The best supported first. A placeholder is never changed or dropped."""
        changes = {
            change: tokens
            for change, tokens in self._changes()
            if not any(map(_PLACEHOLDER.match, self.keys[change.start : change.stop]))
        }
        supports = {change: self.history.support(self.keys, change) for change in changes}
        ranked = sorted(changes, key=lambda change: -supports[change].z)
        return {c: (supports[c], changes[c]) for c in ranked if supports[c].z > 0}

    def _changes(self) -> Iterator[tuple[Change, Sequence[TargetToken]]]:
        """The changes that the hypotheses make within phrases. Their reorderings are ignored."""
        for hypothesis in self.hypotheses:
            done = 0
            spans = sorted((piece.start, piece.stop) for piece in hypothesis.pieces)
            for start, stop in [*spans, (len(self.keys), 0)]:
                if done < start:  # tokens that no piece translates
                    yield Change(done, start, ()), ()
                done = max(done, stop)
        for piece in dict.fromkeys(piece for each in self.hypotheses for piece in each.pieces):
            old = tuple(self.keys[piece.start : piece.stop])
            if piece.origin is Origin.unknown or piece.keys == old:
                continue
            tokens = piece_tokens(self.direction, self.sentence, piece)
            new = tuple(token.key for token in tokens)
            for start, stop, first, last in edits.differences(old, new):
                change = Change(piece.start + start, piece.start + stop, new[first:last])
                yield change, tokens[first:last]


class Editor:
    def __init__(self, direction: Direction) -> None:
        connection, corpus = direction.connection, direction.corpus
        self.direction = direction
        self.model = load_language_model(connection, corpus, direction.target)
        vocabulary = arrays.read_vocabulary(connection, corpus)
        types, keys = number_strings(vocabulary.form_keys)
        self._forms = vocabulary.forms
        self._texts = [
            arrays.read_text(connection, corpus, lang, 1, corpus.segments) for lang in corpus.langs
        ]
        self._history = EditHistory(
            {key: number for number, key in enumerate(keys)},
            *(EncodedText.of(types[text.forms], text.offsets) for text in self._texts),
        )

    def propose(self, lines: Sequence[str]) -> list[Proposals]:
        direction = self.direction
        sentences = read_lines(direction, direction.source, lines)
        words = [sentence.words for sentence in sentences if sentence.words]
        n_best = decode(direction, self.model, words, best=PROPOSALS) if words else []
        keys = {word.key for each in words for word in each}
        keys.update(key for best in n_best for hypothesis in best for key in hypothesis.keys)
        # A placeholder is spaced as a word is, though most may stand between quotation marks.
        signs = [[TargetToken(key, key)] for key in keys if not any(map(str.isalnum, key))]
        usage, found = read_usage(direction, signs), iter(n_best)
        return [
            Proposals(direction, self._history, usage, line, s, next(found) if s.words else ())
            for line, s in zip(lines, sentences, strict=True)
        ]

    def apply(self, proposals: Proposals, least: float, number: int = 0) -> EditedLine:
        """Rewritten, or with the changes whose support is at least `least`."""
        rewriting = least == REWRITING
        made = proposals.rewritten(self._casing) if rewriting else proposals.supported(least)
        return EditedLine(number, proposals.line, _edited(proposals.line, made), tuple(made))

    @cached_property
    def _casing(self) -> Casing:
        def lines(text: Text) -> Iterator[list[str]]:
            for start, stop in pairwise(text.offsets[-CASING_LINES - 1 :].tolist()):
                yield [self._forms[form] for form in text.forms[start:stop].tolist()]

        drafts, corrections = map(lines, self._texts)
        return Casing(zip(drafts, corrections, strict=True))


def _edited(text: str, made: Sequence[Edit]) -> str:
    parts, done = [], 0
    for edit in made:
        parts += [text[done : edit.start], edit.after]
        done = edit.stop
    return "".join(parts) + text[done:]
