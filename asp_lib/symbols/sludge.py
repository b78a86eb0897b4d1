"""Symbols for COD fractions and for active, endogenous and inert sludge."""

from asp_lib.symbols.quantity import (
    FRACTION,
    FRACTION_BELOW_ONE,
    NON_NEGATIVE,
    POSITIVE_FRACTION,
    Quantity,
)

S_ti = Quantity("S_ti", "influent COD", "mg/L", typical=(100, 2000), of="COD")
f_us = Quantity(
    "f_us",
    "soluble inert fraction",
    "",
    FRACTION_BELOW_ONE,
    typical=(0.02, 0.25),
    aliases=("f_ns",),
    familiar=[0.07, 0.1],
)
f_up = Quantity(
    "f_up",
    "particulate inert fraction",
    "",
    FRACTION_BELOW_ONE,
    typical=(0, 0.3),
    aliases=("f_np",),
    familiar=[0.15, 0.1],
)

Y_h = Quantity("Y_h", "true yield on COD", "g VSS/g COD", POSITIVE_FRACTION, aliases=("Y_Hv",))
b_h = Quantity(
    "b_h", "decay rate of active sludge", "/d", NON_NEGATIVE, aliases=("b_H",), familiar=[0.24]
)
b_h20 = Quantity("b_h20", "decay rate of active sludge at 20 °C", "/d", NON_NEGATIVE)
b_E = Quantity("b_E", "breakdown rate of endogenous residue", "/d", NON_NEGATIVE)
f = Quantity("f", "endogenous residue fraction", "", FRACTION_BELOW_ONE)

X_a = Quantity("X_a", "active sludge", "mg VSS/L", NON_NEGATIVE, aliases=("X_BH",))
X_E = Quantity("X_E", "endogenous residue", "mg VSS/L", NON_NEGATIVE, aliases=("X_EH",))
X_I = Quantity("X_I", "inert organic solids", "mg VSS/L", NON_NEGATIVE)
f_av = Quantity("f_av", "active fraction of the VSS", "", FRACTION)
OUR = Quantity("OUR", "oxygen uptake rate", "mg O₂/(L·h)", NON_NEGATIVE, aliases=("O_c",))

S_usi = Quantity(
    "S_usi", "soluble inert COD", "mg/L", NON_NEGATIVE, aliases=("S_te", "USO"), of="COD"
)
S_upi = Quantity("S_upi", "particulate inert COD", "mg/L", NON_NEGATIVE, aliases=("UPO",), of="COD")
S_bi = Quantity("S_bi", "biodegradable COD", "mg/L", NON_NEGATIVE, of="COD")
ISS_i = Quantity("ISS_i", "influent inorganic solids", "mg ISS/L", NON_NEGATIVE, aliases=("X_Ioi",))
MS_ti = Quantity("MS_ti", "COD load", "kg COD/d")
MS_bi = Quantity("MS_bi", "biodegradable COD load", "kg COD/d", NON_NEGATIVE)
MS_upi = Quantity("MS_upi", "particulate inert COD load", "kg COD/d", NON_NEGATIVE)

MX_a = Quantity("MX_a", "mass of active sludge", "kg VSS", NON_NEGATIVE, aliases=("MX_BH",))
MX_E = Quantity("MX_E", "mass of endogenous residue", "kg VSS", NON_NEGATIVE)
MX_I = Quantity("MX_I", "mass of inert organic solids", "kg VSS", NON_NEGATIVE)
MX_v = Quantity("MX_v", "mass of volatile solids", "kg VSS", NON_NEGATIVE)
MX_ISS = Quantity("MX_ISS", "mass of inorganic solids", "kg ISS", NON_NEGATIVE, aliases=("MX_Io",))
MX_t = Quantity("MX_t", "mass of total solids", "kg TSS", NON_NEGATIVE)
f_ia = Quantity(
    "f_ia", "inorganic content of active sludge", "g ISS/g VSS", FRACTION, aliases=("f_iOHO",)
)
f_at = Quantity("f_at", "active fraction of the TSS", "", FRACTION)

MO_s = Quantity("MO_s", "oxygen for growth", "kg O₂/d", NON_NEGATIVE)
MO_e = Quantity("MO_e", "oxygen for endogenous respiration", "kg O₂/d", NON_NEGATIVE)
MS_te = Quantity("MS_te", "dissolved COD leaving", "kg COD/d", NON_NEGATIVE)
MS_w = Quantity("MS_w", "COD leaving as waste sludge", "kg COD/d", NON_NEGATIVE)
B_COD = Quantity("B_COD", "COD balance, out over in", "", NON_NEGATIVE)

f_n = Quantity("f_n", "nitrogen content of sludge", "g N/g VSS", FRACTION)
f_p = Quantity("f_p", "phosphorus content of sludge", "g P/g VSS", FRACTION)
N_s = Quantity("N_s", "nitrogen taken into sludge", "mg N/L", NON_NEGATIVE)
P_s = Quantity("P_s", "phosphorus taken into sludge", "mg P/L", NON_NEGATIVE)

b_dr = Quantity("b_dr", "death rate in death-regeneration", "/d", NON_NEGATIVE, written="b'_h")
f_dr = Quantity(
    "f_dr", "residue fraction in death-regeneration", "", FRACTION_BELOW_ONE, written="f'"
)
