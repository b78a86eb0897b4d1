"""Follow balances through time, and refuse a path that the solver could not finish."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from asp_lib.core.quantities import Given, Quantity, Values, require_single
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.symbols import X_0, t


def follow(
    change: Callable[..., Any], state: ArrayLike, start: float, days: Array, **accuracy: Any
) -> Array:
    """The state on each of `days`, one to a row, from `state` on day `start`."""
    from scipy.integrate import ODEintWarning, odeint

    with warnings.catch_warnings():
        # When odeint gives up it only warns, and returns whatever was in its memory.
        warnings.simplefilter("error", ODEintWarning)
        try:
            path = odeint(change, state, np.r_[start, days], mxstep=500_000, **accuracy)[1:]
        except (ODEintWarning, OverflowError):
            path = np.nan
    if not np.isfinite(path).all():
        raise ImpossibleInput(
            "These rates are too fast to follow for so long a time (times). "
            "Ask for a shorter time, or check the size and the unit of each constant."
        )
    return path


def read_one(quantity: Quantity, given: Any, argument: str) -> float:
    """A single checked number."""
    value = quantity.read(given, argument)
    require_single({quantity: value})
    return float(value)


def read_times(times: Given) -> Array:
    """The days at which a simulation reports, checked."""
    days = np.atleast_1d(t.read(times, "times"))
    if days.ndim > 1 or np.any(np.diff(days) < 0):
        raise ImpossibleInput("The times (times) must be one list, in rising order.")
    return days


def seed_tolerance(given: Values) -> float:
    """An error larger than a tiny seed would grow in its place."""
    return float(1e-9 * min(given[X_0] or 1, 1))
