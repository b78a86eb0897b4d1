"""Mark one saved notebook, from the records in its outputs or else from its literal answers."""

import sys
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime

from asp_tutor.kernel.running import fingerprint
from asp_tutor.marking.saved import UNTIMED, Cell, SavedRecord, read_cells
from asp_tutor.marking.source import NEEDS_RUNNING, Check, read_source
from asp_tutor.maths.spelling import Unreadable, code
from asp_tutor.questions.exercises import Exercise, Questions, is_blank, student_name
from asp_tutor.questions.verdicts import Answer

MOST_CHECKS = 500  # in one notebook
_LONGEST_VERDICT = 20_000  # characters
_EDITED = "Edited after it was last run."
_BY_HAND = "Your instructor will mark this by hand."


@dataclass(frozen=True, slots=True)
class Mark:
    """`right` is None for an answer to be marked by hand, and `time` for one with no record."""

    right: bool | None
    mistake: str = ""
    time: datetime | None = None


@dataclass(eq=False)
class HandIn:
    """A marked notebook. Each note is a sentence, with the exercises of which it is true.

    `told` is what the student is to be told of each answer, as Markdown.
    """

    file: str
    student: str
    asked: set[str] = field(default_factory=set)
    marks: dict[str, Mark] = field(default_factory=dict)
    told: dict[str, str] = field(default_factory=dict)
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


@dataclass
class _Try:
    """One answer, with what to tell the student and the instructor if it is the one to count."""

    mark: Mark
    told: str
    notes: list[str] = field(default_factory=list)


def mark_notebook(
    file: str, content: bytes, questions: Questions, known: Container[str] = ()
) -> HandIn:
    """Mark the answers to `questions` with the notebook's own id, or raise ValueError.

    An answer to any other exercise gets a note, unless its id is `known`.
    """
    cells = read_cells(content)
    source = read_source([cell.source for cell in cells])
    records = [record for cell in cells for record in cell.records]
    if len(records) + sum(map(len, source.checks)) > MOST_CHECKS:
        raise ValueError(f"it is past the limit of {MOST_CHECKS} checks and records.")
    # Code such as `student = input()` leaves the id only in the records.
    ids = source.students or [record.student for record in records if record.student]
    work = HandIn(file, ids[-1] if ids else "")
    if len(distinct := {student_name(name): name for name in ids}) > 1:
        work.note(f"It has several ids: {', '.join(distinct.values())}. The last was taken.")

    tries = defaultdict(list)
    for cell, checks in sorted(zip(cells, source.checks, strict=True), key=lambda p: p[0].run):
        for answer in _answers(cell, checks, work):
            name = sys.intern(answer.exercise)
            if name in questions:
                task = Exercise(name, questions[name], work.student)
                if isinstance(answer, Check):
                    tries[name].append(_from_source(task, answer, cell, answer is checks[-1]))
                else:
                    tries[name].append(_from_record(task, answer, cell))
            elif name not in known:
                work.note(
                    f"This version of the workbook has no exercise {name[:30]!r}. If it is one of "
                    "your own, give the --assignment that holds it."
                )
    for name, tried in tries.items():
        _count_latest(work, name, list(filter(None, tried)))
    work.asked = {sys.intern(name) for name in (*source.exercises, *tries) if name in questions}
    return work


def _answers(cell: Cell, checks: list[Check], work: HandIn) -> Iterator[Check | SavedRecord]:
    if cell.unreadable_records:
        work.note(
            "A record is damaged, or is from a later version of the workbook. It was passed over.",
            *(check.exercise for check in checks),
        )
    recorded = {record.exercise for record in cell.records}
    yield from (check for check in checks if check.exercise not in recorded)
    yield from cell.records


def _count_latest(work: HandIn, name: str, tries: list[_Try]) -> None:
    """Execution counts start again in each kernel, so they order only what has no time."""
    if not tries:
        return
    tries.sort(key=lambda each: (each.mark.right is not None, each.mark.time or UNTIMED))
    latest = tries[-1]
    work.marks[name], work.told[name] = latest.mark, latest.told[:_LONGEST_VERDICT]
    if len({each.mark.right for each in tries}) > 1:
        latest.notes.append("Checked more than once, with different results. The last run counts.")
    for sentence in latest.notes:
        work.note(sentence, name)


def _from_record(task: Exercise, record: SavedRecord, cell: Cell) -> _Try | None:
    if not (tried := _marked(task, record.given)):
        return None
    tried.mark = replace(tried.mark, time=record.time)
    if record.cell not in ("", fingerprint(cell.source)):
        tried.notes.append(f"{_EDITED} The answer that was run is marked.")
        tried.told += "\n\nYou changed this cell after you last ran it. What you ran is marked."
    other = student_name(record.student)
    if other != task.student and (other or task.question.personal):
        under = f"under another id, {other}" if other else "before the id was set"
        tried.notes.append(f"Checked {under}. It is marked with this student's numbers.")
        tried.told += (
            "\n\nYou checked this with another id, or with none. It is marked with your numbers."
        )
    elif record.was_right and tried.mark.right is False:
        tried.notes.append(
            "The notebook shows it as right, but it is not right for this question. Was the "
            "student given another question under this id?"
        )
    return tried


def _from_source(task: Exercise, check: Check, cell: Cell, is_shown: bool) -> _Try | None:
    was_blank, was_right = (cell.was_blank, cell.was_right) if is_shown else (False, None)
    strayed = "Its cell was turned into Markdown or raw text."
    cause = strayed if cell.is_text else _EDITED if was_blank else ""
    typed = f"{check.typed[:120]}{'…' * (len(check.typed) > 120)}"
    quoted = f"You typed {code(check.typed, 600)}"
    if check.answer is NEEDS_RUNNING:
        why = f"{cause} It has no record, and is not a plain number or text.".strip()
        return _Try(Mark(None), f"{_BY_HAND} {quoted}", [f"{why} Mark it by hand: {typed}"])
    try:
        tried = _marked(task, task.question.given_as_data(check.answer, task.seed))
    except Unreadable as error:
        note = f"It could not be read as an answer, so it scores 0: {typed}"
        return _Try(Mark(False), f"✗ **Not clear.** {error} {quoted}", [note])
    if tried and cause:
        tried.notes.append(f"{cause} It is marked as typed.")
    elif tried and was_right not in (None, tried.mark.right):
        tried.notes.append(
            "The notebook shows the opposite verdict, so it may have been edited after it was "
            "last run. It is marked as typed."
        )
    elif tried and not cell.run:
        tried.notes.append("Not run, or its output was cleared. It is marked as typed.")
    return tried


def _marked(task: Exercise, given: Answer) -> _Try | None:
    try:
        if is_blank(given):
            return None
        verdict = task.mark(given)
    except Exception:  # A damaged record may hold anything, and the class must still be marked.
        note = "Its record could not be marked, and may be damaged. Mark it by hand."
        return _Try(Mark(None), _BY_HAND, [note])
    sign = (
        "✓ **Right.**" if verdict else "✗ **Not right.**" if verdict.marked else "✗ **Not clear.**"
    )
    read_as = verdict.read_as or code(given, 600)
    gap = "\n\n" if "\n" in read_as else " "
    told = f"*Your answer, as it was read:*{gap}{read_as}\n\n{sign} {verdict.message}"
    if not verdict.marked:
        said = " ".join(verdict.message.split())[:200]
        note = f"Unclear or unfinished, so it scores 0. The student is told: {said}"
        return _Try(Mark(False), told, [note])
    return _Try(Mark(verdict.correct, sys.intern(verdict.mistake[:600])), told)
