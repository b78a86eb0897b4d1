"""The machinery: questions, explorers, worked lines and marking. It knows no chapter."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from asp_tutor.explorers.own_function import explore
    from asp_tutor.worksheets.derivations import confirm, derive, symbolic, textbook_printing
    from asp_tutor.worksheets.worksheet import Worksheet

__all__ = ["Worksheet", "confirm", "derive", "explore", "symbolic", "textbook_printing"]

_HOMES = {"Worksheet": "worksheets.worksheet", "explore": "explorers.own_function"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command and the server start without sympy.
    if name not in __all__:
        raise AttributeError(f"module 'asp_tutor' has no attribute {name!r}")
    return getattr(import_module(f"asp_tutor.{_HOMES.get(name, 'worksheets.derivations')}"), name)
