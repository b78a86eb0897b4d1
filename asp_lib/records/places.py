"""Keep the rows of different places apart, unless the caller lists them as trains to be added."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import datetime
from itertools import combinations, groupby, permutations

import numpy as np
import pandas as pd

from asp_lib.core.units import convert
from asp_lib.records import dates, numbers
from asp_lib.records.headings import EFFLUENT_LABEL, FLOW_UNITS, words
from asp_lib.records.layout import Field, Table, folded
from asp_lib.records.request import Request

TITLES = "Title above the rows"
# Under such a heading, any value is a label, even a number or one that stands only once.
_PLACE = re.compile(r"(?i)(plant|works|site|station|location|facility)[ _]?(id|code|name|no\.?)?")
_AGREEMENT = 0.02  # between two meters, or a flow and its rounded conversion


def labels_in(field: Field) -> list[str]:
    """Each row's label, if the column holds text or numbers its groups. Otherwise nothing."""
    sample = field.sample()
    if numbers.readings(sample):
        found = sorted(field.values()) if len(sample) == 1 else [""]
        if found != list("123456789"[: len(found)]) and not _PLACE.fullmatch(field.text):
            return []
    elif not sample or any(dates.readings(sample)) or dates.clock(sample):
        return []
    spelt = {value: folded(value) for value in field.values()}
    return [spelt.get(cell, "") for cell in field.unmerged()]


def recur(labels: list[str]) -> bool:
    """Whether the labels sort the rows into groups, unlike remarks or the names of samples."""
    counts = Counter(labels)
    recurring = sum(count for label, count in counts.items() if label and count > 1)
    groups = sum(count > 1 or count > len(labels) / 4 for count in counts.values())
    return groups > 1 and recurring > max(len(labels) / 10, (len(labels) - counts[""]) / 2)


def follow_the_date(labels: list[str], times: list[datetime]) -> bool:
    """Whether the labels name weekdays, months, seasons or shifts, in any language."""
    if not times:
        return False
    days, kinds = {*zip(map(datetime.date, times), labels, strict=True)}, len({*labels})
    own = ((label, f"{d:%A %a %B %b} {d.month} {d.isocalendar().week}") for d, label in days)
    if all(label in names.lower().split() for label, names in own):
        return True
    # Two or three plants may each have their own weekday, month or hour. But they do not each take
    # one long stretch of the week, year or day, over and over.
    rows = sorted(zip(times, labels, strict=True))
    comes_round = len(list(groupby(label for _, label in rows))) >= 2 * kinds
    for part in (datetime.weekday, lambda time: time.month, datetime.time):
        pairs = sorted({*zip(map(part, times), labels, strict=True)})
        if len(pairs) == len(dict(pairs)):  # Each point of the cycle has one label.
            in_turn = [label for _, label in pairs]
            one_stretch_each = len(list(groupby(in_turn))) <= kinds + 1
            long_and_repeated = comes_round and min(Counter(in_turn).values()) > 1
            many = kinds > 3 and part is not datetime.time
            if one_stretch_each and (long_and_repeated or many):
                return True
    return False


def refuse_mixed(
    table: Table, others: list[Field], times: list[datetime], picked: list[str], request: Request
) -> None:
    """Stop if one of the `others` sorts the rows into groups, beyond those `picked` by `rows=`."""
    records = Counter(zip(times, picked, strict=False))
    repeats, most = records.total() - len(records), max(records.values(), default=0)

    def sorts(field: Field) -> bool:
        labels = labels_in(field)
        kinds = {*labels}
        if any(map(EFFLUENT_LABEL.fullmatch, kinds)):
            return True
        if _PLACE.fullmatch(field.text):
            return len(kinds - {""}) > 1
        titled = field.text == TITLES and len(kinds) > 1
        return (titled or recur(labels)) and not follow_the_date(labels, times)

    def tells_apart_one_date(field: Field) -> bool:
        if repeats <= records.total() / 20 or len(field.values()) > 2 * most:
            return False
        return len({*zip(times, picked, field.cells, strict=True)}) > len(records) + 0.9 * repeats

    if not (found := [*filter(sorts, others)] or [*filter(tells_apart_one_date, others)]):
        return
    field = max(found, key=lambda field: len(field.sample()))  # A name says more than a code.
    choice, values = field.text or field.number, [*{folded(v): v for v in field.values()}.values()]
    options = "".join(f"\n  {request.plus('rows', {choice: value})}" for value in values[:20])
    raise ValueError(
        f"By the column {field.text!r}, the rows may come from different places. Find out which of "
        f"its {len(values):,} values, if any, is the plant's raw sewage, and keep that:{options}\n"
        "If trains side by side share the sewage, list just those in square brackets, and give "
        "add=True. If it is the hour, list it in columns= as the last part of 'date'.\n"
        "If every row is the whole flow of one plant, set the column aside:\n"
        f"  ignore={[*request.ignore, choice]}"
    )


def refuse_overlap(sheets: Mapping[str, pd.DataFrame]) -> None:
    """Stop where other sheets give one sheet's measurements for most of its days."""
    days = {name: set(frame.date.dt.normalize()) for name, frame in sheets.items()}
    for one, frame in sheets.items():
        alike = [name for name in sheets if name != one and {*sheets[name]} & {*frame} != {"date"}]
        if len({day for name in alike for day in days[name] & days[one]}) > len(days[one]) / 2:
            raise ValueError(
                f"Sheet {one!r} has the same dates as others. Keep in sheet= only one plant's "
                "raw sewage, and no copy or summary of it. If they are trains, give add=True."
            )


def side_by_side(frame: pd.DataFrame) -> pd.DataFrame:
    """One row for each time, from a frame whose index gives each row's sheet and group."""
    if "date" not in frame or "flow" not in frame:
        raise ValueError("To add trains, add=True needs a column of dates and a column of flows.")
    trains = [" ".join(labels).strip() for labels in frame.index]
    if len(set(trains)) == 1:
        trains = [f"row {n + 1} of each date" for n in frame.groupby("date").cumcount()]
    elif frame.date.duplicated(keep=False).mean() < 0.5:  # Each train is read at its own hour.
        frame = frame.assign(date=frame.date.dt.normalize())
    return frame.assign(train=trains).groupby(["date", "train"]).mean().unstack()


def add_trains(
    wide: pd.DataFrame, units: Mapping[str, str], request: Request, notes: list[str], count: int = 0
) -> pd.DataFrame:
    """The whole plant, from a column for each measurement and train. Flows were read in `units`.

    A total needs `count` flows, or as many as most rows have.
    """
    counts = wide.flow.count(axis=1)
    if counts.max() < 2:
        raise ValueError("No date has two flows, so there is nothing to add. Read just one train.")
    _refuse_twice(wide.flow, units, request)
    count, added = count or counts[counts > 1].mode().max(), pd.DataFrame()
    for name in wide.columns.unique(0):
        values, weights = wide[name], wide.flow.where(wide[name].notna())
        mean = ((values * weights).sum(axis=1) / weights.sum(axis=1)).fillna(values.mean(axis=1))
        added[name] = mean.clip(values.min(axis=1), values.max(axis=1))  # Equal values stay exact.
    notes.append(f"The flows of {count} trains were added, and the other columns weighted by flow.")
    if odd := (counts != count).sum():
        notes.append(f"Times without {count} flows, left as gaps: {odd:,}. An idle train needs 0.")
    return added.assign(flow=wide.flow.sum(axis=1).where(counts == count))


def _refuse_twice(flows: pd.DataFrame, units: Mapping[str, str], request: Request) -> None:
    """Stop if `flows`, with a column for each train, would count some sewage twice."""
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


def _agree(one: np.ndarray, other: np.ndarray) -> bool:
    both = (one > 0) & (other > 0)
    return bool(both.any() and np.median(abs(other[both] / one[both] - 1)) < _AGREEMENT)
