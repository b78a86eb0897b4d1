"""The design project, against the public models that a student works it with."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from asp_book import example_path, exercise
from asp_book.project.exercises import BRIEF, TOWN
from asp_book.project.report import Report
from asp_book.project.town import town_of, with_basis
from asp_lib import aeration, loads, nitrification, nitrogen, records, settler, uct

# Plants in round numbers for the class's town. The second suits the mean load, with no margin.
SOUND = {
    "sludge_age": 24.5,
    "anoxic_volume": 8800,
    "aerated_volume": 19_700,
    "internal_recycle": 2.2,
    "recycle_ratio": 1.8,
    "settler_area": 1500,
    "air_flow": 470_000,
    "alkali_dose": 72,
}
ON_THE_EDGE = {
    "sludge_age": 14.5,
    "anoxic_volume": 5400,
    "aerated_volume": 11_200,
    "internal_recycle": 3.2,
    "recycle_ratio": 1.1,
    "settler_area": 1620,
    "air_flow": 395_000,
    "alkali_dose": 67,
}
BASIS = {
    **{"flow": 900, "cod": 600, "tkn": 45, "month_factor": 1.2, "hour_factor": 1.5},
    **{"peak_flow": 2700, "winter": 14, "summer": 22},
}


def by_the_models(town, design):
    """Each requirement's (value, limit), and the cost, as the brief's words describe them."""
    age, ratio, area = design["sludge_age"], design["recycle_ratio"], design["settler_area"]
    volume = design["anoxic_volume"] + design["aerated_volume"]
    share = design["anoxic_volume"] / volume
    months = {"sludge_age": age, "temperature": [town.winter, town.summer], **town.organics}
    sludge = uct.design(**months, volatile_fraction=town.volatile_fraction, reactor_tss=4000)
    water = nitrogen.design(
        **months,
        **town.nitrogen,
        anoxic_fraction=share,
        internal_recycle=design["internal_recycle"],
        recycle_ratio=ratio,
    )
    air = aeration.size_diffusers(
        **town.site,
        oxygen_demand=water.total_oxygen,
        temperature=months["temperature"],
        dissolved_oxygen=2,
    )
    demand = water.total_oxygen[1]
    peak = 1 + (town.hour_factor - 1) * 0.6
    nitrifiers = nitrification.steady_state(
        sludge_age=age,
        temperature=town.winter,
        unaerated_fraction=share,
        available_ammonia=water.effluent_ammonia[0] + water.nitrification_capacity[0],
        max_growth_rate_20=0.45 / peak,
    )
    rows = [
        (nitrifiers.effluent_ammonia, town.ammonia_limit),
        (share, water.max_unaerated_fraction[0]),
        *((total, town.nitrogen_limit) for total in water.effluent_total_nitrogen),
        (water.effluent_alkalinity.min() + design["alkali_dose"], 50),
        (demand * design["air_flow"] / air.air_flow[1], 1.1 * town.oxygen_factor * demand),
    ]
    mlss = 1000 * sludge.tss_mass[0] / volume
    trials = (town.storm_factor, town.dsvi), (town.hour_factor, town.poor_dsvi)
    for factor, dsvi in trials:
        flow, solids = factor * town.flow, {"mlss": mlss, "dsvi": dsvi}
        point = settler.state_point(flow=flow, return_flow=ratio * town.flow, area=area, **solids)
        rows.append((flow / area, settler.flux_design(peak_flow=flow, **solids).overflow_rate))
        rows.append((point.applied_flux, 0.9 * point.limiting_flux))
    rows += [(mlss * (factor + ratio) / ratio, 1e6 / dsvi) for factor, dsvi in trials]
    cost = 0.12 * volume + 0.6 * area + 0.001 * design["air_flow"]
    cost += town.flow * (0.002 * design["internal_recycle"] + 0.015 * ratio)
    cost += 0.15 * air.blower_energy.mean() + 0.2 * sludge.tss_production.mean()
    return rows, cost + 0.3 * design["alkali_dose"] * town.flow / 1000


@pytest.fixture(autouse=True)
def plain_maths(monkeypatch):
    """Drawing the maths takes seconds, so only one test does it."""
    monkeypatch.setattr("asp_tutor.pages.typesetting._drawn", lambda latex: "")


def words(report):
    return unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", report.html(), flags=re.S))


@pytest.mark.parametrize("student", [None, "ab123", "cd456"])
def test_every_trial_and_the_cost_agree_with_the_public_models(student):
    task, random = exercise("12.2", student), np.random.RandomState(12)
    ranges = task.question.choices
    designs = {n: random.uniform(low, high, 25) for n, (_, low, high) in ranges.items()}
    designs["anoxic_volume"][:3] = 200  # too small for the fast reaction to finish
    designs["aerated_volume"] = designs["aerated_volume"].clip(min=25_000)
    (*needs, cost), _ = task.question.assess(designs, task.seed)
    assert needs[0].reached.max() > 25 and needs[0].reached.min() < 1, "washout is among them"
    for case in range(25):
        design = {n: x[case] for n, x in designs.items()}
        rows, expected = by_the_models(town_of(task), design)
        found = [[np.broadcast_to(x, 25)[case] for x in (n.reached, n.limit)] for n in needs]
        np.testing.assert_allclose(found, rows, rtol=1e-9)
        assert cost.reached[case] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"sludge_age": 20}, "Cold month: ammonia at the daily peak"),
        ({"sludge_age": 11}, "Cold month: anoxic fraction"),
        ({"internal_recycle": 1}, "Hot month: total nitrogen"),
        ({"internal_recycle": 8}, "Cold month: total nitrogen"),
        ({"alkali_dose": 50}, "Both months: alkalinity left"),
        ({"air_flow": 420_000}, "Hot peak: oxygen supplied"),
        ({"recycle_ratio": 0.9}, "Storm: applied flux"),
        ({"recycle_ratio": 1.5}, "Storm: return solids"),
        ({"recycle_ratio": 1.5}, "Poor settling: return solids"),
        ({"settler_area": 1100}, "Poor settling: overflow rate"),
        ({"settler_area": 3500}, "Cost"),
    ],
)
def test_a_sound_plant_passes_and_one_change_fails_it(change, failure):
    task = exercise("12.2")
    assert "| Storm: return solids |" in task.check(SOUND).message
    assert f"- **{failure}.**" in task.check(SOUND | change).message


def test_a_plant_on_the_edge_fails_for_want_of_margins():
    said = exercise("12.2").check(ON_THE_EDGE).message
    for failure in "daily peak", "oxygen supplied", "applied flux", "return solids":
        assert f"{failure}.**" in said


def test_every_worked_line_can_be_drawn(monkeypatch):
    monkeypatch.undo()
    assert Report(exercise("12.2"), SOUND).html().count("<svg viewBox") > 200


def test_the_cheapest_plant_is_close_to_scipys():
    from scipy.optimize import differential_evolution

    task = exercise("12.2", "ab123")

    def penalised(design):
        (*needs, cost), _ = BRIEF.assess(dict(zip(BRIEF.choices, design, strict=True)), task.seed)
        return cost.reached + 1e5 * sum(np.maximum(-need.margin, 0) for need in needs)

    ranges = [ends for _, *ends in BRIEF.choices.values()]
    settings = {"vectorized": True, "updating": "deferred", "polish": False, "recombination": 0.9}
    best = differential_evolution(penalised, ranges, seed=1, tol=1e-3, **settings)
    assert penalised(task.answer.values()) == pytest.approx(best.fun, rel=0.02)


def test_the_hardest_town_can_be_served():
    low = "influent_cod readily_biodegradable_cod alkalinity winter alpha ammonia_limit"
    given = {
        q: getattr(value, "low" if name in (*low.split(), "nitrogen_limit") else "high", value)
        for name, (q, _, value) in TOWN.items()
    }
    hardest = replace(BRIEF, given=given)
    assert hardest.mark(hardest.right_answer(""), "").correct


def test_a_basis_replaces_the_town_and_the_ranges_follow_its_size():
    personal = exercise("12.2", "ab123")
    assert with_basis(personal, None) is personal
    task = with_basis(personal, BASIS | {"alkalinity": 300, "flow": "0.9 ML/d"})
    town, before = town_of(task), town_of(personal)
    found = town.flow, town.influent_cod, town.tkn, town.storm_factor, town.alkalinity
    assert found == pytest.approx((900, 720, 54, 3, 300))
    assert town.influent_ammonia / 54 == pytest.approx(before.influent_ammonia / before.tkn, 1e-3)
    assert town.elevation == before.elevation and "900\u00a0m³/d" in repr(task)
    verdict = task.check(task.answer)
    assert verdict.correct and task.answer["aerated_volume"] < 1000
    assert verdict.record["exercise"] == "12.2 (own town)", "or it is marked in the personal town"
    assert "own basis" in words(Report(task, task.answer))


def test_chapter_nines_own_basis_can_be_designed_for():
    record = loads.screen(records.read_records(example_path("plant_records.csv")))
    stand_ins = {"hour_factor": 1.5, "day_factor": 2, "month_factor": 1.2}
    basis = loads.design_basis(record, **stand_ins, winter=14, summer=22)
    task = with_basis(exercise("12.2"), basis)
    assert town_of(task).influent_cod == pytest.approx(basis.design_cod, 1e-3)
    assert town_of(task).tkn == pytest.approx(basis.design_tkn, 1e-3)
    assert task.check(task.answer).correct


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cod": ...}, "still needs cod"),
        ({"flwo": 3}, "has flwo"),
        ({"flow": -1}, r"\(flow\)"),
        ({"peak_flow": 500}, "below the mean flow"),
        ({"winter": 25}, "the summer only"),
        ({"tkn": 10}, "needs nitrogen added"),
        ({"tkn": 110}, "no plant .* total nitrogen"),
    ],
)
def test_a_basis_that_cannot_be_used_says_why(change, cause):
    with pytest.raises(ValueError, match=cause):
        with_basis(exercise("12.2"), BASIS | change)


@pytest.mark.parametrize(
    "design",
    [dict.fromkeys(SOUND, ...), ..., SOUND | {"air_flow": ...}, SOUND | {"sludge_age": 0}],
)
def test_a_report_with_no_whole_design_does_not_pass(design):
    report = Report(exercise("12.2"), design, name="...", decisions="...")
    assert not report.passes and "NOT MET" in repr(report)
    assert "<h1>Design report: the brief is NOT MET</h1>" in report.html()
    assert "passes" not in words(report)


@pytest.mark.parametrize(
    "change",
    [
        {"sludge_age": 5},
        {"anoxic_volume": 200, "internal_recycle": 8},
        {"anoxic_volume": 200, "aerated_volume": 1000},
        {"settler_area": 3500},
    ],
)
def test_a_failing_report_says_so_before_anything_else_and_does_no_working(change):
    report = Report(exercise("12.2"), SOUND | change)
    opening, _, rest = words(report).partition("1. The trials")
    assert not report.passes and "the plant FAILS" in opening and "Checks that fail" in opening
    trials = rest.partition("2. The plant")[0]
    assert "Too high" in trials and not re.search(r"\d", trials)
    assert "Working" not in rest and "Cost for a day" not in rest


def test_a_passing_report_keeps_the_students_words_as_text_and_overwrites_nothing(tmp_path):
    task, said = exercise("12.2"), "DO < 2 & <b>cold</b>"
    report = Report(task, SOUND, name="Zoë", decisions=said, weakest_point="Storms.")
    report.save(path := tmp_path / "project.html")
    saved = path.read_text(encoding="utf-8")
    assert report.passes and "meets all 13 requirements</h1>" in saved and "FAILS" not in saved
    assert "DO &lt; 2 &amp; &lt;b&gt;" in saved and "By Zoë" in saved
    assert "<li>What to measure before building.</li>" in saved
    peak_oxygen = by_the_models(town_of(task), SOUND)[0][5][1]
    assert f"OTR = {peak_oxygen:,.0f}" in saved and "workbook's solution" not in unescape(saved)
    assert "Not saved" in Report(task, task.answer).save(path).text
    assert path.read_text(encoding="utf-8") == saved
    assert "workbook's solution" in words(Report(task, task.answer))
