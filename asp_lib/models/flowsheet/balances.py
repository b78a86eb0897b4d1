"""A balance on every component in every cell of a plant, and the slopes of those balances.

The solver's `state` holds each tank's components, and then each layer's dissolved matter and
solids. For so few cells, lists of plain floats are several times quicker than numpy.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul

import numpy as np

from asp_lib.core.equations import compile_function
from asp_lib.core.quantities import Number
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import aeration
from asp_lib.models.flowsheet import settling
from asp_lib.models.flowsheet.influent import COMPONENTS, FLOW, SETTLING, TEMPERATURE, Influent
from asp_lib.models.flowsheet.layout import Layout, Settings
from asp_lib.models.flowsheet.terms import SOLIDS, Shape, terms_of
from asp_lib.models.methods.processes import TRACE, Reactions
from asp_lib.symbols import DSVI, C, C_s, T


@cache
def _clean_saturation() -> Callable[[Number], Number]:
    return compile_function([T], aeration.SATURATION.rhs)


class Balances:
    """The plant that a `layout` and `reactions` make, under an `influent`."""

    def __init__(self, layout: Layout, reactions: Reactions, influent: Influent) -> None:
        self.layout, self.reactions, self.influent = layout, reactions, influent
        if influent.rows[:, SETTLING].max() > (0 if layout.ideal else settling.WORST_DSVI):
            most = DSVI.text(settling.WORST_DSVI)
            raise ImpossibleInput(f"A dsvi needs a settler in layers, and is at most {most}.")
        self.oxygen, self.width = reactions.names.index("S_O"), len(reactions.names)
        changed = reactions.matrix.nonzero()
        shape = Shape(
            tanks=layout.top,
            layers=range(0) if layout.ideal else range(layout.top, layout.outside),
            bottom=layout.bottom,
            links=layout.links,
            settles=tuple(reactions.settles.tolist()),
            oxygen=self.oxygen,
            entries=tuple(zip(*(places.tolist() for places in changed), strict=True)),
            depends=reactions.depends,
        )
        self.terms = terms = terms_of(shape)
        self.band, self.component = terms.band, terms.component
        self.settles = np.append(reactions.settles, True)[self.component]
        self.may_overdraw = np.append(reactions.may_overdraw(), False)[self.component]
        self.oxygens = np.arange(layout.top) * self.width + self.oxygen
        self._starts = range(0, layout.top * self.width, self.width)
        self.layers = slice(
            self._starts.stop + len(terms.dissolved), None, len(terms.dissolved) + 1
        )
        self._weights = reactions.solids[terms.particles].tolist()
        self._fixed = np.append(reactions.matrix[changed], 1 / layout.thickness)
        by_flow = terms.driver < len(layout.links)
        self._scales = terms.sign / np.where(by_flow, layout.sizes[terms.cell[terms.balance]], 1)
        self._temperature = np.nan
        self.set(layout.settings)

    def set(self, settings: Settings) -> None:
        """Run the plant with these settings from now on."""
        highest = np.array(self.saturation(self.influent.warmest))
        for tank in np.flatnonzero(settings.held > highest)[:1]:
            raise ImpossibleInput(
                f"The dissolved oxygen (dissolved_oxygen) in {self.layout.tanks[tank]!r} is "
                f"{C.text(settings.held[tank])}, but at {T.text(self.influent.warmest)} it is "
                f"saturated at {C_s.text(highest[tank])}."
            )
        self.settings, self._day = settings, np.nan
        self.flows = by_influent, by_pumps = self.layout.flows(settings)
        free = np.ones(self.band.size)
        free[self.oxygens] = settings.held == 0
        scales, steady = self._scales * free[self.terms.balance], [settings.transfer, self._fixed]
        self._steady = np.concatenate([by_pumps, *steady])[self.terms.driver] * scales
        self._by_influent = np.append(by_influent, 0).take(self.terms.driver, mode="clip") * scales

    def with_held_oxygen(self, state: Array) -> Array:
        """The state, with the oxygen that the blowers hold."""
        held, state = self.settings.held, state.copy()
        state[..., self.oxygens[held > 0]] = held[held > 0]
        return state

    def saturation(self, temperature: Number) -> list[Number]:
        """Each tank's saturation."""
        clean = _clean_saturation()(temperature)
        return [given or clean for given in self.layout.saturation]

    def thickening(self, flow: Number, flows: Sequence[Array]) -> Number:
        """The settler's feed over its underflow, at an influent `flow`."""
        by_influent, by_pumps = flows[0].T, flows[1].T
        fed, drawn = self.layout.fed_to_settler, self.layout.underflow
        return (flow * by_influent[fed] + by_pumps[fed]) / (by_pumps[drawn] + 1e-300)

    def settled(self, values: Sequence[Number], thickening: Number) -> tuple[list[Number], ...]:
        """The particles that enter the settler, and those in its underflow, each then with TSS."""
        last = self._starts[-1]
        feed = [values[last + n] for n in self.terms.particles]
        feed.append(sum(map(mul, feed, self._weights)))
        if not self.layout.ideal:
            # As in BSM1, the solids that leave have the make-up of those that are entering.
            thickening = values[-1] / (feed[SOLIDS] + TRACE)
        return feed, [thickening * amount for amount in feed]

    def _move_to(self, day: float) -> None:
        """Work out what depends on the time alone. A step asks about one moment several times."""
        self._day, self._row = day, (row := self.influent.at(day))
        if row[TEMPERATURE] != self._temperature:
            self._temperature = row[TEMPERATURE]
            self._constants = self.reactions.constants(self._temperature)
            self._saturation = self.saturation(self._temperature)
        self._drivers = row[FLOW] * self._by_influent + self._steady
        self._thickening = float(self.thickening(row[FLOW], self.flows)) if self.layout.ideal else 0

    def change(self, state: Array, day: float) -> Array:
        """Every balance: in − out + made by reaction, per unit of volume."""
        if day != self._day:
            self._move_to(day)
        values, derived = np.maximum(state, 0.0).tolist(), []
        for start in self._starts:
            derived += self.reactions.rates(self._constants, values[start : start + self.width])
        feed, underflow = self.settled(values, self._thickening)
        derived += [*underflow[:SOLIDS], feed[SOLIDS]]
        if not self.layout.ideal:
            derived += settling.fluxes(values[self.layers], feed[SOLIDS], self._row[SETTLING])
        derived += self._row[COMPONENTS] + self._saturation
        every = np.concatenate((state, np.fromiter(derived, float, len(derived))))
        amounts = self._drivers * every[self.terms.value]
        return np.bincount(self.terms.balance, amounts, state.size)  # type: ignore[return-value]

    def slopes(self, state: Array, day: float) -> Array:
        """The derivatives of the balances. The feed's slight effect on settling is left out."""
        if day != self._day:
            self._move_to(day)
        terms, values, slopes = self.terms, np.maximum(state, 0.0).tolist(), []
        for start in self._starts:
            slopes += self.reactions.slopes(self._constants, values[start : start + self.width])
        (*feed, solids), _ = self.settled(values, self._thickening)
        solids += TRACE
        ratio = self._thickening if self.layout.ideal else values[-1] / solids
        for n, amount in enumerate(feed):
            share = 0 if self.layout.ideal else amount / solids
            by_feed = [-ratio * share * weight for weight in self._weights]
            by_feed[n] += ratio
            slopes += by_feed if self.layout.ideal else [*by_feed, share]
        slopes += self._weights
        if not self.layout.ideal:
            slopes += settling.flux_slopes(values[self.layers], solids, self._row[SETTLING])
        every = np.concatenate((np.ones(state.size), np.fromiter(slopes, float, len(slopes))))
        found = self._drivers[terms.term] * every[terms.slope]
        if state.min() < 0:  # where the rates read zero
            found[(state[terms.by] < 0) & (terms.slope >= state.size)] = 0
        return found
