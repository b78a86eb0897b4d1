"""The workbook in JupyterLab, in Chromium."""

import os
import re
import shutil

import nbformat
import pytest
from playwright.sync_api import expect

from tests.everything import CHAPTERS, ROOT
from tools.lab import CHROMIUM, PANEL, bring_into_view, jupyterlab, move_slider, shows_explorer

pytestmark = pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("ASP_REQUIRE_BROWSER"),
    reason="Chromium was not found; install it or set ASP_CHROMIUM to run the browser tests",
)
START = "00_start_here.ipynb"
PATIENCE = 60_000  # ms
# What an explorer shows, or null while it waits for a frame.
FRAME = """node => node.querySelector('.asp-waiting') || !node.querySelector('.asp-moving') ? null
    : ['.asp-moving', '.asp-numbers'].map(part => node.querySelector(part).innerHTML).join()"""
OVERFLOWING = "all => all.filter(node => node.offsetWidth > node.parentNode.clientWidth).length"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A copy laid out like a clone."""
    root = tmp_path_factory.mktemp("clone")
    shutil.copy(ROOT / "pyproject.toml", root)
    shutil.copytree(ROOT / "notebooks", root / "notebooks")
    return root / "notebooks"


@pytest.fixture(scope="module")
def server(folder):
    with jupyterlab(folder) as running:
        yield running


@pytest.fixture
def lab(server):
    yield server
    server.close()


def shown(page, explorer):
    return page.wait_for_function(FRAME, arg=explorer).json_value()


def assert_follows(page, explorer, handle):
    before = shown(page, explorer)
    move_slider(page, handle)
    changed = f"""([node, before]) => ![null, before].includes(({FRAME})(node))
        && !node.textContent.includes('Waiting for Python') && node.textContent"""
    text = page.wait_for_function(changed, arg=[explorer, before]).json_value()
    assert "could not be drawn" not in text


def assert_live_on_a_slide(lab, explorer):
    assert explorer.evaluate("node => parseFloat(getComputedStyle(node).fontSize)") >= 18
    assert_follows(lab.page, explorer, explorer.query_selector(".noUi-handle"))
    active = f"{PANEL}.content.activeCellIndex"
    here = lab.page.evaluate(active)
    for key, place in (
        ("PageDown", ">"),
        ("ArrowLeft", "=="),
        ("ArrowRight", ">"),
        ("PageUp", "=="),
    ):
        lab.page.keyboard.press(key)
        # The keys work again once the focus has left a cell that is no longer shown.
        ready = "!document.activeElement.closest('.jp-Cell:not(.jp-deck-mod-onscreen)')"
        lab.page.wait_for_function(f"{active} {place} {here} && {ready}")
    assert lab.page.locator(".Toastify__toast").count() == 0


def assert_clean(page):
    prose = page.evaluate(
        """[...document.querySelectorAll('.jp-MarkdownOutput, .jp-OutputArea-output')].map(node => {
            const copy = node.cloneNode(true)
            copy.querySelectorAll('mjx-container, code, style').forEach(part => part.remove())
            return copy.textContent }).join(' ')"""
    )
    assert len(prose) > 1000
    assert not re.findall(r".{0,30}(?:\$|\\[a-z]{2}|\*\*|Traceback|model not found).{0,30}", prose)
    assert page.locator("mjx-merror, [data-mime-type$='stderr']").count() == 0


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_after_run_all_every_slider_works_and_every_slide_fits(lab, path):
    count = sum(map(shows_explorer, nbformat.read(path, 4).cells))
    lab.open(path.name)
    lab.run_all()
    lab.wait_for_every_cell()
    explorers = lab.page.locator(".asp-explorer")
    expect(explorers).to_have_count(count, timeout=PATIENCE)
    # Elements, and not locators, each use of which would search the whole long page again.
    for explorer in explorers.element_handles():
        start = shown(lab.page, explorer)
        bring_into_view(lab.page, explorer)
        assert not explorer.eval_on_selector_all(".widget-slider", OVERFLOWING)
        reset = explorer.query_selector(".asp-button:text-is('Reset')")
        for handle in explorer.query_selector_all(".noUi-handle"):
            assert_follows(lab.page, explorer, handle)
            reset.click()
            back = f"([node, start]) => ({FRAME})(node) === start"
            lab.page.wait_for_function(back, arg=[explorer, start])
    assert_clean(lab.page)
    # One live slide stands for all. It is tried here, to save running a chapter a second time.
    untried = path.name == "01_kinetics.ipynb"
    misfits = {}
    for number, slide in enumerate(lab.slides(), 1):
        if not 40 < slide.height <= 720 or slide.too_wide:
            misfits[number] = slide
        assert not [source for source in slide.code if source.startswith("derive(")]
        if untried and (explorer := lab.page.query_selector(".jp-deck-mod-visible .asp-explorer")):
            assert_live_on_a_slide(lab, explorer)
            untried = False
    assert not misfits
    assert not untried, "no slide shows an explorer"


def test_saved_work_reopens_with_answers_and_pictures(lab, folder):
    shutil.copy(folder / START, original := folder / "original.json")
    lab.open(START)
    index = lab.cell_sources().index("q1.check(...)")
    lab.page.evaluate(
        f"{PANEL}.content.widgets[{index}].model.sharedModel.setSource('q1.check(6)')"
    )
    lab.run_all()
    lab.command("docmanager:save")
    lab.page.wait_for_function(f"!{PANEL}.context.model.dirty")
    lab.close()

    # Reopen it where it is, and as a download dropped alone into another folder.
    (folder / "elsewhere").mkdir()
    shutil.copy(folder / START, folder / "elsewhere")
    for name in (START, f"elsewhere/{START}"):
        lab.open(name)
        assert "q1.check(6)" in lab.cell_sources()
        expect(lab.page.get_by_text(re.compile(r"Right\."))).to_have_count(1, timeout=PATIENCE)
        expect(lab.page.locator(".jp-RenderedImage img")).to_have_count(2, timeout=PATIENCE)
        assert_clean(lab.page)
    lab.run_all()
    explorer = lab.page.wait_for_selector(".asp-explorer")
    assert_follows(lab.page, explorer, explorer.wait_for_selector(".noUi-handle"))

    # The start page's button takes the same download, and its link opens the new copy.
    with lab.page.expect_file_chooser() as chooser:
        lab.page.get_by_role("button", name="Your notebook").click()
    chooser.value.set_files(folder / START)
    lab.page.get_by_role("link", name="00_start_here_mine_1.ipynb").click()
    lab.page.wait_for_function(f"{PANEL}.context.path.includes('mine') && {PANEL}.context.isReady")
    assert "q1.check(6)" in lab.cell_sources()
    original.replace(folder / START)
