"""Lines in, lines out: split into sentences, read, translate, write, and join again."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from lexdb.formats.sentences import split_sentences
from lexdb.jobs.translating.combining import combine
from lexdb.jobs.translating.decoding import BEAM, decode
from lexdb.jobs.translating.direction import Direction
from lexdb.jobs.translating.explaining import explain_all
from lexdb.jobs.translating.language_model import load_language_model
from lexdb.jobs.translating.matching import TRIES, match
from lexdb.jobs.translating.reading import Sentence, one_line, read_lines
from lexdb.jobs.translating.results import Explanation, TranslatedLine
from lexdb.jobs.translating.writing import is_unspaced, write
from lexdb.methods.translation.drafts import Draft


class Translator:
    def __init__(
        self, direction: Direction, method: str, tries: int | None, beam: int | None
    ) -> None:
        self._direction, self._method = direction, method
        self._tries, self._beam = tries or TRIES, beam or BEAM
        self._model = load_language_model(direction.connection, direction.corpus, direction.target)

    def translate(self, lines: Sequence[str], first: int, explain: bool) -> list[TranslatedLine]:
        """`first` is the number of the first line."""
        direction = self._direction
        parts = [split_sentences(one_line(line), is_unspaced(direction.source)) for line in lines]
        distinct = list(dict.fromkeys(part for line in parts for part in line))
        sentences = [s for s in read_lines(direction, direction.source, distinct) if s.words]
        found = list(zip(sentences, self._drafts(sentences), strict=True))
        answered, drafts = [s for s, draft in found if draft], [d for _, d in found if d]
        texts = write(direction, answered, drafts)
        results: dict[str, Explanation | None] = {sentence.text: None for sentence in sentences}
        results |= {e.source: e for e in explain_all(direction, answered, drafts, texts, explain)}
        return [
            self._line(number, line, [results[part] for part in own if part in results], explain)
            for number, (line, own) in enumerate(zip(lines, parts, strict=True), first)
        ]

    def _drafts(self, sentences: Sequence[Sentence]) -> Sequence[Draft | None]:
        given = self._direction, self._model, [sentence.words for sentence in sentences]
        if not sentences:
            return []
        if self._method == "auto":
            return combine(*given, tries=self._tries, beam=self._beam)
        if self._method == "patterns":
            return [next(iter(drafts), None) for drafts in match(*given, tries=self._tries)]
        return [drafts[0] for drafts in decode(*given, beam=self._beam)]

    def _line(
        self, number: int, line: str, parts: Sequence[Explanation | None], explain: bool
    ) -> TranslatedLine:
        """Half a line would pass for a whole one, so one sentence abstains for all."""
        done = [part for part in parts if part]
        if None in parts:
            return TranslatedLine(number, line, "", "abstained", ())
        methods = {part.method for part in done} or {"empty"}
        text = "".join(self._spaced([part.translation for part in done]))
        method = methods.pop() if len(methods) == 1 else "mixed"
        return TranslatedLine(number, line, text, method, tuple(done) if explain else ())

    def _spaced(self, texts: Sequence[str]) -> Iterator[str]:
        yield from texts[:1]
        for before, text in pairwise(texts):
            touching = is_unspaced(self._direction.target) and not before[-1:].isascii()
            yield text if touching else f" {text}"
