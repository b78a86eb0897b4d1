"""The plants that chapter 13 simulates: chapter 10's, and the student's own from chapter 12."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np

from asp_book.contents import exercise
from asp_book.nitrogen.figures import PLANT as BY_CHAPTER_10
from asp_book.project import plant as project
from asp_book.project.town import TownBasis, numbers_of, town_of, with_basis
from asp_lib.core.quantities import Given, Values, read, require_single
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import aeration, asm1
from asp_lib.symbols import A, Alk_d, G_a, R, V_aer, V_anox, a, theta_c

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
# It suits the class's town at the mean load, and its designer forgot the daily peak.
EXAMPLE = {"sludge_age": 14.5, "anoxic_volume": 7500, "aerated_volume": 15_500}
EXAMPLE |= {"internal_recycle": 2.8, "recycle_ratio": 2, "settler_area": 1500}
EXAMPLE |= {"air_flow": 450_000, "alkali_dose": 85}
_SOLUBLE_SHARE = 0.4  # of the organic nitrogen, as in chapter 10's plant and the benchmark's


@dataclass(frozen=True)
class Trial:
    """A cold day's ammonia with each kind of nitrifier, and a hot day's oxygen in kg/d.

    `warnings` has all that stands against the plant, whether or not those two show it.
    """

    ammonia: Mapping[str, Array]
    oxygen_demand: Array
    oxygen_supply: float
    warnings: tuple[str, ...]


def nitrifier_constants(which: str, temperature: float) -> dict[str, float]:
    """What must be changed in ASM1 for `which` of `NITRIFIERS`, at a `temperature` in °C."""
    return asm1.book_nitrifiers(temperature) if NITRIFIERS.index(which) else {}


def hours_above(through_day: Array, limit: float) -> float:
    """The hours for which a value, known at each of `HOURS`, is above a `limit` in its unit."""
    return float(24 * np.mean(through_day[1:] > limit))


def my_town(student: str | int | None, basis: TownBasis = None) -> SimpleNamespace:
    """The design project's town for the id `student`, or for a `basis` as `with_basis` takes it."""
    return town_of(with_basis(exercise("12.2", student), basis))


def sewage_of(town: SimpleNamespace) -> dict[str, float]:
    """A `town`'s sewage as ASM1's components, in mg/L and, for the alkalinity, mol/m³.

    They leave out the nitrogen in inert matter.
    """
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
    """Put a plant through a dry day, in the cold month and in the hot one.

    town: from `my_town`.
    my_plant: chapter 12's choices, by the names and in the units of its brief.
    """
    if missing := [name for name in _CHOICES if my_plant.get(name, ...) is ...]:
        raise ImpossibleInput(f"my_plant still needs a number for {', '.join(missing)}.")
    if isinstance(air := my_plant["air_flow"], Real):  # in the unit that the brief asked for
        my_plant = {**my_plant, "air_flow": f"{air} {G_a.unit}"}
    chosen = read(my_plant, **_CHOICES)
    if my_plant.get("settler_area", ...) is not ...:
        chosen |= read(my_plant, settler_area=A)
    require_single(chosen)
    if town.hour_factor >= 2:
        raise ImpossibleInput(
            f"The town's hour_factor is {town.hour_factor:g}, and a wave that reaches twice the "
            "mean flow by day has none left by night. Try 1.9 in your basis."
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
    cold = {which: day(town.winter, which) for which in NITRIFIERS}
    hot, supply = day(town.summer, NITRIFIERS[0]), chosen[G_a] / air_for_a_kilogram
    ammonia = {which: run.effluent_ammonia for which, run in cold.items()}
    warnings = []
    if np.max([*ammonia.values()]) > town.ammonia_limit:
        warnings.append("In the cold month, the ammonia goes over the permit.")
    if hot.oxygen_demand.max() > supply:
        warnings.append("In the hot month, the blowers cannot meet the peak demand.")
    # Both kinds of nitrifier would give the same notes, with slightly different numbers.
    most_noted = max(cold.values(), key=lambda run: len(run.notes))
    warnings += [f"Cold month. {note}" for note in most_noted.notes]
    warnings += [f"Hot month. {note}" for note in hot.notes if note not in most_noted.notes]
    return Trial(ammonia, hot.oxygen_demand, supply, (*warnings, *_by_the_brief(town, chosen)))


def _by_the_brief(town: SimpleNamespace, chosen: Values) -> list[str]:
    """What chapter 12's trials find. ASM1's ideal settler would hide a sludge that is too thick."""
    if A not in chosen:
        return ["The plant has no settler_area, so nothing shows that its sludge can be settled."]
    with np.errstate(all="ignore"):
        needs, _ = project.plant(numbers_of(town) | chosen)
    failed = "; ".join(need.label for need in needs if need.margin < 0)
    return [f"In this town it fails chapter 12's trials. {failed}."] if failed else []
