"""A sympy symbol that knows its meaning, unit and range, and that checks input against them.

Python runs a package before any file in it. So whoever imports this finds that the book has
already taken its names.
"""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.substances import BELOW, stated, suits, weighed_in
from asp_lib.core.types import Array, Given, Number
from asp_lib.core.units import (
    ImpossibleInput,
    number_text,
    rival_units,
    to_unit,
    units_of,
    with_unit,
)

_GREEK = {"alpha", "beta", "eta", "lambda", "mu", "nu", "rho", "theta"}
_GREEK |= {"gamma", "delta", "epsilon", "kappa", "sigma", "tau", "phi", "omega"}  # students' own


@dataclass(frozen=True)
class Range:
    """The values that a quantity can physically take."""

    low: float = -math.inf
    high: float = math.inf
    low_allowed: bool = True
    high_allowed: bool = True

    def fault(self, value: float) -> str:
        """Why `value` lies outside the range, or "" if it lies inside."""
        if not math.isfinite(value):
            return "it must be a finite number"
        if value < self.low or (value == self.low and not self.low_allowed):
            return (
                f"it must be {'at least' if self.low_allowed else 'above'} {number_text(self.low)}"
            )
        if value > self.high or (value == self.high and not self.high_allowed):
            limit = (
                f"it must be {'at most' if self.high_allowed else 'below'} {number_text(self.high)}"
            )
            if self.high == 1 and 2 <= value <= 100:
                return f"{limit} (for {number_text(value)} % write {number_text(value / 100)})"
            return limit
        return ""


ANY = Range()
POSITIVE = Range(0, low_allowed=False)
NON_NEGATIVE = Range(0)
FRACTION = Range(0, 1)
POSITIVE_FRACTION = Range(0, 1, low_allowed=False)
FRACTION_BELOW_ONE = Range(0, 1, high_allowed=False)

QUANTITIES: dict[str, "Quantity"] = {}


class Quantity(sp.Symbol):
    """A symbol of the workbook. A name has one meaning through all the chapters.

    `name` is its Python name, and also how it prints ("theta_c" gives θ with a subscript c)
    unless `written` says otherwise. Input outside `typical` computes, with a note. The
    `familiar` values are the book's own, which a student may use in place of a question's.
    `of` says what is weighed, as in "COD" or "substrate/VSS", where the unit does not say.
    """

    meaning: str
    unit: str
    valid: Range
    typical: tuple[float, float] | None
    familiar: Sequence[float]
    aliases: tuple[str, ...]
    written: str
    of: str = ""

    def __new__(
        cls,
        name: str,
        meaning: str,
        unit: str = "",
        valid: Range = POSITIVE,
        *,
        typical: tuple[float, float] | None = None,
        familiar: Sequence[float] = (),
        aliases: tuple[str, ...] = (),
        written: str = "",
        of: str = "",
    ) -> "Quantity":
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise ValueError(f'{name!r} cannot be typed as a symbol. Spell it as in "theta_c".')
        unit = _as_printed(unit)
        if known := QUANTITIES.get(name):
            if (known.meaning, known.unit) != (meaning, unit):
                raise ValueError(
                    f"{name} already stands for {known.meaning} ({known.unit or 'no unit'}). Use "
                    "that symbol, or choose another name."
                )
            return known
        sign = "real" if valid.low < 0 else "positive" if valid.fault(0) else "nonnegative"
        self: Quantity = sp.Symbol.__xnew__(cls, name, **{sign: True})
        self.meaning, self.unit, self.valid, self.familiar = meaning, unit, valid, familiar
        self.typical, self.aliases, self.written = typical, aliases, written or name
        self.of = of
        QUANTITIES[name] = self
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[object, ...], Mapping[str, object]]:
        details = {"typical": self.typical, "aliases": self.aliases, "written": self.written}
        return (self.name, self.meaning, self.unit, self.valid), details | {"of": self.of}

    def _latex(self, printer: object = None) -> str:
        return latex_name(self.written)

    @property
    def html(self) -> str:
        """The symbol as HTML."""
        return html_name(self.written)

    def text(self, value: float, digits: int = 4) -> str:
        """A value of this quantity with its unit, as in "4,702 m³"."""
        return with_unit(value, self.unit, digits)

    @property
    def weighs(self) -> tuple[str, str]:
        """The substances above the line and below it. Where any will do, it is ""."""
        above, _, below = self.of.partition("/")
        return (above, below) if self.of else weighed_in(self.unit)

    def read(self, given: Given, argument: str = "") -> Number:
        """`given` as a float or an array in this quantity's unit, if a plant could have it."""
        return self.checked(self.converted(given, argument), argument)

    def converted(self, given: Given, argument: str = "") -> Any:
        """`given` in this quantity's unit, unless its unit is in doubt or its substance wrong."""
        try:
            if isinstance(given, list | tuple):
                value = [to_unit(item, self.unit) for item in given]
            else:
                value = to_unit(given, self.unit)
        except ImpossibleInput as error:
            raise self.refusal(given, argument, str(error)) from None
        for unit in units_of(given):
            if not unit and rival_units(self.unit):
                raise self._needs_unit(given, argument)
            if fault := self.substance_fault(unit):
                raise self.refusal(given, argument, fault)
        return value

    def substance_fault(self, unit: str) -> str:
        """Why what `unit` says is weighed will not do for this quantity, or "" if it will."""
        for side, named in stated(unit):
            if not suits(named, wanted := self.weighs[side]):
                return wrong_substance(side, named, wanted)
        return ""

    def checked(self, plain: Any, argument: str = "") -> Number:
        """Numbers that are known to be in this quantity's unit, if a plant could have them."""
        subject, value = self._subject(argument), self._numbers(plain, argument)
        if value.size == 0:
            raise ImpossibleInput(f"{subject} is empty, but it needs at least one value.")
        for extreme in _extremes(value):
            if fault := self.valid.fault(extreme):
                raise ImpossibleInput(f"{subject} is {self.text(extreme)}, but {fault}.")
        return value if value.ndim else float(value)

    def refusal(self, given: object, argument: str, cause: str) -> ImpossibleInput:
        """An error that shows what was given for this quantity, and why it will not do."""
        return ImpossibleInput(f"{self._subject(argument)} is {given!r}, but {cause}.")

    def _subject(self, argument: str) -> str:
        subject = f"The {self.meaning} ({argument or self.name})"
        return subject.replace("The your ", "Your ")

    def _numbers(self, plain: Any, argument: str) -> Array:
        with suppress(TypeError, ValueError, OverflowError):
            if plain is not None and np.asarray(plain).dtype.kind not in "bcmM":
                return np.asarray(plain, dtype=float)
        raise self.refusal(plain, argument, "it must be a number")

    def _needs_unit(self, given: Any, argument: str) -> ImpossibleInput:
        units = rival_units(self.unit)

        def either(form: str) -> str:
            return " or ".join(form.replace("UNIT", unit) for unit in units)

        if isinstance(given, list | tuple) or np.ndim(given):
            one = either('"2 UNIT"')
            other = either('pint.Quantity(values, "UNIT")').replace('"/', '"1/')
        else:
            number = number_text(float(self._numbers(given, argument)), 6)
            one = either(f'{argument or self.name}="{number} UNIT"')
            other = either('f"{x} UNIT"')
        return ImpossibleInput(
            f"{self._subject(argument)} needs its unit, as in {one}. For a variable, write "
            f"{other}. A model's result is in {units[1]}, and a worksheet's is in the unit that "
            "the sheet shows."
        )

    def note(self, value: Number) -> str:
        """A sentence if `value` is possible but unusual, otherwise ""."""
        if self.typical:
            low, high = self.typical
            for extreme in _extremes(np.asarray(value)):
                if not low <= float(f"{extreme:.9g}") <= high:
                    usual = f"{number_text(low)} to {self.text(high)}"
                    return f"The {self.meaning} is {self.text(extreme)}, outside the usual {usual}."
        return ""


def wrong_substance(side: int, named: str, wanted: str) -> str:
    """Why an amount of one substance cannot stand for another."""
    how = "per mass of" if side == BELOW else "an amount of"
    return f"it must be {how} {wanted}, not of {named}. Convert it first"


def latex_name(written: str) -> str:
    """LaTeX for a spelling such as "theta_c,min" or "Y'"."""
    if derivative := re.fullmatch(r"(d\w)/(dt)", written):
        return rf"\frac{{{derivative[1]}}}{{{derivative[2]}}}"
    base, _, subscript = written.partition("_")
    if base in _GREEK:
        base = "\\" + base
    elif len(base.rstrip("'")) > 1:
        base = rf"\mathrm{{{base}}}"
    # Words stand upright. Strings of initials, such as "upi", stay italic.
    subscript = re.sub(r"\b(?!u[ps]i)[A-Za-z]{3,}", r"\\mathrm{\g<0>}", subscript)
    return f"{base}_{{{subscript}}}" if subscript else base


def html_name(written: str) -> str:
    """HTML for the same spellings."""
    base, _, subscript = written.replace("'", "′").partition("_")
    if base in _GREEK:
        base = unicodedata.lookup(f"GREEK SMALL LETTER {base.replace('mb', 'm')}")
    if len(base.rstrip("′")) == 1:
        base = f"<i>{base[0]}</i>" + base[1:].replace("′", "\u2009′")  # clear of the leaning letter
    return f"{base}<sub>{subscript}</sub>" if subscript else base


def _as_printed(unit: str) -> str:
    """A unit as a keyboard gives it, such as "kg/(m3*d)" or "1/d", in the workbook's spelling."""
    unit = re.sub(r"m(?:\^|\*\*)?([23])", lambda m: "m" + "²³"[m[1] == "3"], unit)
    return re.sub(r"[*.]", "·", re.sub("^1/", "/", unit))


def _extremes(value: Array) -> tuple[float, ...]:
    # NaN spreads to both ends, so two passes check a whole array.
    return (float(value.min()), float(value.max())) if value.ndim else (float(value),)
