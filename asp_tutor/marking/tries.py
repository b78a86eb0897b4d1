"""Mark one answer, from its record or else from what was typed."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from asp_tutor.kernel.running import fingerprint
from asp_tutor.marking.hand_in import Mark, Shown
from asp_tutor.marking.saved import Cell, SavedRecord
from asp_tutor.marking.source import LONGEST_CELL, NEEDS_RUNNING, Check
from asp_tutor.maths.spelling import Unreadable, code
from asp_tutor.questions.by_hand import Withdrawn
from asp_tutor.questions.exercises import Exercise, student_name
from asp_tutor.questions.sealing import SealedExercise
from asp_tutor.questions.verdicts import Answer, Verdict

_LONGEST_VERDICT = 20_000  # characters
_EDITED = "Edited after it was last run."
_UNTOUCHED = re.compile(r"""(\w+\.check\(r?["'.\s]*\))?""")


@dataclass
class Try:
    """One answer, with what to tell the student and the instructor if it is the one to count."""

    mark: Mark
    shown: Shown
    notes: list[str] = field(default_factory=list)
    given: Answer = None

    def tell(self, student: str, instructor: str) -> None:
        """Add a remark for each."""
        self.shown = self.shown._replace(verdict=f"{self.shown.verdict}\n\n{student}")
        self.notes.append(instructor)


@dataclass(frozen=True)
class Marker:
    """Marks the answers to one exercise in a notebook's `cells`. Each gives None for a blank.

    `earlier` has the answers that counted for the questions before it.
    """

    task: Exercise
    cells: Sequence[Cell]
    earlier: Mapping[str, Answer]
    sealed: bool
    slip_credit: float

    def from_record(self, record: SavedRecord, place: int) -> Try | None:
        """The answer that was run."""
        if not (tried := self._marked(record.given, place)):
            return None
        tried.mark = replace(tried.mark, time=record.time)
        if record.cell not in ("", fingerprint(self.cells[place].source)):
            tried.tell(
                "You changed this cell after you last ran it. What you ran is marked.",
                f"{_EDITED} The answer that was run is marked.",
            )
        other = student_name(record.student)
        if other != self.task.student and (other or self.task.question.personal):
            under = f"under another id, {other}" if other else "before the id was set"
            tried.tell(
                "You checked this with another id, or with none. It is marked with your numbers.",
                f"Checked {under}. It is marked with this student's numbers.",
            )
        elif record.was_right and tried.mark.right is False:
            cause = "Was the student given another question under this id?"
            if self.task.question.follows:
                cause = "Was it followed through from an earlier answer that has since changed?"
            tried.notes.append(
                f"The notebook shows it as right, but it is not right for this question. {cause}"
            )
        return tried

    def from_source(self, check: Check, place: int, is_shown: bool) -> Try | None:
        """An answer with no record. `is_shown` if the cell's output is this check's."""
        cell = self.cells[place]
        was_blank, was_right = (cell.was_blank, cell.was_right) if is_shown else (False, None)
        strayed = "Its cell was turned into Markdown or raw text."
        cause = strayed if cell.is_text else _EDITED if was_blank else ""
        typed = check.typed if len(check.typed) <= 120 else f"{check.typed[:120]}…"
        if check.answer is NEEDS_RUNNING:
            why = f"{cause} It has no record, and is not a plain number or text.".strip()
            return Try(Mark(None), self._cell(place), [f"{why} Mark it by hand: {typed}"])
        try:
            given = self.task.question.given_as_data(check.answer, self.task.seed)
        except Unreadable as error:
            note = f"It could not be read as an answer, so it scores 0: {typed}"
            return Try(Mark(False), self._cell(place, f"✗ **Not clear.** {error}"), [note])
        if not (tried := self._marked(given, place)):
            return None
        if cause:
            tried.notes.append(f"{cause} It is marked as typed.")
        elif tried.mark.right is not None and was_right not in (None, tried.mark.right):
            tried.notes.append(
                "The notebook shows the opposite verdict, so it may have been edited after it was "
                "last run. It is marked as typed."
            )
        elif not cell.run:
            tried.notes.append("Not run, or its output was cleared. It is marked as typed.")
        return tried

    def copied(self, place: int) -> Try:
        """An answer in a cell that uses `.answer`."""
        why = "Its cell uses `.answer`, itself or through a variable, so it earns nothing."
        return Try(Mark(False), self._cell(place, f"✗ {why}"), [why.replace("`", "")])

    def written(self, place: int, checks: Sequence[Check], is_own_cell: bool) -> Try | None:
        """The words and pictures in a cell, and in any that were added under the question's own."""
        cell, name = self.cells[place], self.task.id
        under = self.cells[place + 1 :] if is_own_cell else []
        cells = [cell, *takewhile(lambda below: below.was_added, under)]
        typed = [check.answer for check in checks if check.exercise == name]
        records = [record for record in cell.records if record.exercise == name]
        # What is typed is newer than what was run.
        given = [*(r.given for r in records), *(t for t in typed if t is not NEEDS_RUNNING)]
        given = [each for each in given if not self.task.question.is_blank(each)]
        texts = [str(last) for last in given[-1:]]
        texts += [each.prose for each in cells if each.prose.strip()]
        # The words may be in a comment or a variable, so the instructor is shown the code.
        may_answer = is_own_cell or NEEDS_RUNNING in typed
        is_unread = may_answer and not given and not _UNTOUCHED.fullmatch(cell.source.strip())
        shown = Shown(
            text="\n\n".join(text.strip() for text in texts)[:LONGEST_CELL],
            code=cell.source[:LONGEST_CELL] if is_unread else "",
            pictures=tuple(picture for each in cells for picture in each.pictures),
        )
        mark = Mark(None, time=records[-1].time if records else None)
        return Try(mark, shown) if any(shown) else None

    def _marked(self, given: Answer, place: int) -> Try | None:
        try:
            if self.task.question.is_blank(given):
                return None
            verdict = self.task.mark(given, self.earlier)
            shown = self._shown(verdict, given, place)
            was_accepted = self.sealed and not verdict.marked and self._was_accepted(given)
        except Exception:  # A damaged record may hold anything, and the class must still be marked.
            note = "Its record could not be marked, and may be damaged. Mark it by hand."
            return Try(Mark(None), self._cell(place), [note])
        if isinstance(self.task.question, Withdrawn):
            note = f"The book no longer has this exercise. Mark it by hand: {str(given)[:200]}"
            return Try(Mark(None), shown._replace(verdict=self._question_as_saved()), [note])
        if not (verdict.marked or verdict.one_slip):
            said = " ".join(verdict.message.removesuffix(verdict.advice).split())[:200]
            if was_accepted:
                note = f"The notebook accepted it, but it is unclear. Mark it by hand: {said}"
                unclear = shown._replace(verdict=shown.verdict.removeprefix("✗ "))
                return Try(Mark(None), unclear, [note])
            note = f"Unclear or unfinished, so it scores 0. The student is told: {said}"
            return Try(Mark(False), shown, [note])
        credit = self.slip_credit if verdict.one_slip else 0
        if credit:
            part = "One slip explains it, so it earns a part of the marks."
            shown = shown._replace(verdict=f"{shown.verdict}\n\n{part}")
        mark = Mark(verdict.correct, sys.intern(verdict.mistake[:600]), credit=credit)
        return Try(mark, shown, given=given)

    def _was_accepted(self, given: Answer) -> bool:
        """Whether a sealed notebook took an answer without asking again."""
        task = self.task
        if task.kind == "written":
            return True
        return SealedExercise(task.id, task.question, task.student).mark(given).is_receipt

    def _shown(self, verdict: Verdict, given: Answer, place: int) -> Shown:
        is_wrong = verdict.marked or verdict.one_slip
        sign = "✓ **Right.**" if verdict else "✗ **Not right.**" if is_wrong else "✗ **Not clear.**"
        said = verdict.message.removesuffix(verdict.advice)[:_LONGEST_VERDICT]
        function = given.get("name") if isinstance(given, dict) and "results" in given else None
        return Shown(
            f"{sign} {said}",
            (verdict.read_as or code(given, 600))[:_LONGEST_VERDICT],
            code=self._function(str(function), place) if function else "",
        )

    def _function(self, name: str, place: int) -> str:
        """The nearest cell above that defines a function, or else the cell that checks it."""
        defines = re.compile(rf"(?m)^\s*def\s+{re.escape(name[:200])}\s*\(")
        nearest_first = [*self.cells[place::-1], *self.cells[place + 1 :]]
        found = (cell for cell in nearest_first if defines.search(cell.source))
        return next(found, self.cells[place]).source[:LONGEST_CELL]

    def _cell(self, place: int, verdict: str = "") -> Shown:
        return Shown(verdict, code=self.cells[place].source[:LONGEST_CELL])

    def _question_as_saved(self) -> str:
        start = f"**Exercise {self.task.id}:"
        saved = next((cell.shown for cell in self.cells if cell.shown.startswith(start)), "")
        question = saved.partition("<small>")[0][:_LONGEST_VERDICT]
        return f"*The question, as the notebook shows it:*\n\n{question}" if question else ""
