"""From a plant's records to the flows, strengths and peaks of a design (chapter 9)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Values, read, require, require_single, unusual
from asp_lib.core.results import Result, Table, shows
from asp_lib.core.units import ImpossibleInput, convert, number_text
from asp_lib.models.methods import screening
from asp_lib.models.settler import PEAK_FLOW
from asp_lib.records.columns import ADDING
from asp_lib.records.headings import names_sewage
from asp_lib.records.summaries import Summary

from asp_lib.symbols import (  # isort: skip
    Alk_i, B_month, F_out, MS_ti, N_month, N_ti, Q, Q_dry, Q_p, Q_sampled, Q_wet, S_0, S_dry,
    S_month, S_ti, S_wet, T, T_hi, T_lo, f_day, f_hour, f_month, f_q, r_AN, r_CB, r_NC,
)  # fmt: skip

if TYPE_CHECKING:
    from pandas import DataFrame, Index, Series

FLOW_WEIGHTED_COD = Equation(S_ti, (Q_dry * S_dry + Q_wet * S_wet) / (Q_dry + Q_wet))
PEAK_FACTOR = Equation(f_q, f_day * f_hour)

# The columns that a design uses: what each is called, and the quantity that it holds.
COLUMNS = {
    "flow": ("Flow", Q),
    "cod": ("COD", S_ti),
    "bod": ("BOD₅", S_0),
    "tkn": ("TKN", N_ti),
    "ammonia": ("Ammonia", N_ti),
    "alkalinity": ("Alkalinity", Alk_i),
    "temperature": ("Temperature", T),
}
# The medians that a town's sewage can have, and the units that are likely when it lies outside.
_PLAUSIBLE = {
    "flow": (200, 5e6, ()),  # The reader never assumes its unit.
    "cod": (80, 5000, ("g/L", "µg/L")),
    "bod": (30, 3000, ("g/L", "µg/L")),
    "tkn": (4, 400, ("g/L", "µg/L")),
    "ammonia": (3, 300, ("g/L", "µg/L")),
    "alkalinity": (20, 2000, ("meq/L", "mmol/L", "g/L", "µg/L")),
}
_MONTH = 30  # days
_FEW_SAMPLES = 30
_MONTHS_FOR_SEASONS = 10  # of the twelve
_MOST_LISTED = 8
_WORTH_SAYING = 0.02  # a change in the design load or the peak flow


class Outlier(NamedTuple):
    """A value that was set aside."""

    day: Any
    column: str
    value: float

    def __str__(self) -> str:
        label, quantity = COLUMNS[self.column]
        when = f"{self.day:%Y-%m-%d %H:%M}" if hasattr(self.day, "year") else f"day {self.day}"
        return f"{label} {quantity.text(self.value)} on {when.removesuffix(' 00:00')}"


@dataclass(frozen=True, repr=False, eq=False)
class Record:
    """`days` is a DataFrame with a row for every day, by date or else by number.

    `peak_hours` is each day's highest hourly flow, if the table shows it. `unscreened` is the same
    record with its outliers left in, if it had any that could be true. `source` is a copy of the
    table that was screened.
    """

    days: DataFrame
    measured: tuple[str, ...]
    outliers: tuple[Outlier, ...]
    notes: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    peak_hours: Series | None = None
    unscreened: Record | None = None
    source: DataFrame = None
    _left_out: tuple[str, ...] = ()  # the headings that the reader did not use

    @property
    def dated(self) -> bool:
        """Whether the table had dates."""
        return bool(self.days.index.name == "date")

    def load(self, column: str) -> Series:
        """Each day's load of `column`, such as "cod", in kg/d: a gap unless it has a flow too."""
        return self.days.flow * self.days[column] / 1000

    def monthly_load(self) -> Series:
        """The 30-day running mean of the organic load, as a multiple of the overall mean.

        It is the COD's, unless the BOD₅'s samples show more months.
        """
        organics = [self.load(name) for name in ("cod", "bod") if name in self.measured]
        months = [_running_month(load) / load.mean() for load in organics]
        return max(months, key=lambda series: series.count() // _MONTH)

    def table(self) -> Table:
        """Each measured column's gaps and range, with what was set aside as a note."""
        rows = []
        for name in self.measured:
            (label, quantity), values = COLUMNS[name], self.days[name]
            longest = values.isna().groupby(values.notna().cumsum()).sum().max()
            spread = [number_text(value, 3) for value in values.quantile([0, 0.5, 1])]
            known = f"{values.count():,} of {len(values):,}"
            rows.append([f"{label} ({quantity.unit})", known, f"{longest:,} d", *spread])
        header = ["Column", "Days with a value", "Longest gap", "Lowest", "Median", "Highest"]
        return Table(header, rows, self.notes)

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


@dataclass(frozen=True, repr=False, eq=False)
class Basis(Result):
    """What a plant is designed for. The notes say which values were assumed or are in doubt.

    `cod`, `bod` and `tkn` are the strengths at which `flow` brings the mean loads. Times
    `month_factor`, they give `design_cod`, `design_bod` and `design_tkn`.

    `weighted_cod` is ΣQS/ΣQ over the days that were sampled, whose mean flow is `sampled_flow`.
    It is below `cod` if those days were wetter than the rest.

    `unscreened` is the basis with the outliers left in, if that differs by 2 % or more. `source` is
    a copy of the record's days.
    """

    flow: float = shows(Q, "mean flow")
    sampled_flow: float = shows(Q_sampled)
    weighted_cod: float = shows(S_ti, "flow-weighted COD")
    cod_load: float = shows(MS_ti, "mean COD load")
    cod: float = shows(S_ti, "mean COD load ÷ mean flow")
    bod: float = shows(S_0, "mean BOD₅ load ÷ mean flow")
    tkn: float = shows(N_ti, "mean TKN load ÷ mean flow")
    month_factor: float = shows(f_month)
    design_cod: float = shows(S_month)
    design_bod: float = shows(B_month)
    design_tkn: float = shows(N_month)
    day_factor: float = shows(f_day)
    hour_factor: float = shows(f_hour)
    peak_flow: float = shows(Q_p)
    winter: float = shows(T_lo)
    summer: float = shows(T_hi)
    alkalinity: float | None = None
    unscreened: Basis | None = None
    source: DataFrame = None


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
    usual = screening.readings_per_day(rows)
    impossible = screening.impossible(rows)
    possible = rows.mask(impossible)
    spikes = screening.spikes(possible, given[F_out])
    record = _by_day(possible.mask(spikes), usual, "date" in table)
    struck, kept = screening.outliers(record.days, given[F_out])
    days = record.days.mask(struck.reindex(columns=record.days.columns, fill_value=False))
    outliers = _picked(rows, impossible | spikes, record.dated) + _picked(record.days, struck, True)
    notes += record.notes
    if outliers:
        notes.append(f"Set aside: {_listing(sorted(outliers))}.")
    if extremes := _picked(record.days, kept, True):
        notes.append(
            "Far from the usual but kept, since they last or another column agrees: "
            f"{_listing(sorted(extremes), 3)}. Ask the plant what happened."
        )
    if struck.any(axis=1).sum() > 0.05 * record.days[screening.samples(days)].count().max():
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
        _left_out=summary.unused_columns,
    )


def fill_in(
    record: Record, *, cod_per_bod: Given, tkn_per_cod: Given, ammonia_per_tkn: Given
) -> Record:
    """Estimate COD, BOD₅ or TKN where the whole column is absent. Gaps stay gaps.

    record: what `screen` returned.
    cod_per_bod: a ratio by mass, in g COD/g BOD₅.
    tkn_per_cod: a ratio by mass, in g N/g COD.
    ammonia_per_tkn: a ratio by mass, in g N/g N.
    """
    given = read(locals(), cod_per_bod=r_CB, tkn_per_cod=r_NC, ammonia_per_tkn=r_AN)
    require_single(given)
    days = record.days[list(record.measured)].copy()
    notes = []
    for name, source, factor, argument in (
        ("cod", "bod", given[r_CB], "cod_per_bod"),
        ("bod", "cod", 1 / given[r_CB], "cod_per_bod"),
        ("tkn", "ammonia", 1 / given[r_AN], "ammonia_per_tkn"),
        ("tkn", "cod", given[r_NC], "tkn_per_cod"),
    ):
        if name not in days and source in days:
            days[name] = factor * days[source]
            notes.append(
                f"We read no {COLUMNS[name][0]}, so it is assumed to be {number_text(factor, 3)} "
                f"times the {_spoken(source)} ({argument})."
            )
    ratios = {"cod_per_bod": cod_per_bod, "tkn_per_cod": tkn_per_cod}
    whole = record.unscreened and fill_in(
        record.unscreened, **ratios, ammonia_per_tkn=ammonia_per_tkn
    )
    return replace(record, days=days, assumptions=tuple(notes), unscreened=whole)


def design_basis(
    record: Record,
    *,
    hour_factor: Given,
    day_factor: Given,
    month_factor: Given,
    winter: Given,
    summer: Given,
) -> Basis:
    """The means, peaks and temperatures of a plant's record.

    The five numbers stand in for whatever the record cannot supply, and a note says when they do.

    record: what `fill_in` returned.
    hour_factor: the peak hour's flow over the mean flow of that day.
    day_factor: the peak day's flow over the mean flow.
    month_factor: the highest 30-day mean load over the mean load.
    winter: the sewage's design temperature for winter, in °C.
    summer: the sewage's design temperature for summer, in °C.
    """
    values = read(
        locals(),
        hour_factor=f_hour,
        day_factor=f_day,
        month_factor=f_month,
        winter=T_lo,
        summer=T_hi,
    )
    require_single(values)
    require(
        values[T_lo] <= values[T_hi],
        "The winter temperature (winter) is {T_lo}, but it cannot be above the summer's {T_hi}.",
        values,
    )
    if not {"cod", "bod", "tkn"} <= set(record.days):
        raise ImpossibleInput("The record lacks COD, BOD₅ or TKN. Pass it through fill_in first.")
    basis = _basis(record, values)
    if record.unscreened is None:
        return basis
    whole = _basis(record.unscreened, values)
    load = (whole.month_factor * whole.cod_load) / (basis.month_factor * basis.cod_load) - 1
    peak = whole.peak_flow / basis.peak_flow - 1
    moves = [
        f"{what} is {abs(100 * change):.0f} % {'higher' if change > 0 else 'lower'}"
        for what, change in (("the peak month's load", load), ("the peak flow", peak))
        if abs(change) >= _WORTH_SAYING
    ]
    if not moves:
        return basis
    note = f"If the outliers that were set aside are true, {' and '.join(moves)}."
    return replace(basis, unscreened=whole, notes=(*basis.notes, note))


def _basis(record: Record, stand_ins: Values) -> Basis:
    days = record.days
    values = stand_ins | {Q: days.flow.mean(), Q_sampled: days.flow[days.cod.notna()].mean()}
    values[MS_ti] = record.load("cod").mean()
    notes = [*record.cautions, *record.assumptions]
    for name, strength in (("cod", S_ti), ("bod", S_0), ("tkn", N_ti), ("alkalinity", Alk_i)):
        if name in days:
            values[strength] = 1000 * record.load(name).mean() / values[Q]
            if name in record.measured and (count := record.load(name).count()) < _FEW_SAMPLES:
                notes.append(f"The {_spoken(name)} load rests on only {count} of the days.")
    notes += _peaks(record, values) + _seasons(record, values)
    for mean, peak in ((S_ti, S_month), (S_0, B_month), (N_ti, N_month)):
        values[peak] = values[f_month] * values[mean]
    unread = [name for name in ("cod", "bod", "tkn", "temperature") if name not in record.measured]
    if unread and record._left_out:
        notes.append(
            f"The sewage's {' or '.join(map(_spoken, unread))} may be under a heading that "
            f"was not read. {_where_to_look(unread, record._left_out)}"
        )
    values = evaluate(values, PEAK_FACTOR, PEAK_FLOW)
    ratios = {r_CB: values[S_ti] / values[S_0], r_NC: values[N_ti] / values[S_ti]}
    notes += unusual(values | ratios)
    return Basis.of(
        values,
        weighted_cod=1000 * values[MS_ti] / values[Q_sampled],
        alkalinity=values.get(Alk_i),
        source=days.copy(),
        notes=tuple(notes),
    )


def _spoken(name: str) -> str:
    label = COLUMNS[name][0]
    return label if label.isupper() else label.lower()


def _where_to_look(names: list[str], left_out: tuple[str, ...], most: int = _MOST_LISTED) -> str:
    headings = _listing([*map(repr, left_out)], most)
    return (
        f"The columns left out are {headings}. To use one, give its heading for "
        f"{' or '.join(map(repr, names))} in columns= of read_records."
    )


def _timed(table: DataFrame, summary: Summary) -> tuple[DataFrame, list[str]]:
    """The columns of a design, in order of time, with one row for each time."""
    import pandas as pd

    rows, notes = table[[name for name in COLUMNS if name in table]].astype(float), []
    _require_loads(rows, summary)
    rows = rows.dropna(axis=1, how="all")
    if "date" in table:
        rows.index = pd.DatetimeIndex(table["date"]).tz_localize(None)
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
        doubt = f"a usual {_spoken(name)} of {quantity.text(typical, 3)} is very {size} for a town"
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
    if names_sewage(heading) or not screening.like_the_air(rows.temperature):
        return ""
    advice = summary.request.plus("columns", {"temperature": heading})
    return (
        f"{heading!r} is colder or changes faster than sewage does, so it may be the air's and is "
        f"left out. If it is the sewage's, give read_records {advice}."
    )


def _by_day(rows: DataFrame, usual: Series, dated: bool) -> Record:
    days, partial = screening.merged(rows, usual)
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
    for name in screening.samples(days):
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


def _require_loads(rows: DataFrame, summary: Summary) -> None:
    for names, lack in ((["flow"], "no flow"), (["cod", "bod"], "neither COD nor BOD₅")):
        if (read_in := rows.filter(names)).count().sum():
            continue
        if len(read_in.columns):
            advice = f"The column that was read as {read_in.columns[0]} has only gaps."
        elif summary.unused_columns:
            advice = _where_to_look(names, summary.unused_columns, most=100)
        else:
            advice = "The table has no other column, so ask the plant for one."
        if "flow" in names:
            advice += f"\n{ADDING}\nOr assume a steady flow, as in table['flow'] = 12000."
        raise ImpossibleInput(f"We read {lack}, and a design needs the load. {advice}")


def _picked(values: DataFrame, chosen: DataFrame, keep_index: bool) -> list[Outlier]:
    if not keep_index:
        values, chosen = (frame.set_axis(_numbered(frame.index)) for frame in (values, chosen))
    return [
        Outlier(day, name, value)
        for name in chosen
        for day, value in values[name][chosen[name].to_numpy()].items()
    ]


def _listing(items: list[Outlier] | list[str], most: int = _MOST_LISTED) -> str:
    more = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return "; ".join([*map(str, items[:most]), *more])


def _running_month(load: Series) -> Series:
    """The mean of each 30 days that have four samples or more, spread over three weeks or more."""
    sampled = load.notna()
    # A week counts alike whether it was sampled once or every day.
    weights = (1 / sampled.rolling(7, center=True, min_periods=1).sum()).where(sampled)
    days = load.mask(sampled, np.arange(len(load)))
    weighted, weight, day = (
        series.rolling(_MONTH, center=True, min_periods=4)
        for series in (weights * load, weights, days)
    )
    return (weighted.sum() / weight.sum()).where(day.max() - day.min() >= 20)


def _covers_seasons(record: Record, values: Series) -> bool:
    days = values.dropna().index
    months = days.month if record.dated else days // _MONTH % 12
    return bool(months.nunique() >= _MONTHS_FOR_SEASONS)


def _peaks(record: Record, values: Values) -> list[str]:
    """Put measured peak factors into `values`, and say which ones stay assumed."""
    flows, monthly, notes = record.days.flow.dropna(), record.monthly_load(), []
    peak_day = flows.quantile(0.99)
    hourly = 1 if record.peak_hours is None else record.peak_hours.quantile(0.99) / peak_day
    if hourly > 1.001:  # A daily total that is copied to every hour shows no peak.
        values[f_hour] = hourly
    else:
        notes.append(
            f"The peak-hour factor is assumed to be {number_text(values[f_hour])} (hour_factor)."
        )
    # Monthly means hide the wet days, and so does a flow that was typed in as one number.
    is_monthly = record.dated and flows.index.to_series().diff().dt.days.median() >= 28
    # A stand-in is never allowed to hide a higher peak that the record does show.
    seen = {f_day: max(peak_day / values[Q], 1.0), f_month: np.fmax(monthly.max(), 1.0)}
    for factor, enough, cause, argument in (
        (
            f_day,
            len(flows) >= _FEW_SAMPLES and flows.nunique() > 1 and not is_monthly,
            "Too few different daily flows show the peak day",
            "day_factor",
        ),
        (
            f_month,
            monthly.count() >= 3 * _MONTH,
            "The samples are too few or too far apart to show the peak month",
            "month_factor",
        ),
    ):
        if enough and not _covers_seasons(record, flows):
            peak = "day" if factor is f_day else "month"
            enough, cause = False, f"Part of a year may miss the peak {peak}"
        if enough:
            values[factor] = seen[factor]
        elif seen[factor] > values[factor]:
            values[factor] = seen[factor]
            notes.append(f"{cause}. Even so, the record gives {seen[factor]:.3g}, which is used.")
        else:
            stand_in = number_text(values[factor])
            notes.append(f"{cause}, so its factor is assumed to be {stand_in} ({argument}).")
    if values[f_month] == seen[f_month] and not _covers_seasons(record, monthly):
        notes.append(
            "Only part of the year was sampled often enough to show a month's load, so the peak "
            "month may be higher."
        )
    return notes


def _seasons(record: Record, values: Values) -> list[str]:
    """Put measured temperatures into `values`, and say if they stay assumed."""
    cause = "We read no temperature that is surely the sewage's"
    if "temperature" in record.days:
        known = record.days.temperature.dropna()
        cold, warm = (T.read(known.quantile(share), "temperature") for share in (0.05, 0.95))
        if _covers_seasons(record, known):
            values[T_lo], values[T_hi] = round(cold, 1), round(warm, 1)
            return []
        cause = "The temperatures cover only part of a year"
        values[T_lo], values[T_hi] = min(values[T_lo], cold), max(values[T_hi], warm)
    return [
        f"{cause}, so winter is assumed to be {T.text(values[T_lo], 3)} (winter) and summer "
        f"{T.text(values[T_hi], 3)} (summer)."
    ]
