"""Symbols for tanks in series."""

from asp_lib.symbols.quantity import ANY, FRACTION, NON_NEGATIVE, Quantity

V_n = Quantity("V_n", "volume of one tank", "m³")
Q_n = Quantity("Q_n", "flow through the tank", "m³/d")
theta_n = Quantity("theta_n", "residence time in the tank", "d")
theta_pass = Quantity("theta_pass", "time for one pass through the tanks", "d")
f_feed = Quantity("f_feed", "share of the feed", "", FRACTION)
f_feed1 = Quantity("f_feed1", "share of the feed sent to tank 1", "", FRACTION)
f_feed2 = Quantity("f_feed2", "share of the feed sent to tank 2", "", FRACTION)
f_feed3 = Quantity("f_feed3", "share of the feed sent to tank 3", "", FRACTION)

S_in = Quantity("S_in", "substrate entering the tank", "mg/L", NON_NEGATIVE, of="substrate")
S_n = Quantity("S_n", "substrate in the tank", "mg/L", NON_NEGATIVE, of="substrate")
X_in = Quantity("X_in", "biomass entering the tank", "mg VSS/L", NON_NEGATIVE)
X_n = Quantity("X_n", "biomass in the tank", "mg VSS/L", NON_NEGATIVE)

L_x = Quantity("L_x", "solids load on the settler", "kg VSS/d", NON_NEGATIVE)
L_spare = Quantity("L_spare", "solids left over at the settler", "kg VSS/d", ANY)
