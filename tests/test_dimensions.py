"""Pint checks every equation: its dimensions, and the unit factors that the library applies."""

import numpy as np
import pint
import pytest
import sympy as sp
from book import members

from asp_lib.core.equations import Equation
from asp_lib.core.units import bare, parse_unit, registry
from asp_lib.symbols import Q, V, theta

EQUATIONS = members("asp_lib.models", Equation)


def pint_unit(quantity):
    return parse_unit("" if bare(quantity.unit) == "°C" else quantity.unit)


def through_pint(equation):
    numbers = {q: 0.3 + 0.037 * i for i, q in enumerate(equation.inputs)}
    amounts = [registry().Quantity(number, pint_unit(q)) for q, number in numbers.items()]
    function = sp.lambdify(equation.inputs, equation.rhs, modules=[np])
    by_pint = registry().Quantity(function(*amounts)).m_as(pint_unit(equation.lhs))
    return by_pint, equation.evaluate(numbers)


@pytest.mark.parametrize("name", EQUATIONS)
def test_equation_is_dimensionally_sound_or_declared_empirical(name):
    if EQUATIONS[name].empirical:
        with pytest.raises(pint.DimensionalityError):
            through_pint(EQUATIONS[name])
    else:
        by_pint, by_library = through_pint(EQUATIONS[name])
        assert by_library == pytest.approx(by_pint, rel=1e-9)


@pytest.mark.parametrize("wrong", [Q / V, V / Q + 1, sp.exp(V) * V / Q])
def test_a_wrong_equation_is_caught(wrong):
    with pytest.raises(pint.DimensionalityError):
        through_pint(Equation(theta, wrong))
