"""The reader's advice, followed by a novice who knows their plant and copies what is printed."""

import re
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

from asp_lib.core.units import to_unit
from asp_lib.models import loads
from asp_lib.records import summary
from tests.lib.test_records import read, values, workbook

ARGUMENT = re.compile(r"\w+=(?:\{.*\}|\[.*\]|'.*'|True)")


def following_the_advice(content, *known, then=lambda frame: None, **options):
    """Copy the only argument offered or, of several, the first that ends in a `known` text."""
    known, heard = (*known, "'m³/d'}"), []
    while True:
        try:
            then(frame := read(content, **options))
            return frame
        except ValueError as error:
            said = str(error)
        assert said not in heard, "The advice goes round in a circle."
        heard.append(said)
        offered = ARGUMENT.findall(said)
        if len(offered) > 1:
            offered = [line for text in known for line in offered if line.endswith(text)]
        assert offered, said
        options |= eval(f"dict({offered[0]})")


def table(header, *rows):
    """Each row on 13 and then 14 May, with {d} as the day."""
    return "\n".join([header, *(row.format(d=day) for day in (13, 14) for row in rows)]) + "\n"


DAY = "2024-05-{d}"
FORMS = {
    "effluent first": table("Date,Spot,Flow,COD", DAY + ",EFF-1,2300,40", DAY + ",INF-1,2400,500"),
    "two plants": table("Date,Plant,Flow,COD", DAY + ",East,2400,500", DAY + ",West,900,700"),
    "numbered plants": table("Date,Nr,Flow,COD", DAY + ",1,2400,500", DAY + ",2,900,700"),
    "unknown heading": table("Date,Obiekt,Flow,COD", DAY + ",A,2400,500", DAY + ",B,900,700"),
    "one after another": table("Date,Works name,Flow,COD", DAY + ",A,2400,500")
    + "2024-06-01,B,9,7",
    "merged cells": "Site,Date,Flow,COD\nA,2024-05-13,2400,500\n,2024-05-14,2400,500\n"
    "B,2024-05-13,9,7\n,2024-05-14,9,7\n",
    "plants and places": table(
        "Date,Plant,Point,Flow,COD",
        *(f"{DAY},{row}" for row in ("A,Outlet,2,3", "A,Inlet,2400,500", "B,Inlet,9,7")),
    ),
    "a row for each measurement": table(
        "taken,site,analyte,result,unit",
        *(f"{DAY},{row}" for row in ("Inlet,Q,100,m3/h", "Outlet,COD,4,g/L", "Inlet,COD,0.5,g/L")),
    ),
    "the same, with maxima": table(
        "Date,Kind,Name,Value",
        *(f"{DAY},{row}" for row in ("avg,Flow,2400", "top,Flow,9", "avg,COD,500", "top,COD,7")),
    ),
    "the same, in German": table("Datum;Größe;Zahl", DAY + ";Zufluss;2400", DAY + ";CSB;500"),
    "the same, spelt unevenly": "Date,Site,Test,Result\n2024-05-13,Raw in,Flow,2400\n"
    "2024-05-13,Raw in,COD,500\n2024-05-14,Raw\xa0in,flow,2400\n2024-05-14,RAW IN,cod.,500\n",
    "raw and settled": table("Date,Sample,Flow,COD", DAY + ",Raw,2400,500")
    + "2024-06-01,Settled,9,7",
    "an unknown unit below": table("Date,Flow,COD\nyyyy-mm-dd,ML,-", DAY + ",2.4,500"),
    "a whole date beside its parts": table("Stamp,Year,Month,Day,Q,COD", DAY + ",1,2,3,2400,500"),
    "a band that adds nothing": table(
        ",Meter,Lab\nDate,Influent flow,Influent COD", DAY + ",2400,500"
    ),
    "German bands": table(";Zulauf;;Ablauf\nDatum;Q;CSB hom.;CSB", DAY + ";2400;500;40"),
    "bands that we cannot read": table(";Wlot;;Wylot\nDate;Q;COD 24h;COD", DAY + ";2400;500;40"),
    "units above": table(",m3/h,g/L\nDate,Flow,COD", DAY + ",100,0.5"),
    "units below a description": table(
        "Date,Flow,COD\nWhen,By flume,By kit\nUnit,m3/h,g/L", DAY + ",100,0.5"
    ),
    "units in a numbered row": table(
        ",Date,Flow,COD\n0,,['m3/h'],['g/L']", "{d}," + DAY + ",100,0.5"
    ),
    "a unit inside a heading": table("Date,Flow m3/h avg.,COD", DAY + ",100,500").replace(
        "COD", "DQO-E"
    ),
    "a day's volume": table("Date,Flow (ML),COD", DAY + ",2.4,500"),
    "thousands": table("Date,Flow (1000 m3/d),COD", DAY + ",2.4,500"),
    "long remarks": table("Date,Q (by the flume) in m3/d,COD (by a kit) in g/L", DAY + ",2400,0.5"),
    "year, month and day": table("Day,Month,Year,Flow,COD", "{d},May,2024,2400,500"),
    "remarks are not places": "Date,Flow,COD,Status,Note\n2024-05-13,2400,500,Final,pump out\n"
    "2024-05-14,2400,500,Final,\n",
}


# What the owner of each table knows, where the reader cannot.
KNOWN = {
    "effluent first": ["'INF-1'}"],
    "two plants": ["'East'}"],
    "numbered plants": ["'1'}"],
    "plants and places": ["'Inlet'}", "'A'}"],
    "a row for each measurement": ["'Inlet'}"],
    "the same, with maxima": ["'avg'}"],
    "raw and settled": ["'Raw'}"],
    "an unknown unit below": ["'ML/d'}"],
    "a day's volume": ["'ML/d'}"],
    "a unit inside a heading": ["'m³/h'}"],
    "units below a description": ["'m³/h'}"],
    **dict.fromkeys(["unknown heading", "one after another", "merged cells"], ("'A'}",)),
}
# The columns that the owner must name, since their headings say more than the reader knows.
NAMED = ("a unit inside a heading", "long remarks", "units below a description")


@pytest.mark.parametrize("form", sorted({*FORMS} - {"bands that we cannot read"}))
def test_each_form_is_read_rightly_or_refused_with_advice_that_works(form):
    days = [datetime(2024, 5, 13), datetime(2024, 5, 14)]
    columns = {"flow": 2, "cod": 3} if form in NAMED else {}
    found = following_the_advice(FORMS[form], *KNOWN.get(form, ()), columns=columns)
    assert found.to_dict("list") == {"date": days, "flow": [2400] * 2, "cod": [500] * 2}


def refusal(content, **options):
    with pytest.raises(ValueError) as caught:
        read(content, **options)
    return str(caught.value)


def test_two_columns_of_dates_are_listed_and_neither_is_picked():
    content = table("Taken,Analysed,Flow m3/d", DAY + ",2024-06-{d},2400")
    assert re.search("'date'.*columns=.*1: 'Taken', 2: 'Analysed'", refusal(content))
    assert read(content, {"date": "Taken"}).date.dt.month.tolist() == [5, 5]


def test_like_columns_under_bands_that_we_cannot_read_are_left_to_be_named():
    content, units = FORMS["bands that we cannot read"], {"flow": "m3/d"}
    assert summary(read(content, units=units)).unused_columns == ("Wlot COD 24h", "Wylot COD")
    assert values(content, {"cod": "Wlot COD 24h"}, units=units)["cod"] == [500, 500]


@pytest.mark.parametrize("header", ["Date,Flow,COD,Einheit", "Date,Flow m3/d,COD,Unit"])
def test_a_column_of_units_is_refused_until_it_is_set_aside(header):
    content = table(header, DAY + ",2400,0.5,g/L")
    assert "holds units" in refusal(content)
    assert values(content, units={"flow": "m3/d", "cod": "g/L"}, ignore=4)["cod"] == [500] * 2


@pytest.mark.parametrize("heading", ["Unit", "Unité"])
def test_units_that_we_do_not_know_do_not_hide_those_that_we_do(heading):
    rows = ("Flow,100,m3/h", "Turbidity,7,NTU", "Colour,7,Hazen", "EC,7,mS/cm", "COD,0.5,g/L")
    frame = read(table(f"Date,Test,Value,{heading}", *(f"{DAY},{row}" for row in rows)))
    assert frame[["flow", "cod"]].to_numpy().tolist() == [[2400, 500]] * 2
    assert "holds units" in refusal(table("Date,COD,Unit", DAY + ",5,mmol/m3"))


def test_places_are_all_listed_by_name_and_none_is_picked():
    rows = DAY + ",1,Effluent Net,3", DAY + ",K,Halfway,4"
    said = refusal(table("Ends,Site code,Site,Flow (MGD)", *rows))
    assert "if any" in said
    assert ARGUMENT.findall(said)[:2] == [
        "rows={'Site': 'Effluent Net'}",
        "rows={'Site': 'Halfway'}",
    ]


def test_places_are_merged_only_when_all_are_listed():
    content = FORMS["two plants"].replace("Flow", "Flow m3/d")
    frame = read(content, rows={"plant": ["east", "West"]})
    assert frame.flow.tolist() == [2400, 900] * 2
    assert "left out by Plant: 2 ['East']" in repr(summary(read(content, rows={"Plant": "West"})))


def days_of(month, *cells, count=3):
    return [[date(2023, month, day), *cells] for day in range(1, count + 1)]


HEADER = ["Date", "Flow (m3/d)", "COD (mg/L)"]
TRAINS = "Date,Train,Flow (m3/d),COD (mg/L)"
# Each holds trains of 3,000 m³/d at 400 mg/L and 1,000 m³/d at 800: together, 4,000 at 500.
TWO_TRAINS = {
    "rows": table(TRAINS, DAY + ",A,3000,400", DAY + ",B,1000,800"),
    "rows in German": table(
        "Datum;Straße;Zufluss m3/d;CSB", DAY + ";1;3000;400", DAY + ";2;1000;800"
    ),
    "a name and a code": table(
        "Date,Site id,Site,Flow m3/d,COD", DAY + ",1,North,3000,400", DAY + ",2,South,1000,800"
    ),
    "by the hour": table(
        "Fecha,Hora,Línea,Caudal m3/d,DQO",
        *(f"{DAY},{h}:00,{row}" for h in (6, 18) for row in ("Este,3000,400", "Oeste,1000,800")),
    ),
    "each read at its own hour": table(
        TRAINS, DAY + " 08:00,A,3000,400", DAY + " 09:10,B,1000,800"
    ),
    "loads": table("Date,Line,Flow (m3/d),COD (kg/d)", DAY + ",A,3000,1200", DAY + ",B,1000,800"),
    "a row for each measurement": table(
        "Date,Train,Test,Value",
        *(
            f"{DAY},{row}"
            for row in ("A,Flow m3/d,3000", "B,COD,800", "B,Flow m3/d,1000", "A,COD,400")
        ),
    ),
    "columns": table("Date,Flow m3/d,COD,Flow m3/d,COD", DAY + ",3000,400,1000,800"),
    "columns, with one sample": table("Date,Flow (L/h),Flow (ML/d),COD", DAY + ",125000,1,500"),
    "sheets": workbook(A=[HEADER, *days_of(1, 3000, 400)], B=[HEADER, *days_of(1, 1000, 800)]),
    "a sheet for each month": workbook(
        **{
            name: [TRAINS.split(","), *days_of(m, "A", 3000, 400), *days_of(m, "B", 1000, 800)]
            for m, name in enumerate(["Jan", "Feb"], 1)
        }
    ),
    "a sheet for each month of each": workbook(
        **{
            f"{m} {train}": [HEADER, *days_of(m, *cells)]
            for m in (1, 2)
            for train, cells in (("A", (3000, 400)), ("B", (1000, 800)))
        }
    ),
}


ADDED_BY = {
    "rows in German": {"rows": {"Straße": [1, 2]}},
    "a name and a code": {"rows": {"Site": ["North", "South"]}, "ignore": "Site id"},
    "by the hour": {"rows": {"Línea": ["Este", "Oeste"]}},
    "loads": {"rows": {"Line": ["A", "B"]}},
    "columns": {"columns": {"flow": [2, 4], "cod": [3, 5]}, "add": False},
    "columns, with one sample": {"columns": {"flow": [2, 3]}, "add": False},
    "sheets": {"sheet": ["A", "B"]},
    "a sheet for each month": {"sheet": ["Jan", "Feb"], "rows": {"Train": ["A", "B"]}},
    "a sheet for each month of each": {"sheet": ["1 A", "1 B", "2 A", "2 B"]},
}


@pytest.mark.parametrize("form", TWO_TRAINS)
def test_two_trains_are_added_once_their_owner_lists_them(form):
    said = refusal(TWO_TRAINS[form])
    assert "square brackets" in said
    assert not re.search(r"(rows|sheet|'flow')\W.*\[", "\n".join(ARGUMENT.findall(said)))
    options = {"add": True} | ADDED_BY.get(form, {"rows": {"Train": ["A", "B"]}})
    frame = read(TWO_TRAINS[form], **options)
    assert frame.date.is_unique and len(frame) >= 2
    assert np.allclose(frame[["flow", "cod"]], [4000, 500])
    assert "added" in repr(summary(frame))


def test_trains_under_unknown_headings_are_added_as_the_note_says():
    content = table("Date,Q1,Q2,DQO L1,DQO L2", DAY + ",3000,1000,400,800")
    assert "square brackets" in refusal(content)
    found = values(
        content, {"flow": ["Q1", "Q2"], "cod": ["DQO L1", "DQO L2"]}, units={"flow": "m3/d"}
    )
    assert (found["flow"], found["cod"]) == ([4000] * 2, [500] * 2)
    assert "as many" in refusal(content, columns={"flow": "Q1", "cod": ["DQO L1", "DQO L2"]})


def test_a_day_without_one_trains_flow_is_a_gap_and_not_half_a_plant():
    rows = TWO_TRAINS["rows"] + "2024-05-15,A,3000,400\n2024-05-16,A,3000,400\n2024-05-16,B,0,\n"
    frame = read(rows, rows={"Train": ["A", "B"]}, add=True)
    assert frame.flow.fillna(-1).tolist() == [4000, 4000, -1, 3000]
    assert "left as gaps: 1" in repr(summary(frame))
    assert read("Flow m3/d,Flow m3/d\n1,2\n3,\n", {"flow": [1, 2]}).flow.fillna(-1).tolist() == [
        3,
        -1,
    ]


def test_a_second_train_is_not_left_out_in_silence():
    content = "Flow (m3/d),Flow 2 (m3/d),Sludge flow\n3000,1000,50\n"
    assert "{1: 'Flow (m3/d)', 2: 'Flow 2 (m3/d)'}" in refusal(content)
    assert values(content, {"flow": [1, 2]}) == {"flow": [4000]}


def test_a_second_column_that_names_the_trains_is_asked_about():
    said = refusal(TWO_TRAINS["a name and a code"], rows={"Site": ["North", "South"]}, add=True)
    assert "ignore=['Site id']" in said


def test_trains_in_columns_have_their_own_loads_or_share_one():
    content = "Q1 (m3/d),Q2 (m3/d),A (kg/d),B (kg/d),All (kg/d),T\n3000,1000,1200,800,400,14.1\n"
    found = values(content, {"flow": [1, 2], "cod": [3, 4], "bod": 5, "temperature": 6})
    assert found == {"flow": [4000], "cod": [500], "bod": [100], "temperature": [14.1]}


def test_adding_needs_something_to_add():
    assert "nothing to add" in refusal(table("Date,Flow m3/d", DAY + ",5"), add=True)
    assert "but there are" in refusal(TWO_TRAINS["rows"], rows={"Train": ["A", "b2"]}, add=True)
    assert "dates" in refusal("Flow m3/d\n5\n", add=True)


def test_unlabelled_trains_are_added_as_the_screen_advises():
    content = table("Date,Flow m3/d,COD", DAY + ",3000,400", DAY + ",1000,800")
    assert following_the_advice(content, then=loads.screen).flow.tolist() == [4000, 4000]


def test_months_are_joined_whatever_their_layout_and_units():
    book = workbook(
        Janvier=[HEADER, *days_of(1, 4000, 500)],
        Notes=[["Ask", "the manager"]],
        Février=[["Station"], ["Date", "DCO (g/L)", "Q (m3/h)"], *days_of(2, 0.6, 250)],
    )
    assert re.match(r"The sheets \['Janvier', 'Février'\] hold tables.*sheet=", refusal(book))
    frame = read(book, sheet=["Janvier", "Février"])
    assert frame.flow.tolist() == [4000] * 3 + [6000] * 3
    assert frame.cod.tolist() == pytest.approx([500] * 3 + [600] * 3)
    assert "In sheet 'Février': Above the header" in repr(summary(frame))
    assert "no sheet 'Mars'" in refusal(book, sheet=["Janvier", "Mars"])
    assert "In sheet 'Notes'" in refusal(book, sheet=["Janvier", "Notes"])


def test_a_sheet_of_flows_joins_a_sheet_of_samples():
    book = workbook(
        Meter=[["Date", "Q-E (m3/d)"], *days_of(1, 4000)],
        Lab=[["Date", "COD"], *days_of(1, 500, count=2)],
    )
    frame = read(book, {"flow": "Q-E"}, sheet=["Meter", "Lab"])
    assert loads.screen(frame).load("cod").dropna().tolist() == [2000, 2000]
    both = {"sheet": ["Meter", "Lab"], "columns": {"flow": "Q-E"}}
    assert "no sheet has" in refusal(book, rows={"Yeer": 2023}, **both)


def test_a_sheet_that_sums_up_the_others_is_not_joined_to_them():
    months = {str(month): [HEADER, *days_of(month, 4000, 500)] for month in (1, 2)}
    book = workbook(**months, Year=[HEADER, *(days_of(m, 12_000, 500)[0] for m in (1, 2))])
    assert "'Year' has the same dates" in refusal(book, sheet=["1", "2", "Year"])


def daily(header, *rows):
    first = date(2023, 1, 1)
    return "\n".join([header, *(f"{first + timedelta(i)},{row}" for i, row in enumerate(rows))])


@pytest.mark.parametrize("heading", ["Oczyszczalnia", "Reningsverk", "処理場", "EDAR"])
@pytest.mark.parametrize("order", ["AAAABBBB", "ABABABAB"])
def test_recurring_groups_are_refused_until_picked_or_set_aside(heading, order):
    rows = (f"{p},{(9000 if p == 'A' else 4000) + 100 * i},500" for i, p in enumerate(order))
    content = daily(f"Date,{heading},Flow m3/d,COD", *rows)
    assert following_the_advice(content, "'B'}").flow.between(4000, 4700).tolist() == [True] * 4
    assert len(following_the_advice(content, "]")) == 8


def test_a_row_without_its_label_does_not_hide_two_plants():
    rows = [*["Nord,9000"] * 10, ",9000", *["Sud,4000"] * 10]
    assert "rows={'Impianto': 'Sud'}" in refusal(daily("Date,Impianto,Flow m3/d", *rows))


@pytest.mark.parametrize(
    ("heading", "clock"),
    [
        *(("Hora", "{:02}:00:00"), ("Klockslag", "{}:00"), ("Heure", "{}h00"), ("Stunde", "{}")),
        *(("Ora", "{}.00"), ("Hour", "{:02}00")),
    ],
)
def test_a_clock_is_not_a_place(heading, clock):
    flows = {3: 100, 9: 400, 15: 300, 21: 200}
    rows = (f"{DAY},{clock.format(hour)},{flow}" for hour, flow in flows.items())
    frame = read(table(f"Data,{heading},Q (m3/h)", *rows))
    assert frame.date.dt.hour.tolist() == [*flows] * 2 and frame.flow.mean() == 6000


def test_a_workbooks_clock_and_uneven_hours_join_their_dates():
    rows = [[date(2024, 5, 13), time(hour), 5] for hour in (7, 19)]
    assert read(workbook(A=[["Dato", "Kl.", "Q m3/d"], *rows])).date.dt.hour.tolist() == [7, 19]
    uneven = table("Dato,Kl.,Q", DAY + ",7,5", DAY + ",12,6")
    assert "the last part of 'date'" in refusal(uneven)
    frame = following_the_advice(uneven, columns={"date": ["Dato", "Kl."]})
    assert frame.date.dt.hour.tolist() == [7, 12] * 2


def test_numbered_trains_are_not_hours_but_8_00_am_is():
    assert "add=True" in refusal(table("Date,Nr,Q m3/d", *(f"{DAY},{n},5" for n in (1, 3, 5))))
    twice = table("Date,Read at,Q m3/d", DAY + ",8:00 AM,5", DAY + ",8:00pm,6")
    assert read(twice).date.dt.hour.tolist() == [8, 20] * 2


def test_a_daily_tables_other_clock_is_left_alone():
    assert read(table("Date,Pump ran,Flow m3/d", DAY + ",11:{d},5")).date.dt.hour.tolist() == [0, 0]


@pytest.mark.parametrize("unit", ["mmol/L", "meq/L", "mEq/l", "MEQ/L", "mol/m³", "eq/m3", "mval/l"])
def test_alkalinity_is_converted_from_moles(unit):
    assert read(f"Alkalinity ({unit})\n7\n").alkalinity[0] == pytest.approx(350)
    assert read("Alkalinity\n7\n", units={"alkalinity": unit}).alkalinity[0] == pytest.approx(350)


def test_a_mole_of_calcium_carbonate_is_two_equivalents():
    content = "Alkalinity (mmol/L as CaCO3)\n7\n"
    assert following_the_advice(content, "CaCO3/L'}").alkalinity[0] == pytest.approx(700)
    assert read("Alkalinity (meq/L as CaCO3)\n7\n").alkalinity[0] == pytest.approx(350)
    assert to_unit("5 meq/L", "mg CaCO₃/L") == pytest.approx(250)


@pytest.mark.parametrize(
    ("header", "load", "known"),
    [
        ("Flow (m3/d),BOD (kg/d)", 1000, ""),
        ("Flow (m3/d),Influent BOD (lbs/day)", 2204.62, ""),
        ("Flow (m3/d),BOD (t/d)", 1, ""),
        ("Flow m3/d,BOD (kg/d)", 1000, ""),
        ("Flow (m3/d),BOD load (kg/d)", 1000, ""),
        ("Flow (m3/d),BSB-Fracht", 1000, "'kg/d'}"),
        ("Flow (m3/d),BOD (kg)", 1000, "'kg/d'}"),
    ],
)
def test_a_load_is_divided_by_the_flow(header, load, known):
    frame = following_the_advice(table(f"Date,{header}", f"{DAY},5000,{load}"), known)
    assert frame.bod.tolist() == pytest.approx([200, 200], rel=1e-5)


def test_a_concentration_is_read_before_its_load():
    assert values("Flow (m3/d),BOD (kg/d),BOD (mg/L)\n5000,1,200\n")["bod"] == [200]
    assert "needs the flow" in refusal("BOD (kg/d)\n9\n", columns={"bod": 1})


@pytest.mark.parametrize(("period", "flow"), [("h", 72_000), ("d", 3000)])
def test_a_volume_is_for_whichever_time_its_owner_says(period, flow):
    frame = following_the_advice(table("Date,Flow (m3)", DAY + ",3000"), f"/{period}'}}")
    assert frame.flow[0] == pytest.approx(flow, rel=1e-4)


def test_a_unit_that_is_not_offered_may_still_be_given():
    frame = read("Flow (m3)\n3000\n", units={"flow": "m3/month"})
    assert frame.flow[0] == pytest.approx(98.56, rel=1e-4)


def test_each_piece_of_advice_keeps_the_last():
    content = "Date,Q-E,COD,Alk\n2024-05-13,0.1,0.5,lost\n2024-05-14,0.1,broken,6\n"
    frame = following_the_advice(
        content, "/L'}", "m³/s'}", then=loads.screen, columns={"flow": "Q-E"}
    )
    assert frame.mean(numeric_only=True).tolist() == pytest.approx([8640, 500, 300])


def test_a_unit_that_cannot_be_converted_is_not_asked_for_again():
    content = "Flow m3/d,Ammonia (mmol/L)\n5,2\n"
    said = refusal(content, units={"ammonia": "mmol/L"})
    assert "units=" not in said and "spreadsheet" in said
    assert following_the_advice(content, "None}").to_dict("list") == {"flow": [5]}


@pytest.mark.parametrize("weather", ["Wind (km/h)", "Humidity", "Humedad", "Luftdruck"])
def test_a_temperature_among_the_weather_is_left_out_until_it_is_named(weather):
    frame = read(content := f"Flow m3/d,Temperature,{weather}\n5,9,70\n")
    assert list(frame) == ["flow"] and "air's" in repr(summary(frame))
    options = eval(f"dict({ARGUMENT.search(repr(summary(frame)))[0]})")
    assert values(content, **options)["temperature"] == [9]
    assert values(content.replace("Temp", "Water temp"))["temperature"] == [9]


@pytest.mark.parametrize("separator", ",;\t")
def test_a_heading_may_end_in_a_line_break(separator):
    content = 'Date,"Flow (m3/d)\n",COD\n2024-05-13,2400,500\n'.replace(",", separator)
    assert values(content) == {"date": [datetime(2024, 5, 13)], "flow": [2400], "cod": [500]}
    assert "quotation" in refusal(content.replace('\n"', ""))


def on_days(header, row, days):
    start = date(2023, 1, 1)
    return "\n".join([header, *(row(start + timedelta(day), day) for day in days)]) + "\n"


def test_flows_from_office_hours_are_no_measured_peak_hour():
    def readings(when, day):
        return "\n".join(f"{when} {h}:00,{10_000 + 9 * h + day},500,50" for h in (8, 10, 12, 14))

    record = loads.screen(read(on_days("Date,Flow m3/d,COD,TKN", readings, range(400))))
    assert record.peak_hours is None


@pytest.mark.parametrize(("scatter", "kept"), [(0.3, True), (2.5, False)])
def test_weekly_temperatures_that_jump_like_the_airs_are_left_out(scatter, kept):
    def reading(when, day):
        return f"{when},9000,500,{16 + 5 * np.sin(day / 58) + scatter * (-1) ** day:.1f}"

    record = loads.screen(
        read(on_days("Date,Flow m3/d,COD,Temperature", reading, range(0, 700, 7)))
    )
    assert ("temperature" in record.days) == kept


def clocked(heading, *hours):
    rows = (f"{DAY},{hour},{flow}" for hour, flow in zip(hours, (900, 2400), strict=True))
    return table(f"Date,{heading},Flow m3/d", *rows)


def test_a_spanish_clock_joins_the_date():
    assert read(clocked("Hora", "2:00 a. m.", "2:00 p. m.")).date.dt.hour.tolist() == [2, 14] * 2


@pytest.mark.parametrize("hours", [("2時", "14時"), ("2 Uhr", "14 Uhr"), ("2 AM", "2pm")])
def test_an_hour_in_words_is_refused(hours):
    assert "the last part of 'date'" in refusal(content := clocked("Zeit", *hours))
    assert "like 2024-01-31 or 2024-01-31 08:30" in refusal(content, columns={"date": [1, 2]})


def test_a_column_of_minutes_is_refused():
    assert "'Minute'" in refusal(clocked("Hour,Minute", "8,0", "8,30"))
