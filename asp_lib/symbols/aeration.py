"""Symbols for oxygen transfer and blowers."""

from asp_lib.symbols.quantity import ANY, NON_NEGATIVE, POSITIVE_FRACTION, Quantity, Range

C = Quantity("C", "dissolved oxygen", "mg O₂/L", NON_NEGATIVE, aliases=("DO",))
C_0 = Quantity("C_0", "initial dissolved oxygen", "mg O₂/L", NON_NEGATIVE)
dC_dt = Quantity("dC_dt", "rate of change of the DO", "mg O₂/(L·h)", ANY, written="dC/dt")
C_s = Quantity("C_s", "saturation at the surface, at sea level", "mg O₂/L")
C_s20 = Quantity("C_s20", "saturation at the surface, at sea level and 20 °C", "mg O₂/L")
C_inf = Quantity("C_inf", "saturation in the clean-water test", "mg O₂/L", written="C_∞")
C_f = Quantity("C_f", "saturation in the field", "mg O₂/L")
K_La = Quantity("K_La", "transfer coefficient in clean water", "/h")
K_f = Quantity("K_f", "transfer coefficient in the field", "/h")
t_m = Quantity("t_m", "time since the air was turned on", "min", NON_NEGATIVE)
C_set = Quantity("C_set", "set point of the DO", "mg O₂/L", NON_NEGATIVE)
K_min = Quantity("K_min", "transfer coefficient at the least air", "/h")
K_max = Quantity("K_max", "transfer coefficient at the most air", "/h")

T_K = Quantity("T_K", "absolute temperature", "K")
H = Quantity("H", "depth of the diffusers", "m", typical=(2, 8))
z = Quantity("z", "elevation", "m", Range(-500, 9000), typical=(-100, 3000))
Omega = Quantity("Omega", "air pressure as a share of that at sea level", written="Ω")
# Plain alpha is other books' name for the recycle ratio.
alpha_w = Quantity(
    "alpha_w", "alpha factor", "", Range(0, 1.5, low_allowed=False), typical=(0.3, 0.9)
)
beta_w = Quantity("beta_w", "beta factor", "", POSITIVE_FRACTION, typical=(0.9, 1))
F_d = Quantity("F_d", "fouling factor", "", POSITIVE_FRACTION, typical=(0.6, 1))

OTR = Quantity("OTR", "oxygen transfer rate", "kg O₂/d", NON_NEGATIVE, aliases=("AOTR",))
SOTR = Quantity("SOTR", "standard oxygen transfer rate", "kg O₂/d", NON_NEGATIVE)
f_field = Quantity("f_field", "ratio of field to standard transfer")
f_peak = Quantity("f_peak", "peak factor on oxygen demand", "", Range(1))
eta_s = Quantity(
    "eta_s",
    "standard transfer efficiency",
    "",
    POSITIVE_FRACTION,
    typical=(0.05, 0.55),
    aliases=("SOTE",),
)

p_a = Quantity("p_a", "air pressure at the site", "kPa")
p_out = Quantity("p_out", "pressure at the blower's outlet", "kPa")
p_L = Quantity("p_L", "pressure lost in pipes and diffusers", "kPa", NON_NEGATIVE, typical=(0, 20))
r_p = Quantity("r_p", "compression ratio", "", Range(1))
eta_b = Quantity("eta_b", "blower efficiency", "", POSITIVE_FRACTION, typical=(0.5, 0.9))
P_b = Quantity("P_b", "blower power", "kW", NON_NEGATIVE)
E_b = Quantity("E_b", "blower energy", "kWh/d", NON_NEGATIVE)
