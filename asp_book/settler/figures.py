"""Figures and explorers for chapter 7."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from asp_book.diagrams import CLEAR, LIQUOR, SLUDGE, WARNING, WATER, sheet, stream
from asp_lib.core.equations import evaluate
from asp_lib.core.units import number_text
from asp_lib.models import settler, uct

from asp_lib.symbols import (  # isort: skip
    A, DSVI, Q, Q_p, Q_r, S_ti, X_rt, X_s, X_t, c_S, f_q, f_r, j_a, j_t, q_o, theta_c, u,
)  # fmt: skip
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, guide, label, mark

_THICK = "#C9A67E"
# In kg/m³, so that a slope on a flux diagram is a velocity in m/h.
_LAYERS = 20 * np.linspace(0, 1, 120) ** 1.5
_LAYER_AXIS, _FLUX_AXIS = "Solids $X_s$ (kg/m³, or 1,000 mg/L)", "Flux (kg/(m²·h))"


@picture(
    "A settler in section. Mixed liquor enters in the middle. Above that level water rises to the "
    "weir. Below it the return flow draws the thickening sludge down."
)
def section(figure: Figure) -> None:
    ax = sheet(figure)
    floor = [(76, 12), (50, 7), (24, 12)]
    ax.add_patch(Polygon([(24, 36), (76, 36), *floor], facecolor=CLEAR))
    ax.add_patch(Rectangle((24, 16), 52, 8, facecolor=LIQUOR))
    ax.add_patch(Polygon([(24, 16), (76, 16), *floor], facecolor=_THICK))
    ax.plot(*zip((76, 35.6), *floor, (24, 38), strict=True), color=INK, linewidth=1.4)
    stream(ax, [(1, 40.5), (50, 40.5), (50, 24)], SLUDGE)
    label(ax, 0.5, 40.5, "from the reactor\n$Q + Q_r$ at $X_t$", SLUDGE, "below right")
    stream(ax, [(76, 36), (99, 36)])
    label(ax, 99.5, 36, "over the weir: $Q$", WATER, "above left")
    stream(ax, [(50, 7), (50, 2), (1, 2)], SLUDGE)
    label(ax, 0.5, 2, "return: $Q_r$ at $X_{rt}$", SLUDGE, "above right")
    label(ax, 63, 36, "surface area $A$")
    for x, start, end, text, colour in (
        (27, 26, 34, "water rises\nat $q_o = Q/A$", WATER),
        (55, 34, 26, "sludge settles\nat $V_s$", SLUDGE),
        (27, 23.5, 16.5, "water sinks\nat $u = Q_r/A$", WATER),
    ):
        stream(ax, [(x, start), (x, end)], colour)
        label(ax, x + 0.5, (start + end) / 2, text, colour, "right")
    label(ax, 50, 12.5, "sludge blanket", INK, "")
    label(ax, 77, 30, "clarification", INK, "right", fontweight="bold")
    label(ax, 77, 18, "thickening", INK, "right", fontweight="bold")
    guide(ax, [24, 93], [24, 24])


@picture(
    "Four one-litre cylinders, with illustrative readings. A good sludge settles to 400 mL. "
    "A bulking sludge hardly moves, and shows its true index only when diluted.",
    height=2.7,
)
def cylinders(figure: Figure) -> None:
    ax = sheet(figure)
    for x, title, solids, settled, index in (
        (11, "At the start", 4000, 1000, ""),
        (35, "Good sludge", 4000, 400, "SVI"),
        (59, "Bulking sludge", 4000, 960, "SVI"),
        (83, "The same, diluted", 500, 160, "DSVI"),
    ):
        level = 8 + 22 * settled / 1000
        ax.add_patch(Rectangle((x - 3, 8), 6, 22, facecolor=CLEAR))
        ax.add_patch(Rectangle((x - 3, 8), 6, level - 8, facecolor=SLUDGE if index else _THICK))
        ax.plot([x - 3, x - 3, x + 3, x + 3], [31.5, 8, 8, 31.5], color=INK, linewidth=1.2)
        label(ax, x, 31.5, title)
        label(ax, x + 3, level, f"{settled:,} mL", SLUDGE, "right")
        value = settler.VOLUME_INDEX(SV_30=settled, X_t=solids)
        result = f"\n{index} = {value:.0f} mL/g" if index else ""
        label(ax, x, 8, f"{solids:,} mg/L{result}", INK, "below", linespacing=1.4)


@picture(
    "Left: gravity flux rises to a peak, which is far lower for a poorer sludge. "
    "Right: adding the underflow's flux gives a total with a dip, which is the limiting flux."
)
def flux_curves(figure: Figure) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    for dsvi, colour in ((70, GREEN), (150, PURPLE), (100, INK)):
        sludge = evaluate({DSVI: dsvi, X_s: 1000 * _LAYERS}, *settler.SETTLING_CONSTANTS)
        gravity = settler.GRAVITY_FLUX.evaluate(sludge)
        left.plot(_LAYERS, gravity, color=colour)
        label(left, _LAYERS[gravity.argmax()] + 0.4, gravity.max(), str(dsvi), colour)
    flows = evaluate(
        sludge | {Q_r: 16_800, A: 1100}, settler.UNDERFLOW_VELOCITY, settler.TOTAL_FLUX
    )
    state = settler.state_point(flow=21_600, return_flow=16_800, area=1100, mlss=4375, dsvi=100)
    dip, limit = state.limiting_concentration / 1000, state.limiting_flux / 24
    right.plot(_LAYERS, gravity, color=INK, linewidth=1.2)
    right.plot(_LAYERS, flows[u] * _LAYERS, color=SLUDGE, linewidth=1.2)
    right.plot(_LAYERS, flows[j_t], color=BLUE)
    guide(right, [0, dip, dip], [limit, limit, 0])
    mark(right, dip, limit)
    label(right, dip, limit + 0.3, "$j_L$")
    label(right, dip, 0, "$X_L$", GREY, "above left")
    label(right, 4, flows[j_t][_LAYERS < 8].max(), "total", BLUE)
    label(right, 13, 1, "gravity", INK, "above right")
    label(right, 12.5, 8, "underflow", SLUDGE, "below right")
    for ax, title in (
        (left, "Gravity alone, at three DSVIs"),
        (right, "DSVI 100, with $u$ = 0.64 m/h"),
    ):
        ax.set(xlim=(0, 20), ylim=(0, 13), xlabel="Solids $X_s$ (kg/m³)", title=title)
    left.set_ylabel(_FLUX_AXIS)


_VERDICTS = {
    (False, False): "copes",
    (False, True): "fails in thickening",
    (True, False): "fails in clarification",
    (True, True): "fails in both ways",
}


def _state_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 20), ylim=(0, 16), xlabel=_LAYER_AXIS, ylabel=_FLUX_AXIS)
    ax.set_xticks(range(0, 21, 2))
    # Lines that swing right across the picture cannot carry their labels with them.
    for height, text, colour in (
        (13.2, "— gravity flux", INK),
        (11.8, "— overflow line", WATER),
        (10.4, "— underflow line", ORANGE),
    ):
        label(ax, 15, height, text, colour, "right")
    return ax


@explorer(
    "The state point",
    alt="The gravity flux curve, with a rising overflow line and a falling underflow line that "
    "cross at the state point. Shading shows where the underflow line runs above the curve.",
    axes=_state_axes,
    flow=Slider(Q, 12_000, 60_000, 54_000, step=600),
    return_flow=Slider(Q_r, 6000, 42_000, 16_800, step=600),
    area=Slider(A, 900, 2400, 1100, step=50),
    mlss=Slider(X_t, 2000, 5500, 4375, step=125),
    dsvi=Slider(DSVI, 60, 200, 100, step=5, label="diluted index"),
)
def explore_state_point(ax: Axes, **settings: float) -> dict[str, str]:
    state = settler.state_point(**settings)
    sludge = evaluate({DSVI: settings["dsvi"], X_s: 1000 * _LAYERS}, *settler.SETTLING_CONSTANTS)
    gravity = settler.GRAVITY_FLUX.evaluate(sludge)
    sinking = settler.UNDERFLOW_VELOCITY.evaluate(
        {Q_r: settings["return_flow"], A: settings["area"]}
    )
    feed, rising = settings["mlss"] / 1000, state.overflow_rate / 24
    applied, limit = state.applied_flux / 24, state.limiting_flux / 24
    underflow = applied - sinking * _LAYERS
    failures = (state.clarification_fails, state.thickening_fails)
    colour = WARNING if any(failures) else GREEN
    overloaded = (feed <= _LAYERS) & (underflow > gravity)
    ax.fill_between(_LAYERS, gravity, underflow, overloaded, color=WARNING, alpha=0.25, linewidth=0)
    ax.plot(_LAYERS, gravity, color=INK)
    ax.plot([0, 1.4 * feed], [0, 1.4 * feed * rising], color=WATER)
    ax.plot([0, applied / sinking], [applied, 0], color=ORANGE)
    guide(ax, [feed, feed], [0, feed * rising])
    mark(ax, feed, feed * rising, colour)
    label(ax, 20, 16, f"The settler {_VERDICTS[failures]}", colour, "below left", fontweight="bold")
    surplus = max(applied - limit, 0) * settings["area"]
    return {
        "Overflow rate": f"{rising:.2f} m/h",
        "Settling velocity": f"{state.settling_velocity / 24:.2f} m/h",
        "Applied flux": j_a.text(applied, 3),
        "Limiting flux": j_a.text(limit, 3),
        "Return solids": X_rt.text(round(state.return_solids, -1)),
        "Solids not returned": f"{round(surplus, -1):,.0f} kg/h",
    }


@picture(
    "Chapter 3's settler in dry weather. The state point is below the gravity flux curve, and to "
    "its right the underflow line stays below the curve too."
)
def dry_weather(figure: Figure) -> None:
    explore_state_point.draw(_state_axes(figure), **explore_state_point.starts | {"flow": 21_600})


@picture(
    "The highest MLSS that a settler can take falls steeply as the DSVI rises. At a peak overflow "
    "rate of 49 m/d, a plant at 4,375 mg/L needs a DSVI of 72 mL/g or less."
)
def maximum_mlss(figure: Figure) -> None:
    ax = figure.subplots()
    ax.set(xlim=(50, 250), ylim=(0, 8000), xlabel="DSVI (mL/g)", ylabel="Highest MLSS (mg/L)")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    indices = np.linspace(50, 250, 80)
    sludge = evaluate({DSVI: indices, f_r: settler.FLUX_RATING, A: 1}, *settler.SETTLING_CONSTANTS)
    for rate, colour, height in ((20, GREEN, 7500), (34, BLUE, 6700), (49, WARNING, 5900)):
        ax.plot(indices, settler.MAXIMUM_SOLIDS.evaluate(sludge | {Q_p: rate}), color=colour)
        label(ax, 250, height, f"— peak overflow rate {q_o.text(rate)}", colour, "left")
    mark(ax, 100, 4375)
    guide(ax, [50, 250], [4375] * 2)
    label(ax, 250, 4375, "chapter 3's plant", GREY, "below left")


_FLOW = 15_000
_SOLIDS = np.arange(1000, 10_001, 50.0)


def _cost_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(1000, 10_000), ylim=(0, 18_000))
    ax.set_yticks(range(0, 18_001, 3000))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:,.0f}")
    ax.set(xlabel="Reactor solids $X_t$ (mg/L)", ylabel="Cost (relative units)")
    for x, text, colour in (
        (1000, "— reactor", SLUDGE),
        (2700, "— settler", WATER),
        (4300, "— total", INK),
        (5700, "— total, with limits on tank size", ORANGE),
    ):
        label(ax, x, 18_000, text, colour, "above right")
    return ax


@explorer(
    "The cheapest reactor solids",
    alt="Reactor cost falls with MLSS and settler cost rises, so their total has a broad minimum. "
    "With limits on tank size the total jumps wherever another tank is needed.",
    axes=_cost_axes,
    influent_cod=Slider(S_ti, 300, 900, 750, step=25),
    sludge_age=Slider(theta_c, 5, 25, 20, step=1),
    peak_factor=Slider(f_q, 1.5, 3.5, 2.5, step=0.1),
    dsvi=Slider(DSVI, 60, 180, 100, step=5, label="diluted index"),
    settler_price=Slider(c_S, 20, 45, 30, step=1),
)
def explore_cost(
    ax: Axes, *, influent_cod: float, sludge_age: float, peak_factor: float, **settings: float
) -> dict[str, str]:
    mass = uct.design(
        flow=_FLOW,
        influent_cod=influent_cod,
        soluble_inert_fraction=0.07,
        particulate_inert_fraction=0.15,
        influent_iss=48 * influent_cod / 750,
        sludge_age=sludge_age,
        temperature=14,
        reactor_tss=4000,  # the mass does not depend on it
    ).tss_mass
    peak = settler.PEAK_FLOW.evaluate({f_q: peak_factor, Q: _FLOW})
    plant: dict[str, Any] = settings | {"tss_mass": mass, "peak_flow": peak}
    smooth = settler.plant_cost(mlss=_SOLIDS, size_limits=False, **plant)
    best = settler.cheapest_plant(size_limits=False, **plant)
    built = settler.cheapest_plant(**plant)
    stepped = settler.plant_cost(mlss=_SOLIDS, **plant).total_cost
    ax.plot(_SOLIDS, smooth.reactor_cost, color=SLUDGE, linewidth=1.4)
    ax.plot(_SOLIDS, smooth.settler_cost, color=WATER, linewidth=1.4)
    ax.plot(_SOLIDS, stepped, color=ORANGE, linewidth=1.4)
    ax.plot(_SOLIDS, smooth.total_cost, color=INK)
    ax.plot([built.mlss], [built.total_cost], "D", color=ORANGE, markersize=6)
    guide(ax, [best.mlss] * 2, [0, best.total_cost])
    mark(ax, best.mlss, best.total_cost)
    near = _SOLIDS[smooth.total_cost <= 1.05 * best.total_cost]
    beyond = " or more" if near[-1] == _SOLIDS[-1] else ""
    return {
        "Cheapest MLSS": f"{best.mlss:,.0f} mg/L",
        "Its cost": number_text(round(best.total_cost, -1)),
        "Within 5 % of that": f"{near[0]:,.0f} to {near[-1]:,.0f} mg/L{beyond}",
        "With size limits": f"{built.mlss:,.0f} mg/L",
        "Reactors to build": f"{built.reactors:.0f} × {built.volume / built.reactors:,.0f} m³",
        "Settlers to build": f"{built.settlers:.0f} × {built.diameter:.0f} m across",
    }
