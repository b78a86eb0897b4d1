"""An assignment's TOML file: its title, its exercises with their marks, and its own questions."""

import difflib
import math
import re
import tempfile
import tomllib
from collections import ChainMap
from collections.abc import Collection, Iterator
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from asp_lib.records.opening import decode
from asp_tutor.questions.by_hand import Withdrawn
from asp_tutor.questions.exercises import Question, Questions
from asp_tutor.questions.own import load_questions, with_only
from asp_tutor.questions.problem import Problem
from asp_tutor.questions.soundness import require_shown, require_sound

_EXAMPLE = '"2.6" = 2'
_SETTINGS = ("title", "own", "practice", "slip_credit")


@dataclass(frozen=True)
class Assignment:
    """`questions` and `marks` are by id, in order. `own` is the instructor's Python.

    Some of the questions may be parts of the `problems`. Only a `practice` notebook gives
    verdicts. `slip_credit` is the share of the marks for a number that one slip explains.
    """

    title: str
    questions: dict[str, Question]
    marks: dict[str, float]
    own: str = ""
    problems: dict[str, Problem] = field(default_factory=dict)
    practice: bool = False
    slip_credit: float = 0

    @property
    def out_of(self) -> float:
        """The marks that there are to earn."""
        return round(sum(self.marks.values()), 9)

    @property
    def outline(self) -> list[tuple[str, Question, list[str]]]:
        """Each whole question's id, the question, and the ids of any parts of it that are set."""
        within = {part: name for name, p in self.problems.items() for part in p.part_ids(name)}
        wholes = {**self.questions, **self.problems}
        return [
            (name, wholes[name], [part for part in self.questions if within.get(part) == name])
            for name in dict.fromkeys(within.get(name, name) for name in self.questions)
        ]

    def require_current(self) -> None:
        """Refuse to hand out an exercise that the book no longer has."""
        for name, question in self.questions.items():
            if isinstance(question, Withdrawn):
                raise ValueError(f'The book no longer has "{name}". Set another exercise.')

    def source_for_students(self) -> str:
        """The instructor's Python, without its comments or the questions that are not set."""
        wanted = {name for name, _, _ in self.outline}
        source = with_only(self.own, wanted)
        found = _load(source, "your questions")
        parts = {part for name, p in self.problems.items() for part in p.part_ids(name)}
        if unset := found.keys() - wanted - parts:
            raise ValueError(
                f"A practice notebook would give away {', '.join(sorted(unset))}, which you have "
                "not set. Write EXERCISES as one dictionary, or move those to another file."
            )
        return source


@dataclass(frozen=True)
class _File:
    path: Path
    text: str

    def fault(self, key: str, why: str) -> ValueError:
        """An error that names the line on which `key` is set."""
        sets_key = re.compile(rf"""\s*\[?\s*(marks\.)?["']?{re.escape(key)}["']?\s*[=\]]""")
        lines = (n for n, line in enumerate(self.text.split("\n"), 1) if sets_key.match(line))
        where = next((f", line {number}" for number in lines), "")
        return ValueError(f"{self.path}{where}: {why}")


def read_assignment(path: Path, book: Questions) -> Assignment:
    """Read and check the file and its own questions, or raise ValueError with the line or id."""
    file = _File(path, _read_text(path))
    settings = _settings(file)
    title, own, table = settings.get("title", path.stem), settings.get("own"), settings.get("marks")
    if not isinstance(title, str):
        raise file.fault("title", 'The title goes in quotes, as in title = "Week 3".')
    if not (isinstance(table, dict) and table):
        raise file.fault("marks", f"It needs a line [marks], with lines such as {_EXAMPLE} below.")
    practice, slip_credit = settings.get("practice", False), settings.get("slip_credit", 0)
    if not isinstance(practice, bool):
        raise file.fault("practice", "Write practice = true, with no quotes, or leave it out.")
    if not (type(slip_credit) in (int, float) and 0 <= slip_credit <= 1):
        raise file.fault("slip_credit", "It is a share from 0 to 1, as in slip_credit = 0.5.")
    marks = {name: _mark(file, name, mark) for name, mark in table.items()}
    source, mine = ("", {}) if own is None else _own_questions(file, own)
    known = ChainMap(mine, book)  # type: ignore[arg-type]
    for name in marks:
        if name not in known:
            raise file.fault(name, f'There is no exercise "{name}". {_advice(name, mine, book)}')
        if isinstance(problem := known[name], Problem):
            parts = ", ".join(f'"{part}"' for part in problem.part_ids(name))
            raise file.fault(name, f'"{name}" is in parts. Give the marks to {parts}.')
    problems = {
        name: problem
        for name, problem in mine.items()
        if isinstance(problem, Problem) and any(part in marks for part in problem.part_ids(name))
    }
    try:
        _require_all_sound(mine, problems, marks)
    except ValueError as error:
        raise ValueError(f"{own}, question {error}") from None
    problems |= _books_problems(file, book, marks)
    marks = {name: marks[name] for name in _in_order(marks, problems)}
    questions = {name: known[name] for name in marks}
    source = source if mine.keys() & marks else ""
    return Assignment(title, questions, marks, source, problems, practice, slip_credit)


def _require_all_sound(
    mine: Questions, problems: dict[str, Problem], marks: Collection[str]
) -> None:
    parts = {part for name, problem in problems.items() for part in problem.part_ids(name)}
    for name in [*problems, *(name for name in mine if name in marks or name in parts)]:
        require_sound(name, mine[name])
    for name, problem in problems.items():
        ids = problem.part_ids(name)
        require_shown(problem, {part: mine[part] for part in ids if part in marks})


def _books_problems(file: _File, book: Questions, marks: Collection[str]) -> dict[str, Problem]:
    """Those whose parts are set. The book's ids end in a number, and so a part's letter shows."""
    problems = {}
    for name in (name for name in marks if name in book):
        if isinstance(problem := book[whole := name.rstrip(ascii_lowercase)], Problem):
            asked = (part for part in problem.part_ids(whole) if part in marks)
            try:
                require_shown(problem, {part: book[part] for part in asked})
            except ValueError as error:
                raise file.fault(name, f"Set the earlier parts too. Question {error}") from None
            problems[whole] = problem
    return problems


def _in_order(marks: Collection[str], problems: dict[str, Problem]) -> Iterator[str]:
    """The file's order, but with a problem's parts together and in their own order."""
    together = [problem.part_ids(name) for name, problem in problems.items()]
    for name in marks:
        parts = next((parts for parts in together if name in parts), [name])
        yield from (part for part in parts if part in marks)


def _read_text(path: Path) -> str:
    try:
        return re.sub(r"\r\n?", "\n", decode(path.read_bytes())[0])
    except OSError as error:
        raise ValueError(f"Cannot open {path}: {error.strerror}.") from None
    except ValueError:
        raise ValueError(f"{path} is not plain text. Save it as UTF-8.") from None


def _settings(file: _File) -> dict[str, Any]:
    try:
        settings = tomllib.loads(file.text)
    except tomllib.TOMLDecodeError as error:
        lines, place = file.text.rstrip().split("\n"), re.search(r"line (\d+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        raise ValueError(
            f"{file.path}, line {number}: I cannot read `{lines[number - 1].strip()[:80]}`. "
            f"{error}. Text and ids go in straight quotes, each id comes once, and a mark is a "
            'plain number, as in "2.6" = 1.5.'
        ) from None
    for key, setting in settings.items():
        if key not in (*_SETTINGS, "marks"):
            advice = (
                f"The file takes {', '.join(_SETTINGS)}, and [marks] with lines such as {_EXAMPLE}."
            )
            raise file.fault(_dotted(key, setting), f'"{key}" is out of place. {advice}')
    return settings


def _dotted(key: str, setting: object) -> str:
    """A key as it was typed. TOML takes 2.10 without quotes for the key 10 of a table 2."""
    if isinstance(setting, dict) and setting and "." not in key + (inner := next(iter(setting))):
        return f"{key}.{_dotted(inner, setting[inner])}"
    return key


def _mark(file: _File, name: str, mark: object) -> float:
    if (typed := _dotted(name, mark)) != name:
        raise file.fault(typed, f'Put the id {typed} in quotes: "{typed}".')
    if name in _SETTINGS and (name != "practice" or isinstance(mark, bool)):
        raise file.fault(name, f"Move {name} above the line [marks].")
    if isinstance(mark, bool) or not isinstance(mark, int | float) or not 0 <= mark < math.inf:
        why = f'The mark for "{name}" is {mark!r}. It must be a number, 0 or more, with no quotes.'
        raise file.fault(name, why)
    return mark


def _own_questions(file: _File, own: object) -> tuple[str, dict[str, Question]]:
    if not (isinstance(own, str) and (path := file.path.parent / own).is_file()):
        why = f'There is no file {own!r} beside it. Name one Python file, as in own = "mine.py".'
        raise file.fault("own", why)
    source = _read_text(path)
    return source, _load(source, own)


def _load(source: str, called: str) -> dict[str, Question]:
    # In an empty folder, as it will be for a student, so that it cannot lean on a file beside it.
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        return load_questions(source, called)


def _advice(name: str, mine: Questions, book: Questions) -> str:
    if not name[:1].isdigit():
        close = difflib.get_close_matches(name, mine, 3, 0) if mine else []
        yours = f"The nearest in your EXERCISES: {', '.join(close)}."
        return yours if close else 'If it is your own, put own = "mine.py" above [marks].'
    chapter = name.partition(".")[0] + "."
    ids = [other for other in book if other.startswith(chapter)]
    ids = [other for other in ids if not isinstance(book[other], Withdrawn)]
    return f"That chapter has {', '.join(ids)}." if ids else "Ids are as the chapters show them."
