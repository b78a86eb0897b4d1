"""Worked lines, as a marker expects them: the formula, the numbers put in, the result and unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex, latex_number, latex_unit
from asp_lib.core.quantities import (
    QUANTITIES,
    Given,
    Quantity,
    Values,
    capitalised,
    require_single,
    unusual,
)
from asp_lib.core.results import Html, Table
from asp_lib.core.units import base_unit, size

_ONE_LINE = 62  # printed characters that fit across a laptop's notebook


@dataclass(frozen=True, repr=False)
class WorkedLine:
    """One equation, worked. `parts` are the LaTeX pieces that equals signs join."""

    symbol: Quantity
    value: float
    parts: tuple[str, ...]

    @property
    def label(self) -> str:
        """What the line works out."""
        return capitalised(self.symbol.meaning)

    def __repr__(self) -> str:
        return f"{self.label}: {self.symbol} = {self.symbol.text(self.value)}"

    def _repr_markdown_(self) -> str:
        symbol, *steps = self.parts
        if _printed_width(" = ".join(self.parts)) <= _ONE_LINE:
            maths = " = ".join(self.parts)
        else:
            if _printed_width(" = ".join(steps[1:])) <= _ONE_LINE:
                steps = [steps[0], " = ".join(steps[1:])]
            else:
                steps = [*steps[:2], " = ".join(steps[2:])]
            rows = r" \\[2pt] &= ".join(steps)
            maths = rf"\begin{{aligned}} {symbol} &= {rows} \end{{aligned}}"
        return f"{self.label}:\n\n&emsp;$\\displaystyle {maths}$"


@dataclass(frozen=True, repr=False)
class Working:
    """Several worked lines, in order."""

    lines: tuple[WorkedLine, ...]

    def __iter__(self) -> Iterator[WorkedLine]:
        return iter(self.lines)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.lines))

    def _repr_markdown_(self) -> str:
        return "\n\n".join(line._repr_markdown_() for line in self.lines)


class Worksheet:
    """A page of hand calculation. Give it values by symbol name, then `work` equations on it."""

    def __init__(self, **given: Given) -> None:
        self.values: Values = {}
        self.let(**given)

    def let(self, **given: Given) -> None:
        """Add or change values, as in `sheet.let(Q="5 MGD")`. Earlier results stay as they are."""
        import asp_lib.symbols  # noqa: F401  (defines the names looked up below)

        if unknown := [name for name in given if name not in QUANTITIES]:
            raise ValueError(f"The workbook has no symbol called {', '.join(unknown)}.")
        values = {QUANTITIES[name]: QUANTITIES[name].read(value) for name, value in given.items()}
        require_single(values)
        self.values |= values

    def work(self, *equations: Equation) -> Working:
        """Work each equation in turn, and keep its result for the next."""
        return Working(tuple(self._work(equation) for equation in equations))

    def _work(self, equation: Equation) -> WorkedLine:
        if missing := [f"{q} ({q.meaning})" for q in equation.inputs if q not in self.values]:
            raise ValueError(f"{equation.lhs} needs {', '.join(missing)}: work or `let` it first.")
        symbol = equation.lhs
        value = symbol.read(equation.evaluate(self.values))
        numbers = {q: self.values[q] for q in equation.inputs}
        as_written = Equation(symbol, equation.rhs, empirical=True).evaluate(numbers)
        results = [rf"\mathbf{{{latex_number(value)}}}{latex_unit(symbol.unit)}"]
        if not math.isclose(as_written, value, rel_tol=1e-9):
            # Mixed units: work in grams, metres and days, and convert in plain sight.
            numbers = {q: number * float(size(q.unit)) for q, number in numbers.items()}
            if size(symbol.unit) != 1:
                in_base = value * float(size(symbol.unit))
                results.insert(0, latex_number(in_base) + latex_unit(base_unit(symbol.unit)))
        self.values[symbol] = value
        parts = (latex(symbol), latex(equation.rhs), latex(equation.rhs, numbers), *results)
        return WorkedLine(symbol, value, parts)

    def __getitem__(self, symbol: Quantity | str) -> float:
        return float(self.values[QUANTITIES[str(symbol)]])

    def table(self) -> Table:
        """Every value on the sheet so far."""
        rows = [
            [capitalised(q.meaning), Html(q.html), q.text(value)]
            for q, value in self.values.items()
        ]
        return Table(["Quantity", "Symbol", "Value"], rows, unusual(self.values))

    def __repr__(self) -> str:
        return "\n".join(f"{q} = {q.text(value)}" for q, value in self.values.items())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def _printed_width(maths: str) -> int:
    maths = re.sub(r"\\(left|right|mathrm|mathbf|,)|\{,\}|_\{\w*\}| ", "", maths)
    maths = re.sub(r"\\(?!frac)[a-z]+", "xx", maths)
    maths = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), maths)
    return len(maths) + 2 * maths.count("=")
