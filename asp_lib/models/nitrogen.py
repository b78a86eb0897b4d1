"""Nitrogen removal with one anoxic tank ahead of the aerated one, by the UCT method (chapter 10).

Loads and potentials are per litre of influent, so that they compare with its TKN.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Given, Number, Values, by_symbol, read, require, unusual
from asp_lib.core.results import Result, shows
from asp_lib.models import aeration, nitrification, uct

from asp_lib.symbols import (  # isort: skip
    Alk_d, Alk_e, Alk_i, Alk_min, C_s, D_1, D_2, D_p, K_1, K_2, L_n, L_O, M_dose, MO_c, MO_d, MO_n,
    MO_t, MX_a, N, N_0, N_av, N_c, N_g, N_n, N_s, N_te, N_ti, N_us, O_a, O_r, Q, R, S_bi, S_rb,
    S_ti, SF, T, Y_h, a, a_opt, b_A, e_n, f_cv, f_up, f_us, f_x, f_x1, f_xm, mu_A, mu_A20, theta_c,
)  # fmt: skip

# By symbol name, so that `Worksheet(**CONSTANTS)` takes them.
CONSTANTS = {"e_n": 2.86, "Alk_min": 50.0}

AVAILABLE_AMMONIA = Equation(N_av, N_ti - N_s - N_us)
NITRIFICATION_CAPACITY = Equation(N_c, N_av - N)
MAX_UNAERATED_FRACTION = Equation(f_xm, 1 - SF * (b_A + 1 / theta_c) / mu_A)

FAST_RATE = Equation(K_1, 0.72 * 1.20 ** (T - 20), empirical=True)
SLOW_RATE = Equation(K_2, 0.101 * 1.08 ** (T - 20), empirical=True)
FAST_POTENTIAL = Equation(D_1, (1 - f_cv * Y_h) * S_rb / e_n)
SLOW_POTENTIAL = Equation(D_2, K_2 * f_x * MX_a / Q)
POTENTIAL = Equation(D_p, D_1 + D_2)
# Below this fraction some readily biodegradable COD gets through, and both rates run throughout.
SMALLEST_ANOXIC_FRACTION = Equation(f_x1, D_1 * Q / (K_1 * MX_a))
SMALL_TANK_POTENTIAL = Equation(D_p, (K_1 + K_2) * f_x * MX_a / Q)

RECYCLED_OXYGEN = Equation(L_O, (a * O_a + R * O_r) / e_n)
ANOXIC_LOAD = Equation(L_n, (a + R) * N_c / (1 + a + R) + L_O)
UNDERLOADED_NITRATE = Equation(N_n, N_c / (1 + a + R))
OVERLOADED_NITRATE = Equation(N_n, N_c - D_p + L_O)
TOTAL_NITROGEN = Equation(N_te, N + N_n + N_us)

NITRIFICATION_OXYGEN = Equation(MO_n, 4.57 * Q * N_c)
OXYGEN_RECOVERED = Equation(MO_d, e_n * Q * (N_c - N_n))
TOTAL_OXYGEN = Equation(MO_t, MO_c + MO_n - MO_d)
EFFLUENT_ALKALINITY = Equation(Alk_e, Alk_i - sp.Mul(3.57, N_0 - N + N_n, evaluate=False))
ALKALI_DOSE = Equation(Alk_d, Alk_min - Alk_e)
ALKALI_USE = Equation(M_dose, Q * Alk_d)

_SLUDGE = leading_to([N_s, MO_c], uct.STEPS)
DEFAULTS = by_symbol(uct.CONSTANTS | nitrification.CONSTANTS | CONSTANTS)
FROM_EFFLUENT = (
    *(TOTAL_NITROGEN, EFFLUENT_ALKALINITY),
    *(NITRIFICATION_OXYGEN, OXYGEN_RECOVERED, TOTAL_OXYGEN),
)
# The symbol that each argument of `design` gives.
ARGUMENTS = {
    "flow": Q,
    "influent_cod": S_ti,
    "soluble_inert_fraction": f_us,
    "particulate_inert_fraction": f_up,
    "readily_biodegradable_cod": S_rb,
    "tkn": N_ti,
    "influent_ammonia": N_0,
    "soluble_inert_nitrogen": N_us,
    "alkalinity": Alk_i,
    "sludge_age": theta_c,
    "temperature": T,
    "anoxic_fraction": f_x,
    "internal_recycle": a,
    "recycle_ratio": R,
    "internal_recycle_do": O_a,
    "return_do": O_r,
    "safety_factor": SF,
    "max_growth_rate_20": mu_A20,
}


@dataclass(frozen=True, repr=False, eq=False)
class Design(Result):
    """Where the nitrogen goes, and what that takes.

    The optimum recycle is infinite if no recycle could overload the anoxic tank. A negative
    alkalinity is a shortfall.
    """

    nitrogen_need: Number = shows(N_s)
    max_unaerated_fraction: Number = shows(f_xm)
    effluent_ammonia: Number = shows(N)
    nitrification_capacity: Number = shows(N_c)
    denitrification_potential: Number = shows(D_p)
    anoxic_load: Number = shows(L_n)
    optimum_recycle: Number = shows(a_opt)
    effluent_nitrate: Number = shows(N_n)
    nitrogen_gas: Number = shows(N_g)
    effluent_total_nitrogen: Number = shows(N_te)
    nitrification_oxygen: Number = shows(MO_n)
    oxygen_recovered: Number = shows(MO_d)
    total_oxygen: Number = shows(MO_t)
    effluent_alkalinity: Number = shows(Alk_e, "effluent alkalinity, with no dose")
    alkali_dose: Number = shows(Alk_d)
    alkali_use: Number = shows(M_dose)
    washed_out: Any = field(kw_only=True)
    overloaded: Any = field(kw_only=True)


def design(
    *,
    flow: Given,
    influent_cod: Given,
    soluble_inert_fraction: Given,
    particulate_inert_fraction: Given,
    readily_biodegradable_cod: Given,
    tkn: Given,
    influent_ammonia: Given,
    soluble_inert_nitrogen: Given,
    alkalinity: Given,
    sludge_age: Given,
    temperature: Given,
    anoxic_fraction: Given,
    internal_recycle: Given,
    recycle_ratio: Given,
    internal_recycle_do: Given = 2,
    return_do: Given = 1,
    safety_factor: Given = 1.25,
    max_growth_rate_20: Given = nitrification.CONSTANTS["mu_A20"],
) -> Design:
    """The steady state, with chapter 6's sludge and chapter 8's nitrifiers.

    The influent brings no nitrate or oxygen, and any alkali that is needed is dosed.

    flow: the influent flow, in m³/d.
    influent_cod: the influent's total COD, in mg/L.
    soluble_inert_fraction: the fraction of the influent's COD that is soluble and inert.
    particulate_inert_fraction: the fraction of the influent's COD that is particulate and inert.
    readily_biodegradable_cod: the part of the COD that is readily biodegradable, in mg/L.
    tkn: the influent's total Kjeldahl nitrogen, in mg N/L.
    influent_ammonia: the part of the TKN that is ammonia, in mg N/L.
    soluble_inert_nitrogen: the part of the TKN that is soluble and inert, in mg N/L.
    alkalinity: the influent's alkalinity, in mg CaCO₃/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    temperature: the temperature of the mixed liquor, in °C.
    anoxic_fraction: the fraction of the sludge that is in the anoxic tank.
    internal_recycle: the ratio of the aerated tank's recycle to the influent flow.
    recycle_ratio: the ratio of the return flow to the influent flow.
    internal_recycle_do: the dissolved oxygen in the internal recycle, in mg O₂/L.
    return_do: the dissolved oxygen in the return flow, in mg O₂/L.
    safety_factor: the factor on the nitrifiers' growth that sets `max_unaerated_fraction`.
    max_growth_rate_20: the nitrifiers' maximum growth rate at 20 °C, in /d.
    """
    given = read(locals(), **ARGUMENTS)
    values = evaluate(DEFAULTS | given, *_SLUDGE, AVAILABLE_AMMONIA)
    refuse_impossible(values)
    values, warnings = dosed(removal(values))
    values[a_opt] = _optimum_recycle(values)
    notes = unusual(given) + warnings
    overloaded = (values[L_n] > values[D_p] * (1 + 1e-9)) & (values[f_x] > 0) & (values[N_c] > 0)
    washed_out = values[N] == values[N_av]
    return Design.of_cases(values, given, washed_out=washed_out, overloaded=overloaded, notes=notes)


def removal(values: Values) -> Values:
    """All that follows from the sludge, with no checks: a brief tries absurd plants too."""
    values = evaluate(values, *nitrification.AT_TEMPERATURE)
    values[N] = nitrification.ammonia_left(values)
    values = evaluate(
        values,
        *(MAX_UNAERATED_FRACTION, NITRIFICATION_CAPACITY, RECYCLED_OXYGEN, ANOXIC_LOAD),
        *(FAST_RATE, SLOW_RATE, FAST_POTENTIAL, SLOW_POTENTIAL),
    )
    values[D_p] = np.minimum(POTENTIAL.evaluate(values), SMALL_TANK_POTENTIAL.evaluate(values))
    nitrate = np.maximum(UNDERLOADED_NITRATE.evaluate(values), OVERLOADED_NITRATE.evaluate(values))
    values[N_n] = np.minimum(nitrate, values[N_c])
    # Worked from the anoxic tank and not by difference, so that the nitrogen balance can fail.
    values[N_g] = np.clip(values[D_p] - values[L_O], 0, (values[a] + values[R]) * values[N_n])
    return evaluate(values, *FROM_EFFLUENT)


def dosed(values: Values) -> tuple[Values, tuple[str, ...]]:
    """The plant with any alkali that it needs, and a note for each way in which it falls short."""
    values = evaluate(values, ALKALI_DOSE, ALKALI_USE)
    return values | {q: np.maximum(values[q], 0) for q in (f_xm, Alk_d, M_dose)}, _warnings(values)


def _optimum_recycle(values: Values) -> Number:
    """The `a` at which the load equals the potential: the root of A·a² + B·a = C."""
    made, returned = values[N_c], values[R]
    spare = values[D_p] - returned * values[O_r] / values[e_n]
    A = values[O_a] / values[e_n]
    B = made - spare + (1 + returned) * A
    C = (1 + returned) * spare - returned * made
    with np.errstate(all="ignore"):
        root = np.sqrt(B**2 + 4 * A * C)
        # Two forms of one root. Each keeps its precision as the recycle's oxygen goes to zero.
        best = np.where(B >= 0, 2 * C / (B + root), (root - B) / (2 * A))
    return np.where((C > 0) & (made > 0), best, 0.0)


def refuse_impossible(values: Values) -> None:
    """Refuse a sewage whose parts exceed their whole, or a recycle past saturation."""
    values = evaluate(values, aeration.SATURATION)
    uct.require_some_food(values)
    slack = 1 + 1e-9  # a part may equal its whole, whatever the rounding
    for possible, message in (
        (
            values[S_rb] <= values[S_bi] * slack,
            "The readily biodegradable COD (readily_biodegradable_cod) is {S_rb}, but it is part "
            "of the biodegradable COD, which is only {S_bi}.",
        ),
        (
            values[N_0] <= values[N_ti] * slack,
            "The influent ammonia (influent_ammonia) is {N_0}, but it is part of the TKN (tkn), "
            "which is only {N_ti}.",
        ),
        (
            values[N_0] + values[N_us] <= values[N_ti] * slack,
            "The soluble inert nitrogen (soluble_inert_nitrogen) is {N_us} and the ammonia "
            "(influent_ammonia) is {N_0}, but together they cannot exceed the TKN (tkn) of {N_ti}.",
        ),
        (
            values[N_av] >= 0,
            "The TKN (tkn) is {N_ti}, of which {N_us} is inert, but the sludge needs {N_s} of "
            "nitrogen to grow. This wastewater needs nitrogen added, not removed.",
        ),
        (
            values[O_a] <= values[C_s],
            "The dissolved oxygen in the internal recycle (internal_recycle_do) is {O_a}, but "
            "water at {T} is saturated at {C_s}.",
        ),
        (
            values[O_r] <= values[C_s],
            "The dissolved oxygen in the return flow (return_do) is {O_r}, but water at {T} is "
            "saturated at {C_s}.",
        ),
    ):
        require(possible, message, values)


def _warnings(values: Values) -> tuple[str, ...]:
    """A sentence for each way in which the design falls short, with its first failing case."""
    notes = []
    for sound, message in (
        (
            values[f_xm] >= 0,
            "A sludge age of {theta_c} is too short to give the nitrifiers a safety factor of "
            "{SF} at {T}, even with no unaerated fraction.",
        ),
        (
            (values[f_x] <= values[f_xm] + 1e-9) | (values[f_xm] < 0),
            "The unaerated fraction is {f_x}, but a safety factor of {SF} for the nitrifiers "
            "allows only {f_xm}. Aerate more of the reactor, or lengthen the sludge age.",
        ),
        (
            values[M_dose] <= 0,
            "The alkalinity would fall to {Alk_e}, and the pH with it. To keep {Alk_min}, dose "
            "{Alk_d} of alkali, or {M_dose}. The other results assume that you do.",
        ),
        (
            values[MO_d] <= values[MO_c],
            "Nitrate would stand in for {MO_d}, but the organics need only {MO_c}. The "
            "denitrification rates do not hold in so warm or so large an anoxic tank.",
        ),
    ):
        try:
            require(sound, message, values)
        except ValueError as shortfall:
            notes.append(str(shortfall))
    return tuple(notes)
