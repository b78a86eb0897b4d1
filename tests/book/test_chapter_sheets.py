"""The worksheets of chapters 10 and 11 hold no copied result, so they follow a change of input."""

import pytest
import sympy

import asp_lib
from asp_book.nitrogen.figures import PLANT
from asp_lib import aeration, nitrogen, symbols
from asp_tutor import Worksheet, symbolic
from tests.book.test_statements import cells

SITE = {"oxygen_demand": 9817, "temperature": 16, "elevation": 500, "diffuser_depth": 4.4}
SITE |= {"dissolved_oxygen": 2, "alpha": 0.5, "beta": 0.95, "fouling": 0.9}
SITE |= {"standard_efficiency": 0.35}


def sheet_of(chapter):
    names = {"asp": asp_lib, "sp": sympy, "sym": symbols, "symbolic": symbolic}
    names |= {"Worksheet": Worksheet, "nitrate_formula": nitrogen.UNDERLOADED_NITRATE.rhs}
    for cell in cells(chapter, "code"):
        if "our_sheet = " in cell or "our_sheet.work(" in cell:
            exec(cell, names)
    return names["our_sheet"]


def test_chapter_10s_sheet_follows_each_change_as_the_model_does():
    sheet, plant = sheet_of(10), dict(PLANT)
    for name, symbol, value in (
        ("internal_recycle", "a", 10),
        ("sludge_age", "theta_c", 22),
        ("temperature", "T", 12),
        ("flow", "Q", 30_000),
        ("internal_recycle", "a", 2),
        ("anoxic_fraction", "f_x", 0.05),
    ):
        sheet.let(**{symbol: value})
        plant[name] = value
        found = nitrogen.design(**plant)
        expected = found.effluent_total_nitrogen, found.total_oxygen, found.effluent_alkalinity
        assert (sheet["N_te"], sheet["MO_t"], sheet["Alk_e"]) == pytest.approx(expected, rel=1e-4)


def test_chapter_11s_sheet_follows_the_temperature():
    sheet = sheet_of(11)
    sheet.let(T=30)
    assert (sheet["T_K"], sheet["C_s"]) == pytest.approx((303.15, 7.56), abs=0.005)
    warm = aeration.size_diffusers(**SITE | {"temperature": 30})
    assert sheet["P_b"] == pytest.approx(warm.blower_power, rel=1e-4)
