"""Fill a template. All text is escaped on its way in."""

from collections.abc import Iterator
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from asp_tutor.cards import Tint
from asp_tutor.pages.markdown import as_blocks, as_line
from asp_tutor.pages.typesetting import glyph_outline, glyphs_in, typeset


def render(template: str, /, **values: object) -> Iterator[str]:
    """The page piece by piece, so that a long one is never held whole."""
    used: set[str] = set()

    def glyphs() -> list[tuple[str, str]]:
        """The template asks at its end, when all of its maths has gone by."""
        return [(name, glyph_outline(name)) for name in sorted(used)]

    page = _templates().get_template(f"{template}.html")
    for piece in page.generate(values, kind=template, glyphs=glyphs):
        if "<use " in piece:
            used |= glyphs_in(piece)
        yield piece


def is_rendered_from(template: str, start: bytes) -> bool:
    """Whether the start of a file shows it to be one of that template's pages."""
    return f'<meta name="generator" content="asp-workbook {template}">'.encode() in start


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("asp_tutor.pages"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals["Tint"] = Tint
    templates.filters |= {
        "line": as_line,
        "blocks": as_blocks,
        "maths": lambda tex, label="": Markup(typeset(tex, label)),
        "number": lambda number: f"{number:g}",
        "marks": lambda number: f"{number:g} {'mark' if number == 1 else 'marks'}",
    }
    return templates
