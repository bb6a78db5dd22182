"""A part of a corpus as a corpus of its own, with the same segment numbers and the same tokens.

The caller holds the writer locks of both.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from lexdb.jobs.corpus.revising import Revision
from lexdb.store import runs
from lexdb.store.changes import LogEntry
from lexdb.store.corpora import Corpus, Part
from lexdb.store.sentences import SEGMENTS_AT_ONCE, StoredSegment, read_stored
from lexdb.store.sources import read_sources
from lexdb.store.subsets import save_subset


def copy_part(
    revision: Revision, parent: Corpus, part: Part, conditions: Sequence[str], again: bool
) -> None:
    """Make the subset, or bring it up to date. `again` copies even what has the same text."""
    connection, own = revision.connection, revision.corpus
    revision.begin(LogEntry("subset", parent.name, part.label))
    before = {source.id: source for source in read_sources(connection, own)} if own else {}
    for id in before:
        revision.set_source(id, None)
    members: set[int] = set()
    recut: set[int] = set()
    for source in read_sources(connection, parent):
        if numbers := [number for number in source.numbers if number in part]:
            members.update(numbers)
            if source.id in before and before[source.id].tokenized != source.tokenized:
                recut.update(numbers)
            # Should the subset outlive its parent, the whole file is not taken for imported.
            digest = hashlib.sha256(f"part of {source.digest}".encode()).hexdigest()
            revision.set_source(source.id, replace(source, numbers=numbers, digest=digest))
    every = sorted(members.union(*(source.numbers for source in before.values())))
    revision.progress.stage("Copying", len(every))
    for first in range(0, len(every), SEGMENTS_AT_ONCE):
        batch = every[first : first + SEGMENTS_AT_ONCE]
        old = {s.segment.number: s for s in read_stored(connection, own, batch)} if own else {}
        new = {
            each.segment.number: StoredSegment(each.segment, {}, each.excluded)
            for each in read_stored(
                connection, parent, [*members.intersection(batch)], parent.langs
            )
        }
        for n in batch:
            revision.put(old.get(n), new.get(n), again=again or n in recut)
        revision.progress.advance(len(batch))
    counted = {side.lang: side for side in own.sides} if own else {}
    sides = [
        replace(side, sentences=known.sentences, tokens=known.tokens)
        if (known := counted.get(side.lang))
        else replace(side, sentences=0, tokens=0)
        for side in parent.sides
    ]
    # The oldest version of each analyser, which decides how queries are cut.
    used = reversed(runs.import_versions(connection, parent.id))
    versions = {lang: version for each in used for lang, version in each.items()}
    job = runs.REANALYSIS if again else "import"
    parameters = {"where": list(conditions)}
    if named := runs.named_langs(connection, parent.id):
        parameters[runs.NAMED] = sorted(named)
    recipe = runs.Recipe(job, parameters, {"corpus": parent.fingerprint}, versions)
    revision.commit(
        recipe, sides, {}, 1, also=lambda id: save_subset(connection, id, parent, conditions)
    )
