"""Symbols for Activated Sludge Model No. 1.

ASM1's notation is standard, and clashes with the book's: its X_I and Y_A are in COD, and a student
who types K_S, Y_H or S_O in another chapter means K_s, Y_h or S_0. So these symbols stay out of
the book's table. A question that lists them reads them, and `asp_lib.models.asm1` names them.
"""

from typing import Self

import sympy as sp

from asp_lib.symbols.quantity import FRACTION, NON_NEGATIVE, POSITIVE, Quantity, Range


class Local(Quantity):
    """A quantity that is known only where it is imported."""

    def __new__(
        cls, name: str, meaning: str, unit: str = "", valid: Range = NON_NEGATIVE, of: str = ""
    ) -> Self:
        self: Self = sp.Symbol.__xnew__(cls, name, real=True)
        self.meaning, self.unit, self.valid, self.of = meaning, unit, valid, of
        self.typical, self.familiar, self.aliases, self.written = None, (), (), name
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[object, ...], dict[str, object]]:
        return (self.name, self.meaning, self.unit, self.valid, self.of), {}


COMPONENTS = (
    Local("S_I", "soluble inert matter", "mg COD/L"),
    Local("S_S", "readily biodegradable substrate", "mg COD/L"),
    Local("X_I", "particulate inert matter", "mg COD/L"),
    Local("X_S", "slowly biodegradable substrate", "mg COD/L"),
    Local("X_BH", "heterotrophs", "mg COD/L"),
    Local("X_BA", "nitrifiers", "mg COD/L"),
    Local("X_P", "residue of decay", "mg COD/L"),
    Local("S_O", "dissolved oxygen", "mg O₂/L"),
    Local("S_NO", "nitrate", "mg N/L", of="nitrate"),
    Local("S_NH", "ammonia", "mg N/L", of="ammonia"),
    Local("S_ND", "soluble organic nitrogen", "mg N/L"),
    Local("X_ND", "particulate organic nitrogen", "mg N/L"),
    Local("S_ALK", "alkalinity", "mol/m³", of="charge"),
    Local("S_N2", "nitrogen gas", "mg N/L"),
)

PARAMETERS = (
    Local("mu_H", "maximum growth rate of heterotrophs", "/d"),
    Local("K_S", "half-saturation constant for substrate", "mg COD/L", POSITIVE),
    Local("K_OH", "heterotrophs' half-saturation constant for oxygen", "mg O₂/L", POSITIVE),
    Local("K_NO", "half-saturation constant for nitrate", "mg N/L", POSITIVE),
    Local("b_H", "death rate of heterotrophs", "/d"),
    Local("eta_g", "anoxic factor on growth"),
    Local("eta_h", "anoxic factor on hydrolysis"),
    Local("k_h", "maximum rate of hydrolysis", "/d"),
    Local("K_X", "half-saturation constant for hydrolysis", "g COD/g COD", POSITIVE),
    Local("mu_A", "maximum growth rate of nitrifiers", "/d"),
    Local("K_NH", "half-saturation constant for ammonia", "mg N/L", POSITIVE),
    Local("K_OA", "nitrifiers' half-saturation constant for oxygen", "mg O₂/L", POSITIVE),
    Local("b_A", "death rate of nitrifiers", "/d"),
    Local("k_a", "rate of ammonification", "L/(mg COD·d)"),
    Local("Y_H", "yield of heterotrophs", "g COD/g COD", Range(0, 1, False, False)),
    Local("Y_A", "yield of nitrifiers", "g COD/g N", Range(0, 4.57, False, False)),
    Local("f_P", "share of a dead cell that is residue", "", FRACTION),
    Local("i_XB", "nitrogen content of cells", "g N/g COD", FRACTION),
    Local("i_XP", "nitrogen content of residue", "g N/g COD", FRACTION),
)

RATE_NAMES = {n: Local(f"rho_{n}", f"rate of process {n}", "mg/(L·d)") for n in range(1, 9)}

# The book's own, for the rule by which a peak is estimated.
N_peak = Quantity("N_peak", "ammonia at the daily peak", "mg N/L", NON_NEGATIVE, of="ammonia")
