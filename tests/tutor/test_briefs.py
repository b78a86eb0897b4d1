"""The design task's machinery, on a tank whose cheapest shape is known by calculus."""

from dataclasses import replace

import pytest

from asp_book import exercise
from asp_lib.symbols import A, D, Q, V
from asp_tutor.questions import Brief, Need, Vary
from asp_tutor.questions.exercises import Exercise
from asp_tutor.questions.sealing import SealedExercise, seal, unsealed


def open_tank(values):
    held = values[A] * values[D]
    needs = [
        Need("Volume", held, "m³", "It overflows.", at_least=values[V]),
        Need("Depth", values[D], "m", "The walls fail.", at_most=15),
    ]
    return needs, {"the floor": values[A], "the walls": 4 * values[A] ** 0.5 * values[D]}


BRIEF = Brief(
    "A square tank",
    "Hold [[V]].",
    given={V: Vary(4000, 2000, 6000, 100), Q: 1},
    choices={"area": (A, 50, 2000), "depth": (D, 1, 20)},
    plant=open_tank,
    method="Make the side twice the depth.",
    hints=["Try."],
    lesson="Done.",
)
TASK = Exercise("0.0", BRIEF, None)


def test_the_search_finds_the_optimum():
    # 4,000 m³ takes the least sheet as 20 × 20 × 10 m, which is 1,200 m².
    assert sum(BRIEF.assess(TASK.answer, "")[1].values()) == pytest.approx(1200, rel=0.002)


def test_any_design_within_the_margin_passes_however_it_is_given():
    assert TASK.check(area=500, depth=8).correct
    assert TASK.check({"area": "0.05 hectare", "D": "8,2"}).correct
    assert TASK.check("area = 500 m2, depth = 8").correct


def test_a_failure_says_which_need_which_way_and_what_follows():
    timid = TASK.check(area=400, depth=9)
    assert timid.marked and timid.mistake == "Volume"
    assert "**Volume.** Too low, by a little." in timid.message
    assert "3,600" not in timid.message and "4,000" not in timid.message
    assert "It overflows." in timid.message and "walls fail" not in timid.message
    lavish = TASK.check(area=1000, depth=6)
    assert lavish.mistake == "Cost" and "excess is in the floor" in lavish.message
    assert "from 1 to 20 m" in TASK.check(area=400, depth=-10).message


@pytest.mark.parametrize(
    ("area", "depth", "told"),
    [
        (399, 10, "Too low, by a hair"),
        (300, 10, "Too low, by a good deal"),
        (100, 10, "Too low, by a long way"),
        (250, 16, "Too high, by a little"),
    ],
)
def test_a_failure_says_roughly_how_far(area, depth, told):
    assert told in TASK.check(area=area, depth=depth).message


def test_a_pass_shows_every_number():
    passed = TASK.check(area=500, depth=8.4).message
    assert "| Volume | 4,200 m³ | at least 4,000 m³ | 5 % |" in passed and "| Cost |" in passed


def test_only_a_design_that_works_is_told_how_to_save():
    task = Exercise("0.0", replace(BRIEF, savings={"the floor": "Go deeper."}), None)
    assert "Go deeper." in task.check(area=1000, depth=6).message
    assert "Go deeper." not in task.check(area=1900, depth=2).message


def test_a_brief_that_replaces_another_keeps_each_students_numbers():
    def volumes(name, brief):
        return [brief.numbers(Exercise(name, brief, f"a|{n}").seed)[V] for n in range(9)]

    assert volumes("0.1", replace(BRIEF, numbers_of="0.0")) == volumes("0.0", BRIEF)
    assert volumes("0.1", BRIEF) != volumes("0.0", BRIEF)


@pytest.mark.parametrize(
    ("given", "told"),
    [
        ({"area": ..., "depth": ...}, "No answer yet"),
        ({"area": 400, "depth": ...}, "no value yet for `depth`"),
        ({"area": 400, "deep": 3}, "no choice called `deep`"),
        ({"area": "4 kg", "depth": 3}, "cannot turn `kg` into m²"),
        ({"area": (1, 200), "depth": 3}, "one number"),
        (400, "Give each number its name"),
    ],
)
def test_an_unfinished_design_is_asked_for_again(given, told):
    verdict = TASK.check(given)
    assert not verdict.marked and told in verdict.message


@pytest.mark.parametrize(
    ("unit", "is_told"), [("mg VSS/L", True), ("mg TSS/L", False), ("mg/L", False)]
)
def test_a_choice_of_the_wrong_substance_is_asked_for_again(unit, is_told):
    task = exercise("7.13", None)
    sealed = SealedExercise("own", unsealed(seal("own", task.question)), None)
    chosen = task.answer | {"mlss": f"{task.answer['mlss']} {unit}"}
    as_text = "; ".join(f"{name} = {value}" for name, value in chosen.items())
    assert bool(task.mark(chosen).correct) == sealed.mark(chosen).is_receipt == (not is_told)
    assert task.mark(chosen).marked == (not is_told)
    for verdict in (task.mark(chosen), task.mark(as_text), sealed.mark(chosen)):
        assert ("an amount of TSS, not of VSS" in repr(verdict)) == is_told
