"""Read columns of numbers, with the decimal mark settled from the file itself."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from asp_lib.records.opening import StoredNumber

GAPS = frozenset(
    {"", "?", "-", "--", "---", "–", "—", ".", "*", "na", "n/a", "n.a.", "nan", "null", "none"}
    | {"nd", "n.d.", "n/d", "bdl", "ns", "nr", "missing", "no data", "no sample"}
    | {"#n/a", "#div/0!", "#value!", "#ref!", "#num!"}
)

_SPACED_THOUSANDS = re.compile(r"[-+]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_WITH_POINT = re.compile(
    r"[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?"
    r"|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)"
)
_TO_ASCII = str.maketrans("−．，", "-.,")
_SWAP_MARKS = str.maketrans(".,", ",.")


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if isinstance(cell, StoredNumber):
        return dict.fromkeys(".,", float(cell))
    text = cell.translate(_TO_ASCII).lstrip("<≤>≥=' ")
    if spaced := _SPACED_THOUSANDS.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    return {
        mark: value
        for mark, spelling in ((".", text), (",", text.translate(_SWAP_MARKS)))
        if _WITH_POINT.fullmatch(spelling)
        and not (spaced and "," in spelling)
        and math.isfinite(value := float(spelling.replace(",", "")))
    }


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    typed = {cell for cell in cells if not isinstance(cell, StoredNumber)}
    found = (readings(cell) for cell in typed if "." in cell or "," in cell)
    return {mark for values in found if len(values) == 1 for mark in values}


def read_numbers(
    name: str, cells: list[str], lines: list[int], marks: set[str], missing: Sequence[str | float]
) -> list[float]:
    """The column's values. `marks` holds the decimal mark, unless that is still in doubt."""
    gaps = GAPS | {str(gap).lower() for gap in missing}
    texts = [cell for cell in dict.fromkeys(cells) if not (cell.lower() in gaps or readings(cell))]
    if texts:
        where = f"Line {lines[cells.index(texts[0])]}: {name} {texts[0][:40]!r} is not a number"
        codes = [*missing, *texts[:20]]
        raise ValueError(f"{where}. Correct it, or make it a gap with missing={codes}.")
    coded = {readings(gap).get(".") for gap in gaps}

    @lru_cache(maxsize=None, typed=True)  # A stored 1.125 is not a typed one.
    def number(cell: str) -> float:
        if cell.lower() in gaps:
            return math.nan
        found = readings(cell)
        values = {value for mark, value in found.items() if mark in marks or not marks}
        if len(values) == 1:
            value = values.pop() / (2 if cell[0] in "<≤" else 1)
            return math.nan if value in coded else value
        fault = "is ambiguous" if values else "does not fit the decimal mark that was given"
        ways = ", or ".join(f"decimal={mark!r} to read {found[mark]:g}" for mark in found)
        raise ValueError(f"Line {lines[cells.index(cell)]}: {name} {cell!r} {fault}. Give {ways}.")

    return list(map(number, cells))
