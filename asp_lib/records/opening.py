"""Step 1: turn a file or a DataFrame into numbered rows of text."""

import csv
import hashlib
import io
import math
import os
import re
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeAlias

from charset_normalizer import from_bytes

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet
    from pandas import DataFrame

MAX_BYTES = 250_000_000
MAX_LINES = 2_000_000
HEAD_ROWS = 100

Source: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | DataFrame"
Row = tuple[int, list[str]]

# What spreadsheets and course sites write, likeliest first. With more, short tables are misread.
_ENCODINGS = ["utf_8", "utf_16", "cp1252"]
# In order of preference: with one column, a comma belongs to the cell.
_SEPARATORS = "\t;|,"
# Follows the last line, so that a quotation mark left open is seen to swallow it.
END = "\0"
_BLANKS = " \t\r\n\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_DAMAGED = "This file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV."
_GUESSED = "The text was taken to be cp1252; if it looks wrong, give encoding=."


class StoredNumber(str):
    """A number from a workbook or DataFrame, whose decimal mark needs no guessing."""


class Grid:
    """One sheet of a workbook, or one way to split a text file. Empty rows are dropped."""

    def __init__(self, rows: Iterable[Row], sheet: str, separator: str, encoding_note: str) -> None:
        self.sheet, self.separator, self.encoding_note = sheet, separator, encoding_note
        self.rest = (row for row in rows if any(row[1]))
        self.head = list(islice(self.rest, HEAD_ROWS))


def load(source: Source) -> "tuple[bytes | DataFrame, str, str]":
    """What `source` holds now, its path or name, and a checksum that changes when it does."""
    if hasattr(source, "itertuples"):
        from pandas.util import hash_pandas_object

        cells = hash_pandas_object(source, categorize=False).sum()
        return source, "a table", f"{cells} {[*getattr(source, 'columns', ())]}"
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().absolute().open("rb") as file:
                return load(file)
        except OSError as error:
            raise ValueError(f"Cannot open {os.fspath(source)!r}: {error.strerror}.") from None
    path = str(getattr(source, "name", "an upload"))
    source = source.getvalue() if isinstance(source, io.BytesIO) else source  # for a second try
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise ValueError("Give a path, bytes, a DataFrame, or a file opened in binary mode ('rb').")
    _check_size(len(data))
    return bytes(data), path, hashlib.sha256(data).hexdigest()


def open_grids(data: "bytes | DataFrame", encoding: str | None, sheets: list[str]) -> list[Grid]:
    if not isinstance(data, bytes):
        return [Grid(_frame_rows(data), "", "", "")]
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, sheets)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or locked Excel file. Save it as .xlsx or CSV.")
    _check_size(lines=max(data.count(b"\n"), data.count(b"\r")))
    _, found = decode(data, encoding)
    note = _GUESSED if found == "cp1252" and not encoding else ""
    return [Grid(_text_rows(data, found, s), "", s, note) for s in _SEPARATORS]


def _frame_rows(frame: "DataFrame") -> Iterator[Row]:
    if any(frame.index.names) or hasattr(frame.index, "year"):
        frame = frame.reset_index(allow_duplicates=True)
    levels = (frame.columns.get_level_values(i) for i in range(frame.columns.nlevels))
    header = (level.astype(str).str.replace("^Unnamed: .*", "", regex=True) for level in levels)
    body = frame.astype(object).where(frame.notna(), None).to_numpy()
    return enumerate((list(map(_text, row)) for row in chain(header, body)), 1)


def _check_size(size: int = 0, what: str = "The file", lines: int = 0) -> None:
    if size > MAX_BYTES or lines > MAX_LINES:
        limit = f"{MAX_BYTES / 1e6:g} MB" if size else f"{MAX_LINES:,} lines"
        raise ValueError(f"{what} is over the limit of {limit}. Split it.")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text in a file's `data`, and the encoding that would write it back as it came."""
    if not encoding and (fit := from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf)):
        # A table has too few words to be judged by its language, so the likeliest that fits wins.
        match = min(fit, key=lambda match: _ENCODINGS.index(match.encoding))
        encoding = "utf_8_sig" if match.bom and match.encoding == "utf_8" else match.encoding
    with suppress(LookupError, UnicodeError):
        if encoding and "\0" not in (text := data.decode(encoding)):
            return text.removeprefix("\ufeff"), encoding
    raise ValueError(
        f"The file is not text in {encoding or 'UTF-8, UTF-16 or a Western European code page'}. "
        "Save it as UTF-8, or give encoding= if you know which it is, as in 'cp1250'."
    )


def _text_rows(data: bytes, encoding: str, separator: str) -> Iterator[Row]:
    """The rows, up to any that leaves a quotation mark open. That one ends in a cell of END."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline=None)
    lines = chain((line.lstrip("\ufeff") for line in text), [END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    # A quoted cell may hold a remark of several lines, but not rows of the table.
    swallowed, line, cells = re.compile(rf"\n[^\n]*\d[{separator}] ?\d|{END}"), 1, [""]
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed.search, cells)):
                raise csv.Error
            if cells != [END] and not "".join(cells[:1]).startswith("```"):
                yield line, [sys.intern(cell.strip(_BLANKS)) for cell in cells]
            line, cells = reader.line_num + 1, [""]
    except csv.Error:  # This may be only the wrong separator, so it is not yet refused.
        yield line, [*cells[:-1], END]


def _sheets(data: bytes, wanted: list[str]) -> list[Grid]:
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
    titled = {sheet.title.lower(): sheet for sheet in book.worksheets}
    names = wanted or [name for name, sheet in titled.items() if sheet.sheet_state == "visible"]
    if absent := [name for name in names if str(name).lower() not in titled]:
        raise ValueError(f"There is no sheet {absent[0]!r}. The sheets are {book.sheetnames}.")
    sheets = dict.fromkeys(titled[str(name).lower()] for name in names)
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
        return str(value.isoformat())
    if isinstance(value, bool) or not isinstance(value, int | float) or math.isinf(value):
        return "" if value is None else str(value).strip(_BLANKS)
    width = len(style) if style and not style.strip("0") else 0
    return StoredNumber(value if value % 1 else str(int(value)).zfill(width))
