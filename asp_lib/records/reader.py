"""From a file to a table, and from the table to named columns in our units."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from asp_lib.core.units import convert
from asp_lib.records import numbers
from asp_lib.records import rows as tidy
from asp_lib.records.columns import hint, match, unit_of
from asp_lib.records.dates import read_dates
from asp_lib.records.headings import COLUMNS, parse_heading, stream, words
from asp_lib.records.layout import Field, Table, add_labels, find_table, is_called
from asp_lib.records.opening import HEAD_ROWS, Source, open_grids
from asp_lib.records.summaries import Column, Summary

if TYPE_CHECKING:
    import pandas as pd

_WEATHER = {"humidity", "wind", "visibility", "atmospheric", "dew"}


def read_records(
    path: Source,
    columns: Mapping[str, str | int | list[str] | None] | None = None,
    *,
    rows: tidy.Rows | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    quiet: bool = False,
) -> "pd.DataFrame":
    """Read a CSV, TSV or xlsx file, or a DataFrame, into m³/d, mg/L, days and °C.

    Prints what it understood and left out, unless `quiet`. Where a table is in doubt, the
    ValueError names the argument to add, such as columns={"flow": "Q-E"}, rows={"Plant": "North"},
    units={"flow": "MGD"}, dayfirst=True, decimal=",", missing=[9999] or sheet="2024".
    """
    import pandas as pd

    columns, rows, units = columns or {}, rows or {}, units or {}
    ours = f"a dictionary with our names as its keys: {', '.join(COLUMNS)}"
    for argument, value, valid, rule in (
        ("columns", columns, isinstance(columns, Mapping) and {*columns} <= {*COLUMNS}, ours),
        ("units", units, isinstance(units, Mapping) and {*units} <= {*COLUMNS}, ours),
        ("rows", rows, isinstance(rows, Mapping), "a dictionary, as in {'Plant': 'North'}"),
        ("dayfirst", dayfirst, dayfirst in (None, True, False), "True or False"),
        ("decimal", decimal, decimal in (None, ".", ","), "'.' or ','"),
    ):
        if not valid:
            raise ValueError(f"{argument}={value!r} must be {rule}.")
    missing = [missing] if isinstance(missing, str | int | float) else missing
    gaps = numbers.GAPS | {str(gap).lower() for gap in missing}

    def is_wanted(cell: str) -> bool:
        asked = any(is_called(choice, cell) for choice in columns.values())
        return bool(asked or parse_heading(cell).name or tidy.VALUE_WORD.fullmatch(cell))

    table = find_table(open_grids(path, encoding, sheet), is_wanted)
    add_labels(table)
    selectors = tidy.select(table, rows)
    date = tidy.join_dates(table, columns)
    tidy.keep_records(table, date)
    tidy.widen(table, date)
    fields = match(table, date, columns, units)
    tidy.refuse_mixed(table, date, [*selectors, *fields.values()], rows)
    advice, absent = hint(table, columns, fields), {*units} - {*fields}
    if absent or not fields:
        lack = f"units= names {min(absent)}, which is not" if fields else "No known measurement is"
        advice = advice or "Say in columns= which of them is 'flow', 'cod' and so on."
        raise ValueError(f"{lack} among {[field.text for field in table.fields]}. {advice}")
    if not date:
        measured = zip(*(field.cells for field in fields.values()), strict=True)
        table.keep(any(c[:1].isdigit() or numbers.readings(c) for c in row) for row in measured)

    frame, described, period, step = pd.DataFrame(), [], "", None
    if date:
        frame["date"] = days = pd.DatetimeIndex(_dates(table, date, dayfirst)).as_unit("ns")
        period = f"{days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}"
        step = days.unique().sort_values().diff().median() / pd.Timedelta(days=1)
        described.append(Column("date", date.text, "", "", 0))
    marks = _decimal_marks(table, fields, decimal)
    for name, field in fields.items():
        unit, target = unit_of(table, name, field, units, step), COLUMNS[name][0]
        values = pd.Series(numbers.read_numbers(name, field.cells, table.lines, marks[name], gaps))
        if name == "temperature" and not unit and values.median() > 40:
            doubt = f"{field.text!r} has no unit, and {values.median():g} looks like °F"
            raise ValueError(f"{doubt}. If so, give units={ {**units, name: '°F'} }.")
        frame[name] = convert(_possible(table, name, field, values), unit or target, target)
        described.append(Column(name, field.text, unit, target, int(frame[name].isna().sum())))
    unused = tuple(f.text for f in table.fields if f.text and f not in (date, *fields.values()))
    notes = tuple(filter(None, [*_notes(table, fields.get("temperature")), advice]))
    frame.attrs["summary"] = Summary(len(frame), period, tuple(described), unused, notes)
    if not quiet:
        # Redirected output on Windows cannot hold every character.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(frame.attrs["summary"]).encode(console, "replace").decode(console))
    return frame


def _dates(table: Table, date: Field, dayfirst: bool | None) -> Any:
    stated = "".join(word[0] for word in words(date.text) if len(set(word)) == 1)  # dd/mm/yyyy
    dayfirst = {"dmy": True, "mdy": False}.get(stated[:3]) if dayfirst is None else dayfirst
    days, order = read_dates(date.cells, table.lines, dayfirst)
    table.notes.append(order and f"Dates were read {order}.")
    if repeats := len(days) - len(set(days)):
        table.notes.append(f"Rows that repeat an earlier date, all kept: {repeats}.")
    return days


def _decimal_marks(table: Table, fields: dict[str, Field], decimal: str | None) -> dict[str, Any]:
    """Each column's decimal mark: from its own cells, failing that from the rest of the file."""
    own = {n: {decimal} if decimal else numbers.marks_shown(f.cells) for n, f in fields.items()}
    first = (cell for field in table.fields for cell in field.cells[:HEAD_ROWS])
    others = set().union(*own.values()) or numbers.marks_shown(first)
    if table.grid.separator == "," and not any("," in "".join(f.cells) for f in fields.values()):
        others = others or {"."}
    return {name: marks or others for name, marks in own.items()}


def _possible(table: Table, name: str, field: Field, values: Any) -> Any:
    negative = values < {"temperature": -50, "growth_rate": -math.inf}.get(name, 0)
    for found, fate in (
        ([cell[:1] in ("<", "≤") for cell in field.cells], "marked <, taken as half the limit"),
        ([cell[:1] in (">", "≥") for cell in field.cells], "marked >, taken as the limit"),
        (negative, "negative, taken as missing"),
    ):
        if (hit := values.notna().to_numpy() & found).any():
            table.notes.append(f"{name}: {hit.sum()} {fate} (line {table.lines[hit.argmax()]}…).")
    return values.mask(negative).to_numpy()


def _notes(table: Table, temperature: Field | None) -> list[str]:
    def opening(cells: list[str], length: int) -> str:
        text = next(filter(None, cells), "")
        return repr(text[:length] + "…" * (len(text) > length))

    sheet, guess = table.grid.sheet, table.grid.guessed_encoding
    lines, heading = table.above[1:] + table.left_out, temperature.text if temperature else "water"
    listed = ", ".join(f"{line} ({opening(cells, 30)})" for line, cells in lines[:8])
    weather = any(_WEATHER.intersection(words(field.text)) for field in table.fields)
    air = weather and not stream(heading) and "water" not in heading.lower()
    return [
        sheet and f"Only sheet {sheet!r} was read.",
        guess and f"The text was taken to be {guess}; if it looks wrong, give encoding=.",
        *(f"Above the header: {opening(cells, 90)}." for _, cells in table.above[:1]),
        listed and f"Lines left out: {listed}{f' and {len(lines) - 8:,} more' * (len(lines) > 8)}.",
        *table.notes,
        f"{heading!r} stands among weather columns, so it may be the air's." if air else "",
    ]
