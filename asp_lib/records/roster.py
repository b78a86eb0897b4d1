"""The students' ids in a class list, or in an export from a course site."""

import re
import warnings
from typing import NamedTuple

from asp_lib.records.headings import words
from asp_lib.records.layout import Field, find_table
from asp_lib.records.opening import Source, open_grids

_STUDENT = re.compile(r"students?(id|number|no)?")
_OTHER_ID = re.compile(r"(sis)?(login|user)(id|name)?|(orgdefined)?id(number)?|e?mail(address)?")
_FOOTER = re.compile(r"(totals?|average|count|points possible)(:.*)?", re.IGNORECASE)
_DUMMY = re.compile(r"student, test|test student|.*_previewuser", re.IGNORECASE)
_ONLY_CANVAS_HAS = {"sisuserid", "sisloginid", "section"}
_NAME = re.compile(r"(first|last|given|family|full|student|sur|fore)?names?|students?")


class Layout(NamedTuple):
    """Where a roster's cells are in its file. Lines and columns count from 1."""

    lines: list[int]  # for each student
    headings: dict[int, str]  # of the columns that do not say who a student is
    separator: str  # "" in a workbook
    sheet: str


class ClassList(NamedTuple):
    """For each student an id, the parts of a name, and a row of cells under `header`.

    The ids' own column is among them, unless it is simply headed "student". `numbers` holds, by
    course site, what that site calls each student in the names of the files that they send.
    `late` holds what the site says of each student whose work was late.
    """

    ids: list[str]
    names: list[list[str]]
    header: list[str]
    rows: list[list[str]]
    numbers: dict[str, list[str]]
    late: list[str]
    layout: Layout


def read_roster(
    path: Source,
    column: str | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[str]:
    """The ids in `column`, or else in `student`, as text and in the file's order."""
    return read_class_list(path, column, encoding=encoding, sheet=sheet).ids


def read_class_list(
    path: Source,
    column: str | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> ClassList:
    """The same ids, with the roster's other columns."""

    def is_id(cell: str) -> bool:
        key = "".join(words(cell))
        named = column and key == "".join(words(column))
        return bool(named or _STUDENT.fullmatch(key) or _OTHER_ID.fullmatch(key))

    table = find_table(open_grids(path, encoding, sheet), is_id)
    header = tuple(field.typed for field in table.fields)
    table.keep(row != header and not any(map(_DUMMY.fullmatch, row)) for row in table.rows())
    table.keep(not _FOOTER.fullmatch(next(filter(None, row), "")) for row in table.rows())
    found = [field for field in table.fields if is_id(field.text) and field.values()]
    if column:
        chosen = [f for f in found if "".join(words(f.text)) == "".join(words(column))]
    else:
        chosen = [field for field in found if _STUDENT.fullmatch("".join(words(field.text)))]
        # Beside a column of ids, "Student" with spaces in it holds names.
        chosen = [f for f in chosen if len(found) == 1 or " " not in "".join(f.cells)]
        chosen = [field for field in chosen if field.text.lower() == "student"] or chosen
    shown = (f'--column "{f.text}" (such as {f.sample()})' for f in found or table.fields[:8])
    advice = f"Name the ids that students type, as column= or with {' or '.join(shown)}."
    if len(chosen) != 1:
        raise ValueError(f"No one column is clearly {column or 'the student ids'}. {advice}")
    if not column and len(found) > 1:
        warnings.warn(f"The ids were taken from {chosen[0].text!r}. {advice}", stacklevel=3)
    headed = {"".join(words(field.text)): field for field in table.fields}
    if all(cell.startswith("#") for cell in chosen[0].values()):  # Brightspace puts it there.
        chosen[0].cells = [cell.removeprefix("#") for cell in chosen[0].cells]
    table.keep(chosen[0].cells)
    if left_out := sorted(line for line, _ in table.left_out):
        warnings.warn(f"Lines without a student were left out: {left_out[:20]}.", stacklevel=3)
    ids = list(map(str, chosen[0].cells))
    accented = next((student for student in ids if not student.isascii()), None)
    if accented and (guess := table.grid.guessed_encoding):
        advice = f"If {accented!r} looks wrong, save it as CSV UTF-8 or give encoding=."
        warnings.warn(f"The roster was taken to be {guess}. {advice}", stacklevel=3)
    others = [f for f in table.fields if f is not chosen[0] or f.text.casefold() != "student"]
    others = [field for field in others if field.typed or field.values()]
    names = [field for field in others if _NAME.fullmatch("".join(words(field.text)))]
    statuses = headed["status"].cells if "status" in headed else [""] * len(ids)
    free = {f.number: f.typed for f in others if f.typed and f not in (*found, *names)}
    return ClassList(
        ids,
        [[field.cells[row] for field in names] for row in range(len(ids))],
        [field.typed for field in others],
        [[field.cells[row] for field in others] for row in range(len(ids))],
        _site_numbers(headed),
        [status if "late" in words(status) else "" for status in statuses],
        Layout(table.lines, free, table.grid.separator, table.grid.sheet),
    )


def _site_numbers(headed: dict[str, Field]) -> dict[str, list[str]]:
    """Brightspace's folders hold a number that its exports lack."""
    numbers = {}
    if {"student", "id"} <= headed.keys() and headed.keys() & _ONLY_CANVAS_HAS:
        # pandas writes 12 as 12.0 in a column with gaps, as this one has.
        numbers["Canvas"] = [cell.removesuffix(".0") for cell in headed["id"].cells]
    if "identifier" in headed:  # as in "Participant 501"
        found = [re.fullmatch(r"\D+(\d+)", cell) for cell in headed["identifier"].cells]
        if all(found) and "grade" in headed:
            numbers["Moodle"] = [match[1] for match in found if match]
    if "username" in headed:
        numbers["Blackboard"] = headed["username"].cells
    return numbers
