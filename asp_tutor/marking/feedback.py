"""The pages that show answers: one to hand back to each student, and one for the instructor."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO

from asp_lib.core.units import with_unit
from asp_tutor.marking.adjustments import TOTAL
from asp_tutor.marking.assignment import Assignment
from asp_tutor.marking.hand_in import HandIn, Shown
from asp_tutor.marking.student_pages import Item, items
from asp_tutor.marking.students import Student
from asp_tutor.maths.spelling import code
from asp_tutor.pages.rendering import render
from asp_tutor.questions.exercises import Exercise, Question, student_name


class Answers:
    """What the pages show of each answer. It waits in a `scratch` file, and not in memory."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._places: dict[HandIn, dict[str, int]] = {}

    def keep(self, work: HandIn) -> None:
        """Take a notebook's from it."""
        self._places[work] = {}
        for name, shown in work.shown.items():
            self._places[work][name] = self._scratch.seek(0, 2)
            self._scratch.write(f"{json.dumps(shown)}\n".encode())
        work.shown = {}

    def of(self, student: Student, name: str) -> Shown:
        """The student's answer that counts."""
        if name not in student.counted:
            return Shown("No answer.")
        self._scratch.seek(self._places[student.counted[name]][name])
        return Shown(*json.loads(self._scratch.readline()))


def feedback_page(student: Student, assignment: Assignment, answers: Answers) -> Iterator[str]:
    """Each question, the answer, the verdict and the mark. It names nobody else."""

    def numbers_for(name: str) -> str:
        work = student.counted.get(name) or next(iter(student.works), None)
        return work.student if work else student.id

    def answer(item: Item) -> dict[str, object]:
        mark, worth = student.mark(item.name), assignment.marks[item.name]
        adjustment = student.adjustment(item.name)
        right = mark.right if mark and adjustment.mark is None else None
        return {
            "item": item,
            "worth": worth,
            "score": student.score(item.name, worth) if mark or adjustment.mark else 0,
            "state": {True: "right", False: "wrong", None: ""}[right],
            "shown": answers.of(student, item.name),
            "adjustment": adjustment,
        }

    return render(
        "feedback",
        title=assignment.title,
        student=student,
        total=student.total(assignment.marks),
        out_of=assignment.out_of,
        to_come=student.to_come(assignment.marks),
        whole=student.adjustment(TOTAL),
        has_other_numbers=any(work.key != student_name(student.id) for work in student.works),
        answers=map(answer, items(assignment, numbers_for)),
    )


@dataclass(frozen=True)
class Pile:
    """The `students` whose answers to one question the instructor has to read."""

    name: str
    question: Question
    worth: float
    text: str
    students: list[Student]

    @property
    def waiting(self) -> int:
        """How many have no mark yet."""
        return sum(student.adjustment(self.name).mark is None for student in self.students)


def piles_to_read(assignment: Assignment, students: Sequence[Student]) -> list[Pile]:
    """Question by question."""
    piles, setting = [], ""
    for item in items(assignment, lambda _: ""):
        setting = item.problem.text if item.problem else setting if item.is_part else ""
        if readers := [s for s in students if s.needs_reading(item.name)]:
            text = f"{setting}\n\n{item.text}"
            piles.append(Pile(item.name, item.question, assignment.marks[item.name], text, readers))
    return piles


def written_page(
    assignment: Assignment, piles: Sequence[Pile], answers: Answers, table: str
) -> Iterator[str]:
    """The answers in the piles, with what is needed to mark them in the `table`."""

    def answers_in(pile: Pile) -> Iterator[dict[str, object]]:
        for student in pile.students:
            yield {
                "student": student.called(pile.name),
                "key": " ".join(_key(assignment, pile.name, student, answers)),
                "shown": answers.of(student, pile.name),
                "adjustment": student.adjustment(pile.name),
            }

    title = f"{assignment.title}: to mark by hand"
    return render("written", title=title, table=table, piles=piles, answers_in=answers_in)


def _key(assignment: Assignment, name: str, student: Student, answers: Answers) -> Iterator[str]:
    """The student's numbers, and the right answers up to this one, beside their earlier ones."""
    question, picked_by = assignment.questions[name], student.counted[name].student
    for other in (other for other in (*question.follows, name) if other in assignment.questions):
        task = Exercise(other, assignment.questions[other], picked_by)
        if task.kind != "written":
            _, answer, unit = task.question.key(task.seed)
            right = with_unit(answer, unit) if isinstance(answer, float) else code(answer, 600)
            theirs = answers.of(student, other).reading or "nothing"
            yield f"{other} is {right}" + ("." if other == name else f", and they gave {theirs}.")
    if numbers := question.key(Exercise(name, question, picked_by).seed)[0]:
        yield f"Their numbers: {numbers}."
