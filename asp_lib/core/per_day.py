"""Numbers that remember being per day, for results whose symbols are per hour or per minute.

They are ordinary floats and arrays. Picking out or rounding a value keeps the memory. Arithmetic
loses it, since dividing by 24 may be the very conversion.
"""

from typing import Any

import numpy as np

from asp_lib.core.units import convert, in_days


class _Float(float):
    def __round__(self, digits: Any = None) -> Any:
        rounded = round(float(self), digits)
        return _Int(rounded) if digits is None else _Float(rounded)


class _Int(int):
    pass


class _Element(np.float64):
    __round__ = _Float.__round__  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        return _Element, (float(self),)


class _Array(np.ndarray):
    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = array.view(np.ndarray)
        return plain if plain.ndim else plain[()]

    def __getitem__(self, key: Any) -> Any:
        return self._like(super().__getitem__(key))

    def max(self, *args: Any, **named: Any) -> Any:
        return self._like(np.asarray(self).max(*args, **named))

    def min(self, *args: Any, **named: Any) -> Any:
        return self._like(np.asarray(self).min(*args, **named))

    def mean(self, *args: Any, **named: Any) -> Any:
        return self._like(np.asarray(self).mean(*args, **named))

    def _like(self, part: Any) -> Any:
        return per_day(part) if _is_per_day(self) else part

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def per_day(value: Any) -> Any:
    """`value`, marked as being per day."""
    if isinstance(value, np.ndarray):
        return value.view(_Array)
    return _Element(value) if isinstance(value, np.generic) else _Float(value)


def in_own_time(value: Any, unit: str) -> Any:
    """A marked value in `unit`, which may be per hour. Anything else is returned as it is."""
    if isinstance(value, list | tuple):
        return [in_own_time(item, unit) for item in value]
    return convert(value, in_days(unit), unit) if _is_per_day(value) else value


def _is_per_day(value: Any) -> bool:
    if isinstance(value, _Array):
        return not value.flags.writeable  # A copy may have been converted in place.
    return isinstance(value, _Float | _Int | _Element)
