"""Step 2: find the table among the rows, and give each column its whole heading."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, compress, islice, pairwise, repeat
from statistics import mode

from asp_lib.records import dates, numbers
from asp_lib.records.headings import Heading, is_unit, parse_heading, stream, words
from asp_lib.records.opening import END, HEAD_ROWS, Grid, Row
from asp_lib.records.request import Choice


@dataclass(eq=False)
class Field:
    """One column of text."""

    number: int
    typed: str
    text: str  # The heading, with the band above it and the unit below.
    cells: list[str]
    name: str = ""  # Ours, once it is chosen to be read.
    unit: str = ""  # The one that it is read in, if anything says.

    @property
    def heading(self) -> Heading:
        return parse_heading(self.text)

    def sample(self) -> str:
        """The middle one of the first values, which a stray label is unlikely to be."""
        filled = (cell for cell in filter(None, self.cells) if cell.lower() not in numbers.GAPS)
        cells = list(islice(filled, HEAD_ROWS))
        return cells[(len(cells) - 1) // 2] if cells else ""

    def values(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.cells)))

    def unmerged(self) -> list[str]:
        """The cells, filled down if each value heads empty cells, as merged cells leave it."""
        filled = list(filter(None, self.cells))
        sparse = self.cells[0] and 2 * len(filled) <= len(self.cells)
        merged = sparse and all(one != other for one, other in pairwise(filled))
        return filled_down(self.cells) if merged else self.cells


def folded(text: str) -> str:
    return " ".join(text.lower().split())


def filled_down(cells: list[str]) -> list[str]:
    return list(accumulate(cells, lambda last, cell: cell or last, initial=""))[1:]


@dataclass
class Table:
    grid: Grid
    above: list[Row]
    lines: list[int]
    fields: list[Field]
    left_out: list[Row]
    notes: list[str]
    lacks: set[Choice]  # what was asked for, and may be on another sheet
    joined: bool = False

    def rows(self) -> Iterator[tuple[str, ...]]:
        return zip(*(field.cells for field in self.fields), strict=True)

    def keep(self, wanted: Iterable[object], listed: bool = True) -> None:
        flags = list(map(bool, wanted))
        if not any(flags):
            raise ValueError("There are no records below the header. Each needs a row of its own.")
        if all(flags):
            return
        rows = zip(self.lines, self.rows(), flags, strict=True)
        self.left_out += [(line, list(cells)) for line, cells, kept in rows if listed and not kept]
        self.lines = list(compress(self.lines, flags))
        for field in self.fields:
            field.cells = list(compress(field.cells, flags))

    def find(self, choices: Iterable[Choice], argument: str) -> list[Field]:
        """The columns that a caller chose, by heading or by number."""
        fields = []
        for choice in choices:
            found = [f for f in self.fields if choice in (f.text, f.number)]
            found = found or [f for f in self.fields if is_called(choice, f.text, f.typed)]
            if len(found) > 1 or not (found or self.joined):
                raise ValueError(f"{argument}= asks for {choice!r}. {self.listing(found)}")
            fields += found
            self.lacks |= set() if found else {choice}
        return fields

    def listing(self, fields: Iterable[Field] = ()) -> str:
        known = {field.number: field.text for field in fields or self.fields}
        return f"Give a heading or its number: {known}. {self.grid.encoding_note}".strip()


def is_called(choice: object, *texts: str) -> bool:
    """Whether `choice` is one of these headings, with or without its unit."""
    spellings = (words(s) for text in texts if text for s in (text, parse_heading(text).label))
    return isinstance(choice, str) and words(choice) in spellings


def _count_values(cells: list[str]) -> int:
    return sum(bool(numbers.readings(cell) or any(dates.readings(cell))) for cell in cells)


def find_table(grids: list[Grid], is_wanted: Callable[[str], bool], joining: str = "") -> Table:
    """The table whose header has the most wanted headings. `joining` says how to read several."""

    def score(cells: list[str]) -> tuple[int, bool, int]:
        # Among equals, a header has no numbers, unlike "Flow: 500", and more names than a title.
        # "Sample,COD" is two names, but "Flow, m3/d" is one.
        texts = [cell for cell in cells if any(map(str.isalpha, cell))]
        names = sum(map(bool, cells)) - sum(is_unit(text, known=True) for text in texts)
        return sum(map(is_wanted, texts)), not any(map(numbers.readings, cells)), names

    scored = [(score(row[1]), i, grid) for grid in grids for i, row in enumerate(grid.head)]
    if not scored:
        raise ValueError("The file is empty.")
    (wanted, wordy, _), index, grid = max(scored, key=lambda entry: entry[0])
    named = {g.sheet for best, _, g in scored if best[0] >= min(wanted, 2)}
    # A sheet in a language that we cannot read may still be another plant.
    numeric = (g for g in grids if g.sheet and sum(_count_values(c) > 1 for _, c in g.head) > 1)
    rivals = named | {g.sheet for g in numeric}
    if len(sheets := [g.sheet for g in grids if g.sheet and g.sheet in rivals]) > 1:
        raise ValueError(f"The sheets {sheets} hold tables. {joining}Give sheet= the one to read.")
    (line, header), *first = grid.head[index:]
    fields = [Field(number, text, text, []) for number, text in enumerate(header, 1)]
    table, width = Table(grid, grid.head[:index], [], fields, [], [], set()), len(header)
    # Some programs end every row, but not the header, with a separator.
    usual, short, cells = max(width, mode([len(row) for _, row in first] or [0])), [], header
    for line, cells in chain(first, grid.rest):
        too_long = any(cells[width:]) or (len(cells) > usual and grid.separator == ",")
        if grid.separator and (too_long or any(header[len(cells) :])) and _count_values(cells):
            if too_long:
                raise ValueError(
                    f"Line {line} has {len(cells)} cells, but the header has {width}. Name "
                    f"every column, and quote any value that holds {grid.separator!r}."
                )
            short.append(line)
        table.lines.append(line)
        for field, cell in zip(fields, chain(cells, repeat("")), strict=False):
            field.cells.append(cell)
    if cells[-1] == END:
        raise ValueError(f'Line {line} opens a quotation mark (") that is not closed.')
    if not wanted and not (wordy and any(cell[:1].isalpha() for cell in header)):
        raise ValueError("The table has no header. Add a first line that names every column.")
    if short:
        table.notes.append(f"Short lines, filled from the left: {len(short)} (line {short[0]}…).")
    return table


def add_labels(table: Table) -> None:
    """Join each heading with the band ("Influent") above it, and with its unit above or below."""
    firsts = [next((w for w in words(f.text) if not stream(w)), "") for f in table.fields]
    for _, above in table.above[:-3:-1]:
        short = all(len(words(cell)) <= 4 and ":" not in cell for cell in above)
        if not (short and any(above[1:]) and ("" in above or len(above) == len(firsts))):
            break  # A title may hold commas too.
        banded, band = any(map(stream, above)), ""
        for field, first, cell in zip(table.fields, firsts, chain(above, repeat("")), strict=False):
            band = cell or band
            if is_unit(cell.strip("()[]")):
                field.text, band = f"{field.text} ({cell.strip('()[]')})", ""
            elif cell and (not field.text or is_unit(field.text.strip("()[]"))):
                field.text, band = f"{cell} {field.text}".strip(), ""
            elif field.text and field.heading.name not in ("date", "time"):
                # A band that we cannot read may be all that tells two like columns apart.
                unread = band if not banded and firsts.count(first) > 1 else ""
                field.text = f"{stream(band) or unread} {field.text}".strip()
    used = []
    for line, cells in zip(table.lines[:3], table.rows(), strict=False):
        labels = [re.sub(r"^[(\[]'?(.*?)'?[)\]]$", r"\1", cell) for cell in cells]
        labels = ["" if label.lower() in numbers.GAPS else label for label in labels]
        if _count_values(labels[not table.fields[0].typed and labels[0].isdigit() :]):
            break  # A row number under no heading is not a value.
        # Any short text counts, lest a unit that is unknown be dropped.
        short = any(labels[1:]) and all(len(words(text)) < 4 for text in labels)
        if short or not labels[0] or any(map(is_unit, labels)):
            used.append(line)
            for field, label in zip(table.fields, labels, strict=True):
                field.text += f" ({label})" if field.text and label else ""
    table.keep([line not in used for line in table.lines], listed=False)
