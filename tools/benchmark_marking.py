"""The benchmark's part for `asp-workbook mark`, on a simulated class."""

import json
import random
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import psutil
from nbclient import NotebookClient

from asp_book import exercise
from asp_book.contents import QUESTIONS
from asp_book.files import NOTEBOOKS
from asp_book.handout import write_handout
from asp_tutor.kernel.running import fingerprint
from asp_tutor.marking.assignment import read_assignment
from asp_tutor.questions.exercises import Exercise
from asp_tutor.questions.verdicts import RECORD_FORMAT, RECORD_KEY, Record

SHARE_WRONG = 1 / 3
ASSIGNMENT = ("2.4", "2.6", "2.7", "2.10", "2.13", "2.14", "2.16", "2.17")


def marking() -> None:
    """Processor time to mark a class's zip, imports included, against nbformat reading it."""
    print("| Chapters | Notebooks | mark, s | nbformat, s | Times as long | Peak, MB |")
    for chapters, count in (("*", 300), ("07", 100), ("07", 300), ("12", 100)):
        _measure(chapters.replace("*", "All"), sorted(NOTEBOOKS.glob(f"{chapters}_*.ipynb")), count)
    with tempfile.TemporaryDirectory() as folder:
        settings, notebook = Path(folder, "week.toml"), Path(folder, "week.ipynb")
        settings.write_text("[marks]\n" + "".join(f'"{name}" = 2\n' for name in ASSIGNMENT))
        write_handout(read_assignment(settings, QUESTIONS), notebook)
        book = nbformat.read(notebook, 4)
        NotebookClient(book, extra_arguments=["--log-level=ERROR"]).execute()
        nbformat.write(book, notebook)
        chosen = ("--assignment", str(settings))
        for count in (300, 1000):
            _measure("An assignment", [notebook], count, *chosen)
            _measure("With feedback", [notebook], count, *chosen, "--feedback", f"{folder}/{count}")


def _measure(label: str, notebooks: list[Path], count: int, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        download = Path(folder, "class.zip")
        write_class(download, notebooks, count)
        reading, (seconds, peak) = _read(download), _mark(download, *options)
    times = f"{seconds:.1f} | {reading:.1f} | {seconds / reading:.1f}"
    print(f"| {label} | {count} | {times} | {peak:.0f} |", flush=True)


def write_class(download: Path, chapters: list[Path], count: int) -> None:
    """A zip of whole chapters, each with another id and with every exercise answered."""
    chance = random.Random(0)
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(count):
            path, student = chapters[number % len(chapters)], f"s{number:04}"
            notebook = _answered(json.loads(path.read_bytes()), student, chance)
            archive.writestr(f"{student}/{path.name}", json.dumps(notebook))


def _answered(notebook: dict[str, Any], student: str, chance: random.Random) -> dict[str, Any]:
    names: dict[str, str] = {}
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "code"):
        source = "".join(cell["source"]).replace("student = None", f'student = "{student}"')
        names |= dict(re.findall(r'(\w+) = exercise\("([\d.]+)"', source))
        if (call := re.search(r"(?m)^(\w+)\.check\(", source)) and cell["outputs"]:
            task = exercise(names[call[1]], student)
            answer = wrong_answer(task, chance) if chance.random() < SHARE_WRONG else task.answer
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
    command += ["--output", str(download.with_name("marks.csv"))]
    seconds, peak = 0.0, 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
                seconds = sum(process.cpu_times()[:2])
            time.sleep(0.05)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, peak / 1e6
