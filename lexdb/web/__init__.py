"""The browser pages. Every route takes `corpus`.

/                 the search box; with `q`, a redirect to the word's entry or the concordance
/word/WORD        an entry (`lang`, `pos`, `more`, `reviewed`)
/concordance      `q` is a word, a phrase or CQL (`lang`)
/evidence         the sentences behind a figure: `kind`, `word`, `lang`, `pos`, and
                    translation   `other`
                    collocation   `other`, `relation`
                    expression    (`word` is the expression)
                    sense         `context`, `relation`, and for one cell the translation as `other`
                    term          `other`
/sentence/N       a segment, with its links and trees
/compare          two words side by side (`a`, `b`, `lang`); the evidence for a synonym
/terms            term sets (`q`)
/corpus           the corpus and its runs
/api/…            the same as JSON; /api/completions and /api/review serve the pages' script
"""

from lexdb.web.app import create_app
from lexdb.web.server import serve

__all__ = ["create_app", "serve"]
