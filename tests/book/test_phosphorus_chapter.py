"""Chapter 14's prose against its model, and its brief against separate arithmetic."""

from dataclasses import replace

import pytest

from asp_book import exercise
from asp_book.phosphorus.figures import PLANT
from asp_lib import phosphorus
from asp_lib.symbols import SF, N_max, P_max
from tests.book.test_statements import stated
from tests.lib.test_phosphorus import tank_by_tank


def design(layout, **changes):
    return phosphorus.design(layout=layout, **PLANT | changes)


@pytest.mark.parametrize(
    ("trial", "changes"),
    [
        ("As built", {}),
        ("A larger anaerobic tank", {"anaerobic_fraction": 0.25}),
        ("Twice the return", {"recycle_ratio": 2}),
        ("A sludge age of 8 d", {"sludge_age": 8}),
    ],
)
def test_the_three_trials(trial, changes):
    plant = design("A2O", **changes)
    found = [plant.anaerobic_phosphate, plant.effluent_phosphorus]
    assert stated(14, f"| {trial} | # | # |") == [round(level, 1) for level in found]


def test_a_young_sludge_that_nitrifies_is_no_cure():
    plant = design("A2O", sludge_age=8, temperature=22)
    assert not plant.washed_out
    assert f"{plant.effluent_phosphorus:.1f} mg P/L" in exercise("14.1").check("b").message


@pytest.mark.parametrize("recycle", [1, 3, 5])
def test_the_operators_choice_at_a_high_tkn(recycle):
    plant = design("UCT", tkn=60, internal_recycle=recycle)
    assert stated(14, f"| $a$ = {recycle} | # | # | # |") == [
        round(plant.recycled_nitrate, 1),
        round(plant.effluent_phosphorus, 2),
        round(plant.effluent_total_nitrogen, 1),
    ]


def test_the_pipe_and_the_pump_with_no_new_tank():
    before = design("A2O")
    thin = before.anaerobic_volume / 2  # what it holds, as a volume of the other tanks' sludge
    held = thin + before.anoxic_volume + before.aerated_volume
    after = design(
        "UCT", anaerobic_fraction=thin / held, anoxic_fraction=before.anoxic_volume / held
    )
    assert stated(14, "give # mg P/L. The thin first tank then holds only # of the sludge") == [
        round(after.effluent_phosphorus, 1),
        round(thin / held, 2),
    ]
    assert stated(14, "the others rise to # mg") == [round(after.tss_mass / held * 1000, -2)]


def test_the_class_design_meets_its_brief_when_followed_tank_by_tank():
    task = exercise("14.10")
    town = {"tkn": 45, "influent_phosphorus": 11.8, "readily_biodegradable_cod": 108}
    plant = tank_by_tank(PLANT | town | task.answer | {"layout": "UCT", "anaerobic_recycle": 1})
    age, anaerobic, anoxic, _ = task.answer.values()
    growth, loss = (1 - anaerobic - anoxic) * 0.45 / 1.123**4, 0.04 / 1.029**4 + 1 / age
    total = loss / (growth - loss) / 1.123**4 + plant["effluent_nitrate"] + 1.1
    assert growth / loss >= 1.25 and total <= 10 and plant["effluent_phosphorus"] <= 1
    needs, _ = task.question.assess(task.answer, task.seed)
    by_hand = growth / loss, total, plant["effluent_phosphorus"]
    assert [need.reached for need in needs[:3]] == pytest.approx(by_hand)


@pytest.mark.parametrize("student", [None, "s001", "s002"])
def test_a_plant_with_a_tenth_to_spare_on_every_limit_passes(student):
    task = exercise("14.10", student)
    town = task.question.numbers(task.seed)
    stricter = {SF: 1.1 * town[SF], N_max: 0.9 * town[N_max], P_max: 0.9 * town[P_max]}
    prudent = replace(task.question, given=town | stricter).right_answer("")
    assert task.check(prudent).correct
    assert min(need.margin for need in task.question.assess(prudent, task.seed)[0][:3]) > 0.099


def test_a_forgotten_power_is_named_in_plain_words():
    said = exercise("14.9b").check(0.5255).message
    assert "(the number of anaerobic tanks) is left out in one place" in said
