"""Values held under their quantities, and the checks that a model makes of them."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from asp_lib.core.types import Given, Number
from asp_lib.core.units import ImpossibleInput
from asp_lib.symbols.quantity import QUANTITIES, Quantity

Values: TypeAlias = dict[Quantity, Number]


def by_symbol(named: Mapping[str, Number]) -> Values:
    """The same numbers, under the symbols that have these names."""
    return {QUANTITIES[name]: value for name, value in named.items()}


def read(arguments: Mapping[str, Given], /, **quantities: Quantity) -> Values:
    """Check a function's arguments, as in `read(locals(), flow=Q, volume=V)`."""
    values = {symbol: symbol.read(arguments[name], name) for name, symbol in quantities.items()}
    shapes = {name: v.shape for name, q in quantities.items() if np.ndim(v := values[q])}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ImpossibleInput(f"These arrays do not fit together: {shapes}.") from None
    return values


def require(condition: ArrayLike, message: str, values: Values) -> None:
    """Refuse input that fails `condition`. In `message`, {X} stands for the failing value of X."""
    if np.all(condition):
        return
    passes, *arrays = np.broadcast_arrays(condition, *values.values())
    first = np.argmin(passes)
    shown = {q.name: q.text(array.flat[first]) for q, array in zip(values, arrays, strict=True)}
    raise ImpossibleInput(message.format_map(shown))


def require_single(values: Values) -> None:
    """Refuse arrays, for a model that runs a solver and so takes one case at a time."""
    for symbol, value in values.items():
        if np.ndim(value):
            raise ImpossibleInput(
                f"The {symbol.meaning} has {np.size(value)} values, but this model takes only one."
            )


def unusual(values: Values) -> tuple[str, ...]:
    """A note for each value outside its usual range."""
    return tuple(note for symbol, value in values.items() if (note := symbol.note(value)))


def capitalised(text: str) -> str:
    """`text` with a capital first letter. `str.capitalize` would spoil "influent COD"."""
    return text[0].upper() + text[1:]
