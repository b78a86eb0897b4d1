"""Questions answered with a number that a few equations give."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import convert, with_unit
from asp_tutor.maths.trees import Tree
from asp_tutor.questions.numbers import Route, how_to_give_a_number, judge
from asp_tutor.questions.personal import PLACEHOLDER, Personal, Vary, filled, seeded_integer
from asp_tutor.questions.verdicts import Answer, Verdict
from asp_tutor.questions.wrong_routes import WrongRoutes
from asp_tutor.worksheets.working import working_of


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
    a reason of their own. `lesson` may hold placeholders for results, too.
    """

    kind = "number"

    _: KW_ONLY
    steps: list[Equation]
    mistakes: list[Mistake] = field(default_factory=list)
    lesson: str = ""
    unit: str = ""
    tolerance: float = 0.01  # covers three figures carried through a few steps

    @property
    def answer_unit(self) -> str:
        """The unit in which a plain number is read."""
        return self.unit or self.steps[-1].lhs.unit

    def how_to_answer(self) -> str:
        return how_to_give_a_number(self.answer_unit, self.tolerance)

    def right_answer(self, seed: str) -> float:
        return self._in_answer_unit(evaluate(self.numbers(seed), *self.steps)[self.steps[-1].lhs])

    def wrong_answers(self, seed: str) -> list[float]:
        """What each of the authored mistakes leads to."""
        return [self._mistaken(mistake, self.numbers(seed)) for mistake in self.mistakes]

    def mark(self, given: Answer, seed: str) -> Verdict:
        return judge(
            given,
            self.right_answer(seed),
            self.answer_unit,
            tolerance=self.tolerance,
            lesson=self._lesson(seed),
            routes=partial(self.routes, seed),
            factors=self._wrong_routes.unit_factors,
        )

    def routes(self, seed: str) -> Iterator[Route]:
        """Every wrong way that is known, the authored ones first."""
        numbers = self.numbers(seed)
        varied = [q for q, given in self.given.items() if isinstance(given, Vary)]
        others = numbers | {
            q: numbers[q] * (0.85 + seeded_integer(q.name) % 997 / 4e3) for q in varied
        }
        for mistake in self.mistakes:
            work = partial(self._mistaken, mistake)
            yield Route(work(numbers), partial(str, mistake.why), partial(work, others), True)
        if seed:
            why = "That is the answer for the class's numbers. Yours are different."
            yield Route(self.right_answer(""), partial(str, why))
        yield from self._wrong_routes.routes(numbers, others)

    def solution(self, seed: str) -> str:
        working = working_of(self.numbers(seed), self.steps)._repr_markdown_()
        result = with_unit(self.right_answer(seed), self.answer_unit)
        return f"{working}\n\nThe answer is **{result}**. {self._lesson(seed)}"

    def key(self, seed: str) -> tuple[str, float, str]:
        return self.numbers_for_key(seed), float(f"{self.right_answer(seed):.6g}"), self.answer_unit

    def _lesson(self, seed: str) -> str:
        return filled(self.lesson, evaluate(self.numbers(seed), *self.steps), digits=3)

    def _in_answer_unit(self, number: float) -> float:
        return float(convert(number, self.steps[-1].lhs.unit, self.answer_unit))

    def _mistaken(self, mistake: Mistake, numbers: Values) -> float:
        right, result = evaluate(numbers, *self.steps), self.steps[-1].lhs
        swapped = {q: Equation(q, other).evaluate(right) for q, other in mistake.uses.items()}
        steps = [step for step in self.steps if step.lhs not in swapped]
        if mistake.gives is not None:
            steps[-1] = Equation(result, mistake.gives, empirical=steps[-1].empirical)
        return self._in_answer_unit(evaluate(right | swapped, *steps)[result])

    @cached_property
    def _wrong_routes(self) -> WrongRoutes:
        shown = {found[1]: found[2] for found in PLACEHOLDER.finditer(self.text) if found[2]}
        return WrongRoutes(list(self.given), self.steps, shown, self._in_answer_unit(1))
