"""Where each part of a saved chapter belongs among today's cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from asp_book.carrying.editions import Edition, asked_in
from asp_book.carrying.names import handed_over, names_set

_LEAST_LIKENESS = 0.5  # the share of their words that two editions of a cell have in common


@dataclass
class Passage:
    """A cell of the book, or a question with its answer, and the student's cells that follow.

    `head` is that first cell as it was saved, and `place` the index of today's, if there is one.
    `work` is all that the student has typed there, which includes the head if they changed it.
    """

    head: NotebookNode | None
    place: int | None = None
    work: list[NotebookNode] = field(default_factory=list)
    is_in_order: bool = False

    @property
    def question(self) -> dict[str, str]:
        """The exercise that it asks, by its variable."""
        return asked_in(self.head) if self.head else {}


def checked_in(cell: NotebookNode) -> set[str]:
    """The variables whose `check` a cell calls, even if Python cannot read it."""
    return set(re.findall(r"(\w+) *\. *check\b", cell.source if cell.cell_type == "code" else ""))


def passages(saved: Sequence[NotebookNode], edition: Edition) -> list[Passage]:
    """Cut a saved chapter into passages, and find each one's place."""
    found, places = [Passage(None)], _Places(edition)
    for cell in saved:
        is_untouched, current = edition.is_untouched(cell), found[-1]
        is_answer = not is_untouched and checked_in(cell) & current.question.keys()
        is_books = edition.was_the_books(cell) or (is_untouched and cell.source.strip())
        if is_books and not is_answer:
            found.append(current := Passage(cell, places.of(cell)))
        if not is_untouched:
            current.work.append(cell)
    for passage in _longest_in_order(found):
        passage.is_in_order = True
    return found


def _longest_in_order(found: Sequence[Passage]) -> list[Passage]:
    """As many passages as can keep their order in today's places. The others have moved."""
    ending_at: dict[int, list[Passage]] = {}
    for passage in found:
        if (place := passage.place) is not None:
            earlier = (run for end, run in ending_at.items() if end < place)
            ending_at[place] = [*max(earlier, key=len, default=[]), passage]
    return max(ending_at.values(), key=len, default=[])


class _Places:
    def __init__(self, edition: Edition) -> None:
        self._edition, today = edition, edition.cells
        self._questions = {
            name: at for at, cell in enumerate(today) for name in asked_in(cell).values()
        }
        self._answers = {name: at for at, cell in enumerate(today) for name in checked_in(cell)}
        self._others = {
            at: (cell.cell_type, _words(cell))
            for at, cell in enumerate(today)
            if not asked_in(cell) and not checked_in(cell)
        }

    def of(self, cell: NotebookNode) -> int | None:
        """The same question, answer or cell, or else one that is like it or sets its variables."""
        if asked := asked_in(cell):
            return self._questions.pop(next(iter(asked.values())), None)
        if checked := checked_in(cell):
            return self._answers.pop(min(checked), None)
        for find in (self._with_its_id, self._most_like, self._setting_its_names):
            if (at := find(cell)) is not None:
                del self._others[at]
                return at
        return None

    def _with_its_id(self, cell: NotebookNode) -> int | None:
        today = self._edition.cells
        return next((at for at in self._others if today[at].id == cell.get("id")), None)

    def _most_like(self, cell: NotebookNode) -> int | None:
        words = _words(cell)
        likeness = {
            at: len(words & others) / (len(words | others) or 1)
            for at, (kind, others) in self._others.items()
            if kind == cell.cell_type
        }
        best = max(likeness, key=likeness.__getitem__, default=None)
        return best if best is not None and likeness[best] >= _LEAST_LIKENESS else None

    def _setting_its_names(self, cell: NotebookNode) -> int | None:
        names, today = handed_over(cell, self._edition).keys(), self._edition.cells
        if not names:
            return None
        return next((at for at in self._others if names <= names_set(today[at])), None)


def _words(cell: NotebookNode) -> set[str]:
    return set(re.findall(r"[A-Za-z]+|\d+", cell.source)) - {"our", "asp", "sym"}
