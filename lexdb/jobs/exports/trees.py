"""A corpus as a treebank."""

from lexdb.errors import InputError, UsageError
from lexdb.formats.trees.rules import load_rules
from lexdb.formats.writing.comments import MetadataComments
from lexdb.formats.writing.rows import check_bom
from lexdb.jobs.exports.request import Request
from lexdb.jobs.exports.views import export_view
from lexdb.jobs.trees.stored import stored_tree
from lexdb.jobs.trees.writing import TreeFile, framework, written
from lexdb.methods.trees.tree import TreeError
from lexdb.queries import exports
from lexdb.store.views import declared_views


def export_trees(request: Request) -> int:
    suffix = request.destination.suffix
    if request.format and request.to:
        raise UsageError("give --to for a treebank, or --format for the view `trees`, not both")
    if request.format or (not request.to and suffix in (".tsv", ".csv", ".xlsx")):
        return export_view(declared_views()["trees"], request)
    if request.bom:
        check_bom("a treebank")
    to, tables = framework(request.to, suffix, request.tags), load_rules(request.rules)
    langs, counts, segments = request.langs, request.counts, 0
    streams = request.destination.texts(langs, suffix or ".ssg")
    files = {lang: TreeFile(stream, to) for lang, stream in zip(langs, streams, strict=True)}
    comments, commented = MetadataComments(counts, reserved=("lang",)), to in ("ssg", "conllu")
    stored = exports.segments(request.source, request.corpus, langs, "tokens", commented)
    for number, sides in stored:
        present = {lang: s for lang, s in zip(langs, sides, strict=True) if s and s.detail}
        segments += bool(present)
        counts["segments missing from a file, so the files are not in step"] += (
            0 < len(present) < len(langs)
        )
        trees, meta = {}, None
        for lang, side in present.items():
            try:
                tree = stored_tree(number, lang, side, tables, counts)
                trees[lang], meta = written(tree, to, tables, request.tags, number), side.meta
            except TreeError as error:
                raise InputError(f"segment {number} cannot be written as {to}: {error}") from None
        for lang, text in comments.add(trees, meta).items():
            files[lang].add(text)
    for file in files.values():
        file.end()
    return segments
