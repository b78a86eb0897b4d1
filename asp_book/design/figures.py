"""Figures and explorers for chapter 3."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from asp_book.diagrams import (
    BIOMASS,
    LIQUOR,
    OXYGEN,
    SLUDGE,
    SUBSTRATE,
    WARNING,
    WATER,
    plant,
    settler,
    sheet,
    stream,
)
from asp_lib.core.equations import evaluate
from asp_lib.core.units import number_text
from asp_lib.models import cmas, design
from asp_lib.models.kinetics import CELL_OXYGEN

from asp_lib.symbols import (  # isort: skip
    B_e, B_x, FM, G_d, K_s, L_v, MO_c, P_t, Q, Q_w, S, S_0, S_min, V, X, X_et, X_rt, Y, f_5, f_b,
    f_cv, k_d, mu_m, theta_c,
)  # fmt: skip
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, ORANGE, guide, label, mark

_EXAMPLE: dict[str, float] = {
    "flow": 21600,
    "influent_bod": 250,
    "effluent_bod": 20,
    "effluent_solids": 22,
    "mlvss": 3500,
    "return_solids": 10000,
    "sludge_age": 10,
    "growth_yield": 0.5,
    "decay_rate": 0.06,
    "bod5_ratio": 0.68,
    "transfer_efficiency": 0.08,
}


@picture(
    "The plant to be sized. Air enters the reactor. Solids leave by two routes: in the waste "
    "sludge, and over the settler's weir with the effluent."
)
def flow_diagram(figure: Figure) -> None:
    ax = plant(
        figure,
        influent="Settled sewage\n$Q$, $S_0$",
        reactor="Reactor\n$V$, $X$, $S$",
        effluent="Effluent\n$Q - Q_w$, $S$, $X_e$",
        returned="Return sludge $Q_r$, $X_r$",
        wasted="Waste sludge\n$Q_w$, $X_r$",
        control_volume="Whole plant",
    )
    stream(ax, [(42, 42.7), (42, 34)], OXYGEN)
    label(ax, 42, 38, "Air $G_a$", INK, "right")
    label(ax, 53, 26.5, "$Q + Q_r$", SLUDGE, "below", fontsize=9.5)


_TANK_LEFT, _AXIS, _RETURN, _SETTLER = 20, 27, 7, 69


def _plant_axes(figure: Figure) -> Axes:
    ax = sheet(figure)
    stream(ax, [(1, _AXIS), (_TANK_LEFT, _AXIS)])
    stream(ax, [(_TANK_LEFT + 1, _AXIS), (_SETTLER - 8, _AXIS)], SLUDGE)
    settler(ax, _SETTLER, _AXIS)
    stream(ax, [(_SETTLER + 8, _AXIS), (99, _AXIS)])
    stream(ax, [(_SETTLER, _AXIS - 10), (_SETTLER, _RETURN), (99, _RETURN)], SLUDGE)
    stream(ax, [(_SETTLER, _RETURN), (16, _RETURN), (16, _AXIS - 0.3)], SLUDGE)
    label(ax, 0.5, _AXIS, "Influent", WATER, "above right")
    label(ax, 99.5, _AXIS, "Effluent\n(permit 20 mg/L)", WATER, "above left")
    return ax


@explorer(
    "The whole design",
    alt="The plant with its flows. The reactor's area is drawn in proportion to its volume, and "
    "the return pipe's width to its flow.",
    axes=_plant_axes,
    flow=Slider(Q, 10000, 30000, 21600, step=200),
    influent_bod=Slider(S_0, 100, 350, 250, step=10, label="influent BOD₅"),
    sludge_age=Slider(theta_c, 4, 20, 10, step=1),
    mlvss=Slider(X, 2500, 5000, 3500, step=100, label="MLVSS"),
    return_solids=Slider(X_rt, 5000, 14000, 10000, step=500),
    effluent_solids=Slider(X_et, 5, 35, 22, step=1),
)
def explore_design(ax: Axes, **settings: float) -> dict[str, str]:
    sized = design.size_plant(**_EXAMPLE | settings)
    width = 0.28 * np.sqrt(sized.volume)
    height = 0.7 * width
    reactor = Rectangle((_TANK_LEFT, _AXIS - height / 2), width, height, zorder=3)
    reactor.set(facecolor=LIQUOR, edgecolor=INK, linewidth=1.2)
    ax.add_patch(reactor)
    label(ax, _TANK_LEFT + width / 2, _AXIS + height / 2, f"Reactor {V.text(sized.volume)}")
    returned = sized.recycle_ratio * settings["flow"]
    pipe = {"linewidth": min(returned / 3000, 20), "solid_capstyle": "butt"}
    ax.plot([_SETTLER, 16, 16], [_RETURN, _RETURN, _AXIS - 3], color=SLUDGE, **pipe)
    text = f"Return {returned:,.0f} m³/d (ratio {sized.recycle_ratio:.2f})"
    label(ax, 42, _RETURN - 1.5, text, SLUDGE, "below")
    if sized.holds_sludge_age:
        label(
            ax, 99.5, _RETURN, f"Net waste\n{Q_w.text(sized.net_waste_flow)}", SLUDGE, "above left"
        )
    else:
        text = "Nothing to waste: the\neffluent takes more\nsludge than grows"
        label(ax, 99.5, _RETURN, text, WARNING, "above left")
    return {
        "HRT": f"{24 * sized.hrt:.1f} h",
        "Sludge produced": P_t.text(sized.total_sludge),
        "Oxygen demand": MO_c.text(sized.oxygen_demand),
        "Design air flow": G_d.text(sized.design_air_flow / 1440, 3),
        "F/M": FM.text(sized.food_to_mass, 2),
        "Volumetric load": L_v.text(sized.volumetric_load, 3),
    }


def _age_bars(axes: Sequence[Axes], place: int, sized: design.Design, alpha: float) -> float:
    """Draw one design's bars, and give the BODu that it removes."""
    fate, size = axes
    oxygen, sludge = sized.oxygen_demand, CELL_OXYGEN * sized.sludge_production
    fate.bar(place, oxygen, color=OXYGEN, alpha=alpha)
    fate.bar(place, sludge, bottom=oxygen, color=BIOMASS, alpha=alpha)
    size.bar(place, sized.volume, color=SLUDGE, alpha=alpha)
    return float(oxygen + sludge)


def _age_axes(figure: Figure) -> Sequence[Axes]:
    # Bars, since a curve against sludge age would answer the chapter's Predict.
    axes = fate, size = figure.subplots(1, 2)
    for ax in axes:
        ax.set_xlim(-0.6, 1.6)
        ax.set_xticks([0, 1], ["Our design", "Your setting"])
    fate.set(ylim=(0, 8000), ylabel="BODu (kg/d)", title="Where the BODu goes")
    size.set(ylim=(0, 12500), ylabel="$V$ (m³)", title="Reactor volume")
    _age_bars(axes, 0, design.size_plant(**_EXAMPLE), alpha=0.3)
    label(fate, 0, 7400, "leaves as\nsludge", INK, "below")
    label(fate, 0, 2200, "met with\noxygen", INK)
    return fate, size


@explorer(
    "What sludge age buys and costs",
    alt="Bars compare our design with another: how the BODu is shared between sludge and oxygen, "
    "and the reactor's volume.",
    axes=_age_axes,
    sludge_age=Slider(theta_c, 2, 30, 10, step=1),
    growth_yield=Slider(Y, 0.4, 0.6, 0.5, step=0.01),
    decay_rate=Slider(k_d, 0.04, 0.12, 0.06, step=0.005),
)
def explore_sludge_age(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    here = design.size_plant(**_EXAMPLE | settings)
    total = _age_bars(axes, 1, here, alpha=0.8)
    return {
        "Volume": V.text(here.volume),
        "Sludge produced": P_t.text(here.total_sludge),
        "Oxygen demand": MO_c.text(here.oxygen_demand),
        "Share met with oxygen": f"{100 * here.oxygen_demand / total:.0f} %",
    }


_INPUTS = {
    "flow": "Flow",
    "influent_bod": "Influent BOD₅",
    "bod5_ratio": "BOD₅/BODu",
    "growth_yield": "Yield",
    "decay_rate": "Decay rate",
    "sludge_age": "Sludge age",
    "mlvss": "MLVSS",
    "return_solids": "Return solids",
    "effluent_solids": "Effluent solids",
    "transfer_efficiency": "Transfer efficiency",
}
_RESULTS = {
    "Reactor volume": "volume",
    "Sludge production": "sludge_production",
    "Recycle ratio": "recycle_ratio",
    "Oxygen demand": "oxygen_demand",
    "Air flow": "air_flow",
}


def _sensitivity_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(-26, 26), ylim=(len(_INPUTS) - 0.4, -1.6), xlabel="Change in the result (%)")
    ax.set_yticks(range(len(_INPUTS)), list(_INPUTS.values()))
    ax.grid(axis="y", color="#E6E6E6")
    guide(ax, [0, 0], [-0.6, len(_INPUTS)])
    label(ax, 0, -1.1, "■ input lowered", ORANGE, "left")
    label(ax, 0, -1.1, "■ input raised", BLUE, "right")
    return ax


@explorer(
    "One input at a time",
    alt="Bars show how far one result moves when each input in turn is raised and lowered.",
    axes=_sensitivity_axes,
    result=Menu("Result", list(_RESULTS), "Recycle ratio"),
    change=Slider("Change in each input", 2, 10, 10, step=1, unit="%"),
)
def explore_sensitivity(ax: Axes, *, result: str, change: float) -> dict[str, str]:
    # One call sizes every case: the example, then each input raised, then each lowered.
    count = len(_INPUTS)
    factors = 1 + change / 100 * np.c_[np.zeros(count), np.eye(count), -np.eye(count)]
    varied = {name: _EXAMPLE[name] * row for name, row in zip(_INPUTS, factors, strict=True)}
    values = getattr(design.size_plant(**_EXAMPLE | varied), _RESULTS[result])
    raised, lowered = 100 * (values[1:] / values[0] - 1).reshape(2, count)
    for shifts, colour in ((raised, BLUE), (lowered, ORANGE)):
        bars = [
            [(0, y - 0.35), (x, y - 0.35), (x, y + 0.35), (0, y + 0.35)]
            for y, x in enumerate(shifts)
        ]
        ax.add_collection(PolyCollection(bars, facecolor=colour, linewidth=0), autolim=False)
    # Rounding first keeps ties in the same order on every machine.
    largest = np.argsort(-abs(raised).round(6), kind="stable")[:6]
    names = list(_INPUTS.values())
    return {
        f"{names[i]} raised": f"{raised[i]:+.1f} %".replace("-", "−")
        for i in largest
        if abs(raised[i]) > 0.05
    }


_LONGEST = 20  # days: the top of the axis


def _permit_axes(figure: Figure) -> Sequence[Axes]:
    shares, ages = figure.subplots(1, 2)
    for ax in (shares, ages):
        ax.set(xlim=(0, 40), xlabel="Effluent solids $X_{et}$ (mg TSS/L)")
    shares.set(ylim=(0, 28), ylabel="BOD₅ (mg/L)", title="How the permit is shared")
    ages.set(ylim=(0, _LONGEST), ylabel="$\\theta_c$ (d)", title="Sludge age needed")
    ages.set_yticks(range(0, _LONGEST + 1, 5))
    guide(ages, [0, 40], [_EXAMPLE["sludge_age"]] * 2)
    label(ages, 40, _EXAMPLE["sludge_age"], "ours", GREY, "above left")
    return shares, ages


@explorer(
    "The settler's share of the permit",
    alt="Effluent solids use up the permit in a straight line. The sludge age needed to meet "
    "what is left is traced as far as the slider has gone.",
    axes=_permit_axes,
    effluent_solids=Slider(X_et, 0, 40, 22, step=1),
    effluent_bod=Slider(B_e, 10, 25, 20, step=1, label="permit"),
    max_growth_rate=Slider(mu_m, 1.5, 6, 3, step=0.1),
)
def explore_permit(
    axes: Sequence[Axes], *, effluent_solids: float, effluent_bod: float, max_growth_rate: float
) -> dict[str, str]:
    shares, ages = axes
    given = {f_5: 0.68, f_cv: CELL_OXYGEN, f_b: 0.65, K_s: 60, k_d: 0.06}
    given |= {B_e: effluent_bod, mu_m: max_growth_rate, X_et: effluent_solids}
    steps = design.SOLIDS_BOD, design.SOLUBLE_BOD, cmas.MINIMUM_SUBSTRATE, cmas.REQUIRED_SLUDGE_AGE
    here = evaluate(given, *steps)
    slope = design.SOLIDS_BOD.evaluate(given | {X_et: 1})
    shares.fill(
        [0, effluent_bod / slope, 0],
        [0, effluent_bod, effluent_bod],
        color=SUBSTRATE,
        alpha=0.2,
        linewidth=0,
    )
    shares.plot([0, 40], [0, 40 * slope], color=SLUDGE)
    shares.plot([0, 40], [effluent_bod] * 2, color=WARNING, linewidth=1.4)
    label(shares, 0, effluent_bod, "permit", WARNING, "above right")
    label(shares, 0, effluent_bod, "left for $S$", SUBSTRATE, "below right")
    label(shares, 7, 7 * slope, "used by the solids", SLUDGE, "below right")
    mark(shares, effluent_solids, here[B_x])
    # The curve stops at the slider, since the rest of it would answer the chapter's Predict.
    reachable = here[S] > here[S_min]
    longest = min(here[theta_c], _LONGEST) if reachable else _LONGEST
    # It is drawn from sludge age back to solids, so that it never meets its pole.
    shortest = cmas.REQUIRED_SLUDGE_AGE.evaluate(given | {S: effluent_bod})
    days = np.geomspace(shortest, longest, 50)
    soluble = cmas.EFFLUENT_SUBSTRATE.evaluate(given | {theta_c: days})
    ages.plot((effluent_bod - soluble) / slope, days, color=BIOMASS)
    if not reachable:
        wall = (effluent_bod - here[S_min]) / slope
        ages.axvspan(wall, 40, color=WARNING, alpha=0.15, linewidth=0)
        ages.text(
            (wall + 40) / 2, 5, "impossible", color=WARNING, rotation=90, ha="center", va="center"
        )
    if reachable and here[theta_c] <= _LONGEST:
        mark(ages, effluent_solids, here[theta_c])
    return {
        "BOD₅ of the solids": B_x.text(here[B_x], 3),
        "Soluble BOD₅ allowed": S.text(here[S], 3) if here[S] > 0 else "none",
        "Sludge age needed": f"{number_text(here[theta_c], 3)} d" if reachable else "none will do",
    }
