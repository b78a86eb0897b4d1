"""Figures and explorers for chapter 4."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asp_book.diagrams import (
    BIOMASS,
    OXYGEN,
    SLUDGE,
    SUBSTRATE,
    WARNING,
    WATER,
    settler,
    sheet,
    stream,
    tank,
)
from asp_lib.core.quantities import Given
from asp_lib.core.results import Table
from asp_lib.core.units import number_text
from asp_lib.models import step_aeration
from asp_lib.symbols import S_0, R, X_r, f_q, k_d, theta_c
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import GREY, INK, PURPLE, guide, label, mark

_BIOMASS_AXIS = "Biomass (mg VSS/L)"
_CENTRES = (20, 35, 50, 65)
_MIXTURE = PURPLE

_FOUR_TANKS: dict[str, Any] = {
    "flow": 800,
    "return_flow": 400,
    "tank_volume": 240,
    "tank_substrate": [4, 6, 8, 10],
    "growth_yield": 0.65,
}
_SET_RETURN = 10_000  # mg VSS/L, as the problem gives it
_FLOW = 21_600
_PLANT: dict[str, float] = {
    "flow": _FLOW,
    "volume": 4700,
    "influent_substrate": 250,
    "max_growth_rate": 3,
    "half_saturation": 60,
    "growth_yield": 0.5,
    "decay_rate": 0.06,
}


def _train(figure: Figure, header: str, feeds: list[str]) -> Axes:
    """Four tanks under a feed pipe, and their settler. The return pipe is left to the caller."""
    ax = sheet(figure)
    for number, (x, feed) in enumerate(zip(_CENTRES, feeds, strict=True), start=1):
        tank(ax, x, 17, f"Tank {number}\n$S_{number}$, $X_{number}$", 11, 11)
        stream(ax, [(x, 30), (x, 22.5)], header)
        label(ax, x, 26.5, feed, header, "right")
        stream(ax, [(x + 5.5, 17), (x + 9.5 if number < 4 else 76, 17)], SLUDGE)
    ax.plot([10, _CENTRES[-1]], [30, 30], color=header, linewidth=1.8)
    label(ax, 0.5, 30, "Feed $Q$, $S_0$", WATER, "above right")
    settler(ax, 82, 17, width=12)
    stream(ax, [(88, 17), (99.5, 17)])
    label(ax, 100, 17, "Effluent\n$S_4$", WATER, "above left")
    label(ax, 44, 4, "Return sludge $Q_r$, $X_r$, $S_4$", SLUDGE, "above")
    return ax


@picture(
    "The feed and the return sludge are mixed first. A quarter of the mixture goes to each of four "
    "tanks in series, and the last tank flows to the settler.",
    height=2.6,
)
def mixed_layout(figure: Figure) -> None:
    ax = _train(figure, _MIXTURE, ["¼"] * 4)
    stream(ax, [(1, 30), (10, 30)])
    stream(ax, [(82, 7), (82, 4), (10, 4), (10, 29.7)], SLUDGE)
    label(ax, 44, 30, "Mixture, $Q + Q_r$", _MIXTURE, "above")


@picture(
    "Step feed. All the return sludge enters the first tank, and only the feed is shared out. "
    "Waste sludge leaves from the bottom of the settler.",
    height=2.6,
)
def step_feed_layout(figure: Figure) -> None:
    ax = _train(figure, WATER, [f"share {number}" for number in range(1, 5)])
    ax.plot([1, 10], [30, 30], color=WATER, linewidth=1.8)
    stream(ax, [(82, 7), (82, 4), (7, 4), (7, 17), (14.5, 17)], SLUDGE)
    stream(ax, [(82, 4), (99.5, 4)], SLUDGE)
    label(ax, 100, 4, "Waste $P_x$", SLUDGE, "above left")


def _bars(ax: Axes, heights: NDArray[np.float64], left: float, right: float, colour: str) -> None:
    """A bar for each tank, as one artist, since a frame pays for each."""
    edges = np.add.outer(np.arange(1, len(heights) + 1), [left, right]).ravel()
    steps = np.column_stack([heights, np.zeros(len(heights))]).ravel()[:-1]
    ax.stairs(steps, edges, fill=True, color=colour)


def _audit_axes(figure: Figure) -> Sequence[Axes]:
    tanks, loop = figure.subplots(1, 2)
    tanks.set(xlim=(0.4, 4.6), ylim=(0, 70), xticks=[1, 2, 3, 4], xlabel="Tank")
    tanks.set(ylabel="Rate (kg VSS/d)", title="In the tanks")
    label(tanks, 0.4, 70, "■ grows", BIOMASS, "below right")
    label(tanks, 1.9, 70, "■ decays", WARNING, "below right")
    loop.set(xlim=(4000, 12000), ylim=(-150, 150), xticks=[4000, 8000, 12000])
    loop.set(xlabel="Return biomass $X_r$ (mg VSS/L)", ylabel="In minus returned (kg VSS/d)")
    loop.set_title("At the settler")
    loop.axhspan(-150, 0, color=WARNING, alpha=0.1, linewidth=0)
    label(loop, 12000, 150, "sludge to waste", GREY, "below left")
    label(loop, 4000, -150, "sludge from nowhere", WARNING, "above right")
    return tanks, loop


@explorer(
    "Do the four tanks balance?",
    alt="Growth and decay in each tank, and the sludge left over at the settler.",
    axes=_audit_axes,
    return_biomass=Slider(X_r, 4000, 12000, _SET_RETURN, step=100),
    influent_substrate=Slider(S_0, 200, 300, 250, step=10),
    decay_rate=Slider(k_d, 0.03, 0.06, 0.05, step=0.005),
)
def explore_audit(
    axes: Sequence[Axes], *, return_biomass: float, **settings: float
) -> dict[str, str]:
    tanks, loop = axes
    # The surplus is a straight line in X_r. Its slope is to be predicted, so the slider draws it.
    returns = np.array([return_biomass, _SET_RETURN])
    cases = step_aeration.tank_biomass(return_biomass=returns, **_FOUR_TANKS, **settings)
    held = _FOUR_TANKS["tank_volume"] * cases.biomass[:, 0] / 1000
    grown, decayed = cases.growth_rate[:, 0] * held, settings["decay_rate"] * held
    _bars(tanks, grown, -0.35, 0, BIOMASS)
    _bars(tanks, decayed, 0, 0.35, WARNING)
    load, surplus = cases.settler_load[0], cases.settler_surplus[0]
    loop.plot(returns, cases.settler_surplus, color=SLUDGE)
    mark(loop, return_biomass, surplus)
    return {
        "Growth": f"{grown.sum():.0f} kg/d",
        "Decay": f"{decayed.sum():.0f} kg/d",
        "Settler receives": f"{load:,.0f} kg/d",
        "Settler returns": f"{load - surplus:,.0f} kg/d",
        "Left to waste": f"{number_text(round(surplus))} kg/d",
    }


_FAINTEST = 0.01  # mg/L, far below what a BOD test can see


def _effluent(substrate: float) -> str:
    return (
        f"{number_text(substrate, 3)} mg/L" if substrate >= _FAINTEST else f"below {_FAINTEST} mg/L"
    )


def compare(plant: dict[str, Given], splits: dict[str, list[float]]) -> Table:
    """One plant at steady state under each named feed split."""
    rows = []
    notes: list[str] = []
    for name, split in splits.items():
        train = step_aeration.steady_state(**plant, feed_split=split)
        notes += [note for note in train.notes if note not in notes]
        rows.append(
            [
                name,
                "washout" if train.washed_out else _effluent(train.effluent_substrate),
                f"{number_text(train.oxygen_uptake.max() / 24, 3)} mg/(L·h)",
                f"{number_text(train.inventory / 1000, 3)} t",
                f"{number_text(train.settler_load / 1000, 3)} t/d",
            ]
        )
    header = ["Layout", "Effluent", "Peak oxygen uptake", "Inventory", "Load on settler"]
    return Table(header, rows, notes)


def _train_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 3)
    axes[0].set(yscale="log", ylim=(0.7 * _FAINTEST, 1000), title="Substrate (mg/L)")
    axes[0].set_yticks([0.01, 0.1, 1, 10, 100], ["≤ 0.01", "0.1", "1", "10", "100"])
    axes[0].minorticks_off()
    axes[1].set(ylim=(0, 10000), title=_BIOMASS_AXIS)
    axes[2].set(ylim=(0, 280), title="Oxygen (mg/(L·h))")
    for ax in axes:
        ax.set(xlim=(0, 1))
        ax.set_xticks([0, 1], ["inlet", "outlet"])
    figure.supxlabel("Along the reactor.   ▼ feed enters   - - complete mix", fontsize=10.5)
    return axes


@explorer(
    "Build your own plant",
    alt="Substrate, biomass and oxygen uptake from tank to tank, beside those of complete mix.",
    axes=_train_axes,
    tanks=Slider("Number of tanks", 1, 8, 4, step=1),
    first=Slider("First tank to be fed", 1, 8, 1, step=1),
    fed=Slider("Tanks that share the feed", 1, 8, 1, step=1),
    sludge_age=Slider(theta_c, 0.3, 12, 10, step=0.1),
    recycle_ratio=Slider(R, 0.5, 1.5, 0.75, step=0.05),
)
def explore_train(
    axes: Sequence[Axes],
    *,
    tanks: int,
    first: int,
    fed: int,
    sludge_age: float,
    recycle_ratio: float,
) -> dict[str, str]:
    first, last = min(first, tanks), min(first + fed - 1, tanks)
    split = np.zeros(tanks)
    split[first - 1 : last] = 1 / (last - first + 1)
    plant = _PLANT | {"sludge_age": sludge_age, "return_flow": recycle_ratio * _FLOW}
    train = step_aeration.steady_state(**plant, feed_split=split)
    mixed = step_aeration.steady_state(**plant, feed_split=[1])
    edges = np.linspace(0, 1, tanks + 1)
    for ax, profile, reference, colour in (
        (axes[0], np.maximum(train.substrate, _FAINTEST), mixed.substrate, SUBSTRATE),
        (axes[1], train.biomass, mixed.biomass, BIOMASS),
        (axes[2], train.oxygen_uptake / 24, mixed.oxygen_uptake / 24, OXYGEN),
    ):
        ax.plot(edges.repeat(2)[1:-1], profile.repeat(2), color=colour)
        guide(ax, [0, 1], reference.repeat(2))
    inlets = (np.flatnonzero(split) + 0.5) / tanks
    axes[0].plot(inlets, np.full(inlets.size, 600), "v", color=INK)
    if train.washed_out:
        label(axes[1], 0.5, 5000, "washout", WARNING)
    return {
        "Feed goes to": f"tank {first}" if first == last else f"tanks {first} to {last}",
        "Effluent": _effluent(train.effluent_substrate),
        "Peak oxygen uptake": f"{train.oxygen_uptake.max() / 24:.0f} mg/(L·h)",
        "Inventory": f"{train.inventory / 1000:.1f} t",
        "Load on settler": f"{train.settler_load / 1000:.0f} t/d",
    }


# Hours from the start of the storm, with one just before it to show the jump.
_HOURS = np.sort(np.r_[np.arange(-30, 61) / 10, -0.001])


def _storm_axes(figure: Figure) -> Sequence[Axes]:
    load, tanks = figure.subplots(1, 2, width_ratios=(3, 2))
    load.set(xlim=(-3, 6), ylim=(0, 370), xlabel="Hours since the storm flow arrived")
    load.set(ylabel="Load on the settler (t VSS/d)")
    load.axvspan(0, 6, color=WATER, alpha=0.07, linewidth=0)
    label(load, -3, 370, "dry", GREY, "below right")
    label(load, 0, 370, "storm", WATER, "below right")
    tanks.set(xlim=(0.4, 4.6), ylim=(0, 10500), xticks=[1, 2, 3, 4], ylabel=_BIOMASS_AXIS)
    tanks.set_xlabel("Tank (- - before any change)")
    return load, tanks


@explorer(
    "A storm, and a gate to move the feed",
    alt="The load on the settler, which jumps with the flow, and the biomass in each tank.",
    axes=_storm_axes,
    target=Slider("Move the feed to tank", 1, 4, 3, step=1),
    moved=Slider("Share of the feed moved", 0, 100, 0, step=5, unit="%"),
    switch=Slider("Move it at hour", -3, 3, 0, step=0.5),
    peak_factor=Slider(f_q, 1, 3, 2.5, step=0.1),
    recycle_ratio=Slider(R, 0.5, 1.25, 0.75, step=0.05, label="dry-weather recycle ratio"),
    clock=Slider("Take readings at hour", -3, 6, 6, step=0.5),
)
def explore_storm(
    axes: Sequence[Axes],
    *,
    target: int,
    moved: float,
    switch: float,
    peak_factor: float,
    recycle_ratio: float,
    clock: float,
) -> dict[str, str]:
    load_ax, tanks_ax = axes
    split = np.array([1 - moved / 100, 0, 0, 0])
    split[target - 1] += moved / 100
    run = step_aeration.storm(
        **_PLANT,
        return_flow=recycle_ratio * _FLOW,
        sludge_age=10,
        feed_split=[1, 0, 0, 0],
        times=(_HOURS + 3) / 24,
        storm_flow=peak_factor * _FLOW,
        storm_start=3 / 24,
        storm_split=split,
        switch_time=(switch + 3) / 24,
    )
    load, now = run.settler_load / 1000, np.argmin(abs(_HOURS - clock))
    # With the feed left in tank 1 the biomass hardly changes, so the load follows the flow.
    unmoved = load[0] * (peak_factor + recycle_ratio) / (1 + recycle_ratio)
    guide(load_ax, [0, 6], [unmoved] * 2, WARNING)
    label(load_ax, 6, unmoved, "feed left in tank 1", WARNING, "above left")
    guide(load_ax, [switch] * 2, [0, 370])
    side = "above left" if switch > 0 else "above right"
    label(load_ax, switch, 0, f"{moved:.0f} % to tank {target}", GREY, side)
    load_ax.plot(_HOURS, load, color=SLUDGE)
    mark(load_ax, clock, load[now])
    _bars(tanks_ax, run.biomass[:, now], -0.4, 0.4, BIOMASS)
    tanks_ax.plot([0.4, 4.6], [run.biomass[:, 0].mean()] * 2, "--", color=INK, linewidth=1)
    return {
        "Load on settler": f"{load[now]:.0f} t/d",
        "Highest load": f"{load.max():.0f} t/d",
        "Inventory": f"{run.inventory[now] / 1000:.1f} t",
        "Effluent": _effluent(run.effluent_substrate[now]),
        "Return must reach": f"{round(run.return_biomass[now], -2):,.0f} mg VSS/L",
    }
