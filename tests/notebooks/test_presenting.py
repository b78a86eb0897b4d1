"""Giving a lecture: a small deck in Chromium, with a mouse, a keyboard and a clicker."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests.notebooks.test_browser import pytestmark  # noqa: F401
from tools.lab import PANEL, jupyterlab, move_slider
from tools.refresh import KERNEL

expect.set_options(timeout=60_000)
SET_UP = """from asp_book import exercise
from asp_book.start import figures
from asp_tutor import explore"""
SEEN = "<details><summary><b>What you should have seen</b></summary>\n\nIt halves.\n\n</details>"
CELLS = {
    "title": ("slide", new_markdown_cell("# A lecture")),
    "set-up": ("skip", new_code_cell(SET_UP)),
    "reading": ("skip", new_markdown_cell("A long passage.\n\n" * 100)),
    "own explorer": ("slide", new_code_cell("explore(lambda x: 10 * x, x=(0, 1, 0.4))")),
    "seen": ("slide", new_markdown_cell(SEEN)),
    "question": ("slide", new_code_cell('q1 = exercise("0.1", None)\nq1')),
    "answer": ("fragment", new_code_cell("q1.check(...)")),
    "words": ("slide", new_markdown_cell("Some **words**.")),
    "figure": ("slide", new_code_cell("figures.plant()")),
    "explorer": ("slide", new_code_cell("figures.explore_tank()")),
    "worked figure": ("slide", new_code_cell("our_flow = 2\nfigures.plant()")),
    "more reading": ("skip", new_markdown_cell("Another.\n\n" * 100)),
    "wide maths": ("slide", new_markdown_cell(f"$${' + '.join('x' * 60)}$$")),
    "wide code": ("fragment", new_code_cell(f"total = {' + '.join('1' * 60)}")),
    "tall": ("slide", new_markdown_cell("A line.\n\n" * 30)),
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lecture")
    for kind, cell in CELLS.values():
        cell.metadata.slideshow = {"slide_type": kind}
    notebook = new_notebook(cells=[cell for _, cell in CELLS.values()])
    notebook.metadata.kernelspec = KERNEL
    nbformat.write(notebook, folder / "lecture.ipynb")
    with jupyterlab(folder) as running:
        running.open("lecture.ipynb")
        running.run_all()
        yield running


@pytest.fixture
def lab(server):
    server.start_deck()
    yield server
    server.stop_deck()


def cell(lab, name):
    return lab.page.locator(".jp-Notebook-cell").nth(list(CELLS).index(name))


def go_to(lab, name):
    lab.page.evaluate(f"{PANEL}.content.activeCellIndex = {list(CELLS).index(name)}")
    return cell(lab, name)


def assert_at(lab, name):
    expect(cell(lab, name)).to_contain_class("jp-mod-active")


def test_a_first_start_asks_nothing_about_news(lab):
    settings = f"{lab.address}/lab/api/settings/@jupyterlab/apputils-extension:notification"
    defaults = lab.page.request.get(settings).json()["schema"]["properties"]
    assert defaults["fetchNews"]["default"] == "false"
    assert lab.page.locator(".Toastify__toast").count() == 0


@pytest.mark.parametrize(("on", "back"), [("PageDown", "PageUp"), ("ArrowRight", "ArrowLeft")])
def test_after_a_drag_or_a_button_a_clicker_moves_the_slide_and_not_the_slider(lab, on, back):
    slide = go_to(lab, "own explorer")
    handle = slide.get_by_role("slider")
    for use in (lambda: move_slider(lab.page, handle), slide.get_by_text("Reset").click):
        use()
        value = handle.get_attribute("aria-valuetext")
        lab.page.keyboard.press(on)
        assert_at(lab, "seen")
        lab.page.keyboard.press(back)
        assert_at(lab, "own explorer")
        assert handle.get_attribute("aria-valuetext") == value


def test_a_slider_reached_by_keyboard_keeps_the_arrows_but_not_the_clicker(lab):
    slide = go_to(lab, "own explorer")
    slide.get_by_text("Reset").click()
    slide.get_by_role("slider").press("ArrowRight")
    expect(slide.get_by_role("textbox", name="x, typed")).to_have_text("0.41")
    lab.page.keyboard.press("PageDown")
    assert_at(lab, "seen")
    assert slide.locator(".noUi-handle").get_attribute("aria-valuetext") == "0.41"


def test_a_clicker_leaves_a_cell_that_is_being_edited(lab):
    go_to(lab, "answer").locator(".cm-content").click()
    lab.page.keyboard.press("PageDown")
    expect(cell(lab, "words").locator("strong")).to_be_visible()


def test_shift_enter_stays_for_the_result(lab):
    answer = go_to(lab, "answer")
    answer.locator(".cm-content").click()
    lab.page.keyboard.press("ControlOrMeta+a")
    lab.page.keyboard.type("q1.check(6)")
    for _ in ("while editing", "and again"):
        runs = lab.page.evaluate(count := f"{PANEL}.content.activeCell.model.executionCount")
        lab.page.keyboard.press("Shift+Enter")
        assert_at(lab, "answer")
        lab.page.wait_for_function(f"{count} > {runs}")
        expect(answer.get_by_text("Right.")).to_be_visible()
    lab.page.keyboard.press("ArrowRight")
    assert_at(lab, "words")


def test_each_number_typed_replaces_the_last(lab):
    slide = go_to(lab, "own explorer")
    box = slide.get_by_role("textbox", name="x, typed")
    for typed, clicks in (("0.3", 1), ("0.5", 1), ("0.7", 0), ("0.2", 2)):
        if clicks:
            box.click(click_count=clicks)
        lab.page.keyboard.type(typed)
        assert box.inner_text() == typed
        lab.page.keyboard.press("Enter")
        expect(slide.locator(".asp-numbers b")).to_have_text(typed[-1])


def test_what_was_seen_is_open_on_its_slide_and_leaving_returns_there_with_it_folded(lab):
    seen = go_to(lab, "seen")
    expect(seen.locator("p")).to_be_visible()
    assert seen.locator("details").evaluate("node => node.open")  # as an older browser needs
    lab.page.get_by_title("Exit Deck").click()
    expect(lab.page.locator(".jp-Deck")).to_have_count(0)
    expect(seen).to_be_in_viewport()
    expect(seen.locator("p")).to_be_hidden()
    lab.page.wait_for_timeout(1500)  # JupyterLab is still laying itself out
    assert 0 < seen.bounding_box()["y"] < 600


def test_a_slide_hides_only_the_code_that_just_calls_up_a_question_or_a_figure(lab):
    shown = {"own explorer": True, "answer": True, "worked figure": True}
    shown |= {"question": False, "figure": False, "explorer": False}
    assert {name: go_to(lab, name).locator(".cm-content").is_visible() for name in shown} == shown
    lab.stop_deck()
    expect(cell(lab, "explorer").locator(".cm-content")).to_be_visible()


def test_the_check_of_a_deck_sees_what_is_too_wide_or_too_tall(server):
    *others, wide, tall = server.slides()
    server.stop_deck()
    assert wide.too_wide == [CELLS[name][1].source for name in ("wide maths", "wide code")]
    assert wide.height < 720 < tall.height
    assert not [slide for slide in others if slide.too_wide or slide.height > 720]
