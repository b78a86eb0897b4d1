"""Every term of every balance, listed once. The balances and their slopes are both sums of these.

A term is a sign, times a driver, times a value. The drivers are the flow along each link, each
tank's K_La and the entries of the matrix. The values are the unknown concentrations, what is
`derived` from those (such as the rates), the influent's components and each tank's saturation.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from asp_lib.models.methods.stiff import Band

SOLIDS = -1  # stands beside the components, for the TSS
Key = tuple[int | str, ...]


class Shape(NamedTuple):
    """All that decides which terms a plant has. An ideal settler has no `layers` of unknowns."""

    tanks: int
    layers: range
    bottom: int
    links: tuple[tuple[int, int], ...]
    settles: tuple[bool, ...]
    oxygen: int
    entries: tuple[tuple[int, int], ...]  # each process, with each component that it changes
    depends: tuple[tuple[int, int], ...]  # and with each that its rate depends on


class Terms:
    """The terms, as arrays. A concentration is known by its cell and its component."""

    def __init__(self, shape: Shape) -> None:
        self._shape, tanks, last = shape, range(shape.tanks), shape.tanks - 1
        components = range(len(shape.settles))
        self.particles = [n for n in components if shape.settles[n]]
        self.dissolved = [n for n in components if not shape.settles[n]]
        unknowns = [*product(tanks, components), *product(shape.layers, [*self.dissolved, SOLIDS])]
        self.cell, self.component = np.transpose(unknowns)

        # In the order in which `Balances` works them out, each with the unknowns that it rests on.
        processes = range(max(shape.entries)[0] + 1)
        feed = [(last, n) for n in self.particles]
        bottom = [(shape.bottom, SOLIDS)] if shape.layers else []
        derived: list[Key] = [("rate", tank, process) for tank in tanks for process in processes]
        derived += [(shape.bottom, n) for n in self.particles] + [(last, SOLIDS)]
        derived += [("sinking", layer) for layer in shape.layers[:-1]]
        rests: list[tuple[Key, Key]] = [(unknown, unknown) for unknown in unknowns]
        rests += [(("rate", tank, p), (tank, n)) for tank in tanks for p, n in shape.depends]
        rests += product([(shape.bottom, n) for n in self.particles], feed + bottom)
        rests += product([(last, SOLIDS)], feed)
        rests += [(("sinking", n), (n + i, SOLIDS)) for n in shape.layers[:-1] for i in (0, 1)]
        given = [*product([shape.bottom + 1], components), *product(["saturation"], tanks)]
        place = {key: n for n, key in enumerate([*unknowns, *derived, *given])}
        if not shape.layers:
            place |= {(shape.bottom, n): place[last, n] for n in self.dissolved}

        found = [
            (place[balance], sign, driver, place[value])
            for balance, sign, driver, value in self._terms()
            if value in place and place.get(balance, np.inf) < len(unknowns)
            if shape.layers or balance[0] != shape.bottom
        ]
        self.balance, self.sign, self.driver, self.value = np.transpose(found).copy()

        # By the chain rule, each term has a slope for each unknown that its value rests on.
        users = defaultdict(list)
        for term, value in enumerate(self.value.tolist()):
            users[value].append(term)
        chain = [
            (term, slope, place[unknown])
            for slope, (value, unknown) in enumerate(rests)
            for term in users[place[value]]
        ]
        self.term, self.slope, self.by = np.transpose(chain).copy()
        self.band = Band(self.balance[self.term], self.by, len(unknowns))

    def _terms(self) -> Iterator[tuple[Key, int, int, Key]]:
        """Each balance, sign, driver and value. Some are of matter that a cell does not have."""
        shape = self._shape
        first_tank, first_entry = len(shape.links), len(shape.links) + shape.tanks
        for link, (source, target) in enumerate(shape.links):
            for component in range(SOLIDS, len(shape.settles)):
                yield (source, component), -1, link, (source, component)
                yield (target, component), +1, link, (source, component)
        for tank in range(shape.tanks):
            yield (tank, shape.oxygen), +1, first_tank + tank, ("saturation", tank)
            yield (tank, shape.oxygen), -1, first_tank + tank, (tank, shape.oxygen)
            for entry, (process, component) in enumerate(shape.entries, first_entry):
                yield (tank, component), +1, entry, ("rate", tank, process)
        for layer in shape.layers[:-1]:  # The last driver is one over a layer's thickness.
            yield (layer, SOLIDS), -1, first_entry + len(shape.entries), ("sinking", layer)
            yield (layer + 1, SOLIDS), +1, first_entry + len(shape.entries), ("sinking", layer)


terms_of = lru_cache(maxsize=32)(Terms)  # A slider changes a plant's numbers, but not its shape.
