"""A workbook of entries for a reviewer to mark."""

from collections import Counter
from collections.abc import Sequence
from typing import IO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from lexdb.errors import LexdbError
from lexdb.formats.writing.rows import Row
from lexdb.formats.writing.xlsx import MAX_ROWS, text_cell

_WIDTHS = {"word": 26, "other": 26, "note": 32, "relation": 14, "usage": 44, "kind": 13}
_TYPED = ("word", "other", "note")


def write_review_sheet(
    out: IO[bytes], title: str, columns: Sequence[str], rows: Sequence[Row], counts: Counter[str]
) -> None:
    """The column `mark` has a drop-down, also below the last row, where entries can be added."""
    if len(rows) >= MAX_ROWS:
        raise LexdbError(f"{len(rows):,} entries are more than a sheet holds; give a --limit")
    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    letters = {name: get_column_letter(number) for number, name in enumerate(columns, 1)}
    for name, letter in letters.items():
        sheet.column_dimensions[letter].width = _WIDTHS.get(name, 11)
        if name in _TYPED:  # or Excel would make a date of 1-2, and a formula of -ish
            sheet.column_dimensions[letter].number_format = "@"
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{letters[columns[-1]]}{len(rows) + 1}"
    marks = DataValidation(
        "list", formula1='"accept,reject,add"', allow_blank=True, showErrorMessage=True
    )
    marks.add(f"{letters['mark']}2:{letters['mark']}{MAX_ROWS}")
    sheet.data_validations.append(marks)
    header = [WriteOnlyCell(sheet, name) for name in columns]
    for cell in header:
        cell.font = Font(bold=True)
    try:
        sheet.append(header)
        for number, row in enumerate(rows, 2):
            sheet.append([text_cell(sheet, None if v == "" else v, number, counts) for v in row])
    except BaseException:
        sheet.close()
        raise
    book.save(out)
