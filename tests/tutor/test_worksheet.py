"""The worksheet on a student's own homework. Every expected value is worked by hand."""

import random
from math import exp, log, pi, sqrt

import pytest
import sympy as sp

from asp_lib import cmas, design, kinetics
from asp_lib.core.quantities import QUANTITIES
from asp_lib.symbols import FM, S_0, Q, V, X, theta, theta_c
from asp_tutor import Worksheet

HOMEWORK = {"Q": 12_000, "S_0": 200, "X": 2500, "FM": 0.3}
PLAIN = dict(zip(["f", "q", "s", "v", "x"], sp.symbols("F/M Q S0 V MLVSS"), strict=True))
# 10 × 0.5 × 10,000 × 240/(3,000 × 1.6) = 2,500 m³.
PLANT = {"Q": 10_000, "theta_c": 10, "Y": 0.5, "S_0": 250, "S": 10, "X": 3000, "k_d": 0.06}
PLANT |= {"V": 2500}


@pytest.mark.parametrize(
    "equation",
    [
        cmas.FOOD_TO_MASS,
        "F/M = Q S_0/(V X)",
        "QS0/(V·MLVSS) = F/M",
        "VX = Q S_0/FM",
        "0 = FM V X - Q S_0",
        r"F/M = \frac{Q S_0}{V X}",
        sp.Eq(FM, Q * S_0 / (V * X)),
        sp.Eq(PLAIN["f"], PLAIN["q"] * PLAIN["s"] / (PLAIN["v"] * PLAIN["x"])),
    ],
    ids=str,
)
def test_the_volume_is_found_from_the_loading_however_the_equation_is_given(equation):
    sheet = Worksheet(**HOMEWORK)
    (line,) = sheet.work(equation)
    assert sheet["V"] == pytest.approx(3200) and sheet["F/M"] == 0.3
    assert line.parts[:2] == ("V", r"\frac{Q\,S_{0}}{(\mathrm{F/M})\,X}") and line.source


@pytest.mark.parametrize("unknown", PLANT)
@pytest.mark.parametrize(
    "equation", [cmas.VOLUME, "V = Q SRT Y (S_0 - S)/(X (1 + k_d SRT))"], ids=["ours", "typed"]
)
def test_any_one_symbol_may_be_the_unknown(equation, unknown):
    sheet = Worksheet(**{name: x for name, x in PLANT.items() if name != unknown})
    assert "by trial" not in sheet.work(equation)._repr_markdown_()
    assert sheet[unknown] == pytest.approx(PLANT[unknown])


@pytest.mark.parametrize(
    ("given", "equation", "unknown", "expected"),
    [
        ({"P_x": 600, "V": 2000, "X": 3000}, "P_x = V X/SRT", "SRT", 10),
        ({"X_rt": 8000}, design.RETURN_SOLIDS, "SVI", 125),
        ({"R": 0.6, "X_r": 8000}, design.RECYCLE_RATIO, "X", 3000),
        ({"mu": 1, "mu_m": 3, "K_s": 60}, kinetics.MONOD, "S", 30),
        ({"X": 80, "X_0": 20, "mu": 2}, "X = X_0 exp(mu t)", "t", log(4) / 2),
        ({"X_0": 20, "mu": 2, "t": 1}, "ln(X/X_0) = mu t", "X", 20 * exp(2)),
        ({"A": 400}, "A = pi D^2/4", "D", sqrt(1600 / pi)),
        ({"b_h": 0.2, "b_h20": 0.24}, "b_h = b_h20 * 1.029^(T - 20)", "T",
         20 + log(0.2 / 0.24) / log(1.029)),
        ({"V_s": "2 m/h", "V_0": "8 m/h", "n": 0.4}, "V_s = V_0 e^(-n MLSS)", "MLSS",
         2500 * log(4)),
        ({"Q": 24_000, "A": 500}, "u = Q/A", "u", 2),
        ({"R": 6}, "R = f_q^2 + f_q", "f_q", 2),
    ],
)  # fmt: skip
def test_units_powers_and_logarithms_are_undone(given, equation, unknown, expected):
    sheet = Worksheet(**given)
    sheet.work(equation)
    assert sheet[unknown] == pytest.approx(expected)


def test_a_full_sheet_works_the_left_side_unless_it_was_solved_or_is_told_otherwise():
    sheet = Worksheet(**HOMEWORK)
    sheet.work(cmas.FOOD_TO_MASS)
    sheet.let(FM=0.15)
    sheet.work(cmas.FOOD_TO_MASS)
    assert sheet["V"] == pytest.approx(6400)
    sheet.let(V=4000)
    sheet.work(cmas.FOOD_TO_MASS)
    assert sheet["FM"] == pytest.approx(0.24)
    sheet.let(FM=0.2)
    sheet.work(cmas.FOOD_TO_MASS, find="MLVSS")
    assert sheet["X"] == pytest.approx(3000)


def test_an_expression_gets_its_unit_and_a_new_name_stays_on_its_own_sheet():
    sheet = Worksheet(V=2500, Q=10_000, S_0=200)
    for expression in (V / Q, "V/Q", sp.Symbol("V") / sp.Symbol("Q")):
        assert repr(sheet.work(expression)).endswith(": 0.25 d")
    assert len(sheet.values) == 3
    sheet.work("tau = V/Q", "load = Q S_0", sp.Eq(sp.Symbol("OLR"), sp.Symbol("load") / V))
    assert repr(sheet).endswith("tau = 0.25 d\nload = 2,000 kg/d\nOLR = 0.8 kg/(m³·d)")
    sheet.work("tau = Q/V")
    assert repr(sheet).count("tau") == 1 and sheet["tau"] == 4 and "tau" not in QUANTITIES


def test_every_alias_is_known_wherever_a_name_is_taken():
    for symbol in QUANTITIES.values():
        for alias in symbol.aliases:
            amount = next(x for x in (0.5, 1.5) if not symbol.valid.fault(x))
            sheet = Worksheet(**{alias: f"{amount} {symbol.unit}"})
            assert sheet[alias] == sheet[symbol] == amount
    assert Worksheet(srt=8, θ=0.2).values == {theta_c: 8, theta: 0.2}
    with pytest.raises(ValueError, match="sludge age is given twice"):
        Worksheet(SRT=8, theta_c=10)
    with pytest.raises(ValueError, match=r"Do you mean Q \(influent flow\)"):
        Worksheet(flow=1)


def test_us_units_are_shown():
    sheet = Worksheet(Q="4 MGD", HRT="6 h", T=20, P_x=453.59237, S_0=200)
    (line,) = sheet.work(cmas.HRT, units="US")
    assert line.parts[-1] == r"\mathbf{1}\ \mathrm{Mgal}"
    shown = [row[2] for row in sheet.table("US").rows]
    assert shown == ["4 MGD", "0.25 d", "68 °F", "1,000 lb/d", "200 mg/L", "1 Mgal"]
    with pytest.raises(ValueError, match='"SI" or "US"'):
        sheet.table("imperial")


@pytest.mark.parametrize(
    ("equation", "told"),
    [
        ("theta = Q/V", "left side is in d, but the right side is in 1/d"),
        (sp.Eq(theta, V * Q), r"left side is in d, but the right side is in m\^6/d"),
        (V + Q, "term with Q is in m³/d, but the term with V beside it is in m³"),
        ("theta = V/(1 + Q)", "the constant is a pure number, but the term with Q"),
        ("E = exp(V)", "needs a pure number, but the term with V is in m³"),
        ("theta = 24 V/Q", "24 looks like a change of units"),
        ("P_x = Q S_0/1000", "1,000 looks like"),
        ("X_rt = 10^6/SVI", "1,000,000 looks like"),
        ("S_0 = X - S", r"this has 2: S \(substrate concentration\), X \("),
        ("V/theta = Q = Q", "one equation at a time"),
        ("Q S_0 = S_0 Q", "Nothing there is unknown"),
        ("V/Q = theta - theta", "no value of theta"),
        ("Q = Q_w + 2 Q", "waste flow .* must be at least 0"),
        ("(R - 3)^2 = 1", "More than one value of R fits: 2 and 4"),
        ("sqrt(R) = -2", "no value of R"),
        (0.25, "Put it in quotes"),
        (sp.sin(V), "cannot work with sin"),
        (V / sp.Symbol("wibble"), "no symbol called wibble"),
        ("__import__('os')", "cannot read"),
    ],
    ids=lambda case: str(case)[:24],
)
def test_what_cannot_be_worked_is_refused_with_its_cause(equation, told):
    sheet = Worksheet(V=2500, Q=10_000, S_0=200)
    with pytest.raises(ValueError, match=told):
        sheet.work(equation)
    assert sheet.values == {V: 2500, Q: 10_000, S_0: 200}


def test_typed_equations_end_in_a_true_answer_or_a_refusal():
    towers = ["R = (((9^300)^300)^300)^300", "R + R^9 = 9^(E - E + 9^9)", "R = exp(9^9 ln(9))"]
    for text in [*towers, "R/(1 + R) = (((9^300)^300)^300)^300", "R = 1/0", "R/(R - R) = 1"]:
        with pytest.raises(ValueError):
            Worksheet(E=0.5).work(text)
    chance, solved = random.Random(0), 0

    def made(depth):
        if not depth:
            return chance.choice(["R", "R", "E", "f_v", "2", "0.7"])
        form = chance.choice(["({}+{})", "({}-{})", "({}*{})", "({}/{})", "({}/{})", "({}**{})"])
        return form.format(made(depth - 1), made(chance.randrange(depth)))

    for _ in range(120):
        sides, sheet = (made(2), made(chance.randrange(3))), Worksheet(E=0.5, f_v=0.8)
        try:
            sheet.work("=".join(sides), find="R")._repr_markdown_()
        except ValueError:
            continue
        left, right = (eval(side, {"R": sheet["R"], "E": 0.5, "f_v": 0.8}) for side in sides)
        assert left == pytest.approx(right, abs=1e-6), sides
        solved += 1
    assert solved > 30
