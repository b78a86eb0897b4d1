"""The flowsheet against BSM1 in full, against its own balances on random layouts, and misused."""

import pickle
import re
from dataclasses import replace
from inspect import signature
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from asp_lib import aeration, settler
from asp_lib.models.flowsheet import Plant, Process, Pump, Settler, Tank, running
from asp_lib.models.flowsheet.balances import Balances
from asp_lib.models.flowsheet.influent import Influent
from asp_lib.models.flowsheet.layout import Layout
from asp_lib.models.methods.processes import Reactions
from asp_lib.models.methods.stiff import Band
from tests.everything import ROOT
from tests.lib.asm1_by_hand import NAMES, benchmark_by_hand
from tests.lib.flowsheets import BENCHMARK, DRY, SEWAGE, random_layout, weather
from tests.lib.test_asm1 import CHARGE, COD, NITROGEN
from tests.lib.test_help import described

STORM = weather([0, 0.1, 1.1, 1.2, 2], [1, 3.5, 3.5, 1, 1])
ONE_TANK = Plant(
    tanks={"tank": Tank(6000, dissolved_oxygen=2)},
    pumps={"return": Pump("settler", "tank", 18_446), "waste": Pump("tank", None, 600)},
)
S_O, S_NH, S_NO2, X_AN, mu_AN, T = sp.symbols("S_O S_NH S_NO2 X_AN mu_AN T")


def listed(sample):
    return np.array([sample[name] for name in NAMES]).T


def test_an_influent_may_be_a_row_of_a_table():
    found = BENCHMARK.steady_state(**DRY | {"influent": pd.Series(SEWAGE)})
    assert found.effluent_ammonia == pytest.approx(1.733, abs=0.001)


def test_the_benchmarks_steady_state_with_its_settler():
    found = BENCHMARK.steady_state(**DRY)
    reference = {"S_S": 0.8895, "S_O": 0.4909, "S_NO": 10.415, "S_NH": 1.733, "TSS": 12.497}
    assert {name: found.effluent[name] for name in reference} == pytest.approx(reference, rel=3e-4)
    assert found.tanks["5"]["X_BH"] == pytest.approx(2559, rel=3e-4)
    assert found.aeration_energy == pytest.approx(8 / 1800 * 1333 * (240 + 240 + 84))
    assert not found.notes


def test_the_benchmark_with_step_feed():
    stepped = BENCHMARK.with_settings({"feed": {"1": 0.3, "4": 0.7}, "recycle": 0})
    found = [stepped.steady_state(**DRY).effluent[name] for name in ("S_NH", "S_NO", "TSS")]
    assert found == pytest.approx([4.041, 14.70, 12.18], rel=5e-4)


def test_the_benchmark_in_a_storm():
    run = BENCHMARK.simulate(pd.DataFrame(STORM), np.linspace(0, 2, 193))
    peaks = run.effluent["S_NH"].max(), run.effluent["TSS"].max()
    assert peaks == pytest.approx((4.75, 30.3), rel=2e-3)


@pytest.mark.parametrize("rows", [3, 25], ids=["long steps", "short steps"])
def test_a_run_agrees_with_a_copy_typed_by_hand_with_the_benchmarks_own_flux(rows):
    days, times = np.linspace(0, 0.12, rows), [0.05, 0.12]
    table = weather(days, np.interp(days, [0, 0.06, 0.12], [1, 2, 1.5]), temperature=15 - 20 * days)
    start = BENCHMARK.steady_state(**DRY)
    run = BENCHMARK.simulate(table, times, start=start, tolerance=1e-5)
    tanks, layers = benchmark_by_hand(table, times, start)
    assert listed(run.tanks["5"]) == pytest.approx(tanks[:, -1], rel=3e-3)
    assert run.layers[:, [0, -1]] == pytest.approx(layers[:, [0, -1]], rel=1e-2)


@pytest.mark.parametrize("seed", [*range(40), 73])
def test_a_random_layout_closes_its_balances_and_nothing_is_negative(seed):
    plant = random_layout(seed)
    found, waste = plant.steady_state(**DRY), plant.pumps["waste"]
    wasted = (found.tanks | {"settler": found.underflow})[waste.source]
    share = waste.flow / DRY["flow"]
    lost = listed(dict.fromkeys(NAMES, 0) | SEWAGE)
    lost -= share * listed(wasted) + (1 - share) * listed(found.effluent)
    lost[NAMES.index("S_O")] = 1000 * found.oxygen_demand / DRY["flow"]
    assert lost @ COD == pytest.approx(-1.71 * found.nitrogen_gas, abs=1e-4)
    assert lost @ NITROGEN == pytest.approx(found.nitrogen_gas, abs=1e-5)
    assert lost @ CHARGE == pytest.approx(found.alkalinity_lacking / 50, abs=1e-5)
    assert found.frame().to_numpy().min() >= 0


@pytest.mark.parametrize("seed", range(6))
def test_through_a_storm_a_random_layout_keeps_account_of_its_solids(seed):
    still = dict.fromkeys(["mu_H", "mu_A", "b_H", "b_A"], 0)  # so that no solids are made or lost
    plant, times = random_layout(seed), np.linspace(0, 0.5, 1001)
    start = plant.steady_state(**DRY)
    run = replace(plant, constants=still).simulate(STORM, times, start=start, tolerance=1e-4)
    held = sum(tank.volume * run.tanks[name]["TSS"] for name, tank in plant.tanks.items())
    if plant.settler.area:
        held += plant.settler.area * plant.settler.depth * run.layers.mean(axis=1)
    waste = plant.pumps["waste"]
    strength = np.interp(times, STORM["time"], STORM["X_I"] + STORM["X_S"] + STORM["X_BH"])
    gained = 0.75 * strength * run.flow - (run.flow - waste.flow) * run.effluent["TSS"]
    gained -= waste.flow * (run.tanks | {"settler": run.underflow})[waste.source]["TSS"]
    digested = sum(  # Hydrolysis goes on, and shows as dissolved food.
        tank.volume * hydrolysis(run.tanks[name]) for name, tank in plant.tanks.items()
    )
    expected = np.trapezoid(gained - 0.75 * digested, times)
    assert held[-1] - held[0] == pytest.approx(expected, abs=3e-4 * held[0])


def hydrolysis(tank):
    air, nitrate = tank["S_O"] / (0.2 + tank["S_O"]), tank["S_NO"] / (0.5 + tank["S_NO"])
    food = tank["X_S"] / (0.1 * tank["X_BH"] + tank["X_S"])
    return 3 * food * (air + 0.8 * (1 - air) * nitrate) * tank["X_BH"]


@pytest.mark.parametrize("seed", range(4))
def test_the_slopes_are_those_of_the_balances(seed):
    plant, reactions = random_layout(seed), Reactions((), None)
    layout = Layout(plant.tanks, plant.pumps, plant.settler, plant.feed)
    balances = Balances(layout, reactions, Influent(STORM, reactions.components, layout.dsvi))
    chance, terms = np.random.RandomState(seed), balances.terms
    state = plant.steady_state(**DRY).contents
    state = (state + 0.1) * chance.uniform(0.8, 1.2, state.size)
    nudge = 1e-6 * state * chance.normal(size=state.size)
    nudge[(terms.cell == layout.top - 1) & balances.settles] *= 1 if layout.ideal else 0
    found = np.bincount(terms.balance[terms.term], balances.slopes(state, 0.05) * nudge[terms.by])
    expected = (balances.change(state + nudge, 0.05) - balances.change(state - nudge, 0.05)) / 2
    assert found == pytest.approx(expected, rel=1e-3, abs=1e-9)


def test_a_dsvi_gives_chapter_7s_limiting_flux():
    overloaded = replace(BENCHMARK, settler=Settler(900, 4, dsvi=200, layers=20))
    found = overloaded.steady_state(**DRY)
    theory = settler.state_point(
        flow=18_061, return_flow=18_831, area=900, mlss=found.mlss, dsvi=200
    )
    assert found.blanket > 2  # It has risen past the feed.
    assert found.underflow["TSS"] * 18_831 / 900 / 1000 == pytest.approx(
        theory.limiting_flux, rel=0.003
    )


def test_a_dsvi_in_the_table_takes_the_place_of_the_settlers():
    poor = replace(BENCHMARK, settler=Settler(1500, 4, dsvi=200)).steady_state(**DRY)
    run = BENCHMARK.simulate(weather([0, 1, 200], dsvi=[80, 200, 200]), [0, 200])
    assert run.end.layers == pytest.approx(poor.layers, rel=1e-3)
    assert run.blanket[0] < poor.blanket - 0.1


def test_the_air_that_holds_an_oxygen_gives_that_oxygen():
    held = ONE_TANK.steady_state(**DRY)
    saturation = aeration.SATURATION(T=15)
    needed = (1000 * held.oxygen_demand + 18_446 * 2) / (6000 * (saturation - 2))
    assert held.transfer["tank"] == pytest.approx(needed)
    fixed = replace(ONE_TANK, tanks={"tank": Tank(6000, transfer=f"{needed / 24} /h")})
    assert fixed.steady_state(**DRY).tanks["tank"] == pytest.approx(held.tanks["tank"], rel=1e-6)


@pytest.mark.parametrize("held", [5, 1])
def test_the_blowers_supply_the_jump_in_a_held_oxygen(held):
    table, gap = weather([0, 1]), 0.005
    run = ONE_TANK.simulate(table, [0, gap, 2 * gap], controller=lambda now: {"tank": held})
    supplied = run.transfer["tank"] * (aeration.SATURATION(T=15) - held)
    to_keep_it = (1000 * run.oxygen_demand + 18_446 * held) / 6000
    assert (gap * (supplied - to_keep_it))[1:] == pytest.approx([held - 2, 0], abs=1e-6)


def test_the_air_for_a_jump_is_in_the_end_of_a_run_too():
    run = ONE_TANK.simulate(weather([0, 1]), [0.005], controller=lambda now: {"tank": 5})
    assert run.end.aeration_energy == pytest.approx(run.aeration_energy[0])


def test_a_run_can_be_taken_up_where_it_ended():
    whole, first = BENCHMARK.simulate(STORM, [1.1, 2]), BENCHMARK.simulate(STORM, [0.5, 1.1])
    for start in (first, first.end, pickle.loads(pickle.dumps(first))):
        rest = BENCHMARK.simulate(weather([1.1, 1.2, 2], [3.5, 1, 1]), [1.1, 2], start=start)
        assert listed(rest.effluent) == pytest.approx(listed(whole.effluent), rel=5e-3)


def test_a_short_pulse_in_a_long_table_is_not_stepped_over():
    table = weather([0, 50, 50.001, 50.002, 51], S_I=[0, 0, 1e4, 0, 0])
    run = ONE_TANK.simulate(table, [50.3])
    flushing = 18_446 / 6000
    assert run.effluent["S_I"] == pytest.approx(10 * flushing * np.exp(-0.299 * flushing), rel=3e-3)


def test_a_controller_is_called_at_each_interval_and_its_settings_stay():
    seen = []

    def controller(now):
        seen.append(now)
        return {"waste": 900, "tank": 0.5} if len(seen) == 2 else None

    run = ONE_TANK.simulate(weather([0, 1]), [0.25, 1], controller=controller, interval="6 h")
    assert [now.time for now in seen] == [0, 0.25, 0.5, 0.75]
    assert seen[1].effluent == pytest.approx({name: v[0] for name, v in run.effluent.items()})
    assert list(run.pumps["waste"]) == [600, 900] and list(run.tanks["tank"]["S_O"]) == [2, 0.5]
    turned, start = (
        ONE_TANK.with_settings({"waste": 900, "tank": 0.5}),
        ONE_TANK.steady_state(**DRY),
    )
    same = turned.simulate(weather([0, 1]), [0.75], start=start)
    assert run.end.tanks["tank"] == pytest.approx(same.end.tanks["tank"], rel=3e-3)


@pytest.mark.parametrize(
    ("plant", "tank", "on", "off"), [(BENCHMARK, "5", "10 /h", "0 /h"), (ONE_TANK, "tank", 2, 0)]
)
def test_air_that_is_switched_on_and_off_holds_the_ammonia_near_its_mark(plant, tank, on, off):
    def controller(now):
        return {tank: on if now.tanks[tank]["S_NH"] > 2 else off}

    run = plant.simulate(weather([0, 0.5]), np.linspace(0.1, 0.5, 80), controller=controller)
    assert run.tanks[tank]["S_NH"] == pytest.approx(2, abs=1.2)
    assert np.count_nonzero(np.diff(run.transfer[tank] > 0)) > 6
    assert run.frame().to_numpy().min() >= 0


def test_a_process_of_ones_own_has_its_own_steady_state():
    growth = Process(
        "Anammox",
        [mu_AN * 1.1 ** (T - 30), S_NO2 / (0.5 + S_NO2), X_AN],
        {X_AN: 1, S_NH: -6, "S_NO2": -8, "S_N2": 14},
    )
    plant = replace(ONE_TANK, processes=[growth], constants={"mu_AN": 0.2, "mu_A": 0})
    sewage = {"S_NH": 100, "S_NO2": 100, "S_ALK": 7}
    found = plant.steady_state(flow=18_446, influent=sewage, temperature=31)
    nitrite = 0.5 * 0.1 / (0.22 - 0.1)  # at which they grow as fast as they are wasted
    assert found.effluent["S_NO2"] == pytest.approx(nitrite)
    assert found.nitrogen_gas == pytest.approx((100 - nitrite) * 14 / 8)
    assert found.mlss == pytest.approx(0.75 * (100 - nitrite) / 8 * 18_446 / 600)
    assert "Anammox" in growth._repr_markdown_()


def test_a_plant_that_would_swing_for_ever_has_no_steady_state():
    X_BH, X_Z = sp.symbols("X_BH X_Z")
    grazing = Process("Grazing", [1, X_BH / (100 + X_BH), X_Z], {X_Z: 1, X_BH: -2})
    plant = replace(ONE_TANK, processes=[grazing], constants={"K_S": 2000})
    plant = plant.with_settings({"waste": 3000})
    sewage = {"flow": 18_446, "influent": {"S_S": 3000, "S_NH": 300}, "temperature": 15}
    with pytest.raises(ValueError, match="no stable steady state"):
        plant.steady_state(**sewage)


@pytest.mark.parametrize("size", [5, 500], ids=["dense", "sparse"])
def test_one_growing_disturbance_is_found_among_many_that_die_away(size):
    slopes = np.r_[-np.arange(size - 1), 0.05]
    band = Band(np.arange(size), np.arange(size), size)
    assert band.fastest_growth(slopes) == pytest.approx(0.05, rel=1e-4)


def test_a_result_gives_a_table_and_a_plot():
    import matplotlib.pyplot as plt

    run = BENCHMARK.simulate(STORM, [0, 0.5, 1])
    assert list(run.frame().index) == [0, 0.5, 1]
    assert list(run.frame()["3 S_O"]) == list(run.tanks["3"]["S_O"])
    run.plot("blanket", "effluent TSS")
    assert list(plt.gcf().axes[1].lines[0].get_ydata()) == list(run.effluent["TSS"])
    plt.close()
    with pytest.raises(ValueError, match="no 'blanquet'"):
        run.plot("blanquet")


def test_a_diagram_names_every_part_and_keeps_text_as_text():
    plant = replace(ONE_TANK, pumps=ONE_TANK.pumps | {"<b> & co": Pump("tank", None, 5)})
    texts = set(ElementTree.fromstring(plant._repr_svg_()).itertext())
    assert plant._repr_html_().startswith('<img src="data:image/svg+xml,%3Csvg')
    assert {"tank", "6,000 m³", "DO 2 mg/L", "return, 18,446 m³/d", "<b> & co, 5 m³/d"} <= texts


def test_only_a_long_run_shows_its_progress(capsys, monkeypatch):
    ONE_TANK.simulate(STORM, [2])
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(running, "_QUIET_SECONDS", -1)
    ONE_TANK.simulate(STORM, [2])
    assert capsys.readouterr().err.endswith("\rDay 2 of 2\n")


@pytest.mark.parametrize(
    "part", [Tank, Pump, Settler, Plant, Process, Plant.steady_state, Plant.simulate]
)
def test_help_describes_every_argument(part):
    assert list(described(part)) == [name for name in signature(part).parameters if name != "self"]


def added(*factors, **row):
    return {"processes": [Process("Mine", factors, row)]}


def pumping(*pump):
    return {"pumps": ONE_TANK.pumps | {"mine": Pump(*pump)}}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (pumping("tank", None, 40_000), r"from 'tank' \(waste, mine\) take 40,600 .* only 36,892"),
        (pumping("settler", None, 18_000), "from the settler .* take 36,446"),
        (pumping("tnak", None, 1), "no source for the pump 'mine' called 'tnak'"),
        (pumping("tank", "settler", 1), "no target"),
        (pumping("tank", "tank", 1), "ends in the tank"),
        (pumping("tank", None, -1), r"'mine'. The pumped flow \(flow\) is −1"),
        ({"pumps": {"return": Pump("settler", "tank", 9)}}, "no waste"),
        ({"pumps": {"waste": Pump("tank", None, 9)}}, "needs a pump from"),
        ({"pumps": {"tank": Pump("tank", None, 9)}}, "already taken"),
        ({"tanks": [Tank(1)]}, "must be a dictionary"),
        ({"tanks": {str(n): Tank(1) for n in range(201)}}, "from 1 to 200 tanks"),
        ({"tanks": {"tank": Tank(1, transfer=84)}}, 'unit, as in transfer="84 /h"'),
        ({"tanks": {"tank": Tank(1, transfer="4 /h", dissolved_oxygen=2)}}, "not both"),
        ({"tanks": {"tank": Tank(1, dissolved_oxygen=9, saturation=8)}}, "saturated at 8"),
        ({"tanks": {"tank": Tank([1, 2])}}, "only one"),
        ({"feed": {"tank": 0.9}}, "sum to 0.9"),
        ({"feed": {"first": 1}}, "no tank to feed called 'first'"),
        ({"settler": Settler(area=100)}, "depth"),
        ({"settler": Settler(100, 4, layers=2.5)}, "whole number"),
        ({"settler": Settler(100, 4, dsvi=900)}, "at most 500"),
        (added(mu_AN, S_NH=-1), "holds mu_AN, which is not"),
        (added(1, S_NH=T), "not its row"),
        (added(S_NH / (S_O + S_NH), S_NH=-1), "may be zero"),
        (added(5, S_NO2=-1), "more S_NO2 than there is"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_impossible_plant_is_refused_with_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        replace(ONE_TANK, **changes).steady_state(**DRY)


@pytest.mark.parametrize(
    ("factors", "row", "cause"),
    [
        (["S_O"], {"S_NH": -1}, "and no text"),
        (abs, {"S_NH": -1}, "call that with sympy symbols"),
        ([abs], {"S_NH": -1}, "call that with sympy symbols"),
        ([1], {"nitrite": 1}, "must start with S_"),
        ([1], {"S_NH": S_O}, "belongs in the rate"),
    ],
)
def test_an_impossible_process_is_refused_where_it_is_made(factors, row, cause):
    with pytest.raises(ValueError, match=cause):
        Process("Mine", factors, row)


def columns(**changes):
    return {"table": pd.DataFrame(weather([0, 1, 2]) | changes)}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (columns(S_NH=[30, np.nan, 30]), "gap: row 2 has no S_NH"),
        (columns(flow=pd.array([1e4, 1e4, None], "Float64")), "gap: row 3 has no flow"),
        (columns(flow=["5 MGD", "high", "5 MGD"]), "Row 2 .* 'high'"),
        (columns(S_NH=[30, -1, 30]), "Row 2 .* is −1"),
        (columns(time=pd.date_range("2020-01-01", periods=3)), "Row 1 .* must be a number"),
        (columns(time=[0, 2, 1]), "2 is followed by 1"),
        (columns(NH4=30), "no NH4 in its influent"),
        (columns(dsvi=100), "needs a settler in layers"),
        (columns(flow=[18_446, 300, 18_446]), "when the influent is 300"),
        (columns(S_NH=[30, 0, 0], S_ND=0, X_ND=0, S_S=600), "too little nitrogen"),
        ({"table": {"Time": [0, 2], "flow": 1}}, "no column called time or temperature"),
        ({"table": weather([0, 2], S_NH=[1, 2, 3])}, "2 times, but 3 values of S_NH"),
        ({"table": "weather.csv"}, "must be a DataFrame"),
        ({"times": [3]}, "covers only day 0 to 2"),
        ({"times": np.linspace(0, 2, 2_000_000)}, "at most"),
        ({"start": {"S_NH": 1}}, "must be a steady state or a run"),
        ({"controller": lambda now: now.tanks["last"]}, "On day 0, .* raised KeyError: 'last'"),
        ({"controller": lambda now: 2}, "returned 2. Settings are a dictionary"),
        ({"controller": lambda now: {"air": 2}}, "no tank or pump called 'air'"),
        ({"controller": lambda now: {"waste": 1e5}}, r"returned \{'waste.* take 100,000"),
        ({"controller": lambda now: {"waste": np.nan}}, "finite"),
        ({"controller": print, "interval": 15}, "needs its unit"),
        ({"controller": print, "interval": "0.001 min"}, "the most is 200,000"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_impossible_run_is_refused_with_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        ONE_TANK.simulate(**{"table": weather([0, 2]), "times": [2]} | changes)


def test_another_plants_state_is_no_start():
    with pytest.raises(ValueError, match="same tanks"):
        ONE_TANK.simulate(STORM, [1], start=BENCHMARK.steady_state(**DRY))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("power", [2, 200])
def test_a_solver_that_fails_gives_no_result(power):
    exploding = replace(ONE_TANK, **added(S_NO2**power, S_NO2=1))
    with pytest.raises(ValueError, match="could not follow the plant past day"):
        exploding.simulate(weather([0, 1], S_NO2=[0, 1000]), [1])


def test_the_manuals_examples_run():
    page, names = (ROOT / "docs/flowsheet.md").read_text(encoding="utf-8"), {}
    for example in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(example, names)
    assert names["poisoned"].processes and names["run"].transfer["last"].max() == 240
