"""The parts of a plant, and the water that flows between them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from asp_lib.core.quantities import Given, Number, Quantity
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput, number_text
from asp_lib.models.methods.simulation import read_one
from asp_lib.symbols import DSVI, A, C, C_f, K_f, Q, V_n, f_feed
from asp_lib.symbols.asm1 import Local
from asp_lib.symbols.quantity import POSITIVE

MOST_TANKS, MOST_LAYERS = 200, 50
_RESERVED = ("settler", "feed", "effluent", "underflow")
_PUMPED = Local("Q_pump", "pumped flow", "m³/d")
_DEPTH = Local("H_s", "settler depth", "m", POSITIVE)
_TRANSFER = Local("K_La", "transfer coefficient", K_f.unit)  # which may be zero


@dataclass(frozen=True)
class Tank:
    """A mixed tank. It has no air unless it is given `dissolved_oxygen` or `transfer`.

    volume: its volume, in m³.
    dissolved_oxygen: the oxygen at which its blowers hold it, in mg O₂/L. At 0 they are off.
    transfer: its K_La in the mixed liquor, for a fixed supply of air. Give its unit, as in "4 /h".
    saturation: the oxygen that air would bring it to, in mg O₂/L. If it is left out, it is that of
        clean water at sea level and the temperature of the moment.
    """

    volume: Given
    _: KW_ONLY
    dissolved_oxygen: Given | None = None
    transfer: Given | None = None
    saturation: Given | None = None


@dataclass(frozen=True)
class Pump:
    """A steady flow. What is not pumped out of a tank flows on to the next.

    source: the name of a tank, or "settler" for its underflow.
    target: the name of a tank, or None for waste.
    flow: its flow, in m³/d.
    """

    source: str
    target: str | None
    flow: Given


@dataclass(frozen=True)
class Settler:
    """A settler in layers, with no reactions. `Settler()` is ideal: it holds and loses nothing.

    area: its surface area, in m².
    depth: its depth, in m.
    dsvi: the diluted sludge volume index, in mL/g. If it is left out, the sludge is BSM1's.
    layers: the number of layers. It is fed at the lowest layer of its upper half.
    """

    area: Given | None = None
    depth: Given | None = None
    _: KW_ONLY
    dsvi: Given | None = None
    layers: int = 10


class Settings(NamedTuple):
    """All that an operator can change: shares, m³/d, mg/L (0 where none is held) and /d."""

    feed: Array
    pumps: Array
    held: Array
    transfer: Array


class Layout:
    """Cells, and the links that carry water from `sources` to `targets`.

    The cells are the tanks, then the settler's layers from the top, and last the world outside.
    """

    def __init__(
        self,
        tanks: Mapping[str, Tank],
        pumps: Mapping[str, Pump],
        settler: Settler,
        feed: Mapping[str, Given] | None,
    ) -> None:
        _check_parts(tanks, pumps, settler)
        self.tanks, self.pumps = list(tanks), list(pumps)
        self.by_transfer = {name for name, tank in tanks.items() if tank.transfer is not None}
        self.volumes = np.array([_read(n, V_n, tank.volume, "volume") for n, tank in tanks.items()])
        self.saturation = [
            None if tank.saturation is None else _read(name, C_f, tank.saturation, "saturation")
            for name, tank in tanks.items()
        ]
        self.ideal = settler.area is None
        self.layers = 2 if self.ideal else settler.layers
        self.area = np.inf if self.ideal else read_one(A, settler.area, "area")
        self.thickness = 1 if self.ideal else read_one(_DEPTH, settler.depth, "depth") / self.layers
        self.dsvi = 0 if settler.dsvi is None else read_one(DSVI, settler.dsvi, "dsvi")
        self.top, self.bottom = len(tanks), len(tanks) + self.layers - 1
        self.inlet, self.outside = self.top + (self.layers - 1) // 2, self.bottom + 1
        self._join(pumps.values())

        air = {name: tank.dissolved_oxygen for name, tank in tanks.items()}
        air |= {name: tanks[name].transfer for name in self.by_transfer}
        changes: dict[str, Any] = {name: given for name, given in air.items() if given is not None}
        changes |= {name: pump.flow for name, pump in pumps.items()}
        changes["feed"] = {self.tanks[0]: 1} if feed is None else feed
        blank = Settings(*(np.zeros(len(parts)) for parts in (tanks, pumps, tanks, tanks)))
        self.settings = self.changed(blank, changes)

    def _join(self, pumps: Collection[Pump]) -> None:
        """Each link's flow is a sum of the driven ones, which are the feeds and then the pumps."""
        place: dict[str | None, int] = {name: n for n, name in enumerate(self.tanks)}
        place |= {"settler": self.bottom, None: self.outside}
        links = [(self.outside, tank) for tank in range(self.top)]
        links += [(place[pump.source], place[pump.target]) for pump in pumps]
        flows, gained = list(np.eye(len(links))), np.zeros((self.outside + 1, len(links)))
        for (source, target), flow in zip(links, flows, strict=True):
            gained[source] -= flow
            gained[target] += flow
        self.pumped = slice(self.top, len(links))
        self.onward = slice(len(links), len(links) + self.top)
        links += [(tank, tank + 1) for tank in range(self.top - 1)] + [(self.top - 1, self.inlet)]
        flows += list(np.cumsum(gained[: self.top], axis=0))
        underflow, effluent = -gained[self.bottom], flows[-1] + gained[self.bottom]
        for layer in range(self.inlet, self.bottom):
            links.append((layer, layer + 1))
            flows.append(underflow)
        for layer in range(self.inlet, self.top - 1, -1):  # so the effluent is the last link
            links.append((layer, layer - 1 if layer > self.top else self.outside))
            flows.append(effluent)
        self.links = tuple(links)
        (self.sources, self.targets), self._sums = np.transpose(links), np.transpose(flows)
        self.fed_to_settler, self.underflow = self.onward.stop - 1, self.onward.stop
        self.sizes = np.array([*self.volumes, *[self.area * self.thickness] * self.layers])

    def flows(self, settings: Settings) -> tuple[Array, Array]:
        """The flow along each link is the first of these times the influent's, plus the second."""
        return settings.feed @ self._sums[: self.top], settings.pumps @ self._sums[self.top :]

    def changed(self, settings: Settings, changes: Mapping[str, Any]) -> Settings:
        """New settings, from a pump's flow or a tank's air under its name, or from a "feed"."""
        if not isinstance(changes, Mapping):
            raise ImpossibleInput("Settings are a dictionary, under the names of tanks and pumps.")
        feed, pumps, held, transfer = (part.copy() for part in settings)
        for name, given in changes.items():
            if name == "feed":
                feed = self._shares(given)
            elif name in self.pumps:
                pumps[self.pumps.index(name)] = _read(name, _PUMPED, given, "flow")
            elif name in self.by_transfer:
                transfer[self.tanks.index(name)] = 24 * _read(name, _TRANSFER, given, "transfer")
            else:
                _require_known(name, [*self.tanks, *self.pumps, "feed"], "tank or pump")
                advice = ' For a K_La, build the tank with transfer="4 /h" or the like.'
                held[self.tanks.index(name)] = _read(name, C, given, "dissolved_oxygen", advice)
        return Settings(feed, pumps, held, transfer)

    def _shares(self, feed: object) -> Array:
        if not isinstance(feed, Mapping):
            raise ImpossibleInput(
                f'The feed must be a dictionary of shares, such as {{"{self.tanks[0]}": 1}}, and '
                f"not {feed!r}."
            )
        shares = np.zeros(self.top)
        for name, share in feed.items():
            _require_known(name, self.tanks, "tank to feed")
            shares[self.tanks.index(name)] = _read(name, f_feed, share, "feed")
        if abs(shares.sum() - 1) > 1e-6:
            total = number_text(shares.sum(), 7)
            raise ImpossibleInput(f"The shares of the feed sum to {total}, but they must sum to 1.")
        return shares / shares.sum()

    def require_water(self, settings: Settings, influent: Number) -> None:
        """Refuse pumps that take more than a tank or the settler receives."""
        by_influent, by_pumps = self.flows(settings)
        flows = influent * by_influent + by_pumps
        left = np.r_[flows[self.onward], flows[-1]]
        for cell in np.flatnonzero(left < -1e-9 * flows.max())[:1]:
            name = [*map(repr, self.tanks), "the settler"][cell]
            drawing = self.sources[self.pumped] == (cell if cell < self.top else self.bottom)
            taken = settings.pumps[drawing].sum()
            raise ImpossibleInput(
                f"The pumps from {name} ({', '.join(np.array(self.pumps)[drawing])}) take "
                f"{Q.text(taken)}, but it receives only {Q.text(taken + left[cell])} when the "
                f"influent is {Q.text(influent)}."
            )
        if self.ideal and flows[self.underflow] == 0 and left[-2] > 1e-9 * flows.max():
            raise ImpossibleInput(
                "An ideal settler can neither hold solids nor lose them, so it needs a pump from "
                '"settler" that is running.'
            )


def _read(part: str, quantity: Quantity, given: Given, argument: str, advice: str = "") -> float:
    try:
        return read_one(quantity, given, argument)
    except ImpossibleInput as error:
        raise ImpossibleInput(f"Look at {part!r}. {error}{advice}") from None


def _require_known(name: object, known: Collection[str], what: str) -> None:
    if not isinstance(name, str) or name not in known:
        raise ImpossibleInput(
            f"There is no {what} called {name!r}. Choose from {', '.join(known)}."
        )


def _check_parts(tanks: Mapping[str, Tank], pumps: Mapping[str, Pump], settler: Settler) -> None:
    for parts, kind in ((tanks, Tank), (pumps, Pump)):
        if not isinstance(parts, Mapping) or not all(
            isinstance(name, str) and isinstance(part, kind) for name, part in parts.items()
        ):
            word = kind.__name__
            raise ImpossibleInput(
                f'The {word.lower()}s must be a dictionary, as in {{"its name": {word}(...)}}.'
            )
    if not 1 <= len(tanks) <= MOST_TANKS:
        raise ImpossibleInput(f"A plant has from 1 to {MOST_TANKS} tanks, and not {len(tanks)}.")
    names = [*_RESERVED, *tanks, *pumps]
    for name in names:
        if names.count(name) > 1:
            raise ImpossibleInput(f"The name {name!r} is already taken. Choose another.")
    for name, tank in tanks.items():
        if tank.dissolved_oxygen is not None and tank.transfer is not None:
            raise ImpossibleInput(f"Give {name!r} dissolved_oxygen or transfer, but not both.")
    for name, pump in pumps.items():
        _require_known(pump.source, [*tanks, "settler"], f"source for the pump {name!r}")
        if pump.target is not None:
            _require_known(pump.target, tanks, f"target for the pump {name!r}")
        if pump.source == pump.target:
            raise ImpossibleInput(f"The pump {name!r} ends in the tank that it draws from.")
    if not isinstance(settler, Settler) or (
        None in (settler.area, settler.depth) and settler != Settler()
    ):
        raise ImpossibleInput(
            "The settler must be Settler(area=..., depth=...), or Settler() for an ideal one."
        )
    if not isinstance(settler.layers, int) or not 3 <= settler.layers <= MOST_LAYERS:
        raise ImpossibleInput(
            f"A settler has a whole number of layers from 3 to {MOST_LAYERS}, not {settler.layers}."
        )
