"""Figures and explorers for chapter 11."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asp_book.diagrams import LIQUOR, OXYGEN, SUBSTRATE, WARNING, box, sheet, stream
from asp_lib.core.equations import evaluate
from asp_lib.core.quantities import Given
from asp_lib.models import aeration, nitrification

from asp_lib.symbols import (  # isort: skip
    C, C_0, C_f, C_inf, F_d, K_f, K_La, K_O, OUR, T, alpha_w, t, theta_c, z,
)  # fmt: skip
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, ORANGE, guide, label, mark

# Chapter 10's plant, on the site of Metcalf & Eddy's example.
_PLANT = {
    "oxygen_demand": 9817,
    "temperature": 16,
    "elevation": 500,
    "diffuser_depth": 4.4,
    "dissolved_oxygen": 2,
    "alpha": 0.5,
    "beta": 0.95,
    "fouling": 0.9,
    "standard_efficiency": 0.35,
}
_AERATED_VOLUME = 5170
_OXYGEN_AXIS = "Dissolved oxygen $C$ (mg/L)"


def _plant(**changes: Given) -> aeration.Diffusers:
    return aeration.size_diffusers(**_PLANT | changes)


@picture(
    "A blower pushes air down to diffusers on the floor of the tank. Some of the oxygen in the "
    "bubbles dissolves and is used by the sludge. Most of it leaves at the surface."
)
def diffused_air(figure: Figure) -> None:
    ax = sheet(figure)
    box(ax, 60, 18, 48, 26, "", LIQUOR)
    box(ax, 22, 35, 13, 8, "Blower\n$P_b$")
    stream(ax, [(0.5, 35), (15.5, 35)], OXYGEN)
    stream(ax, [(28.5, 35), (32, 35), (32, 6.5), (40, 6.5)], OXYGEN)
    ax.plot([40, 54], [6.5, 6.5], color=INK, linewidth=4)
    rows, columns = np.mgrid[9:30:2.5, 41:54:4]
    bubbles = (columns + 0.7 * np.sin(rows + columns)).ravel(), rows.ravel()
    ax.plot(*bubbles, "o", markersize=5, markerfacecolor="white", markeredgecolor=OXYGEN)
    stream(ax, [(47, 31), (47, 38)], OXYGEN)
    stream(ax, [(55, 18), (67, 18)], BLUE)
    ax.annotate("", (87, 6.5), (87, 31), arrowprops={"arrowstyle": "<->", "color": GREY})
    label(ax, 0.5, 35, "Air $G_a$", BLUE, "above right")
    label(ax, 31, 19, "Compressed\nto $p_\\mathrm{out}$", BLUE, "left")
    label(ax, 47, 36, "The share $1 - \\eta$ of the oxygen escapes", BLUE, "right")
    label(ax, 61, 18, "Transfer\nOTR", BLUE)
    label(ax, 75.5, 18, "Dissolved, $C$,\nthen used by\nthe sludge", INK, "")
    label(ax, 54, 7, "Diffusers", INK, "right")
    label(ax, 87, 19, "Depth $H$", GREY, "right")


@picture(
    "Readings from a clean-water test, and the fitted curve. The dissolved oxygen rises fastest "
    "at the start, when it is furthest from saturation.",
    height=2.9,
)
def clean_water_fit(figure: Figure, *, times: Given, dissolved_oxygen: Given) -> None:
    fit = aeration.fit_clean_water(times=times, dissolved_oxygen=dissolved_oxygen)
    minutes, per_hour = 1440 * t.read(times), fit.transfer_coefficient / 24
    smooth = np.linspace(minutes.min(), minutes.max(), 100)
    constants = {K_La: per_hour, C_inf: fit.saturation, C_0: fit.initial_oxygen}
    ax = figure.subplots()
    ax.set(xlim=(0, 1.02 * minutes.max()), ylim=(0, 1.15 * fit.saturation))
    ax.set(xlabel="Time (min)", ylabel=_OXYGEN_AXIS)
    curve = aeration.REAERATION.evaluate(constants | {t: (smooth - smooth[0]) / 1440})
    ax.plot(smooth, curve)
    ax.plot(minutes, C.read(dissolved_oxygen), "o", color=INK, clip_on=False)
    guide(ax, [0, minutes.max()], [fit.saturation] * 2)
    label(ax, 0, fit.saturation, f"$C_\\infty$ = {fit.saturation:.1f} mg/L", GREY, "above right")
    label(ax, smooth[25], curve[25], f"$K_{{La}}$ = {per_hour:.1f} /h", BLUE, "below right")


# Each correction in turn: its name, its argument, and that argument in the standard test.
_CORRECTIONS = (
    ("sludge\n$\\alpha_w$", "alpha", 1),
    ("fouling\n$F_d$", "fouling", 1),
    ("salts\n$\\beta_w$", "beta", 1),
    ("altitude\n$\\Omega$", "elevation", 0),
    ("temperature\n$T$", "temperature", 20),
    ("DO held\n$C$", "dissolved_oxygen", 0),
)
_UNITS = {"elevation": " m", "temperature": " °C", "dissolved_oxygen": " mg/L"}


def _efficiency_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    names = ["as sold", *(name for name, _, _ in _CORRECTIONS)]
    ax.set(xlim=(-0.6, 6.6), ylim=(0, 40), ylabel="Oxygen that dissolves (%)")
    ax.set_xticks(range(len(names)), names, fontsize=9.5)
    ax.set_xlabel("After allowing in turn for …")
    return ax


@explorer(
    "From the brochure to the tank",
    alt="Bars show the transfer efficiency as sold, and then after each correction in turn.",
    axes=_efficiency_axes,
    made=Slider("Corrections made", 0, len(_CORRECTIONS), 0, step=1),
    alpha=Slider(alpha_w, 0.3, 0.9, 0.5, step=0.05),
    fouling=Slider(F_d, 0.6, 1, 0.9, step=0.05),
    elevation=Slider(z, 0, 3000, 500, step=100),
    temperature=Slider(T, 10, 30, 16, step=1),
    dissolved_oxygen=Slider(C, 0.5, 4, 2, step=0.1),
)
def explore_efficiency(ax: Axes, made: int, **settings: float) -> dict[str, str]:
    site, stage = _PLANT | settings, np.arange(made + 1)
    stages = {
        name: np.where(stage > turn, site[name], standard)
        for turn, (_, name, standard) in enumerate(_CORRECTIONS)
    }
    plants = _plant(**stages)
    for x, percent in enumerate(100 * plants.field_efficiency):
        colour = BLUE if x == len(_CORRECTIONS) else OXYGEN if x else GREY
        ax.fill(x + np.array([-0.35, 0.35, 0.35, -0.35]), [0, 0, percent, percent], color=colour)
        label(ax, x, percent, f"{percent:.1f}")
    for x, (_, name, _) in enumerate(_CORRECTIONS[made:], start=made + 1):
        label(ax, x, 0, f"?\nat {site[name]:g}{_UNITS.get(name, '')}", GREY)
    air = plants.air_flow / 1440
    return {
        "Efficiency so far": f"{100 * plants.field_efficiency[-1]:.1f} %",
        "Air needed so far": f"{air[-1]:.0f} m³/min",
        "Air by the brochure": f"{air[0]:.0f} m³/min",
    }


_HOURS = np.linspace(0, 24, 97)


def _day_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    hours = {"xlim": (0, 24), "xticks": range(0, 25, 6), "xlabel": "Hour of the day"}
    left.set(ylim=(0, 160), ylabel="Oxygen (mg/L per hour)", **hours)
    right.set(ylim=(0, 8), ylabel=_OXYGEN_AXIS, **hours)
    guide(right, [0, 24], [_PLANT["dissolved_oxygen"]] * 2)
    return left, right


@explorer(
    "A steady blower and a daily peak",
    alt="Left: the oxygen demand through a day, and the most that steady air can dissolve. "
    "Right: the dissolved oxygen that results.",
    axes=_day_axes,
    swing=Slider("Demand swings about its mean by", 0, 40, 0, step=5, unit="%"),
    air=Slider("Air, against that for the mean", 80, 150, 100, step=5, unit="%"),
)
def explore_day(axes: Sequence[Axes], *, swing: float, air: float) -> dict[str, str]:
    (left, right), plant = axes, _plant()
    mean = 1000 * _PLANT["oxygen_demand"] / _AERATED_VOLUME / 24
    tank = {C_f: plant.field_saturation, C: _PLANT["dissolved_oxygen"], OUR: mean}
    tank[K_f] = air / 100 * aeration.TANK_OXYGEN.solved_for(K_f).evaluate(tank)
    demand = mean * (1 - swing / 100 * np.cos(2 * np.pi * _HOURS / 24))
    oxygen = np.maximum(evaluate(tank | {OUR: demand}, aeration.TANK_OXYGEN)[C], 0)
    most = tank[K_f] * tank[C_f]
    left.plot(_HOURS, demand, color=ORANGE)
    left.plot([0, 24], [most] * 2, color=OXYGEN)
    label(left, 0, most, "most that can dissolve", BLUE, "above right")
    label(left, 0, demand[0], "demand", ORANGE, "below right")
    right.plot(_HOURS, oxygen, color=BLUE)
    mark(right, 12, oxygen.min())
    return {
        "DO at noon": f"{oxygen.min():.1f} mg/L",
        "DO at midnight": f"{oxygen.max():.1f} mg/L",
        "Time below 1 mg/L": f"{24 * np.mean(oxygen[1:] < 1):.0f} h",
        "Blower power": f"{air / 100 * plant.blower_power:.0f} kW",
    }


_WINTER, _AVAILABLE_AMMONIA = 12, 40


def _price_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    left.set(xlim=(0, 5), ylim=(0, 400), xlabel=_OXYGEN_AXIS, ylabel="Blower power (kW)")
    right.set(xlim=(0, 5), ylim=(0, 5), xlabel=_OXYGEN_AXIS, ylabel="Effluent ammonia (mg N/L)")
    return left, right


@explorer(
    "What one more mg/L costs, and what it buys",
    alt="The blower power and the effluent ammonia, from a dissolved oxygen of 2 mg/L to the "
    "present one.",
    axes=_price_axes,
    dissolved_oxygen=Slider(C, 0.2, 5, 2, step=0.1),
    sludge_age=Slider(theta_c, 6, 25, 14, step=1),
    oxygen_half_saturation=Slider(K_O, 0.2, 1.2, 0.5, step=0.1, label="half-saturation"),
)
def explore_price(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    def nitrifiers(**changes: Given) -> nitrification.SteadyState:
        return nitrification.steady_state(
            temperature=_WINTER,
            available_ammonia=_AVAILABLE_AMMONIA,
            max_growth_rate_20=0.9,
            growth_theta=1.072,
            decay_rate_20=0.17,
            half_saturation_20=0.5,
            half_saturation_theta=1,
            **settings | changes,
        )

    (left, right), held, here = axes, settings["dissolved_oxygen"], nitrifiers()
    # The curves are to be predicted, so they leave the usual DO only with the slider.
    reached = np.linspace(_PLANT["dissolved_oxygen"], held, 61)
    power = _plant(temperature=_WINTER, dissolved_oxygen=reached).blower_power
    left.plot(reached, power, color=ORANGE)
    mark(left, held, power[-1])
    right.plot(reached, nitrifiers(dissolved_oxygen=reached).effluent_ammonia, color=SUBSTRATE)
    if here.effluent_ammonia <= 5:
        mark(right, held, here.effluent_ammonia)
    else:
        label(right, 5, 5, "ammonia is\noff the scale", WARNING, "below left")
    return {
        "Blower power": f"{power[-1]:.0f} kW",
        "Against that at 2 mg/L": f"{100 * power[-1] / power[0]:.0f} %",
        "Effluent ammonia": f"{here.effluent_ammonia:.2f} mg N/L",
        "Nitrifiers": "washed out" if here.washed_out else "present",
    }
