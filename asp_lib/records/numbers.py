"""Read columns of numbers, with the decimal mark settled from the file itself."""

import math
import re
from collections.abc import Iterable, Sequence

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
    seen: dict[tuple[type, str], float] = {}
    for line, cell in zip(lines, cells, strict=True):
        if (key := (type(cell), cell)) not in seen:
            value = math.nan if cell.lower() in gaps else _number(name, cell, line, marks)
            seen[key] = math.nan if value in coded else value
    return [seen[type(cell), cell] for cell in cells]


def _number(name: str, cell: str, line: int, marks: set[str]) -> float:
    found = readings(cell)
    where = f"Line {line}: {name} {cell[:40]!r}"
    values = {value for mark, value in found.items() if mark in marks or not marks}
    if not values:
        raise ValueError(f"{where} does not fit decimal={min(marks)!r}. Correct one or the other.")
    if len(values) > 1:
        raise ValueError(
            f"{where} is ambiguous, and the rest of the file does not settle it. "
            f"Give decimal='.' to read {found['.']:g}, or decimal=',' to read {found[',']:g}."
        )
    return values.pop() / (2 if cell[0] in "<≤" else 1)
