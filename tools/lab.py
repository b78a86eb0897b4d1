"""Drive a private JupyterLab in Chromium, for tests, screenshots and the benchmark."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode
from playwright.sync_api import (
    ElementHandle,
    Locator,
    Page,
    Response,
    ViewportSize,
    sync_playwright,
)

from tools.book_frames import is_still

_BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
CHROMIUM = os.environ.get("ASP_CHROMIUM") or next(filter(None, map(shutil.which, _BROWSERS)), None)
_TUTOR = Path(__file__).resolve().parent.parent / "asp_tutor"
PANEL = "window.jupyterapp.shell.currentWidget"

# Holds back what the page sends to its kernel by `window.addedDelay` ms, as a far server would.
_FAR_AWAY = """{
    const send = WebSocket.prototype.send
    WebSocket.prototype.send = function (data) {
        if (window.addedDelay) setTimeout(() => send.call(this, data), window.addedDelay)
        else send.call(this, data)
    }
}"""


_NEXT_SLIDE = Path(__file__).with_name("next_slide.js").read_text(encoding="utf-8")


@dataclass
class Slide:
    """A slide's height in pixels, the code that it shows, and the cells that run off its side."""

    height: int
    code: list[str]
    too_wide: list[str]


@dataclass
class Lab:
    """One browser tab on one JupyterLab."""

    page: Page
    address: str
    token: str
    server: subprocess.Popen[bytes]

    def open(self, name: str) -> None:
        """Load JupyterLab afresh with one notebook in it, and wait for its kernel."""
        self.page.goto(f"{self.address}/lab/tree/{name}?reset&token={self.token}")
        self.page.wait_for_function(
            f"""name => window.jupyterapp && {PANEL}?.context?.path === name
                && {PANEL}.sessionContext.kernelDisplayStatus === 'idle'""",
            arg=name,
        )
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def command(self, name: str, **args: object) -> None:
        """Run a JupyterLab command to its end."""
        run = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(run, [name, args])

    def run_all(self) -> None:
        """Run every cell, as the Run menu does."""
        self.command("notebook:run-all-cells")
        self.page.wait_for_function(f"{PANEL}.sessionContext.kernelDisplayStatus === 'idle'")

    def wait_for_every_cell(self) -> None:
        """JupyterLab puts a long notebook's cells on the page bit by bit, when it is idle."""
        drawn = f"{PANEL}.content.widgets.every(cell => !cell.isPlaceholder())"
        self.page.wait_for_function(drawn, polling=200, timeout=180_000)

    def add_delay(self, milliseconds: int) -> None:
        """Lengthen every round trip to the kernel, until the page is loaded again."""
        self.page.evaluate("delay => { window.addedDelay = delay }", milliseconds)

    def start_deck(self) -> None:
        """Present the notebook from its first cell."""
        self.page.evaluate(f"{PANEL}.content.activeCellIndex = 0")
        self._switch_deck("deck:start")

    def stop_deck(self) -> None:
        """Leave the deck, if one is open."""
        if self.page.locator(".jp-Deck").count():
            self._switch_deck("deck:stop")

    def _switch_deck(self, command: str) -> None:
        # The deck saves its state, reads it back and obeys it, which can undo the next switch.
        with self.page.expect_response(_reads_the_decks_state) as reading:
            self.command(command)
        reading.value.body()

    def close(self) -> None:
        """Stop the open notebook's kernel, and leave the notebook unsaved."""
        self.stop_deck()  # or the next notebook opens as a deck too
        self.page.evaluate(
            f"""async () => {{
                await {PANEL}.sessionContext.shutdown(); {PANEL}.context.model.dirty = false }}"""
        )

    def cell_sources(self) -> list[str]:
        """What is typed in each cell."""
        return self.page.evaluate(
            f"{PANEL}.content.widgets.map(cell => cell.model.sharedModel.getSource())"
        )

    def show_cell(self, index: int) -> None:
        """Scroll to a cell."""
        self.page.evaluate(f"index => {PANEL}.content.scrollToItem(index, 'start')", index)

    def slides(self) -> Iterator[Slide]:
        """Present the notebook, and yield each slide once it is complete."""
        kinds = self.page.evaluate(
            f"{PANEL}.content.widgets.map(cell => cell.model.getMetadata('slideshow')?.slide_type)"
        )
        shown = [index for index, kind in enumerate(kinds) if kind != "skip"]
        self.wait_for_every_cell()
        self.start_deck()
        for index, following in zip(shown, [*shown[1:], None], strict=True):
            if following is None or kinds[following] == "slide":
                yield Slide(**self.page.evaluate(_NEXT_SLIDE, index))


def _reads_the_decks_state(response: Response) -> bool:
    return (
        response.request.method == "GET" and "settings/@deathbeds/jupyterlab-deck" in response.url
    )


def shows_explorer(cell: NotebookNode) -> bool:
    """Whether a saved cell holds an explorer's still picture."""
    return any(map(is_still, cell.get("outputs", [])))


def bring_into_view(page: Page, part: Locator | ElementHandle) -> None:
    """Scroll until `part` stays put. Cells take their true height only once they are in view."""
    settled = """node => {
        const {left, top, width, height} = node.getBoundingClientRect()
        const under = document.elementFromPoint(left + width / 2, top + height / 2)
        const still = node.contains(under) && node.lastTop === top
        node.lastTop = still ? null : top
        if (!still) node.scrollIntoView({block: 'center'})
        return still
    }"""
    node = part.element_handle() if isinstance(part, Locator) else part
    page.wait_for_function(settled, arg=node, polling=150)


def move_slider(page: Page, handle: Locator | ElementHandle) -> None:
    """Drag a slider's handle, with the mouse, a third of its track toward the farther end."""
    aim = """handle => {
        const track = handle.closest('.noUi-base').getBoundingClientRect()
        const {left, top, width, height} = handle.getBoundingClientRect()
        const [x, y] = [left + width / 2, top + height / 2]
        const reach = (x < track.left + track.width / 2 ? 1 : -1) * track.width / 3
        return handle.contains(document.elementFromPoint(x, y)) ? [x, y, reach] : null
    }"""
    if not (place := handle.evaluate(aim)):
        bring_into_view(page, handle)
        place = handle.evaluate(aim)
    x, y, reach = place
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + reach, y, steps=2)
    page.mouse.up()


@contextmanager
def jupyterlab(
    folder: Path, *, size: tuple[int, int] = (1280, 720), scale: int = 1
) -> Iterator[Lab]:
    """Serve `folder` on loopback with fresh user settings, and open a browser on it."""
    if CHROMIUM is None:
        raise SystemExit("Chromium was not found. Install it, or set ASP_CHROMIUM to its path.")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, token = f"http://127.0.0.1:{port}", secrets.token_hex(16)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        private = {
            f"JUPYTER_{kind}_DIR": f"{home}/{kind}" for kind in ("CONFIG", "DATA", "RUNTIME")
        }
        command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", f"--port={port}", "--expose-app-in-browser"]
        command += ["--LabApp.extension_manager=readonly"]  # the default one asks a registry
        # The clone's own settings and extension, which may be newer than the installed copies.
        private["JUPYTER_CONFIG_PATH"] = str(_TUTOR / "jupyter_settings")
        command += [f"--LabApp.extra_labextensions_path={_TUTOR / 'jupyter_extensions'}"]
        log = Path(home, "server.log")
        with log.open("w") as output:
            environment = os.environ | private | {"JUPYTER_TOKEN": token}
            server = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=output, stderr=output
            )
        try:
            _wait_for(address, server, log)
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=CHROMIUM)
                viewport = ViewportSize(width=size[0], height=size[1])
                page = browser.new_page(viewport=viewport, device_scale_factor=scale)
                page.set_default_timeout(60_000)
                page.add_init_script(_FAR_AWAY)
                page.on("dialog", lambda dialog: dialog.accept())
                yield Lab(page, address, token, server)
        finally:
            server.terminate()
            server.wait()


def _wait_for(address: str, server: subprocess.Popen[bytes], log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        try:
            direct.open(f"{address}/api", timeout=5).close()
            return
        except OSError:
            if server.poll() is not None:
                break
            time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(errors='replace')}")
