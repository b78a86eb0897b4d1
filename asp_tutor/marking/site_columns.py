"""The columns of a course site's export from which the site imports no marks."""

import re
from collections.abc import Iterator

from asp_lib.records.layout import Table
from asp_lib.records.roster import heading_key

_CANVAS_DETAILS = {"section", "integrationid", "rootaccount"}
# Canvas drops any heading with these words in it, even an assignment's.
_CANVAS_TOTAL = re.compile(r"(Current|Final) (Score|Points|Grade)|Override Grade")


def columns_without_marks(table: Table, is_moodle: bool) -> dict[int, str]:
    """The reason for each, by its number. Blackboard's headings do not show which they are."""
    keys = {field.number: heading_key(field.typed) for field in table.fields}
    if is_moodle:
        why = "Moodle reads marks from 'Grade' alone"
        return {column: why for column, key in keys.items() if key != "grade"}
    if "endoflineindicator" in keys.values():
        why = "Brightspace reads an item's points only from its 'Points Grade'"
        return {column: why for column, key in keys.items() if "pointsgrade" not in key}
    if "sisloginid" in keys.values():
        return dict(_in_canvas(table))
    return {}


def _in_canvas(table: Table) -> Iterator[tuple[int, str]]:
    # The row of points possible has no student, so it is among those left out.
    notices = [cells for _, cells in table.left_out]
    for place, field in enumerate(table.fields):
        if any(cells[place] == "(read only)" for cells in notices):
            yield field.number, "Canvas marks that column as read only"
        elif total := _CANVAS_TOTAL.search(field.typed):
            yield field.number, f"Canvas ignores any column with {total[0]!r} in its heading"
        elif heading_key(field.typed) in _CANVAS_DETAILS:
            yield field.number, "Canvas uses that column to say who a student is"
