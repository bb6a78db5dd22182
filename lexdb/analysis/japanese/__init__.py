"""The `mecab` analyser: MeCab's morphemes, built into headwords, bunsetsu and a tree."""

from collections.abc import Sequence

from lexdb.analysis.japanese.dictionary import versions
from lexdb.analysis.japanese.morphemes import Tagger
from lexdb.analysis.tokens import Analyzer, AnalyzerSpec, Token

_UPOS = {"名詞": "NOUN", "代名詞": "PRON", "動詞": "VERB", "形容詞": "ADJ", "形状詞": "ADJ"}
_UPOS |= {"副詞": "ADV", "助詞": "ADP", "助動詞": "AUX", "補助記号": "PUNCT"}


class MecabAnalyzer:
    def __init__(self) -> None:
        self._tagger = Tagger()

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        return [
            [
                Token(text[i:j], e.base, _UPOS.get(e.pos, "X"), i, j, xpos=e.tag)._replace(
                    reading=e.base_reading, lexeme=e.lexeme
                )
                for e, i, j in self._tagger.morphemes(text)
            ]
            for text in texts
        ]


def load(spec: AnalyzerSpec) -> Analyzer:
    return MecabAnalyzer()


def version(spec: AnalyzerSpec) -> str:
    return versions()
