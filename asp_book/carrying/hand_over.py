"""Pass a changed cell's numbers on to today's chapter, or say that it does not use them."""

from collections.abc import Sequence
from dataclasses import dataclass

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from asp_book.carrying.editions import Edition
from asp_book.carrying.names import handed_over, names_needed, names_set, uses
from asp_tutor.maths.spelling import listed

WARNING = "Check your changes"
_NO_PLACE = (
    "It matches no cell of today's chapter here, so do not count on the chapter to use its "
    "numbers. Make your changes in the chapter's own cells. If your copy stops with an error, "
    "delete it."
)
_NEW_NAMES = "# Your numbers, under the chapter's new names"


@dataclass(frozen=True)
class HandOver:
    """`cells` has the student's, with any warning above it and any new names below."""

    cells: list[NotebookNode]
    replaces: bool = False  # whether today's edition of the cell can be left out
    warns: bool = False


def hand_over(
    changed: NotebookNode, below: Sequence[NotebookNode], place: int | None, edition: Edition
) -> HandOver:
    """For a cell that was saved with the cells `below` it, and whose `place` today is an index."""
    if place is not None and changed.get("id") == edition.cells[place].id:
        return HandOver([changed], replaces=True)  # The book has not changed it.

    # Its old id would have it handed over again whenever the notebook is carried.
    changed.pop("id", None)
    if place is None:
        if not _gives_inputs(changed):
            return HandOver([changed])
        return HandOver([_warning(_NO_PLACE), changed], warns=True)

    todays, names = edition.cells[place], handed_over(changed, edition)
    passing = _passing_on(names, edition)
    cells = [changed, passing] if names else [changed]
    given = names_set(changed) | names_set(passing)

    used_before = _read_by([cell for cell in below if edition.is_untouched(cell)])
    used_today = _read_by(edition.cells[place + 1 :])
    taken = used_today | _read_by(_follow_ups(names, edition))
    taken |= {old for new, old in names.items() if new in taken}
    unused = (names_set(changed) & used_before) - taken
    missing = (names_set(todays) & used_today) - given
    if unused or missing:
        return HandOver([_warning(_shortfall(unused, missing)), *cells], warns=True)

    sets_it_all = bool(names) and names_set(todays) <= given
    if sets_it_all or todays.source in changed.source:
        changed.id = todays.id
        return HandOver(cells, replaces=True)
    return HandOver(cells)


def _gives_inputs(cell: NotebookNode) -> bool:
    """Any other cell only shows or saves a result, which it still does."""
    return bool(names_set(cell)) or uses(cell, {"let"})


def _passing_on(names: dict[str, str], edition: Edition) -> NotebookNode:
    lines = [f"{new} = {old}" for new, old in names.items()]
    lines += [cell.source for cell in _follow_ups(names, edition)]
    return new_code_cell("\n".join([_NEW_NAMES, *lines]))


def _follow_ups(names: dict[str, str], edition: Edition) -> list[NotebookNode]:
    """Those that `names` call for, but none that would set one of them again."""
    cells = [new_code_cell(code) for new, code in edition.follow_ups.items() if new in names]
    return [cell for cell in cells if not names_set(cell) & names.keys()]


def _read_by(cells: Sequence[NotebookNode]) -> set[str]:
    """The variables that some cells take from above them."""
    names: set[str] = set()
    for cell in reversed(cells):
        names = (names - names_set(cell)) | names_needed(cell)
    return names


def _shortfall(unused: set[str], missing: set[str]) -> str:
    sentences = []
    if unused:
        sentences.append(f"The chapter does not use the {listed(unused)} that it sets.")
    if missing:
        sentences.append(
            f"The chapter takes {listed(missing)} from the cell above, so make your changes there."
        )
    else:
        sentences.append("If you changed that, make the change in the chapter's own cells.")
    return " ".join(sentences)


def _warning(why: str) -> NotebookNode:
    return new_markdown_cell(
        f"> **{WARNING}.** You changed the next cell in your saved copy. {why}"
    )
