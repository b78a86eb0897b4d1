"""The rules by which `loads.screen` doubts a value. Each takes and returns pandas tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_WHOLE_DAY = 0.8  # of the readings that a day usually has
_HOTTEST, _COLDEST, _DAILY_CHANGE = 45, 4, 1.5  # °C
_SEASONAL_CHANGE = 0.1  # °C a day, which sewage may drift between readings


def samples(table: DataFrame) -> list[str]:
    """The columns that hold concentrations."""
    return [name for name in table if name not in ("flow", "temperature")]


def readings_per_day(rows: DataFrame) -> Series:
    """How many values a whole day has, in each column."""
    counts = rows.groupby(rows.index.normalize()).count()
    return counts.where(counts > 0).quantile(0.75, interpolation="higher")


def impossible(rows: DataFrame) -> DataFrame:
    """Zeros, scalding temperatures, and a logger's 9999 where it is far above the rest."""
    nines = rows.isin([999, 999.9, 9999, 9999.9, 99_999, 999_999])
    found = (rows <= 0) | (nines & (rows > 3 * rows.mask(nines).median()))
    if "temperature" in rows:
        found["temperature"] |= rows.temperature > _HOTTEST
    flows = rows.flow.dropna().groupby(lambda time: time.date())
    if flows.size().median() > 3 and (flows.min() == 0).mean() > 0.75:
        found["flow"] &= rows.flow != 0  # Pumps that rest every day are not a broken meter.
    return found


def like_the_air(temperatures: Series) -> bool:
    """Sewage is seldom near freezing, or a degree warmer or colder than the day before."""
    known = temperatures[temperatures != 0]  # a broken sensor
    days = known.resample("D").mean().dropna()
    skipped = days.index.to_series().diff().dt.days - 1
    jumps = days.diff().abs() - _SEASONAL_CHANGE * skipped
    return bool(jumps.median() > _DAILY_CHANGE or known.quantile(0.05) < _COLDEST)


def spikes(rows: DataFrame, limit: float) -> DataFrame:
    """Single readings within a day that are over `limit` times both neighbours, or as far under."""
    found = rows.notna() & False
    often = [name for name, count in readings_per_day(rows).items() if count > 3]
    logs = np.log(rows.where(rows > 0))
    for name in set(often) - {"temperature"}:
        jump = _jump(logs[name])
        # A cloudburst, which dilutes the sewage as it raises the flow, leaves the load alone.
        for other in set(samples(rows[often])) if name == "flow" else {"flow"} & {*often}:
            jump = np.fmin(jump, _jump(logs[name] + logs[other]))
        found[name] = jump.reindex(rows.index) > np.log(limit)
    if (rows.flow == 0).any():
        found["flow"] = False  # Pumps start and stop.
    return found


def _jump(logs: Series) -> Series:
    known = logs.dropna()
    before, after = known.diff(), known.diff(-1)
    before, after = before.fillna(after), after.fillna(before)
    return np.minimum(abs(before), abs(after)).where(before * after > 0, 0)


def merged(rows: DataFrame, usual: Series) -> tuple[DataFrame, DataFrame]:
    """Each day's means, with samples weighted by flow, and which of them had too few readings."""
    day = rows.index.normalize()
    days = rows.groupby(day).mean()
    for name in samples(rows):
        flow = rows.flow.where(rows[name].notna())
        weighted = (flow * rows[name]).groupby(day).sum() / flow.groupby(day).sum()
        days[name] = weighted.fillna(days[name])
    counts = rows.groupby(day).count()
    # A few samples a day are each meant to stand for the day; a logger's readings are not.
    logged = (usual > 3) | (usual.index == "flow")
    return days, (counts > 0) & (counts < _WHOLE_DAY * usual.where(logged, 0))


def outliers(days: DataFrame, limit: float) -> tuple[DataFrame, DataFrame]:
    """The far values to set aside, and the far values that something else bears out.

    A load is far if it is over `limit` times the median, or under 1/`limit` of it.
    """
    far, names = np.log(limit), samples(days)
    flow, strength = _from_median(days.flow), _from_median(days[names])
    load = _from_median(days[names].mul(days.flow, axis=0))
    odd = abs(load) > far

    def bears_out(witness: DataFrame, value: DataFrame) -> DataFrame:
        # The witness leans the same way, at least half as far as the limit, and is near the value.
        lean = witness * np.sign(value)
        return (lean > far / 2) & (abs(value) - lean < far)

    def lasts(values: DataFrame) -> DataFrame:
        before, after = values.ffill().shift(1), values.bfill().shift(-1)
        return bears_out(before, values) | bears_out(after, values)

    # A wrong flow spoils every load of its day. With no sample, only a wild flow can be told.
    spoils = (odd | load.isna()).all(axis=1) & (odd & (abs(strength) <= far)).any(axis=1)
    wild = load.isna().all(axis=1) & (abs(flow) > np.log(2 * limit))
    odd_flow = ((abs(flow) > far) & spoils) | wild
    bad_flow = odd_flow & ~lasts(flow)
    load.loc[bad_flow] = np.nan  # Beside a wrong flow, a sample cannot be judged.
    suspect = ((abs(load) > far) & (abs(strength) > far / 2)).assign(flow=odd_flow)
    borne_out = lasts(load).assign(flow=~bad_flow)
    for name in names:
        for other in set(names) - {name}:
            borne_out[name] |= bears_out(load[other], load[name])
    return suspect & ~borne_out, suspect & borne_out


def _from_median(values: DataFrame) -> DataFrame:
    return np.log(values / values.median())
