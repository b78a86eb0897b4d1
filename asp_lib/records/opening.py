"""Turn a file into numbered rows of text, whatever its format and encoding."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

MAX_BYTES = 250_000_000
MAX_LINES = 2_000_000
HEAD_ROWS = 100

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO
Row = tuple[int, list[str]]

# In order of preference: with one column, a comma belongs to the cell.
_SEPARATORS = "\t;|,"
# Follows the last line, so that a quotation mark left open is seen to swallow it.
_END = "\0"
_BLANKS = " \t\r\n\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 932, 936, 949)]


class StoredNumber(str):
    """A workbook's number: the text that it shows, with a value that needs no guessing."""


class StoredDate(str):
    """A workbook's date, as ISO text."""


@dataclass
class Grid:
    """One sheet of a workbook, or one way to split a text file. Empty rows are dropped."""

    head: list[Row]
    rest: Iterator[Row]
    sheet: str = ""
    separator: str = ""
    guessed_encoding: str = ""


def open_grids(source: Source, encoding: str | None, sheet: str | None) -> list[Grid]:
    data = _load(source)
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or locked Excel file. Save it as .xlsx or CSV.")
    _check_lines(max(data.count(b"\n"), data.count(b"\r")))
    encoding, guessed = (encoding, False) if encoding else _find_encoding(data)
    _check_text(data, encoding)
    grids = []
    for separator in _SEPARATORS:
        rows = _text_rows(data, encoding, separator)
        head = list(islice(rows, HEAD_ROWS))
        grids.append(Grid(head, rows, "", separator, encoding if guessed else ""))
    return grids


def _load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        try:
            _check_size(path.stat().st_size, "The file")
            with path.open("rb") as file:
                return _load(file)
        except OSError as error:
            raise ValueError(f"Cannot open {os.fspath(source)!r}: {error.strerror}.") from None
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise ValueError("Give a path, bytes, or a file opened in binary mode ('rb').")
    _check_size(len(data), "The file")
    return bytes(data)


def _check_size(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"{what} is over the limit of {MAX_BYTES / 1e6:g} MB. Split it.")


def _check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise ValueError(f"The file is over the limit of {MAX_LINES:,} lines. Split it.")


def _find_encoding(data: bytes) -> tuple[str, bool]:
    """The encoding, and whether it is only a guess."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", False
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", False
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le", False
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - faults
    # UTF-8 with a stray byte stays UTF-8: as a code page, its other letters would be garbled.
    return (_guess_code_page(data), True) if faults > sound else ("utf-8", False)


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits say nothing about a language, and would drown the few letters that do.
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, HEAD_ROWS))
    # A table has too few words to tell Western text from its neighbours; three accented
    # letters in a row are the mark of another script.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _check_text(data: bytes, encoding: str) -> None:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"Line {line} is not {encoding} text. Save the table as xlsx or CSV UTF-8, "
            "or name its encoding, as in encoding='cp1250'."
        ) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"Line {line} holds a zero byte, so is not text. Save it as CSV or xlsx.")


def _text_rows(data: bytes, encoding: str, separator: str) -> Iterator[Row]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline=None)
    lines = chain((line.lstrip("\ufeff") for line in text), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallowed_rows(cells, separator):
                raise csv.Error
            cells = [cell.strip(_BLANKS) for cell in cells]
            if any(cells) and cells != [_END] and not cells[0].startswith("```"):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(f'Line {line} opens a quotation mark (") that is not closed.') from None


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell holds rows of the table, not just a remark of several lines."""
    row = re.compile(rf"\n[^\n]*\d[{separator}] ?\d|{_END}")
    return any(row.search(cell) for cell in cells)


def _sheets(data: bytes, wanted: str | None) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
    except zipfile.BadZipFile:
        raise _damaged() from None
    _check_size(unpacked, "Unpacked, the workbook")
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which play no part.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise _damaged() from None
    if wanted is None:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        sheets = [sheet for sheet in book.worksheets if sheet.title.lower() == str(wanted).lower()]
    if not sheets:
        raise ValueError(f"There is no sheet {wanted!r}. Give sheet= one of {book.sheetnames}.")
    rows = {sheet.title: _sheet_rows(sheet) for sheet in sheets}
    return [Grid(list(islice(rest, HEAD_ROWS)), rest, title) for title, rest in rows.items()]


def _damaged() -> ValueError:
    return ValueError("This file is damaged, or is not an xlsx workbook. Save it as xlsx or CSV.")


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state a wrong extent, which would cut rows off.
    line = 0
    try:
        for line, row in enumerate(islice(sheet.iter_rows(), MAX_LINES + 1), 1):
            cells = [_cell_text(cell) for cell in row]
            if any(cells):
                yield line, cells
    except Exception:
        raise _damaged() from None
    _check_lines(line)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if hasattr(value, "isoformat"):
        return StoredDate(value.isoformat())
    if type(value) not in (int, float):
        return str(value).strip(_BLANKS)
    if value != int(value):
        return StoredNumber(value)
    padded = re.fullmatch("0+", cell.number_format)
    return StoredNumber(str(int(value)).zfill(len(padded[0]) if padded else 0))
