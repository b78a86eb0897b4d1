"""A printable HTML report that needs no network, script or maths font. It knows no chapter."""

import base64
import os
import pathlib
from collections.abc import Callable, Iterable
from typing import NamedTuple

from markupsafe import Markup

from asp_book.files import write_new
from asp_lib.core.results import Html, Table
from asp_tutor.cards import Message, Tint
from asp_tutor.explorers.pictures import Picture
from asp_tutor.pages.rendering import render
from asp_tutor.worksheets.working import WorkedLine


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
        advice = 'Put a file name in place of the dots, as in `.save("report.html")`.'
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
        self._title, self._lead = title, lead
        self._warnings: dict[str, list[str]] = {}
        self._parts: list[tuple[str, object]] = []
        self._sections = 0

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
        self._parts.append((tag, Markup(text) if isinstance(text, Html) else text))

    def table(self, table: Table) -> None:
        """Add a table with its notes."""
        self._parts.append(("table", Markup(table._repr_html_())))

    def figure(self, picture: Picture) -> None:
        """Add a picture with its caption."""
        png = base64.b64encode(picture.png).decode()
        self._parts.append(("figure", {"png": png, "alt": picture.alt}))

    def working(self, lines: Iterable[WorkedLine]) -> None:
        """Add worked lines."""
        self._parts += [("line", line) for line in lines]

    def html(self) -> str:
        """The whole file."""
        content = {"lead": self._lead, "warnings": self._warnings, "parts": self._parts}
        return "".join(render("report", title=self._title, **content))
