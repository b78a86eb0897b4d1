"""Write tables as CSV or xlsx, where text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from asp_tutor.files import require_place

Row = Sequence[str | float | None]
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_NOT_TEXT = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def require_writable(output: Path, roster: Path | None, overwrite: bool) -> None:
    """Refuse a table's name that cannot or may not be written, before any work is done for it."""
    if output.suffix.lower() not in (".csv", ".xlsx"):
        raise ValueError(f"The output must be a .csv or .xlsx file, and {output} is neither.")
    if roster and roster.exists() and output.exists() and output.samefile(roster):
        raise ValueError(f"{output} is the roster itself. Give --output another name.")
    require_place(output, overwrite)


def as_table(output: Path, title: str, rows: Iterable[Row]) -> bytes:
    """The rows, of which the first is the header, in the form that `output` is named for.

    `title` names a workbook's sheet.
    """
    clean = ([_NOT_TEXT.sub("�", x) if isinstance(x, str) else x for x in row] for row in rows)
    return _as_csv(clean) if output.suffix.lower() == ".csv" else _as_xlsx(clean, title)


def without_guard(cell: str) -> str:
    """Text from one of our CSV files, less the apostrophe that kept it from being a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(_FORMULA_STARTS) else cell


def _as_csv(rows: Iterable[Row]) -> bytes:
    def inert(cell: str | float | None) -> str | float | None:
        risky = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
        return f"'{cell}" if risky and cell != "-" else cell  # Moodle's "no grade" must go back.

    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(map(inert, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")  # Excel needs the mark to read m³


def _as_xlsx(rows: Iterable[Row], title: str) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"

    def typed(value: str | float | None) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, value)
        cell.data_type, cell.number_format = "s", "@"
        return cell

    for row in rows:
        sheet.append([typed(value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
