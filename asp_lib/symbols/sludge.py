"""Symbols for COD fractions and for active, endogenous and inert sludge."""

from asp_lib.core.quantities import (
    FRACTION,
    FRACTION_BELOW_ONE,
    NON_NEGATIVE,
    POSITIVE_FRACTION,
    Quantity,
)

S_ti = Quantity("S_ti", "influent COD", "mg/L", typical=(100, 2000))
f_us = Quantity(
    "f_us",
    "soluble inert fraction",
    "",
    FRACTION_BELOW_ONE,
    typical=(0.02, 0.25),
    aliases=("f_ns",),
)
f_up = Quantity(
    "f_up",
    "particulate inert fraction",
    "",
    FRACTION_BELOW_ONE,
    typical=(0, 0.3),
    aliases=("f_np",),
)

Y_h = Quantity("Y_h", "true yield on COD", "g VSS/g COD", POSITIVE_FRACTION, aliases=("Y_Hv",))
b_h = Quantity("b_h", "decay rate of active sludge", "/d", NON_NEGATIVE, aliases=("b_H",))
b_h20 = Quantity("b_h20", "decay rate of active sludge at 20 °C", "/d", NON_NEGATIVE)
f = Quantity("f", "endogenous residue fraction", "", FRACTION_BELOW_ONE)

X_a = Quantity("X_a", "active sludge", "mg VSS/L", NON_NEGATIVE, aliases=("X_BH",))
X_E = Quantity("X_E", "endogenous residue", "mg VSS/L", NON_NEGATIVE, aliases=("X_EH",))
X_I = Quantity("X_I", "inert organic solids", "mg VSS/L", NON_NEGATIVE)
f_av = Quantity("f_av", "active fraction of the VSS", "", FRACTION)
OUR = Quantity("OUR", "oxygen uptake rate", "mg O₂/(L·h)", NON_NEGATIVE, aliases=("O_c",))
