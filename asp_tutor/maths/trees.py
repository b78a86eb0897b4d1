"""Build, walk and print sympy trees without letting sympy work anything out."""

import cmath
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TypeAlias

import sympy as sp

from asp_lib.core.printing import latex_number
from asp_lib.core.units import base_unit

Tree: TypeAlias = sp.Expr
"""An expression that keeps the form in which it was typed."""
Point = Mapping[sp.Symbol, complex]
Dimension = frozenset[tuple[str, float]]


def total(terms: Sequence[Tree]) -> Tree:
    """The terms, added."""
    return sp.Add(*terms, evaluate=False)


def product(factors: Sequence[Tree]) -> Tree:
    """The factors, multiplied."""
    return sp.Mul(*factors, evaluate=False)


def reciprocal(tree: Tree) -> Tree:
    """One over a tree."""
    return sp.Pow(tree, -1, evaluate=False)


def signed(term: Tree) -> tuple[bool, Tree]:
    """Whether a term is subtracted, and the term without that sign."""
    first, *rest = sp.Mul.make_args(term)
    if first.is_Number and first.is_negative:
        return True, product(rest if first == -1 else [-first, *rest])
    return False, term


def negative(term: Tree) -> Tree:
    """Minus a term."""
    minus, size = signed(term)
    return size if minus else product([sp.S.NegativeOne, *sp.Mul.make_args(size)])


def below_the_line(factor: Tree) -> Tree | None:
    """What a factor divides by, or None if it multiplies."""
    if factor.is_Pow and factor.exp.is_Number and factor.exp.is_negative:
        return factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
    return None


def replaced(tree: Tree, swaps: Mapping[Tree, Tree]) -> Tree:
    """A tree with some symbols replaced, and nothing worked out."""
    if tree.is_Atom:
        return swaps.get(tree, tree)
    return tree.func(*(replaced(part, swaps) for part in tree.args), evaluate=False)


def terms_of(tree: Tree) -> list[Tree]:
    """The terms of a sum, with its plain brackets opened and its zeros left out."""
    minus, size = signed(tree)
    if not size.is_Add:
        return [] if size.is_Number and size.is_zero else [tree]
    return [negative(t) if minus else t for part in size.args for t in terms_of(part)]


def value(tree: Tree, point: Point) -> complex:
    """A tree's value, or NaN if it has none. Complex, so that no logarithm or root can fail."""
    try:
        result = _value(tree, point)
    except (ArithmeticError, ValueError):
        return math.nan + abs(0j)  # abs clears C's overflow flag, which abs(NaN) would raise
    return result if math.isfinite(result.real + result.imag) and (
        max(abs(result.real), abs(result.imag)) < 1e150
    ) else complex(math.nan)  # fmt: skip


def _value(tree: Tree, point: Point) -> complex:
    if tree.is_Symbol:
        return complex(point[tree])
    if tree.is_Atom:
        return complex(tree.p / tree.q if tree.is_Rational else float(tree))
    parts = [_value(part, point) for part in tree.args]
    if tree.is_Add:
        return sum(parts)
    if tree.is_Mul:
        return math.prod(parts)
    if tree.is_Pow:
        return parts[0] ** parts[1]
    if isinstance(tree, sp.Max | sp.Min):
        return (max if isinstance(tree, sp.Max) else min)(part.real for part in parts)
    return complex(getattr(cmath, tree.func.__name__)(*parts))


@cache
def unit_dimension(unit: str) -> Dimension:
    """The powers of grams, metres and days in one of the workbook's units."""
    powers: Counter[str] = Counter()
    for side, sign in zip(base_unit(unit).partition("/")[::2], (1, -1), strict=True):
        for name, power in re.findall(r"(?<!°)([A-Za-z]+)([²³]?)", side):
            powers[name] += sign * {"": 1, "²": 2, "³": 3}[power]
    return frozenset((name, power) for name, power in powers.items() if power)


def dimension(tree: Tree) -> Dimension | None:
    """A tree's dimension, or None if it adds unlike things or puts a unit in a power."""
    if tree.is_Atom:
        return unit_dimension(getattr(tree, "unit", ""))
    parts = [dimension(part) for part in (terms_of(tree) if tree.is_Add else tree.args)]
    if None in parts or not parts:
        return None
    if tree.is_Add or isinstance(tree, sp.Max | sp.Min):
        return parts[0] if len(set(parts)) == 1 else None
    if tree.is_Mul or (tree.is_Pow and not tree.exp.free_symbols):
        scale = value(tree.exp, {}).real if tree.is_Pow else 1
        powers: dict[str, float] = {}
        for name, power in (pair for part in parts for pair in part or ()):
            powers[name] = powers.get(name, 0) + scale * power
        return frozenset((name, power) for name, power in powers.items() if power)
    return None if any(parts) else frozenset()


def unit_of(powers: Dimension) -> str:
    """A dimension spelt as a unit, such as "g/(m³·d)"."""

    def spelt(sign: int) -> list[str]:
        ordered = sorted(powers, key=lambda pair: ("gmd".find(pair[0]), pair[0]))
        sizes = [(name, sign * power) for name, power in ordered if sign * power > 0]
        return [name + {1: "", 2: "²", 3: "³"}.get(n, f"^{n:g}") for name, n in sizes]  # type: ignore[call-overload]

    above, below = "·".join(spelt(1)), "·".join(spelt(-1))
    return above + (f"/({below})" if "·" in below else f"/{below}" if below else "")


def as_typed(tree: Tree) -> str:
    """LaTeX with everything in the order in which it was typed."""
    minus, size = signed(tree)
    if minus:
        return "-" + _factor(size)
    if tree.is_Add:
        parts = [signed(term) for term in tree.args]
        text = "".join((" - " if minus else " + ") + _factor(term) for minus, term in parts)
        return text.removeprefix(" + ").strip()
    if tree.is_Mul or below_the_line(tree) is not None:
        factors = sp.Mul.make_args(tree)
        above = [factor for factor in factors if below_the_line(factor) is None]
        below = [part for part in map(below_the_line, factors) if part is not None]
        return rf"\frac{{{_row(above)}}}{{{_row(below)}}}" if below else _row(above)
    if tree.is_Pow:
        if tree.exp == sp.S.Half:
            return rf"\sqrt{{{as_typed(tree.base)}}}"
        simple = tree.base.is_Atom and not re.search(r"times|\\ ", as_typed(tree.base))
        base = as_typed(tree.base) if simple else _bracketed(tree.base)
        return f"{{{base}}}^{{{as_typed(tree.exp)}}}"
    if isinstance(tree, sp.exp):
        return f"e^{{{as_typed(tree.args[0])}}}"
    if isinstance(tree, sp.Max | sp.Min):
        parts_shown = r",\ ".join(map(as_typed, tree.args))
        return rf"\{tree.func.__name__.lower()}\left({parts_shown}\right)"
    if isinstance(tree, sp.log):
        return (r"\log_{10}" if len(tree.args) > 1 else r"\ln") + _bracketed(tree.args[0])
    return latex_number(float(tree), 8) if tree.is_Float or tree.is_Integer else sp.latex(tree)


def _bracketed(tree: Tree) -> str:
    return rf"\left({as_typed(tree)}\right)"


def _factor(tree: Tree) -> str:
    return _bracketed(tree) if tree.is_Add or signed(tree)[0] else as_typed(tree)


def _row(factors: Sequence[Tree]) -> str:
    if len(factors) < 2:
        return as_typed(factors[0]) if factors else "1"
    first, *others = map(_factor, factors)
    gaps = (r" \times " if text.lstrip("{")[0].isdigit() else r"\," for text in others)
    return first + "".join(gap + text for gap, text in zip(gaps, others, strict=True))
