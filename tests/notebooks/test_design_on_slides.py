"""Chapter 6's design can be followed from its slides, with no step or result left in the notes."""

import re

import nbformat

from asp_lib import uct
from tests.everything import ROOT


def test_every_step_of_the_uct_design_is_worked_on_a_slide():
    cells = nbformat.read(ROOT / "notebooks/06_uct_model.ipynb", 4).cells
    deck = [cell for cell in cells if cell.metadata.slideshow.slide_type != "skip"]
    steps = re.findall(r"### Step (\d+)\.", "\n".join(cell.source for cell in deck))
    assert steps == [str(number) for number in range(1, 15)]
    worked = "\n".join(
        cell.outputs[0].data["text/plain"] for cell in deck if ".work(" in cell.source
    )
    assert not [step.lhs for step in uct.STEPS if f": {step.lhs} = " not in worked]
