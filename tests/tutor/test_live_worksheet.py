"""A worksheet never shows a number that its inputs have left behind."""

import random
from math import log

import pytest

from asp_lib import cmas, design, uct
from asp_lib.core.equations import Equation
from asp_lib.symbols import Q, V, theta
from asp_tutor import Worksheet
from asp_tutor.questions import Calculation

SEWAGE = {"Q": 15_000, "S_ti": 750, "f_us": 0.07, "f_up": 0.15, "ISS_i": 48}
SEWAGE |= {"theta_c": 20, "T": 14, "X_t": 4000, **uct.CONSTANTS}
KINETICS = {"Q": 10_000, "theta": 0.25, "S_0": 250, "theta_c": 10}
KINETICS |= {"mu_m": 3, "K_s": 60, "Y": 0.5, "k_d": 0.06}


def worked(given, *equations):
    sheet = Worksheet(**given)
    sheet.work(*equations)
    return sheet


def moves(table):
    return [row[2:] for row in table.rows]


def test_a_shorter_sludge_age_reaches_the_volume_through_every_mass():
    sheet = worked(SEWAGE, *uct.STEPS)
    moved = moves(sheet.let(theta_c=10))
    decay, food = 0.24 * 1.029**-6, 15 * 750 * 0.78
    active = 0.45 * food * 10 / (1 + 10 * decay)
    solids = active * (1 + 0.2 * 10 * decay + 0.15) + 15 * 750 * 0.15 * 10 / 1.48 + 15 * 48 * 10
    assert sheet["V"] == pytest.approx(solids / 4)
    assert moved[0] == ["20 d", "10 d"] and ["16,969 m³", "9,729 m³"] in moved
    assert repr(sheet.work(uct.VOLUME)) == "Reactor volume: V = 9,729 m³"


def test_a_students_own_town_gets_its_own_oxygen():
    plant = {"effluent_bod": 20, "effluent_solids": 22, "mlvss": 3500, "return_solids": 10_000}
    plant |= {"sludge_age": 10, "growth_yield": 0.5, "decay_rate": 0.06}
    sheet = worked(design.size_plant(flow=21_600, influent_bod=250, **plant).inputs, *design.STEPS)
    sheet.let(Q=8000, S_0=300)
    removed = 8 * (300 - 20 + 0.68 * 1.42 * 0.65 * 22)
    assert sheet["MO_c"] == pytest.approx(removed / 0.68 - 1.42 * removed * 0.5 / 1.6)


def test_whatever_is_run_again_in_whatever_order_the_sheet_equals_a_fresh_one():
    chance, given = random.Random(0), dict(SEWAGE)
    sheet = worked(given, *uct.STEPS)
    for _ in range(12):
        name = chance.choice(["Q", "S_ti", "theta_c", "T", "X_t", "f_up"])
        given[name] = SEWAGE[name] * chance.uniform(0.7, 1.3)
        sheet.let(**{name: given[name]})
        assert sheet.work(*chance.sample(uct.STEPS, 3)).moved is None
    assert sheet.values == pytest.approx(worked(given, *uct.STEPS).values)


def test_nothing_is_shown_unless_something_moved():
    sheet = worked({"Q": 10_000, "V": 2500, "X": 3000}, cmas.HRT, "mass = V X")
    assert sheet.let(S_0=250) is sheet.let(Q="10 ML/d") is None
    assert moves(sheet.let(Q=20_000)) == [["10,000 m³/d", "20,000 m³/d"], ["0.25 d", "0.125 d"]]


def test_an_overruled_result_is_an_input_until_it_is_worked_again():
    sheet = worked({"Q": 10_000, "theta": 0.25, "X": 3000}, cmas.HRT, "mass = V X")
    assert "V is now an input" in sheet.let(V=3000).notes[0]
    sheet.let(Q=20_000)
    assert (sheet["V"], sheet["mass"]) == (3000, 9000)
    working = sheet.work(cmas.HRT, find="V")
    assert moves(working.moved) == [["9,000 kg", "15,000 kg"]]
    assert "15,000 kg" in working._repr_markdown_() and "15,000 kg" in repr(working)
    sheet.let(theta=0.1)
    assert sheet["mass"] == pytest.approx(6000)


def test_an_input_that_is_worked_later_goes_before_what_already_rests_on_it():
    sheet = worked({"Q": 10_000, "V": 2500, "A": 1000, "H": 4}, cmas.HRT)
    assert moves(sheet.work("V = A H").moved) == [["0.25 d", "0.4 d"]]
    sheet.let(H=5)
    assert sheet["theta"] == pytest.approx(0.5)


def test_a_result_that_is_worked_another_way_forgets_the_first():
    sheet = worked({"Q": 10_000, "theta": 0.25, "A": 1000, "H": 4}, cmas.HRT, "V = A H")
    sheet.let(theta=1)
    assert sheet["V"] == 4000


def test_what_cannot_be_found_is_dropped_with_its_reason_and_comes_back():
    steps = cmas.EFFLUENT_SUBSTRATE, cmas.BIOMASS, cmas.OBSERVED_YIELD, cmas.SLUDGE_PRODUCTION
    sheet = worked(KINETICS, *steps)
    before, moved = sheet.values, sheet.let(theta_c=0.2)
    why = r"S can no longer be found\. .* must be at least 0"
    assert [now for _, now in moves(moved)].count("dropped") == 3
    assert sheet["Y_obs"] == pytest.approx(0.5 / 1.012)
    for shown in (repr(moved), repr(sheet), sheet._repr_html_()):
        assert "dropped S, X, P_x. S can no longer be found." in shown
    with pytest.raises(KeyError, match=why):
        sheet["P_x"]
    # A dropped result is not taken for the unknown.
    with pytest.raises(ValueError, match=why):
        sheet.work("mass = X Q theta")
    with pytest.raises(ValueError, match=why):
        sheet.work(cmas.BIOMASS)
    assert ["dropped", "3.38 mg/L"] in moves(sheet.let(theta_c=10))
    assert sheet.values == before


def test_rearranged_equations_and_roots_found_by_trial_follow_too():
    sheet = worked({"X": 80, "X_0": 20, "mu": 2, "R": 6}, "X = X_0 exp(mu t)", "R = f_q^2 + f_q")
    sheet.let(X=160, R=12)
    assert (sheet["t"], sheet["f_q"]) == pytest.approx((log(8) / 2, 3))
    assert "no value of f_q" in sheet.let(R=1).notes[0]


def test_own_quantities_follow_and_are_dropped_if_a_source_changes_its_unit():
    sheet = worked({"Q": 100, "V": 50, "tau": "6 h"}, "held = Q tau", "twice = 2 held")
    assert moves(sheet.let(tau="12 h"))[-1] == ["50 m³", "100 m³"]
    assert "dropped held, twice. tau has changed its unit" in repr(sheet.work("tau = V/Q"))
    sheet.let(V=70)
    sheet.work("held = Q tau")
    assert sheet["twice"] == pytest.approx(140)
    with pytest.raises(ValueError, match="from itself"):
        sheet.work("tau = tau/V")


def test_a_circle_can_check_a_value_but_not_change_it():
    sheet = worked({"Q": 10_000, "theta": 0.25, "Q_r": 10_000}, "V = Q theta")
    assert "This only confirms theta" in repr(sheet.work(cmas.HRT))
    sheet.let(theta=0.5)
    assert sheet["V"] == 5000
    with pytest.raises(ValueError, match=r'theta = 0.25 d, .* circle.* `let\(V="5,000 m³"\)`'):
        sheet.work("theta = V/(Q + Q_r)")
    sheet.let(V="5,000 m³")
    sheet.work("theta = V/(Q + Q_r)")
    assert (sheet["V"], sheet["theta"]) == (5000, 0.25)


@pytest.mark.parametrize(
    "refused",
    [
        lambda sheet: sheet.let(Q=5, V=-1),
        lambda sheet: sheet.let(Q=5, B_e=20),
        lambda sheet: sheet.work("V = A H", "theta = Q/V"),
        lambda sheet: sheet.work("V = A H", cmas.BIOMASS),
    ],
)
def test_a_refusal_leaves_the_sheet_as_it_was(refused):
    sheet = worked({"Q": 10_000, "V": 2500, "A": 1000, "H": 4, "S_0": "400 mg COD/L"}, cmas.HRT)
    before = sheet.values
    with pytest.raises(ValueError):
        refused(sheet)
    assert sheet.values == before and len(sheet.let(H=5).rows) == 1


def test_a_questions_steps_may_revise_a_value_as_its_answer_does():
    steps = [cmas.HRT, Equation(V, 2 * Q * theta), Equation(V, 1.2 * V)]
    question = Calculation("Margin", "", given={Q: 100, V: 50}, steps=steps)
    assert question.right_answer("") == pytest.approx(120)
    assert r"1.2 \times 100\ \mathrm{m^3} = \mathbf{120}" in question.solution("")


def test_what_if_shows_what_would_move_and_moves_nothing():
    sheet = Worksheet(Q=100, V=50, X=2000, S_0=200)
    sheet.work(cmas.HRT, cmas.FOOD_TO_MASS)
    assert [row[-1] for row in sheet.what_if(V=100).rows] == ["100 m³", "1 d", "0.1 /d"]
    assert [row[-1] for row in sheet.what_if("HRT", V=100).rows] == ["100 m³", "1 d"]
    assert (sheet["V"], sheet["HRT"]) == (50, 0.5)
    with pytest.raises(ValueError, match="no value for SVI"):
        sheet.what_if("SVI", V=100)


def test_a_large_number_has_the_same_figures_in_the_tables_as_in_its_worked_line():
    sheet = Worksheet(Q=163_783, theta=2)
    assert "327{,}600" in sheet.work("V = Q theta")._repr_markdown_()
    assert sheet.what_if("V", theta=1).rows[-1][-2:] == ["327,600 m³", "163,800 m³"]
    assert sheet.table().rows[-1][-1] == "327,600 m³"
    assert sheet["V"] == 327_566
