"""One equation, set to find one of its symbols from the others."""

import math
from dataclasses import dataclass
from functools import cached_property

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import ImpossibleInput, size
from asp_tutor.maths.comparing import residual, vanishes
from asp_tutor.maths.trees import Tree, value
from asp_tutor.worksheets.own_equation import meanings
from asp_tutor.worksheets.rearranging import isolated, roots


@dataclass(frozen=True)
class Step:
    """`left = right`, to be worked for `symbol`. `ours` is that equation if it was not typed."""

    symbol: Quantity
    left: Tree
    right: Tree
    ours: Equation | None = None

    @property
    def direct(self) -> bool:
        """Whether the right side gives the symbol with no rearranging."""
        return self.symbol == self.left and self.symbol not in self.right.free_symbols

    @cached_property
    def needs(self) -> list[Quantity]:
        """The other symbols, in alphabetical order."""
        return sorted((self.left.free_symbols | self.right.free_symbols) - {self.symbol}, key=str)

    @cached_property
    def formula(self) -> Tree:
        """What the symbol equals, or None if it can only be found by trial."""
        return self.right if self.direct else isolated(self.left, self.right, self.symbol)

    def solve(self, values: Values) -> float:
        """The one value that fits, in the symbol's own unit."""
        if self.ours and self.direct:
            return float(self.symbol.checked(self.ours.evaluate(values)))
        found = self._roots(values)
        if not found:
            raise ImpossibleInput(
                f"With these numbers, no value of {meanings([self.symbol])} fits."
            )
        if len(found) > 1:
            both = " and ".join(map(self.symbol.text, found[:2]))
            raise ValueError(
                f"More than one value of {self.symbol} fits: {both}. `let` the one you mean."
            )
        return float(self.symbol.checked(found[0]))

    def _roots(self, values: Values) -> list[float]:
        symbol, difference = self.symbol, residual(self.left, self.right)
        empirical = self.ours and self.ours.empirical
        sizes = {q: 1 if empirical else float(size(q.unit)) for q in (*self.needs, symbol)}
        point = {q: values[q] * sizes[q] for q in self.needs}

        def real(tree: Tree, trial: float = math.nan) -> float:
            found = value(tree, point | {symbol: trial * sizes[symbol]})
            return math.nan if found.imag else found.real

        if self.formula is None:
            found = roots(lambda x: real(difference, x), symbol.valid.low, symbol.valid.high)
            return [x for x in found if not symbol.valid.fault(x)]
        # Squaring, or clearing a fraction, can bring in a false root.
        x = real(self.formula) / sizes[symbol]
        finite = math.isfinite(x + real(difference, x))
        holds = finite and vanishes(difference, [point | {symbol: x * sizes[symbol]}], 1e-6)
        return [x] if holds else []
