"""Phosphorus removal: Ekama's worked answer, a plant followed tank by tank, and every state."""

import numpy as np
import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from asp_lib import phosphorus, uct
from tests.lib.test_nitrogen import EKAMA as CHAPTER_10
from tests.lib.test_nitrogen import ORGANICS

EKAMA = CHAPTER_10 | {
    "layout": "UCT",
    "vfa": 50,
    "influent_phosphorus": 9.6,
    "influent_iss": 15,
    "reactor_tss": 4500,
    "anaerobic_fraction": 0.15,
    "anaerobic_tanks": 3,
    "internal_recycle": 5.8,
}
LEAN = EKAMA | {
    "readily_biodegradable_cod": 100,
    "vfa": 15,
    "influent_phosphorus": 11,
    "anoxic_fraction": 0.3,
    "internal_recycle": 3,
    "anaerobic_recycle": 1,
}
PLANTS = st.fixed_dictionaries(
    {
        "layout": st.sampled_from(["A2O", "UCT"]),
        "sludge_age": st.floats(2, 40),
        "temperature": st.floats(8, 35),
        "readily_biodegradable_cod": st.floats(15, 420),
        "vfa": st.floats(0, 15),
        "tkn": st.floats(41, 120),
        "influent_phosphorus": st.floats(5, 30),
        "anaerobic_fraction": st.floats(0.01, 0.35),
        "anaerobic_tanks": st.integers(1, 8),
        "anoxic_fraction": st.floats(0, 0.6),
        "internal_recycle": st.floats(0, 20),
        "recycle_ratio": st.floats(0.1, 3),
        "anaerobic_recycle": st.floats(0.1, 3),
        "internal_recycle_do": st.floats(0, 4),
        "return_do": st.floats(0, 4),
    }
).map(lambda changes: LEAN | changes)


def design(**changes):
    return phosphorus.design(**LEAN | changes)


def tank_by_tank(case):
    """Pass a litre of influent through the tanks until nothing changes. Flows are in litres."""
    age, cold, tanks = case["sludge_age"], case["temperature"] - 20, case["anaerobic_tanks"]
    anaerobic, anoxic = case["anaerobic_fraction"], case["anoxic_fraction"]
    a, s, is_uct = case["internal_recycle"], case["recycle_ratio"], case["layout"] == "UCT"
    r, back = (case["anaerobic_recycle"], a + s) if is_uct else (s, a)
    decay, slow_decay = 0.24 * 1.029**cold, 0.04 * 1.029**cold
    k_1, k_2 = 0.72 * 1.2**cold, 0.255 * 1.08**cold
    loss, growth = slow_decay + 1 / age, (1 - anaerobic - anoxic) * 0.45 * 1.123**cold
    ammonia = 1.123**cold * loss / (growth - loss)
    stored = nitrate = anoxic_nitrate = phosphate = anoxic_phosphate = 0
    for _ in range(1500):
        ordinary = 0.45 * (420 - stored) * age / (1 + decay * age)
        paos = 0.45 * stored * age / (1 + slow_decay * age)
        vss = ordinary * (1 + 0.2 * decay * age) + paos * (1 + 0.25 * slow_decay * age)
        vss += 10 * age / 1.48
        sent = r * (anoxic_nitrate if is_uct else nitrate)
        food = case["readily_biodegradable_cod"] - (2.86 * sent + (0 if is_uct else s)) / 0.334
        passed = max(-food, 0) * 0.334 / 2.86
        escaping = max(food - case["vfa"], 0)
        for _ in range(tanks):
            escaping /= 1 + 0.06 * 1.029**cold * anaerobic * ordinary / tanks / (1 + r)
        stored += 0.2 * (max(food, 0) - escaping - stored)
        potential = anoxic * ordinary * k_2 + min(escaping * 0.334 / 2.86, anoxic * ordinary * k_1)
        usable = max(potential - (2 * a + (s if is_uct else 0)) / 2.86, 0)
        anoxic_nitrate = max(passed + back * nitrate - usable, 0) / (1 + r + back)
        made = case["tkn"] - 0.1 * vss / age - 1.1 - ammonia
        nitrate = anoxic_nitrate + made / (1 + a + s)
        first = case["influent_phosphorus"] + 0.5 * stored
        first += r * (anoxic_phosphate if is_uct else phosphate)
        anoxic_phosphate = (first + back * phosphate) / (1 + r + back)
        uptake = 0.5 * stored + (0.355 * paos + 0.025 * vss) / age
        phosphate = max(anoxic_phosphate - uptake / (1 + a + s), 0)
    return {
        "stored_cod": stored,
        "anoxic_nitrate": anoxic_nitrate,
        "effluent_nitrate": nitrate,
        "anaerobic_phosphate": first / (1 + r),
        "anoxic_phosphate": anoxic_phosphate,
        "effluent_phosphorus": phosphate,
    }


@pytest.mark.parametrize(
    ("name", "printed", "within"),
    [
        ("active_mass", 11_276, 5),
        ("pao_mass", 15_008, 5),
        ("vss_mass", 38_052, 5),
        ("tss_mass", 56_242, 5),
        ("removal_potential", 16.8, 0.05),
        ("effluent_phosphorus", 0, 0),
        ("effluent_ammonia", 2.31, 0.005),
        ("effluent_nitrate", 4.7, 0.05),
        ("anaerobic_volume", 3749, 0.5),
        ("aerated_volume", 5749, 0.5),
        ("total_oxygen", 6939 + 4141 - 2255, 5),
    ],
)
def test_ekamas_worked_answer(name, printed, within):
    assert getattr(phosphorus.design(**EKAMA), name) == pytest.approx(printed, abs=within)


@pytest.mark.parametrize("layout", ["A2O", "UCT"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"tkn": 64, "anaerobic_tanks": 1},
        {"tkn": 95},
        {"recycle_ratio": 2, "anaerobic_recycle": 0.5},
        {"internal_recycle": 12, "anoxic_fraction": 0.05},
        {"internal_recycle": 0, "anoxic_fraction": 0},
        {"temperature": 28, "tkn": 110, "readily_biodegradable_cod": 300, "internal_recycle": 6},
        {"readily_biodegradable_cod": 420, "influent_phosphorus": 60},
    ],
)
def test_the_plant_is_where_water_passed_round_its_tanks_ends_up(layout, changes):
    plant = design(layout=layout, **changes)
    for name, expected in tank_by_tank(LEAN | changes | {"layout": layout}).items():
        assert getattr(plant, name) == pytest.approx(expected, abs=1e-6), name


@seed(14)
@given(PLANTS)
def test_cod_nitrogen_and_phosphorus_balance(case):
    plant = phosphorus.design(**case)
    assert min(getattr(plant, name) for name in ("pao_mass", "anoxic_nitrate", "nitrogen_gas")) >= 0
    litres = 24.875 * case["sludge_age"]  # thousands of m³ treated in one sludge age
    sludge = plant.vss_mass / litres

    dissolved = 1.1 + plant.effluent_ammonia + plant.effluent_nitrate
    assert dissolved + plant.nitrogen_gas + 0.1 * sludge == pytest.approx(case["tkn"])

    nitrifying = 4.57 * plant.nitrification_capacity
    burnt = plant.total_oxygen / 24.875 - nitrifying + 2.86 * plant.nitrogen_gas
    assert 45 + 1.48 * sludge + burnt == pytest.approx(475)
    shares = plant.lost_cod + plant.escaped_cod + plant.stored_cod
    assert shares == pytest.approx(case["readily_biodegradable_cod"])

    # The polyphosphate is found from the ash that it leaves.
    ash = plant.tss_mass - plant.vss_mass - 0.15 * (plant.active_mass + plant.pao_mass)
    stored = (ash / litres - 15) / 3.286
    assert -1e-9 <= stored <= 0.355 * plant.pao_mass / litres + 1e-9
    leaving = plant.effluent_phosphorus + 0.025 * sludge + stored
    assert leaving == pytest.approx(case["influent_phosphorus"])
    assert plant.phosphorus_content * plant.tss_mass / litres == pytest.approx(
        0.025 * sludge + stored
    )


def test_moving_the_return_pipe_cures_the_lean_plant():
    before, after = design(layout="a2o"), design(layout="UCT")
    assert [before.pao_mass, after.pao_mass] == pytest.approx([3005, 8856], abs=0.5)
    assert before.effluent_phosphorus == pytest.approx(6.02, abs=0.005)
    assert after.effluent_phosphorus == pytest.approx(0.25, abs=0.005)
    assert before.anaerobic_volume == pytest.approx(0.15 * before.volume)
    assert after.anaerobic_volume == pytest.approx(0.3 / 1.15 * after.volume)


def test_a_tank_that_is_no_longer_anaerobic_leaves_chapter_6s_sludge():
    plant = design(layout="A2O", recycle_ratio=2)
    ordinary = uct.design(**ORGANICS, influent_iss=15, reactor_tss=4500)
    assert not plant.anaerobic and plant.pao_mass == 0 and design(layout="A2O").anaerobic
    assert plant.volume == pytest.approx(ordinary.volume)
    assert plant.removal_potential == pytest.approx(ordinary.phosphorus_need)


def test_washout_of_the_nitrifiers_leaves_ammonia_and_spares_the_paos():
    plant = design(layout="A2O", sludge_age=8)
    assert plant.washed_out and plant.effluent_ammonia > 35 and "allows only" in plant.notes[0]
    assert plant.effluent_nitrate == plant.effluent_phosphorus == 0


def test_the_safety_factor_counts_both_unaerated_tanks():
    assert not design(anaerobic_fraction=0.24).notes
    assert "fraction is 0.55" in design(anaerobic_fraction=0.25).notes[0]


@pytest.mark.parametrize("layout", ["A2O", "UCT"])
def test_arrays_give_each_case_its_own_plant(layout):
    tkn, ages = np.array([45, 60, 95]), np.array([[5], [15]])
    together = design(layout=layout, tkn=tkn, sludge_age=ages, anaerobic_tanks=[1, 2, 3])
    for row, column in np.ndindex(2, 3):
        alone = design(
            layout=layout, tkn=tkn[column], sludge_age=ages[row, 0], anaerobic_tanks=column + 1
        )
        for name in vars(alone).keys() - {"notes"}:
            assert getattr(together, name)[row, column] == pytest.approx(getattr(alone, name)), name


def test_sewage_at_the_ends_of_its_range():
    assert design(readily_biodegradable_cod=0, vfa=0).pao_mass == 0
    only_acids = design(readily_biodegradable_cod=420, vfa=420, sludge_age=3)
    assert only_acids.stored_cod == pytest.approx(420) and only_acids.active_mass >= 0
    assert design(anaerobic_fraction=1e-6, tkn=41).stored_cod == pytest.approx(15, abs=0.01)


def test_units_are_converted():
    plant = design(influent_phosphorus="0.011 g P/L", vfa="15 mg COD/L", flow="24.875 ML/d")
    assert plant.pao_mass == pytest.approx(8856, abs=0.5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("vfa", 101),
        ("readily_biodegradable_cod", [100, 500]),
        ("anaerobic_fraction", 0),
        ("anaerobic_fraction", 0.7),
        ("anaerobic_tanks", 0),
        ("anaerobic_tanks", 2.5),
        ("anaerobic_recycle", 0),
        ("recycle_ratio", 0),
        ("influent_phosphorus", 2),
        ("influent_phosphorus", "11 mg N/L"),
        ("influent_ammonia", 51),
        ("particulate_inert_fraction", 0.95),
        ("return_do", 12),
        ("reactor_tss", 100),
    ],
)
def test_impossible_input_is_named(name, value):
    with pytest.raises(ValueError, match=rf"\({name}\)"):
        design(**{name: value})


@pytest.mark.parametrize("layout", ["MLE", None, ["UCT", "A2O"]])
def test_an_unknown_layout_is_refused(layout):
    with pytest.raises(ValueError, match='must be "A2O" or "UCT"'):
        design(layout=layout)


def test_a_search_that_does_not_settle_says_so(monkeypatch):
    monkeypatch.setattr(phosphorus, "_MOST_TRIALS", 2)
    with pytest.raises(ValueError, match="did not settle"):
        design()
