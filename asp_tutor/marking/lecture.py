"""One page for the lecture: how the class did, and its commonest mistakes. It names nobody."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from asp_tutor.marking.hand_in import Mark
from asp_tutor.marking.students import Student
from asp_tutor.pages.rendering import render
from asp_tutor.questions.exercises import Question, Questions

MISTAKES_SHOWN = 3
HARDEST_SHOWN = 3

_STATES = {"right": "right", "wrong": "wrong", "hand": "marked by hand", "blank": "unanswered"}
_OPENINGS = {"choice": "Chose ", "design": "Not met: ", "steps": "A line does not follow. "}


@dataclass(frozen=True)
class _Tally:
    name: str
    question: Question
    states: Counter[str]
    commonest: list[tuple[str, int]]

    @property
    def marked(self) -> int:
        return self.states["right"] + self.states["wrong"]

    @property
    def others(self) -> int:
        return self.states["wrong"] - sum(count for _, count in self.commonest)

    @property
    def opening(self) -> str:
        return _OPENINGS.get(self.question.kind, "")


def lecture_page(questions: Questions, students: Sequence[Student], title: str) -> Iterator[str]:
    """The questions under an assignment's `title`, or else under their chapters."""
    tallies = [_tally(name, question, students) for name, question in questions.items()]
    missed = sorted((t for t in tallies if t.states["wrong"]), key=lambda t: -t.states["wrong"])
    groups = groupby(tallies, lambda tally: title or f"Chapter {tally.name.split('.')[0]}")
    unplaced = sum(student.held for student in students)
    return render(
        "lecture",
        title="How the class did",
        students=len(students) - unplaced,
        unplaced=unplaced,
        right=sum(tally.states["right"] for tally in tallies),
        marked=sum(tally.marked for tally in tallies),
        hardest=missed[:HARDEST_SHOWN],
        groups=groups,
        states=_STATES,
    )


def _tally(name: str, question: Question, students: Sequence[Student]) -> _Tally:
    def state(mark: Mark | None) -> str:
        return {True: "right", False: "wrong", None: "hand"}[mark.right] if mark else "blank"

    marks = [student.mark(name) for student in students if name in student.asked]
    mistakes = Counter(mark.mistake for mark in marks if mark and mark.mistake)
    return _Tally(name, question, Counter(map(state, marks)), mistakes.most_common(MISTAKES_SHOWN))
