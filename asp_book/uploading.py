"""A button that takes a file from the student's computer."""

import io

import ipywidgets as widgets
from IPython.display import display


class Upload:
    """An upload `button`, the file that it holds, and a `status` to show below it."""

    def __init__(self, button: widgets.FileUpload, status: widgets.Widget) -> None:
        self.button, self.status = button, status
        self._box = widgets.VBox([button, status])

    @property
    def file(self) -> io.BytesIO | None:
        """The latest upload, with its `name`, or None if there has been none."""
        if not self.button.value:
            return None
        file = io.BytesIO(self.button.value[-1]["content"])
        file.name = self.button.value[-1]["name"]
        return file

    def __repr__(self) -> str:
        return "Upload button: run this cell to use it."

    def _ipython_display_(self) -> None:
        data = self._box._repr_mimebundle_() | {"text/plain": repr(self)}
        display(data, metadata={"asp_lib": {"still": True}}, raw=True)
