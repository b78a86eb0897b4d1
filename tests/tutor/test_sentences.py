"""One number with words round it is read, so long as only one answer is offered."""

import pytest

from asp_book import exercise
from asp_tutor.maths.sentences import amount_offered


@pytest.mark.parametrize(
    ("text", "unit", "number", "typed_unit"),
    [
        ("The sludge age is 7.81 d.", "d", 7.81, "d"),
        ("at least 3980 m3", "m³", 3980, "m3"),
        ("0.246 /d at 20 °C", "/d", 0.246, "/d"),
        ("At 20 °C, b_h is 0.246 per day", "/d", 0.246, "per day"),
        ("I get 3,980 m³ of reactor, for a sludge age of 8 d and 2800 mg/L", "m³", 3980, "m^(3)"),
        ("The MLVSS in tank 1 would be about 4800 mg/L", "mg/L", 4800, "mg/L"),
        ("Answer: 7.81", "d", 7.81, ""),
        ("it takes 24 × 2/3 hours", "d", 16, "hours"),
        ("3980 m3 or more is needed", "m³", 3980, "m3"),
        ("The BOD5 left is 6.2 mg/L!", "mg/L", 6.2, "mg/L"),
        ("so the change is -12 kg/d", "kg/d", -12, "kg/d"),
        ("The ratio should be 0.78, I think", "", 0.78, ""),
    ],
)
def test_the_number_in_a_sentence_is_found(text, unit, number, typed_unit):
    amount = amount_offered(text, unit)
    assert (amount.number, amount.unit) == (number, typed_unit)


@pytest.mark.parametrize(
    "text",
    [
        "It is 7.81 d or 9 d",
        "7.81 d or eight",
        "7.81 d, but maybe 12",
        "between 7.81 and 9 d",
        "7.81 d at 12 h",
        "It is not 7.81 d",
        "7.81 d isn't it",
        "twice 7.81 d",
        "half of 7.81 d",
        "minus 7.81 d",
        "The age is 7.81 dyas",
        "The age is 7.81 kg",
        "7.81 d of sludge per tank",
        "The age is 7.81 in thousands",
        "It is 7.81 in hours",
        "7.81 d at 20 C or 9 d",
    ],
)
def test_a_hedge_a_denial_or_a_doubtful_unit_is_asked_again(text):
    assert exercise("2.4").check("The sludge age is 7.81 d.").correct
    assert not exercise("2.4").check(text).marked


def test_a_wrong_number_in_a_sentence_is_wrong():
    verdict = exercise("2.4").check("The sludge age is 7.81 hours.")
    assert verdict.marked and not verdict.correct


def test_a_verdict_does_not_give_away_a_number_that_the_formula_lacks():
    verdict = exercise("13.1").check("1 - 1/Y_A")
    assert verdict.marked and not verdict.correct and "1.14" not in verdict.message
    assert "added, not subtracted" in exercise("13.1").check("1 + 1.14/Y_A").message
