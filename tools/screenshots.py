"""Run a chapter in JupyterLab and photograph it, to read as a student or an audience would."""

import argparse
import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image

from tools.lab import PANEL, Lab, jupyterlab
from tools.refresh import NOTEBOOKS

_PAGE = (1280, 1800)  # a laptop's width, and as tall as is comfortable to look through


def _pages(lab: Lab) -> list[Image.Image]:
    scroller = f"{PANEL}.content.outerNode"
    lab.show_cell(0)
    shots: list[Image.Image] = []
    previous = -1
    while (top := lab.page.evaluate(f"{scroller}.scrollTop")) != previous:
        lab.page.wait_for_timeout(800)
        lab.page.evaluate(
            "document.querySelectorAll('.jp-Cell details').forEach(d => d.open = true)"
        )
        shots.append(Image.open(io.BytesIO(lab.page.locator(".jp-Notebook").screenshot())))
        last = f"{PANEL}.content.widgets.at(-1).node.getBoundingClientRect()"
        if 0 < lab.page.evaluate(f"{last}.bottom") < _PAGE[1]:
            break
        previous = top
        lab.page.evaluate(f"{scroller}.scrollTop += {scroller}.clientHeight - 60")
    return shots


def _slides(lab: Lab) -> list[Image.Image]:
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    shots: list[Image.Image] = []
    for number, slide in enumerate(lab.slides(), 1):
        shots.append(Image.open(io.BytesIO(lab.page.screenshot(animations="disabled"))))
        if slide.height > 720:
            print(f"Slide {number} is {slide.height} pixels high, and only 720 fit.")
        for source in slide.too_wide:
            print(f"Slide {number} runs off the side, in the cell that starts {source[:60]!r}.")
    return shots


def _tiled(shots: list[Image.Image], across: int, down: int, shrink: int) -> list[Image.Image]:
    width, height = (side // shrink + 6 for side in shots[0].size)
    sheets = []
    for start in range(0, len(shots), across * down):
        sheets.append(Image.new("RGB", (across * width, down * height), "grey"))
        for place, shot in enumerate(shots[start : start + across * down]):
            sheets[-1].paste(
                shot.reduce(shrink), (place % across * width, place // across * height)
            )
    return sheets


def main() -> None:
    """Write sheets of pages and of slides to the folder given."""
    parser = argparse.ArgumentParser(prog="python -m tools.screenshots", description=__doc__)
    parser.add_argument("chapter", metavar="NN", help="such as 01")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--dark", action="store_true", help="use JupyterLab's dark theme")
    parser.add_argument("--slides", action="store_true", help="leave out the pages")
    options = parser.parse_args()
    (notebook,) = NOTEBOOKS.glob(f"{options.chapter}*.ipynb")
    options.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(NOTEBOOKS, Path(scratch, "notebooks")))
        with jupyterlab(copy, size=_PAGE) as lab:
            lab.open(notebook.name)
            if options.dark:
                lab.command("apputils:change-theme", theme="JupyterLab Dark")
            lab.run_all()
            sheets = {
                "pages": [] if options.slides else _tiled(_pages(lab), 2, 1, 1),
                "slides": _tiled(_slides(lab), 2, 3, 2),
            }
    for kind, images in sheets.items():
        for number, image in enumerate(images, 1):
            image.save(path := options.folder / f"{options.chapter}-{kind}-{number}.png")
            print(path)


if __name__ == "__main__":
    main()
