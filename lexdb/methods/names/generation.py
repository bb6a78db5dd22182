"""Writing a name in the other script by the grammar alone, for when no list has it.

A beam search finds the spelling with the highest P(name, spelling), summed over the ways to cut the
two into rules. Romanised katakana must make whole syllables.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from math import exp

from lexdb.methods.names.grammar import Grammar
from lexdb.methods.names.spelling import Script, script_of, spell

BEAM = 24
LONGEST_NAME = 60  # characters

_KANA = [
    *"アイウエオカキクケコガギグゲゴサシスセソザジズゼゾタチツテトダデドナニヌネノ",
    *"ハヒフヘホバビブベボパピプペポマミムメモヤユヨラリルレロワヴ",
    *(kana + small for kana in "キギシジチニヒビピミリ" for small in "ャュョェ"),
    *(kana + small for kana in "ヴフツクグ" for small in "ァィェォ"),
    *("イェ", "ウィ", "ウェ", "ウォ", "スィ", "ズィ", "ティ", "ディ", "トゥ", "ドゥ"),
    *("テュ", "デュ", "フュ", "ヴュ"),
]
_SYLLABLES = {spell(kana, "katakana"): kana for kana in _KANA}
_SYLLABLE = "|".join(_SYLLABLES)
_ONSETS = "|".join({each[:size] for each in _SYLLABLES for size in range(len(each))})
_WORD = f"(?:(?:{_SYLLABLE}):?[NQ]?)"
_BEGUN = re.compile(f"{_WORD}*(?:{_ONSETS})")
_WHOLE = re.compile(f"{_WORD}+(?<!Q)")
_WRITTEN = _SYLLABLES | {"N": "ン", "Q": "ッ", ":": "ー"}


class Generator:
    def __init__(self, grammar: Grammar) -> None:
        arrays, self._start = grammar.weights[:-1], grammar.weights.start
        self._automaton = [array.tolist() for array in arrays]  # lists are quicker to index
        self._moves: dict[tuple[Script, str], list[tuple[str, int, float]]] = defaultdict(list)
        for (latin, kana), rule, extra in grammar.moves:
            if " " not in latin + kana:
                self._moves["latin", latin].append((kana, rule, extra))
                if latin.isascii():
                    self._moves["katakana", kana].append((latin, rule, extra))
        self._longest = max(len(letters) for _, letters in self._moves)

    def write(self, name: str) -> str | None:
        """In katakana with ・ between its words, or capitalised. None if the rules give nothing."""
        script = script_of(name)
        words = spell(name, script).split() if len(name) <= LONGEST_NAME else []
        written = [self._word(word, script) for word in words]
        if not (written and all(written)):
            return None
        if script == "katakana":
            return " ".join(written).title()
        return re.sub(f"{_SYLLABLE}|[NQ:]", lambda found: _WRITTEN[found[0]], "・".join(written))

    def _word(self, word: str, script: Script) -> str:
        stacks = [defaultdict[tuple[int, str], float](float) for _ in range(len(word) + 1)]
        stacks[0][self._start, ""] = 1.0
        for start in range(len(word)):
            ranked = sorted(stacks[start].items(), key=lambda each: -each[1])
            fitting = (each for each in ranked if script != "latin" or _BEGUN.fullmatch(each[0][1]))
            for _, ((context, text), probability) in zip(range(BEAM), fitting, strict=False):
                for stop in range(start + 1, min(start + self._longest, len(word)) + 1):
                    for letters, rule, extra in self._moves.get((script, word[start:stop]), ()):
                        weight, after = self._follow(context, rule) if rule >= 0 else (0, context)
                        stacks[stop][after, text + letters] += probability * exp(-weight - extra)
        totals = defaultdict[str, float](float)
        for (context, text), probability in stacks[-1].items():
            totals[text] += probability * exp(-self._follow(context, 0)[0])
        best = sorted(totals, key=lambda text: -totals[text])
        return next((text for text in best if script != "latin" or _WHOLE.fullmatch(text)), "")

    def _follow(self, context: int, rule: int) -> tuple[float, int]:
        """As the search's kernel does, which a few names are not worth compiling."""
        arcs, rules, weights, targets, shorter, backoffs = self._automaton
        weight = 0.0
        while context:
            arc = bisect_left(rules, rule, arcs[context], arcs[context + 1])
            if arc < arcs[context + 1] and rules[arc] == rule:
                return weight + weights[arc], targets[arc]
            weight, context = weight + backoffs[context], shorter[context]
        return weight + weights[rule], targets[rule]
