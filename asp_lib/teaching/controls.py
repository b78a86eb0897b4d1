"""The sliders and menus of an explorer."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from html import escape
from typing import Any

import ipywidgets as widgets

from asp_lib.core.quantities import Quantity, capitalised
from asp_lib.core.units import with_unit


@dataclass(frozen=True)
class Slider:
    """A number between two ends. A Quantity supplies the label and unit; text is a label."""

    what: Quantity | str
    low: float
    high: float
    start: float
    _: KW_ONLY
    step: float | None = None
    log: bool = False
    label: str = ""
    unit: str | None = None

    @property
    def name(self) -> str:
        """The label, as plain text."""
        return self.label or getattr(self.what, "meaning", str(self.what))

    @property
    def html(self) -> str:
        """The label with its symbol and unit."""
        name = escape(self.name)
        if isinstance(self.what, Quantity):
            name = f"{capitalised(name)} {self.what.html}"
        return f"{name} ({escape(self._unit)})" if self._unit else name

    @property
    def _unit(self) -> str:
        return getattr(self.what, "unit", "") if self.unit is None else self.unit

    def text(self, value: float) -> str:
        """A setting with its unit."""
        return with_unit(value, self._unit, 3)

    def accepts(self, value: Any) -> bool:
        """Whether the slider can stand at `value`."""
        return isinstance(value, int | float) and self.low <= value <= self.high

    def widget(self) -> Any:
        """A new widget at the starting value."""
        look = {"value": self.start, "tooltip": self.name}
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            look["readout_format"] = ".3r"
            return widgets.FloatLogSlider(min=low, max=high, step=(high - low) / 100, **look)
        step = self.step or 10.0 ** math.floor(math.log10((self.high - self.low) / 40))
        whole = all(isinstance(number, int) for number in (self.low, self.high, self.start, step))
        kind = widgets.IntSlider if whole else widgets.FloatSlider
        decimals = len(f"{step:f}".rstrip("0").partition(".")[2])
        return kind(min=self.low, max=self.high, step=step, readout_format=f".{decimals}f", **look)


@dataclass(frozen=True)
class Menu:
    """One of a few named cases."""

    name: str
    options: Sequence[str]
    start: str

    @property
    def html(self) -> str:
        """The label."""
        return escape(self.name)

    def text(self, value: str) -> str:
        """A setting."""
        return value

    def accepts(self, value: Any) -> bool:
        """Whether `value` is on the menu."""
        return value in self.options

    def widget(self) -> Any:
        """A new widget at the starting value."""
        return widgets.Dropdown(options=self.options, value=self.start, tooltip=self.name)
