"""ASM1's matrix, and the rates that a solver takes from it.

The matrix is written once. Chapter 13 shows it and proves what it conserves, and the same object
is compiled into the rates that are integrated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from asp_lib.core.equations import compile_function
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Given, Number, Quantity, require, require_single
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import nitrogen
from asp_lib.symbols import e_n
from asp_lib.symbols.asm1 import COMPONENTS, PARAMETERS, Local
from asp_lib.symbols.quantity import ANY

TRACE = 1e-9  # mg/L: as good as none

S_I, S_S, X_I, X_S, X_BH, X_BA, X_P, S_O, S_NO, S_NH, S_ND, X_ND, S_ALK, S_N2 = COMPONENTS
mu_H, K_S, K_OH, K_NO, b_H, eta_g, eta_h, k_h, K_X, mu_A, K_NH, K_OA, b_A, k_a = PARAMETERS[:-5]
Y_H, Y_A, f_P, i_XB, i_XP = PARAMETERS[-5:]

# Those of the IWA's Benchmark Simulation Model No. 1 (BSM1).
AT_15 = {mu_H: 4, K_S: 10, K_OH: 0.2, K_NO: 0.5, b_H: 0.3, eta_g: 0.8, eta_h: 0.8, k_h: 3}
AT_15 |= {K_X: 0.1, mu_A: 0.5, K_NH: 1, K_OA: 0.4, b_A: 0.05, k_a: 0.05}
AT_15 |= {Y_H: 0.67, Y_A: 0.24, f_P: 0.08, i_XB: 0.08, i_XP: 0.06}
_AT_10 = {mu_H: 3, b_H: 0.2, mu_A: 0.3, b_A: 0.03, k_h: 2.5, k_a: 0.04}


@dataclass(frozen=True, repr=False)
class Process:
    """One row of the matrix. Its symbols are known by their names.

    name: what to call it.
    factors: sympy expressions whose product is its rate, in mg/(L·d). They may hold components,
        constants and the temperature T.
    row: how much of each component a unit of it makes (+) or uses (−). A new component's name
        starts with S_ if it is dissolved, and with X_ if it settles and is weighed as COD.
    """

    name: str
    factors: Sequence[sp.Expr]
    row: Mapping[Any, Any]

    def __post_init__(self) -> None:
        _as_written(self)  # so that a mistake is reported where it was made

    @property
    def rate(self) -> sp.Expr:
        """How many units take place in a litre, in a day."""
        return sp.Mul(*self.factors)

    def __repr__(self) -> str:
        entries = ", ".join(f"{component}: {entry}" for component, entry in self.row.items())
        return f"{self.name}, at the rate {self.rate}\n{entries}"

    def _repr_markdown_(self) -> str:
        def line(cells: Iterable[sp.Expr]) -> str:
            return "|".join(["", *(rf" $\displaystyle {latex(sp.S(c))}$ " for c in cells), ""])

        parts = map(sp.S, self.factors)
        factors = (rf"\left({latex(f)}\right)" if f.is_Add else latex(f) for f in parts)
        rate = r"\;".join(factors)
        table = [line(self.row), "|:-:" * len(self.row) + "|", line(self.row.values())]
        return "\n".join([f"**{self.name}**", "", *table, "", rf"$\displaystyle \rho = {rate}$"])


def _as_written(process: Process) -> tuple[sp.Expr, tuple[tuple[str, sp.Expr], ...]]:
    """A rate and a row, in a form by which they can be cached."""
    try:
        rate = sp.Mul(*(sp.sympify(factor, strict=True) for factor in process.factors))
        row = tuple((str(c), sp.sympify(entry, strict=True)) for c, entry in process.row.items())
    except (sp.SympifyError, TypeError, AttributeError):
        raise ImpossibleInput(
            f"The process {process.name!r} needs a list of factors and a dictionary for its row, "
            "which hold numbers or sympy expressions, and no text. If its rate is a function, "
            "call that with sympy symbols, and put the result in the list."
        ) from None
    for name, entry in row:
        if not name.startswith(("S_", "X_")):
            raise ImpossibleInput(
                f"The process {process.name!r} changes {name}. A component's name must start "
                "with S_ if it is dissolved, or with X_ if it settles."
            )
        if any(symbol.name.startswith(("S_", "X_")) for symbol in entry.free_symbols):
            raise ImpossibleInput(
                f"In the process {process.name!r}, the entry for {name} holds a concentration. "
                "That belongs in the rate."
            )
    return rate, row


_FED = S_S / (K_S + S_S)
_AIR, _NO_AIR = S_O / (K_OH + S_O), K_OH / (K_OH + S_O)
_NITRATE = S_NO / (K_NO + S_NO)
_BREATHING = _AIR + eta_h * _NO_AIR * _NITRATE
_DENITRIFIED = (1 - Y_H) / (e_n * Y_H)
_REMAINS: dict[Quantity, Any] = {X_S: 1 - f_P, X_P: f_P, X_ND: i_XB - f_P * i_XP}

PROCESSES = {
    1: Process(
        "Aerobic growth of heterotrophs",
        (mu_H, _FED, _AIR, X_BH),
        {X_BH: 1, S_S: -1 / Y_H, S_O: -(1 - Y_H) / Y_H, S_NH: -i_XB, S_ALK: -i_XB / 14},
    ),
    2: Process(
        "Anoxic growth of heterotrophs",
        (eta_g * mu_H, _FED, _NO_AIR, _NITRATE, X_BH),
        {X_BH: 1, S_S: -1 / Y_H, S_NO: -_DENITRIFIED, S_NH: -i_XB}
        | {S_ALK: _DENITRIFIED / 14 - i_XB / 14, S_N2: _DENITRIFIED},
    ),
    3: Process(
        "Growth of nitrifiers",
        (mu_A, S_NH / (K_NH + S_NH), S_O / (K_OA + S_O), X_BA),
        {X_BA: 1, S_O: -(4.57 - Y_A) / Y_A, S_NO: 1 / Y_A, S_NH: -i_XB - 1 / Y_A}
        | {S_ALK: -i_XB / 14 - 1 / (7 * Y_A)},
    ),
    4: Process("Death of heterotrophs", (b_H, X_BH), {X_BH: -1} | _REMAINS),
    5: Process("Death of nitrifiers", (b_A, X_BA), {X_BA: -1} | _REMAINS),
    6: Process("Ammonification", (k_a, S_ND, X_BH), {S_ND: -1, S_NH: 1, S_ALK: sp.S(1) / 14}),
    7: Process("Hydrolysis", (k_h, X_S / (K_X * X_BH + X_S), _BREATHING, X_BH), {X_S: -1, S_S: 1}),
    8: Process(
        "Hydrolysis of organic nitrogen",
        (k_h, X_ND / (K_X * X_BH + X_S), _BREATHING, X_BH),
        {X_ND: -1, S_ND: 1},
    ),
}
RATES = sp.ImmutableMatrix([process.rate for process in PROCESSES.values()])
MATRIX = sp.ImmutableMatrix([[p.row.get(c, 0) for c in COMPONENTS] for p in PROCESSES.values()])

# What a unit of each component holds. Oxygen, and all that can stand in for it, is negative COD.
_COD = dict.fromkeys([S_I, S_S, X_I, X_S, X_BH, X_BA, X_P], 1)
_COD |= {S_O: -1, S_NO: -4.57, S_N2: e_n - 4.57}
_NITROGEN = dict.fromkeys([S_NO, S_NH, S_ND, X_ND, S_N2], 1) | {X_BH: i_XB, X_BA: i_XB, X_P: i_XP}
_CHARGE = {S_NO: -sp.Rational(1, 14), S_NH: sp.Rational(1, 14), S_ALK: -1}
CONTENTS = sp.ImmutableMatrix(
    [[held.get(c, 0) for held in (_COD, _NITROGEN, _CHARGE)] for c in COMPONENTS]
)

_SOLIDS_PER_COD = 0.75  # g TSS/g COD, as in BSM1


def constants_at(temperature: Number) -> dict[str, Number]:
    """ASM1's constants by name, for a temperature that is already checked."""
    steps = (15 - temperature) / 5
    return {q.name: at_15 * (_AT_10.get(q, at_15) / at_15) ** steps for q, at_15 in AT_15.items()}


def named(name: object, among: str, known: Iterable[Quantity]) -> Quantity:
    """The one of `known` that has this name."""
    by_name = {q.name: q for q in known}
    if str(name) not in by_name:
        raise ImpossibleInput(
            f"The model has no {name} in its {among}. The names are {', '.join(by_name)}."
        )
    return by_name[str(name)]


def read_named(amounts: object, argument: str, known: Sequence[Quantity]) -> dict[str, float]:
    """A dictionary of single amounts, such as an influent, checked."""
    if not hasattr(amounts, "items"):  # as a row of a DataFrame does too
        raise ImpossibleInput(
            f'The {argument} must be a dictionary, such as {{"{known[1]}": 20}}, and not '
            f"{amounts!r}."
        )
    given = {named(name, argument, known): amount for name, amount in amounts.items()}
    values = {q: q.read(amount) for q, amount in given.items()}
    require_single(values)
    return {q.name: value for q, value in values.items()}


class Reactions:
    """ASM1 and any `extra` processes, as numbers. `constants` replace or add to ASM1's own.

    `rates(constants, tank)` gives each process's rate. `slopes` gives their derivatives, for the
    processes and components in `depends`. `solids` is the TSS in a unit of each component.
    """

    def __init__(self, extra: Sequence[Process], constants: Mapping[str, Given] | None) -> None:
        if not isinstance(extra, list | tuple) or not all(isinstance(p, Process) for p in extra):
            raise ImpossibleInput("The processes must be a list, with a Process for each.")
        compiled = _compiled(tuple(map(_as_written, extra)))
        self.components, parameters, matrix, self.rates, self.slopes, self.depends = compiled
        self.names = [component.name for component in self.components]
        self._own = {} if constants is None else read_named(constants, "constants", parameters)
        if unknown := [q.name for q in parameters[len(PARAMETERS) :] if q.name not in self._own]:
            raise ImpossibleInput(
                f"A process holds {', '.join(unknown)}, which is not known. Give a constant its "
                "value in constants, or a component an entry in a row, even if that is 0."
            )
        self._order = ["T", *(q.name for q in parameters)]
        values = dict(zip(parameters, self.constants(15)[1:], strict=True))
        message = "Cells hold {i_XB} (i_XB), which is less nitrogen than their residue would keep."
        require(values[i_XB] >= values[f_P] * values[i_XP], message, values)
        entries = np.array(matrix(self.constants(15)), dtype=float)
        if not np.array_equal(entries, matrix(self.constants(10))):
            raise ImpossibleInput("A process's rate may change with temperature, but not its row.")
        self.matrix, self.gas = entries[:, :-1].copy(), entries[:, -1]
        self.settles = np.array([name.startswith("X_") for name in self.names])
        self.solids = _SOLIDS_PER_COD * (self.settles & (np.array(self.names) != "X_ND"))

    def constants(self, temperature: Number) -> list[Number]:
        """What `rates` and `slopes` take first."""
        values = constants_at(temperature) | self._own | {"T": temperature}
        return [values[name] for name in self._order]

    def may_overdraw(self) -> Number:
        """Marks what some process goes on using when none is left, as growth does ammonia."""
        constants, each_lacking_one = self.constants(15), 1 - np.eye(len(self.names))
        try:
            rates = np.array([self.rates(constants, tank) for tank in each_lacking_one.tolist()])
            self.rates(constants, [0.0] * len(self.names))
        except ZeroDivisionError:
            raise ImpossibleInput(
                "A process divides by a concentration that may be zero. Add a small number, such "
                "as 1e-9, below the line."
            ) from None
        return np.any(rates * self.matrix.T < 0, axis=1)


@lru_cache(maxsize=16)
def _compiled(extra: tuple[Any, ...]) -> tuple[Any, ...]:
    rates, rows = zip(*map(_as_written, PROCESSES.values()), *extra, strict=True)
    known = {q.name: q for q in COMPONENTS}
    known |= {n: Local(n, "component", "mg/L") for row in rows for n, _ in row if n not in known}
    del known["S_N2"]  # The gas leaves as it is made.
    components = tuple(known.values())
    matrix = sp.Matrix([[dict(row).get(name, 0) for name in (*known, "S_N2")] for row in rows])
    # With neither cells nor particles, hydrolysis would be 0/0.
    speeds = sp.Matrix(rates).subs(K_X * X_BH + X_S, K_X * X_BH + X_S + TRACE)

    known |= {q.name: q for q in PARAMETERS} | {"T": sp.Symbol("T", real=True)}
    known["e_n"] = sp.Float(nitrogen.CONSTANTS["e_n"])
    symbols = matrix.free_symbols | speeds.free_symbols
    new = sorted({symbol.name for symbol in symbols} - set(known))
    known |= {name: Local(name, "constant", "", ANY) for name in new}
    parameters = (*PARAMETERS, *(known[name] for name in new))
    matrix, speeds = (m.xreplace({s: known[s.name] for s in symbols}) for m in (matrix, speeds))
    slopes = speeds.jacobian(components).todok()

    def of_a_tank(expressions: Iterable[sp.Expr]) -> Callable[..., Any]:
        return sp.lambdify(
            [constants, components], [*expressions], [np], cse=True, docstring_limit=0
        )

    constants = (known["T"], *parameters)
    functions = of_a_tank(speeds), of_a_tank(slopes.values())
    entries = compile_function([constants], matrix.tolist())
    return components, parameters, entries, *functions, tuple(slopes)
