"""Tanks in series with two recycles and an ideal settler, for any matrix of reactions.

A state is one flat array: every component of the first tank, then of the second, and so on.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput
from asp_lib.models.methods.simulation import follow

Mask = NDArray[np.bool_]

TRACE = 1e-9  # mg/L: as good as none
_NEARLY_GONE = 0.01  # mg/L
_MOST_STEPS = 2000
_LONGEST_STRIDE = 1 / 24  # d: a longer one could step right over the day's wave


@dataclass(frozen=True)
class Reactions:
    """`matrix` has a row for each process, and a column for each component.

    From one tank's concentrations, `rates` gives each process's rate, and `slopes` its derivative
    by each component. Masks mark what `settles`, and what the rates `may_overdraw`.
    """

    matrix: Array
    rates: Callable[[list[float]], Sequence[float]]
    slopes: Callable[[list[float]], Sequence[Sequence[float]]]
    settles: Mask
    may_overdraw: Mask


@dataclass(frozen=True)
class Tanks:
    """Flows are in m³/d. What is `held`, by tank and component, keeps its starting value."""

    reactions: Reactions
    volumes: Array
    influent: Array
    held: Mask
    flow: float
    recycled: float  # the internal recycle and the return together
    wasted: float

    def rates(self, states: Array) -> Array:
        """The rate of each process, with a row for each tank of each state."""
        return np.array([self.reactions.rates(tank) for tank in self._by_tank(states)])

    def change(self, state: Array, flow: float) -> Array:
        """Every balance: in − out + made by reaction, per unit of volume."""
        by_influent, by_pumps, fed = self._transport
        made = (self.rates(state) @ self.reactions.matrix).ravel()
        return (flow * (by_influent @ state + fed) + by_pumps @ state + made) * self._free

    def jacobian(self, state: Array, flow: float) -> Array:
        """The derivative of each balance by each concentration."""
        by_influent, by_pumps, _ = self._transport
        whole, size = flow * by_influent + by_pumps, len(self.influent)
        for number, tank in enumerate(self._by_tank(state)):
            own = slice(number * size, (number + 1) * size)
            slopes = np.array(self.reactions.slopes(tank)) * (state[own] >= 0)
            whole[own, own] += self.reactions.matrix.T @ slopes
        return whole * np.outer(self._free, self._free)

    def settle(self, seeded: Array) -> Array:
        """The stable steady state that the plant reaches from a `seeded` one."""
        with suppress(ArithmeticError, np.linalg.LinAlgError), np.errstate(all="ignore"):
            state = self._come_to_rest(seeded)
            if state is not None:
                fastest_growth = np.linalg.eigvals(self.jacobian(state, self.flow)).real.max()
                if fastest_growth * self._sludge_age < 1e-6:
                    return np.where(np.abs(state) < TRACE, 0.0, state)
        raise ImpossibleInput(
            "The solver found no stable steady state for this plant. Check the size and the unit "
            "of each flow, volume, concentration and constant."
        )

    def _come_to_rest(self, seeded: Array) -> Array | None:
        """A state in which nothing changes, if one is found.

        Newton's method alone is as content with washout as with a working plant. So follow the
        plant through time by implicit steps, which become Newton's as they lengthen.
        """
        state, stride, identity = seeded, 0.01, np.eye(seeded.size)
        may_overdraw = np.tile(self.reactions.may_overdraw, len(self.volumes))
        settles = np.tile(self.reactions.settles, len(self.volumes))
        for _ in range(_MOST_STEPS):
            jacobian = self.jacobian(state, self.flow)
            step = np.linalg.solve(identity / stride - jacobian, self.change(state, self.flow))
            signed = may_overdraw & (state < _NEARLY_GONE)
            # A step through zero has outrun the growth of some cells, or the using up of a food.
            # One that takes most of a sludge may have jumped the state in which it would survive.
            floor = np.where(settles & (state > 1), state / 3, -TRACE)
            if not np.all(signed | (state + step > floor)):
                stride /= 8
                continue
            # The rates have a corner at zero, so even what may cross it must stop there first.
            state = np.clip(
                state + step,
                np.where(may_overdraw & (state <= 0), -np.inf, 0),
                np.where(state < 0, 0, np.inf),
            )
            still = np.all(np.abs(step) <= 1e-7 * np.abs(state) + TRACE / 10)
            if still and stride > 1e3 * self._sludge_age:
                return state
            stride = min(4 * stride, 1e9 * self._sludge_age)
        return None

    def flow_at(self, day: float, swing: float) -> float:
        """The influent's daily wave."""
        return self.flow * (1 + swing * math.sin(2 * math.pi * day))

    def follow(self, start: Array, days: Array, swing: float) -> Array:
        """The state on each of `days`, one to a row."""
        return follow(
            lambda state, day: self.change(state, self.flow_at(day, swing)),
            start,
            0,
            days,
            Dfun=lambda state, day: self.jacobian(state, self.flow_at(day, swing)),
            rtol=1e-6,
            atol=1e-7,
            hmax=_LONGEST_STRIDE if swing else 0,
        )

    def _by_tank(self, states: Array) -> list[list[float]]:
        # Plain floats are several times quicker than numpy, for so few tanks.
        return np.maximum(states, 0).reshape(-1, len(self.influent)).tolist()

    @cached_property
    def _sludge_age(self) -> float:
        return float(self.volumes.sum() / self.wasted)

    @cached_property
    def _free(self) -> Array:
        return np.where(self.held.ravel(), 0.0, 1.0)

    @cached_property
    def _transport(self) -> tuple[Array, Array, Array]:
        """What each m³/d of influent moves, what the steady pumps move, and what each m³/d feeds.

        The settler sends back all the solids that the influent carries into it, less the waste.
        """
        count, settles = len(self.volumes), self.reactions.settles
        onward, back = np.eye(count, k=-1) - np.eye(count), np.eye(count, k=count - 1)
        onward, back = onward / self.volumes[:, None], back / self.volumes[0]
        everything = np.eye(len(settles))
        solids_back = np.kron(back, everything * settles)
        return (
            np.kron(onward, everything) + solids_back,
            self.recycled * np.kron(onward + back, everything) - self.wasted * solids_back,
            np.kron(back[:, -1], self.influent),
        )
