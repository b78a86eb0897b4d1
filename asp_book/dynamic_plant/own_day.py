"""Section 13.6: a plant from chapter 12 through a day, under its town's name and its warnings."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from types import SimpleNamespace

from IPython.display import display
from matplotlib.figure import Figure

from asp_book.diagrams import OXYGEN, WARNING, WATER
from asp_book.dynamic_plant.plants import (
    EXAMPLE,
    HOURS,
    Trial,
    hours_above,
    my_town,
    try_own_plant,
)
from asp_lib.core.quantities import Given
from asp_tutor.cards import Message, Tint, card
from asp_tutor.explorers.pictures import Picture, picture
from asp_tutor.explorers.style import ORANGE

CLOCK = {"xlim": (0, 24), "xticks": range(0, 25, 6), "xlabel": "Hour of the day"}


@dataclass(frozen=True, repr=False)
class Day(Picture):
    """A picture that is never shown without its `heading` and its `warnings`."""

    heading: str
    warnings: tuple[str, ...]

    def _ipython_display_(self) -> None:
        lines = self.warnings or ["It gets through both days, with no warning."]
        items = "".join(f"<li>{escape(line)}</li>" for line in lines)
        html = f"<p><b>{escape(self.heading)}</b></p><ul>{items}</ul>"
        shown = card(html, Tint.WRONG if self.warnings else Tint.RIGHT)
        display({"text/html": shown, "text/plain": "\n".join([self.heading, *lines])}, raw=True)
        super()._ipython_display_()


def own_day(town: SimpleNamespace, my_plant: Mapping[str, Given]) -> Day | Message:
    """A plant through a dry day, with the flow swinging up to its town's `hour_factor`.

    town: from `my_town`.
    my_plant: chapter 12's choices, by the names and in the units of its brief.
    """
    if all(choice is ... for choice in my_plant.values()):
        return Message("No plant yet. Paste the one that exercise 12.2 printed.", Tint.ASIDE)
    return _day(f"Your plant, in {town.whose}", town, my_plant)


def example_day() -> Day:
    """The same for a plant that was designed for the mean load."""
    age, volume = EXAMPLE["sludge_age"], EXAMPLE["anoxic_volume"] + EXAMPLE["aerated_volume"]
    heading = f"An example in the class's town: a sludge age of {age} d in {volume:,} m³"
    return _day(heading, my_town(None), EXAMPLE)


def _day(heading: str, town: SimpleNamespace, plant: Mapping[str, Given]) -> Day:
    trial = try_own_plant(town, plant)
    drawn = _curves(trial, town.ammonia_limit)
    return Day(drawn.png, drawn.alt, heading, trial.warnings)


@picture(
    "The plant through a dry day, by ASM1. The shaded parts are beyond the permit's ammonia in "
    "the cold month, and beyond what the blowers can supply in the hot one.",
    height=3.6,
)
def _curves(figure: Figure, trial: Trial, permit: float) -> None:
    cold, hot = figure.subplots(1, 2)
    if trial.warnings:  # The picture may be copied without them.
        figure.suptitle("This plant has warnings: read them first", color=WARNING, fontsize=11)
    cold.set(title="Cold month", ylabel="Effluent ammonia (mg N/L)", **CLOCK)
    hot.set(title="Hot month", ylabel="Oxygen demand (kg/d)", **CLOCK)
    hot.yaxis.set_major_formatter("{x:,.0f}")
    for (name, ammonia), colour in zip(trial.ammonia.items(), (WATER, ORANGE), strict=True):
        over = hours_above(ammonia, permit)
        text = f"{name} nitrifiers:\npeak {ammonia.max():.1f} mg N/L, over for {over:.0f} h"
        cold.plot(HOURS, ammonia, color=colour, label=text)
    over = hours_above(trial.oxygen_demand, trial.oxygen_supply)
    peak = 100 * trial.oxygen_demand.max() / trial.oxygen_supply
    text = f"peak {peak:.0f} % of the supply,\nover for {over:.0f} h"
    hot.plot(HOURS, trial.oxygen_demand, color=OXYGEN, label=text)
    for ax, limit in ((cold, permit), (hot, trial.oxygen_supply)):
        top = 1.6 * max(limit, ax.dataLim.ymax)
        ax.axhspan(limit, top, color=WARNING, alpha=0.08, lw=0)
        ax.set_ylim(0, top)
        ax.legend(loc="upper left", frameon=False, fontsize=9.5, handlelength=1)
