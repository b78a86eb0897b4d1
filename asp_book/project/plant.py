"""The design project's plant: chapters 6 to 11 joined, put through its trials and costed.

It takes arrays of designs, absurd ones included, since the search for the cheapest tries them.
"""

from collections.abc import Iterator

import numpy as np

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Number, Quantity, Values, by_symbol
from asp_lib.core.types import Array
from asp_lib.models import aeration, design, nitrification, nitrogen, settler, uct
from asp_tutor.questions import Need

from asp_lib.symbols import (  # isort: skip
    A, Alk_d, Alk_e, Alk_min, C, DSVI, DSVI_poor, E_b, F_d, G_a, MO_c, MO_t, MX_t, N,
    N_permit, N_s, N_te, N_tpermit, O_a, O_r, OTR, P_t, Q, Q_r, R, SF, SVI, T, T_hi, T_lo, V, V_aer,
    V_anox, V_s, X_rt, X_t, a, beta_w, eta_b, f_dry, f_peak, f_q, f_x, f_xm, j_a, j_L, mu_A, p_L,
    q_o,
)  # fmt: skip

# The models' own constants and default arguments, so that a student's calls give the same numbers.
CONSTANTS: Values = nitrogen.DEFAULTS | {O_a: 2, O_r: 1, SF: 1.25}
CONSTANTS |= by_symbol(aeration.CONSTANTS)
CONSTANTS |= {C: 2, beta_w: 0.95, F_d: 0.9, p_L: 7, eta_b: 0.7}

# What each part costs a day: the price, and what it is charged on. They are illustrative.
PRICES = {
    "the reactor": (0.12, "m³ of tank"),
    "the settler": (0.6, "m² of surface"),
    "the blowers": (0.001, "m³/d of air that they can give"),
    "the internal recycle": (0.002, "m³ pumped"),
    "the return flow": (0.015, "m³ pumped"),
    "electricity for air": (0.15, "kWh"),
    "alkali": (0.3, "kg as CaCO₃"),
    "sludge disposal": (0.2, "kg of TSS"),
}

LAYOUT = (Equation(V, V_anox + V_aer), Equation(f_x, V_anox / V), Equation(Q_r, R * Q))
SLUDGE = (
    *leading_to([P_t, N_s, MO_c], uct.STEPS_FROM_RATIO),
    *(Equation(X_t, MX_t / V), nitrogen.AVAILABLE_AMMONIA),
)
# The nitrifiers are grown on the mean load, and cannot multiply in hours. So a peak in the load
# acts like a fall in their growth rate. The 0.6 is the share of its rise that reaches them,
# chosen so that ASM1 keeps every town's ammonia within its permit all day.
PEAK_GROWTH = Equation(mu_A, mu_A / (1 + 0.6 * (f_dry - 1)))
AIR_RESERVE = 1.1

COLD, HOT = 0, 1
SETTLER_TRIALS = ("Storm", "Poor settling")
_THICKEST = 30_000  # mg TSS/L: hopeless already, and far thicker does not settle at all


def months(values: Values) -> Values:
    """The steady state and the air for its mean demand. What varies is a pair: cold, then hot."""
    known = CONSTANTS | values | {T: _pair(values, T_lo, T_hi)}
    known = nitrogen.removal(evaluate(known, *LAYOUT, *SLUDGE))
    return evaluate(known | {OTR: known[MO_t]}, *aeration.STEPS)


def settling(values: Values, state: Values) -> Values:
    """What the settler meets, as pairs for its two trials. The sludge is the cold month's."""
    return {
        Q: _pair(values, f_q, f_dry) * values[Q],
        DSVI: _pair(values, DSVI, DSVI_poor),
        X_t: np.minimum(state[X_t][COLD], _THICKEST),
        Q_r: state[Q_r],
        A: values[A],
    }


def plant(values: Values) -> tuple[list[Need], dict[str, Number]]:
    """Each requirement, and the daily cost of each part."""
    state = months(values)
    point = settler.loading(settling(values, state))
    needs = [
        _peak_ammonia(values, state),
        *_nitrogen_needs(values, state),
        _oxygen(values, state),
        *_settler_needs(point),
        *_return_solids(point),
    ]
    return needs, _costs(values, state)


def _costs(values: Values, state: Values) -> dict[str, Number]:
    amounts = (
        *(state[V], values[A], values[G_a], values[a] * values[Q], state[Q_r]),
        state[E_b].mean(axis=0),
        nitrogen.ALKALI_USE.evaluate(values),
        state[P_t].mean(axis=0),
    )
    return {
        part: price * amount
        for (part, (price, _)), amount in zip(PRICES.items(), amounts, strict=True)
    }


def _pair(values: Values, first: Quantity, second: Quantity) -> Array:
    """Two of the town's numbers, on an axis ahead of any that the designs have."""
    return np.reshape([values[first], values[second]], (2, *[1] * np.ndim(values[A])))


def _peak_ammonia(values: Values, state: Values) -> Need:
    ammonia = nitrification.ammonia_left(evaluate(state, PEAK_GROWTH))
    return Need(
        "Cold month: ammonia at the daily peak",
        ammonia[COLD],
        N.unit,
        "The nitrifiers cannot keep up with the busiest hours, and the river's fish get the rest. "
        "They need an older sludge, or more of it aerated.",
        at_most=values[N_permit],
    )


def _nitrogen_needs(values: Values, state: Values) -> list[Need]:
    return [
        Need(
            "Cold month: anoxic fraction",
            state[f_x],
            "",
            "The sludge is too young, or too little of it is aerated, to give the nitrifiers "
            "their safety factor.",
            at_most=np.maximum(state[f_xm][COLD], 0),
        ),
        *(
            Need(
                f"{name} month: total nitrogen",
                state[N_te][month],
                N_te.unit,
                "Too much nitrogen reaches the river. See whether it is ammonia or nitrate, and "
                "whether the anoxic tank is overloaded or is sent too little.",
                at_most=values[N_tpermit],
            )
            for name, month in (("Cold", COLD), ("Hot", HOT))
        ),
        Need(
            "Both months: alkalinity left",
            state[Alk_e].min(axis=0) + values[Alk_d],
            Alk_e.unit,
            "The pH falls and the nitrifiers slow down, which the other rows do not allow for.",
            at_least=CONSTANTS[Alk_min],
        ),
    ]


def _oxygen(values: Values, state: Values) -> Need:
    demand = state[MO_t][HOT]
    return Need(
        "Hot peak: oxygen supplied",
        demand * values[G_a] / state[G_a][HOT],
        MO_t.unit,
        "At the day's peak the blowers cannot be relied on to hold the dissolved oxygen, and the "
        "nitrifiers suffer first.",
        at_least=AIR_RESERVE * values[f_peak] * demand,
    )


def _settler_needs(point: Values) -> Iterator[Need]:
    for case, trial in enumerate(SETTLER_TRIALS):
        yield Need(
            f"{trial}: overflow rate",
            point[q_o][case],
            "m/d",
            "The water rises too fast for the MLSS that your volumes give, and currents carry "
            "solids over the weir. No return flow can cure that.",
            at_most=settler.FLUX_RATING * 24 * point[V_s][case],
        )
        yield Need(
            f"{trial}: applied flux",
            24 * point[j_a][case],
            "kg/(m²·d)",
            "Solids arrive faster than they can reach the floor, or too nearly so, and the blanket "
            "could climb to the weir. More area or a lower MLSS always helps.",
            at_most=settler.FLUX_SHARE * 24 * point[j_L][case],
        )


def _return_solids(point: Values) -> Iterator[Need]:
    needed = settler.RETURN_SOLIDS.evaluate(point)
    possible = design.RETURN_SOLIDS.evaluate({SVI: point[DSVI]})
    for case, trial in enumerate(SETTLER_TRIALS):
        yield Need(
            f"{trial}: return solids",
            needed[case],
            X_rt.unit,
            "The sludge would have to pack more tightly than it does in the cylinder, so some "
            "would stay in the settler. Return more, or lower the MLSS.",
            at_most=possible[case],
        )
