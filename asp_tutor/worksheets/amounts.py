"""The numbers of a worked line, with their units, as a person would put them into a formula."""

import math
import re

from asp_lib.core.printing import latex_number, latex_unit
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import bare, size
from asp_tutor.maths.trees import unit_dimension, unit_of

_System = dict[str, str]  # the units that stand for a gram and for a day
_ROUNDED_FROM = 100_000  # Below this, a number keeps its whole units.


def set_out(
    symbol: Quantity, numbers: Values, result: float, empirical: bool
) -> tuple[dict[Quantity, str], list[str]]:
    """LaTeX for each number that goes into a formula, and for what they come to.

    The numbers are in units that agree, so a calculator gives the first result as it stands.
    Those of an `empirical` formula have no units, since it takes them as plain numbers.
    """
    ends = [in_bold(result, symbol.unit)]
    if empirical:
        return {q: _operand(number, "") for q, number in numbers.items()}, ends
    if unit_dimension(symbol.unit) and {q.unit for q in numbers} - {""} == {symbol.unit}:
        return {q: _operand(number, bare(q.unit)) for q, number in numbers.items()}, ends
    system = _system_for([*numbers, symbol])
    factor, unit = _in_system(symbol, system)
    if factor != 1:
        ends.insert(0, _number(result * factor) + latex_unit(unit))
    amounts = {}
    for q, number in numbers.items():
        factor, unit = _in_system(q, system)
        amounts[q] = _operand(number * factor, unit)
    return amounts, ends


def in_bold(number: float, unit: str) -> str:
    """A result."""
    return rf"\mathbf{{{_number(number)}}}{latex_unit(unit)}"


def as_shown(number: float) -> float:
    """A large number cut to four figures, as every line and table of a worksheet has it."""
    return float(f"{number:.4g}") if abs(number) >= _ROUNDED_FROM else number


def _system_for(symbols: list[Quantity]) -> _System:
    """Kilograms if any symbol has them, and hours if more have those than days."""
    units = re.findall("[A-Za-z]+", " ".join(bare(q.unit) for q in symbols))
    mass = "kg" if "kg" in units else "g"
    return {"g": mass, "d": "h" if units.count("h") > units.count("d") else "d"}


def _in_system(symbol: Quantity, system: _System) -> tuple[float, str]:
    """The factor that takes a symbol's values into a system, and their unit there."""
    powers = unit_dimension(symbol.unit)
    one = math.prod(size(system.get(name, "")) ** int(power) for name, power in powers)
    if (factor := size(symbol.unit) / one) == 1:
        return 1, bare(symbol.unit) if powers else ""
    return float(factor), re.sub(r"\b[gd](?![a-z])", lambda name: system[name[0]], unit_of(powers))


def _operand(number: float, unit: str) -> str:
    text = _number(number) + latex_unit(unit)
    return rf"\left({text}\right)" if number < 0 or "times" in text else text


def _number(number: float) -> str:
    return latex_number(as_shown(number))
