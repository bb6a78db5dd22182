"""Hypotheses to running text. Words with no translation are copied, or transliterated."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from lexdb.analysis.languages import script_of
from lexdb.analysis.spelling import match_key, normalize
from lexdb.analysis.tokens import Token
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.names import KATAKANA, Names
from lexdb.jobs.mt.translating.reading import Sentence, one_line
from lexdb.methods.mt import detokenising
from lexdb.methods.mt.detokenising import TargetToken, Usage
from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Piece
from lexdb.methods.names.spelling import spell
from lexdb.queries.words.spacing import spacing_shares

_KANA = re.compile("[ぁ-ゖァ-ヺ][ぁ-ゖァ-ヺー・]*")
_TO_LATIN = str.maketrans("。、「」『』・〜【】", '.,"""" ~[]')
_TO_HAN = {".": "。", ",": "、", "?": "？", "!": "！"}


def write(
    direction: Direction,
    sentences: Sequence[Sentence],
    hypotheses: Sequence[Hypothesis],
    names: Names | None = None,
) -> list[str]:
    cases = zip(sentences, hypotheses, strict=True)
    lines = [_target_tokens(direction, *each, names) for each in cases]
    if has_no_spaces(direction.target):
        return [detokenising.detokenise_unspaced(tokens) for tokens in lines]
    usage = read_usage(direction, lines)
    return [
        detokenising.detokenise(tokens, usage, direction.target, _opens_a_sentence(sentence))
        for sentence, tokens in zip(sentences, lines, strict=True)
    ]


def has_no_spaces(lang: str) -> bool:
    return script_of(lang) in ("han", "thai")


def read_usage(direction: Direction, lines: Sequence[Sequence[TargetToken]]) -> dict[str, Usage]:
    keys = {key for tokens in lines for key in detokenising.keys_needing_usage(tokens)}
    found = spacing_shares(direction.connection, direction.corpus, direction.target, keys)
    if _is_tokenized(direction):  # its spaces are a tokeniser's
        return {key: Usage(an=an) for key, (_, _, an) in found.items()}
    return {key: Usage(*shares) for key, shares in found.items()}


def piece_tokens(
    direction: Direction, sentence: Sentence, piece: Piece, names: Names | None = None
) -> list[TargetToken]:
    if piece.origin is Origin.unknown:
        return list(_untranslated(direction, sentence.tokens[piece.start : piece.stop], names))
    tokens = _split_by_keys(one_line(piece.text).strip(), piece.keys)
    return [token._replace(spaced=None) for token in tokens] if _is_tokenized(direction) else tokens


def _target_tokens(
    direction: Direction, sentence: Sentence, hypothesis: Hypothesis, names: Names | None
) -> list[TargetToken]:
    """A number keeps the ASCII digits that it came with, and a lone word gets no full stop."""
    pieces = _join_unknown(_names_in_order(sentence, hypothesis.pieces))
    tokens = [
        token for piece in pieces for token in piece_tokens(direction, sentence, piece, names)
    ]
    if names and direction.target == "ja":
        tokens = list(_with_middle_dots(tokens))
    if len(tokens) > 1 and tokens[-1].key in (".", "。") and not _opens_a_sentence(sentence):
        tokens.pop()
    numbers = {each.form for each in sentence.tokens if each.form[:1].isdecimal()}
    return [token._replace(form=token.key) if token.key in numbers else token for token in tokens]


def _with_middle_dots(tokens: Sequence[TargetToken]) -> Iterator[TargetToken]:
    """Between a transliterated name and the katakana beside it: トム・ハンクス."""
    yield from tokens[:1]
    for pair in pairwise(tokens):
        dotted = all(KATAKANA.fullmatch(each.form) and each.form[-1] != "・" for each in pair)
        if dotted and any(each.copied for each in pair):
            yield TargetToken("・", "・")
        yield pair[1]


def _is_tokenized(direction: Direction) -> bool:
    return direction.corpus.sides[direction.corpus.side(direction.target)].tokenized


def _opens_a_sentence(sentence: Sentence) -> bool:
    """A word or phrase on its own, as in a glossary, gets no capital."""
    text = sentence.text.strip()
    return len(sentence.tokens) > 2 or not text[-1:].isalnum() or text[:1].isupper()


def _names_in_order(sentence: Sentence, pieces: Sequence[Piece]) -> list[Piece]:
    """No model can tell the order of two unknown names, so the source's is kept."""

    def is_name(piece: Piece) -> bool:
        return piece.origin is Origin.unknown and sentence.words[piece.start].upos == "PROPN"

    runs = ((named, list(run)) for named, run in groupby(pieces, is_name))
    return [p for named, run in runs for p in sorted(run, key=lambda p: p.start * named)]


def _join_unknown(pieces: Sequence[Piece]) -> list[Piece]:
    """Unknown neighbours are copied as one stretch, with the spaces that they had."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        last = runs[-1][-1] if runs else None
        if last and last.origin is piece.origin is Origin.unknown and last.stop == piece.start:
            runs[-1].append(piece)
        else:
            runs.append([piece])
    return [_copied(run) if len(run) > 1 else run[0] for run in runs]


def _copied(run: Sequence[Piece]) -> Piece:
    keys = tuple(key for piece in run for key in piece.keys)
    return Piece(Origin.unknown, "", keys, run[0].start, run[-1].stop)


def _split_by_keys(text: str, keys: Sequence[str]) -> list[TargetToken]:
    """The tokens of a piece, found in its text by their keys, or else by its spaces."""
    tokens: list[TargetToken] = []
    rest = text
    for key in keys:
        spaced, rest = rest[:1].isspace(), rest.lstrip()
        sizes = (len(key), *range(1, 2 * len(key) + 1))
        size = next((size for size in sizes if match_key(rest[:size]) == key), 0)
        if not size:
            break
        tokens.append(TargetToken(rest[:size], key, spaced if tokens else None))
        rest = rest[size:]
    if not rest:
        return tokens
    forms = text.split()
    return [TargetToken(form, match_key(form), True if i else None) for i, form in enumerate(forms)]


def _untranslated(
    direction: Direction, source: Sequence[Token], names: Names | None
) -> Iterator[TargetToken]:
    from_han, to_han = (script_of(lang) == "han" for lang in (direction.source, direction.target))
    before, written = None, ""
    for token in source:
        form, spaced = token.form, before.stop < token.start if before else None
        if name := names and names.spelling(token):
            form, spaced = name, None
        elif from_han and not to_han:
            form = _romanised(token) if script_of(direction.target) == "latin" else normalize(form)
            if before and detokenising.is_unspaced(before.form + token.form):
                untouched = all(map(detokenising.is_unspaced, (written, form)))
                spaced = spaced if untouched else None
        elif to_han and not from_han and form in _TO_HAN and len(source) == 1:
            form = _TO_HAN[form]
        elif to_han and not from_han and KATAKANA.fullmatch(written):
            spaced = None
        if form.strip():
            yield TargetToken(form.strip(), match_key(form.strip()), spaced, copied=True)
        before, written = token, form


def _romanised(token: Token) -> str:
    """Kana as it is written and a name by its reading, in Hepburn with no marks of length."""
    form = normalize(token.form)
    named = token.upos == "PROPN"
    kana = token.reading if named and not _KANA.fullmatch(form) else form
    if not (detokenising.is_unspaced(form) and _KANA.fullmatch(kana)):
        return form.translate(_TO_LATIN)
    letters = spell(kana, "katakana").replace("Qch", "tch").replace("N", "n").replace(":", "")
    letters = re.sub("Q([b-df-hj-np-tv-z]?)", r"\1\1", letters)
    if named and kana != form:
        letters = re.sub("o[ou](?![aeiou])", "o", letters).replace("uu", "u")
    return (letters.title() if named else letters) or form
