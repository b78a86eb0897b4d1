"""Give sympy maths as text, show its results as a textbook would, and prove them right."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.core.quantities import QUANTITIES, Quantity
from asp_tutor.cards import Message, Tint, maths
from asp_tutor.maths.comparing import symbols_of
from asp_tutor.maths.lines import Line, aligned, read_lines, read_relations, statements_in, true_at
from asp_tutor.maths.plain_data import as_data
from asp_tutor.maths.reading import read_sides, words_in
from asp_tutor.maths.trees import Tree
from asp_tutor.maths.vocabulary import AnyNames, Own, Vocabulary, book_symbols
from asp_tutor.worksheets.rearranging import tidied

Maths: TypeAlias = str | float | sp.Basic | Equation


def textbook_printing() -> None:
    """From now on, typeset this notebook's sympy results in textbook order."""
    from IPython.core.getipython import get_ipython

    shell = get_ipython()
    if shell is None or shell.display_formatter is None:
        return

    def typeset(result: object) -> str | None:
        return maths(latex(result)) if _is_maths(result) else None

    for kind in (sp.Basic, list, tuple, dict):
        shell.display_formatter.formatters["text/latex"].for_type(kind, typeset)


def symbolic(text: str, /, symbols: Iterable[Quantity] = ()) -> Tree:
    """Sympy's expression or equation for maths as it is written on paper: "Q S_0 = V mu X/Y".

    Put a space between factors. A name is the book's symbol, or one of `symbols`, such as ASM1's.
    Any other name becomes a new sympy symbol. Python's variables play no part.
    """
    if not isinstance(text, str):
        raise ValueError('`symbolic` takes maths in quotes, as in symbolic("V/Q").')
    names = AnyNames(words_in(text))
    sides = read_sides(text, names)
    if len(sides) > 2:
        raise ValueError("Give one equation at a time, with one = in it. For more, use `derive`.")
    meant = {q: sp.Symbol(q.name) for q in names.own.values() if type(q) is Own}
    meant |= {q: other for other in symbols for q in names.own.values() if q.name == other.name}
    first, *second = (tidied(side).xreplace(meant) for side in sides)
    return sp.Eq(first, *second, evaluate=False) if second else first


def confirm(derived: Maths | list[Maths], expected: Maths) -> Message:
    """Prove that a derived expression equals `expected`, an equation or another expression.

    Raises ValueError, with what is left over, if sympy cannot reduce the difference to zero.
    """
    if isinstance(derived, list) and len(derived) == 1:
        derived = derived[0]
    subject, target = _sides(expected)
    left, right = _sides(derived)
    known = {s for side in (subject, target) if side is not None for s in side.free_symbols}
    left, right, target = (_in_symbols(side, known) for side in (left, right, target))
    subject = _in_symbols(subject, known)
    if left is None or subject is None or left == subject or str(left.func) == str(subject):
        difference = _reduced(right - target)
    elif subject not in _reduced(left - right).free_symbols:
        raise ValueError(f"These are not the same: one is about {subject}, and the other is not.")
    else:  # The same equation, differently arranged.
        difference = _reduced((left - right).subs(subject, target))
    if difference != 0:
        raise ValueError(f"These are not the same: they differ by {difference}.")
    shown = latex(next(side for side in (subject, left, right) if side is not None))
    return Message("✓ Confirmed: &ensp; " + maths(f"{shown} = {latex(target)}"), Tint.RIGHT)


def derive(lines: str | Sequence[Maths], /, using: Maths | Sequence[Maths] = ()) -> Message:
    """Typeset algebra, one equation a line, having checked that each follows from the first.

    It takes any names. `using` holds any relations, such as "V = Q theta", and a line may define
    a new name for the lines after it. Raises ValueError at a line that fails.
    """
    given = as_data(lines)
    relations = [str(as_data(r)) for r in (using if isinstance(using, list | tuple) else [using])]
    texts = [*(statement.text for statement in statements_in(given)), *relations]
    try:
        working = _checked(given, relations, AnyNames(w for t in texts for w in words_in(t)))
    except ValueError as as_typed:
        try:  # It may follow once SRT is read as theta_c, and QS_0 as a product.
            working = _checked(given, relations, Vocabulary(others=book_symbols()))
        except ValueError:
            raise as_typed from None
    if relations and len(working) == 1 and len(working[0].sides) <= 2:
        # In derive("a = b", "c = d") the second line is taken for `using`, and is never checked.
        raise ValueError(
            'That is one line, so there is no step to check. Give the lines as a list: ["…", "…"].'
        )
    shown = f"{aligned(working)}\n\n✓ Each line follows from the one before."
    return Message(shown, Tint.RIGHT, "asp-derivation")  # by which a slide hides its source


def _checked(given: object, using: Sequence[str], names: Vocabulary) -> list[Line]:
    relations, working = dict(read_relations(using, names)), read_lines(given, names)
    seen = symbols_of([*working[0].sides, *relations, *relations.values()])
    for place, line in enumerate(working[1:], 1):
        name, meaning, *_ = line.sides
        later = symbols_of(side for other in working[place + 1 :] for side in other.sides)
        if name in later - seen - meaning.free_symbols:
            relations[name], working[place] = (
                meaning,
                replace(line, remark=line.remark or "a new name"),
            )
        seen |= symbols_of(line.sides)
    places = true_at(working[0], seen, relations)
    for number, line in enumerate(working, 1):
        if not line.holds(places):
            raise ValueError(f"Line {number} does not follow from the lines before it.")
    return working


def _sides(given: object) -> tuple[Tree | None, Tree]:
    if isinstance(given, sp.Eq | Equation):
        return given.lhs, sp.S(given.rhs)
    if isinstance(given, bool) or not isinstance(given, sp.Expr | int | float):
        raise ValueError("`confirm` takes sympy's maths. Make that from text with `symbolic`.")
    return None, sp.S(given)


def _in_symbols(side: Tree | None, known: set[sp.Symbol]) -> Tree:
    """A student's own Symbol("V") is the book's V."""
    if side is None:
        return None
    names = {name: q for q in known if isinstance(q, Quantity) for name in (*q.aliases, q.name)}
    own = [s for s in side.free_symbols if not isinstance(s, Quantity)]
    return side.xreplace({s: (QUANTITIES | names).get(s.name, s) for s in own})


def _reduced(expression: Tree) -> Tree:
    cancelled = sp.cancel(sp.together(expression))
    return cancelled if cancelled == 0 else sp.simplify(cancelled)


def _is_maths(result: object) -> bool:
    if isinstance(result, dict):
        result = [*result, *result.values()]
    if isinstance(result, list | tuple):
        return bool(result) and all(_is_maths(item) for item in result)
    return isinstance(result, sp.Basic)
