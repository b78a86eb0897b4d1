"""Figures and explorers for chapter 6."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asp_book.diagrams import (
    ACTIVE,
    ENDOGENOUS,
    INERT,
    INORGANIC,
    OXYGEN,
    SUBSTRATE,
    WARNING,
    box,
    plant,
    sheet,
    stream,
)
from asp_lib.core.results import Table
from asp_lib.core.units import number_text
from asp_lib.models import design, uct
from asp_lib.symbols import MO_c, MX_t, P_x, Q, S_ti, T, V, X_t, f_up, theta, theta_c
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, RED, guide, label, mark

_RAW = {
    "flow": 15_000,
    "influent_cod": 750,
    "soluble_inert_fraction": 0.07,
    "particulate_inert_fraction": 0.15,
    "influent_iss": 48,
}
_SETTLED = {
    "flow": 14_925,
    "influent_cod": 450,
    "soluble_inert_fraction": 53 / 450,
    "particulate_inert_fraction": 18 / 450,
    "influent_iss": 9.5,
}
_WASTEWATERS = {"raw": _RAW, "settled": _SETTLED}
_FILTERED_COD = 199  # mg/L, before and after primary settling
_F_CV = uct.CONSTANTS["f_cv"]
_SOLUBLE_INERT, _OXYGEN_TEXT = "#DDB8CE", "#1F7FB5"

_AGES = np.geomspace(2, 30, 28)
_AGE_AXIS = "Sludge age $\\theta_c$ (d)"
_AGE = Slider(theta_c, 2, 30, 10, step=1)
_TEMPERATURE = Slider(T, 12, 30, 14, step=1)
_WASTEWATER = Menu("Wastewater", ["raw", "settled"], "raw")


def _load(water: dict[str, float], concentration: str = "influent_cod") -> float:
    return uct.COD_LOAD.evaluate({Q: water["flow"], S_ti: water[concentration]})


def _biodegradable_share(water: dict[str, float]) -> float:
    return 1 - water["soluble_inert_fraction"] - water["particulate_inert_fraction"]


def _sweep(
    water: dict[str, float], sludge_age: float, temperature: float, reactor_tss: float = 4000
) -> uct.Design:
    """Designs along the sludge age axis, followed by the one at the slider."""
    ages = np.r_[_AGES, sludge_age]
    return uct.design(**water, sludge_age=ages, temperature=temperature, reactor_tss=reactor_tss)


def _curve(ax: Axes, sludge_age: float, values: NDArray[np.float64], colour: str) -> None:
    ax.plot(_AGES, values[:-1], color=colour)
    mark(ax, sludge_age, values[-1], colour)


def _fill(ax: Axes, bands: Sequence[tuple[NDArray[np.float64], ...]], colours: list[str]) -> None:
    """Colour each (x, lower, upper) band. One artist for them all keeps a frame quick."""
    outlines = [np.c_[np.r_[x, x[::-1]], np.r_[low, high[::-1]]] for x, low, high in bands]
    ax.add_collection(PolyCollection(outlines, facecolors=colours, linewidths=0), autolim=False)


@picture(
    "The COD of the example wastewater, in mg/L. Primary settling takes out about half of the "
    "particulate food and most of the particulate inert matter, and nothing that is dissolved.",
    height=2.6,
)
def cod_fractions(figure: Figure) -> None:
    ax = figure.subplots()
    colours = [_SOLUBLE_INERT, SUBSTRATE, SUBSTRATE, INERT]
    for y, water in zip((1, 0), _WASTEWATERS.values(), strict=True):
        total = water["influent_cod"]
        edges = [0, total * water["soluble_inert_fraction"], _FILTERED_COD]
        edges += [total * (1 - water["particulate_inert_fraction"]), total]
        widths = np.diff(edges)
        ax.barh(y, widths, 0.7, edges[:-1], color=colours, edgecolor="white", linewidth=1.5)
        for left, width, colour in zip(edges, widths, [INK, *["white"] * 3], strict=False):
            if width > 30:
                ax.text(
                    left + width / 2, y, number_text(width), color=colour, ha="center", va="center"
                )
            else:
                label(ax, left + width, y, number_text(width), INERT, "right")
    ax.set(xlim=(0, 760), ylim=(-0.5, 2.3), xlabel="COD (mg/L)")
    ax.set_yticks([1, 0], ["Raw", "Settled"])
    ax.tick_params(left=False)
    ax.spines["left"].set_visible(False)
    ax.text(0, 1.45, "soluble\ninert", va="bottom")
    label(ax, 135, 1.35, "soluble\nfood", SUBSTRATE)
    label(ax, 418, 1.35, "particulate\nfood", SUBSTRATE)
    label(ax, 694, 1.35, "particulate\ninert", INERT)


@picture(
    "COD enters in one stream and leaves by three routes: dissolved in the water, as waste sludge, "
    "or by being passed to oxygen. The return flow never crosses the dashed boundary."
)
def flow_diagram(figure: Figure) -> None:
    ax = plant(
        figure,
        influent="Influent\n$Q$, $S_{ti}$, ISS$_i$",
        reactor="Reactor $V$\n$X = X_a + X_E + X_I$",
        effluent="Effluent\n$Q - Q_w$, $S_{usi}$",
        returned="Return sludge",
        wasted="Waste $Q_w$, $X$, $S_{usi}$",
        waste_from_reactor=True,
        control_volume="the plant",
    )
    stream(ax, [(1, 16), (32, 16), (32, 20)], OXYGEN)
    label(ax, 0.5, 16, "Oxygen MO$_c$", _OXYGEN_TEXT, "below right")


_SOLIDS = {"active": ACTIVE, "residue": ENDOGENOUS, "inert": INERT, "inorganic": INORGANIC}


def _sludge_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 2, sharey=True)
    for ax, name in zip(axes, _WASTEWATERS, strict=True):
        ax.set(xlim=(2, 30), ylim=(0, 10), xlabel=_AGE_AXIS, title=f"{name.title()} wastewater")
    axes[0].set_ylabel("Sludge (kg per kg COD/d)")
    for row, (name, colour) in enumerate(_SOLIDS.items()):
        label(axes[1], 2, 6.2 + row, "■", colour, "right")
        label(axes[1], 4, 6.2 + row, name, INK, "right")
    return axes


@explorer(
    "What the sludge is made of",
    alt="Active sludge, endogenous residue, inert and inorganic solids as four stacked bands, up "
    "to the sludge age chosen, for raw and settled wastewater.",
    axes=_sludge_axes,
    sludge_age=_AGE,
    temperature=_TEMPERATURE,
    inert=Slider(f_up, 0.1, 0.2, 0.15, step=0.01, label="raw particulate inert fraction"),
)
def explore_sludge(
    axes: Sequence[Axes], *, sludge_age: float, temperature: float, inert: float
) -> dict[str, str]:
    waters = _WASTEWATERS | {"raw": _RAW | {"particulate_inert_fraction": inert}}
    ages = np.geomspace(2, sludge_age, 20)  # Older sludge is to be predicted, so it is not drawn.
    readings: dict[str, str] = {}
    for ax, (name, water) in zip(axes, waters.items(), strict=True):
        made = uct.design(**water, sludge_age=ages, temperature=temperature, reactor_tss=4000)
        masses = [made.active_mass, made.endogenous_mass, made.inert_mass, made.inorganic_mass]
        tops = np.cumsum([0 * made.tss_mass, *masses], axis=0) / _load(water)
        bands = [(ages, tops[i], tops[i + 1]) for i in range(4)]
        _fill(ax, bands, list(_SOLIDS.values()))
        guide(ax, [sludge_age] * 2, [0, tops[-1, -1]], INK)
        mark(ax, sludge_age, tops[-1, -1])
        readings |= {
            f"{name.title()}: active sludge": f"{made.active_mass[-1]:,.0f} kg",
            f"{name.title()}: all solids": MX_t.text(made.tss_mass[-1]),
            f"{name.title()}: active fraction": f"{100 * made.active_fraction[-1]:.0f} % of VSS",
        }
    return readings


_GAP = 10  # between the streams that leave, so that the thinnest still has room for its name
_EASE = (1 - np.cos(np.linspace(0, np.pi, 14))) / 2


def _flow_axes(figure: Figure) -> Axes:
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, 100), ylim=(157, -17))
    ax.set_axis_off()
    for x, text in ((16, "COD in"), (44, "Growth"), (68, "COD out")):
        ax.text(x, -10, text, ha="center", va="center", fontweight="bold")
    return ax


@explorer(
    "Where the COD goes",
    alt="Ribbons as wide as their share of the COD. Food splits into oxygen and new cells. The "
    "cells split into more oxygen, active sludge and residue. Inert COD passes straight through.",
    axes=_flow_axes,
    wastewater=_WASTEWATER,
    sludge_age=Slider(theta_c, 2, 30, 3, step=1),
    temperature=_TEMPERATURE,
)
def explore_cod_flows(
    ax: Axes, *, wastewater: str, sludge_age: float, temperature: float
) -> dict[str, str]:
    water = _WASTEWATERS[wastewater]
    made = uct.design(**water, sludge_age=sludge_age, temperature=temperature, reactor_tss=4000)
    wasted = _F_CV / sludge_age
    # Each exit: its name, kg COD/d and colour, and which of the three inlets it comes from.
    exits = [
        ("dissolved, in the water", made.dissolved_cod_out, _SOLUBLE_INERT, 0),
        ("oxygen, for growth", made.growth_oxygen, OXYGEN, 1),
        ("oxygen, endogenous", made.endogenous_oxygen, OXYGEN, 1),
        ("waste, active sludge", wasted * made.active_mass, ACTIVE, 1),
        ("waste, residue", wasted * made.endogenous_mass, ENDOGENOUS, 1),
        ("waste, inert solids", wasted * made.inert_mass, INERT, 2),
    ]
    widths = np.array([100 * amount / _load(water) for _, amount, _, _ in exits])
    above = np.cumsum(widths) - widths
    bands, colours = [], []

    def ribbon(left: float, right: float, start: float, end: float, width: float) -> None:
        top = start + (end - start) * _EASE
        bands.append((np.linspace(left, right, _EASE.size), top, top + width))

    for i, (name, _, colour, inlet) in enumerate(exits):
        start, end = above[i] + _GAP * (1.5 + inlet), above[i] + _GAP * i
        if i < 2 or inlet == 2:
            ribbon(34 if inlet == 1 else 17, 68, start, end, widths[i])
        else:
            ribbon(50, 68, start + _GAP / 2, end, widths[i])
        colours.append(colour)
        ax.text(69, end + widths[i] / 2, f"{widths[i]:.0f} % {name}", va="center")
    food, cells = above[1] + 2.5 * _GAP, above[2] + 2.5 * _GAP
    ribbon(17, 34, food, food, widths[1:5].sum())
    ribbon(34, 50, cells, cells + _GAP / 2, widths[2:5].sum())
    _fill(ax, bands, [*colours, SUBSTRATE, "#7FCEB9"])
    middle = cells + _GAP / 4 + widths[2:5].sum() / 2
    ax.text(42, middle, "new cells", ha="center", va="center")
    for name, top, width in (
        ("soluble\ninert", 1.5 * _GAP, widths[0]),
        ("food", food, widths[1:5].sum()),
        ("particulate\ninert", above[5] + 3.5 * _GAP, widths[5]),
    ):
        ax.text(16, top + width / 2, f"{name} {width:.0f} %", ha="right", va="center")
    return {
        "COD load": f"{_load(water):,.0f} kg/d",
        "Leaves dissolved": f"{made.dissolved_cod_out:,.0f} kg/d",
        "Passed to oxygen": f"{made.oxygen_demand:,.0f} kg/d",
        "Leaves as sludge": f"{made.sludge_cod_out:,.0f} kg/d",
        "Out over in": f"{100 * made.cod_balance:.1f} %",
    }


_FLOWS = np.array([10_000, 45_000])
_LEAKY_FLOW = 30_000


def _dilution_axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=_FLOWS, ylim=(0, 23_000), ylabel="Reactor volume (m³)")
    ax.set_xlabel(f"Flow (m³/d) that carries {_load(_RAW):,.0f} kg COD/d")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:,.0f}")
    label(ax, _FLOWS[0], 22_000, "— from the HRT rule", RED, "right")
    label(ax, _FLOWS[0], 19_800, "— needed to hold the sludge at 4,000 mg TSS/L", BLUE, "right")
    return ax


@explorer(
    "The same load in more or less water",
    alt="Reactor volume against flow. The volume from an HRT rule rises in proportion to flow. "
    "The volume that the sludge needs is traced from the leaky town's flow to the one chosen.",
    axes=_dilution_axes,
    flow=Slider(Q, 10_000, 45_000, _LEAKY_FLOW, step=1000),
    sludge_age=Slider(theta_c, 3, 20, 10, step=1),
    rule=Slider(theta, 4, 12, 8, step=1, label="HRT in the rule", unit="h"),
)
def explore_dilution(ax: Axes, *, flow: float, sludge_age: float, rule: float) -> dict[str, str]:
    strength = _RAW["flow"] / flow
    water = _RAW | {name: _RAW[name] * strength for name in ("influent_cod", "influent_iss")}
    made = uct.design(
        **water | {"flow": flow}, sludge_age=sludge_age, temperature=14, reactor_tss=4000
    )
    by_rule = np.r_[_FLOWS, flow] * rule / 24
    # This line is to be predicted, so it grows only as the flow is moved.
    ax.plot([_LEAKY_FLOW, flow], [made.volume] * 2, color=BLUE)
    ax.plot(_FLOWS, by_rule[:2], color=RED)
    mark(ax, flow, by_rule[2], RED)
    mark(ax, flow, made.volume, BLUE)
    return {
        "Influent COD": S_ti.text(water["influent_cod"], 3),
        "Volume needed": V.text(made.volume),
        "Its HRT": f"{24 * made.hrt:.1f} h",
        "Volume from the rule": V.text(by_rule[2]),
        "MLSS in the rule's tank": f"{4000 * made.volume / by_rule[2]:,.0f} mg/L",
    }


# What primary settling removes, in kg TSS/d, if its organic solids have the sludge's COD per gram.
_PRIMARY_SLUDGE = (_load(_RAW) - _load(_SETTLED)) / _F_CV + (
    _load(_RAW, "influent_iss") - _load(_SETTLED, "influent_iss")
)


def _choice_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 3)
    titles = ("Reactor (1,000 m³)", "Oxygen (t/d)", "Sludge (t TSS/d)")
    for ax, title, top in zip(axes, titles, (33, 8, 7), strict=True):
        ax.set(xlim=(0, 30), ylim=(0, top), xlabel=_AGE_AXIS, title=title)
    label(axes[1], 30, 7.2, "raw", RED, "above left")
    return axes


@explorer(
    "Choosing the sludge age, for raw and settled wastewater",
    alt="As sludge age rises, volume and oxygen rise and waste sludge falls. Adding a primary "
    "settler puts the curves for settled wastewater beside those for raw.",
    axes=_choice_axes,
    primary=Menu("Primary settler", ["none", "added"], "none"),
    sludge_age=_AGE,
    temperature=_TEMPERATURE,
    reactor_tss=Slider(X_t, 3000, 6000, 4000, step=100),
)
def explore_sludge_age(
    axes: Sequence[Axes], *, primary: str, sludge_age: float, temperature: float, reactor_tss: float
) -> dict[str, str]:
    waters = _WASTEWATERS if primary == "added" else {"raw": _RAW}
    plants = [_sweep(water, sludge_age, temperature, reactor_tss) for water in waters.values()]
    for ax, name in zip(axes, ("volume", "oxygen_demand", "tss_production"), strict=True):
        for made, colour in zip(plants, (RED, BLUE), strict=False):
            _curve(ax, sludge_age, getattr(made, name) / 1000, colour)
    all_sludge = plants[-1].tss_production
    if primary == "added":
        all_sludge = all_sludge + _PRIMARY_SLUDGE
        axes[2].plot(_AGES, all_sludge[:-1] / 1000, "--", color=BLUE, linewidth=1.5)
        label(axes[1], 30, 4.1, "settled", BLUE, "below left")
        label(axes[2], 30, 5.4, "with primary\nsludge", BLUE, "above left", fontsize=9.5)

    def both(name: str, spec: str = ",.0f") -> str:
        return " / ".join(format(getattr(made, name)[-1], spec) for made in plants)

    return {
        f"Volume, {' / '.join(waters)}": f"{both('volume')} m³",
        "Oxygen": f"{both('oxygen_demand')} kg/d",
        "Waste sludge": f"{both('tss_production')} kg/d",
        "With any primary sludge": f"{all_sludge[-1]:,.0f} kg/d",
        "Active fraction of VSS": both("active_fraction", ".2f"),
        "Nitrogen into sludge": f"{both('nitrogen_need', '.1f')} mg/L",
    }


@picture(
    "Daily rates for 100 g of active sludge at 20 °C, in grams of VSS. Both accounts send 4.8 g "
    "to residue and burn 19.2 g, but death-regeneration goes by way of food.",
    height=2.9,
)
def death_regeneration(figure: Figure) -> None:
    ax = sheet(figure)
    for left, title in ((0, "Endogenous respiration"), (52, "Death-regeneration")):
        ax.text(left + 1, 36.5, title, fontweight="bold", va="center")
        box(ax, left + 9, 27, 16, 9, "Active\n100 g", "#DDF3EC")
        box(ax, left + 39, 27, 15, 9, "Residue", "#FBEBC7")
        box(ax, left + 39, 7, 15, 9, "Burnt with\noxygen")
        stream(ax, [(left + 17, 27), (left + 31.5, 27)], ENDOGENOUS)
        label(ax, left + 24, 27, "4.8", INK)
    stream(ax, [(9, 22.5), (9, 7), (31.5, 7)], WARNING)
    box(ax, 61, 7, 16, 9, "Food", "white")
    stream(ax, [(58, 22.5), (58, 11.5)], SUBSTRATE)
    stream(ax, [(64, 11.5), (64, 22.5)], ACTIVE)
    stream(ax, [(69, 7), (83.5, 7)], WARNING)
    label(ax, 58, 17, "57.5", INK, "left")
    label(ax, 64, 17, "38.3 grow back", INK, "right")
    for x in (24, 76):
        label(ax, x, 7, "19.2", INK)


def side_by_side(by_bod: design.Design, by_cod: uct.Design) -> Table:
    """One plant from chapter 3's method beside one from this chapter's."""
    rows = [
        [name, *(symbol.text(getattr(made, field)) for made in (by_bod, by_cod))]
        for name, symbol, field in (
            ("Oxygen demand", MO_c, "oxygen_demand"),
            ("Sludge production", P_x, "sludge_production"),
            ("Reactor volume", V, "volume"),
        )
    ]
    return Table(["Result", "BOD method", "UCT model"], rows, by_bod.notes + by_cod.notes)


def _methods_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 2)
    for ax, title, top in zip(axes, ("Sludge (t VSS/d)", "Oxygen (t/d)"), (5, 8), strict=True):
        ax.set(xlim=(0, 30), ylim=(0, top), xlabel=_AGE_AXIS, title=title)
    key = (
        ("— UCT model", BLUE),
        ("- - UCT, less what is taken away", GREY),
        ("— BOD method", RED),
    )
    for row, (text, colour) in enumerate(key):
        label(axes[0], 5, 4.8 - 0.42 * row, text, colour, "right")
    return axes


@explorer(
    "One wastewater, two methods",
    alt="The two methods give nearly the same oxygen demand, but the UCT model gives more sludge. "
    "Either of its dead solids can be taken away.",
    axes=_methods_axes,
    without=Menu("Take away", ["nothing", "residue", "inert solids"], "nothing"),
    wastewater=_WASTEWATER,
    sludge_age=_AGE,
    bod5_ratio=Slider("BOD₅ per unit of biodegradable COD", 0.55, 0.8, 0.68, step=0.01),
)
def explore_methods(
    axes: Sequence[Axes], *, without: str, wastewater: str, sludge_age: float, bod5_ratio: float
) -> dict[str, str]:
    water = _WASTEWATERS[wastewater]
    ages = np.r_[_AGES, sludge_age]
    by_cod = _sweep(water, sludge_age, temperature=20)
    by_bod = design.size_plant(
        flow=water["flow"],
        influent_bod=bod5_ratio * _biodegradable_share(water) * water["influent_cod"],
        effluent_bod=20,
        effluent_solids=22,
        mlvss=3200,
        return_solids=10_000,
        sludge_age=ages,
        growth_yield=0.5,
        decay_rate=0.06,
        bod5_ratio=bod5_ratio,
    )
    taken = {"nothing": 0, "residue": by_cod.endogenous_mass, "inert solids": by_cod.inert_mass}
    left = by_cod.sludge_production - taken[without] / ages
    axes[0].plot(_AGES, left[:-1] / 1000, "--", color=GREY, lw=1.5)
    for made, colour in ((by_bod, RED), (by_cod, BLUE)):
        _curve(axes[0], sludge_age, made.sludge_production / 1000, colour)
        _curve(axes[1], sludge_age, made.oxygen_demand / 1000, colour)
    return {
        "Sludge, BOD method": P_x.text(by_bod.sludge_production[-1], 3),
        "Sludge, UCT model": P_x.text(by_cod.sludge_production[-1], 3),
        "Less what is taken away": P_x.text(left[-1], 3),
        "Oxygen, BOD method": MO_c.text(by_bod.oxygen_demand[-1]),
        "Oxygen, UCT model": MO_c.text(by_cod.oxygen_demand[-1]),
    }
