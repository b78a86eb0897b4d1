"""`asp-workbook mark`, on small notebooks made here, and on one that a kernel has run."""

import csv
import io
import json
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import nbformat
import openpyxl
import pytest
from nbclient import NotebookClient

from asp_book import exercise, exercise_ids
from asp_book.cli import main
from asp_book.contents import QUESTIONS as BOOK
from asp_tutor.kernel.running import fingerprint
from asp_tutor.marking import download
from asp_tutor.marking.notebook import mark_notebook
from asp_tutor.marking.source import read_source
from asp_tutor.pages.markdown import as_line
from tests.everything import ROOT

# 2.2 is "completely mixed", 2.7 is (d) and 2.9 is (b). 2.4 is a personal sludge age.
QUESTIONS = "\n".join(f'q{n} = exercise("2.{n}", student)' for n in (1, 2, 4, 7, 9, 10, 13, 16))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cell(source, shown=None, run=1, record=None):
    saved = {"asp_lib": {"answer": record}} if record else {}
    result = {"output_type": "execute_result", "data": {"text/plain": [shown or ""]}}
    outputs = [result | {"metadata": saved}] if shown or record else []
    return {"cell_type": "code", "source": source, "execution_count": run, "outputs": outputs}


def checked(name, given, student="", source=None, run=1, **changes):
    source = source or f"exercise({name!r}, student).check(my_answer)"
    record = {"format": 2, "exercise": name, "student": student, "given": given}
    return cell(source, run=run, record=record | {"cell": fingerprint(source)} | changes)


def notebook(student, *cells, questions=QUESTIONS):
    cells = [cell(c) if isinstance(c, str) else c for c in cells]
    start = [cell(f"student = {student!r}"), cell(questions)]
    return json.dumps({"nbformat": 4, "cells": start + cells}).encode()


def marked(*cells, student="ab1"):
    """Each mark, and all the notes as one text."""
    work = mark_notebook("a.ipynb", notebook(student, *cells), BOOK)
    return {name: mark.right for name, mark in work.marks.items()}, " ".join(work.notes)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def table(name):
    return list(csv.DictReader(io.StringIO(Path(name).read_text(encoding="utf-8-sig"))))


def mark(files, *options):
    """The rows by student, and the notes by file or else by student."""
    Path("class.zip").write_bytes(zipped(files))
    main(["mark", "class.zip", *options])
    notes = {}
    for row in table("marks-notes.csv"):
        key = row["file"] or row["student"]
        notes[key] = notes.get(key, "") + f"{row['exercises']} {row['note']}"
    return {row.pop("student"): row for row in table("marks.csv")}, notes


def sludge_age(student):
    task = exercise("2.4", student)
    given = {q.name: x for q, x in task.question.numbers(task.seed).items()}
    lost = given["Q_w"] * given["X_r"] + (given["Q"] - given["Q_w"]) * given["X_e"]
    return given["V"] * given["X_t"] * given["f_v"] / lost


def test_what_a_kernel_saves_is_marked_again():
    sources = [
        "from asp_book import exercise\nstudent = 'AB1'",
        QUESTIONS,
        f"age = {sludge_age('ab1')}",
        "q4.check(age)",
        "q7.check('a')",
        "q9.check(...)",
        "q13.check('Q X_0 - Q X + mu X V - k_d X V = 0')",
        "def effluent_at(theta_c, S_0, mu_m, K_s, k_d):\n    return S_0\nq16.check(effluent_at)",
        "q2.check('mixed')\nq2.hint()",
    ]
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(book, resources={"metadata": {"path": ROOT}}).execute()
    work = mark_notebook("a.ipynb", nbformat.writes(book).encode(), BOOK)
    marks = {name: mark.right for name, mark in work.marks.items()}
    assert marks == {"2.4": True, "2.7": False, "2.13": True, "2.16": False, "2.2": True}
    assert (work.student, work.notes) == ("AB1", {})


def test_untouched_chapters_have_no_answers_and_nothing_to_flag():
    asked = set()
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        work = mark_notebook(path.name, path.read_bytes(), BOOK)
        assert (work.student, work.marks, work.notes) == ("", {}, {}), path.name
        asked |= work.asked
    assert asked >= set(exercise_ids())


def test_a_right_answer_of_every_exercise_survives_being_saved():
    tasks = [exercise(name, "ab1") for name in exercise_ids()]
    cells = [checked(t.id, t.question.given_as_data(t.answer, t.seed), "ab1") for t in tasks]
    assert marked(*cells) == (dict.fromkeys(exercise_ids(), True), "")


def test_a_saved_verdict_counts_for_nothing():
    marks, notes = marked(checked("2.7", "a", correct=True), cell("q9.check('a')", "✓ **Right.**"))
    assert marks == {"2.7": False, "2.9": False}
    assert "opposite verdict" in notes


@pytest.mark.parametrize(
    "typed", ["{}", "'{} d'", "2 * {} / 2", "-(-{}) * 10**-3 * 1_000", "answer={}", "[{}]"]
)
def test_literal_answers_are_marked_without_a_record(typed):
    age = sludge_age("ab1")
    assert marked(f"q4.check({typed.format(age)})") == ({"2.4": True}, "")
    assert marked(f"q4.check({typed.format(2 * age)})") == ({"2.4": False}, "")


@pytest.mark.parametrize(
    "typed",
    [
        "age",
        "2^3",
        "9**9**9",
        "1/0",
        "(-8)**0.5",
        "'a' * 10**10",
        "open('ran', 'w')",
        "9 days",
        pytest.param("+".join("1" * 9000), id="long"),
        pytest.param("(" * 9000, id="deep"),
    ],
)
def test_anything_else_is_flagged_and_never_run(typed):
    marks, notes = marked("open('ran', 'w')", f"q4.check({typed})")
    assert marks == {"2.4": None}
    assert "by hand" in notes
    assert not Path("ran").exists()


def test_checks_are_found_however_the_cell_is_written():
    marks, _ = marked(
        "%time x = 1\nprint(Q1.check('biomass'))",
        "# q2.check('mixed')",
        "exercise('2.7').check('d');",
        "mine.check('b')",
        "mine = asp_lib.exercise('2.9', student)",
        "def f(x):\n    return ...",
        "q16.check(f)",
        "q13.check('Q X_0 - ... = 0')",
    )
    assert marks == {"2.1": True, "2.7": True, "2.9": True}


def test_a_designs_keywords_are_read_as_a_dict():
    source = read_source(["q = exercise('3.14')", "q.check(volume=4.7e3, sludge_age='10 d')"])
    assert source.checks[1][0].answer == {"volume": 4700, "sludge_age": "10 d"}


def test_an_answer_edited_after_it_was_run_is_reported():
    edited = checked("2.7", "a", source="q7.check('a')") | {"source": "q7.check('d')"}
    never_run = cell("q9.check('b')", "No answer yet. Replace the dots.")
    for changed, marks in ((edited, {"2.7": False}), (never_run, {"2.9": True})):
        assert marked(changed)[0] == marks
        assert "Edited after it was last run" in marked(changed)[1]
    assert marked(checked("2.7", "d", source="q7.check('d')") | {"source": "q7.check('d') \n"}) == (
        {"2.7": True},
        "",
    )


def test_cleared_outputs_leave_the_literal_answers():
    marks, notes = marked(cell("q7.check('d')", run=None), cell("q4.check(age)", run=None))
    assert marks == {"2.7": True, "2.4": None}
    assert "cleared" in notes


def test_of_several_checks_the_best_counts():
    right, wrong = checked("2.7", "d", run=5), checked("2.7", "a", run=9)
    assert marked(right, wrong, "q7.check(...)") == ({"2.7": True}, "")


@pytest.mark.parametrize(
    ("sources", "earns"),
    [
        (["q7.check(q7.answer)"], False),
        (["a = q7.answer", "q7.check(a)"], False),
        (["a = q7.answer", "b = a + ''", "c = [b]", "q7.check(c[0])"], False),
        (["def peek():\n    return q7.answer", "q7.check(peek())"], False),
        (["found = {}", "found[7] = getattr(q7, 'answer')", "q7.check(found[7])"], False),
        (["found = []\nfound.append(q7.answer)", "q7.check(found[0])"], False),
        (["q7.answer", "q7.check(_)"], False),
        (["%time a = 1\na = q7.answer", "q7.check(a)"], False),
        (["a = q9.answer", "a = 'd'", "q7.check(a)"], True),
        (["a = q9.answer", "def f(a):\n    return a\nq7.check(f('d'))"], True),
        (["q9.answer", "answer = 'd'  # not q7.answer\nq7.check(answer)"], True),
    ],
)
def test_a_cell_that_uses_the_answer_earns_nothing(sources, earns):
    *above, last = sources
    cells = [cell(source, run=run) for run, source in enumerate(above, 2)]
    marks, notes = marked(*cells, checked("2.7", "d", source=last, run=9))
    assert marks == {"2.7": earns}
    assert ("uses .answer" in notes) != earns


def test_a_copy_is_seen_wherever_its_variable_is_set_and_whenever_that_was_last_run():
    copy = checked("2.7", "d", source="q7.check(b)", run=2)
    assert marked(copy, cell("b = a", run=3), cell("a = q7.answer", run=4))[0] == {"2.7": False}
    assert marked(cell("q7.check(q7.answer)", run=None))[0] == {"2.7": False}


def test_an_id_in_a_cell_that_was_never_run_gives_way():
    answer, unrun = checked("2.4", sludge_age("ab1"), "ab1"), cell("student = 'cd2'", run=None)
    for first in ("ab1", None):
        work = mark_notebook("a.ipynb", notebook(first, answer, unrun), BOOK)
        assert (work.student, work.marks["2.4"].right) == ("ab1", True)
    retyped = notebook("cd2", answer | {"execution_count": 5})  # Its first cell was run as ab1.
    assert mark_notebook("a.ipynb", retyped, BOOK).student == "ab1"


@pytest.mark.parametrize(("other", "said"), [("cd2", "another id, cd2"), ("", "before the id")])
def test_a_record_is_marked_with_the_numbers_of_the_notebooks_student(other, said):
    assert abs(sludge_age(other) / sludge_age("ab1") - 1) > 0.02
    marks, notes = marked(checked("2.4", sludge_age(other), other))
    assert marks == {"2.4": False}
    assert said in notes


def test_a_question_without_personal_numbers_may_be_checked_before_the_id_is_set():
    assert marked(checked("2.7", "d", "")) == ({"2.7": True}, "")


def test_an_id_that_is_not_a_literal_is_taken_from_the_records():
    content = notebook(None, "student = input()", checked("2.7", "d", "cd2"))
    assert mark_notebook("a.ipynb", content, BOOK).student == "cd2"


@pytest.mark.parametrize("change", [{"format": 4}, {"student": 5}, {"exercise": None}])
def test_a_later_or_damaged_record_gives_way_to_the_literal(change):
    answer = checked("2.7", "a", source="q7.check('d')")
    answer["outputs"][0]["metadata"]["asp_lib"]["answer"] |= change
    marks, notes = marked(answer)
    assert marks == {"2.7": True}
    assert "later version" in notes


@pytest.mark.parametrize(
    "given",
    [
        True,
        pytest.param(10**400, id="huge"),
        float("nan"),
        "\ud800",
        [[1], {"a": 2}],
        {"results": [1] * 15},
    ],
)
def test_no_record_stops_the_marking(given):
    names = {exercise(name).kind: name for name in exercise_ids()}.values()
    marks, notes = marked(*(checked(name, given, "ab1") for name in names), checked("99.1", 1))
    assert marks.keys() == set(names)
    assert not any(marks.values())
    assert "no exercise '99.1'" in notes


def test_a_class_is_marked_past_every_kind_of_trouble(capsys):
    Path("roster.csv").write_text("Name,Login\nA,AB1\nB,007\nC,cd2\nD,ef3\n")
    first = 'q = exercise("1.1", student)'
    rows, notes = mark(
        {
            "A_1/two.ipynb": notebook("ab1", "q7.check('d')", "q9.check('a')"),
            "A_1/one.ipynb": notebook(" Ab1", "q.check('purple')", questions=first),
            "A_1/.ipynb_checkpoints/two-checkpoint.ipynb": notebook("ab1", "q9.check('b')"),
            "__MACOSX/A_1/._two.ipynb": b"\0\5",
            "B_2/two.ipynb": notebook(7, "q7.check('d')"),
            "C_3/work.zip": zipped({"a\\two.ipynb": notebook("cd2", "q7.check('d')")}),
            "C_3/again.ipynb.txt": notebook("cd2", "q7.check('a')", "q9.check('b')"),
            "C_3/receipt.txt": b"",
            "cut.ipynb": notebook("ef3")[:-9],
            "list.ipynb": b"[]",
            "bad.zip": b"PK",
            "scan.pdf": b"%PDF",
            "nobody.ipynb": notebook(None, "q7.check('d')"),
        },
        *("--roster", "roster.csv", "--column", "Login"),
    )
    assert [
        (name, *map(row.get, ("1.1", "2.7", "2.9", "total"))) for name, row in rows.items()
    ] == [
        ("AB1", "0", "1", "0", "1"),
        ("007", "", "", "", "0"),
        ("cd2", "", "1", "1", "2"),
        ("ef3", "", "", "", "0"),
        ("7", "", "1", "", "1"),
        ("no id (nobody.ipynb)", "", "1", "", "1"),
    ]
    assert list(rows["7"])[-4:] == ["2.10", "2.13", "2.16", "total"]
    expected = {
        "B_2/two.ipynb": "not on the roster.*Is it 007",
        "C_3/work.zip/a/two.ipynb": "2.7 The same student twice: C_3/again",
        "cut.ipynb": "damaged",
        "list.ipynb": "damaged",
        "bad.zip": "damaged",
        "scan.pdf": "not a notebook",
        "nobody.ipynb": "no id.*kept apart",
        "007": "No notebook was found",
        "ef3": "No notebook was found",
    }
    assert notes.keys() == expected.keys()
    printed = capsys.readouterr()
    for name, pattern in expected.items():
        assert re.search(pattern, notes[name])
        assert name in printed.out
    assert "8/8 notebooks" in printed.err
    assert len(list(Path().iterdir())) == 6  # the zip, the roster and four results


def test_a_folder_gives_the_same_marks_as_its_zip():
    files = {
        "é/a.ipynb": notebook("ab1", "q7.check('d')"),
        "b.zip": zipped({"b.ipynb": notebook(2)}),
    }
    mark(files)
    zipfile.ZipFile("class.zip").extractall("class")
    main(["mark", "class", "--output", "marks.xlsx"])
    rows = openpyxl.load_workbook("marks.xlsx").active.values
    assert [["" if x is None else str(x) for x in row] for row in rows] == list(
        csv.reader(Path("marks.csv").read_text(encoding="utf-8-sig").splitlines())
    )


def test_the_page_counts_mistakes_by_name_and_names_nobody():
    letters = dict(
        zip(["ab1", "cd2", "ef3", "gh4", "ij5"], ["d", "b", "b", "a", "..."], strict=True)
    )
    mark({f"{s}.ipynb": notebook(s, f"q7.check('{x}')") for s, x in letters.items()})
    page = Path("marks.html").read_text(encoding="utf-8")
    section = re.search('(?s)<section id="2.7">.*?</section>', page)[0]
    section = " ".join(re.sub("<[^>]*>", "", section).split())
    assert re.search(r"1 right 3 wrong 1 unanswered 2 Chose \(b\).*1 Chose \(a\)", section)
    assert not any(student in page for student in letters)


def test_students_text_stays_text():
    ids = ["=1+1", "@A1", "<script>", "a\x1b[2J\ud800"]
    markup = r"<script>x</script> [a](b) `<img src=x>` **<hr>** $<img src=x>$ $\no{<hr>$"
    fault = {"results": [], "fault": "it stops", "fault_name": markup}
    files = {f"={n}.ipynb": notebook(s, checked("2.16", fault)) for n, s in enumerate(ids)}
    rows, notes = mark(files | {"=cut.ipynb": b""})
    assert set(rows) == {"'=1+1", "'@A1", "<script>", "a�[2J�"}
    assert set(notes) == {"'=cut.ipynb"}
    main(["mark", "class.zip", "--output", "marks.xlsx"])
    for name in ("marks.xlsx", "marks-notes.xlsx"):
        assert "f" not in {c.data_type for row in openpyxl.load_workbook(name).active for c in row}
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.feed(page := Path("marks.html").read_text(encoding="utf-8"))
    assert "&lt;script&gt;x" in page
    assert not tags & {"script", "img", "hr", "link"}


def test_maths_is_typeset_without_a_network():
    html = as_line(r"Divide by $\displaystyle \frac{V X}{\theta_c}$, **not** `V`.")
    assert re.fullmatch(
        r"Divide by <span.*</svg></span>, <strong>not</strong> <code>V</code>\.", html
    )


@pytest.mark.parametrize("name", ["marks.csv", "marks-notes.csv", "marks.html"])
def test_no_file_is_replaced_unasked(name):
    Path(name).write_text("mine")
    with pytest.raises(SystemExit, match=f"{name} exists.*--overwrite"):
        mark({"a.ipynb": notebook("ab1")})
    assert {path.name for path in Path().iterdir()} == {"class.zip", name}
    assert Path(name).read_text() == "mine"
    assert list(mark({"a.ipynb": notebook("ab1")}, "--overwrite")[0]) == ["ab1"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("gone.zip", "no folder or zip"),
        ("roster.csv", "is not a zip"),
        (".", "no notebook"),
        (". --output marks.pdf", "csv or .xlsx"),
        (". --output gone/marks.csv", "no folder gone"),
        (". --column Login", "--roster too"),
        (". --roster roster.csv --output roster.csv --overwrite", "the roster itself"),
    ],
)
def test_a_mistaken_command_is_told_why(arguments, said):
    Path("roster.csv").write_text("student\nab1\n")
    with pytest.raises(SystemExit, match=said):
        main(["mark", *arguments.split()])


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_FILES", 2), ("MOST_NOTEBOOKS", 2), ("MOST_BYTES", 10**6)]
)
def test_a_download_past_a_limit_is_refused_before_any_marking(limit, value, monkeypatch, capsys):
    monkeypatch.setattr(download, limit, value)
    with pytest.raises(SystemExit, match="the limit of"):
        mark({f"{n}.ipynb": notebook(n) + b" " * 400_000 for n in range(3)})
    assert not capsys.readouterr().err
    assert not Path("marks.csv").exists()


def test_one_file_past_a_limit_does_not_stop_the_rest(monkeypatch):
    monkeypatch.setattr(download, "LARGEST_NOTEBOOK", 10**6)
    monkeypatch.setattr(download, "LARGEST_INNER_ZIP", 2 * 10**6)
    good = {"a.ipynb": notebook("ab1")}
    rows, notes = mark(
        {
            "big.ipynb": b" " * (10**6 + 1),
            "big.zip": zipped({"a.ipynb": b" " * 3 * 10**6}),
            "many.zip": zipped({f"{n}.ipynb": b"" for n in range(2001)}),
            "1.zip": zipped({"2.zip": zipped({"3.zip": zipped(good)})}),
            "odd.zip": zipped(good, zipfile.ZIP_BZIP2),
            "torn.zip": zipped(good, zipfile.ZIP_STORED).replace(b"ab1", b"ab2"),
            "busy.ipynb": notebook("cd2", "q7.check('a')\n" * 501),
            "good.ipynb": notebook("ef3", "q7.check('d')"),
        }
    )
    assert list(rows) == ["ef3"]
    assert all(
        "limit" in notes[name] for name in ("big.ipynb", "big.zip", "many.zip", "busy.ipynb")
    )
    assert "2 deep" in notes["1.zip/2.zip/3.zip"]
    assert "unusual method" in notes["odd.zip/a.ipynb"]
    assert "damaged" in notes["torn.zip/a.ipynb"]
