"""Biological phosphorus removal in the A2O and UCT layouts, by the UCT method (chapter 14).

PAOs are phosphorus-accumulating organisms. Food, loads and potentials are per litre of influent.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Given, Number, Values, by_symbol, read, require, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import nitrification, nitrogen, uct

from asp_lib.symbols import (  # isort: skip
    Alk_d, Alk_e, D_1, D_p, ISS_i, K_2, K_ferm, L_O, MO_c, MO_e, MO_PAO, MO_t, MS_bi, MX_a, MX_E,
    MX_EP, MX_I, MX_ISS, MX_PAO, MX_pp, MX_t, MX_v, N, N_an, N_av, N_c, N_g, N_n, N_te, N_x, O_an,
    O_r, P_an, P_anox, P_e, P_PAO, P_pot, P_pp, P_s, P_te, P_ti, Q, Q_w, R, R_an, S_bi, S_esc,
    S_ferm, S_lost, S_PAO, S_rb, S_VFA, T, V, V_aer, V_an, V_anox, X_an, X_et, X_t, Y_h, a, b_h,
    b_PAO, e_n, f, f_an, f_cv, f_esc, f_ip, f_PAO, f_pp, f_pt, f_rel, f_x, f_xm, n_an, theta_c,
)  # fmt: skip

# By symbol name, so that `Worksheet(**CONSTANTS)` takes them.
CONSTANTS = {"f_PAO": 0.25, "f_pp": 0.355, "f_rel": 0.5, "f_ip": 3.286}
DEFAULTS = nitrogen.DEFAULTS | by_symbol(CONSTANTS)
_MOST_TRIALS = 200


def _adapted(equation: Equation, changes: dict[Any, Any]) -> Equation:
    """An earlier chapter's equation, with other symbols in the places of some of its own."""
    return Equation(equation.lhs.xreplace(changes), equation.rhs.xreplace(changes))


FERMENTATION_RATE = Equation(K_ferm, 0.06 * 1.029 ** (T - 20), empirical=True)
PAO_DECAY_RATE = Equation(b_PAO, 0.04 * 1.029 ** (T - 20), empirical=True)
SLOW_RATE = Equation(K_2, 0.255 * 1.08 ** (T - 20), empirical=True)

LOST_COD = Equation(S_lost, R_an * (e_n * N_an + O_an) / (1 - f_cv * Y_h))
FERMENTABLE_COD = Equation(S_ferm, S_rb - S_VFA - S_lost)
ESCAPING_SHARE = Equation(f_esc, (1 + K_ferm * f_an * MX_a / (n_an * Q * (1 + R_an))) ** -n_an)
STORED_COD = Equation(S_PAO, S_VFA + (1 - f_esc) * S_ferm)

# Both groups of organisms obey chapter 6, each on its own share of the food.
_FOR_PAOS = {MS_bi: Q * S_PAO, MX_a: MX_PAO, MX_E: MX_EP, MO_e: MO_PAO, b_h: b_PAO, f: f_PAO}
ACTIVE_MASS = _adapted(uct.ACTIVE_MASS, {MS_bi: Q * (S_bi - S_PAO)})
PAO_MASS = _adapted(uct.ACTIVE_MASS, _FOR_PAOS)
PAO_RESIDUE = _adapted(uct.ENDOGENOUS_MASS, _FOR_PAOS)
PAO_OXYGEN = _adapted(uct.ENDOGENOUS_OXYGEN, _FOR_PAOS)
VSS_MASS = Equation(MX_v, uct.VSS_MASS.rhs + MX_PAO + MX_EP)
OXYGEN_DEMAND = Equation(MO_c, uct.OXYGEN_DEMAND.rhs + MO_PAO)
POLYPHOSPHATE_MASS = Equation(MX_pp, f_ip * Q * P_pp * theta_c)
INORGANIC_MASS = Equation(MX_ISS, uct.INORGANIC_MASS.rhs.subs(MX_a, MX_a + MX_PAO) + MX_pp)
# Of the easy food, the anoxic tank gets only what escapes the PAOs.
FAST_POTENTIAL = _adapted(nitrogen.FAST_POTENTIAL, {S_rb: S_esc})

PAO_POTENTIAL = Equation(P_PAO, f_pp * MX_PAO / (Q * theta_c))
REMOVAL_POTENTIAL = Equation(P_pot, P_s + P_PAO)
EFFLUENT_PHOSPHATE = Equation(P_e, P_ti - P_pot)
POLYPHOSPHATE = Equation(P_pp, P_ti - P_s - P_e)
PHOSPHORUS_CONTENT = Equation(f_pt, Q * (P_ti - P_e) * theta_c / MX_t)
TOTAL_PHOSPHORUS = Equation(P_te, P_e + f_pt * X_et)
# All phosphorus counts as phosphate until it is taken up, which is in the aerated tank.
ANOXIC_PHOSPHATE = Equation(P_anox, (P_ti + f_rel * S_PAO + (a + R) * P_e) / (1 + a + R))
ANAEROBIC_PHOSPHATE = Equation(P_an, (P_ti + f_rel * S_PAO + R_an * P_e) / (1 + R_an))
UCT_ANAEROBIC_PHOSPHATE = _adapted(ANAEROBIC_PHOSPHATE, {P_e: P_anox})

UCT_ANAEROBIC_SOLIDS = Equation(X_an, R_an * X_t / (1 + R_an))
ANAEROBIC_VOLUME = Equation(V_an, f_an * MX_t / X_an)
ANOXIC_VOLUME = Equation(V_anox, f_x * MX_t / X_t)
AERATED_VOLUME = Equation(V_aer, (1 - f_an - f_x) * MX_t / X_t)
VOLUME = Equation(V, V_an + V_anox + V_aer)

_ONCE = (
    *leading_to([MS_bi, MX_I, b_h], uct.STEPS),
    *(*nitrification.AT_TEMPERATURE, nitrogen.MAX_UNAERATED_FRACTION),
    *(FERMENTATION_RATE, PAO_DECAY_RATE, SLOW_RATE, nitrogen.FAST_RATE, nitrogen.FAST_POTENTIAL),
)
_SLUDGE = (ACTIVE_MASS, uct.ENDOGENOUS_MASS, PAO_MASS, PAO_RESIDUE, VSS_MASS, uct.VSS_PRODUCTION)
# Each is written out as one equation, since every trial works it.
_AVAILABLE_AMMONIA = nitrogen.AVAILABLE_AMMONIA.subs(uct.NITROGEN_NEED, *_SLUDGE[::-1])
_POTENTIAL = nitrogen.POTENTIAL.subs(FAST_POTENTIAL, nitrogen.SLOW_POTENTIAL)


@dataclass(frozen=True, repr=False, eq=False)
class Design(Result):
    """Where the phosphorus and the nitrogen go, and what that takes.

    The effluent's phosphorus and total nitrogen are those in solution. `washed_out` is said of
    the nitrifiers. `anaerobic` is false if the recycle's nitrate and oxygen leave the PAOs no food.
    """

    recycled_nitrate: Number = shows(N_an)
    lost_cod: Number = shows(S_lost)
    escaped_cod: Number = shows(S_esc)
    stored_cod: Number = shows(S_PAO)
    pao_mass: Number = shows(MX_PAO)
    active_mass: Number = shows(MX_a, "mass of ordinary heterotrophs")
    vss_mass: Number = shows(MX_v)
    tss_mass: Number = shows(MX_t)
    removal_potential: Number = shows(P_pot)
    anaerobic_phosphate: Number = shows(P_an)
    anoxic_phosphate: Number = shows(P_anox)
    effluent_phosphorus: Number = shows(P_e)
    phosphorus_content: Number = shows(f_pt)
    max_unaerated_fraction: Number = shows(f_xm)
    effluent_ammonia: Number = shows(N)
    nitrification_capacity: Number = shows(N_c)
    anoxic_nitrate: Number = shows(N_x)
    effluent_nitrate: Number = shows(N_n)
    nitrogen_gas: Number = shows(N_g)
    effluent_total_nitrogen: Number = shows(N_te)
    total_oxygen: Number = shows(MO_t)
    effluent_alkalinity: Number = shows(Alk_e, "effluent alkalinity, with no dose")
    alkali_dose: Number = shows(Alk_d)
    anaerobic_volume: Number = shows(V_an)
    anoxic_volume: Number = shows(V_anox, "anoxic volume")
    aerated_volume: Number = shows(V_aer, "aerated volume")
    volume: Number = shows(V)
    anaerobic: Any = field(kw_only=True)
    washed_out: Any = field(kw_only=True)


def design(
    *,
    layout: str,
    flow: Given,
    influent_cod: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    readily_biodegradable_cod: Given,
    vfa: Given,
    tkn: Given,
    influent_ammonia: Given,
    soluble_inert_nitrogen: Given,
    influent_phosphorus: Given,
    influent_iss: Given,
    alkalinity: Given,
    sludge_age: Given,
    temperature: Given,
    reactor_tss: Given,
    anaerobic_fraction: Given,
    anaerobic_tanks: Given,
    anoxic_fraction: Given,
    internal_recycle: Given,
    recycle_ratio: Given,
    anaerobic_recycle: Given = 1,
    internal_recycle_do: Given = 2,
    return_do: Given = 1,
    safety_factor: Given = 1.25,
    max_growth_rate_20: Given = nitrification.CONSTANTS["mu_A20"],
) -> Design:
    """The steady state of chapter 10's plant, with an anaerobic tank in front.

    Nitrate and oxygen that reach that tank burn its fermentable COD first, and then its VFA.

    layout: "A2O" sends the return sludge to the anaerobic tank, and "UCT" to the anoxic one.
    flow: the influent flow, in m³/d.
    influent_cod: the influent's total COD, in mg/L.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    readily_biodegradable_cod: the part of the COD that is readily biodegradable, in mg/L.
    vfa: the part of the readily biodegradable COD that is volatile fatty acids, in mg/L.
    tkn: the influent's total Kjeldahl nitrogen, in mg N/L.
    influent_ammonia: the part of the TKN that is ammonia, in mg N/L.
    soluble_inert_nitrogen: the part of the TKN that is soluble and inert, in mg N/L.
    influent_phosphorus: the influent's total phosphorus, in mg P/L.
    influent_iss: the influent's inorganic suspended solids, in mg ISS/L.
    alkalinity: the influent's alkalinity, in mg CaCO₃/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    reactor_tss: the solids of the anoxic and aerated tanks, in mg TSS/L.
    anaerobic_fraction: the fraction of the sludge's mass that is anaerobic.
    anaerobic_tanks: the number of equal tanks in series that hold that fraction.
    anoxic_fraction: the fraction of the sludge's mass that is in the anoxic tank.
    internal_recycle: the ratio of the aerated tank's recycle to the influent flow.
    recycle_ratio: the ratio of the return flow to the influent flow.
    anaerobic_recycle: the ratio of the anoxic tank's recycle to the influent flow. A2O has none.
    internal_recycle_do: the dissolved oxygen in the internal recycle, in mg O₂/L.
    return_do: the dissolved oxygen in the return flow, in mg O₂/L.
    safety_factor: the factor on the nitrifiers' growth that sets `max_unaerated_fraction`.
    max_growth_rate_20: the nitrifiers' maximum growth rate at 20 °C, in /d.
    """
    given = read(
        locals(),
        **nitrogen.ARGUMENTS,
        vfa=S_VFA,
        influent_phosphorus=P_ti,
        influent_iss=ISS_i,
        reactor_tss=X_t,
        anaerobic_fraction=f_an,
        anaerobic_tanks=n_an,
        anaerobic_recycle=R_an,
    )
    if not isinstance(layout, str) or layout.upper() not in ("A2O", "UCT"):
        raise ImpossibleInput(f'The layout is {layout!r}, but it must be "A2O" or "UCT".')
    uct.require_some_food(given)
    for possible, message in (
        (
            given[S_VFA] <= given[S_rb],
            "The volatile fatty acids (vfa) are {S_VFA}, but they are part of the readily "
            "biodegradable COD (readily_biodegradable_cod), which is only {S_rb}.",
        ),
        (
            given[f_an] + given[f_x] < 1,
            "The unaerated fractions are {f_an} (anaerobic_fraction) and {f_x} (anoxic_fraction), "
            "but they must sum to less than 1, or no tank has air.",
        ),
        (
            given[n_an] % 1 == 0,
            "The number of anaerobic tanks (anaerobic_tanks) is {n_an}, but it must be whole.",
        ),
        (
            given[R] > 0,
            "The return ratio (recycle_ratio) is {R}, but then no sludge comes back to the tanks.",
        ),
    ):
        require(possible, message, given)
    values = removal(DEFAULTS | given, layout.upper())
    nitrogen.refuse_impossible(values)
    require(
        values[P_s] <= values[P_ti],
        "The influent phosphorus (influent_phosphorus) is {P_ti}, but the sludge needs {P_s} to "
        "grow. This wastewater needs phosphorus added, not removed.",
        values,
    )
    uct.require_a_waste_flow(values | {Q_w: uct.WASTE_FLOW.subs(uct.VOLUME).evaluate(values)})
    values, warnings = nitrogen.dosed(_for_nitrifiers(values))
    return Design.of_cases(
        values | {S_lost: np.minimum(values[S_lost], values[S_rb])},
        given,
        anaerobic=values[S_lost] <= values[S_rb],
        washed_out=values[N] == values[N_av],
        notes=unusual(given) + warnings,
    )


def removal(values: Values, layout: str) -> Values:
    """The whole plant, with no checks: a brief tries absurd plants too."""
    is_uct = layout == "UCT"
    recycle: Values = {O_an: 0} if is_uct else {R_an: values[R], O_an: values[O_r]}
    values = evaluate(values | recycle, *_ONCE)
    values[N] = nitrification.ammonia_left(_for_nitrifiers(values) | {N_av: np.inf})
    values[L_O] = nitrogen.RECYCLED_OXYGEN.evaluate(values if is_uct else values | {R: 0})
    food = np.minimum(values[S_rb], values[S_bi])

    def unclaimed(stored: Number) -> Number:
        tried = _if_stored(stored, values, is_uct)
        return food - tried[S_lost] - tried[S_esc] - stored

    values = _if_stored(_root(unclaimed, food), values, is_uct)
    values[N_g] = _gas(values, is_uct)
    values = evaluate(values, *_SLUDGE, uct.NITROGEN_NEED, uct.PHOSPHORUS_NEED)
    values = evaluate(values, PAO_POTENTIAL, REMOVAL_POTENTIAL)
    values[P_e] = np.maximum(EFFLUENT_PHOSPHATE.evaluate(values), 0)
    values[X_an] = UCT_ANAEROBIC_SOLIDS.evaluate(values) if is_uct else values[X_t]
    return evaluate(
        values,
        *(POLYPHOSPHATE, POLYPHOSPHATE_MASS, INORGANIC_MASS, uct.TSS_MASS, PHOSPHORUS_CONTENT),
        *(ANOXIC_PHOSPHATE, UCT_ANAEROBIC_PHOSPHATE if is_uct else ANAEROBIC_PHOSPHATE),
        *(ANAEROBIC_VOLUME, ANOXIC_VOLUME, AERATED_VOLUME, VOLUME),
        *(uct.GROWTH_OXYGEN, uct.ENDOGENOUS_OXYGEN, PAO_OXYGEN, OXYGEN_DEMAND),
        *nitrogen.FROM_EFFLUENT,
    )


def _for_nitrifiers(values: Values) -> Values:
    """Their unaerated fraction is both tanks together."""
    return values | {f_x: values[f_an] + values[f_x]}


def _if_stored(stored: Number, values: Values, is_uct: bool) -> Values:
    """The sludge, the COD that escapes and the nitrate, if the PAOs get that much COD."""
    values = evaluate(values | {S_PAO: stored}, ACTIVE_MASS, ESCAPING_SHARE, _AVAILABLE_AMMONIA)
    fermented = np.maximum(stored - values[S_VFA], 0)
    values[S_esc] = fermented * values[f_esc] / np.maximum(1 - values[f_esc], 1e-12)
    values[N] = np.minimum(values[N], values[N_av])
    values[N_c] = nitrogen.NITRIFICATION_CAPACITY.evaluate(values)
    values[D_p] = np.minimum(
        _POTENTIAL.evaluate(values), nitrogen.SMALL_TANK_POTENTIAL.evaluate(values)
    )
    # The effluent has the most that any of three cases leaves: the anoxic tank keeps up; or it
    # leaks, and the anaerobic tank removes what it is sent; or both are overloaded.
    first, second = _removable(values)
    added = nitrogen.UNDERLOADED_NITRATE.evaluate(values)  # by the aerated tank
    skipped = added if is_uct else 0  # by a recycle that is drawn before that tank
    left = values[N_c] - second
    leaking = (left + values[R_an] * skipped) / (1 + values[R_an])
    values[N_n] = effluent = np.maximum(added, np.maximum(leaking, left - first))
    values[N_x], values[N_an] = effluent - added, effluent - skipped
    values[S_lost] = LOST_COD.evaluate(values)
    return values


def _removable(values: Values) -> tuple[Number, Number]:
    """The most nitrate that the anaerobic and the anoxic tank can remove, after their oxygen."""
    first = values[D_1] - values[R_an] * values[O_an] / values[e_n]
    return np.maximum(first, 0), np.maximum(values[D_p] - values[L_O], 0)


def _gas(values: Values, is_uct: bool) -> Number:
    """Worked from the two tanks and not by difference, so that the nitrogen balance can fail."""
    first, second = _removable(values)
    sent = values[R_an] * values[N_an]
    recycled = (values[a] + values[R] if is_uct else values[a]) * values[N_n]
    return np.minimum(sent, first) + np.minimum(np.maximum(sent - first, 0) + recycled, second)


def _root(falling: Callable[[Number], Number], high: Number) -> Number:
    """Where a falling function is zero, between 0 and `high`, or 0 if it starts below zero.

    This is false position, with the Illinois rule. Simply repeating the hand calculation swings
    for ever in warm water, and scipy's search over arrays would double the time of a brief.
    """
    old, at_old = high, falling(high)
    new, at_new = 0.0, np.maximum(falling(0.0), 0)
    for _ in range(_MOST_TRIALS):
        if not np.any(unsettled := np.abs(at_new) > 1e-10 * high):
            return new + np.zeros_like(at_new)
        trial = new + (old - new) * at_new / np.where(unsettled, at_new - at_old, np.inf)
        at_trial = np.where(unsettled, falling(trial), 0)
        crossed = at_trial * at_new < 0
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = trial, at_trial
    raise ImpossibleInput(
        "The share of the COD that the PAOs get did not settle. Is the anaerobic fraction "
        "(anaerobic_fraction) so small that next to nothing ferments?"
    )
