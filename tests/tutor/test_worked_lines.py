"""A worked line's numbers can be typed into a calculator."""

import re

import pytest
import sympy as sp

from asp_lib import cmas, uct
from asp_lib.core.equations import Equation
from asp_tutor import Worksheet, symbolic
from asp_tutor.worksheets.amounts import set_out
from tests.everything import members

EQUATIONS = members("asp_lib.models", Equation)


def amount(tex):
    number, _, unit = re.sub(r"\\(mathbf|mathrm|left|right)|[{},]", "", tex).partition("\\ ")
    unit = unit.replace("\\cdot", "·").replace("\\ ", " ").replace("\\%", "%")
    return float(re.sub(r" \\times 10\^", "e", number).strip("()")), unit


@pytest.mark.parametrize("name", [name for name, e in EQUATIONS.items() if not e.empirical])
def test_the_numbers_as_shown_give_the_result_as_shown(name):
    equation = EQUATIONS[name]
    numbers = {q: 0.13 * (n + 2) for n, q in enumerate(equation.inputs)}
    result = equation.evaluate(numbers)
    amounts, ends = set_out(equation.lhs, numbers, result, empirical=False)
    shown = {q: amount(tex)[0] for q, tex in amounts.items()}
    by_calculator = Equation(equation.lhs, equation.rhs, empirical=True).evaluate(shown)
    assert by_calculator == pytest.approx(amount(ends[0])[0], rel=0.01, abs=1e-9)


def test_a_mass_over_a_concentration_is_worked_in_kilograms():
    (line,) = Worksheet(MX_t=67_875.117, X_t=4000).work(uct.VOLUME)
    assert line.parts[2] == r"\frac{67{,}875\ \mathrm{kg}}{4\ \mathrm{kg/m^3}}"


def test_a_large_number_keeps_four_figures_and_a_power_takes_in_the_unit():
    (line,) = Worksheet(V=242_596, Q=1).work(cmas.HRT)
    assert "242{,}600" in line.parts[2] and "242{,}600" in line.parts[3]
    (line,) = Worksheet(side="3 m").work("side^2")
    assert line.parts[1] == r"{\left(3\ \mathrm{m}\right)}^{2}"


def test_numbers_inside_a_least_of_two_keep_their_times_signs():
    (line,) = Worksheet(V=900, Q=100, theta=2).work(sp.Min(symbolic("V"), symbolic("Q theta")))
    assert line.parts[1].startswith(r"\min") and line.parts[1].count(r"\times") == 1
