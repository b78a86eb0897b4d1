"""What comes of marking one notebook."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from asp_tutor.marking.saved import UNTIMED
from asp_tutor.questions.exercises import student_name


@dataclass(frozen=True, slots=True)
class Mark:
    """`right` is None for an answer to be marked by hand, and `time` for one with no record.

    `credit` is the share of the marks that a wrong answer earns.
    """

    right: bool | None
    mistake: str = ""
    time: datetime | None = None
    credit: float = 0

    @property
    def share(self) -> float:
        """The share of the marks that it has earned so far."""
        return 1 if self.right else self.credit


class Shown(NamedTuple):
    """What a page shows of an answer. `reading` and `verdict` are Markdown; the rest is not."""

    verdict: str = ""
    reading: str = ""
    text: str = ""
    code: str = ""
    pictures: tuple[str, ...] = ()


@dataclass(eq=False)
class HandIn:
    """A marked notebook. `student` is the id that picked its numbers.

    Each note is a sentence, with the exercises of which it is true.
    """

    file: str
    student: str
    asked: set[str] = field(default_factory=set)
    marks: dict[str, Mark] = field(default_factory=dict)
    shown: dict[str, Shown] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The id in its one spelling."""
        return student_name(self.student)

    @property
    def time(self) -> datetime:
        """When its last answer was checked."""
        return max((mark.time or UNTIMED for mark in self.marks.values()), default=UNTIMED)

    def note(self, sentence: str, *exercises: str) -> None:
        """Tell the instructor something."""
        self.notes[sentence] = list(dict.fromkeys([*self.notes.get(sentence, []), *exercises]))
