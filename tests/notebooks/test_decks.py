"""A lecture can be given from the slides alone. test_browser.py sees that they fit."""

import re

import nbformat
import pytest

from tests.everything import CHAPTERS, ROOT

PLANS = (ROOT / "docs/lecture-plans.md").read_text(encoding="utf-8").split("\n## ")[1:]
SEEN = "What you should have seen"
# The start page and the computer class are worked through, and not presented.
DECKS = [path for path in CHAPTERS if path.name[:2] not in ("00", "09")]
each_deck = pytest.mark.parametrize("path", DECKS, ids=lambda path: path.stem)


def on_slides(path):
    cells = nbformat.read(path, 4).cells
    return [cell.source for cell in cells if cell.metadata.slideshow.slide_type != "skip"]


@each_deck
def test_all_that_the_plan_names_is_in_the_deck(path):
    number, deck = int(path.name[:2]), "\n".join(on_slides(path))
    (plan,) = (plan for plan in PLANS if plan.startswith(f"{number}."))
    exercises = re.findall(r"exercise (\d+\.\d+)", plan)
    assert not [name for name in exercises if f'exercise("{name}"' not in deck]
    columns = " ".join(re.findall(r"(?m)^\| [\d–]+ \|(.*?)\|", plan))
    sections = re.findall(r"(?<!exercise )(?<![\d.])\d+\.\d+", columns)
    assert sections and not [name for name in sections if f"## {name} " not in deck]


@each_deck
def test_a_deck_opens_with_its_question_and_answers_it(path):
    first, *others = on_slides(path)
    assert "?" in first and any(cell.startswith("## The answer") for cell in others)


@each_deck
def test_each_predict_is_followed_by_what_was_seen_which_is_folded_in_the_notebook(path):
    for passage in "\n".join(on_slides(path)).split("### Predict")[1:]:
        assert f"<details><summary><b>{SEEN}" in passage, passage[:200]
    cells = nbformat.read(path, 4).cells
    asked = [cell for cell in cells if "### Predict" in cell.source]
    assert all(cell.metadata.slideshow.slide_type != "skip" for cell in asked)
