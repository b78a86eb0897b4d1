"""Set a student's cells among today's."""

import re
from collections import defaultdict
from collections.abc import Iterator

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from asp_book.carrying.editions import Edition, asked_in
from asp_book.carrying.hand_over import hand_over
from asp_book.carrying.names import names_assigned, names_needed, names_set, uses
from asp_book.carrying.places import Passage, checked_in, passages
from asp_book.contents import WITHDRAWN

_SETTING_UP = re.compile(r"(?m)^from asp_(?:lib|book|tutor)\S* import (?:\([^)]*\)|.*)")
_STUDENT = re.compile(r"(?m)^student *=.*")


class Merge:
    """Where each of the student's cells goes, and which of today's it replaces."""

    def __init__(self, edition: Edition, saved: list[NotebookNode]) -> None:
        self._edition, self._today, self._saved = edition, edition.cells, saved
        self._after: dict[int, list[NotebookNode]] = defaultdict(list)  # by today's index
        self._replaced: set[int] = set()
        setup = next((c for c in saved if c.cell_type == "code" and _is_setup(c)), None)

        self.own = [cell for cell in saved if not edition.is_untouched(cell)]
        self.books = [cell for cell in saved if edition.is_untouched(cell) or cell is setup]
        self.count = len(saved) - len(self.books)
        self.own_names = {name for cell in self.own for name in names_assigned(cell)}
        self.asked = {name: asked for cell in saved for name, asked in asked_in(cell).items()}
        self.withdrawn = {
            name: asked for name, asked in sorted(self.asked.items()) if asked in WITHDRAWN
        }
        self.homeless: list[NotebookNode] = []  # the work on those withdrawn exercises
        self.warned = 0  # how many changed cells the chapter may not use

        self._give_up_skeletons(self.own)
        found = passages(saved, edition)
        self._matched = {passage.place for passage in found if passage.is_in_order}
        at = -1
        for passage in found:
            if setup is not None and (passage.head is setup or _holds(passage, setup)):
                at = self._set_up(setup, passage)
            at = self._put(passage, at)

    def in_order(self) -> Iterator[tuple[NotebookNode, bool]]:
        """Each cell of the new chapter, and whether it is the student's."""
        for at in range(-1, len(self._today)):
            if at >= 0 and at not in self._replaced:
                yield self._today[at], False
            for cell in self._after[at]:
                yield cell, True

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
        gone = set(self.withdrawn)
        work = [cell for cell in passage.work if not uses(cell, gone)]
        self.homeless += [cell for cell in passage.work if uses(cell, gone)]
        place = passage.place
        if place is None or not (passage.is_in_order or passage.question):
            at = self._past_unmatched(passage, at)
            self._after[at] += self._with_hand_over(passage, work, None)
        elif passage.is_in_order:
            at = max(at, place)
            self._after[at] += self._with_hand_over(passage, work, place)
        elif any(names_set(cell) or names_needed(cell) & self.own_names for cell in work):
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
        return at + 1 if is_like and at + 1 not in self._matched else at

    def _give_up_skeletons(self, own: list[NotebookNode]) -> None:
        """An answer takes the place of today's empty one."""
        answered = {self.asked.get(name) for cell in own for name in checked_in(cell)} - {None}
        asked = {name: asked for cell in self._today for name, asked in asked_in(cell).items()}
        for at, cell in enumerate(self._today):
            if answered & {asked.get(name) for name in checked_in(cell)}:
                self._replaced.add(at)

    def _with_hand_over(
        self, passage: Passage, work: list[NotebookNode], place: int | None
    ) -> list[NotebookNode]:
        """A passage's work, with whatever goes round its head if the student changed that."""
        if not work or work[0] is not passage.head or passage.question or checked_in(work[0]):
            return work
        changed, *others = work
        below = self._saved[self._saved.index(changed) + 1 :]
        handed = hand_over(changed, below, place, self._edition)
        if place is not None and handed.replaces:
            self._replaced.add(place)
        self.warned += handed.warns
        return handed.cells + others


def _is_setup(cell: NotebookNode) -> bool:
    return bool(_SETTING_UP.search(cell.source) and re.search(r"\bexercise\b(?!\()", cell.source))


def _holds(passage: Passage, cell: NotebookNode) -> bool:
    return any(each is cell for each in passage.work)
