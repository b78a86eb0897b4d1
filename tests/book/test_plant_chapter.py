"""Chapter 9's own cells, run on other tables, with its explorers, button and report."""

import io
import re
from contextlib import redirect_stdout
from dataclasses import replace
from html.parser import HTMLParser
from unittest.mock import Mock

import nbformat
import numpy as np
import pandas as pd
import pytest

from asp_book import example_path
from asp_book.plant import figures as plant_figures
from asp_book.plant.report import Report
from asp_book.plant.trials import try_plant
from asp_book.plant.upload import upload_button
from asp_lib import settler, uct
from asp_tutor.explorers.view import View
from tests.book.test_every_explorer import drive
from tests.everything import ROOT

CELLS = nbformat.read(ROOT / "notebooks/09_your_own_plant.ipynb", 4).cells
EXAMPLE = pd.read_csv(example_path("plant_records.csv"), skiprows=1)
DATE, FLOW, COD, BOD, TKN, TEMPERATURE = EXAMPLE.columns
STRENGTHS = "cod", "bod", "tkn"
MARKUP = "<i>Żółw</i> & $x_1$ </title>"


def run(*edits):
    """The chapter's variables after Run All, less their `our_`, with each (old, new) edit made."""
    source = "\n".join(cell.source for cell in CELLS if cell.cell_type == "code")
    # The report draws these two again, and they take half of the time.
    source = re.sub(r"figures\.(daily_records|load_and_peak).*", "", source)
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    names = {}
    with redirect_stdout(io.StringIO()):
        exec(source, names)
    return {name.removeprefix("our_"): value for name, value in names.items()}


def choosing(choices):
    """The edit that makes the final design's choices by hand."""
    return "trials.mended()", f"trials.mended({choices})"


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
    monkeypatch.setattr("asp_tutor.pages.typesetting._drawn", lambda latex: f" {latex}")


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
    margins = plant_figures.explore_margins(chapter["trials"])
    failure = plant_figures.explore_failure(chapter["trials"])
    assert View(ages).readings["Winter volume"] == f"{chapter['cod_plant'].volume[0]:,.0f} m³"
    high = plant_figures.spread(chapter["trials"]).rows[1][-1]
    assert View(margins).readings["Oxygen, 95th percentile"] == high
    assert View(failure).readings["Either fails"] == chapter["trials"].table().rows[-1][-1]
    for explorer in (ages, margins, failure):
        drive(explorer)


def test_the_chances_match_a_calculation_by_hand(chapter):
    def tried(**doubts):
        arguments = map(chapter.get, ("by_cod", "nitrifiers", "settling"))
        doubts = {"max_growth_rate_20": 0, "dsvi": 0} | doubts
        return try_plant(*arguments, doubts, area_margin=0.25)

    def chances(**doubts):
        return list(tried(**doubts).chances().values())

    assert chances() == [0, 0, 0, 0]
    # The growth rate at 20 °C that gives 2 mg N/L at 13 °C and 10 d, within 0.30 to 0.60 /d.
    cold = 1.123**-7
    least = (1 / 10 + 0.04 * 1.029**-7) * (cold + 2) / 2 / cold
    assert chances(max_growth_rate_20=1 / 3)[0] == pytest.approx((least - 0.3) / 0.3, abs=0.025)
    # The area goes with the flow, and so does the MLSS in a tank that is built.
    factors = np.linspace(0.7, 1.3, 601)
    by_rule = factors * np.exp(0.3796 * 4 * (factors - 1)) / 1.25
    assert chances(flow=0.3)[2] == pytest.approx(np.mean(0.8 * by_rule > 1), abs=0.025)
    on_reserve = np.mean((by_rule > 1) & (0.8 * by_rule <= 1))
    assert tried(flow=0.3).on_reserve() == pytest.approx(on_reserve, abs=0.025)


def test_a_trial_fails_where_the_state_point_says_that_sludge_goes_over_the_weir(chapter):
    arguments = map(chapter.get, ("by_cod", "nitrifiers", "settling"))
    trials = try_plant(*arguments, {"dsvi": 0.4})
    state = settler.state_point(
        flow=chapter["basis"].peak_flow,
        return_flow=chapter["return_flow"],
        area=trials.built_area,
        mlss=4000,
        dsvi=np.linspace(72, 168, 500),
    )
    assert [*trials.chances().values()][2] == pytest.approx(
        state.clarification_fails.mean(), abs=0.025
    )


@pytest.mark.parametrize(
    ("doubts", "margin", "words"),
    [({"rain": 0.1}, 0, "'rain'"), ({"flow": 10}, 0, "write 0.10"), ({}, 70, "write 0.5")],
)
def test_mistaken_doubts_are_named(chapter, doubts, margin, words):
    with pytest.raises(ValueError, match=words):
        try_plant(
            *map(chapter.get, ("by_cod", "nitrifiers", "settling")), doubts, area_margin=margin
        )


def test_the_trials_oxygen_includes_nitrification(chapter):
    nitrified = chapter["available"][1] - chapter["state"].effluent_ammonia[1]
    total = chapter["cod_plant"].oxygen_demand[1] + 4.57 * chapter["basis"].flow * nitrified / 1000
    assert chapter["trials"].oxygen.mean() == pytest.approx(total, rel=0.01)


def test_the_cures_that_the_text_gives_work(untypeset):
    report = run(choosing("sludge_age=13.5, area_margin=0.4"))["report"]
    assert report.trials.table().rows[-1][-1] == "5 %" and "FAILS" not in report.html()


def test_the_first_try_fails_its_check_and_is_told_what_would_do(chapter):
    first = replace(chapter["report"], bod_plant=chapter["bod_plant"], trials=chapter["trials"])
    _, found, verdict = first.checks().rows[-2]
    assert "FAILS" in verdict
    advice = re.search("sludge_age=.* would", found)[0].removesuffix(" would").replace(" with", ",")
    assert run(choosing(advice))["report"].checks().rows[-2][-1] == "passes"


def test_mending_is_the_same_as_starting_with_those_choices_and_never_lowers_one(chapter):
    direct = run(("sludge_age = 10", "sludge_age = 16"))
    mended = chapter["trials"].mended(sludge_age=16, area_margin=0)
    assert mended.oxygen == pytest.approx(direct["trials"].oxygen)
    assert mended.built_volume == pytest.approx(direct["cod_plant"].volume[0])
    assert direct["final"].by_cod["sludge_age"] == 16


def test_a_changed_growth_rate_is_carried_into_the_trials():
    names = run(("growth_rate = 0.45", "growth_rate = 0.9"))
    assert names["growth_rates"].min() > 0.6 and not names["too_high"].any()


def test_a_campaign_is_designed_for(upload):
    days, frame = pd.to_datetime(EXAMPLE[DATE]), EXAMPLE.astype({COD: float, BOD: float})
    frame.loc[(days.dt.month == 9) & (days.dt.day <= 17), [COD, BOD]] *= 3.2
    choose(upload, "mine.csv", frame.to_csv(index=False).encode())
    assert run()["cod_plant"].volume[0] == pytest.approx(15_880, rel=0.005)


def test_too_little_alkalinity_fails_until_the_advised_dose_is_given(chapter, upload):
    assert "NOT CHECKED" in chapter["report"].checks().rows[-1][-1]
    frame = EXAMPLE.assign(Alkalinity=120)
    choose(upload, "mine.csv", frame.to_csv(index=False).encode())
    measured = run(choosing("sludge_age=10"))["report"]
    first = {name: chapter[name] for name in ("bod_plant", "trials")}
    for report in (measured, replace(chapter["report"], **first, file=None, alkalinity=120)):
        _, found, verdict = report.checks().rows[-1]
        dose = int(found.rpartition("dose ")[2])
        assert "FAILS" in verdict and dose == pytest.approx(286 + 70 - 120, abs=1)
        assert replace(report, alkali_dose=dose).checks().rows[-1][-1] == "passes"
        assert "FAILS" in replace(report, alkali_dose=dose - 1).checks().rows[-1][-1]


def test_every_warning_comes_before_the_first_section(upload, untypeset):
    frame = EXAMPLE.rename(columns={"COD (mg/L)": "COD", TKN: "Conductivity"}).assign(pH=7)
    choose(upload, "mine.csv", frame.to_csv(index=False).encode())
    names = run(choosing("sludge_age=5"))
    first, rest = Parsed(names["report"].html()).text.split("1. Summary and checks")
    for words in (
        *("mg/L for 'COD'", "left out: Conductivity; pH", "COD 6,310 mg/L", "no TKN"),
        *("Checks that fail", "Not checked", "chance of failure", "does not cover"),
    ):
        assert words in first
    assert "all the available ammonia leaves" in rest
    # With the outlier, the busiest month's load, and so the volume, is 18 % higher.
    volumes = re.search(r"Left in.*?Reactor volume([\d,]+) m³([\d,]+) m³", rest).groups()
    kept, whole = (int(volume.replace(",", "")) for volume in volumes)
    assert whole / kept == pytest.approx(1.18, abs=0.005)


def test_a_dataframe_reaches_a_report(untypeset):
    frame = 'pd.read_csv(example_path("plant_records.csv"), skiprows=1)'
    edits = (
        ("import numpy", "import pandas as pd, numpy"),
        ('example_path("plant_records.csv")', frame),
    )
    assert "sized from a table" in run(*edits)["report"].html()


def test_report_stands_alone_and_draws_every_glyph(chapter):
    page = Parsed(chapter["report"].html())
    assert not {tag for tag, _ in page.tags} & {"script", "link", "iframe", "object"}
    shapes = {f"#{a['id']}" for _, a in page.tags if "id" in a and a["d"]}
    links = {a[key] for _, a in page.tags for key in ("src", "href") if key in a}
    assert len(shapes) > 50
    assert all(link.startswith("data:image/png") for link in links - shapes)
    assert "simulated" in page.text and "FAILS" not in page.text and "\\" not in page.text
    worked = [a["aria-label"] for _, a in page.tags if "aria-label" in a]
    cod_plant = uct.design(**chapter["final"].by_cod)
    for volume in (cod_plant.volume[0], chapter["report"].bod_plant.volume[0]):
        assert f"Reactor volume: V = {volume:,.0f} m³" in worked
    assert any(f"MO_c = {cod_plant.oxygen_demand[1]:,.0f}" in line for line in worked)


def test_an_upload_outlives_run_all_and_its_text_stays_text(upload, untypeset):
    own = EXAMPLE.rename(columns={FLOW: MARKUP})
    choose(upload, "<u>mine.csv", own.to_csv(index=False).encode())
    assert "<u>" not in upload.status.value
    named = f"columns={{'flow': {MARKUP!r}}}, units={{'flow': 'm3/d'}}"
    names = run(("columns={}", named), ("Example works", MARKUP))
    page = Parsed(names["report"].html())
    assert page.text.count(MARKUP) == 3 and "<u>mine.csv" in page.text
    assert "simulated" not in page.text


def test_an_empty_upload_is_not_mistaken_for_none(upload):
    assert upload.file is None
    choose(upload, "empty.csv", b"")
    assert upload.file


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (EXAMPLE[[FLOW, BOD]], ["no dates", "no COD", "no TKN", "no temperature"]),
        (EXAMPLE[[DATE, FLOW, COD]][:1], ["no BOD₅", "only 1 of the days", "(month_factor)"]),
        (
            EXAMPLE.assign(**{TEMPERATURE: 4}),
            ["FAILS", "nitrifiers wash out", "no usual sludge age"],
        ),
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
    assert View(plant_figures.explore_failure(names["trials"])).readings


def test_too_little_return_flow_fails_its_check(chapter):
    starved = replace(chapter["report"], return_flow=0.3 * chapter["basis"].peak_flow)
    failing = [number for number, row in enumerate(starved.checks().rows) if "FAILS" in row[-1]]
    assert failing == [4, 5]


def test_the_pumps_are_sized_for_the_trials_and_not_only_for_the_best_guess(chapter):
    final, peak = chapter["final"], chapter["basis"].peak_flow
    rows = replace(chapter["report"], return_flow=0.6 * peak).checks().rows
    assert rows[4][-1] == "passes" and "FAILS" in rows[5][-1]
    # With no doubt, it is the first tenth of the peak flow that keeps within 0.9 of the limit.
    certain = dict.fromkeys(final.doubts, 0)
    needed = try_plant(final.by_cod, final.nitrifiers, final.settling, certain).return_flow()
    state = settler.state_point(
        flow=peak, return_flow=[needed - peak / 10, needed], area=1252, mlss=4000, dsvi=120
    )
    assert (state.applied_flux > 0.9 * state.limiting_flux).tolist() == [True, False]


def test_an_applied_flux_between_nine_tenths_of_the_limit_and_the_limit_fails(chapter):
    report, peak = chapter["report"], chapter["basis"].peak_flow
    state = settler.state_point(
        flow=peak, return_flow=0.4 * peak, area=report.trials.built_area, mlss=4000, dsvi=120
    )
    assert 0.9 < state.applied_flux / state.limiting_flux < 1
    assert "FAILS" in replace(report, return_flow=0.4 * peak).checks().rows[4][-1]


def test_mending_runs_the_trials_once(chapter, monkeypatch):
    tried = Mock(wraps=try_plant)
    monkeypatch.setattr("asp_book.plant.trials.try_plant", tried)
    assert chapter["trials"].mended().area_margin == 0.55 and tried.call_count == 1


def test_a_report_may_be_given_the_mended_arguments_and_strengths_raised_by_hand(chapter):
    names = run(
        *((f"our_basis.design_{x}", f"our_basis.month_factor * our_basis.{x}") for x in STRENGTHS),
        ("by_cod=our_by_cod", "by_cod=our_final.by_cod"),
        ("nitrifiers=our_nitrifiers", "nitrifiers=our_final.nitrifiers"),
        ("doubts=our_doubts, ammonia_limit=our_ammonia_limit,", ""),
    )
    verdicts = [[row[-1] for row in each["report"].checks().rows] for each in (names, chapter)]
    assert verdicts[0] == verdicts[1]


def test_a_colder_winter_is_refused_until_it_is_said_to_be_meant_and_is_then_reported(untypeset):
    colder = "[our_basis.winter,", "[our_basis.winter - 1,"
    with pytest.raises(ValueError, match=r"add on_purpose=\['temperature'\]"):
        run(colder)
    report = run(colder, ("alkali_dose=0", "on_purpose=['temperature']"))["report"]
    assert "By choice, temperature is 12;" in Parsed(report.html()).text.split("1. Summary")[0]


def test_a_file_or_a_table_that_changes_after_it_was_used_stops_the_report(tmp_path):
    EXAMPLE.to_csv(path := tmp_path / "mine.csv", index=False)
    names = run(('example_path("plant_records.csv")', repr(str(path))))
    EXAMPLE[1:].to_csv(path, index=False)
    with pytest.raises(ValueError, match="has since changed"):
        names["report"].save(tmp_path / "report.html")
    path.unlink()
    assert names["report"].checks().rows and not list(tmp_path.iterdir())
    names["table"]["flow"] *= 2
    with pytest.raises(ValueError, match="an earlier table"):
        names["report"].html()


def test_saving_never_replaces_a_file(chapter, tmp_path, monkeypatch):
    monkeypatch.setattr(Report, "html", lambda self: self.name)
    report = chapter["report"]
    assert "Saved" in report.save(tmp_path / "v1.2").text
    assert "exists already" in replace(report, name="other").save(tmp_path / "v1.2.html").text
    assert "cannot be written" in report.save(tmp_path / "absent/report.html").text
    assert all("Nothing is saved" in report.save(blank).text for blank in (..., "", "..."))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Example works"]
