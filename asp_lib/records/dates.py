"""Read a column of dates, with the order of day and month settled from the column itself."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from asp_lib.records.opening import StoredDate

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
WHOLE_MONTH = re.compile(r"(?:[A-Za-z]+|\d\d?)\W+\d{4}|\d{4}\W+(?:[A-Za-z]+|\d\d?)")
_WEEKDAY_OR_ORDINAL = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|t$)|\bof\b"
)
_SERIAL_ZERO = datetime(1899, 12, 30)


def _day(year: str, month: str, day: str) -> datetime | None:
    try:
        number = int(year)
        if len(year) == 2:
            number += 1900 if number > 68 else 2000
        return datetime(number, int(month), int(day)) if 1900 <= number < 2200 else None
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=64)  # Hourly records repeat each day.
def _days(text: str) -> tuple[datetime | None, datetime | None]:
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # A spreadsheet's count of days.
        serial = _SERIAL_ZERO + timedelta(seconds=round(float(text) * 86400))
        return serial, serial
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[a-z]+", _WEEKDAY_OR_ORDINAL.sub("", text))
    names = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if not part.isalpha()]
    if WHOLE_MONTH.fullmatch(text):
        numbers = [*sorted(numbers, key=len, reverse=True), "1"]
    if names:
        months = [str(i) for i, month in enumerate(_MONTHS, 1) if month.startswith(names[0])]
        if len(names) > 1 or len(months) != 1 or len(numbers) != 2:
            return None, None
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_day(year, months[0], day),) * 2
    if len(numbers) != 3:
        return None, None
    if len(numbers[0]) == 4:
        return (_day(*numbers),) * 2
    first, second, year = numbers
    return _day(year, second, first), _day(year, first, second)


def readings(cell: str) -> tuple[datetime | None, datetime | None]:
    """The cell read day first and month first; None where that gives no date."""
    clock = CLOCK.search(cell)
    day_first, month_first = _days(cell[: clock.start() if clock else None].strip().lower())
    if not clock:
        return day_first, month_first
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if hours > 24 or max(minutes, seconds) > 59:
        return None, None
    if clock[4]:
        hours = hours % 12 + (12 if clock[4] in "pP" else 0)
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return day_first and day_first + time, month_first and month_first + time


def read_dates(
    cells: Sequence[str], lines: Sequence[int], dayfirst: bool | None, notes: list[str]
) -> list[datetime]:
    both = [readings(cell) for cell in cells]
    for line, cell, pair in zip(lines, cells, both, strict=True):
        if not any(pair):
            raise ValueError(
                f"Line {line}: {cell[:40]!r} is not a date. Write it like 2024-01-31, "
                "or do without dates: columns={'date': None}."
            )
    differing = [i for i, (one, other) in enumerate(both) if one != other]
    order = dayfirst
    if order is None and differing:
        first = differing[0]
        order = next((bool(both[i][0]) for i in differing if not all(both[i])), None)
        if order is None and not re.match(r"\d+\. ?\d+\.", cells[first]):
            raise ValueError(
                f"Line {lines[first]}: the date {cells[first]!r} is ambiguous, and no other "
                "settles it. Give dayfirst=True if the day comes first, or dayfirst=False."
            )
    # Dates with dots, where nothing says otherwise, have the day first.
    side, order_name = (0, "day first") if order in (True, None) else (1, "month first")
    dates = []
    for line, cell, pair in zip(lines, cells, both, strict=True):
        if (date := pair[side]) is None:
            cause = "as other dates are" if dayfirst is None else f"as dayfirst={dayfirst} asks"
            raise ValueError(f"Line {line}: {cell!r} cannot be read {order_name}, {cause}.")
        dates.append(date)
    if differing:
        notes.append(f"Dates were read {order_name}.")
        _refuse_swapped(cells, lines, dates)
        if dayfirst is None:
            _refuse_year_first(cells, lines, dates)
    if repeats := len(dates) - len(set(dates)):
        notes.append(f"Rows that repeat an earlier date, all kept: {repeats}.")
    return dates


def _refuse_year_first(cells: Sequence[str], lines: Sequence[int], dates: list[datetime]) -> None:
    """24-01-05, 24-01-06 are far likelier to be two days than two years."""
    others = []
    for cell in cells:
        parts = re.match(r"(\d\d)\D(\d\d?)\D(\d\d?)(?!\d)", cell)
        if not parts or not (other := _day(*parts.groups())):
            return
        others.append(other)
    if max(others) - min(others) < (max(dates) - min(dates)) / 2 - timedelta(days=1):
        raise ValueError(
            f"Line {lines[0]}: {cells[0]!r} may start with its year. If so, write years with "
            "four digits; if not, give dayfirst=True or dayfirst=False."
        )


def _refuse_swapped(cells: Sequence[str], lines: Sequence[int], dates: list[datetime]) -> None:
    """Excel in another locale swaps day and month where it can, and leaves the rest as text."""
    stored = [i for i, cell in enumerate(cells) if isinstance(cell, StoredDate)]
    directions = {later > earlier for earlier, later in pairwise(dates) if later != earlier}
    if stored and len(directions) > 1 and all(dates[i].day <= 12 for i in stored):
        raise ValueError(
            f"Line {lines[stored[0]]}: the sheet mixes dates with text and they are out of order, "
            "so the spreadsheet may have swapped day and month. Read the original CSV instead."
        )
