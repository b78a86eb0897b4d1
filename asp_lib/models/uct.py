"""The University of Cape Town steady-state model of COD removal (chapter 6)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from asp_lib.core.equations import Equation, evaluate_only
from asp_lib.core.quantities import Given, Number, Values, read, require, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.cmas import HRT

from asp_lib.symbols import (  # isort: skip
    B_COD, ISS_i, MO_c, MO_e, MO_s, MS_bi, MS_te, MS_ti, MS_upi, MS_w, MX_a, MX_E, MX_I, MX_ISS,
    MX_t, MX_v, N_s, OUR, P_s, P_t, P_x, Q, Q_w, S_bi, S_ti, S_upi, S_usi, T, V, X, X_a, X_E, X_I,
    X_t, Y_h, b_dr, b_h, b_h20, f, f_at, f_av, f_cv, f_dr, f_ia, f_n, f_p, f_up, f_us, f_v, theta,
    theta_c,
)  # fmt: skip

# By symbol name, so that `Worksheet(**CONSTANTS)` takes them.
CONSTANTS = {
    "Y_h": 0.45,
    "f_cv": 1.48,
    "f": 0.20,
    "b_h20": 0.24,
    "f_ia": 0.15,
    "f_n": 0.10,
    "f_p": 0.025,
}
_SHORTEST_AGE = 2  # days; below this, growth is far from complete

SOLUBLE_INERT_COD = Equation(S_usi, f_us * S_ti)
PARTICULATE_INERT_COD = Equation(S_upi, f_up * S_ti)
BIODEGRADABLE_COD = Equation(S_bi, (1 - f_us - f_up) * S_ti)
COD_LOAD = Equation(MS_ti, Q * S_ti)
BIODEGRADABLE_LOAD = Equation(MS_bi, Q * S_bi)
INERT_LOAD = Equation(MS_upi, Q * S_upi)

DECAY_RATE = Equation(b_h, b_h20 * 1.029 ** (T - 20))
ACTIVE_MASS = Equation(MX_a, Y_h * MS_bi * theta_c / (1 + b_h * theta_c))
ENDOGENOUS_MASS = Equation(MX_E, f * b_h * theta_c * MX_a)
INERT_MASS = Equation(MX_I, MS_upi * theta_c / f_cv)
VSS_MASS = Equation(MX_v, MX_a + MX_E + MX_I)
# Two routes to the total: from the influent's inorganic solids, or from a chosen VSS/TSS ratio.
INORGANIC_MASS = Equation(MX_ISS, Q * ISS_i * theta_c + f_ia * MX_a)
TSS_MASS = Equation(MX_t, MX_v + MX_ISS)
TSS_MASS_FROM_RATIO = Equation(MX_t, MX_v / f_v)

GROWTH_OXYGEN = Equation(MO_s, (1 - f_cv * Y_h) * MS_bi)
ENDOGENOUS_OXYGEN = Equation(MO_e, f_cv * (1 - f) * b_h * MX_a)
OXYGEN_DEMAND = Equation(MO_c, MO_s + MO_e)

VOLUME = Equation(V, MX_t / X_t)
CONCENTRATIONS = (
    Equation(X_a, MX_a / V),
    Equation(X_E, MX_E / V),
    Equation(X_I, MX_I / V),
    Equation(X, MX_v / V),
)
OXYGEN_UPTAKE = Equation(OUR, MO_c / V)
ACTIVE_FRACTION = Equation(f_av, MX_a / MX_v)
ACTIVE_FRACTION_OF_TSS = Equation(f_at, MX_a / MX_t)
WASTE_FLOW = Equation(Q_w, V / theta_c)
VSS_PRODUCTION = Equation(P_x, MX_v / theta_c)
TSS_PRODUCTION = Equation(P_t, MX_t / theta_c)
NITROGEN_NEED = Equation(N_s, f_n * P_x / Q)
PHOSPHORUS_NEED = Equation(P_s, f_p * P_x / Q)

# Each exit is worked from its own stream and none by difference, so the balance can fail.
DISSOLVED_COD_OUT = Equation(MS_te, Q * S_usi)
SLUDGE_COD_OUT = Equation(MS_w, f_cv * Q_w * X)
COD_BALANCE = Equation(B_COD, (MS_te + MS_w + MO_c) / MS_ti)

# The constants with which death-regeneration gives the same steady state.
DEATH_RATE = Equation(b_dr, b_h * (1 - f * f_cv * Y_h) / (1 - f_cv * Y_h))
DEATH_RESIDUE = Equation(f_dr, f * (1 - f_cv * Y_h) / (1 - f * f_cv * Y_h))

_TO_VSS = (
    *(SOLUBLE_INERT_COD, PARTICULATE_INERT_COD, BIODEGRADABLE_COD),
    *(COD_LOAD, BIODEGRADABLE_LOAD, INERT_LOAD),
    *(DECAY_RATE, ACTIVE_MASS, ENDOGENOUS_MASS, INERT_MASS, VSS_MASS),
)
_FROM_TSS = (
    *(GROWTH_OXYGEN, ENDOGENOUS_OXYGEN, OXYGEN_DEMAND),
    *(VOLUME, HRT, *CONCENTRATIONS, OXYGEN_UPTAKE, ACTIVE_FRACTION, ACTIVE_FRACTION_OF_TSS),
    *(WASTE_FLOW, VSS_PRODUCTION, TSS_PRODUCTION, NITROGEN_NEED, PHOSPHORUS_NEED),
    *(DISSOLVED_COD_OUT, SLUDGE_COD_OUT, COD_BALANCE),
)
# The whole design in order. It needs CONSTANTS, Q, S_ti, f_us, f_up, theta_c, T, X_t, and either
# ISS_i (STEPS) or f_v (STEPS_FROM_RATIO).
STEPS = (*_TO_VSS, INORGANIC_MASS, TSS_MASS, *_FROM_TSS)
STEPS_FROM_RATIO = (*_TO_VSS, TSS_MASS_FROM_RATIO, TSS_MASS.solved_for(MX_ISS), *_FROM_TSS)


@dataclass(frozen=True, repr=False, eq=False)
class Design(Result):
    """A plant that wastes sludge from its reactor. The COD balance is 1 when it closes."""

    active_mass: Number = shows(MX_a)
    endogenous_mass: Number = shows(MX_E)
    inert_mass: Number = shows(MX_I)
    vss_mass: Number = shows(MX_v)
    inorganic_mass: Number = shows(MX_ISS)
    tss_mass: Number = shows(MX_t)
    growth_oxygen: Number = shows(MO_s)
    endogenous_oxygen: Number = shows(MO_e)
    oxygen_demand: Number = shows(MO_c)
    volume: Number = shows(V)
    hrt: Number = shows(theta)
    oxygen_uptake: Number = shows(OUR)
    active_fraction: Number = shows(f_av)
    waste_flow: Number = shows(Q_w)
    sludge_production: Number = shows(P_x)
    tss_production: Number = shows(P_t)
    nitrogen_need: Number = shows(N_s)
    phosphorus_need: Number = shows(P_s)
    effluent_cod: Number = shows(S_usi, "effluent COD")
    dissolved_cod_out: Number = shows(MS_te)
    sludge_cod_out: Number = shows(MS_w)
    cod_balance: Number = shows(B_COD)


def design(
    *,
    flow: Given,
    influent_cod: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    sludge_age: Given,
    temperature: Given,
    reactor_tss: Given,
    influent_iss: Given | None = None,
    volatile_fraction: Given | None = None,
    growth_yield: Given = CONSTANTS["Y_h"],
    decay_rate_20: Given = CONSTANTS["b_h20"],
    residue_fraction: Given = CONSTANTS["f"],
    cod_per_vss: Given = CONSTANTS["f_cv"],
) -> Design:
    """Size a plant from its COD load. Give either `influent_iss` or `volatile_fraction`.

    flow: the influent flow, in m³/d.
    influent_cod: the influent's total COD, in mg/L.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    reactor_tss: the reactor's solids, in mg TSS/L.
    influent_iss: the influent's inorganic suspended solids, in mg ISS/L.
    volatile_fraction: the volatile share of the sludge, in g VSS/g TSS.
    growth_yield: the cells grown from a gram of COD, in g VSS/g COD.
    decay_rate_20: the decay rate of active sludge at 20 °C, in /d.
    residue_fraction: the fraction of decayed sludge that stays as residue.
    cod_per_vss: the COD of a gram of volatile solids, in g O₂/g VSS.
    """
    if (influent_iss is None) == (volatile_fraction is None):
        raise ImpossibleInput(
            "Give either the influent inorganic solids (influent_iss) or the sludge's VSS/TSS "
            "ratio (volatile_fraction). Each fixes the total solids, and you gave "
            + ("neither." if influent_iss is None else "both.")
        )
    given = read(
        locals(),
        flow=Q,
        influent_cod=S_ti,
        soluble_inert_fraction=f_us,
        particulate_inert_fraction=f_up,
        sludge_age=theta_c,
        temperature=T,
        reactor_tss=X_t,
        growth_yield=Y_h,
        decay_rate_20=b_h20,
        residue_fraction=f,
        cod_per_vss=f_cv,
        **({"volatile_fraction": f_v} if influent_iss is None else {"influent_iss": ISS_i}),
    )
    require_some_food(given)
    require(
        given[f_cv] * given[Y_h] < 1,
        "The yield (growth_yield) is {Y_h}, but at {f_cv} (cod_per_vss) the new cells would hold "
        "all the COD of their food, or more.",
        given,
    )
    contents = {q: CONSTANTS[q.name] for q in (f_ia, f_n, f_p)}
    steps = STEPS_FROM_RATIO if influent_iss is None else STEPS
    values = evaluate_only(Design.quantities(), given | contents, *steps)
    require_a_waste_flow(values)
    notes = unusual(given)
    if np.any(given[theta_c] < _SHORTEST_AGE):
        notes += (
            f"Below a sludge age of {_SHORTEST_AGE} d some biodegradable COD goes uneaten, "
            "which this model leaves out.",
        )
    return Design.of_cases(values, given, notes=notes)


def require_some_food(given: Values) -> None:
    """Refuse inert fractions that leave no biodegradable COD."""
    require(
        given[f_us] + given[f_up] < 1,
        "The inert fractions are {f_us} (soluble_inert_fraction) and {f_up} "
        "(particulate_inert_fraction), but they must sum to less than 1, or no COD is left to eat.",
        given,
    )


def require_a_waste_flow(values: Values) -> None:
    """Refuse a sludge so thin that the whole flow could not carry off its waste."""
    require(
        values[Q_w] <= values[Q],
        "The reactor solids (reactor_tss) are {X_t}, but so thin a sludge needs a waste flow of "
        "{Q_w}, which is more than the influent's {Q}.",
        values,
    )
