"""The button that takes a table from the student's computer, for chapter 9."""

from functools import cache
from html import escape

import ipywidgets as widgets

from asp_book.uploading import Upload


@cache
def upload_button() -> Upload:
    """The kernel's one button. A new one at each Run All would drop the student's file."""
    status = widgets.HTML("Nothing uploaded yet.")
    upload = Upload(widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx"), status)

    def acknowledge(_: object) -> None:
        if file := upload.file:
            status.value = f"Got <code>{escape(file.name)}</code>. Now run the cells below."

    upload.button.observe(acknowledge, "value")
    return upload
