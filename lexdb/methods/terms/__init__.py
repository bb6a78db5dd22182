"""Bilingual terms, and sets of synonymous ones.

The steps, in order: `word_classes`, `forms`, `candidates`, `occurrences`, `citation`,
`partial_pairs`, `ranking`, and then `sets`. `monolingual` ranks the terms of one language alone.
`occurrences` reads the text through `tokens`, and judges each span by `boundaries`.
"""
