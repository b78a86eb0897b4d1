"""The BOD design: Das's worked problem, its balances, and input that no plant could have."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asp_book import exercise
from asp_lib import cmas, design
from asp_tutor import Worksheet

DAS = {
    "flow": 21600,
    "influent_bod": 250,
    "effluent_bod": 20,
    "effluent_solids": 22,
    "mlvss": 3500,
    "return_solids": 10000,
    "sludge_age": 10,
    "growth_yield": 0.5,
    "decay_rate": 0.06,
}
LEAKING = {"influent_bod": 100, "sludge_age": 20, "effluent_solids": 28}


def sized(**changes):
    return design.size_plant(**DAS | changes)


def worked(plant):
    sheet = Worksheet(**plant.inputs)
    sheet.work(*design.STEPS)
    return sheet


@pytest.mark.parametrize(
    ("symbol", "printed"),
    {
        "B_x": 13.8,
        "S": 6.2,
        "E": 0.975,
        "E_t": 0.92,
        "V": 4702,
        "Y_obs": 0.3125,
        "P_x": 1645.7,
        "P_t": 1645.7 / 0.8,
        "X_r": 8000,
        "Q_w": 205.7,
        "R": 0.78,
        "theta": 0.217,
        "L_u": 7744,
        "MO_c": 5407.1,
        "FM": 0.33,
        "L_v": 1.15,
        "G_t": 19406,
        "G_a": 242575,
        "G_d": 336,
        "g_Q": 11.2,
        "g_S": 46.1,
    }.items(),
)
def test_the_steps_give_what_das_prints(symbol, printed):
    # He rounds his small numbers to two or three figures.
    assert worked(sized())[symbol] == pytest.approx(printed, rel=6e-3 if printed < 400 else 2e-4)


def test_the_result_agrees_with_an_unrounded_hand_calculation():
    plant = sized()
    expected = {
        "soluble_bod": 6.192,
        "volume": 4702.0,
        "hrt": 5.224 / 24,
        "sludge_production": 1645.70,
        "total_sludge": 2057.1,
        "waste_flow": 205.71,
        "net_waste_flow": 158.54,
        "recycle_ratio": 0.7778,
        "oxygen_demand": 5407.6,
        "food_to_mass": 0.3281,
        "volumetric_load": 1.1484,
        "air_flow": 242596,
        "design_air_flow": 336.9 * 1440,
    }
    assert {name: getattr(plant, name) for name in expected} == pytest.approx(expected, rel=2e-4)
    assert plant.holds_sludge_age is True
    assert plant.notes == ()


def test_the_checks_beyond_the_steps():
    sheet = worked(sized())
    sheet.let(mu_m=3, K_s=60, SVI=125, N_0=30, N=1)
    sheet.work(design.EFFLUENT_BIOMASS)
    for equation, expected in [
        (cmas.SLUDGE_AGE, 8.14),
        (cmas.REQUIRED_SLUDGE_AGE, 4.53),
        (design.RETURN_SOLIDS, 8000),
        (design.NITRIFICATION_OXYGEN, 2862.6),
        (design.ALKALINITY_CONSUMED, 4447.4),
    ]:
        assert equation.evaluate(sheet.values) == pytest.approx(expected, rel=1e-3)


def test_us_customary_units_go_in_and_come_out():
    plant = sized(flow="5 MGD", return_solids="10 g/L")
    assert plant.volume == pytest.approx(4702.0 * 18927.06 / 21600, rel=1e-5)
    shown = [value for _, _, value in plant.table("US").rows]
    assert "1.088 Mgal" in shown  # 5 MGD for 0.2177 d
    assert "3,179 lb/d" in shown  # 8.345 × 5 MGD × 243.8 mg/L × 0.3125


@given(
    flow=st.floats(10, 1e6),
    influent_bod=st.floats(40, 1000),
    effluent_solids=st.floats(0, 25),
    mlvss=st.floats(1000, 4000),
    return_solids=st.floats(7000, 15000),
    sludge_age=st.floats(1, 60),
    growth_yield=st.floats(0.25, 0.8),
    decay_rate=st.floats(0, 0.25),
    bod5_ratio=st.floats(0.45, 0.75),
    volatile_fraction=st.floats(0.6, 0.9),
)
def test_balances_close_and_nothing_is_negative(**case):
    plant = sized(**case)
    flow, mlvss = case["flow"], case["mlvss"]
    returned = case["volatile_fraction"] * case["return_solids"]
    escaping = case["volatile_fraction"] * case["effluent_solids"]
    removed, held = flow * (case["influent_bod"] - plant.soluble_bod), plant.volume * mlvss
    grown = 1000 * plant.sludge_production
    assert grown == pytest.approx(case["growth_yield"] * removed - case["decay_rate"] * held)
    assert plant.waste_flow * returned == pytest.approx(grown)
    assert plant.recycle_ratio * returned == pytest.approx((1 + plant.recycle_ratio) * mlvss)
    assert 1000 * plant.oxygen_demand + 1.42 * grown == pytest.approx(removed / case["bod5_ratio"])
    leaving = plant.net_waste_flow * returned + (flow - plant.net_waste_flow) * escaping
    if plant.holds_sludge_age:
        assert held / leaving == pytest.approx(case["sludge_age"])
    else:
        assert held / leaving < case["sludge_age"]
    assert 0 <= plant.net_waste_flow <= plant.waste_flow * (1 + 1e-9) < flow
    assert worked(plant)["G_a"] == pytest.approx(plant.air_flow)


def test_a_settler_that_loses_more_than_grows_is_a_state_with_a_note():
    plant = sized(**LEAKING)  # 599 kg TSS/d grow, and 605 escape
    assert (plant.net_waste_flow, plant.holds_sludge_age) == (0, False)
    assert "cannot be held" in plant._repr_html_()
    assert worked(plant)["V"] == pytest.approx(plant.volume)


def test_arrays_are_sized_case_by_case():
    plants = sized(**LEAKING | {"effluent_solids": np.array([22, 27, 28])})
    assert plants.holds_sludge_age.tolist() == [True, True, False]
    assert plants.net_waste_flow == pytest.approx([10.07, 1.173, 0], rel=1e-3)
    assert "1 of 3 cases" in plants.notes[0]


def test_unusual_input_computes_with_a_note():
    assert "reactor solids is 500" in sized(mlvss=400).notes[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"return_solids": 3000}, "return_solids.*3,000.*thicker"),
        ({"return_solids": 4375}, "return_solids.*3,500 mg VSS/L.*thicker"),
        ({"return_solids": [10000, 4000]}, "return_solids.*4,000"),
        ({"effluent_solids": 31.9}, "effluent_solids.*31.9.*permit"),
        ({"effluent_bod": 300}, "effluent_bod.*300.*below the influent"),
        ({"effluent_bod": 250}, "effluent_bod.*nothing to treat"),
        ({"volatile_fraction": 80}, "volatile_fraction.*write 0.8"),
        ({"biodegradable_fraction": 65}, "biodegradable_fraction.*write 0.65"),
        ({"transfer_efficiency": 8}, "transfer_efficiency.*write 0.08"),
        ({"air_safety_factor": 0.5}, "air_safety_factor.*at least 1"),
        ({"mlvss": 0}, "mlvss.*thicker than the effluent"),
        ({"mlvss": 3.5}, "mlvss.*3.5.*thicker than the effluent"),
        ({"influent_bod": 20000}, "influent_bod.*exceed the sludge age"),
        ({"growth_yield": 0.95, "bod5_ratio": 0.9, "sludge_age": 2}, "growth_yield.*negative"),
        ({"flow": 0}, "flow.*above 0"),
        ({"flow": "5 kg"}, "flow.*cannot be converted"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        sized(**changes)


@pytest.mark.parametrize("name", DAS)
@pytest.mark.parametrize("value", [-1, float("nan"), float("inf")])
def test_every_argument_is_checked(name, value):
    with pytest.raises(ValueError, match=name):
        sized(**{name: value})


def test_the_judgement_exercises_have_the_right_answers():
    usual = DAS | {"bod5_ratio": 0.68, "transfer_efficiency": 0.08}
    names = ["decay_rate", "growth_yield", "bod5_ratio", "transfer_efficiency"]
    air = [sized(**{name: 0.8 * usual[name]}).air_flow for name in names]
    assert exercise("3.9").answer == "abcd"[np.argmax(air)]
    plants = sized(
        return_solids=[12000, 10000, 10000, 10000],
        mlvss=[3500, 4500, 3500, 3900],
        sludge_age=(ages := np.array([10, 10, 4, 8])),
    )
    (works,) = np.flatnonzero((plants.volume <= 3700) & (plants.recycle_ratio <= 1) & (ages > 4.53))
    assert exercise("3.13").answer == "abcd"[works]


def town_by_hand(age, mlvss):
    """The class's brief, from its wording: the least volume, return flow and air."""
    removed = 14_000 * (220 - (20 - 20 * 0.65 * 1.42 * 0.68))
    sludge = 0.5 * removed / (1 + 0.06 * age)
    oxygen = removed / 0.68 - 1.42 * sludge + 4.57 * 14_000 * (28 - 1)
    return {
        "volume": sludge * age / mlvss,
        "return_flow": 14_000 * mlvss / (0.8 * 1e6 / 120 - mlvss),
        "air_flow": 2 * oxygen / 1000 / (1.201 * 0.232 * 0.08) / 1440,
    }


def test_the_towns_brief_agrees_with_a_design_by_hand():
    task, allowed = exercise("3.18"), 20 - 20 * 0.65 * 1.42 * 0.68
    age = 2 / (3 * allowed / (60 + allowed) - 0.06)
    least = town_by_hand(age, np.arange(1500, 5000, 10))
    pumped = np.maximum(least["return_flow"], 0.75 * 14_000)
    cheapest = min(400 * least["volume"] + 60 * pumped + 2000 * least["air_flow"])
    assert sum(task.question.assess(task.answer, "")[1].values()) == pytest.approx(cheapest, 0.01)
    plant = {"sludge_age": 8, "mlvss": 3000}
    plant |= {name: 1.002 * size for name, size in town_by_hand(8, 3000).items()}
    assert task.check(plant).correct
    for name, need in {"volume": "Volume", "return_flow": "Return flow", "air_flow": "Air"}.items():
        assert task.check(plant | {name: 0.996 * plant[name]}).mistake == need
    assert task.check(plant | {"sludge_age": 0.998 * age}).mistake == "Sludge age"


def test_the_students_function_gives_the_lectures_plant():
    sized = exercise("3.14").answer(21_600, 250, 20, 22, 10, 3500, 0.5, 0.06)
    assert sized == pytest.approx((4702, 1646), rel=3e-4)
