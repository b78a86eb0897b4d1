"""Turn a table of readings into a record, and say what was doubted on the way."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from asp_lib.core.quantities import Given, read, require_single
from asp_lib.core.units import ImpossibleInput, convert
from asp_lib.models.loads import rules
from asp_lib.models.loads.record import COLUMNS, Outlier, Record, listing, spoken, where_to_look
from asp_lib.records.columns import ADDING
from asp_lib.records.headings import names_sewage
from asp_lib.records.summaries import Summary
from asp_lib.symbols import F_out

if TYPE_CHECKING:
    from pandas import DataFrame, Index, Series

# The medians that a town's sewage can have, and the units that are likely when it lies outside.
_PLAUSIBLE = {
    "flow": (200, 5e6, ()),  # The reader never assumes its unit.
    "cod": (80, 5000, ("g/L", "µg/L")),
    "bod": (30, 3000, ("g/L", "µg/L")),
    "tkn": (4, 400, ("g/L", "µg/L")),
    "ammonia": (3, 300, ("g/L", "µg/L")),
    "alkalinity": (20, 2000, ("meq/L", "mmol/L", "g/L", "µg/L")),
}


def screen(table: DataFrame, *, limit: Given = 3) -> Record:
    """Lay a table from `read_records` out by day, and set aside zeros and outliers.

    table: `flow` in m³/d, `cod` or `bod` and any other strengths in mg/L, and `temperature` in °C.
    limit: a ratio above 1.

    An outlier is a load over `limit` times the median, or under 1/`limit` of it, that neither lasts
    to the next sample nor shows in another column. Readings within a day are screened first.
    """
    given = read(locals(), limit=F_out)
    require_single(given)
    summary = table.attrs.get("summary") or Summary(len(table), "", (), (), ())
    rows, notes = _timed(table, summary)
    cautions = _doubtful_units(rows, summary)
    if doubt := _doubtful_temperature(rows, summary):
        rows, cautions = rows.drop(columns="temperature"), (*cautions, doubt)
        notes.append(doubt)
    usual = rules.readings_per_day(rows)
    impossible = rules.impossible(rows)
    possible = rows.mask(impossible)
    spikes = rules.spikes(possible, given[F_out])
    record = _by_day(possible.mask(spikes), usual, "date" in table)
    struck, kept = rules.outliers(record.days, given[F_out])
    days = record.days.mask(struck.reindex(columns=record.days.columns, fill_value=False))
    outliers = _picked(rows, impossible | spikes, record.dated) + _picked(record.days, struck, True)
    notes += record.notes
    if outliers:
        notes.append(f"Set aside: {listing(sorted(outliers))}.")
    if extremes := _picked(record.days, kept, True):
        notes.append(
            "Far from the usual but kept, since they last or another column agrees: "
            f"{listing(sorted(extremes), 3)}. Ask the plant what happened."
        )
    if struck.any(axis=1).sum() > 0.05 * record.days[rules.samples(days)].count().max():
        notes.append("Over 5 % of the sampled days had an outlier. If they are real, raise limit.")
    doubted = struck.any(axis=None) or spikes.any(axis=None)
    return replace(
        record,
        days=days,
        outliers=tuple(sorted(outliers)),
        notes=tuple(notes),
        cautions=cautions,
        peak_hours=None if record.peak_hours is None else record.peak_hours.mask(struck.flow),
        unscreened=_by_day(possible, usual, record.dated) if doubted else None,
        source=table.copy(),
        unused_columns=summary.unused_columns,
    )


def _timed(table: DataFrame, summary: Summary) -> tuple[DataFrame, list[str]]:
    """The columns of a design, in order of time, with one row for each time."""
    import pandas as pd

    rows, notes = table[[name for name in COLUMNS if name in table]].astype(float), []
    _require_loads(rows, summary)
    rows = rows.dropna(axis=1, how="all")
    if "date" in table:
        try:  # Left to itself, pandas reads 01/02 month first and 13/02 day first.
            times = pd.to_datetime(table["date"], format="ISO8601")
        except ValueError:
            raise ImpossibleInput(
                "The dates are not written like 2024-01-31. Pass the table through read_records."
            ) from None
        rows.index = pd.DatetimeIndex(times).tz_localize(None)
    else:
        timed = "time" in table and table.time.is_monotonic_increasing and table.time.max() < 1e5
        elapsed = table.time.to_numpy() if timed else np.arange(1, len(rows) + 1)
        rows.index = pd.to_datetime(elapsed, unit="D").round("min")
        how = "its times count the days" if timed else "each row is taken as the next day"
        notes.append(f"The table has no dates, so {how}.")
    shared = rows.groupby(level=0)
    # Two samples of one sewage differ a little, but one meter gives one flow at a time.
    differs = shared.max() > shared.min() * [1.01 if name == "flow" else 2 for name in rows]
    if differs.drop(columns="temperature", errors="ignore").any(axis=1).mean() > 0.1:
        when = "date" if "date" in table else "time"
        adding = "If they are trains side by side, add their flows with add=True in read_records."
        raise ImpossibleInput(
            f"Many rows share a {when} but differ. If they come from different places, give the "
            "table a column that says which, and keep just one with rows=.\n"
            + (f"{adding}\n" if when == "date" else "")
            + "If each is the whole flow of one plant, and a mean that is not weighted by flow "
            "will do, average them first: "
            f"table = table.groupby('{when}', as_index=False).mean()"
        )
    if rows.index.has_duplicates:
        notes.append("Rows that share a date and time were averaged.")
        rows = rows.mask((rows <= 0) & (shared.transform("max") > 0))
    return rows.groupby(level=0).mean(), notes


def _require_loads(rows: DataFrame, summary: Summary) -> None:
    for names, lack in ((["flow"], "no flow"), (["cod", "bod"], "neither COD nor BOD₅")):
        if (read_in := rows.filter(names)).count().sum():
            continue
        if len(read_in.columns):
            advice = f"The column that was read as {read_in.columns[0]} has only gaps."
        elif summary.unused_columns:
            advice = where_to_look(names, summary.unused_columns, most=100)
        else:
            advice = "The table has no other column, so ask the plant for one."
        if "flow" in names:
            advice += f"\n{ADDING}\nOr assume a steady flow, as in table['flow'] = 12000."
        raise ImpossibleInput(f"We read {lack}, and a design needs the load. {advice}")


def _doubtful_units(rows: DataFrame, summary: Summary) -> tuple[str, ...]:
    """What may have been misread. An implausible value whose unit was only assumed is refused."""
    assumed = {c.name: c for c in summary.columns if c.name in rows and not c.file_unit}
    cautions = []
    if assumed:
        listed = ", ".join(f"{c.unit} for {c.heading!r}" for c in assumed.values())
        cautions.append(f"The file gives no unit for some columns. Assumed: {listed}.")
    for name in (name for name in _PLAUSIBLE if name in rows):
        (low, high, units), quantity = _PLAUSIBLE[name], COLUMNS[name][1]
        typical = rows[name][rows[name] > 0].median()
        if not (typical < low or typical > high):
            continue
        size = "low" if typical < low else "high"
        doubt = f"a usual {spoken(name)} of {quantity.text(typical, 3)} is very {size} for a town"
        if name not in assumed:
            cautions.append(f"Check the column and its unit: {doubt}'s raw sewage.")
            continue
        ours = assumed[name].unit
        others = {unit: convert(typical, unit, ours) for unit in units}
        choices = [
            f"\n  {summary.request.plus('units', {name: unit})} makes it {quantity.text(value, 3)}"
            for unit, value in (others | {ours: typical}).items()
            if low <= value <= high or unit == ours
        ]
        raise ImpossibleInput(
            f"{assumed[name].heading!r} has no unit, and {doubt}. Find out its unit, and give it "
            f"to read_records:{''.join(choices)}"
        )
    return tuple(cautions)


def _doubtful_temperature(rows: DataFrame, summary: Summary) -> str:
    """Why the temperature is not to be used, unless the caller or its heading vouches for it."""
    heading = next((c.heading for c in summary.columns if c.name == "temperature"), "temperature")
    if "temperature" not in rows or "temperature" in summary.request.columns:
        return ""
    if names_sewage(heading) or not rules.like_the_air(rows.temperature):
        return ""
    advice = summary.request.plus("columns", {"temperature": heading})
    return (
        f"{heading!r} is colder or changes faster than sewage does, so it may be the air's and is "
        f"left out. If it is the sewage's, give read_records {advice}."
    )


def _by_day(rows: DataFrame, usual: Series, dated: bool) -> Record:
    days, partial = rules.merged(rows, usual)
    days, notes, peaks = days.mask(partial | (days <= 0)).asfreq("D"), [], None
    if usual.max() > 1:
        notes.append("Each day's readings were merged into one, weighted by flow.")
    if count := partial.any(axis=1).sum():
        notes.append(f"Part days, left out of any column that has too few readings: {count:,}.")
    if usual.flow > 1:
        hours = rows.flow.dropna().index.to_series().diff().median().total_seconds() / 3600
        if hours * usual.flow < 18:
            notes.append("The flow was read in only part of each day, so its mean may be biased.")
        elif hours <= 3:
            peaks = rows.flow.resample("h").mean().resample("D").max().reindex(days.index)
    for name in rules.samples(days):
        if days[name].count() and not (days[name] * days.flow).count():
            days[name] = np.nan
            notes.append(f"{COLUMNS[name][0]} is left out: none of its days has a flow.")
    days = days.dropna(axis=1, how="all")
    if "flow" not in days or not {"cod", "bod"} & {*days}:
        lack = "neither COD nor BOD₅ on a day with a flow" if "flow" in days else "no flow"
        raise ImpossibleInput(f"The table has {lack}. Zeros and part days do not count.")
    days.index = days.index.rename("date") if dated else _numbered(days.index)
    peaks = None if peaks is None else peaks.set_axis(days.index)
    return Record(days, tuple(days.columns), (), tuple(notes), peak_hours=peaks)


def _numbered(times: Index) -> np.ndarray:
    return times.to_numpy().astype("datetime64[D]").astype(int)


def _picked(values: DataFrame, chosen: DataFrame, keep_index: bool) -> list[Outlier]:
    if not keep_index:
        values, chosen = (frame.set_axis(_numbered(frame.index)) for frame in (values, chosen))
    return [
        Outlier(day, name, value)
        for name in chosen
        for day, value in values[name][chosen[name].to_numpy()].items()
    ]
