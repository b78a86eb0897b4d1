"""Chapter 3 tells a student to type another town into one cell. Every result must follow."""

import pytest

from asp_lib import design
from tests.book.test_statements import DAS, cells, stated

TOWN = {
    'Q="0.25 m3/s", S_0=250, B_e=20': "Q=9000, S_0=310, B_e=25",
    "k_d=0.06": "k_d=0.05",
    "X_rt=10_000": "X_rt=1e6/120",
    "theta_c=10, X=3500": "theta_c=8, X=3000",
    "eta=0.08": "eta=0.1",
    "mu_m=3, K_s=60, N_0=30": "mu_m=2, K_s=50, N_0=41",
}


def test_every_result_follows_a_town_typed_into_the_one_cell():
    first, inputs, *others = (cell for cell in cells(3, "code") if not cell.startswith("figures."))
    for ours, theirs in TOWN.items():
        assert ours in inputs
        inputs = inputs.replace(ours, theirs)
    names = {}
    exec(first.replace("textbook_printing()", ""), names)
    for cell in (inputs, *(cell for cell in others if "our_" in cell)):
        exec(cell, names)

    soluble = 25 - 0.68 * 1.42 * 0.65 * 22
    removed = 9 * (310 - soluble)
    sludge = removed * 0.5 / 1.4
    volume, underflow = sludge * 8 / 3, 0.8e6 / 120
    oxygen = removed / 0.68 - 1.42 * sludge + 4.57 * 9 * 40
    expected = {
        "V": volume,
        "Q_r": 9000 * 3000 / (underflow - 3000),
        "Q_wn": (1000 * sludge - 9000 * 17.6) / (underflow - 17.6),
        "G_n": 2 * oxygen / (1.201 * 0.232 * 0.1) / 1440,
        "S_real": 50 * 1.4 / (8 * 1.95 - 1),
        "SVI": 120,
    }
    assert {name: names["our_sheet"][name] for name in expected} == pytest.approx(expected)
    assert names["our_review"]["theta_c"] == pytest.approx(
        1 / (2 * soluble / (50 + soluble) - 0.05)
    )
    assert names["our_run"]["V"] == pytest.approx(volume)
    assert names["our_trial"].volume == pytest.approx(volume * 3000 / 2500)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("influent_bod", "Influent BOD₅ | +# % | +# %"),
        ("growth_yield", "Yield | +# % | −# %"),
        ("decay_rate", "Decay rate | −# % | +# %"),
    ],
)
def test_the_table_of_errors_is_what_the_explorer_shows(name, row):
    ours, raised = design.size_plant(**DAS), design.size_plant(**DAS | {name: 1.1 * DAS[name]})
    ratios = raised.volume / ours.volume, raised.oxygen_demand / ours.oxygen_demand
    assert stated(3, row) == [round(100 * abs(ratio - 1), 1) for ratio in ratios]
