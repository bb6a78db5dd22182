"""Whether every view, filtered by corpus and word, reads its large tables through an index.

    python -m benchmarks.view_plans --db FOLDER --corpus NAME [VIEW…]

Each word column is filtered by a word of middling frequency and by a common one, both drawn from
the view's own rows, under EXPLAIN ANALYZE. The views that have reviewers' rows are also joined to
`words`. A scan is a sequential one, or a walk through an index with no condition on its leading
column. The exit status is 1 if there is any.

`ngrams.ngram` is left out: it is put together from arrays, and has an index through `first_word`.
"""

import argparse
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from psycopg import sql

from benchmarks import harness
from lexdb.store.connection import Connection, Database, fetch_value

LARGE = 10_000  # rows
SAMPLE = 20_000  # rows of a view
NO_WORD = r"^(X\d+|<s>|)$"  # a pattern's variable, a sentence's edge, or nothing

WORD_COLUMNS = {
    "alignments": "source target",
    "collocation_occurrences": "word collocate",
    "collocations": "word collocate",
    "context_vectors": "word context",
    "decisions": "word other",
    "dependencies": "head dependent",
    "dictionary_entries": "word reading translation",
    "expression_occurrences": "expression",
    "expressions": "expression",
    "ngrams": "first_word",
    "pattern_phrases": "source target",
    "pattern_words": "source target",
    "phrase_pairs": "source target source_tokens target_tokens source_lemmas target_lemmas",
    "phrase_patterns": "source target",
    "predicates": "predicate argument",
    "related_words": "word related",
    "sense_scores": "word context translation",
    "senses": "word translation",
    "spellings": "word spelling",
    "synonym_sets": "word",
    "synonyms": "word synonym",
    "term_occurrences": "source target",
    "terms": "source target",
    "thesaurus_groups": "word",
    "tokens": "form lemma",
    "translations": "word translation",
    "unit_occurrences": "word",
    "units": "word reading",
    "word_orders": "value",
    "word_patterns": "source target",
    "words": "word reading lexeme",
}
WITHOUT_WORDS = {
    *("changes", "corrections", "metadata", "segments"),
    *("corpora", "sources", "runs", "resources", "sentences", "trees", "thesaurus_links"),
    *("mt_systems", "mt_outputs", "mt_scores", "mt_segment_scores", "mt_judgements"),
    *("translation_weights", "pair_scores"),
}
REVIEWED = {"translations", "collocations", "synonyms", "expressions", "terms"}
WITHOUT_CORPUS = {"dictionary_entries", "thesaurus_groups"}

# A condition on these alone still leaves most of a table to read.
_COARSE = ["corpus_id", "resource_id", "side", "source_side", "target_side"]

Plan = Mapping[str, Any]


def unknown_views(connection: Connection) -> list[str]:
    views = connection.execute("SELECT viewname FROM pg_views WHERE schemaname = 'lexdb'")
    return sorted({name for (name,) in views} - WORD_COLUMNS.keys() - WITHOUT_WORDS)


def _rows(view: str, corpus: str) -> sql.Composable:
    condition = sql.SQL("true" if view in WITHOUT_CORPUS else "corpus = {}").format(corpus)
    return sql.SQL("{} WHERE {}").format(sql.Identifier("lexdb", view), condition)


def sample_words(connection: Connection, view: str, column: str, corpus: str) -> list[str]:
    """Values of a column, the commonest first: by their count as nouns, then in the sample."""
    query = sql.SQL(
        """
        SELECT value
        FROM (SELECT {column} AS value FROM {rows} AND {column} !~ {none} LIMIT {sample}) s
        GROUP BY value
        ORDER BY (SELECT max(count) FROM {words} AND word = value AND upos = 'NOUN')
                 DESC NULLS LAST, count(*) DESC, value
        """
    ).format(
        column=sql.Identifier(column),
        rows=_rows(view, corpus),
        sample=SAMPLE,
        none=NO_WORD,
        words=_rows("words", corpus),
    )
    return [value for (value,) in connection.execute(query)]


def explain(
    connection: Connection, view: str, column: str, corpus: str, word: str, analyze: bool = True
) -> Plan:
    query = sql.SQL("EXPLAIN (ANALYZE {}, TIMING off, FORMAT json) SELECT * FROM {} AND {} = {}")
    plan: Plan = fetch_value(
        connection, query.format(analyze, _rows(view, corpus), sql.Identifier(column), word)
    )[0]
    return plan


def explain_join(
    connection: Connection, view: str, column: str, corpus: str, word: str, analyze: bool = True
) -> Plan:
    """The view's rows for a word's lemma in the view `words`, by a plain join."""
    query = sql.SQL(
        "EXPLAIN (ANALYZE {}, TIMING off, FORMAT json) SELECT v.* FROM lexdb.words w JOIN {} v"
        " ON v.corpus = w.corpus AND {} = w.word WHERE w.corpus = {} AND w.word IN ({}, '')"
    )
    names = sql.Identifier("lexdb", view), sql.Identifier("v", column)
    plan: Plan = fetch_value(connection, query.format(analyze, *names, corpus, word))[0]
    return plan


def scanned(connection: Connection, node: Plan, table: str = "") -> Iterator[str]:
    """The tables of which a plan read all or most."""
    table = node.get("Relation Name", table)  # a bitmap's index scan has it from its parent
    if node.get("Actual Loops", 1) and (
        node["Node Type"] == "Seq Scan" or ("Index Name" in node and not _probes(connection, node))
    ):
        yield table
    for child in node.get("Plans", ()):
        yield from scanned(connection, child, table)


def _probes(connection: Connection, node: Plan) -> bool:
    partial = "SELECT indpred IS NOT NULL FROM pg_index WHERE indexrelid = %s::regclass"
    if fetch_value(connection, partial, [f"lexdb_store.{node['Index Name']}"]):
        return True
    columns = connection.execute(
        "SELECT pg_get_indexdef(indexrelid, n, false) FROM pg_index, generate_series(1, indnatts) n"
        " WHERE indexrelid = %s::regclass ORDER BY n",
        [f"lexdb_store.{node['Index Name']}"],
    )
    leading = next((name for (name,) in columns if name not in _COARSE), None)
    condition = node.get("Index Cond", "")
    return bool(leading and re.search(rf"\({re.escape(leading)} [=<>@&]", condition))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("views", nargs="*", metavar="VIEW", help="by default all")
    parser.add_argument("--db", required=True, help="an existing database")
    parser.add_argument("--corpus", required=True)
    arguments = parser.parse_args()
    corpus, scans = arguments.corpus, 0
    with Database.locate(arguments.db).connect(create=False) as connection:
        if unknown := unknown_views(connection) or set(arguments.views) - WORD_COLUMNS.keys():
            parser.error(f"the word columns of {', '.join(unknown)} are not listed here")
        segments = fetch_value(
            connection, sql.SQL("SELECT segments FROM {}").format(_rows("corpora", corpus))
        )
        if segments is None:
            parser.error(f"{arguments.db} has no corpus {corpus}")
        sizes = "SELECT relname FROM pg_class WHERE relkind = 'r' AND reltuples >= %s"
        large = {name for (name,) in connection.execute(sizes, [LARGE])}
        print(f"{corpus}, {segments:,} segments: {harness.machine()}")
        print(f"{'column':34}{'':9}{'rows':>8}{'ms':>9}  plan, word")
        for view in arguments.views or WORD_COLUMNS:
            for column in WORD_COLUMNS[view].split():
                label = f"{view}.{column}"
                words = sample_words(connection, view, column, corpus)
                if not words:
                    print(f"{label:34}empty, so not checked", flush=True)
                    continue
                middling = words[len(words) // 10]
                cases = [("middling", explain, middling), ("common", explain, words[0])]
                cases += [("joined", explain_join, middling)] * (view in REVIEWED)
                for kind, how, word in cases:
                    plan = how(connection, view, column, corpus, word)
                    tables = sorted(large & {*scanned(connection, plan["Plan"])})
                    scans += bool(tables)
                    verdict = f"SCANS {' '.join(tables)}" if tables else "indexed"
                    time = plan["Planning Time"] + plan["Execution Time"]
                    figures = f"{plan['Plan']['Actual Rows']:8,.0f}{time:9.1f}"
                    print(f"{label:34}{kind:9}{figures}  {verdict}, {word[:30]!r}", flush=True)
    print(f"{scans} queries scan a table of {LARGE:,} rows or more")
    sys.exit(bool(scans))


if __name__ == "__main__":
    main()
