"""The chapters, a folder each. Importing this in a notebook starts the tutor's hooks there."""

import sys

from asp_book.contents import TOPICS, add_exercises, add_sealed, exercise, exercise_ids, progress
from asp_book.files import example_path

__all__ = [
    "TOPICS",
    "add_exercises",
    "add_sealed",
    "example_path",
    "exercise",
    "exercise_ids",
    "progress",
]

# Looked up and not imported, so that the command starts without IPython or sympy.
if "IPython" in sys.modules and (_shell := sys.modules["IPython"].get_ipython()):
    from asp_tutor.kernel.hooks import Hooks

    Hooks(_shell, exercise)
