"""A Sphinx extension that lists each section's and exercise's text for book_search.js.

Sphinx's own search knows only which page holds a word. It ignores numbers, and it fetches its
excerpts, which a page opened from disk may not do.
"""

import json
import re
from pathlib import Path
from typing import Any, TypedDict

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

_PASSAGES = "h1, h2, h3, h4, p:not(tr p), tr, pre:not(.hide pre)"
_EXERCISE = re.compile(r"Exercise \d+\.\d+: ")


class Place(TypedDict):
    """A section or an exercise. Each passage, from the title on, is an element's id and text."""

    page: str
    chapter: str
    passages: list[tuple[str, str]]


def places_in(body: BeautifulSoup, page: str) -> list[Place]:
    """The places on a page. Each passage in `body` is given an id."""
    places: list[Place] = []
    section, exercise, card = [], [], None
    for number, node in enumerate(body.select(_PASSAGES)):
        node["id"] = f"at-{number}"
        passage = (f"at-{number}", text := _text(node))
        chapter = places[0]["passages"][0][1] if places else text
        if node.name.startswith("h"):
            section = [passage]
            places.append({"page": page, "chapter": chapter, "passages": section})
        elif _EXERCISE.match(text) and node.find_parent(class_="cell_output"):
            exercise, card = [passage], node.parent
            places.append({"page": page, "chapter": chapter, "passages": exercise})
        elif node.find_parent(class_="asp-help") or any(outer is card for outer in node.parents):
            exercise.append(passage)
        else:
            section.append(passage)
    return places


def _text(node: Tag) -> str:
    cells = node.select("th, td") or [node]
    text = " · ".join(filter(None, (cell.get_text().strip() for cell in cells)))
    return " ".join(text.removesuffix("#").split())  # a heading ends in its link


def setup(app: Sphinx) -> None:
    """Collect the places as the chapters are written, and save them at the end."""
    places: list[Place] = []

    def collect(_: Sphinx, page: str, template: str, context: dict[str, Any], tree: object) -> None:
        if page[0].isdigit():
            body = BeautifulSoup(context["body"], "html.parser")
            places.extend(places_in(body, f"{page}.html"))
            context["body"] = str(body)

    def save(_: Sphinx, error: Exception | None) -> None:
        if error:
            return
        data = json.dumps(places, separators=(",", ":"))
        Path(app.outdir, "places.js").write_text(f"document.currentScript.data = {data};\n")
        for sphinxs_own in ("searchindex.js", "_static/searchtools.js"):
            Path(app.outdir, sphinxs_own).write_text("")  # The theme still asks for them.

    app.set_html_assets_policy("always")  # Excerpts have maths in them.
    app.connect("html-page-context", collect)
    app.connect("build-finished", save)
