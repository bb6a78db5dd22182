"""Find a word in a user's sentences, and choose its translation in each place."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.errors import NotFoundError, UsageError
from lexdb.formats.records import ReadReport
from lexdb.formats.text import drop_controls
from lexdb.jobs.senses.choosing import choose_many
from lexdb.jobs.senses.reviewed import ReviewedChoices
from lexdb.jobs.work import Work
from lexdb.queries.choices import Choice
from lexdb.queries.subjects import Subject
from lexdb.queries.words import Word, clean_query

BATCH = 5000  # sentences


def choose_in(
    work: Work,
    query: str,
    subject: Subject,
    pos: str | None,
    sentences: Sequence[str],
    method: str | None,
    reviewed: str | None = None,
) -> list[list[Choice]]:
    """The ranked translations of each occurrence."""
    if any(re.search("[\ud800-\udfff]", sentence) for sentence in sentences):
        raise UsageError("the sentence holds bytes that are not text; set the terminal to UTF-8")
    if not any(map(str.strip, sentences)):
        raise UsageError("the sentence is empty; give one that holds the word")
    if subject.headword.words:
        word = subject.headword.words[0]
    elif subject.verdicts:
        word = Word(-1, subject.verdicts[0].lang, subject.verdicts[0].word, "", "", 0)
    else:
        raise NotFoundError(f"corpus {work.corpus.name!r} gives no translation of {query!r}")
    review = ReviewedChoices(work, word.lang, reviewed)
    found = _occurrences(work, query, word, pos, sentences)
    rankings: list[list[Choice]] = []
    while batch := list(islice(found, BATCH)):
        places = [(n, token) for n, (*_, tokens) in enumerate(batch) for token in tokens]
        chosen = choose_many(work, word.lang, [row[1] for row in batch], places, method)
        for (n, token), own in zip(places, chosen, strict=True):
            line, tokens, _ = batch[n]
            rankings.append(review.ranking(line, token + 1, tokens[token].lemma, own))
    if not rankings:
        where = "the sentence" if len(sentences) == 1 else "any of the sentences"
        inside = any(match_key(word.word) in match_key(sentence) for sentence in sentences)
        tag = f" as {pos.upper()}" if pos else " as a word of its own" * inside
        raise NotFoundError(f"{word.word!r} is not in {where}{tag}")
    if not any(rankings):
        what = "accepted translation" if reviewed == "accepted" else "translation"
        raise NotFoundError(f"corpus {work.corpus.name!r} gives no {what} of {word.word!r}")
    return rankings


def _occurrences(
    work: Work, query: str, word: Word, pos: str | None, sentences: Sequence[str]
) -> Iterator[tuple[int, list[Token], list[int]]]:
    """The number, the tokens and the word's places, for each sentence that has it."""
    side = work.corpus.sides[work.corpus.side(word.lang)]
    analyzer = load_analyzer(choose_analyzer(word.lang, side.analyzer))
    key, typed = match_key(word.word), match_key(clean_query(query))

    def matches(token: Token) -> bool:
        spellings = match_key(token.lemma), match_key(token.form), token.reading
        in_kana = token.lemma == word.reading and token.upos == word.upos
        same = key == spellings[0] or typed in spellings or in_kana
        return same and (pos is None or token.upos == pos.upper())

    for first in range(0, len(sentences), BATCH):
        texts = [drop_controls(text, ReadReport()) for text in sentences[first : first + BATCH]]
        for line, tokens in enumerate(analyzer.analyze(texts), first + 1):
            if places := [n for n, token in enumerate(tokens) if matches(token)]:
                yield line, tokens, places
