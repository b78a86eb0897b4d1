"""Read a column of dates, with the order of day and month settled from the column itself."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from asp_lib.records.headings import words
from asp_lib.records.opening import StoredDate
from asp_lib.records.request import Request

_MONTHS = "january february march april may june july august september october november december"
CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_HOUR = re.compile(r"(?i)([01]?\d|2[0-4])(?:[.,]0+)? ?(?:h|uhr)? ?([0-5]\d)?")
WHOLE_MONTH = re.compile(r"(?:[A-Za-z]+|\d\d?)\W+\d{4}|\d{4}\W+(?:[A-Za-z]+|\d\d?)")
_WEEKDAY_OR_ORDINAL = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|t$)|\bof\b"
)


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
        serial = datetime(1899, 12, 30) + timedelta(seconds=round(float(text) * 86400))
        return serial, serial
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[a-z]+", _WEEKDAY_OR_ORDINAL.sub("", text))
    names = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if not part.isalpha()]
    if WHOLE_MONTH.fullmatch(text):
        numbers = [*sorted(numbers, key=len, reverse=True), "1"]
    if names:
        months = [str(i) for i, name in enumerate(_MONTHS.split(), 1) if name.startswith(names[0])]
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
    shown = CLOCK.search(cell)
    day_first, month_first = _days(cell[: shown.start() if shown else None].strip().lower())
    if not shown:
        return day_first, month_first
    hours, minutes, seconds = (int(part or 0) for part in shown.groups()[:3])
    if hours > 24 or max(minutes, seconds) > 59:
        return None, None
    if shown[4]:
        hours = hours % 12 + (12 if shown[4] in "pP" else 0)
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return day_first and day_first + time, month_first and month_first + time


def clock(cell: str) -> str:
    """A time of day such as "8:30", "8h30" or "8", as `readings` takes it. Otherwise nothing."""
    cell = re.sub(r"(?i)([ap])\.\sm\.", r"\1m", cell).replace("時", "h").removesuffix("分")
    if hour := _HOUR.fullmatch(cell):
        return f"{hour[1]}:{hour[2] or '00'}"
    cell = re.sub(r"^(?:1899|1900|1970)-\d\d-\d\dT", "", cell)  # a spreadsheet's day zero
    cell = re.sub(r"(?i)^(\d\d?) ?(?=[ap]\.?m)", r"\1:00 ", cell)
    return cell if CLOCK.match(cell) else ""


def with_clock(day: str, hour: str, minute: str = "") -> str:
    """A date and its time of day, as one cell."""
    time = clock(hour) or hour
    if minute and ":" not in hour:
        time = f"{hour.removesuffix('.0')}:{minute.removesuffix('.0'):0>2}"
    return type(day)(f"{day.removesuffix('T00:00:00')} {time}") if hour[:1].isdigit() else day


def read_dates(
    heading: str, cells: list[str], lines: list[int], request: Request
) -> tuple[list[datetime], str]:
    """The dates, and a note of the order of day and month if that had to be settled."""
    stated = "".join(word[0] for word in words(heading) if len(set(word)) == 1)  # dd/mm/yyyy
    dayfirst = request.dayfirst
    dayfirst = {"dmy": True, "mdy": False}.get(stated[:3]) if dayfirst is None else dayfirst
    both = [readings(cell) for cell in cells]
    differing = [i for i, (one, other) in enumerate(both) if one != other]
    shown = (bool(both[i][0]) for i in differing if not all(both[i]))
    order = next(shown, None) if dayfirst is None else dayfirst
    if order is None and differing:
        raise ValueError(
            f"Line {lines[differing[0]]}: the date {cells[differing[0]]!r} is ambiguous, and no "
            "other settles it. Give dayfirst=True if the day comes first, or dayfirst=False."
        )
    side, name = (0, "day first") if order in (True, None) else (1, "month first")
    dates = [date for pair in both if (date := pair[side])]
    if len(dates) < len(cells):
        i = [pair[side] for pair in both].index(None)
        cause = "other dates are" if dayfirst is None else "was asked"
        fault = f"cannot be read {name}, as {cause}" if any(both[i]) else "is not a date"
        without = request.plus("columns", {"date": None})
        advice = f"Write it like 2024-01-31, or do without dates: {without}."
        raise ValueError(f"Line {lines[i]}: {cells[i][:40]!r} {fault}. {advice}")
    if not differing:
        return dates, ""
    parts = [part for cell in cells if (part := re.match(r"(\d\d)\D\d\d?\D(\d\d)\b", cell))]
    # 24-01-05, 24-01-06 are far likelier to be two days than two years.
    if dayfirst is None and len({part[1] for part in parts}) < len({part[2] for part in parts}):
        raise ValueError(
            f"Line {lines[0]}: {cells[0]!r} may start with its year. If so, write years with "
            "four digits; if not, give dayfirst=True or dayfirst=False."
        )
    # Excel in another locale swaps day and month where it can, and leaves the rest as text.
    stored = [i for i, cell in enumerate(cells) if isinstance(cell, StoredDate)]
    in_order = sorted(dates) in (dates, dates[::-1])
    if stored and not in_order and all(dates[i].day <= 12 for i in stored):
        raise ValueError(
            f"Line {lines[stored[0]]}: the sheet mixes dates with text and they are out of order, "
            "so the spreadsheet may have swapped day and month. Read the original CSV instead."
        )
    return dates, f"Dates were read {name}."
