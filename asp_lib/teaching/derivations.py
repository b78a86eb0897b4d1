"""Show sympy's results as a textbook would, and prove them equal to the library's equations."""

from typing import Any

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.teaching.cards import GREEN, Message


def textbook_printing() -> None:
    """From now on, typeset this notebook's sympy results in textbook order."""
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    if shell is None:
        return

    def typeset(result: Any) -> str | None:
        return rf"$\displaystyle {latex(result)}$" if _is_maths(result) else None

    for kind in (sp.Basic, list, tuple, dict):
        shell.display_formatter.formatters["text/latex"].for_type(kind, typeset)


def confirm(derived: Any, expected: Any) -> Message:
    """Prove that a derived expression equals `expected`, an equation or another expression.

    Raises ValueError, with what is left over, if sympy cannot reduce the difference to zero.
    """
    if isinstance(derived, list) and len(derived) == 1:
        derived = derived[0]
    if isinstance(derived, sp.Eq | Equation):
        derived = derived.rhs
    is_equation = isinstance(expected, sp.Eq | Equation)
    target = expected.rhs if is_equation else expected
    difference = sp.cancel(sp.together(derived - target))
    if difference != 0 and (difference := sp.simplify(difference)) != 0:
        raise ValueError(f"These are not the same: they differ by {difference}.")
    shown = latex(expected.lhs if is_equation else derived) + " = " + latex(target)
    return Message(f"✓ Confirmed: &ensp; $\\displaystyle {shown}$", GREEN)


def _is_maths(result: Any) -> bool:
    if isinstance(result, dict):
        result = [*result, *result.values()]
    if isinstance(result, list | tuple):
        return bool(result) and all(_is_maths(item) for item in result)
    return isinstance(result, sp.Basic)
