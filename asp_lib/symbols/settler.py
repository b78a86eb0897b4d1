"""Symbols for settling and cost."""

from asp_lib.symbols.quantity import NON_NEGATIVE, POSITIVE_FRACTION, Quantity, Range

f_q = Quantity("f_q", "peak factor", "", Range(1), typical=(1.2, 5), aliases=("PWWF/ADWF",))
Q_p = Quantity("Q_p", "peak flow", "m³/d", aliases=("PWWF",))
A = Quantity("A", "settler area", "m²", aliases=("A_ST",))
D = Quantity("D", "settler diameter", "m")
q_o = Quantity("q_o", "overflow rate", "m/d", aliases=("OR", "q_0"))
q_L = Quantity("q_L", "weir loading", "m³/(m·d)", aliases=("WL",))
L_w = Quantity("L_w", "weir length", "m", aliases=("L",))

SV_30 = Quantity("SV_30", "settled volume", "mL/L", Range(0, 1000, low_allowed=False))
DSVI = Quantity(
    "DSVI", "diluted sludge volume index", "mL/g", typical=(50, 250), familiar=[100], of="/TSS"
)
SSVI = Quantity("SSVI", "stirred sludge volume index", "mL/g", of="/TSS")
V_0 = Quantity("V_0", "unhindered settling velocity", "m/h", typical=(1.5, 20))
n = Quantity("n", "hindrance coefficient", "m³/kg", typical=(0.1, 1.2), of="/TSS")
V_s = Quantity("V_s", "settling velocity", "m/h", NON_NEGATIVE)
f_r = Quantity("f_r", "flux rating", "", POSITIVE_FRACTION, typical=(0.6, 0.9))

u = Quantity("u", "underflow velocity", "m/h")
X_s = Quantity("X_s", "solids in a layer of the settler", "mg TSS/L", NON_NEGATIVE)
X_L = Quantity("X_L", "limiting concentration", "mg TSS/L")
h_free = Quantity("h_free", "depth above the blanket", "m")
j_0 = Quantity("j_0", "flux constant", "kg/(m²·h)", aliases=("V_0/n",), of="TSS")
j_g = Quantity("j_g", "gravity flux", "kg/(m²·h)", NON_NEGATIVE, of="TSS")
j_t = Quantity("j_t", "total flux", "kg/(m²·h)", NON_NEGATIVE, of="TSS")
j_a = Quantity("j_a", "applied flux", "kg/(m²·h)", of="TSS")
j_L = Quantity("j_L", "limiting flux", "kg/(m²·h)", NON_NEGATIVE, of="TSS")
X_nb = Quantity("X_nb", "nitrifiers in the blanket", "mg VSS/L", NON_NEGATIVE)

n_R = Quantity("n_R", "number of reactors")
n_S = Quantity("n_S", "number of settlers")
c_R = Quantity("c_R", "reactor price factor")
c_S = Quantity("c_S", "settler price factor")
C_R = Quantity("C_R", "cost of the reactors")
C_S = Quantity("C_S", "cost of the settlers")
C_t = Quantity("C_t", "total cost")
