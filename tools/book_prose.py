"""Take out of a chapter's prose what speaks to someone who has the notebook open."""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

# Sections whose prose is all about using the notebook. The first three stay as exercises' headings.
_WITH_EXERCISES = ("Check an answer", "Write some maths", "Write a function")
_NOTEBOOK_SECTIONS = (
    *_WITH_EXERCISES,
    "How you are doing",
    "Keep your work",
    "Carry on another day",
)

_CODE_TABLE_OR_PARAGRAPH = re.compile(
    r"(?ms)^```.*?^```|^\|.*?$|"
    r"^(?P<bullet> *(?:[-*]|\d+\.) )?(?P<prose>\S.*?)(?=\n(?:[\n|<]|```|\$\$| *(?:[-*]|\d+\.) )|\Z)"
)
_AFTER_A_SENTENCE = re.compile(r"(?<=[.?!])(?=\s)|(?<=[.?!]\*\*)(?=\s)")
_HOW_TO_TYPE_AN_ANSWER = re.compile(
    r"(<small>Answer with .*?)(?: in quotes|, in one pair of [^.]*)"
)
_ONLY_IN_A_NOTEBOOK = re.compile(
    r"^(?:With your model,|Type (?:it|that|the|`)|You would type )|Shift\+Enter|\*\*Tab\*\*|▸|"
    r"\.(?:hint|solution)\(\)|\bin place of `|\b(?:[Rr]eplace|place of) [\w ]*dots\b|"
    r"\bthis (?:button|notebook)\b|\bBinder\b"
)
# Bacteria are cells too, so it takes both: something to do, and a particular cell to do it in.
_ORDER = re.compile(r"(?i)\b(?:run|type|put|add|copy|change|write|leave|click|call|answer)\b")
_A_CELL = re.compile(
    r"(?i)\b(?:the|this|that|next|grey|any|every|add a|such a|(?:in|into) a new) cell\b(?!['’-])|"
    r"\bcells (?:above|below)\b"
)


def without_notebook_sections(texts: Iterable[str]) -> Iterator[str]:
    """A chapter's Markdown cells, in order. A section may run through several of them."""
    heading = ""
    for text in texts:
        kept = []
        for line in text.splitlines(keepends=True):
            if is_heading := line.startswith(("#", "**Next")):
                heading = line.strip("# \n")
            if heading not in _NOTEBOOK_SECTIONS or (is_heading and heading in _WITH_EXERCISES):
                kept.append(line)
        yield "".join(kept)


def for_a_reader(markdown: str, *, next_cell_is_shown: bool = True) -> str:
    """End each paragraph before any sentence that asks for a cell to be run or typed in.

    The rest of that paragraph goes too, since it says what happens then.
    """

    def suits_a_reader(sentence: str) -> bool:
        words = " ".join(sentence.split())
        asks = _ONLY_IN_A_NOTEBOOK.search(words) or (_ORDER.search(words) and _A_CELL.search(words))
        return not asks and (next_cell_is_shown or "next cell" not in words)

    def shortened(found: re.Match[str]) -> str:
        if not found["prose"]:
            return found[0]
        kept = "".join(takewhile(suits_a_reader, _AFTER_A_SENTENCE.split(found["prose"])))
        return f"{found['bullet'] or ''}{kept}" if kept else ""

    return _CODE_TABLE_OR_PARAGRAPH.sub(shortened, _HOW_TO_TYPE_AN_ANSWER.sub(r"\1", markdown))
