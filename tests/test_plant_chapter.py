"""Chapter 9's own cells, run on other tables, with its explorers, button and report."""

import io
import re
from contextlib import redirect_stdout
from dataclasses import replace
from html.parser import HTMLParser

import nbformat
import pandas as pd
import pytest
from book import ROOT
from test_every_explorer import drive

from asp_lib import example_path
from asp_lib.chapters import plant_figures, plant_page
from asp_lib.chapters.plant_report import Report
from asp_lib.chapters.plant_upload import Upload, upload_button
from asp_lib.teaching.view import View

CELLS = nbformat.read(ROOT / "notebooks/09_your_own_plant.ipynb", 4).cells
EXAMPLE = pd.read_csv(example_path("plant_records.csv"), skiprows=1)
DATE, FLOW, COD, BOD, TKN, TEMPERATURE = EXAMPLE.columns
MARKUP = "<i>Żółw</i> & $x_1$ </title>"


def run(*edits):
    """The chapter's variables after Run All, with each (old, new) edit made in its cells."""
    source = "\n".join(cell.source for cell in CELLS if cell.cell_type == "code")
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    names = {}
    with redirect_stdout(io.StringIO()):
        exec(source, names)
    return names


def choose(upload, name, content):
    """Do what the browser does when a file is picked."""
    file = {"name": name, "type": "", "size": len(content), "last_modified": 0}
    upload.button.set_state({"value": [file | {"content": memoryview(content)}]})


@pytest.fixture
def upload():
    upload_button.cache_clear()
    yield upload_button()
    upload_button.cache_clear()


@pytest.fixture
def untypeset(monkeypatch):
    """Leave the maths as LaTeX, which is quick and can be searched."""
    monkeypatch.setattr(plant_page.Page, "_maths", lambda _, latex: latex)


@pytest.fixture(scope="module")
def chapter():
    return run()


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_run_all_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run()
    assert not list(tmp_path.iterdir())


def test_explorers_start_from_the_cells_and_survive_their_sliders(chapter):
    ages = plant_figures.explore_sludge_age(*map(chapter.get, ("basis", "by_cod", "nitrifiers")))
    doubts = plant_figures.explore_doubts(chapter["by_cod"], chapter["doubts"])
    assert View(ages).readings["Winter volume"] == f"{chapter['cod_plant'].volume[0]:,.0f} m³"
    high = plant_figures.spread(chapter["trials"]).rows[0][-1]
    assert View(doubts).readings["Volume, 95th percentile"] == high
    drive(ages)
    drive(doubts)


def test_report_stands_alone_and_draws_every_glyph(chapter):
    page = Parsed(chapter["report"].html())
    assert not {tag for tag, _ in page.tags} & {"script", "link", "iframe", "object"}
    shapes = {f"#{a['id']}" for _, a in page.tags if "id" in a and a["d"]}
    links = {a[key] for _, a in page.tags for key in ("src", "href") if key in a}
    assert len(shapes) > 50
    assert all(link.startswith("data:image/png") for link in links - shapes)
    assert "simulated" in page.text and "FAILS" not in page.text and "\\" not in page.text
    worked = [a["aria-label"] for _, a in page.tags if "aria-label" in a]
    for volume in (chapter["cod_plant"].volume[0], chapter["bod_plant"].volume[0]):
        assert f"Reactor volume: V = {volume:,.0f} m³" in worked
    assert any(f"MO_c = {chapter['cod_plant'].oxygen_demand[1]:,.0f}" in line for line in worked)


def test_an_upload_outlives_run_all_and_its_text_stays_text(upload, untypeset):
    own = EXAMPLE.rename(columns={FLOW: MARKUP})
    choose(upload, "<u>mine.csv", own.to_csv(index=False).encode())
    assert "<u>" not in upload.status.value
    names = run(("columns={}", f"columns={{'flow': {MARKUP!r}}}"), ("Example works", MARKUP))
    page = Parsed(names["report"].html())
    assert page.text.count(MARKUP) == 3 and "<u>mine.csv" in page.text
    assert "simulated" not in page.text


def test_an_empty_upload_is_not_mistaken_for_none():
    upload = Upload()
    assert upload.file is None
    choose(upload, "empty.csv", b"")
    assert upload.file


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (EXAMPLE[[FLOW, BOD]], ["no dates", "no COD", "no TKN", "no temperature"]),
        (EXAMPLE[[DATE, FLOW, COD]][:1], ["no BOD₅", "only 1 of the days", "(month_factor)"]),
        (EXAMPLE.assign(**{TEMPERATURE: 4}), ["FAILS", "nitrifiers wash out"]),
        (EXAMPLE.assign(**{TKN: 5}), ["FAILS", "ratio of TKN to COD"]),
        (EXAMPLE.assign(**{BOD: 35}), ["FAILS", "cannot be held"]),
    ],
    ids=["bare", "one day", "icy", "no nitrogen", "weak"],
)
def test_awkward_tables_reach_a_report_that_says_so(upload, untypeset, frame, words):
    choose(upload, "mine.csv", frame.to_csv(index=False).encode())
    names = run()
    text = Parsed(names["report"].html()).text
    assert all(word in text for word in words) and not re.search(r"\b(nan|inf)\b", text)
    view = View(
        plant_figures.explore_sludge_age(*map(names.get, ("basis", "by_cod", "nitrifiers")))
    )
    assert view.readings, view.problem


def test_too_little_return_flow_fails_its_check(chapter):
    starved = replace(chapter["report"], return_flow=0.3 * chapter["basis"].peak_flow)
    assert ["FAILS" in row[-1] for row in starved.checks().rows] == [False] * 4 + [True]


def test_saving_never_replaces_a_file(chapter, tmp_path, monkeypatch):
    monkeypatch.setattr(Report, "html", lambda self: self.name)
    report = chapter["report"]
    assert "Saved" in report.save(tmp_path / "v1.2").text
    assert "exists already" in replace(report, name="other").save(tmp_path / "v1.2.html").text
    assert "cannot be written" in report.save(tmp_path / "absent/report.html").text
    assert all("Nothing is saved" in report.save(blank).text for blank in (..., "", "..."))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Example works"]
