"""Figures and explorers for chapter 14."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

from asp_book.diagrams import LIQUOR, OXYGEN, SLUDGE, WATER, box, settler, sheet, stream, tank
from asp_book.nitrogen import figures as chapter_10
from asp_lib.models import phosphorus
from asp_lib.symbols import N_ti, R, S_rb, T, a, f_an, theta_c
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREEN, GREY, INK, PURPLE, RED, guide, label, mark

_PHOSPHATE, _AMMONIA, _NITRATE, _FOOD = RED, BLUE, PURPLE, GREEN
_AIRLESS = "#D9CBB8"
_PERMIT = 2  # mg P/L
# Chapter 10's sewage, with less easy food.
PLANT: dict[str, Any] = chapter_10.PLANT | {
    "readily_biodegradable_cod": 100,
    "vfa": 15,
    "influent_phosphorus": 11,
    "influent_iss": 15,
    "reactor_tss": 4500,
    "anaerobic_fraction": 0.15,
    "anaerobic_tanks": 3,
    "anoxic_fraction": 0.3,
    "internal_recycle": 3,
}


def _plant(layout: str, **changes: Any) -> phosphorus.Design:
    return phosphorus.design(layout=layout, **PLANT | changes)


def _cell(ax: Axes, x: float, title: str, fill: str, food: float, phosphate: float) -> None:
    """A PAO in its tank, with its two stores drawn to the given sizes."""
    box(ax, x, 18, 47, 33, "", fill)
    ax.text(x, 31.5, title, ha="center", va="center", weight="bold")
    ax.add_patch(Ellipse((x, 14), 36, 17, facecolor="white", edgecolor=INK, linewidth=1.2))
    for side, size, colour, name in (
        (-8, food, _FOOD, "stored food"),
        (8, phosphate, _PHOSPHATE, "polyphosphate"),
    ):
        ax.add_patch(Ellipse((x + side, 16), size, size, color=colour))
        ax.text(x + 0.9 * side, 10.5, name, color=colour, ha="center", va="center", fontsize=9)


@picture(
    "With no oxygen or nitrate, a PAO spends its polyphosphate to store acids as food, and lets "
    "phosphate out. With air it burns that food, grows, and takes up more than it let out.",
    height=2.7,
)
def two_stores(figure: Figure) -> None:
    ax = sheet(figure)
    _cell(ax, 24.5, "No oxygen, no nitrate", _AIRLESS, food=7, phosphate=3)
    stream(ax, [(13, 25.5), (15, 19.5)], _FOOD)
    stream(ax, [(33, 17.8), (36, 25.5)], _PHOSPHATE)
    label(ax, 12, 25, "VFA in", _FOOD)
    label(ax, 37, 25, "phosphate out", _PHOSPHATE)
    _cell(ax, 75.5, "With air", LIQUOR, food=3, phosphate=7)
    stream(ax, [(64, 25.5), (67, 17.8)], BLUE)
    stream(ax, [(87, 25.5), (85, 19.5)], _PHOSPHATE)
    label(ax, 63, 25, "oxygen in", BLUE)
    label(ax, 87, 25, "more phosphate in", _PHOSPHATE)


def _three_tanks(figure: Figure, returned_to: float) -> Axes:
    """What the two layouts share. The return sludge rises into the tank at `returned_to`."""
    ax = sheet(figure)
    box(ax, 20, 19, 16, 12, "Anaerobic\n$f_{an}$", _AIRLESS)
    box(ax, 40, 19, 16, 12, "Anoxic\n$f_x$", LIQUOR)
    tank(ax, 61, 19, "Aerated\n$1 - f_{an} - f_x$", width=18, height=12)
    settler(ax, 81, 19, width=13)
    for start, end in ((28, 32), (48, 52), (70, 74.5)):
        stream(ax, [(start, 19), (end, 19)], SLUDGE)
    stream(ax, [(0.5, 19), (12, 19)])
    stream(ax, [(87.5, 19), (99.5, 19)])
    stream(ax, [(60, 25), (60, 30), (44, 30), (44, 25)], SLUDGE)
    stream(ax, [(67, 25), (67, 28), (99.5, 28)], SLUDGE)
    stream(ax, [(81, 9), (81, 5), (returned_to, 5), (returned_to, 13)], SLUDGE)
    label(ax, 0, 19, "Influent\n$Q$, $P_{ti}$", WATER, "above right")
    label(ax, 100, 19, "Effluent\n$P_e$", WATER, "below left")
    label(ax, 54, 30, "Internal recycle $aQ$", SLUDGE)
    label(ax, 99.5, 28, "Waste sludge", SLUDGE, "above left")
    label(ax, 60, 5, "Return sludge $RQ$", SLUDGE, "below")
    return ax


@picture(
    "The A2O layout has an anaerobic tank ahead of chapter 10's anoxic and aerated ones. The "
    "sewage and the return sludge both enter it.",
    height=2.6,
)
def a2o_layout(figure: Figure) -> None:
    _three_tanks(figure, returned_to=20)


@picture(
    "In the UCT layout the return sludge enters the anoxic tank. A new recycle carries sludge "
    "from the end of that tank to the anaerobic one.",
    height=2.6,
)
def uct_layout(figure: Figure) -> None:
    ax = _three_tanks(figure, returned_to=40)
    guide(ax, [40, 20, 20], [5, 5, 13])
    label(ax, 29, 5, "the old pipe", GREY, "below")
    stream(ax, [(36, 25), (36, 30), (20, 30), (20, 25)], GREEN)
    label(ax, 25, 30, "Anaerobic recycle $R_{an}Q$", GREEN)


def _permit(ax: Axes, left: float, right: float) -> None:
    guide(ax, [left, right], [_PERMIT] * 2)
    label(ax, left, _PERMIT, "permit", GREY, "above right", fontsize=9.5)


def _tank_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2, width_ratios=(5, 2))
    left.set(xlim=(0, 4), ylim=(0, 42), ylabel="Phosphate (mg P/L)")
    left.set_xticks(np.arange(4) + 0.5, ["Influent", "Anaerobic", "Anoxic", "Aerated\n(effluent)"])
    left.axvspan(1, 2, color=_AIRLESS, alpha=0.5, lw=0)
    left.axvspan(2, 3, color=LIQUOR, alpha=0.5, lw=0)
    left.axvspan(3, 4, color=OXYGEN, alpha=0.12, lw=0)
    _permit(left, 0, 4)
    right.set(xlim=(-0.6, 1.6), ylim=(0, 45), ylabel="Effluent (mg N/L)")
    right.set_xticks([0, 1], ["Ammonia", "Nitrate"])
    return left, right


@explorer(
    "Phosphate along the tanks",
    alt="Phosphate rises in the anaerobic tank, is diluted in the anoxic one, and is taken up in "
    "the aerated one. Beside it are the effluent's ammonia and nitrate.",
    axes=_tank_axes,
    height=2.8,
    anaerobic_fraction=Slider(f_an, 0.05, 0.3, 0.15, step=0.01),
    recycle_ratio=Slider(R, 0.5, 2, 1, step=0.1, label="return ratio"),
    sludge_age=Slider(theta_c, 6, 25, 15, step=1),
    temperature=Slider(T, 12, 24, 16, step=1),
)
def explore_tanks(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    (left, right), here = axes, _plant("A2O", **settings)
    in_tanks = [here.anaerobic_phosphate, here.anoxic_phosphate, here.effluent_phosphorus]
    levels = [PLANT["influent_phosphorus"], *in_tanks]
    left.plot([0, 1, 1, 2, 2, 3, 3, 4], np.repeat(levels, 2), color=_PHOSPHATE, clip_on=False)
    for place, level in enumerate(levels):
        label(left, place + 0.5, level, f"{level:.1f}", _PHOSPHATE)
    right.bar([0, 1], [here.effluent_ammonia, here.effluent_nitrate], color=[_AMMONIA, _NITRATE])
    return {
        "Effluent phosphate": f"{here.effluent_phosphorus:.1f} mg P/L",
        "PAOs": f"{round(here.pao_mass, -1):,.0f} kg VSS",
        "Ammonia": f"{here.effluent_ammonia:.1f} mg N/L",
        "Nitrate": f"{here.effluent_nitrate:.1f} mg N/L",
    }


_LAYOUTS = ("A2O", "UCT")
_TKN = (40, 70)
_EASY_FOOD = Slider(S_rb, 60, 180, 100, step=5, label="readily biodegradable")


def _layout_axes(figure: Figure) -> Sequence[Axes]:
    panels = figure.subplots(1, 2, sharey=True)
    for ax, layout in zip(panels, _LAYOUTS, strict=True):
        ax.set(title=layout, xlim=_TKN, ylim=(0, 10), xlabel="Influent TKN (mg N/L)")
        guide(ax, _TKN, [_PERMIT] * 2)
    label(panels[0], _TKN[1], _PERMIT, "permit", GREY, "above left", fontsize=9.5)
    panels[0].set_ylabel("Effluent phosphate (mg P/L)")
    return list(panels)


@explorer(
    "Both layouts, as the TKN rises",
    alt="The effluent phosphate of the A2O layout and of the UCT layout, side by side. Each curve "
    "is drawn as far as the chosen TKN.",
    axes=_layout_axes,
    height=2.8,
    tkn=Slider(N_ti, *_TKN, 50, step=1),
    internal_recycle=Slider(a, 0, 6, 3, step=0.25),
    readily_biodegradable_cod=_EASY_FOOD,
)
def explore_layouts(axes: Sequence[Axes], *, tkn: float, **settings: float) -> dict[str, str]:
    so_far = np.linspace(_TKN[0], tkn, 61)
    ammonia = so_far * PLANT["influent_ammonia"] / PLANT["tkn"]
    readings: dict[str, str] = {}
    for ax, layout in zip(axes, _LAYOUTS, strict=True):
        sweep = _plant(layout, tkn=so_far, influent_ammonia=ammonia, **settings)
        ax.plot(so_far, sweep.effluent_phosphorus, color=_PHOSPHATE, clip_on=False)
        mark(ax, tkn, sweep.effluent_phosphorus[-1])
        readings |= {
            f"{layout}: phosphate": f"{sweep.effluent_phosphorus[-1]:.2f} mg P/L",
            f"{layout}: nitrate to first tank": f"{sweep.recycled_nitrate[-1]:.1f} mg N/L",
            f"{layout}: total nitrogen": f"{sweep.effluent_total_nitrogen[-1]:.1f} mg N/L",
        }
    return readings


_SHARES = (0.03, 0.35)


def _sharing_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    shared = {"xlim": (0, _SHARES[1]), "xlabel": "Anaerobic fraction $f_{an}$"}
    left.set(ylim=(0, 10), ylabel="Effluent phosphate (mg P/L)", **shared)
    right.set(ylim=(0, 32), ylabel="Total nitrogen (mg N/L)", **shared)
    guide(left, [0, _SHARES[1]], [_PERMIT] * 2)
    label(left, _SHARES[1], _PERMIT, "permit", GREY, "above left", fontsize=9.5)
    return left, right


@explorer(
    "Sharing out the unaerated sludge",
    alt="The phosphate and total nitrogen of a UCT plant, as its anaerobic tank grows at the cost "
    "of its anoxic one. Each curve is drawn as far as the chosen fraction.",
    axes=_sharing_axes,
    height=2.8,
    anaerobic_fraction=Slider(f_an, *_SHARES, 0.1, step=0.01),
    unaerated=Slider("Both unaerated fractions together", 0.4, 0.6, 0.45, step=0.01),
    readily_biodegradable_cod=_EASY_FOOD,
)
def explore_sharing(
    axes: Sequence[Axes], *, anaerobic_fraction: float, unaerated: float, **settings: float
) -> dict[str, str]:
    left, right = axes
    so_far = np.linspace(_SHARES[0], anaerobic_fraction, 65)
    sweep = _plant("UCT", anaerobic_fraction=so_far, anoxic_fraction=unaerated - so_far, **settings)
    for ax, curve, colour in (
        (left, sweep.effluent_phosphorus, _PHOSPHATE),
        (right, sweep.effluent_total_nitrogen, _NITRATE),
    ):
        ax.plot(so_far, curve, color=colour, clip_on=False)
        mark(ax, anaerobic_fraction, curve[-1])
    return {
        "Phosphate": f"{sweep.effluent_phosphorus[-1]:.2f} mg P/L",
        "Total nitrogen": f"{sweep.effluent_total_nitrogen[-1]:.1f} mg N/L",
        "Anoxic fraction": f"{unaerated - anaerobic_fraction:.2f}",
        "COD lost to nitrate": f"{sweep.lost_cod[-1]:.0f} mg/L",
        "COD that escapes": f"{sweep.escaped_cod[-1]:.0f} mg/L",
    }
