"""Step 4: decide which of a table's columns is which of ours, and in what unit."""

import re
from collections.abc import Mapping
from typing import Any

from asp_lib.core.units import ImpossibleInput, convert
from asp_lib.records import numbers
from asp_lib.records.headings import COLUMNS, standard_unit, stream, words
from asp_lib.records.layout import Field, Table

# What the influent's columns tend to have in their headings, even where we do not know them.
_HINTS = {
    "flow": r"\bq\b|flow|wassermenge|zufluss|caudal|d[eé]bit",
    "cod": r"\b(t?cod|dqo|dco|csb|chemical oxygen)",
    "bod": r"\b(c?bod|dbo|bsb|bio\w+ oxygen)",
    "tkn": r"\b(tkn|ntk|tn|kjeldahl|total nitrogen|stickstoff)\b",
    "ammonia": r"\b(am+oni|nh[34])",
    "alkalinity": r"\bal[kc]al",
}
_OF_THE_INFLUENT = {*_HINTS, "tss", "vss", "phosphorus", "ph"}
_NOT_THE_WHOLE = re.compile(r"\b(sol|filt|dissolved|removal|limit|grenzwert|load|air)|%")
_MODEL_SYMBOLS = {"snh", "sno", "snd", "xbh"}  # Among these, SS and SO are not what we call so.
_FLOW_UNIT = re.compile(r"(?i)(?<![a-z])(?:MGD|MLD|ML/d|L/s|m[3³]/[hs]|gp[md]|cfs)")


def _title(table: Table) -> str:
    return " ".join([table.grid.sheet, *(cell for _, cells in table.above for cell in cells)])


def _is_load(field: Field) -> bool:
    return standard_unit(field.heading.unit) in ("kg/d", "lb/d", "%")


def match(table: Table, date: Field | None, columns: Any, units: Any) -> dict[str, Field]:
    """Our name for each measurement that will be read."""
    asked = {name: c for name, c in columns.items() if name != "date" and c is not None}
    chosen = {name: table.find(choice, "columns") for name, choice in asked.items()}
    if len(set(chosen.values())) < len(chosen):
        raise ValueError(f"columns={asked} gives one column two names. Each needs its own.")
    modelled = _MODEL_SYMBOLS & {"".join(words(field.typed)) for field in table.fields}
    candidates: dict[str, list[Field]] = {}
    for field in (f for f in table.fields if f not in (date, *chosen.values())):
        _, label, unit, name = field.heading
        # A "Time" or "Day" column may also hold a clock, or weekdays.
        elapsed = (unit or not date) and numbers.readings(field.sample())
        other = (name == "time" and not elapsed) or (modelled and label.lower() in ("ss", "so"))
        other = other or (_is_load(field) and name not in units)
        if name and name not in ("date", *columns) and not other:
            candidates.setdefault(name, []).append(field)
    title = set(words(_title(table))) if date or "flow" in candidates | chosen else set()
    suspect = title & {"effluent", "ablauf"} and not title & {"influent", "zulauf"}
    for name, fields in candidates.items():
        field, *rivals = [f for f in fields if _converts(name, f.heading.unit)] or fields
        advice = f"columns={ {**columns, name: table.choice(field)} }"
        if rivals:
            texts = " and ".join(repr(f.text) for f in (field, *rivals))
            raise ValueError(f"{texts} could each be {name}. Choose one, as in {advice}.")
        if suspect and name in _OF_THE_INFLUENT and stream(field.heading.label) != "influent":
            doubt = f"The title or sheet name says effluent, so {field.text!r} may not be"
            raise ValueError(f"{doubt} the influent's. If it is, give {advice}.")
        chosen[name] = field
    return dict(sorted(chosen.items(), key=lambda entry: entry[1].number))


def hint(table: Table, columns: Mapping[str, Any], chosen: Mapping[str, Field]) -> str:
    """A sentence on the columns left out that may be what a design lacks, if there are any."""
    guesses: dict[str, Field] = {}
    for field in sorted(table.fields, key=lambda f: stream(f.text) != "influent"):
        text, taken = " ".join(words(field.text)), field in chosen.values()
        name = next((name for name, pattern in _HINTS.items() if re.search(pattern, text)), "")
        other = stream(text) not in ("influent", None) or _NOT_THE_WHOLE.search(text)
        if name not in ("", *columns, *chosen) and not (other or _is_load(field) or taken):
            guesses.setdefault(name, field)
    maybe = ", ".join(f"{field.text!r} may be {name}" for name, field in guesses.items())
    advice = {**columns, **{name: table.choice(field) for name, field in guesses.items()}}
    return maybe and f"Not read: {maybe}. If so, and of the raw sewage, give columns={advice}."


def _converts(name: str, unit: str) -> bool:
    try:
        if unit and COLUMNS[name][0]:
            convert(1.0, standard_unit(unit), COLUMNS[name][0])
    except ImpossibleInput:
        return False
    return True


def unit_of(table: Table, name: str, field: Field, units: Any, step: float | None) -> str:
    """The unit that the column is written in, if anything says. Dates are `step` days apart."""
    text, label, unit, _ = field.heading
    unit = units.get(name) or unit or ("d" if name == "time" and "day" in label.lower() else "")
    scaled = name not in units and re.search(r"000|10[³⁶^]|thousand|million", label.lower())
    if name == "flow" and not unit and (named := _FLOW_UNIT.search(f"{text} {_title(table)}")):
        doubt, guess = f"has no unit, but {named[0]} stands near it. If that is its unit", named[0]
    elif unit.startswith("ml/d") and step is None:
        doubt, guess = "may be in millilitres ('mL/d'). If it is in megalitres", "ML/d"
    elif name == "flow" and not (scaled or _converts(name, unit)) and _converts("volume", unit):
        period = "hour" if step and step < 0.5 else "month" if step and step >= 28 else "day"
        doubt, guess = f"is a volume. If each is one {period}'s", standard_unit(f"{unit}/{period}")
    elif scaled or not _converts(name, unit):
        raise ValueError(
            f"I cannot convert {text!r} to {COLUMNS[name][0]}. Say in units= what {name!r} is "
            f"written in, spelt like ML/d or g/L, or leave it out with columns={ {name: None} }."
        )
    else:
        return standard_unit(unit) if COLUMNS[name][0] else ""
    raise ValueError(f"{text!r} {doubt}, give units={ {**units, name: guess} }.")
