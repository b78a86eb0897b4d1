"""The course site's own export, as it came, with one column filled."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import accumulate
from pathlib import Path

from asp_lib.records.opening import decode
from asp_tutor.marking.class_list import Layout


def column_headed(layout: Layout, heading: str) -> int:
    """The column with that heading, or the one whose heading a site has added its own words to."""
    wanted = _folded(heading)
    headings = {column: _folded(text) for column, text in layout.headings.items()}
    found = [column for column, text in headings.items() if text == wanted]
    with_additions = re.compile(rf"{re.escape(wanted)} (\(\d+\)$|\[|<|points grade\b)")
    found = found or [column for column, text in headings.items() if with_additions.match(text)]
    if len(found) != 1:
        fault = f"The roster has no one column for marks headed {heading!r}."
        raise ValueError(f"{fault} {_choices(layout, found or layout.headings)}")
    if why := layout.no_marks.get(found[0]):
        fault = f"Totals in {layout.headings[found[0]]!r} would not be imported as marks: {why}."
        raise ValueError(f"{fault} {_choices(layout, layout.headings)}")
    return found[0]


def _choices(layout: Layout, columns: Iterable[int]) -> str:
    usable = [repr(layout.headings[column]) for column in columns if column not in layout.no_marks]
    return (
        f"Give --into one of these: {', '.join(usable) or 'it has none'}. If yours is missing, "
        "make it on the site, and export the roster again."
    )


def require_same_form(upload: Path, layout: Layout) -> None:
    """Refuse a name that would pass text off as a workbook, or a workbook as text."""
    if (upload.suffix.lower() == ".xlsx") == bool(layout.separator):
        raise ValueError(f"{upload} will have the roster's form, so give it the roster's ending.")


def filled_in(roster: bytes, layout: Layout, column: int, totals: Mapping[int, float]) -> bytes:
    """The roster's file, with `totals` in that column. They are by the number of their line."""
    if not layout.separator:
        return _in_workbook(roster, layout.sheet, column, totals)
    text, encoding = decode(roster)
    starts = [0, *accumulate(map(len, io.StringIO(text, newline="").readlines()))]
    sign = re.escape(layout.separator)
    cell = re.compile(rf'(?: *"(?:[^"]|"")*")?[^{sign}\r\n]*')
    # A site that writes "10,00" for the greatest mark expects a comma back.
    cells = csv.reader(io.StringIO(text, newline=""), delimiter=layout.separator)
    has_commas = any(re.fullmatch(r"\d+,\d\d?", each) for row in cells for each in row)
    pieces, done = [], 0
    for line, total in sorted(totals.items()):
        start, end, lacking = _span(text, starts[line - 1], column, cell, layout.separator)
        number = f"{total:.10g}".replace(".", "," if has_commas else ".")
        if text.startswith('"', start) or layout.separator in number:
            number = f'"{number}"'
        pieces += [text[done:start], layout.separator * lacking, number]
        done = end
    return "".join([*pieces, text[done:]]).encode(encoding)


def _span(
    text: str, start: int, column: int, cell: re.Pattern[str], separator: str
) -> tuple[int, int, int]:
    """Where a row's cell starts and ends, and how many separators a short row lacks before it."""
    for lacking in range(column - 1, 0, -1):
        end = cell.match(text, start).end()  # type: ignore[union-attr]
        if not text.startswith(separator, end):
            return end, end, lacking
        start = end + 1
    return start, cell.match(text, start).end(), 0  # type: ignore[union-attr]


def _in_workbook(roster: bytes, sheet: str, column: int, totals: Mapping[int, float]) -> bytes:
    from openpyxl import load_workbook

    book, file = load_workbook(io.BytesIO(roster)), io.BytesIO()
    for line, total in totals.items():
        book[sheet].cell(line, column, total)
    book.save(file)
    return file.getvalue()


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
