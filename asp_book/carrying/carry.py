"""Make today's edition of a saved chapter, with the student's work in it."""

from dataclasses import dataclass
from uuid import uuid4

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook, new_raw_cell

from asp_book.carrying.editions import Edition, is_since_0_4
from asp_book.carrying.hand_over import WARNING
from asp_book.carrying.merge import Merge
from asp_book.carrying.names import Bridges, names_of_numbers, names_set, quote_formula
from asp_book.files import METADATA
from asp_tutor.marking.download import LARGEST_NOTEBOOK, MB
from asp_tutor.maths.spelling import listed

MOST_CELLS = 2_000
_KEPT = """\
## Kept from your earlier copy

The book no longer has {}. Your work there is below, as text that does not run."""


@dataclass(frozen=True)
class Carried:
    """The new notebook, the name of its chapter, and what the student should know of it."""

    content: bytes
    chapter: str
    notes: list[str]


def carry(saved: bytes, called: str) -> Carried:
    """Today's edition of a saved chapter, with the student's work in it, or else ValueError."""
    try:
        old = _cells(saved)
        edition = Edition.of(old)
    except ValueError as error:
        raise ValueError(f"{called} cannot be carried: {error}.") from None
    merge = Merge(edition, old)
    bridges = Bridges(edition, {name for cell in merge.books for name in names_set(cell)})
    # Since version 0.4, a variable in an answer has meant its value.
    numbers = set() if is_since_0_4(old) else names_of_numbers(merge.own)
    cells: list[NotebookNode] = []
    for cell, is_own in merge.in_order():
        if is_own:
            quote_formula(cell, merge.asked, merge.own_names, numbers)
            cells += bridges.before(cell)
        cells.append(cell)
        bridges.passed(cell, is_own)

    notes = [f"Cells of yours that were carried: {merge.count}."]
    if merge.warned:
        notes.append(
            f"Cells that you changed, whose numbers the chapter may not use: {merge.warned}. "
            f"Each has a note above it, which starts “{WARNING}”."
        )
    if merge.homeless:
        gone = " or ".join(f"exercise {asked}" for asked in merge.withdrawn.values())
        cells += [new_markdown_cell(_KEPT.format(gone)), *_as_text(merge)]
        notes.append(f"The book no longer has {gone}. Your work there is kept at the end.")
    if bridges.lost:
        notes.append(
            f"Your cells use {listed(bridges.lost)}, which the chapter no longer sets there."
        )
    _make_ids_unique(cells)
    notebook = new_notebook(metadata=METADATA)
    notebook.cells = cells
    return Carried(f"{nbformat.writes(notebook)}\n".encode(), edition.name, notes)


def _cells(saved: bytes) -> list[NotebookNode]:
    if len(saved) > LARGEST_NOTEBOOK:
        raise ValueError(f"it is larger than the limit of {LARGEST_NOTEBOOK // MB} MB")
    try:
        cells = nbformat.reads(saved.decode("utf-8-sig"), as_version=4).cells
        if not all(isinstance(cell.source + cell.cell_type, str) for cell in cells):
            raise TypeError
    except Exception:  # Damage shows as any of half a dozen errors.
        raise ValueError("it is damaged, or is not a Jupyter notebook") from None
    if len(cells) > MOST_CELLS:
        raise ValueError(f"it has more than the limit of {MOST_CELLS:,} cells")
    return cells


def _as_text(merge: Merge) -> list[NotebookNode]:
    asking = [f'{name} = exercise("{asked}", student)' for name, asked in merge.withdrawn.items()]
    sources = asking + [cell.source for cell in merge.homeless]
    return [new_raw_cell(source) for source in sources]


def _make_ids_unique(cells: list[NotebookNode]) -> None:
    seen: set[str] = set()
    for cell in cells:
        if cell.get("id") in seen or "id" not in cell:
            cell.id = uuid4().hex
        seen.add(cell.id)
