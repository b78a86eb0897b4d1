"""The chapters and their exercises. A chapter is a folder that holds a numbered text."""

from __future__ import annotations

import json
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The command copies and starts the book without loading sympy.
    from asp_tutor.cards import Message
    from asp_tutor.questions.exercises import Exercise, Question

TEXTS = sorted(Path(__file__).parent.glob("*/[0-9][0-9]_*.md"), key=lambda text: text.name)
TOPICS = tuple(text.parent.name for text in TEXTS)
_FOLDERS = {str(int(text.name[:2])): text.parent.name for text in TEXTS}

WITHDRAWN = {
    "3.17": "A plant for your own town",
    "4.1": "One tank of a train",
    "5.13": "The decay rate that the textbook would need",
    "7.12": "A settler for your storm",
    "12.1": "A plant for your town",
}
"""The titles of exercises that saved notebooks may answer, and the book no longer has."""


class _Questions(Mapping[str, "Question"]):
    """The book's questions by id. A chapter's are loaded when one of them is first wanted."""

    def __getitem__(self, name: str) -> Question:
        return _bank(name.partition(".")[0])[name]

    def __iter__(self) -> Iterator[str]:
        return (name for chapter in _FOLDERS for name in _bank(chapter))

    def __len__(self) -> int:
        return sum(len(_bank(chapter)) for chapter in _FOLDERS)


QUESTIONS = _Questions()
_ADDED: dict[str, Question] = {}  # an instructor's, in an assignment's notebook
_SEALED: set[str] = set()  # the ids that give no verdict there


def exercise(exercise_id: str, /, student: str | int | None = None) -> Exercise:
    """The exercise with an id such as "3.2". A student's id gives that student's own numbers."""
    from asp_tutor.questions.exercises import Exercise

    if isinstance(exercise_id, str) and exercise_id in WITHDRAWN:
        raise ValueError(f"Exercise {exercise_id} has left the book, and a better one replaces it.")
    is_own = str(exercise_id)[:1].isalpha()
    bank = _ADDED if is_own else _bank(str(exercise_id).partition(".")[0])
    if not isinstance(exercise_id, str) or exercise_id not in bank:
        known = ", ".join(f'"{name}"' for name in bank) or "those that exercise_ids() lists"
        advice = "If it is your instructor's, choose Run ▸ Run All Cells. " if is_own else ""
        raise ValueError(f"There is no exercise {exercise_id!r}. {advice}The ids are {known}.")
    if exercise_id in _SEALED:
        from asp_tutor.questions.sealing import SealedExercise

        return SealedExercise(exercise_id, bank[exercise_id], student)
    return Exercise(exercise_id, bank[exercise_id], student)


def add_exercises(source: str, /) -> None:
    """Run an instructor's Python, and let `exercise` give the questions in its EXERCISES."""
    from asp_tutor.questions.own import load_questions

    _ADDED.update(load_questions(source, "your instructor's questions"))


def add_sealed(text: str, /) -> None:
    """Let `exercise` give an assignment's questions, from the JSON that `assign` wrote."""
    from asp_tutor.questions.sealing import SEALED_FORMAT, unsealed

    assignment = json.loads(text)
    if assignment["format"] != SEALED_FORMAT:
        raise ValueError("This assignment needs a later version of the workbook.")
    _ADDED.update({name: unsealed(data) for name, data in assignment["own"].items()})
    _SEALED.update(assignment["book"], assignment["own"])


def markable() -> Mapping[str, Question]:
    """The book's questions, and a stand-in for each one that has been withdrawn."""
    from asp_tutor.questions.by_hand import Withdrawn

    withdrawn = {name: Withdrawn(title) for name, title in WITHDRAWN.items()}
    return ChainMap(withdrawn, QUESTIONS)  # type: ignore[arg-type]


def exercise_ids() -> list[str]:
    """The id of every exercise that takes an answer, in the order of the book."""
    return list(answerable(QUESTIONS))


def answerable(questions: Mapping[str, Question]) -> dict[str, Question]:
    """Without any problem's opening text, since only its parts are answered."""
    return {name: question for name, question in questions.items() if question.kind != "problem"}


def progress(chapter: int, /, student: str | int | None = None) -> Message:
    """What is right so far in a chapter, and what to revisit."""
    from asp_tutor.questions.progress import summary

    if isinstance(chapter, str) or str(chapter) not in _FOLDERS:
        raise ValueError(f"There is no chapter {chapter!r}. They run from 0 to {[*_FOLDERS][-1]}.")
    return summary(answerable(_bank(str(chapter))), student)


@cache
def _bank(chapter: str) -> dict[str, Question]:
    from asp_tutor.questions.problem import Problem

    if chapter not in _FOLDERS:
        return {}
    found = import_module(f"asp_book.{_FOLDERS[chapter]}.exercises").EXERCISES
    bank: dict[str, Question] = {}
    for name in sorted(found, key=lambda name: int(name.partition(".")[2])):
        bank[name] = question = found[name]
        if isinstance(question, Problem):
            bank |= question.questions(name)
    return bank
