"""Figures and explorers for chapter 13."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asp_book.diagrams import ACTIVE, ENDOGENOUS, INERT, OXYGEN, SLUDGE, WARNING
from asp_book.dynamic_plant.own_day import CLOCK
from asp_book.dynamic_plant.own_day import example_day as example_day
from asp_book.dynamic_plant.own_day import own_day as own_day
from asp_book.dynamic_plant.plants import (
    BY_CHAPTER_10,
    DAY,
    HOURS,
    NITRIFIERS,
    PLANT,
    hours_above,
    nitrifier_constants,
)
from asp_lib.core.equations import compile_function
from asp_lib.core.quantities import Number
from asp_lib.models import asm1, nitrogen, uct
from asp_lib.models.asm1 import K_OH, S_NH, S_NO, S_O, S_S, X_BA, X_BH, eta_h
from asp_lib.symbols import C, V, a, a_Q, theta_c
from asp_lib.symbols.asm1 import COMPONENTS, PARAMETERS
from asp_lib.symbols.quantity import latex_name
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, guide, label, mark

_AMMONIA, _NITRATE = BLUE, PURPLE
_WHICH_NITRIFIERS = Menu("Nitrifiers", NITRIFIERS, NITRIFIERS[0])
_PERMIT = 1  # mg N/L

_GROWTH_ROWS = {"1. Aerobic growth": OXYGEN, "2. Anoxic growth": _NITRATE, "3. Nitrifiers": GREEN}
# The three rates of growth, for a gram of cells that have ample food and ammonia.
_AMPLE = {S_S: 1e6, S_NH: 1e6, X_BH: 1, X_BA: 1}


@lru_cache(maxsize=1)
def _growth_rates() -> Callable[..., list[Number]]:
    return compile_function([S_O, S_NO, *PARAMETERS], [*asm1.RATES[:3, :].subs(_AMPLE)])


def _shares_of_top_speed(oxygen: Number, nitrate: float, half_saturation: float) -> list[Number]:
    constants = asm1.constants_at(15) | {"K_OH": half_saturation, "mu_H": 100, "mu_A": 100}
    return _growth_rates()(oxygen, nitrate, *constants.values())


def _switch_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 3), xlabel="Dissolved oxygen $S_O$ (mg/L)")
    ax.set(ylim=(0, 112), ylabel="Growth (% of $\\mu_H$ or $\\mu_A$)")
    for x, (name, colour) in enumerate(_GROWTH_ROWS.items()):
        label(ax, x, 112, f"— {name}", colour, "below right")
    return ax


@explorer(
    "Which rows are switched on?",
    alt="The speeds of the three kinds of growth, from no oxygen up to the present amount.",
    axes=_switch_axes,
    oxygen=Slider(S_O, 0, 3, 0.1, step=0.1),
    nitrate=Slider(S_NO, 0, 10, 5, step=0.5),
    half_saturation=Slider(K_OH, 0.02, 0.5, 0.2, step=0.02, label="oxygen switch"),
)
def explore_switches(
    ax: Axes, oxygen: float, nitrate: float, half_saturation: float
) -> dict[str, str]:
    # What lies further on is to be predicted, so the curves end at the slider.
    reached = np.linspace(0, oxygen, 121)
    curves = _shares_of_top_speed(reached, nitrate, half_saturation)
    readings = {}
    for (name, colour), curve in zip(_GROWTH_ROWS.items(), curves, strict=True):
        ax.plot(reached, curve, color=colour)
        mark(ax, oxygen, curve[-1], colour)
        readings[name] = f"{curve[-1]:.0f} %"
    return readings


@picture(
    "The whole matrix, with only the sign of each entry. A row is what one process uses (−) and "
    "makes (+). A column is every way in which one component reacts.",
    height=3.0,
)
def matrix_map(figure: Figure) -> None:
    constants = asm1.constants_at(15) | nitrogen.CONSTANTS
    names = sorted(asm1.MATRIX.free_symbols, key=str)
    signs = np.sign(compile_function(names, asm1.MATRIX)(*(constants[q.name] for q in names)))
    ax = figure.subplots()
    for (row, column), sign in np.ndenumerate(signs):
        if sign:
            ax.plot(column, row, "s", color=GREEN if sign > 0 else WARNING, markersize=16)
            ax.text(column, row, "+" if sign > 0 else "−", c="white", ha="center", va="center")
    ax.set_xticks(range(len(COMPONENTS)), [f"${latex_name(c.name)}$" for c in COMPONENTS])
    ax.set_yticks(range(len(signs)), [f"{p.name}  {n}" for n, p in asm1.PROCESSES.items()])
    ax.set(xlim=(-0.5, len(COMPONENTS) - 0.5), ylim=(len(signs) - 0.5, -0.5))
    ax.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=9)
    ax.spines[:].set_visible(False)
    ax.grid(color="#E8E8E8")


@picture(
    "Our plant's organic sludge. With the benchmark's slow death rate, ASM1 has nearly half as "
    "many heterotrophs again as chapter 6. With chapter 6's own, the two nearly agree.",
    height=2.5,
)
def two_sludges(figure: Figure) -> None:
    same = ("flow", "influent_cod", "soluble_inert_fraction", "particulate_inert_fraction")
    book = uct.design(
        **{name: BY_CHAPTER_10[name] for name in (*same, "sludge_age", "temperature")},
        influent_iss=15,
        reactor_tss=4500,
    )
    bars = {"Chapter 6": np.array([book.active_mass, book.endogenous_mass, book.inert_mass, 0])}
    for name, constants in (
        ("ASM1", {}),
        ("ASM1, with chapter 6's\n$b_H$ and $f_P$", {"b_H": 0.555, "f_P": 0.077}),
    ):
        tanks = asm1.steady_state(**PLANT, constants=constants).tanks
        parts = [tanks["X_BH"], tanks["X_P"], tanks["X_I"], tanks["X_BA"] + tanks["X_S"]]
        bars[name] = np.dot(parts, PLANT["volumes"]) / uct.CONSTANTS["f_cv"] / 1000
    tonnes, ax = np.array([*bars.values()]) / 1000, figure.subplots()
    kinds = {"heterotrophs": ACTIVE, "residue": ENDOGENOUS, "inert": INERT}
    kinds["nitrifiers and undigested food"] = SLUDGE
    for place, (kind, colour) in enumerate(kinds.items()):
        sizes, starts = tonnes[:, place], tonnes[:, :place].sum(axis=1)
        drawn = ax.barh([*bars], sizes, left=starts, color=colour, label=kind, height=0.7)
        texts = [f"{size:.1f}" if size else "" for size in sizes]
        ax.bar_label(drawn, texts, label_type="center", color="white", fontsize=9)
    ax.invert_yaxis()
    ax.set_xlabel("Sludge held (tonnes of VSS)")
    figure.legend(loc="outside upper right", ncols=4, frameon=False, fontsize=9.5, handlelength=1)


_HIGHEST_AMMONIA = 4


def _day_axes(figure: Figure) -> tuple[Axes, Axes]:
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    left.set(ylim=(0, 2), ylabel="Multiple of the day's mean", **CLOCK)
    right.set(ylim=(0, _HIGHEST_AMMONIA), ylabel="Effluent ammonia (mg N/L)", **CLOCK)
    right.axhspan(_PERMIT, _HIGHEST_AMMONIA, color=WARNING, alpha=0.08, lw=0)
    label(right, 0, _HIGHEST_AMMONIA, "over the permit", WARNING, "below right")
    label(right, 24, _HIGHEST_AMMONIA, "- - steady state", GREY, "below left")
    return left, right


@explorer(
    "Our plant through a day",
    alt="Left: the flow and the oxygen demand through a day. Right: the effluent ammonia, beside "
    "its steady state and the permit.",
    axes=_day_axes,
    height=2.8,
    flow_swing=Slider(a_Q, 0, 0.8, 0, step=0.1),
    volume=Slider(V, 0.5, 2, 1, step=0.25, unit="× ours"),
    sludge_age=Slider(theta_c, 12.5, 30, 15, step=2.5),
    oxygen=Slider(C, 1, 4, 2, step=0.5, label="aerated tank's DO"),
    nitrifiers=_WHICH_NITRIFIERS,
)
def explore_day(
    axes: tuple[Axes, Axes],
    flow_swing: float,
    volume: float,
    sludge_age: float,
    oxygen: float,
    nitrifiers: str,
) -> dict[str, str]:
    left, right = axes
    volumes = volume * np.array(PLANT["volumes"])
    changes = {"volumes": volumes, "dissolved_oxygen": [0, oxygen], "sludge_age": sludge_age}
    plant = PLANT | changes
    run = asm1.simulate(
        **plant,
        constants=nitrifier_constants(nitrifiers, PLANT["temperature"]),
        times=np.r_[0, DAY],
        flow_swing=flow_swing,
    )
    steady, ammonia = run.effluent_ammonia[0], run.effluent_ammonia[1:]
    flow, demand = run.flow[1:], run.oxygen_demand[1:] / run.oxygen_demand[2:].mean()
    left.plot(HOURS, flow / PLANT["flow"], color=INK)
    left.plot(HOURS, demand, color=OXYGEN)
    label(left, 12, 1 + flow_swing, "flow", INK)
    label(left, 12, min(demand.max() - 0.2, 1), "oxygen\ndemand", OXYGEN, "below")
    guide(right, [0, 24], [steady] * 2)
    right.plot(HOURS, ammonia, color=_AMMONIA)
    if ammonia.max() > _HIGHEST_AMMONIA:
        label(right, 12, 0.9 * _HIGHEST_AMMONIA, "↑ off the scale", _AMMONIA, "below")
    return {
        "Steady state": f"{steady:.2f} mg N/L",
        "Peak": f"{ammonia.max():.2f} mg N/L",
        "Mean, by flow": f"{np.average(ammonia[1:], weights=flow[1:]):.2f} mg N/L",
        "Over the permit": f"{hours_above(ammonia, _PERMIT):.0f} h a day",
    }


# Each point of ASM1's curve is a solve, so there are few of them, and the last curves are kept.
_SOLVED_AT = (1, 2, 3.5, 5.5, 7.5, 10, 15)
_RECYCLES = np.linspace(1, 15, 141)


@lru_cache(maxsize=256)
def _nitrate_by_asm1(recycle: float, nitrifiers: str, **constants: float) -> tuple[float, ...]:
    """In the anoxic tank, and in the aerated one."""
    constants |= nitrifier_constants(nitrifiers, PLANT["temperature"])
    plant: dict[str, Any] = PLANT | {"internal_recycle": recycle}
    found = asm1.steady_state(**plant, constants=constants)
    return tuple(found.tanks["S_NO"])


def _nitrate_by_chapter_10(recycle: Number) -> tuple[Number, Number]:
    found = nitrogen.design(**BY_CHAPTER_10 | {"internal_recycle": recycle})
    added = found.nitrification_capacity / (1 + recycle + PLANT["recycle_ratio"])
    return np.maximum(found.effluent_nitrate - added, 0), found.effluent_nitrate


def _recycle_axes(figure: Figure) -> tuple[Axes, Axes]:
    effluent, anoxic = figure.subplots(1, 2)
    shared = {"xlim": (0, 15.5), "xticks": range(0, 16, 3), "xlabel": "Internal recycle ratio $a$"}
    shared |= {"ylim": (0, 15), "yticks": range(0, 16, 3)}
    effluent.set(ylabel="Nitrate (mg N/L)", title="In the effluent", **shared)
    anoxic.set(title="Leaving the anoxic tank", **shared)
    for ax, curve in zip((anoxic, effluent), _nitrate_by_chapter_10(_RECYCLES), strict=True):
        ax.plot(_RECYCLES, curve, color=ORANGE)
    label(anoxic, 0, 15, "chapter 10", ORANGE, "below right")
    label(anoxic, 0, 13.7, "ASM1", _NITRATE, "below right")
    return anoxic, effluent


@explorer(
    "Two models, one pump",
    alt="Chapter 10's nitrate is least at a recycle of 5.5, and then rises. ASM1's is drawn as far "
    "as the present recycle.",
    axes=_recycle_axes,
    height=2.8,
    internal_recycle=Slider(a, 1, 15, 2, step=0.5),
    anoxic_hydrolysis=Slider(eta_h, 0.1, 0.8, 0.8, step=0.1, label="anoxic hydrolysis"),
    half_saturation=Slider(K_OH, 0.02, 0.2, 0.2, step=0.03, label="oxygen switch"),
    nitrifiers=_WHICH_NITRIFIERS,
)
def explore_recycle(
    axes: tuple[Axes, Axes],
    internal_recycle: float,
    anoxic_hydrolysis: float,
    half_saturation: float,
    nitrifiers: str,
) -> dict[str, str]:
    # What lies further on is to be predicted, so ASM1's curve ends at the slider.
    ratios = [*(ratio for ratio in _SOLVED_AT if ratio < internal_recycle), internal_recycle]
    constants = {"eta_h": anoxic_hydrolysis, "K_OH": half_saturation}
    curves = np.transpose([_nitrate_by_asm1(ratio, nitrifiers, **constants) for ratio in ratios])
    ours, theirs = curves[:, -1], _nitrate_by_chapter_10(internal_recycle)
    for ax, curve, by_asm1, by_hand in zip(axes, curves, ours, theirs, strict=True):
        ax.plot(ratios, curve, color=_NITRATE)
        mark(ax, internal_recycle, by_hand, ORANGE)
        mark(ax, internal_recycle, by_asm1, _NITRATE)
    return {
        "Chapter 10: effluent": f"{theirs[1]:.1f} mg N/L",
        "ASM1: effluent": f"{ours[1]:.1f} mg N/L",
        "Chapter 10: anoxic": f"{theirs[0]:.1f} mg N/L",
        "ASM1: anoxic": f"{ours[0]:.1f} mg N/L",
    }
