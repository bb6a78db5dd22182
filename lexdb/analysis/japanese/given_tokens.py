"""Fit MeCab's analysis onto tokens that somebody else has cut.

MeCab reads the text with its spaces closed up, since a piece such as the あ of `で あ る` means
nothing alone. Each given token then takes its entry from the morphemes that it overlaps.
"""

import re
from dataclasses import replace

from lexdb.analysis.japanese.dictionary import Entry, Morpheme, hiragana, unknown_entry
from lexdb.analysis.japanese.headwords import build_headwords
from lexdb.analysis.japanese.morphemes import Tagger
from lexdb.analysis.japanese.words import plain_tags
from lexdb.analysis.spelling import normalize

ENDING = "語尾"
_TOKEN = re.compile(r"[^ ]+")


def fit_to_tokens(text: str, tagger: Tagger) -> list[Morpheme]:
    """One entry for each token. An inflectional ending that was split off is tagged ENDING."""
    tokens = list(_TOKEN.finditer(text))
    closed, spans = _close_up([token[0] for token in tokens])
    morphemes = tagger.morphemes(closed)
    fitted: list[Morpheme] = []
    first = 0
    for token, (start, stop) in zip(tokens, spans, strict=True):
        while first < len(morphemes) and morphemes[first][2] <= start:
            first += 1
        last = first
        while last < len(morphemes) and morphemes[last][1] < stop:
            last += 1
        entry = _entry(token[0], morphemes[first:last], start, stop, tagger)
        fitted.append((entry, *token.span()))
    return fitted


def _close_up(forms: list[str]) -> tuple[str, list[tuple[int, int]]]:
    parts, spans, length = [], [], 0
    for form in forms:
        # Words in Latin letters would run together.
        gap = " " if form[0].isascii() else ""
        parts.append(gap + form)
        length += len(gap) + len(form)
        spans.append((length - len(form), length))
    return "".join(parts), spans


def _entry(form: str, inside: list[Morpheme], start: int, stop: int, tagger: Tagger) -> Entry:
    if inside and (inside[0][1] < start or inside[-1][2] > stop):
        whole = inside[0][0]
        if len(inside) == 1 and whole.inflection:
            if inside[0][1] == start:
                return whole
            if all("ぁ" <= letter <= "ん" for letter in form):
                return replace(unknown_entry(form, ENDING), base_reading=hiragana(form))
        inside = tagger.morphemes(form)
    if not inside:
        return replace(unknown_entry(form, "空白"), base=form, lexeme=form)
    entries = [entry for entry, _, _ in build_headwords(inside)]
    return entries[0] if len(entries) == 1 else _phrase(form, entries)


def _phrase(form: str, entries: list[Entry]) -> Entry:
    """A token of several words goes by its last content word: 食べました is 食べる."""
    content = [i for i, entry in enumerate(entries) if not plain_tags(entry)[1]]
    if not content:
        word = normalize(form)
        return replace(entries[0], surface=word, base=word, lexeme=word, base_reading="")
    # In 読んでいる the first verb is the one that counts.
    at = next((i for i in content if entries[i].pos == "動詞"), content[-1])
    core, before = entries[at], entries[:at]
    stem = "".join(entry.surface for entry in before)
    readings = [*(entry.surface_reading for entry in before), core.base_reading]
    return replace(
        core,
        inflection=entries[-1].inflection,
        base=stem + core.base,
        lexeme=stem + core.lexeme,
        base_reading="".join(readings) if all(readings) else "",
        parts=(*before, core) if before else core.parts,
    )
