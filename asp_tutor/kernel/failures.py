"""An error in a cell: where it happened, and the sentence that a student needs."""

import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass

from asp_tutor.kernel.typing_slips import slip_behind
from asp_tutor.kernel.unknown_names import unknown_name

_PACKAGES = re.compile(r"asp_(book|lib|tutor)\b")


@dataclass(frozen=True)
class Failure:
    """`line` is the student's innermost line, and `number` the line of the cell that led to it."""

    error: BaseException
    number: int
    line: str
    is_in_the_book: bool  # whether the traceback passes through the workbook's own source

    @classmethod
    def of(cls, error: BaseException, variables: Mapping[str, object]) -> "Failure":
        """Read an error's traceback. The student's code is what has `variables` as its globals."""
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        places = zip(frames, traceback.extract_tb(error.__traceback__), strict=True)
        own = [place for frame, place in places if frame.f_globals is variables]
        if isinstance(error, SyntaxError) and not own:
            return cls(error, error.lineno or 1, (error.text or "").strip(), False)
        in_book = any(_PACKAGES.match(frame.f_globals.get("__name__", "")) for frame in frames)
        number, line = (own[0].lineno, own[-1].line) if own else (1, "")
        return cls(error, number or 1, line or "", in_book)

    @property
    def is_refusal(self) -> bool:
        """Whether the workbook raised it, with a message that was written for a student."""
        return self.is_in_the_book and isinstance(self.error, ValueError | KeyError)

    @property
    def message(self) -> str:
        """What the error says. Python would put a KeyError's sentence in quotes."""
        if self.is_refusal and len(self.error.args) == 1:
            return str(self.error.args[0])
        return f"{type(self.error).__name__}: {self.error}"

    def in_short(self) -> list[str]:
        """What is shown in place of a traceback through the workbook's source."""
        return [self.message, "", f"Python stopped at line {self.number}:  {self.line}"]

    def advice(self, variables: Mapping[str, object]) -> str:
        """What to do about it, as Markdown, or "" if its own message is the best there is."""
        if self.is_in_the_book:
            return ""
        advice = slip_behind(self.error, self.line, variables)
        if not advice and isinstance(self.error, NameError) and self.error.name:
            return unknown_name(self.error.name, self.line, variables)
        return advice
