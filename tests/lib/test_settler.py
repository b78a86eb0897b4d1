"""The settler: published values, flux theory against brute force, and the cheapest plant."""

import math

import numpy as np
import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from asp_book import exercise
from asp_lib import settler
from asp_tutor import Worksheet

STORM = {"flow": 54_000, "return_flow": 16_800, "area": 1100, "mlss": 4375, "dsvi": 100}
RAW = {"tss_mass": 67_875, "peak_flow": 37_500, "dsvi": 100}


def by_hand(dsvi):
    ratio = 67.9 * math.exp(-0.016 * 0.67 * dsvi)
    hindrance = 0.88 - 0.393 * math.log10(ratio)
    return ratio * hindrance, hindrance


def test_ekamas_correlations_and_area():
    result = settler.flux_design(peak_flow="37.5 ML/d", mlss="4.2 g/L", dsvi=100)
    assert result.unhindered_velocity / 24 == pytest.approx(7.974, abs=5e-4)
    assert result.hindrance == pytest.approx(0.3430, abs=5e-5)
    assert result.area == pytest.approx(1034.7, abs=0.05)
    assert result.overflow_rate == pytest.approx(37_500 / 1034.7, rel=1e-4)
    assert not result.notes


def test_the_steps_work_in_order_on_a_worksheet():
    sheet = Worksheet(Q=15_000, f_q=2.5, X_t=4200, DSVI=100, f_r=0.8)
    sheet.work(settler.PEAK_FLOW, *settler.STEPS)
    assert sheet["A"] == pytest.approx(1034.7, abs=0.05)
    sheet.let(X_t=1, A=sheet["A"])
    sheet.work(settler.MAXIMUM_SOLIDS)
    assert sheet["X_t"] == pytest.approx(4200)


def test_the_cylinder_and_the_rules():
    assert settler.VOLUME_INDEX(SV_30=400, X_t=4000) == pytest.approx(100)
    assert settler.AREA_BY_RULE(Q_p=54_000, q_o="49 m/d") == pytest.approx(1102, abs=0.5)
    assert settler.WEIR_LENGTH(Q_p=54_000, q_L=186) == pytest.approx(290, abs=0.5)


@pytest.mark.parametrize(
    ("change", "clarification", "thickening"),
    [
        ({"flow": 21_600}, False, False),
        ({}, True, True),
        ({"return_flow": 33_600}, True, False),
        ({"area": 1600}, False, True),
        ({"area": 1600, "return_flow": 25_200}, False, False),
    ],
)
def test_each_way_to_fail(change, clarification, thickening):
    state = settler.state_point(**STORM | change)
    assert (state.clarification_fails, state.thickening_fails) == (clarification, thickening)


@seed(7)
@given(
    flow=st.floats(5000, 80_000),
    returned=st.floats(2000, 60_000),
    mlss=st.floats(1000, 9000),
    dsvi=st.floats(50, 250),
)
def test_the_limit_is_the_least_flux_below_the_feed_and_solids_balance(flow, returned, mlss, dsvi):
    state = settler.state_point(flow=flow, return_flow=returned, area=1000, mlss=mlss, dsvi=dsvi)
    velocity, hindrance = by_hand(dsvi)
    layers = np.linspace(mlss / 1000, 60, 20_000)
    least = np.min(layers * (velocity * np.exp(-hindrance * layers) + returned / 24_000))
    assert state.limiting_flux / 24 == pytest.approx(least, rel=1e-5)
    applied = (flow + returned) * mlss / 24e6
    assert returned * state.return_solids / 24e6 == pytest.approx(min(applied, least), rel=1e-5)
    if not math.isclose(applied, least, rel_tol=1e-4):
        assert (state.clarification_fails or state.thickening_fails) == (applied > least)
    assert state.return_solids >= mlss


def test_the_limit_is_continuous_at_the_critical_underflow():
    velocity, hindrance = by_hand(100)
    returned = 24_000 * velocity / math.e**2 * np.array([1 - 1e-6, 1, 1 + 1e-6])
    state = settler.state_point(**STORM | {"area": 1000, "return_flow": returned, "mlss": 2000})
    at_feed = 2 * velocity * (math.exp(-2 * hindrance) + math.exp(-2))
    assert state.limiting_flux / 24 == pytest.approx([at_feed] * 3, rel=1e-5)


def test_tanks_are_split_and_costed_as_by_hand():
    plant = settler.plant_cost(**RAW | {"peak_flow": 75_000}, mlss=4200)
    diameter = math.sqrt(4 * 1034.7 / math.pi)
    assert (plant.reactors, plant.settlers) == (2, 2)
    assert plant.reactor_cost == pytest.approx(2 * 770 * (67.875 / 4.2 / 2) ** 0.761)
    assert plant.settler_cost == pytest.approx(2 * 30 * diameter**1.22, rel=1e-4)
    assert settler.plant_cost(**RAW | {"peak_flow": 1000}, mlss=4200).diameter == 15


def test_the_smooth_minimum_is_where_the_two_slopes_cancel():
    best = settler.cheapest_plant(**RAW, size_limits=False)
    saved = 0.761 * best.reactor_cost / (best.mlss / 1000)
    assert saved == pytest.approx(0.61 * 0.3430 * best.settler_cost, rel=3e-3)


@pytest.mark.parametrize("change", [{"tss_mass": 40_000}, {"peak_flow": 52_500}, {"dsvi": 150}])
def test_the_cheapest_mlss_falls_as_ekama_and_wentzel_say(change):
    before = settler.cheapest_plant(**RAW, size_limits=False)
    assert settler.cheapest_plant(**RAW | change, size_limits=False).mlss < before.mlss


def test_unusual_input_and_the_end_of_the_search_give_notes():
    assert "diluted" in settler.flux_design(peak_flow=1e4, mlss=3000, dsvi=400).notes[0]
    assert "still falling" in settler.cheapest_plant(**RAW, settler_price=0.01).notes[-1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"peak_flow": -1}, "peak_flow"),
        ({"dsvi": 0}, "dsvi"),
        ({"flux_rating": 80}, "write 0.8"),
        ({"mlss": 4.2e6}, "does not settle"),
    ],
)
def test_impossible_designs_are_refused(change, words):
    with pytest.raises(ValueError, match=words):
        settler.flux_design(**{"peak_flow": 37_500, "mlss": 4200, "dsvi": 100} | change)


def test_no_return_flow_and_a_search_over_arrays_are_refused():
    with pytest.raises(ValueError, match="return_flow"):
        settler.state_point(**STORM | {"return_flow": 0})
    with pytest.raises(ValueError, match="only one"):
        settler.cheapest_plant(**RAW | {"dsvi": [100, 150]})


MEASURED = {"unhindered_velocity": "7 m/h", "hindrance": 0.4}


@pytest.mark.parametrize("velocity", ["7 m/h", "168 m/d", ["168 m/d", "7 m/h"]])
def test_measured_constants_size_a_settler(velocity):
    result = settler.flux_design(
        peak_flow=54_000, mlss=4375, unhindered_velocity=velocity, hindrance="0.4 L/g"
    )
    assert result.area == pytest.approx(2250 / (0.8 * 7 * math.exp(-0.4 * 4.375)))
    assert result.unhindered_velocity == pytest.approx(168) and not result.notes


def test_a_results_own_constants_give_the_same_state_point():
    design = settler.flux_design(peak_flow=54_000, mlss=4375, dsvi=100)
    own = {
        "unhindered_velocity": f"{design.unhindered_velocity} m/d",
        "hindrance": design.hindrance,
    }
    measured = settler.state_point(**STORM | own | {"dsvi": None})
    assert repr(measured) == repr(settler.state_point(**STORM))


@pytest.mark.parametrize("velocity", [8, "8", 190, [190, 8], ["190 m/d", 8]])
def test_a_velocity_with_no_unit_is_refused(velocity):
    sludge = {"unhindered_velocity": velocity, "hindrance": 0.35, "dsvi": None}
    told = r"\(unhindered_velocity\) needs its unit, as in .* m/h. or .* m/d"
    with pytest.raises(ValueError, match=told):
        settler.state_point(**STORM | sludge)
    with pytest.raises(ValueError, match=told):
        settler.flux_design(peak_flow=54_000, mlss=4375, **sludge)


@pytest.mark.parametrize(
    ("sludge", "told"),
    [
        ({}, "none of them"),
        ({"hindrance": 0.4}, "You gave hindrance"),
        (MEASURED | {"dsvi": 100}, "in one way"),
        (MEASURED | {"unhindered_velocity": "-168 m/d"}, r"\(unhindered_velocity\) is .7 m/h"),
        (MEASURED | {"hindrance": 400}, r"\(hindrance\) is 400 m³/kg"),
    ],
)
def test_the_sludge_must_be_described_in_one_possible_way(sludge, told):
    with pytest.raises(ValueError, match=told):
        settler.flux_design(peak_flow=54_000, mlss=4375, **sludge)


@pytest.mark.parametrize("name", ["flux_design", "state_point", "plant_cost", "cheapest_plant"])
def test_a_plain_svi_is_refused_with_the_reason(name):
    model = getattr(settler, name)
    for spelling in ("svi", "SVI"):
        with pytest.raises(ValueError, match="can hide a bulking sludge"):
            model(**{spelling: 120})
    assert "plain SVI" in model.__doc__


def test_the_function_task_agrees_with_the_closed_form():
    task = exercise("7.11")
    for _, case in task.question.cases:
        exact = settler.state_point(
            flow=1,
            area=1,
            return_flow=24 * case["u"],
            mlss=case["X_t"],
            unhindered_velocity=f"{case['V_0']} m/h",
            hindrance=case["n"],
        )
        assert task.answer(**case) == pytest.approx(exact.limiting_flux / 24, rel=1e-4)


def test_the_brief_worked_by_hand():
    # 30,000 kg at a DSVI of 120, and 1,250 m³/h. Each layer that gravity cannot serve alone
    # asks for some return flow, and the pumps must satisfy the most demanding.
    velocity, hindrance = by_hand(120)
    plants = []
    for mlss in np.arange(2.5, 5, 0.1):
        area = 1250 / (0.8 * velocity * math.exp(-hindrance * mlss))
        layers = np.linspace(1.2 * mlss, 30, 2000)
        gravity = area * layers * velocity * np.exp(-hindrance * layers)
        pumped = np.max((1250 * mlss - 0.9 * gravity) / (0.9 * layers - mlss))
        pumped = 24 * max(pumped, 1250 * mlss / (1000 / 120 - mlss))
        cost = 770 * (30 / mlss) ** 0.761 + 30 * (4 * area / math.pi) ** 0.61 + 0.05 * pumped
        plants.append((cost, 1000 * mlss, area, pumped))
    cost, mlss, area, pumped = min(plants)
    task = exercise("7.13")
    assert sum(task.question.assess(task.answer, "")[1].values()) == pytest.approx(cost, rel=0.003)
    assert task.check(mlss=mlss, area=1.01 * area, return_flow=1.01 * pumped).correct
    assert task.check(mlss=mlss, area=0.99 * area, return_flow=pumped).mistake == "Overflow rate"
    assert task.check(mlss=mlss, area=1.01 * area, return_flow=0.9 * pumped).mistake == (
        "Return solids"
    )
    assert "Applied flux" in task.check(mlss=mlss, area=area, return_flow=0.5 * pumped).message
