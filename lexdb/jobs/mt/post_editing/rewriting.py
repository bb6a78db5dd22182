"""Writing a whole hypothesis in place of MT output, with its markup, spaces and capitals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rapidfuzz.distance import Indel

from lexdb.analysis.markup import find_markup
from lexdb.jobs.mt.post_editing.splicing import alike
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.reading import Sentence
from lexdb.jobs.mt.translating.writing import has_no_spaces, piece_tokens
from lexdb.methods.mt.detokenising import TargetToken, Usage, needs_space
from lexdb.methods.mt.edits import count_marks
from lexdb.methods.mt.hypotheses import Origin, Piece
from lexdb.methods.mt.recasing import Case, Casing, cased, is_plain, openings

# Numbers, operators, and the dashes of an option that the system has translated.
_LITERAL = re.compile(r"\d+|[=<>|+*#&@$%^~\\]|(?<!\S)--?(?=\w)")
_COLUMN_GAP = re.compile(r"\s{3}|[\0-\x1f\x7f-\x9f\u2028\u2029]")
_STRAIGHT_QUOTES = "\"'"


@dataclass(frozen=True)
class Written:
    """A token of the rewritten text."""

    token: TargetToken
    span: range  # the tokens of the MT output that its phrase translates
    source: int | None = None  # the one that it repeats or stands for
    gap: str = ""  # before it
    case: Case | None = None  # if the corrections decided it


def literals(text: str) -> list[str]:
    """Its placeholders, tags, addresses, code, numbers and operators, in order."""
    found, done = [], 0
    for start, stop, _ in find_markup(text):
        found += [*_LITERAL.findall(text, done, start), text[start:stop]]
        done = stop
    return found + _LITERAL.findall(text, done)


def joined(tokens: Sequence[Written]) -> str:
    return "".join(each.gap + each.token.form for each in tokens)


class Rewriter:
    def __init__(
        self,
        direction: Direction,
        casing: Casing,
        usage: Mapping[str, Usage],
        line: str,
        sentence: Sentence,
    ) -> None:
        self._direction, self._casing, self._usage = direction, casing, usage
        self._line, self._sentence = line, sentence
        self._forms = [token.form for token in sentence.tokens]
        self._keys = [word.key for word in sentence.words]
        self._openings = openings(self._forms)
        self._gaps = ["", *(line[a.stop : b.start] for a, b in pairwise(sentence.tokens))]
        self._columns = [i for i, gap in enumerate(self._gaps) if _COLUMN_GAP.search(gap)]

    def write(self, pieces: Sequence[Piece]) -> list[Written]:
        """Nothing, if words would leave their columns."""
        tokens = [each for piece in pieces for each in self._linked(piece)]
        columns = {_column_start(tokens, first): self._gaps[first] for first in self._columns}
        if not tokens or None in columns or len(columns) < len(self._columns):
            return []
        spaced = enumerate(self._spaced(self._recased(tokens)))
        return [replace(each, gap=columns[i]) if i in columns else each for i, each in spaced]

    def in_order(self, pieces: Sequence[Piece]) -> list[Piece]:
        """In the draft's order, and with the draft's words for each phrase that does harm."""
        tokens, keys, done = self._sentence.tokens, self._keys, 0
        found = []
        for piece in sorted(pieces, key=lambda each: each.start):
            start, stop = piece.start, piece.stop
            if (
                piece.origin is not Origin.unknown
                and not piece.skipped
                and not any(start < first < stop for first in self._columns)
                and count_marks(keys[start:stop]) == count_marks(piece.keys)
                and literals(self._line[tokens[start].start : tokens[stop - 1].stop])
                == literals(piece.text)
            ):
                found += [Piece(Origin.unknown, "", tuple(keys[done:start]), done, start), piece]
                done = stop
        return [*found, Piece(Origin.unknown, "", tuple(keys[done:]), done, len(keys))]

    def _linked(self, piece: Piece) -> Iterator[Written]:
        """A piece's tokens, each with the draft's token that is the same or is in its place."""
        span = range(piece.start, piece.stop)
        places = [i for i in span if i not in piece.skipped]
        old = [TargetToken(self._forms[i], self._keys[i], copied=True) for i in places]
        if piece.origin is Origin.unknown:
            yield from (Written(token, span, i) for token, i in zip(old, places, strict=True))
            return
        new = piece_tokens(self._direction, self._sentence, piece)
        sources: dict[int, int] = {}
        i = j = 0
        for block in Indel.opcodes(*([t.key for t in s] for s in (old, new))).as_matching_blocks():
            sources |= {block.b + n: block.a + n for n in range(block.size)}
            if block.a - i == block.b - j:
                replaced = zip(range(j, block.b), range(i, block.a), strict=True)
                sources |= {b: a for b, a in replaced if alike(old[a], new[b])}
            i, j = block.a + block.size, block.b + block.size
        # A phrase that has words in capitals shows for itself which they are.
        passing = not any(_in_capitals(token.form) for token in new)
        for b, token in enumerate(new):
            # Failing that, a word that has moved within the phrase.
            free = (a for a, each in enumerate(old) if each.key == token.key)
            a = sources.get(b, next((a for a in free if a not in sources.values()), None))
            if a is not None:
                sources[b] = a
                if passing and _in_capitals(old[a].form) and is_plain(token.form):
                    token = token._replace(form=token.form.upper())
            yield Written(token, span, None if a is None else places[a])

    def _recased(self, tokens: Sequence[Written]) -> list[Written]:
        found = [self._inner_form(each) for each in tokens]
        for n, i in enumerate(openings([each.token.form for each in found])):
            token, before = found[i].token, found[i - 1].source if i else None
            if n == 0:
                case = self._casing.opening(self._forms, token.form)
            elif before is not None:  # a full stop may end an abbreviation, as the draft shows
                word = next((form for form in self._forms[before:] if form[:1].isalpha()), "")
                case = Case(word[:1].isupper())
            else:
                case = Case(True)
            # Otherwise it has the case that it would have inside a sentence, as a name does.
            form = cased(token.form, True) if case.capital else token.form
            found[i] = replace(found[i], token=token._replace(form=form), case=case)
        return found

    def _inner_form(self, written: Written) -> Written:
        """As inside a sentence. What is kept has the draft's spelling, and capitals pass on."""
        token, source, case = written.token, written.source, None
        if source is None:
            return written
        old, kept = self._sentence.tokens[source], token.key == self._keys[source]
        form = old.form if kept else token.form
        if old.upos != "SYM" and is_plain(old.form):
            # A dictionary's lower case shows a word to be no name. One that it lacks has a lexeme.
            listed = old.lemma.islower() and not old.lexeme
            common = self._casing.is_common(form, listed if kept else form.islower())
            if source in self._openings:
                form = cased(form, False) if kept and common else form
            elif kept or old.form[0].isupper():
                case = self._casing.inner(old.form, common)
                form = cased(form, case.capital) if kept or case.capital else form
        return replace(written, token=token._replace(form=form), case=case)

    def _spaced(self, tokens: Sequence[Written]) -> Iterator[Written]:
        """Neighbours in the draft keep what was between them, and a phrase has its own spaces."""
        unspaced = has_no_spaces(self._direction.target)
        quoted = {mark: tokens[0].token.key == mark for mark in _STRAIGHT_QUOTES}
        yield tokens[0]
        for before, after in pairwise(tokens):
            left, right = before.token, after.token
            if before.source is not None and after.source == before.source + 1:
                gap = self._gaps[before.source + 1]
            elif right.spaced is not None:
                gap = " " * right.spaced
            elif quoted.get(left.key) or quoted.get(right.key):
                gap = ""
            else:
                usage = {} if left.key in quoted or right.key in quoted else self._usage
                gap = " " * needs_space(left, right, usage, unspaced)
            if right.key in quoted:
                quoted[right.key] = not quoted[right.key]
            yield replace(after, gap=gap)


def _in_capitals(form: str) -> bool:
    """A shorter word may be an acronym, whose capitals are its own."""
    return len(form) > 3 and form.isalpha() and form.isupper()


def _column_start(tokens: Sequence[Written], first: int) -> int | None:
    """Which token opens the column that the draft's token `first` opens, if that is clear."""
    spans = [t.span if t.source is None else range(t.source, t.source + 1) for t in tokens]
    least = max((i + 1 for i, span in enumerate(spans) if span.stop <= first), default=1)
    most = min((i for i, span in enumerate(spans) if span.start >= first), default=len(spans) - 1)
    if least > most:
        return None
    if least == most or tokens[least - 1].source == first - 1:
        return least
    return most if tokens[most].source == first else None
