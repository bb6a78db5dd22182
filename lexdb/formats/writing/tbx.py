"""TBX 2008 (ISO 30042), the version that translation tools read most widely."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TextIO

from lexdb.formats.writing.tmx import xml_text

# A number, and for each language its terms with their counts, the preferred one first.
Concept = tuple[int, Mapping[str, Mapping[str, int]]]


def write_tbx(
    out: TextIO, title: str, source_lang: str, concepts: Iterable[Concept], counts: Counter[str]
) -> int:
    """Write the concepts, and give their number."""
    out.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<martif type="TBX" xml:lang="{source_lang}">\n'
        "  <martifHeader>\n    <fileDesc>\n"
        f"      <titleStmt><title>{xml_text(title, counts)}</title></titleStmt>\n"
        "      <sourceDesc><p>Extracted by lexdb</p></sourceDesc>\n"
        "    </fileDesc>\n"
        '    <encodingDesc><p type="XCSURI">TBXXCSV02.xcs</p></encodingDesc>\n'
        "  </martifHeader>\n  <text>\n    <body>\n"
    )
    written = 0
    for number, languages in concepts:
        out.write(f'      <termEntry id="c{number}">\n')
        for lang, terms in languages.items():
            out.write(f'        <langSet xml:lang="{lang}">\n')
            for rank, (term, count) in enumerate(terms.items()):
                status = "admittedTerm" if rank else "preferredTerm"
                out.write(
                    f"          <tig>\n            <term>{xml_text(term, counts)}</term>\n"
                    '            <termNote type="partOfSpeech">noun</termNote>\n'
                    f'            <termNote type="administrativeStatus">{status}-admn-sts'
                    f"</termNote>\n            <note>Occurrences: {count}</note>\n"
                    "          </tig>\n"
                )
            out.write("        </langSet>\n")
        out.write("      </termEntry>\n")
        written += 1
    out.write("    </body>\n  </text>\n</martif>\n")
    counts["files with no entry, though TBX requires one"] += not written
    return written
