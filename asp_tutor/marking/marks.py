"""Mark a class, and write the marks, the notes, the pages and the file for the course site."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from asp_tutor.files import Batch, all_or_nothing
from asp_tutor.marking import adjustments, upload
from asp_tutor.marking.adjustments import Line
from asp_tutor.marking.assignment import Assignment
from asp_tutor.marking.class_list import ClassList, class_list
from asp_tutor.marking.feedback import Answers, Pile, feedback_page, piles_to_read, written_page
from asp_tutor.marking.hand_in import HandIn
from asp_tutor.marking.key import worked
from asp_tutor.marking.lecture import lecture_page
from asp_tutor.marking.notebook import mark_notebook
from asp_tutor.marking.notes import HEADINGS, Note
from asp_tutor.marking.placing import Class
from asp_tutor.marking.reading import Download, read_download
from asp_tutor.marking.request import Files
from asp_tutor.marking.senders import is_late
from asp_tutor.marking.student_pages import is_ours, write_pages
from asp_tutor.marking.students import Student
from asp_tutor.marking.tables import Row, as_table
from asp_tutor.questions.exercises import Exercise, Questions, student_name

TO_COME = "still to mark"  # heads a column of the marks


@dataclass(frozen=True)
class Report:
    """What `mark_class` found. `open_rows` counts the answers and senders left to the instructor.

    `uploaded` counts the totals in the file for the site.
    """

    notebooks: int
    students: int
    notes: list[Note]
    has_written: bool
    open_rows: int
    uploaded: int


def mark_class(files: Files, book: Questions, assignment: Assignment | None = None) -> Report:
    """Write everything or nothing. With no `assignment`, each exercise of the book is worth 1."""
    files.check()
    roster = class_list(files.roster, files.column) if files.roster else None
    if roster and files.upload and files.into:
        upload.column_headed(roster.layout, files.into)
        upload.require_same_form(files.upload, roster.layout)
    lines = adjustments.read_lines(files.adjust) if files.adjust else []
    _refuse_to_forget(files)
    sealed = assignment is not None and not assignment.practice
    with (
        tempfile.TemporaryFile() as scratch,
        all_or_nothing(files.overwrite, [files.source, files.roster, files.adjust]) as batch,
    ):
        answers = Answers(scratch)
        download, notes = _marked(files, book, assignment, sealed, answers)
        group = _placed(download, roster, lines, sealed)
        students, present = group.students, [s for s in group.students if s.works]
        scheme = assignment or _one_mark_each(book, {n for s in present for n in s.asked})
        _adjust(group, lines, scheme)
        _try_own_questions(scheme, book, present)
        unread = download.worth_a_note()
        notes = [*(Note(group.sender_of(f.name), f.name, "", f.problem) for f in unread), *notes]
        notes += group.notes

        rows = _marks(scheme, students, roster if assignment else None, bool(assignment))
        batch.write(files.output, as_table(files.output, "Marks", rows))
        batch.write(files.notes, as_table(files.notes, "Notes", [HEADINGS, *notes]))
        title = assignment.title if assignment else ""
        batch.write(files.lecture, lecture_page(scheme.questions, present, title))
        piles = piles_to_read(scheme, students)
        open_rows = list(_open_rows(piles, students))
        _write_written(batch, files, scheme, piles, answers)
        if not files.adjust:  # The instructor's own table is never written to.
            _write_blank_table(batch, files.table, open_rows)
        if files.feedback:
            pages = (
                (s.id, feedback_page(s, assignment or _own_scheme(scheme, s), answers))
                for s in students
                if s.is_settled
            )
            write_pages(batch, files.feedback, "--feedback", "feedback", pages)
        uploaded = _write_upload(batch, files, roster, group, scheme) if roster else 0
    return Report(len(download.works), len(present), notes, bool(piles), len(open_rows), uploaded)


def _refuse_to_forget(files: Files) -> None:
    if not files.adjust and files.table.exists() and adjustments.read_lines(files.table):
        raise ValueError(
            f"{files.table} has been filled in, and these marks would leave it out. Add "
            f"--adjust {files.table}, or move it away."
        )


def _marked(
    files: Files, book: Questions, assignment: Assignment | None, sealed: bool, answers: Answers
) -> tuple[Download, list[Note]]:
    notes: list[Note] = []
    questions, credit = (assignment.questions, assignment.slip_credit) if assignment else (book, 0)

    def mark(file: str, content: bytes) -> HandIn:
        work = mark_notebook(file, content, questions, book, sealed=sealed, slip_credit=credit)
        notes.extend(_notes_on(work, "assignment" if assignment else "workbook"))
        work.notes = {}
        answers.keep(work)  # Only the marks stay in memory.
        return work

    return read_download(files.source, mark, files.holds), notes


def _notes_on(work: HandIn, whole: str) -> list[Note]:
    if not work.asked:
        work.note(f"It holds none of the {whole}'s exercises.")
    elif not work.marks:
        work.note("It has no answers. Was it saved before it was handed in?")
    if is_late(work.file):
        work.note("Its name says that it was late. No marks have been taken off.")
    return [Note(work.student, work.file, ", ".join(on), say) for say, on in work.notes.items()]


def _placed(
    download: Download, roster: ClassList | None, lines: Sequence[Line], sealed: bool
) -> Class:
    listed = set(map(student_name, roster.ids)) if roster else None
    settled = {}
    for file, line in adjustments.settled_senders(lines, {work.file for work in download.works}):
        if listed and student_name(line.student) not in listed:
            raise line.fault(f"{line.student!r} is not on the roster.")
        settled[file] = line.student
    return Class(download.works, download.senders, roster, settled, sealed)


def _adjust(group: Class, lines: Sequence[Line], scheme: Assignment) -> None:
    for line in (line for line in lines if not adjustments.is_path(line.question)):
        if not (student := group.find(line.student)):
            raise line.fault(
                f"No student has the id {line.student!r}. If their work is kept apart, first say "
                "whose it is. If a spreadsheet has changed the id, use xlsx files."
            )
        name, adjustment = line.adjustment(scheme.marks)
        if student.adjustments.setdefault(name, adjustment) != adjustment:
            raise line.fault(f"An earlier line is about {name} for {student.id} too. Keep one.")


def _one_mark_each(book: Questions, asked: set[str]) -> Assignment:
    # The sort is stable, so a problem's parts keep the order of their letters.
    names = sorted(sorted(asked), key=lambda name: [int(n) for n in re.findall(r"\d+", name)])
    return Assignment("Your marks", {name: book[name] for name in names}, dict.fromkeys(names, 1))


def _own_scheme(scheme: Assignment, student: Student) -> Assignment:
    adjusted = student.adjustments.keys() & scheme.marks.keys()
    return _one_mark_each(scheme.questions, student.asked | adjusted)


def _try_own_questions(scheme: Assignment, book: Questions, students: Sequence[Student]) -> None:
    """One that fails for some student's numbers must stop the marking, and not cost them a mark."""
    ids = dict.fromkeys(work.student for student in students for work in student.works)
    for name, question in scheme.questions.items():
        for student in ids if question.personal and name not in book else ():
            worked(Exercise(name, question, student))


def _marks(
    scheme: Assignment, students: Sequence[Student], roster: ClassList | None, weighted: bool
) -> Iterator[Row]:
    """What is unanswered or still open is left empty."""
    has_to_come = any(student.to_come(scheme.marks) for student in students)
    ours = [*scheme.marks, "total", *(["out_of"] if weighted else [])]
    ours += [TO_COME] if has_to_come else []
    taken = {"student", *ours}
    theirs = [f"{h} (roster)" if h in taken else h for h in roster.header] if roster else []
    yield ["student", *theirs, *ours]
    for student in students:
        cells = {name: student.score(name, worth) for name, worth in scheme.marks.items()}
        cells["total"] = None if student.waiting else student.total(scheme.marks)
        cells |= {"out_of": scheme.out_of, TO_COME: student.to_come(scheme.marks) or None}
        details = student.details if student.details and theirs else [""] * len(theirs)
        yield [student.id, *details, *(cells[heading] for heading in ours)]


def _open_rows(piles: Sequence[Pile], students: Sequence[Student]) -> Iterator[Row]:
    for student in (student for student in students if student.held):
        yield ["", student.works[0].file, None, ""]
    for pile in piles:
        for student in (s for s in pile.students if s.adjustment(pile.name).mark is None):
            yield [student.called(pile.name), adjustments.as_question(pile.name), None, ""]


def _write_written(
    batch: Batch, files: Files, scheme: Assignment, piles: Sequence[Pile], answers: Answers
) -> None:
    if piles:
        table = (files.adjust or files.table).name
        batch.write(files.written, written_page(scheme, piles, answers, table))
    elif is_ours(files.written, "written"):
        batch.remove(files.written)


def _write_blank_table(batch: Batch, table: Path, rows: Sequence[Row]) -> None:
    if rows:
        batch.write(table, as_table(table, "Adjust", [adjustments.HEADINGS, *rows]))
    elif table.exists():
        batch.remove(table)


def _write_upload(
    batch: Batch, files: Files, roster: ClassList, group: Class, scheme: Assignment
) -> int:
    """Only a finished total goes to the site, where it would be taken for the final mark."""
    if not (files.upload and files.into and files.roster):
        return 0
    totals = {}
    for line, student in zip(roster.layout.lines, map(group.find, roster.ids), strict=True):
        assert student is not None
        has_marks = student.works or any(a.mark is not None for a in student.adjustments.values())
        if has_marks and student.is_settled and not student.to_come(scheme.marks):
            totals[line] = student.total(scheme.marks)
    column = upload.column_headed(roster.layout, files.into)
    content = upload.filled_in(files.roster.read_bytes(), roster.layout, column, totals)
    batch.write(files.upload, content, "--upload")
    return len(totals)
