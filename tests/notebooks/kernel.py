"""A real kernel, to type into as a student does."""

import re
from contextlib import contextmanager

import nbformat
from jupyter_client.manager import start_new_kernel

from tests.everything import CHAPTERS, ROOT


def code_cells(number):
    (path,) = (path for path in CHAPTERS if path.name.startswith(number))
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def text_of(output):
    data = output.get("data", {})
    shown = data.get("text/markdown") or data.get("text/latex") or data.get("text/plain", "")
    return output.get("text", f"{shown}\n")


class Notebook:
    """Calling it runs a cell, and gives what the cell shows. An error would stop Run All."""

    def __init__(self, client):
        self.client = client

    def __call__(self, source, stops=False):
        outputs = []
        reply = self.client.execute_interactive(
            source,
            output_hook=lambda message: outputs.append(message["content"]),
            timeout=300,
            stop_on_error=False,
        )["content"]
        assert (reply["status"] == "error") == stops, (source, reply.get("evalue"))
        saved = (output.get("metadata", {}).get("asp_lib", {}) for output in outputs)
        self.records = [found["answer"] for found in saved if "answer" in found]
        traceback = "\n".join(line for output in outputs for line in output.get("traceback", ()))
        self.traceback = re.sub(r"\x1b\[[\d;]*m", "", traceback)
        # A stream comes in chunks, which may end anywhere.
        shown = "".join(text_of(output) for output in outputs if {"data", "text"} & output.keys())
        assert "Error in callback" not in shown + self.traceback, "a hook has raised"
        return shown.strip()


@contextmanager
def new_notebook():
    manager, client = start_new_kernel(cwd=ROOT)
    try:
        yield Notebook(client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
