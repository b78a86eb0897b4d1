"""The roster as marking needs it: names, each course site's own numbers, and its layout."""

import re
from pathlib import Path
from typing import NamedTuple

from asp_lib.records.headings import words
from asp_lib.records.layout import Field
from asp_lib.records.opening import load, open_grids
from asp_lib.records.roster import find_students, heading_key
from asp_tutor.marking.site_columns import columns_without_marks

_ONLY_CANVAS_HAS = {"sisuserid", "sisloginid", "section"}
_NAME = re.compile(r"(first|last|given|family|full|student|sur|fore)?names?|students?")


class Layout(NamedTuple):
    """Where a roster's cells are in its file. Lines and columns count from 1."""

    lines: list[int]  # for each student
    headings: dict[int, str]  # of the columns that do not say who a student is
    no_marks: dict[int, str]  # why the course site takes no marks from some of those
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


def class_list(roster: Path, column: str | None) -> ClassList:
    """Read the roster, and name it in any error."""
    try:
        table, chosen, found = find_students(open_grids(load(roster)[0], None, []), column)
    except ValueError as error:
        raise ValueError(f"{roster}: {error}") from None
    ids = list(map(str, chosen.cells))
    headed = {heading_key(field.text): field for field in table.fields}
    others = [f for f in table.fields if f is not chosen or f.text.casefold() != "student"]
    others = [field for field in others if field.typed or field.values()]
    names = [field for field in others if _NAME.fullmatch(heading_key(field.text))]
    statuses = headed["status"].cells if "status" in headed else [""] * len(ids)
    free = {f.number: f.typed for f in others if f.typed and f not in (*found, *names)}
    numbers = _site_numbers(headed)
    no_marks = columns_without_marks(table, is_moodle="Moodle" in numbers)
    return ClassList(
        ids,
        [[field.cells[row] for field in names] for row in range(len(ids))],
        [field.typed for field in others],
        [[field.cells[row] for field in others] for row in range(len(ids))],
        numbers,
        [status if "late" in words(status) else "" for status in statuses],
        Layout(table.lines, free, no_marks, table.grid.separator, table.grid.sheet),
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
