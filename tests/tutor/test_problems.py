"""Problems in parts, values with units, implicit steps and credit for a slip."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from asp_book import exercise
from asp_book.cli import main
from asp_lib.symbols import FM, S_0, MX_v, Q, S, S_rb, V, X, theta
from asp_tutor.questions import Calculation, Equation, Mistake, Part, Problem, Vary, Written
from asp_tutor.questions.exercises import Exercise
from tests.tutor.test_assignments import assignment, in_scratch_folder, text_of  # noqa: F401
from tests.tutor.test_class_marks import cell, checked, mark, notebook, table

MGD = 3785.411784  # m³/d
WORKS = Problem(
    "A small works",
    "It takes [[Q]] at [[S_0]]. The retention time is [[theta]], and the MLVSS is [[X]].",
    given={Q: Vary(4000, 2000, 6000, 100), S_0: 250, theta: "6 h", X: 3000},
    parts={
        "a": Part("How big is the tank?", steps=[Equation(V, Q * theta)]),
        "b": Part("What mass of cells does it hold?", steps=[Equation(MX_v, V * X)]),
        "c": Part("What is its F/M?", steps=[Equation(FM, Q * S_0 / MX_v)]),
        "d": Written("Is it overloaded? Say why."),
    },
)
OWN = """
EXERCISES = {"hw.1": Problem(
    "A small works",
    "It takes [[Q]] at [[S_0]]. The retention time is [[theta]], and the MLVSS is [[X]].",
    given={Q: Vary(4000, 2000, 6000, 100), S_0: 250, theta: "6 h", X: 3000},
    parts={
        "a": Part("How big is the tank?", steps=[Equation(V, Q * theta)]),
        "b": Part("What mass of cells does it hold?", steps=[Equation(MX_v, V * X)]),
        "c": Written("Is it overloaded? Say why."),
    },
)}
"""
MARKS = {"hw.1a": 2, "hw.1b": 3, "hw.1c": 4}


def part(letter, student=None):
    return Exercise(f"hw.1{letter}", WORKS.questions("hw.1")[f"hw.1{letter}"], student)


def flow_of(student):
    shown = re.search(r"takes ([\d,]+)", repr(Exercise("hw.1", WORKS, student)))[1]
    return float(shown.replace(",", ""))


def answering(student, *cells, **answers):
    asked = "\n".join(f'q{letter} = exercise("hw.1{letter}", student)' for letter in "abc")
    own = [
        checked(f"hw.1{letter}", given, student) | {"id": f"answer-hw--1{letter}"}
        for letter, given in answers.items()
    ]
    return notebook(student, *own, *cells, questions=asked)


def test_the_parts_share_the_numbers_that_the_problem_shows():
    students = [f"s{n}" for n in range(12)]
    assert len(set(map(flow_of, students))) > 6
    for student in students:
        assert part("a", student).answer == pytest.approx(flow_of(student) / 4)
        assert part("b", student).answer == pytest.approx(flow_of(student) / 4 * 3)
    assert "is 6\xa0h" in WORKS.prompt("")


def test_a_problem_that_borrows_its_numbers_marks_its_parts_by_those_that_it_shows():
    problem = replace(WORKS, numbers_of="hw.0")
    parts = problem.questions("hw.1")
    for student in ("s1", "s2", "s3"):
        flow = problem.numbers(Exercise("hw.1", problem, student).seed)[Q]
        assert Exercise("hw.1a", parts["hw.1a"], student).answer == pytest.approx(flow / 4)
    followed = Exercise("hw.1b", parts["hw.1b"], None).mark(2400, {"hw.1a": 800})
    assert followed.message.endswith("answer to (a).")


def test_a_mistake_does_not_repeat_a_step_that_changes_a_given_value():
    question = Calculation(
        "",
        "",
        given={Q: 100, theta: 1},
        steps=[Equation(Q, 2 * Q), Equation(V, Q * theta)],
        mistakes=[Mistake("Too long.", uses={theta: 3})],
    )
    assert (question.right_answer(""), question.wrong_answers("")) == (200, [600])


@pytest.mark.parametrize(
    ("earlier", "given", "source"),
    [
        ({"a": 800, "b": 2400}, 1000 / 2400, r"answers to \(a\) and \(b\)"),
        ({"a": 800}, 1000 / 2400, r"answer to \(a\)"),
        ({"a": "0.8 ML", "b": 7}, 1000 / 2400, r"answer to \(a\)"),
        ({"a": 1000, "b": "2 t"}, 1000 / 2000, r"answer to \(b\)"),
    ],
)
def test_a_part_is_followed_through(earlier, given, source):
    verdict = part("c").mark(given, {f"hw.1{letter}": x for letter, x in earlier.items()})
    assert verdict.correct and re.search(
        f"followed through from your own {source}", verdict.message
    )
    assert not part("c").mark(given).correct


@pytest.mark.parametrize(("first", "second"), [(0, 0), (-5, -15), ("big", 2400), (800, 2500)])
def test_nothing_follows_from_an_impossible_answer_or_by_another_route(first, second):
    assert not part("b").mark(second, {"hw.1a": first}).correct


def test_the_true_answer_is_right_whatever_came_before():
    assert part("b").mark(3000, {"hw.1a": 800}).message.startswith("3,000 kg")


def test_a_practice_notebook_follows_through_too():
    assert not part("a", "ft1").check(123).correct
    assert "followed through" in part("b", "ft1").check(369).message


def test_a_tick_that_rested_on_a_part_since_put_right_is_explained():
    volume = flow_of("s1") / 4
    ticked = checked("hw.1b", 369, "s1")
    ticked["outputs"][0]["data"] = {"text/plain": "✓ **Right.** It is followed through"}
    files = {"s1.ipynb": answering("s1", ticked, a=volume)}
    rows, notes = mark(files, *assignment(MARKS, OWN, "practice = true"))
    assert (
        rows["s1"]["hw.1b"] == "0" and "earlier answer that has since changed" in notes["s1.ipynb"]
    )


@pytest.mark.parametrize(("credit", "slipped"), [("", "0"), ("slip_credit = 0.25", "0.5")])
def test_one_slip_earns_a_share_and_a_guess_or_a_copy_earns_none(credit, slipped):
    volume = {student: flow_of(student) / 4 for student in ("s1", "s2", "s3")}
    assert abs(volume["s3"] / 1000 - 1) > 0.05
    files = {
        "s1.ipynb": answering("s1", a=24 * volume["s1"], b=72 * volume["s1"]),
        "s2.ipynb": answering("s2", a=1.37 * volume["s2"], b=1.37 * volume["s2"] * 3000),
        "s3.ipynb": answering("s3", a=1000, b=1),
        "s4.ipynb": answering("s4", b=flow_of("s4") / 4 * 3 / 1000),
    }
    rows, _ = mark(files, *assignment(MARKS, OWN, credit), "--feedback", "pages")
    assert [(row["hw.1a"], row["hw.1b"]) for row in rows.values()] == [
        (slipped, "3"),
        ("0", "0.75" if credit else "0"),
        ("0", "0"),
        ("", "0.75" if credit else "0"),
    ]
    assert "followed through" in text_of(Path("pages/s1.html"))
    assert "hint" not in text_of(Path("pages/s2.html"))


def test_written_answers_are_gathered_wherever_a_student_puts_them():
    picture = {"output_type": "display_data", "data": {"image/png": "AAAA\n"}}
    blank = cell('qc.check(r"""\n...\n""")', "No answer yet") | {"id": "answer-hw--1c"}
    below = {"cell_type": "markdown", "id": "f3a1", "source": "Written <b>underneath</b>."}
    ours = {"cell_type": "markdown", "id": "cell-011", "source": "Handing in"}
    files = {
        "s1.ipynb": answering("s1", a=7, c="Well... F/M = 0.33, so no."),
        "s2.ipynb": answering("s2", blank | {"outputs": [picture]}),
        "s3.ipynb": answering("s3", blank, below, ours),
        "s4.ipynb": answering("s4", blank | {"source": 'qc.check("It is "fine", really")'}),
        "s5.ipynb": answering("s5", below | {"id": "answer-hw--1c"}),
        "s6.ipynb": answering("s6", blank, ours),
    }
    rows, _ = mark(files, *assignment(MARKS, OWN))
    assert [row["still to mark"] for row in rows.values()] == ["4"] * 5 + [""]
    assert [row["student"] for row in table("marks-adjust.csv")] == [*rows][:5]
    page = text_of(Path("marks-written.html"))
    assert re.search(
        r"s1 .*they gave 7 m³.*Well\.\.\. F/M.* s2 .* s3 .*&lt;b&gt;underneath"
        r".* s4 .*fine.* s5 .*under",
        page,
    )
    assert "Handing in" not in page
    assert 'src="data:image/png;base64,AAAA"' in Path("marks-written.html").read_text("utf-8")


@pytest.mark.parametrize(
    "source",
    [
        'qc.check("It is lightly loaded.")\nqc.check(r"""\n...\n""")',
        '# It is lightly loaded.\nqc.check(r"""\n...\n""")',
        'mine = "It is lightly loaded."\nqc.check(r"""\n...\n""")',
    ],
)
def test_words_beside_an_unfilled_check_reach_the_instructor(source):
    own = cell(source, "No answer yet") | {"id": "answer-hw--1c"}
    rows, _ = mark({"s1.ipynb": answering("s1", own)}, *assignment(MARKS, OWN))
    assert rows["s1"].get("still to mark") == "4"
    assert "It is lightly loaded." in text_of(Path("marks-written.html"))


@pytest.mark.parametrize(
    "flow", [Vary(5, 3, 8, 0.5, "MGD"), Vary("5 MGD", "3 MGD", "8 MGD", "0.5 MGD")]
)
@pytest.mark.parametrize("text", ["[[Q]] [[theta]]", "[[Q:MGD]] [[theta:h]]"])
def test_a_value_varies_and_is_keyed_in_the_unit_that_is_shown(flow, text):
    question = Calculation("", text, given={Q: flow, theta: "6 h"}, steps=["V = Q theta"])
    for seed in map(str, range(20)):
        shown = re.fullmatch(r"([3-8](?:\.5)?)\sMGD 6\sh", question.prompt(seed))[1]
        numbers, answer, _ = question.key(seed)
        assert numbers == f"Q = {shown} MGD; theta = 6 h"
        assert answer == pytest.approx(float(shown) * MGD / 4, rel=1e-5)


def test_the_books_symbols_need_no_import(capsys):
    assignment(MARKS, OWN)
    Path("mine.py").write_text(f"from asp_tutor.questions import *\n{OWN}")
    main(["assign", "a.toml"])
    assert "the answer is 3000.0 kg" in capsys.readouterr().out


def test_a_range_in_two_units_is_refused():
    with pytest.raises(ValueError, match="one unit"):
        Vary("5 MGD", "100 L/s", "8 MGD", 1)


def test_a_range_that_will_not_be_round_is_pointed_out(capsys):
    question = (
        "Calculation('A', '[[Q:MGD]]', given={Q: Vary(9, 5, 9, 1), V: 5}, steps=['theta = V/Q'])"
    )
    assignment({"hw.1": 1}, f"EXERCISES = {{'hw.1': {question}}}")
    main(["assign", "a.toml"])
    assert 'Vary(…, unit="MGD")' in capsys.readouterr().out


@pytest.mark.parametrize(
    "step",
    [
        "F/M = Q S_0/(V X)",
        Equation(FM, Q * S_0 / (V * X)),
        Equation(FM, Q * S_0 / (V * X)).eq,
        Equation(FM * X * V, Q * S_0),
    ],
)
def test_a_step_is_solved_for_its_unknown(step):
    question = Calculation("", "", given={Q: 4000, S_0: 250, X: "2.5 g/L", FM: 0.2}, steps=[step])
    assert question.right_answer("") == pytest.approx(4000 * 250 / (0.2 * 2500))
    assert question.mark(2000 * 1000, "").one_slip
    assert "2,000 m³" in question.solution("")


def test_a_step_with_no_formula_is_found_by_trial():
    steps = ["S/S_0 = exp(-S/X)", "load = Q S"]
    question = Calculation("", "", given={S_0: 100, X: 100, Q: 2000}, steps=steps)
    omega = question.right_answer("") / 200  # kg/d
    assert omega == pytest.approx(math.exp(-omega)) and question.equations[0].lhs == S
    assert question.mark(113.4, "").correct and question.mark(113_400, "").one_slip
    assert "by trial" in question.solution("")


@pytest.mark.parametrize(
    ("old", "new", "marks", "said"),
    [
        ("", "", {"hw.1": 1}, 'in parts. Give the marks to "hw.1a", "hw.1b", "hw.1c"'),
        ('"b": Part', '"a": Part', MARKS, '"a" is there twice'),
        ('"b": Part', "2: Part", MARKS, "cannot name a part"),
        ("[[Q]]", "sewage", MARKS, r'"hw.1a": Q varies, so a text must show it'),
        ("it hold?", "[[V]] hold?", MARKS, r'"hw.1b": .*V is not in `given`'),
        ("V * X", "V * S", {"hw.1a": 1}, '"hw.1b": .*needs S'),
        ('hold?",', 'hold?", given={Q: 5},', MARKS, "Q is given twice"),
        ('hold?",', 'hold?", given={V: 1500},', MARKS, 'V is given after "hw.1a" has worked'),
        ("X: 3000", "X: 3000, V: 1500", MARKS, r'"hw.1a": .*works out V, which is in `given`'),
        ('hold?",', 'hold?", given={MX_v: 5},', MARKS, '"hw.1b": .*works out MX_v, which is in'),
        ("V * X)", "V * X), Equation(Q, 2 * Q)", MARKS, '"hw.1b": .*works out Q, which is in'),
        ('Written("Is it overloaded? Say why.")', '"Why?"', MARKS, "part c must be a Part"),
    ],
)
def test_a_badly_made_problem_is_refused(old, new, marks, said):
    assignment(marks, OWN.replace(old, new))
    with pytest.raises(SystemExit, match=said):
        main(["assign", "a.toml"])


def test_parts_of_the_books_problem_are_set_under_its_text_and_followed_through():
    option = assignment({"14.9c": 3, "14.9a": 1, "14.9b": 2})
    main(["assign", "a.toml"])
    asked = re.findall(r'exercise\(\\"([\w.]+)', Path("a.ipynb").read_text("utf-8"))
    assert asked == ["14.9", "14.9a", "14.9b", "14.9c"]
    task = exercise("14.9", "s1")
    easy_food = task.question.numbers(task.seed)[S_rb]
    answers = {"14.9a": 20, "14.9b": 0.5, "14.9c": 25 + (easy_food - 25 - 20) * 0.5}
    cells = [checked(name, given, "s1") for name, given in answers.items()]
    rows, _ = mark({"s1.ipynb": notebook("s1", *cells, questions="")}, *option)
    assert [rows["s1"][name] for name in answers] == ["0", "0", "3"]


def test_a_chapters_problem_has_a_mark_for_each_part_and_none_for_its_text():
    names = ["14.8", "14.9", "14.9a", "14.9b", "14.10"]
    asking = "\n".join(f'q{n} = exercise("{name}", student)' for n, name in enumerate(names[::-1]))
    right = checked("14.9a", exercise("14.9a", "s1").answer, "s1")
    rows, _ = mark({"s1.ipynb": notebook("s1", right, questions=asking)})
    assert [name for name in rows["s1"] if name in names] == ["14.8", "14.9a", "14.9b", "14.10"]
    assert rows["s1"]["total"] == "1"


def test_a_part_of_the_books_problem_is_not_set_without_the_numbers_that_it_needs():
    assignment({"14.9d": 1})
    with pytest.raises(SystemExit, match="MX_a varies"):
        main(["assign", "a.toml"])
