"""A segment's metadata as `# key = value` above its sentences, in CoNLL-U or SSG."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from unicodedata import normalize

from lexdb.formats.corpora.conllu_comments import Comments
from lexdb.formats.corpora.metadata import make_metadata, with_sides
from lexdb.formats.records import ReadReport
from lexdb.formats.writing.lines import one_line

# Those that CoNLL-U gives a meaning. Its validator takes any that start like an id for one.
_RESERVED = re.compile(
    r"(?:sent_id|parallel_id).*|new(?:doc|par)(?:[ _]id|\s.*)?|text|global\..*"
    r"|lexdb_parse|lexdb_features"
)
_COMMENTS = re.compile(r"(?:#.*\n)*")


class MetadataComments:
    """Takes the segments in order, since a document's comments hold for all its sentences."""

    def __init__(self, counts: Counter[str], reserved: Collection[str] = ()) -> None:
        self._counts, self._reserved = counts, reserved
        self._readers: defaultdict[str, Comments] = defaultdict(Comments)

    def add(self, blocks: Mapping[str, str], meta: Mapping[str, str] | None) -> Mapping[str, str]:
        """A segment's sides, by language. Each gains what an import would not find in them."""
        if not meta:
            return blocks
        sides = {lang: self._readers[lang].fields(b.split("\n")) for lang, b in blocks.items()}
        stated = make_metadata(with_sides((), sides), ReadReport())
        added = dict(self._spelt(*entry) for entry in meta.items() if entry not in stated.items())
        return {
            lang: "\n\n".join(_with(sentence, added) for sentence in block.split("\n\n"))
            for lang, block in blocks.items()
        }

    def _spelt(self, *entry: str) -> tuple[str, str]:
        key, value = (normalize("NFC", one_line(text, self._counts)).strip() for text in entry)
        if _RESERVED.fullmatch(key) or key in self._reserved:
            self._counts["metadata under a key that the format reserves, written as meta_KEY"] += 1
            key = f"meta_{key}"
        return key, value


def _with(sentence: str, added: Mapping[str, str]) -> str:
    """A comment that gives one of the keys another value is replaced."""
    head = found[0] if (found := _COMMENTS.match(sentence)) else ""
    lines = [
        line for line in head.split("\n")[:-1] if line[1:].partition("=")[0].strip() not in added
    ]
    lines += (f"# {key} = {value}" for key, value in added.items())
    return "\n".join([*lines, sentence[len(head) :]])
