"""A plant's record, with a row for each day, and estimates for the columns that it lacks."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from asp_lib.core.quantities import Given, read, require_single
from asp_lib.core.results import Table
from asp_lib.core.units import number_text
from asp_lib.symbols import S_0, Alk_i, N_ti, Q, S_ti, T, r_AN, r_CB, r_NC

if TYPE_CHECKING:
    from pandas import DataFrame, Series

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
MONTH = 30  # days
_MOST_LISTED = 8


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
    unused_columns: tuple[str, ...] = ()  # the headings that the reader did not use

    @property
    def dated(self) -> bool:
        """Whether the table had dates."""
        return bool(self.days.index.name == "date")

    def load(self, column: str) -> Series:
        """Each day's load of `column`, such as "cod", in kg/d: a gap unless it has a flow too."""
        return self.days.flow * self.days[column] / 1000

    def sampled_flow(self, column: str) -> float:
        """The mean flow, in m³/d, of the days that have a value in `column`."""
        return float(self.days.flow[self.days[column].notna()].mean())

    def flow_weighted(self, column: str) -> float:
        """ΣQS/ΣQ for `column`, in mg/L, with both sums over the days that were sampled."""
        return float(1000 * self.load(column).mean() / self.sampled_flow(column))

    def monthly_load(self) -> Series:
        """The 30-day running mean of the organic load, as a multiple of the overall mean.

        It is the COD's, unless the BOD₅'s samples show more months.
        """
        organics = [self.load(name) for name in ("cod", "bod") if name in self.measured]
        months = [_running_month(load) / load.mean() for load in organics]
        return max(months, key=lambda series: series.count() // MONTH)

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
                f"times the {spoken(source)} ({argument})."
            )
    ratios = {"cod_per_bod": cod_per_bod, "tkn_per_cod": tkn_per_cod}
    whole = record.unscreened and fill_in(
        record.unscreened, **ratios, ammonia_per_tkn=ammonia_per_tkn
    )
    return replace(record, days=days, assumptions=tuple(notes), unscreened=whole)


def spoken(name: str) -> str:
    """A column's label, as it stands within a sentence."""
    label = COLUMNS[name][0]
    return label if label.isupper() else label.lower()


def where_to_look(names: list[str], left_out: tuple[str, ...], most: int = _MOST_LISTED) -> str:
    headings = listing([*map(repr, left_out)], most)
    return (
        f"The columns left out are {headings}. To use one, give its heading for "
        f"{' or '.join(map(repr, names))} in columns= of read_records."
    )


def listing(items: list[Outlier] | list[str], most: int = _MOST_LISTED) -> str:
    more = [f"and {len(items) - most:,} more"] if len(items) > most else []
    return "; ".join([*map(str, items[:most]), *more])


def _running_month(load: Series) -> Series:
    """The mean of each 30 days that have four samples or more, spread over three weeks or more."""
    sampled = load.notna()
    # A week counts alike whether it was sampled once or every day.
    weights = (1 / sampled.rolling(7, center=True, min_periods=1).sum()).where(sampled)
    days = load.mask(sampled, np.arange(len(load)))
    weighted, weight, day = (
        series.rolling(MONTH, center=True, min_periods=4)
        for series in (weights * load, weights, days)
    )
    return (weighted.sum() / weight.sum()).where(day.max() - day.min() >= 20)
