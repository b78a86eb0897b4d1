"""A plant, its steady state, and its course through time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any
from urllib.parse import quote

import numpy as np

from asp_lib.core.quantities import Given
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.flowsheet import diagram
from asp_lib.models.flowsheet.balances import Balances
from asp_lib.models.flowsheet.influent import Influent
from asp_lib.models.flowsheet.layout import Layout, Pump, Settler, Tank
from asp_lib.models.flowsheet.results import Run, State, measured
from asp_lib.models.flowsheet.running import Controller, run, settle
from asp_lib.models.methods.processes import Process, Reactions, read_named
from asp_lib.models.methods.simulation import read_one, read_times
from asp_lib.symbols import Q, T, a_Q
from asp_lib.symbols.asm1 import Local
from asp_lib.symbols.quantity import POSITIVE, Range

_INTERVAL = Local("t_c", "controller's interval", "min", POSITIVE)
_TOLERANCE = Local("e_rel", "tolerance", "", Range(1e-8, 1e-2))


@dataclass(frozen=True, kw_only=True)
class Plant:
    """Tanks, pumps and a settler, in which ASM1's processes take place. It shows as a diagram.

    tanks: each `Tank` by name, in the order of flow. The last feeds the settler.
    pumps: each `Pump` by name.
    settler: a `Settler`. If it is left out, it is ideal.
    feed: each tank's share of the influent, by name. If it is left out, the first takes all.
    processes: a list with each `Process` that is to be added to ASM1's eight.
    constants: any that replace ASM1's, or that those processes need, as in {"eta_h": 0.4}. They are
        used as they stand at every temperature, in days and mg/L.
    """

    tanks: Mapping[str, Tank]
    pumps: Mapping[str, Pump] = field(default_factory=dict)
    settler: Settler = field(default_factory=Settler)
    feed: Mapping[str, Given] | None = None
    processes: Sequence[Process] = ()
    constants: Mapping[str, Given] | None = None

    def __post_init__(self) -> None:
        self._parts()  # so that a mistake is reported where it was made

    def _parts(self) -> tuple[Layout, Reactions]:
        layout = Layout(self.tanks, self.pumps, self.settler, self.feed)
        return layout, Reactions(self.processes, self.constants)

    def with_settings(self, settings: Mapping[str, Any]) -> Plant:
        """A copy of this plant, with some of its controls turned.

        settings: by name, a pump's flow or a tank's air, as in {"waste": 300, "aerated": 1.5}. The
            air is a K_La if the tank was given `transfer`, and otherwise the oxygen to hold. The
            name "feed" takes new shares.
        """
        layout, _ = self._parts()
        layout.changed(layout.settings, settings)
        tanks, pumps = dict(self.tanks), dict(self.pumps)
        for name, given in settings.items():
            if name in pumps:
                pumps[name] = replace(pumps[name], flow=given)
            elif name in tanks:
                air = "transfer" if name in layout.by_transfer else "dissolved_oxygen"
                tanks[name] = replace(tanks[name], **{air: given})
        return replace(self, tanks=tanks, pumps=pumps, feed=settings.get("feed", self.feed))

    def steady_state(
        self, *, flow: Given, influent: Mapping[str, Given], temperature: Given
    ) -> State:
        """The stable steady state that the plant reaches if it is well seeded.

        flow: the influent flow, in m³/d.
        influent: its components, as in {"S_S": 165, "S_NH": 39}; the rest are zero. They are in mg
            COD/L, mg N/L or mg O₂/L, and S_ALK is in mol/m³.
        temperature: the temperature of the mixed liquor, in °C.
        """
        layout, reactions = self._parts()
        row = {"time": 0, "flow": read_one(Q, flow, "flow")}
        row["temperature"] = read_one(T, temperature, "temperature")
        row |= read_named(influent, "influent", reactions.components)
        plant = Balances(layout, reactions, Influent(row, reactions.components, layout.dsvi))
        with np.errstate(all="ignore"):
            state = settle(plant)
            return State.of(
                {}, **measured(plant, state, plant.influent.rows[0], plant.settings, state)
            )

    def simulate(
        self,
        table: Any,
        times: Given,
        *,
        start: State | None = None,
        controller: Controller | None = None,
        interval: Given = "15 min",
        flow_swing: Given = 0,
        tolerance: Given = 1e-3,
    ) -> Run:
        """Follow the plant from the time of the table's first row.

        table: a DataFrame or a dictionary of columns, which is read linearly between rows. It has
            `time` in days, `flow`, `temperature`, any components, and perhaps `dsvi`.
        times: the times at which to report, in d, rising.
        start: a steady state, or a run whose end is taken, from a plant with the same tanks and
            layers. If it is left out, it is the steady state of the first row.
        controller: a function that takes the `Readings` and returns settings like those of
            `with_settings`, or None. A setting stays until it is changed.
        interval: the time between calls of the controller. Give its unit, as in "15 min".
        flow_swing: the swing of a daily wave, 1 + swing sin 2πt, that multiplies the table's flow.
        tolerance: the error allowed in a step, as a fraction of each concentration.
        """
        layout, reactions = self._parts()
        swing = read_one(a_Q, flow_swing, "flow_swing")
        influent = Influent(table, reactions.components, layout.dsvi, swing)
        days, gap = read_times(times), read_one(_INTERVAL, interval, "interval") / 1440
        if days[0] < influent.days[0] or days[-1] > influent.days[-1] + 1e-6:
            raise ImpossibleInput(
                f"The times run from day {days[0]:g} to {days[-1]:g}, but the table covers only "
                f"day {influent.days[0]:g} to {influent.days[-1]:g}."
            )
        plant = Balances(layout, reactions, influent)
        return run(
            plant, days, start, controller, gap, read_one(_TOLERANCE, tolerance, "tolerance")
        )

    def _repr_svg_(self) -> str:
        return diagram.svg(self._parts()[0])

    def _repr_html_(self) -> str:
        # JupyterLab shows no SVG from a notebook that is not yet trusted, unless it is an image.
        source, names = quote(self._repr_svg_()), escape(", ".join(self.tanks))
        return f'<img src="data:image/svg+xml,{source}" alt="A flow diagram: {names}, settler">'
