"""Whose each notebook is, and which of a student's answers counts. 2.7 is (d), and 2.9 is (b)."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from asp_book import exercise
from asp_book.contents import QUESTIONS as BOOK
from asp_tutor.marking.notebook import mark_notebook
from tests.tutor.test_class_marks import checked, mark, marked, notebook, table


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text("student,First name,Last name\nab1,Ann,Lee\ncd2,Bo,Roy\n")


def on_day(day, name, given, run=1):
    return checked(name, given, run=run, format=3, time=f"2026-03-{day:02}T09:00:00+00:00")


def sealed():
    Path("a.toml").write_text('[marks]\n"2.7" = 1\n"2.9" = 1\n')
    return "--assignment", "a.toml", "--overwrite"


def totals(rows):
    return {name: row["total"] for name, row in rows.items()}


def test_a_record_holds_its_time():
    before = datetime.now(UTC)
    record = exercise("2.7").check("a").record
    assert record["format"] == 3
    assert before <= datetime.fromisoformat(record["time"]) <= datetime.now(UTC)


def test_of_two_wrong_answers_a_later_day_outranks_a_higher_execution_count():
    for earlier in (on_day(1, "2.7", "a", run=40), checked("2.7", "a", run=40)):
        work = mark_notebook("a", notebook("ab1", on_day(2, "2.7", "b", run=3), earlier), BOOK)
        assert work.marks["2.7"].mistake.startswith("(b)")


@pytest.mark.parametrize("time", [None, 5, "soon", "2026-03-01T09:00", "0001-01-01T00:00+01:00"])
def test_a_damaged_time_loses_no_mark(time):
    assert marked(checked("2.7", "d", format=3, time=time)) == ({"2.7": True}, "")


@pytest.mark.parametrize("names", [("02.ipynb", "02 (1).ipynb"), ("b.ipynb", "a.ipynb")])
@pytest.mark.parametrize(("first", "then", "total"), [("a", "d", "2"), ("d", "a", "1")])
def test_with_no_verdicts_the_latest_file_counts_and_an_earlier_one_fills_a_gap(
    names, first, then, total
):
    earlier = notebook("ab1", on_day(1, "2.7", first), on_day(1, "2.9", "b"))
    later = notebook("ab1", on_day(2, "2.7", then), "q9.check(...)")
    files = dict(zip(names, (earlier, later), strict=True))
    assert totals(mark(files)[0]) == {"ab1": "2"}  # With verdicts, the best counts.
    rows, notes = mark(files, *sealed())
    assert totals(rows) == {"ab1": total}
    used = "2.9" if names[0] in notes else "2.7"
    assert f"Counted from this file: {used}." in "".join(notes.values())


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("02.ipynb", "02 (1).ipynb"),
        ("attempt9/02.ipynb", "attempt10/02.ipynb"),
        ("W_ab1_attempt_2026-03-01-09-00-00_b.ipynb", "W_ab1_attempt_2026-03-02-08-00-00_a.ipynb"),
        (
            "7-1 - Ann Lee - Sep 30, 2026 1130 PM/a.ipynb",
            "7-1 - Ann Lee - Oct 1, 2026 105 AM/a.ipynb",
        ),
    ],
)
def test_with_no_times_the_later_attempt_counts_even_if_it_is_worse(earlier, later):
    right, wrong = (notebook("ab1", checked("2.7", letter)) for letter in "da")
    assert totals(mark({earlier: wrong, later: right}, *sealed())[0]) == {"ab1": "1"}
    assert totals(mark({earlier: right, later: wrong}, *sealed())[0]) == {"ab1": "0"}


@pytest.mark.parametrize(
    ("anns", "bos", "label"),
    [
        ("Ann Lee_1_assignsubmission_file/a", "Bo Roy_2_assignsubmission_file/a", "Bo Roy 2"),
        ("leeann_31_9001_a", "roybo_LATE_32_9002_ab1", "roybo 32"),
        ("W_ab1_attempt_2026-03-01_a", "W_cd2_attempt_2026-03-01_a", "Blackboard W_cd2"),
        ("1-7 - Ann Lee - x/a", "2-7 - Bo Roy - x/a", "Bo Roy 2"),
        ("class/ab1/a", "class/cd2/ab1", "cd2"),
        ("x/a", "Roy, Bo/a", "Roy, Bo"),
    ],
)
def test_two_people_with_one_id_are_kept_apart(anns, bos, label):
    files = {
        f"{anns}.ipynb": notebook("ab1", "q7.check('d')"),
        f"{bos}.ipynb": notebook("ab1", "q7.check('a')", "q9.check('b')", "q2.check('mixed')"),
    }
    rows, notes = mark(files, "--roster", "roster.csv", "--feedback", "pages")
    assert totals(rows) == {"ab1": "1", "cd2": "", f"ab1 ({label})": "2"}
    assert "suggests cd2. It is kept apart" in notes[f"{bos}.ipynb"]
    assert [page.name for page in Path("pages").iterdir()] == ["ab1.html"]
    assert "<code>mixed" not in Path("pages/ab1.html").read_text(encoding="utf-8")


def test_an_id_that_cannot_be_placed_is_left_to_the_instructor():
    files = {f"{n}/a.ipynb": notebook("ab1", f"q7.check('{x}')") for n, x in ("1d", "2a")}
    rows, _ = mark(files, "--roster", "roster.csv", "--feedback", "pages")
    assert totals(rows) == {"ab1": "", "cd2": "0", "ab1 (1)": "1", "ab1 (2)": "0"}
    assert not Path("pages/ab1.html").exists()


@pytest.mark.parametrize(
    "folders",
    [
        ("week 1", "week 2"),
        ("on time", "late"),
        ("one/Ann", "two/Ann"),
        ("Ann", "Ann (1)"),
        ("ab1", "ab1 again"),
        ("1/Ann Lee_7_assignsubmission_file_", "2/Ann Lee_7_assignsubmission_file_"),
    ],
)
def test_one_persons_folders_are_joined(folders):
    answers = zip(folders, ("q7.check('d')", "q9.check('b')"), strict=True)
    files = {f"{folder}/a.ipynb": notebook("ab1", answer) for folder, answer in answers}
    files |= {f"{folder}/b.ipynb": notebook("cd2") for folder in ("one", "two")}
    assert totals(mark(files)[0])["ab1"] == "2"


@pytest.mark.parametrize(
    ("name", "match"),
    [("week3_AB1", "ab1"), ("Bo Röy/a", "cd2"), ("leeann_31_9001_a", "ab1"), ("ab12", None)],
)
def test_a_forgotten_id_is_suggested_from_the_files_name(name, match):
    rows, notes = mark({f"{name}.ipynb": notebook(None, "q7.check('d')")}, "--roster", "roster.csv")
    *listed, (label, total) = totals(rows).items()
    assert dict(listed) == {"ab1": "0", "cd2": "0"} | ({match: ""} if match else {})
    assert label.startswith("no id (") and total == "1"
    assert ("suggests" in notes[f"{name}.ipynb"]) == bool(match)
    if match:
        assert f"suggests {match}." in notes[f"{name}.ipynb"] and "kept apart" in notes[match]


def test_a_late_file_is_noted_and_keeps_its_marks():
    names = ["leeann_LATE_31_9001_a.ipynb", "slater_32_9002_latest.ipynb"]
    rows, notes = mark({name: notebook(name[:3], "q7.check('d')") for name in names})
    assert totals(rows) == {"lee": "1", "sla": "1"}
    assert list(notes) == names[:1] and "late" in notes[names[0]]


@pytest.mark.parametrize(
    ("source", "marks"),
    [
        ("q7.check('d')", {"2.7": True}),
        ("## q7.check('a')", {"2.7": False}),
        ("age = 5\nq4.check(age)", {"2.4": None}),
        ("Type `q7.check('d')` below.", {}),
    ],
)
@pytest.mark.parametrize("kind", ["markdown", "raw"])
def test_an_answer_cell_that_was_turned_into_text_is_not_lost(kind, source, marks):
    found, notes = marked({"cell_type": kind, "source": source})
    assert found == marks
    assert ("turned into Markdown" in notes) == bool(marks)


def test_a_look_at_a_friends_question_does_not_give_the_notebook_away():
    own = notebook("ab1", checked("2.7", "d"), checked("2.9", "b"), 'exercise("2.7", "cd2")')
    assert totals(mark({"work.ipynb": own})[0]) == {"ab1": "2"}


@pytest.mark.parametrize("names", [("ab1", "cd2"), ("Ann Lee", "Bo Roy")])
def test_files_that_are_named_for_two_people_are_kept_apart(names):
    anns, bos = notebook("ab1", on_day(1, "2.7", "d")), notebook("ab1", on_day(2, "2.7", "a"))
    files = {f"{name}.ipynb": work for name, work in zip(names, (anns, bos), strict=True)}
    rows, notes = mark(files, "--roster", "roster.csv")
    assert rows["ab1"]["total"] == "1" and "suggests cd2" in notes[f"{names[1]}.ipynb"]


@pytest.mark.parametrize("name", ["roybo_112_9002_w", "Zed Young_5_assignsubmission_file/w", "cd2"])
def test_a_lone_file_under_somebody_elses_id_is_not_theirs(name):
    files = {f"{name}.ipynb": notebook("ab1", checked("2.7", "d"))}
    rows, notes = mark(files, "--roster", "roster.csv", "--feedback", "pages")
    assert rows["ab1"]["2.7"] == rows["ab1"]["total"] == "" and [*totals(rows).values()][2] == "1"
    assert "kept apart" in notes[f"{name}.ipynb"] and not Path("pages/ab1.html").exists()


@pytest.mark.parametrize(
    "names",
    [
        ("anon_x7Kq2_9001_w", "LATE_anon_Pz31b_9002_w"),
        ("group1_11_9001_w", "group_2_b_12_9002_w"),
        ("Ann Lee_501_assignsubmission_file/w", "Ann Lee_502_assignsubmission_file/w"),
        ("Participant_1_assignsubmission_file_w", "Participant_2_assignsubmission_file_w"),
        ("101-77 - Ann Lee - Oct 1, 2026 905 AM/w", "102-77 - Ann Lee - Oct 2, 2026 905 AM/w"),
    ],
)
def test_only_the_sites_number_tells_these_apart_until_the_instructor_does(names):
    first, second = (f"{name}.ipynb" for name in names)
    files = {first: notebook("ab1", "q7.check('d')"), second: notebook("ab1", "q7.check('a')")}
    options = ("--roster", "roster.csv", "--feedback", "pages", *sealed())
    rows, _ = mark(files, *options)
    assert rows["ab1"]["total"] == "" and sorted([*totals(rows).values()][2:]) == ["0", "1"]
    assert not Path("pages/ab1.html").exists()
    assert {row["question"] for row in table("marks-adjust.csv")} == set(files)

    Path("mine.csv").write_text(f'student,question,mark,comment\nab1,"{first}",,\n')
    rows, _ = mark(files, *options, "--adjust", "mine.csv")
    assert rows["ab1"]["2.7"] == "1" and len(rows) == 3
    Path("mine.csv").write_text(f'student,question,mark,comment\nCD2,"{second}",,\n')
    rows, _ = mark(files, *options, "--adjust", "mine.csv")
    assert totals(rows) == {"ab1": "1", "cd2": "0"} and rows["cd2"]["2.7"] == "0"
    assert "ab1" not in Path("pages/cd2.html").read_text(encoding="utf-8")


def test_names_that_only_look_like_a_sites_are_not_taken_for_one_sender():
    files = {f"week_3_2026_{s}.ipynb": notebook(s, "q7.check('d')") for s in ("ab1", "cd2")}
    assert totals(mark(files, "--roster", "roster.csv")[0]) == {"ab1": "1", "cd2": "1"}


def test_one_sender_cannot_fill_two_rows():
    files = {
        f"anon_x_900{n}_w.ipynb": notebook(s, "q7.check('d')") for n, s in enumerate(["ab1", "cd2"])
    }
    rows, notes = mark(files, "--roster", "roster.csv")
    assert rows["ab1"]["total"] == rows["cd2"]["total"] == ""
    assert all("under another id" in notes[name] for name in files)


@pytest.mark.parametrize("ending", ["txt", "xlsx", "png"])
@pytest.mark.parametrize(
    ("anns", "bos"),
    [("leeann_1_9001_w", "roybo_2_9002_w"), ("Ann Lee/w", "Bo Roy/w"), ("a/ab1/w", "a/cd2")],
)
def test_a_students_only_file_is_never_passed_over_in_silence(anns, bos, ending):
    beside = anns.replace("9001", "9003")
    files = {f"{anns}.ipynb": notebook("ab1", "q7.check('d')"), f"{beside}.{ending}": b""}
    mark(files | {f"{bos}.{ending}": b"", "index.html": b""}, "--roster", "roster.csv")
    noted = [(row["student"], row["file"]) for row in table("marks-notes.csv") if row["file"]]
    assert noted == [("cd2", f"{bos}.{ending}")]
