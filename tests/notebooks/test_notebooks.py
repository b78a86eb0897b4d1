"""The notebooks as files. nbval, which pytest runs beside these, checks what they compute."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from asp_book.contents import QUESTIONS, TEXTS
from tests.everything import CHAPTERS, ROOT
from tools.refresh import refresh
from tools.study_time import allowance

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def typed(notebook):
    return [(cell.cell_type, cell.source, dict(cell.metadata)) for cell in notebook.cells]


def nbval(path, **variables):
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", path.name]
    environment = os.environ | variables
    return subprocess.run(command, cwd=path.parent, env=environment, capture_output=True, text=True)


def test_every_text_has_its_notebook():
    assert [text.stem for text in TEXTS] == [path.stem for path in CHAPTERS]
    assert {path.name for path in (ROOT / "notebooks").glob("[!.]*")} - {
        p.name for p in CHAPTERS
    } == {"data"}


@each_chapter
def test_pair_is_in_sync(path):
    text = jupytext.read(TEXTS[CHAPTERS.index(path)], fmt="md:myst")
    assert typed(nbformat.read(path, 4)) == typed(text), "run: python run.py refresh"


@each_chapter
def test_saved_form_is_complete_and_hides_nothing_from_nbval(path):
    raw, notebook = path.read_text(encoding="utf-8"), nbformat.read(path, 4)
    assert not re.search("nbval.(skip|ignore|raises)|raises-exception", raw, re.IGNORECASE)
    assert "widget-view" not in raw and not {"widgets", "jupytext"} & set(notebook.metadata)
    for cell in notebook.cells:
        assert cell.metadata.slideshow.slide_type in ("slide", "fragment", "skip")
        assert cell.get("execution_count", "markdown")
        for output in cell.get("outputs", []):
            assert output.output_type != "error" and output.get("name") != "stderr"
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"]) > 20


@each_chapter
def test_chapter_sets_each_exercise_once_and_links_to_real_files(path):
    source = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    chapter = int(path.name[:2])
    own = [name for name in QUESTIONS if name.startswith(f"{chapter}.")]
    assert sorted(re.findall(r'exercise\("([\w.]+)", student\)', source)) == sorted(own)
    for target in re.findall(r"\]\((\w+\.ipynb)\)", source):
        assert (path.parent / target).exists()


@pytest.mark.parametrize("path", CHAPTERS[1:], ids=lambda path: path.stem)
def test_the_readme_the_start_page_and_the_chapter_before_link_to_it(path):
    for page in (ROOT / "README.md", CHAPTERS[0], CHAPTERS[CHAPTERS.index(path) - 1]):
        assert f"{path.name})" in page.read_text(encoding="utf-8"), page.name


@each_chapter
def test_chapter_states_its_time_by_the_rule(path):
    notebook = nbformat.read(path, 4)
    assert allowance(notebook) in notebook.cells[0].source + notebook.cells[1].source


def test_the_rule_for_time_on_a_chapter_counted_by_hand():
    # 1,200 words, an explorer and a cell are 15 min. A balance and a design of five choices, 68.
    code = ["figures.explore_tank()", "V / Q", 'q1 = exercise("2.13")', 'q2 = exercise("3.18")']
    cells = [new_markdown_cell("a | word " * 600), *map(new_code_cell, [*code, "q1.check(...)"])]
    expected = "Allow 15 minutes for the reading and 1¼ hours for the exercises"
    assert allowance(new_notebook(cells=cells)) == expected


@each_chapter
def test_no_answer_cell_hides_an_error(path):
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code" and re.search(r"\bq\d+[a-z]?\.(check|use)\(", cell.source):
            said = cell.outputs[-1].data["text/plain"]
            assert said.startswith(("No answer yet", "This cell will use")), cell.source


def test_nbval_fails_when_a_constant_changes(tmp_path):
    for folder in ("asp_book", "asp_lib", "asp_tutor", "notebooks/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    chapter = tmp_path / "03_design_problem.ipynb"
    shutil.copy(ROOT / "notebooks" / chapter.name, chapter)
    assert nbval(chapter, PYTHONHASHSEED="1").returncode == 0
    model = tmp_path / "asp_lib/models/kinetics.py"
    text = model.read_text(encoding="utf-8")
    model.write_text(text.replace("CELL_OXYGEN = 1.42", "CELL_OXYGEN = 1.415"), encoding="utf-8")
    changed = nbval(chapter)
    assert changed.returncode == 1 and "Cell outputs differ" in changed.stdout


def test_refresh_is_repeatable_and_never_overwrites_an_edit_that_jupytext_can_bring_back(tmp_path):
    text, notebook = tmp_path / "00_start_here.md", tmp_path / "notebooks/00_start_here.ipynb"
    notebook.parent.mkdir()
    shutil.copy(TEXTS[0], text)
    refresh(text, notebook.parent)
    first = text.read_bytes(), notebook.read_bytes()
    refresh(text, notebook.parent)
    assert (text.read_bytes(), notebook.read_bytes()) == first

    answered = first[1].replace(b"q1.check(...)", b"q1.check(6)")
    notebook.write_bytes(answered)
    with pytest.raises(SystemExit, match="left alone") as refusal:
        refresh(text, notebook.parent)
    assert notebook.read_bytes() == answered

    advised = shlex.split(str(refusal.value).splitlines()[-1])
    subprocess.run([sys.executable, "-m", *advised], check=True)
    refresh(text, notebook.parent)
    assert text.read_bytes() == first[0].replace(b"q1.check(...)", b"q1.check(6)")
