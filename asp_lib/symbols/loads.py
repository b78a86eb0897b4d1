"""Symbols for loads and peaks taken from a plant's records."""

from asp_lib.symbols.quantity import NON_NEGATIVE, POSITIVE_FRACTION, Quantity, Range

Q_dry = Quantity("Q_dry", "flow on a dry day", "m³/d")
Q_wet = Quantity("Q_wet", "flow on a wet day", "m³/d")
S_dry = Quantity("S_dry", "COD on a dry day", "mg/L", of="COD")
S_wet = Quantity("S_wet", "COD on a wet day", "mg/L", of="COD")

N_ti = Quantity("N_ti", "influent TKN", "mg N/L", NON_NEGATIVE, of="TKN")
r_CB = Quantity("r_CB", "ratio of COD to BOD₅", "", Range(1), typical=(1.5, 2.8), of="COD/BOD₅")
r_NC = Quantity("r_NC", "ratio of TKN to COD", "g N/g COD", POSITIVE_FRACTION, typical=(0.05, 0.15))
r_AN = Quantity("r_AN", "ratio of ammonia to TKN", "", POSITIVE_FRACTION)

Q_sampled = Quantity("Q_sampled", "mean flow on the days with a COD", "m³/d")
S_month = Quantity("S_month", "peak month's COD load ÷ mean flow", "mg/L")
B_month = Quantity("B_month", "peak month's BOD₅ load ÷ mean flow", "mg/L")
N_month = Quantity("N_month", "peak month's TKN load ÷ mean flow", "mg N/L", NON_NEGATIVE)

f_month = Quantity("f_month", "peak-month factor on load", "", Range(1), typical=(1, 1.6))
f_day = Quantity("f_day", "peak-day factor on flow", "", Range(1), typical=(1, 4))
f_hour = Quantity("f_hour", "peak-hour factor on that day's flow", "", Range(1), typical=(1, 3))
F_out = Quantity("F_out", "outlier limit", "", Range(1, low_allowed=False))
