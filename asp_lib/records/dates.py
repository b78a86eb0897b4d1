"""Read a column of dates, with the order of day and month settled from the column itself."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from asp_lib.records.request import Request

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:n]: month for month, name in enumerate(_NAMES.split(), 1) for n in (3, 4, 9)}
# The orders that a date may be in, by its shape: Y is four digits, n any others, and M a name.
_ORDERS = {"Ynn": "ymd", "YMn": "ymd", "nMY": "dmy", "nMn": "dmy", "MnY": "mdy", "Mnn": "mdy"}
_ORDERS |= {"nnY": "dmy mdy", "nnn": "dmy mdy", "Yn": "ym", "YM": "ym", "nY": "my", "MY": "my"}
CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?"
    r"\s*(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_HOUR = re.compile(r"(?i)([01]?\d|2[0-4])(?:[.,]0+)? ?h? ?([0-5]\d)?")
WHOLE_MONTH = re.compile(r"(?:[A-Za-z]+|\d\d?)\W+\d{4}|\d{4}\W+(?:[A-Za-z]+|\d\d?)")
_WEEKDAY_OR_ORDINAL = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|t$)|\bof\b"
)


def _day(parts: list[str], order: str) -> datetime | None:
    year, month, day = (parts[order.index(part)] if part in order else "1" for part in "ymd")
    century = 0 if len(year) != 2 else 1900 if int(year) > 68 else 2000
    try:
        found = datetime(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1900 <= found.year < 2200 else None


@lru_cache(maxsize=64)  # Hourly records repeat each day.
def _days(text: str) -> tuple[datetime | None, datetime | None]:
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # A spreadsheet's count of days.
        serial = datetime(1899, 12, 30) + timedelta(seconds=round(float(text) * 86400))
        return serial, serial
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[a-z]+", _WEEKDAY_OR_ORDINAL.sub("", text))
    shape = "".join("M" if part.isalpha() else "Y" if len(part) == 4 else "n" for part in parts)
    if shape not in _ORDERS or (len(parts) == 2 and not WHOLE_MONTH.fullmatch(text)):
        return None, None
    found = [_day(parts, order) for order in _ORDERS[shape].split()]
    return found[0], found[-1]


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
    if hour := _HOUR.fullmatch(cell):
        return f"{hour[1]}:{hour[2] or '00'}"
    return cell if CLOCK.match(cell) else ""


def read_dates(
    cells: list[str], lines: list[int], request: Request, notes: list[str]
) -> list[datetime]:
    """The dates. If the order of day and month had to be settled, `notes` is told so."""
    dayfirst = request.dayfirst
    read, other = zip(*map(readings, cells), strict=True)
    order = "day first"
    if other.count(None) < read.count(None) if dayfirst is None else not dayfirst:
        read, other, order = other, read, "month first"
    if None in read:
        i = read.index(None)
        cause = "other dates are" if dayfirst is None else "was asked"
        fault = f"cannot be read {order}, as {cause}" if other[i] else "is not a date"
        without = request.plus("columns", {"date": None})
        advice = f"Write it like 2024-01-31 or 2024-01-31 08:30, or do without dates: {without}."
        raise ValueError(f"Line {lines[i]}: {cells[i][:40]!r} {fault}. {advice}")
    dates = list(read)
    if read == other:
        return dates
    if dayfirst is None and None not in other:
        i = next(i for i, date in enumerate(dates) if date != other[i])
        raise ValueError(
            f"Line {lines[i]}: the date {cells[i]!r} is ambiguous, and no other settles it. "
            "Give dayfirst=True if the day comes first, or dayfirst=False."
        )
    parts = [part for cell in cells if (part := re.match(r"(\d\d)\D\d\d?\D(\d\d)\b", cell))]
    # 24-01-05, 24-01-06 are far likelier to be two days than two years.
    if dayfirst is None and len({part[1] for part in parts}) < len({part[2] for part in parts}):
        raise ValueError(
            f"Line {lines[0]}: {cells[0]!r} may start with its year. If so, write years with "
            "four digits; if not, give dayfirst=True or dayfirst=False."
        )
    # Excel in another locale swaps day and month where it can, and leaves the rest as text.
    stored = [i for i, cell in enumerate(cells) if re.match(r"\d{4}-", cell)]
    in_order = sorted(dates) in (dates, dates[::-1])
    if stored and not in_order and all(dates[i].day <= 12 for i in stored):
        raise ValueError(
            f"Line {lines[stored[0]]}: the sheet mixes dates with text and they are out of order, "
            "so the spreadsheet may have swapped day and month. Read the original CSV instead."
        )
    notes.append(f"Dates were read {order}.")
    return dates
