"""Sizing a complete-mix plant from its BOD₅ load and its permit (chapter 3)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from asp_lib.core.equations import Equation, evaluate_only
from asp_lib.core.quantities import Given, Number, Values, read, require, unusual
from asp_lib.core.results import Result, shows
from asp_lib.models import cmas
from asp_lib.models.kinetics import CELL_OXYGEN

from asp_lib.symbols import (  # isort: skip
    B_e, B_x, E_t, F_air, FM, G_a, G_d, G_n, G_t, L_u, L_v, M_alk, MO_c, MO_n, N, N_0, P_t, P_x, Q,
    Q_w, Q_wn, R, S, S_0, S_real, SVI, V, X, X_e, X_et, X_r, X_rt, X_t, Y, eta, f_5, f_b, f_cv, f_v,
    g_Q, g_S, k_d, rho_a, theta, theta_c, w_O,
)  # fmt: skip

SOLIDS_BOD = Equation(B_x, f_5 * f_cv * f_b * X_et)
SOLUBLE_BOD = Equation(S, B_e - B_x)
OVERALL_REMOVAL = Equation(E_t, (S_0 - B_e) / S_0)
TOTAL_SLUDGE = Equation(P_t, P_x / f_v)
RETURN_BIOMASS = Equation(X_r, f_v * X_rt)
WASTE_FLOW = Equation(Q_w, V * X / (theta_c * X_r))
RECYCLE_RATIO = Equation(R, X / (X_r - X))
ULTIMATE_BOD_REMOVED = Equation(L_u, Q * (S_0 - S) / f_5)
OXYGEN_DEMAND = Equation(MO_c, L_u - f_cv * P_x)
VOLUMETRIC_LOAD = Equation(L_v, Q * S_0 / V)
THEORETICAL_AIR = Equation(G_t, MO_c / (rho_a * w_O))
ACTUAL_AIR = Equation(G_a, G_t / eta)
DESIGN_AIR = Equation(G_d, F_air * G_a)
AIR_PER_VOLUME = Equation(g_Q, G_a / Q)
AIR_PER_BOD = Equation(g_S, G_a / (Q * (S_0 - S)))

# The eleven steps, one to a row. `Worksheet(**plant.inputs).work(*STEPS)` sets them out.
STEPS = (
    *(SOLIDS_BOD, SOLUBLE_BOD),
    *(cmas.REMOVAL, OVERALL_REMOVAL),
    cmas.VOLUME,
    *(cmas.OBSERVED_YIELD, cmas.SLUDGE_PRODUCTION, TOTAL_SLUDGE),
    *(RETURN_BIOMASS, WASTE_FLOW),
    RECYCLE_RATIO,
    cmas.HRT,
    *(ULTIMATE_BOD_REMOVED, OXYGEN_DEMAND),
    *(cmas.FOOD_TO_MASS, VOLUMETRIC_LOAD),
    *(THEORETICAL_AIR, ACTUAL_AIR, DESIGN_AIR),
    *(AIR_PER_VOLUME, AIR_PER_BOD),
)

# Checks and additions that the eleven steps leave out.
REACTOR_SOLIDS = Equation(X_t, X / f_v)
EFFLUENT_BIOMASS = Equation(X_e, f_v * X_et)
NET_WASTE_FLOW = Equation(Q_wn, (P_x - Q * X_e) / (X_r - X_e))
SOLUBLE_BOD_REACHED = Equation(S_real, cmas.EFFLUENT_SUBSTRATE.rhs)
RETURN_SOLIDS = Equation(X_rt, 1 / SVI)  # the units supply the textbooks' 10⁶
NITRIFICATION_OXYGEN = Equation(MO_n, 4.57 * Q * (N_0 - N))
NITRIFYING_AIR = Equation(G_n, G_d * (1 + MO_n / MO_c))
ALKALINITY_CONSUMED = Equation(M_alk, 7.1 * Q * (N_0 - N))

_CONSTANTS = {f_cv: CELL_OXYGEN, rho_a: 1.201, w_O: 0.232}
_BEST_FIELD_EFFICIENCY = 0.2
_FLOCCULATING_AGE = 3  # days


@dataclass(frozen=True, repr=False, eq=False)
class Design(Result):
    """A sized plant. `inputs` holds what it was sized from, by symbol name."""

    soluble_bod: Number = shows(S, "soluble BOD₅ allowed")
    volume: Number = shows(V)
    hrt: Number = shows(theta)
    sludge_production: Number = shows(P_x, "sludge production, volatile")
    total_sludge: Number = shows(P_t, "sludge production, total")
    waste_flow: Number = shows(Q_w, "waste flow, effluent solids ignored")
    net_waste_flow: Number = shows(Q_wn, "waste flow, effluent solids counted")
    recycle_ratio: Number = shows(R)
    oxygen_demand: Number = shows(MO_c)
    food_to_mass: Number = shows(FM)
    volumetric_load: Number = shows(L_v)
    air_flow: Number = shows(G_a, "actual air flow, organics only")
    design_air_flow: Number = shows(G_d, "design air flow, organics only")
    holds_sludge_age: Any = field(kw_only=True)
    inputs: dict[str, Number] = field(kw_only=True)


def size_plant(
    *,
    flow: Given,
    influent_bod: Given,
    effluent_bod: Given,
    effluent_solids: Given,
    mlvss: Given,
    return_solids: Given,
    sludge_age: Given,
    growth_yield: Given,
    decay_rate: Given,
    biodegradable_fraction: Given = 0.65,
    bod5_ratio: Given = 0.68,
    volatile_fraction: Given = 0.8,
    transfer_efficiency: Given = 0.08,
    air_safety_factor: Given = 2,
) -> Design:
    """Size the reactor, the sludge flows and the air.

    The air is for organics alone. If the effluent carries off more sludge than grows,
    `net_waste_flow` is zero, `holds_sludge_age` is False, and a note says so.

    flow: the influent flow, in m³/d.
    influent_bod: the influent's BOD₅, in mg/L.
    effluent_bod: the total BOD₅ that the permit allows, in mg/L.
    effluent_solids: the solids that leave in the effluent, in mg TSS/L.
    mlvss: the reactor's volatile solids, in mg VSS/L.
    return_solids: the solids in the return sludge, in mg TSS/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    growth_yield: the cells grown from a gram of BOD₅, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    biodegradable_fraction: the fraction of the effluent solids that is biodegradable.
    bod5_ratio: the ratio of BOD₅ to ultimate BOD.
    volatile_fraction: the volatile share of the sludge, in g VSS/g TSS.
    transfer_efficiency: the fraction of the air's oxygen that dissolves, in the field and not in
        clean water.
    air_safety_factor: the ratio of the design air flow to the actual one.
    """
    given = _CONSTANTS | read(
        locals(),
        flow=Q,
        influent_bod=S_0,
        effluent_bod=B_e,
        effluent_solids=X_et,
        mlvss=X,
        return_solids=X_rt,
        sludge_age=theta_c,
        growth_yield=Y,
        decay_rate=k_d,
        biodegradable_fraction=f_b,
        bod5_ratio=f_5,
        volatile_fraction=f_v,
        transfer_efficiency=eta,
        air_safety_factor=F_air,
    )
    steps = (*STEPS, REACTOR_SOLIDS, EFFLUENT_BIOMASS, NET_WASTE_FLOW)
    values = evaluate_only([*Design.quantities(), B_x, X_e, X_r, X_t], given, *steps)
    _refuse_impossible(values)
    notes = unusual(given | {X_t: values[X_t]})
    notes += _warnings(given)
    holds = values[Q_wn] >= 0
    if not np.all(holds):
        values[Q_wn] = np.maximum(values[Q_wn], 0)
        cases = f" in {np.sum(~holds):,} of {holds.size:,} cases" if np.ndim(holds) else ""
        notes += (
            f"The effluent solids carry off more sludge than grows{cases}, so this sludge age "
            "cannot be held even with no wasting. Shorten it, or improve the settler.",
        )
    inputs = {symbol.name: value for symbol, value in given.items()}
    return Design.of_cases(values, given, holds_sludge_age=holds, inputs=inputs, notes=notes)


def _warnings(given: Values) -> tuple[str, ...]:
    notes: tuple[str, ...] = ()
    if (efficiency := np.max(given[eta])) > _BEST_FIELD_EFFICIENCY:
        notes += (
            f"A transfer efficiency of {eta.text(efficiency)} looks like a catalogue's figure for "
            "clean water. In the field, in sludge, the same diffusers may reach only a third of "
            "it, and the plant would then need three times this air.",
        )
    if np.any(given[theta_c] < _FLOCCULATING_AGE):
        notes += (
            f"Below a sludge age of about {_FLOCCULATING_AGE} d the cells flocculate poorly, so "
            "the effluent may hold more solids than this design assumes.",
        )
    return notes


def _refuse_impossible(values: Values) -> None:
    require(
        values[B_e] < values[S_0],
        "The effluent BOD₅ (effluent_bod) is {B_e}, but it must be below the influent BOD₅ "
        "(influent_bod) of {S_0}, or there is nothing to treat.",
        values,
    )
    require(
        values[S] > 0,
        "The effluent solids (effluent_solids) are {X_et} and alone exert {B_x} of BOD₅, "
        "so no reactor can meet the permit (effluent_bod) of {B_e}.",
        values,
    )
    require(
        values[X] > values[X_e],
        "The MLVSS (mlvss) is {X}, but the mixed liquor must be thicker than the effluent "
        "(effluent_solids), which holds {X_e}.",
        values,
    )
    require(
        values[X_r] > values[X],
        "The return solids (return_solids) are {X_rt}, or {X_r}, but return sludge must be "
        "thicker than the mixed liquor (mlvss) at {X}.",
        values,
    )
    require(
        values[theta] <= values[theta_c] * (1 + 1e-9),
        "The MLVSS (mlvss) is {X}, but an influent (influent_bod) of {S_0} grows more than that "
        "with no return at all: the HRT of {theta} would exceed the sludge age of {theta_c}.",
        values,
    )
    require(
        values[MO_c] >= 0,
        "The growth yield (growth_yield) is {Y}, but with a BOD₅ ratio (bod5_ratio) of {f_5} the "
        "sludge would hold more BODu than its food did, and the oxygen demand would be negative.",
        values,
    )
