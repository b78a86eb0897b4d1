"""What a model is given, and what it gives back.

A model imports `annotations` from `__future__`, so that `help()` shows these by name.
"""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray


class Measured(Protocol):
    """A pint quantity, from any registry."""

    @property
    def magnitude(self) -> Any: ...

    @property
    def units(self) -> Any: ...


class Column(Protocol):
    """A numpy array, or a column of a pandas table."""

    def __array__(self) -> NDArray[Any]: ...


Array: TypeAlias = NDArray[np.float64]
Given: TypeAlias = float | str | Measured | Column | Sequence["Given"]
"""A number, text such as "5 MGD", a pint quantity, or an array or a list of these."""
Number: TypeAlias = Any
"""A float, or an array if any input was one. Where that is known, write `float` or `Array`."""
