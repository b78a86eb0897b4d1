"""A student changes an input, a cell fails or is skipped, and they go on. In a real kernel."""

import re

import pytest

from tests.book.test_project import BASIS, SOUND
from tests.notebooks.kernel import code_cells, new_notebook

UPLOAD = """
def upload(name, text):
    file = dict(name=name, type="", size=1, last_modified=0, content=memoryview(text.encode()))
    our_upload.button.set_state({"value": [file]})

other = our_table.assign(
    flow=0.5 * our_table.flow, cod=1.1 * our_table.cod, temperature=our_table.temperature + 2
).rename(columns={"flow": "Flow (m3/d)"}).to_csv(index=False)
"""


class Chapter:
    """A kernel in which the cells that set a name have been run. `restore` goes back to that."""

    def __init__(self, run, number, folder):
        self.run, self.path = run, folder / "report.html"
        sources = [cell.source for cell in code_cells(number)]
        self.cells = [
            cell for cell in sources if re.search(r"(?m)^(student|our_|my_)\w*\W* =", cell)
        ]
        self.cells = [re.sub(r"(?m)^figures\..*", "", cell) for cell in self.cells]
        for cell in self.cells:
            run(cell)
        run("from copy import copy")
        run("kept = {name: copy(value) for name, value in vars().items() if name[:4] == 'our_'}")

    def restore(self):
        self.run("vars().update({name: copy(value) for name, value in kept.items()})")
        self.path.unlink(missing_ok=True)

    def cell(self, words):
        return next(cell for cell in self.cells if words in cell)

    def between(self, words):
        """The cells from the one with these words, down to the report's."""
        return self.cells[self.cells.index(self.cell(words)) : -1]

    def save(self, refused=False):
        last = self.cells[-1].replace(".save(...)", f".save({str(self.path)!r})")
        shown = self.run(last, stops=refused)
        assert self.path.exists() != refused and bool(shown) != refused
        return self.run.traceback if refused else self.path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def chapter_9(tmp_path_factory):
    with new_notebook() as run:
        chapter = Chapter(run, "09", tmp_path_factory.mktemp("nine"))
        run(UPLOAD)
        yield chapter


@pytest.fixture
def nine(chapter_9):
    chapter_9.restore()
    chapter_9.run("our_upload.button.value = ()")
    return chapter_9


@pytest.mark.parametrize("name", ["mine.csv", "plant_records.csv"])
def test_a_refused_upload_leaves_no_report_whatever_is_run_next(nine, name):
    nine.run(f"upload({name!r}, 'no table')")
    assert "our_table, in section 9.1" in nine.save(refused=True)
    nine.run(nine.cell("read_records"), stops=True)
    for cell in nine.between("loads.screen"):
        nine.run(cell)
    assert "read from plant_records.csv" in nine.save(refused=True)


@pytest.mark.parametrize(
    ("skipped", "named"),
    [
        ("read_records", "our_table"),
        ("loads.screen", "our_record"),
        ("design_basis", "our_basis"),
        ("our_by_cod = ", "our_by_cod"),
        ("our_by_bod = ", "our_by_bod"),
        ("our_nitrifiers = ", "our_nitrifiers"),
        ("our_settling = ", "our_settling"),
        ("our_doubts = ", "our_trials"),
        ("mended()", "our_trials"),
    ],
)
def test_a_cell_skipped_after_an_upload_is_named(nine, skipped, named):
    nine.run("upload('mine.csv', other)")
    for cell in nine.between("read_records"):
        if skipped not in cell:
            nine.run(cell)
    assert f"Run the cell that makes {named}," in nine.save(refused=True)


@pytest.mark.parametrize(
    ("old", "new", "fails", "named"),
    [
        ("our_sludge_age = 10", "our_sludge_age = 16", False, "our_nitrifiers"),
        ("our_mlss = 4000", "our_mlss = 3000", False, "our_by_bod"),
        ("our_growth_rate = 0.45", "our_growth_rate = 0.6", False, "our_trials"),
        ('"dsvi": 120', '"dsvi": -150', True, "our_trials"),
        ('"flow": 0.10', '"flow": 10', True, "our_trials"),
        ("our_ammonia_limit = 2", "our_ammonia_limit = 1", False, "our_trials"),
        ("hour_factor=1.5", "hour_factor=1.8", False, "our_settling"),
        ("limit=3", "limit=30", False, "our_basis"),
    ],
)
def test_a_changed_choice_is_not_reported_with_the_old_numbers(nine, old, new, fails, named):
    nine.run(nine.cell(old).replace(old, new), stops=fails)
    assert f"Run the cell that makes {named}," in nine.save(refused=True)


def test_an_upload_that_is_worked_through_is_saved_under_its_own_name(nine):
    nine.run("upload('mine.csv', other)")
    for cell in nine.between("read_records"):
        nine.run(cell)
    saved = nine.save()
    assert "sized from mine.csv" in saved and "5,894" in saved and "11,788" not in saved


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("our_sludge_age = 16", "our_sludge_age"),
        ("our_final = our_trials.mended(sludge_age=15)", "our_final"),
        ("our_by_bod['growth_yield'] = 0.6", "our_by_bod"),
        ("upload('mine.csv', other)", "our_upload"),
    ],
)
def test_a_students_own_cell_does_not_save_an_earlier_report(nine, change, named):
    save = f"our_report.save({str(nine.path)!r})"
    nine.run(nine.cells[-1])
    assert "Saved" in nine.run(save)
    nine.path.unlink()
    nine.run(change)
    nine.run(save, stops=True)
    assert f"{named} has been set again" in nine.run.traceback and not nine.path.exists()


def test_a_report_kept_under_another_name_can_be_saved_once_there_is_a_new_one(nine):
    nine.run(nine.cells[-1])
    nine.run("first = our_report\nour_final = our_trials.mended(sludge_age=15)")
    nine.run(nine.cells[-1])
    assert "Saved" in nine.run(f"first.save({str(nine.path)!r})")


def test_chapter_12_saves_no_earlier_plant_or_town(tmp_path):
    with new_notebook() as run:
        twelve = Chapter(run, "12", tmp_path)
        brief, plant = twelve.cell("with_basis(q2"), "my_plant = {}\nq2.check(my_plant)".format
        assert "Right" in run(plant(SOUND))
        run(twelve.cells[-1])
        for mistyped in ("24.5 d", "my_age"):
            run(plant(str(SOUND).replace("24.5", mistyped)))
            assert "section 12.3" in twelve.save(refused=True)
        run(plant(SOUND))

        run('student = "ab123"')
        assert "section 12.1" in twelve.save(refused=True)
        run(f"student, our_basis = None, {BASIS}")
        assert "section 12.1" in twelve.save(refused=True)
        run("our_basis['flow'] = -1")
        run(brief, stops=True)
        assert "(flow)" in twelve.save(refused=True)

        run("our_basis = None\nmy_plant['alkali_dose'] = 0")
        assert "the plant FAILS 1 of" in twelve.save()


def test_a_passing_plant_is_pasted_into_section_13_6_which_says_whose_town_it_has():
    with new_notebook() as run:
        first, *cells = (cell.source for cell in code_cells("13"))
        town, plant = (cell for cell in cells if "my_town(" in cell)
        run(first)
        assert "the class's town" in run(town) and "No plant yet" in run(plant)
        passed = run('q = exercise("12.2", "ab123")\nq.check(q.answer)')
        pasted = re.search("```python\n(.*?)```", passed, re.DOTALL)[1] + plant.splitlines()[-1]
        forgotten = run(pasted)
        assert "in the class's town" in forgotten and "it fails chapter 12's trials" in forgotten
        run('student = "ab123"')
        assert "for the id ab123\nIt gets through both days" in run(pasted)
        assert run("my_plant == q.answer") == "True"
