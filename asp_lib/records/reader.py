"""From a file to one table: find the sheets, read each, join them, and say what was done."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from asp_lib.records.headings import parse_heading
from asp_lib.records.layout import Table, find_table, is_called
from asp_lib.records.opening import Grid, Source, open_grids
from asp_lib.records.origin import Origin
from asp_lib.records.places import add_trains
from asp_lib.records.request import Choice, Request, as_list
from asp_lib.records.rows import VALUE_WORD
from asp_lib.records.sheets import Sheet, read_sheet
from asp_lib.records.summaries import Summary

if TYPE_CHECKING:
    from pandas import DataFrame


def read_records(
    path: Source,
    columns: Mapping[str, Choice | Sequence[Choice] | None] | None = None,
    *,
    rows: Mapping[Choice, Any] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    add: bool = False,
    quiet: bool = False,
) -> "DataFrame":
    """Read a CSV, TSV or xlsx file, or a DataFrame, into m³/d, mg/L, days and °C.

    Prints what it understood and left out, unless `quiet`. Where a table is in doubt, the
    ValueError lists the arguments that would settle it, such as columns={"flow": "Q-E"},
    rows={"Plant": "North"}, units={"flow": "MGD"}, dayfirst=True, decimal="," or missing=[9999].
    A list of sheets is joined. Trains are added by columns={"flow": ["Q1", "Q2"]} if each has a
    column, and by add=True if each has rows or a sheet.
    """
    import pandas as pd

    gaps = (missing,) if isinstance(missing, str | int | float) else tuple(missing)
    request = Request(columns or {}, rows or {}, units or {}, dayfirst, decimal, gaps, add)
    sheets = _read_sheets(open_grids(path, encoding, sheet), request, len(as_list(sheet)) > 1)
    frame, notes = pd.concat([s.frame for s in sheets], ignore_index=True), _notes(sheets)
    _refuse_unmet(request, sheets, frame)
    if add:
        trains = [s.table.grid.sheet + place for s in sheets for place in s.places]
        frame, note = add_trains(frame, trains)
        notes.append(note)
    elif len(sheets) > 1 and "date" in frame:
        _refuse_overlap(sheets)
    frame.attrs["summary"] = summary = _summary(frame, sheets, notes, request)
    frame.attrs["origin"] = Origin.of(path)
    if not quiet:
        # Redirected output on Windows cannot hold every character.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(summary).encode(console, "replace").decode(console))
    return frame


def _read_sheets(grids: list[Grid], request: Request, join: bool) -> list[Sheet]:
    asked = [choice for choices in request.columns.values() for choice in as_list(choices)]

    def is_wanted(cell: str) -> bool:
        named = any(is_called(choice, cell) for choice in asked)
        return bool(named or parse_heading(cell).name or VALUE_WORD.fullmatch(cell))

    if not (join and grids[0].sheet):
        table = find_table(grids, is_wanted, can_join=True)
        if table.grid.sheet:
            rest = [grid.sheet for grid in grids if grid.head and grid is not table.grid]
            unread = f", and not {rest}" if rest else ""
            table.notes.append(f"Only sheet {table.grid.sheet!r} was read{unread}.")
        return [read_sheet(table, request)]
    sheets = []
    for grid in grids:
        try:
            sheets.append(read_sheet(replace(find_table([grid], is_wanted), joined=True), request))
        except ValueError as error:
            instead = "If that sheet is not wanted, take it out of sheet=."
            raise ValueError(f"In sheet {grid.sheet!r}: {error}\n{instead}") from None
    undated = [sheet.table.grid.sheet for sheet in sheets if "date" not in sheet.frame]
    if 0 < len(undated) < len(sheets):
        raise ValueError(f"Sheets {undated} have no dates. Add them, or take those out of sheet=.")
    return sheets


def _refuse_unmet(request: Request, sheets: list[Sheet], frame: "DataFrame") -> None:
    """One of the joined sheets may lack what an argument names, but not all of them."""
    found = {choice for sheet in sheets for choice in sheet.table.found}
    for argument, choices in (("columns", request.columns.values()), ("rows", request.rows)):
        for choice in (c for listed in choices for c in as_list(listed)):
            if choice is not None and choice not in found:
                raise ValueError(f"{argument}= asks for {choice!r}, which no sheet has.")
    if absent := [name for name in request.units if name not in (*frame, *request.columns)]:
        raise ValueError(
            f"units= names {absent[0]}, which was not read. Take it out, or say in columns= which "
            f"of these it is: {sheets[0].unused}."
        )


def _refuse_overlap(sheets: list[Sheet]) -> None:
    """Stop where two sheets give one measurement for mostly the same days."""
    days = [(sheet, set(sheet.frame.date.dt.normalize())) for sheet in sheets]
    for one, dates in days:
        rivals = [
            (other.table.grid.sheet, dates & others)
            for other, others in days
            if other is not one and dates & others and len({*one.frame} & {*other.frame}) > 1
        ]
        if len(set().union(*(shared for _, shared in rivals))) > len(dates) / 2:
            raise ValueError(
                f"Sheet {one.table.grid.sheet!r} has the same dates as {[n for n, _ in rivals]}. "
                "Keep in sheet= only the plant's raw sewage, and no copy or summary of it.\n"
                "If trains side by side share the sewage, add their flows:\n  add=True"
            )


def _notes(sheets: list[Sheet]) -> list[str]:
    """Each note once, with the sheets that it is true of unless that is all of them."""
    read = {name: None for sheet in sheets for name in sheet.frame}
    where: dict[str, list[str]] = {}
    for sheet in sheets:
        lacks = ", ".join(name for name in read if name not in sheet.frame)
        for note in filter(None, [*_remarks(sheet.table), lacks and f"No {lacks} was read."]):
            where.setdefault(note, []).append(sheet.table.grid.sheet)
    joined = [f"Sheets joined: {[s.table.grid.sheet for s in sheets]}."] * (len(sheets) > 1)
    return joined + [
        note if len(names) >= len(sheets) else f"In {', '.join(map(repr, names))}: {note}"
        for note, names in where.items()
    ]


def _remarks(table: Table) -> list[str]:
    def opening(cells: list[str], length: int) -> str:
        text = next(filter(None, cells), "")
        return repr(text[:length] + "…" * (len(text) > length))

    lines = table.above[1:] + table.left_out
    listed = ", ".join(f"{line} ({opening(cells, 30)})" for line, cells in lines[:8])
    return [
        table.grid.encoding_note,
        *(f"Above the header: {opening(cells, 90)}." for _, cells in table.above[:1]),
        listed and f"Lines left out: {listed}{f' and {len(lines) - 8:,} more' * (len(lines) > 8)}.",
        *table.notes,
    ]


def _summary(
    frame: "DataFrame", sheets: list[Sheet], notes: list[str], request: Request
) -> Summary:
    period = ""
    if "date" in frame:
        period = f"{frame.date.min():%Y-%m-%d} to {frame.date.max():%Y-%m-%d}"
        if repeats := frame.date.duplicated().sum():
            notes = [*notes, f"Rows that repeat an earlier date, all kept: {repeats}."]
    columns = dict.fromkeys(column for sheet in sheets for column in sheet.columns)
    advice = tuple(dict.fromkeys(sheet.advice for sheet in sheets if sheet.advice))
    return Summary(
        rows=len(frame),
        period=period,
        columns=tuple(replace(c, gaps=int(frame[c.name].isna().sum())) for c in columns),
        unused_columns=tuple(dict.fromkeys(text for s in sheets for text in s.unused if text)),
        notes=(*notes, *advice),
        advice=advice,
        request=request,
    )
