"""Add the trains that the caller lists, but nothing to its own total or its own conversion."""

from collections.abc import Mapping
from itertools import combinations, permutations

import numpy as np
import pandas as pd

from asp_lib.core.units import convert
from asp_lib.records.headings import FLOW_UNITS, words
from asp_lib.records.request import Request

ADDED = "The flows of {} trains were added, and the other columns weighted by flow."
_AGREEMENT = 0.02  # between two meters, or a flow and its rounded conversion


def _agree(one: np.ndarray, other: np.ndarray) -> bool:
    both = (one > 0) & (other > 0)
    return bool(both.any() and np.median(abs(other[both] / one[both] - 1)) < _AGREEMENT)


def refuse_twice(flows: pd.DataFrame, units: Mapping[str, str], request: Request) -> None:
    """Stop if `flows`, with a column for each train, would count some sewage twice.

    `units` has the unit of each train's flow, as it was read.
    """
    fullest = flows.loc[flows.count(axis=1).idxmax()].dropna()
    column = {name: flows[name].to_numpy() for name in fullest.index}
    for one, other in combinations(column, 2):
        ratios = [1.0] if units.get(one) != units.get(other) else []
        if "flow" in request.units:  # That one unit may be true of only one of them.
            ratios = [convert(1.0, *pair) for pair in permutations(FLOW_UNITS, 2)]
        if any(_agree(column[one], column[other] * ratio) for ratio in ratios):
            raise ValueError(f"{one!r} and {other!r} look like one flow in two units. List one.")
    called_total = [name for name in column if "total" in words(name)]
    for name in column:
        rest = [column[other] for other in column if other != name]
        sizes = range(2, len(rest) + 1) if len(rest) < 8 else [len(rest)]
        sums = (np.sum(parts, axis=0) for size in sizes for parts in combinations(rest, size))
        if called_total == [name] or any(_agree(column[name], total) for total in sums):
            raise ValueError(
                f"{name!r} looks like the total of other flows that are listed. Use it alone, or "
                "leave it out. If it is a train like the rest, add them in your spreadsheet."
            )


def mixture(values: pd.DataFrame, flows: pd.DataFrame) -> pd.Series:
    """Each row's mean over the trains (the columns) that have a value, weighted by their flows."""
    weights = flows.where(values.notna())
    return ((values * weights).sum(axis=1) / weights.sum(axis=1)).fillna(values.mean(axis=1))


def add_rows(
    frame: pd.DataFrame, trains: list[str], units: Mapping[str, str], request: Request
) -> tuple[pd.DataFrame, str]:
    """One row for each time, and a note. `trains` says which each row is from, if that is known."""
    if "date" not in frame or "flow" not in frame:
        raise ValueError("To add trains, add=True needs a column of dates and a column of flows.")
    if len(set(trains)) == 1:
        trains = [f"row {n + 1} of each date" for n in frame.groupby("date").cumcount()]
    elif frame.date.duplicated(keep=False).mean() < 0.5:  # Each train is read at its own hour.
        frame = frame.assign(date=frame.date.dt.normalize())
    wide = frame.assign(train=trains).groupby(["date", "train"]).mean().unstack()
    counts = wide.flow.count(axis=1)
    if counts.max() < 2:
        raise ValueError("No date has two flows, so there is nothing to add. Take out add=True.")
    refuse_twice(wide.flow, units, request)
    usual = counts[counts > 1].mode().max()
    added = wide.flow.sum(axis=1).where(counts == usual).to_frame("flow")
    for name in frame.columns.drop(["date", "flow"]):
        added[name] = mixture(wide[name], wide.flow)
    note = ADDED.format(usual)
    if odd := (counts != usual).sum():
        note += f" Times without {usual} flows, left as gaps: {odd:,}. A train at rest needs a 0."
    return added.reset_index()[frame.columns], note
