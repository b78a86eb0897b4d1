"""Symbols for nitrification and plant operation."""

from asp_lib.symbols.quantity import FRACTION_BELOW_ONE, NON_NEGATIVE, Quantity, Range

_PER_DEGREE = Range(0.5, 2)

mu_A = Quantity("mu_A", "maximum growth rate of nitrifiers", "/d", aliases=("mu_Am",))
mu_A20 = Quantity(
    "mu_A20", "maximum growth rate of nitrifiers at 20 °C", "/d", typical=(0.3, 1), familiar=[0.45]
)
K_n = Quantity("K_n", "half-saturation constant for ammonia", "mg N/L", of="ammonia")
K_n20 = Quantity("K_n20", "half-saturation constant for ammonia at 20 °C", "mg N/L", of="ammonia")
b_A = Quantity("b_A", "decay rate of nitrifiers", "/d", NON_NEGATIVE)
b_A20 = Quantity("b_A20", "decay rate of nitrifiers at 20 °C", "/d", NON_NEGATIVE)
theta_A = Quantity("theta_A", "temperature factor for the growth of nitrifiers", "", _PER_DEGREE)
theta_K = Quantity("theta_K", "temperature factor for their half-saturation", "", _PER_DEGREE)
theta_b = Quantity("theta_b", "temperature factor for their decay", "", _PER_DEGREE)
K_O = Quantity("K_O", "half-saturation constant for oxygen", "mg O₂/L")
mu_AO = Quantity("mu_AO", "maximum growth rate of nitrifiers at this DO", "/d", NON_NEGATIVE)
Y_A = Quantity("Y_A", "yield of nitrifiers", "g VSS/g N")
f_x = Quantity("f_x", "unaerated fraction", "", FRACTION_BELOW_ONE, typical=(0, 0.6))
N_av = Quantity("N_av", "available ammonia", "mg N/L", NON_NEGATIVE, of="ammonia")
X_nit = Quantity("X_nit", "nitrifiers", "mg VSS/L", NON_NEGATIVE, aliases=("X_BA",))

T_hi = Quantity("T_hi", "summer temperature", "°C", Range(0, 60), typical=(12, 30))
T_lo = Quantity("T_lo", "winter temperature", "°C", Range(0, 60), typical=(12, 30))
g_L = Quantity("g_L", "yearly growth in load", "", Range(0, 1), typical=(0, 0.2))
a_Q = Quantity("a_Q", "daily swing in flow", "", FRACTION_BELOW_ONE)
V_b = Quantity("V_b", "volume of the sludge blanket", "m³")
