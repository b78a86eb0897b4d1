"""Figures and explorers for chapter 9. They are drawn from whichever records the student loaded."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from asp_book.diagrams import OXYGEN, SLUDGE, SUBSTRATE, WARNING
from asp_book.plant.trials import (
    COUNT,
    SLUDGE_DOUBTS,
    SYMBOLS,
    Arguments,
    Trials,
    flux_rating,
    percent,
    try_plant,
    with_sludge_age,
)
from asp_lib.core.results import Table
from asp_lib.core.types import Array
from asp_lib.core.units import number_text
from asp_lib.models import design, loads, nitrification, uct
from asp_lib.symbols import A, MO_c, P_t, T, V, f_x, mu_A20, theta_c
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import Explorer, explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, ORANGE, guide, label, mark

_VOLUME_AXIS = "Winter volume $V$ (m³)"


def _tidy(axis: Axis, ticks: int = 4) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number_text(value)))


def _calendar(ax: Axes, record: loads.Record) -> None:
    if record.dated and len(record.days) > 5:
        locator = AutoDateLocator(minticks=3, maxticks=9)
        ax.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    elif record.dated:
        ax.set_xticks(record.days.index, record.days.index.strftime("%d %b"))
    else:
        ax.set_xlabel("Row")


@picture(
    "Each measured column, day by day. Red crosses are values that were set aside; one that is off "
    "the scale sits on the top edge. Grey bands are gaps of more than a week.",
    height=5.4,
)
def daily_records(figure: Figure, record: loads.Record) -> None:
    axes = figure.subplots(len(record.measured), sharex=True)
    for ax, name in zip(axes, record.measured, strict=True):
        (title, quantity), values = loads.COLUMNS[name], record.days[name].dropna()
        top = 1.2 * values.max()
        ax.plot(values.index, values, ".", markersize=3, color=SUBSTRATE)
        steps = np.diff(np.flatnonzero(record.days[name].notna()))
        for gap in np.flatnonzero(steps > 8):
            ax.axvspan(*values.index[gap : gap + 2], color=GREY, alpha=0.2, linewidth=0)
        if struck := [outlier for outlier in record.outliers if outlier.column == name]:
            days, heights = [o.day for o in struck], np.clip([o.value for o in struck], 0, top)
            ax.plot(days, heights, "x", color=WARNING, markeredgewidth=2, clip_on=False)
        ax.set(ylim=(0, top), ylabel=f"{title.replace('erature', '.')}\n({quantity.unit})")
        _tidy(ax.yaxis, 3)
    _calendar(axes[-1], record)
    figure.align_ylabels()


@picture(
    "Left: COD against flow. Days on the curve all bring the mean load. Right: each day's load as "
    "a multiple of the mean, with its 30-day running mean."
)
def load_and_peak(figure: Figure, record: loads.Record) -> None:
    left, right = figure.subplots(1, 2, width_ratios=[2, 3])
    days, load = record.days, record.load("cod")
    flows = np.linspace(0.7 * days.flow.min(), 1.1 * days.flow.max(), 100)
    left.plot(days.flow, days.cod, ".", markersize=3, color=SUBSTRATE, alpha=0.5)
    left.plot(flows, 1000 * load.mean() / flows, color=INK, linewidth=1.4)
    estimated = "" if "cod" in record.measured else ", from BOD₅"
    left.set(xlim=0, ylim=0, xlabel="Flow (m³/d)", ylabel=f"COD{estimated} (mg/L)")
    _tidy(left.xaxis, 3)
    _tidy(left.yaxis)
    monthly = record.monthly_load()
    right.plot(days.index, load / load.mean(), ".", markersize=3, color=SUBSTRATE, alpha=0.35)
    right.plot(days.index, monthly, color=INK, linewidth=1.6)
    guide(right, days.index[[0, -1]], [1, 1])
    if monthly.count():
        mark(right, monthly.idxmax(), monthly.max(), ORANGE)
        right.set_title("● busiest 30 days", loc="right", color=ORANGE)
    right.set_ylabel("Load ÷ mean load")
    _calendar(right, record)


def both_methods(by_cod: uct.Design, by_bod: design.Design) -> Table:
    """Two designs side by side, each for winter and for summer."""
    rows = []
    for name, quantity, cod, bod in (
        ("Reactor volume", V, by_cod.volume, by_bod.volume),
        ("Sludge to waste", P_t, by_cod.tss_production, by_bod.total_sludge),
        ("Oxygen for organics", MO_c, by_cod.oxygen_demand, by_bod.oxygen_demand),
    ):
        values = [*np.broadcast_to(cod, 2), *np.broadcast_to(bod, 2)]
        rows.append([f"{name} ({quantity.unit})", *map(number_text, values)])
    header = ["", "UCT, winter", "UCT, summer", "BOD, winter", "BOD, summer"]
    return Table(header, rows, tuple(dict.fromkeys(by_cod.notes + by_bod.notes)))


def explore_sludge_age(basis: loads.Basis, by_cod: Arguments, nitrifiers: Arguments) -> Explorer:
    """What a longer sludge age buys in ammonia, and what it costs in volume."""
    start, seasons = theta_c.read(by_cod["sludge_age"]), T.read(by_cod["temperature"])
    growth = mu_A20.read(nitrifiers.get("max_growth_rate_20", nitrification.CONSTANTS["mu_A20"]))
    unaerated = f_x.read(nitrifiers.get("unaerated_fraction", 0))
    youngest, oldest = min(2, start), max(25, start)
    ages, tkn = np.linspace(youngest, oldest, 185), basis.design_tkn
    chill = min(5.0, math.floor(seasons[0]))

    def plants(
        sludge_ages: Array, colder: float, **others: float
    ) -> tuple[uct.Design, nitrification.SteadyState]:
        case = {"sludge_age": sludge_ages[:, None], "temperature": seasons - [colder, 0]}
        plant = uct.design(**{**by_cod, **case})
        available = np.maximum(tkn - plant.nitrogen_need, 0)
        return plant, nitrification.steady_state(**case, available_ammonia=available, **others)

    def axes(figure: Figure) -> Sequence[Axes]:
        left, right = figure.subplots(1, 2, sharex=True)
        largest = plants(ages[-1:], chill)[0].volume.max()
        across = {"xlim": (0, oldest), "xlabel": "Sludge age $\\theta_c$ (d)"}
        left.set(ylim=(0, 1.05 * tkn), ylabel="Effluent ammonia (mg N/L)", **across)
        right.set(ylim=(0, 1.05 * largest), ylabel=_VOLUME_AXIS, **across)
        _tidy(right.yaxis, 5)
        label(left, oldest, 1.05 * tkn, "— winter", BLUE, "below left")
        label(left, oldest, 0.95 * tkn, "- - summer", ORANGE, "below left")
        return left, right

    @explorer(
        "Choosing the sludge age",
        alt="Ammonia falls off a cliff as the sludge age rises, later in winter than in summer, "
        "while the volume climbs steadily.",
        axes=axes,
        sludge_age=Slider(theta_c, youngest, oldest, start, step=0.5),
        colder=Slider("Winter colder by", 0, chill, 0, step=0.5, unit="°C"),
        max_growth_rate_20=Slider(
            mu_A20, min(0.3, growth), max(0.8, growth), growth, step=0.01, label="nitrifier growth"
        ),
        unaerated_fraction=Slider(f_x, 0, max(0.5, unaerated), unaerated, step=0.05),
    )
    def draw(
        axes: Sequence[Axes], *, sludge_age: float, colder: float, **others: float
    ) -> dict[str, str]:
        plant, state = plants(np.r_[ages, sludge_age], colder, **others)
        (*ammonia, here), (*volumes, volume) = state.effluent_ammonia, plant.volume[:, 0]
        winter, summer = np.transpose(ammonia)
        axes[0].plot(ages, summer, "--", color=ORANGE)
        axes[0].plot(ages, winter, color=BLUE)
        axes[1].plot(ages, volumes, color=SLUDGE)
        mark(axes[0], sludge_age, here[0])
        mark(axes[1], sludge_age, volume)
        shortest = state.minimum_sludge_age[-1, 0]
        return {
            "Winter ammonia": f"{here[0]:.1f} mg N/L",
            "Winter washout below": theta_c.text(shortest, 3) if shortest < 100 else "any age",
            "Winter volume": V.text(volume),
            "Summer ammonia": f"{here[1]:.1f} mg N/L",
        }

    return draw


def spread(trials: Trials) -> Table:
    """The middle of many trial designs, and the range that holds nine in ten of them."""
    needs = (
        ("Winter volume", V, trials.volume),
        ("Oxygen with nitrification", MO_c, trials.oxygen),
        ("Settler area by the rule", A, trials.area),
    )
    rows = [
        [name, *(quantity.text(value) for value in np.percentile(values, [5, 50, 95]))]
        for name, quantity, values in needs
    ]
    return Table(["", "5th percentile", "Median", "95th percentile"], rows)


def _histogram_axes(figure: Figure, trials: Trials) -> Sequence[Axes]:
    axes = figure.subplots(1, 2)
    centres = trials.built_volume, trials.designed_oxygen
    names = _VOLUME_AXIS, "Oxygen with nitrification (kg/d)"
    for ax, centre, name in zip(axes, centres, names, strict=True):
        ax.set(xlim=(0.6 * centre, 1.5 * centre), ylim=(0, 1.15), xlabel=name, yticks=[])
        _tidy(ax.xaxis, 5)
        guide(ax, [centre] * 2, [0, 1.15])
        label(ax, centre, 1.15, "as designed", GREY, "below left")
    axes[0].set_ylabel("Trials (end bars hold the rest)")
    return axes


def _bars(ax: Axes, values: Array) -> tuple[Array, Array]:
    left, right = ax.get_xlim()
    counts, edges = np.histogram(values.clip(left, right), np.linspace(left, right, 42))
    return counts / counts.max(), edges


def _histograms(axes: Sequence[Axes], trials: Trials) -> None:
    for ax, values, colour in ((axes[0], trials.volume, SLUDGE), (axes[1], trials.oxygen, OXYGEN)):
        heights, edges = _bars(ax, values)
        ax.stairs(heights, edges, fill=True, color=colour, alpha=0.75)
        high = min(np.percentile(values, 95), edges[-1])
        ax.plot([high] * 2, [0, 1.15], color=INK, linewidth=1.4)
        label(ax, high, 1.15, "95th", INK, "below right" if high < edges[-6] else "below left")


@picture("The volume and oxygen demand of every trial design, with their 95th percentiles.")
def trial_designs(figure: Figure, trials: Trials) -> None:
    _histograms(_histogram_axes(figure, trials), trials)


def _from_sliders(
    doubts: Mapping[str, float], percentages: Mapping[str, float]
) -> dict[str, float]:
    # A slider holds whole percentages, and where it started stands for the exact doubt.
    moved = {name: x / 100 for name, x in percentages.items() if x != round(100 * doubts[name])}
    return {**doubts, **moved}


def _doubt_sliders(doubts: Mapping[str, float]) -> dict[str, Slider]:
    sliders = {}
    for name, doubt in doubts.items():
        what = {"max_growth_rate_20": "nitrifier growth", "dsvi": "DSVI"}.get(name)
        start = round(100 * doubt)
        widest = max(20, start, min(2 * start, 90))
        what = f"Doubt in {what or SYMBOLS[name].meaning}"
        sliders[name] = Slider(what, 0, widest, start, step=1, unit="%")
    return sliders


def explore_margins(trials: Trials) -> Explorer:
    """The spread of volume and of total oxygen, with a slider for each doubt about the reactor."""

    def draw(axes: Sequence[Axes], **percentages: float) -> dict[str, str]:
        doubts = _from_sliders(trials.doubts, percentages)
        tried = try_plant(trials.by_cod, trials.nitrifiers, trials.settling, doubts)
        _histograms(axes, tried)
        volume, oxygen = np.percentile([tried.volume, tried.oxygen], 95, axis=1)
        return {
            "Volume, 95th percentile": V.text(volume),
            "Margin on volume": f"{abs(100 * (volume / trials.built_volume - 1)):.0f} %",
            "Oxygen, 95th percentile": MO_c.text(oxygen),
            "Margin on oxygen": f"{abs(100 * (oxygen / trials.designed_oxygen - 1)):.0f} %",
        }

    return Explorer(
        f"{COUNT:,} trial designs",
        "Two histograms, of volume and of oxygen demand, spread round the values first designed.",
        lambda figure: _histogram_axes(figure, trials),
        draw,
        _doubt_sliders({name: x for name, x in trials.doubts.items() if name not in SLUDGE_DOUBTS}),
    )


def _failure_axes(figure: Figure, trials: Trials) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    oldest = max(26, 1.3 * theta_c.read(trials.by_cod["sludge_age"]))
    widest = max(2.4 / (1 + trials.area_margin), 1.3) * trials.built_area
    limit = f"{number_text(trials.ammonia_limit)} mg N/L"
    left.set(xlim=(0, oldest), xlabel=f"Sludge age needed for {limit} (d)")
    right.set(xlim=(0, widest), xlabel="Least settler area that copes (m²)")
    for ax in (left, right):
        ax.set(ylim=(0, 1.15), yticks=[])
        _tidy(ax.xaxis, 5)
    left.set_ylabel("Trials (end bars hold the rest)")
    return left, right


def _failures(axes: Sequence[Axes], trials: Trials) -> None:
    age, area = float(theta_c.read(trials.by_cod["sludge_age"])), trials.built_area
    for ax, needs, safe, has in (
        (axes[0], trials.sludge_age, age, age),
        (axes[1], trials.least_area, flux_rating(trials.settling) * area, area),
    ):
        heights, edges = _bars(ax, needs)
        stretches = (0, safe, BLUE, 0.7), (safe, has, BLUE, 0.3), (has, np.inf, WARNING, 0.85)
        for low, high, colour, alpha in stretches:
            # Each gets the whole histogram, with the bars outside it squeezed to nothing.
            ax.stairs(heights, edges.clip(low, high), fill=True, color=colour, alpha=alpha)
        ax.plot([has] * 2, [0, 1.15], color=INK, linewidth=1.4)
        label(ax, safe, 1.15, "enough", BLUE, "below left")
        label(ax, has, 1.15, "fails", WARNING, "below right")


_FAILURES = (
    "The sludge age and the settler area that each trial needs. The black lines are what the "
    "plant has, and the trials to their right fail. In the pale band, the reserve is in use."
)


@picture(_FAILURES)
def failures(figure: Figure, trials: Trials) -> None:
    _failures(_failure_axes(figure, trials), trials)


def explore_failure(trials: Trials) -> Explorer:
    """The chance of failure, with sliders for each doubt and for the two cures."""
    start, margin = theta_c.read(trials.by_cod["sludge_age"]), round(100 * trials.area_margin)

    def draw(
        axes: Sequence[Axes], *, sludge_age: float, area_margin: float, **doubts: float
    ) -> dict[str, str]:
        tried = try_plant(
            *with_sludge_age(trials.by_cod, trials.nitrifiers, sludge_age),
            trials.settling,
            _from_sliders(trials.doubts, doubts),
            area_margin=area_margin / 100,
            ammonia_limit=trials.ammonia_limit,
        )
        _failures(axes, tried)
        ammonia, _, solids, either = map(percent, tried.chances().values())
        return {
            "Ammonia fails": ammonia,
            "Settler fails": solids,
            "Either fails": either,
            "Settler on reserve": percent(tried.on_reserve()),
            "Reactor": V.text(tried.built_volume),
            "Settler": A.text(tried.built_area),
        }

    cures = {
        "sludge_age": Slider(theta_c, min(5, start), max(22, start), start, step=0.5),
        "area_margin": Slider(
            "Margin on settler area", 0, max(120, margin), margin, step=5, unit="%"
        ),
    }
    return Explorer(
        "How often does it fail?",
        _FAILURES,
        lambda figure: _failure_axes(figure, trials),
        draw,
        _doubt_sliders(trials.doubts) | cures,
    )
