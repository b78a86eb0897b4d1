"""Bring a plant's balances to rest, or follow them through a table with a controller."""

import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.flowsheet.balances import Balances
from asp_lib.models.flowsheet.influent import COMPONENTS, FLOW, Influent
from asp_lib.models.flowsheet.layout import Settings
from asp_lib.models.flowsheet.results import (
    Readings,
    Run,
    State,
    measured,
    readings,
    require_enough,
)
from asp_lib.models.methods.stiff import Stepper, come_to_rest

Controller = Callable[[Readings], Mapping[str, Any] | None]

MOST_STOPS = 200_000  # rows of the table, calls of the controller and quarters of a day's wave
MOST_VALUES = 20_000_000  # concentrations that a run reports
_SAME_TIME = 1e-6  # d
_STILL = 1e-5  # /d: a disturbance that grows more slowly is rounding
_QUIET_SECONDS = 3
_THICKEST_SEED = 3000  # mg/L, in a plant whose settler can be overloaded


def settle(plant: Balances) -> Array:
    """The stable steady state at the first row of the influent."""
    layout, names, day = plant.layout, plant.reactions.names, plant.influent.days[0]
    row = plant.influent.at(day)
    layout.require_water(plant.settings, row[FLOW])
    # The share of the sludge that the pumps waste in a day.
    sources, targets = layout.sources[layout.pumped], layout.targets[layout.pumped]
    thickening = np.where(sources == layout.bottom, plant.thickening(row[FLOW], plant.flows), 1)
    wasted = (plant.settings.pumps * thickening)[targets == layout.outside].sum()
    if layout.ideal and not wasted:
        raise ImpossibleInput(
            "With an ideal settler and no waste, the sludge grows for ever. Add a pump to None."
        )
    kept = row[FLOW] / (wasted or row[FLOW] / 1000)
    sludge_age = kept * layout.volumes.sum() / row[FLOW]
    # A generous seed: as if each kind of food all became cells, and none died.
    fed = dict(zip(names, row[COMPONENTS], strict=False))
    foods = {name: 0.0 for name in names[names.index("S_ALK") :] if name.startswith("X_")}
    foods |= {"X_BH": fed["S_S"] + fed["X_S"], "X_BA": fed["S_NH"]}
    grown = np.array([kept * (1 + foods[name]) if name in foods else 0 for name in (*names, "")])
    if not layout.ideal:
        grown *= min(1, _THICKEST_SEED / grown.sum())
    seed = plant.with_held_oxygen(grown[plant.component])
    heterotrophs = plant.component == names.index("X_BH")
    with suppress(ArithmeticError, RuntimeError, np.linalg.LinAlgError):
        state = come_to_rest(plant, seed, day, sludge_age)
        if state is not None and not state[heterotrophs].any():
            # Particles feed only a crowd, so washout may not be the only stable state. Seed the
            # plant again, now that its food has built up.
            state = come_to_rest(plant, np.maximum(state, seed), day, sludge_age)
        if state is not None and plant.band.fastest_growth(plant.slopes(state, day)) < _STILL:
            require_enough(plant, state)
            return plant.with_held_oxygen(state)
    raise ImpossibleInput(
        "The solver found no stable steady state for this plant. Check the size and the unit of "
        "each flow, volume, concentration and constant."
    )


def run(
    plant: Balances,
    days: Array,
    start: State | None,
    controller: Controller | None,
    interval: float,
    tolerance: float,
) -> Run:
    """The plant on each of `days`. At the moment of a call, it is as the controller found it."""
    if days.size * plant.band.size > MOST_VALUES:
        most = MOST_VALUES // plant.band.size
        raise ImpossibleInput(f"Ask for at most {most:,} times from this plant, not {days.size:,}.")
    stops, calls = _stops(plant.influent, days[-1], interval if controller else 0)
    flows = [plant.influent.at(stop)[FLOW] for stop in stops]
    with np.errstate(all="ignore"):
        stepper = Stepper(plant, _first_state(plant, start), stops[0], tolerance)
    lowest, done = stepper.state, int(days.searchsorted(stops[0], "right"))
    states, settings = [np.tile(stepper.state, (done, 1))], [plant.settings] * done
    progress, checked = _Progress(stops[-1]), np.inf
    gaps, raised = np.diff(days, prepend=stops[0]), np.zeros((days.size, plant.layout.top))
    for stop, end, least in zip(stops, stops[1:], map(min, flows, flows[1:]), strict=False):
        if controller and stop in calls and _control(plant, stepper, controller):
            checked = np.inf
            # A held oxygen jumps. The air for that is spread over the gap before the next result.
            held = plant.with_held_oxygen(stepper.state)
            raised[done] += (held - stepper.state)[plant.oxygens] / gaps[done]
            stepper.state = held
        if least < checked:
            plant.layout.require_water(plant.settings, checked := least)
        with np.errstate(all="ignore"):
            for between in stepper.until(end):
                due = days[done : days.searchsorted(stepper.day, "right")]
                if due.size:
                    states.append(plant.with_held_oxygen(between(due)))
                    settings += [plant.settings] * due.size
                    done += due.size
                lowest = np.minimum(lowest, stepper.state)
                progress.reach(stepper.day)
    progress.finish()
    path = np.concatenate(states)
    rows = np.array([plant.influent.at(day) for day in days.tolist()])
    lowest = np.minimum(lowest, path.min(axis=0))
    require_enough(plant, lowest, tolerance)
    with np.errstate(all="ignore"):
        last = State.of({}, **measured(plant, path[-1], rows[-1], settings[-1], lowest, raised[-1]))
        stacked = Settings(*map(np.array, zip(*settings, strict=True)))
        found = measured(plant, path, rows, stacked, lowest, raised)
        return Run.of({}, **found, time=days, end=last)


def _stops(influent: Influent, last: float, interval: float) -> tuple[list[float], set[float]]:
    """The days on which a step must end, and those of them on which the controller is called."""
    first = influent.days[0]
    rows = influent.days[influent.days < last]
    daily = (4 if influent.swing else 0) + (1 / interval if interval else 0)
    count = rows.size + (last - first) * daily
    if count > MOST_STOPS:
        raise ImpossibleInput(
            f"This run has {count:,.0f} rows, calls of its controller and quarters of a daily "
            f"wave, and the most is {MOST_STOPS:,}. Shorten it, or lengthen the interval."
        )
    others = np.r_[rows, np.arange(np.ceil(4 * first), 4 * last) / 4 if influent.swing else []]
    calls = np.arange(first, last - _SAME_TIME, interval) if interval else np.array([])
    if interval:  # A row whose time was rounded is still the moment of that call.
        nearest = first + interval * np.round((others - first) / interval)
        others = others[np.abs(others - nearest) > _SAME_TIME]
    return np.unique(np.r_[first, others, calls, last]).tolist(), set(calls)


def _first_state(plant: Balances, start: State | None) -> Array:
    if start is None:
        calm = copy(plant.influent)
        calm.swing = 0
        return settle(Balances(plant.layout, plant.reactions, calm))
    layout = plant.layout
    if not isinstance(start, State):
        raise ImpossibleInput("The start must be a steady state or a run, from a Plant.")
    theirs = [*start.tanks], [*start.effluent][:-1], start.layers.shape[-1]
    if theirs != (layout.tanks, plant.reactions.names, 0 if layout.ideal else layout.layers):
        raise ImpossibleInput(
            "The start must come from a plant with the same tanks, components and layers."
        )
    return plant.with_held_oxygen(start.contents)


def _control(plant: Balances, stepper: Stepper, controller: Controller) -> bool:
    """Call the controller and do as it says. True if that changed anything."""
    when = f"On day {stepper.day:.4g}, the controller"
    now = readings(plant, plant.with_held_oxygen(stepper.state), stepper.day)
    try:
        changes = controller(now)
    except Exception as error:
        raise ImpossibleInput(f"{when} raised {type(error).__name__}: {error}") from error
    if changes is None:
        return False
    try:
        settings = plant.layout.changed(plant.settings, changes)
        if all(map(np.array_equal, settings, plant.settings)):
            return False
        plant.set(settings)
        plant.layout.require_water(settings, now.flow)
    except ImpossibleInput as error:
        raise ImpossibleInput(f"{when} returned {changes!r}. {error}") from None
    return True


class _Progress:
    """A line that counts the days, once a run has proved to be long."""

    def __init__(self, last: float) -> None:
        self._last, self._due, self._shown = last, time.process_time() + _QUIET_SECONDS, False

    def reach(self, day: float) -> None:
        if time.process_time() > self._due:
            self._due, self._shown = time.process_time() + 0.5, True
            print(f"\rDay {day:,.0f} of {self._last:,.0f}", end="", file=sys.stderr, flush=True)

    def finish(self) -> None:
        if self._shown:
            print(f"\rDay {self._last:,.0f} of {self._last:,.0f}", file=sys.stderr)
