"""What a saved notebook holds: its cells, and the records and pictures in their outputs.

All of this is a stored format. It must go on reading what every release has written.
"""

import json
import re
from base64 import b64decode, b64encode
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from asp_tutor.marking.source import LONGEST_ID
from asp_tutor.questions.verdicts import RECORD_KEY, Answer

MOST_CODE = 500_000  # characters in one notebook
UNTIMED = datetime.min.replace(tzinfo=UTC)
"""When a record of format 2 was made: before any record that has a time."""

_FORMATS = (2, 3)  # The first release saved no records.
# How the plain text of a verdict starts.
_SAVED_BLANK = "No answer yet"
_SAVED_SIGNS = {"✓": True, "✗": False}
# Prose that speaks of code has backticks. Code that a stray key turned into Markdown has none.
_STRAYED = re.compile(r"\.\s*check\s*\(|=\s*exercise\(|^[#\s]*student\s*=", re.MULTILINE)
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
_OUR_CELL = re.compile(r"cell-\d{3}|answer-.+")


@dataclass(frozen=True)
class SavedRecord:
    """A `Record` of any format. `was_right` is the verdict shown with it, if that is known."""

    exercise: str
    student: str
    given: Answer
    cell: str
    time: datetime
    was_right: bool | None


@dataclass(frozen=True)
class Cell:
    """Code in `source`, or else `prose`.

    `run` is its execution count or 0, and `shown` the plain text of its result. `displays` are
    its outputs' data, or the pictures that were pasted into it.
    """

    source: str
    run: int = 0
    shown: str = ""
    records: tuple[SavedRecord, ...] = ()
    unreadable_records: int = 0
    is_text: bool = False  # It has been turned into Markdown, or into a raw cell.
    id: str = ""
    prose: str = ""
    displays: tuple[dict[str, Any], ...] = ()

    @property
    def was_added(self) -> bool:
        """Whether the student added it to an assignment's notebook."""
        return not _OUR_CELL.fullmatch(self.id)

    @property
    def pictures(self) -> list[str]:
        """Its pictures, as addresses that hold their own data."""
        return list(filter(None, map(_picture, self.displays)))

    @property
    def was_blank(self) -> bool:
        """Whether it had no answer when it was last run."""
        return self.shown.startswith(_SAVED_BLANK)

    @property
    def was_right(self) -> bool | None:
        """The verdict that it shows, if any."""
        return _SAVED_SIGNS.get(self.shown[:1])


def answer_cell_id(exercise: str) -> str:
    """The id of a question's own cell in an assignment. Jupyter gives any copy another."""
    return "answer-" + exercise.replace(".", "--")


def read_cells(content: bytes) -> list[Cell]:
    """The cells from the top down, or else ValueError."""
    try:
        cells = list(map(_cell, json.loads(content)["cells"]))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise ValueError("it is damaged, or is not a Jupyter notebook.") from None
    if sum(len(cell.source) for cell in cells) > MOST_CODE:
        raise ValueError(f"it is past the limit of {MOST_CODE:,} characters of code.")
    return cells


def _cell(cell: dict[str, Any]) -> Cell:
    cell_id = str(cell.get("id", ""))
    if cell["cell_type"] != "code":
        text = _text(cell.get("source") or "")
        pasted = tuple((cell.get("attachments") or {}).values())
        if "`" in text or len(text) > MOST_CODE // 100 or not _STRAYED.search(text):
            return Cell("", id=cell_id, prose=text, displays=pasted)
        code = re.sub(r"\A#+ ", "", text)  # The keys 1 to 6 make a heading.
        return Cell(code, is_text=True, id=cell_id, displays=pasted)
    outputs, run = cell.get("outputs") or [], cell.get("execution_count")
    results = [output for output in outputs if output.get("output_type") == "execute_result"]
    saved = [((output.get("metadata") or {}).get(RECORD_KEY), output) for output in outputs]
    records = [
        _record(found["answer"], _shown(output))
        for found, output in saved
        if isinstance(found, dict) and "answer" in found
    ]
    return Cell(
        _text(cell["source"]),
        run if isinstance(run, int) else 0,
        _shown(results[-1]) if results else "",
        tuple(filter(None, records)),
        records.count(None),
        id=cell_id,
        displays=tuple(output["data"] for output in outputs if "data" in output),
    )


def _picture(display: dict[str, Any]) -> str:
    try:
        kind = next(kind for kind in _PICTURES if kind in display)
        saved = _text(display[kind])
        content = saved.encode() if saved.lstrip().startswith("<") else b64decode(saved)
    except (StopIteration, TypeError, ValueError):  # It has none, or is damaged.
        return ""
    return f"data:{kind};base64,{b64encode(content).decode()}"


def _record(saved: object, shown: str) -> SavedRecord | None:
    if not isinstance(saved, dict) or saved.get("format") not in _FORMATS:
        return None
    time = _time(saved.get("time"))
    match saved:
        case {"exercise": str(name), "student": str(student), "given": given, "cell": str(cell)}:
            if len(student) <= LONGEST_ID:
                return SavedRecord(name, student, given, cell, time, _SAVED_SIGNS.get(shown[:1]))
    return None


def _time(saved: object) -> datetime:
    try:
        return max(datetime.fromisoformat(str(saved)), UNTIMED)
    except (ValueError, TypeError):  # It is missing or damaged, or has no time zone.
        return UNTIMED


def _shown(output: dict[str, Any]) -> str:
    return _text(output.get("data", {}).get("text/plain", ""))


def _text(lines: str | list[str]) -> str:
    return lines if isinstance(lines, str) else "".join(lines)
