"""Each student's own questions for an exam room, and worked solutions for afterwards."""

from collections.abc import Iterator
from pathlib import Path

from asp_tutor.files import all_or_nothing, require_folder
from asp_tutor.marking.assignment import Assignment
from asp_tutor.marking.class_list import class_list
from asp_tutor.marking.key import worked
from asp_tutor.marking.student_pages import items, write_pages
from asp_tutor.pages.rendering import render
from asp_tutor.questions.exercises import Exercise, student_name


def write_papers(
    assignment: Assignment,
    roster: Path,
    folder: Path,
    *,
    column: str | None = None,
    overwrite: bool = False,
) -> int:
    """Write the folders `questions` and `solutions` in `folder`. Return the number of students."""
    assignment.require_current()
    listed = class_list(roster, column)
    named = zip(listed.ids, listed.names, strict=True)
    students = {student_name(student): (student, " ".join(name)) for student, name in named}
    for student in students:
        for name, question in assignment.questions.items():
            worked(Exercise(name, question, student))  # which names any that fails

    def page(template: str, student: str, name: str) -> Iterator[str]:
        return render(
            template,
            title=assignment.title,
            student=student,
            name=name,
            marks=assignment.marks,
            out_of=assignment.out_of,
            items=items(assignment, lambda _: student, numbered=True),
        )

    with all_or_nothing(overwrite, [roster]) as batch:
        for template in ("questions", "solutions"):
            require_folder(folder / template, "--output")
            pages = ((who, page(template, who, name)) for who, name in students.values())
            write_pages(batch, folder / template, "--output", template, pages)
    return len(students)
