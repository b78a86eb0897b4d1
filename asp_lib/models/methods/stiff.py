"""Follow many stiff balances through time, or to rest, by implicit steps with their exact slopes.

scipy's stiff solvers build each step on those before it, and so must begin again at every row of a
table and every act of a controller. A Rosenbrock step needs only the present state.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.methods.processes import TRACE

Mask = NDArray[np.bool_]
Places = NDArray[np.intp]


class Formula(NamedTuple):
    """A Rosenbrock method whose last stage is its error, in Hairer and Wanner's form.

    Each stage after the first has the part of the step at which it is taken, its share of the drift
    in time, and two rows of weights for the stages before it: in its state, and beside its rate.
    `curve` gives the step's change, and two bends that lead from its start to its end.
    """

    order: int
    gamma: float
    stages: list[tuple[float, float, Array]]
    curve: Array


# fmt: off
_FIFTH = [1.2212245092266, 6.0191344812886, 12.537083329321, -0.6878860361059]
RODAS4 = Formula(4, 0.25, [
    (0.386, -0.1043, np.array([[1.544], [-5.6688]])),
    (0.21, 0.1035, np.array([
        [0.94667852808158, 0.25570116989833],
        [-2.4300933568339, -0.20635991570919]])),
    (0.63, -0.0362, np.array([
        [3.3148251870685, 2.8961240159722, 0.99864191399778],
        [-0.10735290581514, -9.5945622510234, -20.470286148096]])),
    (1, 0, np.array([
        _FIFTH,
        [7.4964433139676, -10.246804314644, -33.999903528199, 11.708908932062]])),
    (1, 0, np.array([
        [*_FIFTH, 1],
        [8.0832467959215, -7.9811329880649, -31.521594328744, 16.319305431231, -6.0588182388341]])),
], np.array([
    [*_FIFTH, 1, 1],
    [10.126235083446, -7.4879958776102, -34.800918615557, -7.9927717075687, 1.0251377232957, 0],
    [-0.67628033928013, 6.08771465168, 16.430843208925, 24.767225114184, -6.5943891257169, 0],
]))
# Half the work, for steps that the stops keep short anyway.
RODAS3 = Formula(3, 0.5, [
    (0, 1.5, np.array([[0.0], [4]])),
    (1, 0, np.array([[2.0, 0], [1, -1]])),
    (1, 0, np.array([[2, 0, 1], [1, -1, -8 / 3]])),
], np.array([[2.0, 0, 1, 1], [3, -1, 0, 0], [0, 0, 0, 0]]))
# fmt: on

_SHORTEST_STEP = 1e-11  # d
_MOST_STEPS = 20_000  # between two stops
_MOST_STRIDES = 2000
_NEARLY_GONE = 0.01  # mg/L
_LARGEST_DENSE = 200  # unknowns, above which only growth slower than 2 /d is looked for


class Band:
    """The `rows` and `columns` in which a system's slopes lie. Those in one place are added.

    The unknowns are solved for in an order that keeps the slopes near the diagonal, so that the
    cost grows only in step with their number.
    """

    def __init__(self, rows: Places, columns: Places, size: int) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        self.size, self._pattern = size, (rows, columns)
        links = csr_array((np.ones(rows.size), self._pattern), (size, size))
        self._order = reverse_cuthill_mckee(links).astype(np.intp)
        self._rank = np.argsort(self._order)
        below = self._rank[rows] - self._rank[columns]
        self._widths = int(below.max()), int(-below.min())
        self._diagonal, self._height = sum(self._widths), sum(self._widths) + self._widths[0] + 1
        self._places = self._rank[columns] * self._height + self._diagonal + below

    def solver(self, slopes: Array, shift: float) -> Callable[[Array], Array]:
        """Gives x from (shift − slopes) x. A singular system gives numbers that are not finite."""
        from scipy.linalg.lapack import dgbtrf, dgbtrs

        packed: Any = np.bincount(self._places, -slopes, self.size * self._height)
        packed[self._diagonal :: self._height] += shift
        (lower, upper), order, rank = self._widths, self._order, self._rank
        factors, pivots, _ = dgbtrf(packed.reshape(self.size, -1).T, lower, upper, overwrite_ab=1)
        return lambda known: dgbtrs(factors, lower, upper, known[order], pivots)[0][rank]

    def fastest_growth(self, slopes: Array) -> float:
        """The rate at which a small disturbance grows. It is negative if all die away."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import eigs

        whole = csc_array((slopes, self._pattern), (self.size, self.size))
        if self.size <= _LARGEST_DENSE:
            return float(np.linalg.eigvals(whole.toarray()).real.max())
        return float(eigs(whole, 1, sigma=1, v0=np.ones(self.size), tol=1e-6)[0].real.max())


class System(Protocol):
    """Balances. Masks mark the unknowns that `settle`, and those that the rates `may_overdraw`."""

    band: Band
    settles: Mask
    may_overdraw: Mask

    def change(self, state: Array, day: float) -> Array: ...

    def slopes(self, state: Array, day: float) -> Array: ...


class Stepper:
    """Moves a `state` on from its `day`. Between calls of `until`, the state may be changed."""

    def __init__(self, system: System, state: Array, day: float, tolerance: float) -> None:
        self.system, self.state, self.day, self._tolerance = system, state, day, tolerance
        # A few cells can grow into many, so they are followed more closely than a trace of food.
        self._negligible = np.where(system.settles, 1e-3, 0.3)  # mg/L
        self._stride, self._short_hop = 0.01, 0.25 * tolerance ** (1 / 3)  # d

    def until(self, end: float) -> Iterator[Callable[[Array], Array]]:
        """Step to `end`. After each step, give a function for the states on days within it."""
        formula = RODAS3 if end - self.day < self._short_hop else RODAS4
        for _ in range(_MOST_STEPS):
            if self.day >= end:
                return
            count = max(math.ceil((end - self.day) / self._stride - 0.05), 1)
            length = (end - self.day) / count
            try:
                stages = self._stages(formula, length)
            except ArithmeticError:  # Plain floats raise where numpy would give infinity.
                stages = np.full((len(formula.stages) + 1, self.state.size), np.nan)
            curve = formula.curve.dot(stages)
            sizes = np.abs(self.state) + np.abs(curve[0]) + self._negligible
            errors = stages[-1] / sizes
            error = math.sqrt(errors.dot(errors) / errors.size) / self._tolerance
            growth = min(0.9 / (error + 1e-9) ** (1 / formula.order), 5) if error < 500 else 0.2
            # A step that was cut short by a stop says nothing against the stride.
            self._stride = max(growth * length, self._stride if growth > 1 else 0)
            if error <= 1:
                between = _between(self.state, curve, self.day, length)
                self.state, self.day = (
                    self.state + curve[0],
                    self.day + length if count > 1 else end,
                )
                yield between
            elif self._stride < _SHORTEST_STEP:
                break
        raise ImpossibleInput(
            f"The solver could not follow the plant past day {self.day:.4g}. Check the size and "
            "the unit of each flow, volume, concentration and constant."
        )

    def _stages(self, formula: Formula, length: float) -> Array:
        system, state, day = self.system, self.state, self.day
        rate = system.change(state, day)
        solve = system.band.solver(system.slopes(state, day), 1 / (formula.gamma * length))
        drift = 1000 * (system.change(state, day + length / 1000) - rate)
        stages = np.empty((len(formula.stages) + 1, state.size))
        stages[0] = solve(rate + formula.gamma * drift)
        for n, (when, share, weights) in enumerate(formula.stages, 1):
            both = weights.dot(stages[:n])
            if when:
                rate = system.change(state + both[0], day + when * length)
            known = rate + both[1] / length
            stages[n] = solve(known + share * drift if share else known)
        return stages


def _between(start: Array, curve: Array, day: float, length: float) -> Callable[[Array], Array]:
    def states(days: Array) -> Array:
        part = (days - day) / length
        bend = part * (1 - part)
        return start + np.array([part, bend, bend * part]).T @ curve

    return states


def come_to_rest(system: System, seeded: Array, day: float, slowest: float) -> Array | None:
    """A state in which nothing changes, if one is found. `slowest` is about the sludge age.

    Newton's method alone is as content with washout as with a working plant. So follow the plant
    through time by implicit steps, which become Newton's as they lengthen.
    """
    state, stride = seeded, 0.01
    for count in range(1, _MOST_STRIDES):
        if count % 200 == 0:  # Long steps can hop to and fro across a corner for ever.
            stride = 0.01
        solve = system.band.solver(system.slopes(state, day), 1 / stride)
        step = solve(system.change(state, day))
        signed = system.may_overdraw & (state < _NEARLY_GONE)
        # A step through zero has outrun the growth of some cells, or the using up of a food.
        # One that takes most of a sludge may have jumped the state in which it would survive.
        floor = np.where(system.settles & (state > 1), state / 3, -TRACE)
        if not np.all(signed | (state + step > floor)):
            stride /= 8
            continue
        # The rates have a corner at zero, so even what may cross it must stop there first.
        lowest = np.where(system.may_overdraw & (state <= 0), -np.inf, 0)
        state = np.clip(state + step, lowest, np.where(state < 0, 0, np.inf))
        still = np.all(np.abs(step) <= 1e-7 * np.abs(state) + TRACE / 10)
        if still and stride > 1e3 * slowest:
            return np.where(np.abs(state) < TRACE, 0.0, state)
        stride = min(4 * stride, 1e9 * slowest)
    return None
