"""Figures, the first explorer and the symbol table for the start page."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asp_book.diagrams import OXYGEN, SLUDGE, WATER, settler, sheet, stream, tank
from asp_lib import symbols
from asp_lib.core.results import Html, Table
from asp_lib.models import cmas
from asp_lib.symbols import Q, V
from asp_lib.symbols.quantity import Quantity, html_name
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, label, mark


@picture(
    "Wastewater passes through a primary settler, an aeration tank and a second settler. "
    "Most of the sludge from the second settler goes back to the tank, and a little is wasted.",
    height=2.8,
)
def plant(figure: Figure) -> None:
    ax = sheet(figure)
    settler(ax, 20, 25, "Primary\nsettler", width=13)
    tank(ax, 47, 25, "Aeration tank\n(the reactor)", width=20, height=13)
    settler(ax, 73, 25, width=15)
    for start, end, colour in (
        (0.5, 13.5, WATER),
        (26.5, 37, WATER),
        (57, 65.5, SLUDGE),
        (80.5, 99.5, WATER),
    ):
        stream(ax, [(start, 25), (end, 25)], colour)
    stream(ax, [(20, 15), (20, 8)], SLUDGE)
    stream(ax, [(73, 15), (73, 7), (32, 7), (32, 24.7)], SLUDGE)
    stream(ax, [(73, 7), (99.5, 7)], SLUDGE)
    stream(ax, [(47, 12), (47, 18.5)], OXYGEN)
    label(ax, 6.5, 25, "raw\nsewage", WATER)
    label(ax, 90, 25, "effluent", WATER)
    label(ax, 20, 8, "primary sludge", SLUDGE, "below")
    label(ax, 52, 7, "return sludge", SLUDGE, "below")
    label(ax, 87, 7, "waste sludge", SLUDGE, "below")
    label(ax, 47, 14, "air", BLUE, "right")
    label(ax, 61, 32, "mixed liquor", SLUDGE)
    ax.plot([61, 61], [26, 32], color=SLUDGE, linewidth=0.7)


def _axes(figure: Figure) -> Axes:
    ax = figure.subplots()
    ax.set(xlim=(0, 50_000), ylim=(0, 20), xlabel="Flow $Q$ (m³/d)", ylabel="Time in the tank (h)")
    return ax


@explorer(
    "How long does the water stay?",
    alt="The time that water spends in the tank falls along a curve as the flow rises.",
    axes=_axes,
    height=2.7,
    flow=Slider(Q, 10_000, 50_000, 20_000, step=500, label="flow"),
    volume=Slider(V, 2000, 8000, 5000, step=100, label="tank volume"),
)
def explore_tank(ax: Axes, *, flow: float, volume: float) -> dict[str, str]:
    flows = list(range(2000, 50_001, 500))
    ax.plot(flows, 24 * cmas.HRT.evaluate({V: volume, Q: flows}), color=BLUE)
    hours = 24 * cmas.HRT.evaluate({V: volume, Q: flow})
    mark(ax, flow, hours)
    return {"Time in the tank": f"{hours:.1f} h"}


_MAIN_SYMBOLS = (
    "Q Q_r Q_w V theta theta_c S_0 S X X_t X_r X_rt mu_m K_s k Y k_d FM S_ti f_us f_up Y_h b_h X_a"
)


def symbol_table(everything: bool = False) -> Table:
    """The main symbols, or all of them, with the spellings that other books use."""
    known = {name: q for name, q in vars(symbols).items() if isinstance(q, Quantity)}
    names = sorted(known, key=str.casefold) if everything else _MAIN_SYMBOLS.split()
    rows = [
        [Html(q.html), q.name, q.meaning, q.unit, Html(", ".join(map(html_name, q.aliases)))]
        for q in (known[name] for name in names)
    ]
    return Table(["Symbol", "Type it as", "Meaning", "Unit", "Elsewhere"], rows)
