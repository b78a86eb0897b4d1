"""A cell that a student changed in an earlier edition takes effect today, or they are told."""

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from asp_book.carrying.carry import carry
from tests.book.test_carry import asking, carried, first_cell, saved

NINE = "from asp_lib import design, exercise, loads, nitrification, settler, uct\n"
NINE += "from asp_lib.chapters import plant_figures as figures\n"
NINE += "from asp_lib.chapters.plant_report import Report\nstudent = None"

# These are chapter 9's, word for word. Most are from version 0.2.
SCREEN = "record = loads.screen(table, limit=3)\nrecord"
FILL_IN = """record = loads.fill_in(
    record, cod_per_bod=2.0, tkn_per_cod=0.08, ammonia_per_tkn=0.75
)"""
BASIS = """basis = loads.design_basis(
    record,
    hour_factor=1.5,
    day_factor=2.0,
    month_factor=1.2,
    winter=14,
    summer=22,
)
basis"""
BY_COD = """sludge_age = 10
mlss = 4000
volatile_fraction = 0.75
seasons = np.array([basis.winter, basis.summer])

by_cod = {
    "flow": basis.flow,
    "influent_cod": basis.month_factor * basis.cod,
    "soluble_inert_fraction": 0.07,
    "particulate_inert_fraction": 0.15,
    "volatile_fraction": volatile_fraction,
    "reactor_tss": mlss,
    "sludge_age": sludge_age,
    "temperature": seasons,
    "decay_rate_20": 0.24,
}
cod_plant = uct.design(**by_cod)"""
BOD_PLANT = """bod_plant = design.size_plant(
    flow=basis.flow,
    influent_bod=basis.month_factor * basis.bod,
    effluent_bod=20,
    effluent_solids=22,
    mlvss=volatile_fraction * mlss,
    volatile_fraction=volatile_fraction,
    return_solids=8300,
    sludge_age=sludge_age,
    growth_yield=0.5,
    decay_rate=0.06 * 1.029 ** (seasons - 20),
)
figures.both_methods(cod_plant, bod_plant)"""
NITRIFIERS = """tkn = basis.month_factor * basis.tkn
available = np.maximum(tkn - cod_plant.nitrogen_need, 0)
nitrifiers = {
    "sludge_age": sludge_age,
    "temperature": seasons,
    "available_ammonia": available,
    "max_growth_rate_20": 0.45,
}
state = nitrification.steady_state(**nitrifiers)
state"""
SETTLING = """settling = {"peak_flow": basis.peak_flow, "mlss": mlss, "dsvi": 120}
return_flow = 0.6 * basis.peak_flow
settler.flux_design(**settling)"""
TRIALS = """doubts = {
    "flow": 0.10,
    "influent_cod": 0.10,
    "particulate_inert_fraction": 0.50,
    "decay_rate_20": 0.20,
    "max_growth_rate_20": 1 / 3,
    "dsvi": 0.25,
}
trials = try_plant(
    by_cod, nitrifiers, settling, doubts, ammonia_limit=2, area_margin=0
)
figures.spread(trials)"""
REPORT = """report = Report(
    name="Example works",
    file=file,
    table=table,
    record=record,
    basis=basis,
    by_cod=by_cod,
    bod_plant=bod_plant,
    nitrifiers=nitrifiers,
    settling=settling,
    return_flow=return_flow,
    trials=trials,
    alkalinity=None,
    alkali_dose=0,
)
report.checks()"""
READ = """file = upload.file or example_path("plant_records.csv")
table = records.read_records(file, columns={})"""
CHAPTER = (
    *(NINE, READ, SCREEN, FILL_IN, BASIS, BY_COD, BOD_PLANT, NITRIFIERS, SETTLING, TRIALS),
    *(REPORT, "report.save(...)"),
)
DOUBTS_OF_0_1 = """doubts = {
    "flow": 0.20,
    "influent_cod": 0.10,
    "particulate_inert_fraction": 0.50,
    "decay_rate_20": 0.20,
}
random = np.random.RandomState(9)
drawn = dict(by_cod)
for name, doubt in doubts.items():
    drawn[name] = by_cod[name] * (1 + doubt * random.uniform(-1, 1, (2000, 1)))
trials = uct.design(**drawn)
figures.spread(trials)"""


def edited(*edits):
    cells = CHAPTER
    for old, new in edits:
        assert sum(old in cell for cell in cells) == 1
        cells = [cell.replace(old, new) for cell in cells]
    return cells


def run(cells):
    names = {}
    for cell in cells:
        if cell.cell_type == "code" and not cell.source.startswith(("figures.", "q", "progress")):
            exec(cell.source, names)
    return names


def warnings_in(cells):
    """Each warning, by the source of the cell that it is about."""
    code = [cell for cell in cells if not cell.source.startswith("# Names that")]
    return {
        code[at + 1].source: cell.source
        for at, cell in enumerate(code)
        if "**Check your changes" in cell.source
    }


def test_changed_inputs_reach_the_report_and_no_warning_is_given():
    cells = carried(
        *edited(
            ("sludge_age = 10", "sludge_age = 16"),
            ('"max_growth_rate_20": 0.45', '"max_growth_rate_20": 0.6'),
            ("ammonia_limit=2", "ammonia_limit=1.5"),
        )
    )
    names = run(cells)
    trials = names["our_report"].trials
    assert (trials.by_cod["sludge_age"], trials.ammonia_limit) == (16, 1.5)
    assert trials.nitrifiers["max_growth_rate_20"] == 0.6
    assert names["our_growth_rates"].mean() == pytest.approx(0.6, abs=0.01)
    assert not warnings_in(cells)


def test_changed_seasons_reach_the_decay_rates_of_the_bod_method():
    seasons = "basis.winter, basis.summer"
    cells = carried(*edited((seasons, "10, 20")))
    through_the_bod_method = cells[: [c.source[:12] for c in cells].index("our_by_bod =") + 1]
    rates = run(through_the_bod_method)["our_bod_plant"].inputs["k_d"]
    assert rates == pytest.approx([0.06 / 1.029**10, 0.06])


def test_a_changed_report_is_the_chapters_and_can_still_be_saved():
    cells = carried(*edited(("Example works", "Mill Lane"), ("save(...)", "save('')")))
    assert not warnings_in(cells)
    assert run(cells)["our_report"].name == "Mill Lane"
    assert sum(cell.source.endswith("our_report.save(...)") for cell in cells) == 1


def test_a_changed_cell_reads_what_the_chapter_has_since_made_of_an_earlier_one():
    names = run(carried(*edited(("limit=3", "limit=30"), ("hour_factor=1.5", "hour_factor=1.8"))))
    assert names["record"] is names["our_record"]
    assert [outlier.value for outlier in names["our_record"].outliers] == [0]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("growth_yield=0.5", "growth_yield=0.6", "takes `our_by_bod` from the cell above"),
        ("0.6 * basis.peak_flow", "30_000", "does not use the `return_flow`"),
        (TRIALS, DOUBTS_OF_0_1, "matches no cell of today's chapter"),
    ],
    ids=["bod_plant", "return_flow", "doubts"],
)
def test_the_student_is_told_of_a_change_that_the_chapter_does_not_use(old, new, said):
    cells = edited((old, new))
    ((about, warning),) = warnings_in(carried(*cells)).items()
    assert new in about and said in warning
    assert "may not use: 1." in carry(saved(*cells), "it").notes[1]


def test_an_input_let_in_a_cell_that_has_gone_is_warned_of():
    first = "from asp_book import exercise\nfrom asp_lib import design\nstudent = None"
    air = "sheet.let(rho_a=1.201, w_O=0.232, eta=0.1)\n"
    air += "sheet.work(design.THEORETICAL_AIR, design.ACTUAL_AIR)"
    assert "matches no cell" in warnings_in(carried(first, asking("3.1"), air))[air]


def test_a_changed_formula_is_not_passed_on_and_the_student_is_told():
    monod = "monod = mu_m * S / (K_s + S + S**2 / 500)\n"
    monod += "effluent = sp.solve(sp.Eq(monod, growth), S)[0]\nconfirm(effluent, cmas.EFFLUENT)"
    assert "`effluent_formula`" in warnings_in(carried(first_cell(), monod))[monod]


def test_an_answers_variable_is_not_taken_for_the_chapters():
    answer = "sheet = Worksheet(Q=1)\nq2.check(5)"
    cells = carried(first_cell(), asking("2.2"), asking("2.3"), answer)
    assert not [cell for cell in cells if "our_sheet = sheet" in cell.source]
    assert not warnings_in(cells)


def test_cells_that_the_book_has_dropped_do_not_push_a_changed_one_down_the_chapter():
    gone = [new_markdown_cell("Gone", id="cell-900"), "gone()", "also_gone()"]
    screen = SCREEN.replace("limit=3", "limit=30")
    sources = [cell.source for cell in carried(NINE, READ, *gone, screen)]
    assert sources.index(screen) < sources.index("figures.daily_records(our_record)")


@pytest.mark.parametrize(
    "edit",
    [("limit=3", "limit=30"), ("growth_yield=0.5", "growth_yield=0.6"), (TRIALS, DOUBTS_OF_0_1)],
    ids=["passed on", "warned of", "unmatched"],
)
def test_carrying_a_second_time_changes_nothing(edit):
    once = carry(saved(*edited(edit)), "it").content
    twice = carry(once, "it").content
    assert nbformat.reads(twice.decode(), 4).cells == nbformat.reads(once.decode(), 4).cells
