"""Frozen results that show in a notebook as a table with units."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from html import escape
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Self

import numpy as np

from asp_lib.core.quantities import Quantity, Values, capitalised
from asp_lib.core.units import US_CUSTOMARY, bare, convert, in_days, number_text

Units = Literal["SI", "US"]

_LISTED_VALUES = 8


class Html(str):
    """Markup that the workbook made itself. Any other text is escaped on its way into a table."""


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text under a header, with notes beneath."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def __repr__(self) -> str:
        lines = [" | ".join(row) for row in (self.header, *self.rows)]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        def row(cells: Iterable[str], tag: str) -> str:
            texts = (cell if isinstance(cell, Html) else escape(cell) for cell in cells)
            return "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts)

        body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in self.rows)
        notes = "".join(f"<p><b>Note.</b> {escape(note)}</p>" for note in self.notes)
        return (
            '<table style="font-size:inherit;margin-left:0;table-layout:auto">'
            f"<thead><tr>{row(self.header, 'th')}</tr></thead><tbody>{body}</tbody></table>{notes}"
        )


def shows_error(quantity: Quantity) -> Any:
    """Declare a result's field as the standard error of `quantity`. Give its value by name."""
    return field(metadata={"quantity": quantity, "label": "its standard error", "symbol": "±"})


def shows(quantity: Quantity, label: str = "") -> Any:
    """Declare a result's field as a value of `quantity`, under its meaning or under `label`."""
    return field(metadata={"quantity": quantity, "label": label or quantity.meaning})


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """What a model returns. `notes` remark on input that is possible but unusual."""

    notes: tuple[str, ...] = field(default=(), kw_only=True)

    @classmethod
    def quantities(cls) -> list[Quantity]:
        """The quantities that the fields show."""
        return [item.metadata["quantity"] for item in fields(cls) if item.metadata]

    @classmethod
    def of(cls, values: Values, given: Values | None = None, /, **others: Any) -> Self:
        """Fill each field from `others`, or else from the value of the quantity that it shows.

        Results are always per day, even where the symbol is customarily per hour.
        Every array is copied, since the caller may go on to change it. A model that takes long
        arrays passes all it was `given`, so that only what shares their memory is copied.
        """
        named = dict(others)
        for item in fields(cls):
            if quantity := item.metadata.get("quantity"):
                value = others[item.name] if item.name in others else values[quantity]
                named[item.name] = convert(value, quantity.unit, in_days(quantity.unit))
        return cls(**{name: _settled(value, given) for name, value in named.items()})

    @classmethod
    def of_cases(cls, values: Values, given: Values | None = None, /, **others: Any) -> Self:
        """The same, with a value for every case even in a result that is alike for them all."""
        result = cls.of(values, given, **others)
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        spread: dict[str, Any] = {
            name: np.broadcast_to(value, shape)
            for name, value in vars(result).items()
            if isinstance(value, int | float | np.ndarray)
        }
        return replace(result, **spread) if shape else result

    def table(self, units: Units = "SI") -> Table:
        """The results in SI or in US customary units."""
        rows = []
        for item in fields(self):
            value = getattr(self, item.name)
            if item.metadata:
                label, quantity = item.metadata["label"], item.metadata["quantity"]
                text = _amount(value, quantity.unit, units)
                symbol = Html(item.metadata.get("symbol", quantity.html))
                rows.append([capitalised(label), symbol, text])
            elif np.asarray(value).dtype == bool and item.name != "notes":
                label = item.name.replace("_", " ").capitalize()
                rows.append([label, "", _listed(value, lambda flag: "yes" if flag else "no")])
        return Table(["Result", "Symbol", "Value"], rows, self.notes)

    @classmethod
    def names(cls) -> str:
        """How to take a number out, as a sentence."""
        spelt = (
            f".{item.name}"
            + ("" if "symbol" in item.metadata else f" ({item.metadata['quantity']})")
            for item in fields(cls)
            if item.metadata
        )
        return f"Take a number out of it by name: {', '.join(spelt)}."

    if not TYPE_CHECKING:  # or mypy would allow any name

        def __getattr__(self, name: str) -> NoReturn:
            raise AttributeError(f"This result has no {name}. {self.names()}")

    def __repr__(self) -> str:
        table = self.table()
        lines = [f"{label}: {value}" for label, _, value in table.rows]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def unit_in(units: Units, unit: str) -> str:
    """The unit that stands for one of the workbook's own, in SI or in US customary units."""
    if units not in ("SI", "US"):
        raise ValueError(f'units is {units!r}, but it must be "SI" or "US".')
    return US_CUSTOMARY.get(unit, US_CUSTOMARY.get(bare(unit), unit)) if units == "US" else unit


class _FrozenDict(dict[str, Any]):
    """Unlike a mapping proxy, this can be pickled, copied and written as JSON."""

    def _refuse(self, *_args: Any, **_named: Any) -> NoReturn:
        raise TypeError("A result cannot be changed. Change a copy of it: dict(result.inputs).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def _settled(value: Any, given: Values | None) -> Any:
    if isinstance(value, dict):
        arrays = {name: item for name, item in value.items() if np.ndim(item)}
        if len({item.shape for item in arrays.values()}) == 1:
            # One block of fresh memory costs far less than several.
            value = value | dict(zip(arrays, np.stack([*arrays.values()]), strict=True))
        return _FrozenDict({name: _settled(item, given) for name, item in value.items()})
    if not isinstance(value, np.ndarray | np.generic):
        return value
    if value.ndim == 0:
        return value.item()
    shared = given is None or any(np.may_share_memory(value, each) for each in given.values())
    own = value.copy() if shared else value.view()
    own.flags.writeable = False
    return own


def _listed(value: Any, spell: Any) -> str:
    items = np.ravel(value)
    if items.size > _LISTED_VALUES:
        return f"{items.size:,} values, {spell(items.min())} to {spell(items.max())}"
    return "; ".join(spell(item) for item in items)


def _amount(value: Any, unit: str, units: Units) -> str:
    daily = in_days(unit)

    def spelt(to: str) -> str:
        return f"{_listed(convert(value, daily, to), number_text)} {to}".strip()

    if (customary := unit_in(units, unit)) != unit:
        return spelt(customary)
    if daily != unit:
        return f"{spelt(daily)} ({spelt(unit)})"
    if unit == "d" and np.ndim(value) == 0 and 0 < value < 1:
        return f"{spelt(unit)} ({spelt('h')})"
    return spelt(unit)
