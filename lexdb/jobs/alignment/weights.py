"""Which weights link a pair of languages: the user's, lexdb's own, or none."""

from pathlib import Path

from lexdb.errors import InputError, UsageError
from lexdb.formats.alignment.weights import default_weights, read_weights
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.alignment.classifier import Weights


def shipped_weights(ctx: JobContext, langs: tuple[str, str]) -> Weights | None:
    """They rest on parts of speech, so text without them has none."""
    weights = default_weights()
    return weights if {*langs} == {*weights.langs} and not ctx.untagged_langs & {*langs} else None


def given_weights(ctx: JobContext, path: str) -> Weights:
    if not Path(path).is_file():  # nor will a pipe do, since `build` reads the file again
        raise InputError(
            f"there is no file of weights at {path}; name it with `lexdb run align --weights "
            "FILE`, or run that without --weights for the default"
        )
    weights, corpus = read_weights(path), ctx.corpus
    if not {*weights.langs} <= {*corpus.langs}:
        raise UsageError(
            f"the weights in {path} are for {'–'.join(weights.langs)}, and corpus "
            f"{corpus.name!r} has {', '.join(corpus.langs)}"
        )
    for lang in weights.langs:
        if weights.has_tags(lang) and lang in ctx.untagged_langs:
            ctx.progress.note(
                f"The weights in {path} rest on parts of speech, which the {lang} text lacks; "
                "`lexdb links learn` on this corpus would do better"
            )
    return weights
