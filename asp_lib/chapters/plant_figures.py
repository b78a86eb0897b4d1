"""Figures and explorers for chapter 9. They are drawn from whichever records the student loaded."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import FuncFormatter, MaxNLocator

from asp_lib.chapters.diagrams import OXYGEN, SLUDGE, SUBSTRATE, WARNING
from asp_lib.core.quantities import Quantity
from asp_lib.core.results import Table
from asp_lib.core.units import figures
from asp_lib.models import design, loads, nitrification, uct

from asp_lib.symbols import (  # isort: skip
    DSVI, ISS_i, MO_c, N_av, P_t, Q, Q_p, S_ti, T, V, X_t, Y_h, b_h20, f, f_cv, f_r, f_up, f_us,
    f_v, f_x, mu_A20, theta_c,
)  # fmt: skip
from asp_lib.teaching.controls import Slider
from asp_lib.teaching.explorer import Explorer, explorer
from asp_lib.teaching.pictures import picture
from asp_lib.teaching.style import BLUE, GREY, INK, ORANGE, guide, label, mark

Arguments = Mapping[str, Any]

# What each argument of the UCT, nitrifier and settler models stands for.
SYMBOLS: dict[str, Quantity] = {
    "flow": Q,
    "influent_cod": S_ti,
    "soluble_inert_fraction": f_us,
    "particulate_inert_fraction": f_up,
    "influent_iss": ISS_i,
    "volatile_fraction": f_v,
    "sludge_age": theta_c,
    "temperature": T,
    "reactor_tss": X_t,
    "growth_yield": Y_h,
    "decay_rate_20": b_h20,
    "residue_fraction": f,
    "cod_per_vss": f_cv,
    "available_ammonia": N_av,
    "unaerated_fraction": f_x,
    "max_growth_rate_20": mu_A20,
    "peak_flow": Q_p,
    "mlss": X_t,
    "dsvi": DSVI,
    "flux_rating": f_r,
}
_VOLUME_AXIS = "Winter volume $V$ (m³)"
_SEED, _TRIALS = 9, 2000  # as in the chapter, so that the explorer starts from the same numbers


def _tidy(axis: Any, ticks: int = 4) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: figures(value)))


def _calendar(ax: Any, record: loads.Record) -> None:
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
def daily_records(figure: Any, record: loads.Record) -> None:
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
def load_and_peak(figure: Any, record: loads.Record) -> None:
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
        rows.append([f"{name} ({quantity.unit})", *map(figures, values)])
    header = ["", "UCT, winter", "UCT, summer", "BOD, winter", "BOD, summer"]
    return Table(header, rows, tuple(dict.fromkeys(by_cod.notes + by_bod.notes)))


def explore_sludge_age(basis: loads.Basis, by_cod: Arguments, nitrifiers: Arguments) -> Explorer:
    """What a longer sludge age buys in ammonia, and what it costs in volume."""
    start, seasons = theta_c.read(by_cod["sludge_age"]), T.read(by_cod["temperature"])
    growth = mu_A20.read(nitrifiers.get("max_growth_rate_20", nitrification.CONSTANTS["mu_A20"]))
    unaerated = f_x.read(nitrifiers.get("unaerated_fraction", 0))
    youngest, oldest = min(2, start), max(25, start)
    ages, tkn = np.linspace(youngest, oldest, 185), basis.month_factor * basis.tkn
    chill = min(5.0, math.floor(seasons[0]))

    def plants(sludge_ages: Any, colder: float, **others: float) -> tuple[Any, Any]:
        case = {"sludge_age": sludge_ages[:, None], "temperature": seasons - [colder, 0]}
        plant = uct.design(**{**by_cod, **case})
        available = np.maximum(tkn - plant.nitrogen_need, 0)
        return plant, nitrification.steady_state(**case, available_ammonia=available, **others)

    def axes(figure: Any) -> Any:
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
    def draw(axes: Any, *, sludge_age: float, colder: float, **others: float) -> dict[str, str]:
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


def _governing(trials: uct.Design) -> tuple[Any, Any]:
    """Each trial's volume and oxygen, in whichever season needs more."""
    return np.atleast_2d(trials.volume).max(1), np.atleast_2d(trials.oxygen_demand).max(1)


def spread(trials: uct.Design) -> Table:
    """The middle of many trial designs, and the range that holds nine in ten of them."""
    rows = [
        [name, *(quantity.text(value) for value in np.percentile(values, [5, 50, 95]))]
        for name, quantity, values in zip(
            ("Winter volume", "Summer oxygen for organics"),
            (V, MO_c),
            _governing(trials),
            strict=True,
        )
    ]
    return Table(["", "5th percentile", "Median", "95th percentile"], rows)


def _histogram_axes(figure: Any, centres: Any) -> Any:
    axes = figure.subplots(1, 2)
    names = _VOLUME_AXIS, "Summer oxygen $\\mathrm{MO}_c$ (kg O₂/d)"
    for ax, centre, name in zip(axes, centres, names, strict=True):
        ax.set(xlim=(0.6 * centre, 1.5 * centre), ylim=(0, 1.15), xlabel=name, yticks=[])
        _tidy(ax.xaxis, 5)
        guide(ax, [centre] * 2, [0, 1.15])
        label(ax, centre, 1.15, "as designed", GREY, "below left")
    axes[0].set_ylabel("Trials (end bars hold the rest)")
    return axes


def _histograms(axes: Any, trials: uct.Design) -> None:
    for ax, values, colour in zip(axes, _governing(trials), (SLUDGE, OXYGEN), strict=True):
        left, right = ax.get_xlim()
        edges = np.linspace(left, right, 42)
        counts, _ = np.histogram(values.clip(left, right), edges)
        ax.stairs(counts / counts.max(), edges, fill=True, color=colour, alpha=0.75)
        high = min(np.percentile(values, 95), right)
        ax.plot([high] * 2, [0, 1.15], color=INK, linewidth=1.4)
        label(ax, high, 1.15, "95th", INK, "below right" if high < edges[-6] else "below left")


@picture("The volume and oxygen demand of every trial design, with their 95th percentiles.")
def trial_designs(figure: Any, plant: uct.Design, trials: uct.Design) -> None:
    _histograms(_histogram_axes(figure, np.ravel(_governing(plant))), trials)


def explore_doubts(by_cod: Arguments, doubts: Mapping[str, float]) -> Explorer:
    """The spread of volume and oxygen, with a slider for the doubt about each input."""
    centres = np.ravel(_governing(uct.design(**by_cod)))
    luck = np.random.RandomState(_SEED).uniform(-1, 1, (len(doubts), _TRIALS, 1))

    def draw(axes: Any, **percentages: float) -> dict[str, str]:
        varied = {
            name: by_cod[name] * (1 + percentages[name] / 100 * errors)
            for name, errors in zip(doubts, luck, strict=True)
        }
        trials = uct.design(**{**by_cod, **varied})
        _histograms(axes, trials)
        volume, oxygen = np.percentile(_governing(trials), 95, axis=1)
        return {
            "Volume, 95th percentile": V.text(volume),
            "Margin on volume": f"{abs(100 * (volume / centres[0] - 1)):.0f} %",
            "Oxygen, 95th percentile": MO_c.text(oxygen),
            "Margin on oxygen": f"{abs(100 * (oxygen / centres[1] - 1)):.0f} %",
        }

    sliders = {}
    for name, doubt in doubts.items():
        what, start = SYMBOLS[name].meaning, round(100 * doubt)
        widest = max(20, start, min(2 * start, 90))
        sliders[name] = Slider(f"Doubt in {what}", 0, widest, start, step=1, unit="%")
    return Explorer(
        f"{_TRIALS:,} trial designs",
        "Two histograms, of volume and of oxygen demand, spread round the values first designed.",
        lambda figure: _histogram_axes(figure, centres),
        draw,
        sliders,
    )
