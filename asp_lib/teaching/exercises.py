"""An exercise as a student meets it: the question, verdicts, hints and the solution."""

import unicodedata
from dataclasses import dataclass
from typing import Any, Protocol

from asp_lib.teaching.cards import AMBER, BLUE, GREEN, GREY, Message, card


class Unreadable(ValueError):
    """An answer that cannot be marked as it stands. The message says how to write it."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """What came of an answer. One that was blank or unreadable is not `marked`."""

    correct: bool
    message: str
    marked: bool = True

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        opening = "✓ **Right.** " if self.correct else "✗ **Not yet.** " if self.marked else ""
        return (opening + self.message).strip()

    def _repr_markdown_(self) -> str:
        return card(repr(self), GREEN if self.correct else AMBER if self.marked else GREY)


class Question(Protocol):
    """What the four kinds of question have in common. `seed` picks a student's numbers."""

    @property
    def title(self) -> str: ...
    @property
    def hints(self) -> list[str]: ...
    def prompt(self, seed: str) -> str: ...
    def how_to_answer(self) -> str: ...
    def right_answer(self, seed: str) -> Any: ...
    def mark(self, answer: Any, seed: str) -> Verdict: ...
    def solution(self, seed: str) -> str: ...


class Exercise:
    """One exercise, with one student's numbers."""

    def __init__(self, exercise_id: str, question: Question, student: str | int | None) -> None:
        if not isinstance(student, str | int | None):
            raise ValueError(f'student is {student!r}; write your id in quotes, as in "ab123".')
        # Released ids must keep their numbers, so this spelling of the seed can never change.
        name = unicodedata.normalize("NFKC", "" if student is None else str(student))
        name = name.strip().casefold()
        self.id, self.question = exercise_id, question
        self.seed = f"{exercise_id}|{name}" if name else ""
        self._hints_shown = 0

    @property
    def answer(self) -> Any:
        """The right answer: a number in the unit asked for, an expression, a letter or words."""
        return self.question.right_answer(self.seed)

    def check(self, answer: Any = ..., *extra: Any) -> Verdict:
        """Mark an answer. This never raises, so Run All gets through an untouched chapter."""
        how = self.question.how_to_answer()
        if answer is ... or answer is None or (isinstance(answer, str) and not answer.strip(". ")):
            return Verdict(False, f"No answer yet. Replace the dots with {how}.", marked=False)
        try:
            return self.question.mark((answer, *extra) if extra else answer, self.seed)
        except Unreadable as error:
            return Verdict(False, f"{error} Answer with {how}.".strip(), marked=False)

    def hint(self) -> Message:
        """The next hint."""
        hints = self.question.hints
        if self._hints_shown == len(hints):
            listed = "\n".join(f"{number}. {hint}" for number, hint in enumerate(hints, 1))
            return Message(f"No more hints; `.solution()` shows the working.\n\n{listed}", GREY)
        self._hints_shown += 1
        heading = f"**Hint {self._hints_shown} of {len(hints)}.**"
        return Message(f"{heading} {hints[self._hints_shown - 1]}", GREY)

    def solution(self) -> Message:
        """The worked solution."""
        return Message(f"**Solution {self.id}.**\n\n{self.question.solution(self.seed)}", GREY)

    def __repr__(self) -> str:
        return f"**Exercise {self.id}: {self.question.title}**\n\n{self.question.prompt(self.seed)}"

    def _repr_markdown_(self) -> str:
        return card(repr(self), BLUE)
