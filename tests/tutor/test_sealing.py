"""What a sealed notebook holds and shows, and which of its answers counts."""

import json
import re
from pathlib import Path

import nbformat
import pytest

from asp_book import add_sealed, contents, exercise, exercise_ids
from asp_book.cli import main
from asp_book.contents import QUESTIONS as BOOK
from asp_tutor.questions import Fit
from asp_tutor.questions.exercises import Exercise
from asp_tutor.questions.sealing import SealedExercise, seal, unsealed
from tests.tutor.test_assignments import (  # noqa: F401
    assignment,
    in_scratch_folder,
    run_alone,
    text_of,
)
from tests.tutor.test_class_marks import cell, checked, mark, notebook

OWN = '''
"""SECRET notes for next year."""
k_p = Quantity("k_p", "removal rate in the pond", "1/d")  # SECRET remark
NEXT_WEEK = "SECRET text"

def twice(x):
    return HIDDEN * x

HIDDEN = 2.0625

def pond(hint):
    return Calculation(
        "A pond", "It holds [[V]], and takes [[Q]] at [[S_0]].",
        given={V: Vary(6000, 4000, 8000, 100), Q: 500, S_0: 200, k_p: 0.3125},
        steps=[Equation(theta, V / Q), Equation(S, S_0 / (1 + k_p * theta))],
        mistakes=[Mistake("HIDDEN mistake", gives=S_0 / (k_p * theta))],
        hints=[hint], lesson="HIDDEN lesson",
    )

EXERCISES = {
    "n": pond("HIDDEN hint"),
    "b": Balance("Pond", "Balance it.", gains={Q * S_0: "HIDDEN in"},
                 losses={Q * S: "HIDDEN out", V * k_p * S: "HIDDEN gone"}),
    "c": Choice("Pick", "Which?", options={"One.": "HIDDEN no", "Two.": "HIDDEN yes"}, answer="b"),
    "w": Blank("Words", "Cells ____.", accepted=["HIDDEN"]),
    "e": Formula("HRT", "Give it.", answer=Equation(theta, V / Q)),
    "f": Function("Scale", "Scale it.", model=twice, returns=["y"], usual={"x": 1},
                  ranges={"x": (1, 9)}),
    "t": Written("Why?", lesson="HIDDEN model answer"),
    "unset": Blank("SECRET", NEXT_WEEK + " ____", accepted=["SECRET"]),
}
'''
MARKS = dict.fromkeys("nbcweft", 1)


@pytest.fixture(autouse=True)
def no_assignment_is_left_open(monkeypatch):
    monkeypatch.setattr(contents, "_ADDED", {})
    monkeypatch.setattr(contents, "_SEALED", set())


def handed_out(own=OWN, settings="", marks=MARKS):
    assignment(marks, own, settings)
    main(["assign", "a.toml", "--overwrite"])
    return Path("a.ipynb").read_text(encoding="utf-8")


def test_the_notebook_is_the_same_whatever_the_answers_are():
    text = handed_out()
    assert not re.search("HIDDEN|SECRET|unset|3125|0625", text)
    other = OWN
    for old, new in {
        "0.3125": "0.5",
        "1 + k_p": "2 + k_p",
        'answer="b"': 'answer="a"',
        "HIDDEN": "OTHER",
        "2.0625": "7",
        "V * k_p * S:": "V * k_p * S_0:",
        "answer=Equation(theta, V / Q)": "answer=Equation(theta, 3 * V / Q)",
    }.items():
        assert old in other
        other = other.replace(old, new)
    assert handed_out(other) == text


def test_a_practice_notebook_keeps_back_comments_and_unset_questions():
    text = handed_out(settings="practice = true")
    assert "HIDDEN hint" in text and not re.search("SECRET|unset", text)
    with pytest.raises(SystemExit, match="would give away later"):
        handed_out(f"{OWN}EXERCISES['later'] = pond('')", "practice = true")


def test_check_shows_how_an_answer_was_read_and_never_whether_it_is_right():
    handed_out(marks=MARKS | {"2.7": 1})
    exec(nbformat.read("a.ipynb", 4).cells[2].source, {})
    for name, right, wrong, unreadable in [
        ("n", 200 / (1 + 0.3125 * 12), "0.1 g/L", "5 kg"),
        ("b", "Q S_0 = Q S + V k_p S", "Q S_0 = Q S", "Q S_0 = Q X"),
        ("c", "b", "one", "z"),
        ("w", "hidden", "grow", 5),
        ("e", "V/Q", "Q/V", "V/(Q"),
        ("f", lambda x: 2.0625 * x, lambda x: x, lambda x: x + nothing),  # noqa: F821
        ("2.7", "d", "a", "q"),
    ]:
        task = exercise(name)
        good, bad, unread = map(task.check, (right, wrong, unreadable))
        assert good.is_receipt and good.record and good.read_as and bad.read_as, name
        assert (good.correct, good.marked, good.message) == (bad.correct, bad.marked, bad.message)
        assert "own cell" in good.message and not unread.is_receipt and not unread.marked
        assert not hasattr(task, "answer")
        assert "no answers" in repr(task.hint()) and "no answers" in repr(task.solution())
    assert exercise("n").check("0.1 g/L").read_as.endswith("= 100 mg/L")
    assert "not set your id" in exercise("n").check(1).message
    assert "not set your id" not in exercise("n", "ab1").check(1).message
    assert exercise("2.9").check("b").correct


@pytest.mark.parametrize("name", [n for n in exercise_ids() if BOOK[n].kind != "design"] + ["3.18"])
def test_any_question_is_sealed_and_reads_as_it_is_marked_or_else_is_refused(name):
    question = BOOK[name]
    if isinstance(question, Fit) or getattr(question, "thresholds", hasattr(question, "form")):
        with pytest.raises(ValueError, match=f'"{name}" cannot be sealed'):
            seal(name, question)
        return
    task, data = Exercise(name, question, "zz9"), json.dumps(seal(name, question))
    copy = SealedExercise(name, unsealed(json.loads(data)), "zz9")
    assert repr(copy) == repr(task)
    receipt = copy.check(task.answer)
    verdict = task.mark(receipt.record["given"])
    assert receipt.is_receipt and verdict.correct
    assert receipt.read_as.strip() == re.sub(r"\d+\. ✓ &ensp;", "", verdict.read_as).strip()


def test_a_question_worded_by_its_own_code_is_refused_but_can_still_be_keyed():
    own = """
class Mine(Calculation):
    def prompt(self, seed):
        return f"For {seed}: " + super().prompt(seed)

EXERCISES = {"n": Mine("A", "[[V]]", given={V: 5, Q: 1}, steps=["theta = V/Q"])}"""
    with pytest.raises(SystemExit, match=r'"n" cannot be sealed.*practice = true'):
        handed_out(own, marks={"n": 1})
    assert not Path("a.ipynb").exists()
    Path("roster.csv").write_text("student\nab1\n")
    main(["key", "roster.csv", "--assignment", "a.toml"])


def test_format_4_gives_an_id_the_numbers_that_it_always_has():
    add_sealed("""{"format": 4, "book": ["2.7"], "own": {"hw.1": {
        "kind": "number", "title": "A pond", "text": "It holds [[V]] for [[theta]].",
        "personal": true, "numbers_of": "", "instruction": "a number", "form": {"unit": "mg/L"},
        "given": [[["V", "m³", "V", []], [6000, 4000, 8000, 100, ""]],
                  [["theta", "d", "theta", []], "6 h"]]}}}""")
    assert "5,500\xa0m³ for 6\xa0h" in repr(exercise("hw.1", "ab123"))
    with pytest.raises(ValueError, match="later version"):
        add_sealed('{"format": 5}')


def in_own_cell(answer):
    return answer | {"id": "answer-2--7"}


@pytest.mark.parametrize(
    ("cells", "sealed"),
    [
        ([in_own_cell(checked("2.7", "d")), checked("2.7", "a", run=9)], "1"),
        ([checked("2.7", "d"), in_own_cell(checked("2.7", "a")), checked("2.7", "d", run=9)], "0"),
        ([in_own_cell(cell("q7.check(...)")), checked("2.7", "d")], "1"),
        ([in_own_cell(checked("2.7", letter)) for letter in "da"], "1"),
        ([checked("2.7", "a"), checked("2.7", "d") | {"id": "cell-004"}], "1"),
        ([checked("2.7", letter) for letter in "abcd"], "0"),
        ([in_own_cell(cell("q7.check('d')\nq7.check('a')"))], "0"),
        ([cell("add_exercises('')"), cell("q7.check('a')", "✗"), cell("q7.check('d')", "✓")], "0"),
    ],
)
def test_only_the_instructors_file_says_whether_the_own_cell_or_the_best_counts(cells, sealed):
    files = {"a.ipynb": notebook("ab1", *cells)}
    assert mark(files, *assignment({"2.7": 1}), "--feedback", "p")[0]["ab1"]["2.7"] == sealed
    assert sealed == "1" or "more than one answer" in text_of(Path("p/ab1.html"))
    practice = assignment({"2.7": 1}, settings="practice = true")
    assert mark(files, *practice, "--overwrite")[0]["ab1"]["2.7"] == "1"


def test_what_the_notebook_accepted_is_never_scored_0_as_unclear():
    own = notebook("ab1", "q2.check('completely mixxed')", "q13.check('Q X ) = 0')")
    rows, notes = mark({"a.ipynb": own}, *assignment({"2.2": 2, "2.13": 1}))
    assert [rows["ab1"][name] for name in ("2.2", "2.13", "still to mark")] == ["", "0", "2"]
    assert "accepted it" in notes["a.ipynb"]


def test_a_notebook_that_holds_the_instructors_python_still_runs_and_is_marked():
    options = assignment({"c": 2}, OWN)
    sources = [
        "from asp_book import exercise\n\nstudent = 'ab1'",
        f"from asp_book import add_exercises\n\nadd_exercises({Path('mine.py').read_text()!r})",
        'q1 = exercise("c", student)\nq1',
        "q1.check('b')",
        "q1.check('a')",
    ]
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    run_alone(book)
    assert book.cells[3].outputs[-1].data["text/plain"].startswith("✓")
    rows, notes = mark({"a.ipynb": nbformat.writes(book)}, *options)
    assert rows["ab1"]["total"] == "2" and "set practice = true" in notes["a.ipynb"]
