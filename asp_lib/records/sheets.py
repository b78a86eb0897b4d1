"""From one sheet's table to named columns in our units."""

import math
from dataclasses import dataclass

import pandas as pd

from asp_lib.core.units import convert
from asp_lib.records import columns, groups, numbers, rows, trains
from asp_lib.records.dates import read_dates
from asp_lib.records.headings import COLUMNS
from asp_lib.records.layout import Field, Table, add_labels, folded
from asp_lib.records.request import Request
from asp_lib.records.summaries import Column


@dataclass
class Sheet:
    table: Table
    frame: pd.DataFrame
    picked: list[str]  # For each row, the values that `rows=` kept it for.
    columns: list[Column]
    unused: list[str]


def read_sheet(table: Table, request: Request) -> Sheet:
    add_labels(table)
    rows.add_titles(table)
    ignored, selectors = table.find(request.ignore, "ignore"), rows.select(table, request)
    table.fields = [field for field in table.fields if field not in ignored]
    date = rows.join_dates(table, request)
    rows.keep_records(table, date)
    rows.widen(table, date, selectors)
    if not (chosen := columns.match(table, date, request)):
        raise ValueError(
            "No heading is one that I know. Say in columns= which is 'flow', which is 'cod' and "
            f"so on. {table.listing()}\n{columns.ADDING}"
        )
    read = [field for fields in chosen.values() for field in fields]
    if not date:
        measured = zip(*(field.cells for field in read), strict=True)
        table.keep(any(c[:1].isdigit() or numbers.readings(c) for c in row) for row in measured)
    times, order = read_dates(date.text, date.cells, table.lines, request) if date else ([], "")
    table.notes.append(order)

    unused = [field for field in table.fields if field not in (date, *read)]
    others = [field for field in unused if field not in selectors and not field.heading.name]
    values = zip(table.lines, *(f.cells for f in selectors if f in unused), strict=True)
    picked = [" ".join(map(folded, row[1:])) for row in values]
    if field := groups.mixed(others, [] if rows.is_bench(table) else times, picked):
        raise ValueError(groups.refusal(table, field, date, request))

    units = {
        f: columns.unit_of(name, f, request, bool(date)) for name in chosen for f in chosen[name]
    }
    frame = _measurements(table, chosen, units, request)
    described = [Column(n, f.text, units[f], COLUMNS[n][0]) for n in chosen for f in chosen[n]]
    if date:
        frame.insert(0, "date", pd.DatetimeIndex(times).as_unit("ns"))
        described.insert(0, Column("date", date.text, "", ""))
    return Sheet(table, frame, picked, described, [field.text for field in unused + ignored])


def _measurements(
    table: Table, chosen: dict[str, list[Field]], units: dict[Field, str], request: Request
) -> pd.DataFrame:
    """Each measurement in our unit. One that has a column for each train becomes their mixture."""
    marks, frame = _decimal_marks(table, list(units), request.decimal), pd.DataFrame()
    names = {
        f"{field.text} in column {field.number}": units[field] for field in chosen.get("flow", ())
    }
    flows = pd.DataFrame()
    for name in sorted(chosen, key=lambda name: name != "flow"):  # The rest need the flow.
        each, target, several = pd.DataFrame(), COLUMNS[name][0], len(chosen[name]) > 1
        for train, field in zip(names or [""], chosen[name], strict=False):
            values, unit = _numbers(table, name, field, marks[field], request), units[field]
            if name == "temperature" and not unit and values.median() > 40:
                doubt = f"{field.text!r} has no unit, and {values.median():g} looks like °F"
                raise ValueError(f"{doubt}. If so, give {request.plus('units', {name: '°F'})}.")
            if not columns.is_load(name, unit):
                each[train] = convert(values.to_numpy(), unit or target, target)
            elif names:
                flow = flows[train] if several else frame.flow
                each[train] = 1000 * convert(values.to_numpy(), unit, "kg/d") / flow.where(flow > 0)
                table.notes.append(f"{field.text!r} is a load, and was divided by the flow.")
            else:
                raise ValueError(f"{field.text!r} is a load, so it needs the flow. Name that.")
        if name == "flow":
            flows, frame[name] = each, each.sum(axis=1, skipna=False)
        else:
            frame[name] = trains.mixture(each, flows) if several else each.iloc[:, 0]
    if len(names) > 1:
        trains.refuse_twice(flows, names, request)
        table.notes.append(trains.ADDED.format(len(names)))
    return frame[list(chosen)]


def _decimal_marks(table: Table, read: list[Field], decimal: str | None) -> dict[Field, set[str]]:
    """Each column's decimal mark: from its own cells, failing that from the rest of the file."""
    own = {field: {decimal} if decimal else numbers.marks_shown(field.cells) for field in read}
    first = (cell for field in table.fields for cell in field.cells[:100])
    others = set().union(*own.values()) or numbers.marks_shown(first)
    if table.grid.separator == "," and not any("," in "".join(field.cells) for field in read):
        others = others or {"."}
    return {field: marks or others for field, marks in own.items()}


def _numbers(table: Table, name: str, field: Field, marks: set[str], request: Request) -> pd.Series:
    values = pd.Series(numbers.read_numbers(name, field.cells, table.lines, marks, request.missing))
    negative = values < {"temperature": -50, "growth_rate": -math.inf}.get(name, 0)
    for found, fate in (
        ([cell[:1] in ("<", "≤") for cell in field.cells], "marked <, taken as half the limit"),
        ([cell[:1] in (">", "≥") for cell in field.cells], "marked >, taken as the limit"),
        (negative, "negative, taken as missing"),
    ):
        if (hit := values.notna().to_numpy() & found).any():
            table.notes.append(f"{name}: {hit.sum()} {fate} (line {table.lines[hit.argmax()]}…).")
    return values.mask(negative)
