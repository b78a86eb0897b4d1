"""An answer as plain data, the record that a notebook keeps of it, and what comes of it."""

from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypedDict

from asp_tutor.cards import Tint, card

Answer: TypeAlias = "float | str | list[Answer] | dict[str, Answer] | None"
"""What a student gave, in the form that is recorded and marked. None is no answer."""

RECORD_FORMAT = 3
RECORD_KEY = "asp_lib"  # in an output's metadata; saved notebooks have it, so it cannot change


class Record(TypedDict):
    """What `check` saves with its output, for `mark` to mark again. Format 2 had no `time`."""

    format: int
    exercise: str
    student: str
    given: Answer
    cell: str  # a fingerprint of the cell's source
    time: str  # ISO 8601, in UTC


@dataclass(frozen=True, repr=False)
class Verdict:
    """A marked answer. One that was blank, unreadable or ambiguous is not `marked`.

    `read_as` shows how the answer was read, and `mistake` names what went wrong, in words that
    are the same for every student who did the same. `record` is saved with the cell's output.
    `one_slip` says that a recognised slip explains a wrong number. `advice` is the end of the
    `message` that only a notebook can follow. One that `is_receipt` holds no judgement.
    """

    correct: bool
    message: str
    marked: bool = True
    read_as: str = ""
    mistake: str = ""
    record: Record | None = field(default=None, compare=False)
    one_slip: bool = False
    advice: str = ""
    is_receipt: bool = False

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        opening = "✓ **Right.** " if self.correct else "✗ **Not yet.** " if self.marked else ""
        opening = "**Recorded.** " if self.is_receipt else opening
        gap = "\n\n" if "\n" in self.read_as else " "
        reading = f"\n\n*Read as:*{gap}{self.read_as}" if self.read_as else ""
        return (opening + self.message).strip() + reading

    def advising(self, advice: str = "Ask for a `.hint()`.") -> "Verdict":
        """The same, with a last sentence that is left off a printed page."""
        return replace(self, message=f"{self.message} {advice}".strip(), advice=advice)

    def _repr_markdown_(self) -> str:
        tint = Tint.RIGHT if self.correct else Tint.WRONG if self.marked else Tint.ASIDE
        return card(repr(self), Tint.ASKING if self.is_receipt else tint)

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, object]]:
        return {}, {RECORD_KEY: {"answer": self.record}} if self.record else {}


def wrong(why: str, read_as: str, mistake: str | None = None) -> Verdict:
    """A wrong answer, whose mistake goes by the words of `why` unless it is given a name."""
    return Verdict(False, why, read_as=read_as, mistake=why if mistake is None else mistake)


def ask_again(why: str, read_as: str = "") -> Verdict:
    """An answer that is neither right nor wrong as it stands."""
    return Verdict(False, why, marked=False, read_as=read_as)


def receipt(what_next: str, read_as: str = "") -> Verdict:
    """An answer that was read, and that somebody will mark later."""
    return Verdict(False, what_next, marked=False, read_as=read_as, is_receipt=True)
