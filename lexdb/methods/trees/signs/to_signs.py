"""An SSG tree as a JSON object: its words, its predicates and its sign."""

from dataclasses import asdict, replace
from typing import Any

from lexdb.methods.trees.signs.derivation import derive
from lexdb.methods.trees.signs.fillers import Phrases, lemma_of
from lexdb.methods.trees.signs.predicates import Argument, Clauses, Predicate
from lexdb.methods.trees.tree import ROLES, Tables, Tree, Word

Json = dict[str, Any]


def to_sign(tree: Tree, tables: Tables) -> Json:
    phrases = Phrases(tree, tables)
    clauses = Clauses(phrases)
    signs = derive(tree.root, clauses)
    return {
        "id": tree.id,
        "lang": tree.lang,
        "text": tree.text or phrases.rules.separator.join(word.form for word in phrases.words),
        "words": [{"position": n, **_word_json(w)} for n, w in enumerate(phrases.words, 1)],
        "multiword_tokens": [
            {"span": [start + 1, stop], "form": form, "feats": feats, "misc": misc}
            for start, stop, form, feats, misc in tree.multiword_tokens
        ],
        "empty_nodes": [{"after": e.id[0], **_word_json(e.word)} for e in tree.empty_nodes],
        "predicate_argument_structure": _structure(clauses.predicates),
        "predicates": [
            {
                "id": n,
                **asdict(replace(predicate, arguments=())),
                "arguments": [_argument_json(argument) for argument in predicate.arguments],
            }
            for n, predicate in enumerate(clauses.predicates)
        ],
        "sign": {"root": len(signs) - 1, "nodes": signs},
    }


def _word_json(word: Word) -> Json:
    tags = {"upos": word.upos, "xpos": word.xpos, "feats": word.feats, "misc": word.misc}
    return {"form": word.form, "lemma": lemma_of(word), **tags}


def _argument_json(argument: Argument) -> Json:
    words = argument.positions
    return {
        "role": argument.role,
        "lemma": argument.lemma or None,
        "position": argument.position,
        "span": [words[0], words[-1]] if words else None,
        "marker": argument.marker,
        "expressed": argument.expressed,
    }


def _structure(predicates: list[Predicate]) -> list[Json]:
    """Who does what to whom, in an order that owes nothing to the sentence's."""
    return [
        {
            "lemma": lemma,
            "negated": negated,
            "arguments": [
                {"role": role, "lemma": head or None, "marker": marker}
                for _, role, head, marker in arguments
            ],
        }
        for lemma, negated, arguments in sorted(
            (p.lemma, p.negated, sorted(map(_voice_neutral, p.arguments))) for p in predicates
        )
    ]


def _voice_neutral(argument: Argument) -> tuple[int, str, str, str]:
    """The marker of a logical role depends on the voice: "by", or が against を."""
    if argument.role in ROLES:
        return ROLES.index(argument.role), argument.role, argument.lemma, ""
    return len(ROLES), argument.role, argument.lemma, argument.marker
