"""Activated Sludge Model No. 1, in tanks in series with an ideal settler (chapter 13).

This is one layout of `flowsheet`. The matrix and its symbols can be imported from here.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from asp_lib import symbols
from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Number, Values, read, require, require_single, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import nitrification, nitrogen
from asp_lib.models.flowsheet import Plant, Pump, State, Tank
from asp_lib.models.methods import processes
from asp_lib.models.methods.processes import PROCESSES, named, read_named
from asp_lib.models.methods.simulation import read_one, read_times
from asp_lib.symbols.asm1 import COMPONENTS, PARAMETERS, RATE_NAMES

from asp_lib.symbols import (  # isort: skip
    Alk_d, C, K_n, MO_t, N, N_g, N_n, N_peak, Q, Q_w, R, SF, T, V_n, a, a_Q, f_dry, f_x, mu_AO, t,
    theta, theta_c,
)  # fmt: skip

S_I, S_S, X_I, X_S, X_BH, X_BA, X_P, S_O, S_NO, S_NH, S_ND, X_ND, S_ALK, S_N2 = COMPONENTS
mu_H, K_S, K_OH, K_NO, b_H, eta_g, eta_h, k_h, K_X, mu_A, K_NH, K_OA, b_A, k_a = PARAMETERS[:-5]
Y_H, Y_A, f_P, i_XB, i_XP = PARAMETERS[-5:]
Process, RATES = processes.Process, processes.RATES
MATRIX, CONTENTS = processes.MATRIX, processes.CONTENTS

# An estimate by hand: the nitrifiers cannot multiply within a day, and the tank stores nothing.
SAFETY_FACTOR = Equation(SF, (1 - f_x) * mu_AO / (symbols.b_A + 1 / theta_c))
PEAK_AMMONIA = Equation(N_peak, f_dry * K_n / (SF - f_dry))

_TOLERANCE = 5e-5  # which gives a day's results to four figures


@dataclass(frozen=True, repr=False, eq=False)
class SteadyState(Result):
    """The last tank, and the oxygen that all the tanks take up. `washed_out` is of the nitrifiers.

    `tanks["S_NO"]` holds that component in each tank. The gas is per litre of influent.
    """

    effluent_ammonia: Number = shows(N)
    effluent_nitrate: Number = shows(N_n)
    nitrogen_gas: Number = shows(N_g)
    heterotrophs: Number = shows(X_BH)
    nitrifiers: Number = shows(X_BA)
    oxygen_demand: Number = shows(MO_t)
    alkalinity_lacking: Number = shows(Alk_d, "alkalinity that the influent lacks")
    tanks: Mapping[str, Array] = field(kw_only=True)
    washed_out: bool = field(kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(SteadyState):
    """The same at each of the times asked for. In `tanks`, a row is a time and a column a tank."""

    time: Array = shows(t)
    flow: Array = shows(Q)


def column(name: str) -> sp.Expr:
    """The rate at which all the processes together make a component, with ρ for their rates.

    name: the component, such as "S_NO".
    """
    component = named(name, "components", COMPONENTS)
    return sp.Add(*(p.row.get(component, 0) * RATE_NAMES[n] for n, p in PROCESSES.items()))


def constants_at(temperature: Given) -> dict[str, float]:
    """BSM1's nineteen constants, by name. Six change exponentially with temperature.

    temperature: the temperature of the mixed liquor, in °C.
    """
    return processes.constants_at(read_one(T, temperature, "temperature"))


def book_nitrifiers(temperature: Given) -> dict[str, float]:
    """`constants` that give ASM1 chapter 8's nitrifiers, in a tank with 2 mg/L of oxygen.

    temperature: the temperature of the mixed liquor, in °C.
    """
    given = read(locals(), temperature=T)
    require_single(given)
    book = evaluate(nitrogen.DEFAULTS | given, *nitrification.AT_TEMPERATURE)
    fastest = book[symbols.mu_A] * (processes.AT_15[K_OA] + 2) / 2
    return {"mu_A": fastest, "K_NH": book[K_n], "b_A": book[symbols.b_A]}


def steady_state(
    *,
    flow: Given,
    influent: Mapping[str, Given],
    volumes: Given,
    dissolved_oxygen: Given,
    internal_recycle: Given,
    recycle_ratio: Given,
    sludge_age: Given,
    temperature: Given,
    constants: Mapping[str, Given] | None = None,
) -> SteadyState:
    """The stable steady state that a well-seeded plant reaches.

    The influent enters the first tank, with both recycles. Waste is drawn from the last tank, and
    the settler returns every solid.

    flow: the influent flow, in m³/d.
    influent: its components, as in {"S_S": 165, "S_NH": 39}; the rest are zero. They are in mg
        COD/L, mg N/L or mg O₂/L, and S_ALK is in mol/m³.
    volumes: the volume of each tank, in the order of flow, in m³.
    dissolved_oxygen: the oxygen held in each tank, in mg O₂/L. For a tank with no air give 0, and
        its oxygen is computed.
    internal_recycle: the ratio of the flow from the last tank back to the first, to the influent
        flow.
    recycle_ratio: the ratio of the return flow to the influent flow.
    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    constants: any that replace those of `constants_at(temperature)`, as in {"eta_h": 0.4}. They are
        used as they stand, in days and mg/L.
    """
    plant, given = _plant(locals())
    state = plant.steady_state(flow=given[Q], influent=influent, temperature=given[T])
    return SteadyState.of({}, **_results(state, given))


def simulate(
    *,
    times: Given,
    flow: Given,
    influent: Mapping[str, Given],
    volumes: Given,
    dissolved_oxygen: Given,
    internal_recycle: Given,
    recycle_ratio: Given,
    sludge_age: Given,
    temperature: Given,
    constants: Mapping[str, Given] | None = None,
    flow_swing: Given = 0,
) -> Simulation:
    """Follow the plant of `steady_state` from that state, at a flow of Q (1 + swing sin 2πt).

    The influent keeps its concentrations. Both recycles and the waste keep their flows.

    times: the times at which to report, in d, rising.
    flow: the mean influent flow, in m³/d.
    influent: its components, as in {"S_S": 165, "S_NH": 39}; the rest are zero. They are in mg
        COD/L, mg N/L or mg O₂/L, and S_ALK is in mol/m³.
    volumes: the volume of each tank, in the order of flow, in m³.
    dissolved_oxygen: the oxygen held in each tank, in mg O₂/L. For a tank with no air give 0, and
        its oxygen is computed.
    internal_recycle: the ratio of the flow from the last tank back to the first, to the influent
        flow.
    recycle_ratio: the ratio of the return flow to the influent flow.
    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    constants: any that replace those of `constants_at(temperature)`, as in {"eta_h": 0.4}. They are
        used as they stand, in days and mg/L.
    flow_swing: the fraction of the mean by which the flow rises and falls each day.
    """
    arguments = dict(locals())
    days, wave = read_times(times), read(arguments, flow_swing=a_Q)
    require_single(wave)
    plant, given = _plant(arguments)
    require(
        given[Q] * (1 - wave[a_Q]) >= given[Q_w] * (1 - 1e-9),
        "With a swing (flow_swing) of {a_Q}, the night's flow is less than the waste flow, {Q_w}.",
        given | wave,
    )
    table = {"time": [0, days[-1] + 1], "flow": given[Q], "temperature": given[T]}
    table |= read_named(influent, "influent", COMPONENTS[:-1])
    run = plant.simulate(table, days, flow_swing=wave[a_Q], tolerance=_TOLERANCE)
    return Simulation.of({t: days, Q: run.flow}, **_results(run, given))


def _plant(arguments: Mapping[str, Any]) -> tuple[Plant, Values]:
    """The plant that some arguments describe, and its single numbers."""
    given = read(
        arguments, flow=Q, internal_recycle=a, recycle_ratio=R, sludge_age=theta_c, temperature=T
    )
    require_single(given)
    volumes, oxygen = _read_tanks(arguments["volumes"], arguments["dissolved_oxygen"])
    given |= {theta: volumes.sum() / given[Q], Q_w: volumes.sum() / given[theta_c]}
    _refuse_impossible(given)
    tanks = {
        f"tank {number}": Tank(volume, dissolved_oxygen=held)
        for number, (volume, held) in enumerate(zip(volumes, oxygen, strict=True), 1)
    }
    first, last = "tank 1", f"tank {len(tanks)}"
    pumps = {"waste": Pump(last, None, given[Q_w])}
    pumps["return"] = Pump("settler", first, given[R] * given[Q])
    if last != first:
        pumps["recycle"] = Pump(last, first, given[a] * given[Q])
    return Plant(tanks=tanks, pumps=pumps, constants=arguments["constants"]), given


def _read_tanks(volumes: Given, dissolved_oxygen: Given) -> tuple[Array, Array]:
    sizes = np.atleast_1d(V_n.read(volumes, "volumes"))
    oxygen = np.atleast_1d(C.read(dissolved_oxygen, "dissolved_oxygen"))
    if sizes.ndim > 1 or sizes.shape != oxygen.shape:
        raise ImpossibleInput(
            "The volumes and dissolved_oxygen must be two plain lists, with one value for each "
            f"tank. They have {sizes.size} and {oxygen.size}."
        )
    return sizes, oxygen


def _refuse_impossible(values: Values) -> None:
    thickened = values[theta_c] / values[theta]
    for possible, message in (
        (
            thickened >= 1 - 1e-9,
            "The sludge age (sludge_age) is {theta_c}, but it cannot be less than the hydraulic "
            "retention time of {theta}: more would be wasted than flows in.",
        ),
        (
            values[R] > 0 or thickened <= 1 + 1e-9,
            "The recycle ratio (recycle_ratio) is {R}, so no sludge returns, and the sludge age "
            "can only be the hydraulic retention time of {theta}.",
        ),
    ):
        require(possible, message, values)


def _results(found: State, given: Values) -> dict[str, Any]:
    tanks = {
        component.name: np.transpose([tank[component.name] for tank in found.tanks.values()])
        for component in COMPONENTS[:-1]
    }
    same = ("effluent_ammonia", "effluent_nitrate", "nitrogen_gas", "oxygen_demand")
    return {name: getattr(found, name) for name in (*same, "alkalinity_lacking")} | {
        "heterotrophs": tanks["X_BH"][..., -1],
        "nitrifiers": tanks["X_BA"][..., -1],
        "tanks": tanks,
        "washed_out": not tanks["X_BA"][..., -1].any(),
        "notes": unusual({theta_c: given[theta_c]}) + found.notes,
    }
