"""A page of hand calculation that stays up to date, like a spreadsheet."""

from copy import copy

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import (
    Given,
    Quantity,
    Values,
    capitalised,
    require_one_substrate,
    require_single,
    unusual,
)
from asp_lib.core.results import Html, Table, Units, unit_in
from asp_lib.core.units import ImpossibleInput, convert, with_unit
from asp_tutor.maths.trees import Tree
from asp_tutor.worksheets.amounts import as_shown
from asp_tutor.worksheets.entries import (
    DROPPED,
    Entries,
    Entry,
    agree,
    resting_on,
    updated,
    values_of,
    what_moved,
    why_dropped,
)
from asp_tutor.worksheets.own_equation import (
    OTHER_MEANING,
    given_symbol,
    meanings,
    sides_of,
    symbol_named,
)
from asp_tutor.worksheets.step import Step
from asp_tutor.worksheets.working import Working, worked_line


class Worksheet:
    """Give it values by symbol name, then `work` equations on it.

    When a value changes, all that was worked from it is worked again. A `let` or a `work` that is
    refused changes nothing.
    """

    def __init__(self, **given: Given) -> None:
        self._entries: Entries = {}
        self.let(**given)

    @property
    def values(self) -> Values:
        """Every value on the sheet, each in its symbol's own unit."""
        return values_of(self._entries)

    def let(self, **given: Given) -> Table | None:
        """Add or change inputs, as in `sheet.let(Q="5 MGD")`, and give a table of what moved.

        A result that is given a value becomes an input. A name that the workbook lacks, given
        with its unit, becomes a quantity of this sheet's own.
        """
        inputs: dict[Quantity, Entry] = {}
        for name, amount in given.items():
            symbol = given_symbol(name, amount, self._entries)
            if symbol in inputs:
                raise ValueError(f"The {symbol.meaning} is given twice: {name} is {symbol}.")
            try:
                number = symbol.read(amount, name)
            except ImpossibleInput as error:
                raise ImpossibleInput(f"{error}{OTHER_MEANING}") from None
            require_single({symbol: number})
            inputs[symbol] = Entry(number, amount)
        before = self._entries
        self._keep(updated(before, inputs))
        return what_moved(before, self._entries)

    def what_if(self, /, *shown: Quantity | str, **given: Given) -> Table:
        """What `let` would move, or only the results named first. The sheet stays as it is."""
        trial = copy(self)
        trial.let(**given)
        kept = {symbol_named(name, trial._entries) for name in (*shown, *given)}
        if absent := kept - trial._entries.keys():
            raise ValueError(f"The sheet has no value for {meanings(absent)}.")
        after = {q: entry for q, entry in trial._entries.items() if q in kept or not shown}
        return what_moved(self._entries, after) or Table(["What moved"], [["Nothing"]])

    def work(
        self,
        *equations: Equation | sp.Basic | str,
        find: Quantity | str | None = None,
        units: Units = "SI",
    ) -> Working:
        """Work each equation in turn for its one unknown, and keep the result up to date.

        An equation is the workbook's, sympy's, or text such as "F/M = Q S_0/(V X)". If every
        symbol has a value, the left side is worked afresh, or else the one named by `find`.
        """
        unit_in(units, "")  # refuses a misspelling
        entries, seen, lines, remarks = self._entries, dict(self._entries), [], []
        for equation in equations:
            step, values = _step_for(equation, find, entries), values_of(entries)
            result = step.solve(values)
            lines.append(worked_line(step, values, result, units))
            if remark := _going_round(step, result, entries):
                remarks.append(remark)
            elif step.symbol.name:
                seen[step.symbol] = Entry(result, step=step)
                entries = updated(entries, {step.symbol: seen[step.symbol]})
        self._keep(entries)
        return Working(tuple(lines), tuple(remarks), what_moved(seen, entries))

    def _keep(self, entries: Entries) -> None:
        given = {q.name: (q, entry.given) for q, entry in entries.items()}
        require_one_substrate(given, values_of(entries))
        self._entries = entries

    def __getitem__(self, key: Quantity | str | tuple[Quantity | str, str]) -> float:
        """A value in the unit that the sheet shows, or in another, as in `sheet["V_s", "m/d"]`."""
        name, unit = key if isinstance(key, tuple) else (key, None)
        try:
            entry = self._entries[symbol := symbol_named(name, self._entries)]
        except (KeyError, ValueError):
            raise KeyError(f"The sheet has no value for {name}.") from None
        if entry.value is None:
            raise KeyError(*why_dropped({symbol: entry}))
        return float(convert(entry.value, symbol.unit, unit or symbol.unit))

    def table(self, units: Units = "SI") -> Table:
        """Every value on the sheet so far, in SI or in US customary units."""
        rows = []
        for q, entry in self._entries.items():
            unit, amount = unit_in(units, q.unit), DROPPED
            if entry.value is not None:
                amount = with_unit(as_shown(convert(entry.value, q.unit, unit)), unit)
            rows.append([capitalised(q.meaning), Html(q.html), amount])
        notes = (*why_dropped(self._entries), *unusual(self.values))
        return Table(["Quantity", "Symbol", "Value"], rows, notes)

    def __repr__(self) -> str:
        lines = [f"{q} = {q.text(value)}" for q, value in self.values.items()]
        return "\n".join([*lines, *why_dropped(self._entries)])

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def _step_for(
    equation: Equation | sp.Basic | str, find: Quantity | str | None, entries: Entries
) -> Step:
    """The equation and its unknown, if the sheet has all else that it needs."""
    ours = equation if isinstance(equation, Equation) else None
    left, right = (ours.lhs, sp.S(ours.rhs)) if ours else sides_of(equation, entries)
    step = Step(_unknown(left, right, find, entries), left, right, ours)
    subject = step.symbol.name or "That"
    if missing := [q for q in step.needs if q not in entries]:
        raise ValueError(f"{subject} needs {meanings(missing)}: work or `let` it first.")
    if notes := why_dropped({q: entries[q] for q in step.needs}):
        raise ImpossibleInput(" ".join([f"{subject} cannot be worked.", *notes]))
    return step


def _unknown(left: Tree, right: Tree, find: Quantity | str | None, entries: Entries) -> Quantity:
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    missing = [q for q in symbols if q not in entries]
    if find is not None:
        if (unknown := symbol_named(find, entries)) not in symbols:
            raise ValueError(f"That equation does not hold {meanings([unknown])}.")
        return unknown
    if left in missing or len(missing) == 1:
        return left if left in missing else missing[0]
    if missing:
        raise ValueError(
            f"An equation can give one unknown, and this has {len(missing)}: "
            f"{meanings(missing)}. Work or `let` all but one first."
        )
    # A cell that is run again should find what it found before.
    for symbol in symbols:
        if (step := entries[symbol].step) and (step.left, step.right) == (left, right):
            return symbol
    if not left.is_Symbol:
        raise ValueError('Nothing there is unknown. Say what to work out, as in find="V".')
    return left


def _going_round(step: Step, result: float, entries: Entries) -> str:
    """A remark if `step` works a value from its own results, which can check it but not set it."""
    symbol = step.symbol
    if any(q.name == symbol.name for q in step.needs):
        raise ValueError(f"{symbol} cannot be worked from itself. Give the result another name.")
    later = resting_on(entries, [symbol.name])
    if not (circle := [q for q in step.needs if q in later]):
        return ""
    values, names = values_of(entries), ", ".join(map(str, circle))
    held = ", ".join(f'{q}="{q.text(values[q], 6)}"' for q in circle)
    cure = f"To hold {names} and find {symbol} afresh, first `let({held})`."
    if agree(values.get(symbol), result):
        return f"This only confirms {symbol}, since the sheet worked {names} from it. {cure}"
    raise ValueError(
        f"That gives {symbol} = {symbol.text(result)}, but the sheet worked {names} from another "
        f"{symbol}, so it would go round in a circle. {cure}"
    )
