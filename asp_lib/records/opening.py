"""Step 1: turn a file or a DataFrame into numbered rows of text."""

import csv
import io
import math
import os
import re
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeAlias

from asp_lib.records.request import as_list
from asp_lib.records.text import decode

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet
    from pandas import DataFrame

MAX_BYTES = 250_000_000
MAX_LINES = 2_000_000
HEAD_ROWS = 100

Source: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | DataFrame"
Row = tuple[int, list[str]]

# In order of preference: with one column, a comma belongs to the cell.
_SEPARATORS = "\t;|,"
# Follows the last line, so that a quotation mark left open is seen to swallow it.
_END = "\0"
_BLANKS = " \t\r\n\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_DAMAGED = "This file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV."


class StoredNumber(str):
    """A number from a workbook or DataFrame, whose decimal mark needs no guessing."""


class StoredDate(str):
    """A workbook's date, as ISO text."""


class Grid:
    """One sheet of a workbook, or one way to split a text file. Empty rows are dropped.

    `fault` says why the head was cut short. It matters only if this is the grid to be read.
    """

    def __init__(self, rows: Iterable[Row], sheet: str, separator: str, guess: str) -> None:
        self.rest = (row for row in rows if any(row[1]))
        self.head: list[Row] = []
        self.fault = ""
        try:
            for row in islice(self.rest, HEAD_ROWS):
                self.head.append(row)
        except ValueError as error:
            self.fault = str(error)
        self.sheet, self.separator, self.guessed_encoding = sheet, separator, guess
        doubt = f"The text was taken to be {guess}; if it looks wrong, give encoding=."
        self.encoding_note = doubt if guess else ""


def open_grids(
    source: Source, encoding: str | None, sheet: str | Sequence[str] | None
) -> list[Grid]:
    if hasattr(source, "itertuples"):
        return [Grid(_frame_rows(source), "", "", "")]
    data = _load(source)
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or locked Excel file. Save it as .xlsx or CSV.")
    _check_size(lines=max(data.count(b"\n"), data.count(b"\r")))
    _, encoding, guessed = decode(data, encoding)
    guess = encoding if guessed else ""
    return [Grid(_text_rows(data, encoding, s), "", s, guess) for s in _SEPARATORS]


def _frame_rows(frame: "DataFrame") -> Iterator[Row]:
    if any(frame.index.names) or hasattr(frame.index, "year"):
        frame = frame.reset_index(allow_duplicates=True)
    levels = (frame.columns.get_level_values(i) for i in range(frame.columns.nlevels))
    header = (level.astype(str).str.replace("^Unnamed: .*", "", regex=True) for level in levels)
    body = frame.astype(object).where(frame.notna(), None).to_numpy()
    return enumerate((list(map(_text, row)) for row in chain(header, body)), 1)


def _load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                return _load(file)
        except OSError as error:
            raise ValueError(f"Cannot open {os.fspath(source)!r}: {error.strerror}.") from None
    source = source.getvalue() if isinstance(source, io.BytesIO) else source  # for a second try
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise ValueError("Give a path, bytes, a DataFrame, or a file opened in binary mode ('rb').")
    _check_size(len(data))
    return bytes(data)


def _check_size(size: int = 0, what: str = "The file", lines: int = 0) -> None:
    if size > MAX_BYTES or lines > MAX_LINES:
        limit = f"{MAX_BYTES / 1e6:g} MB" if size else f"{MAX_LINES:,} lines"
        raise ValueError(f"{what} is over the limit of {limit}. Split it.")


def _text_rows(data: bytes, encoding: str, separator: str) -> Iterator[Row]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline=None)
    lines = chain((line.lstrip("\ufeff") for line in text), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    # A quoted cell may hold a remark of several lines, but not rows of the table.
    swallowed, line = re.compile(rf"\n[^\n]*\d[{separator}] ?\d|{_END}"), 1
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed.search, cells)):
                raise csv.Error
            cells = [sys.intern(cell.strip(_BLANKS)) for cell in cells]
            if any(cells) and cells != [_END] and not cells[0].startswith("```"):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(f'Line {line} opens a quotation mark (") that is not closed.') from None


def _sheets(data: bytes, wanted: str | Sequence[str] | None) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked <= MAX_BYTES:
            with warnings.catch_warnings(action="ignore"):  # About styles, which play no part.
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise ValueError(_DAMAGED) from None
    _check_size(unpacked, "Unpacked, the workbook")
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        titled = {sheet.title.lower(): sheet for sheet in book.worksheets}
        if absent := [name for name in as_list(wanted) if str(name).lower() not in titled]:
            raise ValueError(f"There is no sheet {absent[0]!r}. The sheets are {book.sheetnames}.")
        sheets = list(dict.fromkeys(titled[str(name).lower()] for name in as_list(wanted)))
    if not sheets:
        raise ValueError(f"No sheet was chosen. Give sheet= one of {book.sheetnames}.")
    return [Grid(_sheet_rows(sheet), sheet.title, "", "") for sheet in sheets]


def _sheet_rows(sheet: "Worksheet") -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state a wrong extent, which would cut rows off.
    line = 0
    try:
        for line, row in enumerate(islice(sheet.iter_rows(), MAX_LINES + 1), 1):
            yield line, [_text(cell.value, cell.number_format) for cell in row]
    except Exception:
        raise ValueError(_DAMAGED) from None
    _check_size(lines=line)


def _text(value: object, style: str | None = None) -> str:
    if hasattr(value, "isoformat"):
        return StoredDate(value.isoformat())
    if isinstance(value, bool) or not isinstance(value, int | float) or math.isinf(value):
        return "" if value is None else str(value).strip(_BLANKS)
    width = len(style) if style and not style.strip("0") else 0
    return StoredNumber(value if value % 1 else str(int(value)).zfill(width))
