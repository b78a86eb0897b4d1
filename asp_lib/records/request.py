"""What the caller asked for, and how a refusal says what to ask for next."""

from collections.abc import Iterable, Mapping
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
    missing: tuple[str | float, ...] = ()
    add: bool = False
    ignore: tuple[Choice, ...] = ()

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
        if not all(isinstance(unit, str | None) for unit in self.units.values()):
            raise ValueError(f"units={self.units} must give each unit in quotes, as in 'm3/h'.")

    def plus(self, argument: str, entries: Mapping[Any, Any]) -> str:
        """An argument to copy. It keeps what was given, or an earlier refusal would come back."""
        return f"{argument}={ {**getattr(self, argument), **entries} }"


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | set | range) else [value]


def one_to_a_line(options: Iterable[str]) -> str:
    return "".join(f"\n  {option}" for option in options)
