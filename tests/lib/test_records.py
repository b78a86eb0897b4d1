import io
import math
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asp_lib.records import opening, read_records, read_roster, summary

PLANT = """Date,Flow (m³/d),COD (mg/L),Temperature (°C)
2024-01-12,12500,512.5,14.5
2024-01-13,9800,1480,14
"""
PLANT_VALUES = {
    "date": [datetime(2024, 1, 12), datetime(2024, 1, 13)],
    "flow": [12500, 9800],
    "cod": [512.5, 1480],
    "temperature": [14.5, 14],
}
HEADER, FIRST, SECOND = PLANT.splitlines()
SEEDED = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def read(content, *columns, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_records(data, *columns, quiet=True, **options)


def values(content, *columns, **options):
    return read(content, *columns, **options).to_dict("list")


def workbook(number_format=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if number_format else ():
            cell.number_format = number_format
    book.save(file := io.BytesIO())
    return file.getvalue()


def dates(cells, **options):
    return values("Date;Flow m3/d\n" + "".join(f"{cell};1\n" for cell in cells), **options)["date"]


SAVED_AS = {
    **{encoding: PLANT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")},
    "windows lines": PLANT.replace("\n", "\r\n"),
    "old mac lines": PLANT.replace("\n", "\r"),
    "tabs": PLANT.replace(",", "\t"),
    "decimal commas": PLANT.replace(",", ";").replace(".", ","),
    "comma thousands": PLANT.replace("12500", '"12,500"').replace("1480", '"1,480"'),
    "point thousands": PLANT.replace(",", ";").replace(".", ",").replace("12500", "12.500"),
    "space thousands": PLANT.replace("12500", "12\u202f500"),
    "upper case": PLANT.upper(),
    "lower case": PLANT.lower(),
    "title": "Simulated data: influent, effluent\nDate:,2024-02-01\n\n" + PLANT,
    "units row": f"Date,Flow,COD,Temp\n,m3/d,(mg/l),deg C\n{FIRST}\n{SECOND}",
    "empty rows": f"{HEADER}\n,,,\n{FIRST}\n\n{SECOND}\n",
    "footer": PLANT + "Average,11150,996,14.2\nJan 2024 total,22300,,\nPrinted on page 1\n",
    "monthly subtotal": PLANT + "January 2024,22300,996,14\n",
    "repeated header": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
    "header repeated in capitals": f"{HEADER}\n{FIRST}\n{HEADER.upper()}\n{SECOND}\nMin,-,-,-\n",
    "trailing separators": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "remark of two lines": f'{HEADER},Remark\n{FIRST},"rain,\nheavy"\n{SECOND},\n',
    "workbook": workbook(
        Notes=[["Flow", "is metered at the inlet"]],
        Data=[
            ["Works records"],
            [],
            [None, *HEADER.split(",")],
            [None, date(2024, 1, 12), 12500, 512.5, 14.5],
            [None, date(2024, 1, 13), "9800", 1480, 14],
            [None, "Average", 11150],
        ],
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_one_table_saved_in_every_ordinary_way(form):
    assert values(SAVED_AS[form]) == PLANT_VALUES


def test_paths_files_and_uploads(tmp_path):
    (path := tmp_path / "plant.csv").write_bytes(data := PLANT.encode())
    for source in (path, str(path), io.BytesIO(data), memoryview(data)):
        assert read_records(source, quiet=True).to_dict("list") == PLANT_VALUES
    with pytest.raises(ValueError, match=r"Cannot open.*absent"):
        read_records(str(tmp_path / "absent.csv"))


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16-le", "utf-16-be"])
def test_another_encoding_is_asked_for(encoding):
    data = "Дата отбора;Расход (m3/d)\n13.01.2024;500\n".encode(encoding)
    with pytest.raises(ValueError, match="encoding="):
        read(data, {"flow": "Расход"})
    assert values(data, {"flow": "Расход"}, encoding=encoding)["flow"] == [500]


@pytest.mark.parametrize(
    ("heading", "name", "two_becomes"),
    [
        ("Flow (MGD)", "flow", 7570.823568),
        ("FLOW [ML/D]", "flow", 2000),
        ("Flow (mL/d)", "flow", 2e-6),
        ("Influent flow, m3/h", "flow", 48),
        ("Influent (MGD)", "flow", 7570.823568),
        ("flow_m3_d", "flow", 2),
        ("Débit affluent (m3/j)", "flow", 2),
        ("Caudal (m³/día)", "flow", 2),
        ("Zufluss [m³/Tag]", "flow", 2),
        ("Q in L/s", "flow", 172.8),
        ("Raw BOD₅ mg/l", "bod", 2),
        ("COD (influent) (g/L)", "cod", 2000),
        ("InfluentTSS", "tss", 2),
        ("Total Kjeldahl nitrogen (TKN)", "tkn", 2),
        ("NH4-N (mg N/L)", "ammonia", 2),
        ("Alkalinity (mg/L as CaCO3)", "alkalinity", 2),
        ("Temp °F", "temperature", -50 / 3),
        ("Substrate (mg/L)", "substrate", 2),
        ("Influent substrate (mg COD/L)", "influent_substrate", 2),
        ("effluent_substrate", "effluent_substrate", 2),
        ("Growth rate (/h)", "growth_rate", 48),
        ("Growth rate (1/d)", "growth_rate", 2),
        ("μ (h⁻¹)", "growth_rate", 48),
        ("Sludge age (days)", "sludge_age", 2),
        ("HRT (h)", "hrt", 1 / 12),
        ("Time (h)", "time", 1 / 12),
        ("Day", "time", 2),
        ("Volume (L)", "volume", 0.002),
        ("Oxygen uptake (mg/(L·h))", "oxygen_uptake", 48),
        ("OUR (mg O2/L/h)", "oxygen_uptake", 48),
    ],
)
def test_names_and_units(heading, name, two_becomes):
    assert values(f"{heading}\n2\n") == {name: [pytest.approx(two_becomes)]}


@pytest.mark.parametrize(
    "other",
    [
        *("Effluent COD", "COD out", "COD (eff.)", "cod_effluent_mg_l", "Primary COD", "DQO-S"),
        *("COD removal (%)", "COD (%)", "COD/BOD", "Soluble COD"),
    ],
)
def test_another_stream_or_measure_is_not_the_influent(other):
    frame = read(f"Flow m3/d,{other}\n500,40\n")
    assert list(frame) == ["flow"]
    assert summary(frame).unused_columns == (other,)


@pytest.mark.parametrize(
    "header",
    [",Effluent,,Influent,\nDate,COD,TSS,COD,TSS", "Date,COD,TSS,COD,TSS\n,out,out,in,in"],
)
def test_streams_named_above_or_below_the_header(header):
    found = values(f"{header}\n2024-01-13,40,10,500,250\n")
    assert (found["cod"], found["tss"]) == ([500], [250])


@pytest.mark.parametrize(
    ("content", "message", "options", "flows"),
    [
        ('Flow m3/d,Site\n"1,500",a\n', r"Line 2.*decimal=", {"decimal": "."}, [1500]),
        ("Flow m3/d;Site\n1.500;a\n", r"Line 2.*decimal=", {"decimal": ","}, [1500]),
        ("Flow m3/d\n1,500\n", r"Line 2.*decimal=", {"decimal": ","}, [1.5]),
        ("Flow m3/d\n1,5\n2.5\n1,500\n", r"Line 4.*decimal=", None, None),
        ("Date,Flow m3/d\n01/02/2024,5\n", r"Line 2.*dayfirst=", {"dayfirst": True}, [5]),
        (
            "Date,Flow m3/d\n24-01-05,5\n24-01-06,6\n",
            "Line 2.*its year",
            {"dayfirst": True},
            [5, 6],
        ),
        ("Date,Flow m3/d\n13/01/2024,5\n01/14/2024,6\n", "Line 3.*day first", None, None),
        ("Date,Flow m3/d\n2024-02-30,5\n", "Line 2.*not a date", {"columns": {"date": None}}, [5]),
        ("Flow m3/d,Inflow m3/d\n1,2\n", "columns=", {"columns": {"flow": "inflow"}}, [2]),
        (
            "Flow m3/d,Flow m3/d\n1,2\n",
            "columns=.*1: 'Flow.*2: 'Flow",
            {"columns": {"flow": 2}},
            [2],
        ),
        ("Q-E m3/d,Q-S\n1,2\n", "columns=.*Q-E", {"columns": {"flow": "Q-E"}}, [1]),
        ("Final effluent\nFlow m3/d,TSS\n1,2\n", "effluent.*columns=", None, None),
        ("Flow\n7\nFlows are in L/s\n", "units=", {"units": {"flow": "L/s"}}, [604.8]),
        ("Date,Q m3/d\n01.01.2023,5\n02.01.2023,6\n", "dayfirst=", {"dayfirst": False}, [5, 6]),
        ("Effluent\nDate,Ammonia\n2024-01-01,2\n", "effluent.*columns=", None, None),
        ("Flow (m3)\n7\n", "units=", {"units": {"flow": "m3/d"}}, [7]),
        ("Flow x1000 (m3/d)\n7\n", "columns=", None, None),
        ("Flow (tankers a day)\n7\n", "units=", {"units": {"flow": "ML/d"}}, [7000]),
        ("Flows in ML/d\nFlow\n7\n", "units=", {"units": {"flow": "ML/d"}}, [7000]),
        ("Run,Flow\n,tankers a day\n1,7\n", "units=", {"units": {"flow": "ML/d"}}, [7000]),
        ("Flow (ml/d)\n7\n", "units=", {"units": {"flow": "ML/d"}}, [7000]),
        ("Flow (MGD)\nm3/d\n7\n", "units=", {"units": {"flow": "m3/d"}}, [7]),
        ("Flow m3/d,Temp\n7,68\n", "°F", {"units": {"temperature": "F"}}, [7]),
        ("Flow m3/d,COD\n7,8\n9,lost\n", r"Line 3.*missing=\['lost", {"missing": ["lost"]}, [7, 9]),
        ("Flow m3/d,COD\n1,500,300\n", "Line 2 has 3 cells", None, None),
        ("Flow m3/d,COD,TSS\n900,8,7\n950,8,7\n1,500,300,\n", "Line 4 has 4 cells", None, None),
        ('"Flow m3/d,COD\n1,2\n', "Line 1.*quotation", None, None),
        ('Flow m3/d,Note\n1,"rain\n' + "dry\n" * 40_000, "Line 2.*quotation", None, None),
        ("Flow m3/d;COD\n1,5;2.5\n2;1,500\n", "Line 3.*ambiguous", None, None),
        ('Flow,Remark\n1,"rain\n2,dry\n', "Line 2.*quotation", None, None),
        ("Flow m3/d,COD\n1,2\nCOD,Flow m3/d\n3,4\n", "Line 3.*another table", None, None),
        ("Point,COD\nInfluent,500\nEffluent,40\n", "rows=", None, None),
        ("Flow (m3/d),COD\n1,2\nm3/h,mg/L\n3,4\n", "Line 3.*another table", None, None),
        (
            "Date,Flow m3/d\nPlant A,\n2024-01-01,1\nPlant B,\n2024-01-02,2\n",
            "'Plant A'.*\n.*'Plant B'",
            None,
            None,
        ),
        (
            "Date,Test,Avg,Max\n2024-01-01,Flow m3/d,1,2\n2024-01-01,COD,3,4\n",
            "'Value'",
            None,
            None,
        ),
        ("1,500,9000\n2,510,9100\n", "no header", None, None),
        ("Flow (m³/d),X\n".encode() + b"7,\x81\n", "not text in UTF-8.*encoding=", None, None),
        (workbook(A=[["Flow m3/d"], [1]], B=[["Flow m3/d"], [2]]), "sheet=", {"sheet": "B"}, [2]),
        (b"PK\x03\x04 cut short", "damaged", None, None),
        (b"\xd0\xcf\x11\xe0", "old.*Excel", None, None),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text", None, None),
        ("", "empty", None, None),
        ("Flow m3/d\n", "no records", None, None),
    ],
    ids=lambda value: value[:80] if isinstance(value, str) else "",
)
def test_doubt_is_refused_and_the_named_argument_settles_it(content, message, options, flows):
    with pytest.raises(ValueError, match=message):
        read(content)
    if options:
        assert values(content, **options)["flow"] == pytest.approx(flows)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Q-E": "flow"}}, "our names as its keys"),
        ({"columns": {"flow": "Q-E"}}, "asks for 'Q-E'"),
        ({"columns": {"flow": ["Date", "COD"]}}, "asks for"),
        ({"columns": {"flow": 2, "cod": 2}}, "as cod and flow"),
        ({"rows": {"Plant": "North"}}, "rows= asks for 'Plant'"),
        ({"rows": {"COD": 3}}, "but there are .*1480"),
        ({"rows": "North"}, "dictionary"),
        ({"units": {"bod": "g/L"}}, "names bod"),
        ({"units": {"cod": 5}}, "cannot convert '5'"),
        ({"decimal": ","}, "Line 2.*does not fit"),
        ({"dayfirst": "no"}, "True or False"),
        ({"encoding": "runes"}, "not text in runes"),
    ],
)
def test_mistaken_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        read(PLANT, **options)


def test_a_date_in_parts_may_be_named_and_may_have_an_hour():
    found = values("A,M,J,Hour,Flow m3/d\n24,3,14,7,1\n", {"date": ["A", "M", "J"]})
    assert found["date"] == [datetime(2024, 3, 14, 7)]
    assert values("Year,Month,Day,Q m3/d\n2023,3,1,5\n2024,3,1,6\n", rows={"Year": 2024})[
        "flow"
    ] == [6]
    whole = values("Year,Month,Fecha,Q m3/d\n2024,3,20240314,1\n")
    assert whole["date"] == [datetime(2024, 3, 14)]
    assert values("Year,Month,Flow m3/d\n2024,3,1\n")["date"] == [datetime(2024, 3, 1)]


def test_a_models_symbols_are_not_taken_for_ours():
    assert (
        list(read("Q m3/d,S_S,S_O\n1,2,3\n"))
        == list(read("Q m3/d,SS,SO,SNH\n1,2,3,4\n"))
        == ["flow"]
    )


def test_a_code_for_a_gap_matches_however_it_is_written():
    frame = read("Flow m3/d;COD\n1;9999.0\n1;9999\n1;9.999e3\n1;500.5\n", missing=[9999])
    assert frame.cod.count() == 1


def test_a_dataframe_is_read_like_its_file():
    plain = pd.read_csv(io.StringIO(PLANT))
    indexed = pd.read_csv(io.StringIO(PLANT), index_col=0, parse_dates=True)
    two_rows = indexed.set_axis(
        pd.MultiIndex.from_arrays([["Flow", "COD", "Temp"], ["m3/d", "mg/L", "°C"]]), axis=1
    )
    for frame in (plain, plain.convert_dtypes(), indexed, indexed.rename_axis(None), two_rows):
        before = frame.copy()
        assert values(frame) == PLANT_VALUES
        assert frame.equals(before)
    gappy = read(pd.DataFrame({"Flow (ML/d)": [1.125, None, 2], "COD": ["<5", "8", None]}))
    assert gappy.fillna(0).to_numpy().tolist() == [[1125, 2.5], [0, 8], [2000, 0]]


def test_the_checksum_changes_with_a_cell_or_a_heading():
    plain = pd.read_csv(io.StringIO(PLANT))
    hourly = plain.rename(columns={"Flow (m³/d)": "Flow (m³/h)"})
    sources = [PLANT, PLANT.replace("9800", "9801"), plain, plain.replace(9800, 9801), hourly]
    assert len({read(source).attrs["checksum"] for source in [*sources, plain.copy()]}) == 5


def test_a_workbook_number_is_never_ambiguous():
    assert values(workbook(A=[["Flow m3/d"], [1.125], ["2,5"]])) == {"flow": [1.125, 2.5]}


def test_gaps_limits_and_negatives_are_counted():
    cells = ["?", "N/A", "-", "", "<5", "> 900", "-999"]
    frame = read("Flow m3/d,BOD\n" + "".join(f"1,{cell}\n" for cell in cells))
    assert frame.bod.tolist() == pytest.approx([*[math.nan] * 4, 2.5, 900, math.nan], nan_ok=True)
    for fact in ("5 missing", "half the limit", "1 negative", "line 8"):
        assert fact in repr(summary(frame))


@pytest.mark.parametrize(
    "spelling",
    [
        *("2024/3/14", "14/03/2024", "3/14/24", "14.03.2024", "14-Mar-24", "20240314", "45365"),
        *("March 14, 2024", "Thursday, 14th March 2024", "2024-03-14T00:00:00+02:00"),
        "3/14/2024 12:00 AM",
    ],
)
def test_date_spellings(spelling):
    assert dates([spelling]) == [datetime(2024, 3, 14)]


def test_day_and_month_are_settled_by_another_row_or_the_caller():
    assert dates(["01/02/2024", "13/02/2024"])[0] == datetime(2024, 2, 1)
    assert dates(["01/02/2024", "01/13/2024"])[0] == datetime(2024, 1, 2)
    assert dates(["01/02/2024"], dayfirst=False) == [datetime(2024, 1, 2)]
    with pytest.raises(ValueError, match="dayfirst="):
        read("Date (dd/mm/yyyy),Flow m3/d\n01/02/2024,1")


def test_a_month_is_its_first_day():
    assert dates(["2024-03", "03/2024", "March 2024"]) == [datetime(2024, 3, 1)] * 3


def test_a_bench_table_may_have_effluent_in_its_title():
    assert values("Effluent study\nSRT,VSS\n3,900\n") == {"sludge_age": [3], "vss": [900]}


def test_a_clock_column_joins_its_date():
    book = workbook(A=[["Date", "Time", "Flow m3/d"], [date(2024, 3, 14), time(13, 30), 1]])
    for content in (
        book,
        "Date,Time,Flow m3/d\n2024-03-14,1:30 pm,1",
        "Time,Q m3/d\n2024-03-14 13:30,1",
    ):
        assert values(content) == {"date": [datetime(2024, 3, 14, 13, 30)], "flow": [1]}


def test_dates_that_a_spreadsheet_swapped_are_refused():
    rows = [
        ["Date", "Flow m3/d"],
        [date(2024, 11, 1), 1],
        [date(2024, 12, 1), 1],
        ["13/01/2024", 1],
    ]
    with pytest.raises(ValueError, match="swapped"):
        read(workbook(A=rows))


@SEEDED
@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]),
    st.integers(0, 3),
)
def test_numbers_are_read_rightly_or_refused(integers, marks, places):
    written = [integer / 10**places for integer in integers]
    style = str.maketrans({",": marks[0], ".": marks[1]})
    text = "Flow m3/d\tSite\n" + "".join(f"{n:,.{places}f}\ta\n".translate(style) for n in written)
    try:
        found = values(text)
    except ValueError as error:
        assert "ambiguous" in str(error)
        found = values(text, decimal=marks[1])
    assert found == {"flow": written}


@SEEDED
@given(
    st.dates(date(1990, 1, 1), date(2050, 1, 1)),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m-%d-%y", "%y-%m-%d", "%d.%m.%Y"]),
)
def test_dates_are_read_rightly_or_refused(start, style):
    days = [start + timedelta(days=day) for day in range(6)]
    try:
        found = dates([day.strftime(style) for day in days])
    except ValueError as error:
        assert str(error).startswith("Line")
    else:
        assert [day.date() for day in found] == days


CELLS = st.sampled_from(
    [
        *("", "Date", "Flow", "COD", "Plant", "Unit", "Value", "Year", "Month", "Hour", "m3/h"),
        *("Inlet", "Effluent", "Total", "2024-05-13", "13/05/2024", "08:00", "5", "2024", "-"),
    ]
)


@settings(SEEDED, max_examples=300)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=5), max_size=5))
def test_a_jumble_is_read_or_refused_in_words(rows):
    try:
        frame = read("\n".join(map(",".join, rows)))
    except ValueError as error:
        assert re.fullmatch(r"[A-Z'].*[.:](\n.+)*", str(error))
    else:
        assert summary(frame).rows == len(frame) > 0


def test_the_summary_is_printed_and_keeps_user_text_as_text(capsys):
    data = b"Title\nFlow (MGD),COD,<img src=x>\n1,2,3\n4\nAverage,2,3\n"
    frame = read_records(data)
    printed = capsys.readouterr().out
    facts = "2 rows", "MGD → m³/d", "mg/L assumed", "header: 'Title'", "5 ('Average')", "line 4"
    for fact in facts:
        assert fact in printed
    assert "<img src=x>" in printed and printed == f"{summary(frame.dropna())!r}\n"
    assert not hasattr(summary(frame), "_repr_html_")  # A notebook shows it as plain text.
    read_records(data, quiet=True)
    assert not capsys.readouterr().out


def test_size_limits(monkeypatch):
    monkeypatch.setattr(opening, "MAX_BYTES", 50_000)
    monkeypatch.setattr(opening, "MAX_LINES", 10)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", "a" * 50_001)
    for content, message in [
        (b"a" * 50_001, "file is over the limit of 0.05 MB"),
        (packed.getvalue(), "Unpacked"),
        ("Flow m3/d\n" + "1\n" * 10, "10 lines"),
        (workbook(A=[["Flow m3/d"]] + [[1]] * 10), "10 lines"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(content)


def test_heavy_libraries_load_only_when_needed():
    script = """import sys
from asp_lib import records
records.read_roster(b"student\\na")
assert "pandas" not in sys.modules
records.read_records(b"Flow (m3/d),COD (mg/l),Growth rate (1/d),Temp (C)\\n1,2,3,4")
assert not {"pint", "openpyxl"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])


@pytest.mark.parametrize(
    "data",
    [
        b"student\n007\nNA\nMax\nLee, Ann\n",
        'Class of 2025\n\nName;STUDENT ID\na; 007\nb;NA\nc;Max\nd;"Lee, Ann"\n'.encode("utf-16"),
        workbook("000", A=[["Student"], [7], ["NA"], ["Max"], ["Lee, Ann"]]),
    ],
    ids=["one column", "title and semicolons", "workbook"],
)
def test_roster_ids_stay_text(data):
    assert read_roster(data) == ["007", "NA", "Max", "Lee, Ann"]


def test_roster_warns_of_what_it_guessed_or_left_out():
    with pytest.warns(UserWarning, match="cp1252"):
        assert read_roster("student\nJosé\n".encode("cp1252")) == ["José"]
    with pytest.warns(UserWarning, match=r"\[3, 4\]"):
        assert read_roster(b"student,name\n1,Ann\n,Bo\nTotal,2\n") == ["1"]


def test_roster_with_another_heading():
    with pytest.raises(ValueError, match="column="):
        read_roster(b"Login,Name\nab1,Ann\n")
    assert read_roster(b"Login,Name\nab1,Ann\n", column="login") == ["ab1"]


def test_a_comma_in_the_header_separates_names_but_not_a_unit():
    assert values("Sample,COD\n1,500\n") == {"cod": [500]}
    assert values("Flow, m3/d\n1,5\n") == {"flow": [1.5]}
    with pytest.warns(UserWarning, match="taken from 'student'"):
        assert read_roster(b"student,id\nann,4\n") == ["ann"]


CANVAS = b"""Student,ID,SIS User ID,SIS Login ID,Section,Essay (12)
,,,,,Manual Posting
    Points Possible,,,,,20
"Lee, Ann",31,0081,al1,A,
"Roy, Bo",32,0082,br2,A,
"Student, Test",39,,9c1e,A,
"""
MOODLE = b"""First name,Last name,ID number,Institution,Email address,Course total (Real)
Ann,Lee,al1,,ann@example.org,-
Bo,Roy,br2,,bo@example.org,-
"""
BLACKBOARD = """"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Availability"
"Lee"\t"Ann"\t"al1"\t""\t"Yes"
"Kay_PreviewUser"\t"Cy"\t"ck3_previewuser"\t""\t"Yes"
"Roy"\t"Bo"\t"br2"\t""\t"Yes"
""".encode("utf-16")


@pytest.mark.filterwarnings("ignore:Lines without")
@pytest.mark.parametrize(
    ("data", "column"),
    [(CANVAS, "SIS Login ID"), (MOODLE, "ID number"), (BLACKBOARD, "Username")],
    ids=["Canvas", "Moodle", "Blackboard"],
)
def test_an_exported_roster_asks_for_its_column_and_gives_only_students(data, column):
    for mistaken in (None, "Matric"):
        with pytest.raises(ValueError, match=rf'--column "{column}" \(such as al1\)'):
            read_roster(data, column=mistaken)
    assert read_roster(data, column=column) == ["al1", "br2"]


IN_THOUSANDS = [
    *("Zulauf Tsd. m3/d", "Débit en milliers de m3/j", "Caudal miles de m3/d", "Сток, тыс. m3/d"),
    *("Flow ezer (m3/d)", "Q ezer (m3/d)", "Debi bin m3/d", "Průtok v tisících (m3/d)"),
    *("Flow (m3/d) (ribu)", "tis. m3/d", "Flow k m3/d", "Flow 1e3 (m3/d)", "流量千(m3/d)"),
    *("유량천 (m3/d)", "Caudal (mil m3/d)", "Flow (km3/d)", "Zulauf T m3/d"),
]


@pytest.mark.parametrize("heading", IN_THOUSANDS)
@pytest.mark.parametrize("flow", [7, 400])
def test_a_flow_in_thousands_is_refused_in_any_language(heading, flow):
    content = f"Run;{heading}\n1;{flow}\n"
    with pytest.raises(ValueError, match="units="):
        read(content, columns={"flow": 2})
    found = values(content, columns={"flow": 2}, units={"flow": "1000 m³/d"})
    assert found["flow"] == pytest.approx([1000 * flow])


def test_a_load_in_thousands_is_refused_with_both_readings():
    content = "Flow (m3/d),KOI ezer (kg/d)\n8000,4\n"
    with pytest.raises(ValueError, match=r"(?s)thousands.*'kg/d'}.*'1000 kg/d'}"):
        read(content, columns={"cod": 2})
    assert values(content, {"cod": 2}, units={"cod": "1000 kg/d"})["cod"] == pytest.approx([500])


@pytest.mark.parametrize(
    ("heading", "flow"),
    [
        ("Virtaama (m3/d)", 700),
        ("Расход [m3/d]", 700),
        ("Q-E (m3/d)", 700),
        ("Train B influent flow rate, m3/d", 700),
        ("Flow at the old flume (m3/d)", 12_000),
    ],
)
def test_a_flow_that_cannot_be_in_thousands_is_read(heading, flow):
    assert values(f"Run;{heading}\n1;{flow}\n", columns={"flow": 2})["flow"] == [flow]
