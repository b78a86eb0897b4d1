"""Rebuild notebooks, with their outputs, from the chapters' texts."""

import argparse
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from asp_book.carrying.editions import unrun_notebook
from asp_book.contents import TEXTS
from asp_book.files import KERNEL, METADATA, NOTEBOOKS
from asp_tutor.explorers.server import keep_stills


def digest(notebook: Any) -> str:
    """A fingerprint of what was typed into a notebook."""
    typed = [(cell.cell_type, cell.source.strip()) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(typed).encode()).hexdigest()[:16]


def refresh(text_path: Path, notebooks: Path = NOTEBOOKS) -> None:
    """Run one chapter's text, and write both it and its notebook in a fixed form."""
    notebook_path = notebooks / f"{text_path.stem}.ipynb"
    notebook = unrun_notebook(text_path)
    if notebook_path.exists():
        saved = nbformat.read(notebook_path, as_version=4)
        if digest(saved) not in (digest(notebook), saved.metadata.get("refreshed_from")):
            raise SystemExit(
                f"{notebook_path.name} has edits that its text lacks, so it was left alone. "
                "To drop them, delete the notebook. To keep them in place of the text, run:\n"
                f'jupytext --to md:myst --output "{text_path}" "{notebook_path}"'
            )
    # Without the jupytext version, an upgrade rewrites nothing.
    header = {"notebook_metadata_filter": "kernelspec,-jupytext", "default_lexer": "ipython3"}
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL, "jupytext": header})
    _write(text_path, jupytext.writes(notebook, fmt="md:myst"))

    folder = {"metadata": {"path": notebook_path.parent}}
    client = NotebookClient(
        notebook,
        record_timing=False,
        extra_arguments=["--log-level=ERROR"],
        coalesce_streams=True,
        resources=folder,
    )
    try:
        client.execute()
    except CellExecutionError as error:
        raise SystemExit(
            f"{text_path.name} failed, so its notebook is unchanged.\n{error}"
        ) from None
    keep_stills(notebook)
    notebook.metadata = nbformat.from_dict(METADATA | {"refreshed_from": digest(notebook)})
    _write(notebook_path, nbformat.writes(notebook) + "\n")


def _write(path: Path, text: str) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"wrote {path.name}")


def main() -> None:
    """Refresh the chapters named on the command line, or all of them."""
    parser = argparse.ArgumentParser(prog="python run.py refresh", description=__doc__)
    parser.add_argument("chapters", nargs="*", metavar="NN", help="such as 01; all by default")
    prefixes = tuple(parser.parse_args().chapters) or ("",)
    paths = [p for p in TEXTS if p.name.startswith(prefixes)]
    if not paths:
        sys.exit(f"No chapter starts with {' or '.join(prefixes)}.")
    for path in paths:
        refresh(path)


if __name__ == "__main__":
    main()
