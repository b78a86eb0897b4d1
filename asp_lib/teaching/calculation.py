"""Questions answered with a number: a student's own data, fair rounding, and known mistakes."""

import hashlib
import math
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import ImpossibleInput, bare, convert, figures, to_unit, with_unit
from asp_lib.teaching.exercises import Unreadable, Verdict
from asp_lib.teaching.worksheet import Worksheet

_PLACEHOLDER = re.compile(r"\[\[(\w+)(?::([^\]]+))?\]\]")
_SLIPS = {
    1000: "That is out by a factor of 1,000. Remember that 1 mg/L is 1 g/m³, and 1 kg is 1,000 g.",
    24: "That is out by a factor of 24. Have hours and days been mixed?",
    100: "That is out by a factor of 100. Has a fraction been mixed with a percentage?",
}


@dataclass(frozen=True)
class Vary:
    """`usual` for the class; for a student with an id, one of `low`, `low + step`, … `high`."""

    usual: float
    low: float
    high: float
    step: float

    def pick(self, seed: str) -> float:
        """The value that `seed` gives, on every machine and in every version."""
        count = round((self.high - self.low) / self.step) + 1
        draw = int.from_bytes(hashlib.sha256(seed.encode(errors="replace")).digest()[:8], "big")
        return round(self.low + self.step * (draw % count), 9)


@dataclass(frozen=True)
class Mistake:
    """A wrong route. It `gives` another formula for the result, or `uses` other values.

    `uses={X: X_t}` works the steps with X_t in the place of X. Both may name any value that is
    given or worked out, and `gives` is scaled for units like any equation.
    """

    why: str
    _: KW_ONLY
    gives: Any = None
    uses: Mapping[Quantity, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Calculation:
    """The answer is the result of the last of `steps`, in `unit` if that is set.

    In `text` and `lesson`, [[Q]] stands for Q with its unit, and [[Q:MGD]] for Q in MGD.
    """

    title: str
    text: str
    _: KW_ONLY
    given: Mapping[Quantity, float | Vary]
    steps: list[Equation]
    mistakes: list[Mistake]
    hints: list[str]
    lesson: str
    unit: str = ""
    tolerance: float = 0.01  # covers three figures carried through a few steps

    @property
    def answer_unit(self) -> str:
        """The unit in which a plain number is read."""
        return self.unit or self.steps[-1].lhs.unit

    def numbers(self, seed: str) -> Values:
        """The data of the question."""
        return {
            q: (v.pick(f"{seed}|{q.name}") if seed else v.usual) if isinstance(v, Vary) else v
            for q, v in self.given.items()
        }

    def prompt(self, seed: str) -> str:
        return _filled(self.text, self.numbers(seed), digits=6)

    def how_to_answer(self) -> str:
        if not self.answer_unit:
            return "a number"
        return f"a number in {self.answer_unit}, or a number and its unit in quotes"

    def right_answer(self, seed: str) -> float:
        return self._in_answer_unit(evaluate(self.numbers(seed), *self.steps)[self.steps[-1].lhs])

    def wrong_answers(self, seed: str) -> list[float]:
        """What each of the known mistakes leads to."""
        right, result = evaluate(self.numbers(seed), *self.steps), self.steps[-1].lhs
        answers = []
        for mistake in self.mistakes:
            swapped = {q: Equation(q, value).evaluate(right) for q, value in mistake.uses.items()}
            steps = [step for step in self.steps if step.lhs not in swapped]
            if mistake.gives is not None:
                steps[-1] = Equation(result, mistake.gives, empirical=steps[-1].empirical)
            answers.append(self._in_answer_unit(evaluate(right | swapped, *steps)[result]))
        return answers

    def mark(self, answer: Any, seed: str) -> Verdict:
        number, right = self._read(answer), self.right_answer(seed)
        if _agrees(number, right, self.tolerance):
            return Verdict(True, f"{with_unit(right, self.answer_unit)}. {self._lesson(seed)}")
        known = zip(self.wrong_answers(seed), (m.why for m in self.mistakes), strict=True)
        slips = [(right * by**power, why) for by, why in _SLIPS.items() for power in (1, -1)]
        for candidates in (known, [*slips, (-right, "The size is right but the sign is not.")]):
            matches = [
                (abs(number - value), why)
                for value, why in candidates
                if _agrees(number, value, self.tolerance)
            ]
            if matches:
                return Verdict(False, min(matches)[1])
        if math.isclose(number, right, rel_tol=0.05):
            return Verdict(False, "That is within 5 %. Carry more figures, and check each term.")
        side = "high" if number > right else "low"
        read_as = with_unit(number, self.answer_unit)
        return Verdict(False, f"{read_as} is too {side}. Check the units, or ask for a `.hint()`.")

    def solution(self, seed: str) -> str:
        sheet = Worksheet(**{q.name: value for q, value in self.numbers(seed).items()})
        working = sheet.work(*self.steps)._repr_markdown_()
        result = with_unit(self.right_answer(seed), self.answer_unit)
        return f"{working}\n\nThe answer is **{result}**. {self._lesson(seed)}"

    def _lesson(self, seed: str) -> str:
        return _filled(self.lesson, evaluate(self.numbers(seed), *self.steps), digits=3)

    def _in_answer_unit(self, value: float) -> float:
        return float(convert(value, self.steps[-1].lhs.unit, self.answer_unit))

    def _read(self, answer: Any) -> float:
        if isinstance(answer, list) and len(answer) == 1:  # as sympy's solve returns it
            answer = answer[0]
        if isinstance(answer, tuple):
            raise Unreadable("Python reads a comma as the gap between two values.")
        try:
            value = to_unit(answer, self.answer_unit)
            if isinstance(value, bool) or not math.isfinite(number := float(value)):
                raise TypeError
        except ImpossibleInput as error:
            # The cause quotes the student's text, which must not turn into markup.
            cause = re.sub(r"[^\w ,.'/()·°%³²-]", " ", str(error))
            raise Unreadable(f"I could not read that: {cause}.") from None
        except (TypeError, ValueError, OverflowError):
            raise Unreadable("That is not one finite number.") from None
        return number


def _agrees(number: float, value: float, tolerance: float) -> bool:
    """Within the tolerance, or correctly rounded to two figures."""
    if math.isclose(number, value, rel_tol=tolerance):
        return True
    # A value that ends in 5 may fairly be rounded either way.
    roundings = (float(f"{value * nudge:.2g}") for nudge in (1 - 1e-9, 1 + 1e-9))
    return any(math.isclose(number, rounded, rel_tol=1e-9) for rounded in roundings)


def _filled(text: str, values: Values, digits: int) -> str:
    by_name = {q.name: q for q in values}

    def spell(placeholder: re.Match[str]) -> str:
        quantity = by_name[placeholder[1]]
        unit = placeholder[2] or quantity.unit
        value = convert(values[quantity], quantity.unit, unit)
        return f"{figures(value, digits)}\u00a0{unit}" if bare(unit) else figures(value, digits)

    return _PLACEHOLDER.sub(spell, text)
