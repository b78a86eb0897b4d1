"""A student who does just what a chapter says passes its brief, whatever their id."""

import math

import numpy as np
import pytest

from asp_book import exercise
from asp_lib import settler
from asp_lib.symbols import DSVI, MX_t, N_permit, Q_p, c_R, f_dry, f_x, mu_A
from tests.book.test_statements import stated

STUDENTS = [None, *(f"s{number}" for number in range(23))]


def numbers(task):
    return task.question.numbers(task.seed)


def up(number, step):
    return step * math.ceil(number / step)


def share_of_limit(peak, dsvi, mlss, area, return_flow):
    state = settler.state_point(flow=peak, return_flow=return_flow, area=area, mlss=mlss, dsvi=dsvi)
    return state.applied_flux / state.limiting_flux


def by_section_7_6(peak, dsvi, mlss):
    area = up(settler.flux_design(peak_flow=peak, mlss=mlss, dsvi=dsvi).area, 10)
    returned = up(peak * mlss / (1e6 / dsvi - mlss), 100)
    while share_of_limit(peak, dsvi, mlss, area, returned) > 0.9:
        returned += 500
        assert returned < 1.25 * peak
    return {"mlss": mlss, "area": area, "return_flow": returned}


def by_section_7_7(mass, peak, dsvi):
    least, best = math.inf, None
    for mlss in range(int(0.5e6 / dsvi), 0, -500):
        plant = by_section_7_6(peak, dsvi, mlss)
        cost = 770 * (mass / mlss) ** 0.761 + 30 * (4 * plant["area"] / math.pi) ** 0.61
        cost += 0.05 * plant["return_flow"]
        if cost > least:
            return best
        least, best = cost, plant


def test_sections_7_6_and_7_7_lead_to_a_plant_that_passes():
    for student in STUDENTS:
        task = exercise("7.13", student)
        given = numbers(task)
        assert task.check(by_section_7_7(given[MX_t], given[Q_p], given[DSVI])).correct, student


@pytest.mark.parametrize("dsvi", range(80, 151, 5))
def test_at_half_the_cylinders_solids_a_return_flow_passes_and_at_six_tenths_none_does(dsvi):
    # The shares do not depend on the peak flow, so this covers every id.
    assert by_section_7_6(30_000, dsvi, 0.5e6 / dsvi)["return_flow"] <= 1.1 * 30_000
    mlss = 0.6e6 / dsvi
    area = settler.flux_design(peak_flow=30_000, mlss=mlss, dsvi=dsvi).area
    thin_enough = np.geomspace(1.5, 20, 50) * 30_000
    assert share_of_limit(30_000, dsvi, mlss, area, thin_enough).min() > 0.9


def least_age(given, oxygen):
    safety = given[f_dry] * (1 + 1 / given[N_permit])
    growth = (1 - given[f_x]) * given[mu_A] * oxygen / (0.4 + oxygen)
    return 1 / (growth / safety - 0.04)


def by_the_hints(given, price):
    ages = {oxygen: up(least_age(given, oxygen), 0.1) for oxygen in (1, 2, 3, 4)}
    oxygen = min(ages, key=lambda oxygen: price * ages[oxygen] + 5000 / (10 - oxygen))
    return {"sludge_age": ages[oxygen], "dissolved_oxygen": oxygen}


def test_concrete_or_air_is_a_real_choice_that_the_usual_oxygen_never_settles():
    chosen = set()
    for student in STUDENTS:
        task = exercise("13.9", student)
        given = numbers(task)
        plant = by_the_hints(given, given[c_R])
        assert task.check(plant).correct, student
        usual = task.check(sludge_age=1.0001 * least_age(given, 2), dissolved_oxygen=2)
        assert usual.mistake == "Cost", student
        chosen.add((given[c_R], plant["dissolved_oxygen"] > 2))
    assert chosen == {(7, False), (320, True)}


def test_the_hints_of_13_7_lead_to_a_plant_that_passes():
    for student in STUDENTS:
        task = exercise("13.7", student)
        assert task.check(by_the_hints(numbers(task), 60)).correct, student


def test_a_project_with_the_cost_in_hand_that_section_12_3_asks_has_room_for_a_tenth():
    (in_hand,) = stated(12, "shows at least # % to spare")
    sizes, random = (
        ("anoxic_volume", "aerated_volume", "settler_area", "air_flow"),
        np.random.RandomState(3),
    )
    for student in STUDENTS[:12]:
        task = exercise("12.2", student)
        plants = {name: x * random.uniform(0.97, 1.2, 4000) for name, x in task.answer.items()}
        (*needs, cost), _ = task.question.assess(plants, task.seed)
        works = np.all(np.broadcast_arrays(*(need.margin >= 0 for need in needs)), axis=0)
        ready = works & (100 * cost.margin >= in_hand - 0.05)
        larger, _ = task.question.assess(plants | {n: 1.1 * plants[n] for n in sizes}, task.seed)
        passes = np.all(np.broadcast_arrays(*(need.margin >= 0 for need in larger)), axis=0)
        assert ready.any() and passes[ready].all(), student
