"""A Predict's answer is not on show before the student has explored."""

import nbformat
import pytest

from tests.everything import CHAPTERS


def cells_of(chapter):
    (path,) = (path for path in CHAPTERS if path.name.startswith(f"{chapter:02d}_"))
    return nbformat.read(path, 4).cells


def code_under_the_fold(chapter, explorer):
    cells = [cell for cell in cells_of(chapter) if cell.cell_type == "code"]
    return cells[[cell.source for cell in cells].index(f"figures.{explorer}()") + 1]


@pytest.mark.parametrize(("chapter", "explorer"), [(4, "explore_train"), (6, "explore_dilution")])
def test_an_exercise_stands_between_an_explorer_and_the_working_of_its_answer(chapter, explorer):
    assert "exercise(" in code_under_the_fold(chapter, explorer).source


def test_the_result_under_section_5_5s_explorer_is_only_the_rate_that_the_predict_gave():
    (output,) = code_under_the_fold(5, "explore_window").outputs
    assert float(output.data["text/plain"]) == pytest.approx(0.010, abs=5e-4)


def test_chapter_10_does_not_say_which_way_asm1s_nitrate_moves():
    paragraphs = [text for cell in cells_of(10) for text in cell.source.split("\n\n")]
    on_asm1 = " ".join(text for text in paragraphs if "ASM1" in text)
    assert on_asm1 and "fall" not in on_asm1 and "digests" not in on_asm1
