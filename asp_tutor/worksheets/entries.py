"""What a worksheet holds, and how a change to one entry reaches those that rest on it."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import TypeAlias

from asp_lib.core.quantities import Given, Quantity, Values, capitalised, unusual
from asp_lib.core.results import Html, Table
from asp_tutor.worksheets.amounts import as_shown
from asp_tutor.worksheets.step import Step

DROPPED = "dropped"


@dataclass(frozen=True)
class Entry:
    """An input as it was `given`, or the result of a `step`.

    A result that cannot be found has no value, and a `reason`. It keeps its step, so that it
    comes back when the inputs allow.
    """

    value: float | None
    given: Given = ""
    step: Step | None = None
    reason: str = ""


Entries: TypeAlias = Mapping[Quantity, Entry]


def values_of(entries: Entries) -> Values:
    """Every value, without those that are dropped."""
    return {q: entry.value for q, entry in entries.items() if entry.value is not None}


def resting_on(entries: Entries, names: Collection[str]) -> list[Quantity]:
    """The results that were worked from any of these, directly or not, each after its sources."""
    needs = {q: entry.step.needs for q, entry in entries.items() if entry.step}
    reached, found = set(names), list[Quantity]()
    if reached.isdisjoint(source.name for sources in needs.values() for source in sources):
        return found
    for symbol in TopologicalSorter(needs).static_order():
        if any(source.name in reached for source in needs.get(symbol, ())):
            reached.add(symbol.name)
            found.append(symbol)
    return found


def updated(entries: Entries, changed: Entries) -> Entries:
    """The entries with these in place, and with all that rests on them worked again."""
    names = {symbol.name for symbol in changed}
    # A student's own name may come back in another unit, and is then another symbol.
    new = {q: entry for q, entry in entries.items() if q in changed or q.name not in names}
    new.update(changed)
    for symbol in resting_on(new, names):
        if step := new[symbol].step:
            new[symbol] = _worked_again(step, new)
    return new


def _worked_again(step: Step, entries: Entries) -> Entry:
    for source in step.needs:
        if source not in entries:
            reason = f"{source} has changed its unit, so work {step.symbol} again."
            return Entry(None, step=step, reason=reason)
        if reason := entries[source].reason:
            return Entry(None, step=step, reason=reason)
    try:
        return Entry(step.solve(values_of(entries)), step=step)
    except ValueError as error:
        return Entry(None, step=step, reason=f"{step.symbol} can no longer be found. {error}")


def agree(first: float | None, second: float | None) -> bool:
    """Whether two values are the same but for rounding."""
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=1e-9)


def why_dropped(entries: Entries) -> list[str]:
    """A note for each cause, with the results that it has cost."""
    lost: dict[str, list[str]] = {}
    for symbol, entry in entries.items():
        if entry.reason:
            lost.setdefault(entry.reason, []).append(symbol.name)
    return [f"The sheet has dropped {', '.join(names)}. {why}" for why, names in lost.items()]


def what_moved(before: Entries, after: Entries) -> Table | None:
    """The values that differ, with the inputs first, or None if none does."""
    moved = {
        q: entry
        for q, entry in sorted(after.items(), key=lambda item: item[1].step is not None)
        if q in before and not agree(before[q].value, entry.value)
    }
    if not moved:
        return None

    def shown(symbol: Quantity, entry: Entry) -> str:
        return DROPPED if entry.value is None else symbol.text(as_shown(entry.value))

    rows = [
        [capitalised(q.meaning), Html(q.html), shown(q, before[q]), shown(q, entry)]
        for q, entry in moved.items()
    ]
    overruled = [
        f"{q} is now an input, and stays as it is until you work it again."
        for q, entry in moved.items()
        if before[q].step and not entry.step
    ]
    notes = [*overruled, *why_dropped(moved), *unusual(values_of(moved))]
    return Table(["What moved", "Symbol", "Was", "Now"], rows, notes)
