"""What the pages for single students share: their files, and each question as it was asked."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from asp_tutor.files import Batch
from asp_tutor.marking.assignment import Assignment
from asp_tutor.pages.rendering import is_rendered_from
from asp_tutor.questions.exercises import Exercise, Question, student_name

# A name that is fit for a file on Windows too.
_PLAIN_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w[\w.@+-]{0,49}")
_PAGE_START = 4000  # bytes, enough to tell one of our pages
_EARLIER_FEEDBACK = re.compile(rb"(?s)<!doctype html>\n.*</style>\n<h1>.*</h1>\n<p>Marks for <b>")


@dataclass(frozen=True)
class Item:
    """A question with one student's numbers. The first part of a `problem` carries that, too."""

    name: str
    label: str
    question: Question
    seed: str
    is_part: bool = False
    problem: "Item | None" = None

    @property
    def title(self) -> str:
        """As Markdown."""
        return self.question.title

    @property
    def text(self) -> str:
        """As Markdown."""
        return self.question.prompt(self.seed)


def items(
    assignment: Assignment, numbers_for: Callable[[str], str], numbered: bool = False
) -> Iterator[Item]:
    """Each question, for the id that `numbers_for` gives it. They go by id unless `numbered`."""
    for number, (name, whole, parts) in enumerate(assignment.outline, 1):
        label, shown_for = f"{number}." if numbered else name, None
        if not parts:
            yield Item(name, label, whole, Exercise(name, whole, numbers_for(name)).seed)
        for part in parts:
            seed = Exercise(name, whole, numbers_for(part)).seed
            problem = Item(name, label, whole, seed) if seed != shown_for else None
            letter = f"({part.removeprefix(name)})"
            yield Item(part, letter, assignment.questions[part], seed, True, problem)
            shown_for = seed


def write_pages(
    batch: Batch,
    folder: Path,
    option: str,
    template: str,
    pages: Iterable[tuple[str, Iterable[str]]],
) -> None:
    """Write each id's page, and remove any other that the `template` made there before."""
    names: set[str] = set()
    for student, page in pages:
        name = student_name(student)
        while name in names or not _PLAIN_NAME.fullmatch(name):
            digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
            name = "-".join([*re.findall(r"\w+", name[:40]), digest])
        names.add(name)
        batch.write(folder / f"{name}.html", page, option)
    for path in sorted(folder.glob("*.html")):
        if path.stem not in names and is_ours(path, template):
            batch.remove(path, option)


def is_ours(path: Path, template: str) -> bool:
    """Whether a file is a page that this or an earlier version made from the `template`."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(_PAGE_START)
    is_earlier = template == "feedback" and _EARLIER_FEEDBACK.match(start)
    return bool(is_earlier) or is_rendered_from(template, start)
