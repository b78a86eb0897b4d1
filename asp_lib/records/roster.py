"""The students' ids in a class list, or in an export from Canvas, Moodle or Blackboard."""

import re
import warnings

from asp_lib.records.headings import words
from asp_lib.records.layout import find_table
from asp_lib.records.opening import Source, open_grids

_STUDENT = re.compile(r"students?(id|number|no)?")
_OTHER_ID = re.compile(r"(sis)?(login|user)(id|name)?|id(number)?|e?mail(address)?")
_FOOTER = re.compile(r"(totals?|average|count|points possible)(:.*)?", re.IGNORECASE)
_DUMMY = re.compile(r"student, test|test student|.*_previewuser", re.IGNORECASE)


def read_roster(
    path: Source,
    column: str | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[str]:
    """The ids in `column`, or else in `student`, as text and in the file's order."""

    def is_id(cell: str) -> bool:
        key = "".join(words(cell))
        named = column and key == "".join(words(column))
        return bool(named or _STUDENT.fullmatch(key) or _OTHER_ID.fullmatch(key))

    advice = "Head the ids 'student', or give their heading as column= (or --column)."
    table = find_table(open_grids(path, encoding, sheet), is_id, advice)
    body = list(table.body())
    firsts = {line: next(filter(None, cells)) for line, cells in body}
    people = [
        (line, cells)
        for line, cells in body
        if cells != table.cells
        and not (_FOOTER.fullmatch(firsts[line]) or any(map(_DUMMY.fullmatch, cells)))
    ]
    found = {
        i: ids
        for i, cell in enumerate(table.cells)
        if is_id(cell) and (ids := {line: str(cells[i]) for line, cells in people if cells[i]})
    }
    if not found:
        raise ValueError(f"There are no students below the header on line {table.line}.")
    keys = {i: "".join(words(table.cells[i])) for i in found}
    if column:
        places = [i for i in found if keys[i] == "".join(words(column))]
    else:
        # Beside a column of ids, "Student" with spaces in it holds names.
        named = {i for i in found if len(found) > 1 and any(" " in x for x in found[i].values())}
        places = [i for i in found if _STUDENT.fullmatch(keys[i]) and i not in named]
        places = [i for i in places if keys[i] == "student"] or places
    offer = " or ".join(
        f'--column "{table.cells[i]}" (such as {min(ids.items())[1]})' for i, ids in found.items()
    )
    offer = f"Name the one that students type, as column= or with {offer}."
    if len(places) != 1:
        doubt = f"no single column of ids headed {column!r}" if column else "no clear column of ids"
        raise ValueError(f"Line {table.line} has {doubt}. {offer}")
    ids = found[places[0]]
    if not column and len(found) > 1:
        warnings.warn(f"The ids were taken from {table.cells[places[0]]!r}. {offer}", stacklevel=2)
    if left_out := [line for line in firsts if line not in ids]:
        warnings.warn(f"Lines without a student were left out: {left_out[:20]}.", stacklevel=2)
    accented = next((student for student in ids.values() if not student.isascii()), None)
    if accented and (guess := table.grid.guessed_encoding):
        advice = f"If {accented!r} looks wrong, save it as CSV UTF-8 or give encoding=."
        warnings.warn(f"The roster was taken to be {guess}. {advice}", stacklevel=2)
    return list(ids.values())
