"""Step 4: decide which of a table's columns is which of ours, and in what unit."""

import re

from asp_lib.core.units import ImpossibleInput, convert
from asp_lib.records import numbers
from asp_lib.records.headings import (
    COLUMNS,
    FLOW_UNITS,
    may_hide_a_scale,
    names_sewage,
    standard_unit,
    stream,
    words,
)
from asp_lib.records.layout import Field, Table
from asp_lib.records.request import Request, as_list

ADDING = "To add trains, list one flow column for each in square brackets, and likewise strengths."
_STRENGTHS = {"cod", "bod", "tkn", "ammonia", "alkalinity", "tss", "vss", "phosphorus"}
_WEATHER = re.compile(r"(?i)\b(hum[ie]d|wind(?!ow)|viento|visibility|atmospheric|luft(feu|druck))")
_LOAD = re.compile(r"(?i)\b(load|carga|charge)|fracht")
_MULTIPLIER = re.compile(r"(?i)000|10[³⁶^*]|\de\+?\d|thousand|million")
_PREFIXED = re.compile(r"\b[kKMT]m\^?[3³]")  # To a plant, km³ is 1,000 m³. To pint, it is 10⁹.
_LEAST_UNSCALED = 10_000  # m³/d or kg/d. No plant takes a thousand times as much.
_USUAL_UNITS = (*FLOW_UNITS, "g/L", "kg/d", "meq/L", "mmol CaCO3/L", "°F", "h")


def _converts(unit: str, target: str) -> bool:
    try:
        if unit and target:
            convert(1.0, standard_unit(unit), target)
    except ImpossibleInput:
        return False
    return True


def is_load(name: str, unit: str) -> bool:
    """Whether a strength is written as a mass for each day."""
    return name in _STRENGTHS and not _converts(unit, "mg/L") and _converts(unit, "kg/d")


def match(table: Table, request: Request) -> dict[str, list[Field]]:
    """Our name for each measurement that will be read, with a column for each of its trains."""
    chosen, dated = _named(table, request), any(f.name == "date" for f in table.fields)
    free = [field for field in table.fields if not field.name]
    settled = {"date", *chosen, *(name for name, c in request.columns.items() if c is None)}
    # Among a model's symbols, SS and SO are not what we call so.
    modelled = any(words(field.typed) == ["snh"] for field in free)
    candidates: dict[str, list[Field]] = {}
    for field in free:
        label, unit, name = field.heading
        # A "Time" or "Day" column may also hold a clock, or weekdays.
        elapsed = (unit or not dated) and numbers.readings(field.sample())
        other = (name == "time" and not elapsed) or (modelled and label.lower() in ("ss", "so"))
        if name and name not in settled and not other and unit != "%":
            candidates.setdefault(name, []).append(field)
    for name, fields in candidates.items():
        fields = [f for f in fields if _converts(f.heading.unit, COLUMNS[name][0])] or fields
        if name == "flow":  # Beside "Flow", a "Flow 2" may be the rest of the plant.
            twin = re.compile(rf"(?i){re.escape(fields[0].heading.label)}\W+\w")
            fields += [field for field in free if twin.fullmatch(field.heading.label)]
        if len(fields) > 1:
            doubt = f"Several columns could be {name!r}, so name it in columns="
            raise ValueError(f"{doubt}. {table.listing(fields)}\n{ADDING}")
        if _is_the_sewages(table, name, fields[0].text, request):
            chosen[name], fields[0].name = fields, name
    if not chosen:
        raise ValueError(
            "No heading is one that I know. Say in columns= which is 'flow', which is 'cod' and "
            f"so on. {table.listing()}\n{ADDING}"
        )
    return dict(sorted(chosen.items(), key=lambda entry: entry[1][0].number))


def _is_the_sewages(table: Table, name: str, heading: str, request: Request) -> bool:
    naming = request.plus("columns", {name: heading})
    title = words(" ".join([table.grid.sheet, *(c for _, cells in table.above for c in cells)]))
    says_effluent = {"effluent", "ablauf"} & {*title} and not {"influent", "zulauf"} & {*title}
    of_the_sewage = name in {"flow", *_STRENGTHS} - {"tss", "vss"}  # Solids may be a reactor's.
    if says_effluent and of_the_sewage and stream(heading) != "influent":
        doubt = f"The title or sheet name says effluent, so {heading!r} may not be the influent's"
        raise ValueError(f"{doubt}. If it is, give {naming}.")
    if name != "temperature" or names_sewage(heading):
        return True
    if weather := any(_WEATHER.search(" ".join(words(f.text))) for f in table.fields):
        doubt = f"{heading!r} stands among weather columns, so it may be the air's"
        table.notes.append(f"{doubt} and is left out. If it is the sewage's, give {naming}.")
    return not weather


def _named(table: Table, request: Request) -> dict[str, list[Field]]:
    """The columns that the caller named."""
    asked = {name: as_list(choice) for name, choice in request.columns.items() if name != "date"}
    chosen = {name: fields for name in asked if (fields := table.find(asked[name], "columns"))}
    for name, fields in chosen.items():
        if len(fields) not in (1, len(chosen.get("flow", ()))):
            raise ValueError(f"columns= must list one column of {name}, or as many as of 'flow'.")
        for field in fields:
            if field.name:
                raise ValueError(f"columns= asks for {field.text!r} as {name} and {field.name}.")
            field.name = name
    return chosen


def unit_of(table: Table, field: Field, request: Request) -> str:
    """The unit that the column is written in, if anything says. A flow must have one."""
    (label, unit, _), text, name = field.heading, field.text, field.name
    target, dated = COLUMNS[name][0], any(other.name == "date" for other in table.fields)
    given = str(request.units.get(name) or "")
    unit = given or unit
    in_doubt = not given and (
        _MULTIPLIER.search(label)
        or _PREFIXED.search(unit)
        or (not unit and (name == "flow" or (name in _STRENGTHS and _LOAD.search(text))))
        or (unit.startswith("ml/d") and not dated)  # megalitres, or a bench's millilitres
        or ("mol" in unit.lower() and "caco" in text.lower())  # moles of charge, or of CaCO₃
    )
    if not in_doubt and (_converts(unit, target) or is_load(name, unit)):
        return standard_unit(unit) if target else ""
    if given:
        raise ValueError(f"I cannot convert {given!r} to {target}. Do so in your spreadsheet.")
    usual = (u for u in (target, *_USUAL_UNITS) if _converts(u, target) or is_load(name, u))
    options = "".join(f"\n  {request.plus('units', {name: u})}" for u in dict.fromkeys(usual))
    raise ValueError(
        f"{text!r} has no unit that I can be sure of. Find out its unit, and give it, as in:"
        f"{options}\nOr leave the column out:\n  {request.plus('columns', {name: None})}"
    )


def refuse_hidden_scale(field: Field, usual: float, request: Request) -> None:
    """Stop if a flow or a load, whose `usual` value is in m³/d or kg/d, may be in thousands."""
    name, unit = field.name, field.unit
    if usual < _LEAST_UNSCALED and not request.units.get(name) and may_hide_a_scale(field.text):
        options = (request.plus("units", {name: scale + unit}) for scale in ("", "1000 "))
        raise ValueError(
            f"{field.text!r} has a word that I do not know, which could mean thousands or "
            "millions. Find out its unit, and give it, as in:\n  " + "\n  ".join(options) + "\n"
            f"That unit is taken for every column of {name}. If theirs differ, shorten each "
            f"heading in the file to one word and the true unit, as in 'East ({unit})'."
        )
