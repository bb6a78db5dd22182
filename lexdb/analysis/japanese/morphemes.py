"""Run MeCab: a text of any length to its morphemes, with their places in the text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, chain
from pathlib import Path
from tempfile import TemporaryDirectory

from lexdb.analysis.japanese import ipadic
from lexdb.analysis.japanese.dictionary import (
    CACHED_ENTRIES,
    KANA_COLUMNS,
    Entry,
    Morpheme,
    read_columns,
    read_entry,
    unknown_entry,
)
from lexdb.analysis.japanese.lemmas import as_headword
from lexdb.analysis.japanese.mecab import library as mecab
from lexdb.analysis.japanese.mecab import user_words
from lexdb.analysis.japanese.mecab.locations import Dictionaries, read_header
from lexdb.analysis.japanese.mecab.transcoding import in_utf8
from lexdb.analysis.japanese.offsets import normalize_with_offsets
from lexdb.errors import AnalyzerError

# MeCab returns nothing for a huge input, and is quadratic in a run of one kind of character.
_PIECE = 1000
_GOOD_CUTS = (re.compile(r".*[。!?]"), re.compile(r".*[、 ]"), re.compile(r".*[ぁ-ん](?=[一-鿿])"))
# MeCab makes one unknown word of a run of symbols such as `")。`, which would hide a bracket.
_MARKS = r"""()\[\]{}「」『』【】〈〉《》〔〕“”"。、,!?"""
_GLUED_MARKS = re.compile(f"[{_MARKS}]")
_MARK_OR_REST = re.compile(f"[{_MARKS}]|[^{_MARKS}]+")
_BARE_STEM = re.compile("([一-鿿]{2})([しさ])")
_INNER_KANA = re.compile("[一-鿿][ぁ-ん]+[一-鿿]")


class Tagger:
    def __init__(self, dictionaries: Dictionaries) -> None:
        folder = in_utf8(dictionaries.folder)
        system = read_header(folder / "sys.dic")
        self._ipadic = _is_ipadic(folder)
        # MeCab maps its files into memory, and needs them no longer.
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            users = [
                user_words.compiled(path, folder, system, Path(scratch, f"{i}.dic"))
                for i, path in enumerate(dictionaries.users)
            ]
            options = ["-u", ",".join(map(str, users))] if users else []
            self._parse = mecab.start(folder, r"%m\t%H", options)
            self._user_features = set[str]().union(*map(user_words.features_of, users))
        self._entries = lru_cache(CACHED_ENTRIES)(self._read_line)

    def morphemes(self, original: str) -> list[Morpheme]:
        """The morphemes in order. They never overlap, and leave out only blanks."""
        normalized = normalize_with_offsets(original)
        text = normalized.text
        lines = "".join(map(self._parse, _pieces(text))).split("\n")
        found = _in_text(list(chain.from_iterable(map(self._entries, lines))), text)
        if self._ipadic:
            found = ipadic.in_context(found)
        if normalized.starts is None or normalized.stops is None:
            return found
        return _in_original(found, normalized.starts, normalized.stops)

    def _read_line(self, line: str) -> tuple[Entry, ...]:
        if not line:
            return ()
        surface, _, features = line.partition("\t")
        if self._ipadic:
            entries = ipadic.read_entries(surface, features)
        else:
            entries = (read_entry(surface, features),)
        users = features in self._user_features and any(map(str.isalnum, surface))
        if not (users or self._ipadic):
            entries = self._as_verbal_noun(*entries) or entries
        words = [as_headword(replace(e, users=True) if users else e) for e in entries]
        return tuple(chain.from_iterable(map(_with_marks_apart, words)))

    def _as_verbal_noun(self, verb: Entry) -> tuple[Entry, ...]:
        """UniDic takes 送出し for 送り出し with its kana left out, where it is 送出する."""
        found = _BARE_STEM.fullmatch(verb.surface)
        if not found or verb.conjugation != "五段-サ行" or not _INNER_KANA.match(verb.lexeme):
            return ()
        # Before a form that only する has.
        noun = self._parse(found[1] + "する").partition("\n")[0]
        first = read_entry(*noun.split("\t", 1))
        if first.surface != found[1] or first.origin != "漢" or "サ変" not in first.tag:
            return ()
        ending = self._parse("勉強" + {"し": "した", "さ": "された"}[found[2]]).split("\n")[1]
        return first, read_entry(*ending.split("\t", 1))


def _is_ipadic(folder: Path) -> bool:
    """Tell the two layouts apart by a plain noun's features, and refuse any other."""
    features = mecab.start(folder, "%H")("野菜").partition("\n")[0]
    columns = read_columns(features)
    if columns[:2] == ["名詞", "一般"] and columns[6:8] == ["野菜", "ヤサイ"]:
        return True
    if columns[:2] == ["名詞", "普通名詞"] and len(columns) in KANA_COLUMNS:
        return False
    raise AnalyzerError(
        f"the dictionary in {folder} has neither IPAdic's columns nor UniDic's "
        f"(it gives 野菜 as {features!r}); use one of those two"
    )


def _with_marks_apart(entry: Entry) -> list[Entry]:
    if entry.origin or entry.users or not _GLUED_MARKS.search(entry.surface):
        return [entry]
    return [unknown_entry(part, "補助記号-一般") for part in _MARK_OR_REST.findall(entry.surface)]


def _in_text(entries: list[Entry], text: str) -> list[Morpheme]:
    bounds = list(accumulate([len(entry.surface) for entry in entries], initial=0))
    if bounds[-1] == len(text):
        return list(zip(entries, bounds, bounds[1:], strict=False))
    # Spaces vanish from MeCab's output, so each surface has to be looked for.
    found, stop = [], 0
    for entry in entries:
        start = text.index(entry.surface, stop)
        found.append((entry, start, stop := start + len(entry.surface)))
    return found


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while len(text) - start > _PIECE:
        limit = start + _PIECE
        cuts = (cut.match(text, start + _PIECE // 4, limit) for cut in _GOOD_CUTS)
        stop = next((match.end() for match in cuts if match), limit)
        yield text[start:stop]
        start = stop
    yield text[start:]


def _in_original(found: list[Morpheme], starts: list[int], stops: list[int]) -> list[Morpheme]:
    placed: list[Morpheme] = []
    for entry, first, last in found:
        start, stop = starts[first], stops[last - 1]
        if placed and start < placed[-1][2]:
            # One character became several morphemes (㍿ is 株式 会社), and cannot be shared.
            before, start, _ = placed.pop()
            entry = unknown_entry(before.surface + entry.surface)
        placed.append((entry, start, stop))
    return placed
