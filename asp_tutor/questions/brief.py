"""Design briefs: many plants are right, and both a timid and an oversized one fail.

Until a plant passes, its verdict holds no worked-out number, since that could simply be copied.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np

from asp_lib.core.quantities import Number, Quantity, Values, capitalised
from asp_lib.core.units import ImpossibleInput, convert, number_text, with_unit
from asp_tutor.cards import table
from asp_tutor.maths.reading import read_amount
from asp_tutor.maths.spelling import Unreadable, code, listed
from asp_tutor.questions.cheapest import Array, lowest
from asp_tutor.questions.personal import Personal
from asp_tutor.questions.verdicts import Verdict, wrong

Choices = Mapping[str, tuple[Quantity, float, float]]
Costs = Mapping[str, Number]

# Wide bands, so that a limit cannot be worked back from them.
_HOW_FAR = {
    0.005: "by a hair, which rounding can do",
    0.15: "by a little",
    0.5: "by a good deal",
    np.inf: "by a long way",
}


@dataclass(frozen=True)
class Need:
    """A requirement: `reached` must be `at_most` or `at_least` a limit, or else `otherwise`."""

    label: str
    reached: Number
    unit: str
    otherwise: str
    _: KW_ONLY
    at_most: Number = None
    at_least: Number = None

    @property
    def limit(self) -> Number:
        """The one that is set."""
        return self.at_least if self.at_most is None else self.at_most

    @property
    def bound(self) -> str:
        """The limit in words, as in "at most 2 mg N/L"."""
        side = "at least" if self.at_most is None else "at most"
        return f"{side} {with_unit(float(self.limit), self.unit)}"

    @property
    def margin(self) -> Number:
        """What is to spare, as a share of the limit. Below zero, the requirement fails."""
        spare = (self.reached - self.limit) * (1 if self.at_most is None else -1)
        share = spare / np.where(self.limit == 0, 1, np.abs(self.limit))
        return np.nan_to_num(share + 1e-9, nan=-1e3, neginf=-1e3, posinf=1e3)

    @property
    def miss(self) -> str:
        """Which way a failed requirement is out, and roughly how far."""
        share = -float(self.margin) if self.limit else np.inf
        how_far = next(words for most, words in _HOW_FAR.items() if share <= most)
        return f"Too {'low' if self.at_most is None else 'high'}, {how_far}"


@dataclass(frozen=True)
class Brief(Personal):
    """`choices` give each keyword its symbol and the range that it may take.

    `plant(values)` takes the given and chosen values, as arrays or numbers, and returns the needs
    and the cost of each part. A design may cost `margin` more than the cheapest that works.
    `method` tells how to find one by hand. `savings` tell a plant that works, but is too dear,
    how to spend less on a part.
    """

    kind = "design"

    _: KW_ONLY
    choices: Choices
    plant: Callable[[Values], tuple[Sequence[Need], Costs]]
    method: str
    lesson: str
    margin: float = 0.1
    savings: Mapping[str, str] = field(default_factory=dict)

    @property
    def wording(self) -> str:
        rows = [
            [f"`{name}`", capitalised(q.meaning), f"{number_text(low)} to {q.text(high)}"]
            for name, (q, low, high) in self.choices.items()
        ]
        return (
            f"{self.text}\n\n{table(['You choose', 'Meaning', 'Range'], rows)}\n\n"
            f"Your plant may cost up to {number_text(100 * self.margin)} % more than the cheapest "
            "one that meets every requirement."
        )

    def how_to_answer(self) -> str:
        return "a number for each of your choices"

    def right_answer(self, seed: str) -> dict[str, float]:
        if seed not in self._cheapest:
            if len(self._cheapest) > 500:
                self._cheapest.clear()
            self._cheapest[seed] = self._search(self.numbers(seed))
        return dict(self._cheapest[seed])

    def assess(self, chosen: Mapping[str, Number], seed: str) -> tuple[list[Need], Costs]:
        """The needs that a design must meet, its cost last, and the cost of each part."""
        needs, parts = self._tried(self.numbers(seed), chosen)
        least = self._tried(self.numbers(seed), self.right_answer(seed))[1]
        dearest = max(parts, key=lambda name: np.max(parts[name] - least[name]))
        advice = f"The town pays more than it needs to. The largest excess is in {dearest}."
        if dearest in self.savings and all(np.all(need.margin >= 0) for need in needs):
            advice += f" {self.savings[dearest]}"
        limit = (1 + self.margin) * sum(least.values())
        return [*needs, Need("Cost", sum(parts.values()), "", advice, at_most=limit)], dict(parts)

    def mark(self, given: object, seed: str) -> Verdict:
        chosen = self.read(given)
        shown = choices_as_read(chosen, self.choices)
        if why := self.out_of_range(chosen):
            return wrong(why, shown)
        needs, parts = self.assess(chosen, seed)
        if failed := [need for need in needs if need.margin < 0]:
            verdict = wrong(_failures(failed, needs), shown, failed[0].label)
            return verdict.advising("\n\nYou will see the numbers for every check once it passes.")
        return Verdict(True, f"{self._lesson(seed)}\n\n{_report(needs, parts)}", read_as=shown)

    def out_of_range(self, chosen: Mapping[str, float]) -> str:
        """A sentence if a choice is beyond what the brief allows, or else nothing."""
        return range_fault(chosen, self.choices)

    def read(self, given: object) -> dict[str, float]:
        """Each choice as a number in its symbol's unit."""
        return read_choices(given, self.choices)

    def solution(self, seed: str) -> str:
        chosen = self.right_answer(seed)
        values = ", ".join(f"`{name}={number:g}`" for name, number in chosen.items())
        method = self.filled(self.method, self.numbers(seed), digits=3)
        return (
            f"{method}\n\nThe cheapest plant that I found has {values}.\n\n"
            f"{_report(*self.assess(chosen, seed))}\n\n{self._lesson(seed)}"
        )

    def key(self, seed: str) -> tuple[str, str, str]:
        chosen = "; ".join(
            f"{name} = {number:g}" for name, number in self.right_answer(seed).items()
        )
        return (
            self.numbers_for_key(seed),
            chosen,
            "; ".join(q.unit for q, _, _ in self.choices.values()),
        )

    @cached_property
    def _cheapest(self) -> dict[str, dict[str, float]]:
        return {}

    def _lesson(self, seed: str) -> str:
        return self.filled(self.lesson, self.numbers(seed), digits=3)

    def _tried(self, numbers: Values, chosen: Mapping[str, Number]) -> tuple[Sequence[Need], Costs]:
        values = {q: np.asarray(chosen[name], float) for name, (q, _, _) in self.choices.items()}
        with np.errstate(all="ignore"):
            return self.plant(numbers | values)

    def _search(self, numbers: Values) -> dict[str, float]:
        def score(trials: Array) -> Array:
            needs, parts = self._tried(numbers, dict(zip(self.choices, trials.T, strict=True)))
            shortfall = sum(np.maximum(-need.margin, 0) for need in needs)
            return np.where(shortfall > 0, 1e15 * (1 + shortfall), sum(parts.values()))

        low, high = np.array([ends for _, *ends in self.choices.values()], float).T
        best = lowest(score, low, high)
        return {name: float(f"{x:.6g}") for name, x in zip(self.choices, best, strict=True)}


def range_fault(chosen: Mapping[str, float], choices: Choices) -> str:
    """A sentence if a choice is beyond what the brief allows, or else nothing."""
    for name, (q, low, high) in choices.items():
        if not low * (1 - 1e-9) <= chosen[name] <= high * (1 + 1e-9):
            return f"The brief allows `{name}` from {number_text(low)} to {q.text(high)}."
    return ""


def read_choices(given: object, choices: Choices) -> dict[str, float]:
    """Each choice as a number in its symbol's unit, from a dict or from "name = value; …"."""
    typed = _by_name(given, choices)
    return {name: _number(name, typed[name], q) for name, (q, _, _) in choices.items()}


def choices_as_read(chosen: Mapping[str, float], choices: Choices) -> str:
    """The numbers that `read_choices` gave, as Markdown."""
    return ", ".join(f"`{name}` = {q.text(chosen[name], 6)}" for name, (q, _, _) in choices.items())


def _by_name(given: object, choices: Choices) -> dict[str, object]:
    if isinstance(given, str):
        given = dict(re.findall(r"(\w+)\s*[=:]\s*(.+?)\s*(?=[,;\n]\s*\w+\s*[=:]|$)", given[:600]))
    if not isinstance(given, dict) or not given:
        first = next(iter(choices))
        raise Unreadable(f"Give each number its name, as in `{first}=...`.")
    names = {
        spelling.casefold(): name
        for name, (q, _, _) in choices.items()
        for spelling in (*q.aliases, q.name, name)
    }
    if unknown := [key for key in given if key.casefold() not in names]:
        raise Unreadable(f"The brief has no choice called {code(unknown[0])}.")
    typed = {names[key.casefold()]: item for key, item in given.items() if item is not None}
    if missing := choices.keys() - typed.keys():
        raise Unreadable(f"There is no value yet for {listed(missing)}.")
    return typed


def _number(name: str, given: object, quantity: Quantity) -> float:
    if isinstance(given, float | int):
        return float(given)
    if not isinstance(given, str):
        raise Unreadable(f"`{name}` must be one number, with no comma in it.")
    amount = read_amount(given)
    if fault := quantity.substance_fault(amount.unit):
        raise Unreadable(f"`{name}` is {code(given)}, but {fault}.")
    try:
        return float(convert(amount.number, amount.unit or quantity.unit, quantity.unit))
    except ImpossibleInput:
        wanted = quantity.unit or "a plain number"
        raise Unreadable(
            f"I cannot turn {code(amount.unit)} into {wanted}, for `{name}`."
        ) from None


def _failures(failed: Sequence[Need], needs: Sequence[Need]) -> str:
    reasons = "\n".join(f"- **{need.label}.** {need.miss}. {need.otherwise}" for need in failed)
    return f"Your plant fails {len(failed)} of the {len(needs)} checks.\n\n{reasons}"


def _report(needs: Sequence[Need], parts: Costs) -> str:
    def row(need: Need) -> list[str]:
        margin = float(need.margin)
        spare = "none" if margin < 1e-4 else f"{number_text(float(f'{100 * margin:.2g}'))} %"
        return [need.label, with_unit(float(need.reached), need.unit), need.bound, spare]

    costs = ", ".join(f"{number_text(float(cost))} for {name}" for name, cost in parts.items())
    header = ["Requirement", "Your plant", "Limit", "To spare"]
    return f"{table(header, map(row, needs))}\n\nThe cost is made up of {costs}."
