"""The means, peaks and temperatures that a record gives a design."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Given, Values, read, require, require_single, unusual
from asp_lib.core.results import Result, shows
from asp_lib.core.units import ImpossibleInput, number_text
from asp_lib.models.loads.record import MONTH, Record, spoken, where_to_look
from asp_lib.models.settler import PEAK_FLOW

from asp_lib.symbols import (  # isort: skip
    Alk_i, B_month, MS_ti, N_month, N_ti, Q, Q_dry, Q_p, Q_sampled, Q_wet, S_0, S_dry, S_month,
    S_ti, S_wet, T, T_hi, T_lo, f_day, f_hour, f_month, f_q, r_CB, r_NC,
)  # fmt: skip

if TYPE_CHECKING:
    from pandas import DataFrame, Series

FLOW_WEIGHTED_COD = Equation(S_ti, (Q_dry * S_dry + Q_wet * S_wet) / (Q_dry + Q_wet))
PEAK_FACTOR = Equation(f_q, f_day * f_hour)

_FEW_SAMPLES = 30
_MONTHS_FOR_SEASONS = 10  # of the twelve
_WORTH_SAYING = 0.02  # a change in the design load or the peak flow


@dataclass(frozen=True, repr=False, eq=False)
class Basis(Result):
    """What a plant is designed for. The notes say which values were assumed or are in doubt.

    Loads and flow-weighted strengths are those of the sampled days, so `cod_load` is `cod` times
    `sampled_flow`. Those days may be wetter or drier than the rest. To design, take `flow` with
    `design_cod`, `design_bod` and `design_tkn`, which bring the peak month's loads at that flow.

    `unscreened` is the basis with the outliers left in, if that differs by 2 % or more. `source` is
    a copy of the record's days.
    """

    flow: float = shows(Q, "mean flow")
    sampled_flow: float = shows(Q_sampled)
    cod_load: float = shows(MS_ti, "mean COD load")
    cod: float = shows(S_ti, "flow-weighted COD")
    bod: float = shows(S_0, "flow-weighted BOD₅")
    tkn: float = shows(N_ti, "flow-weighted TKN")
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
    values = stand_ins | {Q: record.days.flow.mean(), Q_sampled: record.sampled_flow("cod")}
    values[MS_ti] = record.load("cod").mean()
    notes = [*record.cautions, *record.assumptions]
    for name, strength in (("cod", S_ti), ("bod", S_0), ("tkn", N_ti), ("alkalinity", Alk_i)):
        if name in record.days:
            values[strength] = record.flow_weighted(name)
            if name in record.measured and (count := record.load(name).count()) < _FEW_SAMPLES:
                notes.append(f"The {spoken(name)} load rests on only {count} of the days.")
    notes += _peaks(record, values) + _seasons(record, values)
    for name, strength in (("cod", S_month), ("bod", B_month), ("tkn", N_month)):
        values[strength] = values[f_month] * 1000 * record.load(name).mean() / values[Q]
    unread = [name for name in ("cod", "bod", "tkn", "temperature") if name not in record.measured]
    if unread and record.unused_columns:
        notes.append(
            f"The sewage's {' or '.join(map(spoken, unread))} may be under a heading that "
            f"was not read. {where_to_look(unread, record.unused_columns)}"
        )
    values = evaluate(values, PEAK_FACTOR, PEAK_FLOW)
    ratios = {r_CB: values[S_ti] / values[S_0], r_NC: values[N_ti] / values[S_ti]}
    notes += unusual(values | ratios)
    source = record.days.copy()
    return Basis.of(values, alkalinity=values.get(Alk_i), source=source, notes=tuple(notes))


def _covers_seasons(record: Record, values: Series) -> bool:
    days = values.dropna().index
    months = days.month if record.dated else days // MONTH % 12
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
            monthly.count() >= 3 * MONTH,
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
