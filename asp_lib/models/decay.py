"""Decay of active sludge, b_h, and the apparent decay of all the VSS, b_v (chapter 5)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import (
    Given,
    Number,
    Quantity,
    Values,
    read,
    require,
    require_one_substrate,
    require_single,
    unusual,
)
from asp_lib.core.results import Result, shows
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput, units_of
from asp_lib.models import cmas, uct

from asp_lib.symbols import (  # isort: skip
    MO_c, MS_bi, MS_ti, MS_upi, MX_a, MX_v, OUR, T, U, X, X_0, X_a, X_a0, Y, Y_app, Y_g, Y_h, Y_obs,
    b_h, b_h20, b_loss, b_v, f, f_av, f_cv, f_L, f_ox, f_up, f_us, f_ws, k_d, r_squared, t, theta_c,
)  # fmt: skip

_CONSTANTS = {q: uct.CONSTANTS[q.name] for q in (Y_h, f_cv, f, b_h20)}
_FASTEST_DECAY = 5  # /d, far beyond any sludge: where the search for b_h stops

# A digester that is aerated but not fed.
ACTIVE_LEFT = Equation(X_a, X_a0 * sp.exp(-b_h * t))
VSS_LEFT = Equation(X, X_0 - (1 - f) * (X_a0 - X_a))
DIGESTER_UPTAKE = Equation(OUR, uct.ENDOGENOUS_OXYGEN.rhs.subs(MX_a, X_a))

# A fed plant. U is F/M on the COD removed.
BIODEGRADABLE_LOAD = Equation(MS_bi, (1 - f_us - f_up) * MS_ti)
INERT_LOAD = Equation(MS_upi, f_up * MS_ti)
FOOD_TO_MASS = Equation(U, (1 - f_us) * MS_ti / MX_v)
OXIDISED = Equation(f_ox, MO_c / MS_ti)
WASTED = Equation(f_ws, f_cv * MX_v / (theta_c * MS_ti))
LOSS_RATE = Equation(b_loss, (1 - f) * b_h * f_av)

# The same plant in two numbers: the VSS gained from each gram removed, and the share that lasts.
_CELLS, _PARTICLES = Y_h * (1 - f_us - f_up), f_up / f_cv
GROSS_YIELD = Equation(Y_g, (_CELLS + _PARTICLES) / (1 - f_us))
LASTING_FRACTION = Equation(f_L, (f * _CELLS + _PARTICLES) / (_CELLS + _PARTICLES))
OBSERVED_YIELD = Equation(Y_obs, Y_g * (1 + f_L * b_h * theta_c) / (1 + b_h * theta_c))
# What a line through closely spaced sludge ages would report: the tangent's intercept.
TANGENT_DECAY = Equation(b_v, (1 - f_L) * b_h / (1 + f_L * b_h * theta_c * (2 + b_h * theta_c)))

# The textbook's model, which is chapter 2's under other names.
TEXTBOOK_YIELD = Equation(Y_obs, cmas.OBSERVED_YIELD.rhs.subs({Y: Y_app, k_d: b_v}))

_TO_VSS = (
    *(BIODEGRADABLE_LOAD, INERT_LOAD),
    *(uct.ACTIVE_MASS, uct.ENDOGENOUS_MASS, uct.INERT_MASS, uct.VSS_MASS, FOOD_TO_MASS),
)


@dataclass(frozen=True, repr=False, eq=False)
class Digester(Result):
    """An unfed sludge, at each of the times asked for."""

    time: Number = shows(t)
    active: Number = shows(X_a)
    vss: Number = shows(X, "volatile solids")
    oxygen_uptake: Number = shows(OUR)
    active_decay: Number = shows(b_h)


@dataclass(frozen=True, repr=False, eq=False)
class FedPlant(Result):
    """What a steady plant does with its COD, whatever its size."""

    food_to_mass: Number = shows(U, "F/M on the COD removed")
    observed_yield: Number = shows(Y_obs)
    oxidised_fraction: Number = shows(f_ox)
    wasted_fraction: Number = shows(f_ws)
    active_fraction: Number = shows(f_av)
    loss_rate: Number = shows(b_loss)
    apparent_decay: Number = shows(b_v, "apparent decay rate, from the tangent")


@dataclass(frozen=True, repr=False, eq=False)
class ApparentConstants(Result):
    """The straight line of 1/θc against F/M: its slope, and its intercept with the sign changed."""

    apparent_yield: Number = shows(Y_app)
    apparent_decay: Number = shows(b_v)
    r_squared: Number = shows(r_squared)


@dataclass(frozen=True, repr=False, eq=False)
class DecayFit(Result):
    """The decay rate of active sludge, at the temperature of the experiment."""

    active_decay: float = shows(b_h)


def batch_digester(
    *, times: Given, initial_vss: Given, initial_active: Given, temperature: Given = 20
) -> Digester:
    """Follow a sludge that is aerated but never fed.

    times: the times at which to report, in d.
    initial_vss: the volatile solids at time zero, in mg VSS/L.
    initial_active: the part of them that is active, in mg VSS/L.
    temperature: the temperature of the mixed liquor, in °C.
    """
    given = read(locals(), times=t, initial_vss=X_0, initial_active=X_a0, temperature=T)
    require(
        given[X_a0] <= given[X_0],
        "The active sludge (initial_active) is {X_a0}, but it is part of the VSS (initial_vss), "
        "which is only {X_0}.",
        given,
    )
    values = evaluate(_CONSTANTS | given, uct.DECAY_RATE, ACTIVE_LEFT, VSS_LEFT, DIGESTER_UPTAKE)
    return Digester.of_cases(values, given, notes=unusual(given))


def fed_plant(
    *,
    sludge_age: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    temperature: Given = 20,
    decay_rate_20: Given = _CONSTANTS[b_h20],
) -> FedPlant:
    """The steady state of active, endogenous and inert sludge, per unit of COD.

    sludge_age: the mean time that solids stay in the plant, in d.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    temperature: the temperature of the mixed liquor, in °C.
    decay_rate_20: the decay rate of active sludge at 20 °C, in /d.
    """
    given = read(
        locals(),
        sludge_age=theta_c,
        soluble_inert_fraction=f_us,
        particulate_inert_fraction=f_up,
        temperature=T,
        decay_rate_20=b_h20,
    )
    values = evaluate(
        _unit_load(given),
        *(uct.DECAY_RATE, *_TO_VSS, uct.ACTIVE_FRACTION, LOSS_RATE),
        *(uct.GROWTH_OXYGEN, uct.ENDOGENOUS_OXYGEN, uct.OXYGEN_DEMAND, OXIDISED, WASTED),
        *(GROSS_YIELD, LASTING_FRACTION, OBSERVED_YIELD, TANGENT_DECAY),
    )
    return FedPlant.of_cases(values, given, notes=unusual(given))


def apparent_constants(
    *,
    sludge_ages: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    temperature: Given = 20,
) -> ApparentConstants:
    """The textbook experiment, with no scatter. Arrays of the other inputs give one line each.

    sludge_ages: the sludge age of each reactor, in d.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    temperature: the temperature of the mixed liquor, in °C.
    """
    given = read(
        locals(), soluble_inert_fraction=f_us, particulate_inert_fraction=f_up, temperature=T
    )
    ages = _spread(theta_c, sludge_ages, "sludge_ages")
    cases = {q: np.expand_dims(value, -1) for q, value in given.items()} | {theta_c: ages}
    loading = evaluate(_unit_load(cases), uct.DECAY_RATE, *_TO_VSS)[U]
    return ApparentConstants.of(_line(ages, loading), notes=unusual(cases))


def fit_line(*, sludge_ages: Given, food_to_mass: Given) -> ApparentConstants:
    """Fit the textbook's line to bench reactors. F/M is on the COD removed.

    sludge_ages: the sludge age of each reactor, in d.
    food_to_mass: each reactor's COD removed in a day over its VSS, in /d.
    """
    ages = _spread(theta_c, sludge_ages, "sludge_ages")
    loading = _loading(food_to_mass, ages)
    line = _line(ages, loading)
    if np.ptp(loading) == 0 or line[Y_app] <= 0:
        raise ImpossibleInput(
            "The F/M (food_to_mass) does not fall as the sludge age (sludge_ages) rises, so the "
            "line gives no yield. Check that the two lists are in the same order."
        )
    notes = ("The apparent decay rate is below zero: scatter has swamped the intercept.",)
    return ApparentConstants.of(line, notes=notes if line[b_v] < 0 else ())


def fit_active_decay(
    *,
    sludge_ages: Given,
    food_to_mass: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
) -> DecayFit:
    """Fit b_h to the same reactors, by least squares on the relative errors in F/M.

    sludge_ages: the sludge age of each reactor, in d.
    food_to_mass: each reactor's COD removed in a day over its VSS, in /d.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    """
    from scipy.optimize import minimize_scalar

    given = read(locals(), soluble_inert_fraction=f_us, particulate_inert_fraction=f_up)
    require_single(given)
    ages = _spread(theta_c, sludge_ages, "sludge_ages")
    measured = _loading(food_to_mass, ages)
    known = evaluate(_unit_load(given), GROSS_YIELD, LASTING_FRACTION) | {theta_c: ages}

    def misfit(rate: float) -> float:
        # U·θc·Y_obs is 1 when the model and the measurement agree.
        ratios = measured * ages * OBSERVED_YIELD.evaluate(known | {b_h: rate})
        return float(np.sum(np.log(ratios) ** 2))

    best = minimize_scalar(misfit, bounds=(0, _FASTEST_DECAY), options={"xatol": 1e-9})
    if min(misfit(0), misfit(_FASTEST_DECAY)) <= best.fun:
        raise ImpossibleInput(
            f"No decay rate between 0 and {_FASTEST_DECAY} /d gives this F/M (food_to_mass) with a "
            f"particulate inert fraction of {f_up.text(given[f_up])}. Check that fraction, and "
            "that F/M is COD removed per day over VSS."
        )
    return DecayFit.of({b_h: best.x}, notes=unusual(given))


def fit_digester(*, times: Given, oxygen_uptake: Given) -> DecayFit:
    """Find b_h as the slope of ln(oxygen uptake) against time. The uptake's unit cancels.

    times: the time of each reading, in d.
    oxygen_uptake: the uptake rate at each time. Its unit cancels, so give all as plain numbers, or
        each with its unit, as in "30 mg O₂/(L·h)".
    """
    days = _spread(t, times, "times")
    # Plain numbers will do here, unless some of the others have a unit.
    reader = OUR.read if any(units_of(oxygen_uptake)) else OUR.checked
    uptake = _paired(OUR, reader(oxygen_uptake, "oxygen_uptake"), "oxygen_uptake", days)
    rate = -np.polyfit(days, np.log(uptake), 1)[0]
    if rate < 1e-9:
        raise ImpossibleInput(
            "The oxygen uptake (oxygen_uptake) does not fall with time, as an unfed sludge's must."
        )
    return DecayFit.of({b_h: rate})


def _unit_load(given: Values) -> Values:
    uct.require_some_food(given)
    return _CONSTANTS | given | {MS_ti: 1}


def _spread(quantity: Quantity, given: Given, argument: str) -> Array:
    values = quantity.read(given, argument)
    if np.ndim(values) != 1 or np.ptp(values) == 0:
        raise ImpossibleInput(
            f"The {quantity.meaning} ({argument}) is {np.asarray(values).tolist()}, but a fit "
            "needs one list with at least two different values."
        )
    return values


def _loading(food_to_mass: Given, ages: Array) -> Array:
    values = U.read(food_to_mass, "food_to_mass")
    require_one_substrate({"food_to_mass": (U, food_to_mass)}, {}, "COD")
    return _paired(U, values, "food_to_mass", ages)


def _paired(quantity: Quantity, values: Number, argument: str, partners: Array) -> Array:
    subject = f"The {quantity.meaning} ({argument})"
    if np.shape(values) != partners.shape:
        raise ImpossibleInput(
            f"{subject} has {np.size(values)} values, but the fit needs a list of {partners.size}."
        )
    if not values.all():
        raise ImpossibleInput(f"{subject} is 0 in one place, but a fit needs values above 0.")
    return values


def _line(ages: Array, loading: Array) -> Values:
    """Least squares of 1/θc on F/M, along the last axis."""
    wasting, centre = 1 / ages, loading.mean(axis=-1)
    across, up = loading - np.expand_dims(centre, -1), wasting - wasting.mean()
    with np.errstate(invalid="ignore"):
        slope = across @ up / np.sum(across**2, axis=-1)
    explained = slope * (across @ up) / (up @ up)
    return {Y_app: slope, b_v: slope * centre - wasting.mean(), r_squared: explained}
