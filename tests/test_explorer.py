import math
import re

import matplotlib as mpl
import pytest
from ipywidgets.widgets.widget import _instances
from nbclient import execute
from nbformat.v4 import new_code_cell, new_notebook

from asp_lib import kinetics
from asp_lib.chapters.kinetics_figures import explore_monod
from asp_lib.teaching import explore
from asp_lib.teaching.view import View


def frame(view):
    return re.sub(r"f[0-9a-f]{6}\w+", "", view.layer.value)


def test_pin_keeps_a_curve_and_its_numbers_until_reset():
    view = View(explore_monod)
    start = frame(view)
    view.pin_button.click()
    view.controls["substrate"].value = 60
    assert view.readings["Growth rate"] == "1.5 /d"
    assert "was&nbsp;2.42<" in frame(view) and frame(view).count("<svg") == 2
    view.reset_button.click()
    assert frame(view) == start


def test_the_still_form_carries_the_key_numbers():
    data, _ = View(explore_monod(substrate=60)).still.bundle()
    assert data["image/png"].startswith(b"\x89PNG")
    assert "Growth rate: 1.5 /d" in data["text/plain"]


def test_an_impossible_setting_shows_a_sentence_and_no_stale_curve():
    view = View(explore(lambda x: math.sqrt(x), x=(-1, 4, 4)))
    view.controls["x"].value = -1
    assert "no finite value" in frame(view) and "<svg" not in frame(view)
    view.controls["x"].value = 1
    assert view.readings == {"Value": "1"} and "<svg" in frame(view)


def test_later_cells_cannot_disturb_an_explorer():
    notebook = {}
    exec("rate = 2\ndef scaled(x): return rate * x\ndef line(x): return scaled(x)", notebook)
    view = View(explore(notebook["line"], x=(0, 10, 3)))
    before = frame(view)
    notebook["rate"] = 1000
    with mpl.rc_context({"lines.linewidth": 9, "lines.linestyle": ":", "font.size": 30}):
        view.update()
    assert frame(view) == before and view.readings == {"Value": "6"}


@pytest.mark.parametrize("function", [kinetics.MONOD, kinetics.MONOD.rhs])
def test_an_equation_or_expression_can_be_explored(function):
    view = View(explore(function, S=(0, 100, 60), K_s=(10, 110), mu_m=4))
    assert list(view.readings.values()) == ["2"]


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [({}, "at least one"), ({"S": (5, 1)}, "low, high"), ({"S": (0, 1)}, "K_s, mu_m")],
)
def test_bad_ranges_are_explained(ranges, cause):
    with pytest.raises(ValueError, match=cause):
        explore(kinetics.MONOD, **ranges)


def test_moves_leave_nothing_behind_and_closing_frees_every_widget():
    before = len(_instances)
    view = View(explore_monod)
    artists = len(view.stage.figure.findobj())
    for value in range(0, 100, 5):
        view.controls["substrate"].value = value
    assert len(view.stage.figure.findobj()) == artists
    view.close()
    assert len(_instances) == before


def test_rerunning_a_cell_frees_its_old_explorer_and_no_other():
    count = "len(_instances)"
    sources = [
        "from ipywidgets.widgets.widget import _instances\n"
        "from asp_lib.chapters.kinetics_figures import explore_monod",
        *("explore_monod(substrate=10)", count),
        *("explore_monod()", count),
        *("explore_monod()", "explore_monod()", count),
    ]
    notebook = execute(new_notebook(cells=[new_code_cell(source) for source in sources]))
    one, two, after_reruns = (
        int(cell.outputs[0].data["text/plain"]) for cell in notebook.cells if cell.source == count
    )
    assert 2 * one == two == after_reruns > 0
