"""The reader of plant records and bench data."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from asp_lib.core.units import convert
from asp_lib.records import matching, numbers
from asp_lib.records.dates import read_dates
from asp_lib.records.headings import COLUMNS, parse_heading, words
from asp_lib.records.layout import Table, find_table, full_headings
from asp_lib.records.opening import Source, open_grids
from asp_lib.records.rows import Body, collect
from asp_lib.records.summaries import ATTRS_KEY, Column, Summary

if TYPE_CHECKING:
    import pandas as pd

_WARMEST_WASTEWATER = 45  # °C


def read_records(
    path: Source,
    columns: matching.Choices | None = None,
    *,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    quiet: bool = False,
) -> "pd.DataFrame":
    """Read plant records or bench data from CSV, TSV or xlsx, in m³/d, mg/L, days and °C.

    Prints what it understood and left out, unless `quiet`. `<5` is read as 2.5. Where a file is
    ambiguous, the ValueError names the argument to add:

    path: a path, bytes or a binary file.
    columns: our names to the file's, as {"flow": "Q-E"}; a number counts columns from 1, and
        None leaves one out. Columns that are not listed are still recognised by name.
    units: what a column is written in, as {"flow": "MGD"}; it overrides the heading.
    dayfirst: whether 01/02/2024 is 1 February.
    decimal: the decimal mark, "." or ",".
    missing: further spellings of a gap, as ["broken", 9999].
    encoding: of a text file, as "cp1250".
    sheet: the name of a workbook's sheet.
    """
    import pandas as pd

    columns, units = columns or {}, units or {}
    _check_arguments(columns, units, dayfirst, decimal)
    missing = [missing] if isinstance(missing, str | int | float) else missing
    gaps = numbers.GAPS | {str(gap).lower() for gap in missing}
    chosen = [choice for choice in columns.values() if isinstance(choice, str)]

    def is_wanted(cell: str) -> bool:
        return bool(parse_heading(cell).name) or any(matching.is_called(cell, c) for c in chosen)

    advice = "Say which is which, as in columns={'flow': 'Q-E'}."
    table = find_table(open_grids(path, encoding, sheet), is_wanted, advice)
    headings = [parse_heading(text) for text in full_headings(table)]
    places = matching.match_columns(table, headings, columns, units)
    measured = {name: place for name, place in places.items() if name != "date"}
    if not measured:
        texts = [heading.text for heading in headings]
        raise ValueError(f"Line {table.line} has no measurement that I know in {texts}. {advice}")
    if absent := set(units) - set(places):
        raise ValueError(f"units= names {min(absent)}, but that column was not found. {advice}")
    date = places.get("date")
    clock = None if date is None else matching.clock_column(table, headings)
    body = collect(table, list(measured.values()), date, clock)

    notes = _notes_on_file(table) + body.notes()
    data: dict[str, Any] = {}
    described = []
    if date is not None:
        order = _stated_order(headings[date].text) if dayfirst is None else dayfirst
        days = read_dates(_date_cells(body, date, clock, gaps), body.lines, order, notes)
        data["date"] = pd.DatetimeIndex(days).as_unit("ns")
        described.append(Column("date", headings[date].text, "", "", 0))
    marks = _decimal_marks(table, body, measured, decimal)
    for name, place in measured.items():
        heading, target = headings[place], COLUMNS[name][0]
        unit = matching.unit_of(name, heading, units.get(name), date is not None, table)
        cells = body.cells[place]
        values = pd.Series(numbers.read_numbers(name, cells, body.lines, marks[name], gaps, notes))
        values = _plausible(name, values, unit, body, notes)
        data[name] = convert(values.to_numpy(), unit or target, target)
        described.append(Column(name, heading.text, unit, target, int(values.isna().sum())))

    frame = pd.DataFrame(data)
    used = {*places.values(), clock}
    frame.attrs[ATTRS_KEY] = Summary(
        rows=len(frame),
        period="" if date is None else f"{min(days):%Y-%m-%d} to {max(days):%Y-%m-%d}",
        columns=tuple(described),
        unused_columns=tuple(h.text for i, h in enumerate(headings) if h.text and i not in used),
        notes=tuple(notes),
    )
    if not quiet:
        # Redirected output on Windows cannot hold every character.
        console = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(repr(frame.attrs[ATTRS_KEY]).encode(console, "replace").decode(console))
    return frame


def _check_arguments(
    columns: matching.Choices, units: Mapping[str, str], dayfirst: object, decimal: object
) -> None:
    for argument, names in (("columns", columns), ("units", units)):
        if not isinstance(names, Mapping) or not set(names) <= set(COLUMNS):
            raise ValueError(
                f"{argument}={names!r} must be a dictionary with our names as its keys: "
                f"{', '.join(COLUMNS)}."
            )
    if dayfirst not in (None, True, False):
        raise ValueError(f"dayfirst={dayfirst!r} must be True or False.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal={decimal!r} must be '.' or ','.")


def _notes_on_file(table: Table) -> list[str]:
    notes = [f"Only sheet {table.grid.sheet!r} was read."] if table.grid.sheet else []
    if short := table.short_lines:
        notes.append(
            f"Lines with fewer cells than the header, filled from the left: {len(short):,} "
            f"(first on line {short[0]})."
        )
    if guess := table.grid.guessed_encoding:
        notes.append(f"The text was taken to be {guess}; if it looks wrong, give encoding=.")
    return notes


def _stated_order(heading: str) -> bool | None:
    """The order that a heading such as "Date (dd/mm/yyyy)" gives."""
    pattern = "".join(word[0] for word in words(heading) if len(set(word)) == 1)
    return {"dmy": True, "mdy": False}.get(pattern[:3])


def _date_cells(body: Body, date: int, clock: int | None, gaps: frozenset[str]) -> list[str]:
    if clock is None:
        return body.cells[date]
    return [
        day if time.lower() in gaps else type(day)(f"{day.removesuffix('T00:00:00')} {time}")
        for day, time in zip(body.cells[date], body.cells[clock], strict=True)
    ]


def _decimal_marks(
    table: Table, body: Body, measured: dict[str, int], decimal: str | None
) -> dict[str, set[str]]:
    """Each column's decimal mark: from its own cells, failing that from the rest of the file."""
    if decimal:
        return {name: {decimal} for name in measured}
    own = {name: numbers.marks_shown(body.cells[place]) for name, place in measured.items()}
    others = set().union(*own.values()) or numbers.marks_shown(
        cell for row in table.first_rows for cell in row
    )
    commas = any("," in cell for place in measured.values() for cell in body.cells[place])
    if not others and table.grid.separator == "," and not commas:
        others = {"."}
    return {name: marks or others for name, marks in own.items()}


def _plausible(name: str, values: "pd.Series", unit: str, body: Body, notes: list[str]) -> Any:
    if name == "temperature" and not unit and values.max() > _WARMEST_WASTEWATER:
        raise ValueError(
            f"Line {body.lines[values.argmax()]}: a temperature of {values.max():g} has no unit "
            "and looks like °F. Give units={'temperature': '°F'}, or '°C'."
        )
    impossible = values < {"temperature": -50, "growth_rate": -math.inf}.get(name, 0)
    if impossible.any():
        notes.append(
            f"{name}: {impossible.sum()} negative, taken as missing "
            f"(first on line {body.lines[impossible.argmax()]})."
        )
    return values.mask(impossible)
