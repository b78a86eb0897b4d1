"""A calculation's steps as a worksheet takes them: each is solved for its one unknown."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Quantity, Values
from asp_tutor.worksheets.own_equation import sides_of
from asp_tutor.worksheets.rearranging import tidied
from asp_tutor.worksheets.step import Step
from asp_tutor.worksheets.working import Working, worked_line, working_of

Stated: TypeAlias = "Equation | sp.Eq | str"
"""A step as its author wrote it."""


@dataclass(frozen=True, repr=False)
class Implicit(Equation):
    """A `step` that has to be solved for `lhs`. Where no formula gives that, `rhs` is None."""

    step: Step = field(kw_only=True)

    @cached_property
    def inputs(self) -> tuple[Quantity, ...]:
        return tuple(self.step.needs)

    def evaluate(self, values: Values) -> float:
        """The one value that fits, or else a ValueError."""
        return _solved(self.step, tuple(values[q] for q in self.inputs))

    def __repr__(self) -> str:
        return f"{self.step.left} = {self.step.right}"


def solved_in_turn(steps: Iterable[Stated], given: Collection[Quantity]) -> list[Equation]:
    """Each step with its unknown on the left, or else a ValueError that names it."""
    known, equations = list(given), []
    for step in steps:
        equations.append(_for_its_unknown(step, known))
        known.append(equations[-1].lhs)
    return equations


def worked(values: Values, equations: Iterable[Equation]) -> Working:
    """The equations' working, line by line."""
    known, lines = dict(values), []
    for equation in equations:
        if isinstance(equation, Implicit):
            lines.append(worked_line(equation.step, known, equation.evaluate(known), "SI"))
        else:
            lines += working_of(known, [equation])
        known[equation.lhs] = lines[-1].value
    return Working(tuple(lines))


def _for_its_unknown(stated: Stated, known: Collection[Quantity]) -> Equation:
    if isinstance(stated, Equation) and isinstance(stated.lhs, sp.Symbol):
        if all(symbol in known for symbol in stated.inputs):
            return stated
        left, right, ours = stated.lhs, sp.S(stated.rhs), stated
    else:
        typed = stated.eq if isinstance(stated, Equation) else stated
        left, right, ours = *sides_of(typed, known), None
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    unknown = [symbol for symbol in symbols if symbol not in known]
    if len(unknown) > 1:
        needed = [q for q in unknown if q != left]
        names = ", ".join(map(str, needed))
        lacks = names if left in unknown else f"all but one of {names}"
        raise ValueError(f"{stated} needs {lacks}, from `given` or from an earlier step.")
    symbol = unknown[0] if unknown else left
    if not (symbol.is_Symbol and symbol.name):
        raise ValueError(f"{stated} must be an equation with one unknown in it.")
    step = Step(symbol, left, right, ours)
    if step.direct:
        return Equation(symbol, tidied(right))
    formula = None if step.formula is None else tidied(step.formula)
    return Implicit(symbol, formula, empirical=bool(ours and ours.empirical), step=step)


@lru_cache(maxsize=4096)  # Marking one answer asks several times, and a trial is slow.
def _solved(step: Step, numbers: tuple[float, ...]) -> float:
    return step.solve(dict(zip(step.needs, numbers, strict=True)))
