"""Chapter 5: the digester, the fed plant, and both ways of fitting a decay rate."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import odeint

from asp_book import example_path, exercise
from asp_lib import decay, records

SEWAGE = {"soluble_inert_fraction": 0.10, "particulate_inert_fraction": 0.10}
AGES, FRACTIONS, TEMPERATURES = st.floats(2, 60), st.floats(0, 0.4), st.floats(12, 30)


def sewage(soluble, particulate):
    return {"soluble_inert_fraction": soluble, "particulate_inert_fraction": particulate}


def handbook_loading(age, soluble=0.1, particulate=0.1, rate=0.24):
    """F/M by the handbook's Eq. 8.26."""
    age = np.asarray(age)
    c_r = 0.45 * age / (1 + rate * age)
    grown = (1 - soluble - particulate) * (1 + 0.2 * rate * age) * c_r
    return (1 - soluble) / (grown + particulate * age / 1.48)


@pytest.mark.parametrize(
    ("ages", "yields", "rates"),
    [
        ([2, 3, 4], [0.4301, 0.4461], [0.1313, 0.1013]),
        ([20, 25, 30], [0.2169, 0.2527], [0.0163, 0.0102]),
    ],
)
def test_apparent_constants_of_young_and_old_sludge(ages, yields, rates):
    fit = decay.apparent_constants(sludge_ages=ages, **sewage(0.1, [0.02, 0.10]))
    assert fit.apparent_yield == pytest.approx(yields, abs=5e-5)
    assert fit.apparent_decay == pytest.approx(rates, abs=5e-5)
    assert (fit.r_squared > 0.999).all()


def test_true_loss_rate():
    plant = decay.fed_plant(sludge_age=[3, 10, 30], **SEWAGE)
    assert plant.loss_rate == pytest.approx([0.1309, 0.0906, 0.0483], abs=6e-5)


@given(AGES, FRACTIONS, FRACTIONS, TEMPERATURES)
def test_fed_plant_matches_the_handbook_and_its_cod_balance_closes(age, us, up, temperature):
    plant = decay.fed_plant(sludge_age=age, temperature=temperature, **sewage(us, up))
    rate = 0.24 * 1.029 ** (temperature - 20)
    loading = handbook_loading(age, us, up, rate)
    assert plant.food_to_mass == pytest.approx(loading)
    assert plant.observed_yield == pytest.approx(1 / (age * loading))
    assert us + plant.oxidised_fraction + plant.wasted_fraction == pytest.approx(1)
    assert 0 < plant.apparent_decay < plant.loss_rate < rate


@given(AGES, FRACTIONS, FRACTIONS)
def test_tangent_is_the_line_through_close_points(age, us, up):
    ages = age * np.array([0.9999, 1.0001])
    intercept = np.polyfit(handbook_loading(ages, us, up), 1 / ages, 1)[1]
    plant = decay.fed_plant(sludge_age=age, **sewage(us, up))
    assert plant.apparent_decay == pytest.approx(-intercept, rel=1e-5)


@given(AGES, FRACTIONS, FRACTIONS, st.floats(0.05, 0.6))
def test_active_decay_is_recovered_from_any_window(age, us, up, rate):
    ages = age + np.arange(3)
    loading = handbook_loading(ages, us, up, rate)
    fit = decay.fit_active_decay(sludge_ages=ages, food_to_mass=loading, **sewage(us, up))
    assert fit.active_decay == pytest.approx(rate, rel=1e-5)


@given(st.floats(0.05, 1), TEMPERATURES)
def test_digester_matches_integrated_rates_and_gives_its_rate_back(share, temperature):
    days, rate = np.linspace(0, 12, 7), 0.24 * 1.029 ** (temperature - 20)
    path = odeint(lambda y, _: [-rate * y[0], -0.8 * rate * y[0]], [3000 * share, 3000], days)
    run = decay.batch_digester(
        times=days, initial_vss="3 g/L", initial_active=3000 * share, temperature=temperature
    )
    assert np.c_[run.active, run.vss] == pytest.approx(path, rel=1e-5)
    assert run.oxygen_uptake == pytest.approx(1.48 * 0.8 * rate * path[:, 0], rel=1e-5)
    fit = decay.fit_digester(times=days, oxygen_uptake=run.oxygen_uptake)
    assert fit.active_decay == pytest.approx(rate)


def test_on_the_shipped_reactors_one_constant_moves_tenfold_and_the_other_stays():
    data = records.read_records(example_path("decay_reactors.csv"), quiet=True)
    loading = (data.influent_substrate - data.effluent_substrate) / (data.hrt * data.biomass)
    apparent = []
    for first in range(8):
        ages, points = data.sludge_age[first : first + 3], loading[first : first + 3]
        line = decay.fit_line(sludge_ages=ages, food_to_mass=points)
        assert line.apparent_decay == pytest.approx(-np.polyfit(points, 1 / ages, 1)[1])
        assert line.r_squared == pytest.approx(np.corrcoef(points, 1 / ages)[0, 1] ** 2)
        fit = decay.fit_active_decay(sludge_ages=ages, food_to_mass=points, **SEWAGE)
        assert fit.active_decay == pytest.approx(0.24, rel=0.025)
        apparent.append(line.apparent_decay)
    assert apparent[0] > 10 * apparent[-1] > 0


@pytest.mark.parametrize(
    ("temperature", "noted"), [(8, True), (12, False), (30, False), (35, True)]
)
def test_unusual_temperature_computes_with_a_note(temperature, noted):
    for result in (
        decay.apparent_constants(sludge_ages=[2, 3], temperature=temperature, **SEWAGE),
        decay.fed_plant(sludge_age=10, temperature=temperature, **SEWAGE),
        decay.batch_digester(times=1, initial_vss=3, initial_active=2, temperature=temperature),
    ):
        assert (f"temperature is {temperature} °C" in result._repr_html_()) == noted


def test_a_negative_intercept_gets_a_note():
    fit = decay.fit_line(sludge_ages=[10, 20], food_to_mass=[0.4, 0.1])
    assert fit.apparent_decay == pytest.approx(-1 / 30)
    assert "below zero" in fit.notes[0]


BENCH = {"sludge_ages": [2, 4], "food_to_mass": [1.3, 0.8]}


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        *[
            (decay.apparent_constants, SEWAGE | {"sludge_ages": ages}, message)
            for ages, message in [
                (5, "sludge_ages.* 5.*at least two different"),
                ([5], "at least two different"),
                ([5, 5], "at least two different"),
                ([], "sludge_ages.*empty"),
                ([-2, 3], "sludge_ages.*above 0"),
                ([2, float("nan")], "finite"),
            ]
        ],
        (decay.apparent_constants, sewage(0.6, 0.5) | {"sludge_ages": [2, 3]}, "0.6.*0.5.*sum"),
        (decay.fed_plant, sewage(0.5, [0.1, 0.5]) | {"sludge_age": 3}, "sum to less than 1"),
        (decay.fit_active_decay, BENCH | sewage(0.6, 0.5), "sum to less than 1"),
        (decay.fit_active_decay, BENCH | SEWAGE | {"sludge_ages": [3]}, "at least two"),
        (decay.fit_active_decay, BENCH | SEWAGE | {"food_to_mass": [31, 19]}, "No decay rate"),
        (decay.fit_active_decay, BENCH | SEWAGE | {"food_to_mass": [0.05, 0.03]}, "No decay rate"),
        (decay.fit_line, {"sludge_ages": [3], "food_to_mass": [1]}, "at least two"),
        (decay.fit_line, BENCH | {"food_to_mass": [1, 2, 3]}, "3 values.*list of 2"),
        (decay.fit_line, BENCH | {"food_to_mass": [0.8, 1.3]}, "does not fall"),
        (decay.fit_line, BENCH | {"food_to_mass": [1, 1]}, "does not fall"),
        (decay.fit_digester, {"times": [0, 1], "oxygen_uptake": [5, 0]}, "above 0"),
        (decay.fit_digester, {"times": [0, 1], "oxygen_uptake": [5, 5]}, "does not fall"),
        (decay.batch_digester, {"times": 1, "initial_vss": 2, "initial_active": 3}, "part of"),
    ],
)
def test_impossible_input_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(**arguments)


@pytest.mark.parametrize("student", [None, "ab123", "cd456"])
def test_a_students_digester_fitted_independently(student):
    task = exercise("5.11", student)
    mine = task.data
    slope = np.cov(mine.time, np.log(mine.oxygen_uptake))[0, 1] / mine.time.var()
    assert task.answer == pytest.approx(-slope * 1.029 ** (20 - mine.temperature[0]))


def test_the_class_digester_gives_back_the_rate_that_it_was_made_with():
    assert exercise("5.11").answer == pytest.approx(0.27, rel=0.03)


def test_the_balance_and_the_algebra_as_a_student_would_write_them():
    assert exercise("5.12").check("Q X0 + f bh Xa V = Q X + bh Xa V").correct
    assert exercise("5.14").check("bloss = ((1 + bh θc)/(1 + f bh θc) - 1)/θc").correct
