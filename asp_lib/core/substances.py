"""What a unit says is being weighed, as in "mg VSS/L", and whether that suits a quantity."""

import re
from functools import lru_cache

from asp_lib.core.units import SUBSTANCE, bare

_SPELLINGS = {
    "VSS": "(ML)?VSS",
    "TSS": "(ML)?T?SS",
    "ISS": "(ML)?ISS",
    "BOD₅": "BOD_?[5₅]",
    "BODu": "BOD_?u",
    "BOD": "BOD_?",
    "COD": "COD",
    "oxygen": "O.*",
    "ammonia": "NH.*",
    "nitrate": "NO.*",
    "N": "N",
    "P": "P",
    "CaCO₃": "CaCO.*",
    "air": "air",
}
_DEMANDS = {"BOD₅", "BODu", "BOD", "COD"}
_NITROGEN = {"ammonia", "nitrate"}
# What else may be written for each. A laboratory reports BOD and COD as oxygen.
_ALSO = {
    "substrate": {*_DEMANDS, *_NITROGEN, "oxygen", "N"},
    "BOD₅": {"BOD", "oxygen"},
    "BODu": {"BOD", "oxygen"},
    "BOD": {"BOD₅", "BODu", "oxygen"},
    "COD": {"oxygen"},
    "oxygen": {"COD", "BODu"},
    "dissolved oxygen": {"oxygen"},
    "N": _NITROGEN,
    "ammonia": {"N"},
    "nitrate": {"N"},
    "TKN": {"N"},
    "total nitrogen": {"N"},
}
_MASS = re.compile(r"(?:g|lbs?|grams?|pounds?)\b")
ABOVE, BELOW = 0, 1


@lru_cache(maxsize=256)
def stated(unit: str) -> tuple[tuple[int, str], ...]:
    """Each substance that a unit names, after its side of the line.

    A substance goes with the mass before it, so that of "mg/L TSS" is above the line.
    """
    found = []
    for match in SUBSTANCE.finditer(unit):
        before = bare(unit[: match.start()]).replace(" per ", "/")
        below = len(_MASS.findall(before)) > 1 or _MASS.search(before.partition("/")[2])
        kind = next(k for k, names in _SPELLINGS.items() if re.fullmatch(names, match[1], re.I))
        found.append((BELOW if below else ABOVE, kind))
    return tuple(found)


def weighed_in(unit: str) -> tuple[str, str]:
    """What one of the workbook's own units weighs, above the line and below it."""
    sides = dict(stated(unit))
    return "dissolved oxygen" if unit == "mg O₂/L" else sides.get(ABOVE, ""), sides.get(BELOW, "")


def suits(named: str, wanted: str) -> bool:
    """Whether an amount of `named` can stand where `wanted` is weighed."""
    return wanted in ("", named) or named in _ALSO.get(wanted, ())


def substance(unit: str) -> str:
    """The broad kind of thing that a unit weighs, if it says: "kg COD/d" gives "oxygen"."""
    kind = next((kind for _, kind in stated(unit.partition("/")[0]) if kind != "air"), "")
    return "oxygen" if kind in _DEMANDS else "N" if kind in _NITROGEN else kind
