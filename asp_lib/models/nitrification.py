"""Nitrifiers at steady state: chapter 2's plant, with slow growers that feel the cold."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Number, Values, read, unusual
from asp_lib.core.results import Result, shows

from asp_lib.symbols import (  # isort: skip
    C, K_n, K_n20, K_O, N, N_av, T, X_nit, Y_A, b_A, b_A20, f_x, mu_A, mu_A20, mu_AO, mu_net, theta,
    theta_A, theta_b, theta_c, theta_c_min, theta_K,
)  # fmt: skip

# By symbol name, so that `Worksheet(**CONSTANTS)` takes them.
CONSTANTS = {"mu_A20": 0.45, "K_n20": 1.0, "b_A20": 0.04, "Y_A": 0.10}

_FACTORS = {theta_A: 1.123, theta_K: 1.123, theta_b: 1.029}
_WITH_ANY_FACTORS = (
    Equation(mu_A, mu_A20 * theta_A ** (T - 20)),
    Equation(K_n, K_n20 * theta_K ** (T - 20)),
    Equation(b_A, b_A20 * theta_b ** (T - 20)),
)
AT_TEMPERATURE = tuple(Equation(law.lhs, law.rhs.subs(_FACTORS)) for law in _WITH_ANY_FACTORS)
MAXIMUM_GROWTH_RATE, HALF_SATURATION, DECAY_RATE = AT_TEMPERATURE
OXYGEN_LIMITED_GROWTH = Equation(mu_AO, mu_A * C / (K_O + C))

# Nitrifiers grow only where there is air, but decay everywhere.
NET_GROWTH_RATE = Equation(mu_net, (1 - f_x) * mu_A * N / (K_n + N) - b_A)
EFFLUENT_AMMONIA = Equation(N, K_n * (1 + b_A * theta_c) / (theta_c * ((1 - f_x) * mu_A - b_A) - 1))
MINIMUM_SLUDGE_AGE = Equation(theta_c_min, 1 / NET_GROWTH_RATE.rhs.subs(N, N_av))
# The usual form: the limit of the last when ammonia is far above K_n.
MINIMUM_AGE_AMPLE_AMMONIA = Equation(theta_c_min, 1 / ((1 - f_x) * mu_A - b_A))
NITRIFIERS = Equation(X_nit, theta_c * Y_A * (N_av - N) / (theta * (1 + b_A * theta_c)))


def ammonia_left(values: Values) -> Number:
    """Past washout the formula is negative, or more than the ammonia that there is."""
    formula = EFFLUENT_AMMONIA.evaluate(values)
    return np.where(formula > 0, np.minimum(formula, values[N_av]), values[N_av])


@dataclass(frozen=True, repr=False, eq=False)
class SteadyState(Result):
    """Where the ammonia settles. The minimum sludge age is infinite if no age is long enough."""

    effluent_ammonia: Number = shows(N)
    minimum_sludge_age: Number = shows(theta_c_min)
    washed_out: Any = field(kw_only=True)


def steady_state(
    *,
    sludge_age: Given,
    temperature: Given,
    available_ammonia: Given,
    unaerated_fraction: Given = 0,
    max_growth_rate_20: Given = CONSTANTS["mu_A20"],
    half_saturation_20: Given = CONSTANTS["K_n20"],
    decay_rate_20: Given = CONSTANTS["b_A20"],
    growth_theta: Given = _FACTORS[theta_A],
    half_saturation_theta: Given = _FACTORS[theta_K],
    decay_theta: Given = _FACTORS[theta_b],
    dissolved_oxygen: Given | None = None,
    oxygen_half_saturation: Given = 0.5,
) -> SteadyState:
    """The stable steady state. At or below the minimum sludge age it is washout.

    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    available_ammonia: the ammonia that the sludge's own growth leaves over, in mg N/L.
    unaerated_fraction: the fraction of the sludge that has no air.
    max_growth_rate_20: the nitrifiers' maximum growth rate at 20 °C, in /d.
    half_saturation_20: their half-saturation constant for ammonia at 20 °C, in mg N/L.
    decay_rate_20: their decay rate at 20 °C, in /d.
    growth_theta: the factor by which one degree multiplies the growth rate.
    half_saturation_theta: the same factor for the half-saturation constant.
    decay_theta: the same factor for the decay rate.
    dissolved_oxygen: the oxygen in the aerated part, in mg O₂/L. If it is left out, it is ample.
    oxygen_half_saturation: the oxygen at which they grow half as fast, in mg O₂/L.
    """
    given = read(
        locals(),
        sludge_age=theta_c,
        temperature=T,
        available_ammonia=N_av,
        unaerated_fraction=f_x,
        max_growth_rate_20=mu_A20,
        half_saturation_20=K_n20,
        decay_rate_20=b_A20,
        growth_theta=theta_A,
        half_saturation_theta=theta_K,
        decay_theta=theta_b,
        oxygen_half_saturation=K_O,
        **({} if dissolved_oxygen is None else {"dissolved_oxygen": C}),
    )
    values = evaluate(given, *_WITH_ANY_FACTORS)
    if C in given:
        values[mu_A] = OXYGEN_LIMITED_GROWTH.evaluate(values)
    values = evaluate(values, MINIMUM_SLUDGE_AGE, EFFLUENT_AMMONIA)
    # The closed forms turn negative beyond their poles, where they no longer describe a plant.
    values[theta_c_min] = np.where(values[theta_c_min] > 0, values[theta_c_min], np.inf)
    washed_out = np.logical_or(given[theta_c] <= values[theta_c_min], values[N] >= given[N_av])
    values[N] = np.where(washed_out, given[N_av], values[N])
    return SteadyState.of_cases(values, given, washed_out=washed_out, notes=unusual(given))
