"""Growth, decay and yield of a bacterial culture (chapter 1)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, compile_function
from asp_lib.core.quantities import Given, Values, read, require_single, unusual
from asp_lib.core.results import Result, shows, shows_error
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.methods.simulation import follow, read_times, seed_tolerance
from asp_lib.symbols import S_0, X_0, K_s, S, X, Y, k, k_d, mu, mu_m, mu_net, r_g, r_su, t, t_2

CELL_OXYGEN = 1.42  # f_cv of C₅H₇O₂N: 160/113, rounded as the design texts round it

EXPONENTIAL_GROWTH = Equation(X, X_0 * sp.exp(mu * t))
DOUBLING_TIME = Equation(t_2, sp.log(2) / mu)
MONOD = Equation(mu, mu_m * S / (K_s + S))
NET_GROWTH_RATE = Equation(mu_net, mu - k_d)
BIOMASS_RATE = Equation(r_g, mu * X - k_d * X)
UPTAKE_RATE = Equation(r_su, mu * X / Y)
MAXIMUM_UPTAKE = Equation(k, mu_m / Y)
BIOMASS_GROWN = Equation(X, X_0 + Y * (S_0 - S))


@dataclass(frozen=True, repr=False, eq=False)
class Culture(Result):
    """A flask or a reactor, at each of the times asked for."""

    time: Array = shows(t)
    substrate: Array = shows(S)
    biomass: Array = shows(X)


@dataclass(frozen=True, repr=False, eq=False)
class MonodFit(Result):
    """Monod's two constants, with their standard errors."""

    max_growth_rate: float = shows(mu_m)
    max_growth_rate_error: float = shows_error(mu_m)
    half_saturation: float = shows(K_s)
    half_saturation_error: float = shows_error(K_s)


@cache
def reaction_rates() -> Any:
    """Uptake and net growth in mg/(L·d), as a function of (S, X, mu_m, K_s, Y, k_d)."""
    rates = [UPTAKE_RATE.subs(MONOD).rhs, BIOMASS_RATE.subs(MONOD).rhs]
    return compile_function([S, X, mu_m, K_s, Y, k_d], rates)


def solver_rates(given: Values) -> tuple[Any, float]:
    """The same rates as a function of (S, X) that a solver can follow, and its tolerance on S."""
    rates, top, growth_yield, decay = reaction_rates(), given[mu_m], given[Y], given[k_d]
    # A sharper corner cannot be followed, and would move S by a mere billionth or so of the feed.
    half = max(given[K_s], 1e-9 * given[S_0])

    def safe_rates(food: float, cells: float) -> Any:
        # A trial step may take S below zero. Beyond −K_s, Monod's curve would there make cells
        # from nothing, so K_s is widened to give the food back instead.
        return rates(food, cells, top, half - 2 * min(food, 0), growth_yield, decay)

    return safe_rates, min(1e-6 * half, 1e-8)


def follow_culture(
    given: Values, days: Array, start: float, balances: Callable[..., Any]
) -> Values:
    """S and X on each day, from `start` and X_0. `balances` takes S, X, uptake and growth."""
    require_single(given)
    rates, tolerance = solver_rates(given)

    def change(state: Array, _time: float) -> Any:
        food, cells = state.tolist()
        return balances(food, cells, *rates(food, cells))

    path = follow(change, [start, given[X_0]], 0, days, atol=[tolerance, seed_tolerance(given)])
    # The solver may undershoot zero by its own tolerance.
    substrate, biomass = np.maximum(path, 0).T
    return {t: days, S: substrate, X: biomass}


def batch_culture(
    *,
    times: Given,
    initial_substrate: Given,
    initial_biomass: Given,
    max_growth_rate: Given,
    half_saturation: Given,
    growth_yield: Given,
    decay_rate: Given,
) -> Culture:
    """Follow a flask that is fed once, at time zero, through growth, starvation and decay.

    times: the times at which to report, in d, rising.
    initial_substrate: the substrate at time zero, in mg/L.
    initial_biomass: the biomass at time zero, in mg VSS/L.
    max_growth_rate: the specific growth rate with ample substrate, in /d.
    half_saturation: the substrate at which growth is half as fast as that, in mg/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    """
    given = read(
        locals(),
        initial_substrate=S_0,
        initial_biomass=X_0,
        max_growth_rate=mu_m,
        half_saturation=K_s,
        growth_yield=Y,
        decay_rate=k_d,
    )
    days = read_times(times)
    path = follow_culture(given, days, given[S_0], lambda _s, _x, eaten, grown: (-eaten, grown))
    return Culture.of(path, notes=unusual(given))


def fit_monod(*, substrate: Given, growth_rate: Given) -> MonodFit:
    """Fit Monod's curve to measured growth rates by least squares on the rates themselves.

    substrate: the substrate in each test, in mg/L.
    growth_rate: the specific growth rate measured in each test, in /d.
    """
    from scipy.optimize import least_squares

    concentrations, rates = S.read(substrate, "substrate"), mu.read(growth_rate, "growth_rate")
    if np.ndim(concentrations) != 1 or np.shape(concentrations) != np.shape(rates):
        raise ImpossibleInput(
            f"substrate has {np.size(concentrations)} values and growth_rate has "
            f"{np.size(rates)}, but a fit needs two lists of the same length."
        )
    if np.unique(concentrations[concentrations > 0]).size < 3 or not rates.any():
        raise ImpossibleInput(
            "A fit needs growth (growth_rate) measured at three or more different "
            "substrate concentrations (substrate) above zero."
        )
    # Fitting logarithms keeps both constants positive and equally well scaled.
    fit = least_squares(
        lambda logs: (
            MONOD.evaluate({S: concentrations, mu_m: np.exp(logs[0]), K_s: np.exp(logs[1])})
            / rates.max()
            - rates / rates.max()
        ),
        np.log([rates.max(), concentrations.mean()]),
        xtol=1e-14,
        ftol=1e-14,
        gtol=1e-14,
    )
    constants = np.exp(fit.x)
    lowest, highest = concentrations[concentrations > 0].min(), concentrations.max()
    if not lowest / 1000 < constants[1] < highest * 1000:
        raise ImpossibleInput(
            "The growth rates (growth_rate) do not both rise and level off with substrate, "
            "so they cannot fix the half-saturation constant. Measure over a wider range."
        )
    variance = 2 * fit.cost / (rates.size - 2)
    errors = constants * np.sqrt(variance * np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)))
    notes = ("The half-saturation constant is smaller than its error: the data barely fix it.",)
    return MonodFit.of(
        {mu_m: constants[0], K_s: constants[1]},
        max_growth_rate_error=errors[0],
        half_saturation_error=errors[1],
        notes=notes if errors[1] > constants[1] else (),
    )
