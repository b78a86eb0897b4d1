"""From a plant's records to the flows, strengths and peaks of a design (chapter 9)."""

from asp_lib.models.loads.basis import FLOW_WEIGHTED_COD, PEAK_FACTOR, Basis, design_basis
from asp_lib.models.loads.record import COLUMNS, Record, fill_in
from asp_lib.models.loads.screening import screen

__all__ = [
    "COLUMNS",
    "FLOW_WEIGHTED_COD",
    "PEAK_FACTOR",
    "Basis",
    "Record",
    "design_basis",
    "fill_in",
    "screen",
]
