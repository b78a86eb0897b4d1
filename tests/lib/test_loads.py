"""From records to a design basis."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asp_book import example_path
from asp_lib import records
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


def read(frame, columns=None, **units):
    return records.read_records(frame, columns, units={"flow": "m³/d"} | units, quiet=True)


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


def test_dates_in_text_are_never_read_some_day_first_and_some_month_first():
    days = pd.date_range("2022-01-01", periods=40)
    for written in (days.strftime("%Y-%m-%d"), days.date):
        assert list(loads.screen(table(40, date=written)).days.index) == list(days)
    typed = table(40, date=days.strftime("%d/%m/%Y"))
    with pytest.raises(ImpossibleInput, match="through read_records"):
        loads.screen(typed)
    assert list(loads.screen(read(typed)).days.index) == list(days)


def test_unsampled_storms_add_water_but_no_load():
    found = basis(table(4, flow=[1000, 1000, 1000, 5000], cod=[500, 500, 500, np.nan]))
    assert (found.cod_load, found.cod, found.sampled_flow) == pytest.approx((500, 500, 1000))
    assert (found.flow, found.design_cod) == pytest.approx((2000, 1.3 * 250))


def test_each_strength_is_weighted_by_the_flows_of_its_own_days():
    flows, day = np.linspace(1500, 900, 400), np.arange(400)
    sampled = {"cod": (day < 90) | (day % 7 == 0), "bod": day % 7 == 3, "tkn": day % 30 == 0}
    loads_in_grams = {"cod": 600_000, "bod": 300_000, "tkn": 60_000}
    columns = {n: np.where(sampled[n], loads_in_grams[n] / flows, np.nan) for n in sampled}
    found = basis(table(flow=flows, **columns))
    for name, days in sampled.items():
        poured = flows[days] @ columns[name][days] / flows[days].sum()
        assert getattr(found, name) == pytest.approx(poured)
        assert getattr(found, f"design_{name}") * found.flow == pytest.approx(loads_in_grams[name])
    assert found.cod * found.sampled_flow / 1000 == pytest.approx(found.cod_load)


@pytest.mark.parametrize("name", ["cod", "bod"])
@pytest.mark.parametrize("daily", [range(90), range(250, 400), range(0)])
def test_weekly_samples_show_the_peak_month_beside_daily_ones(name, daily):
    day = np.arange(400)
    strengths = np.where((day > 150) & (day < 200), 600, 500)
    strengths = np.where(np.isin(day, daily) | (day % 7 == 0), strengths, np.nan)
    found = basis(table(**{"cod": None, name: strengths}))
    assert found.month_factor == pytest.approx(600 / np.nanmean(strengths))
    assert getattr(found, f"design_{name}") == pytest.approx(600)
    assert not noted(found, "part of")


def test_a_week_of_daily_samples_counts_as_a_week():
    cods = np.where(np.arange(400) % 7, np.nan, 500)
    cods[137:144] = 1000
    assert basis(table(cod=cods)).design_cod == pytest.approx(625, rel=0.1)  # not 850


def test_a_year_of_weekly_bod_shows_a_peak_that_a_season_of_daily_cod_missed():
    day = np.arange(400)
    bods = np.where(day % 7, np.nan, np.where((day > 250) & (day < 300), 300, 250))
    found = basis(table(cod=np.where(day < 100, 500, np.nan), bod=bods))
    assert found.design_bod == pytest.approx(300) and not noted(found, "may be higher")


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


def test_highs_that_last_or_show_in_another_column_are_kept():
    frame = table(bod=250.0)
    frame.loc[20:36, "cod"] = 1600  # a campaign
    frame.loc[28, "cod"] = 16_000  # with a slip inside it
    frame.loc[100, ["cod", "bod"]] = 2000, 900  # a spill
    frame.loc[200:201, "flow"] = 3600, 3900  # a storm that scours the sewers
    frame.loc[300:305, "cod"] = 9999  # a logger's code
    record = loads.screen(frame)
    assert [o.value for o in record.outliers] == [16_000] + [9999] * 6
    assert noted(record, "but kept") and record.days.flow.max() == 3900


def test_a_campaign_sets_the_peak_month_even_when_sampled_weekly():
    cods = np.where(np.arange(400) % 7, np.nan, 500)
    cods[[140, 147]] = 2000
    found = basis(table(cod=cods))
    assert found.month_factor * found.cod_load == pytest.approx((2 * 2000 + 2 * 500) / 4)


def test_many_outliers_are_remarked_on():
    record = loads.screen(table(cod=np.tile([2000] + [500] * 9, 40)))
    assert noted(record, "raise limit") and noted(record, "and 32 more")


def test_the_basis_is_also_given_with_the_outliers_that_move_it():
    frame = table()
    frame.loc[200, "cod"] = 5000
    found = basis(frame)
    whole = found.unscreened
    assert whole.month_factor * whole.cod_load == pytest.approx((29 * 500 + 5000) / 30)
    assert found.cod_load == 500 and noted(found, "load is 30 % higher")
    frame.loc[200, "cod"] = 0
    assert basis(frame).unscreened is None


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


def hourly(days=40):
    """1,000 m³/d and 500 mg/L, but 1,600 m³/d at noon and 400 at midnight."""
    return table(
        24 * days, "h", flow=np.tile(1000 - 600 * np.cos(np.arange(24) * np.pi / 12), days)
    )


def test_hourly_records_give_the_peak_hour_and_are_screened_first():
    frame = hourly()
    frame.loc[[30, 54], "flow"] = 10_000, 0
    frame.loc[102, "cod"] = 5000
    found = basis(frame)
    assert (found.flow, found.cod, found.hour_factor) == pytest.approx((1000, 500, 1.6))
    assert not noted(found, "(hour_factor)") and len(loads.screen(frame).outliers) == 3


def test_a_cloudburst_of_one_hour_is_kept():
    frame = hourly(3)
    frame.loc[36, ["flow", "cod"]] = 6400, 125
    assert loads.screen(frame).peak_hours.max() == 6400


def test_a_part_day_is_not_a_whole_one():
    record = loads.screen(hourly(3)[:54])
    assert record.days.flow.tolist() == pytest.approx([1000, 1000, np.nan], nan_ok=True)
    assert noted(record, "Part days")
    assert noted(loads.screen(hourly().query("8 < date.dt.hour < 17")), "part of each day")


def test_pumps_that_rest_every_day_are_not_a_broken_meter():
    assert basis(table(240, "h", flow=np.tile([0.0, 2000], 120))).flow == 1000


def test_elapsed_hours_are_not_days():
    frame = hourly(3).drop(columns="date").assign(time=np.arange(72) / 24)
    assert loads.screen(frame).days.flow.tolist() == pytest.approx([1000] * 3)


def test_unlabelled_rows_of_two_plants_stop_the_design():
    frame = read(pd.concat([table(), table(flow=3000)]))
    with pytest.raises(ImpossibleInput, match="rows=") as refusal:
        loads.screen(frame)
    names = {"table": frame}
    exec(str(refusal.value).partition("first: ")[2], names)
    assert basis(names["table"]).flow == 2000 and records.summary(names["table"])


def test_an_implausible_assumed_unit_stops_the_design():
    with pytest.raises(ImpossibleInput, match="'cod': 'g/L'} makes it 600"):
        loads.screen(read(table(cod=0.6)))
    assert basis(read(table(cod=0.6), cod="g/L")).cod == pytest.approx(600)


@pytest.mark.parametrize(("column", "value"), [("flow", 1.5), ("flow", 9e6), ("cod", 0.6)])
def test_an_implausible_stated_unit_gets_a_warning(column, value):
    frame = read(table(bod=250, **{column: value}), **{column: loads.COLUMNS[column][1].unit})
    assert noted(basis(frame), "Check the column and its unit") and noted(basis(frame), "Assumed: ")


@pytest.mark.parametrize("air", [np.tile([9, 14, 11, 17], 100), np.linspace(1, 21, 400)])
def test_a_temperature_like_the_airs_is_left_out_until_it_is_named(air):
    frame = table(temperature=air)
    for doubted in (frame, read(frame)):
        found = basis(doubted)
        assert found.winter == 14 and noted(found, "columns={'temperature': 'temperature'}")
    named = basis(read(frame, {"temperature": "temperature"}))
    assert named.winter == np.quantile(air, 0.05).round(1) and not noted(named, "air's")
    assert not noted(basis(table(temperature=np.linspace(9, 17, 400))), "air's")


@pytest.mark.parametrize("dates", [{}, {"date": None}])
@pytest.mark.parametrize("days", [30, 120, 240])
def test_the_stand_ins_stay_until_the_flows_cover_the_seasons(days, dates):
    found = basis(table(days, flow=np.linspace(990, 1010, days), **dates))
    assert (found.day_factor, found.month_factor) == (2.2, 1.3)
    assert noted(found, "(day_factor)") and noted(found, "(month_factor)")
    assert basis(table(365, flow=np.linspace(990, 1010, 365), **dates)).day_factor < 1.01


def test_samples_from_part_of_a_year_are_said_to_be():
    assert noted(basis(table(cod=[500] * 150 + [np.nan] * 250)), "peak month may be higher")


def test_what_was_not_read_is_sought_among_the_columns_left_out():
    frame = table(**{"Azote réduit": 60})
    found = basis(read(frame))
    assert noted(found, "We read no TKN") and noted(found, "left out are 'Azote réduit'")
    assert basis(read(frame, {"tkn": "Azote réduit"})).tkn == 60
    with pytest.raises(ImpossibleInput, match=r"left out are 'ChZT'.*'cod' or 'bod'"):
        loads.screen(read(table(cod=None, ChZT=500)))
    with pytest.raises(ImpossibleInput, match="only gaps"):
        loads.screen(read(table(cod=np.nan), {"cod": "cod"}))


def test_a_stand_in_does_not_hide_a_higher_peak():
    found = basis(table(10, flow=[1000] * 8 + [6000] * 2, cod=[500] * 8 + [100] * 2))
    assert found.day_factor == 3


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
