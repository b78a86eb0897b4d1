"""An instructor's key: each student's numbers and answers, as CSV or xlsx."""

import math
from collections.abc import Iterator
from pathlib import Path

from asp_tutor.files import all_or_nothing
from asp_tutor.marking.class_list import class_list
from asp_tutor.marking.tables import Row, as_table, require_writable
from asp_tutor.questions.exercises import Exercise, Questions


def write_key(
    roster: Path,
    output: Path,
    questions: Questions,
    *,
    column: str | None = None,
    overwrite: bool = False,
) -> int:
    """Write one row for each student and exercise, and return the number of students."""
    require_writable(output, roster, overwrite)
    students = list(dict.fromkeys(class_list(roster, column).ids))
    with all_or_nothing(overwrite) as batch:
        batch.write(output, as_table(output, "Key", _rows(students, questions)))
    return len(students)


def _rows(students: list[str], questions: Questions) -> Iterator[Row]:
    yield ["student", "exercise", "title", "numbers", "answer", "unit"]
    for student in students:
        for name, question in questions.items():
            yield [student, name, question.title, *worked(Exercise(name, question, student))]


def worked(task: Exercise) -> tuple[str, str | float, str]:
    """A student's numbers, answer and unit, or else a ValueError that names them both."""
    try:
        numbers, answer, unit = task.question.key(task.seed)
        if isinstance(answer, float) and not math.isfinite(answer):
            raise ArithmeticError(f"the answer is {answer}, with {numbers}.")
    except Exception as error:  # An instructor's own code may fail for some numbers alone.
        raise ValueError(
            f'With the numbers for {task.student!r}, question "{task.id}" raises '
            f"{type(error).__name__}: {error}"
        ) from None
    return numbers, answer, unit
