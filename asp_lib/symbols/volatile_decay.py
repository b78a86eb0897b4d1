"""Symbols for the batch digester and the apparent decay rate."""

from asp_lib.symbols.quantity import ANY, FRACTION, NON_NEGATIVE, Quantity

X_a0 = Quantity("X_a0", "initial active sludge", "mg VSS/L", NON_NEGATIVE)

f_ox = Quantity("f_ox", "fraction of the COD oxidised", "", FRACTION)
f_ws = Quantity("f_ws", "fraction of the COD wasted as sludge", "", FRACTION)

Y_g = Quantity("Y_g", "gross yield of VSS", "g VSS/g COD")
f_L = Quantity("f_L", "lasting fraction of new VSS", "", FRACTION)
b_loss = Quantity("b_loss", "true loss rate of VSS", "/d", NON_NEGATIVE)

Y_app = Quantity("Y_app", "apparent yield", "g VSS/g COD", written="Y'")
# Scatter can put a fitted intercept on either side of zero.
b_v = Quantity("b_v", "apparent decay rate", "/d", ANY)
r_squared = Quantity("r_squared", "share of the variation explained", "", FRACTION, written="r²")
