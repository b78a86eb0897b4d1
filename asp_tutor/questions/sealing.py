"""Questions for an assignment that counts. The notebook can ask them, and cannot answer them.

What `seal` gives is a stored format. `unsealed` must go on reading what every release has written.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, astuple, dataclass
from typing import Any, NoReturn

from asp_tutor.cards import Message, Tint
from asp_tutor.maths.spelling import Unreadable
from asp_tutor.questions.by_hand import WILL_BE_READ, Written
from asp_tutor.questions.exercises import Exercise, Question
from asp_tutor.questions.fit import Fit
from asp_tutor.questions.forms import Form, form_of, read_in, symbol_as_data, symbol_from
from asp_tutor.questions.function import Function, results_of
from asp_tutor.questions.personal import PLACEHOLDER, TRIAL_STUDENTS, Personal, Vary
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, receipt

SEALED_FORMAT = 4

_NO_HELP = "This assignment counts, so its notebook holds no answers, hints or solutions."
_NO_ID = "\n\n**You have not set your id.** Put it in the first cell, and run all cells again."


@dataclass(frozen=True)
class Sealed(Personal):
    """A question's wording, the numbers that this shows, and the `form` of an answer."""

    _: KW_ONLY
    kind: Any  # type: ignore[misc]
    personal: bool  # type: ignore[misc]
    instruction: str
    form: Form

    def how_to_answer(self) -> str:
        return self.instruction

    def given_as_data(self, answer: object, seed: str) -> Answer:
        if self.kind == "function":
            return results_of(answer, self.form["cases"])
        return super().given_as_data(answer, seed)


def seal(name: str, question: Question) -> dict[str, Any]:
    """What a student may see of a question, as plain data, or else a ValueError that names it."""
    if isinstance(question, Fit):
        _refuse(name, "A Fit's table comes from its model, which would go into the notebook.")
    if isinstance(question, Function) and question.thresholds:
        _refuse(name, "A Function's thresholds would show where its rule changes.")
    if hasattr(question, "form") or not (
        form_of(question) or question.kind in ("written", "problem")
    ):
        _refuse(name, "It is a kind of your own, whose answers only your code can read.")
    text = question.wording if isinstance(question, Personal) else question.prompt("")
    shown = {found[1] for found in PLACEHOLDER.finditer(text)}
    data = {
        "kind": question.kind,
        "title": question.title,
        "text": text,
        "personal": question.personal,
        "numbers_of": getattr(question, "numbers_of", ""),
        "given": [
            [symbol_as_data(symbol), list(astuple(value)) if isinstance(value, Vary) else value]
            for symbol, value in sorted(getattr(question, "given", {}).items(), key=str)
            if symbol.name in shown
        ],
        "instruction": question.how_to_answer(),
        "form": form_of(question),
    }
    copy = unsealed(data)
    for seed in (Exercise(name, question, student).seed for student in TRIAL_STUDENTS):
        if copy.prompt(seed) != question.prompt(seed):
            _refuse(name, "Its own code words it, and no code of yours goes into the notebook.")
    return data


def unsealed(data: Mapping[str, Any]) -> Question:
    """The question that `seal` described."""
    given = {
        symbol_from(symbol): Vary(*value) if isinstance(value, list) else value
        for symbol, value in data["given"]
    }
    if data["kind"] == "written":
        return Written(
            data["text"], title=data["title"], given=given, numbers_of=data["numbers_of"]
        )
    return Sealed(**{**data, "given": given})


def _refuse(name: str, why: str) -> NoReturn:
    raise ValueError(f'"{name}" cannot be sealed. {why} Leave it out, or set practice = true.')


class SealedExercise(Exercise):
    """An exercise whose `check` records an answer and shows how it was read, with no verdict."""

    __slots__ = ()

    @property
    def answer(self) -> NoReturn:
        """There is none to be had."""
        raise AttributeError(_NO_HELP)

    def hint(self) -> Message:
        return Message(_NO_HELP, Tint.ASIDE)

    solution = use = hint

    def _judged(self, given: Answer, earlier: Mapping[str, Answer]) -> Verdict:
        question, warning = self.question, "" if self.student else _NO_ID
        if self.kind == "problem":
            raise Unreadable("This problem is in parts.")
        if isinstance(question, Written):
            return receipt(WILL_BE_READ + warning)
        form = question.form if isinstance(question, Sealed) else form_of(question)
        reading, doubt = read_in(self.kind, form, given)
        if doubt:
            return ask_again(doubt, reading)
        counts = "The last answer in this question's own cell is the one that counts."
        return receipt(f"It will be marked once you have handed in. {counts}{warning}", reading)
