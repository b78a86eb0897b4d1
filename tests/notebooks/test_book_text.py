"""What the static book keeps of a chapter, and what it leaves out."""

import re

import nbformat
import pytest

from asp_book import exercise, exercise_ids
from tests.everything import CHAPTERS
from tools import book
from tools.book_prose import for_a_reader


def reading_copy(path):
    cells = book.for_reading(nbformat.read(path, 4), {}).cells
    return "\n".join(cell.source for cell in cells), cells


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_book_folds_every_hint_and_solution_and_drops_what_needs_a_kernel(path):
    text, cells = reading_copy(path)
    tasks = [exercise(n) for n in exercise_ids() if n.startswith(f"{int(path.name[:2])}.")]
    for task in tasks:
        # A lesson's last words may tell how to use a function in a cell, which the book drops.
        ending = r" (?:The next cell|Run the next cell|You can call it in any cell)"
        solution = re.split(ending, task.solution().text)[0]
        for part in (*task.question.hints, solution):
            assert f"</summary>\n\n{part}\n\n</details>" in text, task.id
        if task.kind == "function":
            assert f"check({task.answer.__name__})" in text
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert not re.search(r"\.use\(\)|progress\(|No answer yet|This cell will use", str(code))
    assert not re.search("Nothing is saved yet|No plant yet|Check a controller", str(code))
    assert "# How you are doing" not in text and "Upload button:" not in str(code)
    prose = " ".join(" ".join(c.source.split()) for c in cells if c.cell_type == "markdown")
    assert not re.findall(
        r"(?i)With your model,|\brun (?:\w+ ){1,2}cell\b|place of the dots|Shift\+", prose
    )


def test_the_start_page_loses_its_buttons_and_keeps_its_link_to_chapter_1():
    text, _ = reading_copy(CHAPTERS[0])
    assert not re.findall(r"carry_button\(|Carry on another day|Download|q\d\.hint|q5\.check", text)
    assert "**Next:** [chapter 1](01_kinetics.ipynb)" in text
    assert "## What is measured\n\nNobody can list" in text


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Allow an hour. Run the next\ncell first. Then rest.\n\nMore.", "Allow an hour.\n\nMore."),
        ("**Try it.** Change 0.5 to 0.6 in the cell above.", "**Try it.**"),
        ("- Read this.\n- Add a cell for trials.\n- Think.", "- Read this.\n\n- Think."),
        ("1. Is it so? Replace both sets of dots.\n2. Think.", "1. Is it so?\n2. Think."),
        ("It is $k_d$. Type it as `k_d`.\n$$a = b$$", "It is $k_d$.\n$$a = b$$"),
        ("<small>Answer with a letter in quotes.</small>", "<small>Answer with a letter.</small>"),
    ],
)
def test_a_paragraph_ends_before_it_asks_for_typing(written, read):
    assert for_a_reader(written) == read


@pytest.mark.parametrize(
    "text",
    [
        "Every cell divides. Add the cells that were there at the start.",
        "Write a balance on the cell's nitrogen. The food is built into the cell.",
        "Run several small reactors. Type II settling is flocculent.",
        "Click the number beside a slider and type it.",
        "The next cell estimates it from another.",
        "```python\n# Run the next cell.\n\nx = 1\n```",
        "| a | b |\n|---|---|\n| Type I settling | 2 |",
    ],
)
def test_bacteria_reactors_sliders_code_and_tables_are_left_alone(text):
    assert for_a_reader(text) == text


def test_nothing_points_to_a_next_cell_that_is_left_out():
    text = "It works. The next cell puts sliders on it."
    assert for_a_reader(text, next_cell_is_shown=False) == "It works."
