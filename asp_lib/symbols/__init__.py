"""Every symbol of the workbook, under the name that the chapters type.

Each file in this folder is read without being listed.
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

from asp_lib.symbols.quantity import Quantity

for _file in iter_modules(__path__):
    _names = vars(import_module(f"{__name__}.{_file.name}"))
    globals().update({name: q for name, q in _names.items() if isinstance(q, Quantity)})

# Without this, `import *` would also bring the files here, and `design` would replace the model.
__all__ = [name for name, q in globals().items() if isinstance(q, Quantity)]

if TYPE_CHECKING:

    def __getattr__(name: str) -> Quantity: ...
