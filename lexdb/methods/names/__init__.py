"""Transliteration against a list: a name's spelling is found among those that exist."""

from lexdb.methods.names.grammar import Grammar, Rule
from lexdb.methods.names.index import Index, build_index
from lexdb.methods.names.learning import learn
from lexdb.methods.names.search import Match, Step, search
from lexdb.methods.names.spelling import script_of

__all__ = [
    "Grammar", "Index", "Match", "Rule", "Step", "build_index", "learn", "script_of", "search",
]  # fmt: skip
