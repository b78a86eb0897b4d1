"""Symbols for growth and for the complete-mix plant, which every chapter shares."""

from asp_lib.symbols.quantity import (
    ANY,
    FRACTION,
    NON_NEGATIVE,
    POSITIVE_FRACTION,
    Quantity,
    Range,
)

t = Quantity("t", "time", "d", NON_NEGATIVE)
T = Quantity("T", "temperature", "°C", Range(0, 60), typical=(12, 30), familiar=[20])

Q = Quantity("Q", "influent flow", "m³/d", aliases=("Q_0", "Q_i", "F_0"))
Q_r = Quantity("Q_r", "return flow", "m³/d", NON_NEGATIVE, aliases=("Q_s", "F_r", "RAS"))
Q_w = Quantity("Q_w", "waste flow", "m³/d", NON_NEGATIVE, aliases=("WAS",))
Q_e = Quantity("Q_e", "effluent flow", "m³/d")
Q_d = Quantity("Q_d", "flow from the dairy", "m³/d", NON_NEGATIVE)
S_d = Quantity("S_d", "substrate from the dairy", "mg/L", NON_NEGATIVE, of="substrate")
R = Quantity("R", "recycle ratio", "", NON_NEGATIVE, aliases=("alpha",))
V = Quantity("V", "reactor volume", "m³", aliases=("V_p", "V_r"))
theta = Quantity("theta", "hydraulic retention time", "d", aliases=("HRT", "R_h", "R_hn"))
theta_c = Quantity("theta_c", "sludge age", "d", typical=(1, 60), aliases=("SRT", "MCRT", "R_s"))
theta_c_min = Quantity("theta_c_min", "minimum sludge age", "d", written="theta_c,min")

S = Quantity("S", "substrate concentration", "mg/L", NON_NEGATIVE, aliases=("S_e",), of="substrate")
S_0 = Quantity(
    "S_0", "influent substrate", "mg/L", typical=(30, 2000), aliases=("S_o",), of="substrate"
)
S_min = Quantity("S_min", "lowest reachable substrate", "mg/L", NON_NEGATIVE, of="substrate")
X = Quantity("X", "biomass concentration", "mg VSS/L", NON_NEGATIVE, aliases=("MLVSS", "X_v"))
X_0 = Quantity("X_0", "initial or influent biomass", "mg VSS/L", NON_NEGATIVE, aliases=("X_o",))
X_e = Quantity("X_e", "effluent biomass", "mg VSS/L", NON_NEGATIVE)
X_r = Quantity("X_r", "return biomass", "mg VSS/L", aliases=("X_R", "X_u", "X_w"))
X_t = Quantity("X_t", "reactor solids", "mg TSS/L", typical=(1000, 8000), aliases=("MLSS", "X'"))
X_rt = Quantity("X_rt", "return solids", "mg TSS/L", typical=(3000, 15000), aliases=("X'_r",))
f_v = Quantity(
    "f_v",
    "volatile fraction",
    "g VSS/g TSS",
    POSITIVE_FRACTION,
    typical=(0.6, 0.9),
    aliases=("f_i",),
    familiar=[0.8, 0.75],
)
N_0 = Quantity("N_0", "influent ammonia", "mg N/L", NON_NEGATIVE, aliases=("N_o",), of="ammonia")
N = Quantity("N", "effluent ammonia", "mg N/L", NON_NEGATIVE, aliases=("N_ae",), of="ammonia")
SVI = Quantity("SVI", "sludge volume index", "mL/g", of="/TSS")

mu = Quantity("mu", "specific growth rate", "/d", NON_NEGATIVE, aliases=("mu_g",))
mu_m = Quantity(
    "mu_m", "maximum growth rate", "/d", typical=(0.2, 15), aliases=("mu_max",), familiar=[3]
)
mu_net = Quantity("mu_net", "net growth rate", "/d", ANY)
t_2 = Quantity("t_2", "doubling time", "d")
K_s = Quantity(
    "K_s", "half-saturation constant", "mg/L", typical=(1, 500), familiar=[60], of="substrate"
)
k = Quantity("k", "maximum uptake rate", "/d", aliases=("K",), of="substrate/VSS")
k_d = Quantity(
    "k_d",
    "decay rate",
    "/d",
    NON_NEGATIVE,
    typical=(0.02, 0.25),
    aliases=("mu_d",),
    familiar=[0.06],
)
Y = Quantity(
    "Y",
    "growth yield",
    "g VSS/g",
    POSITIVE_FRACTION,
    typical=(0.25, 0.8),
    aliases=("Y_X/S",),
    familiar=[0.5],
    of="VSS/substrate",
)
Y_obs = Quantity("Y_obs", "observed yield", "g VSS/g", of="VSS/substrate")
r_g = Quantity("r_g", "net biomass production rate", "mg VSS/(L·d)", ANY, aliases=("r'_g",))
r_su = Quantity("r_su", "substrate uptake rate", "mg/(L·d)", NON_NEGATIVE, of="substrate")
dX_dt = Quantity("dX_dt", "rate of change of biomass", "mg VSS/(L·d)", ANY, written="dX/dt")
dS_dt = Quantity(
    "dS_dt", "rate of change of substrate", "mg/(L·d)", ANY, written="dS/dt", of="substrate"
)
f_cv = Quantity("f_cv", "oxygen equivalent of cells", "g O₂/g VSS", familiar=[1.42, 1.48])

U = Quantity("U", "specific uptake rate", "/d", NON_NEGATIVE, of="substrate/VSS")
E = Quantity("E", "fraction of substrate removed", "", FRACTION)
FM = Quantity("FM", "food-to-microorganism ratio", "/d", written="F/M", of="substrate/VSS")
P_x = Quantity("P_x", "sludge production", "kg VSS/d", NON_NEGATIVE)
P_t = Quantity("P_t", "total sludge production", "kg TSS/d", NON_NEGATIVE)
MO_c = Quantity("MO_c", "oxygen demand for organics", "kg O₂/d", NON_NEGATIVE)
