"""A plant that never reaches steady state: through a day, and through the years (chapter 8)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from asp_lib.core.equations import Equation, compile_function, evaluate
from asp_lib.core.quantities import (
    Given,
    Number,
    Values,
    by_symbol,
    read,
    require,
    require_single,
    unusual,
)
from asp_lib.core.results import Result, shows
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import cmas, nitrification, uct
from asp_lib.models.methods.simulation import follow, read_times

from asp_lib.symbols import (  # isort: skip
    N, N_av, Q, Q_w, R, S_bi, S_ti, S_upi, T, T_hi, T_lo, V, V_b, X, X_a, X_et, X_nit, X_rt, X_t,
    Y_A, Y_h, a_Q, b_A, b_h, f, f_cv, f_up, f_us, f_v, g_L, r_g, t, theta_c,
)  # fmt: skip

YEAR = 365.25  # days
_REACTION_TIME = 1  # days in which the operator makes good an error in the MLSS
_TRACE = 1e-3  # mg/L of nitrifiers in a plant that starts washed out

SLUDGE_AGE = Equation(theta_c, V * X_t / (Q_w * X_rt + (Q - Q_w) * X_et))
HYDRAULIC_AGE = Equation(theta_c, V / Q_w)
# The next three take the effluent to be clear.
UNDERFLOW_WASTE = Equation(Q_w, V * X_t / (theta_c * X_rt))
RETURN_SOLIDS = Equation(X_rt, (1 + R) * X_t / R)  # wasting is small beside the return flow
UNDERFLOW_AGE = Equation(theta_c, R * V / ((1 + R) * Q_w))
# Chapter 6's sludge: growth, plus trapped inert solids, less the part of decay that is burnt.
VSS_RATE = Equation(r_g, Q * (Y_h * S_bi + S_upi / f_cv) / V - (1 - f) * b_h * X_a)


@dataclass(frozen=True, repr=False, eq=False)
class Day(Result):
    """The solids in the reactor and in the underflow, at each of the times asked for."""

    time: Array = shows(t)
    flow: Array = shows(Q)
    mlss: Array = shows(X_t)
    return_solids: Array = shows(X_rt)


@dataclass(frozen=True, repr=False, eq=False)
class Years(Result):
    """A plant at each of the times asked for. Its sludge age is V/Q_w at that moment."""

    time: Array = shows(t)
    flow: Array = shows(Q)
    temperature: Array = shows(T)
    sludge_age: Array = shows(theta_c)
    mlss: Array = shows(X_t)
    active_sludge: Array = shows(X_a)
    nitrifiers: Array = shows(X_nit)
    effluent_ammonia: Array = shows(N)


def through_the_day(
    *,
    times: Given,
    flow: Given,
    volume: Given,
    mlss: Given,
    recycle_ratio: Given,
    flow_swing: Given,
    blanket_volume: Given,
) -> Day:
    """Move a fixed mass of sludge between the reactor and a well-mixed blanket in the settler.

    The flow is lowest at midnight (time zero) and highest at noon; the return pump is steady.
    Growth and wasting cancel.

    times: the times at which to report, in d, rising.
    flow: the mean influent flow, in m³/d.
    volume: the reactor's volume, in m³.
    mlss: the reactor's solids at the mean flow, in mg TSS/L.
    recycle_ratio: the ratio of the return flow to the mean flow.
    flow_swing: the fraction of the mean by which the flow rises and falls each day.
    blanket_volume: the volume of the sludge blanket, in m³.
    """
    given = read(
        locals(), flow=Q, volume=V, mlss=X_t, recycle_ratio=R, flow_swing=a_Q, blanket_volume=V_b
    )
    require_single(given)
    require(given[R] > 0, "The recycle ratio (recycle_ratio) is {R}, so no sludge returns.", given)
    days, returned = read_times(times), given[R] * given[Q]
    start = RETURN_SOLIDS.evaluate(given)

    def flow_at(time: Number) -> Number:
        return given[Q] * (1 - given[a_Q] * np.cos(2 * np.pi * time))

    def reactor(blanket: Number) -> Number:
        return given[X_t] - (blanket - start) * given[V_b] / given[V]

    def change(state: Array, time: float) -> float:
        arriving = (flow_at(time) + returned) * reactor(state[0])
        return float(arriving - returned * state[0]) / given[V_b]

    # Starting a day early lets the cycle forget how it began.
    blanket = follow(change, [start], -1, days, rtol=1e-6)[:, 0]
    values = {t: days, Q: flow_at(days), X_t: reactor(blanket), X_rt: blanket}
    return Day.of(values, notes=unusual(given))


def through_the_years(
    *,
    times: Given,
    hold: Literal["sludge age", "MLSS"],
    flow: Given,
    volume: Given,
    influent_cod: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    volatile_fraction: Given,
    available_ammonia: Given,
    sludge_age: Given,
    load_growth: Given,
    summer_temperature: Given,
    winter_temperature: Given,
) -> Years:
    """Follow a fully aerated plant from a steady state at midsummer, wasting from its reactor.

    times: the times at which to report, in d, rising.
    hold: what the operator keeps at its starting value: "sludge age" or "MLSS".
    flow: the influent flow at the start, in m³/d.
    volume: the reactor's volume, in m³.
    influent_cod: the influent's total COD, in mg/L.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    volatile_fraction: the volatile share of the sludge, in g VSS/g TSS.
    available_ammonia: the ammonia that the sludge's own growth leaves over, in mg N/L.
    sludge_age: the sludge age at the start, in d.
    load_growth: the fraction of its starting value by which the flow, and so the load, grows each
        year.
    summer_temperature: the mixed liquor's temperature at midsummer, in °C.
    winter_temperature: its temperature at midwinter, in °C.
    """
    if hold not in ("sludge age", "MLSS"):
        raise ImpossibleInput(f'hold is {hold!r}, but it must be "sludge age" or "MLSS".')
    given = read(
        locals(),
        flow=Q,
        volume=V,
        influent_cod=S_ti,
        soluble_inert_fraction=f_us,
        particulate_inert_fraction=f_up,
        volatile_fraction=f_v,
        available_ammonia=N_av,
        sludge_age=theta_c,
        load_growth=g_L,
        summer_temperature=T_hi,
        winter_temperature=T_lo,
    )
    require_single(given)
    uct.require_some_food(given)
    require(
        given[theta_c] * given[Q] >= given[V],
        "The sludge age (sludge_age) is {theta_c}, but {Q} cannot flush {V} so quickly.",
        given,
    )
    days, start, rates = read_times(times), _start(given), _rates()
    fixed = [start[q] for q in (V, S_bi, S_upi, N_av)]
    first_flow, growth, first_vss, age = given[Q], given[g_L], start[X], given[theta_c]
    mean, swing = (given[T_hi] + given[T_lo]) / 2, (given[T_hi] - given[T_lo]) / 2

    def weather(time: float) -> tuple[float, float]:
        years = time / YEAR
        return first_flow * (1 + growth * years), mean + swing * math.cos(2 * math.pi * years)

    def wasting(made: float, vss: float) -> float:
        """The share of the sludge that is wasted in a day, which is 1/θ_c."""
        if hold == "sludge age":
            return float(1 / age)
        return float(max(made + (vss - first_vss) / _REACTION_TIME, 0) / vss)

    # Nitrifiers are followed by their logarithm, so that a remnant can grow back and never
    # turns negative. The cap keeps the solver's trial steps from overflowing.
    def change(state: Array, time: float) -> tuple[float, ...]:
        active, vss, logarithm, ammonia = state.tolist()
        now = active, math.exp(min(logarithm, 30)), max(ammonia, 0), *weather(time)
        active_made, vss_made, nitrifier_growth, ammonia_change = rates(*now, *fixed)
        wasted = wasting(vss_made, vss)
        solids = active_made - wasted * active, vss_made - wasted * vss
        return *solids, nitrifier_growth - wasted, ammonia_change

    first = [start[X_a], first_vss, math.log(max(start[X_nit], _TRACE)), start[N]]
    path = follow(change, first, 0, days, rtol=1e-4, atol=1e-3)
    active, vss, logarithm, ammonia = path.T
    values = {t: days, X_a: active, X_t: vss / given[f_v], X_nit: np.exp(logarithm)}
    values[N] = ammonia.clip(0, given[N_av])  # the solver may overshoot by its own tolerance
    values[Q], values[T] = np.transpose([weather(day) for day in days.tolist()])
    made = evaluate(start | values, uct.DECAY_RATE, VSS_RATE)[r_g]
    with np.errstate(divide="ignore"):
        values[theta_c] = 1 / np.array(list(map(wasting, made.tolist(), vss.tolist())))
    return Years.of(values, notes=unusual(given))


def _constants() -> Values:
    return by_symbol(uct.CONSTANTS | nitrification.CONSTANTS | {"f_x": 0})


def _start(given: Values) -> Values:
    """The steady state at midsummer, by the closed forms."""
    values = evaluate(
        given | _constants() | {T: given[T_hi]},
        *(uct.PARTICULATE_INERT_COD, uct.BIODEGRADABLE_COD, uct.BIODEGRADABLE_LOAD, uct.INERT_LOAD),
        *(uct.DECAY_RATE, uct.ACTIVE_MASS, uct.ENDOGENOUS_MASS, uct.INERT_MASS, uct.VSS_MASS),
        *(*uct.CONCENTRATIONS, cmas.HRT, nitrification.DECAY_RATE),
    )
    values[N] = nitrification.steady_state(
        sludge_age=given[theta_c], temperature=given[T_hi], available_ammonia=given[N_av]
    ).effluent_ammonia
    return evaluate(values, nitrification.NITRIFIERS)


@cache
def _rates() -> Callable[..., Number]:
    """Every rate but wasting, as a function of (X_a, X_nit, N, Q, T, V, S_bi, S_upi, N_av)."""
    net_growth = nitrification.NET_GROWTH_RATE.rhs
    rates = [
        Y_h * Q * S_bi / V - b_h * X_a,
        VSS_RATE.rhs,
        net_growth,
        Q * (N_av - N) / V - (net_growth + b_A) * X_nit / Y_A,
    ]
    warmed = {each.lhs: each.rhs for each in (uct.DECAY_RATE, *nitrification.AT_TEMPERATURE)}
    rates = [rate.xreplace(warmed).xreplace(_constants()) for rate in rates]
    return compile_function([X_a, X_nit, N, Q, T, V, S_bi, S_upi, N_av], rates)
