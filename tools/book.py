"""Build the chapters, with their saved outputs, into a searchable HTML book."""

import argparse
import json
import re
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from html import escape
from itertools import repeat
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

from asp_book import exercise
from asp_tutor.cards import Tint
from asp_tutor.explorers.frames import BROWSER_FILES
from asp_tutor.explorers.messages import SceneData
from tools.book_frames import scenes
from tools.book_prose import for_a_reader, without_notebook_sections
from tools.refresh import NOTEBOOKS

_HERE = Path(__file__).parent
_STATIC = [BROWSER_FILES / "player.js", BROWSER_FILES / "player.css"]
_STATIC += [_HERE / name for name in ("book.js", "book_fit.js", "book_search.js", "book.css")]
_SETTINGS = {
    "project": "Activated sludge workbook",
    "html_title": "Activated sludge workbook",
    "author": "the workbook's authors",
    "copyright": "2026, MIT licence",
    "extensions": ["myst_nb", "sphinx-mathjax-offline", "tools.book_search"],
    "myst_enable_extensions": ["dollarmath"],
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "html_theme": "sphinx_book_theme",
    "nb_code_prompt_show": "Show the chapter's set-up code",
    "nb_code_prompt_hide": "Hide the chapter's set-up code",
    # The sidebar has a search box already.
    "html_theme_options": {"use_download_button": False, "navbar_persistent": []},
    "html_static_path": ["static"],
    "html_css_files": [path.name for path in _STATIC if path.suffix == ".css"],
    "html_js_files": [path.name for path in _STATIC if path.suffix == ".js"],
    "html_copy_source": False,
}
_INDEX = """# Activated sludge workbook

This is the reading copy. Its sliders work with no Python behind them, one at a time from their
starting values. Each exercise has its hints and its solution folded beneath it. To move several
sliders together, run the code and have your answers checked, open the chapters in JupyterLab.

```{toctree}
:glob:
:maxdepth: 1

[0-9]*
```
"""
_NEEDS_A_KERNEL = re.compile(
    r"carry_button\(\)|\w+\.use\(\)|figures\.your_day\(q5\)|progress\(.*\)|#.*"
)
_NO_SKELETON = re.compile(r"\w+\.check\(\.\.\.\)")
_ONLY_A_FIGURE = re.compile(r"figures\.\w+\([^\n]*\)")


def for_reading(notebook: NotebookNode, players: dict[int, list[SceneData]]) -> NotebookNode:
    """The notebook without what only works in a kernel. `players` holds each cell's scenes."""
    cells = []
    asked: dict[str, str] = {}  # each question's id, by its variable
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    prose = without_notebook_sections(c.source for c in notebook.cells if c.cell_type != "code")
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            gone = any(map(_is_left_out, notebook.cells[index + 1 : index + 2]))
            cell.source = for_a_reader(next(prose), next_cell_is_shown=not gone)
            cells.append(cell)
            continue
        if _NEEDS_A_KERNEL.fullmatch(cell.source):
            continue
        cells.append(cell)
        asked.update(questions := re.findall(r'(\w+) = exercise\("([\w.]+)"', cell.source))
        answered = re.search(r"(?m)^(\w+)\.check\(", cell.source)
        if answered and answered[1] in asked:
            cell.outputs = []
            if _NO_SKELETON.fullmatch(cell.source):
                cells.pop()
            cells.append(new_markdown_cell(_help(asked[answered[1]])))
        elif cell is first:
            cell.metadata.tags = ["hide-input"]
        elif questions or _ONLY_A_FIGURE.fullmatch(cell.source):
            cell.metadata.tags = ["remove-input"]
        # These stand in for widgets: an explorer's still, or the upload button's line of text.
        cell.outputs = [out for out in cell.outputs if "still" not in _our_marks(out)]
        if "..." in cell.source:  # Its aside asks for the dots to be filled in.
            cell.outputs = [out for out in cell.outputs if not _is_an_aside(out)]
        cells += [new_markdown_cell(_player(scene)) for scene in players.get(index, ())]
        for output in cell.outputs:
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata.mystnb = {"image": {"alt": alt}}
            if text := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = for_a_reader(text)
    notebook.cells = cells
    return notebook


def _is_left_out(cell: NotebookNode) -> bool:
    return any(rule.fullmatch(cell.source) for rule in (_NEEDS_A_KERNEL, _NO_SKELETON))


def _is_an_aside(output: NotebookNode) -> bool:
    return f"rgb({Tint.ASIDE})" in output.get("data", {}).get("text/markdown", "")


def _our_marks(output: NotebookNode) -> dict[str, bool]:
    return output.get("metadata", {}).get("asp_lib", {})


def _help(exercise_id: str) -> str:
    task = exercise(exercise_id)
    hints = task.question.hints
    parts = {f"Hint {n} of {len(hints)}": hint for n, hint in enumerate(hints, 1)}
    parts["Solution"] = task.solution().text
    return "\n\n".join(
        f'<details class="asp-help"><summary>{name}</summary>\n\n'
        f"{for_a_reader(text, next_cell_is_shown=False)}\n\n</details>"
        for name, text in parts.items()
    )


def _player(scene: SceneData) -> str:
    still = f'<noscript><img src="{scene["still"]}" alt="{escape(scene["alt"])}"></noscript>'
    html = f'<div class="asp-explorer" data-scene="{escape(json.dumps(scene))}">{still}</div>'
    return f"```{{raw}} html\n{html}\n```"


def _write_chapter(path: Path, source: Path, book: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    players = scenes(notebook, path.name[:2], book)
    nbformat.write(for_reading(notebook, players), source / path.name)


def build(chapters: list[Path], folder: Path) -> int:
    """Build these chapters into `folder`, and return Sphinx's status. Any warning fails it."""
    with tempfile.TemporaryDirectory() as scratch:
        source, drawn = Path(scratch, "source"), Path(scratch, "drawn")
        (source / "static").mkdir(parents=True)
        drawn.mkdir()
        for path in _STATIC:
            shutil.copy(path, source / "static")
        settings = _SETTINGS | {"nb_output_folder": f"{scratch}/outputs"}
        settings["html_extra_path"] = [str(drawn)]
        if len(chapters) < len(list(NOTEBOOKS.glob("*.ipynb"))):
            settings["suppress_warnings"] = ["myst.xref_missing"]  # links to the other chapters
        configuration = "\n".join(f"{name} = {value!r}" for name, value in settings.items())
        (source / "conf.py").write_text(configuration, encoding="utf-8")
        (source / "index.md").write_text(_INDEX, encoding="utf-8")
        with ProcessPoolExecutor(2) as pool:
            list(pool.map(_write_chapter, chapters, repeat(source), repeat(drawn)))
        return build_main(["-q", "-W", "-E", "-d", f"{scratch}/trees", str(source), str(folder)])


def main() -> None:
    """Build the whole book."""
    parser = argparse.ArgumentParser(prog="python run.py book", description=__doc__)
    parser.add_argument("folder", metavar="DIR", nargs="?", default="build/book", type=Path)
    folder = parser.parse_args().folder
    if status := build(sorted(NOTEBOOKS.glob("*.ipynb")), folder):
        sys.exit(status)
    print(f"Open {folder / 'index.html'}")


if __name__ == "__main__":
    main()
