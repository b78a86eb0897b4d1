"""Figures and explorers for chapter 15."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from asp_book import diagrams
from asp_book.diagrams import CLEAR, LIQUOR, OXYGEN, SLUDGE, WARNING, WATER
from asp_book.running import faults, trials
from asp_book.running.control import last_orders
from asp_book.running.plants import (
    AERATED,
    DEPTH,
    DRY,
    FLOW,
    TEMPERATURE,
    USUAL_DSVI,
    plant_for,
    weather,
    with_fixed_air,
)
from asp_lib.core.types import Array
from asp_lib.models.flowsheet import Run, State
from asp_lib.symbols import C, K_La, Q_r, Q_w
from asp_tutor.cards import Message, Tint
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import Picture, picture
from asp_tutor.explorers.style import BLUE, GREEN, GREY, INK, PURPLE, guide, label, mark
from asp_tutor.questions.exercises import Exercise

if TYPE_CHECKING:
    from pandas import DataFrame

_AMMONIA, _NITRIFIERS, _GRID = BLUE, GREEN, "#E8E8E8"
_AMMONIA_AXIS = "Effluent ammonia (mg N/L)"
_POOR_DSVI, _COLD = 150, 9


@cache
def _at_rest(dsvi: float = USUAL_DSVI) -> State:
    return plant_for(dsvi=dsvi).steady_state(**DRY)


def _panels(figure: Figure, rows: int, columns: int, above: float = 0.3) -> list[Axes]:
    """Small axes at fixed places, `above` inches from the top. Fitting them is slow."""
    figure.set_layout_engine("none")
    height = figure.get_figheight()
    margins = {"left": 0.09, "right": 0.98, "bottom": 0.5 / height, "top": 1 - above / height}
    spacing = margins | {"wspace": 0.14 * columns, "hspace": 0.55}
    return list(figure.subplots(rows, columns, squeeze=False, gridspec_kw=spacing).flat)


def _from_zero(ax: Axes, highest: float) -> None:
    """A vertical scale with room for the `highest` value, and a few round ticks."""
    top = 1.15 * highest or 1
    ticks = MaxNLocator(4, steps=(1, 2, 2.5, 5, 10)).tick_values(0, top)
    ax.set_yticks([tick for tick in ticks if tick <= top])
    ax.set_ylim(0, top)
    ax.yaxis.set_major_formatter("{x:,g}")


def _over_the_permit(ax: Axes, limit: float) -> None:
    ax.axhspan(limit, 1e5, color=WARNING, alpha=0.08, lw=0)


@picture(
    "A settler in layers. Water rises from the feed to the weir, and sinks from it to the floor. "
    "In every layer the solids also sink through the water, by gravity.",
    height=2.7,
)
def layers(figure: Figure) -> None:
    ax = diagrams.sheet(figure)
    for layer in range(10):
        diagrams.box(ax, 24, 32.5 - 3 * layer, 18, 3, "", LIQUOR if layer >= 4 else CLEAR)
    diagrams.stream(ax, [(1, 20.5), (15, 20.5)], SLUDGE)
    diagrams.stream(ax, [(33, 32.5), (47, 32.5)])
    diagrams.stream(ax, [(33, 5.5), (47, 5.5)], SLUDGE)
    diagrams.stream(ax, [(36, 22), (36, 29)])
    diagrams.stream(ax, [(36, 19), (36, 10)])
    label(ax, 1, 20.5, "feed", SLUDGE, "above right")
    label(ax, 41, 32.5, "effluent", WATER, "above")
    label(ax, 41, 5.5, "underflow", SLUDGE, "below")
    label(ax, 36, 25, "$q_o$", WATER, "right")
    label(ax, 36, 15, "$u$", WATER, "right")
    diagrams.box(ax, 76, 18, 36, 7, "a layer below the feed, at $X_s$", LIQUOR)
    for x, colour, texts in (
        (64, WATER, ("with the water\n$u\\,X_\\mathrm{above}$", "$u\\,X_s$")),
        (84, SLUDGE, ("by gravity\n$j_\\mathrm{in}$", "$j_\\mathrm{out}$")),
    ):
        for top, text in zip((31, 14.5), texts, strict=True):
            diagrams.stream(ax, [(x, top), (x, top - 9.5)], colour)
            label(ax, x, top - 4.5, text, colour, "right")


_STORM_HOURS = np.linspace(0, 12, 49)
_MOST_SOLIDS, _THICKEST = 600, 10_000
_RECYCLE = Menu("Recycle pump", ("Running", "Stopped"), "Running")


@lru_cache(maxsize=64)
def _storm(
    returned: float = FLOW, wasted: float = 400, share: float = 0, recycle: bool = True
) -> Run:
    settings = {"return": returned, "waste": wasted, "recycle": 2 * FLOW if recycle else 0}
    feed = {"anoxic": 1 - share / 100, "second": share / 100}
    plant = plant_for(dsvi=_POOR_DSVI).with_settings(settings | {"feed": feed})
    return plant.simulate(
        weather([0, 1 / 24, 1], [1, 3, 3]),
        _STORM_HOURS / 24,
        start=_at_rest(_POOR_DSVI),
        tolerance=3e-3,
    )


def _storm_axes(figure: Figure) -> tuple[Axes, Axes, Axes]:
    section, blanket, solids = _panels(figure, 1, 3)
    hours: dict[str, Any] = {"xlim": (0, 12), "xticks": range(0, 13, 3), "xlabel": "Hours of rain"}
    section.set(xlim=(0, _THICKEST / 1000), xlabel="Solids (g/L)", title="The layers")
    section.set(ylim=(0, DEPTH), ylabel="Height (m)", yticks=range(DEPTH + 1))
    blanket.set(ylim=(0, DEPTH), yticks=range(DEPTH + 1), title="The blanket (m)", **hours)
    solids.set(ylim=(0, _MOST_SOLIDS), yticks=range(0, _MOST_SOLIDS + 1, 200), **hours)
    solids.set_title("Effluent solids (mg/L)", loc="right")
    section.set_yticklabels([*map(str, range(DEPTH)), "weir"])
    return section, blanket, solids


@explorer(
    "The blanket in a storm",
    alt="The rain pushes sludge from the tanks into the settler. The blanket climbs for about "
    "two hours, and solids pour over the weir as it nears the top.",
    axes=_storm_axes,
    height=2.5,
    hour=Slider("Hour shown", 0, 12, 0, step=0.5),
    returned=Slider(Q_r, 10_000, 40_000, FLOW, step=5000),
    wasted=Slider(Q_w, 0, 1200, 400, step=200),
    share=Slider("Feed to the last tank", 0, 100, 0, step=25, unit="%"),
    recycle=_RECYCLE,
)
def explore_storm(
    axes: tuple[Axes, Axes, Axes],
    hour: float,
    returned: float,
    wasted: float,
    share: float,
    recycle: str,
) -> dict[str, str]:
    section, blanket, solids = axes
    run, now = _storm(returned, wasted, share, recycle == "Running"), round(4 * hour)
    heights = np.linspace(DEPTH, 0, 11).repeat(2)[1:-1]
    thickness = np.minimum(run.layers[now], _THICKEST).repeat(2) / 1000
    section.fill([0, *thickness, 0], [DEPTH, *heights, 0], color=SLUDGE, alpha=0.6, lw=0)
    guide(section, [0, 10], [run.blanket[now]] * 2)
    label(section, 10, run.blanket[now], "blanket", GREY, "below left")
    lost = np.trapezoid(run.effluent_solids * (run.flow - wasted), run.time) / 1000
    for ax, curve in ((blanket, run.blanket), (solids, run.effluent_solids)):
        ax.plot(_STORM_HOURS, curve, color=SLUDGE)
        mark(ax, hour, min(curve[now], ax.get_ylim()[1]), SLUDGE)
    return {
        "Highest blanket": f"{run.blanket.max():.1f} m",
        "Highest solids": f"{run.effluent_solids.max():.0f} mg/L",
        "Lost to the river": f"{round(lost, -1):,.0f} kg",
        "Highest ammonia": f"{run.effluent_ammonia.max():.1f} mg N/L",
        "MLSS at the hour shown": f"{run.mlss[now]:,.0f} mg/L",
    }


_WARNING_DAYS, _FROST_DAYS = 14, 10
_COLD_DAYS = np.linspace(-_WARNING_DAYS, _FROST_DAYS, 97)


def _cold_spell(wasted: float = 400, warning: float = 0, oxygen: float = 2) -> Run:
    """The wasting changes `warning` days ahead, and the oxygen when the cold comes."""
    table = weather([0, _WARNING_DAYS, _WARNING_DAYS + 0.5, _WARNING_DAYS + _FROST_DAYS])
    table["temperature"] = [TEMPERATURE, TEMPERATURE, _COLD, _COLD]

    def operator(now: Any) -> dict[str, float]:
        orders = {"waste": wasted} if now.time >= _WARNING_DAYS - warning else {}
        return orders | (dict.fromkeys(AERATED, oxygen) if now.time >= _WARNING_DAYS else {})

    days = _COLD_DAYS + _WARNING_DAYS
    return plant_for().simulate(table, days, start=_at_rest(), controller=operator, interval="2 d")


def _cold_axes(figure: Figure) -> tuple[Axes, Axes]:
    ammonia, cells = _panels(figure, 1, 2, above=0.15)
    ammonia.set(ylim=(0, 8), yticks=range(0, 9, 2), ylabel=_AMMONIA_AXIS)
    cells.set(ylim=(0, 300), yticks=range(0, 301, 100), ylabel="Nitrifiers (mg COD/L)")
    for ax in (ammonia, cells):
        ax.set(xlim=(-_WARNING_DAYS, _FROST_DAYS), xlabel="Days from the start of the cold")
        ax.axvspan(0, _FROST_DAYS, color=CLEAR, lw=0)
        label(ax, _FROST_DAYS, ax.get_ylim()[1], f"{_COLD} °C", GREY, "below left")
    return ammonia, cells


@explorer(
    "A cold spell",
    alt="When the water cools, the ammonia rises within a day. The nitrifiers change only slowly, "
    "over weeks.",
    axes=_cold_axes,
    height=2.7,
    wasted=Slider(Q_w, 100, 400, 400, step=50),
    warning=Slider("Wasting is cut this early", 0, _WARNING_DAYS, 0, step=2, unit="d"),
    oxygen=Slider(C, 1.5, 4, 2, step=0.5, label="oxygen in the cold"),
)
def explore_cold(
    axes: tuple[Axes, Axes], wasted: float, warning: float, oxygen: float
) -> dict[str, str]:
    ammonia, cells = axes
    run = _cold_spell(wasted, warning, oxygen)
    nitrifiers, acted = run.tanks["second"]["X_BA"], round(4 * (_WARNING_DAYS - warning))
    ammonia.plot(_COLD_DAYS, run.effluent_ammonia, color=_AMMONIA)
    cells.plot(_COLD_DAYS, nitrifiers, color=_NITRIFIERS)
    mark(cells, -warning, nitrifiers[acted], _NITRIFIERS)
    return {
        "Highest ammonia": f"{run.effluent_ammonia.max():.1f} mg N/L",
        "On day 10": f"{run.effluent_ammonia[-1]:.1f} mg N/L",
        "MLSS on day 10": f"{run.mlss[-1]:,.0f} mg/L",
    }


@picture(
    "Our plant's three clocks. Each curve follows one sudden change. Look at the units along the "
    "bottom: minutes, hours and weeks.",
    height=2.5,
)
def three_clocks(figure: Figure) -> None:
    minutes, weeks = np.linspace(0, 60, 61), np.linspace(0, 6, 61)
    blown = with_fixed_air(plant_for(), 6.3, 6).simulate(
        weather([0, 1]), minutes / 1440, start=_at_rest()
    )
    older = plant_for().with_settings({"waste": 200})
    aged = older.simulate(weather([0, 42]), 7 * weeks, start=_at_rest())
    early = _STORM_HOURS <= 3
    panels = (
        ("More air", "Minutes", minutes, "Oxygen (mg/L)", blown.tanks["second"]["S_O"], OXYGEN),
        ("Rain", "Hours", _STORM_HOURS[early], "Blanket (m)", _storm().blanket[early], SLUDGE),
        (
            "Half the waste",
            "Weeks",
            weeks,
            "Nitrifiers (mg COD/L)",
            aged.tanks["second"]["X_BA"],
            _NITRIFIERS,
        ),
    )
    for ax, (cause, unit, times, what, values, colour) in zip(
        _panels(figure, 1, 3), panels, strict=True
    ):
        ax.plot(times, values, color=colour)
        ax.set(title=cause, xlabel=unit, ylabel=what)
        ax.set(xlim=(0, times[-1]), xticks=np.linspace(0, times[-1], 4))
        _from_zero(ax, values.max())


_DAY_HOURS, _MOST_AMMONIA = np.linspace(6, 30, 97), 12
_CLOCK: dict[str, Any] = {"xlim": (6, 30), "xticks": range(6, 31, 6), "xlabel": "Hour of the day"}
_CLOCK["xticklabels"] = ["6", "12", "18", "24", "6"]


def _day_axes(figure: Figure) -> tuple[Axes, Axes]:
    oxygen, ammonia = _panels(figure, 1, 2, above=0.15)
    return _through_a_day(oxygen, ammonia)


def _through_a_day(oxygen: Axes, ammonia: Axes, most: float = _MOST_AMMONIA) -> tuple[Axes, Axes]:
    oxygen.set(ylim=(0, 10), ylabel="Oxygen in the last tank (mg/L)")
    ammonia.set(ylim=(0, most), ylabel=_AMMONIA_AXIS)
    ammonia.yaxis.set_major_locator(MaxNLocator(5, steps=(1, 3, 5, 10)))
    for ax in (oxygen, ammonia):
        ax.set(**_CLOCK)
    _over_the_permit(ammonia, trials.PEAK_PERMIT)
    label(ammonia, 6, most, "over the\npermit", WARNING, "below right")
    return oxygen, ammonia


def _draw_day(axes: tuple[Axes, Axes], run: Run) -> None:
    axes[0].plot(_DAY_HOURS, run.tanks["second"]["S_O"], color=OXYGEN)
    axes[1].plot(_DAY_HOURS, run.effluent_ammonia, color=_AMMONIA)


@explorer(
    "Fixed air through a day",
    alt="With the blowers at one speed, the oxygen sags when the load is high and the ammonia "
    "peaks in the evening. More air lowers the peak.",
    axes=_day_axes,
    height=2.8,
    transfer=Slider(K_La, 4, 10, 4, step=0.5, label="air to both tanks"),
)
def explore_air(axes: tuple[Axes, Axes], transfer: float) -> dict[str, str]:
    trial = trials.day_trial()
    plant = with_fixed_air(trial.plant, transfer, transfer)
    run = plant.simulate(trial.table, trial.times, start=trial.start, flow_swing=trial.flow_swing)
    _draw_day(axes, run)
    return {
        "Highest ammonia": f"{run.effluent_ammonia.max():.2f} mg N/L",
        "Highest oxygen": f"{run.tanks['second']['S_O'].max():.1f} mg/L",
        "Blowers' energy": f"{run.aeration_energy.mean():,.0f} kWh/d",
    }


def your_day(task: Exercise) -> Picture | Message:
    """The day under the controller that `task`, which is exercise 15.5, last checked."""
    question, orders = last_orders(task, "15.5")
    if orders is None:
        return Message(
            "Check a controller that runs the whole day, and then run this cell again.", Tint.ASIDE
        )
    return _day(question.replayed(orders, task.seed))


@picture(
    "The day of exercise 15.5, with the function that you last checked: the air that each tank "
    "gets, the oxygen and the ammonia."
)
def _day(figure: Figure, run: Run) -> None:
    air, oxygen, ammonia = _panels(figure, 1, 3, above=0.15)
    most = max(_MOST_AMMONIA, 1.25 * run.effluent_ammonia.max())
    _draw_day(_through_a_day(oxygen, ammonia, most), run)
    for name, colour, style in zip(AERATED, (GREY, INK), ("-", ":"), strict=True):
        air.step(
            _DAY_HOURS[1:], run.transfer[name][1:] / 24, style, color=colour, label=name, lw=1.5
        )
    air.set(ylim=(0, 15), yticks=range(0, 13, 3), ylabel="$K_{La}$ (/h)", **_CLOCK)
    air.legend(frameon=False, ncols=2, loc="upper left", handlelength=1, columnspacing=0.8)


@picture(
    "The month of exercise 15.6, with the effluent above and the sludge below. The grey bands are "
    "the three troubles, and the dashed lines are the permit.",
    height=3.6,
)
def your_month(figure: Figure, task: Exercise) -> None:
    """The controller that `task`, which is exercise 15.6, last checked."""
    question, orders = last_orders(task, "15.6")
    run = question.replayed(orders or [], task.seed)
    whose = "the plant left alone" if orders is None else "the function that you last checked"
    figure.suptitle(f"With {whose}", x=0.01, ha="left", fontsize=11)
    middays, daily_ammonia = np.arange(trials.MONTH) + 0.5, trials.daily(run, run.effluent_ammonia)
    effluent = [
        ("Daily ammonia (mg N/L)", middays, daily_ammonia, _AMMONIA, trials.AMMONIA_PERMIT),
        ("Effluent solids (mg/L)", run.time, run.effluent_solids, SLUDGE, trials.SOLIDS_PERMIT),
    ]
    sludge = [
        ("MLSS (mg/L)", run.time, run.mlss, SLUDGE, 0),
        ("Blanket (m)", run.time, run.blanket, SLUDGE, 0),
    ]
    if orders:
        effluent.append(("Feed to anoxic (%)", run.time, 100 * run.feed["anoxic"], INK, 0))
        sludge.append(("Waste flow (m³/d)", run.time, run.pumps["waste"], INK, 0))
    axes = _panels(figure, 2, len(sludge), above=0.6)
    troubles = trials.troubles(question.numbers(task.seed))
    for ax, (title, times, values, colour, permit) in zip(axes, effluent + sludge, strict=True):
        ax.plot(times, values, color=colour, lw=1.4)
        ax.set(xlim=(0, trials.MONTH), xticks=range(0, trials.MONTH + 1, 10))
        ax.set_title(title, fontsize=10)
        _from_zero(ax, 1.1 * max(np.max(values), permit))
        if permit:
            guide(ax, [0, trials.MONTH], [permit, permit], WARNING)
        for first, last in troubles.values():
            ax.axvspan(first, last, color=_GRID, lw=0, zorder=0)
    label(axes[0], 0, trials.AMMONIA_PERMIT, "permit", WARNING, "above right", fontsize=9)
    bottom_row = axes[len(effluent) :]
    for name, span in troubles.items():
        label(bottom_row[0], sum(span) / 2, 0, name.split()[0], GREY, fontsize=9)
    for ax in bottom_row:
        ax.set_xlabel("Day")


@picture("A month of simulated records, with one reading of each at midday.", height=3.8)
def log_book(figure: Figure, records: "DataFrame") -> None:
    """The `records` of exercise 15.7."""
    colours = (WATER, OXYGEN, _AMMONIA, PURPLE, SLUDGE, SLUDGE, SLUDGE)
    *axes, spare = _panels(figure, 2, 4)
    spare.remove()
    for ax, (name, (_, unit, _)), colour in zip(axes, faults.COLUMNS.items(), colours, strict=True):
        _against_days(ax, records["day"], records[name].to_numpy(), colour, ".-")
        ax.set_title(f"{name} ({unit})", fontsize=9.5, loc="right")
        ax.set_xticks(range(0, faults.DAYS + 1, 10))
        ax.grid(axis="x", color=_GRID)


@picture(
    "Each panel is one result of the run. Flows are in m³/d, the blanket is in m, and "
    "concentrations are in mg/L.",
    height=2.6,
)
def history(figure: Figure, run: Run, *columns: str) -> None:
    """These `columns` of a `run`'s frame, side by side."""
    frame = run.frame()
    for ax, name in zip(_panels(figure, 1, len(columns)), columns, strict=True):
        _against_days(ax, frame.index, frame[name].to_numpy(), BLUE, "-")
        ax.set_title(name)


def _against_days(ax: Axes, days: Any, values: Array, colour: str, style: str) -> None:
    ax.plot(days, values, style, color=colour, lw=1.2, markersize=4)
    ax.set(xlabel="Day" if ax.get_subplotspec().is_last_row() else "")  # type: ignore[union-attr]
    _from_zero(ax, values.max())
