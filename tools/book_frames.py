"""Draw the static book's frames. A kernel runs each chapter, as explorers may use its variables."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from asp_tutor.explorers.explorer import Explorer
from asp_tutor.explorers.frames import Painter
from asp_tutor.explorers.messages import SceneData
from tools.refresh import KERNEL, NOTEBOOKS

SCENE = "application/vnd.asp-scene+json"


def scenes(notebook: NotebookNode, chapter: str, book: Path) -> dict[int, list[SceneData]]:
    """Write a chapter's frames under `book`, and return each cell's scenes, by its index."""
    start = (
        f"import sys; sys.path.insert(0, {str(NOTEBOOKS.parent)!r})\n"
        f"__import__('tools.book_frames').book_frames.intercept({chapter!r}, {str(book)!r})"
    )
    stills = [index for index, cell in enumerate(notebook.cells) if any(map(is_still, _out(cell)))]
    cells = notebook.cells[: max(stills, default=-1) + 1]
    sources = [start, *(cell.source if cell.cell_type == "code" else "" for cell in cells)]
    copy = new_notebook(cells=list(map(new_code_cell, sources)), metadata={"kernelspec": KERNEL})
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.copytree(NOTEBOOKS / "data", Path(scratch, "data"))
        folder = {"metadata": {"path": scratch}}
        NotebookClient(copy, resources=folder, extra_arguments=["--log-level=ERROR"]).execute()
    return {
        index: [
            out.data[SCENE] for out in _out(copy.cells[index + 1]) if SCENE in out.get("data", {})
        ]
        for index in stills
    }


def is_still(output: NotebookNode) -> bool:
    """Whether a saved output is an explorer's still picture."""
    return "asp_lib" in output.get("metadata", {}) and "image/png" in output.data


def intercept(chapter: str, book: str) -> None:
    """In the kernel: from now on, showing an explorer writes its files and shows its scene."""
    written: list[str] = []

    def write(explorer: Explorer) -> None:
        written.append(name := f"frames/{chapter}-{len(written) + 1}")
        display({SCENE: write_frames(explorer, name, Path(book))}, raw=True)

    shell: Any = get_ipython()
    shell.display_formatter.ipython_display_formatter.for_type(Explorer, write)


def write_frames(explorer: Explorer, name: str, book: Path) -> SceneData:
    """One file for each control, with the others at their starts. Return the player's scene."""
    painter = Painter(explorer)
    (book / name).parent.mkdir(parents=True, exist_ok=True)
    (book / f"{name}.png").write_bytes(painter.stage.backdrop)
    (book / f"{name}-still.png").write_bytes(painter.still.png)
    scene = painter.for_player(f"{name}.png")
    scene["still"] = f"{name}-still.png"
    for number, (key, control) in enumerate(zip(explorer.controls, scene["controls"], strict=True)):
        if control["start"] not in control["stops"]:
            control["stops"] = sorted([*control["stops"], control["start"]])
        frames = [painter.frame(explorer.starts | {key: stop}) for stop in control["stops"]]
        if failed := next((frame for frame in frames if frame.failure), None):
            raise RuntimeError(f"{explorer.title}, at {failed.settings}") from failed.failure
        control["file"] = f"{name}-{number + 1}.js"
        data = json.dumps([frame.for_player() for frame in frames], separators=(",", ":"))
        script = f"document.currentScript.data = {data};\n"
        (book / control["file"]).write_text(script, encoding="ascii")
    return scene


def _out(cell: NotebookNode) -> list[NotebookNode]:
    return cell.get("outputs", [])
