"""Decide which of a file's columns is which of ours, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import replace

from asp_lib.core.units import ImpossibleInput, convert
from asp_lib.records import dates, numbers
from asp_lib.records.headings import COLUMNS, Heading, parse_heading, standard_unit, stream, words
from asp_lib.records.layout import Table

Choices = Mapping[str, str | int | None]

_OF_THE_INFLUENT = {"flow", "cod", "bod", "tss", "vss", "tkn", "ammonia", "phosphorus"}
_OF_THE_INFLUENT |= {"alkalinity", "ph"}
_FLOW_UNIT = re.compile(r"\b(?:MGD|MLD|ML/d|L/s|m[3³]/[hs]|gp[md]|cfs)", re.IGNORECASE)
_LOADS_AND_SHARES = {"kg/d", "lb/d", "%"}


def is_called(text: str, choice: str) -> bool:
    """Whether `choice` is this heading, with or without its unit."""
    return bool(text) and words(choice) in (words(text), words(parse_heading(text).label))


def match_columns(
    table: Table, headings: list[Heading], columns: Choices, units: Mapping[str, str]
) -> dict[str, int]:
    """Our name for each column that will be read, and its place in the file."""
    chosen = {
        name: _place(table, headings, name, choice)
        for name, choice in columns.items()
        if choice is not None
    }
    candidates: dict[str, list[int]] = {}
    dated = "date" in chosen or any(heading.name == "date" for heading in headings)
    for place, heading in enumerate(headings):
        name = (
            _time_or_date(table, place, heading, dated) if heading.name == "time" else heading.name
        )
        if standard_unit(heading.unit) in _LOADS_AND_SHARES and name not in units:
            continue
        if name and name not in columns and place not in chosen.values():
            candidates.setdefault(name, []).append(place)
    from_a_plant = dated or "flow" in candidates or "flow" in chosen
    suspect = _OF_THE_INFLUENT if from_a_plant and table.is_about_effluent() else set()
    for name, places in candidates.items():
        if len(places) > 1:
            places = [i for i in places if _converts(name, headings[i].unit)] or places
        texts = [headings[place].text for place in places]
        if len(places) > 1:
            choice = texts[0] if len(set(texts)) > 1 else places[0] + 1
            raise ValueError(
                f"Line {table.line}: {' and '.join(map(repr, texts))} could each be {name}. "
                f"Choose by heading or by number, as in columns={ {name: choice} }."
            )
        if name in suspect and stream(headings[places[0]].label) != "influent":
            raise ValueError(
                f"Line {table.line}: the title or sheet name says effluent, so {texts[0]!r} may "
                f"not be the influent's. If it is, give columns={ {name: texts[0]} }."
            )
        chosen[name] = places[0]
    return dict(sorted(chosen.items(), key=lambda entry: entry[1]))


def _place(table: Table, headings: list[Heading], name: str, choice: str | int) -> int:
    texts = [heading.text for heading in headings]
    if isinstance(choice, int):
        places = [choice - 1] if 1 <= choice <= len(texts) else []
    else:
        places = [i for i, text in enumerate(texts) if text == choice] or [
            i
            for i, text in enumerate(texts)
            if is_called(text, choice) or is_called(table.cells[i], choice)
        ]
    if not places:
        raise ValueError(f"columns= asks for {choice!r}, but line {table.line} has {texts}.")
    if len(places) > 1:
        raise ValueError(
            f"Line {table.line} has {choice!r} more than once. Choose by number, counting from 1, "
            f"as in columns={ {name: places[0] + 1} }."
        )
    return places[0]


def _sample(table: Table, place: int) -> str:
    cells = (row[place] for row in table.first_rows if place < len(row))
    return next((cell for cell in cells if cell.lower() not in numbers.GAPS), "")


def _time_or_date(table: Table, place: int, heading: Heading, dated: bool) -> str | None:
    """A "Time" or "Day" column may hold dates, a clock, weekdays or the time elapsed."""
    sample = _sample(table, place)
    if numbers.readings(sample):
        return "time" if heading.unit or not dated else None
    return "date" if any(dates.readings(sample)) and not dated else None


def clock_column(table: Table, headings: list[Heading]) -> int | None:
    """The place of a time of day that is kept apart from its date."""
    places = (i for i, heading in enumerate(headings) if heading.name == "time")
    return next((i for i in places if dates.CLOCK.match(_sample(table, i))), None)


def _converts(name: str, unit: str) -> bool:
    try:
        if unit and COLUMNS[name][0]:
            convert(1.0, standard_unit(unit), COLUMNS[name][0])
    except ImpossibleInput:
        return False
    return True


def unit_of(name: str, heading: Heading, given: str | None, dated: bool, table: Table) -> str:
    """The unit that the column is written in; empty if nothing says."""
    if not COLUMNS[name][0]:
        return ""
    if name == "time" and not heading.unit and "day" in heading.label.lower():
        heading = replace(heading, unit="d")
    unit = given or heading.unit
    if name == "flow" and not unit and (named := _FLOW_UNIT.search(table.title)):
        raise ValueError(
            f"Line {table.line}: {heading.text!r} has no unit, but {named[0]} stands above it. "
            f"If that is its unit, give units={ {name: named[0]} }; if not, give the right one."
        )
    scaled = not given and re.search(r"000|10[³⁶^]|thousand|million", heading.label.lower())
    # Plants write megalitres as ml, and laboratories millilitres.
    in_doubt = unit.startswith("ml") and not dated
    if scaled or in_doubt or not _converts(name, unit):
        raise ValueError(
            f"Line {table.line}: cannot convert {heading.text!r} to "
            f"{COLUMNS[name][0]}. Give its unit, as in units={ {name: COLUMNS[name][0]} }, "
            f"or leave it out with columns={ {name: None} }."
        )
    return standard_unit(unit)
