"""The player in JupyterLab, whose kernel may be far away or gone. test_book.py has it on a page."""

import os

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from asp_tutor.explorers.frames import BROWSER_FILES
from asp_tutor.explorers.view import NO_SLIDERS
from tools.lab import CHROMIUM, PANEL, jupyterlab
from tools.refresh import KERNEL

pytestmark = pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("ASP_REQUIRE_BROWSER"),
    reason="Chromium was not found; install it or set ASP_CHROMIUM to run the browser tests",
)
expect.set_options(timeout=60_000)
IMPORT = "from asp_tutor import explore\n"
OWN = 'explore(lambda x, y: {}, x=(0, 10, 2), y=(0, 5000, 1000), ylabel="Sum")'
FOR_EVER = 10**8  # ms
# One frame takes two seconds, as when the machine is busy with something else.
ONE_SLOW_FRAME = """import time
from dataclasses import replace
quick = explore(lambda x, y: x + y + 1, x=(0, 10, 2), y=(0, 5000, 1000))
def draw(ax, *, x, y):
    time.sleep(2 if (x, y) == (3, 100) else 0)
    return quick.draw(ax, x=x, y=y)
replace(quick, draw=draw)"""
ONLY_GET_MODEL = """from asp_tutor.explorers.view import _Player
before, after = _Player._esm.split("model.widget_manager")
_Player._esm = before + "({get_model: (id) => model.widget_manager.get_model(id)})" + after
explore(lambda x, y: x + y + 1, x=(0, 10, 2), y=(0, 5000, 1000))"""
UNEVEN = """from dataclasses import replace
from asp_tutor.explorers.controls import Slider
uneven = Slider("x", 0, 10, 1.9, step=0.1, coarse=(2, 0.5))
replace(explore(lambda x: 2 * x, x=(0, 10)), controls={"x": uneven})"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("player")
    notebook = new_notebook(cells=[new_code_cell(IMPORT + OWN.format("x + y"))])
    notebook.metadata.kernelspec = KERNEL
    nbformat.write(notebook, folder / "own.ipynb")
    with jupyterlab(folder) as running:
        yield running


@pytest.fixture
def lab(server):
    server.page.set_viewport_size({"width": 1280, "height": 720})
    server.open("own.ipynb")
    server.run_all()
    expect(number(server.page)).to_have_text("1,002")
    yield server
    server.add_delay(0)
    server.close()


def number(page):
    return page.get_by_role("status", name="Key numbers").locator("b")


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def type_in(page, name, text, key):
    box = page.get_by_role("textbox", name=f"{name}, typed")
    box.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)
    page.keyboard.press(key)
    return box


def rerun(lab, source):
    cell = f"{PANEL}.content.widgets[0].model.sharedModel"
    lab.page.evaluate(f"text => {cell}.setSource(text)", IMPORT + source)
    lab.run_all()


def wait_until_x_is_ready(page):
    page.wait_for_selector(".asp-player[data-ready='0']")


def test_a_ready_slider_needs_no_kernel_and_another_never_borrows_its_numbers(lab):
    page = lab.page
    type_in(page, "y", "0", "Enter")
    slider(page, "x").focus()
    wait_until_x_is_ready(page)
    lab.add_delay(FOR_EVER)
    type_in(page, "x", "7", "Enter")
    assert number(page).inner_text() == "7"
    type_in(page, "x", "0", "Enter")
    slider(page, "x").focus()
    for tenths in range(1, 101):
        page.keyboard.press("ArrowRight")
        assert float(number(page).text_content()) == tenths / 10
    slider(page, "y").press("ArrowRight")
    assert number(page).inner_text() == "–"
    expect(page.get_by_role("alert").filter(has_text="Waiting for Python")).to_be_visible()
    assert page.locator(".asp-moving svg").count() == 0


def test_drawing_ahead_outlasts_a_slow_frame_a_shifting_page_and_a_lost_request(lab):
    page = lab.page
    rerun(lab, ONE_SLOW_FRAME)
    expect(number(page)).to_have_text("1,003")
    type_in(page, "y", "100", "Enter")
    expect(number(page)).to_have_text("103")
    slider(page, "x").focus()
    # The mouse rests on y. As the page shifts, it comes to lie over the picture.
    page.locator(".asp-remark").evaluate("node => { node.style.height = '80px' }")
    wait_until_x_is_ready(page)

    type_in(page, "y", "200", "Enter")
    expect(number(page)).to_have_text("203")
    lab.add_delay(FOR_EVER)
    slider(page, "x").focus()
    page.wait_for_timeout(1000)
    assert page.locator(".asp-player").get_attribute("data-ready") == ""
    lab.add_delay(0)
    wait_until_x_is_ready(page)


def test_an_explorer_needs_only_what_anywidget_promises(lab):
    page = lab.page
    rerun(lab, ONLY_GET_MODEL)
    expect(number(page)).to_have_text("1,003")
    type_in(page, "x", "7", "Enter")
    expect(number(page)).to_have_text("1,008")
    wait_until_x_is_ready(page)
    lab.add_delay(FOR_EVER)
    type_in(page, "y", "0", "Enter")
    expect(page.locator(".asp-problem")).to_contain_text("press Download")
    assert number(page).inner_text() == "–"


def test_a_browser_that_lacks_anywidget_shows_the_still_picture_and_no_dead_slider(server):
    page = server.page
    page.route("**/lab/extensions/anywidget/**", lambda route: route.abort())
    try:
        server.open("own.ipynb")
        rerun(server, OWN.format("x + y"))
        expect(page.get_by_text(NO_SLIDERS)).to_be_visible()
        expect(page.locator(".asp-stand-in img")).to_be_visible()
        expect(page.locator(".noUi-handle:visible")).to_have_count(0)
    finally:
        page.unroute_all()
        server.close()


def test_a_slider_with_uneven_stops_is_stepped_typed_and_reset(lab):
    page = lab.page
    rerun(lab, UNEVEN)
    expect(number(page)).to_have_text("3.8")
    for doubled in ("4", "5", "6"):
        slider(page, "x").press("ArrowRight")
        expect(number(page)).to_have_text(doubled)
    expect(type_in(page, "x", "0,4", "Enter")).to_have_text("0.4")
    expect(number(page)).to_have_text("0.8")
    expect(type_in(page, "x", "7.1", "Tab")).to_have_text("7")
    expect(page.locator(".asp-remark")).to_contain_text("nearest stop is 7")
    page.get_by_role("button", name="Reset").click()
    expect(number(page)).to_have_text("3.8")


def test_typed_values_pins_reruns_and_narrow_screens(lab):
    page = lab.page
    expect(page.get_by_text(NO_SLIDERS)).to_be_hidden()
    type_in(page, "y", "0", "Tab")
    expect(number(page)).to_have_text("2")
    page.get_by_role("button", name="Pin", exact=True).click()
    expect(type_in(page, "x", "2,5", "Tab")).to_have_text("2.5")
    expect(page.locator(".asp-numbers")).to_contain_text("2.5 was\N{NO-BREAK SPACE}2")
    expect(page.locator(".asp-legend")).to_have_text("Pinned in grey: x 2, y 0")
    assert page.locator(".asp-pinned .asp-curve").count() == 2
    expect(type_in(page, "y", "2,500", "Enter")).to_have_text("2500")
    expect(type_in(page, "x", "two", "Tab")).to_have_text("2.5")
    expect(page.locator(".asp-remark")).to_contain_text("not a number")
    expect(type_in(page, "x", "99", "Enter")).to_have_text("10.0")
    expect(page.locator(".asp-remark")).to_contain_text("from 0 to 10")
    page.get_by_role("button", name="Reset").click()
    expect(page.locator(".asp-numbers")).to_have_text("Sum1,002")

    rerun(lab, OWN.format("x * y"))
    expect(number(page)).to_have_text("2,000")
    type_in(page, "x", "2,5", "Enter")
    expect(number(page)).to_have_text("2,500")

    for width, least in ((820, 350), (390, 200)):
        page.set_viewport_size({"width": width, "height": 900})
        if width == 390:
            lab.command("application:toggle-left-area")
        page.wait_for_timeout(500)
        assert page.locator(".asp-picture").bounding_box()["width"] > least
        assert all(track.bounding_box()["width"] > 90 for track in page.locator(".noUi-base").all())


@pytest.mark.parametrize(
    "ending",
    [
        "restartKernel()",
        "shutdown()",
        "session.kernel.requestExecute({code: 'import os; os._exit(1)'})",
    ],
)
def test_an_explorer_says_when_its_kernel_has_gone(lab, ending):
    page = lab.page
    page.evaluate(f"async () => {{ await {PANEL}.sessionContext.{ending} }}")
    expect(page.locator(".asp-warning")).to_contain_text("Run All Cells")
    slider(page, "y").dispatch_event("keydown", {"key": "ArrowRight"})
    expect(page.locator(".asp-numbers b")).to_have_text("–")
    assert page.locator(".asp-moving svg").count() == 0


def test_an_explorer_says_when_the_network_is_lost_and_carries_on_when_it_is_back(lab):
    page, kernel = lab.page, f"{PANEL}.sessionContext.session.kernel"
    # A socket that never opens stands for a network that is down.
    page.evaluate(
        f"""() => {{
            const settings = {kernel}.serverSettings
            window.realSocket = settings.WebSocket
            settings.WebSocket = class {{ close() {{}} }}
            {kernel}.reconnect().catch(() => {{}}) }}"""
    )
    expect(page.locator(".asp-warning")).to_contain_text("connection to Python is lost")
    type_in(page, "y", "2000", "Enter")
    assert number(page).inner_text() == "–"
    page.evaluate(f"() => {{ {kernel}.serverSettings.WebSocket = window.realSocket }}")
    page.evaluate(f"{kernel}.reconnect()")
    expect(page.locator(".asp-warning")).to_be_empty()
    # JupyterLab may put back the value that the kernel last heard. The number must follow either.
    page.wait_for_function(
        """handle => document.querySelector('.asp-numbers b').textContent.replace(',', '')
            === String(Number(handle.getAttribute('aria-valuenow')) + 2)""",
        arg=slider(page, "y").element_handle(),
    )


def test_the_frames_held_are_bounded_and_drawing_ahead_ends(server):
    page = server.page
    page.goto("about:blank")
    page.add_script_tag(path=BROWSER_FILES / "supply.js")
    held, asked, nearest = page.evaluate(
        """() => {
            const stops = [...Array(1000).keys()], queue = []
            const frame = values => ({values, svg: 'x'.repeat(40000)})
            const scene = {controls: [{stops}, {stops}], first: frame([500, 0])}
            const supply = new Supply(scene, request => queue.push(request), () => {})
            let asked = 0
            for (const other of [0, 1, 2]) {
                while (!supply.fetch([500, other], 0) && asked < 5000) {
                    const {id, wanted} = queue.shift()
                    asked += wanted.length
                    supply.receive({id, frames: wanted.map(frame), milliseconds: 5})
                }
            }
            const held = [0, 1, 2].flatMap(other => stops.filter(x => supply.frame([x, other])))
            return [held.length, asked, supply.frame([501, 2]).values]
        }"""
    )
    assert held * 40_000 <= 4e6 and asked < 300 and nearest == [501, 2]
