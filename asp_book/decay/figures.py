"""Figures and explorers for chapter 5."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asp_book.diagrams import (
    ACTIVE,
    ENDOGENOUS,
    INERT,
    OXYGEN,
    SLUDGE,
    SUBSTRATE,
    WARNING,
    WATER,
    boundary,
    box,
    sheet,
    stream,
)
from asp_book.files import example_path
from asp_lib.core.quantities import Given
from asp_lib.core.units import number_text
from asp_lib.models import cmas, decay, uct
from asp_lib.records import read_records
from asp_lib.symbols import OUR, S_0, S, T, U, X, X_a0, Y_app, b_h, b_v, f_up, theta, theta_c
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, guide, label, mark

_AGE_AXIS, _RATE_AXIS = "Sludge age $\\theta_c$ (d)", "Decay rate (/d)"
_LINE_AXES = {"xlabel": "F/M on COD removed, $U$ (/d)", "ylabel": "$1/\\theta_c$ (/d)"}
_AGES = np.geomspace(2, 30, 40)
_F_US = _F_UP = 0.10  # the sewage of the shipped bench table


def _plant(ages: Given, inert: float = _F_UP, **others: float) -> decay.FedPlant:
    return decay.fed_plant(
        sludge_age=ages, soluble_inert_fraction=_F_US, particulate_inert_fraction=inert, **others
    )


@cache
def _bench() -> dict[str, NDArray[np.float64]]:
    table = read_records(example_path("decay_reactors.csv"), quiet=True)
    bench = {name: column.to_numpy() for name, column in table.items()}
    measured = {S_0: "influent_substrate", S: "effluent_substrate", theta: "hrt", X: "biomass"}
    loading = cmas.SPECIFIC_UPTAKE.evaluate({q: bench[name] for q, name in measured.items()})
    return bench | {"food_to_mass": loading}


@picture(
    "Biodegradable COD grows active sludge, which decays to carbon dioxide and a residue. "
    "Particulate inert COD is trapped. All three solids count as VSS, and all are wasted together.",
    height=3.3,
)
def three_solids(figure: Figure) -> None:
    ax = sheet(figure)
    boundary(ax, 34, 7.5, 65, 38, "")
    label(ax, 49.5, 38, "What the VSS test weighs", GREY)
    for y, text, fill in (
        (32.5, "Active $X_a$", "#CCECE3"),
        (21, "Endogenous residue $X_E$", "#FAECCC"),
        (12.5, "Inert $X_I$", "#EFDEE8"),
    ):
        box(ax, 49.5, y, 28, 6, text, fill)
    stream(ax, [(1, 32.5), (35.5, 32.5)], SUBSTRATE)
    label(ax, 0.5, 32.5, "Biodegradable COD\n$1 - f_{us} - f_{up}$", SUBSTRATE, "above right")
    label(ax, 0.5, 32.5, "grows cells, with yield $Y_h$", SUBSTRATE, "below right")
    stream(ax, [(1, 12.5), (35.5, 12.5)], INERT)
    label(ax, 0.5, 12.5, "Particulate inert COD, $f_{up}$", INERT, "above right")
    stream(ax, [(1, 2), (99, 2)], WATER)
    label(ax, 0.5, 2, "Soluble inert COD, $f_{us}$", WATER, "above right")
    label(ax, 99.5, 2, "Effluent", WATER, "above left")
    stream(ax, [(46, 29.5), (46, 24)], ENDOGENOUS)
    label(ax, 46.5, 26.8, "$f\\,b_h X_a$", INK, "right")
    stream(ax, [(63.5, 32.5), (99, 32.5)], WARNING)
    label(ax, 99.5, 32.5, "Burnt to CO₂ (uses O₂)\n$(1 - f)\\,b_h X_a$", WARNING, "above left")
    stream(ax, [(65, 17), (99, 17)], SLUDGE)
    label(ax, 99.5, 17, "Wasted: $1/\\theta_c$ of each\nsolid, every day", SLUDGE, "above left")


_DAYS = np.linspace(0, 15, 31)
_DIGESTER_VSS = 3000


def _digester_axes(figure: Figure) -> Sequence[Axes]:
    solids, oxygen = axes = figure.subplots(1, 2)
    solids.set(xlim=(0, 15), ylim=(0, 3100), xlabel="Time (d)", ylabel="VSS (mg/L)")
    oxygen.set(xlim=(0, 15), yscale="log", ylim=(0.1, 50), xlabel="Time (d)")
    oxygen.set_ylabel("OUR (mg/(L·h)), log scale")
    oxygen.set_yticks([0.1, 1, 10], ["0.1", "1", "10"])
    for ax in axes:
        ax.set_xticks(range(0, 16, 5))
    return axes


@explorer(
    "3,000 mg/L of VSS, aerated without food",
    alt="The VSS falls and levels off. The oxygen uptake falls in a straight line on a log scale.",
    axes=_digester_axes,
    initial_active=Slider(X_a0, 1000, 2400, 2400, step=100, label="active at the start"),
    temperature=Slider(T, 12, 30, 20, step=1),
)
def explore_digester(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    solids, oxygen = axes
    run = decay.batch_digester(times=_DAYS, initial_vss=_DIGESTER_VSS, **settings)
    inert, dead = _DIGESTER_VSS - run.active[0], run.vss - run.active
    for low, high, colour in (
        (0, inert, INERT),
        (inert, dead, ENDOGENOUS),
        (dead, run.vss, ACTIVE),
    ):
        solids.fill_between(_DAYS, low, high, color=colour, alpha=0.45, linewidth=0)
    solids.plot(_DAYS, run.vss, color=INK)
    label(solids, 15, run.vss[-8], "all the VSS", INK, "above left")
    label(solids, 0, inert + 0.3 * run.active[0], "active", INK, "right")
    label(solids, 15, (inert + dead[-1]) / 2, "residue", INK, "left")
    label(solids, 15, inert / 2, "dead from the start", INK, "left")
    oxygen.plot(_DAYS, run.oxygen_uptake / 24, color=OXYGEN)
    daily_loss = 1 - run.vss[2:] / run.vss[:-2]
    return {
        "VSS on day 15": f"{run.vss[-1]:,.0f} mg/L",
        "VSS lost in day 1": f"{100 * daily_loss[0]:.1f} %",
        "VSS lost in day 15": f"{100 * daily_loss[-1]:.1f} %",
        "OUR at the start": OUR.text(run.oxygen_uptake[0] / 24, 3),
        "OUR halves every": f"{np.log(2) / run.active_decay[0]:.1f} d",
    }


@cache
def _measured_shares() -> NDArray[np.float64]:
    """The COD in the effluent, oxidised and wasted, each over the COD fed."""
    bench = _bench()
    wasted = uct.CONSTANTS["f_cv"] * bench["biomass"] * bench["hrt"] / bench["sludge_age"]
    exits = [bench["effluent_substrate"], bench["oxygen_uptake"] * bench["hrt"], wasted]
    return np.array(exits) / bench["influent_substrate"]


def _shares_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 38), ylim=(0, 0.75), xlabel=_AGE_AXIS, ylabel="Fraction of the COD fed")
    ax.set_xticks(range(0, 31, 5))
    guide(ax, [2, 30], [_F_US] * 2, GREY)
    names = ("in the effluent", "oxidised", "wasted")
    for shares, name, colour, marker in zip(
        _measured_shares(), names, (GREY, BLUE, SLUDGE), "^os", strict=True
    ):
        ax.plot(_bench()["sludge_age"], shares, marker, color=colour, markersize=5.5)
        label(ax, 30.2, shares[-1], name, colour, "right")
    return ax


@explorer(
    "Simulated reactors (points) and the model (lines)",
    alt="With rising sludge age more COD is oxidised and less is wasted. The effluent's share is "
    "fixed. The model's lines miss the points until the decay rate is raised.",
    axes=_shares_axes,
    decay_rate=Slider(b_h, 0, 0.4, 0.06, step=0.01, label="decay rate while fed"),
)
def explore_cod_shares(ax: Axes, *, decay_rate: float) -> dict[str, str]:
    curves = _plant(_AGES, decay_rate_20=decay_rate)
    ax.plot(_AGES, curves.oxidised_fraction, color=BLUE)
    ax.plot(_AGES, curves.wasted_fraction, color=SLUDGE)
    model = _plant(_bench()["sludge_age"], decay_rate_20=decay_rate)
    misses = [model.oxidised_fraction, model.wasted_fraction] - _measured_shares()[1:]
    return {
        "Oxidised at 30 d": f"{100 * curves.oxidised_fraction[-1]:.0f} %",
        "Wasted at 30 d": f"{100 * curves.wasted_fraction[-1]:.0f} %",
        "Average miss": f"{100 * abs(misses).mean():.1f} % of the COD",
    }


@picture(
    "The reciprocal of sludge age against F/M for the bench reactors, with their fitted line. "
    "Its slope is the apparent yield, and it meets the vertical axis at minus the decay rate."
)
def textbook_line(figure: Figure, sludge_ages: Given, food_to_mass: Given) -> None:
    fit = decay.fit_line(sludge_ages=sludge_ages, food_to_mass=food_to_mass)
    ages, loading = theta_c.read(sludge_ages), U.read(food_to_mass)
    slope, rate, top = fit.apparent_yield, fit.apparent_decay, 1.15 / ages.min()
    ends = np.array([0, 1.1 * loading.max()])
    ax = figure.subplots()
    ax.set(xlim=ends, ylim=(min(-rate, 0) - 0.15 * top, top), **_LINE_AXES)
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot(ends, slope * ends - rate, color=WARNING)
    ax.plot(loading, 1 / ages, "o", color=INK)
    for age, point in zip(ages, loading, strict=True):
        label(ax, point, 1 / age, theta_c.text(age), INK, "above left")
    mark(ax, 0, -rate, WARNING)
    label(ax, 0, -rate, f"intercept: $-b_v$ = {b_v.text(-rate, 3)}", WARNING, "below right")
    middle = 0.4 * ends[1]
    text = f"slope: $Y'$ = {Y_app.text(slope, 3)}"
    label(ax, middle, slope * middle - rate, text, WARNING, "below right")


_WINDOWS = [slice(first, first + 3) for first in range(8)]


def _reactors(window: slice) -> dict[str, NDArray[np.float64]]:
    bench = _bench()
    return {
        "sludge_ages": bench["sludge_age"][window],
        "food_to_mass": bench["food_to_mass"][window],
    }


@cache
def _active_rates(inert: float) -> list[float]:
    sewage = {"soluble_inert_fraction": _F_US, "particulate_inert_fraction": inert}
    return [decay.fit_active_decay(**_reactors(w), **sewage).active_decay for w in _WINDOWS]


@cache
def _lines() -> list[decay.ApparentConstants]:
    return [decay.fit_line(**_reactors(window)) for window in _WINDOWS]


def _window_axes(figure: Figure) -> Sequence[Axes]:
    plot, rates = axes = figure.subplots(1, 2)
    plot.set(xlim=(0, 1.4), ylim=(-0.15, 0.55), **_LINE_AXES)
    plot.axhline(0, color=GREY, linewidth=0.8)
    rates.set(xlim=(0, 27), ylim=(0, 0.36), xlabel="Middle sludge age (d)", ylabel=_RATE_AXIS)
    label(rates, 27, 0.36, "$b_h$, of the living cells", ACTIVE, "below left")
    label(rates, 27, 0.325, "$b_v$, from the line", WARNING, "below left")
    return axes


@explorer(
    "Three reactors at a time, fitted both ways",
    alt="Left: the textbook's line through three reactors. Right: the apparent decay rate and the "
    "decay rate of active sludge, from those three and from each younger set.",
    axes=_window_axes,
    first=Slider("First of the three reactors", 1, 8, 1, step=1),
    inert=Slider(f_up, 0.06, 0.12, _F_UP, step=0.01, label="assumed inert fraction"),
)
def explore_window(axes: Sequence[Axes], *, first: int, inert: float) -> dict[str, str]:
    plot, rates = axes
    reactors, active = _reactors(_WINDOWS[first - 1]), _active_rates(inert)
    fit, ages = _lines()[first - 1], reactors["sludge_ages"]
    # Older reactors are to be predicted, so they appear only when the window reaches them.
    younger, middles = _reactors(slice(first - 1)), _bench()["sludge_age"][1 : first + 1]
    plot.plot(younger["food_to_mass"], 1 / younger["sludge_ages"], "o", color=GREY, markersize=4)
    ends = np.array([0, 1.4])
    plot.plot(ends, fit.apparent_yield * ends - fit.apparent_decay, color=WARNING, linewidth=1.6)
    plot.plot(reactors["food_to_mass"], 1 / ages, "o", color=INK, markersize=6)
    mark(plot, 0, -fit.apparent_decay, WARNING)
    apparent = [line.apparent_decay for line in _lines()[:first]]
    rates.plot(middles, apparent, ".-", color=WARNING, linewidth=1.2)
    rates.plot(middles, active[:first], ".-", color=ACTIVE, linewidth=1.2)
    mark(rates, ages[1], fit.apparent_decay, WARNING)
    mark(rates, ages[1], active[first - 1], ACTIVE)
    return {
        "Sludge ages": ", ".join(map(number_text, ages)) + " d",
        "Line's r²": f"{fit.r_squared:.4f}",
        "Apparent yield": f"{fit.apparent_yield:.3f}",
        "Apparent decay": f"{fit.apparent_decay:.4f} /d",
        "Active decay": f"{active[first - 1]:.3f} /d",
    }


@picture(
    "The true curve bends to pass through the origin. The line through reactors at 2 to 4 d meets "
    "the vertical axis far below it, and the line through those at 20 to 30 d only just below."
)
def two_rulers(figure: Figure) -> None:
    whole, corner = figure.subplots(1, 2)
    whole.set(xlim=(0, 1.4), ylim=(-0.15, 0.55), title="All ten reactors", **_LINE_AXES)
    corner.set(xlim=(0, 0.45), ylim=(-0.13, 0.13), title="Near the origin")
    corner.set_xlabel(_LINE_AXES["xlabel"])
    ages, ends = np.geomspace(2, 365, 60), np.array([0, 1.4])
    rulers = ((_lines()[0], WARNING, "first"), (_lines()[-1], BLUE, "second"))
    for ax in (whole, corner):
        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.plot(np.r_[_plant(ages).food_to_mass, 0], np.r_[1 / ages, 0], color=INK)
        ax.plot(_bench()["food_to_mass"], 1 / _bench()["sludge_age"], "o", color=INK, markersize=5)
        for line, colour, _ in rulers:
            ax.plot(ends, line.apparent_yield * ends - line.apparent_decay, color=colour, lw=1.2)
    label(whole, 0, 0.55, "the true curve", INK, "below right")
    for row, (line, colour, name) in enumerate(rulers, start=1):
        label(whole, 0, 0.55 - 0.07 * row, f"{name} laboratory", colour, "below right")
        mark(corner, 0, -line.apparent_decay, colour)
        text = f"$b_v$ = {line.apparent_decay:.3f} /d"
        label(corner, 0.02, -line.apparent_decay - 0.003, text, colour, "right")


@picture(
    "The tangent's intercept and the true loss rate of VSS, at 20 °C. Both fall with sludge age, "
    "and are lower with more inert matter. The decay rate of active sludge depends on neither."
)
def two_meanings(figure: Figure) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    left.set(title="What the line reports, $b_v$", ylabel=_RATE_AXIS)
    right.set(title="What the VSS really loses, $b_{loss}$")
    for ax in (left, right):
        ax.set(xlim=(0, 30), ylim=(0, 0.28), xlabel=_AGE_AXIS)
        ax.axhspan(0.04, 0.10, color=GREY, alpha=0.15, linewidth=0)
        ax.axhline(uct.CONSTANTS["b_h20"], color=ACTIVE)
        label(ax, 30, uct.CONSTANTS["b_h20"], "$b_h$", ACTIVE, "above left")
    label(left, 30, 0.07, "usual published\nrange of $b_v$", GREY, "left")
    for inert, colour, where, at in (
        (0.02, BLUE, "above right", 5),
        (0.10, INERT, "below left", 10),
    ):
        curves, spot = _plant(_AGES, inert), _plant(at, inert)
        left.plot(_AGES, curves.apparent_decay, color=colour)
        right.plot(_AGES, curves.loss_rate, color=colour)
        for ax, height in ((left, spot.apparent_decay), (right, spot.loss_rate)):
            label(ax, at, height, f"$f_{{up}}$ = {inert:.2f}", colour, where, fontsize=9.5)


_STUDIES = {"2, 3 and 4 d": [2, 3, 4], "6, 8 and 10 d": [6, 8, 10], "20, 25 and 30 d": [20, 25, 30]}
_REMOVED, _DESIGN_VSS = 10_000, 3000  # kg COD/d and mg/L


def _borrowed_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 31), ylim=(0, 4800), xlabel=_AGE_AXIS, ylabel="Sludge made (kg VSS/d)")
    label(ax, 31, 4800, "— the plant", INK, "below left")
    label(ax, 31, 4400, "- - the forecast from borrowed $Y'$ and $b_v$", WARNING, "below left")
    return ax


@explorer(
    "A plant that removes 10,000 kg of COD a day",
    alt="The forecast of sludge production against sludge age, and what the plant really makes, "
    "from the study's sludge ages to its own.",
    axes=_borrowed_axes,
    study=Menu("Study run at", list(_STUDIES), "2, 3 and 4 d"),
    sludge_age=Slider(theta_c, 2, 30, 3, step=1, label="plant's sludge age"),
    inert=Slider(f_up, 0.02, 0.2, _F_UP, step=0.01, label="plant's inert fraction"),
)
def explore_borrowing(ax: Axes, *, study: str, sludge_age: float, inert: float) -> dict[str, str]:
    tested = _STUDIES[study]
    fit = decay.apparent_constants(
        sludge_ages=tested, soluble_inert_fraction=_F_US, particulate_inert_fraction=_F_UP
    )
    ages = np.r_[_AGES, sludge_age]
    # The plant's curve is to be predicted, so it leaves the study's ages only with the slider.
    reached = ages.clip(min(tested[0], sludge_age), max(tested[-1], sludge_age))
    borrowed = {Y_app: fit.apparent_yield, b_v: fit.apparent_decay, theta_c: ages}
    forecast = _REMOVED * decay.TEXTBOOK_YIELD.evaluate(borrowed)
    real = _REMOVED * _plant(reached, inert).observed_yield
    ax.axvspan(tested[0], tested[-1], color=GREY, alpha=0.15, linewidth=0)
    label(ax, tested[1], 0, "study", GREY)
    for along, made, style, colour in ((reached, real, "-", INK), (ages, forecast, "--", WARNING)):
        ax.plot(along[:-1], made[:-1], style, color=colour)
        mark(ax, sludge_age, made[-1], colour)
    ratio = real[-1] / forecast[-1]
    return {
        "Forecast": f"{forecast[-1]:,.0f} kg/d",
        "Really made": f"{real[-1]:,.0f} kg/d",
        "Real over forecast": f"{ratio:.2f}",
        f"VSS, meant to be {_DESIGN_VSS:,}": f"{_DESIGN_VSS * ratio:,.0f} mg VSS/L",
    }
