"""An assignment's TOML file: its title, its exercises with their marks, and its own questions."""

import codecs
import difflib
import math
import re
import tempfile
import tomllib
from collections import ChainMap
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from asp_tutor.questions.exercises import Question, Questions
from asp_tutor.questions.own import load_questions
from asp_tutor.questions.soundness import require_sound

_EXAMPLE = '"2.6" = 2'


@dataclass(frozen=True)
class Assignment:
    """`questions` and `marks` are by id, in the file's order. `own` is the instructor's Python."""

    title: str
    questions: dict[str, Question]
    marks: dict[str, float]
    own: str = ""

    @property
    def out_of(self) -> float:
        """The marks that there are to earn."""
        return round(sum(self.marks.values()), 9)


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
    marks = {name: _mark(file, name, mark) for name, mark in table.items()}
    source, mine = ("", {}) if own is None else _own_questions(file, own)
    known = ChainMap(mine, book)  # type: ignore[arg-type]
    for name in marks:
        if name not in known:
            raise file.fault(name, f'There is no exercise "{name}". {_advice(name, mine, book)}')
        if name in mine:
            try:
                require_sound(name, mine[name])
            except ValueError as error:
                raise ValueError(f"{own}, question {error}") from None
    questions = {name: known[name] for name in marks}
    return Assignment(title, questions, marks, source if mine.keys() & marks else "")


def _read_text(path: Path) -> str:
    """Text in any of the forms that Notepad saves."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"Cannot open {path}: {error.strerror}.") from None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{path}, line {line}: This is not UTF-8 text. Save it as that.") from None
    return re.sub(r"\r\n?", "\n", text)


def _settings(file: _File) -> dict[str, object]:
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
        if key not in ("title", "own", "marks"):
            advice = f"The file takes title, own, and [marks] with lines such as {_EXAMPLE} below."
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
    if name in ("title", "own"):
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
    # In an empty folder, as it will be for a student, so that it cannot lean on a file beside it.
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        return source, load_questions(source, own)


def _advice(name: str, mine: Questions, book: Questions) -> str:
    if not name[:1].isdigit():
        close = difflib.get_close_matches(name, mine, 3, 0) if mine else []
        yours = f"The nearest in your EXERCISES: {', '.join(close)}."
        return yours if close else 'If it is your own, put own = "mine.py" above [marks].'
    chapter = name.partition(".")[0] + "."
    ids = [other for other in book if other.startswith(chapter)]
    return f"That chapter has {', '.join(ids)}." if ids else "Ids are as the chapters show them."
