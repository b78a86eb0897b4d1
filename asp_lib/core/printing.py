"""LaTeX in the order that textbooks use, with symbols or with numbers put in their place."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from asp_lib.core.quantities import Quantity
from asp_lib.core.units import base_unit, number_text

# A product reads: ratios, rate constants, flows, volumes, times, then everything else.
_FACTOR_ORDER = {"": 0, "g/g": 0, "m³/g": 0, "/d": 1, "m³/d": 2, "m/d": 2, "m³": 3, "d": 4}
_LAST = 9


def latex(expression: Any, amounts: Mapping[Any, str] | None = None) -> str:
    """LaTeX for a sympy object. A symbol in `amounts` prints as the LaTeX that it has there."""
    return str(_TextbookPrinter(amounts or {}).doprint(expression))


def latex_number(value: float, digits: int = 4) -> str:
    """A rounded number as LaTeX."""
    text = number_text(value, digits).replace("−", "-").replace(",", "{,}").replace("∞", r"\infty")
    return re.sub(r"e\+?(-?\d+)", r" \\times 10^{\1}", text)


def latex_unit(unit: str) -> str:
    """A unit as LaTeX, with the space that parts it from its number."""
    for plain, typeset in {
        " ": r"\ ",
        "²": "^2",
        "³": "^3",
        "₂": "_2",
        "₃": "_3",
        "₅": "_5",
        "·": r"{\cdot}",
        "%": r"\%",
        "°": r"{}^{\circ}",
    }.items():
        unit = unit.replace(plain, typeset)
    return rf"\ \mathrm{{{unit}}}" if unit else ""


def _rank(factor: Any) -> float:
    base = factor.base if factor.is_Pow and factor.exp.is_number else factor
    if isinstance(base, Quantity):
        return _FACTOR_ORDER.get(base_unit(base.unit), 5)
    if base.is_number:
        return -1
    if base.is_Add and all(term.as_coeff_Mul()[1].is_Atom for term in base.args):
        # (1 − f) and (Q − Q_w) stand where f and Q would; other brackets go last.
        rank = max(_rank(symbol) for symbol in base.free_symbols)
        return rank + 0.5 if rank in (0, 2) else _LAST
    return 5 if base.is_Symbol else _LAST + (not base.is_Add)


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _all_negative(total: Any) -> bool:
    return all(_is_negative(term) for term in total.args)


def _inner_difference(term: Any) -> Any:
    brackets = (factor for factor in sp.Mul.make_args(term) if factor.is_Add)
    return next((b for b in brackets if any(_is_negative(part) for part in b.args)), None)


def _subtracts(total: Any) -> bool:
    return any(_is_negative(term) or _inner_difference(term) is not None for term in total.args)


def _negated(total: Any) -> Any:
    """Minus a sum, written with b·(d − c) where that saves writing −b·(c − d)."""
    terms = []
    for term in total.args:
        inner = None if _is_negative(term) else _inner_difference(term)
        terms.append(-term if inner is None else term / inner * -inner)
    return sp.Add(*terms)


class _TextbookPrinter(LatexPrinter):
    def __init__(self, amounts: Mapping[Any, str]) -> None:
        super().__init__({"ln_notation": True})
        self._amounts = amounts

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, sp.Symbol) and expr in self._amounts:
            return self._amounts[expr]
        return str(super()._print(expr, **options))

    def _print_Float(self, expr: Any) -> str:
        return latex_number(float(expr), 6 if float(f"{float(expr):.6g}") == float(expr) else 4)

    def _print_Pow(self, expr: Any) -> str:
        if expr.exp.is_number and expr.exp.is_negative:
            return self._product(sp.S.One, [expr])
        if expr.base.is_Symbol or expr.base.is_Float:
            base = self._print(expr.base)
            base = rf"\left({base}\right)" if r"\ " in base else f"{{{base}}}"  # with its unit
            return f"{base}^{{{self._print(expr.exp)}}}"
        return str(super()._print_Pow(expr))

    def _print_exp(self, expr: Any, exp: Any = None) -> str:
        power = self._print(expr.args[0])
        if r"\frac" in power and exp is None:  # too small to read as a superscript
            return rf"\exp\left({power}\right)"
        return str(self._print_ExpBase(expr, exp))

    def _print_Add(self, expr: Any, order: Any = None) -> str:
        def place(term: Any) -> tuple[Any, ...]:
            negative = _is_negative(term)
            size = len(term.free_symbols)
            return negative, term.is_number == negative, size, str(-term if negative else term)

        text = ""
        for term in sorted(expr.args, key=place):
            coefficient, factors = term.as_coeff_mul(rational=False)
            sign = " - " if coefficient.is_negative else " + "
            text += sign + self._product(abs(coefficient), list(factors), in_sum=True)
        return text.removeprefix(" + ").strip()

    def _print_Mul(self, expr: Any) -> str:
        coefficient, factors = expr.as_coeff_mul(rational=False)
        factors = list(factors)
        # Sympy likes a leading minus. Fold it into a bracket that holds a subtraction.
        brackets = [i for i, f in enumerate(factors) if f.as_base_exp()[0].is_Add]
        for suits in (_all_negative, _subtracts):
            for i in brackets:
                base, power = factors[i].as_base_exp()
                wanted = suits is _all_negative or coefficient.is_negative
                if wanted and power in (1, -1) and suits(base):
                    factors[i], coefficient = _negated(base) ** power, -coefficient
        sign = "-" if coefficient.is_negative else ""
        return sign + self._product(abs(coefficient), factors)

    def _product(self, coefficient: Any, factors: list[Any], in_sum: bool = False) -> str:
        top, bottom = coefficient.as_numer_denom()
        above = [top] if top != 1 else []
        below = [bottom] if bottom != 1 else []
        for factor in factors:
            if factor.is_Pow and factor.exp.is_number and factor.exp.is_negative:
                below.append(factor.base**-factor.exp)
            else:
                above.append(factor)
        if below:
            return rf"\frac{{{self._factors(above)}}}{{{self._factors(below)}}}"
        return self._factors(above, bracket_alone=in_sum)

    def _factors(self, factors: list[Any], bracket_alone: bool = False) -> str:
        def place(factor: Any) -> tuple[Any, ...]:
            return _rank(factor), len(factor.free_symbols), str(factor)

        texts = [
            rf"\left({self._print(factor)}\right)"
            if factor.is_Add and (len(factors) > 1 or bracket_alone)
            else self._print(factor)
            for factor in sorted(factors, key=place)
        ]
        digits_meet = any(text.lstrip("{")[0].isdigit() for text in texts[1:])
        gap = r" \times " if self._amounts or digits_meet else r"\,"
        return gap.join(texts).replace(r"\,\left(", r"\left(") or "1"
