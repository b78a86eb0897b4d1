"""Take each sheet through the steps, join the sheets, and give an account of what was done."""

import math
from itertools import cycle

import pandas as pd

from asp_lib.core.units import convert
from asp_lib.records import columns, numbers, places, rows
from asp_lib.records.dates import read_dates
from asp_lib.records.headings import COLUMNS, parse_heading
from asp_lib.records.layout import Field, Table, add_labels, find_table, folded, is_called
from asp_lib.records.opening import Grid
from asp_lib.records.request import Request, as_list
from asp_lib.records.summaries import Column, Summary

_JOINING = "To join the months, years or trains of one plant, list them in square brackets. "


def read_grids(grids: list[Grid], request: Request, join: bool) -> pd.DataFrame:
    """The one table that the grids hold or, if `join`, the table of each."""
    asked = [choice for choices in request.columns.values() for choice in as_list(choices)]

    def is_wanted(cell: str) -> bool:
        named = any(is_called(choice, cell) for choice in asked)
        return bool(named or parse_heading(cell).name or rows.VALUE_WORD.fullmatch(cell))

    tables, frames = [], {}
    for among in [[grid] for grid in grids] if join else [grids]:
        try:
            tables.append(table := find_table(among, is_wanted, _JOINING))
            table.joined = join
            frames[table.grid.sheet] = _read_table(table, request)
        except ValueError as error:
            where = f"In sheet {among[0].sheet!r}: " if join else ""
            raise ValueError(f"{where}{error}") from None
    frame, notes = pd.concat(frames), list[str]()
    for choice in set.intersection(*(table.lacks for table in tables)):
        raise ValueError(f"An argument asks for {choice!r}, which no sheet has.")
    if absent := [name for name in request.units if name not in (*frame, *request.columns)]:
        raise ValueError(f"units= names {absent[0]}, so columns= must too. {table.listing()}")
    if "date" in frame and (undated := [name for name in frames if "date" not in frames[name]]):
        raise ValueError(f"Sheets {undated} have no dates. Add them, or take those out of sheet=.")
    if request.add:
        units = {t.grid.sheet: f.unit for t in tables for f in t.fields if f.name == "flow"}
        frame = places.add_trains(places.side_by_side(frame), units, request, notes).reset_index()
    elif join and "date" in frame:
        places.refuse_overlap(frames)
    frame = frame.reset_index(drop=True)
    frame.attrs["summary"] = _account(frame, tables, request, *notes)
    return frame


def _read_table(table: Table, request: Request) -> pd.DataFrame:
    """One sheet's records. The index has the values that `rows=` kept each row for."""
    add_labels(table)
    rows.add_titles(table)
    ignored, selectors = table.find(request.ignore, "ignore"), rows.select(table, request)
    table.fields = [field for field in table.fields if field not in ignored]
    date = rows.join_dates(table, request)
    rows.keep_records(table, date)
    rows.widen(table, date, selectors)
    chosen = columns.match(table, request)
    if not date:
        measured = zip(*(field.cells for field in table.fields if field.name), strict=True)
        table.keep(any(c[:1].isdigit() or numbers.readings(c) for c in row) for row in measured)
    times = read_dates(date.cells, table.lines, request, table.notes) if date else []
    picking = [field.cells for field in table.fields if field in selectors and not field.name]
    picked = [" ".join(map(folded, row[1:])) for row in zip(table.lines, *picking, strict=True)]
    others = [f for f in table.fields if not (f in selectors or f.name or f.heading.name)]
    places.refuse_mixed(table, others, [] if rows.is_bench(table) else times, picked, request)
    frame = _measurements(table, chosen, request)
    if date:
        frame.insert(0, "date", pd.DatetimeIndex(times).as_unit("ns"))
    table.fields += ignored
    return frame.set_axis(picked)


def _measurements(table: Table, chosen: dict[str, list[Field]], request: Request) -> pd.DataFrame:
    """Each measurement in our unit. Trains that have a column each are added."""
    read = [field for fields in chosen.values() for field in fields]
    marks = {request.decimal} if request.decimal else _decimal_marks(table, read)
    values = {field: _column(table, field, marks, request) for field in read}
    flows = {f"{field.text} in column {field.number}": field for field in chosen.get("flow", ())}
    for field in [field for field in read if columns.is_load(field.name, field.unit)]:
        if not flows:
            raise ValueError(f"{field.text!r} is a load, so it needs the flow. Name that.")
        loads = chosen[field.name]
        carrying = [chosen["flow"][loads.index(field)]] if len(loads) > 1 else chosen["flow"]
        flow = pd.Series(sum(values[train] for train in carrying))
        values[field] *= 1000 / flow.where(flow > 0)
        table.notes.append(f"{field.text!r} is a load, and was divided by the flow.")
    if len(flows) < 2:
        return pd.DataFrame({field.name: values[field] for field in read})
    # A measurement with only one column is of every train.
    each = {(n, t): values[f] for n in chosen for t, f in zip(flows, cycle(chosen[n]))}
    units = {train: field.unit for train, field in flows.items()}
    return places.add_trains(pd.DataFrame(each), units, request, table.notes, len(flows))


def _decimal_marks(table: Table, read: list[Field]) -> set[str]:
    """The decimal marks that the columns to be `read` show or, failing that, the others."""
    marks = numbers.marks_shown(cell for field in read for cell in field.cells)
    marks = marks or numbers.marks_shown(cell for f in table.fields for cell in f.cells[:100])
    commas_separate = table.grid.separator == "," and not any("," in "".join(f.cells) for f in read)
    return marks or ({"."} if commas_separate else set())


def _column(table: Table, field: Field, marks: set[str], request: Request) -> pd.Series:
    """A column's numbers in our unit, or a load's in kg/d."""
    name, field.unit = field.name, columns.unit_of(table, field, request)
    values = pd.Series(numbers.read_numbers(name, field.cells, table.lines, marks, request.missing))
    negative = values < {"temperature": -50, "growth_rate": -math.inf}.get(name, 0)
    for found, fate in (
        ([cell[:1] in ("<", "≤") for cell in field.cells], "marked <, taken as half the limit"),
        ([cell[:1] in (">", "≥") for cell in field.cells], "marked >, taken as the limit"),
        (negative, "negative, taken as missing"),
    ):
        if (hit := values.notna().to_numpy() & found).any():
            table.notes.append(f"{name}: {hit.sum()} {fate} (line {table.lines[hit.argmax()]}…).")
    values = values.mask(negative)
    if name == "temperature" and not field.unit and values.median() > 40:
        doubt = f"{field.text!r} has no unit, and {values.median():g} looks like °F"
        raise ValueError(f"{doubt}. If so, give {request.plus('units', {name: '°F'})}.")
    target = "kg/d" if columns.is_load(name, field.unit) else COLUMNS[name][0]
    values = pd.Series(convert(values.to_numpy(), field.unit or target, target))
    if target in ("m³/d", "kg/d"):
        columns.refuse_hidden_scale(field, values.dropna().median(), request)
    return values


def _account(frame: pd.DataFrame, tables: list[Table], request: Request, *added: str) -> Summary:
    fields, gaps = [field for table in tables for field in table.fields], frame.isna().sum()
    read = ((name, f.text, f.unit) for name in frame for f in fields if f.name == name)
    found = tuple(Column(n, h, u, COLUMNS[n][0], int(gaps[n])) for n, h, u in dict.fromkeys(read))
    unused = dict.fromkeys(field.text for field in fields if field.text and not field.name)
    notes = [f"Sheets read: {[t.grid.sheet for t in tables]}."] if tables[0].grid.sheet else []
    for table in tables:
        where = f"In sheet {table.grid.sheet!r}: " if table.joined else ""
        notes += [where + note for note in _remarks(table) if note]
    notes, period = [*notes, *added], ""
    if "date" in frame:
        period = f"{frame.date.min():%Y-%m-%d} to {frame.date.max():%Y-%m-%d}"
        if repeats := frame.date.duplicated().sum():
            notes.append(f"Rows that repeat an earlier date, all kept: {repeats}.")
    return Summary(len(frame), period, found, tuple(unused), tuple(notes), request)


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
