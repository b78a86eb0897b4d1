"""How long a chapter takes, by the one rule that docs/authoring.md gives."""

import re

from nbformat import NotebookNode

from asp_book.contents import QUESTIONS
from asp_tutor.questions import Brief, Fit, Question

WORDS_A_MINUTE = 120
MINUTES_A_CELL = 1
MINUTES_AN_EXPLORER = 4
MINUTES_BY_KIND = {"choice": 2, "words": 2, "number": 5, "formula": 5, "balance": 8}
MINUTES_BY_KIND |= {"steps": 10, "function": 10, "problem": 0}  # Its parts are counted.
MINUTES_A_FIT = 15
_EXTRA = "## More practice"


def allowance(notebook: NotebookNode) -> str:
    """The words in which a chapter states its time."""
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    worked = [source for source in code if not re.search(r"\bq\d+[a-z]?\b", source)]
    reading = len(re.findall(r"\S*\w\S*", prose)) / WORDS_A_MINUTE + sum(
        MINUTES_AN_EXPLORER if "figures.explore_" in source else MINUTES_A_CELL for source in worked
    )
    before_practice = " ".join(cell.source for cell in notebook.cells).partition(_EXTRA)[0]
    asked = set(re.findall(r'exercise\("([\w.]+)"', before_practice))
    exercises = sum(_minutes(QUESTIONS[name]) for name in asked)
    return f"Allow {_rounded(reading)} for the reading and {_rounded(exercises)} for the exercises"


def _minutes(question: Question) -> int:
    if hasattr(question, "minutes"):  # a chapter's own kind of question
        return question.minutes
    if isinstance(question, Brief):
        return 10 + 2 * len(question.choices) ** 2  # Each choice bears on every other.
    return MINUTES_A_FIT if isinstance(question, Fit) else MINUTES_BY_KIND[question.kind]


def _rounded(minutes: float) -> str:
    hours, quarters = divmod(round(minutes / 15), 4)
    if not hours:
        return f"{5 * round(minutes / 5)} minutes"
    if (hours, quarters) == (1, 0):
        return "an hour"
    return f"{hours}{['', '¼', '½', '¾'][quarters]} hours"
