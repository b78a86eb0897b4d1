"""The slips that a hand makes in a formula, found by changing one thing in its tree at a time."""

from collections.abc import Callable, Collection, Iterator
from enum import Enum, auto
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity
from asp_tutor.maths.trees import (
    Tree,
    below_the_line,
    dimension,
    negative,
    product,
    reciprocal,
    replaced,
    signed,
    total,
)


class Kind(Enum):
    """What sort of slip it is."""

    UPSIDE_DOWN = auto()  # the whole result
    LEFT_OUT = auto()
    SIGN = auto()
    WRONG_SIDE = auto()  # of a fraction's line
    BRACKETS = auto()
    ONE_TERM = auto()  # has a factor that the others lack
    ONE_SIDE = auto()  # of an equation, likewise
    MISTAKEN = auto()  # one symbol for another
    COMPLEMENT = auto()  # f for 1 − f
    SWAPPED = auto()
    FUNCTION = auto()  # in a power, a root or a logarithm


class Slip(NamedTuple):
    """The changed tree; a clause such as "{} is left out"; and the parts that fill its gaps."""

    kind: Kind
    tree: Tree
    clause: str = ""
    parts: tuple[Tree, ...] = ()


def slips(tree: Tree, others: Collection[Quantity] = ()) -> Iterator[Slip]:
    """Each single slip, the likeliest first. `others` are symbols that may be used in error."""
    symbols = sorted(tree.free_symbols, key=str)
    bottom = below_the_line(tree)
    or_bare = " or without its brackets" if bottom is not None and 1 in bottom.args else ""
    yield Slip(Kind.UPSIDE_DOWN, reciprocal(tree), f"the result is left upside down{or_bare}")

    def left_out(node: Tree) -> Iterator[Slip]:
        for slip in _left_out(node):
            if node is not tree and slip.kind is Kind.LEFT_OUT and tree.count(slip.parts[0]) > 1:
                parts = (*slip.parts, signed(node)[1])
                if parts[0] == parts[-1]:
                    slip = slip._replace(clause="{} is left out in one place")
                else:
                    slip = slip._replace(clause=f"{slip.clause} of {{}}", parts=parts)
            yield slip

    for change in (left_out, _turned, _wrong_function, _bracket_lost, _bracket_added):
        yield from anywhere(tree, change)

    def mistaken(node: Tree) -> Iterator[Slip]:
        if node.is_Symbol:
            for other in sorted({*others, *symbols} - {node}, key=str):
                if _alike(node, other):
                    yield Slip(Kind.MISTAKEN, other, "{} is used in place of {}", (other, node))
            if _is_share(node):
                rest = total([sp.S.One, negative(node)])
                yield Slip(Kind.COMPLEMENT, rest, "{} is used for {}", (1 - node, node))

    for symbol in symbols:
        if tree.count(symbol) > 1:
            throughout = [
                Slip(Kind.LEFT_OUT, sp.S.Zero, "{} is left out", (symbol,)),
                Slip(Kind.LEFT_OUT, sp.S.One, "{} is left out", (symbol,)),
                Slip(Kind.SIGN, negative(symbol), "{} has the wrong sign", (symbol,)),
                *mistaken(symbol),
            ]
            for slip in throughout:
                yield slip._replace(tree=replaced(tree, {symbol: slip.tree}))
    yield from anywhere(tree, mistaken)
    for one, other in combinations(symbols, 2):
        if _alike(one, other):
            swapped = replaced(tree, {one: other, other: one})
            yield Slip(Kind.SWAPPED, swapped, "{} and {} have changed places", (one, other))


def described(clause: str, parts: tuple[Tree, ...]) -> str:
    """A slip's clause, with symbols named and other parts typeset."""

    def named(part: Tree) -> str:
        meaning = getattr(part, "meaning", "")
        return f"${latex(part)}$ (the {meaning})" if meaning else f"${latex(part)}$"

    return clause.format(*map(named, parts))


def anywhere(tree: Tree, change: Callable[[Tree], Iterator[Slip]]) -> Iterator[Slip]:
    """`change`, made at each place in the tree in turn."""
    yield from change(tree)
    for place, part in enumerate(tree.args):
        if not part.is_Number:
            for slip in anywhere(part, change):
                changed = tree.func(*_with(tree.args, place, slip.tree), evaluate=False)
                yield slip._replace(tree=changed)


def _with(parts: tuple[Tree, ...], place: int, *new: Tree) -> list[Tree]:
    return [*parts[:place], *new, *parts[place + 1 :]]


def _alike(one: Tree, other: Tree) -> bool:
    if dimension(one) != dimension(other):
        return False
    return (one.unit == "°C") == (other.unit == "°C")


def _is_share(symbol: Tree) -> bool:
    return bool(symbol.valid.high == 1)


def _left_out(node: Tree) -> Iterator[Slip]:
    for place, part in enumerate(node.args):
        if node.is_Add:
            rest = total(_with(node.args, place))
            if part == 1 and signed(rest)[0]:
                yield Slip(
                    Kind.COMPLEMENT, signed(rest)[1], "{} is used for {}", (signed(rest)[1], node)
                )
            else:
                yield Slip(Kind.LEFT_OUT, rest, "the term {} is left out", (signed(part)[1],))
        elif node.is_Mul and part != -1:
            rest, divisor = product(_with(node.args, place)), below_the_line(part)
            if divisor is not None:
                yield Slip(Kind.LEFT_OUT, rest, "the division by {} is left out", (divisor,))
            else:
                yield Slip(Kind.LEFT_OUT, rest, "the factor {} is left out", (signed(part)[1],))
                if part.is_Number and part.is_negative:
                    yield Slip(Kind.LEFT_OUT, negative(rest), "the factor {} is left out", (-part,))


def _turned(node: Tree) -> Iterator[Slip]:
    for place, part in enumerate(node.args):
        if node.is_Add:
            minus, size = signed(part)
            clause = "{} is added, not subtracted" if minus else "{} is subtracted, not added"
            yield Slip(Kind.SIGN, total(_with(node.args, place, negative(part))), clause, (size,))
        elif node.is_Mul and part != -1:
            if (divisor := below_the_line(part)) is not None:
                turned, clause = divisor, "{} multiplies where it should divide"
            else:
                turned, clause = reciprocal(part), "{} divides where it should multiply"
            shown = signed(part)[1] if divisor is None else divisor
            yield Slip(Kind.WRONG_SIDE, product(_with(node.args, place, turned)), clause, (shown,))
    if node.is_Mul:
        for (i, top), (j, bottom) in combinations(enumerate(node.args), 2):
            if below_the_line(top) is not None:
                top, bottom = bottom, top
            divisor = below_the_line(bottom)
            if divisor is not None and below_the_line(top) is None and top != -1:
                rest = [part for place, part in enumerate(node.args) if place not in (i, j)]
                turned = product([*rest, divisor, reciprocal(top)])
                yield Slip(Kind.SWAPPED, turned, "{} and {} have changed places", (top, divisor))


def _bracket_lost(node: Tree) -> Iterator[Slip]:
    if not node.is_Mul:
        return
    above = [part for part in node.args if below_the_line(part) is None]
    below = [part for part in node.args if below_the_line(part) is not None]
    for kept in below if len(below) > 1 else ():
        raised = [below_the_line(part) for part in below if part is not kept]
        yield Slip(
            Kind.BRACKETS,
            product([*above, kept, *raised]),
            "the brackets round the bottom line are lost",
        )
    for place, part in enumerate(node.args):
        divisor, rest = below_the_line(part), _with(node.args, place)
        bracket = part if divisor is None else divisor
        for inner, term in enumerate(bracket.args if bracket.is_Add else ()):
            kept, loose = (
                reciprocal(term) if divisor is not None else term,
                _with(bracket.args, inner),
            )
            lost = "the brackets round {} are lost"
            yield Slip(Kind.BRACKETS, total([product([*rest, kept]), *loose]), lost, (bracket,))
            if divisor is None and below and len(above) > 1:
                top = total([product([*(p for p in above if p is not part), term]), *loose])
                yield Slip(Kind.BRACKETS, product([top, *below]), lost, (bracket,))
                first = product([*(p for p in above if p is not part), term])
                yield Slip(
                    Kind.BRACKETS, total([first, product([total(loose), *below])]), lost, (bracket,)
                )


def _bracket_added(node: Tree) -> Iterator[Slip]:
    ratios = [part for part in node.args if part.is_Symbol and not dimension(part)]
    for pair in combinations(ratios if node.is_Mul else (), 2):
        rest = [part for part in node.args if part not in pair]
        yield Slip(
            Kind.BRACKETS,
            product([total(pair), *rest]),
            "{} and {} are added, not multiplied",
            pair,
        )
    if not node.is_Add:
        return
    for place, term in enumerate(node.args):
        others = _with(node.args, place)
        for inner, factor in enumerate(term.args if term.is_Mul else ()):
            if factor != -1:
                shown = factor if below_the_line(factor) is None else below_the_line(factor)
                bracket = total([*others, product(_with(term.args, inner))])
                yield Slip(
                    Kind.BRACKETS,
                    product([factor, bracket]),
                    "{} is applied to every term, not to one",
                    (shown,),
                )
    if node.args[0] == 1 and len(node.args) > 2:
        in_turn = product([total([sp.S.One, term]) for term in node.args[1:]])
        yield Slip(
            Kind.BRACKETS,
            in_turn,
            "each share in {} is taken from what the other leaves, not from the whole",
            (node,),
        )


def _wrong_function(node: Tree) -> Iterator[Slip]:
    def power(base: Tree, exponent: Tree) -> Tree:
        return sp.Pow(base, exponent, evaluate=False)

    if isinstance(node, sp.log):
        common = sp.log(node.args[0], 10, evaluate=False)
        yield Slip(Kind.FUNCTION, common, "the logarithm is taken to base 10, not to base $e$")
    elif node.func.__name__ == "log10":
        natural = sp.log(node.args[0], evaluate=False)
        yield Slip(Kind.FUNCTION, natural, "the logarithm is taken to base $e$, not to base 10")
    elif isinstance(node, sp.exp) or (node.is_Pow and node.exp.free_symbols):
        base, exponent = (sp.E, node.args[0]) if isinstance(node, sp.exp) else node.args
        yield Slip(
            Kind.FUNCTION,
            power(base, negative(exponent)),
            "the power in {} has the wrong sign",
            (node,),
        )
        for place, part in enumerate(exponent.args):
            early = exponent.func(
                power(base, exponent.func(*_with(exponent.args, place))), part, evaluate=False
            )
            yield Slip(Kind.FUNCTION, early, "{} is left outside the power", (signed(part)[1],))
        if base is sp.E:
            for other in (10, 2):
                yield Slip(
                    Kind.FUNCTION,
                    power(sp.S(other), exponent),
                    f"{other} is raised to the power, not $e$",
                )
            yield Slip(
                Kind.FUNCTION,
                total([sp.S.One, exponent]),
                "{} is taken as a straight line",
                (node,),
            )
            yield Slip(
                Kind.COMPLEMENT,
                total([sp.S.One, negative(node)]),
                "{} is used for {}",
                (1 - node, node),
            )
        else:
            yield Slip(
                Kind.FUNCTION,
                product([base, exponent]),
                "the power in {} is taken as a product",
                (node,),
            )
    elif node.is_Pow and node.exp not in (1, -1):
        plain = node.base if below_the_line(node) is None else reciprocal(node.base)
        lacks = "outside the root" if abs(node.exp) < 1 else "without its power"
        yield Slip(Kind.FUNCTION, plain, f"{{}} is left {lacks}", (node.base,))
