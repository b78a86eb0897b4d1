"""The reader's one call, and the way back to its account."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from asp_lib.records.opening import Source, load, open_grids
from asp_lib.records.request import Choice, Request, as_list
from asp_lib.records.summaries import Summary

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
    from asp_lib.records.sheets import read_grids  # It loads pandas, which a roster can skip.

    gaps, aside, sheets = as_list(missing), as_list(ignore), as_list(sheet)
    request = Request(columns or {}, rows or {}, units or {}, dayfirst, decimal, gaps, add, aside)
    content, name, checksum = load(path)
    grids = open_grids(content, encoding, sheets)
    frame = read_grids(grids, request, join=len(sheets) > 1 and bool(grids[0].sheet))
    frame.attrs |= {"path": name, "checksum": checksum}  # so that a report can name its file
    if not quiet:
        # Redirected output on Windows cannot hold every character.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(frame.attrs["summary"]).encode(console, "replace").decode(console))
    return frame


def summary(frame: "DataFrame") -> Summary:
    """What `read_records` understood and left out.

    frame: the table that `read_records` returned.
    """
    if not isinstance(found := frame.attrs.get("summary"), Summary):
        raise ValueError("This table has no summary: pass the one that read_records returned.")
    return found
