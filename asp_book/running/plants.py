"""The plant of chapter 15, at any size, and the weather that it meets."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from asp_lib.models.flowsheet import Plant, Pump, Settler, Tank

SEWAGE = {"S_I": 30, "S_S": 70, "X_I": 50, "X_S": 200, "X_BH": 30}
SEWAGE |= {"S_NH": 32, "S_ND": 7, "X_ND": 11, "S_ALK": 7}
FLOW, TEMPERATURE, USUAL_DSVI, DEPTH = 20_000, 15, 120, 3
DRY: dict[str, Any] = {"flow": FLOW, "influent": SEWAGE, "temperature": TEMPERATURE}
AERATED = ("first", "second")


def plant_for(flow: float = FLOW, dsvi: float = USUAL_DSVI) -> Plant:
    """Our plant, with its tanks, settler and pumps in proportion to a mean `flow` in m³/d."""
    volume = 0.15 * flow
    return Plant(
        tanks={"anoxic": Tank(volume)} | dict.fromkeys(AERATED, Tank(volume, dissolved_oxygen=2)),
        pumps={
            "recycle": Pump("second", "anoxic", 2 * flow),
            "return": Pump("settler", "anoxic", flow),
            "waste": Pump("settler", None, flow / 50),
        },
        settler=Settler(area=flow / 20, depth=DEPTH, dsvi=dsvi),
    )


def with_fixed_air(plant: Plant, first: float, second: float) -> Plant:
    """The same `plant`, with a K_La in /h for its `first` and `second` aerated tanks."""
    blown = {
        name: Tank(plant.tanks[name].volume, transfer=f"{transfer} /h")
        for name, transfer in zip(AERATED, (first, second), strict=True)
    }
    return replace(plant, tanks={**plant.tanks, **blown})


def weather(days: ArrayLike, rain: ArrayLike = 1, flow: float = FLOW) -> dict[str, Any]:
    """A table for these `days`, on which `rain` multiplies the dry `flow` and brings no load."""
    factor = np.asarray(rain, dtype=float)
    table = {"time": days, "flow": flow * factor, "temperature": TEMPERATURE}
    return table | {name: amount / factor for name, amount in SEWAGE.items()}
