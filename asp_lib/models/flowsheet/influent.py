"""What a plant receives over time, from a table that is read linearly between its rows."""

import math
from bisect import bisect_right
from contextlib import suppress
from typing import Any

import numpy as np

from asp_lib.core.quantities import Number, Quantity
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.methods.processes import named
from asp_lib.symbols import DSVI, Q, T, t

# The places in a row.
FLOW, TEMPERATURE, SETTLING, COMPONENTS = 0, 1, 2, slice(3, None)


class Influent:
    """A checked table. `dsvi` stands in for that column, and the flow has a daily `swing`."""

    def __init__(
        self, table: Any, components: tuple[Quantity, ...], dsvi: float, swing: float = 0
    ) -> None:
        if not hasattr(table, "keys"):
            raise ImpossibleInput("The table must be a DataFrame, or a dictionary of columns.")
        known = {"time": t, "flow": Q, "temperature": T, "dsvi": DSVI}
        if missing := [name for name in ("time", "flow", "temperature") if name not in table]:
            raise ImpossibleInput(
                f"The table has no column called {' or '.join(missing)}. Its columns are "
                f"{', '.join(map(str, table))}."
            )
        self.days = np.atleast_1d(_column(table, "time", t))
        if self.days.ndim > 1 or not self.days.size:
            raise ImpossibleInput("The table must have one list of times, and at least one row.")
        for row in np.flatnonzero(np.diff(self.days) <= 0)[:1]:
            raise ImpossibleInput(
                f"The table's time must rise, but {self.days[row]:g} is followed by "
                f"{self.days[row + 1]:g}. For a sudden change, put two rows a minute apart."
            )
        places = [*list(known)[1:], *(component.name for component in components)]
        self.rows = np.zeros((self.days.size, len(places)))
        self.rows[:, SETTLING] = dsvi
        for name in (name for name in table if name != "time"):
            values = _column(table, name, known.get(name) or named(name, "influent", components))
            if np.shape(values) not in ((), self.days.shape):
                raise ImpossibleInput(
                    f"The table has {self.days.size} times, but {np.size(values)} values of {name}."
                )
            self.rows[:, places.index(str(name))] = values
        rises = np.diff(self.rows, axis=0, append=self.rows[-1:])
        self._slopes = rises / np.diff(self.days, append=np.inf)[:, None]
        self.warmest = self.rows[:, TEMPERATURE].max()
        self._days, self.swing = self.days.tolist(), swing

    def at(self, day: float) -> list[float]:
        """The row for one moment."""
        row = bisect_right(self._days, day) - 1
        found: list[float] = (self.rows[row] + self._slopes[row] * (day - self._days[row])).tolist()
        found[FLOW] *= 1 + self.swing * math.sin(2 * math.pi * day)
        return found


def _column(table: Any, name: str, quantity: Quantity) -> Number:
    values = table[name]
    if isinstance(values, str) or not np.iterable(values):
        return quantity.read(values, str(name))
    with suppress(ImpossibleInput):
        return quantity.read(table[name], str(name))
    numbers = []
    for row, cell in enumerate(values, 1):  # slowly, to find the row that is at fault
        if str(cell).strip() in ("", "nan", "None", "<NA>"):
            raise ImpossibleInput(
                f"The table has a gap: row {row} has no {name}. Fill it in, or leave out that row."
            )
        try:
            numbers.append(quantity.read(cell, str(name)))
        except ImpossibleInput as error:
            raise ImpossibleInput(f"Row {row} of the table will not do. {error}") from None
    return np.array(numbers)
