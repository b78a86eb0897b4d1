"""Figures and explorers for chapter 10."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asp_book.diagrams import (
    LIQUOR,
    OXYGEN,
    SLUDGE,
    WARNING,
    WATER,
    box,
    settler,
    sheet,
    stream,
    tank,
)
from asp_lib.core.quantities import Given, Number
from asp_lib.models import nitrogen
from asp_lib.symbols import Alk_i, N_ti, O_a, S_rb, T, a, f_x, theta_c
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREEN, GREY, INK, PURPLE, guide, label, mark

_AMMONIA, _NITRATE, _GAS = BLUE, PURPLE, GREEN
# One plant serves the whole chapter: Ekama's settled wastewater.
PLANT = {
    "flow": 24_875,
    "influent_cod": 475,
    "soluble_inert_fraction": 45 / 475,
    "particulate_inert_fraction": 10 / 475,
    "readily_biodegradable_cod": 165,
    "tkn": 50,
    "influent_ammonia": 39.1,
    "soluble_inert_nitrogen": 1.1,
    "alkalinity": 250,
    "sludge_age": 15,
    "temperature": 16,
    "anoxic_fraction": 0.39,
    "internal_recycle": 5.4,
    "recycle_ratio": 1,
}


def _plant(**changes: Given) -> nitrogen.Design:
    return nitrogen.design(**PLANT | changes)


@picture(
    "The sewage enters an anoxic tank, which is stirred but has no air. Nitrate made in the "
    "aerated tank reaches it in two flows: the internal recycle and the return sludge."
)
def two_tanks(figure: Figure) -> None:
    ax = sheet(figure)
    box(ax, 27, 21, 19, 14, "Anoxic, $f_x$\nnitrate → gas", LIQUOR)
    tank(ax, 52, 21, "Aerated, $1 - f_x$\nammonia → nitrate", width=22)
    settler(ax, 76, 21, width=13)
    stream(ax, [(0.5, 21), (17.5, 21)])
    stream(ax, [(36.5, 21), (41, 21)], SLUDGE)
    stream(ax, [(63, 21), (69.5, 21)], SLUDGE)
    stream(ax, [(82.5, 21), (99.5, 21)])
    stream(ax, [(53, 28), (53, 34), (32, 34), (32, 28)], _NITRATE)
    stream(ax, [(76, 11), (76, 6), (27, 6), (27, 14)], SLUDGE)
    stream(ax, [(60, 28), (60, 31), (99.5, 31)], SLUDGE)
    stream(ax, [(21, 28), (21, 34)], _GAS)
    label(ax, 0.5, 21, "Influent\n$Q$, $N_{ti}$", WATER, "above right")
    label(ax, 99.5, 21, "Effluent\n$N$, $N_n$, $N_{us}$", WATER, "below left")
    label(ax, 45, 34, "Internal recycle\n$aQ$, $N_n$, $O_a$", _NITRATE)
    label(ax, 52, 6, "Return sludge $RQ$, $N_n$, $O_r$", SLUDGE, "below")
    label(ax, 99.5, 31, "Waste sludge, $N_s$", SLUDGE, "above left")
    label(ax, 19, 34, "Nitrogen gas\n$N_g$", _GAS)


# What lies further on is to be predicted, so each explorer's curves end at its first slider.
def _recycle_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    shared = {"xlim": (0, 15), "xticks": range(0, 16, 3), "xlabel": "Internal recycle ratio $a$"}
    left.set(ylim=(0, 32), ylabel="Effluent nitrate $N_n$ (mg N/L)", **shared)
    right.set(ylim=(0, 60), ylabel="mg N per litre of influent", **shared)
    right.set_title("The anoxic tank")
    label(left, 15, 32, "- - if the anoxic tank kept up", GREY, "below left", fontsize=9.5)
    return left, right


@explorer(
    "How fast should the recycle pump run?",
    alt="The effluent nitrate, and the load on the anoxic tank beside its potential, from no "
    "internal recycle up to the present one.",
    axes=_recycle_axes,
    internal_recycle=Slider(a, 0, 15, 2, step=0.1, coarse=(6, 0.5)),
    internal_recycle_do=Slider(O_a, 0, 3, 2, step=0.1, label="oxygen in the recycle"),
    readily_biodegradable_cod=Slider(S_rb, 50, 250, 165, step=5, label="readily biodegradable"),
)
def explore_recycle(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    (left, right), here = axes, _plant(**settings)
    best, potential = here.optimum_recycle, here.denitrification_potential
    now = settings["internal_recycle"]
    ratios = np.sort(np.r_[np.linspace(0, now, 60), min(best, now)])
    sweep = _plant(**settings | {"internal_recycle": ratios})
    guide(left, ratios, here.nitrification_capacity / (2 + ratios))
    left.plot(ratios, sweep.effluent_nitrate, color=_NITRATE)
    mark(left, now, here.effluent_nitrate)
    right.plot([0, 15], [potential] * 2, color=_GAS)
    right.plot(ratios, sweep.anoxic_load, color=WARNING)
    label(right, 0, potential, "potential $D_p$", _GAS, "above right")
    label(right, 0, sweep.anoxic_load[0], "load $L_n$", WARNING, "below right")
    mark(right, now, here.anoxic_load)
    return {
        "Effluent nitrate": f"{here.effluent_nitrate:.1f} mg N/L",
        "Anoxic tank": "overloaded" if here.overloaded else "keeping up",
        "Optimum recycle": f"{best:.1f}" if best <= now else "not yet reached",
    }


_LARGEST_RECYCLE = 6


def _fraction_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 0.7), ylim=(0, 50), xlabel="Anoxic fraction $f_x$", ylabel="Effluent (mg N/L)")
    for x, text, colour in (
        (0, "— total nitrogen", INK),
        (0.2, "— nitrate", _NITRATE),
        (0.34, "— ammonia", _AMMONIA),
    ):
        label(ax, x, 50, text, colour, "above right")
    return ax


def _at_best_recycle(**settings: Given) -> tuple[Number, nitrogen.Design]:
    ratio = np.minimum(_plant(**settings).optimum_recycle, _LARGEST_RECYCLE)
    return ratio, _plant(**settings, internal_recycle=ratio)


@explorer(
    "How much of the reactor should go without air?",
    alt="The effluent's nitrate, ammonia and total nitrogen, from no anoxic tank up to the present "
    "one. Fractions above the largest safe one are shaded.",
    axes=_fraction_axes,
    anoxic_fraction=Slider(f_x, 0, 0.7, 0.39, step=0.01, label="anoxic fraction"),
    temperature=Slider(T, 12, 24, 16, step=1),
    sludge_age=Slider(theta_c, 8, 30, 15, step=1),
)
def explore_anoxic_fraction(ax: Axes, **settings: float) -> dict[str, str]:
    ratio, here = _at_best_recycle(**settings)
    fractions = np.linspace(0, settings["anoxic_fraction"], 141)
    _, sweep = _at_best_recycle(**settings | {"anoxic_fraction": fractions})
    limit = min(here.max_unaerated_fraction, 0.7)
    ax.fill([limit, 0.7, 0.7, limit], [0, 0, 50, 50], color=WARNING, alpha=0.1, lw=0)
    if limit < 0.7:
        label(ax, 0.7, 50, "past $f_{xm}$", WARNING, "below left")
    ax.plot(fractions, sweep.effluent_nitrate, color=_NITRATE)
    ax.plot(fractions, sweep.effluent_ammonia, color=_AMMONIA)
    ax.plot(fractions, sweep.effluent_total_nitrogen, color=INK)
    mark(ax, settings["anoxic_fraction"], here.effluent_total_nitrogen)
    return {
        "Total nitrogen": f"{here.effluent_total_nitrogen:.1f} mg N/L",
        "Ammonia": f"{here.effluent_ammonia:.1f} mg N/L",
        "Recycle ratio used": f"{ratio:.1f}",
        "Largest safe fraction": f"{here.max_unaerated_fraction:.2f}",
        "Nitrifiers": "washed out" if here.washed_out else "present",
    }


def _saving_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    shared = {"xlim": (0, 0.5), "xlabel": "Anoxic fraction $f_x$"}
    left.set(ylim=(0, 16_000), ylabel="Oxygen demand (kg/d)", **shared)
    left.yaxis.set_major_formatter("{x:,.0f}")
    right.set(ylim=(0, 340), ylabel="Alkalinity (mg CaCO₃/L)", **shared)
    floor = nitrogen.CONSTANTS["Alk_min"]
    guide(right, [0, 0.5], [floor] * 2)
    label(right, 0, 340, "— left, with no dose", BLUE, "below right")
    label(right, 0, 305, "— dose needed", WARNING, "below right")
    return left, right


@explorer(
    "What an anoxic tank does to the oxygen and the alkalinity",
    alt="The oxygen demand and the alkalinity, from no anoxic tank up to the present one.",
    axes=_saving_axes,
    anoxic_fraction=Slider(f_x, 0, 0.5, 0, step=0.01, label="anoxic fraction"),
    alkalinity=Slider(Alk_i, 150, 400, 250, step=10),
    tkn=Slider(N_ti, 35, 65, 50, step=1),
)
def explore_savings(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    left, right = axes
    settings["influent_ammonia"] = PLANT["influent_ammonia"] * settings["tkn"] / PLANT["tkn"]
    fractions = np.linspace(0, settings["anoxic_fraction"], 101)
    _, here = _at_best_recycle(**settings)
    _, sweep = _at_best_recycle(**settings | {"anoxic_fraction": fractions})
    organics = here.total_oxygen - here.nitrification_oxygen + here.oxygen_recovered
    guide(left, [0, 0.5], [organics] * 2)
    label(left, 0.5, organics, "for organics alone", GREY, "below left")
    left.plot(fractions, sweep.total_oxygen, color=OXYGEN)
    mark(left, settings["anoxic_fraction"], here.total_oxygen)
    undosed = np.maximum(sweep.effluent_alkalinity, 0)
    right.plot(fractions, undosed, color=BLUE)
    right.plot(fractions, sweep.alkali_dose, color=WARNING)
    mark(right, settings["anoxic_fraction"], here.alkali_dose, WARNING)
    mark(right, settings["anoxic_fraction"], max(here.effluent_alkalinity, 0), BLUE)
    left_over = here.effluent_alkalinity
    return {
        "Oxygen demand": f"{here.total_oxygen:,.0f} kg/d",
        "Oxygen recovered": f"{here.oxygen_recovered:,.0f} kg/d",
        "Alkalinity left": f"{left_over:.0f} mg/L" if left_over >= 0 else "none",
        "Alkali to dose": f"{round(here.alkali_use, -1):,.0f} kg/d",
    }
