"""Read a language pair, train the aligner on it, and give the links block by block."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lexdb.jobs.work import Work
from lexdb.methods.alignment import agreement
from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.spelling import PRIOR_COUNT, Types, spelling_prior, word_types
from lexdb.methods.text import Ints, Links, Mask


@dataclass(frozen=True)
class Settings:
    model1_passes: int = agreement.MODEL1_PASSES
    hmm_passes: int = agreement.HMM_PASSES
    threshold: float = agreement.THRESHOLD
    max_length: int = 200
    memory: int = 3000  # MB


@dataclass(frozen=True)
class Block:
    """The links of successive segments, each set ordered by source and then target position."""

    first_segment: int
    links: Links
    forward: Links | None = None  # each target token with its best source token, if it has one
    backward: Links | None = None  # each source token with its best target token

    def __len__(self) -> int:
        return len(self.links.offsets) - 1


def align(
    work: Work,
    source: str,
    target: str,
    settings: Settings,
    *,
    only: Mask | None = None,
    prior: tuple[Ints, Ints] | None = None,
    directions: bool = False,
) -> Iterator[Block]:
    """Blocks that cover every segment, in order.

    `only` says of each word id whether to align it; positions still count all tokens. `prior`
    holds the word ids (source, target) of known translations. `directions` fills in each
    direction's own links.
    """
    passes = 1 + settings.model1_passes + settings.hmm_passes
    work.progress.stage(f"Training the {source}–{target} aligner", passes)
    sources, targets = word_types(work.vocabulary, source), word_types(work.vocabulary, target)
    bitext, too_long = Bitext(
        _read_side(work, source, sources, only), _read_side(work, target, targets, only)
    ).alignable(settings.max_length)
    if too_long:
        work.progress.note(
            f"{too_long:,} {source}–{target} {'pair was' if too_long == 1 else 'pairs were'} not "
            f"aligned, having more than {settings.max_length:,} tokens on one side; "
            "`lexdb run align --max-length N` sets the limit"
        )
    counts = spelling_prior(sources, targets)
    if prior is not None:
        pairs = sources.of_word[prior[0]], targets.of_word[prior[1]]
        known = sparse.csr_array((np.ones(len(pairs[0]), np.bool_), pairs), shape=counts.shape)
        counts = counts + PRIOR_COUNT * known
    model = agreement.train(
        bitext,
        counts,
        model1_passes=settings.model1_passes,
        hmm_passes=settings.hmm_passes,
        executor=work.map,
        on_pass=work.progress.advance,
    )

    work.progress.stage(f"Linking {source}–{target} words", len(bitext))
    first_segment = 1
    for sets in agreement.link(bitext, model, settings.threshold, work.map, directions=directions):
        block = Block(first_segment, *sets)
        yield block
        first_segment += len(block)
        work.progress.advance(len(block))


def _read_side(work: Work, lang: str, types: Types, only: Mask | None) -> Side:
    texts = work.shards(lang)
    return Side.join([Side.of(text, types.of_word, types.size, only) for text in texts], types.size)
