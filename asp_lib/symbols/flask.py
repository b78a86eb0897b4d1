"""Symbols for a flask that is fed drop by drop."""

from asp_lib.symbols.quantity import NON_NEGATIVE, Quantity

r_f = Quantity("r_f", "rate at which substrate is fed", "mg/(L·d)", NON_NEGATIVE, of="substrate")
m_s = Quantity(
    "m_s", "substrate burnt for maintenance", "g/(g VSS·d)", NON_NEGATIVE, of="substrate/VSS"
)
