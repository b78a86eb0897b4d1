"""A student's own names and equations, put into the workbook's symbols and checked for units."""

import math
import re
from collections.abc import Collection
from contextlib import suppress

import sympy as sp

from asp_lib.core.quantities import QUANTITIES, Quantity
from asp_lib.core.units import ImpossibleInput, bare, base_unit, convert, number_text, size
from asp_tutor.maths.reading import read_amount, read_sides
from asp_tutor.maths.spelling import Unreadable, plain
from asp_tutor.maths.trees import Tree, dimension, replaced, terms_of, unit_of, value
from asp_tutor.maths.vocabulary import NAME, Own, UnknownName, Vocabulary, book_symbols

_LARGEST = 120  # symbols, numbers and operations in one equation
_OPERATIONS = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.Max, sp.Min, sp.Symbol, sp.Number)
_CONVERSIONS = (24, 60, 1440, 3600, 86_400, 1e3, 1e6, 8.34)
_USUAL_UNITS = {"g": "kg", "g/d": "kg/d", "g/m³": "mg/L", "g/(m³·d)": "kg/(m³·d)"} | {
    "g/(m²·d)": "kg/(m²·d)"
}
OTHER_MEANING = " If your book means something else by one of our letters, add to it, as in D_own."


class NoSuchSymbol(ValueError):
    """A name that is neither the workbook's nor on the sheet."""


def symbol_named(name: object, on_sheet: Collection[Quantity] = ()) -> Quantity:
    """The symbol for a name, in the workbook's spelling, in another book's, or the sheet's own."""
    name = str(name)
    with suppress(Unreadable):
        if len(found := _names(on_sheet).symbols_in(plain(name))) == 1:
            return found[0]
    words = name.replace("_", " ").casefold()
    like = [q for q in QUANTITIES.values() if f" {words} " in f" {q.meaning.casefold()} "]
    like.sort(key=lambda q: (not q.aliases, len(q.name), len(q.meaning)))
    offer = f"Do you mean {meanings(like[:3], ' or ')}? " if like else ""
    raise NoSuchSymbol(
        f"The workbook has no symbol called {name[:40]}. {offer}To make a quantity of your own, "
        f'give it with its unit, as in {name[:40]}="20 mg/L", or in quotes alone if it has none.'
    )


def given_symbol(name: str, amount: object, on_sheet: Collection[Quantity]) -> Quantity:
    """The symbol that is being given a value. A new name takes its unit from that value."""
    try:
        return symbol_named(name, on_sheet)
    except NoSuchSymbol:
        # A plain 200 has probably lost its unit. A plain 0.15 is probably a fraction.
        is_fraction = isinstance(amount, float) and 0 < amount < 1
        has_unit = isinstance(amount, str) or hasattr(amount, "units")
        if not (has_unit or is_fraction) or not re.fullmatch(NAME, plain(name)):
            raise
    return Own(plain(name), "" if is_fraction else _own_unit(read_amount(str(amount)).unit))


def meanings(symbols: Collection[Quantity], between: str = ", ") -> str:
    """Symbols, each with what it means."""
    return between.join(f"{q} ({q.meaning})" for q in symbols)


def sides_of(equation: object, known: Collection[Quantity]) -> tuple[Tree, Tree]:
    """The two sides of text or of sympy's maths. A bare expression gets a nameless left side."""
    if isinstance(equation, str):
        label, equals, text = plain(equation).rpartition("=")
        if "=" in label:
            raise ValueError("Give one equation at a time, with one = in it.")
        label, right = label.strip(), _read(text, known)
        new = not equals or _is_new(label, known)
        left = None if new else _read(label, known)
    elif isinstance(equation, sp.Eq | sp.Expr) and equation.free_symbols:
        left, right = equation.args if isinstance(equation, sp.Eq) else (None, equation)
        label, right = left.name if left is not None and left.is_Symbol else "", _ours(right, known)
        new = left is None or (bool(label) and _is_new(label, ()))
        left = None if new else _ours(left, known)
    else:
        raise ValueError(
            f"`work` takes an equation, and this is {str(equation)[:40]}. Put it in quotes, as in "
            'sheet.work("theta = V/Q").'
        )
    _check([right] if new else [left, right])
    return Own(label, _unit_for(right)) if new else left, right


def _names(on_sheet: Collection[Quantity], own: bool = True) -> Vocabulary:
    names = Vocabulary(others=[q for q in on_sheet if not isinstance(q, Own)])
    for symbol in on_sheet if own else ():
        if isinstance(symbol, Own):
            names.define(symbol.name, symbol)
    return names


def _read(text: str, known: Collection[Quantity]) -> Tree:
    try:
        return read_sides(text, _names(known))[0]
    except UnknownName as error:
        return symbol_named(error.word, known)  # which says how to make it known


def _is_new(label: str, known: Collection[Quantity]) -> bool:
    """Whether a left side is a name of the student's own, and not a product such as VX."""
    try:
        _names(known, own=False).symbols_in(label)
    except Unreadable:
        return bool(re.fullmatch(NAME, label))
    return False


def _unit_for(formula: Tree) -> str:
    unit = unit_of(dimension(formula) or frozenset())
    try:
        size(unit)
    except KeyError:
        raise ValueError(f"That comes out in {unit}, which is no unit of a plant.") from None
    return _USUAL_UNITS.get(unit, unit)


def _own_unit(typed: str) -> str:
    """The unit as it was typed if the sheet can work in it, or else the nearest of the book's."""
    with suppress(KeyError):
        size(typed)
        return typed
    sizes = {}
    for unit in sorted({"h", *(bare(symbol.unit) for symbol in book_symbols())} - {"K"}):
        with suppress(ImpossibleInput):
            sizes[unit] = abs(math.log(abs(convert(1.0, typed, unit))))
    if not sizes:
        raise ValueError(
            f"The sheet cannot work in {typed[:40]!r}. Try a unit such as mg/L or m3/d."
        )
    metric = [unit for unit in sizes if sizes[unit] < 1e-9]
    base = base_unit(next(iter(sizes)))
    return metric[0] if metric else _USUAL_UNITS.get(base, base)


def _ours(tree: Tree, own: Collection[Quantity]) -> Tree:
    for node in sp.preorder_traversal(tree):
        if not isinstance(node, _OPERATIONS) and node not in (sp.pi, sp.E):
            raise ValueError(f"The sheet cannot work with {type(node).__name__}.")
    return replaced(tree, {symbol: symbol_named(symbol.name, own) for symbol in tree.free_symbols})


def _check(sides: list[Tree]) -> None:
    nodes = [node for side in sides for node in sp.postorder_traversal(side)]
    if len(nodes) > _LARGEST:
        raise ValueError("That equation is too long. Work it in parts, and give each a name.")
    advice = ""
    if any(node.is_Number and abs(node) not in (0, 1) for node in nodes):
        advice += " A plain number has no unit: put any that needs one on the sheet, as a symbol."
    if bare_names := sorted({n.name for n in nodes if isinstance(n, Own) and not n.unit}):
        advice += f' You gave no unit for {", ".join(bare_names)}. A rate is given as "0.12 /d".'
    advice += OTHER_MEANING
    for node in nodes:
        if dimension(node) is None and (terms := terms_of(node)):
            raise ValueError(f"The dimensions are wrong: {_clash(node, terms)}.{advice}")
    kinds = [dimension(side) for side in sides if terms_of(side)]
    if len(set(kinds)) > 1:
        left, right = map(_in, sides)
        raise ValueError(
            f"The dimensions are wrong: the left side is {left}, but the right side is {right}."
            + (f" The left side is read as {meanings(sides[:1])}." if sides[0].is_Symbol else "")
            + advice
        )
    for factor in (part for node in nodes if node.is_Mul for part in node.args):
        number = 0 if factor.free_symbols else abs(value(factor, {}).real)
        for by in _CONVERSIONS:
            if math.isclose(number, by) or math.isclose(number, 1 / by):
                raise ValueError(
                    f"The {number_text(by)} looks like a change of units. Leave it out: the sheet "
                    "converts units by itself."
                )


def _clash(node: Tree, terms: list[Tree]) -> str:
    if not node.is_Add:
        inside = next(part for part in node.args[::-1] if dimension(part))
        return f"a power or a logarithm needs a pure number, but {_term(inside)} is {_in(inside)}"
    first = terms[0]
    other = next(term for term in terms if dimension(term) != dimension(first))
    return f"{_term(first)} is {_in(first)}, but {_term(other)} beside it is {_in(other)}"


def _term(tree: Tree) -> str:
    names = ", ".join(sorted(symbol.name for symbol in tree.free_symbols))
    return f"the term with {names}" if names else "the constant"


def _in(tree: Tree) -> str:
    kind = dimension(tree)
    return f"in {re.sub('^/', '1/', unit_of(kind))}" if kind else "a pure number"
