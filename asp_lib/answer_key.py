"""An instructor's key: each student's numbers and answers, as CSV or xlsx."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from asp_lib.chapters import exercise, exercise_ids
from asp_lib.records import read_roster

Row = list[str | float]
_HEADER: Row = ["student", "exercise", "title", "numbers", "answer", "unit"]
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write_key(
    roster: Path, output: Path, *, column: str | None = None, overwrite: bool = False
) -> int:
    """Write one row for each student and exercise, and return the number of students."""
    encoders = {".csv": _as_csv, ".xlsx": _as_xlsx}
    if output.suffix.lower() not in encoders:
        raise ValueError(f"The key must be a .csv or .xlsx file, and {output} is neither.")
    students = list(dict.fromkeys(read_roster(roster, column=column)))
    if output.exists() and output.samefile(roster):
        raise ValueError(f"{output} is the roster itself. Give the key another name.")
    if output.exists() and not overwrite:
        raise ValueError(f"{output} exists. Give the key another name, or add --overwrite.")
    output.write_bytes(encoders[output.suffix.lower()]([_HEADER, *_rows(students)]))
    return len(students)


def _rows(students: list[str]) -> Iterator[Row]:
    names = exercise_ids()
    for student in students:
        for name in names:
            task = exercise(name, student)
            yield [student, name, task.question.title, *task.question.key(task.seed)]


def _as_csv(rows: list[Row]) -> bytes:
    def inert(cell: str | float) -> str | float:
        risky = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
        return f"'{cell}" if risky else cell

    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(map(inert, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")  # Excel needs the mark to read m³


def _as_xlsx(rows: list[Row]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Key")

    def typed(value: str | float) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("�", value))
        cell.data_type, cell.number_format = "s", "@"
        return cell

    for row in rows:
        sheet.append([typed(value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
