"""What to say of a name that Python does not know."""

import re
from collections.abc import Mapping

import asp_lib
from asp_tutor.maths.vocabulary import book_symbols

_IN_NUMPY = {name: name for name in ("exp", "log", "log10", "sqrt", "pi", "e")} | {"ln": "log"}


def unknown_name(name: str, line: str, variables: Mapping[str, object]) -> str:
    """Advice on a NameError for `name` in a `line`."""
    if name in _IN_NUMPY:
        first = "" if "np" in variables else ", after a line `import numpy as np`"
        natural = " It is the natural logarithm." if _IN_NUMPY[name] == "log" else ""
        return f"In Python, `{name}` is `np.{_IN_NUMPY[name]}`{first}.{natural}"
    if name in asp_lib.__all__ and re.search(rf"\b{name}\.", line):
        return f"The book's models start with `asp.`, so write `asp.{name}`."
    if name in map(str, book_symbols()):
        times = f" A bracket after it needs `*`: `{name} * (…)`." if f"{name}(" in line else ""
        return (
            f"You have not given `{name}` a number yet. Do that on a line above: `{name} = …`."
            f"{times} The book's symbol, for sympy, is `sym.{name}`."
        )
    if name.lower() in variables:
        return f"To Python, capitals matter. Do you mean `{name.lower()}`?"
    return (
        f"Python does not know `{name}` yet. Check its spelling, or run the cell that sets it. If "
        "that is the chapter's first code cell, or another above, choose **Run ▸ Run All Cells**."
    )
