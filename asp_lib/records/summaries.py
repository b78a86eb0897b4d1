"""What the reader understood and what it left out."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING

from asp_lib.core.results import Html, Table
from asp_lib.records.request import Request

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    file_unit: str  # Empty if the file gave none.
    unit: str
    gaps: int = 0

    @property
    def conversion(self) -> str:
        if self.file_unit == self.unit:
            return self.unit
        return f"{self.file_unit} → {self.unit}" if self.file_unit else f"{self.unit} assumed"


@dataclass(frozen=True, repr=False)
class Summary:
    """An account of one reading. It describes the file, not later changes to the frame."""

    rows: int
    period: str
    columns: tuple[Column, ...]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]
    request: Request = field(default_factory=Request)

    def _title(self) -> str:
        rows = "Read 1 row" if self.rows == 1 else f"Read {self.rows:,} rows"
        return f"{rows}, {self.period}." if self.period else f"{rows}."

    def _remarks(self) -> list[str]:
        unused = [f"Columns left out: {', '.join(self.unused_columns)}."]
        return (unused if self.unused_columns else []) + list(self.notes)

    def __repr__(self) -> str:
        lines = [self._title()]
        for column in self.columns:
            gaps = f"{column.gaps:,} missing" if column.gaps else ""
            facts = filter(None, [repr(column.heading), column.conversion, gaps])
            lines.append(f"  {column.name}: {', '.join(facts)}")
        return "\n".join(lines + self._remarks())

    def _repr_html_(self) -> str:
        def text(value: object) -> Html:
            # In a span of its own, a dollar sign cannot open a MathJax formula.
            return Html(escape(str(value)).replace("$", "<span>$</span>"))

        rows = [[*map(text, (c.name, c.heading, c.conversion, c.gaps))] for c in self.columns]
        table = Table(["Column", "In the file", "Unit", "Missing"], rows)._repr_html_()
        remarks = "".join(f"<li>{text(remark)}</li>" for remark in self._remarks())
        return f"<p>{self._title()}</p>{table}<ul>{remarks}</ul>"


def summary(frame: "DataFrame") -> Summary:
    """What `read_records` understood and left out when it read `frame`, its result."""
    if not isinstance(found := frame.attrs.get("summary"), Summary):
        raise ValueError("This table has no summary: pass the one that read_records returned.")
    return found
