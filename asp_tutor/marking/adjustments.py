"""The instructor's table of marks, comments and senders, and the blank one to be filled in."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from asp_lib.records.layout import find_table
from asp_lib.records.opening import load, open_grids
from asp_tutor.marking.tables import without_guard

HEADINGS = ("student", "question", "mark", "comment")
TOTAL = "total"  # stands for a question, to change the total or to comment on the whole

_SPELT_OUT = "exercise "


class Adjustment(NamedTuple):
    """What the instructor says of one answer."""

    mark: float | None = None
    comment: str = ""


@dataclass(frozen=True)
class Line:
    """A row that has been filled in. Its `question` may be the path of a file."""

    where: str
    student: str
    question: str
    mark: str
    comment: str

    def fault(self, why: str) -> ValueError:
        """An error that names this line."""
        return ValueError(f"{self.where}: {why}")

    def adjustment(self, marks: Mapping[str, float]) -> tuple[str, Adjustment]:
        """The question among `marks` that it is about, and what it says."""
        worth = {**marks, TOTAL: round(sum(marks.values()), 9)}
        if self.mark and not self.question:
            raise self.fault(f'Say which question the mark is for, or write "{TOTAL}".')
        typed = self.question or TOTAL
        if typed.casefold().startswith(_SPELT_OUT):
            typed = typed[len(_SPELT_OUT) :]
        alike = [name for name in worth if name.casefold() == typed.casefold()]
        if not (name := typed if typed in worth else alike[0] if len(alike) == 1 else ""):
            raise self.fault(_no_question(typed, marks))
        if not self.mark:
            return name, Adjustment(None, self.comment)
        try:
            mark = float(unicodedata.normalize("NFKC", self.mark).replace(",", "."))
        except ValueError:
            mark = math.nan
        if not 0 <= mark <= worth[name]:
            raise self.fault(
                f"The mark is {self.mark!r}, and must be a number from 0 to {worth[name]:g}."
            )
        return name, Adjustment(int(mark) if mark.is_integer() else mark, self.comment)


def read_lines(path: Path) -> list[Line]:
    """The rows of the table, less the ones that still wait to be filled in."""
    try:
        grids = open_grids(load(path)[0], None, [])
        table = find_table(grids, lambda cell: _heading(cell) in HEADINGS)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    headings = [_heading(field.text) for field in table.fields]
    needed = {"student", "question"} <= set(headings) and {"mark", "comment"} & set(headings)
    if not needed or any(headings.count(heading) > 1 for heading in HEADINGS):
        raise ValueError(f"{path}: It needs one column each headed {', '.join(HEADINGS)}.")
    lines = []
    for number, row in zip(table.lines, table.rows(), strict=True):
        cells = dict(zip(headings, row, strict=True))
        texts = [without_guard(str(cells.get(heading, ""))) for heading in HEADINGS]
        line = Line(f"{path}, line {number}", *texts)
        if table.grid.separator == "," and line.mark.isdigit() and line.comment.isdigit():
            raise line.fault(f"Is the mark {line.mark}.{line.comment}? Write it with a point.")
        is_filled = line.mark or line.comment or (line.student and is_path(line.question))
        if is_filled and tuple(map(_heading, texts)) != HEADINGS:
            lines.append(line)
    return lines


def is_path(question: str) -> bool:
    """Whether a row's question is a notebook, so that the row says who sent it."""
    return ".ipynb" in question.casefold()


def settled_senders(lines: Collection[Line], files: Collection[str]) -> Iterator[tuple[str, Line]]:
    """Each of the `files` whose sender is named, with the line that names them."""
    said: dict[str, Line] = {}
    for line in (line for line in lines if is_path(line.question)):
        if (file := line.question.replace("\\", "/")) not in files:
            raise line.fault(f"No notebook was read from {file!r}. Copy its name from the notes.")
        if line.mark or not line.student:
            raise line.fault("A row with a file takes its sender's id as the student, and no mark.")
        if said.setdefault(file, line).student.casefold() != line.student.casefold():
            raise line.fault(f"{said[file].where} gives this file to another student.")
        yield file, line


def as_question(name: str) -> str:
    """An id for the table. A spreadsheet would turn a bare 2.10 into 2.1."""
    return _SPELT_OUT + name if re.fullmatch(r"\d+\.\d*0", name) else name


def _heading(cell: str) -> str:
    return cell.strip().casefold().removesuffix("s")


def _no_question(typed: str, marks: Mapping[str, float]) -> str:
    if f"{typed}0" in marks:
        return f'There is no question {typed}. For {typed}0, write "{as_question(typed + "0")}".'
    return f"There is no question {typed[:40]!r}. They are {', '.join(marks)} and {TOTAL}."
