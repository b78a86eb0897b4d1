"""Still figures, shown as PNG with alt text."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from html import escape
from typing import Concatenate, ParamSpec

import numpy as np
from IPython.display import display
from matplotlib import get_data_path, style
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from asp_tutor.explorers.style import DPI, GREY, HEIGHT, INK, STYLE, WIDTH

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure."""

    png: bytes
    alt: str

    def __repr__(self) -> str:
        return f"Figure: {self.alt}"

    def bundle(self) -> tuple[dict[str, bytes | str], dict[str, object]]:
        """The data and metadata of a notebook output."""
        shown = {"width": round(100 * WIDTH), "alt": self.alt}
        return {"image/png": self.png, "text/plain": repr(self)}, {"image/png": shown}

    def _ipython_display_(self) -> None:
        data, metadata = self.bundle()
        display(data, metadata=metadata, raw=True)
        # JupyterLab gives a PNG no alt attribute, so the description also stands as a caption.
        caption = f'<p class="asp-caption" style="font-size:90%"><i>{escape(self.alt)}</i></p>'
        display({"text/html": caption, "text/plain": ""}, raw=True)


@contextmanager
def styled() -> Iterator[None]:
    """The workbook's style, whatever the notebook has set."""
    with style.context(["default", STYLE]):
        yield


def new_figure(height: float = HEIGHT) -> Figure:
    """An empty figure of the workbook's width, unknown to pyplot."""
    figure = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def render(figure: Figure) -> RendererAgg:
    """Draw the figure, and return what holds its pixels."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return canvas.get_renderer()


def pixels(renderer: RendererAgg) -> Image.Image:
    """A copy of what has been drawn so far."""
    return Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")


def as_png(image: Image.Image) -> bytes:
    """A PNG file, which takes a fiftieth of the memory that the pixels do."""
    file = io.BytesIO()
    image.save(file, "png", compress_level=3)  # a quarter quicker than usual, and a tenth larger
    return file.getvalue()


def release(renderer: RendererAgg) -> None:
    """Free 4 MB of pixels. Every text holds on to the renderer that drew it, so it is shrunk."""
    RendererAgg.__init__(renderer, 1, 1, DPI)


def captioned(image: Image.Image, title: str, numbers: list[str], footer: str) -> Image.Image:
    """`image` under a title, with key numbers and a footer beneath: an explorer on paper."""
    margin = 20
    lines: list[tuple[str, ImageFont.FreeTypeFont, str]] = []
    for pieces, gap, font, colour in (
        (numbers, "   |   ", _font("", 27), INK),
        (footer.split(" "), " ", _font("", 22), GREY),
    ):
        line = ""
        for piece in pieces:
            if line and font.getlength(line + gap + piece) > image.width - 2 * margin:
                lines.append((line, font, colour))
                line = ""
            line += gap + piece if line else piece
        lines.append((line, font, colour))
    top, spacing = 56, 38
    page = Image.new("RGB", (image.width, top + image.height + spacing * len(lines) + 16), "white")
    page.paste(image, (0, top))
    pen = ImageDraw.Draw(page)
    pen.text((margin, 12), title, INK, _font("-Bold", 29))
    for row, (line, font, colour) in enumerate(lines):
        pen.text((margin, top + image.height + 8 + spacing * row), line, colour, font)
    return page


def _font(weight: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(f"{get_data_path()}/fonts/ttf/DejaVuSans{weight}.ttf", size)


def picture(
    alt: str, *, height: float = HEIGHT
) -> Callable[[Callable[Concatenate[Figure, _Arguments], None]], Callable[_Arguments, Picture]]:
    """Turn `draw(figure, ...)` into a function of the other arguments that returns a Picture."""

    def decorate(
        draw: Callable[Concatenate[Figure, _Arguments], None],
    ) -> Callable[_Arguments, Picture]:
        @wraps(draw)
        def show(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Picture:
            with styled():
                figure = new_figure(height)
                draw(figure, *args, **kwargs)
                renderer = render(figure)
                png = as_png(pixels(renderer))
                release(renderer)
                return Picture(png, alt)

        return show

    return decorate
