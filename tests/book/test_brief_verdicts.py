"""A brief's verdict helps a student who is working, and is no use to one who only copies."""

import re
from functools import partial

import numpy as np
import pytest

from asp_book import exercise

IDS = [f"s{number:03d}" for number in range(8)]
NUMBER = r"(?<![\w.])−?\d[\d,]*(?:\.\d+)?"
VOLUMES = "anoxic_volume", "aerated_volume"
# For each brief: a first guess, and the choices that cure each requirement when they are raised.
COPIER = {
    "3.18": (
        {"sludge_age": 3, "mlvss": 3000, "volume": 500, "return_flow": 1000, "air_flow": 50},
        {
            "Sludge age": ["sludge_age"],
            "Volume": ["volume"],
            "Return flow": ["return_flow"],
            "Recycle ratio": ["return_flow"],
            "Air": ["air_flow"],
        },
    ),
    "6.17": (
        {"sludge_age": 10, "volume": 1000, "oxygen_supply": 1000},
        {"Active fraction": ["sludge_age"], "MLSS": ["volume"], "Oxygen": ["oxygen_supply"]},
    ),
    "8.17": (
        {"volume": 1000, "waste_flow": 100},
        {"ammonia": ["volume"], "Sludge age": ["volume"], "MLSS": ["volume", "waste_flow"]},
    ),
    "12.2": (
        {
            **{"sludge_age": 12, "anoxic_volume": 1500, "aerated_volume": 3500},
            **{"internal_recycle": 2.5, "recycle_ratio": 1.9, "settler_area": 400},
            **{"air_flow": 100_000, "alkali_dose": 70},
        },
        {
            "ammonia": ["sludge_age"],
            "anoxic fraction": ["sludge_age"],
            "total nitrogen": ["sludge_age"],
            "alkalinity": ["alkali_dose"],
            "oxygen": ["air_flow"],
            "overflow rate": ["settler_area"],
            "applied flux": ["settler_area"],
            "return solids": VOLUMES,
        },
    ),
}


def tries_by_copying(task, said, most=40):
    """Scale each choice by the two numbers in its requirement's line of `said(design)`."""
    design, cures = COPIER[task.id]
    for tries in range(1, most + 1):
        if task.check(design).correct:
            return tries
        factors = dict.fromkeys(design, 1)
        for line in said(design).splitlines():
            label = next((label for label in cures if label in line), None)
            found = [float(x.replace(",", "").replace("−", "-")) for x in re.findall(NUMBER, line)]
            found = found[1:] if "years" in line else found
            if label and len(found) >= 2:
                ratio = max(found[:2]) / max(min(found[:2]), 1e-9)
                # Some results swing far more than the choices that cure them.
                touchy = re.search("ammonia|anoxic|nitrogen|rate|flux", label)
                ratio = min(ratio, 1.1 if touchy else 2)
                for name in cures[label]:
                    factors[name] = max(factors[name], 1.002 * ratio)
        ranges = task.question.choices
        design = {name: min(x * factors[name], ranges[name][2]) for name, x in design.items()}
    return None


def verdict(task, design):
    return task.check(design).message


def with_limits(task, design):
    """What a verdict would say if it showed the numbers of each requirement that fails."""
    needs, _ = task.question.assess(design, task.seed)
    return "\n".join(f"{n.label} {n.reached:.4f} {n.limit:.4f}" for n in needs if n.margin < 0)


@pytest.mark.parametrize("name", COPIER)
def test_a_script_that_copies_would_pass_on_the_limits_but_not_on_the_verdicts(name):
    tasks = [exercise(name, student) for student in IDS]
    assert any(tries_by_copying(task, partial(with_limits, task)) for task in tasks)
    assert not any(tries_by_copying(task, partial(verdict, task)) for task in tasks)


@pytest.mark.parametrize("name", [*COPIER, "4.14", "7.13", "10.9"])
def test_no_number_in_a_failing_verdict_depends_on_the_town_or_the_plant(name):
    random, numbers = np.random.RandomState(18), {}
    for student in IDS[:3]:
        task = exercise(name, student)
        for _ in range(20):
            design = {
                key: float(np.clip(task.answer[key] * random.uniform(0.6, 1.5), low, high))
                for key, (_, low, high) in task.question.choices.items()
            }
            if not (marked := task.check(design)).correct:
                for line in marked.message.splitlines()[1:]:
                    found = re.findall(NUMBER, line)
                    assert numbers.setdefault(line.partition(".**")[0], found) == found, line
    assert len(numbers) > 4


def test_the_method_of_section_4_6_passes():
    load = exercise("4.13").answer
    for student in [None, *(f"s{number:03d}" for number in range(40))]:
        task = exercise("4.14", student)
        given = {q.name: x for q, x in task.question.numbers(task.seed).items()}
        pumped = 100 * np.ceil(10 * given["L_x"] / given["X_r"])
        # From all in tank 1 to all in tank 4, in steps of 0.05.
        splits = [np.maximum(1 - abs(np.arange(4) - step / 20), 0) for step in range(61)]
        plant = given["MX_v"], given["V_n"], given["Q"], pumped
        one, two, three, _ = next(s for s in splits if load(*plant, s) <= given["L_x"])
        assert task.check(tank_1=one, tank_2=two, tank_3=three, return_flow=pumped), student


def test_a_storm_plan_that_is_only_too_dear_is_told_which_way_to_go():
    task, plan = exercise("4.14"), {"tank_1": 0, "tank_2": 0, "tank_3": 1, "return_flow": 11_200}
    late = task.check(plan)
    assert late.mistake == "Cost" and "to the one before it" in late.message
    assert task.check(plan | {"tank_2": 0.25, "tank_3": 0.75}).correct
