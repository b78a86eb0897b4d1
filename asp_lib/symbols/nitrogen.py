"""Symbols for nitrogen removal and alkalinity."""

from asp_lib.symbols.quantity import ANY, NON_NEGATIVE, Quantity, Range

N_us = Quantity("N_us", "soluble inert nitrogen", "mg N/L", NON_NEGATIVE, aliases=("N_ousi",))
N_c = Quantity("N_c", "nitrification capacity", "mg N/L", NON_NEGATIVE)
N_n = Quantity("N_n", "effluent nitrate", "mg N/L", NON_NEGATIVE, aliases=("N_ne",), of="nitrate")
N_ni = Quantity("N_ni", "influent nitrate", "mg N/L", NON_NEGATIVE, of="nitrate")
N_x = Quantity("N_x", "nitrate in the anoxic tank", "mg N/L", NON_NEGATIVE, of="nitrate")
N_g = Quantity("N_g", "nitrogen turned to gas", "mg N/L", NON_NEGATIVE)
N_te = Quantity("N_te", "effluent total nitrogen", "mg N/L", NON_NEGATIVE, of="total nitrogen")
N_max = Quantity("N_max", "limit on total nitrogen", "mg N/L", of="total nitrogen")
SF = Quantity("SF", "safety factor on nitrifier growth", "", Range(1), typical=(1, 4))
# Negative when even a fully aerated reactor lacks the margin.
f_xm = Quantity("f_xm", "largest unaerated fraction", "", Range(high=1))

a = Quantity("a", "internal recycle ratio", "", NON_NEGATIVE, aliases=("IR",))
a_opt = Quantity("a_opt", "optimum internal recycle ratio", "", NON_NEGATIVE)
O_a = Quantity("O_a", "dissolved oxygen in the internal recycle", "mg O₂/L", NON_NEGATIVE)
O_r = Quantity(
    "O_r", "dissolved oxygen in the return flow", "mg O₂/L", NON_NEGATIVE, aliases=("O_s",)
)
e_n = Quantity("e_n", "oxygen equivalent of nitrate", "g O₂/g N")
L_O = Quantity("L_O", "recycled oxygen, counted as nitrate", "mg N/L", NON_NEGATIVE)
L_n = Quantity("L_n", "load on the anoxic tank", "mg N/L", NON_NEGATIVE)

S_rb = Quantity(
    "S_rb", "readily biodegradable COD", "mg/L", NON_NEGATIVE, aliases=("S_bsi",), of="COD"
)
K_1 = Quantity("K_1", "fast denitrification rate", "g N/(g VSS·d)")
K_2 = Quantity("K_2", "slow denitrification rate", "g N/(g VSS·d)")
D_1 = Quantity("D_1", "potential from readily biodegradable COD", "mg N/L", NON_NEGATIVE)
D_2 = Quantity("D_2", "potential from slowly biodegradable COD", "mg N/L", NON_NEGATIVE)
D_p = Quantity("D_p", "denitrification potential", "mg N/L", NON_NEGATIVE, aliases=("D_p1",))
f_x1 = Quantity("f_x1", "anoxic fraction that the fast rate needs", "", NON_NEGATIVE)

MO_d = Quantity("MO_d", "oxygen recovered by denitrification", "kg O₂/d", NON_NEGATIVE)
MO_t = Quantity("MO_t", "total oxygen demand", "kg O₂/d", NON_NEGATIVE)

Alk_i = Quantity("Alk_i", "influent alkalinity", "mg CaCO₃/L", NON_NEGATIVE)
# Negative when more acid is made than the water can neutralise.
Alk_e = Quantity("Alk_e", "effluent alkalinity", "mg CaCO₃/L", ANY)
Alk_min = Quantity("Alk_min", "alkalinity to be left", "mg CaCO₃/L", NON_NEGATIVE)
Alk_d = Quantity("Alk_d", "alkali dose", "mg CaCO₃/L", NON_NEGATIVE)
M_dose = Quantity("M_dose", "daily use of alkali", "kg CaCO₃/d", NON_NEGATIVE)
