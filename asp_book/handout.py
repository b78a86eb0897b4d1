"""An assignment as one notebook, which needs no other file beside it."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from asp_book.contents import QUESTIONS
from asp_book.files import METADATA, NOTEBOOKS
from asp_tutor.files import all_or_nothing, require_place
from asp_tutor.marking.assignment import Assignment
from asp_tutor.marking.saved import answer_cell_id
from asp_tutor.questions import Brief, Fit, Function, Question, Vary, Written
from asp_tutor.questions.sealing import SEALED_FORMAT, seal

_OPENING = """\
# {title}

This is marked out of {out_of:g}.

1. In the next cell, put your own id in place of `None`, in quotes. It gives you your own numbers.
2. Choose **Run ▸ Run All Cells**, to see the questions.
3. Type each answer in place of the dots, and press **Shift+Enter**. {rule}

A cell that uses `.answer` earns nothing."""
_PRACTICE = "You may try as often as you like, and your best answer counts."
_SEALED = """\
You are shown how it was read, but not
   whether it is right. You may change it as often as you like.

**The answer in each question's own cell is the one that counts.** Add other cells for your
working."""
_FIRST_CELL = """\
{plotting}import numpy as np

import asp_lib as asp
from asp_book import exercise

student = None  # your id, in quotes"""
_OWN_CELL = """\
# Your instructor's questions. Run this cell, and leave it as it is.
from asp_book import {function}

{function}('''\\
{text}
''')"""
_CLOSING = """\
## Handing in

Check that your id is at the top. Choose **Run ▸ Run All Cells**, read what is shown under each
answer, and save. Then hand in this `.ipynb` file.

**Binder forgets everything** when you leave. Press **Download**, in the toolbar above this page,
and do it often."""
_FOLDED = {"jupyter": {"source_hidden": True}, "editable": False, "deletable": False}


def write_handout(assignment: Assignment, output: Path, overwrite: bool = False) -> None:
    """Write the notebook. It has no outputs, since the numbers wait for the student's id."""
    if output.suffix != ".ipynb":
        raise ValueError(f"The output must be a .ipynb file, and {output} is not.")
    require_place(output, overwrite)
    assignment.require_current()
    cells = list(_cells(assignment))
    for number, cell in enumerate(cells):
        if not cell.id.startswith(answer_cell_id("")):
            cell.id = f"cell-{number:03d}"
    with all_or_nothing(overwrite) as batch:
        batch.write(output, [nbformat.writes(new_notebook(cells=cells, metadata=METADATA)), "\n"])


def to_check(assignment: Assignment) -> Iterator[str]:
    """What its author should look over: their own answers, and what a student can find out."""
    for name, question in assignment.questions.items():
        if isinstance(question, Written):
            yield f"{name}: you will read the answers"
        elif name not in QUESTIONS:
            numbers, answer, unit = question.key("")
            given = f"with {numbers}, " if numbers else ""
            yield f"{name}: {given}the answer is {answer} {unit}".strip()
    for name, question in {**assignment.problems, **assignment.questions}.items():
        if name in QUESTIONS:
            continue
        for symbol, value in getattr(question, "given", {}).items():
            shown = re.search(rf"\[\[{symbol}:(.*?)\]\]", question.text)
            if shown and isinstance(value, Vary) and not value.unit:
                yield (
                    f"{name}: {symbol} is shown in {shown[1]}, but varies in {symbol.unit}. For "
                    f'round numbers, give its range in that unit: Vary(…, unit="{shown[1]}").'
                )
    if assignment.practice:
        yield "This is for practice: the notebook holds the answers, and gives verdicts."
    elif public := [name for name in assignment.questions if name in QUESTIONS]:
        yield f"The book's answers are public, so a student can look up {', '.join(public)}."


def _cells(assignment: Assignment) -> Iterator[NotebookNode]:
    title, rule = " ".join(assignment.title.split()), _PRACTICE if assignment.practice else _SEALED
    yield new_markdown_cell(_OPENING.format(title=title, out_of=assignment.out_of, rule=rule))
    may_draw = any(isinstance(question, Written) for question in assignment.questions.values())
    plotting = "import matplotlib.pyplot as plt\n" if may_draw else ""
    yield new_code_cell(_FIRST_CELL.format(plotting=plotting))
    if not assignment.practice:
        yield _folded("add_sealed", _sealed(assignment))
    elif assignment.own:
        yield _folded("add_exercises", assignment.source_for_students())
    for number, (name, _, parts) in enumerate(assignment.outline, 1):
        worth = _marks(sum(assignment.marks[each] for each in parts or [name]))
        chapter = f"\n\nFrom chapter {name.partition('.')[0]}." if name in QUESTIONS else ""
        yield new_markdown_cell(f"## Question {number} ({worth}){chapter}")
        yield _asking(name, f"q{number}")
        if not parts:
            yield _answering(name, assignment.questions[name], f"q{number}")
        for part in parts:
            letter = part.removeprefix(name)
            yield new_markdown_cell(f"### Part {letter} ({_marks(assignment.marks[part])})")
            yield _asking(part, f"q{number}{letter}")
            yield _answering(part, assignment.questions[part], f"q{number}{letter}")
    yield new_markdown_cell(_CLOSING)


def _sealed(assignment: Assignment) -> str:
    """The book's questions are public, so their ids are enough."""
    asked = {**assignment.problems, **assignment.questions}
    own = {name: seal(name, question) for name, question in asked.items() if name not in QUESTIONS}
    book = [name for name in asked if name in QUESTIONS]
    data = {"format": SEALED_FORMAT, "book": book, "own": own}
    return json.dumps(data, ensure_ascii=False, default=lambda array: array.tolist())


def _folded(function: str, text: str) -> NotebookNode:
    quoted = text.rstrip().replace("\\", "\\\\").replace("'''", r"\'\'\'")
    return new_code_cell(_OWN_CELL.format(function=function, text=quoted), metadata=_FOLDED)


def _marks(worth: float) -> str:
    return f"{worth:g} {'mark' if worth == 1 else 'marks'}"


def _asking(name: str, variable: str) -> NotebookNode:
    return new_code_cell(f'{variable} = exercise("{name}", student)\n{variable}')


def _answering(name: str, question: Question, variable: str) -> NotebookNode:
    source = _from_chapter(name, variable) or _skeleton(question, variable)
    return new_code_cell(source, id=answer_cell_id(name), metadata={"deletable": False})


def _from_chapter(name: str, variable: str) -> str:
    """The chapter's own answer cell, where the question says to complete what is begun there."""
    if name not in QUESTIONS or QUESTIONS[name].kind not in ("balance", "steps", "function"):
        return ""
    (chapter,) = NOTEBOOKS.glob(f"{int(name.partition('.')[0]):02}_*.ipynb")
    cells = json.loads(chapter.read_bytes())["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    for called in re.findall(rf'(\w+) = exercise\("{re.escape(name)}"', "\n".join(sources)):
        for source in sources:
            if re.search(rf"\b{called}\.check\(", source):
                return re.sub(rf"\b{called}\.", f"{variable}.", source)
    return ""


def _skeleton(question: Question, variable: str) -> str:
    match question:
        case Function(model=model):
            heading = f"def {model.__name__}({', '.join(question.cases[0][1])}):"
            return f"{heading}\n    return ...\n\n\n{variable}.check({model.__name__})"
        case Brief(choices=choices):
            return "\n".join([f"{variable}.check(", *(f"    {name}=...," for name in choices), ")"])
        case Written():
            return f'{variable}.check(r"""\n...\n""")'
        case Fit():
            return f"mine = {variable}.data\n\n{variable}.check(...)"
    gap = {"steps": '"""\n    ...\n"""', "balance": '"... = ..."'}.get(question.kind, "...")
    return f"{variable}.check({gap})"
