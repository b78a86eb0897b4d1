"""Worked lines, as a marker expects them: the formula, the numbers put in, the result and unit."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity, Values, capitalised
from asp_lib.core.results import Table, Units, unit_in
from asp_lib.core.units import convert
from asp_tutor.maths.trees import Tree, as_typed, replaced
from asp_tutor.worksheets.amounts import in_bold, set_out
from asp_tutor.worksheets.rearranging import is_arithmetic, tidied
from asp_tutor.worksheets.step import Step

_ONE_LINE = 62  # printed characters that fit across a laptop's notebook


@dataclass(frozen=True, repr=False)
class WorkedLine:
    """One equation, worked. `parts` are the LaTeX pieces that equals signs join.

    `source` is the equation as it was given, if it had to be solved for `symbol`.
    """

    symbol: Quantity
    value: float
    parts: tuple[str, ...]
    source: str = ""

    @property
    def label(self) -> str:
        """What the line works out."""
        return capitalised(self.symbol.meaning)

    def __repr__(self) -> str:
        name = f"{self.symbol} = " if self.symbol.name else ""
        return f"{self.label}: {name}{self.symbol.text(self.value)}"

    def _repr_markdown_(self) -> str:
        symbol, *steps = self.parts
        if _printed_width(" = ".join(self.parts)) <= _ONE_LINE:
            maths = " = ".join(self.parts)
        else:
            if _printed_width(" = ".join(steps[1:])) <= _ONE_LINE:
                steps = [steps[0], " = ".join(steps[1:])]
            else:
                steps = [*steps[:2], " = ".join(steps[2:])]
            rows = r" \\[2pt] &= ".join(filter(None, steps))
            maths = rf"\begin{{aligned}} {symbol} &= {rows} \end{{aligned}}"
        source = f", from &ensp;$\\displaystyle {self.source}$&ensp;" if self.source else ""
        return f"{self.label}{source}:\n\n&emsp;$\\displaystyle {maths}$"


@dataclass(frozen=True, repr=False)
class Working:
    """Several worked lines, in order, with any `remarks` and whatever else they `moved`."""

    lines: tuple[WorkedLine, ...]
    remarks: tuple[str, ...] = ()
    moved: Table | None = None

    def __iter__(self) -> Iterator[WorkedLine]:
        return iter(self.lines)

    def __repr__(self) -> str:
        moved = [repr(self.moved)] if self.moved else []
        return "\n".join([*map(repr, self.lines), *self.remarks, *moved])

    def _repr_markdown_(self) -> str:
        lines = [line._repr_markdown_() for line in self.lines]
        moved = [self.moved._repr_html_()] if self.moved else []
        return "\n\n".join([*lines, *self.remarks, *moved])


def working_of(values: Values, equations: Iterable[Equation]) -> Working:
    """What `evaluate` does with these values and equations, set out line by line."""
    known, lines = dict(values), []
    for equation in equations:
        result = float(equation.lhs.checked(equation.evaluate(known)))
        symbol, formula = equation.lhs, sp.S(equation.rhs)
        numbers = {q: known[q] for q in equation.inputs}
        amounts, ends = set_out(symbol, numbers, result, equation.empirical)
        parts = latex(symbol), latex(formula), latex(formula, amounts), *ends
        lines.append(WorkedLine(symbol, result, parts))
        known[symbol] = result
    return Working(tuple(lines))


def worked_line(step: Step, values: Values, result: float, units: Units) -> WorkedLine:
    """The line that shows how `step` gives `result`."""
    symbol, formula = step.symbol, step.formula
    numbers = {q: values[q] for q in step.needs}
    amounts, ends = set_out(symbol, numbers, result, bool(step.ours and step.ours.empirical))
    if (unit := unit_in(units, symbol.unit)) != symbol.unit:
        ends.append(in_bold(convert(result, symbol.unit, unit), unit))

    typeset = latex if step.ours else _as_written
    source = "" if step.direct else f"{typeset(step.left)} = {typeset(step.right)}"
    if formula is None:
        middle, source = [], rf"{source} \quad \text{{by trial}}"
    else:
        if not step.direct and (step.ours or is_arithmetic(formula)):
            formula, typeset = tidied(formula), latex
        middle = [typeset(formula), typeset(formula, amounts)]
        for ratio in (latex(q) for q in numbers if not step.direct and "/" in latex(q)):
            middle[0] = middle[0].replace(ratio, f"({ratio})")  # F/M, now beside other factors
    if not symbol.name:
        return WorkedLine(symbol, result, (*middle, *ends))
    return WorkedLine(symbol, result, (latex(symbol), *middle, *ends), source)


class _Amount(sp.Symbol):
    """A number and its unit in the place of a symbol. Its name is its LaTeX."""

    def _latex(self, printer: object = None) -> str:
        return str(self.name)


def _as_written(tree: Tree, amounts: Mapping[Quantity, str] | None = None) -> str:
    """LaTeX in the student's own order, with any `amounts` in place of their symbols."""
    return as_typed(replaced(tree, {q: _Amount(tex) for q, tex in (amounts or {}).items()}))


def _printed_width(maths: str) -> int:
    maths = re.sub(r"\\(left|right|mathbf|[, ])|\{,\}|_\{\w*\}| ", "", maths)
    maths = re.sub(r"\\mathrm\{(.*?)\}", r"\1", maths.replace(r"{\cdot}", "").replace("^", ""))
    maths = re.sub(r"\\(?!frac)[a-z]+", "xx", maths)
    maths = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), maths)
    return len(maths) + 2 * maths.count("=") + len(re.findall("[-+]", maths))  # and their gaps
