"""Chapter 15's tasks, tried with right and wrong attempts, and the numbers in its prose."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import sympy

import asp_lib
from asp_book import exercise
from asp_book.running import faults, figures, trials
from asp_book.running.control import last_orders
from asp_book.running.plants import DRY, plant_for, weather, with_fixed_air
from asp_lib.models.flowsheet import Settler
from asp_lib.symbols import DSVI_poor, Q, T_lo, f_q
from asp_tutor.questions import time_limit
from asp_tutor.questions.sealing import SealedExercise
from tests.book.test_statements import cells, stated

DAYS = trials.t_storm, trials.t_cold, trials.t_poor
HARDEST = dict(zip(DAYS, (5, 12, 25), strict=True)) | {f_q: 3.2, T_lo: 8.5, DSVI_poor: 225}
EASIEST = dict(zip(DAYS, (2, 14, 26), strict=True)) | {f_q: 2.9, T_lo: 9.5, DSVI_poor: 215}


def both(air):
    return {"first": f"{air} /h", "second": f"{air} /h"}


def failed(task, controller):
    verdict = task.check(controller)
    return "" if verdict.correct else verdict.mistake


@pytest.mark.parametrize("student", [None, "a", "b", "c"])
def test_the_printed_plant_gives_the_nitrate_and_each_misbuilt_one_is_named(student):
    task, names = exercise("15.1", student), {"our_sewage": DRY["influent"]}
    *building, last = task.solution().text.split("```")[1].splitlines()[1:]
    exec("\n".join(["from asp_lib.models.flowsheet import *", *building]), names)
    assert task.check(round(eval(last, names), 2)).correct
    for route in task.question.routes(task.seed):
        assert not task.check(route.number).correct
    assert all(
        r.why() in exercise("15.1").check(r.number).message for r in task.question.routes("")
    )


def test_no_fixed_air_passes_and_more_than_one_kind_of_controller_does():
    task = exercise("15.5")
    # More air always costs more, and less always leaves more ammonia.
    assert "fails 2 of the 2" in task.check(lambda now: both(5.6)).message
    assert not failed(task, lambda now: both(8 if now.tanks["second"]["S_NH"] > 2 else 4))
    assert not failed(task, lambda now: both(min(3 * now.tanks["second"]["S_NH"], 12)))
    assert "returns no settings" in task.check(print).message
    for mistake, controller in task.question.mistakes.items():
        assert failed(task, controller) == mistake


@pytest.mark.parametrize(
    ("name", "controller", "said"),
    [
        ("15.5", lambda now: {"first": 6}, 'On day 0 .* needs its unit. Write `"6 /h"`'),
        ("15.5", lambda now: both(13), "the most is 12 /h"),
        ("15.5", lambda now: both(-1), "must be at least 0"),
        ("15.5", lambda now: {"waste": 0}, "It may set `first` and `second`"),
        ("15.5", lambda now: 6, "returns `6`, and not a dictionary"),
        ("15.5", lambda now: {"first": float("nan")}, "neither a finite number"),
        ("15.5", lambda now: now.tanks["<b>"], "stops with `KeyError: '‹b›'`"),
        ("15.5", lambda now: now.ammonia, 'It can read .*"S_NH"'),
        ("15.5", lambda now: {"first": "{air} /h"}, "put `f` before the quotes"),
        ("15.5", lambda: None, "stops with `TypeError"),
        ("15.6", lambda now: {"waste": 5000}, "the most is 1,000 m³/d"),
        ("15.6", lambda now: {"feed": {"second": 0.7}}, "sum to 0.7"),
    ],
)
def test_a_controller_that_cannot_be_obeyed_is_told_why(name, controller, said):
    verdict = exercise(name).check(controller)
    assert verdict.marked and not verdict.correct
    assert re.search(said, verdict.message), verdict.message


def test_a_controller_that_never_returns_is_stopped(monkeypatch):
    def stuck(now):
        while True:
            pass

    monkeypatch.setattr(time_limit, "SECONDS", 0.1)
    assert "I stopped it" in exercise("15.5").check(stuck).message


def test_the_day_is_drawn_once_a_controller_has_run_through_it():
    task = exercise("15.5", "drawn")
    assert "Check a controller" in figures.your_day(task).text
    task.check(lambda now: both(5))
    five = figures.your_day(task).png
    task.check(lambda now: both(7))
    assert figures.your_day(task).png != five
    task.check(lambda now: 1 / 0)
    assert "Check a controller" in figures.your_day(task).text


def test_a_record_is_marked_from_its_orders_alone_and_cannot_be_forged():
    task = exercise("15.5")
    verdict = task.check(task.answer)
    given = json.loads(json.dumps(verdict.record["given"]))
    assert last_orders(task, "15.5")[1] == given["results"]
    fresh = replace(task.question)  # which has kept no run
    assert fresh.mark(given, "").message == verdict.message and verdict.correct
    assert not fresh.mark(given | {"results": given["results"][:8]}, "").correct
    for orders in ([{"waste": 0}], [both(50)], [1], [{"first": [1, 2]}], [{"first": None}]):
        assert not fresh.mark(given | {"results": orders}, "").correct


@pytest.mark.parametrize("numbers", [HARDEST, EASIEST], ids=["hardest", "easiest"])
def test_left_alone_a_month_fails_in_each_trouble_and_the_solution_passes(numbers):
    question = replace(exercise("15.6").question, given=numbers | {Q: 31_000})
    alone = question.replayed([], "")
    storm, _, poor = (24 * numbers[day] for day in DAYS)
    solids = alone.effluent_solids
    assert min(solids[storm : storm + 30].max(), solids[poor:].max()) > trials.SOLIDS_PERMIT
    said = question.mark({"results": []}, "").message
    assert "in the cold spell" in said and f"the water was at {numbers[T_lo]} °C" in said
    names = {}
    exec(question.key("")[1], names)
    assert question.mark(question.given_as_data(names["my_orders"], ""), "").correct


def test_the_months_cures_do_not_pass_if_they_are_left_on_or_come_late():
    task = exercise("15.6")
    always = {"feed": {"anoxic": 0.25, "second": 0.75}, "recycle": 0, "waste": 200}
    assert "**Mean nitrate.**" in task.check(lambda now: always).message
    assert failed(task, lambda now: task.answer(now) | {"first": 3, "second": 3}) == "Mean energy"

    def late(now):
        return task.answer(now) | ({"waste": 400} if now.time < 14 else {})

    assert failed(task, late) == "Worst day's ammonia"


def test_a_setting_that_was_never_put_back_is_named():
    said = exercise("15.6").check(lambda now: {"feed": {"second": 1}} if now.time == 4 else {})
    assert "Your feed then went 100 % to `second`" in said.message
    assert "it got 13 % of the feed" in said.message  # for 4 days of 30
    never = exercise("15.5").check(lambda now: both(8 if 12 <= now.time < 22 else 4))
    assert "the same settings every time" in never.message


def test_an_overflow_rate_may_be_typed_with_a_zero():
    assert exercise("15.2").check("q_0 X_below + j_in = q_0 X_s + j_out").correct


def test_the_anammox_project_can_be_done_as_the_chapter_says():
    lines = re.search(r"(?s)```python\n(.*?)```", "".join(cells(15, "markdown")))[1]
    names = {"asp": asp_lib, "sp": sympy, "anammox_rate": exercise("13.2").answer}
    exec(lines, names)
    plant = replace(plant_for(), settler=Settler(), processes=[names["my_anammox"]])
    fed = DRY | {"influent": DRY["influent"] | {"S_NO2": 20}}
    young, old = (plant.with_settings({"waste": flow}).steady_state(**fed) for flow in (400, 50))
    assert young.tanks["anoxic"]["X_AN"] == 0 < old.tanks["anoxic"]["X_AN"]


@pytest.mark.parametrize("number", range(1, 7))
@pytest.mark.parametrize("day", [11, 21])
def test_a_log_book_shows_its_own_fault_on_its_day_and_speaks_against_every_other(number, day):
    book, own = faults.log_book(f"{number}|{day}", 20_000, number, day), faults.FAULTS[number - 1]
    assert [fault for fault in faults.FAULTS if not faults.against(fault, book)] == [own]
    readings = book[next(iter(own.signs))]
    changed = np.abs(np.log(readings / readings[:5].mean())) > np.log(1.15)
    for_good = np.convolve(changed, np.ones(6), "valid") == 6  # which the rain is not
    assert for_good.argmax() - day in (0, 1)
    if "poison" in own.name:  # On the figure's scale, the rise must show within the day allowed.
        assert readings[day + 1] > 0.15 * readings.max()


def test_a_diagnosis_is_told_the_evidence_but_not_the_answer():
    task = exercise("15.7")
    assert task.check(fault=3, day=17).correct and task.check("fault = 3; day = 15").correct
    assert "too late" in task.check(fault=3, day=18).message
    assert "too early" in task.check(fault=3, day=8).message
    before, after = task.data.oxygen[:5].mean(), task.data.oxygen[25:].mean()
    said = task.check(fault=1, day=16).message
    assert f"lower the oxygen in the last tank, but yours rises. It is {before:.2g} mg/L" in said
    assert f"and {after:.2g} mg/L in the last five" in said and "poison" not in said
    assert not task.check(fault=7, day=16).marked and not task.check(fault=3).marked


def test_students_have_every_fault_and_the_plant_of_their_month():
    tasks = [exercise("15.7", number) for number in range(60)]
    assert {task.answer["fault"] for task in tasks} == set(range(1, 7))
    month = exercise("15.6", 59)
    assert month.question.numbers(month.seed)[Q] == tasks[-1].question.numbers(tasks[-1].seed)[Q]


@pytest.mark.parametrize("name", ["15.1", "15.5", "15.7"])
def test_in_an_assignment_that_counts_an_answer_is_recorded_with_no_verdict(name):
    task = exercise(name, "ab1")
    verdict = SealedExercise(name, task.question, "ab1").check(task.answer)
    assert verdict.is_receipt and task.mark(verdict.record["given"]).correct


def test_what_the_storm_shows():
    alone, stepped = figures._storm(), figures._storm(share=100)
    found = alone.blanket.max(), alone.effluent_solids.max()
    said = stated(15, "reaches # m in a little over two hours, and the effluent holds # mg/L")
    assert found == pytest.approx(said, rel=0.02)
    pumped = figures._storm(returned=40_000).effluent_solids
    assert pumped.sum() / alone.effluent_solids.sum() == pytest.approx(4 / 3, abs=0.03)
    found = stepped.blanket.max(), stepped.effluent_solids.max()
    assert np.all(np.less(found, stated(15, "stays below # m and the solids below # mg/L")))
    found = alone.effluent_ammonia.max(), stepped.effluent_ammonia.max()
    assert found == pytest.approx(stated(15, "ammonia, which rises from # to # mg"), abs=0.05)
    still = figures._storm(share=100, recycle=False)
    found = still.effluent_solids.max(), still.effluent_ammonia.max()
    said = stated(15, "The solids fall to # mg/L, and the ammonia rises to #")
    assert found == pytest.approx(said, rel=0.01)


def test_solids_spill_after_an_hour_however_deep_the_settler():
    hours, peaks = np.linspace(0, 6, 73), []
    for depth in (3, 4):
        plant = replace(plant_for(), settler=Settler(1000, depth, dsvi=150))
        solids = plant.simulate(weather([0, 1 / 24, 1], [1, 3, 3]), hours / 24).effluent_solids
        assert 1 <= hours[np.argmax(solids > 100)] <= 1.25
        peaks.append(solids.max())
    assert peaks[1] < peaks[0]


def test_the_return_pump_does_not_lower_the_storms_peak():
    storm = weather([0, 0.2, 0.25, 1.2], [1, 1, 3, 3]), np.linspace(0, 1, 49)

    def controller(now):
        return {"return": 30_000 if now.blanket > 1 else 20_000}

    pumped = plant_for().simulate(*storm, controller=controller, interval="30 min")
    alone = plant_for().simulate(*storm)
    assert pumped.effluent_solids.max() > 0.999 * alone.effluent_solids.max()


def test_what_the_cold_shows():
    runs = [figures._cold_spell(*case) for case in ((), (200,), (200, 8), (200, 14), (400, 0, 4))]
    said = stated(15, "the peak only from # to # mg") + stated(15, "peak of #, and fourteen give #")
    said += stated(15, "no change in wasting, the peak is #")
    assert [run.effluent_ammonia.max() for run in runs] == pytest.approx(said, abs=0.05)
    assert 1.9 < figures._cold_spell(200, 6).effluent_ammonia.max() < 2
    said = stated(15, "the MLSS ends at # mg/L, in place of #")
    assert (runs[3].mlss[-1], runs[0].mlss[-1]) == pytest.approx(said, abs=50)
    age = plant_for().with_settings({"waste": 200}).steady_state(**DRY).sludge_age
    said = stated(15, "sludge age about # d") + stated(15, "the clock is # days")
    assert (age, 1 / (0.05 + 1 / age)) == pytest.approx(said, abs=0.5)


def test_what_fixed_air_shows():
    air, energy, oxygen = stated(
        15, "passes at # /h, and uses # kWh a day. In the small hours its oxygen reaches # mg/L"
    )
    trial = trials.day_trial()
    run = replace(trial, plant=with_fixed_air(trial.plant, air, air)).run(lambda now: None)
    assert 0.98 < run.effluent_ammonia.max() / trials.PEAK_PERMIT < 1
    found = run.aeration_energy.mean(), run.tanks["second"]["S_O"].max()
    assert found == pytest.approx((energy, oxygen), rel=0.01)
    assert np.mean(run.effluent_ammonia < 1) == pytest.approx(0.5, abs=0.03)
