"""How sludge sinks through the layers of a settler. Solids are in mg/L and speeds in m/d."""

from collections.abc import Callable
from functools import cache, lru_cache
from math import exp

import numpy as np

from asp_lib.core.equations import compile_function
from asp_lib.core.quantities import Number
from asp_lib.core.types import Array
from asp_lib.models import settler
from asp_lib.symbols import DSVI

WORST_DSVI = 500  # mL/g
BLANKET_SOLIDS = 2000
_NUDGE = 1e-4
# BSM1's constants. The first two stand where chapter 7's V_0 and n do.
_UNHINDERED, _HINDRANCE = 474, 0.000576
_FLOCCULATION, _NEVER_SETTLES, _FASTEST = 0.00286, 0.00228, 250


def fluxes(layers: list[float], feed: float, dsvi: float) -> list[float]:
    """The g/(m²·d) that sink out of each layer: the lesser of what it can send and the next take.

    This is Godunov's rule. BSM1's is the lesser of the layers' own fluxes, which gives almost the
    same results, but is at a corner in every layer of a steady settler, where solvers crawl.
    """
    unhindered, hindrance, flocculation, peak = _constants(dsvi)
    fines, own = _NEVER_SETTLES * feed, []
    for solids in (*layers, peak):
        flocs = solids - fines if solids > fines else 0.0
        speed = unhindered * (exp(-hindrance * flocs) - exp(-flocculation * flocs))
        own.append(solids * (speed if speed < _FASTEST else _FASTEST))
    most, sinking = own.pop(), []
    for n in range(len(layers) - 1):
        sent = own[n] if layers[n] < peak else most
        taken = own[n + 1] if layers[n + 1] > peak else most
        sinking.append(sent if sent < taken else taken)
    return sinking


def flux_slopes(layers: list[float], feed: float, dsvi: float) -> list[float]:
    """Each flux's slope by the layer above it, and then by the layer below."""
    usual, nudged = fluxes(layers, feed, dsvi), []
    for parity in (0, 1):  # No flux has two even layers, or two odd ones.
        thicker = [
            solids + _NUDGE if n % 2 == parity else solids for n, solids in enumerate(layers)
        ]
        nudged.append(fluxes(thicker, feed, dsvi))
    return [(nudged[m % 2][n] - flux) / _NUDGE for n, flux in enumerate(usual) for m in (n, n + 1)]


def blanket(layers: Array, thickness: float) -> Number:
    """The height at which the solids, read linearly from layer to layer, fall to the blanket's."""
    excess = layers - BLANKET_SOLIDS
    upper, lower = excess[..., :-1], excess[..., 1:]
    thick = np.maximum(upper, 0) + np.maximum(lower, 0)
    shares = thick / (np.abs(upper) + np.abs(lower) + 1e-9)
    ends = ((excess[..., :1] > 0).sum(axis=-1) + (excess[..., -1:] > 0).sum(axis=-1)) / 2
    return thickness * (shares.sum(axis=-1) + ends)


@lru_cache(maxsize=8)
def _constants(dsvi: float) -> tuple[float, ...]:
    """The velocity's three constants, and the solids at the greatest flux. No DSVI means BSM1's."""
    unhindered, hindrance = map(float, _from_dsvi()(dsvi)) if dsvi else (_UNHINDERED, _HINDRANCE)
    # A DSVI tells of thick sludge alone, so the thinnest is made to settle just as BSM1's does.
    flocculation = hindrance + (_FLOCCULATION - _HINDRANCE) * _UNHINDERED / unhindered
    peak = 1 / hindrance
    for _ in range(6):  # Flocculation moves it a little way from 1/n.
        peak = (1 + (flocculation * peak - 1) * exp((hindrance - flocculation) * peak)) / hindrance
    return unhindered, hindrance, flocculation, peak


@cache
def _from_dsvi() -> Callable[[float], list[float]]:
    *_, hindrance, unhindered = steps = settler.SETTLING_CONSTANTS
    speed, slowing = (each.subs(*reversed(steps)).rhs for each in (unhindered, hindrance))
    return compile_function([DSVI], [24 * speed, slowing / 1000])
