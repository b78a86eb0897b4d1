"""Find the table in a file: its header, the rows that label it, and its body."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from statistics import mode

from asp_lib.records import dates, numbers
from asp_lib.records.headings import (
    STANDARD_UNITS,
    is_unit,
    parse_heading,
    standard_unit,
    stream,
    words,
)
from asp_lib.records.opening import Grid, Row


@dataclass
class Table:
    grid: Grid
    header: int  # Its place in grid.head.
    start: int  # The first row of the body, likewise.
    short_lines: list[int] = field(default_factory=list)

    @property
    def line(self) -> int:
        return self.grid.head[self.header][0]

    @property
    def cells(self) -> list[str]:
        return self.grid.head[self.header][1]

    @property
    def first_rows(self) -> list[list[str]]:
        return [cells for _, cells in self.grid.head[self.start :]]

    @property
    def title(self) -> str:
        above = (cell for _, cells in self.grid.head[: self.header] for cell in cells)
        return " ".join([self.grid.sheet, *above])

    def is_about_effluent(self) -> bool:
        title = words(self.title)
        return "effluent" in title and "influent" not in title

    def body(self) -> Iterator[Row]:
        """The rows below the header, each at least as wide as it."""
        width = len(self.cells)
        named = max(i for i, cell in enumerate(self.cells, 1) if cell)
        # Some programs end every row, but not the header, with a separator.
        usual = max(width, mode(map(len, self.first_rows or [[]])))
        for line, cells in chain(self.grid.head[self.start :], self.grid.rest):
            too_long = any(cells[width:]) or (len(cells) > usual and self.grid.separator == ",")
            has_values = (too_long or len(cells) < named) and any(map(numbers.readings, cells))
            if self.grid.separator and has_values:
                if too_long:
                    raise ValueError(
                        f"Line {line} has {len(cells)} cells, but the header has {width}. Name "
                        f"every column, and quote any value that holds {self.grid.separator!r}."
                    )
                self.short_lines.append(line)
            yield line, cells + [""] * (width - len(cells))


def find_table(grids: list[Grid], is_wanted: Callable[[str], bool], advice: str) -> Table:
    """The table whose header has the most wanted headings."""
    scored = []
    for grid in grids:
        # Among equals, a header is wider than a title and has no numbers, unlike "Flow: 500".
        scores = [
            (sum(map(is_wanted, cells)), not any(map(numbers.readings, cells)), _filled(cells))
            for _, cells in grid.head
        ]
        if scores and (best := max(scores))[0]:
            index = scores.index(best)
            scored.append((best[0], Table(grid, index, index + 1)))
    if not scored:
        rows = [row for grid in grids for row in grid.head[:10]]
        if not rows:
            raise ValueError("The file is empty.")
        line, cells = max(rows, key=lambda row: sum(c[:1].isalpha() for c in row[1]))
        shown = [cell[:40] for cell in cells[:50]]
        raise ValueError(f"No column that I know was found. Line {line} has {shown}. {advice}")
    top, table = max(scored, key=lambda entry: (entry[0], _named(entry[1].cells)))
    sheets = [other.grid.sheet for score, other in scored if score >= min(top, 2)]
    if table.grid.sheet and len(sheets) > 1:
        raise ValueError(f"Sheets {sheets} all hold tables. Choose one: sheet={sheets[0]!r}.")
    return table


def _named(cells: list[str]) -> int:
    """Breaks a tie between separators: "Sample,COD" is two columns, and "Flow, m3/d" one."""
    return sum(standard_unit(cell) not in STANDARD_UNITS for cell in cells)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_band(cells: list[str], width: int) -> bool:
    """Whether a row labels the columns below it, unlike a title that holds commas."""
    short = all(len(words(cell)) <= 4 and ":" not in cell for cell in cells)
    return short and any(cells[1:]) and ("" in cells or len(cells) == width)


def full_headings(table: Table) -> list[str]:
    """Headings joined with a band ("Influent") above and units below; the body starts after."""
    head, headings = table.grid.head, list(table.cells)
    above = head[table.header - 1][1] if table.header else []
    if _is_band(above, len(headings)):
        banded, band = any(map(stream, above)), ""
        for i, cell in enumerate((above + [""] * len(headings))[: len(headings)]):
            band = cell or band
            if cell and (not headings[i] or is_unit(headings[i].strip("()[]"))):
                headings[i], band = f"{cell} {headings[i]}".strip(), ""
            elif banded and headings[i] and parse_heading(headings[i]).name not in ("date", "time"):
                headings[i] = f"{stream(band) or ''} {headings[i]}".strip()
    for _, cells in head[table.start : table.start + 2]:
        labels = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in cells]
        if any(numbers.readings(label) or any(dates.readings(label)) for label in labels):
            break
        # Text under the headings alone counts too, lest a unit that is unknown be dropped.
        if cells[0] and not any(is_unit(label) or stream(label) for label in labels):
            break
        headings = [
            heading if label.lower() in numbers.GAPS else f"{heading} ({label})".strip()
            for heading, label in zip_longest(headings, labels[: len(headings)], fillvalue="")
        ]
        table.start += 1
    return headings
