"""The static book in Chromium, from disk and from a web host."""

import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.everything import CHAPTERS
from tests.notebooks.test_player import number, pytestmark, slider, type_in  # noqa: F401
from tools import book
from tools.lab import CHROMIUM, bring_into_view, shows_explorer

START, DESIGN = CHAPTERS[0], CHAPTERS[3]
SCROLLS_SIDEWAYS = """all => all
    .filter(node => node.scrollWidth > node.clientWidth + 1)
    .filter(node => /auto|scroll/.test(getComputedStyle(node).overflowX))
    .map(node => node.textContent)"""
MATRIX = r"$\displaystyle \left[\begin{matrix}" + " & ".join("0" * 15) + r"\end{matrix}\right]$"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The start page, and the chapter with the most worked lines, less its slow explorers."""
    design = nbformat.read(DESIGN, 4)
    design.cells = [cell for cell in design.cells if not shows_explorer(cell)]
    added = (
        f"## 3.99 Added\n\n{MATRIX}\n\n<details><summary>Fold</summary>\n\nA quokka.\n\n</details>"
    )
    design.cells.append(nbformat.v4.new_markdown_cell(added))
    nbformat.write(design, copy := tmp_path_factory.mktemp("source") / DESIGN.name)
    built = tmp_path_factory.mktemp("book")
    assert book.build([START, copy], built) == 0
    return built


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 360, "height": 800}) as tab:
        tab.set_default_timeout(60_000)
        errors = []
        tab.on("pageerror", lambda error: errors.append(error))
        yield tab
    assert not errors


@pytest.fixture
def host(folder):
    handler = partial(SimpleHTTPRequestHandler, directory=folder.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{folder.name}"
        server.shutdown()


def search(page, query):
    box = page.locator(".bd-search-container input")
    box.fill(query)
    with page.expect_navigation():
        box.press("Enter")
    expect(page.locator("#search-results > p")).to_contain_text(re.compile("found|Nothing"))
    return page.locator(".asp-hits li")


def test_a_number_finds_its_exercise_or_section_and_no_longer_number(page, folder):
    page.goto((folder / "search.html").as_uri())
    expect(search(page, "3.12").locator("a").first).to_contain_text("Exercise 3.12:")
    expect(search(page, "section 3.99").locator("a")).to_have_text(["3.99 Added"])
    titles = search(page, "3.1").locator("a").all_inner_texts()
    assert {re.match(r"\D*[\d.]+", title)[0] for title in titles[:2]} == {"3.1", "Exercise 3.1"}
    for query in ("3.9999", "<(?", "quokka dichromate"):
        assert search(page, query).count() == 0
    assert page.get_by_text("Nothing in the book").is_visible()

    search(page, "exercise 0.2").locator("a").first.click()
    expect(page.locator("mark", has_text="0.2").first).to_be_in_viewport()


def test_a_hit_shows_the_chapters_words_and_opens_at_them_marked(page, folder, host):
    for address in (folder.as_uri(), host):
        page.goto(f"{address}/search.html")
        hit = search(page, "Slimes, and flocs")
        expect(hit.locator("p")).to_contain_text("make a slime that glues the cells into clumps")
        expect(hit.locator("mark").first).to_have_text("slime")
        hit.locator("a").click()
        expect(page.locator("mark", has_text="slime")).to_be_in_viewport()


def test_a_hit_opens_its_fold_and_a_phone_loses_no_result(page, folder):
    page.goto((folder / "search.html").as_uri())
    search(page, "quokka").locator("a").click()
    expect(page.locator("mark", has_text="quokka")).to_be_in_viewport()

    page.locator("details").evaluate_all("all => all.forEach(fold => { fold.open = true })")
    page.wait_for_function(
        f"!({SCROLLS_SIDEWAYS})([...document.querySelectorAll('article :is(p, div, pre)')]).length"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    sizes = "all => all.map(node => parseFloat(getComputedStyle(node).fontSize))"
    wrapped = page.locator(".asp-wrapped").evaluate_all(sizes)
    assert len(wrapped) > 20 and min(wrapped) >= 12
    assert page.locator("mjx-math").last.bounding_box()["height"] < 30  # the matrix is in one row


def test_the_book_plays_from_disk_and_loads_only_what_is_reached_for(page, folder):
    loaded = []
    page.on("request", lambda request: loaded.append(request.url))
    page.goto((folder / "00_start_here.html").as_uri())
    bring_into_view(page, page.locator(".asp-explorer"))
    expect(number(page)).to_have_text("6.0 h")
    assert not [url for url in loaded if re.search(r"frames/.*\.js|places\.js|^http", url)]
    box = type_in(page, "flow", "10,000", "Enter")
    box.click()
    page.keyboard.type("40,000")
    page.keyboard.press("Tab")
    expect(number(page)).to_have_text("3.0 h")  # 24 × 5,000/40,000
    slider(page, "tank volume").press("End")
    expect(number(page)).to_have_text("9.6 h")  # 24 × 8,000/20,000, with the flow put back
    expect(box).to_have_value("20000")
    expect(page.get_by_text("one control moves at a time")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    # A worked line is fitted again when its fold opens, on a screen that has become narrower.
    page.set_viewport_size({"width": 220, "height": 800})
    solution = page.locator("details", has_text="Solution 0.1")
    solution.locator("summary").click()
    line = solution.locator("mjx-math").first
    expect(line).to_contain_class("asp-wrapped")
    assert line.evaluate("node => node.getBoundingClientRect().right") <= 220

    page.set_viewport_size({"width": 1400, "height": 800})
    (folder / "frames/00-1-1.js").unlink()
    page.reload()
    slider(page, "flow").press("End")
    expect(page.get_by_text("could not be loaded")).to_be_visible()
    assert number(page).inner_text() == "–"
    assert page.locator(".search-button__button:visible, .bd-search:visible").count() == 1
