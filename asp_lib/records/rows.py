"""Step 3: leave one row for each record, with its date in one cell."""

import re
from collections import Counter

from asp_lib.records import dates, numbers, places
from asp_lib.records.headings import EFFLUENT_LABEL, is_unit, parse_heading, words
from asp_lib.records.layout import Field, Table, filled_down, folded
from asp_lib.records.request import Request, as_list

VALUE_WORD = re.compile(r"(?i)(?!.*(limit|unit|code))(.*[ _])?(result|value|reading|(mess)?wert)")
_PARTS = ("year|yr|yyyy|jahr", "month|mo|mm|monat", "day|dy|dd|date|tag")
_HOUR = "hour|hh|stunde|hora|heure|ora|uur"
_STATISTIC = re.compile(
    r"(?i)\b(?:average|avg|mean|median|(?:sub)?totals?|sum|count|min(?:imum)?|max(?:imum)?"
    r"|std|st\.? ?dev|sd|standard deviation|percentile)\b"
)


def is_bench(table: Table) -> bool:
    return any(re.search("substrate|growth|uptake", f.heading.name or "") for f in table.fields)


def add_titles(table: Table) -> None:
    """If the records come in blocks that each have a title, make a column of the titles."""
    header, rows = tuple(field.typed for field in table.fields), [*table.rows(), ()]
    lone = ("".join(row) if row.count("") == len(row) - 1 > 0 else "" for row in rows[:-1])
    titles = [t if t[:1].isalpha() and not any(dates.readings(t)) else "" for t in lone]
    if not titles[0]:  # Then a title must head a header of its own, or it may be only a remark.
        titles = [title if rows[i + 1] == header else "" for i, title in enumerate(titles)]
        titles[0] = " ".join(table.above[-1][1]).strip() if table.above else ""
    if titles[0] and len({*titles} - {""}) > 1:
        table.fields.append(Field(len(header) + 1, "", places.TITLES, filled_down(titles)))


def _date_parts(table: Table, request: Request) -> list[Field]:
    """The column of dates, or those of the year, month and day."""
    if "date" in request.columns:
        return table.find(as_list(request.columns["date"]), "columns")
    found = [f for f in table.fields if any(dates.readings(f.sample()))]
    found = [f for f in found if not numbers.readings(f.sample()) and not is_bench(table)]
    year, month, day = (_headed(table, part) for part in _PARTS)
    if year and month and day and len(day[0].sample()) < 5 and not found:
        return year + month + day
    found = [f for f in table.fields if f.heading.name == "date"] or found
    if len(found) > 1:
        doubt = "Several columns could be 'date', so name the sewage's own in columns="
        raise ValueError(f"{doubt}. {table.listing(found)}")
    return found or (year + month if year and month else [])


def _headed(table: Table, pattern: str) -> list[Field]:
    return [f for f in table.fields if re.fullmatch(pattern, f.typed.lower()) and f.sample()][:1]


def _clock(table: Table, parts: list[Field]) -> list[Field]:
    """The column of times of day, if its heading says so or it tells one date's rows apart."""
    if len(parts) in (2, 4) and (parts[3:] or any(dates.readings(parts[0].sample()))):
        return parts[-1:]
    if hour := _headed(table, _HOUR):
        return hour
    for field in table.fields:
        if dates.clock(field.sample()) and not numbers.readings(field.sample()):
            days = list(zip(*(filled_down(part.cells) for part in parts), strict=True))
            apart = len({*zip(days, field.cells, strict=True)}) > 1.05 * len({*days})
            if apart or field.heading.name == "time":
                return [field]
    return []


def join_dates(table: Table, request: Request) -> Field | None:
    """Make one column of whole dates, however many columns the file spreads them over."""
    if not (parts := _date_parts(table, request)):
        return None
    clock = [field for field in _clock(table, parts) if field is not parts[0]]
    date, *others = [field for field in parts if field not in clock]
    if others:
        rows = zip(date.cells, *(f.cells for f in others), strict=True)
        date.cells = [re.sub(r"^(?=\d\d-)", "20", "-".join(row).replace(".0", "")) for row in rows]
    if clock:  # A sheet may show the date on each day's first row alone.
        days = (day.removesuffix("T00:00:00") for day in filled_down(date.cells))
        times = (dates.clock(cell) or cell if cell[:1].isdigit() else "" for cell in clock[0].cells)
        date.cells = [f"{day} {time}".strip() for day, time in zip(days, times, strict=True)]
    date.name, date.text = "date", ", ".join(f.text for f in [date, *others, *clock])
    table.fields = [f for f in table.fields if f not in others + clock]
    return date


def keep_records(table: Table, date: Field | None) -> None:
    """Leave out footers and remarks. Refuse a second table, or a change of units."""
    daily = date and not dates.WHOLE_MONTH.fullmatch(date.sample())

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
        if names > 1 or units or EFFLUENT_LABEL.fullmatch(first):
            raise ValueError(f"Line {line} starts another table. Give each its own sheet or file.")
        return day is None and any(cell[:1].isdigit() for cell in cells)

    days = date.cells if date else [None] * len(table.lines)
    table.keep(map(is_record, table.lines, table.rows(), days))


def select(table: Table, request: Request) -> list[Field]:
    """Keep the rows that the caller asked for, and return the columns that chose them."""
    wanted = {f: as_list(v) for c, v in request.rows.items() for f in table.find([c], "rows")}
    for field, values in wanted.items():
        field.cells = field.unmerged()
        keys, present = {folded(str(value)) for value in values}, {*map(folded, field.values())}
        if not keys & present or (request.add and not table.joined and keys - present):
            raise ValueError(f"rows= asks for {values}, but there are {field.values()[:20]}.")
        kept = [folded(cell) in keys for cell in field.cells]
        if others := [value for value in field.values() if folded(value) not in keys]:
            count = kept.count(False)
            table.notes.append(f"Rows left out by {field.text}: {count:,} {others[:6]}.")
        table.keep(kept, listed=False)
    return list(wanted)


def _holds_units(field: Field) -> bool:
    values = field.values()[:20]
    if {"unit", "units", "uom", "einheit"} & {*words(field.typed)}:
        return any(map(is_unit, values))
    return any("/" in value and is_unit(value, known=True) for value in values)


def widen(table: Table, date: Field | None, selectors: list[Field]) -> None:
    """Where each measurement has a row, give it a column."""
    fields = [f for f in table.fields if f is not date and not f.heading.name]
    numeric = [f for f in fields if numbers.readings(f.sample())]
    units = [f for f in fields if f not in numeric and _holds_units(f)]
    labels = [f for f in fields if f not in numeric + units]
    known = {f: len({parse_heading(v).name for v in f.values()[:500]} - {None}) for f in labels}
    values = [f for f in numeric if VALUE_WORD.match(f.text)]
    if max(known.values(), default=0) < (1 if values else 2) or not numeric:
        if units:
            raise ValueError(
                f"{units[0].text!r} holds units. See that each column is all in one unit, give "
                f"that in its heading or in units=, and add {units[0].number} to ignore=."
            )
        return
    kind, (value, *others) = max(labels, key=known.__getitem__), values or numeric
    if others or not date:
        need = "one column of dates, and one of numbers that is headed 'Value'"
        raise ValueError(f"Each {kind.text} has its own row. To pair them, the table needs {need}.")
    rest = [f for f in table.fields if f not in (date, kind, value, *units)]
    groups = [f for f in rest if f in selectors or places.recur(places.labels_in(f))]
    keys = [field.cells for field in (date, *groups)]
    wide: dict[tuple[tuple[str, ...], int], dict[str, str]] = {}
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
