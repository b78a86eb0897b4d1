"""The plants that chapter 13 simulates: chapter 10's, and the student's own from chapter 12."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asp_book.contents import exercise
from asp_book.nitrogen.figures import PLANT as BY_CHAPTER_10
from asp_book.project.town import town_of, with_basis
from asp_lib.core.quantities import Given, read, require_single
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import aeration, asm1
from asp_lib.symbols import Alk_d, G_a, R, V_aer, V_anox, a, theta_c

_SHARED = ("flow", "sludge_age", "temperature", "internal_recycle", "recycle_ratio")
PLANT: dict[str, Any] = {name: BY_CHAPTER_10[name] for name in _SHARED} | {
    "volumes": [3305, 5169],
    "dissolved_oxygen": [0, 2],
    "influent": {"S_I": 45, "S_S": 165, "X_I": 10, "X_S": 255}
    | {"S_NH": 39.1, "S_ND": 3.7, "X_ND": 5.5, "S_ALK": 5},
}

# The day that is shown has the second peak at its noon. By then the plant has found its rhythm.
HOURS = np.linspace(0, 24, 97)
DAY = 0.75 + HOURS / 24
NITRIFIERS = ("The benchmark's", "Chapter 8's")

_CHOICES = {"sludge_age": theta_c, "anoxic_volume": V_anox, "aerated_volume": V_aer}
_CHOICES |= {"internal_recycle": a, "recycle_ratio": R, "air_flow": G_a, "alkali_dose": Alk_d}
_SOLUBLE_SHARE = 0.4  # of the organic nitrogen, as in chapter 10's plant and the benchmark's


@dataclass(frozen=True)
class Trial:
    """A cold day's ammonia with each kind of nitrifier, and a hot day's oxygen in kg/d."""

    ammonia: Mapping[str, NDArray[np.float64]]
    oxygen_demand: NDArray[np.float64]
    oxygen_supply: float


def nitrifier_constants(which: str, temperature: float) -> dict[str, float]:
    """What must be changed in ASM1 for one of `NITRIFIERS`."""
    return asm1.book_nitrifiers(temperature) if NITRIFIERS.index(which) else {}


def hours_above(through_day: NDArray[np.float64], limit: float) -> float:
    """How long something that is known at each of `HOURS` spends above a limit."""
    return float(24 * np.mean(through_day[1:] > limit))


def my_town(student: str | int | None, basis: Mapping[str, Given] | None = None) -> SimpleNamespace:
    """The town of the design project, or the one that chapter 9's `basis` put in its place."""
    return town_of(with_basis(exercise("12.2", student), basis))


def sewage_of(town: SimpleNamespace) -> dict[str, float]:
    """A town's sewage as ASM1's components, which leave out the nitrogen in inert matter."""
    soluble_inert = town.soluble_inert_fraction * town.influent_cod
    solid_inert = town.particulate_inert_fraction * town.influent_cod
    slow = town.influent_cod - soluble_inert - solid_inert - town.readily_biodegradable_cod
    locked = town.soluble_inert_nitrogen + asm1.constants_at(15)["i_XP"] * solid_inert
    ammonia = min(town.influent_ammonia, town.tkn - locked)
    organic = town.tkn - locked - ammonia
    sewage = {"S_I": soluble_inert, "S_S": town.readily_biodegradable_cod}
    sewage |= {"X_I": solid_inert, "X_S": slow, "S_NH": ammonia}
    sewage |= {"S_ND": _SOLUBLE_SHARE * organic, "X_ND": (1 - _SOLUBLE_SHARE) * organic}
    sewage["S_ALK"] = town.alkalinity / 50
    return {name: round(float(amount), 2) for name, amount in sewage.items()}


def try_own_plant(town: SimpleNamespace, my_plant: Mapping[str, Given]) -> Trial:
    """Put chapter 12's choices through a dry day. The settler's area plays no part."""
    if missing := [name for name in _CHOICES if my_plant.get(name, ...) is ...]:
        raise ImpossibleInput(f"my_plant still needs a number for {', '.join(missing)}.")
    if isinstance(air := my_plant["air_flow"], Real):  # in the unit that the brief asked for
        my_plant = {**my_plant, "air_flow": f"{air} {G_a.unit}"}
    chosen = read(my_plant, **_CHOICES)
    require_single(chosen)
    if town.hour_factor >= 2:
        raise ImpossibleInput(
            f"The town's hour_factor is {town.hour_factor:g}, and a wave that reaches twice the "
            "mean flow by day has none left by night. Try town.hour_factor = 1.9."
        )
    sewage = sewage_of(town)
    sewage["S_ALK"] += chosen[Alk_d] / 50

    def day(temperature: float, nitrifiers: str) -> asm1.Simulation:
        return asm1.simulate(
            times=DAY,
            flow=town.flow,
            flow_swing=town.hour_factor - 1,
            influent=sewage,
            volumes=[chosen[V_anox], chosen[V_aer]],
            dissolved_oxygen=[0, 2],
            internal_recycle=chosen[a],
            recycle_ratio=chosen[R],
            sludge_age=chosen[theta_c],
            temperature=temperature,
            constants=nitrifier_constants(nitrifiers, temperature),
        )

    air_for_a_kilogram = aeration.size_diffusers(
        **town.site, oxygen_demand=1, temperature=town.summer, dissolved_oxygen=2
    ).air_flow
    return Trial(
        {which: day(town.winter, which).effluent_ammonia for which in NITRIFIERS},
        day(town.summer, NITRIFIERS[0]).oxygen_demand,
        chosen[G_a] / air_for_a_kilogram,
    )
