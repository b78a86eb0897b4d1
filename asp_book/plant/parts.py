"""The parts of chapter 9's design, which are refused unless each was worked from the one before.

A notebook keeps a variable's old value when its cell fails or is skipped, so the parts of two
designs can easily meet.
"""

import io
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from asp_book.plant.trials import SLUDGE_DOUBTS, SYMBOLS, Arguments, Trials
from asp_lib.core.quantities import Given, Quantity
from asp_lib.core.units import number_text
from asp_lib.models import design, loads, uct
from asp_lib.records.opening import Source, load
from asp_lib.symbols import S_0, N, Q, X, theta_c

if TYPE_CHECKING:
    from pandas import DataFrame


class _Link(NamedTuple):
    """An argument in one of the chapter's dictionaries, and what the cells above make it."""

    cell: str
    argument: str
    quantity: Quantity
    given: ArrayLike
    expected: Sequence[ArrayLike]  # Any of them will do.

    def holds(self) -> bool:
        return any(np.allclose(self.given, value, rtol=1e-3) for value in self.expected)

    def __str__(self) -> str:
        given, expected = (
            f"{'; '.join(map(number_text, np.ravel(value)))} {self.quantity.unit}"
            for value in (self.given, self.expected[0])
        )
        return f"{self.argument} is {given}, where the steps before it give {expected}."


@dataclass(frozen=True, repr=False, kw_only=True)
class Parts:
    """What a report is made from. `Report` explains each."""

    file: "Source | None" = None
    table: "DataFrame"
    record: loads.Record
    basis: loads.Basis
    by_cod: Arguments
    bod_plant: design.Design
    nitrifiers: Arguments
    settling: Arguments
    trials: Trials
    doubts: Mapping[str, float] | None = None
    ammonia_limit: Given | None = None
    on_purpose: Sequence[str] = ()

    def __post_init__(self) -> None:
        self.require_agreement()

    def require_agreement(self) -> None:
        """Raise a ValueError that names the first cell whose result is out of date."""
        self._require_same_file()
        if not self.record.source.equals(self.table):
            _refuse("The record is of an earlier table.", "our_record, in section 9.2")
        if not self.basis.source.equals(self.record.days):
            _refuse("The basis is of an earlier record.", "our_basis, in section 9.4")
        self._require(self._design_links())
        if not self._trials_are_of_this_design():
            _refuse("The trials are of earlier choices.", "our_trials, in section 9.8")
        age = self.bod_plant.inputs["theta_c"]
        if not np.allclose(age, final := theta_c.read(self.trials.by_cod["sludge_age"])):
            _refuse(
                f"The BOD method does not have the final sludge age of {theta_c.text(final)}.",
                "the bod_plant, with that sludge age",
            )

    def departures(self) -> list[str]:
        """A sentence for each argument that differs `on_purpose` from what the chapter makes it."""
        return [f"By choice, {link}" for link in self._design_links() if not link.holds()]

    def _require_same_file(self) -> None:
        read = self.table.attrs
        if self.file is None or "checksum" not in read:
            return
        path, checksum = _origin(self.file)
        # A file that can no longer be read is known by its path.
        if checksum == read["checksum"] or (not checksum and path == read["path"]):
            return
        name, given = os.path.basename(read["path"]), os.path.basename(path)
        now = "that has since changed" if given == name else f"not from {given}"
        _refuse(
            f"The table was read from {name}, and {now}.",
            "our_table, in section 9.1",
            "If that table is the one that you want, take the line file= out of the report.",
        )

    def _require(self, links: Iterator[_Link]) -> None:
        for link in links:
            if not link.holds() and link.argument not in self.on_purpose:
                wanted = [*self.on_purpose, link.argument]
                meant = f"If you chose that value, add on_purpose={wanted} to the report."
                _refuse(f"The design's {link}", link.cell, meant)

    def _tried(self) -> bool:
        """Whether the final trials or the first were given these very arguments."""
        return any(
            _same(trials.by_cod, self.by_cod) and _same(trials.nitrifiers, self.nitrifiers)
            for trials in (self.trials, self.trials.first_try)
        )

    def _trials_are_of_this_design(self) -> bool:
        trials, limit = self.trials, self.ammonia_limit
        return (
            self._tried()
            and _same(trials.settling, self.settling)
            and (self.doubts is None or trials.doubts == {**SLUDGE_DOUBTS, **self.doubts})
            and (limit is None or trials.ammonia_limit == N.read(limit, "ammonia_limit"))
        )

    def _design_links(self) -> Iterator[_Link]:
        def link(cell: str, arguments: Arguments, name: str, *expected: ArrayLike) -> _Link:
            quantity = SYMBOLS[name]
            return _Link(cell, name, quantity, quantity.read(arguments[name], name), expected)

        # Mending changes the sludge age, so it is the first try that must follow from the basis.
        first = self.trials.first_try if self._tried() else self
        basis, by_cod, nitrifiers = self.basis, first.by_cod, first.nitrifiers
        # A strength may be the peak month's own, or the mean one times the month's factor.
        month = basis.month_factor

        cell = "our_by_cod, in section 9.5"
        flow = link(cell, by_cod, "flow", basis.flow)
        seasons = link(cell, by_cod, "temperature", [basis.winter, basis.summer])
        yield flow
        yield link(cell, by_cod, "influent_cod", basis.design_cod, month * basis.cod)
        yield seasons

        cell, bod = "our_by_bod, in section 9.5", self.bod_plant.inputs
        mlss = SYMBOLS["reactor_tss"].read(by_cod["reactor_tss"])
        yield _Link(cell, "flow", Q, bod["Q"], [flow.given])
        yield _Link(cell, "influent_bod", S_0, bod["S_0"], [basis.design_bod, month * basis.bod])
        if (volatile := by_cod.get("volatile_fraction")) is not None:
            mlvss = SYMBOLS["volatile_fraction"].read(volatile) * mlss
            yield _Link(cell, "mlvss", X, bod["X"], [mlvss])

        cell, tkns = "our_nitrifiers, in section 9.6", (basis.design_tkn, month * basis.tkn)
        taken_up = uct.design(**by_cod).nitrogen_need
        available = [np.maximum(tkn - taken_up, 0) for tkn in tkns]
        yield link(cell, nitrifiers, "sludge_age", theta_c.read(by_cod["sludge_age"]))
        yield link(cell, nitrifiers, "temperature", seasons.given)
        yield link(cell, nitrifiers, "available_ammonia", *available)

        cell = "our_settling, in section 9.7"
        yield link(cell, self.settling, "peak_flow", basis.peak_flow)
        yield link(cell, self.settling, "mlss", mlss)


def _same(one: Arguments, other: Arguments) -> bool:
    return one.keys() == other.keys() and all(np.array_equal(one[key], other[key]) for key in one)


def _origin(file: Source) -> tuple[str, str]:
    """The file's path, and its checksum if it can still be read."""
    if isinstance(file, io.BufferedReader):  # The reader has used it up.
        return str(file.name), ""
    try:
        return load(file)[1:]
    except ValueError:
        if isinstance(file, str | os.PathLike):
            return str(Path(file).expanduser().absolute()), ""
        return str(getattr(file, "name", "an upload")), ""


def _refuse(fault: str, cell: str, otherwise: str = "") -> NoReturn:
    raise ValueError(
        f"There is no report, because its parts do not belong together. {fault}\n"
        f"Run the cell that makes {cell}, and every cell below it. Mend any that fails.\n"
        f"{otherwise}".strip()
    )
