import copy
import dataclasses
import pickle
import subprocess
import sys
from operator import add, mul, sub, truediv

import numpy as np
import pint
import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from asp_lib import cmas, kinetics, settler
from asp_lib.core.printing import latex
from asp_lib.core.results import Table
from asp_lib.core.units import number_text
from asp_lib.symbols import OUR, K_s, Q, Q_w, S, T, V, X, X_e, f_v, k_d, mu_m, theta, theta_c
from asp_lib.symbols.quantity import ANY, Quantity
from asp_tutor import Worksheet, confirm

GALLON = 0.003785411784  # m³, by definition
PLANT = {
    "flow": 21600,
    "volume": 4700,
    "influent_substrate": 250,
    "sludge_age": 10,
    "max_growth_rate": 3,
    "half_saturation": 60,
    "growth_yield": 0.5,
    "decay_rate": 0.06,
}


@pytest.mark.parametrize(
    ("quantity", "given", "expected"),
    [
        (Q, "5 MGD", 5e6 * GALLON),
        (Q, "0.25 m3/s", 21600),
        (Q, "15 ML/d", 15000),
        (Q, "21,600 m³/d", 21600),
        (Q, "100 gpm", 144000 * GALLON),
        (Q, pint.UnitRegistry().Quantity(250, "L/s"), 21600),
        (Q, ["1 ML/d", 5], [1000, 5]),
        (X, "3.5 g/L", 3500),
        (X, "3500 mg VSS/l", 3500),
        (mu_m, "0.1 h-1", 2.4),
        (mu_m, "2 per day", 2),
        (OUR, "48 mg/L.d", 2),
        (OUR, "2 g/m3h", 2),
        (T, "68 °F", 20),
        (f_v, "80 %", 0.8),
        (V, sp.Rational(9, 2), 4.5),
    ],
)
def test_input_is_converted(quantity, given, expected):
    assert quantity.read(given) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (-5, "−5 m³/d, but it must be above 0"),
        (0, "above 0"),
        (float("nan"), "finite"),
        (np.array([1, np.inf]), "finite"),
        ("5 kg", "kg cannot be converted to m³/d"),
        ("5 mil gal/d", "mil gal/d cannot be converted to m³/d"),
        ("5 buckets", "not a unit"),
        ("5 m**9**9**9", "not a unit"),
        ("3,5 ML/d", "point, not a comma"),
        ("lots", "start with a number"),
        (None, "must be a number"),
        (True, "must be a number"),
        ([], "empty"),
    ],
)
def test_bad_input_names_the_quantity_and_the_cause(given, cause):
    with pytest.raises(ValueError, match=rf"influent flow \(flow\).*{cause}"):
        cmas.steady_state(**PLANT | {"flow": given})


def test_a_percentage_typed_as_a_fraction_is_explained():
    with pytest.raises(ValueError, match=r"for 80 % write 0\.8"):
        f_v.read(80)


def test_arrays_that_do_not_fit_are_named():
    with pytest.raises(ValueError, match=r"flow.*volume"):
        cmas.steady_state(**PLANT | {"flow": [1, 2], "volume": [1, 2, 3]})


def test_unusual_input_computes_with_a_visible_note():
    assert cmas.steady_state(**PLANT).notes == ()
    old = cmas.steady_state(**PLANT | {"sludge_age": 200})
    assert "sludge age is 200 d, outside the usual" in old._repr_html_()
    assert "outside the usual" in repr(old)


def test_results_are_frozen_and_show_in_either_system():
    state = cmas.steady_state(**PLANT)
    with pytest.raises(dataclasses.FrozenInstanceError):
        state.biomass = 0
    pounds = 0.3125 * 21.6 * (250 - 96 / 28.4) / 0.45359237
    assert f"{pounds:,.0f} lb/d" in repr(state.table("US"))
    assert "kg VSS/d" in repr(state.table())


def test_text_in_a_table_stays_text():
    assert "<b>x" not in Table(["<b>x"], [["<b>x"]], ["<b>x"])._repr_html_()


def test_a_name_cannot_take_a_second_meaning():
    with pytest.raises(ValueError, match="already stands for influent flow"):
        Quantity("Q", "heat", "kg")


def test_symbols_survive_copying():
    assert pickle.loads(pickle.dumps(K_s + S)) == copy.deepcopy(K_s + S) == K_s + S


@pytest.mark.parametrize(
    ("value", "text"),
    [(4702.04, "4,702"), (242596.3, "242,596"), (0.31249999999, "0.3125"), (-0.0, "0"), (-2, "−2")],
)
def test_numbers_are_rounded_for_reading(value, text):
    assert number_text(value) == text


def test_printing_undoes_sympys_leading_minus():
    awkward = -K_s * (k_d * theta_c + 1) / (theta_c * (k_d - mu_m) + 1)
    assert latex(awkward) == (
        r"\frac{K_{s}\left(1 + k_{d}\,\theta_{c}\right)}"
        r"{\theta_{c}\left(\mu_{m} - k_{d}\right) - 1}"
    )
    assert latex(V - (Q - Q_w) * X_e) == r"V - \left(Q - Q_{w}\right)\,X_{e}"


def test_a_fraction_is_not_shrunk_into_a_power():
    assert latex(sp.exp(-V / Q)) == r"\exp\left(-\frac{V}{Q}\right)"
    assert latex(sp.exp(-k_d * theta_c)) == r"e^{-k_{d}\,\theta_{c}}"


_SUMS = st.recursive(
    st.sampled_from([Q, V, X, sp.S(2), sp.S(3)]),
    lambda parts: st.builds(
        lambda combine, a, b: combine(a, b), st.sampled_from([add, sub, mul, truediv]), parts, parts
    ),
    max_leaves=9,
)


@settings(max_examples=400)
@given(_SUMS)
def test_reordering_never_changes_the_value(expression):
    numbers = {Q: 5, V: 7, X: 17}
    expected = expression.xreplace(numbers)
    assume(sp.S(expected).is_finite)
    text = latex(expression, {q: str(number) for q, number in numbers.items()})
    for typeset, typed in {
        r"\frac": "",
        "}{": ")/(",
        r"\left": "",
        r"\right": "",
        r"\times": "*",
        "{,}": "",
        "{": "(",
        "}": ")",
        "^": "**",
    }.items():
        text = text.replace(typeset, typed)
    assert float(sp.sympify(text)) == pytest.approx(float(expected))


def test_confirm_accepts_another_form_and_refuses_another_formula():
    assert "Confirmed" in confirm(mu_m / (1 + K_s / S), kinetics.MONOD).text
    with pytest.raises(ValueError, match="not the same"):
        confirm(mu_m * S / K_s, kinetics.MONOD)


def test_confirm_reads_both_sides_and_a_students_own_symbols():
    own_v, own_q = sp.symbols("V Q")
    for derived in (own_v / own_q, sp.Eq(own_v, theta * Q), sp.Eq(V / Q, sp.Symbol("HRT"))):
        assert "Confirmed" in confirm(derived, cmas.HRT).text
    for derived in (sp.Eq(X, V / Q), sp.Eq(theta, Q / V), sp.Eq(theta, theta, evaluate=False)):
        with pytest.raises(ValueError, match="not the same"):
            confirm(derived, cmas.HRT)


def test_importing_every_symbol_brings_nothing_else():
    names = {}
    exec("from asp_lib.symbols import *", names)
    assert all(isinstance(value, Quantity) for name, value in names.items() if name[0] != "_")
    assert names["Q"] is Q


def test_making_a_symbol_again_leaves_the_books_alone():
    assert Quantity("Q", "influent flow", "m³/d", ANY, aliases=("q",)) is Q
    assert Q.valid.fault(-1) and "q" not in Q.aliases
    first = "from asp_lib.symbols.quantity import Quantity; Quantity('Q', 'heat', 'kg')"
    ran = subprocess.run([sys.executable, "-c", first], capture_output=True, text=True)
    assert "already stands for influent flow" in ran.stderr


def test_a_worked_line_shows_formula_numbers_and_the_change_of_unit():
    sheet = Worksheet(Q="0.25 m3/s", S_0=250, S=10, Y_obs=0.25)
    (line,) = sheet.work(cmas.SLUDGE_PRODUCTION)
    assert line.parts[2:] == (
        r"0.25 \times 21{,}600\ \mathrm{m^3/d} \times "
        r"\left(0.25\ \mathrm{kg/m^3} - 0.01\ \mathrm{kg/m^3}\right)",
        r"\mathbf{1{,}296}\ \mathrm{kg\ VSS/d}",
    )
    assert sheet["P_x"] == pytest.approx(1296)


def test_a_worksheet_says_what_it_lacks():
    with pytest.raises(ValueError, match=r"needs V \(reactor volume\)"):
        Worksheet(Q=1).work(cmas.HRT)
    with pytest.raises(ValueError, match="no symbol called flow"):
        Worksheet(flow=1)


def test_every_result_has_a_value_for_every_case():
    state = cmas.steady_state(**PLANT | {"volume": [2000, 4000, 6000]})
    assert state.effluent_substrate == pytest.approx([96 / 28.4] * 3)
    assert state.washed_out.tolist() == [False] * 3


def test_results_are_per_day_and_also_show_their_customary_unit():
    sized = settler.flux_design(peak_flow=37500, mlss=4200, dsvi=100)
    assert sized.unhindered_velocity == pytest.approx(24 * 7.974, rel=1e-4)
    assert "191.4 m/d (7.974 m/h)" in repr(sized)
