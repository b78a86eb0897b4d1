"""The book's Markdown as HTML. Links, images and any other markup stay text."""

from functools import cache, lru_cache

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from asp_tutor.pages.typesetting import typeset


@lru_cache(maxsize=256)
def as_line(markdown: str) -> Markup:
    """One line."""
    return Markup(_reader().renderInline(markdown))


@lru_cache(maxsize=256)
def as_blocks(markdown: str) -> Markup:
    """Paragraphs, lists and tables."""
    return Markup(_reader().render(markdown))


@cache
def _reader() -> MarkdownIt:
    reader = MarkdownIt("commonmark", {"html": False}).enable("table")
    reader.disable(["link", "image", "autolink", "reference", "hr", "heading", "lheading"])
    reader.use(dollarmath_plugin, allow_labels=False, double_inline=True)
    for rule in ("math_inline", "math_inline_double"):
        reader.add_render_rule(rule, lambda _, tokens, at, *__: typeset(tokens[at].content))
    reader.add_render_rule(
        "math_block", lambda _, tokens, at, *__: f"<p>{typeset(tokens[at].content)}</p>"
    )
    return reader
