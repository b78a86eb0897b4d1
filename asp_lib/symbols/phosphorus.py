"""Symbols for phosphorus removal. The subscript "an" marks the anaerobic tank and its recycle."""

from asp_lib.symbols.quantity import (
    FRACTION,
    FRACTION_BELOW_ONE,
    NON_NEGATIVE,
    Quantity,
    Range,
)

f_an = Quantity("f_an", "anaerobic fraction", "", Range(0, 1, False, False), typical=(0.05, 0.3))
# For a table of choices, where f_x's "unaerated fraction" would seem to mean both tanks.
f_anox = Quantity("f_anox", "anoxic fraction", "", FRACTION_BELOW_ONE)
n_an = Quantity("n_an", "number of anaerobic tanks", "", Range(1))
R_an = Quantity("R_an", "anaerobic recycle ratio", "")
N_an = Quantity("N_an", "nitrate in the anaerobic recycle", "mg N/L", NON_NEGATIVE, of="nitrate")
O_an = Quantity("O_an", "oxygen in the anaerobic recycle", "mg O₂/L", NON_NEGATIVE)
X_an = Quantity("X_an", "solids in the anaerobic tank", "mg TSS/L")
V_an = Quantity("V_an", "anaerobic volume", "m³")

S_VFA = Quantity("S_VFA", "volatile fatty acids", "mg/L", NON_NEGATIVE, of="COD")
S_lost = Quantity("S_lost", "COD lost to nitrate and oxygen", "mg/L", NON_NEGATIVE, of="COD")
S_ferm = Quantity("S_ferm", "COD left to ferment", "mg/L", NON_NEGATIVE, of="COD")
S_esc = Quantity("S_esc", "COD that escapes unfermented", "mg/L", NON_NEGATIVE, of="COD")
S_PAO = Quantity("S_PAO", "COD stored by the PAOs", "mg/L", NON_NEGATIVE, of="COD")
K_ferm = Quantity("K_ferm", "fermentation constant", "L/(mg VSS·d)")
f_esc = Quantity("f_esc", "share that escapes unfermented", "", FRACTION)

b_PAO = Quantity("b_PAO", "decay rate of PAOs", "/d", NON_NEGATIVE)
f_PAO = Quantity("f_PAO", "residue fraction of PAOs", "", FRACTION_BELOW_ONE)
MX_PAO = Quantity("MX_PAO", "mass of PAOs", "kg VSS", NON_NEGATIVE)
MX_EP = Quantity("MX_EP", "mass of the PAOs' residue", "kg VSS", NON_NEGATIVE)
MX_dead = Quantity("MX_dead", "mass of dead volatile solids", "kg VSS", NON_NEGATIVE)
MX_grit = Quantity("MX_grit", "mass of the influent's inorganic solids", "kg ISS", NON_NEGATIVE)
MX_pp = Quantity("MX_pp", "mass of polyphosphate", "kg ISS", NON_NEGATIVE)
MO_PAO = Quantity("MO_PAO", "oxygen for the PAOs' endogenous respiration", "kg O₂/d", NON_NEGATIVE)
f_pp = Quantity("f_pp", "most polyphosphate in PAOs", "g P/g VSS", FRACTION)
f_rel = Quantity("f_rel", "phosphate released for COD stored", "g P/g COD")
f_ip = Quantity("f_ip", "inorganic solids in polyphosphate", "g ISS/g P")
f_pt = Quantity("f_pt", "phosphorus content of the solids", "g P/g TSS", FRACTION)

P_ti = Quantity("P_ti", "influent phosphorus", "mg P/L", NON_NEGATIVE)
P_PAO = Quantity("P_PAO", "room for polyphosphate in the PAOs", "mg P/L", NON_NEGATIVE)
P_pot = Quantity("P_pot", "phosphorus removal potential", "mg P/L", NON_NEGATIVE)
P_pp = Quantity("P_pp", "phosphorus stored as polyphosphate", "mg P/L", NON_NEGATIVE)
P_an = Quantity("P_an", "phosphate leaving the anaerobic tank", "mg P/L", NON_NEGATIVE)
P_anox = Quantity("P_anox", "phosphate in the anoxic tank", "mg P/L", NON_NEGATIVE)
P_e = Quantity("P_e", "effluent phosphate", "mg P/L", NON_NEGATIVE)
P_te = Quantity("P_te", "effluent total phosphorus", "mg P/L", NON_NEGATIVE)
P_max = Quantity("P_max", "limit on phosphorus", "mg P/L")
M_Fe = Quantity("M_Fe", "daily use of ferric chloride", "kg/d", NON_NEGATIVE)
