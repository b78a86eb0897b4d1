"""Build the chapters, with their saved outputs, into a searchable HTML book."""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from sphinx.cmd.build import build_main

from asp_lib import exercise
from tools.refresh import NOTEBOOKS

_SETTINGS = {
    "project": "Activated sludge workbook",
    "html_title": "Activated sludge workbook",
    "author": "the workbook's authors",
    "copyright": "2026, MIT licence",
    "extensions": ["myst_nb", "sphinx-mathjax-offline"],
    "myst_enable_extensions": ["dollarmath"],
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "html_theme": "sphinx_book_theme",
    "html_theme_options": {"use_download_button": False},
    "html_static_path": ["static"],
    "html_css_files": ["book.css"],
    "html_copy_source": False,
}
# Wide maths and tables scroll by themselves, so that a phone's page does not.
_CSS = """
.cell_output .output, .cell_output p, div.math { overflow-x: auto; overflow-y: hidden }
.cell_output img { height: auto !important; max-width: 100% }
.cell_output table td, .cell_output table th { padding: 0.2em 0.7em }
details { margin-bottom: 1em }
"""
_INDEX = """# Activated sludge workbook

This is the reading copy. Each explorer is a still picture, and each exercise has its solution
folded beneath it. To move the sliders and have answers checked, open the chapters in JupyterLab.

```{toctree}
:glob:
:maxdepth: 1

[0-9]*
```
"""


def for_reading(notebook: Any) -> Any:
    """The notebook without what only works in a kernel, and with alt text on its pictures."""
    exercise_id = ""
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            continue
        if asked := re.search(r'= exercise\("([\d.]+)"', cell.source):
            exercise_id = asked[1]
            cell.metadata.tags = ["remove-input"]
        elif re.fullmatch(r"\w+\.check\(\.\.\.\)", cell.source):
            solution = exercise(exercise_id).solution().text
            folded = f"<details><summary>Solution</summary>\n\n{solution}\n\n</details>"
            notebook.cells[index] = nbformat.v4.new_markdown_cell(folded)
        for output in cell.outputs:
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata.mystnb = {"image": {"alt": alt}}
    return notebook


def main() -> None:
    """Build the book. Any warning fails the build."""
    parser = argparse.ArgumentParser(prog="python run.py book", description=__doc__)
    parser.add_argument("folder", metavar="DIR", nargs="?", default="build/book", type=Path)
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        (source / "static").mkdir(parents=True)
        settings = _SETTINGS | {"nb_output_folder": f"{scratch}/outputs"}
        configuration = "\n".join(f"{name} = {value!r}" for name, value in settings.items())
        for name, text in {
            "conf.py": configuration,
            "index.md": _INDEX,
            "static/book.css": _CSS,
        }.items():
            (source / name).write_text(text, encoding="utf-8")
        for path in NOTEBOOKS.glob("*.ipynb"):
            nbformat.write(for_reading(nbformat.read(path, as_version=4)), source / path.name)
        status = build_main(["-q", "-W", "-E", "-d", f"{scratch}/trees", str(source), str(folder)])
    if status:
        sys.exit(status)
    print(f"Open {folder / 'index.html'}")


if __name__ == "__main__":
    main()
