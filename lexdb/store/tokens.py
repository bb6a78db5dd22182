"""SQL that reads tokens. It takes the parameter `%(corpus)s`.

The table `tokens` has a row a sentence, with an array for each attribute, and an inverted index on
the words and forms. The planner cannot tell from these how many tokens a query has, so each
subquery here ends in OFFSET 0, and is read once, by the conditions that it is given.

In `where` and `positions`, a bare name that is a column of `tokens` means that column. Qualify the
outer query's columns, and not by the aliases used here: sentence, place, wanted and token.
"""

_ATTRIBUTES = ("word_id", "form_id", "deprel_id", "head", "start", "stop")
_AT_POSITION = ", ".join(f"{name}s[position] AS {name}" for name in _ATTRIBUTES)
_EVERY_POSITION = "(SELECT n::int FROM unnest(word_ids) WITH ORDINALITY AS every (id, n))"


def token_arrays(where: str) -> str:
    """The rows of the sentences that meet a condition, ready to be subscripted by position."""
    # A long sentence's arrays are compressed. The slice expands each once, and only if it is used.
    arrays = ", ".join(f"{name}s[:] AS {name}s" for name in _ATTRIBUTES)
    return f"""(SELECT segment, side, length, {arrays} FROM lexdb_store.tokens
                WHERE corpus_id = %(corpus)s AND {where} OFFSET 0)"""


def token_rows(where: str, positions: str = "") -> str:
    """A row a token of those sentences: all, or those at an array of `positions`."""
    places = f"(SELECT DISTINCT unnest({positions}))" if positions else _EVERY_POSITION
    return f"""(SELECT segment, side, position, {_AT_POSITION}
                FROM {token_arrays(where)} sentence, LATERAL {places} AS place (position)
                WHERE word_ids[position] IS NOT NULL OFFSET 0)"""


def tokens_of(words: str, where: str = "true", limit: int | str = "ALL") -> str:
    """A row for each token of an array of distinct `words`, and at most `limit` for each word.

    They come through the index, a word at a time, in the order in which they were stored. That is
    nearly the corpus's own order, but for sentences that were corrected.
    """
    return f"""(SELECT token.* FROM unnest({words}) AS wanted (id), LATERAL (
                SELECT segment, side, length, position, {_AT_POSITION}
                FROM {token_arrays(f"word_ids @> ARRAY[wanted.id] AND {where}")} sentence,
                     unnest(array_positions(word_ids, wanted.id)) AS position
                LIMIT {limit} OFFSET 0) token)"""


def attribute(name: str, segment: str, side: str, position: str) -> str:
    """One value of one token. The columns in the other arguments must be qualified."""
    return f"""(SELECT {name}s[{position}] FROM lexdb_store.tokens
                WHERE corpus_id = %(corpus)s AND segment = {segment} AND side = {side})"""
