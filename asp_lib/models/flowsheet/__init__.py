"""Any plant of tanks, pumps and a settler, in any weather, by ASM1 (chapter 15)."""

from asp_lib.models.flowsheet.layout import Pump, Settler, Tank
from asp_lib.models.flowsheet.plant import Plant
from asp_lib.models.flowsheet.results import Readings, Run, State
from asp_lib.models.methods.processes import Process

__all__ = ["Plant", "Process", "Pump", "Readings", "Run", "Settler", "State", "Tank"]
