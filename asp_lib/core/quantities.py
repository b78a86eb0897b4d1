"""Values held under their quantities, and the checks that a model makes of them."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from asp_lib.core.substances import stated, suits
from asp_lib.core.types import Given, Number
from asp_lib.core.units import ImpossibleInput, units_of
from asp_lib.symbols.quantity import QUANTITIES, Quantity, wrong_substance

Values: TypeAlias = dict[Quantity, Number]


def by_symbol(named: Mapping[str, Number]) -> Values:
    """The same numbers, under the symbols that have these names."""
    return {QUANTITIES[name]: value for name, value in named.items()}


def read(arguments: Mapping[str, Given], /, **quantities: Quantity) -> Values:
    """Check a function's arguments, as in `read(locals(), flow=Q, volume=V)`."""
    values = {symbol: symbol.read(arguments[name], name) for name, symbol in quantities.items()}
    require_one_substrate({name: (q, arguments[name]) for name, q in quantities.items()}, values)
    shapes = {name: v.shape for name, q in quantities.items() if np.ndim(v := values[q])}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ImpossibleInput(f"These arrays do not fit together: {shapes}.") from None
    return values


def require_one_substrate(
    given: Mapping[str, tuple[Quantity, Given]], values: Values, substrate: str = ""
) -> None:
    """The substrate may be BOD or COD, but is one thing throughout a calculation.

    `given` holds each quantity and its input, by the name that was typed. A model that is
    written for one `substrate` says which.
    """
    claims = [
        (name, side, named)
        for name, (symbol, amount) in given.items()
        if "substrate" in symbol.of
        for unit in sorted(units_of(amount))
        for side, named in stated(unit)
        if symbol.weighs[side] == "substrate"
    ]
    if not claims:
        return
    known = [(substrate, "in this model")] if substrate else []
    for symbol, value in values.items():
        above, below = symbol.weighs
        # A ratio of 1 between BOD₅ and BODu is how a calculation is put into BODu or COD.
        if above == "BOD₅" and not (below and np.all(value == 1)):
            known.append((above, f"to go with the {symbol.meaning}"))
    for name, side, named in claims:
        for wanted, why in known:
            if not (suits(named, wanted) or (wanted == "oxygen" and suits(wanted, named))):
                symbol, amount = given[name]
                raise symbol.refusal(amount, name, f"{why} {wrong_substance(side, named, wanted)}")
        known.append((named, f"to go with {name}"))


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
