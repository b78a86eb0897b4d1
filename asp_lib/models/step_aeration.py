"""Equal tanks in series, with the feed split among them (chapter 4)."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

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
from asp_lib.core.units import ImpossibleInput, number_text
from asp_lib.models import kinetics
from asp_lib.models.methods.simulation import follow, read_one, read_times
from asp_lib.models.methods.tank_train import (
    GRAMS_PER_KG,
    IMPLIED_GROWTH,
    TANK_BIOMASS,
    solve_train,
    train_changes,
)

from asp_lib.symbols import (  # isort: skip
    K_s, L_spare, L_x, MX_v, OUR, P_x, Q, Q_n, Q_r, S, S_0, S_in, S_n, V, V_n, X, X_in, X_n, X_r, Y,
    f_5, f_cv, f_feed, k_d, mu, mu_m, r_g, r_su, t, theta_c, theta_n, theta_pass,
)  # fmt: skip

MIXED_SUBSTRATE = Equation(S_in, (Q * S_0 + Q_r * S) / (Q + Q_r))
MIXED_BIOMASS = Equation(X_in, Q_r * X_r / (Q + Q_r))
TANK_TIME = Equation(theta_n, V_n / Q_n)
SETTLER_LOAD = Equation(L_x, (Q + Q_r) * X_n)
SETTLER_SURPLUS = Equation(L_spare, L_x - Q_r * X_r)
DILUTED_BIOMASS = Equation(X_n, Q_r * X_r / Q_n)
LOAD_FROM_INVENTORY = Equation(L_x, MX_v / theta_pass)
WASTED_BIOMASS = Equation(P_x, MX_v / theta_c)
RETURN_BIOMASS = Equation(X_r, (L_x - P_x) / Q_r)
OXYGEN_UPTAKE = Equation(OUR, r_su / f_5 - f_cv * r_g)


@dataclass(frozen=True, repr=False, eq=False)
class Tanks(Result):
    """Tanks whose substrate is given. The first index of a list is the tank."""

    biomass: Array = shows(X_n, "biomass in each tank")
    growth_rate: Array = shows(mu, "growth rate that this implies")
    settler_load: Number = shows(L_x)
    settler_surplus: Number = shows(L_spare)


@dataclass(frozen=True, repr=False, eq=False)
class Train(Result):
    """A whole plant at steady state."""

    substrate: Array = shows(S_n, "substrate in each tank")
    biomass: Array = shows(X_n, "biomass in each tank")
    oxygen_uptake: Array = shows(OUR, "oxygen uptake in each tank")
    effluent_substrate: float = shows(S, "effluent substrate")
    inventory: float = shows(MX_v, "sludge inventory")
    sludge_production: float = shows(P_x)
    settler_load: float = shows(L_x)
    return_biomass: float = shows(X_r)
    washed_out: bool = field(kw_only=True)


@dataclass(frozen=True, repr=False, eq=False)
class Storm(Result):
    """A plant at each of the times asked for. `biomass` has one row for each tank."""

    time: Array = shows(t)
    biomass: Array = shows(X_n, "biomass in each tank")
    effluent_substrate: Array = shows(S, "effluent substrate")
    inventory: Array = shows(MX_v, "sludge inventory")
    settler_load: Array = shows(L_x)
    return_biomass: Array = shows(X_r)


def tank_biomass(
    *,
    flow: Given,
    return_flow: Given,
    tank_volume: Given,
    influent_substrate: Given,
    tank_substrate: Given,
    return_biomass: Given,
    growth_yield: Given,
    decay_rate: Given,
) -> Tanks:
    """Feed and return sludge are mixed, then shared equally among tanks of known substrate.

    flow: the influent flow, in m³/d.
    return_flow: the flow of return sludge, in m³/d.
    tank_volume: the volume of one tank, in m³.
    influent_substrate: the influent's substrate, as BOD or COD, in mg/L.
    tank_substrate: the substrate in each tank, in the order of flow, in mg/L.
    return_biomass: the biomass in the return sludge, in mg VSS/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    """
    given = read(
        locals(),
        flow=Q,
        return_flow=Q_r,
        tank_volume=V_n,
        influent_substrate=S_0,
        return_biomass=X_r,
        growth_yield=Y,
        decay_rate=k_d,
    )
    levels = np.atleast_1d(S_n.read(tank_substrate, "tank_substrate"))
    substrates = {
        "influent_substrate": (S_0, influent_substrate),
        "tank_substrate": (S_n, tank_substrate),
        "growth_yield": (Y, growth_yield),
    }
    require_one_substrate(substrates, given)
    mixed = evaluate(given | {S: levels[-1]}, MIXED_SUBSTRATE, MIXED_BIOMASS)
    share = (given[Q] + given[Q_r]) / len(levels)
    tank: Values = given | {S_n: 0.0, X_n: 0.0}
    biomass, growth = [], []
    for n, level in enumerate(levels, start=1):
        # Tank n takes one share of the mixture, and n − 1 shares from the tank before it.
        inflow = {
            S_in: (mixed[S_in] + (n - 1) * tank[S_n]) / n,
            X_in: (mixed[X_in] + (n - 1) * tank[X_n]) / n,
        }
        tank = given | inflow | {S_n: level, Q_n: n * share}
        require(
            level <= tank[S_in] * (1 + 1e-12),
            f"The substrate in tank {n} (tank_substrate) is {{S_n}}, but only {{S_in}} enters it.",
            tank,
        )
        tank = evaluate(tank, TANK_TIME, TANK_BIOMASS, IMPLIED_GROWTH)
        biomass.append(tank[X_n])
        growth.append(np.where(tank[X_n] > 0, tank[mu], 0))
    values = evaluate(tank, SETTLER_LOAD, SETTLER_SURPLUS)
    notes = unusual(given)
    if np.any(values[L_spare] < 0):
        notes += ("The settler returns more sludge than it receives, so this cannot last.",)
    return Tanks.of(values, biomass=np.array(biomass), growth_rate=np.array(growth), notes=notes)


def steady_state(
    *,
    flow: Given,
    return_flow: Given,
    volume: Given,
    feed_split: Given,
    influent_substrate: Given,
    sludge_age: Given,
    max_growth_rate: Given,
    half_saturation: Given,
    growth_yield: Given,
    decay_rate: Given,
    bod5_ratio: Given = 0.68,
) -> Train:
    """One equal tank for each share in `feed_split`, with all the return sludge sent to the first.

    The settler holds no sludge and loses none.

    flow: the influent flow, in m³/d.
    return_flow: the flow of return sludge, in m³/d.
    volume: the volume of all the tanks together, in m³.
    feed_split: the fraction of the feed that goes to each tank. They sum to 1.
    influent_substrate: the influent's BOD₅, in mg/L.
    sludge_age: the mean time that solids stay in the plant, in d.
    max_growth_rate: the specific growth rate with ample substrate, in /d.
    half_saturation: the substrate at which growth is half as fast as that, in mg/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    bod5_ratio: the ratio of BOD₅ to ultimate BOD. Give 1 if the substrate is BODu or COD.
    """
    plant = _read_plant(locals(), bod5_ratio=f_5)
    split = _read_split(feed_split, "feed_split")
    substrate, biomass = solve_train(plant, split)
    profile = plant | {S: substrate, X: biomass, f_cv: kinetics.CELL_OXYGEN}
    rates = kinetics.MONOD, kinetics.UPTAKE_RATE, kinetics.BIOMASS_RATE, OXYGEN_UPTAKE
    oxygen = evaluate(profile, *rates)[OUR]
    values = plant | {S: substrate[-1], X_n: biomass[-1], MX_v: _inventory(plant, biomass)}
    values = evaluate(values, SETTLER_LOAD, WASTED_BIOMASS, RETURN_BIOMASS)
    notes = unusual(plant)
    if values[X_r] < values[X_n] * (1 - 1e-6):
        notes += ("The sludge age is so short that solids would have to leave faster than water.",)
    if oxygen.min() < 0:
        notes += ("The oxygen uptake is negative: no culture has so high a yield.",)
    return Train.of(
        values,
        substrate=substrate,
        biomass=biomass,
        oxygen_uptake=oxygen,
        washed_out=not biomass.any(),
        notes=notes,
    )


def storm(
    *,
    times: Given,
    storm_flow: Given,
    storm_start: Given,
    storm_split: Given,
    switch_time: Given,
    flow: Given,
    return_flow: Given,
    volume: Given,
    feed_split: Given,
    influent_substrate: Given,
    sludge_age: Given,
    max_growth_rate: Given,
    half_saturation: Given,
    growth_yield: Given,
    decay_rate: Given,
) -> Storm:
    """From the dry-weather steady state, the flow and the split each change once.

    Rain adds water but no substrate. The return flow and the mass wasted each day stay as they
    were. Sludge age is not imposed: the inventory changes only by growth, decay and wasting.

    times: the times at which to report, in d, rising.
    storm_flow: the influent flow once it rains, in m³/d.
    storm_start: the time at which the rain starts, in d.
    storm_split: the fractions of the feed after the switch.
    switch_time: the time at which the split is switched, in d.
    flow: the dry-weather flow, in m³/d.
    return_flow: the flow of return sludge, in m³/d.
    volume: the volume of all the tanks together, in m³.
    feed_split: the fraction of the feed that goes to each tank. They sum to 1.
    influent_substrate: the dry-weather substrate, as BOD or COD, in mg/L.
    sludge_age: the sludge age before the storm, in d.
    max_growth_rate: the specific growth rate with ample substrate, in /d.
    half_saturation: the substrate at which growth is half as fast as that, in mg/L.
    growth_yield: the cells grown from a gram of substrate, in g VSS/g.
    decay_rate: the share of the biomass that decays in a day, in /d.
    """
    plant = _read_plant(locals())
    wet_flow = read_one(Q, storm_flow, "storm_flow")
    rain = read_one(t, storm_start, "storm_start")
    switch = read_one(t, switch_time, "switch_time")
    dry, wet = _read_split(feed_split, "feed_split"), _read_split(storm_split, "storm_split")
    if len(wet) != len(dry):
        raise ImpossibleInput(
            f"storm_split has {len(wet)} shares, but feed_split gives the plant {len(dry)} tanks."
        )
    days = read_times(times)
    substrate, biomass = solve_train(plant, dry)
    wasted = WASTED_BIOMASS.evaluate(plant | {MX_v: _inventory(plant, biomass)})

    state = np.column_stack([substrate, biomass]).ravel()
    tolerances = [100 * kinetics.solver_rates(plant)[1], 1e-6] * len(dry)
    path = np.tile(state, (days.size, 1))
    for start, end in pairwise(sorted({rain, switch, max(rain, switch, days[-1])})):
        inside = (days > start) & (days <= end)
        change = train_changes(
            plant, wet_flow if start >= rain else plant[Q], wet if start >= switch else dry, wasted
        )
        leg = follow(change, state, start, np.r_[days[inside], end], rtol=1e-6, atol=tolerances)
        # The solver may undershoot zero by its own tolerance.
        path[inside], state = np.maximum(leg[:-1], 0), leg[-1]

    biomass = path.T[1::2]
    values = plant | {t: days, Q: np.where(days >= rain, wet_flow, plant[Q]), P_x: wasted}
    values |= {S: path[:, -2], X_n: biomass[-1], MX_v: _inventory(plant, biomass)}
    values = evaluate(values, SETTLER_LOAD, RETURN_BIOMASS)
    values[X_r] = np.maximum(values[X_r], 0)
    return Storm.of(values, biomass=biomass, notes=unusual(plant))


def _read_plant(arguments: dict[str, Given], **others: Quantity) -> Values:
    plant = read(
        arguments,
        flow=Q,
        return_flow=Q_r,
        volume=V,
        influent_substrate=S_0,
        sludge_age=theta_c,
        max_growth_rate=mu_m,
        half_saturation=K_s,
        growth_yield=Y,
        decay_rate=k_d,
        **others,
    )
    require_single(plant)
    message = "The return flow (return_flow) is {Q_r}, but holding a sludge age takes some return."
    require(plant[Q_r] > 0, message, plant)
    return plant


def _read_split(given: Given, argument: str) -> list[float]:
    shares = f_feed.read(given, argument)
    if np.ndim(shares) != 1:
        raise ImpossibleInput(
            f"The feed split ({argument}) is {given!r}, but it must list one share for each tank."
        )
    if abs(shares.sum() - 1) > 1e-6:
        raise ImpossibleInput(
            f"The feed split ({argument}) sums to {number_text(shares.sum(), 7)}, "
            "but it must sum to 1."
        )
    return [float(share) for share in shares / shares.sum()]


def _inventory(plant: Values, biomass: Array) -> Number:
    return plant[V] * biomass.mean(axis=0) / GRAMS_PER_KG
