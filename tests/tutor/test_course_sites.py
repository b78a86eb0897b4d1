"""The instructor's table, the file for the course site, and what is left if writing fails."""

import io
import os
import re
from pathlib import Path

import openpyxl
import pytest

from asp_book import exercise, exercise_ids
from asp_book.cli import main
from asp_book.contents import QUESTIONS as BOOK
from asp_tutor.files import Batch
from asp_tutor.marking.notebook import mark_notebook
from tests.tutor.test_assignments import assignment, in_scratch_folder, text_of  # noqa: F401
from tests.tutor.test_class_marks import cell, checked, mark, notebook, table

# Each has a % where a total belongs. All the people are made up.
CANVAS = """Student,ID,SIS Login ID,Section,Week 3 (812),Week 30 (813)
    Points Possible,,,,4.00,10.00
"Lee, Ann",11,ab1,A,%,7
"Roy, Bo",12,cd2,A,%,
"Zoë, =Eve",13,ef3,A,EX,
"Student, Test",99,8f3a,A,,
"""
MOODLE = '''Identifier;"Full name";"ID number";Status;Grade;"Maximum grade";"Feedback comments"\r
"Participant 11";"Ann Lee";ab1;Submitted;%;4,00;"Two\r\nlines; and ""quotes"""\r
"Participant 12";"Bo Roy";cd2;"Submitted - 2 days late";%;4,00;\r
'''
BLACKBOARD = """"Last Name"\t"First Name"\t"Username"\t"Week 3 [Total Pts: 4 Score] |77"\r
"Lee"\t"Zoë"\t"ab1"\t"%"\r
"Roy"\t"Bo"\t"cd2"\t"%"\r
"""
BRIGHTSPACE = """\
OrgDefinedId,Username,Week 3 Points Grade <Numeric MaxPoints:4>,End-of-Line Indicator
#5001,#ab1,%,#
#5002,#cd2,%,#"""
CANVAS_TOTALS = """\
Student,ID,SIS Login ID,Section,Tutor,Week 3 (812),Final Grade Quiz (9),Labs Current Score
    Points Possible,,,,(read only),4.00,5.00,(read only)
"Lee, Ann",11,ab1,A,Roy,,,50
"""
ANN, BO = notebook("ab1", "q7.check('d')", "q9.check('b')"), notebook("cd2", "q7.check('d')")


def options(roster=CANVAS, column="SIS Login ID", encoding="utf-8"):
    Path("roster.csv").write_bytes(roster.replace("%", "").encode(encoding))
    chosen = assignment({"2.7": 1.5, "2.9": 0.5, "2.10": 2})
    return *chosen, "--roster", "roster.csv", "--column", column, "--overwrite"


def adjusting(*rows):
    Path("mine.csv").write_text("\n".join(["student,question,mark,comment", *rows]))
    return "--adjust", "mine.csv"


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize(
    ("roster", "column", "into", "encoding", "half"),
    [
        (CANVAS, "SIS Login ID", "Week 3 (812)", "utf-8", "1.5"),
        (CANVAS, "SIS Login ID", "week 3", "cp1252", "1.5"),
        (MOODLE, "ID number", "Grade", "utf-8-sig", "1,5"),
        (BLACKBOARD, "Username", "Week 3", "utf-16", "1.5"),
        (BRIGHTSPACE, "Username", "Week 3", "utf-8", "1.5"),
    ],
    ids=["Canvas", "Canvas from Excel", "Moodle", "Blackboard", "Brightspace"],
)
def test_the_upload_is_the_export_with_one_column_filled(roster, column, into, encoding, half):
    upload = ("--upload", "up.xls", "--into", into)
    _, notes = mark({"a.ipynb": ANN, "b.ipynb": BO}, *options(roster, column, encoding), *upload)
    assert Path("up.xls").read_bytes() == roster.replace("%", "2", 1).replace("%", half).encode(
        encoding
    )
    assert ("2 days late" in notes.get("cd2", "")) == (roster is MOODLE)


def test_a_workbook_and_a_short_row_are_filled_too():
    files, upload = {"a.ipynb": ANN}, ("--into", "Mark", "--upload")
    mark(files, *options("Title\n\nstudent,name,Mark\nab1\n", "student"), *upload, "up.csv")
    assert Path("up.csv").read_text() == "Title\n\nstudent,name,Mark\nab1,,2\n"
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["Title"], [], ["student", "Mark"], ["007"], ["ab1"]):
        book.active.append(row)
    book.save(saved)
    chosen = options(column="student")
    Path("roster.csv").write_bytes(saved.getvalue())
    mark(files, *chosen, *upload, "up.xlsx")
    assert [*openpyxl.load_workbook("up.xlsx").active.values][3:] == [("007", None), ("ab1", 2)]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["--upload", "up.csv", "--into", "Week"], r"one of these: .*'Week 3 \(812\)'"),
        (["--upload", "up.csv", "--into", "ID"], "no one column for marks"),
        (["--upload", "up.xlsx", "--into", "Week 3"], "the roster's ending"),
        (["--upload", "roster.csv", "--into", "Week 3"], "this command's inputs"),
        (["--upload", "marks.csv", "--into", "Week 3"], "written twice"),
        (["--upload", "up.csv"], "--upload and --into"),
    ],
)
def test_a_mistaken_upload_writes_nothing(more, said):
    with pytest.raises(SystemExit, match=said):
        mark({"a.ipynb": ANN}, *options(), *more)
    assert {path.name for path in everything()} == {"class.zip", "a.toml", "roster.csv"}


@pytest.mark.parametrize(
    ("roster", "column", "into", "said"),
    [
        (CANVAS_TOTALS, "SIS Login ID", "labs current score", "Canvas .* read only"),
        (CANVAS_TOTALS, "SIS Login ID", "Tutor", "Canvas .* read only"),
        (CANVAS_TOTALS, "SIS Login ID", "Section", "Canvas .* who a student is"),
        (CANVAS_TOTALS, "SIS Login ID", "Final Grade Quiz", "Canvas .* 'Final Grade'"),
        ("Student,ID,SIS Login ID,Final Score\nAnn,11,ab1,", "SIS Login ID", "Final Score", "Canv"),
        (MOODLE, "ID number", "Maximum grade", "Moodle .* 'Grade' alone"),
        (BRIGHTSPACE, "Username", "End-of-Line Indicator", "Brightspace .* 'Points Grade'"),
    ],
    ids=["total", "custom", "section", "named like a total", "no points", "Moodle", "Brightspace"],
)
def test_a_column_from_which_the_site_takes_no_marks_is_refused(roster, column, into, said):
    with pytest.raises(SystemExit, match=said):
        mark({"a.ipynb": ANN}, *options(roster, column), "--upload", "up.csv", "--into", into)
    assert {path.name for path in everything()} == {"class.zip", "a.toml", "roster.csv"}


def test_only_columns_that_take_marks_are_offered():
    with pytest.raises(SystemExit, match=r"one of these: 'Week 3 \(812\)'\. "):
        mark({"a.ipynb": ANN}, *options(CANVAS_TOTALS), "--upload", "up.csv", "--into", "Week")


def test_an_instructors_own_list_may_have_a_final_score():
    chosen = options("student,id,section,Final Score\nab1,11,A,\n", "student")
    mark({"a.ipynb": ANN}, *chosen, "--upload", "up.csv", "--into", "Final Score")
    assert Path("up.csv").read_text().endswith("ab1,11,A,2\n")


@pytest.mark.parametrize(
    ("roster", "column", "anns", "bos"),
    [
        (CANVAS.replace(",12,", ",12.0,"), "SIS Login ID", "x_11_9001_w", "x_12_9002_w"),
        (MOODLE, "ID number", "X_11_assignsubmission_file/w", "X_12_assignsubmission_file/w"),
        (BLACKBOARD, "Username", "W_3_ab1_attempt_2026-03-01_w", "W_3_cd2_attempt_2026-03-01_w"),
    ],
    ids=["Canvas", "Moodle", "Blackboard"],
)
def test_the_sites_number_says_who_sent_a_file_and_the_id_picks_the_numbers(
    roster, column, anns, bos
):
    chosen = (*options(roster, column), "--feedback", "pages")
    as_ann = notebook("ab1", "q7.check('d')")
    rows, notes = mark({f"{anns}.ipynb": ANN, f"{bos}.ipynb": as_ann}, *chosen)
    assert (rows["ab1"]["total"], rows["cd2"]["total"], [*rows.values()][-1]["total"]) == (
        "2",
        "",
        "1.5",
    )
    assert "says that cd2 sent it" in notes[f"{bos}.ipynb"] and not Path("pages/cd2.html").exists()

    rows, _ = mark({f"{bos}.ipynb": as_ann}, *chosen)
    assert rows["ab1"]["2.7"] == "" and not Path("pages/ab1.html").exists()

    rows, notes = mark({f"{bos}.ipynb": notebook(None, "q7.check('d')")}, *chosen)
    assert rows["cd2"]["total"] == "1.5" and "class's numbers" in notes[f"{bos}.ipynb"]


def test_the_table_changes_marks_and_adds_comments():
    rows = adjusting(
        "AB1,2.7,5.0E-01,<b>Copied</b>",
        'ab1,exercise 2.10,"1,5",',
        "ab1,2.9,,Good.",
        "cd2,total,1,Late.",
        "ef3,2.7,1,On paper.",
    )
    upload = ("--upload", "up.csv", "--into", "Week 3", "--feedback", "pages")
    mark({"a.ipynb": ANN, "b.ipynb": BO}, *options(), *rows, *upload)
    assert [row["Week 3 (812)"] for row in table("up.csv")][1:4] == ["2.5", "1", "1"]
    for said in ("2.5 out of 4", "0.5 / 1.5", "&lt;b&gt;Copied", "1.5 / 2", "instructor: Good."):
        assert said in text_of(Path("pages/ab1.html"))
    assert "1 out of 4. Your instructor set this total." in text_of(Path("pages/cd2.html"))


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("zz9,2.7,1,", "No student has the id 'zz9'"),
        ("ab1,2.8,1,", "no question '2.8'"),
        ("ab1,2.1,1,", 'write "exercise 2.10"'),
        ("ab1,,1,", "which question"),
        *((f"ab1,2.9,{x},", "from 0 to 0.5") for x in ("1", "-1", "nan", "1/2", "50%")),
        ("ab1,2.10,1,5", "Is the mark 1.5"),
        ("ab1,2.7,0,", "An earlier line"),
        ("ab1,gone.ipynb,,", "No notebook was read from"),
        ("zz9,a.ipynb,,", "not on the roster"),
    ],
)
def test_a_row_that_cannot_be_used_stops_the_marking(row, said):
    with pytest.raises(SystemExit, match=f"mine.csv, line 3: .*{said}"):
        mark({"a.ipynb": ANN}, *options(), *adjusting("ab1,2.7,1,", row))
    assert not Path("marks.csv").exists()


def test_a_table_that_has_been_filled_in_survives_and_an_unfinished_total_is_not_uploaded():
    files = {"roybo_12_9002_w.ipynb": notebook("ab1", "q7.check('d')", "q10.check(mine)")}
    chosen = (*options(), "--upload", "up.csv", "--into", "Week 3")
    mark(files, *chosen)
    mark(files, *chosen)
    assert Path("up.csv").read_bytes() == Path("roster.csv").read_bytes()
    blank = Path("marks-adjust.csv").read_text(encoding="utf-8")
    settled = blank.replace('"","roybo', '"cd2","roybo')
    Path("marks-adjust.csv").write_text(settled, encoding="utf-8")
    rows, _ = mark(files, *chosen, "--adjust", "marks-adjust.csv")
    assert (rows["cd2"]["total"], rows["cd2"]["still to mark"]) == ("1.5", "2")
    assert Path("up.csv").read_bytes() == Path("roster.csv").read_bytes()

    filled = settled.replace('2.10",""', '2.10",2')
    Path("marks-adjust.csv").write_text(filled, encoding="utf-8")
    with pytest.raises(SystemExit, match="has been filled in"):
        mark(files, *chosen)
    assert "still to mark" not in mark(files, *chosen, "--adjust", "marks-adjust.csv")[0]["cd2"]
    assert table("up.csv")[2]["Week 3 (812)"] == "3.5"
    assert Path("marks-adjust.csv").read_text(encoding="utf-8") == filled


def test_an_answer_to_a_withdrawn_exercise_is_shown_and_left_to_the_instructor():
    asked = cell('q1 = exercise("4.1", student)\nq1', "**Exercise 4.1: A tank**\n\nIt takes 77 L.")
    answers = (asked, "q1.check(1234.5)", checked("12.1", {"sludge_age": 21.5}, "ab1"))
    files = {"a.ipynb": notebook("ab1", *answers, 'exercise("5.13").check(...)', questions="")}
    rows, notes = mark(files)
    assert rows["ab1"] == {"4.1": "", "5.13": "", "12.1": "", "total": "0", "still to mark": "2"}
    assert "no longer has" in notes["a.ipynb"]
    for said in ("1234.5", "takes 77 L", "sludge_age = 21.5"):
        assert said in text_of(Path("marks-written.html"))
    chosen = assignment({"4.1": 3})
    assert mark(files, *chosen, *adjusting("ab1,4.1,2,"), "--overwrite")[0]["ab1"]["total"] == "2"
    Path("roster.csv").write_text("student\nab1\n")
    main(["key", "roster.csv", *chosen])
    assert "by hand" in table("key.csv")[0]["answer"]
    with pytest.raises(SystemExit, match=r'no longer has "4\.1"'):
        main(["assign", "a.toml"])


def test_a_page_shows_a_functions_code():
    code = cell("def effluent_at(theta_c):\n    return theta_c < 5")
    answer = checked("2.16", {"name": "effluent_at", "results": [], "fault": "It stops."})
    mark({"a.ipynb": notebook("ab1", code, answer)}, "--feedback", "pages")
    assert "return theta_c &lt; 5" in text_of(Path("pages/ab1.html"))


def test_no_page_gives_advice_that_only_a_notebook_can_follow():
    wrong = {"number": 1.2345e-7, "words": "purple", "formula": "?", "choice": "z"}
    cells = []
    for task in (exercise(name, "ab1") for name in exercise_ids()):
        if task.kind == "function":
            cells.append(checked(task.id, task.question.given_as_data(task.answer, "")))
        elif task.id.startswith("2."):
            cells.append(checked(task.id, wrong.get(task.kind, "x"), "ab1"))
    shown = mark_notebook("a.ipynb", notebook("ab1", *cells), BOOK).shown
    said = " ".join(each.verdict for each in shown.values())
    assert "no single slip" in said and "Right." in said
    assert not re.search(r"hint\(|next cell|Answer with", said)


def test_overwrite_removes_our_old_pages_and_nothing_else():
    mark({"a.ipynb": notebook("ab1", "q4.check(age)"), "b.ipynb": BO}, "--feedback", "pages")
    earlier = "<!doctype html>\n<style></style>\n<h1>A</h1>\n<p>Marks for <b>gone</b>"
    Path("pages/gone.html").write_text(earlier)
    Path("pages/letter.html").write_text("<p>Dear class</p>")
    mark({"b.ipynb": BO}, "--feedback", "pages", "--overwrite")
    assert {path.name for path in Path("pages").iterdir()} == {"cd2.html", "letter.html"}
    assert not Path("marks-written.html").exists() and not Path("marks-adjust.csv").exists()


def test_a_full_disk_is_never_taken_for_a_students_fault(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("asp_tutor.marking.feedback.Answers.keep", full)
    with pytest.raises(SystemExit, match="No space"):
        mark({"a.ipynb": ANN})
    assert not Path("marks.csv").exists()


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize(("owner", "step"), [(Batch, "write"), (os, "replace")])
@pytest.mark.parametrize(
    "command",
    [
        "mark class.zip --assignment a.toml --feedback pages",
        "key roster.csv --assignment a.toml",
        "assign a.toml",
        "paper a.toml --roster roster.csv",
    ],
)
def test_a_command_that_is_cut_short_changes_nothing(command, owner, step, error, monkeypatch):
    Path("roster.csv").write_text("student\nab1\ncd2\n")
    mark({"a.ipynb": ANN, "b.ipynb": BO}, *assignment({"2.7": 1}))
    arguments, real, calls = [*command.split(), "--overwrite"], getattr(owner, step), []
    main(arguments)
    assignment({"2.9": 2})
    before, fails_at = everything(), 3 if command.startswith(("mark", "paper")) else 1

    def failing(*given):
        calls.append(real(*given))
        if len(calls) == fails_at:
            raise error

    monkeypatch.setattr(owner, step, failing)
    with pytest.raises(SystemExit, match=r"No space|Stopped"):
        main(arguments)
    assert everything() == before
