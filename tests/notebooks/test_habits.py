"""What students ordinarily do to today's chapters, in a real kernel."""

import ast
import gc
import re
import symtable
from unittest.mock import ANY

import pytest

import asp_lib
from asp_book import exercise
from asp_lib import symbols
from asp_tutor.kernel.running import fingerprint
from tests.book.test_worked_answers import WORKED
from tests.everything import CHAPTERS
from tests.notebooks.kernel import code_cells, new_notebook, text_of

each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)

THE_BOOKS_NAME = re.compile(r"our_\w+|\w+_(formula|balance|equation|term|solution)|q\d+[a-z]?")
WORDS = """age answer area basis biomass data effluent file fit flow growth load mlss oxygen record
    report result sheet sludge sludge_age table town trial uptake volume plant x y"""
STUDENTS_NAMES = sorted({*symbols.__all__, *asp_lib.__all__, *WORDS.split()})


@pytest.fixture(scope="module")
def kernel():
    with new_notebook() as notebook:
        yield notebook


@pytest.fixture
def run(kernel):
    """A kernel in which chapter 2's first cell, and some of its questions, have been run."""
    kernel("%reset -f")
    kernel(code_cells("02")[0].source)
    kernel("\n".join(f'q{n} = exercise("2.{n}", student)' for n in (1, 4, 6, 10, 13, 16, 17)))
    return kernel


def answer_typed_in(cell, name):
    """The cell with a right answer, or None if it is not an answer cell."""
    if not (call := re.search(r"\bq\d+[a-z]?\.check\(", cell)):
        return None
    task = exercise(name)
    if task.kind == "function":
        written = task.question.key("")[1]
        function = re.match(r"def (\w+)", written)[1]
        return f"{written}\n{call[0]}{function})"
    if task.kind == "design":
        return f"my_plant = {task.answer!r}\n{call[0]}**my_plant)"
    if task.kind in ("balance", "steps"):
        return f"{call[0]}{task.question.key('')[1]!r})"
    return f"{call[0]}{WORKED[name]:.4g})" if name in WORKED else f"{call[0]}{str(task.answer)!r})"


@each_chapter
def test_a_chapter_neither_sets_nor_reads_a_name_that_a_student_would_choose(path):
    first, *cells = (cell.source for cell in code_cells(path.name))
    imported = {name.get_name() for name in symtable.symtable(first, "", "exec").get_symbols()}
    assert not imported & set(STUDENTS_NAMES)
    for cell in cells:
        names = {name.get_name() for name in symtable.symtable(cell, "", "exec").get_symbols()}
        if ".check(" in cell:  # The student is to finish it, so its function is theirs.
            names -= {getattr(line, "name", "") for line in ast.parse(cell).body}
        others = names - imported - {"mine", "my_plant"} - __builtins__.keys()
        assert all(map(THE_BOOKS_NAME.fullmatch, others)), cell


@each_chapter
def test_a_chapter_with_answers_among_the_students_own_numbers_shows_what_was_saved(kernel, path):
    first, *cells = code_cells(path.name)
    kernel("%reset -f")
    kernel(first.source)
    kernel(" = ".join([*STUDENTS_NAMES, "0.5"]))
    name, unlike_saved = (
        None,
        re.compile(r"\.use\(|progress\(|my_plant|our_report|explore\(|upload"),
    )
    for cell in cells:
        if asked := re.search(r'exercise\("([\w.]+)"', cell.source):
            name = asked[1]
        if answered := answer_typed_in(cell.source, name):
            assert "✓ **Right.**" in kernel(answered), name
        elif unlike_saved.search(cell.source):
            assert "could not be drawn" not in kernel(cell.source)
        elif not cell.source.startswith("figures."):  # nbval draws those
            assert kernel(cell.source) == "".join(map(text_of, cell.outputs)).strip(), cell.source
    assert kernel(f"{{{', '.join(STUDENTS_NAMES)}}}") == "{0.5}"


def test_a_sum_is_a_number_whatever_the_chapter_has_derived(run):
    derivations = [c.source for c in code_cells("02") if re.match(r"\w+_[fbt]\w+ =", c.source)]
    run("Y, Q, theta_c, S_0, S, X, k_d = 0.5, 10_000, 10, 250, 2.5, 3500, 0.06")
    for derivation in derivations:
        run(derivation)
    run("volume = Y*Q*theta_c*(S_0-S)/(X*(1+k_d*theta_c))")
    assert run("round(volume)") == "2210"
    assert run("V = 4000\ncells_held = V * X\ncells_held") == "14000000"
    assert run("print(sp.Eq(V, 4000), sp.diff(sym.V**2))") == "True 2*V"
    assert len(derivations) > 15 and "4000" not in "".join(map(run, derivations))


def test_a_formula_may_be_text_or_sympys(run):
    run("Y = 0.5\nS = 4\nk_d = 0.06")
    assert "Right" in run('q10.check("Y * (S_0 - S) / (1 + k_d * theta)")')
    assert "Right" in run("q10.check(sym.Y * (sym.S_0 - sym.S) / (1 + sym.k_d * sym.theta))")
    assert "Right" in run('mine = symbolic("Y (S_0 - S)/(1 + k_d theta)")\nq10.check(answer=mine)')
    assert "Right" in run("q6.check(15000 * 8 * Y * (220 - S) / (2800 * (1 + k_d * 8)))")
    said = run("S_0, theta = 250, 3\nq10.check(Y * (S_0 - S) / (1 + k_d * theta))")
    assert "That is a number. Answer with a formula in quotes" in said and "Not yet" not in said


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("q1.check(b)", '`q1.check("b")`'),
        ("q4.check(5 h)", '`q4.check("5 h")`'),
        ("q4.check(5 m³)", '`q4.check("5 m³")`'),
        ("q4.check(3*10^3)", "a power is `**`"),
        ("q4.check(7.8", '`q4.check("7.8")`'),
        ('q1.check("cells)', '`q1.check("cells")`'),
        ("q1.check(“cells”)", "straight quotes"),
        ("q10.check(Y * S_0)", '`q10.check("Y * S_0")`'),
        ("q10.check(Y(S_0 - S))", '`q10.check("Y(S_0 - S)")`'),
        ("q13.check(Q*X_0 - Q*X = 0)", '`q13.check("Q*X_0 - Q*X = 0")`'),
        ("q4.chek(5)", "Check the spelling"),
        ("q4.check = 5", "Check the spelling"),
        ("a = 1/0\nq4.check(a)", "line 1 of this cell"),
        ("mine = q4.data\nmine.hrt", "has no data"),
        ("q4.check(volme)", "Check its spelling"),
        (
            "fit = asp.kinetics.fit_monod(substrate=[9, 50, 400], growth_rate=[0.4, 1.4, 2.6])\n"
            "q4.check(fit.mu_m)",
            ".max_growth_rate (mu_m)",
        ),
        ("q77.check(5)", "Run All"),
        ("Q4.check(5)", "Do you mean `q4`?"),
        ("q4 = 200\nq4.check(q4)", "`q4` now holds a value of yours"),
        ("q4.check(ln(2))", "`np.log`"),
        ("q4.check(2(3 + 4))", "`2 * (…)`"),
        ("q4.check(asp.cmas.HRT(V=-1, Q=2))", "it must be above 0"),
        ("def f(x):\nreturn x\nq16.check(f)", "four spaces"),
    ],
)
def test_a_slip_in_an_answer_cell_gets_its_advice_and_does_not_stop_run_all(run, cell, advice):
    said = run(cell)
    assert advice in said and "Not yet" not in said and not run.traceback
    assert said.count("<div") == 1
    assert "Right" in run('q1.check("cells")')


@pytest.mark.parametrize(
    ("cell", "stops", "advice"),
    [
        ("2500^2", False, "2502\n.*a power is `\\*\\*`"),
        ("area = 3.14 * 2.5^2", True, "a power is"),
        ("flow = 12,000", False, "Write `12000`"),
        ("flow = 1,200,000.5 / 24", False, "Write `1200000.5`"),
        ("12,500 * 3", False, "Write `12500`"),
        ("flow = 12,050", True, "Write `12050`"),
        (
            'town = Worksheet(Q=1)\ntown = Worksheet(Q="0.3 m3/sx")',
            True,
            "may still hold its old values",
        ),
        ("ln(2)", True, "`ln` is `np.log`"),
        ("sqrt(2)", True, "`sqrt` is `np.sqrt`"),
        ("K_s, k_d, theta_c = 60, 0.06, 10\nK_s(1 + k_d*theta_c)", True, r"`K_s \* \(…\)`"),
        ("K_s(1 + k_d*theta_c)", True, r"not given `K_s` a number.*`K_s \* \(…\)`.*`sym.K_s`"),
        ("(1 + 2)(3 + 4)", True, "between two brackets"),
        ("student = ab123", True, '`student = "ab123"`'),
        ("student = 007  # mine", True, '`student = "007"`'),
        ("student = ab-123", True, '`student = "ab-123"`'),
        ("design.size_plant()", True, "`asp.design`"),
        ("volume_formula", True, "Run All"),
    ],
)
def test_a_calculator_cell_runs_as_python_and_gets_advice(run, cell, stops, advice):
    assert re.search(advice, run(cell, stops), re.DOTALL)


@pytest.mark.parametrize(
    "cell", ['text = "10^3"', "a, b = 100,200", "flows = [100,200,300]", "pair = 100, 200"]
)
def test_sound_python_gets_no_advice(run, cell):
    assert run(cell) == ""


@pytest.mark.parametrize(
    ("cell", "sentence"),
    [
        ('derive("""\nV = Q theta\nQ = V theta\n""")', "Line 2 does not follow"),
        ('asp.records.read_records("nowhere.csv")', "nowhere.csv"),
        ('Worksheet(Q=1)["V"]', "The sheet has no value for V"),
        ('symbolic("Q S/V X")', "below the line"),
        ("confirm(sym.V, asp.cmas.HRT)", "not the same"),
        ("def f():\n    return Worksheet(Q=-1)\nf()", "line 3:  return Worksheet"),
    ],
)
def test_a_refusal_is_a_sentence_and_shows_none_of_our_source(run, cell, sentence):
    assert run(cell, stops=True) == ""
    assert sentence in run.traceback and run.traceback.count("\n") <= 3
    assert ".py" not in run.traceback


def test_the_whole_traceback_can_still_be_had(run):
    run("Worksheet(Q=-1)", stops=True)
    run("%tb")
    assert "worksheet.py" in run.traceback


def test_a_skipped_first_cell_is_named(run):
    run("%reset -f")
    assert "first code cell" in run(code_cells("02")[1].source, stops=True)
    assert "first code cell" in run("q1.check('cells')")


FOREIGN = """class Checker:
    def check(self):
        return "theirs"
q2 = Checker()"""


@pytest.mark.parametrize("first", ["from asp_lib import cmas", "import asp_book"])
def test_other_peoples_code_runs_as_python(first):
    with new_notebook() as run:
        run(first)
        assert run("get_ipython().ast_transformers") == "[]"
        assert run("import gc\ngc.get_threshold()") == str(gc.get_threshold())
        assert run("6 ^ 3") == "5"
        run(FOREIGN)
        assert run("q2.check()") == "'theirs'"
        run("1/0\nq2.check()", stops=True)
        assert run("print('ran')\nq3.check()", stops=True) == "ran"
        assert "NameError" in run.traceback


def test_another_librarys_question_is_left_alone_in_a_chapter(run):
    run(FOREIGN.replace("q2", "q4"))
    assert run("q4.check()") == "'theirs'"
    run("1/0\nq4.check()", stops=True)


@pytest.mark.parametrize(
    "cells",
    [
        ["Q = 18,500\nq4.check(Q / 24)"],
        ["flow = 18,500", "q4.check(flow * 0.5)"],
        ["Q = 18,500"],
        ["q4.check(2 * 18,050)"],
    ],
)
def test_a_comma_in_a_number_is_named(run, cells):
    assert re.search(r"because of the comma. Write `18\d\d0`", [run(cell) for cell in cells][-1])


@pytest.mark.parametrize(
    "cell",
    ["print(q4.check(7.8))", "v = q4.check(7.8)", "q4.check(7.8)\n1", "q4.check(answer=7.8)"],
)
def test_an_answer_is_recorded_once_however_its_verdict_is_shown(run, cell):
    run(cell)
    assert [record["given"] for record in run.records] == [7.8]


def test_a_question_says_when_student_has_changed(run):
    assert "the class's numbers" in run("q6")
    run('student = "ab123"')
    said = run("q6.check(3196)")
    assert "`student` has changed" in said and "Not yet" not in said
    assert "Right" in run('q1.check("cells")')
    assert "numbers for `ab123`" in run('q6 = exercise("2.6", student)\nq6')
    assert "Right" in run("q6.check(3196)")


def test_an_instructors_assertion_still_fails(run):
    run("assert q4.check(1).correct", stops=True)


def test_an_answer_is_recorded_and_counted(run):
    run("from asp_tutor.questions.exercises import LATEST\nLATEST.clear()")
    assert "MLSS" in run("q6.check(2502)\nq6.hint()")
    run(cell := 'q4.check("7.8 d")')
    assert run.records[0] == {
        "format": 3,
        "time": ANY,
        "exercise": "2.4",
        "student": "",
        "given": "7.8 d",
        "cell": fingerprint(cell),
    }
    said = run("progress(2, student)")
    assert "| 2.4 | The true sludge age | ✓ Right |" in said
    assert "Revisit. That uses the MLSS" in said and "Not answered yet: 2.1, 2.2" in said


@pytest.mark.parametrize(
    "changed",
    ["q4.check(7.8 d)", "q4.check(age)", "q4.check(7^2)", "q4.check(print)", "1/0\nq4.check(7.8)"],
)
def test_progress_forgets_a_right_answer_that_has_become_unreadable(run, changed):
    run("q4.check(7.8)")
    assert "| The true sludge age | ✓ Right |" in run("progress(2, student)")
    run(changed)
    assert "| The true sludge age | To be finished |" in run("progress(2, student)")


def test_an_answer_that_was_reached_before_an_error_counts(run):
    assert "Right" in run("q4.check(7.8)\n1/0") and len(run.records) == 1
    assert "| The true sludge age | ✓ Right |" in run("progress(2, student)")
