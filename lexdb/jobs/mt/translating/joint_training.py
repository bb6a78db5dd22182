"""From a corpus's tokens and links to the neural joint models of two directions."""

import json
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.mt.joint_model.examples import Examples, Language, number_rows
from lexdb.methods.mt.joint_model.training import train
from lexdb.methods.text import Links, Text, join_links, number_strings
from lexdb.store.cache import Arrays


def train_both_ways(ctx: JobContext, langs: Sequence[str], passes: int) -> Arrays:
    """A network's arrays are named after its source language, and so are a language's rows."""
    ctx.progress.stage(f"Training the {'–'.join(langs)} joint models")
    shards = [list(ctx.shards(lang)) for lang in langs]
    links = join_links([ctx.links(*texts) for texts in zip(*shards, strict=True)])
    arrays, languages = {}, []
    for lang, texts in zip(langs, shards, strict=True):
        language, arrays[f"{lang} keys"], arrays[f"{lang} rows"] = _language(ctx, texts)
        languages.append(language)
    first, second = languages
    ways = (first, second, links), (second, first, Links(links.offsets, links.target, links.source))
    with threadpool_limits(1):  # the matrices are too small to share out
        trained = list(ctx.map(lambda way: train(Examples(*way), passes), ways))
    for lang, parameters in zip(langs, trained, strict=True):
        arrays |= {f"{lang} {name}": array for name, array in parameters._asdict().items()}
    return arrays


def _language(ctx: JobContext, texts: Sequence[Text]) -> tuple[Language, np.ndarray, np.ndarray]:
    """With its keys as JSON, and their rows. A key has the lemma and tags of its commonest form."""
    vocabulary = ctx.vocabulary
    forms = np.concatenate([text.forms for text in texts])
    words = np.zeros(len(vocabulary.forms), np.int32)
    words[forms] = np.concatenate([text.words for text in texts])
    counts = np.bincount(forms, minlength=len(words))
    used = np.flatnonzero(counts)
    used = used[np.argsort(-counts[used], kind="stable")]
    _, firsts, numbers = np.unique(vocabulary.types[used], return_index=True, return_inverse=True)
    usual = np.column_stack([used[firsts], words[used[firsts]]]).tolist()
    lemmas, _ = number_strings(vocabulary.lexemes[w] or vocabulary.keys[w] for _, w in usual)
    tags, _ = number_strings(
        f"{vocabulary.upos[w]} {vocabulary.xpos[f]} {vocabulary.feats[f]}" for f, w in usual
    )
    rows, parts = number_rows(np.bincount(numbers, counts[used]).astype(np.int64), lemmas, tags)
    by_form = np.zeros(len(words), np.int32)
    by_form[used] = rows[numbers]
    offsets = np.cumsum(np.concatenate([[0], *(np.diff(text.offsets) for text in texts)]))
    keys = json.dumps([vocabulary.form_keys[form] for form, _ in usual], ensure_ascii=False)
    return Language(offsets, by_form[forms], parts), np.frombuffer(keys.encode(), np.uint8), rows
