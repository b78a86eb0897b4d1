"""From records to a design basis."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asp_lib import example_path, records
from asp_lib.core.units import ImpossibleInput
from asp_lib.models import loads

RATIOS = {"cod_per_bod": 2.5, "tkn_per_cod": 0.1, "ammonia_per_tkn": 0.8}
STAND_INS = {"hour_factor": 1.5, "day_factor": 2.2, "month_factor": 1.3, "winter": 14, "summer": 22}


def table(count=400, step="D", **columns):
    dates = pd.date_range("2022-01-01", periods=count, freq=step)
    made = {"date": dates, "flow": 1000.0, "cod": 500.0} | columns
    return pd.DataFrame({name: v for name, v in made.items() if v is not None}, index=range(count))


def basis(frame, **changes):
    return loads.design_basis(loads.fill_in(loads.screen(frame), **RATIOS), **STAND_INS | changes)


def noted(result, words):
    return any(words in note for note in result.notes)


def test_two_days_by_hand():
    found = basis(table(2, flow=[1000, 3000], cod=[600, 220]))
    assert (found.flow, found.cod_load, found.cod) == pytest.approx((2000, 630, 315))
    assert found.peak_flow == pytest.approx(2000 * 2.2 * 1.5)
    assert noted(found, "only 2 of the days")


@given(st.lists(st.tuples(st.floats(1000, 1600), st.floats(400, 640)), min_size=1, max_size=130))
def test_mass_is_conserved_and_no_peak_is_below_the_mean(days):
    flows, cods = np.transpose(days)
    found = basis(table(len(days), flow=flows, cod=cods))
    assert found.flow * found.cod * len(days) == pytest.approx(flows @ cods)
    assert found.month_factor >= 1 and found.peak_flow >= found.flow


def test_unsampled_storms_add_water_but_no_load():
    found = basis(table(4, flow=[1000, 1000, 1000, 5000], cod=[500, 500, 500, np.nan]))
    assert (found.cod_load, found.cod) == pytest.approx((500, 250))


def test_slips_are_blamed_on_the_right_column_and_storms_are_kept():
    frame = table(100)
    frame.loc[1, ["flow", "cod"]] = 5000, 100
    frame.loc[2, "cod"], frame.loc[3, "flow"], frame.loc[4, "cod"] = 5000, 10_000, 0
    record = loads.screen(frame)
    struck = [(outlier.day.day, *outlier[1:]) for outlier in record.outliers]
    assert struck == [(3, "cod", 5000), (4, "flow", 10_000), (5, "cod", 0)]
    assert record.days.flow.max() == 5000 and record.days.cod.count() == 98
    assert len(loads.screen(frame, limit=11).outliers) == 1
    assert frame.cod.max() == 5000


def test_a_real_season_taken_for_outliers_is_remarked_on():
    record = loads.screen(table(cod=np.r_[[2000] * 60, [500] * 340]))
    assert noted(record, "raise limit") and noted(record, "and 48 more")


def test_peaks_and_seasons_by_hand():
    flows, cods = np.full(400, 1000.0), np.full(400, 500.0)
    cods[100:130] = 750
    flows[200:210], cods[200:210] = 2500, 200
    found = basis(table(flow=flows, cod=cods, temperature=np.linspace(10, 30, 400)))
    assert found.month_factor == pytest.approx(750 / (500 + 250 * 30 / 400))
    assert found.day_factor == pytest.approx(2500 / (1000 + 1500 * 10 / 400))
    assert (found.winter, found.summer) == (11, 29)
    assert not any(noted(found, name) for name in ("(day_f", "(month_f", "(winter)"))


def test_a_few_days_beside_a_gap_are_not_a_month():
    cods = np.r_[[500.0] * 200, [np.nan] * 98, [1000] * 4, [np.nan] * 98]
    assert basis(table(cod=cods)).month_factor == 1


def test_order_does_not_matter_and_absent_days_are_gaps():
    frame = table(cod=np.linspace(400, 600, 400)).drop(range(50, 70))
    assert repr(basis(frame[::-1])) == repr(basis(frame))
    assert loads.screen(frame).table().rows[0][1:3] == ["380 of 400", "20 d"]


def test_hours_are_merged_by_flow():
    record = loads.screen(table(4, "12h", flow=[500, 1500] * 2, cod=[200, 600, np.nan, 400]))
    assert record.days.to_numpy().tolist() == [[1000, 500], [1000, 400]]


@pytest.mark.parametrize(
    ("columns", "strengths", "words"),
    [
        ({}, (500, 200, 50), "no BOD₅, so it is assumed to be 0.4 times the COD (cod_per_bod)"),
        ({"cod": None, "bod": 100}, (250, 100, 25), "no COD, so it is assumed to be 2.5 times"),
        ({"cod": np.nan, "bod": 100}, (250, 100, 25), "0.1 times the COD (tkn_per_cod)"),
        ({"ammonia": 32}, (500, 200, 40), "1.25 times the ammonia (ammonia_per_tkn)"),
        ({"bod": 50, "tkn": 45}, (500, 50, 45), "ratio of COD to BOD₅ is 10, outside"),
    ],
)
def test_an_absent_column_is_estimated_and_said_to_be(columns, strengths, words):
    found = basis(table(**columns))
    assert (found.cod, found.bod, found.tkn) == pytest.approx(strengths)
    assert noted(found, words)


def test_filling_in_again_uses_the_new_ratio():
    once = loads.fill_in(loads.screen(table()), **RATIOS)
    twice = loads.fill_in(once, **RATIOS | {"cod_per_bod": 2})
    assert twice.days.bod.mean() == 250 and len(twice.assumptions) == 2


def test_what_a_record_cannot_show_is_assumed_and_said_to_be():
    monthly = basis(table(36, "MS", flow=np.linspace(900, 1100, 36)))
    assert (monthly.day_factor, monthly.month_factor, monthly.winter) == (2.2, 1.3, 14)
    assert all(noted(monthly, f"({name})") for name in STAND_INS)
    assert basis(table()).day_factor == 2.2
    one_season = basis(table(90, temperature=25))
    assert (one_season.winter, one_season.summer) == (14, 25)
    assert noted(one_season, "part of a year")


def test_rows_without_dates_are_days():
    frame = table(flow=np.linspace(900, 1100, 400), temperature=np.linspace(12, 20, 400))
    assert repr(basis(frame.drop(columns="date"))) == repr(basis(frame))
    assert noted(loads.screen(frame.drop(columns="date")), "no dates")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"flow": None}, "no flow"),
        ({"flow": 0}, "no flow"),
        ({"flow": np.nan}, "no flow"),
        ({"cod": None}, "neither COD nor BOD₅"),
        ({"flow": [1000, np.nan], "cod": [np.nan, 500]}, "on a day with a flow"),
    ],
)
def test_a_table_with_no_load_is_refused(columns, words):
    with pytest.raises(ImpossibleInput, match=words):
        loads.screen(table(2, **columns))


def test_bad_arguments_are_named():
    with pytest.raises(ImpossibleInput, match="limit"):
        loads.screen(table(), limit=1)
    with pytest.raises(ImpossibleInput, match="winter"):
        basis(table(), winter=25)
    with pytest.raises(ImpossibleInput, match="fill_in"):
        loads.design_basis(loads.screen(table()), **STAND_INS)


def test_the_slips_planted_in_the_example_are_found_and_nothing_else():
    record = loads.screen(records.read_records(example_path("plant_records.csv"), quiet=True))
    assert [(f"{o.day:%Y-%m-%d}", o.column) for o in record.outliers] == [
        ("2023-04-18", "cod"),
        ("2023-09-07", "flow"),
        ("2024-05-15", "bod"),
        ("2024-08-21", "flow"),
    ]
