"""An equation written once, in sympy, that also gives numbers."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.printing import latex
from asp_lib.core.quantities import Given, Number, Quantity, Values, read
from asp_lib.core.units import size


def compile_function(inputs: Sequence[Any], expression: Any) -> Callable[..., Any]:
    """A numpy function of `inputs`, with no checks and no unit factors: for solvers."""
    return sp.lambdify(inputs, expression, modules=[np], docstring_limit=0)


@dataclass(frozen=True)
class Equation:
    """`lhs = rhs`, written with no conversion factors: those follow from the symbols' units.

    An `empirical` equation holds only for numbers in its symbols' own units.
    """

    lhs: Quantity
    rhs: Any
    _: KW_ONLY
    empirical: bool = False

    @cached_property
    def inputs(self) -> tuple[Quantity, ...]:
        """The symbols on the right, in alphabetical order."""
        return tuple(sorted(sp.S(self.rhs).free_symbols, key=str))

    @property
    def eq(self) -> Any:
        """The equation as a plain `sympy.Eq`."""
        return sp.Eq(self.lhs, self.rhs, evaluate=False)

    @cached_property
    def scaled_rhs(self) -> Any:
        """The right side with the factors that its symbols' units call for."""
        if self.empirical:
            return sp.S(self.rhs)
        sized = {q: sp.Rational(size(q.unit)) * q for q in self.inputs if size(q.unit) != 1}
        return sp.S(self.rhs).xreplace(sized) / sp.Rational(size(self.lhs.unit))

    @cached_property
    def _function(self) -> Callable[..., Any]:
        return _compiled(self)

    def evaluate(self, values: Values) -> Number:
        """The left side, from values that are already checked. A pole gives infinity."""
        with np.errstate(divide="ignore", invalid="ignore"):
            result = self._function(*[np.asarray(values[q], dtype=float) for q in self.inputs])
        return result if np.ndim(result) else float(result)

    def __call__(self, **given: Given) -> Number:
        """The left side, in its own unit, as in `MONOD(mu_m=3, K_s=60, S="0.04 g/L")`."""
        names = {symbol.name: symbol for symbol in self.inputs}
        if given.keys() != names.keys():
            raise ValueError(
                f"{self.lhs} needs {', '.join(names)}; it was given {', '.join(given) or 'none'}."
            )
        return self.evaluate(read(given, **names))

    def solved_for(self, symbol: Quantity) -> "Equation":
        """The same relation with `symbol` on the left."""
        return _solved(self, symbol)

    def subs(self, *replacements: "Equation") -> "Equation":
        """This equation with each replacement's left side written out, in turn."""
        rhs = self.rhs
        for other in replacements:
            rhs = rhs.subs(other.lhs, other.rhs)
        return Equation(self.lhs, rhs, empirical=self.empirical)

    def __repr__(self) -> str:
        return f"{self.lhs} = {self.rhs}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {latex(self.eq)}$"


@cache
def _compiled(equation: Equation) -> Callable[..., Any]:
    return compile_function(equation.inputs, equation.scaled_rhs)


@cache
def _solved(equation: Equation, symbol: Quantity) -> Equation:
    roots = sp.solve(equation.eq, symbol, simplify=False, check=False)
    if len(roots) != 1:
        raise ValueError(f"{equation} has {len(roots)} solutions for {symbol}, not one.")
    return Equation(symbol, sp.factor(roots[0]), empirical=equation.empirical)


def evaluate(values: Values, *equations: Equation) -> Values:
    """`values`, together with each equation's result, worked out in turn."""
    known = dict(values)
    for equation in equations:
        known[equation.lhs] = equation.evaluate(known)
    return known


def leading_to(results: Collection[Quantity], steps: Sequence[Equation]) -> list[Equation]:
    """Those of `steps` that the results depend on."""
    needed, kept = set(results), []
    for step in reversed(steps):
        if step.lhs in needed:
            needed.update(step.inputs)
            kept.append(step)
    return kept[::-1]


def evaluate_only(wanted: Collection[Quantity], values: Values, *equations: Equation) -> Values:
    """`values` and the `wanted` results. For long arrays, where fresh memory is the main cost."""
    plan, kept = leading_to(wanted, equations), {*wanted, *values}
    last_use = {symbol: equation for equation in plan for symbol in equation.inputs}
    known = dict(values)
    for equation in plan:
        known[equation.lhs] = equation.evaluate(known)
        for symbol in equation.inputs:
            if last_use[symbol] is equation and symbol not in kept:
                del known[symbol]
    return known
