"""A student's own numbers, and question text with them filled in."""

import hashlib
import math
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache
from numbers import Real

from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import bare, convert, number_text, to_unit, units_of, with_unit
from asp_tutor.questions.exercises import Question

PLACEHOLDER = re.compile(r"\[\[(\w+)(?::([^\]]+))?\]\]")
TRIAL_STUDENTS = (None, "ab123", "cd456", "ef789")  # for whom a new question is tried


@dataclass(frozen=True, init=False)
class Vary:
    """`usual` for the class; for a student with an id, one of `low`, `low + step`, … `high`.

    They are in the symbol's own unit, unless they are given one: `Vary(5, 3, 8, 0.5, "MGD")`, or
    `Vary("5 MGD", "3 MGD", "8 MGD", "0.5 MGD")`.
    """

    usual: float
    low: float
    high: float
    step: float
    unit: str

    def __init__(
        self,
        usual: float | str,
        low: float | str,
        high: float | str,
        step: float | str,
        unit: str = "",
    ) -> None:
        stated = (usual, low, high, step)
        if len(units := {unit, *map(_unit_in, stated)} - {""}) > 1:
            raise ValueError(f"Vary{stated} needs all four of its values in one unit.")
        unit = next(iter(units), "")
        numbers = [to_unit(value, unit) for value in stated]
        are_numbers = all(isinstance(x, Real) and math.isfinite(x) for x in numbers)
        if not (are_numbers and numbers[1] <= numbers[2] and numbers[3] > 0):
            raise ValueError(
                f"Vary{stated} needs numbers in the order usual, low, high, step, with low no "
                "more than high and a step above 0."
            )
        vars(self).update(zip(("usual", "low", "high", "step"), numbers, strict=True), unit=unit)

    @property
    def highest(self) -> float:
        """The last value, which is `high` if the step divides the range."""
        return round(self.low + self.step * (self._count - 1), 9)

    def pick(self, seed: str) -> float:
        """The value that `seed` gives, on every machine and in every version."""
        return round(self.low + self.step * (seeded_integer(seed) % self._count), 9)

    @property
    def _count(self) -> int:
        return round((self.high - self.low) / self.step) + 1


@dataclass(frozen=True)
class Personal(Question):
    """A question with numbers of the student's own.

    In its text, [[Q]] stands for Q with its unit, and [[Q:MGD]] for Q in MGD. A value that is
    `given` with a unit, as in "6 h", is shown in that unit. It shares the numbers of any question
    whose id is in `numbers_of`. A problem gives its parts the text above them, as their `setting`.
    """

    personal = True

    _: KW_ONLY
    given: Mapping[Quantity, float | str | Vary]
    numbers_of: str = ""
    setting: str = ""

    @property
    def wording(self) -> str:
        """The whole question, before its numbers are filled in."""
        return self.text

    @cached_property
    def given_units(self) -> dict[str, str]:
        """The unit of each value that was not given in its symbol's own, by the symbol's name."""
        units = {q: v.unit if isinstance(v, Vary) else _unit_in(v) for q, v in self.given.items()}
        return {
            q.name: unit.replace("m3", "m³").replace("m2", "m²").replace("ft3", "ft³")
            for q, unit in units.items()
            if unit and not math.isclose(convert(1.0, unit, q.unit), 1)
        }

    @cached_property
    def shown_units(self) -> dict[str, str]:
        """Those, and the units that the text asks for."""
        asked = PLACEHOLDER.finditer(f"{self.setting} {self.text}")
        return self.given_units | {found[1]: found[2] for found in asked if found[2]}

    def numbers(self, seed: str) -> Values:
        """The data of the question, each in its symbol's unit."""
        if seed and self.numbers_of:
            seed = f"{self.numbers_of}|{seed.partition('|')[2]}"
        numbers = {}
        for q, value in self.given.items():
            if isinstance(value, Vary):
                picked = value.pick(f"{seed}|{q.name}") if seed else value.usual
                numbers[q] = in_own_unit(q, picked, value.unit)
            else:
                numbers[q] = in_own_unit(q, value)
        return numbers

    def prompt(self, seed: str) -> str:
        return self.filled(self.wording, self.numbers(seed), digits=6)

    def filled(self, text: str, values: Values, digits: int) -> str:
        """`text` with a value and unit in each placeholder."""
        by_name = {q.name: q for q in values}

        def spell(placeholder: re.Match[str]) -> str:
            q = by_name[placeholder[1]]
            unit = placeholder[2] or self.given_units.get(q.name, q.unit)
            number = number_text(convert(values[q], q.unit, unit), digits)
            return f"{number}\u00a0{unit}" if bare(unit) else number

        return PLACEHOLDER.sub(spell, text)

    def numbers_for_key(self, seed: str) -> str:
        """The data on one line, in the units in which the student sees them."""
        shown = []
        for q, value in self.numbers(seed).items():
            unit = self.shown_units.get(q.name, q.unit)
            shown.append(f"{q} = {with_unit(convert(value, q.unit, unit), unit, 6)}")
        return "; ".join(shown)


def in_own_unit(symbol: Quantity, value: float | str, unit: str = "") -> float:
    """A value as a number in its symbol's unit. A plain number with no `unit` is that already."""
    if unit or isinstance(value, str):
        return _converted(symbol, f"{value} {unit}".strip())
    return value


@lru_cache(maxsize=4096)
def _converted(symbol: Quantity, text: str) -> float:
    return float(symbol.converted(text))


def _unit_in(value: object) -> str:
    return next(iter(units_of(value)), "") if isinstance(value, str) else ""


def seeded_integer(seed: str) -> int:
    """A random whole number below 2⁶⁴ that depends on `seed` alone."""
    return int.from_bytes(hashlib.sha256(seed.encode(errors="replace")).digest()[:8], "big")
