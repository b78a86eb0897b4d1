"""Today's edition of a chapter, and how to tell the book's cells from a student's.

earlier.json is a stored format. For each chapter it holds the fingerprints of the cells of versions
0.1 to 0.3, and what their variables are now called. Since 0.4, a cell's id holds its fingerprint.
"""

import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from asp_book.contents import TEXTS
from asp_tutor.kernel.running import fingerprint

_FIGURES = re.compile(r"(?m)^from \S+ import (\w+)_figures as|^from asp_book\.(\w+) import figures")
_ASKED = re.compile(r"""(?m)^(\w+) *= *exercise\( *["']([\w.-]+)["']""")


def unrun_notebook(text: Path) -> NotebookNode:
    """A chapter's text as a notebook with no outputs."""
    notebook = jupytext.reads(text.read_text(encoding="utf-8"), fmt="md:myst")
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[shipped := fingerprint(cell.source)] += 1
        cell.id = f"book-{shipped}-{seen[shipped]}"
        cell.metadata.setdefault("slideshow", {"slide_type": "skip"})
    return notebook


def asked_in(cell: NotebookNode) -> dict[str, str]:
    """The exercises that a cell asks, by the variables that it gives them."""
    return dict(_ASKED.findall(cell.source)) if cell.cell_type == "code" else {}


def is_since_0_4(saved: list[NotebookNode]) -> bool:
    """Whether a saved chapter came from version 0.4 or later, or has already been carried."""
    return any(cell.get("id", "").startswith("book-") for cell in saved)


@dataclass(frozen=True)
class Edition:
    """`shipped` holds the fingerprint of every cell that the chapter has had.

    `follow_ups` holds code to run once a variable has taken a student's value from an old cell,
    where today's chapter keeps some of its inputs in another place.
    """

    name: str
    cells: list[NotebookNode]
    shipped: frozenset[str]
    renamed: dict[str, str]
    follow_ups: dict[str, str]

    @classmethod
    def of(cls, saved: list[NotebookNode]) -> "Edition":
        """The chapter whose figures some saved cells import, or whose exercises alone they ask."""
        code = "\n".join(cell.source for cell in saved if cell.cell_type == "code")
        topics = {old or new for old, new in _FIGURES.findall(code)[:1]}
        numbers = {name.partition(".")[0].zfill(2) for _, name in _ASKED.findall(code)}
        texts = [text for text in TEXTS if text.parent.name in topics]
        texts = texts or [text for text in TEXTS if {text.name[:2]} == numbers]
        if not texts:
            raise ValueError("it is not one of the workbook's chapters")
        # The text, since a student may have saved their own copy over the notebook.
        cells = unrun_notebook(texts[0]).cells
        chapters = json.loads(Path(__file__).with_name("earlier.json").read_bytes())
        earlier = chapters.get(texts[0].name[:2], {"cells": "", "renamed": {}})
        shipped = {*earlier["cells"].split(), *(fingerprint(cell.source) for cell in cells)}
        follow_ups = earlier.get("follow_ups", {})
        return cls(texts[0].stem, cells, frozenset(shipped), earlier["renamed"], follow_ups)

    def was_the_books(self, cell: NotebookNode) -> bool:
        """Whether a cell came with the chapter, though the student may have changed it since."""
        return bool(re.fullmatch(r"book-\w+-\d+|cell-\d{3}", cell.get("id", "")))

    def is_untouched(self, cell: NotebookNode) -> bool:
        """Whether a cell holds nothing of the student's."""
        typed = fingerprint(cell.source)
        return typed in self.shipped or typed in cell.get("id", "") or not cell.source.strip()
