"""LaTeX as outlines, by matplotlib. A page holds each letter's outline once."""

import re
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from typing import Any

from numpy.typing import ArrayLike

_EM = 100  # the size at which matplotlib lays out glyphs
_DEEPEST = 8  # brackets, one inside another
_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C"}  # SVG's, for matplotlib's codes
_OPENING, _CLOSING = ("{", r"\left"), ("}", r"\right")
_BRACKET_OR_EQUALS = re.compile(r"\\(?:left|right)(?![a-z])|\\.|[{}=]")
_AS_MATPLOTLIB_HAS_IT = (
    (r"\\displaystyle\s*|\\(?:begin|end)\{aligned\}|(?<!\\)&", ""),
    (r"\\t?frac", r"\\dfrac"),
    (r"\\[lg]e(?![a-z])", r"\g<0>q"),
    (r"\s+", " "),
)

_GLYPHS: dict[str, Any] = {}  # all that have been drawn, by name


def typeset(tex: str, label: str = "") -> str:
    """The maths as HTML, which a screen reader speaks as `label`, or else as it was written."""
    plain = tex
    for pattern, replacement in _AS_MATPLOTLIB_HAS_IT:
        plain = re.sub(pattern, replacement, plain)
    rows = ["".join(map(_drawn, _pieces(row))) for row in re.split(r"\\\\(?:\[\w+\])?", plain)]
    inside = "".join(f'<span class="row">{row}</span>' for row in rows) if rows[1:] else rows[0]
    spoken = escape(label or plain.strip())
    return f'<span class="maths" role="img" aria-label="{spoken}">{inside}</span>'


def glyphs_in(html: str) -> set[str]:
    """The names of the glyphs that some typeset maths needs."""
    return set(re.findall(r'<use href="#([^"]+)"', html))


@lru_cache(maxsize=1024)
def glyph_outline(name: str) -> str:
    """One of those, as an SVG path."""
    return _outline(*_GLYPHS[name])


def _pieces(row: str) -> Iterator[str]:
    """A row cut before each of its equals signs, so that a long one can break there."""
    start = 0
    for sign, depth in _depths(row):
        if sign[0] == "=" and depth == 0 and row[start : sign.start()].strip():
            yield row[start : sign.start()].strip()
            start = sign.start()
    if last := row[start:].strip():
        yield last


def _depths(tex: str) -> Iterator[tuple[re.Match[str], int]]:
    depth = 0
    for sign in _BRACKET_OR_EQUALS.finditer(tex):
        if sign[0] in _OPENING:
            depth += 1
        elif sign[0] in _CLOSING:
            depth -= 1
        yield sign, depth


@lru_cache(maxsize=2048)
def _drawn(tex: str) -> str:
    """What matplotlib cannot set, or could not set quickly, is shown as it was written."""
    from matplotlib import rc_context, rcParamsDefault
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    as_written = f"<code>{escape(tex)}</code>"
    if any(depth > _DEEPEST for _, depth in _depths(tex)):
        return as_written
    text, font = f"${tex}$", FontProperties(size=_EM, math_fontfamily="stix")
    try:
        # A notebook may have set another.
        with rc_context({"mathtext.default": rcParamsDefault["mathtext.default"]}):
            width, height, depth = text_to_path.get_text_width_height_descent(text, font, True)
            placed, glyphs, bars = text_to_path.get_glyphs_mathtext(font, text, _GLYPHS, True)
    except (ValueError, RecursionError):
        return as_written
    _GLYPHS.update(glyphs)
    marks = [
        f'<use href="#{name}" transform="translate({x:.0f} {y:.0f}) scale({scale:.3g})"/>'
        for name, x, y, scale in placed
    ]
    marks += [f'<path d="{_outline(*bar)}"/>' for bar in bars]
    return (
        f'<svg viewBox="0 {depth - height:.0f} {width:.0f} {height:.0f}" '
        f'style="width:{width / _EM:.2f}em;vertical-align:{-depth / _EM - 0.15:.2f}em">'
        f'<g transform="scale(1 -1)">{"".join(marks)}</g></svg>'
    )


def _outline(vertices: Any, codes: ArrayLike) -> str:
    from matplotlib.path import Path

    if not len(vertices):  # a space
        return ""
    return "".join(
        _COMMANDS[int(code)] + " ".join(f"{x:.1f}" for x in points) if code in _COMMANDS else "Z"
        for points, code in Path(vertices, codes).iter_segments(simplify=False)
    )
