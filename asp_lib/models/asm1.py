"""Activated Sludge Model No. 1, in tanks in series with an ideal settler (chapter 13).

The matrix is written once. The chapter shows it and proves what it conserves, and the same object
is compiled into the rates that are integrated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from types import EllipsisType
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from asp_lib import symbols
from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.printing import latex
from asp_lib.core.quantities import (
    Given,
    Number,
    Quantity,
    Values,
    read,
    require,
    require_single,
    unusual,
)
from asp_lib.core.results import Result, shows
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import aeration, nitrification, nitrogen
from asp_lib.models.methods.reacting_tanks import TRACE, Reactions, Tanks
from asp_lib.models.methods.simulation import read_times
from asp_lib.symbols.asm1 import COMPONENTS, PARAMETERS, RATE_NAMES

from asp_lib.symbols import (  # isort: skip
    Alk_d, Alk_e, C, C_s, K_n, MO_t, N, N_g, N_n, N_peak, Q, Q_w, R, SF, T, V_n, a, a_Q, e_n,
    f_dry, f_x, mu_AO, t, theta, theta_c,
)  # fmt: skip

S_I, S_S, X_I, X_S, X_BH, X_BA, X_P, S_O, S_NO, S_NH, S_ND, X_ND, S_ALK, S_N2 = COMPONENTS
mu_H, K_S, K_OH, K_NO, b_H, eta_g, eta_h, k_h, K_X, mu_A, K_NH, K_OA, b_A, k_a = PARAMETERS[:-5]
Y_H, Y_A, f_P, i_XB, i_XP = PARAMETERS[-5:]

# Those of the IWA's Benchmark Simulation Model No. 1 (BSM1).
_AT_15 = {mu_H: 4, K_S: 10, K_OH: 0.2, K_NO: 0.5, b_H: 0.3, eta_g: 0.8, eta_h: 0.8, k_h: 3}
_AT_15 |= {K_X: 0.1, mu_A: 0.5, K_NH: 1, K_OA: 0.4, b_A: 0.05, k_a: 0.05}
_AT_15 |= {Y_H: 0.67, Y_A: 0.24, f_P: 0.08, i_XB: 0.08, i_XP: 0.06}
_AT_10 = {mu_H: 3, b_H: 0.2, mu_A: 0.3, b_A: 0.03, k_h: 2.5, k_a: 0.04}


@dataclass(frozen=True, repr=False)
class Process:
    """Its `row` is what a unit of it makes (+) and uses (−). The `factors` give its rate."""

    name: str
    factors: tuple[sp.Expr, ...]
    row: Mapping[Quantity, sp.Expr]

    @property
    def rate(self) -> sp.Expr:
        """How many units take place in a litre, in a day."""
        return sp.Mul(*self.factors)

    def __repr__(self) -> str:
        entries = ", ".join(f"{component}: {entry}" for component, entry in self.row.items())
        return f"{self.name}, at the rate {self.rate}\n{entries}"

    def _repr_markdown_(self) -> str:
        def line(cells: Iterable[sp.Expr]) -> str:
            return "|".join(["", *(rf" $\displaystyle {latex(sp.S(c))}$ " for c in cells), ""])

        factors = (rf"\left({latex(f)}\right)" if f.is_Add else latex(f) for f in self.factors)
        rate = r"\;".join(factors)
        table = [line(self.row), "|:-:" * len(self.row) + "|", line(self.row.values())]
        return "\n".join([f"**{self.name}**", "", *table, "", rf"$\displaystyle \rho = {rate}$"])


_FED = S_S / (K_S + S_S)
_AIR, _NO_AIR = S_O / (K_OH + S_O), K_OH / (K_OH + S_O)
_NITRATE = S_NO / (K_NO + S_NO)
_BREATHING = _AIR + eta_h * _NO_AIR * _NITRATE
_DENITRIFIED = (1 - Y_H) / (e_n * Y_H)
_REMAINS = {X_S: 1 - f_P, X_P: f_P, X_ND: i_XB - f_P * i_XP}

PROCESSES = {
    1: Process(
        "Aerobic growth of heterotrophs",
        (mu_H, _FED, _AIR, X_BH),
        {X_BH: 1, S_S: -1 / Y_H, S_O: -(1 - Y_H) / Y_H, S_NH: -i_XB, S_ALK: -i_XB / 14},
    ),
    2: Process(
        "Anoxic growth of heterotrophs",
        (eta_g * mu_H, _FED, _NO_AIR, _NITRATE, X_BH),
        {X_BH: 1, S_S: -1 / Y_H, S_NO: -_DENITRIFIED, S_NH: -i_XB}
        | {S_ALK: _DENITRIFIED / 14 - i_XB / 14, S_N2: _DENITRIFIED},
    ),
    3: Process(
        "Growth of nitrifiers",
        (mu_A, S_NH / (K_NH + S_NH), S_O / (K_OA + S_O), X_BA),
        {X_BA: 1, S_O: -(4.57 - Y_A) / Y_A, S_NO: 1 / Y_A, S_NH: -i_XB - 1 / Y_A}
        | {S_ALK: -i_XB / 14 - 1 / (7 * Y_A)},
    ),
    4: Process("Death of heterotrophs", (b_H, X_BH), {X_BH: -1} | _REMAINS),
    5: Process("Death of nitrifiers", (b_A, X_BA), {X_BA: -1} | _REMAINS),
    6: Process("Ammonification", (k_a, S_ND, X_BH), {S_ND: -1, S_NH: 1, S_ALK: sp.S(1) / 14}),
    7: Process("Hydrolysis", (k_h, X_S / (K_X * X_BH + X_S), _BREATHING, X_BH), {X_S: -1, S_S: 1}),
    8: Process(
        "Hydrolysis of organic nitrogen",
        (k_h, X_ND / (K_X * X_BH + X_S), _BREATHING, X_BH),
        {X_ND: -1, S_ND: 1},
    ),
}
RATES = sp.ImmutableMatrix([process.rate for process in PROCESSES.values()])
MATRIX = sp.ImmutableMatrix([[p.row.get(c, 0) for c in COMPONENTS] for p in PROCESSES.values()])

# What a unit of each component holds. Oxygen, and all that can stand in for it, is negative COD.
_COD = dict.fromkeys([S_I, S_S, X_I, X_S, X_BH, X_BA, X_P], 1)
_COD |= {S_O: -1, S_NO: -4.57, S_N2: e_n - 4.57}
_NITROGEN = dict.fromkeys([S_NO, S_NH, S_ND, X_ND, S_N2], 1) | {X_BH: i_XB, X_BA: i_XB, X_P: i_XP}
_CHARGE = {S_NO: -sp.Rational(1, 14), S_NH: sp.Rational(1, 14), S_ALK: -1}
CONTENTS = sp.ImmutableMatrix(
    [[held.get(c, 0) for held in (_COD, _NITROGEN, _CHARGE)] for c in COMPONENTS]
)

# An estimate by hand: the nitrifiers cannot multiply within a day, and the tank stores nothing.
SAFETY_FACTOR = Equation(SF, (1 - f_x) * mu_AO / (symbols.b_A + 1 / theta_c))
PEAK_AMMONIA = Equation(N_peak, f_dry * K_n / (SF - f_dry))

_IN_WATER = COMPONENTS[:-1]  # The gas leaves as it is made.
_AT = {component: place for place, component in enumerate(COMPONENTS)}
_CACO3_PER_MOLE = 50  # g
_ROUNDING = 1e-5  # mg/L: a solver may stray this far below zero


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
    component = _named(name, "components", COMPONENTS)
    return sp.Add(*(p.row.get(component, 0) * RATE_NAMES[n] for n, p in PROCESSES.items()))


def constants_at(temperature: Given) -> dict[str, float]:
    """BSM1's nineteen constants, by name. Six change exponentially with temperature.

    temperature: the temperature of the mixed liquor, in °C.
    """
    given = read(locals(), temperature=T)
    require_single(given)
    steps = (15 - given[T]) / 5
    return {q.name: at_15 * (_AT_10.get(q, at_15) / at_15) ** steps for q, at_15 in _AT_15.items()}


def book_nitrifiers(temperature: Given) -> dict[str, float]:
    """`constants` that give ASM1 chapter 8's nitrifiers, in a tank with 2 mg/L of oxygen.

    temperature: the temperature of the mixed liquor, in °C.
    """
    given = read(locals(), temperature=T)
    require_single(given)
    book = evaluate(nitrogen.DEFAULTS | given, *nitrification.AT_TEMPERATURE)
    fastest = book[symbols.mu_A] * (_AT_15[K_OA] + 2) / 2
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
    plant, state, given = _settled(locals())
    return SteadyState.of({}, **_results(plant, state, given[Q], given))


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
    plant, start, given = _settled(arguments)
    swing = wave[a_Q]
    require(
        given[Q] * (1 - swing) >= given[Q_w] * (1 - 1e-9),
        "With a swing (flow_swing) of {a_Q}, the night's flow is less than the waste flow, {Q_w}.",
        given | wave,
    )
    # A shortage between the times asked for would spoil those that follow it.
    watched = np.union1d(days, np.arange(0, min(days[-1], 100), 1 / 48))
    path = plant.follow(start, watched, swing)
    flows = np.array([plant.flow_at(day, swing) for day in days])
    found = _results(plant, path, flows, given, np.searchsorted(watched, days))
    return Simulation.of({t: days, Q: flows}, **found)


def _settled(arguments: Mapping[str, Given]) -> tuple[Tanks, Array, Values]:
    """The plant that some arguments describe, its steady state, and its single numbers."""
    given = read(
        arguments, flow=Q, internal_recycle=a, recycle_ratio=R, sludge_age=theta_c, temperature=T
    )
    require_single(given)
    volumes, oxygen = _read_tanks(arguments["volumes"], arguments["dissolved_oxygen"], given[T])
    fed = _read_named(arguments["influent"], "influent", _IN_WATER)
    constants = dict(zip(_AT_15, constants_at(given[T]).values(), strict=True))
    if arguments["constants"] is not None:
        constants |= _read_named(arguments["constants"], "constants", PARAMETERS)
    given |= {theta: volumes.sum() / given[Q], Q_w: volumes.sum() / given[theta_c]}
    _refuse_impossible(given | constants)

    influent = np.array([fed.get(component, 0.0) for component in _IN_WATER])
    held = np.outer(oxygen > 0, np.arange(len(influent)) == _AT[S_O])
    recycled = (given[a] + given[R]) * given[Q]
    plant = Tanks(_reactions(constants), volumes, influent, held, given[Q], recycled, given[Q_w])
    # A generous seed: as if each kind of food all became cells, and none died.
    seed = np.zeros(held.shape)
    for cells, foods in {X_BH: (S_S, X_S), X_BA: (S_NH,)}.items():
        grown = 1 + sum(fed.get(food, 0) for food in foods)
        seed[:, _AT[cells]] = grown * given[theta_c] / given[theta]
    seed[:, _AT[S_O]] = oxygen
    state = plant.settle(seed.ravel())
    if not state.reshape(held.shape)[:, _AT[X_BH]].any():
        # Particles feed only a crowd, so washout may not be the only stable state. Seed the plant
        # again, now that its food has built up.
        state = plant.settle(np.maximum(state, seed.ravel()))
    return plant, state, given


def _read_tanks(volumes: Given, dissolved_oxygen: Given, temperature: float) -> tuple[Array, Array]:
    sizes = np.atleast_1d(V_n.read(volumes, "volumes"))
    oxygen = np.atleast_1d(C.read(dissolved_oxygen, "dissolved_oxygen"))
    if sizes.ndim > 1 or sizes.shape != oxygen.shape:
        raise ImpossibleInput(
            "The volumes and dissolved_oxygen must be two plain lists, with one value for each "
            f"tank. They have {sizes.size} and {oxygen.size}."
        )
    water = evaluate({T: temperature, C: oxygen}, aeration.SATURATION)
    require(
        oxygen <= water[C_s],
        "The dissolved oxygen (dissolved_oxygen) is {C}, but water at {T} is saturated at {C_s}.",
        water,
    )
    return sizes, oxygen


def _read_named(named: object, argument: str, known: Sequence[Quantity]) -> Values:
    if not isinstance(named, Mapping):
        raise ImpossibleInput(
            f'The {argument} must be a dictionary, such as {{"{known[1]}": 20}}, and not {named!r}.'
        )
    amounts = {_named(name, argument, known): amount for name, amount in named.items()}
    values = {q: q.read(amount) for q, amount in amounts.items()}
    require_single(values)
    return values


def _named(name: str, among: str, known: Sequence[Quantity]) -> Quantity:
    by_name = {q.name: q for q in known}
    if str(name) not in by_name:
        raise ImpossibleInput(
            f"ASM1 has no {name} in its {among}. The names are {', '.join(by_name)}."
        )
    return by_name[str(name)]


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
        (
            values[i_XB] >= values[f_P] * values[i_XP],
            "Cells hold {i_XB} (i_XB), which is less nitrogen than their residue would keep.",
        ),
    ):
        require(possible, message, values)


@cache
def _compiled() -> tuple[Callable[..., Any], ...]:
    """The matrix from the constants; the rates and their slopes from those and a tank's state."""
    matrix = MATRIX[:, :-1].subs(e_n, nitrogen.CONSTANTS["e_n"])
    # With neither cells nor particles, hydrolysis would be 0/0.
    rates = RATES.subs(K_X * X_BH + X_S, K_X * X_BH + X_S + TRACE)
    slopes = rates.jacobian(_IN_WATER)
    plain = partial(sp.lambdify, modules="math", cse=True, docstring_limit=0)
    both = [PARAMETERS, _IN_WATER]
    return plain([PARAMETERS], matrix.tolist()), plain(both, [*rates]), plain(both, slopes.tolist())


def _reactions(constants: Values) -> Reactions:
    matrix, rates, slopes = _compiled()
    numbers = [constants[q] for q in PARAMETERS]
    return Reactions(
        np.array(matrix(numbers)),
        partial(rates, numbers),
        partial(slopes, numbers),
        settles=np.array([c.name.startswith("X") for c in _IN_WATER]),
        # No rate slows for want of alkalinity, and heterotrophs do not for want of ammonia.
        may_overdraw=np.array([c in (S_NH, S_ALK) for c in _IN_WATER]),
    )


def _results(
    plant: Tanks,
    path: Array,
    flows: Number,
    given: Values,
    reported: NDArray[np.intp] | EllipsisType = ...,
) -> dict[str, Any]:
    """The fields of a result, from a state or from the `reported` rows of a path of them."""
    states = path.reshape(*path.shape[:-1], *plant.held.shape).copy()
    if states[..., _AT[S_NH]].min() < -_ROUNDING:
        raise ImpossibleInput(
            "The influent has too little nitrogen: the heterotrophs would take more ammonia than "
            "there is, and ASM1 cannot slow them. Add ammonia (S_NH) to the influent."
        )
    # No rate depends on the alkalinity, so a dose raises it alike in every tank and at every time.
    lowest = states[..., _AT[S_ALK]].min()
    lacking = -lowest if lowest < -_ROUNDING else 0.0
    states[..., _AT[S_ALK]] += lacking
    states = np.maximum(states[reported], 0)
    tanks = {c.name: states[..., _AT[c]] for c in _IN_WATER}
    last = {name: values[..., -1] for name, values in tanks.items()}
    rates = plant.rates(states).reshape(*states.shape[:-1], -1)
    turnover = plant.volumes @ rates  # of each process, in a day
    matrix = plant.reactions.matrix
    return {
        "effluent_ammonia": last["S_NH"],
        "effluent_nitrate": last["S_NO"],
        "nitrogen_gas": turnover @ np.maximum(-matrix[:, _AT[S_NO]], 0) / flows,
        "heterotrophs": last["X_BH"],
        "nitrifiers": last["X_BA"],
        "oxygen_demand": turnover @ np.abs(matrix[:, _AT[S_O]]) / 1000,
        "alkalinity_lacking": _CACO3_PER_MOLE * lacking,
        "tanks": tanks,
        "washed_out": not last["X_BA"].any(),
        "notes": unusual({q: given[q] for q in (theta_c, T)}) + _unlikely(last) + _too_acid(lowest),
    }


def _unlikely(last_tank: Mapping[str, Array]) -> tuple[str, ...]:
    solids = np.max(sum(last_tank[q.name] for q in (X_I, X_S, X_BH, X_BA, X_P)))
    notes = []
    if solids > 15_000:
        notes.append(f"The sludge is {solids:,.0f} mg COD/L, which no real settler could hold.")
    if np.max(last_tank["S_ALK"]) > 40:
        notes.append("S_ALK is very high. It is in mol/m³, which is mg CaCO₃/L divided by 50.")
    return tuple(notes)


def _too_acid(alkalinity: float) -> tuple[str, ...]:
    lowest, floor = _CACO3_PER_MOLE * alkalinity, nitrogen.CONSTANTS["Alk_min"]
    if lowest >= floor:
        return ()
    note = (
        f"The alkalinity would fall to {Alk_e.text(lowest, 3)}, and the pH with it, which ASM1 "
        f"does not notice. To keep {Alk_e.text(floor)}, dose {Alk_d.text(floor - lowest, 3)}."
    )
    if lowest < 0:
        note += " The tanks' S_ALK includes just enough to keep it from going below zero."
    return (note,)
