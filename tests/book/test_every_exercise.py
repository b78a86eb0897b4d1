"""Every exercise, for the class's numbers, for 200 students and at the ends of its ranges."""

import re
from collections import Counter
from dataclasses import replace
from itertools import cycle, pairwise, product

import numpy as np
import pytest
import sympy as sp

from asp_book import exercise, exercise_ids
from asp_lib.core.equations import evaluate
from asp_tutor.maths.trees import dimension, total
from asp_tutor.questions import (
    Balance,
    Blank,
    Brief,
    Calculation,
    Choice,
    Fit,
    Formula,
    Function,
    Steps,
    Vary,
)
from asp_tutor.questions.numbers import accepts

STUDENTS = [None, *(f"s{number:03d}" for number in range(200))]
# Engineers do take the effluent flow, Q − Q_w, as Q.
NEGLIGIBLE = r"the term \$Q_\{w\}\$"
# Released numbers cannot change. The class's S is 6 mg/L and its answer 5.98 d, so "6" is both.
COINCIDENCES = {"3.10": "That is $S$ (the substrate concentration), in mg/L. There is more to do."}


def ids_of(kind):
    return [name for name in exercise_ids() if isinstance(exercise(name).question, kind)]


def three_figures(value):
    return float(f"{value:.3g}")


def assert_fair(question, seed, diagnose=True):
    numbers = question.numbers(seed)
    for quantity, value in evaluate(question.starting_from(numbers), *question.steps).items():
        assert not quantity.valid.fault(value), f"{quantity} = {value} for {numbers}"
    right = question.right_answer(seed)
    assert question.mark(right, seed).correct
    assert question.mark(three_figures(right), seed).correct
    for mistake, wrong in zip(question.mistakes, question.wrong_answers(seed), strict=True):
        for typed in (wrong, three_figures(wrong)):
            assert not accepts(typed, right, question.tolerance), f"{mistake.why} {numbers}"
        if diagnose:
            verdict = question.mark(wrong, seed)
            assert not verdict.correct and mistake.why in verdict.message, numbers


@pytest.mark.parametrize("name", ids_of(Calculation))
def test_numbers_are_feasible_and_mistakes_are_never_accepted(name):
    question = exercise(name).question
    for number, student in enumerate(STUDENTS):
        assert_fair(question, exercise(name, student).seed, diagnose=number < 6)
    varied = {q: v for q, v in question.given.items() if isinstance(v, Vary)}
    for corner in product(*[(v.low, v.high) for v in varied.values()]):
        given = {**question.given, **dict(zip(varied, corner, strict=True))}
        assert_fair(replace(question, given=given), "", diagnose=False)


@pytest.mark.parametrize("name", ids_of(Calculation))
def test_working_with_a_part_left_out_or_unfinished_does_not_pass(name):
    question, passed = exercise(name).question, Counter()
    for student in STUDENTS[:21]:
        task = exercise(name, student)
        right = task.answer
        for route in question.routes(task.seed):
            # A slip that changes nothing at all is no slip here: a factor of 1, or a term of 0.
            if (
                accepts(route.number, right, question.tolerance)
                and abs(route.number / right - 1) > 1e-9
            ):
                why = route.why()
                if route.likely and re.search("the term .* is left out|more to do", why):
                    passed[why] += 1 if student else 10
    common = [why for why, count in passed.items() if count >= 10 and why != COINCIDENCES.get(name)]
    assert not [why for why in common if not re.search(NEGLIGIBLE, why)]


@pytest.mark.parametrize("name", ids_of(Calculation))
def test_a_calculation_is_personal_and_tells_its_mistakes_apart(name):
    question = exercise(name).question
    assert len({three_figures(exercise(name, student).answer) for student in STUDENTS}) >= 8
    assert question.mistakes
    for mistake, wrong in zip(question.mistakes, question.wrong_answers(""), strict=True):
        assert exercise(name).check(wrong).mistake == mistake.why
    for quantity, value in question.given.items():
        if isinstance(value, Vary):
            assert re.search(rf"\[\[{quantity}[]:]", question.setting + question.text)
            assert value.low <= value.usual <= value.high
            count = (value.high - value.low) / value.step
            assert count == pytest.approx(round(count))


@pytest.mark.parametrize("name", ids_of(Formula))
def test_any_form_of_a_formula_is_right_and_its_mistakes_are_named(name):
    task = exercise(name)
    for form in (sp.expand(task.answer), sp.factor(task.answer), str(task.answer)):
        assert task.check(form).correct
    assert not task.check(2 * task.answer).correct
    assert task.question.mistakes
    for wrong, why in task.question.mistakes.items():
        assert task.check(wrong).message == why


@pytest.mark.parametrize("name", ids_of(Choice))
def test_each_option_has_its_own_reason(name):
    task = exercise(name)
    verdicts = [task.check(letter) for letter in "abcdef"[: len(task.question.options)]]
    assert sum(verdict.correct for verdict in verdicts) == 1
    assert len({verdict.message for verdict in verdicts} - {""}) == len(verdicts) >= 3


@pytest.mark.parametrize("name", ids_of(Blank))
def test_words_are_read_in_any_case_and_wrong_ones_are_explained(name):
    task = exercise(name)
    right = task.answer.split(", ")
    for place, spellings in enumerate(task.question.blanks):
        for word in spellings:
            assert task.check(", ".join([*right[:place], f" {word.upper()} ", *right[place + 1 :]]))
    for wrong, why in task.question.mistakes.items():
        for spelling in wrong.split("|"):
            assert task.check(spelling).message.endswith(why)
    assert not task.check(f"not {task.answer}").correct


@pytest.mark.parametrize("name", ids_of(Fit))
def test_a_fit_is_personal_and_its_mistakes_are_named(name):
    question = exercise(name).question
    assert len({three_figures(exercise(name, student).answer) for student in STUDENTS}) >= 8
    assert list(exercise(name).data.columns) == list(question.columns) and question.mistakes
    for student in STUDENTS:
        task = exercise(name, student)
        assert task.check(three_figures(task.answer)).correct
        for route in question.routes(task.seed):
            assert not accepts(route.number, task.answer, question.tolerance), (
                student,
                route.why(),
            )
    for route in question.routes(""):
        assert route.why() in exercise(name).check(route.number).message


@pytest.mark.parametrize("name", ids_of(Balance))
def test_a_balance_is_right_in_any_form_and_each_faulty_term_is_named(name):
    task = exercise(name)
    question, (left, right) = task.question, task.answer.args
    scale = min(question.symbols, key=str)
    for form in (f"{right} = {left}", f"({left})/{scale} = {sp.expand(right / scale)}"):
        assert task.check(form).correct
    assert not task.check("0 = 0").marked
    terms = {**question.gains, **{-term: why for term, why in question.losses.items()}}
    assert dimension(total([left, *terms])) is not None, "the terms differ in dimension"
    for term, meaning in terms.items():
        if len(terms) + (left != 0) > 2:
            assert meaning in task.check(f"{left} = {right - term}").message
            assert meaning in task.check(f"{left} = {right - 2 * term}").message
    for stray, why in question.strays.items():
        assert why in task.check(f"{left} = {right + stray}").message
    for mistake, why in question.mistakes.items():
        assert task.check(f"0 = {mistake}").message == why


@pytest.mark.parametrize("name", ids_of(Steps))
def test_the_first_line_that_does_not_follow_is_found(name):
    task = exercise(name)
    assert task.check(task.question.lines).correct and len(task.answer) >= 3
    assert not task.check(task.answer[:1]).correct
    for number, line in enumerate(task.answer, 1):
        spoilt = sp.Eq(line.lhs, 2 * line.rhs + 1, evaluate=False)
        verdict = task.check([*task.answer[: number - 1], spoilt, *task.answer[number:]])
        assert verdict.message.startswith(f"Line {number} does not follow")


@pytest.mark.parametrize("name", ids_of(Function))
def test_a_functions_mistakes_are_named_and_its_solution_runs(name):
    task = exercise(name)
    assert len(task.question.mistakes) >= 2
    for why, function in task.question.mistakes.items():
        assert task.check(function).mistake == why
    assert "once it has passed" in task.use().text
    source, found = task.question.key("")[1], {"np": np}
    assert len(source.splitlines()) <= 13
    exec(source, found)
    assert task.check(found[task.answer.__name__]).correct
    assert "once it has passed" not in repr(task.use())


@pytest.mark.parametrize("name", ids_of(Brief))
def test_a_brief_can_be_met_but_not_by_guessing_or_copying(name):
    tasks = [exercise(name, student) for student in STUDENTS]
    choices = tasks[0].question.choices
    for task in tasks:
        assert task.check(task.answer).correct, task.student
    for task, ends in product(tasks[:5], product((1, 2), repeat=min(len(choices), 4))):
        guess = {n: c[end] for (n, c), end in zip(choices.items(), cycle(ends), strict=False)}
        assert not task.check(guess).correct
    for task in tasks[:20]:
        assert not task.check({n: 1.5 * x for n, x in task.answer.items()}).correct
    copied = [task.check(other.answer).correct for task, other in pairwise(tasks[:101])]
    assert sum(copied) <= 15


@pytest.mark.parametrize("name", ids_of(Brief))
def test_a_brief_has_many_answers_and_none_is_much_cheaper_than_its_own(name):
    random = np.random.RandomState(1)
    for student in STUDENTS[:6]:
        task = exercise(name, student)
        trials = {}
        for key, (_, low, high) in task.question.choices.items():
            near = task.answer[key] * random.uniform(0.9, 1.15, 20_000)
            trials[key] = np.r_[np.clip(near, low, high), random.uniform(low, high, 20_000)]
        (*needs, cost), _ = task.question.assess(trials, task.seed)
        works = np.all(np.broadcast_arrays(*(need.margin >= 0 for need in needs)), axis=0)
        passes = works & (cost.margin >= 0)
        assert passes[:20_000].sum() >= 40 and passes[20_000:].mean() < 0.05
        cheapest = cost.limit / (1 + task.question.margin)
        assert cost.reached[works].min() > 0.985 * cheapest


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("3.18", "volume return_flow air_flow"),
        ("6.17", "volume oxygen_supply"),
        ("7.13", "area return_flow"),
        ("8.17", "volume waste_flow"),
        ("12.2", "anoxic_volume aerated_volume settler_area air_flow"),
    ],
)
def test_a_brief_allows_a_tenth_to_spare_but_not_a_half(name, sizes):
    for student in STUDENTS[:20]:
        task = exercise(name, student)
        prudent, lavish = (
            task.answer | {size: factor * task.answer[size] for size in sizes.split()}
            for factor in (1.1, 1.5)
        )
        assert task.check(prudent).correct and not task.check(lavish).correct, student


@pytest.mark.parametrize("name", exercise_ids())
def test_exercise_shows_helps_and_never_raises(name):
    task = exercise(name, "ab123")
    assert task.check(task.answer).correct
    for shown in (task, task.hint(), task.solution(), task.check(task.answer)):
        text = shown._repr_markdown_()
        assert "Answer with" in repr(task)
        assert "[[" not in text and text.count("$") % 2 == 0
        assert not set(text) & set("\a\b\f\r\t\v"), "a LaTeX backslash was read as an escape"
    junk = [..., None, "", "...", "?", "1/0", "(", float("nan"), [], {}, object(), True, 1j, print]
    for answer in junk:
        assert not task.check(answer).correct
