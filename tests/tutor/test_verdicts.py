import hashlib
import math
import re

import pint
import pytest
import sympy as sp

from asp_book import exercise
from asp_lib.symbols import K_s, k_d, mu, mu_m

GROWTH_RATE = 3 * 10 / (60 + 10)  # exercise 1.4


@pytest.mark.parametrize(
    "answer",
    [GROWTH_RATE, 0.429, 0.43, "0.43", "0.429 /d", "0.01786 1/h", sp.Rational(3, 7), [sp.S(3) / 7]],
)
def test_fair_forms_of_a_number_are_right(answer):
    assert exercise("1.4").check(answer).correct


def test_a_pint_quantity_is_converted():
    assert exercise("0.1").check(pint.UnitRegistry().Quantity(360, "minute")).correct


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (0.5, "straight-line limit"),
        (GROWTH_RATE * 1000, "factor of 1,000"),
        (GROWTH_RATE / 24, "hours and days"),
        (-GROWTH_RATE, "sign"),
        (0.44, "within 5 %"),
        (1.7, "too high"),
    ],
)
def test_a_wrong_number_is_told_why(answer, told):
    verdict = exercise("1.4").check(answer)
    assert verdict.marked and not verdict.correct
    assert told in verdict.message


@pytest.mark.parametrize(
    ("answers", "told"),
    [
        ((), "No answer yet"),
        ((0, 43), "comma"),
        (("1,025",), "decimal point"),
        (("0.43 kg",), "cannot be converted"),
        ((mu,), "not one finite number"),
    ],
)
def test_an_unreadable_number_is_not_marked(answers, told):
    verdict = exercise("1.4").check(*answers)
    assert not verdict.marked and not verdict.correct
    assert told in verdict.message


def test_a_students_text_never_becomes_markup():
    for name in ("1.1", "1.2", "1.4", "1.7"):
        assert "<img" not in exercise(name).check("1 <img src=x>")._repr_markdown_()


def test_any_form_of_an_expression_is_right():
    own_k, own_d, own_m = sp.symbols("K_s k_d mu_max")
    for answer in (
        K_s / (mu_m / k_d - 1),
        own_k * own_d / (own_m - own_d),
        sp.Eq(sp.Symbol("S"), -K_s * k_d / (k_d - mu_m)),
        [K_s * k_d / (mu_m - k_d)],
        "Ks*kd/(μm - kd)",
        "S = K_s*k_d*(mu_m - k_d)^-1",
    ):
        assert exercise("1.5").check(answer).correct
    assert exercise("1.2").check(math.log(2) / mu).correct


def test_a_wrong_expression_is_told_what_it_lacks():
    assert "decay rate" in exercise("1.5").check(K_s * mu_m).message
    assert "should not contain `mu`" in exercise("1.5").check(K_s * mu).message


def test_a_misspelt_word_is_not_accepted_but_is_recognised():
    verdict = exercise("1.1").check("endogenus")
    assert not verdict.correct and "spelling" in verdict.message


def test_hints_come_one_at_a_time_and_the_answer_only_on_request():
    task = exercise("1.4")
    shown = [repr(task), task.hint().text, task.hint().text, task.hint().text]
    assert "Hint 1 of 2" in shown[1] and "Hint 2 of 2" in shown[2] and "No more" in shown[3]
    assert not any("0.4286" in text for text in shown)
    assert "0.4286" in task.solution().text


def test_a_students_numbers_follow_the_documented_rule():
    def picked(symbol, low, step, count):
        digest = hashlib.sha256(f"0.1|ab123|{symbol}".encode()).hexdigest()
        return low + step * (int(digest[:16], 16) % count)

    hours = 24 * picked("V", 2500, 100, 16) / picked("Q", 10000, 500, 11)
    assert exercise("0.1", " AB123 ").answer == pytest.approx(hours)
    assert exercise("0.1", 123).answer == exercise("0.1", "123").answer


@pytest.mark.parametrize("name", ["1.99", "99.1", 1.4, "", None])
def test_an_unknown_exercise_is_refused(name):
    with pytest.raises(ValueError, match="There is no exercise"):
        exercise(name)


def test_several_blanks_say_which_one_is_wrong():
    task = exercise("8.11")
    assert task.check("mixed", "a selector", "floc").correct
    assert task.check("mixed, settler, floc").message == "Look again at blank 2."
    assert "3 blanks" in task.check("mixed").message


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("0.1", "3100/12500*24"),
        ("0.1", "t = 5,95 Hours"),
        ("2.6", "3,196"),
        ("6.5", "4876 kg O_2/d"),
        ("1.2", "Ln(2)/mu = t_2"),
        ("1.2", "0.69/mu"),
        ("8.7", "VR/(Q_w(1+R))"),
        ("7.3", "n^-1"),
        ("0.2", "Option (C)."),
        ("0.2", "c, because the COD is the largest"),
        ("1.7", "line 4"),
        ("2.1", "micro-organisms"),
        ("2.1", "the MLVSS concentration"),
        ("2.2", "perfectly stirred"),
        ("2.3", "the aeration basin, not the settler"),
        ("4.6", "an ideal plug-flow reactor"),
        ("8.11", "mixed; selector; flocs"),
    ],
)
def test_ordinary_variations_are_right_and_show_how_they_were_read(name, answer):
    verdict = exercise(name, "ab123").check(answer)
    assert verdict.correct and "Read as" in verdict._repr_markdown_()


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("3.11", "1,025"),
        ("4.9", 50.8),
        ("3.4", "P_x/X"),
        ("2.10", "Y*(S_0-S)/(1+k_d*theta_c)"),
        ("2.7", "a or d"),
        ("2.9", "line 4"),
        ("7.5", "thickening and clarification"),
    ],
)
def test_what_may_be_right_is_asked_again(name, answer):
    assert not exercise(name, "ab123").check(answer).marked


# The class's numbers, each worked here with one slip that no exercise lists.
@pytest.mark.parametrize(
    ("name", "answer", "told"),
    [
        (
            "3.2",
            12000 * 8 * 0.55 * 220 / (2800 * 1.48),
            "$S$ (the substrate concentration) is left",
        ),
        ("3.2", 12000 * 8 * 0.5 * 214 / (2800 * 1.48), "is taken as 0.5"),
        ("3.8", 4 * 200 / (3000 / 0.8), "divides where it should multiply"),
        ("3.1", 24 * 0.65 * 1.42 * 0.68, "There is more to do"),
        ("5.3", 15 * 24 / (1.48 * 0.2 * 0.24), "$f$ (the endogenous residue fraction) is used for"),
        ("6.1", 12 * (620 - 50) * (1 - 0.13), "taken from what the other leaves"),
        ("3.11", (0.8e6 / 150 - 2800) / 2800, "upside down"),
        ("4.11", (1100 + 0.6 * 700) / (1 + 0.08 * 600 / 350), "$S_{n}$"),
        ("1.6", 1200, "Carry more figures"),
        ("3.3", "1360 kg VSS/d", "TSS, not of VSS"),
        ("1.5", "K_s k_d/mu_m - k_d", "brackets"),
        ("2.10", "theta Y (S_0 - S)/(1 + k_d theta)", "Check the units"),
        ("2.2", "not completely mixed", "opposite"),
        ("2.2", "unmixed", "opposite"),
    ],
)
def test_a_slip_is_named_from_the_exercises_own_steps(name, answer, told):
    verdict = exercise(name).check(answer)
    assert verdict.marked and not verdict.correct and told in verdict.message


def test_advice_is_given_only_where_it_can_be_the_cause():
    for name, answer in [("1.6", 1170), ("1.6", 777), ("2.2", "turbulent"), ("1.2", "3/mu")]:
        assert not re.search("figures|units|spelling", exercise(name).check(answer).message)


def test_a_closer_answer_is_never_marked_worse():
    for name in ("1.4", "1.6", "4.11", "8.5"):
        task = exercise(name)
        right = task.answer
        guesses = [
            float(f"{right * (1 + n / 400):.{d}g}") for n in range(-20, 21) for d in (2, 3, 5)
        ]
        marks = [task.check(x).correct for x in sorted(set(guesses), key=lambda x: abs(x - right))]
        assert marks == sorted(marks, reverse=True) and marks[0] and not marks[-1]
