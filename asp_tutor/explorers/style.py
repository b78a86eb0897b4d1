"""The one look of every figure, and the marks that figures share."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#B0588A", "#56B4E9", "#6E6E6E", "#222222"

WIDTH, HEIGHT = 7.4, 3.2  # inches
DPI = 200  # twice what a screen shows, so that text stays sharp

# Spelt out, defaults too, so that a student's own matplotlib settings cannot reach an explorer.
STYLE: Any = {
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titley": 1,  # Left to itself, matplotlib measures every axis to place a title.
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 10.5,
    "lines.linestyle": "-",
    "lines.linewidth": 2.2,
    "lines.marker": "None",
    "mathtext.fontset": "dejavusans",
    "path.sketch": None,
    "svg.fonttype": "none",
    "svg.hashsalt": "asp",  # so that one setting always gives the same frame
    "text.color": INK,
    "text.usetex": False,
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
}

OPERATING_POINT = "operating-point"


def mark(ax: Axes, x: float, y: float, colour: str = INK) -> None:
    """Mark the operating point."""
    ax.plot(
        [x],
        [y],
        "o",
        color=colour,
        label=OPERATING_POINT,
        markersize=9,
        markeredgecolor="white",
        clip_on=False,
        zorder=5,
    )


def label(
    ax: Axes, x: float, y: float, text: str, colour: str = INK, where: str = "above", **style: Any
) -> None:
    """Write beside a point. `where` holds "above" or "below", "left" or "right", or one of each.

    The point is first moved inside the axes, so that a label follows its curve but never leaves.
    """
    (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    across = ("right" in where) - ("left" in where)
    up = ("above" in where) - ("below" in where)
    ax.annotate(
        text,
        (min(max(x, left), right), min(max(y, bottom), top)),
        xytext=(6 * across, 5 * up),
        textcoords="offset points",
        ha=("center", "left", "right")[across],
        va=("center", "bottom", "top")[up],
        color=colour,
        annotation_clip=False,
        **style,
    )


def guide(ax: Axes, xs: ArrayLike, ys: ArrayLike, colour: str = GREY) -> None:
    """A thin dashed construction line. Pinning leaves it out."""
    ax.plot(xs, ys, color=colour, linewidth=1, linestyle=(0, (4, 3)), label="guide", zorder=1)
