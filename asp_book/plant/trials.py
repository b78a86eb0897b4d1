"""Chapter 9's Monte Carlo trials: one plant, tried in many worlds that may be the true one."""

import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asp_lib.core.quantities import Given, Quantity
from asp_lib.core.results import Table
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import design, nitrification, settler, uct

from asp_lib.symbols import (  # isort: skip
    A, DSVI, ISS_i, N, N_av, Q, Q_p, S_ti, T, V, X_t, Y_h, b_h20, f, f_cv, f_r, f_up, f_us,
    f_v, f_x, mu_A20, theta_c,
)  # fmt: skip

Arguments = Mapping[str, Any]

# What each argument of the UCT, nitrifier and settler models stands for.
SYMBOLS: dict[str, Quantity] = {
    "flow": Q,
    "influent_cod": S_ti,
    "soluble_inert_fraction": f_us,
    "particulate_inert_fraction": f_up,
    "influent_iss": ISS_i,
    "volatile_fraction": f_v,
    "sludge_age": theta_c,
    "temperature": T,
    "reactor_tss": X_t,
    "growth_yield": Y_h,
    "decay_rate_20": b_h20,
    "residue_fraction": f,
    "cod_per_vss": f_cv,
    "available_ammonia": N_av,
    "unaerated_fraction": f_x,
    "max_growth_rate_20": mu_A20,
    "peak_flow": Q_p,
    "mlss": X_t,
    "dsvi": DSVI,
    "flux_rating": f_r,
}
SLUDGE_DOUBTS = {"max_growth_rate_20": 1 / 3, "dsvi": 0.25}  # used where none is stated
COUNT = 2000
ACCEPTED_CHANCE = 0.05  # of failure; this book's choice
_OLDEST, _WIDEST = 30, 4  # the most sludge age (d) and margin on area that `mended` will choose
_SEED = 9


@dataclass(frozen=True, repr=False, eq=False)
class Trials:
    """What each trial needs, in whichever season needs more, beside what was built."""

    by_cod: Arguments
    nitrifiers: Arguments
    settling: Arguments
    doubts: Mapping[str, float]
    ammonia_limit: float
    area_margin: float
    built_volume: float
    rule_area: float  # on the best guesses, with no margin
    volume: Array
    oxygen: Array  # for organics and nitrification
    area: Array  # by the design rule, for the trial's solids in the built volume
    least_area: Array  # the same, without the reserve that the flux rating keeps
    ammonia: Array
    sludge_age: Array  # the least that meets the ammonia limit
    washed_out: NDArray[np.bool_]
    _settlers: Arguments  # each trial's `settling`
    _mended_from: "Trials | None" = None

    def __post_init__(self) -> None:
        margin = self.area_margin
        if not isinstance(margin, int | float) or not 0 <= margin < 5:
            raise ImpossibleInput(f"area_margin is {margin!r}, but for 50 % more write 0.5.")

    @property
    def built_area(self) -> float:
        """The settler's area with its margin, in m²."""
        return (1 + self.area_margin) * self.rule_area

    @property
    def first_try(self) -> "Trials":
        """The trials as `try_plant` gave them, before any mending."""
        return self._mended_from or self

    @cached_property
    def designed_oxygen(self) -> float:
        """The demand with nitrification on the best guesses, in kg/d, in the worse season."""
        ammonia = nitrification.steady_state(**self.nitrifiers).effluent_ammonia
        available = N_av.read(self.nitrifiers["available_ammonia"])
        return float(np.max(total_oxygen(uct.design(**self.by_cod), available, ammonia)))

    def chances(self) -> dict[str, float]:
        """The share of the trials in which the plant fails, by cause."""
        ammonia, solids = self.ammonia > self.ammonia_limit, self._lacks(self.least_area)
        return {
            f"Ammonia is above {N.text(self.ammonia_limit)}": ammonia.mean(),
            "The nitrifiers wash out": self.washed_out.mean(),
            "The settler is too small for the peak flow": solids.mean(),
            "The plant fails in any of these ways": (ammonia | solids | self.washed_out).mean(),
        }

    def on_reserve(self) -> float:
        """The share in which the settler has less area than the rule asks for, but enough."""
        return float(np.mean(self._lacks(self.area) & ~self._lacks(self.least_area)))

    def return_flow(self) -> float:
        """The least return flow in m³/d, in tenths of the peak flow, for which `chances` holds.

        With it, thickening fails in under 0.5 % of the trials that have area enough. On the best
        guesses the applied flux is within 0.9 of the limit, if any return flow can bring it there.
        """
        flows = np.arange(1, 31)[:, None] / 10 * Q_p.read(self.settling["peak_flow"])
        point = settler.state_point(
            flow=self._settlers["peak_flow"],
            return_flow=flows,
            area=self.built_area,
            **{name: self._settlers[name] for name in ("mlss", "dsvi")},
        )
        starved = np.mean(point.thickening_fails & ~point.clarification_fails, axis=1)
        enough = flows[starved < 0.005, 0] if np.any(starved < 0.005) else flows[-1]
        with_reserve = enough[self.flux_share(enough) <= settler.FLUX_SHARE]
        return float(min(with_reserve, default=enough[0]))

    def flux_share(self, return_flow: Given) -> Array:
        """Applied ÷ limiting flux at the peak on the best guesses, for a `return_flow` in m³/d."""
        point = settler.state_point(
            flow=self.settling["peak_flow"],
            return_flow=return_flow,
            area=self.built_area,
            **{name: self.settling[name] for name in ("mlss", "dsvi")},
        )
        return np.asarray(point.applied_flux / point.limiting_flux)

    def _lacks(self, area: Array) -> NDArray[np.bool_]:
        return area > self.built_area * 1.000001

    def mended(
        self, *, sludge_age: Given | None = None, area_margin: float | None = None
    ) -> "Trials":
        """The same trials of a plant with these choices.

        sludge_age: in d.
        area_margin: the share by which the settler is larger than the rule asks, such as 0.4.

        A choice left out is raised, in steps of 0.5 d or 0.05, until its own kind of failure has
        no more than half of the accepted chance.
        """
        if sludge_age is None:
            enough = math.ceil(2 * min(_covering(self.sludge_age), _OLDEST)) / 2
            sludge_age = max(enough, float(theta_c.read(self.by_cod["sludge_age"])))
        aged = with_sludge_age(self.by_cod, self.nitrifiers, sludge_age)
        bare = try_plant(*aged, self.settling, self.doubts, ammonia_limit=self.ammonia_limit)
        if area_margin is None:
            enough = math.ceil(20 * min(_covering(bare.least_area) / bare.rule_area - 1, _WIDEST))
            area_margin = max(enough / 20, self.area_margin)
        return replace(bare, area_margin=area_margin, _mended_from=self.first_try)

    def table(self) -> Table:
        """The chances of failure."""
        rows = [[cause, percent(chance)] for cause, chance in self.chances().items()]
        age = theta_c.text(theta_c.read(self.by_cod["sludge_age"]))
        plant = (
            f"Sludge age {age} in {V.text(self.built_volume)}; settler {A.text(self.built_area)}, "
            f"a margin of {100 * self.area_margin:.0f} %"
        )
        reserve = (
            f"In {percent(self.on_reserve())} of the trials the settler copes only by using the "
            "reserve that its flux rating keeps. Those are not counted as failures."
        )
        return Table([plant, "Chance"], rows, (reserve,))

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def percent(chance: float) -> str:
    """A chance for reading. Trials can never show that it is nil."""
    return "under 1 %" if chance < 0.005 else f"{100 * chance:.0f} %"


def _covering(needs: Array) -> float:
    return float(np.quantile(needs, 1 - ACCEPTED_CHANCE / 2, method="higher"))


def with_sludge_age(
    by_cod: Arguments, nitrifiers: Arguments, sludge_age: Given
) -> tuple[Arguments, Arguments]:
    """Both models' arguments at another `sludge_age`, in d. Older sludge takes less nitrogen."""
    aged = {**by_cod, "sludge_age": theta_c.read(sludge_age, "sludge_age")}
    spared = uct.design(**by_cod).nitrogen_need - uct.design(**aged).nitrogen_need
    before = N_av.read(nitrifiers["available_ammonia"])
    available = np.maximum(before + np.where(before > 0, spared, 0), 0)
    return aged, {**nitrifiers, "sludge_age": aged["sludge_age"], "available_ammonia": available}


def total_oxygen(plant: uct.Design, available: Array, ammonia: Array) -> Array:
    """A `plant`'s oxygen in kg/d, if it nitrifies the `available` mg N/L down to `ammonia`."""
    flow = plant.volume / plant.hrt
    return plant.oxygen_demand + design.NITRIFICATION_OXYGEN(Q=flow, N_0=available, N=ammonia)


def try_plant(
    by_cod: Arguments,
    nitrifiers: Arguments,
    settling: Arguments,
    doubts: Mapping[str, float],
    *,
    area_margin: float = 0,
    ammonia_limit: Given = 2,
) -> Trials:
    """Build the plant that the best guesses call for, and try it with 2,000 draws of the inputs.

    by_cod: the arguments of `uct.design`, with the temperature as a pair: winter, summer.
    nitrifiers: those of `nitrification.steady_state`, for the same two seasons.
    settling: those of `settler.flux_design`, with a `dsvi`.
    doubts: for any of `by_cod`'s names, `max_growth_rate_20` or `dsvi`, the fraction either side
        within which it is drawn evenly. The last two are 1/3 and 0.25 unless given.
    area_margin: the share by which the settler is larger than the rule asks, such as 0.4.
    ammonia_limit: the most that the effluent may hold, in mg N/L.
    """
    doubts = dict(doubts) | {name: x for name, x in SLUDGE_DOUBTS.items() if name not in doubts}
    nominal, errors = uct.design(**by_cod), _errors(by_cod, doubts)
    reactors = uct.design(**_drawn(by_cod, {"flow": np.ones((COUNT, 1))} | errors))

    # Nitrogen that a trial's sludge does not take up is left for the nitrifiers.
    available = N_av.read(nitrifiers["available_ammonia"])
    spared = np.where(available > 0, nominal.nitrogen_need - reactors.nitrogen_need, 0)
    growth = {"max_growth_rate_20": nitrification.CONSTANTS["mu_A20"]}
    # The heterotrophs' decay rate has the same name as the nitrifiers'.
    world = _drawn({**growth, **nitrifiers}, errors | {"decay_rate_20": 1})
    available, limit = np.maximum(available + spared, 0), N.read(ammonia_limit, "ammonia_limit")
    state = nitrification.steady_state(**world | {"available_ammonia": available})
    at_limit = nitrification.steady_state(**world | {"available_ammonia": limit})

    # The tank is built, so a trial that makes more sludge holds it thicker.
    volume, built = reactors.volume.max(1), float(np.max(nominal.volume))
    more_flow = (reactors.volume / reactors.hrt)[:, 0] / Q.read(by_cod["flow"])
    scales = {"peak_flow": more_flow, "mlss": volume / built, "dsvi": errors["dsvi"][:, 0]}
    settlers = _drawn(settling, scales)
    area = np.asarray(settler.flux_design(**settlers).area)
    return Trials(
        by_cod=deepcopy(dict(by_cod)),
        nitrifiers=deepcopy(dict(nitrifiers)),
        settling=deepcopy(dict(settling)),
        doubts=doubts,
        ammonia_limit=limit,
        area_margin=area_margin,
        built_volume=built,
        rule_area=settler.flux_design(**settling).area,
        volume=volume,
        oxygen=total_oxygen(reactors, available, state.effluent_ammonia).max(1),
        area=area,
        least_area=area * flux_rating(settling),
        ammonia=state.effluent_ammonia.max(1),
        sludge_age=at_limit.minimum_sludge_age.max(1),
        washed_out=state.washed_out.any(1),
        _settlers=settlers,
    )


def flux_rating(settling: Arguments) -> float:
    """The share of the settling velocity that the design rule lets the peak flow use."""
    return float(f_r.read(settling.get("flux_rating", settler.FLUX_RATING)))


def _drawn(arguments: Arguments, factors: Arguments) -> dict[str, Any]:
    scaled = (name for name in arguments if name in factors)
    return {**arguments, **{n: SYMBOLS[n].read(arguments[n]) * factors[n] for n in scaled}}


def _errors(by_cod: Arguments, doubts: Mapping[str, float]) -> dict[str, Any]:
    """For each doubtful input, a column of factors near 1."""
    known = [*by_cod, *SLUDGE_DOUBTS]
    for name, doubt in doubts.items():
        if name not in known:
            raise ImpossibleInput(f"doubts has {name!r}, but can hold only: {', '.join(known)}.")
        if not isinstance(doubt, int | float) or not 0 <= doubt < 1:
            raise ImpossibleInput(f"The doubt in {name} is {doubt!r}, but for ±10 % write 0.10.")
    luck = np.random.RandomState(_SEED).uniform(-1, 1, (len(doubts), COUNT, 1))
    return {name: 1 + doubts[name] * draws for name, draws in zip(doubts, luck, strict=True)}
