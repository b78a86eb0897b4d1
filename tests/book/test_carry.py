"""`carry`, on a small answered chapter from each release."""

import csv
import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from asp_book.carrying.carry import carry
from asp_book.carrying.editions import Edition, unrun_notebook
from asp_book.carrying.names import names_set
from asp_book.cli import main
from asp_book.contents import TEXTS
from tests.notebooks.kernel import new_notebook as new_kernel

SYMBOLS = """from asp_lib.symbols import (
    K_s, Q, Q_w, S, S_0, U, V, X, X_0, X_e, X_r, Y, k_d, mu, mu_m, theta,
    theta_c,
)"""
FIRST_CELLS = {
    1: "from asp_lib import cmas, example_path, exercise, kinetics, records\n"
    f"from asp_lib.chapters import cmas_figures as figures\n{SYMBOLS}\n"
    "from asp_lib.teaching import Worksheet, confirm, textbook_printing",
    2: "from asp_lib import cmas, example_path, exercise, kinetics, progress, records\n"
    f"from asp_lib.chapters import cmas_figures as figures\n{SYMBOLS}\n"
    "from asp_lib.teaching import Worksheet, confirm, derive, textbook_printing",
    3: "from asp_book import example_path, exercise, progress\nfrom asp_book.cmas import figures\n"
    f"from asp_lib import cmas, kinetics, records\n{SYMBOLS}\n"
    "from asp_tutor import Worksheet, confirm, derive, textbook_printing",
}
SHEET = """sheet = Worksheet(Q=10_000, V=2_500, X=3_000, Q_w=75, X_r=10_000)
sheet.work(cmas.HRT, cmas.SLUDGE_AGE_CLEAR_EFFLUENT)"""
FORMULA = "q10.check(Y * (S_0 - S) / (1 + k_d * theta))"


def asking(name):
    variable = f"q{name.partition('.')[2]}"
    return f'{variable} = exercise("{name}", student)\n{variable}'


def saved(*cells):
    """Text is a cell that came with the chapter, and anything else one that the student added."""
    cells = [
        new_code_cell(cell, id=f"cell-{number:03d}") if isinstance(cell, str) else cell
        for number, cell in enumerate(cells)
    ]
    return nbformat.writes(new_notebook(cells=cells)).encode()


def first_cell(release=3, student="None", more=""):
    return f"import sympy as sp\n\n{FIRST_CELLS[release]}\n\nstudent = {student}{more}"


def carried(*cells):
    notebook = nbformat.reads(carry(saved(*cells), "it").content.decode(), 4)
    nbformat.validate(notebook)
    return notebook.cells


@pytest.fixture(scope="module")
def run_all():
    def run(cells):
        """What each cell shows, by its source. The figures are nbval's to draw."""
        kernel("%reset -f")
        code = [cell.source for cell in cells if cell.cell_type == "code"]
        return {source: kernel(source) for source in code if not source.startswith("figures.")}

    with new_kernel() as kernel:
        yield run


@pytest.mark.parametrize("release", FIRST_CELLS)
def test_the_id_the_answers_and_the_students_cells_are_in_their_places(
    release, run_all, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    answer = new_code_cell('q2.check("mixed")', id="cell-090", execution_count=3)
    if release > 1:
        record = {"format": release, "exercise": "2.2", "student": "ab123", "given": "mixed"}
        marks = {"asp_lib": {"answer": record | {"cell": ""}}}
        answer.outputs = [new_output("display_data", {"text/plain": "✓"}, metadata=marks)]
    old = saved(
        first_cell(release, '"AB123"', "\nimport math"),
        *(asking("2.2"), answer, new_markdown_cell("My note on mixing")),
        *(asking("2.3"), 'q3.check("reactor")'),
        *(SHEET, own := new_code_cell('math.floor(cmas.HRT(V=sheet["V"], Q=100))')),
        *(asking("2.10"), FORMULA),
    )
    Path("old.ipynb").write_bytes(old)
    main(["carry", "old.ipynb", "--output", "new.ipynb"])
    assert Path("old.ipynb").read_bytes() == old

    cells = nbformat.read("new.ipynb", 4).cells
    sources, shown = [cell.source for cell in cells], run_all(cells)
    at = sources.index(asking("2.2"))
    assert sources[at + 1 : at + 3] == [answer.source, "My note on mixing"]
    assert cells[at + 1].outputs == answer.outputs
    assert "More practice" in "".join(sources[: sources.index('q3.check("reactor")')])
    assert sources[sources.index(own.source) - 2].startswith("our_sheet = Worksheet(Q=10_000, V")
    assert shown[own.source] == "25" and "numbers for `ab123`" in shown[asking("2.6")]
    assert "3 of 17 right" in shown["progress(2, student)"]
    assert not {"q2.check(...)", "q10.check(...)", SHEET} & set(sources)

    for name in ("old", "new"):
        main(["mark", f"{name}.ipynb", "--output", f"{name}.csv"])
        with open(f"{name}.csv", encoding="utf-8-sig") as file:
            (row,) = csv.DictReader(file)
        assert "2.10" in Path(f"{name}-notes.csv").read_text(encoding="utf-8")  # It has no record.
        assert (row["student"].lower(), row["2.2"], row["2.3"]) == ("ab123", "1", "1")
    assert carry(Path("new.ipynb").read_bytes(), "it").content == Path("new.ipynb").read_bytes()


def test_the_students_variables_are_set_in_their_old_order_though_a_question_has_moved(run_all):
    cells = carried(
        first_cell(1),
        *(asking("2.4"), "age = 7.8\nq4.check(age)"),
        *(asking("2.5"), "Y = 0.6\nq5.check(Y)"),
        *(asking("2.6"), new_code_cell("Y * age"), "q6.check(...)"),
        *(asking("2.10"), FORMULA),
    )
    shown = run_all(cells)
    assert shown["Y * age"] == "4.68"
    assert [cell.source for cell in cells].count(asking("2.5")) == 1
    assert "Right" in shown['q10.check("Y * (S_0 - S) / (1 + k_d * theta)")']


def test_a_variable_that_holds_the_students_formula_gains_no_quotes(run_all):
    answer = "X = Y * (S_0 - S) / (1 + k_d * theta)\nq10.check(X)"
    assert "Right" in run_all(carried(first_cell(), asking("2.10"), answer))[answer]


def test_quotes_go_round_the_formula_and_not_round_a_comment_that_repeats_it():
    cells = carried(first_cell(), asking("2.10"), "Y = 0.6  # µ\nq10.check(Y * S)  # Y * S?")
    assert 'Y = 0.6  # µ\nq10.check("Y * S")  # Y * S?' in [cell.source for cell in cells]


def test_an_answer_typed_in_todays_edition_gains_no_quotes():
    today = unrun_notebook(next(text for text in TEXTS if text.name[:2] == "02")).cells
    next(cell for cell in today if cell.source == "q10.check(...)").source = "Y = 2\nq10.check(Y)"
    assert carried(*today) == today


def test_numbers_changed_in_a_cell_of_the_books_reach_the_cells_below(run_all):
    shown = run_all(carried(first_cell(), SHEET.replace("2_500", "5_000")))
    assert "16.69" in shown["our_sheet.let(X_e=15)\nour_sheet.work(asp.cmas.SLUDGE_AGE)"]


def test_a_changed_cell_serves_a_chapter_that_has_since_moved_its_inputs(run_all):
    first = "from asp_book import exercise\nfrom asp_lib import cmas\n"
    first += "from asp_tutor import Worksheet\nstudent = None"
    sheet = """sheet = Worksheet(Q="0.3 m3/s", S_0=250, B_e=20, f_5=0.68)
sheet.let(Y=0.5, k_d=0.06, f_v=0.8, X_rt=10_000, X_et=22, f_b=0.65)
sheet.let(theta_c=10, X=3500, f_cv=1.48)"""
    review = """review = Worksheet(S=sheet["S"], k_d=sheet["k_d"], mu_m=4, K_s=60)
review.work(cmas.REQUIRED_SLUDGE_AGE)"""
    inputs = '[our_sheet[name] for name in ("Q", "f_cv", "mu_m", "eta")]'
    cells = carried(first, sheet, asking("3.1"), review)
    assert run_all([*cells, new_code_cell(inputs)])[inputs] == "[25920.0, 1.48, 4.0, 0.08]"


def test_a_changed_cell_of_todays_edition_stays_as_it_was_however_much_has_changed():
    today = unrun_notebook(next(text for text in TEXTS if text.name[:2] == "09")).cells
    cell = next(cell for cell in today if "loads.screen" in cell.source)
    cell.source = "# The laboratory says that both spills were real.\n"
    cell.source += "our_record = asp.loads.screen(our_table, limit=30)"
    assert carried(*today) == today


@pytest.mark.parametrize("text", TEXTS, ids=lambda text: text.stem)
def test_every_new_name_is_still_set_in_its_chapter(text):
    edition = Edition.of(unrun_notebook(text).cells)
    names = {name for cell in edition.cells for name in names_set(cell)}
    assert set(edition.renamed.values()) <= names
    assert edition.follow_ups.keys() <= set(edition.renamed.values())


def test_the_variable_of_a_comprehension_is_not_one_that_its_cell_sets():
    assert names_set(new_code_cell("held = [2 * flow for flow in (600, 800)]")) == {"held"}


def test_work_on_an_exercise_that_has_gone_is_kept_at_the_end_and_does_not_run():
    first = "from asp_book import exercise\nstudent = 7"
    cells = carried(first, asking("4.1"), "q1.check(1930)", asking("4.5"), "q5.check(4800)")
    assert "no longer has exercise 4.1" in cells[-3].source
    assert (cells[-1].cell_type, cells[-1].source) == ("raw", "q1.check(1930)")
    assert cells[2].source.endswith("student = 7")


def test_a_name_that_has_no_successor_is_named():
    books = "cells_in = Q * X_0\ncells_made = V * X * (mu - k_d)\n"
    books += "sp.Eq(cells_in - cells_out + cells_made, 0)"
    notes = carry(saved(first_cell(), books, new_code_cell("cells_in")), "it").notes
    assert "`cells_in`" in notes[-1]


@pytest.mark.parametrize("text", TEXTS, ids=lambda text: text.stem)
def test_an_untouched_chapter_comes_out_as_it_went_in(text):
    today = unrun_notebook(text).cells
    assert carried(*today) == today


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"%PDF", "damaged"),
        (json.dumps({"nbformat": 4, "cells": 3}).encode(), "damaged"),
        (saved("print(1)"), "not one of the workbook's chapters"),
        (saved(asking("2.4"), asking("3.1")), "not one of the workbook's chapters"),
        (b" " * 25_000_001, "25 MB"),
    ],
    ids=range(5),
)
def test_what_is_no_chapter_is_refused_and_nothing_is_written(content, why, tmp_path):
    (old := tmp_path / "old.ipynb").write_bytes(content)
    with pytest.raises(SystemExit, match=why):
        main(["carry", str(old), "--output", str(tmp_path / "new.ipynb")])
    assert list(tmp_path.iterdir()) == [old]


def test_no_file_is_replaced(tmp_path):
    (old := tmp_path / "old.ipynb").write_bytes(before := saved(first_cell()))
    with pytest.raises(SystemExit, match="exists"):
        main(["carry", str(old), "--output", str(old)])
    assert old.read_bytes() == before
