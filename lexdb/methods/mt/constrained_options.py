"""Making the decoder obey reviewed terms, by changing a sentence's translation options.

An option that breaks a constraint is dropped. If it holds a whole term that has approved
translations, these first take the place of the words that are linked to the term, so the option's
particles and articles are kept. The approved translations alone are options too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int8s, Int64s
from lexdb.methods.mt import features
from lexdb.methods.mt.constraints import Constraint, Inflection
from lexdb.methods.mt.options import Options, Replacement
from lexdb.methods.mt.phrase_index import PhraseIndex
from lexdb.methods.mt.sampling import FUNCTION, ORIENTATION_PRIOR, START, STOP, TARGET_START
from lexdb.methods.mt.symbols import SymbolTable

# Added to `forward`, so that a pair which the corpus has comes first.
REPLACED, ALONE = -3.0, -9.0
_OTHER_VOICING = {"た": "だ", "だ": "た", "て": "で", "で": "て", "たら": "だら", "だら": "たら"}


class _Token(NamedTuple):
    key: str
    stand_in: str
    low: int
    high: int


class _Option(NamedTuple):
    span: Sequence[int]  # a row of Options.spans
    features: Float32s
    tokens: Sequence[_Token]
    replacement: Replacement | None = None

    @property
    def keys(self) -> list[str]:
        return [token.key for token in self.tokens]


def gathered(order: Int64s, constraints: Sequence[Constraint]) -> Int64s:
    """The order, with the words of each term that has an approved translation side by side."""
    for constraint in constraints:
        if constraint.approved:
            ranks, own = np.arange(len(order)), np.isin(order, constraint.positions)
            order = order[np.argsort(np.where(own, ranks[own][-1], ranks), kind="stable")]
    return order


def constrain(
    options: Options,
    constraints: Sequence[Constraint],
    index: PhraseIndex,
    classes: Int8s,
    symbols: SymbolTable,
    strict: bool,
) -> Options:
    """With `strict`, no part of a term may give the last word of a rejected translation."""
    keys, ranks = [*symbols.keys, *options.new_keys], np.argsort(options.order)
    terms = [(each, set(ranks[list(each.positions)].tolist())) for each in constraints]
    kept: list[_Option] = []
    for option in _unpacked(options, keys):
        span = set(range(option.span[START], option.span[STOP]))
        touched = [(each, own) for each, own in terms if own & span]
        broken = [
            (each, own) for each, own in touched if _breaks(option, each, own <= span, strict)
        ]
        if not broken:
            kept.append(option)
        elif len(broken) == 1 and broken[0][1] <= span and (at := option.span[TARGET_START]) >= 0:
            content = classes[index.variants[at : at + len(option.tokens)]] != FUNCTION
            kept += (
                new
                for new in _replaced(option, content.tolist(), *broken[0], symbols)
                if all(each.allows(new.keys) for each, own in touched if own <= span)
            )
    translated = {each.span[START] for each in kept if each.span[STOP] == each.span[START] + 1}
    for constraint, own in terms:
        if constraint.approved:
            kept += _alone(constraint, own)
            translated |= own
    for rank in set(range(len(ranks))) - translated:
        key, values = keys[options.copies[rank]], _features(1)
        values[features.UNKNOWN] = 1
        kept.append(_Option((rank, rank + 1, -1, 1, -1), values, [_Token(key, key, rank, rank)]))
    return _packed(options, sorted(kept, key=lambda each: tuple(each.span[:2])), symbols)


def _breaks(option: _Option, constraint: Constraint, whole: bool, strict: bool) -> bool:
    if whole:
        return not constraint.allows(option.keys)
    lasts = (each.keys[-1] for one in constraint.rejected for each in one.inflections)
    return bool(constraint.approved) or (strict and not set(option.keys).isdisjoint(lasts))


def _replaced(
    option: _Option,
    content: Sequence[bool],
    constraint: Constraint,
    own: set[int],
    symbols: SymbolTable,
) -> Iterator[_Option]:
    tokens = option.tokens
    linked = [n for n, token in enumerate(tokens) if content[n] and {token.low, token.high} & own]
    if not linked:
        return
    first, stop = linked[0], linked[-1] + 1
    if any({token.low, token.high} - own - {-1} for token in tokens[first:stop]):
        return
    for inflection in (each for one in constraint.approved for each in one.inflections):
        new, text, end = _tokens(inflection, own), inflection.text, stop
        if new[-1].stand_in not in symbols.types:  # nothing is known of what may follow it
            new[-1] = new[-1]._replace(stand_in=tokens[stop - 1].key)
        following = tokens[stop].key if stop < len(tokens) else ""
        # 食べた with 呑む is 呑んだ.
        if (
            following not in inflection.endings
            and _OTHER_VOICING.get(following) in inflection.endings
        ):
            ending = _OTHER_VOICING[following]
            new, text = [*new, tokens[stop]._replace(key=ending, stand_in=ending)], text + ending
            end += 1
        values = option.features.copy()
        values[features.FORWARD] += REPLACED
        values[features.WORDS] += len(new) - (end - first)
        new = [*tokens[:first], *new, *tokens[end:]]
        yield _Option(option.span, values, new, Replacement(first, end, text))


def _alone(constraint: Constraint, own: set[int]) -> Iterator[_Option]:
    for inflection in (each for one in constraint.approved for each in one.inflections):
        span, tokens = (min(own), max(own) + 1, -1, 0, -1), _tokens(inflection, own)
        values = _features(len(tokens))
        values[features.FORWARD] = ALONE
        yield _Option(span, values, tokens, Replacement(0, 0, inflection.text))


def _tokens(inflection: Inflection, own: set[int]) -> list[_Token]:
    pairs = zip(inflection.keys, inflection.stand_ins, strict=True)
    return [_Token(key, stand_in, min(own), max(own)) for key, stand_in in pairs]


def _features(words: int) -> Float32s:
    values = np.zeros(features.FEATURES, np.float32)
    values[features.WORDS], values[features.PHRASES] = words, 1
    values[features.MONOTONE : features.DISCONTINUOUS + 1] = np.log2(ORIENTATION_PRIOR)
    return values


def _unpacked(options: Options, keys: Sequence[str]) -> Iterator[_Option]:
    rows = zip(options.types.tolist(), options.links.tolist(), strict=True)
    tokens = [_Token(keys[type], keys[type], *links) for type, links in rows]
    offsets = options.offsets.tolist()
    for number, span in enumerate(options.spans.tolist()):
        yield _Option(span, options.features[number], tokens[offsets[number] : offsets[number + 1]])


def _packed(old: Options, options: Sequence[_Option], symbols: SymbolTable) -> Options:
    tokens, known = [token for option in options for token in option.tokens], symbols.types
    keys = dict.fromkeys(key for token in tokens for key in token[:2] if key not in known)
    new = {key: type for type, key in enumerate(keys, len(symbols.keys))}
    types, stand_ins = (
        np.array([known[key] if key in known else new[key] for key in column], np.int32)
        for column in ([t.key for t in tokens], [t.stand_in for t in tokens])
    )
    return replace(
        old,
        spans=np.array([option.span for option in options], np.int32),
        features=np.array([option.features for option in options]),
        offsets=np.cumsum([0, *(len(option.tokens) for option in options)]),
        types=types,
        stand_ins=stand_ins,
        links=np.array([token[2:] for token in tokens], np.int64).reshape(-1, 2),
        new_keys=list(keys),
        replacements={n: each.replacement for n, each in enumerate(options) if each.replacement},
    )
