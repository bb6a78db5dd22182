"""The `# key = value` comments of CoNLL-U and of bracketed trees, as a sentence's metadata."""

import re
from collections.abc import Iterable

from lexdb.formats.corpora.conllu_parts import is_own
from lexdb.formats.corpora.metadata import Field, inherited

_OPENS = re.compile(r"(newdoc|newpar)(?:[ _]id)?")
_OF_DOCUMENT = re.compile(r"(?:meta::|newdoc[ _])(.+)")
_OF_THE_FORMAT = re.compile(r"text|lexdb_parse|lexdb_features|global\..*")
# How an export writes a key to which the format gives a meaning.
_ESCAPED = re.compile(
    r"meta_((?:sent_id|parallel_id|newdoc|newpar|global\.).*|text|lang|lexdb_parse|lexdb_features)"
)
_NUMBERING = ("sent_id", "parallel_id")


class Comments:
    """Reads a file's sentences in order, since a document's comments hold until the next one."""

    def __init__(self) -> None:
        self._document: dict[str, str] = {}
        self._paragraph = ""

    def fields(self, lines: Iterable[str]) -> list[Field]:
        comments = [line for line in lines if line.startswith("#")]
        exported = is_own("\n".join(comments))
        own, of_document, escaped = list[Field](), dict[str, str](), dict[str, str]()
        for line in comments:
            name, _, value = (part.strip() for part in line[1:].partition("="))
            if opened := _OPENS.fullmatch(name):
                if opened[1] == "newdoc":
                    self._document, self._paragraph = {}, ""
                else:
                    self._paragraph = value
            elif found := _ESCAPED.fullmatch(name):
                escaped[found[1]] = value
            elif exported:  # lexdb writes all of a segment's metadata on its own sentences
                if name not in _NUMBERING and not _OF_THE_FORMAT.fullmatch(name):
                    own.append((name, value))
            elif found := _OF_DOCUMENT.fullmatch(name):
                of_document[found[1]] = value
            elif not _OF_THE_FORMAT.fullmatch(name):
                own.append((name, value))
        own = [*(field for field in own if field[0] not in escaped), *escaped.items()]
        if exported:
            return own
        if of_document:
            self._document = dict(inherited((self._document | of_document).items()))
        names = {name for name, _ in own}
        carried = [*self._document.items(), ("paragraph", self._paragraph)]
        return own + [field for field in carried if field[0] not in names]
