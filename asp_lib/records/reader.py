"""The reader's one call, and its arguments."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from asp_lib.records.opening import Source, open_grids
from asp_lib.records.origin import Origin
from asp_lib.records.request import Choice, Request, as_list

if TYPE_CHECKING:
    from pandas import DataFrame


def read_records(
    path: Source,
    columns: Mapping[str, Choice | Sequence[Choice] | None] | None = None,
    *,
    rows: Mapping[Choice, Any] | None = None,
    ignore: Choice | Sequence[Choice] = (),
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    add: bool = False,
    quiet: bool = False,
) -> "DataFrame":
    """Read a table into m³/d, mg/L, days and °C, or raise a ValueError that says what is in doubt.

    path: a CSV, TSV or xlsx file, its bytes, or a DataFrame.
    columns: the heading or number of each measurement, as in {"flow": "Q-E"}. A list is added up.
    rows: the values to keep in a column, as in {"Plant": "North"}.
    ignore: the columns to set aside, as in ["Weather"].
    units: the unit in which a measurement is written, as in {"flow": "MGD"}.
    dayfirst: whether 01/02/2024 is 1 February.
    decimal: the decimal mark, "." or ",".
    missing: more spellings of a gap, as in [9999].
    encoding: the text's encoding, such as "cp1250".
    sheet: a workbook's sheet, or a list of sheets to join.
    add: whether to add the flows of the rows or sheets that share a date.
    quiet: whether to leave out the printed account of what was read.
    """
    from asp_lib.records.joining import read_grids  # It loads pandas, which a roster can skip.

    gaps = (missing,) if isinstance(missing, str | int | float) else tuple(missing)
    request = Request(
        columns or {}, rows or {}, units or {}, dayfirst, decimal, gaps, add, (*as_list(ignore),)
    )
    frame = read_grids(open_grids(path, encoding, sheet), request, len(as_list(sheet)) > 1)
    frame.attrs["origin"] = Origin.of(path)
    if not quiet:
        # Redirected output on Windows cannot hold every character.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(frame.attrs["summary"]).encode(console, "replace").decode(console))
    return frame
