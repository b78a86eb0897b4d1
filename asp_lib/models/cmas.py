"""The complete-mix activated sludge plant: steady state, start-up and bench tests (chapter 2)."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np

from asp_lib.core.equations import Equation, compile_function, evaluate
from asp_lib.core.quantities import Given, Number, Values, read, require, unusual
from asp_lib.core.results import Result, shows, shows_error
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import kinetics
from asp_lib.models.methods.simulation import read_times

from asp_lib.symbols import (  # isort: skip
    E, FM, K_s, P_x, Q, Q_w, S, S_0, S_min, U, V, X, X_0, X_e, X_r, X_t, Y, Y_obs, dS_dt, dX_dt,
    f_v, k, k_d, mu_m, r_g, r_su, theta, theta_c, theta_c_min,
)  # fmt: skip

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
SLUDGE_AGE_FROM_UPTAKE = Equation(theta_c, 1 / (Y * U - k_d))
VOLATILE_SOLIDS = Equation(X, f_v * X_t)
BIOMASS_CHANGE = Equation(dX_dt, r_g - X / theta_c)
SUBSTRATE_CHANGE = Equation(dS_dt, (S_0 - S) / theta - r_su)

_HELD_STEADY = (S_0, theta, theta_c)


@dataclass(frozen=True, repr=False, eq=False)
class SteadyState(Result):
    """Where a plant settles. A limit that no sludge age can reach is infinite."""

    effluent_substrate: Number = shows(S, "effluent substrate")
    biomass: Number = shows(X)
    hrt: Number = shows(theta)
    sludge_production: Number = shows(P_x)
    minimum_sludge_age: Number = shows(theta_c_min)
    minimum_substrate: Number = shows(S_min)
    washed_out: Any = field(kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class BenchFit(Result):
    """The four constants with their standard errors, and the growth rate that they imply."""

    growth_yield: float = shows(Y)
    growth_yield_error: float = shows_error(Y)
    decay_rate: float = shows(k_d)
    decay_rate_error: float = shows_error(k_d)
    max_uptake_rate: float = shows(k)
    max_uptake_rate_error: float = shows_error(k)
    half_saturation: float = shows(K_s)
    half_saturation_error: float = shows_error(K_s)
    max_growth_rate: float = shows(mu_m)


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
    """The stable steady state. At or below the minimum sludge age it is washout.

    flow: the influent flow, in m³/d.
    volume: the reactor's volume, in m³.
    influent_substrate: the influent's substrate, as BOD or COD, in mg/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    max_growth_rate: the specific growth rate with ample substrate, in /d.
    half_saturation: the substrate at which growth is half as fast as that, in mg/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    """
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
    notes = unusual(given) + _age_notes(values, ~washed_out)
    return SteadyState.of_cases(values, given, washed_out=washed_out, notes=notes)


def start_up(
    *,
    times: Given,
    initial_substrate: Given,
    initial_biomass: Given,
    flow: Given,
    volume: Given,
    influent_substrate: Given,
    sludge_age: Given,
    max_growth_rate: Given,
    half_saturation: Given,
    growth_yield: Given,
    decay_rate: Given,
) -> kinetics.Culture:
    """Follow a plant from any starting state, with its feed and its sludge age held steady.

    times: the times at which to report, in d, rising.
    initial_substrate: the substrate at time zero, in mg/L.
    initial_biomass: the biomass at time zero, in mg VSS/L.
    flow: the influent flow, in m³/d.
    volume: the reactor's volume, in m³.
    influent_substrate: the influent's substrate, as BOD or COD, in mg/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    max_growth_rate: the specific growth rate with ample substrate, in /d.
    half_saturation: the substrate at which growth is half as fast as that, in mg/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    """
    given = read(
        locals(),
        initial_substrate=S,
        initial_biomass=X_0,
        flow=Q,
        volume=V,
        influent_substrate=S_0,
        sludge_age=theta_c,
        max_growth_rate=mu_m,
        half_saturation=K_s,
        growth_yield=Y,
        decay_rate=k_d,
    )
    values = evaluate(given, HRT)
    balances = partial(_changes(), *(values[q] for q in _HELD_STEADY))
    path = kinetics.follow_culture(given, read_times(times), given[S], balances)
    return kinetics.Culture.of(path, notes=unusual(given) + _age_notes(values))


def fit_constants(
    *,
    sludge_age: Given,
    hrt: Given,
    influent_substrate: Given,
    effluent_substrate: Given,
    biomass: Given,
) -> BenchFit:
    """Y and k_d from the line of 1/θc on U, then k and K_s from Monod's curve of U on S.

    Each argument has one value for each steady reactor, or one value that they all share.

    sludge_age: the mean time that solids stay in the plant, in d.
    hrt: the hydraulic retention time, in d.
    influent_substrate: the influent's substrate, as BOD or COD, in mg/L.
    effluent_substrate: the substrate left in the effluent, in mg/L.
    biomass: the reactor's biomass, in mg VSS/L.
    """
    given = read(
        locals(),
        sludge_age=theta_c,
        hrt=theta,
        influent_substrate=S_0,
        effluent_substrate=S,
        biomass=X,
    )
    require(
        (given[S] < given[S_0]) & (given[X] > 0),
        "A reactor has effluent_substrate {S} from influent_substrate {S_0}, and biomass {X}, but "
        "only one that holds cells and removes substrate can be fitted. Leave out any washout.",
        given,
    )
    ages, substrate, uptake = np.broadcast_arrays(
        given[theta_c], given[S], SPECIFIC_UPTAKE.evaluate(given)
    )
    if ages.ndim != 1 or min(np.unique(ages).size, np.unique(uptake).size) < 3:
        raise ImpossibleInput(
            "A fit needs one list of reactors, with three or more different sludge ages "
            "(sludge_age) and as many different uptake rates."
        )
    (slope, intercept), covariance = np.polyfit(uptake, 1 / ages, 1, cov=True)
    if slope <= 0:
        raise ImpossibleInput(
            f"The growth yield comes out as {Y.text(slope)}, but it must be above 0: younger "
            "sludge should eat faster. Check that each sludge age (sludge_age) is on its own row."
        )
    try:  # U is μ/Y, so it follows the same curve as μ, with k on top.
        curve = kinetics.fit_monod(substrate=substrate, growth_rate=uptake)
    except ImpossibleInput:
        raise ImpossibleInput(
            "Uptake does not both rise and level off with the substrate (effluent_substrate), so "
            "it cannot fix the half-saturation constant. Test a wider range of sludge ages."
        ) from None
    found = {Y: slope, k_d: -intercept, k: curve.max_growth_rate, K_s: curve.half_saturation}
    found[mu_m] = kinetics.MAXIMUM_UPTAKE.solved_for(mu_m).evaluate(found)
    yield_error, decay_error = np.sqrt(np.diag(covariance))
    notes = unusual(found) + curve.notes + _age_notes(given)
    if found[k_d] < decay_error:
        notes += ("The decay rate is smaller than its error: test longer sludge ages.",)
    return BenchFit.of(
        found,
        growth_yield_error=yield_error,
        decay_rate_error=decay_error,
        max_uptake_rate_error=curve.max_growth_rate_error,
        half_saturation_error=curve.half_saturation_error,
        notes=notes,
    )


@cache
def _changes() -> Any:
    balances = [SUBSTRATE_CHANGE.rhs, BIOMASS_CHANGE.rhs]
    return compile_function([*_HELD_STEADY, S, X, r_su, r_g], balances)


def _age_notes(values: Values, has_cells: Any = True) -> tuple[str, ...]:
    if np.any((values[theta_c] < values[theta] * (1 - 1e-9)) & has_cells):
        return ("The sludge age is below the HRT: solids would have to leave faster than water.",)
    return ()
