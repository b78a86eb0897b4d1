"""The balances on one tank, and the solvers that join such tanks into a plant."""

import math
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, compile_function
from asp_lib.core.quantities import Values, require
from asp_lib.core.types import Array
from asp_lib.models import kinetics

from asp_lib.symbols import (  # isort: skip
    K_s, Q, Q_r, S, S_0, S_in, S_n, V, X_in, X_n, Y, k_d, mu, mu_m, theta_c, theta_n,
)  # fmt: skip

TANK_BIOMASS = Equation(X_n, (Y * (S_in - S_n) + X_in) / (1 + k_d * theta_n))
IMPLIED_GROWTH = Equation(mu, Y * (S_in - S_n) / (theta_n * X_n))

GRAMS_PER_KG = 1000
_TRACE = 1e-9  # mg/L of biomass: as good as none


@cache
def _tank_functions() -> tuple[Any, Any]:
    """The coefficients of a tank's quadratic in S_n, and its biomass once S_n is known."""
    mismatch = IMPLIED_GROWTH.rhs - kinetics.MONOD.rhs.subs(S, S_n)
    cleared = sp.cancel(mismatch * theta_n * X_n * (K_s + S_n))
    quadratic = sp.Poly(cleared.subs(X_n, TANK_BIOMASS.rhs), S_n)
    inputs = [S_in, X_in, theta_n, mu_m, K_s, Y, k_d]
    return (
        compile_function(inputs, quadratic.all_coeffs()),
        compile_function([S_n, *inputs], TANK_BIOMASS.rhs),
    )


def _march(plant: Values, split: list[float], returned: tuple[float, float]) -> Any:
    """Substrate and biomass in each tank in turn, from those in the return sludge."""
    coefficients, biomass = _tank_functions()
    constants = [plant[q] for q in (mu_m, K_s, Y, k_d)]
    flow, influent, size = plant[Q], plant[S_0], plant[V] / len(split)
    (food, cells), through, tanks = returned, plant[Q_r], []
    for share in split:
        upstream, through = through, through + share * flow
        food_in = (upstream * food + share * flow * influent) / through
        tank = (food_in, upstream * cells / through, size / through, *constants)
        a, b, c = coefficients(*tank)
        # The one root between 0 and S_in, in whichever form avoids cancellation.
        root = math.sqrt(max(b * b - 4 * a * c, 0))
        food = min(2 * c / (root - b) if b < 0 else (b + root) / (-2 * a), food_in)
        cells = biomass(food, *tank)
        tanks.append((food, cells))
    return tanks


def solve_train(plant: Values, split: list[float]) -> Array:
    """Two nested searches, each between bounds that hold the answer, so neither can diverge."""
    from scipy.optimize import brentq

    rates, constants = kinetics.reaction_rates(), [plant[q] for q in (mu_m, K_s, Y, k_d)]

    def loop(log_return: float) -> Any:
        # The return sludge carries the last tank's substrate, which lies between 0 and S_0.
        def tanks(food: float) -> Any:
            return _march(plant, split, (food, math.exp(log_return)))

        def gap(food: float) -> float:
            return float(min(tanks(food)[-1][0], plant[S_0]) - food)

        return tanks(brentq(gap, 0, plant[S_0], xtol=1e-13, maxiter=500))

    def excess_growth(log_return: float) -> float:
        tanks = loop(log_return)
        growth = sum(rates(*tank, *constants)[1] for tank in tanks)
        return float(growth / sum(cells for _, cells in tanks) - 1 / plant[theta_c])

    washout = np.array([(plant[S_0], 0.0)] * len(split)).T
    # No tank holds more than S_0, so no layout can outgrow its wasting if this one cannot.
    if rates(plant[S_0], 1, *constants)[1] <= 1 / plant[theta_c]:
        return washout
    thinnest = math.log(_TRACE)
    if excess_growth(thinnest) <= 0:
        require(
            loop(thinnest)[-1][1] < 1e6 * _TRACE,  # within rounding of washout
            "The sludge age (sludge_age) is {theta_c}, but sludge stays in these tanks for longer "
            "than that even if none is returned.",
            plant,
        )
        return washout
    # A generous first guess, raised until the sludge starves.
    grown = plant[Y] * plant[Q] * plant[S_0] * plant[theta_c]
    thickest = math.log(2 * grown / plant[V] * (1 + plant[Q] / plant[Q_r]))
    while excess_growth(thickest) > 0:
        thickest += 2
    return np.array(loop(brentq(excess_growth, thinnest, thickest, xtol=1e-11, maxiter=500))).T


def train_changes(plant: Values, flow: float, split: list[float], wasted: float) -> Any:
    """The rate of change of [S_1, X_1, S_2, X_2, …] at a given flow and split."""
    rates, _ = kinetics.solver_rates(plant)
    size, load, return_flow = plant[V] / len(split), plant[Q] * plant[S_0], plant[Q_r]

    def change(state: Array, _time: float) -> list[float]:
        values, through, slopes = state.tolist(), return_flow, []
        food_in = return_flow * values[-2]
        cells_in = max((flow + return_flow) * values[-1] - GRAMS_PER_KG * wasted, 0)
        for share, food, cells in zip(split, values[::2], values[1::2], strict=True):
            through += share * flow
            uptake, growth = rates(food, cells)
            slopes.append((food_in + share * load - through * food) / size - uptake)
            slopes.append((cells_in - through * cells) / size + growth)
            food_in, cells_in = through * food, through * cells
        return slopes

    return change
