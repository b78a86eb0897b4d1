"""A row of the marks: a student's notebooks, the answers that count, and what they earn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from asp_tutor.marking.adjustments import TOTAL, Adjustment
from asp_tutor.marking.hand_in import HandIn, Mark
from asp_tutor.marking.notes import Note
from asp_tutor.marking.senders import attempt


@dataclass(eq=False)
class Student:
    """`details` are the student's cells in the roster, and `adjustments` are by question.

    Work whose sender is in doubt is `held` in a row of its own, under a label in place of an id.
    A student whose work that may be is `waiting`. `sealed` says that no verdicts were shown.
    """

    id: str
    sealed: bool
    works: list[HandIn] = field(default_factory=list)
    details: Sequence[str] = ()
    held: bool = False
    waiting: bool = False
    adjustments: dict[str, Adjustment] = field(default_factory=dict)

    @property
    def is_settled(self) -> bool:
        """Whether this is one known person, with all of their work."""
        return not (self.held or self.waiting)

    @cached_property
    def asked(self) -> set[str]:
        """The exercises in any of the notebooks."""
        return {name for work in self.works for name in work.asked}

    @cached_property
    def counted(self) -> dict[str, HandIn]:
        """For each exercise that was answered, the notebook whose answer counts."""
        answered = {name for work in self.works for name in work.marks}
        return {name: self._counted(name) for name in answered}

    def mark(self, name: str) -> Mark | None:
        """What came of an exercise, if it was answered."""
        return self.counted[name].marks[name] if name in self.counted else None

    def adjustment(self, name: str) -> Adjustment:
        """What the instructor has said of an exercise, which may be nothing."""
        return self.adjustments.get(name, Adjustment())

    def called(self, name: str) -> str:
        """Who gave an answer, in the instructor's table. Held work goes by its file."""
        return self.counted[name].file if self.held else self.id

    def needs_reading(self, name: str) -> bool:
        """Whether only the instructor can mark this answer."""
        mark = self.mark(name)
        return mark is not None and mark.right is None

    def score(self, name: str, worth: float) -> float | None:
        """What an exercise earns, or None if it is unanswered or is still to be marked by hand."""
        if (given := self.adjustment(name).mark) is not None:
            return given
        mark = self.mark(name)
        return None if mark is None or mark.right is None else _tidy(worth * mark.share)

    def total(self, worth: Mapping[str, float]) -> float:
        """The sum of the scores so far, unless the instructor has set another."""
        if (given := self.adjustment(TOTAL).mark) is not None:
            return given
        return _tidy(sum(self.score(name, marks) or 0 for name, marks in worth.items()))

    def to_come(self, worth: Mapping[str, float]) -> float:
        """The marks that could still be added to that total."""
        if self.adjustment(TOTAL).mark is not None:
            return 0
        unread = (name for name in worth if self.needs_reading(name))
        return _tidy(sum(worth[name] for name in unread if self.adjustment(name).mark is None))

    def notes_on_repeats(self) -> Iterator[Note]:
        """A note on each notebook that has the same exercises as another."""
        first_with: dict[str, HandIn] = {}
        for work in self.works:
            if twin := next((first_with[n] for n in sorted(work.asked) if n in first_with), None):
                differ = [n for n, m in work.marks.items() if twin.marks.get(n, m).right != m.right]
                used = ", ".join(name for name in work.marks if self.counted[name] is work)
                note = (
                    f"The same student twice: {twin.file} has these exercises too. The "
                    f"{'latest' if self.sealed else 'best'} answer to each counts. Counted from "
                    f"this file: {used or 'none'}."
                )
                yield Note(self.id, work.file, ", ".join(differ), note)
            first_with = dict.fromkeys(work.asked, work) | first_with

    def _counted(self, name: str) -> HandIn:
        """With no verdicts, to take the best would reward sending one file for each guess."""
        works = [work for work in self.works if name in work.marks]
        are_dated = all(attempt(work.file) for work in works) if works[1:] else False

        def rank(work: HandIn) -> tuple[object, ...]:
            mark = work.marks[name]
            merit = () if self.sealed else (mark.share, mark.right is not None)
            sent = attempt(work.file) if are_dated else []
            return merit, sent, mark.time or work.time, len(work.file), work.file

        return max(works, key=rank)


def _tidy(marks: float) -> float:
    """Free of rounding errors, and whole if it can be."""
    rounded = round(marks, 9)
    return int(rounded) if rounded == int(rounded) else rounded
