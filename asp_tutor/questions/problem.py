"""A problem in parts, which share one set of a student's numbers."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import convert
from asp_tutor.maths.spelling import Unreadable, joined
from asp_tutor.questions.by_hand import Written
from asp_tutor.questions.calculation import Calculation
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.implicit import solved_in_turn
from asp_tutor.questions.numbers import read_number
from asp_tutor.questions.personal import Personal, Vary
from asp_tutor.questions.verdicts import Answer, Verdict


@dataclass(frozen=True)
class Part(Calculation):
    """A `Calculation` in a `Problem`. It takes its text alone, and then the same keywords.

    Its steps may use whatever an earlier part worked out. `given` adds to the problem's values.
    The problem fills in its own id, as `problem`, and the `earlier` parts.
    """

    title: str = field(default="", kw_only=True)
    given: Mapping[Quantity, float | str | Vary] = field(default_factory=dict, kw_only=True)
    problem: str = field(default="", kw_only=True)
    earlier: Mapping[str, "Part"] = field(default_factory=dict, kw_only=True)

    @property
    def known(self) -> list[Quantity]:
        known = list(self.given)
        for name, part in self.earlier.items():
            for result in (step.lhs for step in part.equations):
                if result in self.given:
                    raise ValueError(
                        f'{result} is given after "{name}" has worked it out. Give its new value '
                        "another symbol."
                    )
                known.append(result)
        return list(dict.fromkeys(known))

    @cached_property
    def equations(self) -> list[Equation]:
        """No step may replace a given value, since every later part would still list that."""
        equations = solved_in_turn(self.steps, self.known)
        for stated, equation in zip(self.steps, equations, strict=True):
            if equation.lhs in self.given:
                raise ValueError(
                    f"The step {stated} works out {equation.lhs}, which is in `given`. Take it "
                    "out of `given`, or give the result another symbol."
                )
        return equations

    def starting_from(self, numbers: Values, theirs: Mapping[str, float] | None = None) -> Values:
        """`theirs` has the student's own results for some of the earlier parts."""
        values = numbers
        for name, part in self.earlier.items():
            values = evaluate(values, *part.equations)
            if theirs and name in theirs:
                values[part.result] = theirs[name]
        return values

    def mark_after(self, given: Answer, seed: str, earlier: Mapping[str, Answer]) -> Verdict:
        """An answer is also right if it follows from the student's own earlier ones."""
        verdict = self.mark(given, seed)
        if verdict.correct:
            return verdict
        for names, values in self._own_starts(seed, earlier):
            letters = joined(f"({name.removeprefix(self.problem)})" for name in names)
            source = f"your own {'answers' if names[1:] else 'answer'} to {letters}"
            followed = self.mark_from(values, given, seed)
            if followed.correct:
                return replace(followed, message=f"It is followed through from {source}.")
            if followed.one_slip and verdict.marked and not verdict.one_slip:
                verdict = replace(followed, message=f"I started from {source}. {followed.message}")
        return verdict

    def _own_starts(
        self, seed: str, earlier: Mapping[str, Answer]
    ) -> Iterator[tuple[list[str], Values]]:
        """Starts from all of the student's earlier answers that matter, and from each alone."""
        numbers, right = self.numbers(seed), self.right_answer(seed)

        def start(theirs: Mapping[str, float]) -> Values | None:
            with suppress(ValueError):  # An implicit step may have no solution.
                values = self.starting_from(numbers, theirs)
                result = self.answer_from(values)
                if math.isfinite(result) and not math.isclose(result, right):
                    return values
            return None

        read = {name: _result(part, earlier.get(name)) for name, part in self.earlier.items()}
        theirs = {name: number for name, number in read.items() if number is not None}
        alone = {name: values for name in theirs if (values := start({name: theirs[name]}))}
        if len(theirs) > 1 and alone and (together := start(theirs)):
            yield list(alone), together
        yield from (([name], values) for name, values in alone.items())


def _result(part: Part, given: Answer) -> float | None:
    """A student's answer in its symbol's unit. Nothing is followed from an impossible one."""
    try:
        number = read_number(given, part.answer_unit).number
    except Unreadable:
        return None
    number = float(convert(number, part.answer_unit, part.result.unit))
    return None if part.result.valid.fault(number) else number


@dataclass(frozen=True)
class Problem(Personal):
    """Its text sets the scene for `parts`, which are by letter. Part a of hw.1 has the id hw.1a.

    A part is a `Part`, a `Written`, or a question with no numbers, such as a `Balance`.
    """

    kind = "problem"

    _: KW_ONLY
    parts: Mapping[str, Question]

    def part_ids(self, name: str) -> list[str]:
        """The parts' ids, if the problem's own id is `name`."""
        return [name + letter for letter in self.parts]

    def questions(self, name: str) -> dict[str, Question]:
        """The parts by id, if the problem's own id is `name`."""
        found: dict[str, Question] = {}
        given, setting = dict(self.given), self.text
        for letter, part in self.parts.items():
            title = f"{self.title} ({letter})"
            if isinstance(part, Part | Written):
                earlier = {other: each for other, each in found.items() if isinstance(each, Part)}
                given = {**given, **part.given}
                part = replace(
                    part,
                    given=given,
                    numbers_of=self.numbers_of or name,
                    setting=setting,
                    follows=tuple(earlier),
                )
                if isinstance(part, Part):
                    part = replace(part, problem=name, earlier=earlier)
                setting += f"\n\n{part.text}"
            found[name + letter] = replace(part, title=title)
        return found

    def how_to_answer(self) -> str:
        return "one answer for each part, in that part's own cell"

    def right_answer(self, seed: str) -> object:
        raise AttributeError("This problem is in parts, and each has an answer of its own.")

    def mark(self, given: Answer, seed: str) -> Verdict:
        raise Unreadable("This problem is in parts.")

    def solution(self, seed: str) -> str:
        return "Each part has a solution of its own."
