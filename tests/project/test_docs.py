"""What the docs show works as they say."""

import re

import pytest

from asp_lib import cmas, symbols
from asp_tutor import questions
from asp_tutor.questions.exercises import Exercise
from tests.everything import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_authors_worked_exercise_gives_its_verdicts():
    text = (ROOT / "docs/authoring.md").read_text(encoding="utf-8")
    written, by_hand = re.findall(r'(?s)```python\n("2\.18".*?)```', text)
    names = vars(symbols) | vars(questions) | {"cmas": cmas}
    task = Exercise("2.18", eval(f"{{{written}}}", names)["2.18"], None)
    assert task.answer == pytest.approx(eval(f"{{{by_hand}}}")["2.18"]) and task.check(0.295)
    assert "MLSS" in task.check(0.236).message and "upside down" in task.check(3.39).message


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading_in_it(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
