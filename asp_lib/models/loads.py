"""From a plant's daily records to the flows, strengths and peaks of a design (chapter 9)."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Values, read, require, require_single, unusual
from asp_lib.core.results import Result, Table, shows
from asp_lib.core.units import ImpossibleInput, figures
from asp_lib.models.settler import PEAK_FLOW
from asp_lib.models.uct import COD_LOAD

from asp_lib.symbols import (  # isort: skip
    F_out, MS_ti, N_ti, Q, Q_dry, Q_p, Q_wet, S_0, S_dry, S_ti, S_wet, T, T_hi, T_lo, f_day, f_hour,
    f_month, f_q, r_AN, r_CB, r_NC,
)  # fmt: skip

FLOW_WEIGHTED_COD = Equation(S_ti, (Q_dry * S_dry + Q_wet * S_wet) / (Q_dry + Q_wet))
PEAK_FACTOR = Equation(f_q, f_day * f_hour)

# The columns that a design uses: what each is called, and the quantity that it holds.
COLUMNS = {
    "flow": ("Flow", Q),
    "cod": ("COD", S_ti),
    "bod": ("BOD₅", S_0),
    "tkn": ("TKN", N_ti),
    "ammonia": ("Ammonia", N_ti),
    "temperature": ("Temperature", T),
}
_MONTH = 30  # days
_FEW_SAMPLES = 30
_MONTHS_FOR_SEASONS = 10  # of the twelve
_LISTED_OUTLIERS = 12


class Outlier(NamedTuple):
    """A value that was set aside."""

    day: Any
    column: str
    value: float


@dataclass(frozen=True, repr=False, eq=False)
class Record:
    """`days` is a DataFrame with a row for every day, by date or else by row number."""

    days: Any
    measured: tuple[str, ...]
    outliers: tuple[Outlier, ...]
    notes: tuple[str, ...]
    assumptions: tuple[str, ...] = ()

    @property
    def dated(self) -> bool:
        """Whether the table had dates."""
        return bool(self.days.index.name == "date")

    def load(self, column: str) -> Any:
        """Each day's load in kg/d: a gap unless both flow and concentration are known."""
        return self.days.flow * self.days[column] / 1000

    def monthly_load(self) -> Any:
        """The 30-day running mean of the organic load, as a multiple of the overall mean."""
        organics = [self.load(name) for name in ("cod", "bod") if name in self.measured]
        load = max(organics, key=lambda series: series.count())
        window = load.rolling(_MONTH, center=True, min_periods=1)
        # A window at the edge of a gap holds few samples, and would pass off a day as a month.
        enough = window.count() >= max(4, window.count()[load.notna()].median() / 2)
        return window.mean().where(enough) / load.mean()

    def table(self) -> Table:
        """Each measured column's gaps and range, with what was set aside as a note."""
        rows = []
        for name in self.measured:
            (label, quantity), values = COLUMNS[name], self.days[name]
            longest = values.isna().groupby(values.notna().cumsum()).sum().max()
            spread = [figures(value, 3) for value in values.quantile([0, 0.5, 1])]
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
    """What a plant is designed for. The notes say which values were assumed."""

    flow: float = shows(Q, "mean flow")
    cod_load: float = shows(MS_ti, "mean COD load")
    cod: float = shows(S_ti, "flow-weighted COD")
    bod: float = shows(S_0, "flow-weighted BOD₅")
    tkn: float = shows(N_ti, "flow-weighted TKN")
    month_factor: float = shows(f_month)
    day_factor: float = shows(f_day)
    hour_factor: float = shows(f_hour)
    peak_flow: float = shows(Q_p)
    winter: float = shows(T_lo)
    summer: float = shows(T_hi)


def screen(table: Any, *, limit: Given = 3) -> Record:
    """Lay a table from `read_records` out by day, and set aside zeros and outliers.

    An outlier is a load over `limit` times the median load, or under 1/`limit` of it. It is blamed
    on the flow if only the flow is as far from its own median, and otherwise on the sample.
    """
    given = read(locals(), limit=F_out)
    require_single(given)
    days, outliers, notes = _by_day(table)
    _require_loads(days)

    def is_far(values: Any) -> Any:
        return abs(np.log(values / values.median())) > np.log(given[F_out])

    samples = _samples(days)
    sampled_days = days[samples].count().max()
    odd_load, odd_sample = is_far(days[samples].mul(days.flow, axis=0)), is_far(days[samples])
    bad_flow = is_far(days.flow) & (odd_load & ~odd_sample).any(axis=1)
    struck = odd_load.assign(flow=bad_flow)
    struck.loc[bad_flow, samples] = False  # beside a wrong flow, a sample cannot be judged
    for name in struck:
        outliers += [Outlier(day, name, value) for day, value in days[name][struck[name]].items()]
        days[name] = days[name].mask(struck[name])
    days = days.dropna(axis=1, how="all")
    _require_loads(days)
    if outliers:
        notes.append(_listing(sorted(outliers)))
    if struck.any(axis=1).sum() > 0.05 * sampled_days:
        notes.append("Over 5 % of the sampled days had an outlier. If they are real, raise limit.")
    return Record(days, tuple(days.columns), tuple(sorted(outliers)), tuple(notes))


def fill_in(
    record: Record, *, cod_per_bod: Given, tkn_per_cod: Given, ammonia_per_tkn: Given
) -> Record:
    """Estimate COD, BOD₅ or TKN where the whole column is absent. Gaps stay gaps."""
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
                f"There is no {COLUMNS[name][0]}, so it is assumed to be {figures(factor, 3)} "
                f"times the {COLUMNS[source][0].replace('Amm', 'amm')} ({argument})."
            )
    return replace(record, days=days, assumptions=tuple(notes))


def design_basis(
    record: Record,
    *,
    hour_factor: Given,
    day_factor: Given,
    month_factor: Given,
    winter: Given,
    summer: Given,
) -> Basis:
    """Means, peaks and temperatures. Only `hour_factor` is always used as given.

    The other four stand in for whatever the record cannot supply, and a note says when they do.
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
    values[Q] = record.days.flow.mean()
    notes = list(record.assumptions)
    for name, strength in (("cod", S_ti), ("bod", S_0), ("tkn", N_ti)):
        load = record.load(name)
        values[strength] = 1000 * load.mean() / values[Q]
        if name in record.measured and load.count() < _FEW_SAMPLES:
            notes.append(f"The {COLUMNS[name][0]} load rests on only {load.count()} of the days.")
    notes += _peaks(record, values) + _seasons(record, values)
    values = evaluate(values, COD_LOAD, PEAK_FACTOR, PEAK_FLOW)
    ratios = {r_CB: values[S_ti] / values[S_0], r_NC: values[N_ti] / values[S_ti]}
    return Basis.of(values, notes=(*notes, *unusual(values | ratios)))


def _by_day(table: Any) -> tuple[Any, list[Outlier], list[str]]:
    days = table[[name for name in COLUMNS if name in table]].astype(float)
    _require_loads(days)
    notes = []
    if "date" in table:
        days.index = table["date"].dt.normalize()
        if days.index.has_duplicates:
            days = _merged(days)
            notes.append("Rows that share a date were merged into one day, weighted by flow.")
        days = days.sort_index().asfreq("D")
    else:
        days.index = np.arange(1, len(days) + 1)
        notes.append("The table has no dates, so its rows are taken as one day after another.")
    zeros = [Outlier(day, name, x) for name in days for day, x in days[name].items() if x <= 0]
    days = days.where(days > 0)
    for name in _samples(days):
        if days[name].count() and not (days[name] * days.flow).count():
            days[name] = np.nan
            notes.append(f"{COLUMNS[name][0]} is left out: none of its days has a flow.")
    return days.dropna(axis=1, how="all"), zeros, notes


def _merged(rows: Any) -> Any:
    days = rows.groupby(level=0).mean()
    for name in _samples(rows):
        both = rows[["flow"]].assign(mass=rows.flow * rows[name]).dropna().groupby(level=0).sum()
        days[name] = (both.mass / both.flow).reindex(days.index).fillna(days[name])
    return days


def _samples(days: Any) -> list[str]:
    return [name for name in days if name not in ("flow", "temperature")]


def _require_loads(days: Any) -> None:
    if "flow" not in days:
        raise ImpossibleInput(
            "The table has no flow, and without one there is no load. Name its column, as in "
            "columns={'flow': 'Q-E'}, or assume a steady one, as in table['flow'] = 12000."
        )
    if "cod" not in days and "bod" not in days:
        raise ImpossibleInput(
            "The table has neither COD nor BOD₅ on a day with a flow, and a design needs one of "
            "them. Name its column, as in columns={'cod': 'DQO-E'}."
        )


def _listing(outliers: list[Outlier]) -> str:
    items = []
    for day, name, value in outliers[:_LISTED_OUTLIERS]:
        label, quantity = COLUMNS[name]
        when = f"on {day:%Y-%m-%d}" if hasattr(day, "year") else f"in row {day}"
        items.append(f"{label} {quantity.text(value)} {when}")
    if len(outliers) > len(items):
        items.append(f"and {len(outliers) - len(items):,} more")
    return f"Set aside: {'; '.join(items)}."


def _peaks(record: Record, values: Values) -> list[str]:
    """Put measured peak factors into `values`, and say which ones stay assumed."""
    notes = [f"The peak-hour factor is assumed to be {figures(values[f_hour])} (hour_factor)."]
    flows, monthly = record.days.flow.dropna(), record.monthly_load()
    # Monthly means hide the wet days, and so does a flow that was typed in as one number.
    is_monthly = record.dated and flows.index.to_series().diff().dt.days.median() >= 28
    if len(flows) >= _FEW_SAMPLES and flows.nunique() > 1 and not is_monthly:
        values[f_day] = max(flows.quantile(0.99) / values[Q], 1.0)
    else:
        notes.append(
            "Too few different daily flows show the peak day, so its factor is assumed to be "
            f"{figures(values[f_day])} (day_factor)."
        )
    if monthly.count() >= 3 * _MONTH:
        values[f_month] = max(monthly.max(), 1.0)
    else:
        notes.append(
            "The samples are too few or too far apart to show the peak month, so its factor is "
            f"assumed to be {figures(values[f_month])} (month_factor)."
        )
    return notes


def _seasons(record: Record, values: Values) -> list[str]:
    """Put measured temperatures into `values`, and say if they stay assumed."""
    cause = "There is no temperature"
    if "temperature" in record.days:
        known = record.days.temperature.dropna()
        cold, warm = (T.read(known.quantile(share), "temperature") for share in (0.05, 0.95))
        months = known.index.month.nunique() if record.dated else np.ptp(known.index) / _MONTH
        if months >= _MONTHS_FOR_SEASONS:
            values[T_lo], values[T_hi] = round(cold, 1), round(warm, 1)
            return []
        cause = "The temperatures cover only part of a year"
        values[T_lo], values[T_hi] = min(values[T_lo], cold), max(values[T_hi], warm)
    return [
        f"{cause}, so winter is assumed to be {T.text(values[T_lo], 3)} (winter) and summer "
        f"{T.text(values[T_hi], 3)} (summer)."
    ]
