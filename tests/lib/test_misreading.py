"""No number is taken in the wrong unit of time, or as an amount of the wrong substance."""

import re

import numpy as np
import pint
import pytest

from asp_lib import aeration, asm1, cmas, decay, design, kinetics, settler, step_aeration, symbols
from asp_lib.symbols import OUR, V_0, V_s, X_t, n
from asp_tutor import Worksheet, explore
from asp_tutor.questions import Calculation

BY_THE_HOUR = "V_0 V_s u q_o j_0 j_g j_t j_a j_L OUR dC_dt K_La K_f K_min K_max"
BY_THE_MINUTE = "G_n G_t G_a G_d t_m"
CONSTANTS = {"growth_yield": 0.5, "decay_rate": 0.06, "sludge_age": 10, "flow": 21_600}
DESIGN = CONSTANTS | {"influent_bod": 250, "effluent_bod": 20, "effluent_solids": 22}
DESIGN |= {"mlvss": 3500, "return_solids": 10_000}
PLANT = CONSTANTS | {"volume": 4700, "influent_substrate": 250}
PLANT |= {"max_growth_rate": 3, "half_saturation": 60}
TRAIN = PLANT | {"return_flow": 16_200, "feed_split": [1, 0]}


def refusal(call, *arguments, **named):
    with pytest.raises(ValueError) as caught:
        call(*arguments, **named)
    return str(caught.value)


@pytest.mark.parametrize("name", [*BY_THE_HOUR.split(), *BY_THE_MINUTE.split()])
def test_a_plain_number_is_refused_and_both_cures_can_be_pasted(name):
    symbol, factor = getattr(symbols, name), 24 if name in BY_THE_HOUR.split() else 1440
    ratio = 1 / factor if name == "t_m" else factor
    shorter, daily = re.findall(rf'{name}="(.*?)"', refusal(Worksheet, **{name: 1234.5}))
    assert symbol.read(shorter) == pytest.approx(ratio * symbol.read(daily))
    assert Worksheet(**{name: f"1234.5 {symbol.unit}"})[name] == 1234.5
    units = re.findall(r'values, "(.*?)"', refusal(symbol.read, np.array([1234.5])))
    for unit, text in zip(units, (shorter, daily), strict=True):
        assert symbol.read(pint.Quantity([1234.5], unit)) == pytest.approx(symbol.read(text))


def test_every_other_symbol_takes_a_plain_number():
    for name in set(symbols.__all__) - {*BY_THE_HOUR.split(), *BY_THE_MINUTE.split()}:
        symbol = getattr(symbols, name)
        number = next(x for x in (0.5, 1.5) if not symbol.valid.fault(x))
        assert symbol.read(number) == symbol.read(f"{number} {symbol.unit}") == number


def test_a_result_is_a_plain_number_that_goes_back_in_only_with_its_unit():
    sized = settler.flux_design(peak_flow=37_500, mlss=4200, dsvi=100)
    velocity = sized.settling_velocity
    assert type(velocity) is float
    for plain in (velocity, 0.9 * velocity, str(velocity), np.float64(velocity)):
        assert "needs its unit" in refusal(Worksheet, V_s=plain)
        assert "needs its unit" in refusal(settler.AREA, Q_p=37_500, f_r=0.8, V_s=plain)
    # Ekama's settler is 1,034.7 m².
    assert settler.AREA(Q_p=37_500, f_r=0.8, V_s=f"{velocity} m/d") == pytest.approx(1034.7, 1e-4)
    plant = design.size_plant(**DESIGN | {"sludge_age": [10, 20]})
    assert type(plant.air_flow) is np.ndarray
    # Das prints 168.5 and 337 m³/min.
    sheet = Worksheet(G_d=f"{plant.design_air_flow[0]} m3/d", G_a=f"{plant.air_flow[0]} m3/d")
    assert (sheet["G_d"], sheet["G_a", "m3/min"]) == pytest.approx((337, 168.5), rel=0.002)


def test_a_sheets_velocity_cannot_pass_for_an_overflow_rate():
    sheet = Worksheet(V_s="2 m/h", G_d="5 m3/min")
    assert (sheet["V_s"], sheet["V_s", "m/d"]) == (2, 48)
    assert "needs its unit" in refusal(sheet.let, q_o=0.8 * sheet["V_s"])
    assert "needs its unit" in refusal(sheet.let, G_a=sheet["G_d"])


@pytest.mark.parametrize("first", ["6 h", "2 m/h", "48 m/d", "3 kg/(m2 h)", "4 /h", "30 min"])
def test_a_students_own_quantity_follows_the_same_rule(first):
    sheet = Worksheet(mine=first)
    assert "needs its unit" in refusal(sheet.let, mine=8)


def test_a_fit_whose_unit_cancels_takes_plain_numbers_but_not_a_mixture():
    days, halving = [0, 1, 2], pytest.approx(np.log(2))
    assert decay.fit_digester(times=days, oxygen_uptake=[96, 48, 24]).active_decay == halving
    mixed = ["4 mg/L/h", "48 mg/L/d", "1 mg/L/h"]
    assert decay.fit_digester(times=days, oxygen_uptake=mixed).active_decay == halving
    assert "its unit" in refusal(decay.fit_digester, times=days, oxygen_uptake=[96, 48, mixed[2]])


def test_an_explorer_reads_an_equations_numbers_as_the_equation_does():
    law = settler.SETTLING_VELOCITY
    assert "needs its unit" in refusal(explore, law, X_t=(0, 6000), n=0.4, V_0=192)
    assert "needs its unit" in refusal(explore, law, X_t=(0, 6000), n=0.4, V_0=(4, 10))
    sliders = explore(law, X_t=(0, "6 g/L"), n=0.4, V_0=("96 m/d", "10 m/h")).controls
    assert (sliders["X_t"].high, sliders["V_0"].low) == pytest.approx((6000, 4))
    assert "(m/h)" in sliders["V_0"].html
    assert "m/h" not in explore(lambda V_0: V_0, V_0=(96, 240)).controls["V_0"].html


def test_a_question_states_its_numbers_in_their_symbols_units_and_works_them_so():
    question = Calculation(
        "Settling", "[[V_0]]", given={V_0: 8, n: 0.5, X_t: 2000}, steps=[settler.SETTLING_VELOCITY]
    )
    assert question.prompt("") == "8\u00a0m/h" and question.answer_unit == V_s.unit
    assert question.right_answer("") == pytest.approx(8 / np.e)
    assert r"\mathbf{2.943}" in question.solution("")


@pytest.mark.parametrize(
    ("name", "given", "told"),
    [
        ("X", "3500 mg TSS/L", "an amount of VSS, not of TSS"),
        ("X", "3500 mg/L MLSS", "VSS, not of TSS"),
        ("X", "3500 ppm SS", "VSS, not of TSS"),
        ("X", ["3 g VSS/L", "4 gCOD/L"], "VSS, not of COD"),
        ("X_t", "3 kg MLVSS/m3", "TSS, not of VSS"),
        ("S_ti", "250 mg BOD5/L", "COD, not of BOD₅"),
        ("B_e", "20 mg BODu/L", "BOD₅, not of BODu"),
        ("L_u", "20 lb BOD₅/d", "BODu, not of BOD₅"),
        ("S_0", "250 mg TSS/L", "substrate, not of TSS"),
        ("OTR", "900 kg N/d", "oxygen, not of N"),
        ("OTR", "900 kg BOD5/d", "oxygen, not of BOD₅"),
        ("OTR", "900 kg air/d", "oxygen, not of air"),
        ("G_d", "9 m3 O2/min", "air, not of oxygen"),
        ("C", "2 mg COD/L", "dissolved oxygen, not of COD"),
        ("N_0", "30 mg/L as NO3-N", "ammonia, not of nitrate"),
        ("N_ti", "30 mg NH4-N/L", "TKN, not of ammonia"),
        ("Alk_i", "30 mg N/L", "CaCO₃, not of N"),
        ("Y_h", "0.67 g COD/g COD", "VSS, not of COD"),
        ("Y_h", "0.6 g VSS/g BOD", "per mass of COD, not of BOD"),
        ("FM", "0.3 kg BOD/kg MLSS/d", "per mass of VSS, not of TSS"),
        ("DSVI", "100 mL/g VSS", "per mass of TSS, not of VSS"),
        ("j_a", "5 kg VSS/m2/h", "TSS, not of VSS"),
    ],
)
def test_another_substance_is_refused(name, given, told):
    assert told in refusal(getattr(symbols, name).read, given)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *[("X", unit) for unit in ("mg MLVSS/L", "mg/L as VSS", "mg/L")],
        *[("X_t", unit) for unit in ("mg SS/L", "mg/L MLSS")],
        *[("S_0", unit) for unit in ("mg BOD5/L", "mg COD/L", "mg BODu/L", "mg N/L")],
        *[("B_e", unit) for unit in ("mg BOD/L", "mg O2/L", "mg/L BOD5")],
        *[("N_0", unit) for unit in ("mg NH3-N/L", "mg/L as N")],
        *[("Y_h", unit) for unit in ("mgVSS/mgCOD", "gVSS gCOD-1", "g VSS per g COD", "g/g COD")],
        ("S_ti", "mg O₂/L"),
        ("f_cv", "g COD/g VSS"),
        ("MO_c", "kg COD/d"),
        ("Alk_i", "mg/L as CaCO3"),
        ("FM", "lb BOD/d/lb MLVSS"),
    ],
)
def test_the_same_substance_passes_under_any_name(name, unit):
    assert getattr(symbols, name).read(f"0.5 {unit}") == pytest.approx(0.5)


def test_a_substance_is_checked_at_every_way_in():
    assert "(mlvss)" in refusal(design.size_plant, **DESIGN | {"mlvss": "3500 mg TSS/L"})
    assert "not of TSS" in refusal(Worksheet, MLVSS="3500 mg TSS/L")
    assert "not of VSS" in refusal(cmas.VOLATILE_SOLIDS, f_v=0.8, X_t="3500 mg VSS/L")
    assert "not of VSS" in refusal(Worksheet(mine="20 mg TSS/L").let, mine="20 mg VSS/L")
    assert "not of N" in refusal(aeration.TANK_OXYGEN, C_f=9, K_f="4 /h", OUR="20 mg N/L/h")
    assert "not of VSS" in refusal(asm1.X_BH.read, "20 mg VSS/L")
    assert OUR.read("20 mg O2/L/h") == 20


def test_the_substrate_is_one_substance_throughout_a_calculation():
    cod, bod = "250 mg COD/L", "60 mg BOD5/L"
    assert "BOD₅, not of COD" in refusal(design.size_plant, **DESIGN | {"influent_bod": cod})
    assert "not of BODu" in refusal(design.size_plant, **DESIGN | {"influent_bod": "9 mg BODu/L"})
    assert "not of COD" in refusal(design.size_plant, **DESIGN | {"growth_yield": "0.4 g/g COD"})
    assert "not of COD" in refusal(Worksheet(S_0=cod).let, B_e=20)
    assert "not of BOD₅" in refusal(Worksheet(S_0=cod).let, K_s=bod)
    assert "not of COD" in refusal(kinetics.MONOD, mu_m=3, S=cod, K_s=bod)
    assert "not of BOD₅" in refusal(explore, kinetics.MONOD, S=(0, cod), K_s=bod, mu_m=3)
    in_cod = {"influent_substrate": cod, "half_saturation": "60 mg COD/L"}
    assert "not of COD" in refusal(step_aeration.steady_state, **TRAIN | in_cod)
    loading = ["0.6 kg BOD/kg VSS/d", "0.4 kg BOD/kg VSS/d"]
    assert "COD, not of BOD" in refusal(decay.fit_line, sludge_ages=[5, 10], food_to_mass=loading)

    assert repr(cmas.steady_state(**PLANT | in_cod)) == repr(cmas.steady_state(**PLANT))
    assert not step_aeration.steady_state(**TRAIN | in_cod, bod5_ratio=1).washed_out
    plant = design.size_plant(**DESIGN | {"influent_bod": "250 mg BOD/L"})
    assert plant.volume == design.size_plant(**DESIGN).volume
