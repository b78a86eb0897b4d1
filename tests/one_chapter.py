"""Which tests belong to a chapter. It is worked out from the notebook's cells, and not listed."""

import re
from pathlib import Path

import nbformat
import pytest

from tests.everything import CHAPTERS, ROOT


class Chapter:
    def __init__(self, number, notebooks=CHAPTERS):
        self.number = int(number)
        found = [path for path in notebooks if int(path.name.partition("_")[0]) == self.number]
        if not found:
            raise pytest.UsageError(
                f"There is no notebook for chapter {number}. "
                f"If it is new, run `python run.py refresh {self.number:02d}` first."
            )
        self.notebook = found[0]
        cells = nbformat.read(self.notebook, 4).cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        names = set(re.findall(r"\basp\.(\w+)", code))
        self.topics = {*re.findall(r"asp_book\.(\w+) import figures", code)}
        models = names & {path.stem for path in (ROOT / "asp_lib/models").iterdir()}
        self.subjects = self.topics | models

    def owns_file(self, path):
        """Its notebook, and test_X.py or test_X_anything.py for its topic and its models."""
        named = any(f"{path.stem}_".startswith(f"test_{subject}_") for subject in self.subjects)
        return named or path == self.notebook

    def owns_case(self, value):
        """Whether a test's parameter is its notebook, or its exercise, explorer or equation."""
        if isinstance(value, str) and (parts := re.fullmatch(r"(\w+)\.[\w.]+", value)):
            owners = self.topics if ".figures." in value else self.subjects
            return parts[1] == str(self.number) or parts[1] in owners
        return isinstance(value, Path) and value == self.notebook

    def owns(self, test):
        values = test.callspec.params.values() if hasattr(test, "callspec") else ()
        return self.owns_file(test.path) or any(map(self.owns_case, values))


class OnlyChapters:
    """A pytest plugin that keeps only the tests of some chapters."""

    def __init__(self, numbers):
        self.chapters = [Chapter(number) for number in numbers]

    def pytest_ignore_collect(self, collection_path):
        if collection_path.name == "test_browser.py":
            return True  # It takes a minute for each chapter. Naming the file overrides this.
        return None

    def pytest_collection_modifyitems(self, config, items):
        kept = {test for test in items if any(chapter.owns(test) for chapter in self.chapters)}
        config.hook.pytest_deselected(items=[test for test in items if test not in kept])
        items[:] = [test for test in items if test in kept]
