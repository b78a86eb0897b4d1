"""A printable HTML report that needs no network, script or maths font. It knows no chapter."""

import base64
import os
import pathlib
from collections.abc import Callable, Iterable
from html import escape
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextToPath
from numpy.typing import ArrayLike

from asp_book.files import write_new
from asp_lib.core.results import Html, Table
from asp_tutor.cards import Message, Tint
from asp_tutor.explorers.pictures import Picture, styled
from asp_tutor.worksheets.working import WorkedLine

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
@page { margin: 18mm 18mm 20mm; @bottom-center { content: counter(page); font: 9pt sans-serif } }
body { font: 10pt/1.4 system-ui, sans-serif; color: #222; background: white;
  max-width: 178mm; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 20pt; line-height: 1.2; margin: 0 0 0.3em }
h2 { font-size: 13.5pt; border-bottom: 1.5px solid #0072B2; margin: 1.5em 0 0.6em }
h3 { font-size: 11pt; margin: 1.2em 0 0.4em }
h2, h3 { break-after: avoid }
table { border-collapse: collapse; width: 100%; margin: 0.6em 0 1em; break-inside: avoid }
th, td { padding: 0.12em 0.8em 0.12em 0; border-bottom: 1px solid #ddd; vertical-align: top;
  font-size: 9.5pt }
th { border-color: #777 }
sub { line-height: 0 }
p { margin: 0.4em 0 }
.warnings { border: 1.5px solid #D55E00; padding: 0.4em 0.8em; margin: 0.8em 0; font-size: 9pt;
  line-height: 1.3 }
.warnings h3 { font-size: 9.5pt; margin: 0.4em 0 0.1em }
.warnings ul { margin: 0; padding-left: 1.2em }
figure { margin: 1em 0; break-inside: avoid }
img { width: 100% }
figcaption, .line > span { font-size: 9pt; color: #555 }
.line { display: flex; gap: 1em; align-items: center; padding: 0.15em 0; break-inside: avoid;
  border-bottom: 1px solid #eee }
.line > span { flex: 0 0 42mm; line-height: 1.2 }
.line > div { min-width: 0; font-size: 11pt }
.line svg { margin: 0.15em 0.3em 0.15em 0; max-width: 100%; overflow: visible }
@media print { body { margin: 0; padding: 0; max-width: none } }
"""
_EM = 100  # the size at which matplotlib lays out glyphs
_LETTERS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


class Check(NamedTuple):
    """A requirement, what was found, and whether it holds: None if that cannot be told."""

    requirement: str
    found: str
    passes: bool | None


def check_table(checks: Iterable[Check], found: str = "Found") -> Table:
    """Checks with their verdicts."""
    verdicts = {True: "passes", False: Html("<b>FAILS</b>"), None: Html("<b>NOT CHECKED</b>")}
    rows = [[check.requirement, check.found, verdicts[check.passes]] for check in checks]
    return Table(["Check", found, "Verdict"], rows)


def save_new(path: object, html: Callable[[], str]) -> Message:
    """Write `html()` to a new file, and say how that went. A file that exists is left alone."""
    if not isinstance(path, str | os.PathLike) or not pathlib.Path(path).name.strip(". "):
        advice = 'Put a file name in place of the dots, as in `report.save("report.html")`.'
        return Message(f"Nothing is saved yet. {advice}", Tint.ASIDE)
    target = pathlib.Path(path).expanduser()
    if target.suffix.lower() not in (".html", ".htm"):
        target = target.with_name(f"{target.name}.html")
    # Character references inside <code> are neither Markdown nor maths.
    name = "".join(c if c.isalnum() else f"&#{ord(c)};" for c in str(target))
    try:
        write_new(target, html().encode(errors="replace"))
    except FileExistsError:
        why = "exists already and was left as it is. Choose another name, or delete it first"
        return Message(f"**Not saved.** <code>{name}</code> {why}.", Tint.WRONG)
    except OSError as error:
        why = f"cannot be written: {error.strerror}"
        return Message(f"**Not saved.** <code>{name}</code> {why}.", Tint.WRONG)
    return Message(f"Saved <code>{name}</code>. Download it from the file list.", Tint.RIGHT)


class Page:
    """A document, built from the top down. All text is escaped on its way in.

    Warnings stand together under the title and `lead`, however late they are added.
    """

    def __init__(self, title: str, lead: str) -> None:
        self._title, self._lead = escape(title), escape(lead)
        self._warnings: dict[str, list[str]] = {}
        self._body: list[str] = []
        self._sections = 0
        self._typesetter = TextToPath()
        self._glyphs: dict[str, tuple[ArrayLike, ArrayLike]] = {}

    def warn(self, topic: str, warnings: Iterable[str]) -> None:
        """Add warnings under a topic, leaving out any that the page already has."""
        for text in warnings:
            if not any(text in known for known in self._warnings.values()):
                self._warnings.setdefault(topic, []).append(text)

    def section(self, title: str) -> None:
        """Start the next numbered section."""
        self._sections += 1
        self.write(f"{self._sections}. {title}", "h2")

    def checks(self, checks: list[Check], found: str = "Found") -> None:
        """Add a table of checks, and a warning for each that does not pass."""
        self.table(check_table(checks, found))
        for topic, verdict in (("Checks that fail", False), ("Not checked", None)):
            unmet = (c for c in checks if c.passes == verdict)
            self.warn(topic, (f"Wanted: {c.requirement}. Found: {c.found}." for c in unmet))

    def write(self, text: str, tag: str = "p") -> None:
        """Add a paragraph, or a heading."""
        self._body.append(f"<{tag}>{text if isinstance(text, Html) else escape(text)}</{tag}>")

    def table(self, table: Table) -> None:
        """Add a table with its notes."""
        self._body.append(table._repr_html_())

    def figure(self, picture: Picture) -> None:
        """Add a picture with its caption."""
        png, alt = base64.b64encode(picture.png).decode(), escape(picture.alt)
        self._body.append(
            f'<figure><img src="data:image/png;base64,{png}" alt="{alt}">'
            f"<figcaption>{alt}</figcaption></figure>"
        )

    def working(self, lines: Iterable[WorkedLine]) -> None:
        """Add worked lines. Each part is a drawing of its own, so a long line can break."""
        for line in lines:
            symbol, formula, *rest = line.parts
            with styled():
                parts = [f"{symbol} = {formula}", *(f"= {part}" for part in rest)]
                maths = "".join(map(self._maths, parts))
            self._body.append(
                f'<div class="line"><span>{escape(line.label)}</span>'
                f'<div role="img" aria-label="{escape(repr(line))}">{maths}</div></div>'
            )

    def html(self) -> str:
        """The whole file."""
        glyphs = "".join(
            f'<path id="{name}" d="{_outline(*shape)}"/>' for name, shape in self._glyphs.items()
        )
        warnings = "".join(
            f"<h3>{escape(topic)}</h3><ul>{''.join(f'<li>{escape(t)}</li>' for t in texts)}</ul>"
            for topic, texts in self._warnings.items()
        )
        box = [f'<div class="warnings" role="note">{warnings}</div>'] if warnings else []
        body = "\n".join([f"<h1>{self._title}</h1><p>{self._lead}</p>", *box, *self._body])
        return (
            '<!DOCTYPE html>\n<html lang="en-GB"><head><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{self._title}</title><style>{_STYLE}</style></head><body>\n{body}\n"
            f'<svg width="0" height="0" style="position:absolute"><defs>{glyphs}</defs></svg>'
            "</body></html>\n"
        )

    def _maths(self, latex: str) -> str:
        text = "$" + latex.replace(r"\frac", r"\dfrac") + "$"
        font = FontProperties(size=_EM, math_fontfamily="stix")
        width, height, depth = self._typesetter.get_text_width_height_descent(text, font, True)
        placed, glyphs, bars = self._typesetter.get_glyphs_mathtext(font, text)
        self._glyphs |= glyphs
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


def _outline(vertices: ArrayLike, codes: ArrayLike) -> str:
    if not np.size(vertices):
        return ""
    return "".join(
        _LETTERS[code] + " ".join(f"{x:.1f}" for x in points) if code in _LETTERS else "Z"
        for points, code in Path(vertices, codes).iter_segments(simplify=False)
    )
