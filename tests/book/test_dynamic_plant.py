"""What chapter 13 says of its plants, and the student's own plant put through a day."""

import re

import numpy as np
import pytest

from asp_book import exercise
from asp_book.dynamic_plant import figures
from asp_book.dynamic_plant.plants import DAY, EXAMPLE, PLANT, my_town, sewage_of, try_own_plant
from asp_lib import asm1
from asp_lib.symbols import N_permit, b_A, f_dry, f_x, mu_A
from asp_tutor.explorers.frames import Painter
from tests.book.test_project import BASIS, SOUND
from tests.book.test_statements import stated


def reader(explorer, reading):
    painter = Painter(explorer)
    return lambda **settings: float(
        painter.frame(explorer.starts | settings).readings[reading].split()[0]
    )


def nitrate(recycle, **constants):
    plant = PLANT | {"internal_recycle": recycle}
    return asm1.steady_state(**plant, constants=constants).effluent_nitrate


def test_the_day_is_as_the_text_says():
    peak = reader(figures.explore_day, "Peak")
    for sentence, settings in {
        "the ammonia reaches # mg N/L": {},
        "does almost nothing: the peak is #.": {"volume": 2},
        "and the peak falls to #.": {"sludge_age": 30},
        "nearly passes too, at #.": {"oxygen": 4},
        "but the peak goes to #.": {"nitrifiers": "Chapter 8's"},
    }.items():
        assert stated(13, sentence) == [peak(flow_swing=0.5, **settings)]


def test_the_recycle_is_as_the_text_says():
    effluent = reader(figures.explore_recycle, "ASM1: effluent")
    for sentence, settings in {
        "It falls, to # mg N/L": {},
        "It falls, to # mg": {"nitrifiers": "Chapter 8's"},
        "to 0.2 gives # mg N/L": {"anoxic_hydrolysis": 0.2},
        "to 0.02 gives #.": {"half_saturation": 0.02},
        "Do both, and ASM1 gives #,": {"anoxic_hydrolysis": 0.2, "half_saturation": 0.02},
    }.items():
        assert stated(13, sentence) == [effluent(internal_recycle=10, **settings)]


def test_it_takes_both_differences_to_make_the_nitrate_rise():
    slow, sharp = {"eta_h": 0.2}, {"K_OH": 0.02}
    changes = ({}, slow, sharp, slow | sharp)
    assert [nitrate(10, **k) > nitrate(5.4, **k) for k in changes] == [False, False, False, True]
    assert nitrate(20) < min(nitrate(15), nitrate(25)) and nitrate(40) > nitrate(5.4)


def test_the_aerated_tank_makes_the_gas_that_the_text_says():
    k, tanks = asm1.constants_at(16), asm1.steady_state(**PLANT).tanks
    food, left, cells = (tanks[name][1] for name in ("S_S", "S_NO", "X_BH"))
    growth = 0.8 * k["mu_H"] * food / (10 + food) * 0.2 / 2.2 * left / (0.5 + left) * cells
    gas = growth * 0.33 / (2.86 * 0.67) * 5169 / 24_875
    assert stated(13, "| # mg N per litre of influent") == [round(gas, 1)]


def test_the_death_rate_explains_most_of_the_oxygen_and_little_of_the_nitrate():
    ours, chapter_10 = stated(13, "asks for # kg of oxygen a day where chapter 10 asked for #.")
    usual = asm1.steady_state(**PLANT)
    faster = asm1.steady_state(**PLANT, constants={"b_H": 0.555, "f_P": 0.077})
    assert round(usual.oxygen_demand) == ours
    assert faster.oxygen_demand > (ours + chapter_10) / 2
    moved = round(faster.effluent_nitrate - usual.effluent_nitrate, 1)
    assert stated(13, "moves the nitrate by only # mg") == [moved]


@pytest.mark.parametrize("name", ["13.7", "13.9"])
@pytest.mark.parametrize("student", [None, "ab123", "007"])
def test_a_plant_that_passes_the_brief_by_hand_passes_in_asm1(student, name):
    task = exercise(name, student)
    given, chosen = task.question.numbers(task.seed), task.answer
    built = {"volumes": 565 * chosen["sludge_age"] * np.array([given[f_x], 1 - given[f_x]])}
    built |= {"dissolved_oxygen": [0, chosen["dissolved_oxygen"]]}
    day = asm1.simulate(
        **PLANT | built | {"sludge_age": chosen["sludge_age"]},
        constants={"mu_A": given[mu_A], "b_A": given[b_A]},
        times=DAY,
        flow_swing=given[f_dry] - 1,
    )
    assert 0.4 < day.effluent_ammonia.max() / given[N_permit] < 1


def test_every_towns_sewage_keeps_its_cod_and_its_nitrogen():
    for student in range(100):
        town = my_town(student)
        sewage = sewage_of(town)
        cod = sum(sewage[name] for name in ("S_I", "S_S", "X_I", "X_S"))
        tkn = sewage["S_NH"] + sewage["S_ND"] + sewage["X_ND"] + 0.06 * sewage["X_I"] + 1.5
        assert (cod, tkn) == pytest.approx((town.influent_cod, town.tkn), abs=0.03)
        assert min(sewage.values()) >= 0


@pytest.mark.parametrize("student", [None, "ab123", "007"])
def test_the_projects_cheapest_plant_gets_through_a_day(student):
    town = my_town(student)
    trial = try_own_plant(town, exercise("12.2", student).answer)
    assert all(0.3 < day.max() / town.ammonia_limit < 1 for day in trial.ammonia.values())
    assert 0.6 < trial.oxygen_demand.max() / trial.oxygen_supply < 1
    assert not trial.warnings


def test_a_plant_designed_for_the_mean_does_not():
    town = my_town(None)
    trial = try_own_plant(town, EXAMPLE)
    ammonia = trial.ammonia["Chapter 8's"]
    assert ammonia.min() < town.ammonia_limit < ammonia.max()
    assert "ammonia goes over the permit" in trial.warnings[0]
    assert trial.warnings[1].endswith("trials. Cold month: ammonia at the daily peak.")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"alkali_dose": 0}, "The alkalinity would fall"),
        ({"anoxic_volume": 880, "aerated_volume": 1970}, "no real settler could hold"),
        ({"anoxic_volume": 4400, "aerated_volume": 9850}, "Storm: overflow rate"),
        ({"air_flow": 200_000}, "the blowers cannot meet"),
        ({"settler_area": ...}, "no settler_area"),
    ],
)
def test_a_plant_whose_ammonia_passes_is_still_warned_of_its_other_faults(change, warning):
    town = my_town(None)
    trial = try_own_plant(town, SOUND | change)
    assert trial.ammonia["Chapter 8's"].max() < town.ammonia_limit
    assert warning in " ".join(trial.warnings)


def test_a_town_from_chapter_9_says_so():
    assert re.search("basis from chapter 9.* the id ab123", my_town("AB123", BASIS).whose)


def test_a_plant_with_a_gap_in_it_is_told_which():
    plant = exercise("12.2").answer | {"air_flow": ...}
    with pytest.raises(ValueError, match="still needs a number for air_flow"):
        try_own_plant(my_town(None), plant)
