"""What the reader understood and what it left out."""

from dataclasses import dataclass, field

from asp_lib.records.request import Request


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    file_unit: str  # Empty if the file gave none.
    unit: str
    gaps: int

    @property
    def conversion(self) -> str:
        if self.file_unit == self.unit:
            return self.unit
        return f"{self.file_unit} → {self.unit}" if self.file_unit else f"{self.unit} assumed"

    def __str__(self) -> str:
        facts = [repr(self.heading), self.conversion, f"{self.gaps:,} missing" if self.gaps else ""]
        return f"  {self.name}: {', '.join(filter(None, facts))}"


@dataclass(frozen=True, repr=False)
class Summary:
    """An account of one reading. It describes the file, not later changes to the frame."""

    rows: int
    period: str
    columns: tuple[Column, ...]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]
    request: Request = field(default_factory=Request)

    def __repr__(self) -> str:
        rows = "Read 1 row" if self.rows == 1 else f"Read {self.rows:,} rows"
        lines = [f"{rows}, {self.period}." if self.period else f"{rows}.", *map(str, self.columns)]
        if self.unused_columns:
            lines.append(f"Columns left out: {', '.join(self.unused_columns)}.")
        return "\n".join([*lines, *self.notes])
