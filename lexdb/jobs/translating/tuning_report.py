"""What tuning the decoder's weights came to."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class TuningReport:
    """BLEU is of the decoder alone on the tuning sentences, from 0 to 100, with case folded."""

    corpus: str
    source: str
    target: str
    sentences: int
    bleu_before: float
    bleu_after: float
    rounds: int
    weights: Mapping[str, float]
