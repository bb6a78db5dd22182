"""Link the words of each sentence pair."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.alignment import agreement
from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.spelling import Types, spelling_prior, word_types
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
    passes = 1 + options.model1_passes + options.hmm_passes
    work.progress.stage(f"Training the {source}–{target} aligner", passes)
    sources, targets = word_types(work.vocabulary, source), word_types(work.vocabulary, target)
    bitext, too_long = Bitext(
        _read_side(work, source, sources), _read_side(work, target, targets)
    ).alignable(options.max_length)
    if too_long:
        work.progress.note(
            f"{too_long:,} {source}–{target} {'pair was' if too_long == 1 else 'pairs were'} not "
            f"aligned, having more than {options.max_length:,} tokens on one side; "
            "`lexdb run align --max-length N` sets the limit"
        )
    model = agreement.train(
        bitext,
        spelling_prior(sources, targets),
        model1_passes=options.model1_passes,
        hmm_passes=options.hmm_passes,
        executor=work.map,
        on_pass=work.progress.advance,
    )

    work.progress.stage(f"Linking {source}–{target} words", len(bitext))
    first_segment = 1
    for links in agreement.link(bitext, model, options.threshold, work.map):
        linked = np.flatnonzero(np.diff(links.offsets))
        offsets = np.append(links.offsets[linked], links.offsets[-1])
        yield {
            "segment": (first_segment + linked).astype(np.int32),
            "source_side": np.full(len(linked), work.corpus.langs.index(source), np.int16),
            "target_side": np.full(len(linked), work.corpus.langs.index(target), np.int16),
            "source_positions": Ragged(offsets, links.source + 1),
            "target_positions": Ragged(offsets, links.target + 1),
        }
        first_segment += len(links.offsets) - 1
        work.progress.advance(len(links.offsets) - 1)


def _read_side(work: Work, lang: str, types: Types) -> Side:
    shards = [(text.offsets, types.of_word[text.words]) for text in work.shards(lang)]
    return Side.join(shards, types.size)
