"""Questions whose answers the instructor reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from asp_lib.core.quantities import Quantity
from asp_tutor.maths.spelling import code
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.personal import Personal, Vary
from asp_tutor.questions.verdicts import Answer, Verdict, receipt

WILL_BE_READ = "Your instructor will read it, and see any picture that this cell draws."

_LONGEST = 20_000  # characters that a record keeps


@dataclass(frozen=True)
class Written(Personal):
    """A question answered in words, and with any picture that the answer's cell draws.

    It takes its text alone, as in `Written("Why?")`. `lesson` is a model answer.
    """

    kind = "written"

    title: str = field(default="In your own words", kw_only=True)
    given: Mapping[Quantity, float | str | Vary] = field(default_factory=dict, kw_only=True)
    lesson: str = field(default="", kw_only=True)

    @property
    def personal(self) -> bool:  # type: ignore[override]
        """Whether it has any numbers."""
        return bool(self.given)

    def how_to_answer(self) -> str:
        return "your own words, between the quotes"

    def right_answer(self, seed: str) -> str:
        return self.solution(seed)

    def given_as_data(self, answer: object, seed: str) -> Answer:
        if answer is ... or answer is None:
            return None
        text = " ".join(map(str, answer)) if isinstance(answer, tuple | list) else str(answer)
        return text[:_LONGEST].encode(errors="replace").decode()

    def is_blank(self, given: Answer) -> bool:
        return given is None or not str(given).strip(". \t\r\n")  # Prose may well hold dots.

    def mark(self, given: Answer, seed: str) -> Verdict:
        return receipt(WILL_BE_READ)

    def solution(self, seed: str) -> str:
        return self.filled(self.lesson, self.numbers(seed), 3) or "Your instructor marks this."

    def key(self, seed: str) -> tuple[str, str, str]:
        return self.numbers_for_key(seed), self.solution(seed) if self.lesson else "", ""


@dataclass(frozen=True)
class Withdrawn(Question):
    """An exercise that the book no longer has, though saved notebooks may answer it."""

    kind = "written"

    text: str = "The book no longer has this exercise."

    def how_to_answer(self) -> str:
        return "anything"

    def mark(self, given: Answer, seed: str) -> Verdict:
        if isinstance(given, dict):
            given = ", ".join(f"{name} = {value}" for name, value in given.items())
        return receipt("", code(given, 600))

    def key(self, seed: str) -> tuple[str, str, str]:
        return "", f"{self.text} Mark it by hand.", ""
