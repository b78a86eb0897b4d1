"""The students' ids in a class list, or in an export from a course site."""

import re
import warnings

from asp_lib.records.headings import words
from asp_lib.records.layout import Field, Table, find_table
from asp_lib.records.opening import Grid, Source, load, open_grids

_STUDENT = re.compile(r"students?(id|number|no)?")
_OTHER_ID = re.compile(r"(sis)?(login|user)(id|name)?|(orgdefined)?id(number)?|e?mail(address)?")
_FOOTER = re.compile(r"(totals?|average|count|points possible)(:.*)?", re.IGNORECASE)
_DUMMY = re.compile(r"student, test|test student|.*_previewuser", re.IGNORECASE)


def read_roster(
    path: Source,
    column: str | None = None,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[str]:
    """The students' ids, as text and in the file's order.

    path: a CSV, TSV or xlsx file, its bytes, or a DataFrame.
    column: the heading of the ids, if it is not `student`.
    encoding: the text's encoding, such as "cp1250".
    sheet: a workbook's sheet.
    """
    _, ids, _ = find_students(open_grids(load(path)[0], encoding, [sheet] if sheet else []), column)
    return list(map(str, ids.cells))


def heading_key(heading: str) -> str:
    return "".join(words(heading))


def find_students(grids: list[Grid], column: str | None) -> tuple[Table, Field, list[Field]]:
    """The students' rows, their column of ids, and every column that holds ids of some kind."""

    def is_id(cell: str) -> bool:
        key = heading_key(cell)
        named = column and key == heading_key(column)
        return bool(named or _STUDENT.fullmatch(key) or _OTHER_ID.fullmatch(key))

    table = find_table(grids, is_id)
    header = tuple(field.typed for field in table.fields)
    table.keep(row != header and not any(map(_DUMMY.fullmatch, row)) for row in table.rows())
    table.keep(not _FOOTER.fullmatch(next(filter(None, row), "")) for row in table.rows())
    found = [field for field in table.fields if is_id(field.text) and field.values()]
    if column:
        chosen = [field for field in found if heading_key(field.text) == heading_key(column)]
    else:
        chosen = [field for field in found if _STUDENT.fullmatch(heading_key(field.text))]
        # Beside a column of ids, "Student" with spaces in it holds names.
        chosen = [f for f in chosen if len(found) == 1 or " " not in "".join(f.cells)]
        chosen = [field for field in chosen if field.text.lower() == "student"] or chosen
    shown = (f'--column "{f.text}" (such as {f.sample()})' for f in found or table.fields[:8])
    advice = f"Name the ids that students type, as column= or with {' or '.join(shown)}."
    if len(chosen) != 1:
        raise ValueError(f"No one column is clearly {column or 'the student ids'}. {advice}")
    ids = chosen[0]
    if not column and len(found) > 1:
        warnings.warn(f"The ids were taken from {ids.text!r}. {advice}", stacklevel=3)
    if all(cell.startswith("#") for cell in ids.values()):  # Brightspace puts it there.
        ids.cells = [cell.removeprefix("#") for cell in ids.cells]
    table.keep(ids.cells)
    if left_out := sorted(line for line, _ in table.left_out):
        warnings.warn(f"Lines without a student were left out: {left_out[:20]}.", stacklevel=3)
    if table.grid.encoding_note and (accented := [id_ for id_ in ids.cells if not id_.isascii()]):
        warnings.warn(f"One id reads {accented[0]!r}. {table.grid.encoding_note}", stacklevel=3)
    return table, ids, found
