"""Step 3: leave one row for each record, all from one place."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from asp_lib.records import dates, numbers
from asp_lib.records.headings import is_unit, parse_heading, stream, words
from asp_lib.records.layout import Field, Table

Rows = Mapping[str | int, Any]
VALUE_WORD = re.compile(r"(?i)(?!.*(limit|unit|code))(.*[ _])?(result|value|reading|(mess)?wert)")
_PARTS = "year|yr|yyyy|jahr", "month|mo|mm|monat", "day|dy|dd|date|tag", "hour|hh|stunde", "minute"
_STATISTIC = re.compile(
    r"(?i)\b(?:average|avg|mean|median|(?:sub)?totals?|sum|count|min(?:imum)?|max(?:imum)?"
    r"|std|st\.? ?dev|sd|standard deviation|percentile)\b"
)
_PLACE = re.compile(
    r"(sampl(e|ing)|monitoring|treatment)?(location|site|plant|works|station|facility|point|place"
    r"|stream|outfall|permit|npdes|w?wt[pw]|stp|town|city|(klär)?anlage|messstelle|(stand)?ort)"
    r"(id|name|code|no|number|desc|description)?"
)
_UNIT_WORDS = {"unit", "units", "uom", "einheit"}
_EFFLUENT_LABELS = {"effluent", "final effluent", "outlet", "outflow", "ablauf"}


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | set | range) else [value]


def _filled_down(cells: list[str]) -> list[str]:
    return list(accumulate(cells, lambda last, cell: cell or last, initial=""))[1:]


def _is_bench(table: Table) -> bool:
    return any(re.search("substrate|growth|uptake", f.heading.name or "") for f in table.fields)


def join_dates(table: Table, columns: Mapping[str, Any]) -> Field | None:
    """Make one column of whole dates, however many columns the file spreads them over."""
    year, month, day, hour, minute = (
        [f for f in table.fields if re.fullmatch(part, f.typed.lower()) and f.sample()][:1]
        for part in _PARTS
    )
    times = [f for f in table.fields if f.heading.name == "time"]
    found = [f for f in table.fields if not numbers.readings(f.sample())]
    found = [f for f in found if any(dates.readings(f.sample()))]
    if "date" in columns:
        parts = [table.find(c, "columns") for c in _listed(columns["date"]) if c is not None]
    elif year and month and day and len(day[0].sample()) < 5 and not found:
        parts = year + month + day
    else:
        parts = [f for f in table.fields if f.heading.name == "date"]
        parts = parts or [f for f in found if f in times] or ([] if _is_bench(table) else found)
        if len(parts) > 1:
            advice = {**columns, "date": table.choice(parts[0])}
            raise ValueError(f"Several columns hold dates. Choose one, as in columns={advice}.")
        parts = parts or (year + month if year and month else [])
    if not parts:
        return None
    clock = [f for f in [*parts[1:], *times] if dates.CLOCK.match(f.sample())][:1]
    clock = clock or (hour and hour + minute)
    date, *others = [f for f in parts if f not in clock] or parts
    if others:
        rows = zip(date.cells, *(f.cells for f in others), strict=True)
        date.cells = [re.sub(r"^(?=\d\d-)", "20", "-".join(row).replace(".0", "")) for row in rows]
    if clock := [f for f in clock if f is not date]:
        # A sheet may show the date on each day's first row alone.
        date.cells = [*map(dates.with_clock, _filled_down(date.cells), *(f.cells for f in clock))]
    date.text = ", ".join(f.text for f in [date, *others, *clock])
    table.fields = [f for f in table.fields if f not in others + clock]
    return date


def keep_records(table: Table, date: Field | None) -> None:
    """Leave out footers and remarks. Refuse a second table, or a change of units."""
    daily = date and not dates.WHOLE_MONTH.fullmatch(date.sample())
    places: list[int] = []

    def is_record(line: int, cells: tuple[str, ...], day: str | None) -> bool:
        if day and re.fullmatch(r"\d+[-/.]\d+[-/.][\d: T]+", day):
            return True
        first = next(filter(None, cells), "")
        label = first if day is None else day
        # Among days, "March 2024" heads or sums up a month.
        sums_up = _STATISTIC.search(label) or (daily and dates.WHOLE_MONTH.fullmatch(label))
        if any(map(numbers.readings, cells)) or any(dates.readings(label)):
            return not sums_up and (day is None or bool(re.search(r"\d", day)))
        pairs = zip(cells, table.fields, strict=True)
        new = [(c.strip("()[]"), f) for c, f in pairs if c.lower() not in f.text.lower()]
        names = sum(bool(parse_heading(cell).name) for cell, _ in new)
        units = not sums_up and any(f.heading.name and is_unit(c, known=True) for c, f in new)
        short = words(first) if len(words(first)) <= 4 else []
        places.extend([line] if any(map(_PLACE.fullmatch, short)) else [])
        several = len(places) > 1 and places[0] == table.lines[0]  # "Plant A" heads the first block
        if names > 1 or units or several or _EFFLUENT_LABELS.intersection(short):
            raise ValueError(f"Line {line} starts another table. Give each its own sheet or file.")
        return day is None and any(cell[:1].isdigit() for cell in cells)

    days = date.cells if date else [None] * len(table.lines)
    table.keep(map(is_record, table.lines, table.rows(), days))


def select(table: Table, rows: Rows) -> list[Field]:
    """Keep the rows that the caller asked for, and return the columns that chose them."""
    fields = [table.find(choice, "rows") for choice in rows]
    for field, (choice, wanted) in zip(fields, rows.items(), strict=True):
        keys = {" ".join(str(key).lower().split()) for key in _listed(wanted)}
        if field.cells[0] and len(field.values()) == sum(map(bool, field.cells)):  # merged cells
            field.cells = _filled_down(field.cells)
        if not any(kept := [" ".join(cell.lower().split()) in keys for cell in field.cells]):
            raise ValueError(f"rows= asks for {wanted!r}, but there are {field.values()[:20]}.")
        others = [cell for cell, is_kept in zip(field.cells, kept, strict=True) if not is_kept]
        table.notes.append(f"Rows left out by {choice}: {len(others):,} {sorted({*others})[:6]}.")
        table.keep(kept, listed=False)
    return fields


def _holds_units(field: Field) -> bool:
    return bool(_UNIT_WORDS & {*words(field.typed)}) and any(map(is_unit, field.values()[:20]))


def _holds_places(field: Field) -> bool:
    values = field.values()
    named = len(values) > 1 and _PLACE.fullmatch("".join(words(field.typed)))
    # Remarks such as "pump out" are sparse or varied, and a status may be "final" throughout.
    kinds = set(map(stream, values)) if len(values) < 10 and all(field.cells) else set()
    streams = len(kinds) > 1 and ("influent" in kinds or None not in kinds)
    streams = streams or (kinds == {"effluent"} and "eff" in values[0].lower())
    return bool(named or streams or _EFFLUENT_LABELS.intersection(map(str.lower, values)))


def widen(table: Table, date: Field | None) -> None:
    """Where each measurement has a row, give it a column. Move a column of units into headings."""
    fields = [f for f in table.fields if f is not date and not f.heading.name]
    numeric = [f for f in fields if numbers.readings(f.sample())]
    units = [f for f in fields if _holds_units(f)]
    labels = [f for f in fields if f not in numeric + units]
    known = {f: len({parse_heading(v).name for v in f.values()[:500]} - {None}) for f in labels}
    values = [f for f in numeric if VALUE_WORD.match(f.text)]
    if max(known.values(), default=0) < (1 if values else 2) or not numeric:
        for field in (f for f in units if len(f.values()) == 1):
            place = table.fields.index(field)
            del table.fields[place]
            before = place > 0 and numbers.readings(table.fields[place - 1].sample())
            owner = table.fields[min(place - bool(before), len(table.fields) - 1)]
            owner.text += f" ({field.values()[0]})"
        return
    kind, (value, *others) = max(labels, key=known.__getitem__), values or numeric
    if others or not date:
        need = "just one column headed 'Value'" if others else "a column headed 'Date'"
        raise ValueError(f"Each {kind.text} has its own row. To pair them, the table needs {need}.")
    keys = [f.cells for f in table.fields if f is date or (f is not kind and _holds_places(f))]
    wide: dict[tuple[Any, ...], dict[str, str]] = {}
    seen, starts = Counter[tuple[str, ...]](), []
    spelt = {tuple(words(name)): name for name in reversed(kind.values())}  # "cod" is "COD"
    for i, name in enumerate(spelt.get(tuple(words(cell)), "") for cell in kind.cells):
        name += "".join(f" ({f.cells[i]})" for f in units[:1] if f.cells[i])
        key = tuple("".join(cells[i].lower().split()) for cells in keys)
        seen[*key, name] += 1  # A second value starts a second row.
        starts.append((key, seen[*key, name]) not in wide)
        wide.setdefault((key, seen[*key, name]), {})[name] = value.cells[i]
    table.keep(starts, listed=False)
    table.notes.append(f"Each {kind.text} was given a column of its own.")
    table.fields = [f for f in table.fields if f not in (kind, value, *units)]
    for number, name in enumerate(dict.fromkeys(key[-1] for key in seen), 1001):
        table.fields.append(Field(number, name, name, [row.get(name, "") for row in wide.values()]))


def refuse_mixed(table: Table, date: Field | None, settled: list[Field], rows: Rows) -> None:
    """Stop at a column that names several places or units, or tells rows of one date apart."""
    days = Counter(date.cells if date and not _is_bench(table) else ())
    repeats = days.total() - len(days)
    for field in (f for f in table.fields if f not in (date, *settled) and not f.heading.name):
        values = field.values()
        apart = date and repeats > days.total() / 20 and len(values) <= 2 * max(days.values())
        pairs = set(zip(date.cells, field.cells, strict=True)) if date and apart else ()
        if len(pairs) > len(days) + 0.9 * repeats or _holds_units(field) or _holds_places(field):
            best = min(values, key=lambda value: {"influent": 0, None: 1}.get(stream(value), 2))
            raise ValueError(
                f"The column {field.text!r} holds {values[:20]}, and rows of different kinds or "
                f"places are never merged. Choose the plant's influent, as in "
                f"rows={ {**rows, table.choice(field): best} }, or list all that belong to it."
            )
