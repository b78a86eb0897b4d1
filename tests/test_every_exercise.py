"""Every exercise, for the class's numbers, for 200 students and at the ends of its ranges."""

from dataclasses import replace
from itertools import product

import pytest
import sympy as sp

from asp_lib import exercise, exercise_ids
from asp_lib.core.equations import evaluate
from asp_lib.teaching.calculation import Calculation, Vary
from asp_lib.teaching.questions import Blank, Choice, Formula

STUDENTS = [None, *(f"s{number:03d}" for number in range(200))]


def ids_of(kind):
    return [name for name in exercise_ids() if isinstance(exercise(name).question, kind)]


def three_figures(value):
    return float(f"{value:.3g}")


def assert_fair(question, seed):
    numbers = question.numbers(seed)
    for quantity, value in evaluate(numbers, *question.steps).items():
        assert not quantity.valid.fault(value), f"{quantity} = {value} for {numbers}"
    right = question.right_answer(seed)
    assert question.mark(right, seed).correct
    assert question.mark(three_figures(right), seed).correct
    for mistake, wrong in zip(question.mistakes, question.wrong_answers(seed), strict=True):
        assert not question.mark(three_figures(wrong), seed).correct, f"{mistake.why} {numbers}"
        verdict = question.mark(wrong, seed)
        assert not verdict.correct, f"{mistake.why} {numbers}"
        assert verdict.message in [known.why for known in question.mistakes]


@pytest.mark.parametrize("name", ids_of(Calculation))
def test_numbers_are_feasible_and_mistakes_are_never_accepted(name):
    question = exercise(name).question
    for student in STUDENTS:
        assert_fair(question, exercise(name, student).seed)
    varied = {q: v for q, v in question.given.items() if isinstance(v, Vary)}
    for corner in product(*[(v.low, v.high) for v in varied.values()]):
        given = {**question.given, **dict(zip(varied, corner, strict=True))}
        assert_fair(replace(question, given=given), "")


@pytest.mark.parametrize("name", ids_of(Calculation))
def test_a_calculation_is_personal_and_tells_its_mistakes_apart(name):
    question = exercise(name).question
    assert len({three_figures(exercise(name, student).answer) for student in STUDENTS}) >= 8
    assert question.mistakes
    for mistake, wrong in zip(question.mistakes, question.wrong_answers(""), strict=True):
        assert exercise(name).check(wrong).message == mistake.why
    for quantity, value in question.given.items():
        if isinstance(value, Vary):
            assert f"[[{quantity}]]" in question.text or f"[[{quantity}:" in question.text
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
    assert all(task.check(f" {word.upper()} ").correct for word in task.question.accepted)
    for wrong, why in task.question.mistakes.items():
        assert task.check(wrong).message == why


@pytest.mark.parametrize("name", exercise_ids())
def test_exercise_shows_helps_and_never_raises(name):
    task = exercise(name, "ab123")
    assert task.check(task.answer).correct
    for shown in (task, task.hint(), task.solution(), task.check(task.answer)):
        text = shown._repr_markdown_()
        assert "[[" not in text and text.count("$") % 2 == 0
        assert not set(text) & set("\a\b\f\r\t\v"), "a LaTeX backslash was read as an escape"
    junk = [..., None, "", "...", "?", "1/0", "(", float("nan"), [], {}, object(), True, 1j, print]
    for answer in junk:
        assert not task.check(answer).correct
