"""An exercise as a student meets it: the question, verdicts, hints and the solution."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from asp_tutor.cards import Message, Tint, card
from asp_tutor.kernel.running import RUNNING, fingerprint
from asp_tutor.kernel.typing_slips import silent_slip
from asp_tutor.maths.plain_data import as_data
from asp_tutor.maths.spelling import Unreadable, code
from asp_tutor.maths.statements import EQUATION_NUMBER
from asp_tutor.questions.verdicts import RECORD_FORMAT, Answer, Record, Verdict, ask_again

if TYPE_CHECKING:
    from pandas import DataFrame

Kind = Literal[
    "number",
    "formula",
    "choice",
    "words",
    "balance",
    "steps",
    "function",
    "design",
    "written",
    "problem",
]

LATEST: dict[tuple[str, str], Verdict] = {}
"""The last verdict on each exercise in this kernel, by exercise id and student."""


@dataclass(frozen=True)
class Question:
    """What every kind of question has. `seed` picks a student's numbers; the class's is "".

    `follows` has the ids of the earlier parts of its problem, which the problem fills in.
    """

    kind: ClassVar[Kind]
    personal: ClassVar[bool] = False

    title: str
    text: str
    _: KW_ONLY
    hints: Sequence[str] = ()
    follows: Sequence[str] = ()

    def prompt(self, seed: str) -> str:
        """The question, as Markdown."""
        return self.text

    def how_to_answer(self) -> str:
        """What follows "Answer with"."""
        raise NotImplementedError

    def right_answer(self, seed: str) -> object:
        """An answer that `check` accepts."""
        raise NotImplementedError

    def given_as_data(self, answer: object, seed: str) -> Answer:
        """What `mark` takes and a notebook records: plain data, or None if nothing was given."""
        return as_data(answer)

    def mark(self, given: Answer, seed: str) -> Verdict:
        """Judge plain data, or raise Unreadable."""
        raise NotImplementedError

    def mark_after(self, given: Answer, seed: str, earlier: Mapping[str, Answer]) -> Verdict:
        """The same, knowing the student's answers to the parts that it follows."""
        return self.mark(given, seed)

    def is_blank(self, given: Answer) -> bool:
        """Whether nothing has been given yet."""
        return is_blank(given)

    def solution(self, seed: str) -> str:
        """The worked solution, as Markdown."""
        raise NotImplementedError

    def key(self, seed: str) -> tuple[str, str | float, str]:
        """The numbers, the answer and its unit, for an instructor's key."""
        return "", str(self.right_answer(seed)), ""


Questions = Mapping[str, Question]
"""Questions by their ids."""


def student_name(student: str | int | None) -> str:
    """An id in the one spelling that picks its numbers, which therefore can never change."""
    if not isinstance(student, str | int | None):
        raise ValueError(f'student is {student!r}; write your id in quotes, as in "ab123".')
    return unicodedata.normalize("NFKC", "" if student is None else str(student)).strip().casefold()


class Exercise:
    """One exercise, with one student's numbers."""

    # So that `q1.check = 5` is an error, and does not replace the method.
    __slots__ = ("_follows", "_hints_shown", "_passed", "id", "question", "seed", "student")

    def __init__(self, exercise_id: str, question: Question, student: str | int | None) -> None:
        self.id, self.question, self.student = exercise_id, question, student_name(student)
        self.seed = f"{exercise_id}|{self.student}" if self.student else ""
        self._follows = _notebooks_student() == self.student
        self._hints_shown = 0
        self._passed: object = None

    @property
    def kind(self) -> Kind:
        """What sort of answer is wanted."""
        return self.question.kind

    @property
    def answer(self) -> Any:
        """A right answer, in the form that `check` takes."""
        return self.question.right_answer(self.seed)

    @property
    def data(self) -> "DataFrame":
        """This student's simulated table, in an exercise that has one."""
        if not hasattr(self.question, "table"):
            raise AttributeError(f"Exercise {self.id} has no data: its numbers are in its text.")
        return self.question.table(self.seed)

    def check(self, answer: object = ..., *extra: object, **choices: object) -> Verdict:
        """Mark an answer. This never raises, so Run All gets through an untouched chapter."""
        if stale := self._stale():
            return ask_again(stale)
        if slip := silent_slip(RUNNING.source):
            return self.unfinished(ask_again(slip))
        if choices:
            answer = (answer if isinstance(answer, dict) else {}) | choices
        try:
            given = self.question.given_as_data((answer, *extra) if extra else answer, self.seed)
        except Unreadable as error:
            return self.unfinished(self._unreadable(error))
        checked = (LATEST.get((name, self.student)) for name in self.question.follows)
        records = (verdict.record for verdict in checked if verdict is not None)
        verdict = self.mark(given, {r["exercise"]: r["given"] for r in records if r})
        self._passed = answer if verdict.correct else None
        if self.question.is_blank(given):
            LATEST.pop((self.id, self.student), None)
            return verdict
        record = Record(
            format=RECORD_FORMAT,
            exercise=self.id,
            student=self.student,
            given=given,
            cell=fingerprint(RUNNING.source) if RUNNING.source else "",
            time=datetime.now(UTC).isoformat(timespec="microseconds"),
        )
        verdict = LATEST[self.id, self.student] = replace(verdict, record=record)
        return verdict

    def unfinished(self, why: Verdict) -> Verdict:
        """Forget any earlier answer, since the one that has replaced it could not be read."""
        LATEST[self.id, self.student], self._passed = why, None
        return why

    def mark(self, given: Answer, earlier: Mapping[str, Answer] | None = None) -> Verdict:
        """Mark plain data, such as a record. `earlier` has the answers to the parts before it."""
        if self.question.is_blank(given):
            has_gap = self.kind == "function" or (isinstance(given, str) and "=" in given)
            how = "what is missing" if has_gap else self.question.how_to_answer()
            return ask_again(f"No answer yet. Replace the dots with {how}.")
        try:
            return self._judged(given, earlier or {})
        except Unreadable as error:
            return self._unreadable(error, given)

    def use(self) -> object:
        """Put the function that passed `check` to work."""
        if not hasattr(self.question, "use"):
            raise AttributeError(f"Exercise {self.id} does not ask for a function.")
        if self._passed is None:
            return Message(
                "This cell will use your function, once it has passed above.", Tint.ASIDE
            )
        return self.question.use(self._passed)

    def hint(self) -> Message:
        """The next hint."""
        hints = self.question.hints
        if not hints:
            return Message("This one has no hints; `.solution()` shows the working.", Tint.ASIDE)
        if self._hints_shown == len(hints):
            shown = "\n".join(f"{number}. {hint}" for number, hint in enumerate(hints, 1))
            return Message(
                f"No more hints; `.solution()` shows the working.\n\n{shown}", Tint.ASIDE
            )
        self._hints_shown += 1
        heading = f"**Hint {self._hints_shown} of {len(hints)}.**"
        return Message(f"{heading} {hints[self._hints_shown - 1]}", Tint.ASIDE)

    def solution(self) -> Message:
        """The worked solution."""
        text = f"**Solution {self.id}.**\n\n{self.question.solution(self.seed)}"
        return Message(self._stale() or text, Tint.ASIDE)

    def __repr__(self) -> str:
        whose = f" These are {_whose(self.student)}." if self.question.personal else ""
        prompt = self.question.prompt(self.seed)
        if hasattr(self.question, "table"):
            prompt += " The exercise's `.data` holds them, under these headings."
        return "\n\n".join(
            [
                f"**Exercise {self.id}: {self.question.title}**",
                self._stale() or prompt,
                f"<small>Answer with {self.question.how_to_answer()}.{whose}</small>",
            ]
        )

    def _repr_markdown_(self) -> str:
        return card(repr(self), Tint.ASKING)

    def _judged(self, given: Answer, earlier: Mapping[str, Answer]) -> Verdict:
        return self.question.mark_after(given, self.seed, earlier)

    def _unreadable(self, error: Unreadable, given: Answer = None) -> Verdict:
        typed = f"nothing that I can mark, from {code(given)}" if isinstance(given, str) else ""
        return ask_again(str(error), typed).advising(
            f"Answer with {self.question.how_to_answer()}."
        )

    def _stale(self) -> str:
        now = _notebooks_student()
        if not (self.question.personal and self._follows) or now in (None, self.student):
            return ""
        return (
            f"This question still has {_whose(self.student)}, but `student` has changed. Run the "
            f"cell that shows exercise {self.id} again, to get {_whose(now or '')}."
        )


def _notebooks_student() -> str | None:
    student = RUNNING.variables.get("student", ...)
    return student_name(student) if isinstance(student, str | int | None) else None


def _whose(student: str) -> str:
    return f"the numbers for {code(student)}" if student else "the class's numbers"


def is_blank(given: Answer) -> bool:
    """Whether nothing has been given yet, or a gap is still to be filled."""
    if isinstance(given, dict | list):
        return all(map(is_blank, given.values() if isinstance(given, dict) else given))
    if isinstance(given, str):
        given = EQUATION_NUMBER.sub("", given)
        # A line of dots with working below it is a gap since filled.
        given = re.sub(r"(?m)^[ \t]*\.{3}[ \t]*$(?=\s+[^\s.])", "", given)
        # Dots after a digit are more decimals, and any others are a gap.
        return not given.strip(". \t\r\n") or bool(re.search(r"(?<![\d.])(\.\.\.|…)", given))
    return given is None
