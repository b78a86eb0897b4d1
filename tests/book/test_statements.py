"""Advice in the chapters on which a design would rest, and the Python that they ask of a novice."""

import ast
import re

import nbformat
import pytest

from asp_book import exercise
from asp_lib import cmas, design, nitrification, settler, uct
from tests.everything import CHAPTERS

STORM = {"flow": 54_000, "mlss": 4375, "dsvi": 100}
DAS = {"flow": 21_600, "influent_bod": 250, "effluent_bod": 20, "effluent_solids": 22}
DAS |= {"mlvss": 3500, "return_solids": 10_000, "sludge_age": 10}
DAS |= {"growth_yield": 0.5, "decay_rate": 0.06}


def cells(chapter, kind):
    (path,) = [path for path in CHAPTERS if path.name.startswith(f"{chapter:02}")]
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def stated(chapter, sentence):
    """The numbers that a chapter prints where `sentence` has a #."""
    prose = " ".join(" ".join(cells(chapter, "markdown")).split())
    found = re.search(re.escape(sentence).replace(r"\#", r"(\d[\d,]*(?:\.\d+)?)"), prose)
    assert found, f"Chapter {chapter} no longer says: {sentence}"
    return [float(number.replace(",", "")) for number in found.groups()]


def percent_of_limit(area, return_flow):
    state = settler.state_point(**STORM, area=area, return_flow=return_flow)
    return 100 * state.applied_flux / state.limiting_flux


def test_what_section_7_5_calls_cured_is_within_the_limiting_flux():
    (barely,) = stated(7, "At # m³/d of return flow the line only just clears")
    returned, percent = stated(7, "At # m³/d the applied flux is # % of the limit")
    assert 99 < percent_of_limit(1600, barely) < 100
    assert round(percent_of_limit(1600, returned)) == percent <= 90


def test_what_section_7_5_calls_overloaded_is_beyond_it():
    applied, limit = stated(7, "The applied flux, #, is still above the limit, #, so the settler")
    state = settler.state_point(**STORM, area=1100, return_flow=33_600)
    assert state.applied_flux / 24 == pytest.approx(applied, abs=0.06)
    assert state.limiting_flux / 24 == pytest.approx(limit, abs=0.06)
    assert state.clarification_fails


def test_the_return_pumps_of_section_7_6_leave_a_margin():
    (area,), (returned,) = stated(7, "The plant needs # m²"), stated(7, "the storm takes # m³/d")
    (percent,) = stated(7, "The applied flux is # % of the limit, and the return solids")
    assert round(percent_of_limit(area, returned)) == percent <= 90
    small, percent = stated(7, "Pumps of # m³/d would pass on paper, but at # % of the limit")
    assert round(percent_of_limit(area, small)) == percent


def test_section_7_3_reads_the_weir_limit_both_ways_and_finds_the_solids_loading():
    assert stated(7, "the average flow, # m will do") == [round(21_600 / 186)]
    loading = (54_000 + 16_800) * 4.375 / 24 / (54_000 / 49)
    assert stated(7, "return flow bring # kg/(m²·h)") == [round(loading, 1)]
    state = settler.state_point(**STORM, area=54_000 / 49, return_flow=16_800)
    assert state.limiting_flux / 24 < stated(7, "can carry less than #")[0]


def test_the_lab_sheet_of_section_8_1_balances_round_the_settler():
    flow, mlss = stated(8, "Influent $Q$ | # | MLSS $X_t$ | #")
    (returned,) = stated(8, "Return $Q_r$ | #")
    waste, underflow = stated(8, "Waste $Q_w$ | # | Underflow $X_{rt}$ | #")
    (effluent,) = stated(8, "Effluent solids $X_{et}$ | #")
    entering = (flow + returned) * mlss / 1e6
    leaving = ((returned + waste) * underflow + (flow - waste) * effluent) / 1e6
    said = stated(8, "# t of solids enter this settler each day, and # t leave")
    assert said == [round(entering, 1), round(leaving, 1)] and said[0] == said[1]


def test_a_plant_that_nitrifies_needs_the_return_of_section_3_8():
    (percent,) = stated(3, "needs a return of # % or more")
    # An MLVSS of 2,500 mg/L needs a recycle ratio of only 0.6 by step 6.
    plant = {"sludge_age": 7.5, "mlvss": 2500, "volume": 3100, "air_flow": 295}
    slow, enough = (plant | {"return_flow": share * 140} for share in (percent - 10, percent))
    assert exercise("3.18").check(slow).mistake == "Recycle ratio"
    assert exercise("3.18").check(enough).correct


def test_the_return_solids_of_a_brief_are_no_thicker_than_the_cylinders():
    task = exercise("7.13")
    mlss, _, returned = task.answer.values()
    assert "Return solids" in task.check(task.answer | {"return_flow": 0.95 * returned}).mistake
    assert mlss * (30_000 + returned) / returned == pytest.approx(1e6 / 120, rel=0.005)


@pytest.mark.parametrize("efficiency", [0.35, 0.25, "30 %", [0.08, 0.35]])
def test_a_clean_water_efficiency_gets_a_note(efficiency):
    (note,) = design.size_plant(**DAS, transfer_efficiency=efficiency).notes
    assert "clean water" in note and "field" in note


@pytest.mark.parametrize("efficiency", [0.06, 0.08, 0.2])
def test_an_efficiency_in_the_field_gets_none(efficiency):
    assert not design.size_plant(**DAS, transfer_efficiency=efficiency).notes


def test_a_sludge_too_young_to_flocculate_gets_a_note():
    (note,) = design.size_plant(**DAS | {"sludge_age": 2}).notes
    assert "flocculate" in note


def test_the_least_sludge_age_is_far_below_what_winter_needs():
    permit, least = stated(3, "For a permit of # mg/L it gives only # d")
    soluble = permit - 22 * 0.65 * 1.42 * 0.68
    assert round(cmas.REQUIRED_SLUDGE_AGE(S=soluble, mu_m=3, K_s=60, k_d=0.06), 1) == least
    summer, warm, winter, cold = stated(3, "wash out below # d at # °C, but below # d at # °C")
    state = nitrification.steady_state(
        sludge_age=10, temperature=[warm, cold], available_ammonia=30
    )
    assert state.minimum_sludge_age == pytest.approx([summer, winter], abs=0.05)


def test_the_sewage_must_bring_the_alkalinity_consumed_and_a_reserve():
    needed = stated(3, "must bring about # to # mg/L")
    assert needed == [round(7.1 * 29 + left, -1) for left in stated(3, "# to # mg/L must remain")]


def test_the_blowers_are_sized_with_nitrification():
    air = [2 * oxygen / (1.201 * 0.232 * 0.08 * 1440) for oxygen in (5408, 5408 + 4.57 * 21.6 * 29)]
    assert stated(3, "the blowers must grow from # to # m³/min") == pytest.approx(air, abs=0.5)
    summer = uct.design(
        flow=15_000,
        influent_cod=750,
        soluble_inert_fraction=0.07,
        particulate_inert_fraction=0.15,
        influent_iss=48,
        sludge_age=20,
        temperature=22,
        reactor_tss=4000,
    )
    added, percent = stated(6, "that adds # kg/d, or # %")
    assert added == round(4.57 * 15 * 40) and percent == round(100 * added / summer.oxygen_demand)
    assert "nitrifies" in exercise("6.5").question.lesson


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_code_does_without_idioms_that_a_novice_cannot_read(path):
    code = "\n".join(cells(int(path.name[:2]), "code"))
    hard = ast.ListComp | ast.DictComp | ast.SetComp | ast.GeneratorExp | ast.Lambda
    assert not [ast.unparse(node) for node in ast.walk(ast.parse(code)) if isinstance(node, hard)]
    assert not re.findall(r"subs\(\*|removeO|expand_mul|deep=", code)
