"""Gettext's PO files. Only real translations are taken."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from lexdb.analysis.languages import language_code
from lexdb.formats.corpora.cat_tools import pivoting
from lexdb.formats.corpora.cat_tools.memories import stated_tag
from lexdb.formats.corpora.cat_tools.statuses import Doubt, is_taken
from lexdb.formats.corpora.cat_tools.variants import Variants
from lexdb.formats.corpora.metadata import Field, Fields
from lexdb.formats.corpora.sides import Side, assign_languages, make_segment, stated_language
from lexdb.formats.io.text import MAX_LINE, TextFile, drop_controls
from lexdb.formats.records import CorpusSource, ReadReport

_LINE = re.compile(r'(msgctxt|msgid|msgid_plural|msgstr(?:\[[0-9]+\])?)?\s*"((?:[^"\\]|\\.)*+)"')
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+)|\\(.)")
_ESCAPED = dict(zip('ntrabfv"\\', '\n\t\r\a\b\f\v"\\', strict=True))
_COMMENTS = {":": "reference", ".": "extracted-comment", ",": "flags", " ": "comment"}
_REFERENCE = re.compile("\u2068([^\u2068\u2069]*)\u2069(\\S*)|(\\S+)")  # isolates enclose spaces
_SAMPLE = 200


@dataclass
class _Entry:
    line: int
    fields: dict[str, list[str]] = field(default_factory=dict)  # the strings after each keyword
    comments: list[str] = field(default_factory=list)
    fuzzy: bool = False
    borrowed: bool = False  # msgmerge took the translation from the message after `#|`
    obsolete: bool = False
    fault: tuple[int, str] | None = None
    undecoded: bool = False

    @property
    def answered(self) -> bool:
        return "msgstr" in self.fields or "msgstr[0]" in self.fields


def recognizes(text: TextFile) -> bool:
    if text.file.suffix in (".po", ".pot"):
        return True
    if not text.may_be() or b"msgid" not in text.file.start(8192).replace(b"\0", b""):
        return False
    first = next((line for line in text.head() if not line.startswith("#")), "")
    return first.startswith(("msgid", "msgctxt")) and bool(_LINE.fullmatch(first.strip()))


def group(texts: Sequence[TextFile]) -> list[list[TextFile]]:
    return pivoting.group(texts, read_catalogue)


def read(texts: Sequence[TextFile]) -> CorpusSource:
    return pivoting.read(texts, read_catalogue)


def read_catalogue(text: TextFile) -> CorpusSource:
    header: dict[str, str] = {}
    sample = [pair for pair, *_ in islice(_pairs(text, ReadReport(), header), _SAMPLE)]
    report = ReadReport(["PO"])
    chosen = _languages(text, header, sample, report) if sample else {}
    found = [f"{lang} in {('msgid', 'msgstr')[side]}" for lang, side in chosen.items()]
    report.detected += found or ["no translations"]
    if sample and not chosen:
        report.note("its variant of the language is not the one that --langs asks for")
    if chosen.get(named := stated_language(header.get("language")) or "") == 0:
        report.note(f"the header's language, {named}, is that of msgid and not of msgstr")
    segments = (
        make_segment(
            [(la, pair[i]) for la, i in chosen.items()], len(chosen), report, None, fields, line
        )
        for pair, fields, line in _pairs(text, report, header)
    )
    return CorpusSource(text.name, tuple(chosen), filter(None, segments), report)


def _languages(
    text: TextFile, header: dict[str, str], sample: list[tuple[str, str]], report: ReadReport
) -> dict[str, int]:
    sources, targets = zip(*sample, strict=True)
    source = Side("msgid", sources, stated_language(header.get("x-source-language")))
    target = Side("msgstr", targets, stated_language(header.get("language")))
    path = text.file.path
    locale = path.parent.parent.name if path.parent.name == "LC_MESSAGES" else path.stem
    named = language_code(locale)
    variants = Variants(text.options)
    if tag := stated_tag(header.get("language") or (locale if named else None)):
        variants.see([tag])
        if text.file.given:
            variants.check_asked(text.name, report)
        if variants.excludes(tag):
            return {}
    if not target.stated and named and target.fit(named) > 0 and not text.options.langs:
        target = replace(target, stated=named)
    # By gettext's convention, messages are written in English.
    if not (source.stated or text.options.langs or source.guess) and source.fit("en") >= 0:
        source = replace(source, stated="en")
    # The header may name the messages' language, and then only the text shows the other.
    own = source.stated or source.guess or "en"
    if target.stated == own and target.contradicts(own):
        source, target = replace(source, stated=own), replace(target, stated=None)
    return assign_languages(text.name, [source, target], text.options.langs)


def _pairs(
    text: TextFile, report: ReadReport, header: dict[str, str]
) -> Iterator[tuple[tuple[str, str], Fields, int]]:
    """Each message with its translation, origin and line. The header's fields go to `header`."""
    for entry in _entries(text, report):
        if entry.undecoded:
            continue
        if entry.fault:
            text.reject(*entry.fault, report)
        elif not entry.fields:
            report.count("obsolete entries left out", entry.obsolete)
        elif "msgid" not in entry.fields or not entry.answered:
            text.reject(entry.line, "an entry needs both msgid and msgstr", report)
        else:
            fields = {
                key: drop_controls(_ESCAPE.sub(_unescape, "".join(strings)), report)
                for key, strings in entry.fields.items()
            }
            if not fields["msgid"] and "msgctxt" not in fields:
                lines = (line.partition(":") for line in fields.get("msgstr", "").split("\n"))
                header.update((key.strip().lower(), value.strip()) for key, _, value in lines)
            elif not entry.fuzzy or is_taken(
                Doubt("fuzzy entries", unconfirmed=not entry.borrowed), text.options, report
            ):
                for pair in _forms(fields, report):
                    yield pair, _origin(fields.get("msgctxt", ""), entry.comments), entry.line


def _origin(context: str, comments: Sequence[str]) -> Iterator[Field]:
    """`file` is a reference without its line, so that --where can name it."""
    yield "msgctxt", context
    lines: dict[str, list[str]] = {}
    for line in comments:
        if name := _COMMENTS.get(line[1:2]):
            lines.setdefault(name, []).append(line[2:].strip())
    for parts in _REFERENCE.findall(" ".join(lines.pop("reference", ()))):
        reference = "".join(parts)
        yield "reference", reference
        yield "file", re.sub(r":[0-9]+\Z", "", reference)
    yield from (("flags", flag) for flag in ",".join(lines.pop("flags", ())).split(","))
    yield from ((name, " ".join(each)) for name, each in lines.items())


def _forms(fields: dict[str, str], report: ReadReport) -> Iterator[tuple[str, str]]:
    """The singular with the first form, and the plural with the second if there is one."""
    forms = [value for key, value in fields.items() if key.startswith("msgstr")]
    sources = [fields[key] for key in ("msgid", "msgid_plural") if key in fields]
    pairs = [(s, t) for s, t in zip(sources, forms, strict=False) if s.strip() and t.strip()]
    if pairs:
        report.count("plural forms left out", max(len(forms), len(sources)) - len(pairs))
    else:
        report.count("untranslated entries left out")
    yield from pairs


def source_texts(text: TextFile) -> Iterator[str]:
    """Every message, translated or not."""
    for entry in _entries(text, ReadReport()):
        for key in "msgid", "msgid_plural":
            yield _ESCAPE.sub(_unescape, "".join(entry.fields.get(key, ())))


def _entries(text: TextFile, report: ReadReport) -> Iterator[_Entry]:
    entry, strings, size = _Entry(1), None, 0
    for number, given in enumerate(text.lines(report), 1):
        if given is None:
            entry.undecoded = True
            continue
        line = given.strip()
        found = _LINE.fullmatch(line)
        opens = line.startswith(("#", "msgctxt", "msgid")) and not line.startswith("msgid_plural")
        broken = entry.fault or entry.undecoded
        if entry.obsolete:
            ends = not line.startswith("#~") or line.startswith("#~ msgid ")
        elif line.startswith("msgid") and opens and "msgid" in entry.fields:
            ends = True
        else:
            ends = (opens and entry.answered) or (not line and bool(entry.answered or broken))
        if ends:
            yield entry
            entry, strings, size = _Entry(number), None, 0
        if (size := size + len(line)) > MAX_LINE:
            raise text.error(
                number, f"an entry is longer than the limit of {MAX_LINE:,} characters"
            )
        if line.startswith("#"):
            entry.comments.append(line)
            entry.fuzzy |= line.startswith("#,") and "fuzzy" in re.split(r"[\s,]+", line)
            entry.borrowed |= line.startswith("#| msgid")
            entry.obsolete |= line.startswith("#~ msgid ")
        elif found and found[1] and found[1] not in entry.fields:
            entry.line = entry.line if entry.fields else number
            strings = entry.fields[found[1]] = [found[2]]
        elif found and not found[1] and strings is not None:
            strings.append(found[2])
        elif line and not entry.fault:
            cause = (
                f"a second {found[1]}" if found and found[1] else "no keyword with a quoted string"
            )
            entry.fault = number, f"{line[:30]!r} is {cause}"
    yield entry


def _unescape(escape: re.Match[str]) -> str:
    if not escape[1]:
        return _ESCAPED.get(escape[2], escape[0])
    codes = escape[1].split("\\")[1:]
    data = bytes(int(code[1:], 16) if code[0] == "x" else int(code, 8) % 256 for code in codes)
    try:
        return data.decode()
    except UnicodeError:
        return data.decode("latin-1")
