"""The benchmark's part for `asp-workbook mark`, on a simulated class."""

import json
import random
import re
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from string import ascii_lowercase
from subprocess import DEVNULL, CalledProcessError
from typing import Any

import nbformat
import psutil
from nbclient import NotebookClient

from asp_book.contents import QUESTIONS
from asp_book.files import NOTEBOOKS
from asp_book.handout import write_handout
from asp_tutor.kernel.running import fingerprint
from asp_tutor.marking.assignment import read_assignment
from asp_tutor.questions.exercises import Exercise, Questions
from asp_tutor.questions.verdicts import RECORD_FORMAT, RECORD_KEY, Record

SHARE_WRONG = 1 / 3
CLASS_SIZES = (300, 3000)
ASSIGNMENT = ("2.4", "2.6", "2.7", "2.10", "2.13", "2.14", "2.16", "2.17", "p1a", "p1b", "p1c")
OWN = """
from asp_lib.symbols import Q, X, theta
from asp_tutor.questions import Part, Problem, Vary, Written

EXERCISES = {"p1": Problem(
    "A small works", "It takes [[Q]] for [[theta]], at [[X]].",
    given={Q: Vary(4000, 2000, 6000, 100), theta: "6 h", X: Vary(3000, 2000, 4000, 50)},
    parts={
        "a": Part("How big is the tank?", steps=["theta = V/Q"]),
        "b": Part("What mass of cells does it hold?", steps=["MX_v = V X"]),
        "c": Written("Is it overloaded?"),
    },
)}
"""


def marking() -> None:
    """Processor time to mark a class's zip, imports included, against nbformat reading it."""
    print("| Handed in | Notebooks | mark, s | nbformat, s | Times as long | Peak, MB |")
    for label, chapters, count in (("Every chapter", "*", 300), ("The project", "12", 100)):
        _measure(label, sorted(NOTEBOOKS.glob(f"{chapters}_*.ipynb")), QUESTIONS, count)
    scaling()


def scaling() -> None:
    """An assignment from Canvas, with its roster, pages and upload, for two sizes of class."""
    with tempfile.TemporaryDirectory() as folder:
        settings, notebook = Path(folder, "week.toml"), Path(folder, "week.ipynb")
        Path(folder, "mine.py").write_text(OWN)
        marks = "".join(f'"{name}" = 2\n' for name in ASSIGNMENT)
        settings.write_text(f'own = "mine.py"\n[marks]\n{marks}')
        assignment = read_assignment(settings, QUESTIONS)
        write_handout(assignment, notebook)
        book = nbformat.read(notebook, 4)
        NotebookClient(book, extra_arguments=["--log-level=ERROR"]).execute()
        nbformat.write(book, notebook)
        options = ["--assignment", str(settings), "--feedback", "pages"]
        options += ["--upload", "upload.csv", "--into", "Week"]
        small, large = (
            _measure("An assignment", [notebook], assignment.questions, count, *options)
            for count in CLASS_SIZES
        )
    print(
        f"{CLASS_SIZES[1]:,} students take {large / small:.1f} times as long as {CLASS_SIZES[0]}."
    )


def _measure(
    label: str, notebooks: list[Path], questions: Questions, count: int, *options: str
) -> float:
    with tempfile.TemporaryDirectory() as folder:
        download = Path(folder, "class.zip")
        write_class(download, notebooks, questions, count)
        reading, (seconds, peak) = _read(download), _mark(download, *options)
    times = f"{seconds:.1f} | {reading:.1f} | {seconds / reading:.1f}"
    print(f"| {label} | {count} | {times} | {peak:.0f} |", flush=True)
    return seconds


def write_class(download: Path, chapters: list[Path], questions: Questions, count: int) -> None:
    """A zip as from Canvas, with every exercise answered, and the roster beside it."""
    chance, roster = random.Random(0), ["Student,ID,SIS Login ID,Week (1)"]
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(count):
            path, student = chapters[number % len(chapters)], f"s{number:04}"
            name = "".join(chance.choices(ascii_lowercase, k=10))
            notebook = _answered(json.loads(path.read_bytes()), questions, student, chance)
            archive.writestr(f"{name}_{number}_9{number:04}_{path.name}", json.dumps(notebook))
            roster.append(f'"{name[:6]}, {name[6:]}",{number},{student},')
    download.with_name("roster.csv").write_text("\n".join(roster))


def _answered(
    notebook: dict[str, Any], questions: Questions, student: str, chance: random.Random
) -> dict[str, Any]:
    names: dict[str, str] = {}
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "code"):
        source = "".join(cell["source"]).replace("student = None", f'student = "{student}"')
        source = source.replace('"""\n...\n"""', f'"""{student} thinks that it is not."""')
        names |= dict(re.findall(r'(\w+) = exercise\("([\w.]+)"', source))
        if (call := re.search(r"(?m)^(\w+)\.check\(", source)) and cell["outputs"]:
            task = Exercise(names[call[1]], questions[names[call[1]]], student)
            is_wrong = task.kind != "written" and chance.random() < SHARE_WRONG
            answer = wrong_answer(task, chance) if is_wrong else task.answer
            record = Record(
                format=RECORD_FORMAT,
                exercise=task.id,
                student=student,
                given=task.question.given_as_data(answer, task.seed),
                cell=fingerprint(source),
                time="2026-03-01T09:00:00+00:00",
            )
            cell["outputs"][-1]["metadata"] = {RECORD_KEY: {"answer": record}}
        cell["source"] = source.splitlines(keepends=True)
    return notebook


def wrong_answer(task: Exercise, chance: random.Random) -> object:
    question: Any = task.question
    right = task.answer
    if task.kind == "number":
        known = [route.number for route in question.routes(task.seed)][:4]
        return chance.choice([*known, right * chance.uniform(1.1, 2)])
    if task.kind == "choice":
        return chance.choice([x for x in "abcdefgh"[: len(question.options)] if x != right])
    if task.kind == "design":
        return {name: number * chance.uniform(0.7, 1.3) for name, number in right.items()}
    if task.kind == "function":
        return chance.choice(list(question.mistakes.values()))
    if task.kind == "words":
        return chance.choice([*question.mistakes, "sludge"]).split("|")[0]
    line = right[-1] if task.kind == "steps" else right
    side = getattr(line, "rhs", line)
    slipped = side.subs(chance.choice(sorted(side.free_symbols, key=str)), 1)
    if task.kind == "formula":
        return slipped
    return (
        [*right[:-1], f"{line.lhs} = {slipped}"] if line is not right else f"{line.lhs} = {slipped}"
    )


def _read(download: Path) -> float:
    start = time.process_time()
    with zipfile.ZipFile(download) as archive:
        for name in archive.namelist():
            nbformat.reads(archive.read(name).decode(), 4)
    return time.process_time() - start


def _mark(download: Path, *options: str) -> tuple[float, float]:
    """Seconds, and the most MB that the command held."""
    command = [sys.executable, "-m", "asp_book.cli", "mark", str(download), *options]
    command += ["--roster", "roster.csv", "--column", "SIS Login ID"]
    seconds, peak = 0.0, 0
    with psutil.Popen(command, cwd=download.parent, stdout=DEVNULL, stderr=DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
                seconds = sum(process.cpu_times()[:2])
            time.sleep(0.05)
    if process.returncode:
        raise CalledProcessError(process.returncode, command)
    return seconds, peak / 1e6
