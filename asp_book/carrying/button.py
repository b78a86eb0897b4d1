"""The start page's button, for a student who has no terminal."""

from itertools import count
from pathlib import Path

import ipywidgets as widgets
from IPython.display import display

from asp_book.uploading import Upload
from asp_tutor.cards import Message, Tint
from asp_tutor.maths.spelling import code


def carry_button() -> None:
    """Show a button that takes a saved chapter, and writes today's edition of it in this folder."""
    button = widgets.FileUpload(
        accept=".ipynb", description="Your notebook", layout={"width": "14em"}
    )
    said = widgets.Output()
    upload = Upload(button, said)

    def on_upload(_: object) -> None:
        if file := upload.file:
            message = _carried(file.getvalue(), file.name)
            data = {"text/markdown": message._repr_markdown_()}
            said.outputs += ({"output_type": "display_data", "data": data, "metadata": {}},)

    button.observe(on_upload, "value")
    display(upload)


def _carried(saved: bytes, called: str) -> Message:
    from asp_book.carrying.carry import carry  # Not before it is needed: it loads jupytext.
    from asp_book.files import write_new

    try:
        carried = carry(saved, code(called))
        names = (Path(f"{carried.chapter}_mine_{number}.ipynb") for number in count(1))
        path = next(name for name in names if not name.exists())
        write_new(path, carried.content)
    except (OSError, ValueError) as error:
        return Message(str(error), Tint.WRONG)
    opening = f"Open [`{path}`]({path}), and choose **Run ▸ Run All Cells**."
    return Message(" ".join([opening, *carried.notes]), Tint.RIGHT)
