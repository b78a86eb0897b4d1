"""Merge a student's cells into today's chapter."""

import re
from collections import defaultdict
from dataclasses import dataclass

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from asp_book.carrying.editions import METADATA, Edition, asked_in
from asp_book.carrying.names import (
    Bridges,
    handed_over,
    names_assigned,
    names_needed,
    names_set,
    quote_formula,
    uses,
)
from asp_book.carrying.places import Passage, checked_in, passages
from asp_book.contents import WITHDRAWN
from asp_tutor.marking.download import LARGEST_NOTEBOOK, MB
from asp_tutor.maths.spelling import listed

MOST_CELLS = 2_000
_SETTING_UP = re.compile(r"(?m)^from asp_(?:lib|book|tutor)\S* import (?:\([^)]*\)|.*)")
_STUDENT = re.compile(r"(?m)^student *=.*")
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
        cells = _cells(saved)
        edition = Edition.of(cells)
    except ValueError as error:
        raise ValueError(f"{called} cannot be carried: {error}.") from None
    merge = _Merge(edition, cells)
    notebook = new_notebook(metadata=METADATA)
    notebook.cells = merge.cells
    return Carried(f"{nbformat.writes(notebook)}\n".encode(), edition.name, merge.notes)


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


class _Merge:
    def __init__(self, edition: Edition, saved: list[NotebookNode]) -> None:
        self._edition, self._today = edition, edition.cells
        self._after: dict[int, list[NotebookNode]] = defaultdict(list)  # by today's index
        self._replaced: set[int] = set()
        self._asked = {name: asked for cell in saved for name, asked in asked_in(cell).items()}
        self._withdrawn = {name for name, asked in self._asked.items() if asked in WITHDRAWN}
        self._homeless: list[NotebookNode] = []
        setup = next((c for c in saved if c.cell_type == "code" and _is_setup(c)), None)
        own = [cell for cell in saved if not edition.is_untouched(cell)]
        self._own_names = {name for cell in own for name in names_assigned(cell)}
        books = [cell for cell in saved if edition.is_untouched(cell) or cell is setup]
        bridges = Bridges(edition, {name for cell in books for name in names_set(cell)})

        self._give_up_skeletons(own)
        at = -1
        for passage in passages(saved, edition):
            if setup is not None and (passage.head is setup or _holds(passage, setup)):
                at = self._set_up(setup, passage)
            at = self._put(passage, at)
        self.cells = self._in_order(bridges)
        self.notes = [f"Cells of yours that were carried: {sum(c is not setup for c in own)}."]
        if self._homeless:
            self._keep_at_the_end()
        if bridges.lost:
            self.notes.append(
                f"Your cells use {listed(bridges.lost)}, which the chapter no longer sets there."
            )
        _make_ids_unique(self.cells)

    def _set_up(self, setup: NotebookNode, passage: Passage) -> int:
        """Today's first cell takes the id. Any other line of the student's goes below it."""
        at = next(at for at, cell in enumerate(self._today) if cell.cell_type == "code")
        first = self._today[at]
        passage.work = [cell for cell in passage.work if cell is not setup]
        passage.place, passage.is_in_order = None, False
        rest = _STUDENT.sub("", _SETTING_UP.sub("", setup.source)).splitlines()
        extra = [line for line in rest if line.strip() and line not in first.source.splitlines()]
        if extra and not self._edition.is_untouched(setup):
            passage.work.insert(0, new_code_cell("\n".join(extra)))
        for line in _STUDENT.findall(setup.source)[-1:]:
            first.source = _STUDENT.sub(line.replace("\\", "\\\\"), first.source)
        return at

    def _put(self, passage: Passage, at: int) -> int:
        """Put a passage's work in its place, or else after `at`. Return where the next goes."""
        work = [cell for cell in passage.work if not uses(cell, self._withdrawn)]
        self._homeless += [cell for cell in passage.work if uses(cell, self._withdrawn)]
        if passage.place is None or not (passage.is_in_order or passage.question):
            at = self._past_unmatched(passage, at)
            self._after[at] += self._with_hand_over(passage, work, None)
            return at
        place = passage.place
        if passage.is_in_order:
            self._after[at := max(at, place)] += self._with_hand_over(passage, work, place)
        elif any(names_set(cell) or names_needed(cell) & self._own_names for cell in work):
            # The question has moved, but the student's variables must be set in their old order.
            skeleton = [] if place + 1 in self._replaced else [self._today[place + 1]]
            self._after[at] += [self._today[place], *work, *skeleton]
            self._replaced |= {place, place + 1}
        else:
            self._after[place] += work
        return at

    def _past_unmatched(self, passage: Passage, at: int) -> int:
        """A cell of the book's that has been rewritten is taken for today's next of its type."""
        following = self._today[at + 1 : at + 2]
        head = passage.head
        if not (head and following) or passage.question or _is_setup(head):
            return at
        is_like = following[0].cell_type == head.cell_type and not asked_in(following[0])
        return at + 1 if is_like else at

    def _give_up_skeletons(self, own: list[NotebookNode]) -> None:
        """An answer takes the place of today's empty one."""
        answered = {self._asked.get(name) for cell in own for name in checked_in(cell)} - {None}
        asked = {name: asked for cell in self._today for name, asked in asked_in(cell).items()}
        for at, cell in enumerate(self._today):
            if answered & {asked.get(name) for name in checked_in(cell)}:
                self._replaced.add(at)

    def _with_hand_over(
        self, passage: Passage, work: list[NotebookNode], place: int | None
    ) -> list[NotebookNode]:
        """The numbers in a book's cell that the student changed must reach today's later cells."""
        if not (work and work[0] is passage.head) or passage.question:
            return work
        changed, *others = work
        names = handed_over(changed, self._edition)
        if place is not None:
            todays = self._today[place]
            sets_it_all = bool(names) and names_set(todays) <= names.keys() | names_set(changed)
            if sets_it_all or todays.source in changed.source:
                self._replaced.add(place)
        lines = [f"{new} = {old}" for new, old in names.items()]
        lines += [code for new, code in self._edition.follow_ups.items() if new in names]
        notice = "# The chapter goes on with your numbers, under its new names"
        return [changed, new_code_cell("\n".join([notice, *lines])), *others] if lines else work

    def _in_order(self, bridges: Bridges) -> list[NotebookNode]:
        cells: list[NotebookNode] = []
        for at in range(-1, len(self._today)):
            if at >= 0 and at not in self._replaced:
                cells.append(self._today[at])
                bridges.passed(self._today[at], is_own=False)
            for cell in self._after[at]:
                quote_formula(cell, self._asked, self._own_names)
                cells += [*bridges.before(cell), cell]
                bridges.passed(cell, is_own=True)
        return cells

    def _keep_at_the_end(self) -> None:
        names = sorted(self._withdrawn)
        gone = " or ".join(f"exercise {self._asked[name]}" for name in names)
        asking = [f'{name} = exercise("{self._asked[name]}", student)' for name in names]
        sources = [*asking, *(cell.source for cell in self._homeless)]
        self.cells += [new_markdown_cell(_KEPT.format(gone)), *map(new_raw_cell, sources)]
        self.notes.append(f"The book no longer has {gone}. Your work there is kept at the end.")


def _is_setup(cell: NotebookNode) -> bool:
    return bool(_SETTING_UP.search(cell.source) and re.search(r"\bexercise\b(?!\()", cell.source))


def _holds(passage: Passage, cell: NotebookNode) -> bool:
    return any(each is cell for each in passage.work)


def _make_ids_unique(cells: list[NotebookNode]) -> None:
    seen: set[str] = set()
    for number, cell in enumerate(cells):
        if cell.get("id") in seen or "id" not in cell:
            cell.id = f"carried-{number}"
        seen.add(cell.id)
