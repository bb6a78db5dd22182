"""Link the words of each sentence pair."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexdb.jobs.align import training
from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.alignment import agreement
from lexdb.store.bulk import Columns, Ragged


@dataclass(frozen=True)
class Options:
    model1_passes: int = option(agreement.MODEL1_PASSES, "Passes that ignore word order.", most=50)
    hmm_passes: int = option(agreement.HMM_PASSES, "Passes that learn word order.", most=50)
    threshold: float = option(
        agreement.THRESHOLD,
        "Link two words when their mean posterior is above this. Higher gives fewer, surer links.",
        least=0.1,
        most=0.9,
    )
    max_length: int = option(
        200, "Leave out a pair with more tokens than this on either side.", least=1, most=2000
    )


def run(work: Work, options: Options) -> Tables:
    return {"links": [rows for pair in work.corpus.pairs for rows in _align(work, options, *pair)]}


def _align(work: Work, options: Options, source: str, target: str) -> Iterator[Columns]:
    settings = training.Settings(
        options.model1_passes, options.hmm_passes, options.threshold, options.max_length
    )
    for block in training.align(work, source, target, settings):
        links = block.links
        linked = np.flatnonzero(np.diff(links.offsets))
        offsets = np.append(links.offsets[linked], links.offsets[-1])
        yield {
            "segment": (block.first_segment + linked).astype(np.int32),
            "source_side": np.full(len(linked), work.corpus.langs.index(source), np.int16),
            "target_side": np.full(len(linked), work.corpus.langs.index(target), np.int16),
            "source_positions": Ragged(offsets, links.source + 1),
            "target_positions": Ragged(offsets, links.target + 1),
        }
