"""Score the ranking of expressions against a gold list.

Spaces, case and gaps are ignored, and an expression matches by its usual form or by its lemmas.
A gold expression is in the corpus if two or more successive tokens spell it, as forms or lemmas,
or if it was found with a gap.
"""

from collections import Counter
from collections.abc import Sequence, Set

import numpy as np

from lexdb.analysis.citation import GAP, expression_key
from lexdb.analysis.languages import guess_language, main_script, script_of
from lexdb.errors import NotFoundError, UsageError
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.reports import Measure
from lexdb.methods.arrays import Int32s
from lexdb.methods.text import Text, number_strings
from lexdb.store.tokens import token_rows
from lexdb.store.unpacked import EXPRESSION_PLACES

DEPTHS = (10, 50, 100, 500, 1000)

# Each expression with the lemmas of its first occurrence.
_RANKED = f"""
SELECT expression, (
    SELECT string_agg(w.key, '' ORDER BY t.position)
    FROM (SELECT segment, positions FROM {EXPRESSION_PLACES} p
          WHERE corpus_id = %(corpus)s AND expression_id = e.id ORDER BY segment LIMIT 1) x,
         LATERAL {token_rows("segment = x.segment AND side = e.side", "x.positions")} t,
         lexdb_store.words w
    WHERE w.corpus_id = %(corpus)s AND w.id = t.word_id)
FROM lexdb_store.expressions e WHERE corpus_id = %(corpus)s AND side = %(side)s
ORDER BY score DESC, id
"""


def evaluate(ctx: JobContext, gold: Sequence[str], lang: str | None) -> list[Measure]:
    corpus, lang = ctx.corpus, lang or _language(ctx, gold)
    ranked = read_ranking(ctx, lang)
    keys = {gold_key(expression) for expression in gold} - {""}
    present = attested(ctx, lang, keys)
    present |= keys & {key for spellings in ranked for key in spellings}
    if not present:
        raise NotFoundError(f"the {lang} text of {corpus.name!r} has none of the gold expressions")
    return [Measure("gold", len(keys)), *score_ranking(ranked, present)]


def read_ranking(ctx: JobContext, lang: str) -> list[list[str]]:
    """The keys of each expression's usual form and of its lemmas, the best first."""
    rows = ctx.connection.execute(_RANKED, {"corpus": ctx.corpus.id, "side": ctx.corpus.side(lang)})
    return [[gold_key(spelling) for spelling in row if spelling] for row in rows]


def gold_key(expression: str) -> str:
    return expression_key(expression).replace(GAP, "")


def score_ranking(ranked: Sequence[Sequence[str]], gold: Set[str]) -> list[Measure]:
    """`ranked` gives the spellings of each candidate. A gold expression is credited once."""
    left, hits = set(gold), np.zeros(len(ranked))
    for rank, spellings in enumerate(ranked):
        if match := next((key for key in spellings if key in left), None):
            hits[rank] = 1
            left.remove(match)
    precisions = hits.cumsum() / np.arange(1, len(hits) + 1)
    return [
        Measure("gold_in_corpus", len(gold)),
        Measure("candidates", len(ranked)),
        *(Measure(f"precision@{n}", float(hits[:n].sum() / n)) for n in DEPTHS),
        Measure("recall", float(hits.sum() / len(gold))),
        Measure("average_precision", float(precisions @ hits / len(gold))),
    ]


def attested(ctx: JobContext, lang: str, keys: Set[str]) -> set[str]:
    """The keys that successive tokens spell."""
    vocabulary = ctx.vocabulary
    ids, names = number_strings(map(gold_key, [*vocabulary.form_keys, *vocabulary.keys]))
    prefixes = {key[:end] for key in keys for end in range(1, len(key) + 1)}
    found: set[str] = set()
    for text in ctx.shards(lang):
        for tokens in ids[text.forms], ids[len(vocabulary.forms) + text.words]:
            found |= _spelt(text, tokens, list(names), prefixes) & keys
    return found


def _spelt(text: Text, tokens: Int32s, names: Sequence[str], prefixes: Set[str]) -> set[str]:
    """Grow runs of tokens for as long as they begin some key."""
    ends, runs = np.arange(len(tokens)), np.zeros(len(tokens), np.int64)
    strings, found, first = [""], set[str](), True
    while len(ends):
        pairs, runs = np.unique(runs * len(names) + tokens[ends], return_inverse=True)
        parts = [(strings[pair // len(names)], names[pair % len(names)]) for pair in pairs.tolist()]
        strings = [start + word if word else "" for start, word in parts]
        found.update(() if first else strings)
        is_prefix = np.array([string in prefixes for string in strings])[runs]
        is_prefix &= ends + 1 < text.offsets[text.sentence_of[ends] + 1]
        ends, runs, first = ends[is_prefix] + 1, runs[is_prefix], False
    return found


def _language(ctx: JobContext, gold: Sequence[str]) -> str:
    corpus, script = ctx.corpus, main_script(gold)
    sizes = Counter(main_script([expression]) for expression in gold)
    written = {own: lang for lang in corpus.langs if (own := script_of(lang)) and sizes[own]}
    if len(written) > 1:
        shares = " and ".join(f"{sizes[own]:,} in {lang}" for own, lang in written.items())
        raise UsageError(
            f"the gold expressions are {shares}, and each language has a ranking of its own; "
            "choose one with --lang"
        )
    langs = [lang for lang in corpus.langs if script_of(lang) in (None, script)]
    if len(langs) == 1:
        return langs[0]
    if (guess := guess_language(gold)) and guess in langs:
        ctx.progress.note(f"Scoring the {guess} expressions; --lang chooses another language.")
        return guess
    raise UsageError(
        f"give the gold's language with --lang; the corpus has {', '.join(corpus.langs)}"
    )
