"""From an attribute's value to ids, so that a regular expression runs once a type, not a token."""

import re
import struct
import unicodedata
from math import inf

import jaconv
import psycopg

from lexdb.analysis.spelling import match_key, normalize
from lexdb.queries.concordance.cql.classes import spell_out
from lexdb.queries.concordance.cql.deadline import Deadline
from lexdb.queries.concordance.cql.patterns import IdSet, Value
from lexdb.store.casing import lower
from lexdb.store.corpora import Corpus

# Each attribute's table and column. `key` is the spelling without case.
ATTRIBUTES = {
    "word": ("forms", "form"),
    "form": ("forms", "form"),
    "lc": ("forms", "key"),
    "lemma": ("words", "lemma"),
    "lemma_lc": ("words", "key"),
    "upos": ("words", "upos"),
    "pos": ("words", "upos"),
    "tag": ("forms", "xpos"),
    "xpos": ("forms", "xpos"),
    "feats": ("forms", "feats"),
    "deprel": ("deprels", "name"),
    "reading": ("forms", "reading"),
}
# The tokens' column, and how to get the word ids and the number of tokens.
_TABLES = {
    "forms": ("form_id", "string_agg(int4send(word_id), ''), sum(count)::float8"),
    "words": ("word_id", "NULL, sum(count)::float8"),
    "deprels": ("deprel_id", "NULL, NULL"),
}
_CURLY, _STRAIGHT = "’‘“”", "''\"\""
# As `_spelling`, in SQL. Most spellings are ASCII or their own key, and skip the slow functions.
_SPELLING = """
    CASE WHEN {0} = key OR octet_length({0}) = length({0}) THEN {0} ELSE translate(
        normalize(translate({0}, '\uff5e', '\u301c'), NFKC), %(curly)s, %(straight)s) END
"""
_UNACCENTED = """
    CASE WHEN octet_length({0}) = length({0}) THEN {0} ELSE
        normalize(regexp_replace(normalize({0}, NFD), '[\u0300-\u036f]', '', 'g'), NFC) END
"""
_LITERAL = re.compile(r"(?:[^\\.^$*+?()\[\]{}|]|\\[^A-Za-z0-9])*")


def resolve(deadline: Deadline, corpus: Corpus, value: Value, tags: dict[str, list[str]]) -> IdSet:
    """`tags` keeps the distinct values of the columns that have few."""
    table, column = ATTRIBUTES[value.attribute]
    target, totals = _TABLES[table]
    caseless = "c" in value.flags or column == "key"
    pattern = _expression(value, caseless)
    literals = _literals(pattern)
    prefix = "" if "|" in pattern else _prefix(pattern)
    suffix = "" if "|" in pattern or "(?" in pattern else _suffix(pattern)
    pattern = spell_out(pattern, caseless)

    spelled = column in ("form", "lemma", "key")
    subject = ("key" if caseless else _SPELLING.format(column)) if spelled else column
    if caseless and not spelled:
        subject = lower(subject)
    conditions = []
    if "d" in value.flags:
        subject = _UNACCENTED.format(subject)
    elif spelled and (literals or prefix):  # the index narrows the search
        conditions.append("key = ANY(%(keys)s)" if literals else "starts_with(key, %(prefix)s)")
    elif spelled and suffix:  # far quicker to test than the expression; a long key is cut short
        conditions.append("(key LIKE %(suffix)s OR octet_length(key) > 400)")
    if literals and not caseless and column != "feats":
        conditions.append(f"{subject} = ANY(%(literals)s)")
    else:
        conditions.append(f"""({subject}) COLLATE "C" {"~*" if caseless else "~"} %(pattern)s""")
    where = " AND ".join(conditions)
    rows = f"FROM lexdb_store.{table} WHERE corpus_id = %(corpus)s"
    if column in ("upos", "xpos", "feats") and "%(pattern)s" in where:
        if column not in tags:
            query = f"SELECT DISTINCT {column} {rows}"
            tags[column] = [tag for (tag,) in deadline.rows(query, {"corpus": corpus.id})]
        matching = f"SELECT {column} FROM unnest(%(tags)s::text[]) {column} WHERE {where}"
        where = f"{column} IN ({matching})"
    parameters = {
        "corpus": corpus.id,
        "pattern": rf"(?:^|\|)(?:{pattern})(?:$|\|)" if column == "feats" else f"^(?:{pattern})$",
        "literals": literals,
        "tags": tags.get(column),
        "keys": [match_key(literal) for literal in literals],
        "prefix": match_key(prefix),
        "suffix": "%" + match_key(suffix),
        "curly": _CURLY,
        "straight": _STRAIGHT,
    }
    try:
        if not literals:  # alone, since the parentheses around it could mend it
            deadline.rows("SELECT '' ~ %s", [pattern])
        # Bytes, because psycopg is slow over a long array.
        [(found, words, count)] = deadline.rows(
            f"SELECT string_agg(int4send(id), ''), {totals} {rows} AND {where}", parameters
        )
    except psycopg.errors.InvalidRegularExpression as error:
        raise value.location.error(
            f"{error.diag.message_primary}; to take the value literally, put %l after it"
        ) from None
    ids = _numbers(found)
    if table == "deprels" and ids:
        return IdSet(target, ids, None, inf)
    return IdSet(target, ids, _numbers(words) if words else ids, count or 0)


def _numbers(packed: bytes | None) -> tuple[int, ...]:
    return struct.unpack(f">{len(packed) // 4}i", packed) if packed else ()


def _expression(value: Value, caseless: bool) -> str:
    """The value as a regular expression. A full-width ？ or （ is a character, not an operator."""

    def literal(text: str) -> str:
        text = match_key(text) if caseless else _spelling(text)
        if value.attribute == "reading":
            text = jaconv.kata2hira(text)
        if "d" in value.flags:
            text = normalize(re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))
        return re.escape(text)

    if "l" in value.flags:
        return literal(value.text)
    return re.sub(
        r"\\?([^\0-\x7f]+)|\\.",
        lambda found: literal(found[1]) if found[1] else found[0],
        unicodedata.normalize("NFC", value.text),
    )


def _spelling(text: str) -> str:
    return normalize(text).translate(str.maketrans(_CURLY, _STRAIGHT))


def _literals(pattern: str) -> list[str]:
    """The words of `one|two`; none if the pattern is more than a list."""
    parts = pattern.split("|")
    return [_unescaped(part) for part in parts] if all(map(_LITERAL.fullmatch, parts)) else []


def _prefix(pattern: str) -> str:
    """What every match begins with."""
    end = found.end() if (found := _LITERAL.match(pattern)) else 0
    text = _unescaped(pattern[:end])
    return text[:-1] if pattern.startswith(("?", "*", "{"), end) else text


def _suffix(pattern: str) -> str:
    """The letters after a last `.*` or `.+`, with which every match ends."""
    return found[1] if (found := re.search(r"\.[*+]([^\W_]+)\Z", pattern)) else ""


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text, flags=re.DOTALL)
