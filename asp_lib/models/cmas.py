"""The complete-mix activated sludge plant at steady state (chapter 2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Number, read, unusual
from asp_lib.core.results import Result, shows
from asp_lib.symbols import (
    FM,
    S_0,
    E,
    K_s,
    P_x,
    Q,
    Q_w,
    S,
    S_min,
    U,
    V,
    X,
    X_e,
    X_r,
    Y,
    Y_obs,
    k_d,
    mu_m,
    theta,
    theta_c,
    theta_c_min,
)

HRT = Equation(theta, V / Q)
SLUDGE_AGE = Equation(theta_c, V * X / (Q_w * X_r + (Q - Q_w) * X_e))
SLUDGE_AGE_CLEAR_EFFLUENT = Equation(theta_c, SLUDGE_AGE.rhs.subs(X_e, 0))
EFFLUENT_SUBSTRATE = Equation(S, K_s * (1 + k_d * theta_c) / (theta_c * (mu_m - k_d) - 1))
REQUIRED_SLUDGE_AGE = Equation(theta_c, (K_s + S) / (S * (mu_m - k_d) - K_s * k_d))
MINIMUM_SLUDGE_AGE = Equation(theta_c_min, REQUIRED_SLUDGE_AGE.rhs.subs(S, S_0))
MINIMUM_SUBSTRATE = Equation(S_min, K_s * k_d / (mu_m - k_d))
BIOMASS = Equation(X, theta_c * Y * (S_0 - S) / (theta * (1 + k_d * theta_c)))
VOLUME = Equation(V, Q * theta_c * Y * (S_0 - S) / (X * (1 + k_d * theta_c)))
OBSERVED_YIELD = Equation(Y_obs, Y / (1 + k_d * theta_c))
SLUDGE_PRODUCTION = Equation(P_x, Y_obs * Q * (S_0 - S))
REMOVAL = Equation(E, (S_0 - S) / S_0)
FOOD_TO_MASS = Equation(FM, Q * S_0 / (V * X))
SPECIFIC_UPTAKE = Equation(U, (S_0 - S) / (theta * X))


@dataclass(frozen=True, repr=False, eq=False)
class SteadyState(Result):
    """Where a plant settles. A limit that no sludge age can reach is infinite."""

    effluent_substrate: Number = shows(S, "effluent substrate")
    biomass: Number = shows(X)
    hrt: Number = shows(theta)
    sludge_production: Number = shows(P_x)
    minimum_sludge_age: Number = shows(theta_c_min)
    minimum_substrate: Number = shows(S_min)
    washed_out: Any


def steady_state(
    *,
    flow: Given,
    volume: Given,
    influent_substrate: Given,
    sludge_age: Given,
    max_growth_rate: Given,
    half_saturation: Given,
    growth_yield: Given,
    decay_rate: Given,
) -> SteadyState:
    """The stable steady state. At or below the minimum sludge age it is washout."""
    given = read(
        locals(),
        flow=Q,
        volume=V,
        influent_substrate=S_0,
        sludge_age=theta_c,
        max_growth_rate=mu_m,
        half_saturation=K_s,
        growth_yield=Y,
        decay_rate=k_d,
    )
    values = evaluate(given, HRT, MINIMUM_SLUDGE_AGE, MINIMUM_SUBSTRATE, EFFLUENT_SUBSTRATE)
    # The closed forms turn negative beyond their poles, where they no longer describe a plant.
    values[theta_c_min] = np.where(values[theta_c_min] > 0, values[theta_c_min], np.inf)
    values[S_min] = np.where(given[mu_m] > given[k_d], values[S_min], np.inf)
    washed_out = np.logical_or(given[theta_c] <= values[theta_c_min], values[S] >= given[S_0])
    values[S] = np.where(washed_out, given[S_0], values[S])
    values = evaluate(values, BIOMASS, OBSERVED_YIELD, SLUDGE_PRODUCTION)
    notes = unusual(given)
    if np.any((given[theta_c] < values[theta] * (1 - 1e-9)) & ~washed_out):
        notes += ("The sludge age is below the HRT: solids would have to leave faster than water.",)
    return SteadyState.of(values, washed_out=washed_out, notes=notes)
