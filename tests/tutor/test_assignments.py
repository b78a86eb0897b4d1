"""An assignment, from its TOML file to the pages that are handed back."""

import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import nbformat
import openpyxl
import pytest
from nbclient import NotebookClient

from asp_book import exercise
from asp_book.cli import main
from asp_book.contents import QUESTIONS as BOOK
from asp_lib.core.quantities import QUANTITIES
from asp_tutor.marking.notebook import mark_notebook
from asp_tutor.maths.vocabulary import book_symbols
from asp_tutor.pages.markdown import as_blocks
from asp_tutor.questions.soundness import require_sound
from tests.everything import ROOT
from tests.tutor.test_class_marks import cell, checked, mark, notebook, table

IMPORTS = """\
import sympy as sp
from asp_lib.symbols import MX_v, Q, S, S_0, V, X, theta
from asp_tutor.questions import *
"""
HRT = "given={V: Vary(500, 400, 600, 10), Q: 100}, steps=[Equation(theta, V / Q)]"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = {symbol.name for symbol in book_symbols()}
    yield
    for name in QUANTITIES.keys() - book:
        del QUANTITIES[name]


def assignment(marks, own=None, settings=""):
    """Write the files, and return the option that names them."""
    if own:
        Path("mine.py").write_text(IMPORTS + own, encoding="utf-8")
    lines = "".join(f'"{name}" = {worth}\n' for name, worth in marks.items())
    named = 'own = "mine.py"' if own else ""
    Path("a.toml").write_text("\n".join(filter(None, [named, settings, "[marks]", lines])))
    return "--assignment", "a.toml"


def run_alone(book):
    Path("alone").mkdir(exist_ok=True)
    NotebookClient(book, resources={"metadata": {"path": "alone"}}).execute()


def text_of(page):
    return " ".join(re.sub("(?s)<style>.*</style>|<[^>]*>", "", page.read_text("utf-8")).split())


def test_the_guide_can_be_followed(capsys):
    guide = (ROOT / "docs/assignments.md").read_text(encoding="utf-8")
    blocks = [text for _, text in re.findall(r"(?s)```(\w+)\n(.*?)```", guide)]
    mine, settings, assigning, *answers, roster, marking, filled, again, upload, printing = blocks
    for name, text in (("mine.py", mine), ("week3.toml", settings), ("roster.csv", roster)):
        assert re.search(rf"(?i)save this[^`]*as `{name}`", guide)
        Path(name).write_text(text, encoding="utf-8")

    def follow(console):
        for command in re.findall(r"(?m)^\$ asp-workbook (.*)", console):
            main(shlex.split(command))

    follow(assigning)
    assert capsys.readouterr().out == assigning.partition("\n")[2]
    book = nbformat.read("week3.ipynb", 4)
    nbformat.validate(book)
    book.cells[1].source = book.cells[1].source.replace("None", '"ab123"')
    own_cells = [each for each in book.cells if each.id.startswith("answer-")]
    for own, answer in zip(own_cells, answers, strict=False):
        own.source = answer
    own_cells[2].source += "plt.plot([1, 2]);"
    run_alone(book)
    assert "5,300\xa0m³/d" in nbformat.writes(book) and "is 5,300 m³/d" in guide
    assert own_cells[0].outputs[-1].data["text/plain"].endswith("*Read as:* 31,800 m³")
    # What is handed in has no say in the marking.
    book.cells[2].source = "open('ran', 'w')"
    Path("handed-in").mkdir()
    nbformat.write(book, f"handed-in/{re.search(r'`(brown.*?)`', guide)[1]}")

    follow(marking)
    header, _, row = (
        [x.strip() for x in r.split("|")] for r in re.findall(r"(?m)^\|(.*)\|", guide)[:3]
    )
    assert [*table("marks.csv")[0].items()][7:] == [*zip(header, row, strict=True)]
    assert "very large for its load" in text_of(Path("marks-written.html"))
    assert Path("marks-written.html").read_text("utf-8").count('src="data:image/png') == 1
    assert [[*row.values()] for row in table("marks-adjust.csv")] == [["ab123", "hw.1c", "", ""]]
    Path("marks-adjust.csv").write_text(filled)
    follow(again)
    assert (
        Path("upload.csv").read_text() == upload and Path("marks-adjust.csv").read_text() == filled
    )
    page = text_of(Path("pages/ab123.html"))
    for said in (
        "5.5 out of 10.",
        "5,300 m³/d",
        "before you judge",
        re.search('says: "(.*)"', guide)[1],
    ):
        assert said in page
    assert not table("marks-notes.csv") and not Path("ran").exists()

    follow(printing)
    assert [row["answer"] for row in table("key.csv")][:2] == [str(5300 / 4), str(5300 / 4 * 3)]
    asked, solved = (
        text_of(Path(f"exam/{kind}/ab123.html")) for kind in ("questions", "solutions")
    )
    assert "5,300 m³/d" in asked and "1,325" not in asked and "F/M" not in asked
    assert "The answer is 1,325 m³" in solved and "The answer is 3,975 kg" in solved


def test_a_notebook_of_every_kind_of_question_runs_untouched(monkeypatch):
    own = r'''
def doubled(x):
    """Quotes of both kinds: \'\'\' and \\ too."""
    return 2 * x

EXERCISES = {
    "f": Function("Twice", r"Give $2\theta$.", model=doubled, returns=["twice x"],
                  usual={"x": 1}, ranges={"x": (1, 9)}),
    "s": Steps("Solve", "Find $V$.", lines="theta = V/Q\nV = Q theta"),
    "w": Blank("Words", "Cells ____.", accepted=["grow"]),
    "e": Formula("HRT", "Give it.", answer=Equation(theta, V / Q)),
    "c": Choice("Pick", "Which?", options={"One.": "No.", "Two.": "Yes."}, answer="b"),
}
'''.replace(r"\'", "'")
    # Every cell that is taken from a chapter, and one question of each other class.
    chosen = [name for name in BOOK if BOOK[name].kind in ("balance", "steps", "function")]
    whole = [name for name in BOOK if BOOK[name].kind != "problem" and name[-1].isdigit()]
    chosen = list(dict.fromkeys([*chosen, *{type(BOOK[name]): name for name in whole}.values()]))
    names = [*"fswec", *chosen]
    assignment(dict.fromkeys(names, 1), own)
    main(["assign", "a.toml"])
    book = nbformat.read("a.ipynb", 4)
    book.cells.append(nbformat.v4.new_code_cell("q1.solution()"))
    run_alone(book)
    shown = [c.outputs[-1].data["text/plain"] for c in book.cells if c.get("outputs")]
    assert [re.match(r"\*\*Exercise (.*?):", text)[1] for text in shown[:-1:2]] == names
    assert all(text.startswith("No answer yet") for text in shown[1::2])
    assert r"$2\theta$" in shown[0]
    assert "holds no answers" in shown[-1]
    work = mark_notebook("a.ipynb", nbformat.writes(book).encode(), BOOK, known="fswec")
    assert (work.asked, work.marks, work.notes) == (set(chosen), {}, {})

    assignment({"f": 1}, own, "practice = true")
    main(["assign", "a.toml", "--overwrite"])
    monkeypatch.setattr("asp_book.contents._ADDED", {})
    exec(nbformat.read("a.ipynb", 4).cells[2].source, {})
    assert "''' and \\\\ too" in repr(exercise("f").solution())


def test_only_the_assignment_counts_and_the_rosters_columns_stay():
    Path("roster.csv").write_text("Name,Login,total,Grade\nAnn,ab1,7,-\n=Bo,007,8,-\n")
    rows, notes = mark(
        {
            "a.ipynb": notebook("ab1", "q7.check('d')", "q9.check('a')", "q2.check('mixed')"),
            "scratch.ipynb": notebook(
                "ab1", checked("2.12", exercise("2.12").answer), questions=""
            ),
        },
        *assignment({"2.9": 0.2, "2.7": 0.1, "2.4": 3}),
        *("--roster", "roster.csv", "--column", "Login"),
    )
    assert [*rows["ab1"]] == [
        *("Name", "Login", "total (roster)", "Grade", "2.9", "2.7", "2.4", "total", "out_of")
    ]
    assert [*rows["ab1"].values()] == ["Ann", "ab1", "7", "-", "0", "0.1", "", "0.1", "3.3"]
    assert [*rows["007"].values()] == ["'=Bo", "007", "8", "-", "", "", "", "0", "3.3"]
    assert "none of the assignment's" in notes["scratch.ipynb"]
    main(["mark", "class.zip", "--assignment", "a.toml", "--output", "plain.xlsx"])
    assert [*openpyxl.load_workbook("plain.xlsx").active.values][1] == (
        "ab1",
        0,
        0.1,
        None,
        0.1,
        3.3,
    )


def test_an_answer_to_another_question_under_the_same_id_is_reported():
    answer = checked("2.7", "a")
    answer["outputs"][0]["data"]["text/plain"] = "✓ **Right.**"
    rows, notes = mark({"a.ipynb": notebook("ab1", answer, checked("hw.1", 5))})
    assert rows["ab1"]["2.7"] == "0"
    assert re.search("no exercise 'hw.1'.*--assignment.*shows it as right", notes["a.ipynb"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[marks]\n"2.6" = 1\n"2.99" = 1', 'line 3: There is no exercise "2.99".*has 2.1, '),
        ('[marks]\n"hw.1" = 1', "line 2: .*own = "),
        ('[marks]\n"2.6" = 1\n2.10 = 1', 'line 3: Put the id 2.10 in quotes: "2.10"'),
        ("[marks]\nhw.1.a = 1", "line 2: Put the id hw.1.a in quotes"),
        *(
            (f'[marks]\n"2.6" = {x}', 'line 2: The mark for "2.6"')
            for x in ('"2"', "true", "nan", "inf", "-1", "[1]", "{a = 1}")
        ),
        ('[marks]\n"2.6" = two', 'line 2: I cannot read `"2.6" = two`'),
        ('[marks]\n"2.6" = 1\n"2.6" = 2', "line 3: .*each id comes once"),
        ("title = “Week 3”\n[marks]", "line 1: .*straight quotes"),
        ('title = 3\n[marks]\n"2.6" = 1', "line 1: The title goes in quotes"),
        ('title = "A"\n[mark]\n"2.6" = 1', 'line 2: "mark" is out of place'),
        ('"2.6" = 1', 'line 1: "2.6" is out of place'),
        ('[marks]\n"2.6" = 1\nown = "mine.py"', "line 3: Move own above"),
        ('own = "gone.py"\n[marks]\n"2.6" = 1', "line 1: There is no file 'gone.py'"),
        ('practice = "yes"\n[marks]\n"2.6" = 1', "line 1: Write practice = true"),
        ('slip_credit = 50\n[marks]\n"2.6" = 1', "line 1: It is a share"),
        ('[marks]\n"2.6" = 1\npractice = true', "line 3: Move practice above"),
        ("", r"needs a line \[marks\]"),
    ],
)
@pytest.mark.parametrize("command", ["assign", "mark . --assignment", "key r.csv --assignment"])
def test_a_wrong_file_is_told_where_before_anything_is_written(command, text, said):
    Path("a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(SystemExit, match=said):
        main([*command.split(), "a.toml"])
    assert [path.name for path in Path().iterdir()] == ["a.toml"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_notepad_is_read(encoding):
    Path("a.toml").write_text('title = "Très"\n[marks]\n"2.7" = 1\n', encoding, newline="\r\n")
    main(["assign", "a.toml"])
    assert nbformat.read("a.ipynb", 4).cells[0].source.startswith("# Très\n")
    with pytest.raises(SystemExit, match=r"a\.ipynb exists"):
        main(["assign", "a.toml"])


@pytest.mark.parametrize(
    ("own", "said"),
    [
        ("x = 1 / 0", "mine.py, line 4: ZeroDivisionError"),
        ("x = (", "mine.py, line 4: "),
        ("raise SystemExit", "mine.py, line 4: "),
        ("open('a.toml')", "line 4: .*must stand alone"),
        (f"EXERCISES = {{'total': Calculation('', '', {HRT})}}", "'total' cannot be"),
        ("EXERCISES = {" + f"\n'hw.1': Calculation('', '', {HRT})," * 2 + "}", "there twice"),
        ("x = 1", "must set EXERCISES"),
        ("EXERCISES = {'hw.1': 5}", "must be a question"),
        (f"EXERCISES = {{'2.6': Calculation('', '', {HRT})}}", "'2.6' cannot be.*the book's"),
        ("H = Quantity('H', 'height', 'm')", "line 4: .*H already stands for"),
        ("x = Quantity('k 1', 'rate', '/d')", "line 4: .*cannot be typed"),
        ("x = Vary(5, 9, 1, 1)", "line 4: .*usual, low, high, step"),
        ("x = Calculation('A', 'B', given={})", "line 4: .*'steps'"),
    ],
)
def test_a_fault_in_the_python_file_is_named(own, said):
    assignment({"hw.1": 1}, own)
    with pytest.raises(SystemExit, match=said):
        main(["assign", "a.toml"])
    assert not Path("a.ipynb").exists()


def calculation(text="[[V]]", given="V: 5, Q: 1", step="theta, V / Q", more=""):
    return f"Calculation('A', '{text}', given={{{given}}}, steps=[Equation({step})], {more})"


@pytest.mark.parametrize(
    ("question", "said"),
    [
        (calculation(text="[[X]]"), r"\[\[X\]\], but X is not in `given`"),
        (calculation(text="[[V:kg]]"), "cannot be converted"),
        (calculation(text=r"$\theta$"), "Put r first"),
        (calculation(given="V: 5"), "needs Q"),
        (calculation(given="'V': 5"), "must be a Quantity"),
        (calculation(given="V: [5], Q: 1"), "V must be a Vary, a plain number, or text"),
        (calculation(given="V: '5 kg', Q: 1"), "kg cannot be converted to m³"),
        ("Calculation('A', 'B', given={V: 5}, steps=['V = Q theta'])", "all but one of Q, theta"),
        ("Calculation('A', 'B', given={V: 5, Q: 1}, steps=['V/Q'])", "with one unknown"),
        (
            "Calculation('A', 'B', given={V: 5, Q: 1}, steps=['theta = V Q'])",
            "dimensions are wrong",
        ),
        ("Part('B', given={V: 5, Q: 1}, steps=['theta = V/Q'])", "belongs in a Problem"),
        (calculation(given="V: 5, Q: Vary(2, 1, 3, 1)"), r"must show it, as \[\[Q\]\]"),
        (calculation(given="V: Vary(2, 0, 3, 1), Q: 1"), "V can be 0"),
        (calculation(given="V: Vary(2, 1, 12, 4), Q: 1"), "take V to 13"),
        (calculation(given="V: 5, Quantity('v_x', 'speed', 'ft/s'): 1"), "unit of v_x is 'ft/s'"),
        (calculation(step="theta, Q / V"), "the left is in d and the right is in /d"),
        (calculation(step="theta, 24 * V / Q"), "Leave the factor of 24 out"),
        (calculation(step="theta, 'V / Q'"), "no quotes"),
        (calculation(step="theta, sp.Symbol('y')"), "y has no unit"),
        (calculation("[[S]]", "S: Vary(2, 1, 9, 1), S_0: 8", "X, S_0 - S"), "With S = 9, S_0 = 8"),
        (
            calculation("[[S]]", "S: Vary(2, 1, 9, 1), S_0: 4", "X, S * S / (S_0 - S)**2 * S"),
            "With S = 4",
        ),
        (calculation(more="tolerance=5"), "a share of the answer"),
        (calculation(more="hints='Divide.'"), "hints must be a list"),
        (calculation(more="hints=['Use [[V]].']"), "no numbers are filled in"),
        (calculation(more="mistakes={V: 'Why.'}"), "mistakes must be a list"),
        (calculation(more="mistakes=[Mistake('Why.')]"), "which is marked right"),
        (calculation(more="mistakes=[Mistake('Why.', gives=X)]"), "needs X"),
        ("Balance('A', 'B', gains=[Q * S_0], losses={Q * S: 'out'})", "gains must pair"),
        ("Balance('A', 'B', gains={Q * S_0: 'in'}, losses={V * S: 'out'})", "S\\*V is in g\\b"),
        ("Balance('A', 'B', gains={Q * S: 'in'}, losses={Q * S: 'out'})", "not marked right"),
        ("Formula('A', 'B', answer=V / Q)", "must be an Equation"),
        ("Choice('A', 'B', options={'x': 'y'}, answer='b')", "an option's letter"),
        ("Blank('A', 'B ____', accepted='grow')", "must be a list"),
        ("Blank('A', 'B', accepted=['grow'])", "one ____ for each"),
        ("Steps('A', 'B', lines='theta = V/Q\\nV = Q/theta')", "Line 2 does not follow"),
    ],
)
def test_a_badly_made_question_is_named_with_its_fault(question, said):
    assignment({"hw.1": 1}, f"EXERCISES = {{'hw.1': {question}}}")
    with pytest.raises(SystemExit, match=f'mine.py, question "hw.1": .*{said}'):
        main(["assign", "a.toml"])


def test_the_books_questions_meet_the_same_standard():
    for name, question in BOOK.items():
        if question.kind != "design":  # Their searches are slow, and have tests of their own.
            require_sound(name, question)


def test_a_question_that_fails_for_one_student_stops_the_marking():
    own = f"""
class Fussy(Calculation):
    def right_answer(self, seed):
        return 1 / 0 if "zz9" in seed else super().right_answer(seed)

EXERCISES = {{"hw.1": Fussy("A", "[[V]]", {HRT})}}"""
    options = assignment({"hw.1": 1}, own)
    with pytest.raises(SystemExit, match=r"'zz9', question .hw\.1. raises ZeroDivisionError"):
        mark({"a.ipynb": notebook("zz9", checked("hw.1", 5, "zz9"))}, *options)
    assert not Path("marks.csv").exists()


def test_a_page_shows_the_answer_that_counted_and_names_nobody_else():
    Path("roster.csv").write_text("student\nab1\ncd2\n")
    files = {
        "a.ipynb": notebook("ab1", "q7.check('d')", "q4.check(age)", "q13.check('Q X ) = 0')"),
        "a (1).ipynb": notebook("ab1", "q9.check('a')"),
    }
    marks = {"2.7": 2, "2.9": 1.5, "2.4": 1, "2.13": 1, "2.2": 1}
    mark(files, *assignment(marks), "--roster", "roster.csv", "--feedback", "out/pages")
    page = text_of(Path("out/pages/ab1.html"))
    assert re.search(
        r"ab1: 2 out of 6.5 so far, with 1 mark still to.* 2 / 2 .*read: \(d\).*Right.* 0 / 1.5"
        r" .*read: \(a\).*Not right.* \? / 1 .*q4.check\(age\).*by hand"
        r".* 0 / 1 .*Q X \) = 0.*Not clear.* 0 / 1 .*No answer",
        page,
    )
    assert "cd2" not in page
    assert "No notebook with this id" in text_of(Path("out/pages/cd2.html"))


def test_an_id_cannot_steer_a_page_and_text_stays_text():
    ids = ["../x", "..", "/x", "a\\b", "a/b", "C:x", "con", "<script>", "é" * 200, "\0\ud800", ".x"]
    markup = r"<script>x</script> [a](b) ![a](b) <a@b.c> `<img src=x>` $<img src=x>$ $$<hr>$$"
    answers = checked("2.16", {"results": [], "fault": markup}), checked("2.2", markup)
    files = {f"{n}.ipynb": notebook(name, *answers) for n, name in enumerate(ids)}
    mark(files, "--feedback", "pages")
    assert len(list(Path().iterdir())) == 5  # the zip, three results and the folder
    pages = list(Path("pages").iterdir())
    assert len(pages) == len(ids)
    for page in pages:
        assert re.fullmatch(r"\w[\w-]*\.html", page.name) and page.stem != "con"
        tags, parser = set(), HTMLParser()
        parser.handle_starttag = lambda tag, _, tags=tags: tags.add(tag)
        parser.feed(page.read_text(encoding="utf-8"))
        assert "&lt;script&gt;x" in text_of(page)
        assert not tags & {"script", "img", "a", "hr", "link"}


def test_no_page_is_replaced_unasked():
    Path("pages").mkdir()
    Path("pages/ab1.html").write_text("mine")
    files = {"a.ipynb": notebook("ab1", cell("q7.check('d')")), "b.ipynb": notebook("marks")}
    for folder, said in (
        ("pages", "exists.*--overwrite"),
        (".", "written twice"),
        ("class.zip", "folder"),
    ):
        with pytest.raises(SystemExit, match=said):
            mark(files, "--feedback", folder)
    assert Path("pages/ab1.html").read_text() == "mine" and not Path("marks.csv").exists()
    mark(files, "--feedback", "pages", "--overwrite")
    assert "1 out of 8" in text_of(Path("pages/ab1.html"))


def test_every_question_and_derivation_of_the_book_can_be_typeset():
    for name, question in BOOK.items():
        solution = question.solution("") if question.kind == "steps" else ""
        assert not re.search(r"<code>[^<]*\\|\$", as_blocks(question.prompt("") + solution)), name
