"""Read, convert and print units. Pint is loaded only when a conversion needs it."""

import math
import re
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pint import Unit, UnitRegistry

# Sizes in grams, metres and days, the system in which equations need no conversion factors.
_SIZES = {
    "mg": Fraction(1, 1000),
    "kg": Fraction(1000),
    "mL": Fraction(1, 10**6),
    "L": Fraction(1, 1000),
    "ML": Fraction(1000),
    "min": Fraction(1, 1440),
    "h": Fraction(1, 24),
    "yr": Fraction(1461, 4),
    "%": Fraction(1, 100),
    # Energy is in kJ, which is kPa·m³. An equation that ties it to mass must be empirical.
    "kWh": Fraction(3600),
    "kW": Fraction(86_400),
} | dict.fromkeys(["", "g", "m", "m²", "m³", "d", "°C", "kPa", "kJ"], Fraction(1))
_BASE_NAMES = {"mg": "g", "kg": "g", "mL": "m³", "L": "m³", "ML": "m³", "%": ""} | dict.fromkeys(
    ["min", "h", "yr"], "d"
)
_BASE_NAMES |= {"kWh": "kJ", "kW": "kJ/d"}

US_CUSTOMARY = {
    "m": "ft",
    "m²": "ft²",
    "m³": "Mgal",
    "m³/d": "MGD",
    "m³ air/d": "ft³/min",
    "m³/min": "ft³/min",
    "m³/m³": "ft³/gal",
    "m³/kg": "ft³/lb",
    "m/d": "gal/(ft²·d)",
    "m/h": "ft/h",
    "m³/(m·d)": "gal/(ft·d)",
    "kg": "lb",
    "kg/d": "lb/d",
    "kg/m³": "lb/ft³",
    "kg/(m³·d)": "lb/(ft³·d)",
    "kg/(m²·d)": "lb/(ft²·d)",
    "kg/(m²·h)": "lb/(ft²·h)",
    "kPa": "psi",
    "kW": "hp",
    "°C": "°F",
}

# What is being weighed, as in "kg O₂/d": it helps a reader and plays no part in a conversion.
SUBSTANCE = re.compile(
    r"(?:(?<=[gG])|(?<=lb)|\s)[- ]?(?:as |of )?"
    r"((?i:(?:ML)?[TVI]?SS|BOD_?[5₅u]?|COD|CaCO_?[3₃]|O_?[2₂]|NH_?[34₃₄]-N|NO_?[3₃]-N|air|oxygen)"
    r"|O|N|P)(?![A-Za-z0-9])"
)
# Units per day that as many books give per hour or per minute.
_OFTEN_SHORTER = {"m/d": "m/h", "kg/(m²·d)": "kg/(m²·h)", "m³ air/d": "m³ air/min"}
# Spellings that pint lacks, or would take for something else: to it, "H" is a henry.
_SPELLINGS = [
    (r"(?i)\bppm\b", "mg/L"),
    (r"(?i)\bper ?cent\b", "%"),
    (r"(?i)\bper\b|\ba(?= day)", "/"),
    (r"(?i)\b(?:cubic|cu\.?) ?(m|met\w+|ft|feet|foot)\b", r"\1^3"),
    (r"(?i)\b(?:square|sq\.?) ?(m|met\w+|ft|feet|foot)\b", r"\1^2"),
    (r"(?i)\bmg(?= ?/ ?l)", "mg"),
    (
        r"(?i)(?<![a-z])(?:[dhgm]|kg|hrs?|mins?|lbs?|ft|gal|(?!mgal|mega)[a-z]{4,}|day)(?![a-z])",
        "lower",
    ),
    (r"(?<=[A-Za-z])(-?[1-4])(?!\d)", r"^\1"),
    (r"\^\s*[({](-?\d)[)}]", r"^\1"),
    (r"(?<![\w^-])(?:1,?000|10\^3)(?![\d,])\s*", "thousand "),
    (r"(?<![\w^-])10\^6\s*", "million "),
    (r"(?<=\w)[.-](?=[A-Za-z])|(?<=[\d²³])(?=[A-Za-z])", "*"),
]
_AMOUNT = re.compile(
    r"([-+]?(?:[1-9]\d{0,2}(?:[, ]\d{3})+(?![\d/])(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"\s*(.*)"
)
ALKALI_GRAMS = 50  # of CaCO₃, for each equivalent
_TEMPERATURES = {"c": "degC", "f": "degF"}


class ImpossibleInput(ValueError):
    """Input that no plant could have. The message is a sentence fit to show a student."""


def bare(unit: str) -> str:
    """The unit without its substance: "kg VSS/d" gives "kg/d"."""
    return SUBSTANCE.sub("", unit).strip()


@cache
def size(unit: str) -> Fraction:
    """How many grams, metres and days one of the workbook's own units is."""
    above, _, below = bare(unit).partition("/")
    sizes = [
        math.prod((_SIZES[name] for name in side.strip("()").split("·")), start=Fraction(1))
        for side in (above, below)
    ]
    return sizes[0] / sizes[1]


def base_unit(unit: str) -> str:
    """The same unit spelt in grams, metres and days."""
    return re.sub(r"[A-Za-z%]+", lambda name: _BASE_NAMES.get(name[0], name[0]), bare(unit))


def in_days(unit: str) -> str:
    """The same unit with days in the place of hours or minutes."""
    return re.sub(r"\b(h|min)\b", "d", unit)


@cache
def rival_units(unit: str) -> tuple[str, ...]:
    """The two units that a plain number could be in, if `unit` leaves its unit of time in doubt."""
    shorter = _OFTEN_SHORTER.get(unit, unit)
    return () if shorter == in_days(unit) else (bare(shorter), bare(in_days(unit)))


@cache
def registry() -> "UnitRegistry":
    """Pint's registry, taught the trade's abbreviations."""
    import pint

    units: UnitRegistry = pint.UnitRegistry(on_redefinition="ignore")
    for definition in (
        "MGD = 1e6 * gallon / day = mgd = Mgd",
        "MLD = megaliter / day = mld",
        "gpd = gallon / day = GPD",
        "gpm = gallon / minute = GPM",
        "cfs = foot ** 3 / second = CFS",
        "cfm = foot ** 3 / minute = CFM",
        "MG = 1e6 * gallon",
        "equivalent = mole = eq = Eq = val",
        "thousand = 1000",
        "million = 1e6",
    ):
        units.define(definition)
    return units


@cache
def parse_unit(unit: str) -> "Unit":
    """A pint unit from a spelling such as "m3/d", "d-1", "per day" or "mg VSS/L"."""
    unknown = ImpossibleInput(f"{unit[:60]!r} is not a unit that I know")
    if len(unit) > 80:
        raise unknown
    text = bare(unit).translate(str.maketrans("−[]", "-()")).replace("**", "^")
    if scale := re.fullmatch(r"(?:[°º]|deg(?:rees?)?)?\s*([CcFf])", text):
        return registry().parse_units(_TEMPERATURES[scale[1].lower()])
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, (lambda m: m[0].lower()) if spelling == "lower" else spelling, text)
    # Engineers write kg/m2.h for kg/(m²·h).
    if "/" in text and "(" not in text:
        text = "/".join(f"({part.strip() or 1})" for part in text.split("/"))
    # Pint works out any arithmetic in a unit, and a tower of powers would never finish.
    if re.search(r"[^\w\s/*^()·%°⁻-]|[\d²³][\s)]*(\^|\*\s*\*)|\d[\d_eE]", text):
        raise unknown
    try:
        return registry().parse_units("1" + text if text.startswith("/") else text)
    except Exception:  # Pint's parser lets tokenizer and assertion errors out.
        raise unknown from None


def convert(value: Any, unit: str, to: str) -> Any:
    """A number or array in `unit`, expressed in `to`."""
    if bare(unit) == bare(to):
        return value
    if base_unit(unit) == base_unit(to):
        with suppress(KeyError):  # Between the workbook's own units, pint need not be loaded.
            ratio = size(unit) / size(to)
            return value * ratio.numerator / ratio.denominator
    source, target = parse_unit(unit), parse_unit(to)
    if "CaCO" in to and "[substance]" in source.dimensionality:
        # Alkalinity counts moles of charge, and a mole of CaCO₃ itself has two.
        value = value * ALKALI_GRAMS * (2 if re.search("(?i)mol.*caco", unit) else 1)
        source = source * parse_unit("g/mol")
    with suppress(Exception):  # Units such as decibels and degrees fail in several ways.
        # To pint an angle is a plain number, and the "mil" of "mil gal/d" is an angle.
        if "radian" not in str(registry().get_root_units(source)[1]):
            return registry().Quantity(value, source).m_as(target)
    raise ImpossibleInput(f"{unit or 'it'} cannot be converted to {to or 'a plain number'}")


def to_unit(value: Any, unit: str) -> Any:
    """Text such as "5 MGD" or a pint quantity, in `unit`. Anything else is returned as it is."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return convert(value.magnitude, format(value.units, "D"), unit)
    if not isinstance(value, str):
        return value
    amount = _AMOUNT.fullmatch(value.strip().replace("−", "-"))
    if not amount:
        raise ImpossibleInput("it does not start with a number")
    if amount[2].startswith(","):
        raise ImpossibleInput("decimals take a point, not a comma")
    number = float(re.sub("[, ]", "", amount[1]))
    return convert(number, amount[2], unit) if amount[2] else number


def units_of(value: object) -> set[str]:
    """The units that come with a value, or with the items of a list. A plain number's is ""."""
    if isinstance(value, list | tuple):
        if all(issubclass(kind, int | float) for kind in set(map(type, value))):  # long lists
            return {""}
        return {unit for item in value for unit in units_of(item)}
    if isinstance(value, str):
        amount = _AMOUNT.fullmatch(value.strip().replace("−", "-"))
        return {amount[2] if amount else ""}
    return {
        format(value.units, "D") if hasattr(value, "magnitude") and hasattr(value, "units") else ""
    }


def number_text(value: float, digits: int = 4) -> str:
    """A number for reading: `digits` significant figures, and whole units for large ones."""
    if not math.isfinite(value):
        return str(value).replace("inf", "∞").replace("-", "−")
    # Rounding twice keeps a tie from falling differently on another machine.
    value = float(f"{value:.9g}") + 0.0
    if abs(value) >= 10 ** (digits - 1) and abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value:,.{digits}g}".replace("-", "−").replace("e−0", "e−")


def with_unit(value: float, unit: str, digits: int = 4) -> str:
    """A number and its unit, as in "4,702 m³"."""
    return f"{number_text(value, digits)} {unit}".strip()
