"""The helper package of the activated sludge workbook."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

from asp_lib import kernel, models

if TYPE_CHECKING:
    from asp_lib import records
    from asp_lib.chapters import exercise, exercise_ids, progress
    from asp_lib.files import example_path

__all__ = ["example_path", "exercise", "exercise_ids", "progress", "records"]
# Every file in models/ is asp_lib.<name> too, without being listed.
__all__ += [found.name for found in iter_modules(models.__path__) if found.name[0] != "_"]

_FUNCTION_HOMES = dict.fromkeys(["exercise", "exercise_ids", "progress"], "chapters")
_FUNCTION_HOMES["example_path"] = "files"

kernel.install()


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a chapter pays only for the models it needs.
    if name in _FUNCTION_HOMES:
        return getattr(import_module(f"asp_lib.{_FUNCTION_HOMES[name]}"), name)
    if name in __all__:
        return import_module("asp_lib.records" if name == "records" else f"asp_lib.models.{name}")
    raise AttributeError(f"module 'asp_lib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
