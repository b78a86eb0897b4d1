"""What the caller asked for, and how a refusal says what to ask for next."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from asp_lib.records.headings import COLUMNS

Choice = str | int  # A column's heading, or its number from 1.


@dataclass(frozen=True)
class Request:
    """The arguments of `read_records` that apply to every sheet."""

    columns: Mapping[str, Any] = field(default_factory=dict)
    rows: Mapping[Choice, Any] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    dayfirst: bool | None = None
    decimal: str | None = None
    missing: Sequence[str | float] = ()
    add: bool = False
    ignore: Sequence[Choice] = ()

    def __post_init__(self) -> None:
        for argument in ("columns", "rows", "units"):
            if not isinstance(entries := getattr(self, argument), Mapping):
                raise ValueError(f"{argument}={entries!r} must be a dictionary, in curly brackets.")
            if argument != "rows" and {*entries} - {*COLUMNS}:
                raise ValueError(f"{argument}= must have our names as its keys: {[*COLUMNS]}.")
            object.__setattr__(self, argument, dict(entries))  # The summary keeps it.
        if self.dayfirst not in (None, True, False) or self.add not in (True, False):
            raise ValueError("dayfirst= and add= must be True or False.")
        if self.decimal not in (None, ".", ","):
            raise ValueError("decimal= must be '.' or ','.")

    def plus(self, argument: str, entries: Mapping[Any, Any]) -> str:
        """An argument to copy. It keeps what was given, or an earlier refusal would come back."""
        return f"{argument}={ {**getattr(self, argument), **entries} }"


def as_list(value: Any) -> list[Any]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return list(value) if several else [] if value is None else [value]
