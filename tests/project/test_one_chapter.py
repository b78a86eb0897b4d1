"""`python run.py test 04` picks the right tests."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.everything import ROOT
from tests.one_chapter import Chapter


def test_a_number_selects_its_notebook_exercises_explorers_and_model():
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "04"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    for wanted in (
        b"04_step_aeration.ipynb::",
        b"[04_step_aeration]",
        b"[4.11]",
        b"[step_aeration.figures.explore_storm]",
        b"test_step_aeration.py::",
        b"declared_empirical[step_aeration.TANK_BIOMASS.",
        b"novice_cannot_read[04_step_aeration]",
    ):
        assert wanted in said
    for other in (b"03_design", b"[3.1]", b"[cmas.figures.", b"test_uct.py", b"test_browser.py"):
        assert other not in said


def test_a_new_chapter_with_two_digits_needs_no_listing(tmp_path):
    source = "from asp_book.foam import figures\nasp.records.summary\nasp.uct.design()"
    paths = [tmp_path / "01_old.ipynb", tmp_path / "14_foam.ipynb"]
    for path, code in zip(paths, ("", source), strict=True):
        nbformat.write(new_notebook(cells=[new_code_cell(code)]), path)
    first, foam = Chapter("1", paths), Chapter("14", paths)
    for case in ("14.2", "foam.figures.explore_foam", "uct.SLUDGE_MASS", paths[1]):
        assert foam.owns_case(case) and not first.owns_case(case)
    assert not any(map(foam.owns_case, ("1.4", "4.1", "cmas.figures.explore_sludge", paths[0], 14)))
    files = ["test_foam.py", "test_foam_chapter.py", "test_uct.py", "test_foaming.py"]
    assert [foam.owns_file(Path(name)) for name in files] == [True, True, True, False]


def test_a_chapter_without_a_notebook_is_refused():
    with pytest.raises(pytest.UsageError, match="refresh 99"):
        Chapter("99")
