"""Sizing and checking a settler by flux theory, and the cheapest reactor solids (chapter 7)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import log10

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Number, Values, read, require, require_single, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.uct import VOLUME

from asp_lib.symbols import (  # isort: skip
    A, C_R, C_S, C_t, D, DSVI, L_w, MX_t, Q, Q_p, Q_r, SSVI, SV_30, SVI, V, V_0, V_s, X_L,
    X_rt, X_s, X_t, c_R, c_S, f_q, f_r, j_0, j_a, j_g, j_L, j_t, n, n_R, n_S, q_L, q_o, u,
)  # fmt: skip

FLUX_RATING = 0.8
FLUX_SHARE = 0.9  # of the limiting flux, which a design's applied flux may not pass
REACTOR_PRICE, SETTLER_PRICE = 770, 30
_LARGEST_REACTOR = 16_000  # m³
_SMALLEST_SETTLER, _LARGEST_SETTLER = 15, 40  # m across
_SEARCHED_SOLIDS = np.arange(1000, 12_001, 10.0)  # mg TSS/L
# The symbol that each argument of `cheapest_plant` gives.
_COSTED = {
    "tss_mass": MX_t,
    "peak_flow": Q_p,
    "dsvi": DSVI,
    "flux_rating": f_r,
    "reactor_price": c_R,
    "settler_price": c_S,
}
_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

VOLUME_INDEX = Equation(SVI, SV_30 / X_t)
PEAK_FLOW = Equation(Q_p, f_q * Q)
OVERFLOW_RATE = Equation(q_o, Q / A)
AREA_BY_RULE = Equation(A, Q_p / q_o)
WEIR_LENGTH = Equation(L_w, Q_p / q_L)

# Ekama's correlations, which lead from one cylinder test to both settling constants.
STIRRED_INDEX = Equation(SSVI, 0.67 * DSVI)
FLUX_CONSTANT = Equation(j_0, 67.9 * sp.exp(-0.016 * SSVI), empirical=True)
HINDRANCE = Equation(n, 0.88 - 0.393 * log10(j_0), empirical=True)
UNHINDERED_VELOCITY = Equation(V_0, n * j_0)
SETTLING_CONSTANTS = (STIRRED_INDEX, FLUX_CONSTANT, HINDRANCE, UNHINDERED_VELOCITY)

SETTLING_VELOCITY = Equation(V_s, V_0 * sp.exp(-n * X_t))
AREA = Equation(A, Q_p / (f_r * V_s))
MAXIMUM_SOLIDS = Equation(X_t, sp.log(f_r * V_0 * A / Q_p) / n)
# The whole sizing in order. It needs DSVI, X_t, Q_p and f_r.
STEPS = (*SETTLING_CONSTANTS, SETTLING_VELOCITY, AREA)

UNDERFLOW_VELOCITY = Equation(u, Q_r / A)
APPLIED_FLUX = Equation(j_a, (Q + Q_r) * X_t / A)
GRAVITY_FLUX = Equation(j_g, X_s * SETTLING_VELOCITY.rhs.subs(X_t, X_s))
TOTAL_FLUX = Equation(j_t, GRAVITY_FLUX.rhs + u * X_s)
LIMITING_FLUX = Equation(j_L, n * V_0 * X_L**2 * sp.exp(-n * X_L))
CRITICAL_UNDERFLOW = Equation(u, V_0 * sp.exp(-2))
RETURN_SOLIDS = Equation(X_rt, j_a / u)

DIAMETER = Equation(D, sp.sqrt(4 * A / (sp.pi * n_S)))
# Relative costs. The first is fitted to volumes in ML, hence its 1,000.
REACTOR_COST = Equation(C_R, n_R * c_R * (V / (1000 * n_R)) ** 0.761, empirical=True)
SETTLER_COST = Equation(C_S, n_S * c_S * D**1.22, empirical=True)
TOTAL_COST = Equation(C_t, C_R + C_S)


@dataclass(frozen=True, repr=False, eq=False)
class FluxDesign(Result):
    """A settler for the peak flow. It still needs enough return flow: see `state_point`."""

    unhindered_velocity: Number = shows(V_0)
    hindrance: Number = shows(n)
    settling_velocity: Number = shows(V_s)
    overflow_rate: Number = shows(q_o, "peak overflow rate")
    area: Number = shows(A)


@dataclass(frozen=True, repr=False, eq=False)
class StatePoint(Result):
    """An ideal settler under load. The limiting flux is the most that can reach its floor.

    The two flags name the layer that is overloaded: the feed, or the dip in the total flux.
    The settler copes only if neither is set.
    """

    overflow_rate: Number = shows(q_o)
    settling_velocity: Number = shows(V_s)
    applied_flux: Number = shows(j_a)
    limiting_flux: Number = shows(j_L)
    limiting_concentration: Number = shows(X_L)
    return_solids: Number = shows(X_rt)
    clarification_fails: Any = field(kw_only=True)
    thickening_fails: Any = field(kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class PlantCost(Result):
    """The reactors and settlers for one choice of reactor solids, costed in relative units."""

    mlss: Number = shows(X_t)
    volume: Number = shows(V)
    area: Number = shows(A)
    reactors: Number = shows(n_R)
    settlers: Number = shows(n_S)
    diameter: Number = shows(D)
    reactor_cost: Number = shows(C_R)
    settler_cost: Number = shows(C_S)
    total_cost: Number = shows(C_t)


def _refusing_svi(model: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Python's own complaint about `svi=` suggests `dsvi=`, which is the very mistake."""

    @wraps(model)
    def checked(*args: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        if "svi" in map(str.lower, named):
            raise ImpossibleInput(
                "The settling correlations need the diluted SVI (dsvi), and a plain SVI must not "
                "stand in for it. An undiluted test changes with the MLSS and cannot read above "
                "10⁶/MLSS, so it can hide a bulking sludge and make the settler too small. Repeat "
                "the test, diluted until the sludge settles to 200 mL/L or less."
            )
        return model(*args, **named)

    return checked


@_refusing_svi
def flux_design(
    *,
    peak_flow: Given,
    mlss: Given,
    dsvi: Given | None = None,
    unhindered_velocity: Given | None = None,
    hindrance: Given | None = None,
    flux_rating: Given = FLUX_RATING,
) -> FluxDesign:
    """The area at which the peak overflow rate is `flux_rating` times the settling velocity.

    Give either `dsvi`, or a measured `unhindered_velocity` and `hindrance`. Never give a plain SVI
    as the DSVI: it can hide a bulking sludge.

    peak_flow: the peak wet-weather flow, in m³/d.
    mlss: the reactor's solids, in mg TSS/L.
    dsvi: the diluted sludge volume index, in mL/g.
    unhindered_velocity: V_0 from column tests. It needs its unit, as in "8 m/h".
    hindrance: the coefficient n from the same tests, in m³/kg.
    flux_rating: the fraction of the settling velocity that the peak overflow rate may reach.
    """
    given = read(locals(), peak_flow=Q_p, mlss=X_t, flux_rating=f_r, **_sludge(locals()))
    values = evaluate(_settling(given), AREA)
    overflow = OVERFLOW_RATE.evaluate(values | {Q: given[Q_p]})
    return FluxDesign.of_cases(values, given, overflow_rate=overflow, notes=unusual(given))


@_refusing_svi
def state_point(
    *,
    flow: Given,
    return_flow: Given,
    area: Given,
    mlss: Given,
    dsvi: Given | None = None,
    unhindered_velocity: Given | None = None,
    hindrance: Given | None = None,
) -> StatePoint:
    """Whether and how a settler fails at this flow, with no flux rating and no waste flow.

    Give either `dsvi`, or a measured `unhindered_velocity` and `hindrance`. Never give a plain SVI
    as the DSVI: it can hide a bulking sludge.

    flow: the flow over the weir, in m³/d.
    return_flow: the flow of return sludge, in m³/d.
    area: the settler's surface area, in m².
    mlss: the reactor's solids, in mg TSS/L.
    dsvi: the diluted sludge volume index, in mL/g.
    unhindered_velocity: V_0 from column tests. It needs its unit, as in "8 m/h".
    hindrance: the coefficient n from the same tests, in m³/kg.
    """
    given = read(locals(), flow=Q, return_flow=Q_r, area=A, mlss=X_t, **_sludge(locals()))
    require(
        given[Q_r] > 0,
        "The return flow (return_flow) is {Q_r}, but with none the settler can only fill up.",
        given,
    )
    values = evaluate(_settling(given), OVERFLOW_RATE, UNDERFLOW_VELOCITY, APPLIED_FLUX)
    at_feed, at_dip, dip = _bottlenecks(values)
    limit = np.minimum(at_feed, at_dip)
    return StatePoint.of_cases(
        values,
        given,
        limiting_flux=limit,
        limiting_concentration=np.where(at_dip < at_feed, dip, given[X_t]),
        return_solids=RETURN_SOLIDS.evaluate(values | {j_a: np.minimum(values[j_a], limit)}),
        clarification_fails=values[j_a] > at_feed,  # the same test as q_o > V_s
        thickening_fails=values[j_a] > at_dip,
        notes=unusual(given),
    )


@_refusing_svi
def plant_cost(
    *,
    tss_mass: Given,
    peak_flow: Given,
    mlss: Given,
    dsvi: Given,
    flux_rating: Given = FLUX_RATING,
    reactor_price: Given = REACTOR_PRICE,
    settler_price: Given = SETTLER_PRICE,
    size_limits: bool = True,
) -> PlantCost:
    """Cost the fewest equal tanks that can be built, or without `size_limits` one of each.

    Never give a plain SVI as the DSVI: it can hide a bulking sludge.

    tss_mass: the mass of solids that the reactors must hold, in kg TSS.
    peak_flow: the peak wet-weather flow, in m³/d.
    mlss: the reactor's solids, in mg TSS/L.
    dsvi: the diluted sludge volume index, in mL/g.
    flux_rating: the fraction of the settling velocity that the peak overflow rate may reach.
    reactor_price: the relative cost of a reactor of 1,000 m³.
    settler_price: the relative cost of a settler 1 m across, from which larger ones are scaled.
    size_limits: whether reactors are kept to 16,000 m³, and settlers from 15 to 40 m across.
    """
    given = read(locals(), mlss=X_t, **_COSTED)
    values = evaluate(_settling(given) | {n_R: 1.0, n_S: 1.0}, AREA, VOLUME, DIAMETER)
    if size_limits:
        values[n_R] = np.ceil(values[V] / _LARGEST_REACTOR)
        values[n_S] = np.ceil((values[D] / _LARGEST_SETTLER) ** 2)
        values[D] = np.maximum(DIAMETER.evaluate(values), _SMALLEST_SETTLER)
    values = evaluate(values, REACTOR_COST, SETTLER_COST, TOTAL_COST)
    return PlantCost.of_cases(values, given, notes=unusual(given))


@_refusing_svi
def cheapest_plant(
    *,
    tss_mass: Given,
    peak_flow: Given,
    dsvi: Given,
    flux_rating: Given = FLUX_RATING,
    reactor_price: Given = REACTOR_PRICE,
    settler_price: Given = SETTLER_PRICE,
    size_limits: bool = True,
) -> PlantCost:
    """`plant_cost` at its lowest, to the nearest 10 mg/L from 1,000 to 12,000 mg/L.

    Never give a plain SVI as the DSVI: it can hide a bulking sludge.

    tss_mass: the mass of solids that the reactors must hold, in kg TSS.
    peak_flow: the peak wet-weather flow, in m³/d.
    dsvi: the diluted sludge volume index, in mL/g.
    flux_rating: the fraction of the settling velocity that the peak overflow rate may reach.
    reactor_price: the relative cost of a reactor of 1,000 m³.
    settler_price: the relative cost of a settler 1 m across, from which larger ones are scaled.
    size_limits: whether reactors are kept to 16,000 m³, and settlers from 15 to 40 m across.
    """
    plant = dict(locals())
    require_single(read(plant, **_COSTED))
    # Each extra tank is a jump in cost, which would trap a solver that follows slopes.
    best = _SEARCHED_SOLIDS[np.argmin(plant_cost(mlss=_SEARCHED_SOLIDS, **plant).total_cost)]
    result = plant_cost(mlss=best, **plant)
    if best in _SEARCHED_SOLIDS[[0, -1]]:
        note = f"The search ends at {X_t.text(best)}, and the cost is still falling there."
        return replace(result, notes=(*result.notes, note))
    return result


def _sludge(arguments: dict[str, Given]) -> dict[str, Any]:
    """The arguments that say how the sludge settles, each with its symbol."""
    ways: list[dict[str, Any]] = [{"dsvi": DSVI}, {"unhindered_velocity": V_0, "hindrance": n}]
    named = [name for way in ways for name in way if arguments[name] is not None]
    for way in ways:
        if named == list(way):
            return way
    raise ImpossibleInput(
        "Say how the sludge settles in one way: with dsvi, or with both unhindered_velocity and "
        f"hindrance. You gave {' and '.join(named) or 'none of them'}."
    )


def _settling(given: Values) -> Values:
    if DSVI in given:
        values, cause = evaluate(given, *SETTLING_CONSTANTS), "DSVI (dsvi) is {DSVI}"
    else:
        values, cause = given, "hindrance coefficient (hindrance) is {n}"
    values = evaluate(values, SETTLING_VELOCITY)
    require(
        values[V_s] > 1e-12,
        f"The reactor solids (mlss) are {{X_t}} and the {cause}, "
        "but such a sludge does not settle at all.",
        values,
    )
    return values


def loading(given: Values) -> Values:
    """What a settler is asked to carry and what it can, with no checks: for a brief's search."""
    values = evaluate(given, *SETTLING_CONSTANTS, SETTLING_VELOCITY)
    values = evaluate(values, OVERFLOW_RATE, UNDERFLOW_VELOCITY, APPLIED_FLUX)
    at_feed, at_dip, _ = _bottlenecks(values)
    return values | {j_L: np.minimum(at_feed, at_dip)}


def _bottlenecks(values: Values) -> tuple[Number, Number, Number]:
    """The total flux at the feed and at the dip (infinite if none is met), and the dip's solids."""
    from scipy.special import lambertw

    # The total flux dips where u = V_0 (n X − 1) exp(−n X), which Lambert's W solves for X.
    share = values[u] / CRITICAL_UNDERFLOW.evaluate(values)
    has_dip = share < 1 - 1e-9
    branch = lambertw(-np.where(has_dip, share, 0.5) / np.e, -1).real
    dip = 1000 * (1 - branch) / values[n]  # kg/m³ to mg/L
    # Sludge only thickens on its way down, so a dip thinner than the feed is never met.
    meets_dip = has_dip & (dip > values[X_t])
    at_dip = np.where(meets_dip, LIMITING_FLUX.evaluate(values | {X_L: dip}), np.inf)
    return TOTAL_FLUX.evaluate(values | {X_s: values[X_t]}), at_dip, dip
