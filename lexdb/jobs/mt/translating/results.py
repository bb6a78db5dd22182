"""What translating, tuning and post-editing give their caller. Light enough for a look-up."""

from collections.abc import Mapping
from dataclasses import dataclass

from lexdb.jobs.engine.reports import JobReport

METHODS = ("auto", "patterns", "patterns-weighted", "phrases")


@dataclass(frozen=True)
class Options:
    """The arguments of `translate` that say how."""

    method: str
    tries: int | None
    beam: int | None
    terms: bool
    transliteration: bool


@dataclass(frozen=True)
class UsedPhrase:
    """A phrase pair that a translation used.

    Attributes:
        source: The phrase of the input.
        target: Its translation.
        origin: `phrase`, a pair from the corpus; `reviewed`, with an approved translation put in;
            or `unknown`, copied or transliterated.
        score: The pair's score, a logarithm to base 2.
        segment: A sentence pair that has it, or None.
    """

    source: str
    target: str
    origin: str
    score: float
    segment: int | None


@dataclass(frozen=True)
class UsedPattern:
    """The sentence pattern that a translation used.

    Attributes:
        source: The source side of the pattern, with its variables.
        target: The target side.
        segment: The sentence pair that it was learned from.
        source_sentence: That pair's source sentence.
        target_sentence: That pair's target sentence.
    """

    source: str
    target: str
    segment: int
    source_sentence: str
    target_sentence: str


@dataclass(frozen=True)
class UsedTerm:
    """A reviewer's verdict that a translation obeyed.

    Attributes:
        source: The term, as the input has it.
        target: The translation that was used or avoided, in its citation form.
        status: `approved` if it was accepted or added, and so used; or `rejected`.
    """

    source: str
    target: str
    status: str


@dataclass(frozen=True)
class Explanation:
    """How one sentence was translated. The scores are logarithms to base 2.

    Attributes:
        source: The sentence.
        translation: Its translation.
        method: `patterns` or `phrases`.
        pattern: The pattern that was used; None for the decoder.
        phrases: The phrase pairs that were used, in the translation's order.
        alpha: How well the words of the phrases translate each other.
        beta: The same for the pattern's literal words.
        gamma: The n-gram model's probability of the whole translation.
        terms: The verdicts on the sentence's terms.
    """

    source: str
    translation: str
    method: str
    pattern: UsedPattern | None
    phrases: tuple[UsedPhrase, ...]
    alpha: float
    beta: float
    gamma: float
    terms: tuple[UsedTerm, ...] = ()


@dataclass(frozen=True)
class TranslatedLine:
    """One line and its translation.

    Attributes:
        line: The line's number, from 1.
        source: The line as it was given.
        translation: Its translation; empty if the method abstained.
        method: `patterns`, `phrases`, `mixed`, `abstained`, or `empty` for a line of no words.
        sentences: How each sentence was translated; empty without `explain`.
    """

    line: int
    source: str
    translation: str
    method: str
    sentences: tuple[Explanation, ...]


@dataclass(frozen=True)
class TuningReport:
    """What tuning the decoder's weights achieved.

    BLEU is that of the decoder alone on the tuning sentences, from 0 to 100, with case folded.

    Attributes:
        corpus: The corpus's name.
        source: The language translated from.
        target: The language translated into.
        sentences: The number of sentence pairs tuned on.
        bleu_before: BLEU before tuning.
        bleu_after: BLEU with the weights that were stored.
        rounds: The number of rounds of translating and refitting.
        weights: The stored weight of each feature.
    """

    corpus: str
    source: str
    target: str
    sentences: int
    bleu_before: float
    bleu_after: float
    rounds: int
    weights: Mapping[str, float]


@dataclass(frozen=True)
class Edit:
    """One change that the post-editor made to a line.

    Attributes:
        start: The offset in the MT output, in characters, at which the changed text begins.
        stop: The offset just after its end.
        before: The text that was replaced.
        after: The text that replaced it.
        made: How often the corrections made this change to the phrase around it.
        kept: How often they left that phrase as it was.
        segment: A corrected line that made the change, or None.
    """

    start: int
    stop: int
    before: str
    after: str
    made: int
    kept: int
    segment: int | None


@dataclass(frozen=True)
class EditedLine:
    """One line of MT output and its correction.

    Attributes:
        line: The line's number, from 1.
        draft: The MT output, as it was given.
        text: The corrected line.
        edits: The changes that were made.
    """

    line: int
    draft: str
    text: str
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class PostEditingReport:
    """What a post-editor learned.

    The scores are of the test lines, and are None if there were too few lines to hold any out.

    Attributes:
        corpus: The post-editor's name.
        learned_lines: The number of lines that it has learned from.
        tuning_lines: The number of lines held out for tuning.
        test_lines: The number of lines held out for the test, neither learned from nor tuned on.
        changed_lines: How many of the test lines it changed.
        bleu_before: BLEU of the MT output.
        bleu_after: BLEU after post-editing.
        chrf_before: chrF of the MT output.
        chrf_after: chrF after post-editing.
        jobs: A report for each job that training ran.
    """

    corpus: str
    learned_lines: int
    tuning_lines: int
    test_lines: int
    changed_lines: int
    bleu_before: float | None
    bleu_after: float | None
    chrf_before: float | None
    chrf_after: float | None
    jobs: tuple[JobReport, ...]
