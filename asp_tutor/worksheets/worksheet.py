"""Worked lines, as a marker expects them: the formula, the numbers put in, the result and unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex, latex_number, latex_unit
from asp_lib.core.quantities import (
    Given,
    Quantity,
    Values,
    capitalised,
    require_one_substrate,
    require_single,
    unusual,
)
from asp_lib.core.results import Html, Table, Units, unit_in
from asp_lib.core.units import (
    ImpossibleInput,
    base_unit,
    convert,
    size,
    with_unit,
)
from asp_tutor.maths.comparing import residual, vanishes
from asp_tutor.maths.trees import Tree, as_typed, replaced, value
from asp_tutor.worksheets.own_equation import (
    OTHER_MEANING,
    given_symbol,
    meanings,
    sides_of,
    symbol_named,
)
from asp_tutor.worksheets.rearranging import is_arithmetic, isolated, roots, tidied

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
        self._solved_from: dict[Quantity, Tree] = {}
        self._given: dict[Quantity, Given] = {}
        self.let(**given)

    @classmethod
    def of(cls, values: Values) -> "Worksheet":
        """A sheet of numbers that a program holds, each in its symbol's own unit."""
        sheet = cls()
        sheet.values = {symbol: symbol.checked(number) for symbol, number in values.items()}
        return sheet

    def let(self, **given: Given) -> None:
        """Add or change values, as in `sheet.let(Q="5 MGD")`. Earlier results stay as they are.

        A name that the workbook lacks, given with its unit, becomes a quantity of this sheet's own.
        """
        values: Values = {}
        for name, amount in given.items():
            symbol = given_symbol(name, amount, self.values)
            if symbol in values:
                raise ValueError(f"The {symbol.meaning} is given twice: {name} is {symbol}.")
            try:
                values[symbol] = symbol.read(amount, name)
            except ImpossibleInput as error:
                raise ImpossibleInput(f"{error}{OTHER_MEANING}") from None
            require_single(values)
        typed = self._given | dict(zip(values, given.values(), strict=True))
        require_one_substrate({q.name: (q, x) for q, x in typed.items()}, self.values | values)
        self.values, self._given = self.values | values, typed
        self._solved_from = {q: e for q, e in self._solved_from.items() if q not in values}

    def work(
        self,
        *equations: Equation | sp.Basic | str,
        find: Quantity | str | None = None,
        units: Units = "SI",
    ) -> Working:
        """Work each equation in turn for its one unknown, and keep the result for the next.

        An equation is the workbook's, sympy's, or text such as "F/M = Q S_0/(V X)". If every
        symbol has a value, the left side is worked afresh, or else the one named by `find`.
        """
        unit_in(units, "")  # refuses a misspelling before anything changes
        return Working(tuple(self._work(equation, find, units) for equation in equations))

    def _work(
        self, equation: Equation | sp.Basic | str, find: Quantity | str | None, units: Units
    ) -> WorkedLine:
        ours = equation if isinstance(equation, Equation) else None
        left, right = (ours.lhs, sp.S(ours.rhs)) if ours else sides_of(equation, self.values)
        symbol = self._unknown(left, right, find)
        direct = symbol == left and symbol not in right.free_symbols
        direct |= bool(ours) and symbol == left and symbol in self.values
        inputs = right.free_symbols if direct else residual(left, right).free_symbols - {symbol}
        numbers = {q: self.values[q] for q in inputs}
        formula = right if direct else isolated(left, right, symbol)
        if ours and direct:
            result = symbol.checked(ours.evaluate(self.values))
            as_written = Equation(symbol, right, empirical=True).evaluate(numbers)
        else:
            empirical = ours is not None and ours.empirical
            result = _solution(residual(left, right), formula, symbol, numbers, empirical)
            as_written = result if formula is None else value(formula, numbers).real

        results = [rf"\mathbf{{{latex_number(result)}}}{latex_unit(symbol.unit)}"]
        if not math.isclose(as_written, result, rel_tol=1e-9):
            # Mixed units: work in grams, metres and days, and convert in plain sight.
            numbers = {q: number * float(size(q.unit)) for q, number in numbers.items()}
            if size(symbol.unit) != 1:
                in_base = result * float(size(symbol.unit))
                results.insert(0, latex_number(in_base) + latex_unit(base_unit(symbol.unit)))
        if (unit := unit_in(units, symbol.unit)) != symbol.unit:
            amount = latex_number(convert(result, symbol.unit, unit))
            results.append(rf"\mathbf{{{amount}}}{latex_unit(unit)}")

        typeset = latex if ours else _as_written
        source = "" if direct else f"{typeset(left)} = {typeset(right)}"
        if formula is None:
            steps, source = [], rf"{source} \quad \text{{by trial}}"
        else:
            if not direct and (ours or is_arithmetic(formula)):
                formula, typeset = tidied(formula), latex
            steps = [typeset(formula), typeset(formula, numbers)]
            for ratio in (latex(q) for q in numbers if not direct and "/" in latex(q)):
                steps[0] = steps[0].replace(ratio, f"({ratio})")  # F/M, now beside other factors
        if not symbol.name:
            return WorkedLine(symbol, result, (*steps, *results))
        self.values = {q: x for q, x in self.values.items() if q == symbol or q.name != symbol.name}
        self.values[symbol] = result
        self._solved_from[symbol] = left, right
        return WorkedLine(symbol, result, (latex(symbol), *steps, *results), source)

    def _unknown(self, left: Tree, right: Tree, find: Quantity | str | None) -> Quantity:
        symbols = sorted(left.free_symbols | right.free_symbols, key=str)
        missing = [q for q in symbols if q not in self.values]
        if find is not None:
            if (unknown := symbol_named(find, self.values)) not in symbols:
                raise ValueError(f"That equation does not hold {meanings([unknown])}.")
        elif left in missing or len(missing) == 1:
            unknown = left if left in missing else missing[0]
        elif missing:
            raise ValueError(
                f"An equation can give one unknown, and this has {len(missing)}: "
                f"{meanings(missing)}. Work or `let` all but one first."
            )
        else:
            # A cell that is run again should find what it found before.
            before = (q for q in symbols if self._solved_from.get(q) == (left, right))
            if not (unknown := next(before, left)).is_Symbol:
                raise ValueError('Nothing there is unknown. Say what to work out, as in find="V".')
        if others := [q for q in missing if q != unknown]:
            subject = unknown.name or "That"
            raise ValueError(f"{subject} needs {meanings(others)}: work or `let` it first.")
        return unknown

    def __getitem__(self, key: Quantity | str | tuple[Quantity | str, str]) -> float:
        """A value in the unit that the sheet shows, or in another, as in `sheet["V_s", "m/d"]`."""
        name, unit = key if isinstance(key, tuple) else (key, None)
        try:
            number = self.values[symbol := symbol_named(name, self.values)]
        except (KeyError, ValueError):
            raise KeyError(f"The sheet has no value for {name}.") from None
        return float(convert(number, symbol.unit, unit or symbol.unit))

    def table(self, units: Units = "SI") -> Table:
        """Every value on the sheet so far, in SI or in US customary units."""
        rows = []
        for q, number in self.values.items():
            unit = unit_in(units, q.unit)
            amount = with_unit(convert(number, q.unit, unit), unit)
            rows.append([capitalised(q.meaning), Html(q.html), amount])
        return Table(["Quantity", "Symbol", "Value"], rows, unusual(self.values))

    def __repr__(self) -> str:
        return "\n".join(f"{q} = {q.text(value)}" for q, value in self.values.items())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def _solution(
    difference: Tree, formula: Tree, symbol: Quantity, numbers: Values, empirical: bool
) -> float:
    """The one value of `symbol`, in its own unit, at which `difference` is zero."""
    sizes = {q: 1 if empirical else float(size(q.unit)) for q in (*numbers, symbol)}
    point = {q: number * sizes[q] for q, number in numbers.items()}

    def real(tree: Tree, trial: float = math.nan) -> float:
        found = value(tree, point | {symbol: trial * sizes[symbol]})
        return math.nan if found.imag else found.real

    if formula is None:
        found = roots(lambda trial: real(difference, trial), symbol.valid.low, symbol.valid.high)
        found = [x for x in found if not symbol.valid.fault(x)]
    else:  # Squaring, or clearing a fraction, can bring in a false root.
        x = real(formula) / sizes[symbol]
        finite = math.isfinite(x + real(difference, x))
        holds = finite and vanishes(difference, [point | {symbol: x * sizes[symbol]}], 1e-6)
        found = [x] if holds else []
    if not found:
        raise ImpossibleInput(f"With these numbers, no value of {meanings([symbol])} fits.")
    if len(found) > 1:
        both = " and ".join(map(symbol.text, found[:2]))
        raise ValueError(f"More than one value of {symbol} fits: {both}. `let` the one you mean.")
    return float(symbol.checked(found[0]))


def _as_written(tree: Tree, numbers: Values | None = None) -> str:
    """LaTeX in the student's own order, with any `numbers` in place of their symbols."""
    shown = {
        q: sp.Float(f"{x:.0f}" if abs(x) >= 1e3 else f"{x:.4g}") for q, x in (numbers or {}).items()
    }
    return as_typed(replaced(tree, shown))


def _printed_width(maths: str) -> int:
    maths = re.sub(r"\\(left|right|mathrm|mathbf|,)|\{,\}|_\{\w*\}| ", "", maths)
    maths = re.sub(r"\\(?!frac)[a-z]+", "xx", maths)
    maths = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), maths)
    return len(maths) + 2 * maths.count("=")
