"""A matplotlib figure in two layers, so that a slider redraws only what moves.

The axes are drawn once, as a PNG. What moves is drawn over them as SVG: a few kilobytes a frame,
sharp at any zoom, and with no pixels to compress.
"""

import io
import re
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from matplotlib import rc_context
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.textpath import TextToPath
from PIL import Image

from asp_lib.teaching.pictures import as_png, new_figure, pixels, render, styled
from asp_lib.teaching.style import DPI, GREY, STYLE

_POINTS_PER_INCH = 72  # what matplotlib's SVG renderer works in
_TYPESETTER = TextToPath()
_measure_text = lru_cache(maxsize=512)(_TYPESETTER.get_text_width_height_descent)


class _Renderer(RendererSVG):
    """Shares text measurements between frames; a new renderer would repeat them all."""

    def __init__(self, width: float, height: float, file: Any) -> None:
        super().__init__(
            width, height, file, metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
        )
        self._text2path = _TYPESETTER

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return _measure_text(s, prop.copy(), ismath)


class Stage:
    """Fixed axes, and whatever is drawn on them for one frame."""

    def __init__(self, build_axes: Callable[[Any], Any], height: float) -> None:
        with styled():
            self.figure = new_figure(height)
            self.axes = build_axes(self.figure)
            self.backdrop = as_png(render(self.figure))
        self.figure.set_layout_engine("none")
        self.figure.set_dpi(_POINTS_PER_INCH)
        for ax in self.figure.axes:
            ax.set_autoscale_on(False)
            # The limits are fixed, yet matplotlib would still measure all that is added.
            for measuring in ("_update_patch_limits", "_update_line_limits"):
                vars(ax)[measuring] = lambda artist: None
        self._fixed = {artist for ax in self.figure.axes for artist in ax.get_children()}

    @contextmanager
    def frame(self) -> Iterator[Any]:
        """Give the axes to draw on, and clear them afterwards."""
        with rc_context(STYLE):
            try:
                yield self.axes
            finally:
                for artist in self.moving():
                    artist.remove()
                for ax in self.figure.axes:
                    ax.containers.clear()
                    ax.set_prop_cycle(None)

    def moving(self) -> list[Any]:
        """What this frame has drawn, from back to front."""
        drawn = [a for ax in self.figure.axes for a in ax.get_children() if a not in self._fixed]
        return sorted(drawn, key=lambda artist: artist.get_zorder())

    def svg(self) -> str:
        """This frame's layer."""
        return self._svg(self.moving())

    def ghost_svg(self) -> str:
        """This frame's curves and outlines in grey, to compare later frames with."""
        ghosts = []
        for artist in self.moving():
            if isinstance(artist, Line2D) and artist.get_label() != "guide":
                artist.set(color=GREY, markerfacecolor=GREY, linewidth=1.4, alpha=0.6)
            elif isinstance(artist, Patch | Collection):
                artist.set(facecolor="none", edgecolor=GREY, linewidth=1, alpha=0.8, hatch=None)
            else:
                continue
            ghosts.append(artist)
        return self._svg(ghosts)

    def flattened(self) -> Image.Image:
        """Both layers of the first frame as one image."""
        self.figure.set_dpi(DPI)
        for artist in self.moving():
            self.figure.draw_artist(artist)
        image = pixels(self.figure)
        self.figure.set_dpi(_POINTS_PER_INCH)
        return image

    def _svg(self, artists: list[Any]) -> str:
        file = io.StringIO()
        width, height = self.figure.bbox.size
        renderer = _Renderer(width, height, file)
        for artist in artists:
            artist.draw(renderer)
        renderer.finalize()
        # Inline SVG shares one page: its style sheet would restyle it all, and its ids must differ.
        body = file.getvalue().partition("</defs>")[2]
        body = re.sub(r'( id="|href="#|url\(#)', rf"\1f{uuid.uuid4().hex[:6]}", body)
        body = re.sub(r"(?<=\.\d\d)\d{4}(?=[ \n\"])", "", body)
        body = " ".join(line.strip() for line in body.splitlines())
        return (
            f'<svg viewBox="0 0 {width:g} {height:g}" aria-hidden="true" stroke-linejoin="round" '
            f'style="position:absolute;left:0;top:0;width:100%">{body}'
        )
