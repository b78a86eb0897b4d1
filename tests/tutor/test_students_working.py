"""Working as students really set it out: right answers pass, and wrong ones are told the truth."""

import ast
import inspect
import math
import random
import textwrap

import numpy as np
import pytest
import sympy as sp

from asp_book import exercise, exercise_ids
from asp_lib import kinetics
from asp_tutor import Worksheet, derive
from asp_tutor.questions import time_limit

LAGOON = "Q X_0 - Q X + V X (mu - k_d) = 0"
FIRST_ORDER = "S = K_s (1/theta_c + k_d)/mu_m"
SAME_YIELD = "Y_h/(1 + b_loss theta_c) = Y_h (1 + f b_h theta_c)/(1 + b_h theta_c)"
BLANKET = "(1-f_x) mu_A N/(K_n+N) X_nit V - b_A (X_nit V + X_nb V_b) - Q_w X_nb"


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("5.14", f"{SAME_YIELD}\nlet a = b_h theta_c\n"
                 "1 + b_loss theta_c = (1+a)/(1+f a)\nb_loss = b_h (1-f)/(1 + f a)"),
        ("5.14", "x = b_h theta_c\nb_loss theta_c = (x - fx)/(1 + fx)\n"
                 "b_loss = (1 - f) b_h/(1 + f x)"),
        ("5.14", "b_loss = (1 - f) b_h/(1 + z), where z = f b_h theta_c"),
        ("5.14", "b_loss = 0.8 b_h/(1 + 0.2 b_h theta_c)"),
        ("2.14", "1/theta_c + k_d = D\nmu_m S/K_s = D\nS = D K_s/mu_m"),
        ("2.14", "u = 1/theta_c + k_d\nmu_m S = u K_s\nS = u K_s/mu_m"),
        ("2.14", f"mu - k_d = 1/theta_c\n{FIRST_ORDER}"),
        ("2.14", f"=> mu_m S/K_s - k_d = 1/theta_c   (divide by VX)\n=> {FIRST_ORDER}"),
        ("2.14", f"Divide both sides by VX:\nmu_m S/K_s - k_d = 1/theta_c  | + k_d\n"
                 f"which gives {FIRST_ORDER}"),
        ("2.14", f"Step 1: mu_m S/K_s = 1/theta_c + k_d, so {FIRST_ORDER}."),
        ("2.14", f"V dX/dt = V X (mu - k_d) - V X/theta_c = 0 at steady state\n{FIRST_ORDER}"),
        ("2.14", r"\begin{aligned} \mu &= k_d + \frac{1}{\theta_c} \\ "
                 r"S &= \frac{K_s}{\mu_m}\;(k_d + 1/\theta_c) \end{aligned}"),
        ("3.16", "Q_r X_r + V X/theta_c = (Q + Q_r) X\nR = X (1 - theta/theta_c)/(X_r - X)"),
        ("8.15", "X_rt Q_r = (Q + Q_r) X_t\nQ_w = (V R/(1 + R) + V_b)/theta_c"),
        ("10.7", "(1 - f_xm) mu_A N/(K_n + N) = b_A + 1/theta_c\nN = K_n/(SF - 1)"),
        ("2.13", "in = Q X_0\nout = Q X\ngrowth = V X (mu - k_d)\nin - out + growth = 0"),
        ("2.13", f"Biomass balance:\naccumulation = inflow - outflow + growth - decay\n{LAGOON}"),
        ("2.13", "D = Q/V; D (X - X_0) = (mu - k_d) X"),
        ("2.13", "Q X_0 - Q X_e + r_g V = 0, where X_e = X"),
        ("2.13", "d(VX)/dt = Q X_0 - Q X\n  + V X (mu - k_d)\n  = 0"),
        ("2.13", "accumulation = Q X_0 - Q X + V X (mu - k_d) = 0"),
        ("2.13", "V dX/dt = Q X_0\n - Q X + V X  (-k_d + mu) = 0"),
        ("0.3", "Q_in = Q\nQ_in = Q_e + Q_w"),
        ("0.3", "Qin = Qe + Qw   (Q_r stays inside the boundary)"),
        ("0.3", "For the whole plant Q = Q_e + Q_w  [m3/d]"),
        ("0.3", "In: Q\nOut: Q_e + Q_w\nIn = Out"),
        ("2.13", "Q X_in - Q X_out + (mu - b) X V = 0 ... (1)"),
        ("2.14", f"b = 1/theta_c + k_d\nX cancels\nbut mu_m S/K_s = b\n{FIRST_ORDER} (X cancels)"),
        ("2.14", f"{FIRST_ORDER}\nCheck: if k_d = 0 then S = K_s/(mu_m theta_c)"),
        ("3.15", "Q X_0 + P_x = Q_w X_w + (Q - Q_w) X_e  with X_w = X"),
        ("13.3", "Q S_in + V r_7 = Q S_S + V (r_1 + r_2)/0.67"),
        ("2.14", f"mu = mu_m S/K_s\nIf mu = 1/theta_c + k_d then {FIRST_ORDER}"),
        ("2.14", rf"Since mu = mu_m S/K_s, dividing gives \[ {FIRST_ORDER} \] ✓"),
        ("3.15", "Q X_in + P_X = Q_W X + (Q - Q_W) X_eff"),
        ("5.4", "MX_a/MX_v = 1/(1 + f b_h theta_c)"),
        ("6.3", "Y_h MS_bi/b_h as theta_c -> infinity"),
        ("1.2", "2 = e^(mu t_2), so t_2 = ln(2)/mu"),
        ("1.5", "S* = Ks*b/(mu_max - b) mg/L"),
        ("2.10", "Y (S_0 - S) divided by (1 + k_d tau) because the cells decay"),
        ("4.4", "R = Q_r/Q\nX_n = R X_r/(R + f_feed)"),
        ("4.4", "Q_r X_r/q, where q = Q_r + f_feed Q"),
        ("4.4", "QrXr/(Qr+fQ)"),
        ("6.3", "MX_a → Y_h MS_bi/b_h as theta_c → ∞"),
        ("5.12", "Q X_0 - Q X - 0.8 b_h V X_a = 0"),
        ("6.15", "Q S_ti = Q S_usi + 1.48 Q_w X_r + 1.48 (Q - Q_w) X_e + MO_c"),
        ("8.14", f"V dX_nit/dt + V_b dX_nb/dt = {BLANKET}"),
        ("8.14", rf"V \frac{{dX_{{nit}}}}{{dt}} = {BLANKET} = 0"),
        ("10.4", "N_ni + (a + R) N_n + 0.35 (a O_a + R O_r) = D_p + (1 + a + R) N_x"),
        ("5.4", "1/(1 + 0.2 b_h theta_c)"),
        ("2.10", "Y (S_0 - S)/(1.0 + k_d theta)"),
        ("2.10", "Y times (S_0 - S) over (1 + k_d theta)"),
        ("0.1", "7 h 18 min"),
        ("0.1", "7 hours and 18 minutes"),
        ("0.1", "7.3 h (about 0.3 d)"),
        ("2.7", "d, not b"),
    ],
)  # fmt: skip
def test_a_fair_way_of_writing_it_is_right(name, answer):
    verdict = exercise(name, "ha-maria7").check(answer)
    assert verdict.correct, verdict


@pytest.mark.parametrize(
    ("name", "answer", "told"),
    [
        ("2.10", "Y (S_0 - S)/(1.0 + k_d theta + 0.001 S)", ""),
        ("2.10", "1.004 Y (S_0 - S)/(1 + k_d theta)", ""),
        ("1.2", "0.69/mu + 0.001", ""),
        ("2.13", "Q X_0 - 1.0 Q X + V X (mu - k_d) + 0.001 Q X = 0", ""),
        ("2.14", "S = K_s (1.0/theta_c + k_d + 0.001 mu_m)/mu_m", "does not follow"),
        ("5.12", "Q X_0 - Q X - 0.2 b_h V X_a = 0", "is the share that stays"),
        ("6.15", "Q S_ti = Q S_usi + 1.48 Q_w X_r + MO_c", "go over the weir"),
        ("2.7", "d. no wait, b", "not one of the options"),
        ("2.7", "d, because of the age. Actually a", "not one of the options"),
        ("0.3", "Q_town = Q_e + Q_w", "do not know the symbol `Q_town`"),
        ("0.3", "Q_town - Q_e - Q_w = 0", "do not know the symbol `Q_town`"),
        ("0.3", "Q_in = Q_e", "no term for the water in the waste"),
        ("0.3", "Q_out = Q_e + Q_w", "could be `Q` or `Q_e`"),
        ("0.3", "Q = Q_e + Q_w factor", "do not know the symbol `factor`"),
        ("0.3", "Q = Q_e + Q_w - some loss", "do not know the symbol `some`"),
        ("2.13", "Q X_out - Q X_in + (mu - b) X V = 0", "Check the sign"),
        ("2.14", "Divide by V X\nmu = 1/theta_c + k_d\nS = K_s mu/top", "Line 3: I do not know"),
        ("1.2", "1/t_2 = ln(2)/mu", "still has to be solved"),
        ("1.2", "t_2/mu = ln(2)/mu", "still has to be solved"),
        ("1.2", "t_2 = ln(2)/mu, so t_2 = mu/ln(2)", ""),
        ("2.13", f"{LAGOON}\nX = X_0", ""),
        ("2.13", "a = Q X\nQ X_0 - a + V X mu = 0", "no term for the cells that decay"),
        ("5.14", "a = b_h\nb_loss = (1 - f) b_h/(1 + f a)", "not follow from the equation"),
        ("5.14", "a = 2 c\nc = a\nb_loss = a", "in terms of itself"),
        ("2.14", "S = K_s mu/mu_m", "still has `mu`"),
        ("2.14", "mu = 1/theta_c - k_d\nS = K_s mu/mu_m", "Line 1 does not follow"),
    ],
)  # fmt: skip
def test_a_wrong_or_doubtful_answer_does_not_pass(name, answer, told):
    verdict = exercise(name, "ha-maria7").check(answer)
    assert not verdict.correct and told in verdict.message, verdict


@pytest.mark.parametrize(
    ("name", "answer", "said"),
    [
        ("0.3", "Q_in = Q_e + Q_w", "taking `Q_in` for `Q`"),
        ("2.10", "Y (S_0 - S)/(1 + b theta)", "taking `b` for `k_d`"),
        ("2.14", "S = K_s (1/theta_x + k_d)/mu_m", "taking `theta_x` for `theta_c`"),
    ],
)
def test_another_books_letter_is_never_taken_silently(name, answer, said):
    verdict = exercise(name).check(answer)
    assert verdict.correct and said in verdict.read_as


@pytest.mark.parametrize(
    ("name", "answer", "blamed"),
    [
        ("2.13", "Q X_0 = Q X + V X (mu - k_d)", {"grow", "decay"}),
        ("2.13", "Q X + V X (mu - k_d) = Q X_0", {"grow", "decay"}),
        ("2.13", "0 = Q X_0 - Q X - V X mu + V X k_d", {"grow", "decay"}),
        ("2.13", "0 = Q X - Q X_0 + V X (mu - k_d)", {"flow"}),
        ("2.13", "Q X - Q X_0 - V X mu - V X k_d = 0", {"decay"}),
        ("1.10", "dS/dt = r_f + mu X/Y + m_s X", {"growth", "going"}),
        ("1.10", "dS/dt = mu X/Y + m_s X - r_f", {"accumulation"}),
        ("0.3", "Q + Q_e + Q_w = 0", {"effluent", "sludge"}),
    ],
)
def test_wrong_signs_are_blamed_as_a_teacher_would(name, answer, blamed):
    parts = exercise(name).check(answer).message.split("Check the sign of")[1:]
    assert {part.partition(":")[0].split()[-1] for part in parts} == blamed


@pytest.mark.parametrize("name", [n for n in exercise_ids() if exercise(n).kind == "steps"])
def test_a_line_that_is_nearly_right_is_not_given_its_repair(name):
    task = exercise(name)
    goal, result = task.answer[-1].args
    spoilt = [-result, 1 / result, *(result / symbol for symbol in result.free_symbols)]
    for guess in spoilt:
        message = task.check(f"{goal} = {guess}").message
        assert message.startswith("Line 1 does not follow") and "$" not in message


@pytest.mark.parametrize(
    ("name", "student", "answer", "told", "untold"),
    [
        ("2.17", "ha-maria7", 0.5, "too high", "rounded"),
        ("3.6", "ha-maria7", 2010, "BODu", "sludge age"),
        ("11.4", "hc-mira", 8202.3, "factor of 60", "hours"),
        ("10.8", "hc-mira", 1428, "uses up", "in place of"),
    ],
)
def test_a_number_is_not_blamed_on_a_slip_that_only_matches(name, student, answer, told, untold):
    message = exercise(name, student).check(answer).message
    assert told in message and untold not in message


def test_a_result_says_how_to_take_a_number_out_of_it():
    fit = kinetics.fit_monod(substrate=[10, 50, 100, 400], growth_rate=[0.4, 1.4, 1.9, 2.6])
    with pytest.raises(AttributeError, match=r"\.max_growth_rate \(mu_m\)"):
        _ = fit.mu_m
    assert ".max_growth_rate (mu_m)" in exercise("1.12").check(fit).message


def formula(theta_c, S_0, mu_m, K_s, k_d):
    return K_s * (1 + k_d * theta_c) / (theta_c * (mu_m - k_d) - 1)


def threshold_without_decay(theta_c, S_0, mu_m, K_s, k_d):
    washed_out = theta_c <= 1 / (mu_m * S_0 / (K_s + S_0))
    return S_0 if washed_out else formula(theta_c, S_0, mu_m, K_s, k_d)


def influent_typed_in(**case):
    return formula(**case) if 0 <= formula(**case) <= 250 else 250


def sign_dropped(**case):
    return min(abs(formula(**case)), case["S_0"])


@pytest.mark.parametrize("function", [threshold_without_decay, influent_typed_in, sign_dropped])
def test_a_function_that_is_wrong_only_near_an_edge_fails_and_is_not_misnamed(function):
    task = exercise("2.16")
    verdict = task.check(function)
    assert not verdict.correct and verdict.mistake not in task.question.mistakes


def test_a_function_may_treat_a_list_as_a_list_or_as_an_array():
    def popping(MX_v, V_n, Q, Q_r, split):
        flow, days = Q_r, 0
        while split:
            flow += split.pop(0) * Q
            days += V_n / flow
        return {"load": MX_v / days}

    def at_once(MX_v, V_n, Q, Q_r, split):
        return MX_v / (V_n / (Q_r + (split * Q).cumsum())).sum()

    assert exercise("4.13").check(popping) and exercise("4.13").check(at_once)


def test_a_function_that_gives_up_near_the_end_of_a_range_fails():
    def thin_layers_only(u, X_t, V_0, n):
        layers = np.linspace(X_t / 1000, 15, 1000)
        return np.min(layers * (V_0 * np.exp(-n * layers) + u))

    def switched_off(S_O, S_NH, S_NO2, X_AN):
        switches = S_NH / (0.7 + S_NH) * S_NO2 / (0.5 + S_NO2) * 0.1 / (0.1 + S_O)
        return 0.08 * switches * X_AN * (S_O < 7)

    for name, function in (("7.11", thin_layers_only), ("13.2", switched_off)):
        assert "right for the usual case" in exercise(name).check(function).message


def test_a_stored_record_is_marked_on_the_cases_that_it_holds():
    task = exercise("2.16")
    given = task.check(threshold_without_decay).record["given"]
    assert task.mark(given | {"results": given["results"][:17]}).correct
    assert not task.mark(given | {"results": given["results"][:16]}).marked


def mutants(question):
    """The model with one argument typed in as its usual number, or with one term dropped."""
    source = textwrap.dedent(inspect.getsource(question.model))
    for place in range(len(list(ast.walk(ast.parse(source))))):
        tree = ast.parse(source)
        node = list(ast.walk(tree))[place]
        if isinstance(node, ast.Name) and node.id in question.usual and node.id != "split":
            node.id = f"usual_{node.id}"
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            node.right = ast.Constant(0)
        else:
            continue
        found = inspect.getmodule(question.model).__dict__.copy()
        found |= {f"usual_{name}": number for name, number in question.usual.items()}
        exec(ast.unparse(tree), found)
        yield ast.unparse(tree), found[question.model.__name__]


@pytest.mark.parametrize(
    "name", [n for n in exercise_ids() if hasattr(exercise(n).question, "cases")]
)
def test_a_typed_in_number_or_a_dropped_term_fails_wherever_it_matters(name):
    question, chance = exercise(name).question, random.Random(0)
    edges = [*question.edges.values(), {}]
    for source, mutant in mutants(question):
        if exercise(name).check(mutant).correct:
            # Then it must be as good as the model, on far more cases than it was marked on.
            for _ in range(300):
                case = {n: chance.uniform(*ends) for n, ends in question.ranges.items()}
                case = {**question.usual, **case, **chance.choice(edges)}
                assert mutant(**case) == pytest.approx(question.model(**case), rel=0.02), source


def test_a_long_loop_that_ends_is_marked():
    def least(u, X_t, V_0, n):
        best, x = 1e9, X_t / 1000
        while x <= 30:
            best = min(best, x * (V_0 * math.exp(-n * x) + u))
            x = x + 0.001
        return best

    assert exercise("7.11").check(least).correct


def test_a_loop_that_catches_everything_is_still_stopped(monkeypatch):
    def stubborn(side, depth):
        while True:
            try:
                side = side + 1
            except Exception:
                continue

    monkeypatch.setattr(time_limit, "SECONDS", 0.2)
    assert "never finishes" in exercise("0.4").check(stubborn).message


def test_sympy_on_an_array_is_sent_to_numpy(monkeypatch):
    def least(u, X_t, V_0, n):
        layers = np.linspace(X_t / 1000, 30, 1000)
        return np.min(layers * (V_0 * sp.exp(-n * layers) + u))

    monkeypatch.setattr(time_limit, "SECONDS", 0.5)
    message = exercise("7.11").check(least).message
    assert "`np.exp`" in message and "loop" not in message


def test_a_worksheet_takes_another_books_letters():
    sheet = Worksheet(Q=10_000, nbVSS="20 mg/L", bCOD="0.2 g/l", b="0.12 1/d", f_d=0.15, SRT=5)
    sheet.let(tau="6 hours", load_N="2205 lb/day", SF2="1.5")
    sheet.work("load = Q bCOD", "P_{X,nb} = Q nbVSS", "debris = f_d b SRT load")
    assert (sheet["nbVSS"], sheet["tau"], sheet["SF2"]) == (20, 6, 1.5)
    assert sheet["load_N"] == pytest.approx(1000, rel=1e-3)
    assert repr(sheet).endswith("load = 2,000 kg/d\nP_Xnb = 200 kg/d\ndebris = 180 kg/d")
    assert sheet["P_X,nb"] == 200


@pytest.mark.parametrize("word", ["bCOD", "BCOD", "Q_in", "VSS", "TKN"])
def test_a_worksheet_never_takes_one_name_for_another(word):
    sheet = Worksheet(Q=10_000, V=2500, S=5, T=20, n=0.4)
    with pytest.raises(ValueError, match=f"no symbol called {word}"):
        sheet.work(f"load = Q {word}")
    with pytest.raises(ValueError, match="with its unit"):
        sheet.let(**{word: 200})


@pytest.mark.parametrize(
    "lines",
    [
        "1/SRT = Y k S/(K_s + S) - b\n(1 + b SRT)(K_s + S) = Y k S SRT\n"
        "S = K_s (1 + b SRT)/(SRT (Y k - b) - 1)",
        "P_{X,bio} = Q Y (S_0 - S)/(1 + b SRT)\nP_{X,bio} (1 + b SRT)/Q = Y (S_0 - S)",
        "Q_R X_R = (Q + Q_R) X + Q_w X_w\nQ_R = (Q X + Q_w X_w)/(X_R - X)",
        "NO_x = TKN - N_e - 0.12 P_x/Q\nQ (TKN - N_e - NO_x) = 0.12 P_x",
        "μ_max S/(K + S) = D\nS = K D/(μ_max - D)",
        "Q C_in = Q C + k C V\nτ = V/Q\nC = C_in/(1 + kτ)",
        "L = L_0 e^(-k t)\nk = ln(L_0/L)/t",
        "QS_0 = theta_c X\nQ S_0/SRT = X",
    ],
)  # fmt: skip
def test_derive_takes_any_names_and_still_finds_a_false_line(lines):
    assert "Each line follows" in derive(lines).text
    with pytest.raises(ValueError, match="does not follow"):
        derive(f"{lines} + 1")


def test_derive_keeps_apart_two_names_that_the_book_has_for_one_thing():
    assert "X_{w}" in derive("X_w = 2 X_R\nX_R = X_w/2").text


def test_a_second_line_given_in_the_place_of_using_gets_no_tick():
    with pytest.raises(ValueError, match="no step to check"):
        derive("Q S_0 = V X", "S_0 = V/Q")
