"""Read the sheets that are wanted, join them, and give an account of what was done."""

from dataclasses import replace
from itertools import permutations

import pandas as pd

from asp_lib.records.headings import parse_heading
from asp_lib.records.layout import Table, find_table, is_called
from asp_lib.records.opening import Grid
from asp_lib.records.request import Request, as_list
from asp_lib.records.rows import VALUE_WORD
from asp_lib.records.sheets import Sheet, read_sheet
from asp_lib.records.summaries import Summary
from asp_lib.records.trains import add_rows

_JOINING = "To join the months, years or trains of one plant, list them in square brackets. "


def read_grids(grids: list[Grid], request: Request, join: bool) -> pd.DataFrame:
    sheets = _read_sheets(grids, request, join)
    frame = pd.concat([s.frame for s in sheets.values()], ignore_index=True)
    _refuse_unmet(request, list(sheets.values()), frame)
    notes = _notes(sheets)
    if request.add:
        trains = [f"{name} {row}".strip() for name, s in sheets.items() for row in s.picked]
        units = {n: c.file_unit for n, s in sheets.items() for c in s.columns if c.name == "flow"}
        frame, note = add_rows(frame, trains, units, request)
        notes.append(note)
    elif len(sheets) > 1 and "date" in frame:
        _refuse_overlap(sheets)
    if repeats := "date" in frame and frame.date.duplicated().sum():
        notes.append(f"Rows that repeat an earlier date, all kept: {repeats}.")
    period = (
        f"{frame.date.min():%Y-%m-%d} to {frame.date.max():%Y-%m-%d}" if "date" in frame else ""
    )
    columns = dict.fromkeys(column for sheet in sheets.values() for column in sheet.columns)
    counted = tuple(replace(c, gaps=int(frame[c.name].isna().sum())) for c in columns)
    unused = tuple(dict.fromkeys(text for s in sheets.values() for text in s.unused if text))
    frame.attrs["summary"] = Summary(len(frame), period, counted, unused, tuple(notes), request)
    return frame


def _read_sheets(grids: list[Grid], request: Request, join: bool) -> dict[str, Sheet]:
    asked = [choice for choices in request.columns.values() for choice in as_list(choices)]

    def is_wanted(cell: str) -> bool:
        named = any(is_called(choice, cell) for choice in asked)
        return bool(named or parse_heading(cell).name or VALUE_WORD.fullmatch(cell))

    if not (join and grids[0].sheet):
        table = find_table(grids, is_wanted, _JOINING)
        return {table.grid.sheet: read_sheet(table, request)}
    sheets = {}
    for grid in grids:
        try:
            table = replace(find_table([grid], is_wanted), joined=True)
            sheets[grid.sheet] = read_sheet(table, request)
        except ValueError as error:
            raise ValueError(f"In sheet {grid.sheet!r}: {error}") from None
    undated = [name for name, sheet in sheets.items() if "date" not in sheet.frame]
    if 0 < len(undated) < len(sheets):
        raise ValueError(f"Sheets {undated} have no dates. Add them, or take those out of sheet=.")
    return sheets


def _refuse_unmet(request: Request, sheets: list[Sheet], frame: pd.DataFrame) -> None:
    """One of the joined sheets may lack what an argument names, but not all of them."""
    for choice in set.intersection(*({*sheet.table.lacks} for sheet in sheets)):
        raise ValueError(f"An argument asks for {choice!r}, which no sheet has.")
    if absent := [name for name in request.units if name not in (*frame, *request.columns)]:
        listing = sheets[0].table.listing()
        raise ValueError(f"units= names {absent[0]}, which columns= must name too. {listing}")


def _refuse_overlap(sheets: dict[str, Sheet]) -> None:
    """Stop where other sheets give one sheet's measurements for most of its days."""
    days = {name: set(sheet.frame.date.dt.normalize()) for name, sheet in sheets.items()}
    shared: dict[str, set[pd.Timestamp]] = {name: set() for name in sheets}
    for one, other in permutations(sheets, 2):
        if {*sheets[one].frame} & {*sheets[other].frame} != {"date"}:
            shared[one] |= days[one] & days[other]
        if len(shared[one]) > len(days[one]) / 2:
            raise ValueError(
                f"Sheet {one!r} has the same dates as {other!r}. Keep in sheet= only one plant's "
                "raw sewage, and no copy or summary of it. If they are trains, give add=True."
            )


def _notes(sheets: dict[str, Sheet]) -> list[str]:
    """Each note once, with the sheets that it is true of unless that is all of them."""
    where: dict[str, list[str]] = {}
    for name, sheet in sheets.items():
        for note in filter(None, _remarks(sheet.table)):
            where.setdefault(note, []).append(name)
    notes = [n if len(on) >= len(sheets) else f"In {on}: {n}" for n, on in where.items()]
    return [f"Sheets read: {list(sheets)}.", *notes] if any(sheets) else notes


def _remarks(table: Table) -> list[str]:
    def opening(cells: list[str], length: int) -> str:
        text = next(filter(None, cells), "")
        return repr(f"{text[:length]}…" if len(text) > length else text)

    lines = table.above[1:] + table.left_out
    listed = ", ".join(f"{line} ({opening(cells, 30)})" for line, cells in lines[:8])
    more = f" and {len(lines) - 8:,} more" if len(lines) > 8 else ""
    above = [f"Above the header: {opening(cells, 90)}." for _, cells in table.above[:1]]
    left_out = listed and f"Lines left out: {listed}{more}."
    return [table.grid.encoding_note, *above, left_out, *table.notes]
