"""The subject: symbols, equations, models and the table reader. Importing it changes nothing."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from asp_lib import models

# Every model in models/ is asp_lib.<name> too, without being listed.
_HOMES = {
    found.name: f"asp_lib.models.{found.name}"
    for found in iter_modules(models.__path__)
    if found.name != "methods"
}
_HOMES["records"] = "asp_lib.records"
__all__ = list(_HOMES)


def __getattr__(name: str) -> ModuleType:
    # Imported on first use, so that a chapter pays only for the models it needs.
    if name not in _HOMES:
        raise AttributeError(f"asp_lib has no {name!r}. It has {', '.join(_HOMES)}.")
    return import_module(_HOMES[name])


def __dir__() -> list[str]:
    return __all__
