"""Questions answered with a number that a few equations give."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import convert, with_unit
from asp_tutor.cards import maths
from asp_tutor.maths.trees import Tree
from asp_tutor.questions.implicit import Stated, solved_in_turn, worked
from asp_tutor.questions.numbers import Route, how_to_give_a_number, judge
from asp_tutor.questions.personal import Personal, Vary, seeded_integer
from asp_tutor.questions.verdicts import Answer, Verdict
from asp_tutor.questions.wrong_routes import WrongRoutes


@dataclass(frozen=True)
class Mistake:
    """A wrong route. It `gives` another formula for the result, or `uses` other values.

    `uses={X: X_t}` works the steps with X_t in the place of X. Both may name any value that is
    given or worked out, and `gives` is scaled for units like any equation.
    """

    why: str
    _: KW_ONLY
    gives: Tree | float | None = None
    uses: Mapping[Quantity, Tree | float] = field(default_factory=dict)


@dataclass(frozen=True)
class Calculation(Personal):
    """The answer is the result of the last of `steps`, in `unit` if that is set.

    Slips of the hand are derived from the steps. `mistakes` are for errors of thought, which need
    a reason of their own. `lesson` may hold placeholders for results, too. A step is solved
    for its one unknown, as on a worksheet, so it may be text such as "F/M = Q S_0/(V X)".
    """

    kind = "number"

    _: KW_ONLY
    steps: Sequence[Stated]
    mistakes: list[Mistake] = field(default_factory=list)
    lesson: str = ""
    unit: str = ""
    tolerance: float = 0.01  # covers three figures carried through a few steps

    @property
    def known(self) -> list[Quantity]:
        """The symbols that have values before the first step."""
        return list(self.given)

    @cached_property
    def equations(self) -> list[Equation]:
        """The steps, each with its unknown on the left."""
        return solved_in_turn(self.steps, self.known)

    @property
    def result(self) -> Quantity:
        """What is asked for."""
        return self.equations[-1].lhs

    @property
    def answer_unit(self) -> str:
        """The unit in which a plain number is read."""
        return self.unit or self.result.unit

    def how_to_answer(self) -> str:
        return how_to_give_a_number(self.answer_unit, self.tolerance)

    def starting_from(self, numbers: Values) -> Values:
        """The values of the `known` symbols, for these data."""
        return numbers

    def answer_from(self, start: Values) -> float:
        """What the steps make of those values."""
        return self._in_answer_unit(evaluate(start, *self.equations)[self.result])

    def right_answer(self, seed: str) -> float:
        return self.answer_from(self._start(seed))

    def wrong_answers(self, seed: str) -> list[float]:
        """What each of the authored mistakes leads to."""
        return [self._mistaken(mistake, self._start(seed)) for mistake in self.mistakes]

    def mark(self, given: Answer, seed: str) -> Verdict:
        return self.mark_from(self._start(seed), given, seed)

    def mark_from(self, start: Values, given: Answer, seed: str) -> Verdict:
        """Judge an answer by what the steps make of the values in `start`."""
        return judge(
            given,
            self.answer_from(start),
            self.answer_unit,
            tolerance=self.tolerance,
            lesson=self._lesson(start),
            routes=partial(self.routes, seed, start),
            factors=self._wrong_routes.unit_factors,
        )

    def routes(self, seed: str, start: Values | None = None) -> Iterator[Route]:
        """Every wrong way that is known, the authored ones first."""
        numbers = start or self._start(seed)
        fixed = {q for q, given in self.given.items() if not isinstance(given, Vary)}
        others = {
            q: number if q in fixed else number * (0.85 + seeded_integer(q.name) % 997 / 4e3)
            for q, number in numbers.items()
        }
        for mistake in self.mistakes:
            work = partial(self._mistaken, mistake)
            yield Route(work(numbers), partial(str, mistake.why), partial(work, others), True)
        if seed:
            why = "That is the answer for the class's numbers. Yours are different."
            yield Route(self.right_answer(""), partial(str, why), is_slip=False)
        if after_trials := self._wrong_routes.steps:
            found = evaluate(numbers, *self.equations[: -len(after_trials)])
            yield from self._wrong_routes.routes(found, found | others)

    def solution(self, seed: str) -> str:
        start = self._start(seed)
        needed = {q for step in self.equations for q in step.inputs}
        conversions = [
            f"{maths(latex(q))} is {with_unit(convert(start[q], q.unit, unit), unit, 6)}, which "
            f"is {q.text(start[q])}."
            for q in self.given
            if q in needed and (unit := self.shown_units.get(q.name))
        ]
        working = worked(start, self.equations)._repr_markdown_()
        result = with_unit(self.answer_from(start), self.answer_unit)
        ending = f"The answer is **{result}**. {self._lesson(start)}"
        return "\n\n".join(filter(None, [" ".join(conversions), working, ending]))

    def key(self, seed: str) -> tuple[str, float, str]:
        return self.numbers_for_key(seed), float(f"{self.right_answer(seed):.6g}"), self.answer_unit

    def _start(self, seed: str) -> Values:
        return self.starting_from(self.numbers(seed))

    def _lesson(self, start: Values) -> str:
        return self.filled(self.lesson, evaluate(start, *self.equations), digits=3)

    def _in_answer_unit(self, number: float) -> float:
        return float(convert(number, self.result.unit, self.answer_unit))

    def _mistaken(self, mistake: Mistake, numbers: Values) -> float:
        try:
            right = evaluate(numbers, *self.equations)
            swapped = {q: Equation(q, other).evaluate(right) for q, other in mistake.uses.items()}
            steps = [step for step in self.equations if step.lhs not in swapped]
            if mistake.gives is not None:
                steps[-1] = Equation(self.result, mistake.gives, empirical=steps[-1].empirical)
            # A step may have replaced one of the `numbers`, and is about to do so again.
            start = right | numbers | swapped
            return self._in_answer_unit(evaluate(start, *steps)[self.result])
        except ValueError:  # An implicit step has no solution by that route.
            return math.nan

    @cached_property
    def _wrong_routes(self) -> WrongRoutes:
        """Slips are made in formulas, so they start after the last step that is found by trial."""
        first = max((n for n, step in enumerate(self.equations, 1) if step.rhs is None), default=0)
        known = list(dict.fromkeys([*self.known, *(step.lhs for step in self.equations[:first])]))
        return WrongRoutes(known, self.equations[first:], self.shown_units, self._in_answer_unit(1))
