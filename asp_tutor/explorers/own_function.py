"""An explorer for a function that the student wrote."""

from collections.abc import Callable, Iterable
from itertools import product
from types import FunctionType
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asp_lib.core.equations import Equation, compile_function
from asp_lib.core.quantities import QUANTITIES, Given, Quantity, capitalised, require_one_substrate
from asp_lib.core.units import ImpossibleInput, number_text, rival_units
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import Explorer
from asp_tutor.explorers.style import BLUE, mark

Explorable: TypeAlias = Callable[..., float] | sp.Expr | Equation


def explore(
    function: Explorable,
    /,
    *,
    ylabel: str = "",
    ylim: tuple[float, float] | None = None,
    **ranges: Given,
) -> Explorer:
    """Put sliders on a Python function, a sympy expression or one of the workbook's equations.

    Give each input as `name=(low, high)` or `name=(low, high, start)`; a single number holds it
    fixed. The first range runs along the horizontal axis. For an equation, a number may come with
    its unit, as in `V_0=("2 m/h", "10 m/h")`. Anything else gets the numbers as they stand.
    """
    if isinstance(function, Equation):
        symbols = {symbol.name: symbol for symbol in function.inputs}
        given = {name: (symbols[name], ranges[name]) for name in ranges if name in symbols}
        ranges |= {name: q.converted(amount, name) for name, (q, amount) in given.items()}
        require_one_substrate(given, {})
        ylabel = ylabel or _axis_label(function.lhs)
    else:
        # Only the student knows whether their own function is per hour or per day.
        symbols = {name: q for name, q in QUANTITIES.items() if not rival_units(q.unit)}
    fixed = {name: value for name, value in ranges.items() if isinstance(value, int | float)}
    sliders = {
        name: Slider(symbols.get(name, name), *_low_high_start(name, ends))
        for name, ends in ranges.items()
        if name not in fixed
    }
    if not sliders:
        raise ValueError("Give at least one input a range, as in S=(0, 500).")
    compute = _callable(function, list(ranges))
    across, *others = sliders
    xs = np.linspace(sliders[across].low, sliders[across].high, 161)

    def heights(places: Iterable[float], settings: dict[str, float]) -> NDArray[np.float64]:
        return np.array([_value(compute, fixed | settings | {across: x}) for x in places])

    def axes(figure: Figure) -> Axes:
        ax = figure.subplots()
        ends = product(*[(sliders[name].low, sliders[name].high) for name in others])
        cases = [dict(zip(others, corner, strict=True)) for corner in ends][:64]
        cases.append({name: sliders[name].start for name in others})
        seen = np.concatenate([heights(xs[::4], case) for case in cases])
        seen = np.append(seen[np.isfinite(seen)], 0)
        ax.set(xlim=(xs[0], xs[-1]), xlabel=_axis_label(sliders[across].what), ylabel=ylabel)
        ax.set_ylim(ylim or (1.05 * seen.min(), 1.05 * seen.max() or 1))
        return ax

    def draw(ax: Axes, /, **settings: float) -> dict[str, str]:
        ax.plot(xs, heights(xs, settings), color=BLUE)
        (here,) = heights([settings[across]], settings)
        if not np.isfinite(here):
            raise ImpossibleInput("Your function has no finite value at this setting.")
        if min(ax.get_ylim()) <= here <= max(ax.get_ylim()):
            mark(ax, settings[across], here)
        return {ylabel or "Value": number_text(here)}

    # A slip in the function should show now, with its traceback, and not inside a callback.
    heights(xs[:1], {name: slider.start for name, slider in sliders.items()})
    alt = f"A curve of the function against {across}."
    return Explorer("Your own function", alt, axes, draw, sliders)


def _low_high_start(name: str, ends: Any) -> tuple[float, float, float]:
    try:
        low, high, *start = (float(end) for end in ends)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {ends!r}; write a range such as {name}=(0, 10).") from None
    (start_value, *extra) = start or [(low + high) / 2]
    if extra or not (low < high and low <= start_value <= high and np.isfinite(high - low)):
        raise ValueError(f"{name} is {ends!r}; write (low, high) or (low, high, start).")
    return low, high, start_value


def _axis_label(what: Quantity | str) -> str:
    if isinstance(what, str):
        return what
    return capitalised(what.meaning) + (f" ({what.unit})" if what.unit else "")


def _callable(function: Explorable, names: list[str]) -> Callable[..., float]:
    if isinstance(function, Equation):
        function = function.scaled_rhs
    if isinstance(function, sp.Expr):
        symbols = {symbol.name: symbol for symbol in function.free_symbols}
        if missing := sorted(symbols.keys() - names):
            raise ValueError(f"Give a range or a number for {', '.join(missing)}.")
        compiled = compile_function([symbols.get(name, sp.Dummy()) for name in names], function)
        return lambda **values: compiled(*(values[name] for name in names))
    if isinstance(function, FunctionType):
        # A copy of the notebook's variables, so that later cells cannot change this explorer.
        variables = dict(function.__globals__)
        for name, value in variables.items():
            if isinstance(value, FunctionType) and value.__globals__ is function.__globals__:
                variables[name] = _rebound(value, variables)
        return _rebound(function, variables)
    if not callable(function):
        raise ValueError(f"{function!r} is not a function. Pass its name, without brackets.")
    return function


def _rebound(function: FunctionType, variables: dict[str, Any]) -> FunctionType:
    copy = FunctionType(
        function.__code__, variables, None, function.__defaults__, function.__closure__
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _value(compute: Callable[..., float], inputs: dict[str, float]) -> float:
    try:
        with np.errstate(all="ignore"):
            return float(compute(**{name: np.float64(value) for name, value in inputs.items()}))
    except (ArithmeticError, ValueError):
        return np.nan
