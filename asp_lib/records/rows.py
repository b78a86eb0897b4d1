"""Sort a table's body into records and the lines that are not records."""

import re
from dataclasses import dataclass, field

from asp_lib.records import dates, numbers
from asp_lib.records.headings import parse_heading, words
from asp_lib.records.layout import Table

_STATISTIC = re.compile(
    r"\b(?:average|avg|mean|median|(?:sub)?totals?|sum|count|min(?:imum)?|max(?:imum)?"
    r"|std|st\.? ?dev|sd|standard deviation|percentile)\b",
    re.IGNORECASE,
)
_NUMERIC_DATE = re.compile(r"\d[-\d/.: T]+")
_DIGIT = re.compile(r"\d")
_EFFLUENT_LABELS = {"effluent", "final effluent", "outlet", "outflow"}
_LINES_LISTED = 8


@dataclass
class Body:
    cells: dict[int, list[str]]  # By the column's place in the file.
    lines: list[int] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    title: str = ""

    def notes(self) -> list[str]:
        more = len(self.left_out) - _LINES_LISTED
        listed = ", ".join(self.left_out[:_LINES_LISTED]) + f" and {more:,} more" * (more > 0)
        titled = [f"Above the header: {self.title}."] if self.title else []
        return titled + ([f"Lines left out: {listed}."] if listed else [])


def collect(table: Table, measured: list[int], date: int | None, clock: int | None) -> Body:
    """The cells of the given columns, from every row that is a record."""
    body = Body({place: [] for place in (*measured, date, clock) if place is not None})
    if above := table.grid.head[: table.header]:
        body.title = _opening(above[0][1], 90)
        body.left_out = [_describe(*row) for row in above[1:]]
    labels = [] if date is None else [row[date] for row in table.first_rows if date < len(row)]
    daily = any(any(dates.readings(c)) and not dates.WHOLE_MONTH.fullmatch(c) for c in labels)
    for line, cells in table.body():
        if not _EFFLUENT_LABELS.isdisjoint(map(str.lower, cells)):
            raise ValueError(
                f"Line {line} is marked as effluent. Keep influent and effluent in "
                "separate columns, sheets or files."
            )
        # Among days, "March 2024" heads or sums up a month.
        is_month = daily and date is not None and dates.WHOLE_MONTH.fullmatch(cells[date])
        if not is_month and _is_record(cells, measured, date):
            body.lines.append(line)
            for place, column in body.cells.items():
                column.append(cells[place])
        else:
            _refuse_second_table(table, line, cells)
            body.left_out.append(_describe(line, cells))
    if not body.lines:
        raise ValueError(f"There are no records below the header on line {table.line}.")
    return body


def _is_record(cells: list[str], measured: list[int], date: int | None) -> bool:
    label = next(filter(None, cells)) if date is None else cells[date]
    if date is not None and _NUMERIC_DATE.fullmatch(label):
        return True
    if _STATISTIC.search(label) and not (date is None and label[0].isdigit()):
        return False
    if date is None:
        values = [cells[place] for place in measured]
        return any(value[:1].isdigit() or numbers.readings(value) for value in values)
    has_values = any(numbers.readings(cells[place]) for place in measured)
    return bool(_DIGIT.search(label)) and (has_values or any(dates.readings(label)))


def _refuse_second_table(table: Table, line: int, cells: list[str]) -> None:
    filled = [cell for cell in cells if cell]
    known = sum(bool(parse_heading(cell).name) for cell in filled)
    header = [cell for cell in table.cells if cell]
    new_header = known > 1 and list(map(words, filled)) != list(map(words, header))
    label = words(filled[0])
    if new_header or (len(label) <= 4 and not _EFFLUENT_LABELS.isdisjoint(label)):
        raise ValueError(f"Line {line} starts another table. Give each its own sheet or file.")


def _describe(line: int, cells: list[str]) -> str:
    return f"{line} ({_opening(cells, 30)})"


def _opening(cells: list[str], length: int) -> str:
    text = next(filter(None, cells))
    return repr(text[:length] + "…" * (len(text) > length))
