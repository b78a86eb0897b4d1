"""Mark one saved notebook: find the id that picked its numbers, and the answers that count."""

import sys
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from asp_tutor.marking.copying import cells_that_copy
from asp_tutor.marking.hand_in import HandIn
from asp_tutor.marking.saved import UNTIMED, Cell, SavedRecord, answer_cell_id, read_cells
from asp_tutor.marking.source import Check, Source, read_source
from asp_tutor.marking.tries import Marker, Try
from asp_tutor.questions.by_hand import Written
from asp_tutor.questions.exercises import Exercise, Questions, student_name
from asp_tutor.questions.verdicts import Answer

MOST_CHECKS = 500  # in one notebook

_Answers = list[tuple[int, Check | SavedRecord]]  # each with the place of its cell


def mark_notebook(
    file: str,
    content: bytes,
    questions: Questions,
    known: Container[str] = (),
    *,
    sealed: bool = False,
    slip_credit: float = 0,
) -> HandIn:
    """Mark the answers to `questions` with the notebook's own id, or raise ValueError.

    If the questions were `sealed`, the answer in each one's own cell counts, and otherwise the
    best. An answer to any other exercise gets a note, unless its id is `known`.
    """
    cells = read_cells(content)
    source = read_source([cell.source for cell in cells])
    if sum(len(cell.records) for cell in cells) + sum(map(len, source.checks)) > MOST_CHECKS:
        raise ValueError(f"it is past the limit of {MOST_CHECKS} checks and records.")
    work = _with_its_id(file, cells, source)
    answers = _answers_by_exercise(cells, source, work)
    for name in answers:
        if name not in questions and name not in known:
            work.note(
                f"This version of the workbook has no exercise {name[:30]!r}. If it is one of "
                "your own, give the --assignment that holds it."
            )
    named = (name for name in (*source.exercises, *answers) if name in questions)
    work.asked = {sys.intern(name) for name in named if questions[name].kind != "problem"}

    copying, cell_ids = cells_that_copy(cells), [cell.id for cell in cells]
    counted: dict[str, Answer] = {}
    for name in sorted(work.asked, key=lambda name: (len(questions[name].follows), name)):
        task = Exercise(name, questions[name], work.student)
        marker = Marker(task, cells, counted, sealed, slip_credit)
        own_id = answer_cell_id(name)
        own_cell = cell_ids.index(own_id) if own_id in cell_ids else None
        if isinstance(questions[name], Written):
            tries = _written(marker, answers[name], source, own_cell)
        else:
            tries = list(_tries(marker, answers[name], source, copying))
        if tries:
            is_hidden = sealed or isinstance(questions[name], Written)
            chosen = _in_own_cell(tries, own_cell, cells) if is_hidden else _best(tries, cells)
            work.marks[name], work.shown[name] = chosen.mark, chosen.shown
            counted[name] = chosen.given
            for sentence in chosen.notes:
                work.note(sentence, name)
    return work


def _with_its_id(file: str, cells: Sequence[Cell], source: Source) -> HandIn:
    """Only a cell that was run can have picked the numbers, and the records show which did."""
    records = sorted((r for cell in cells for r in cell.records if r.student), key=lambda r: r.time)
    recorded = [record.student for record in records]
    in_order = sorted(source.students, key=lambda found: cells[found[1]].run)
    typed = [student for student, _ in in_order]
    latest = {student_name(student): number for number, student in enumerate(recorded)}
    # An id that ran before the checks is in their records. If not, it was typed afterwards.
    checked_from = min((c.run for c in cells if any(r.student for r in c.records)), default=0)
    run = [
        student
        for student, place in in_order
        if (count := cells[place].run)
        and (count >= checked_from or student_name(student) in latest)
    ]
    run.sort(key=lambda student: latest.get(student_name(student), -1))
    # Code such as `student = input()` leaves the id only in the records.
    work = HandIn(file, (run or recorded or typed or [""])[-1])
    named = {student_name(student): student for student in [*typed, *([] if run else recorded)]}
    if len(named) > 1:
        work.note(f"It has several ids: {', '.join(named.values())}. {work.student} was taken.")
    return work


def _answers_by_exercise(
    cells: Sequence[Cell], source: Source, work: HandIn
) -> dict[str, _Answers]:
    answers = defaultdict(list)
    for place, (cell, checks) in enumerate(zip(cells, source.checks, strict=True)):
        if cell.unreadable_records:
            work.note(
                "A record is damaged, or is from a later version of the workbook. It was passed "
                "over.",
                *(check.exercise for check in checks),
            )
        recorded = {record.exercise for record in cell.records}
        unrecorded = [check for check in checks if check.exercise not in recorded]
        in_cell: list[Check | SavedRecord] = [*unrecorded, *cell.records]
        for answer in in_cell:
            answers[answer.exercise].append((place, answer))
    return answers


def _tries(
    marker: Marker, answers: _Answers, source: Source, copying: set[int]
) -> Iterator[tuple[int, Try]]:
    for place, answer in answers:
        if isinstance(answer, Check):
            tried = marker.from_source(answer, place, answer is source.checks[place][-1])
        else:
            tried = marker.from_record(answer, place)
        if tried:
            yield place, marker.copied(place) if place in copying else tried


def _written(
    marker: Marker, answers: _Answers, source: Source, own_cell: int | None
) -> list[tuple[int, Try]]:
    places = {place for place, _ in answers} | ({own_cell} if own_cell is not None else set())
    tries = ((at, marker.written(at, source.checks[at], at == own_cell)) for at in sorted(places))
    return [(place, tried) for place, tried in tries if tried]


def _best(tries: list[tuple[int, Try]], cells: Sequence[Cell]) -> Try:
    """Of equals, the latest. Execution counts start again in each kernel, so times come first."""

    def merit(found: tuple[int, Try]) -> tuple[object, ...]:
        mark = found[1].mark
        return mark.share, mark.right is not None, mark.time or UNTIMED, cells[found[0]].run

    return max(reversed(tries), key=merit)[1]


def _in_own_cell(tries: list[tuple[int, Try]], own_cell: int | None, cells: Sequence[Cell]) -> Try:
    """The last answer in that cell. If it has none, the topmost cell that has one stands in.

    Before format 4 no cell was named for its question, but those that we wrote can still be told.
    """
    last_in = dict(tries)
    place = min(last_in, key=lambda at: (at != own_cell, cells[at].was_added, at))
    chosen = last_in[place]
    if any(tried.shown != chosen.shown for _, tried in tries):
        which = "the topmost cell" if cells[place].was_added else "the question's own cell"
        # A student could fake a verdict, so it is only a reason to ask.
        has_verdicts = any(cells[at].was_right is not None for at in last_in)
        ask = " If you handed it out with verdicts, set practice = true." if has_verdicts else ""
        chosen.tell(
            f"You gave more than one answer. The last one in {which} counts.",
            f"Answered more than once. The last answer in {which} counts.{ask}",
        )
    return chosen
