"""Symbols for the design project."""

from asp_lib.symbols.quantity import NON_NEGATIVE, Quantity

V_anox = Quantity("V_anox", "volume of the anoxic tank", "m³", NON_NEGATIVE)
V_aer = Quantity("V_aer", "volume of the aerated tank", "m³")
DSVI_poor = Quantity("DSVI_poor", "DSVI in a spell of poor settling", "mL/g", of="/TSS")
f_dry = Quantity("f_dry", "peak factor on a dry day's flow")
N_permit = Quantity("N_permit", "limit on ammonia", "mg N/L", of="ammonia")
N_tpermit = Quantity("N_tpermit", "limit on total nitrogen", "mg N/L", of="total nitrogen")
