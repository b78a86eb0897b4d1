"""Symbols for the BOD design procedure."""

from asp_lib.symbols.quantity import ANY, FRACTION, NON_NEGATIVE, POSITIVE_FRACTION, Quantity, Range

B_e = Quantity("B_e", "total effluent BOD₅", "mg/L", of="BOD₅")
B_x = Quantity("B_x", "BOD₅ of the effluent solids", "mg/L", NON_NEGATIVE, of="BOD₅")
X_et = Quantity("X_et", "effluent solids", "mg TSS/L", NON_NEGATIVE)
f_b = Quantity("f_b", "biodegradable fraction of the effluent solids", "", FRACTION)
f_5 = Quantity(
    "f_5", "ratio of BOD₅ to BODu", "", POSITIVE_FRACTION, typical=(0.45, 0.75), of="BOD₅/BODu"
)
E_t = Quantity("E_t", "fraction of total BOD₅ removed", "", FRACTION)

# Below washout its formula may be negative, which the chapter has the student check.
S_real = Quantity("S_real", "soluble BOD₅ reached", "mg/L", ANY, of="substrate")
Q_wn = Quantity("Q_wn", "net waste flow", "m³/d", NON_NEGATIVE)
L_u = Quantity("L_u", "BODu removed", "kg/d", NON_NEGATIVE, of="BODu")
L_v = Quantity("L_v", "volumetric load", "kg/(m³·d)", of="substrate")

rho_a = Quantity("rho_a", "density of air", "kg/m³", of="air")
w_O = Quantity("w_O", "mass fraction of oxygen in air", "", POSITIVE_FRACTION)
eta = Quantity(
    "eta",
    "oxygen transfer efficiency in the field",
    "",
    POSITIVE_FRACTION,
    typical=(0.04, 0.4),
    aliases=("OTE",),
    familiar=[0.08],
)
F_air = Quantity("F_air", "safety factor on the air", "", Range(1))
G_t = Quantity("G_t", "theoretical air flow", "m³ air/d", NON_NEGATIVE)
G_a = Quantity("G_a", "actual air flow", "m³ air/d", NON_NEGATIVE)
G_d = Quantity("G_d", "design air flow", "m³/min", NON_NEGATIVE, of="air")
g_Q = Quantity("g_Q", "air per volume treated", "m³/m³", NON_NEGATIVE, of="air")
g_S = Quantity("g_S", "air per mass of BOD₅ removed", "m³/kg", NON_NEGATIVE, of="air/BOD₅")

MO_n = Quantity("MO_n", "oxygen demand for nitrification", "kg O₂/d", NON_NEGATIVE)
G_n = Quantity("G_n", "design air flow with nitrification", "m³/min", NON_NEGATIVE, of="air")
M_alk = Quantity("M_alk", "alkalinity consumed", "kg CaCO₃/d", NON_NEGATIVE)
