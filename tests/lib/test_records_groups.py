"""Rows of different places are never read as one, and no sewage is counted twice."""

from datetime import date, timedelta

import numpy as np
import pytest

from asp_lib.records import summary
from tests.lib.test_records import read, values, workbook
from tests.lib.test_records_advice import HEADER, daily, days_of, refusal, table

WEEKDAYS = ["lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"]
WOCHENTAGE = ["Mo.", "Di.", "Mi.", "Do.", "Fr.", "Sa.", "So."]
MONTHS = ["janv", "févr", "mars", "avr", "mai", "juin", "juil", "août", "sept", "oct", "nov", "déc"]
SEASONS = ["zima", "wiosna", "lato", "jesień"]


def labelled(label, count=730, heading="Rubrika"):
    days = [date(2023, 1, 1) + timedelta(i) for i in range(count)]
    rows = (f"{label(day, i)},{4000 + i},500" for i, day in enumerate(days))
    return daily(f"Date,{heading},Flow (m3/d),COD", *rows)


GROUPS = {
    "three plants in turn": lambda day, i: ["Alfa", "Beta", "Gamma"][i % 3],
    "thirty plants": lambda day, i: f"EDAR {i % 30}",
    "four plants, a month each in turn": lambda day, i: "ABCD"[day.month % 4],
    "four plants that share the week": lambda day, i: f"EDAR {day.weekday() % 4}",
    "one after the other": lambda day, i: "北" if i < 300 else "南",
    "a year each": lambda day, i: "Nord" if day.year == 2023 else "Sud",
    "one on Mondays": lambda day, i: "Ost" if day.weekday() else "West",
    "one that is seldom sampled": lambda day, i: "main" if i % 30 else "village",
    "only one is marked": lambda day, i: "" if i % 2 else "B",
    "merged cells": lambda day, i: {0: "A", 400: "B"}.get(i, ""),
    "cells merged month by month": lambda day, i: "" if i % 30 else "AB"[i // 30 % 2],
    "numbered": lambda day, i: 1 + i % 2,
    "weather": lambda day, i: "sucho" if i % 5 else "deszcz",
    "effluent throughout": lambda day, i: "Final effluent",
}
NO_GROUPS = {
    "weekday": lambda day, i: WEEKDAYS[day.weekday()],
    "weekday's letter": lambda day, i: "MTWTFSS"[day.weekday()],
    "weekday in short": lambda day, i: WOCHENTAGE[day.weekday()],
    "weekday's number": lambda day, i: day.isoweekday(),
    "weekend": lambda day, i: "ja" if day.weekday() > 4 else "nein",
    "month": lambda day, i: MONTHS[day.month - 1],
    "month and year": lambda day, i: f"{day:%b %Y}",
    "quarter": lambda day, i: f"T{(day.month + 2) // 3}",
    "season": lambda day, i: SEASONS[day.month % 12 // 3],
    "wet season": lambda day, i: "seca" if 4 < day.month < 11 else "lluvias",
    "one name": lambda day, i: "Alfa" if i % 2 else "ALFA",
    "names of samples": lambda day, i: f"S-{i}",
    "remarks": lambda day, i: "pluie" if i % 40 == 5 else "panne" if i % 90 == 7 else "",
    "one remark": lambda day, i: "awaria" if i == 9 else "ok",
    "readings that start late": lambda day, i: "" if i < 200 else 30 + i % 3,
    "time of sampling": lambda day, i: f"{8 + i % 3}:00",
}


@pytest.mark.parametrize("form", GROUPS)
def test_groups_are_refused_until_the_column_is_set_aside(form):
    content = labelled(GROUPS[form])
    said = refusal(content)
    assert "rows={'Rubrika': " in said and "ignore=['Rubrika']" in said
    frame = read(content, ignore=["Rubrika"])
    assert len(frame) == 730 and summary(frame).unused_columns == ("Rubrika",)


@pytest.mark.parametrize("form", NO_GROUPS)
def test_what_follows_from_the_date_or_does_not_recur_is_no_group(form):
    assert len(read(labelled(NO_GROUPS[form]))) == 730


def test_two_months_are_known_by_name_or_number_but_two_plants_are_not_months():
    for label in (lambda day, i: f"{day:%B}", lambda day, i: day.month):
        assert len(read(labelled(label, 59))) == 59
    assert "rows=" in refusal(labelled(lambda day, i: "AB"[day.month - 1], 59))


def test_the_number_of_the_week_is_no_group():
    rows = (f"2024-01-{day:02},{(day + 6) // 7},5" for day in range(1, 22))
    assert len(read("\n".join(["Date,KW,Flow m3/d", *rows]))) == 21


def test_shifts_follow_the_clock_but_trains_that_are_read_in_turn_do_not():
    def hourly(*labels):
        rows = (f"2024-05-{{d}} {6 * i}:00,{label},900" for i, label in enumerate(labels))
        return table("Date,Turno,Flow m3/d", *rows)

    assert len(read(hourly("noche", "día", "día", "noche"))) == 8
    assert "rows=" in refusal(hourly("A", "B", "A", "B"))


def test_under_the_heading_of_a_place_any_value_is_a_label():
    assert "rows=" in refusal(labelled(lambda day, i: 4711 + i % 2, 20, "Plant ID"))
    assert "rows=" in refusal("Site,Flow m3/d\nAlfa,1\nBeta,2\nGamma,3\n")


def test_each_column_is_asked_about_in_turn_and_the_advice_keeps_the_last():
    content = daily("Date,Operator,Sky,Flow m3/d", *["Alexandra,wet,5", "Bo,wet,6", "Bo,dry,7"] * 3)
    assert "ignore=['Operator', 'Sky']" in refusal(content, ignore="Operator")
    assert values(content, ignore="Operator", rows={"Sky": "dry"})["flow"] == [7] * 3


@pytest.mark.parametrize(
    "layout",
    [
        "{header}\nUsine Nord,\n{north}\nUsine Sud,\n{south}\n",
        "Usine Nord\n{header}\n{north}\n\nUsine Sud\n{header}\n{south}\n",
    ],
)
def test_titles_between_the_rows_are_groups_too(layout):
    blocks = {"north": "2024-01-01,1\n2024-01-02,2", "south": "2024-03-03,8\n2024-03-04,9"}
    content = layout.format(header="Date,Flow m3/d", **blocks)
    assert "rows={'Title above the rows': 'Usine Sud'}" in refusal(content)
    assert values(content, rows={"Title above the rows": "Usine Sud"})["flow"] == [8, 9]
    by_month = content.replace("Usine Nord", "January").replace("Usine Sud", "March")
    assert values(by_month)["flow"] == [1, 2, 8, 9]


def test_one_title_and_a_footer_are_no_groups():
    assert (
        len(read("Date,Flow m3/d\nRaw sewage,\n2024-01-01,1\n2024-01-02,2\nChecked by Bo,\n")) == 2
    )


def test_every_sheet_with_a_table_is_listed_whatever_its_headings():
    book = workbook(
        Nord=[["Date", "Débit (m3/j)", "DCO", "pH"], *days_of(1, 9000, 480, 7)],
        Lac=[["Päivä", "Virtaama"], *days_of(1, 700)],
        Notes=[["Ask", "the manager"]],
    )
    assert "The sheets ['Nord', 'Lac'] hold tables" in refusal(book)
    assert values(book, sheet="Nord")["flow"] == [9000] * 3


A, B, C = np.random.default_rng(1).uniform(0.8, 1.2, (3, 9)) * [[5000], [3100], [1200]]
A, B, C = (flow.round() for flow in (A, B, C))


def side_by_side(**flows):
    rows = (",".join(map(str, row)) for row in zip(*flows.values(), strict=True))
    return daily(",".join(["Date", *flows]), *rows)


def test_columns_in_a_unit_of_flow_are_listed_and_none_is_picked():
    frame = read("COD,Ost (L/s),Ost (m3/d),Strom (kWh)\n500,1,86.4,7\n")
    assert list(frame) == ["cod"]
    assert summary(frame).unused_columns == ("Ost (L/s)", "Ost (m3/d)", "Strom (kWh)")


def test_a_flow_is_never_added_to_its_own_conversion():
    in_litres = {"East (L/s)": (A / 86.4).round(), "West (L/s)": (B / 86.4).round(1)}
    content = side_by_side(**in_litres, **{"East (m3/d)": A, "West (m3/d)": B})
    for listed in ([2, 3, 4, 5], [2, 4], [3, 4, 5]):
        assert "one flow in two units" in refusal(content, columns={"flow": listed})
    assert values(content, {"flow": [4, 5]})["flow"] == pytest.approx(A + B)
    assert values(content, {"flow": [3, 4]})["flow"] == pytest.approx(A + B, rel=1e-3)
    bare = side_by_side(Q1=A, Q2=A / 24)
    assert "two units" in refusal(bare, columns={"flow": [2, 3]}, units={"flow": "m3/d"})
    book = workbook(SI=[HEADER, *days_of(1, 3785, 400)], US=[["Date", "Q (MGD)"], *days_of(1, 1)])
    assert "two units" in refusal(book, sheet=["SI", "US"], add=True)


@pytest.mark.parametrize(
    "flows",
    [
        {"A": A, "B": B, "Gesamt": A + B},
        {"Suma": (A + B + C) * 1.01, "A": A, "B": B, "C": C},
        {"A": A, "B": B, "Alt": A + B, "C": C},
        {"A": A, "Total": A + B},
    ],
    ids=["a total", "with its own meter", "a subtotal", "one part"],
)
def test_a_total_is_never_added_to_its_parts(flows):
    columns = side_by_side(**{f"{name} (m3/d)": flow for name, flow in flows.items()})
    days = [date(2023, 1, day) for day in range(1, 10)]
    tables = {name: list(zip(days, flow.tolist(), strict=True)) for name, flow in flows.items()}
    lines = (f"{day},{flow},{name}" for name in tables for day, flow in tables[name])
    rows = "\n".join(["Date,Flow (m3/d),Straße", *lines])
    sheets = workbook(**{name: [HEADER[:2], *rows] for name, rows in tables.items()})
    for content, options in (
        (columns, {"columns": {"flow": [*flows]}}),
        (rows, {"rows": {"Straße": [*flows]}, "add": True}),
        (sheets, {"sheet": [*flows], "add": True}),
    ):
        assert "looks like the total" in refusal(content, **options)


def test_equal_trains_and_unequal_ones_are_added():
    for flows in ([A, A], [A, A, A], [A, B, C]):
        content = side_by_side(**{f"Q{n} (m3/d)": flow for n, flow in enumerate(flows)})
        listed = list(range(2, 2 + len(flows)))
        assert values(content, {"flow": listed})["flow"] == pytest.approx(sum(flows))
