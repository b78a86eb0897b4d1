"""Maths as text becomes the sympy that a chapter derives with."""

import pytest
import sympy as sp

from asp_lib import asm1, cmas
from asp_lib.symbols import S_0, V_0, K_s, Q, S, V, X, Y, mu, mu_m, n, theta_c
from asp_tutor import confirm, symbolic


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mu_m S/(K_s + S)", mu_m * S / (K_s + S)),
        ("V X/θ_c", V * X / theta_c),
        ("Q S_0 - Q S - V mu X/Y = 0", sp.Eq(Q * S_0 - Q * S - V * mu * X / Y, 0)),
        ("V_0 exp(-n X) + ln(2) + sqrt(V)", V_0 * sp.exp(-n * X) + sp.log(2) + sp.sqrt(V)),
        ("2 x + w^2 - 1/3", 2 * sp.Symbol("x") + sp.Symbol("w") ** 2 - sp.Rational(1, 3)),
        ("V = 0", sp.Eq(V, 0, evaluate=False)),
    ],
)
def test_text_gives_what_python_would_build_from_the_symbols(text, expected):
    assert symbolic(text) == expected


def test_other_symbols_take_the_place_of_the_books():
    assert symbolic("mu_A/Y_H", asm1.PARAMETERS) == asm1.mu_A / asm1.Y_H
    assert symbolic("mu_A") != asm1.mu_A


def test_another_books_name_is_confirmed_as_ours():
    assert "Confirmed" in confirm(symbolic("HRT = V/Q"), cmas.HRT).text


@pytest.mark.parametrize(
    ("text", "why"), [(3, "in quotes"), ("a = b = c", "one equation"), ("Q (S", "never closed")]
)
def test_what_is_not_one_piece_of_maths_is_refused(text, why):
    with pytest.raises(ValueError, match=why):
        symbolic(text)
