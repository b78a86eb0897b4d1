"""The day on which a student's controller saves air, and the month in which they run a plant."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from asp_book.running.control import Trial
from asp_book.running.plants import (
    AERATED,
    DEPTH,
    DRY,
    SEWAGE,
    TEMPERATURE,
    USUAL_DSVI,
    plant_for,
    weather,
    with_fixed_air,
)
from asp_lib.core.quantities import Values
from asp_lib.core.types import Array
from asp_lib.models.flowsheet import Readings, Run
from asp_lib.symbols import C, DSVI_poor, E_b, N, Q, T_lo, X_et, f_q
from asp_lib.symbols.asm1 import Local
from asp_tutor.maths.spelling import joined
from asp_tutor.questions import Need

_TRANSFER, _PUMPED = Local("K_La", "transfer coefficient", "/h"), Local("Q", "flow", "m³/d")
t_storm, t_cold, t_poor = (
    Local(f"t_{name}", f"day on which the {what} begins")
    for name, what in (("storm", "storm"), ("cold", "cold spell"), ("poor", "poor settling"))
)

PEAK_PERMIT, DAYS_ENERGY, FIXED_AIR = 3, 4300, 6.5  # mg N/L, kWh and /h
AMMONIA_PERMIT, NITRATE_PERMIT, SOLIDS_PERMIT = 4, 15, 110  # mg/L
ENERGY_ALLOWED, PUMPING = 0.235, 0.01  # kWh for each m³ of dry-weather flow, and each m³ pumped
MONTH, COLD_DAYS = 30, 8


@cache
def day_trial() -> Trial:
    """Our plant with fixed air, from six in the morning. A cannery washes down after noon."""
    table = weather([0, 0.35, 0.4, 0.6, 0.65, 1])
    table["S_NH"] = SEWAGE["S_NH"] + np.array([0, 0, 23, 23, 0, 0])
    return Trial(
        with_fixed_air(plant_for(), FIXED_AIR, FIXED_AIR),
        table,
        times=np.linspace(0, 1, 97),
        hours=0.25,
        flow_swing=0.4,
        controls=dict.fromkeys(AERATED, (_TRANSFER, 12)),
        start=plant_for().steady_state(**DRY),
    )


def day_needs(run: Run) -> list[Need]:
    """The permit, and the bill."""
    worst = run.effluent_ammonia.argmax()
    hour, quarter = divmod((24 + int(worst)) % 96, 4)
    highest = max(run.tanks[name]["S_O"][1:].max() for name in AERATED)
    return [
        Need(
            "Highest ammonia",
            run.effluent_ammonia[worst],
            N.unit,
            f"It peaks at {hour:02}:{15 * quarter:02}, when the two tanks hold "
            + " and ".join(f"{run.tanks[name]['S_O'][worst]:.1f}" for name in AERATED)
            + " mg/L of oxygen.",
            at_most=PEAK_PERMIT,
        ),
        Need(
            "Blowers' energy",
            run.aeration_energy[1:].mean(),
            E_b.unit,
            f"The oxygen reaches {highest:.1f} mg/L, and the ammonia falls as low as "
            f"{run.effluent_ammonia[1:].min():.1f} mg N/L.",
            at_most=DAYS_ENERGY,
        ),
    ]


def my_air(now: Readings) -> dict[str, str]:
    ammonia = now.tanks["second"]["S_NH"]
    air = min(2 + 2 * ammonia, 12)  # /h
    return {"first": f"{air} /h", "second": f"{air} /h"}


def month_trial(numbers: Values) -> Trial:
    """A student's own plant, through its storm, its cold spell and its poor settling."""
    flow, storm, cold, poor = (numbers[q] for q in (Q, t_storm, t_cold, t_poor))
    rainy = storm + np.array([0, 0.1, 1, 1.1])
    chilly = cold + np.array([0, 1, COLD_DAYS - 1, COLD_DAYS])
    days = np.unique([0, *rainy, *chilly, poor, poor + 2, MONTH])
    table = weather(days, np.interp(days, rainy, [1, numbers[f_q], numbers[f_q], 1]), flow)
    coldest = numbers[T_lo]
    table["temperature"] = np.interp(days, chilly, [TEMPERATURE, coldest, coldest, TEMPERATURE])
    table["dsvi"] = np.interp(days, [poor, poor + 2], [USUAL_DSVI, numbers[DSVI_poor]])
    pumps = {"recycle": 4 * flow, "return": 2 * flow, "waste": flow / 20}
    controls: dict[str, Any] = dict.fromkeys(AERATED, (C, 3))
    controls |= {name: (_PUMPED, most) for name, most in pumps.items()} | {"feed": None}
    times = np.arange(24 * MONTH + 1) / 24
    return Trial(
        plant_for(flow), table, times, hours=6, flow_swing=0.3, controls=controls, tolerance=5e-3
    )


def daily(run: Run, values: Array) -> Array:
    """Each day's mean of hourly `values`, weighted by the flow of the `run`."""
    return np.average(values[1:].reshape(-1, 24), axis=1, weights=run.flow[1:].reshape(-1, 24))


def month_needs(run: Run, numbers: Values) -> list[Need]:
    """The permit's three limits, and the bill."""
    ammonia = daily(run, run.effluent_ammonia)
    day, hour = int(ammonia.argmax()), int(run.effluent_solids.argmax())
    noon, nitrifiers = 24 * day + 6, run.tanks["second"]["X_BA"]
    first_day = int(np.argmax(ammonia > AMMONIA_PERMIT))
    pumped = np.sum([*run.pumps.values()], axis=0)
    air, pumping = run.aeration_energy[1:].mean(), PUMPING * pumped[1:].mean()
    oxygen = np.mean([run.tanks[name]["S_O"][1:] for name in AERATED])
    return [
        Need(
            "Worst day's ammonia",
            ammonia[day],
            N.unit,
            f"It is first too high on day {first_day}. The worst is day {day}, "
            f"{_trouble(day, numbers)}. At noon the water was at {run.temperature[noon]:.3g} °C, "
            f"and the last tank held {nitrifiers[noon]:.0f} mg COD/L of nitrifiers, against "
            f"{nitrifiers[0]:.0f} at the start. {_in_force(run, noon)}",
            at_most=AMMONIA_PERMIT,
        ),
        Need(
            "Highest solids",
            run.effluent_solids[hour],
            X_et.unit,
            f"They peak on day {hour // 24}, {_trouble(hour // 24, numbers)}. The "
            f"blanket stood at {run.blanket[hour]:.1f} m of the settler's {DEPTH} m, and the "
            f"settler was fed at {run.mlss[hour]:,.0f} mg/L. {_in_force(run, hour)}",
            at_most=SOLIDS_PERMIT,
        ),
        Need(
            "Mean nitrate",
            daily(run, run.effluent_nitrate).mean(),
            N.unit,
            "The anoxic tank removes nitrate only while it gets both the feed and the recycle, "
            "and oxygen in the recycle hinders it. Over the month it got "
            f"{100 * run.feed['anoxic'][1:].mean():.0f} % of the feed, and the mean recycle was "
            f"{run.pumps['recycle'][1:].mean():,.0f} m³/d.",
            at_most=NITRATE_PERMIT,
        ),
        Need(
            "Mean energy",
            air + pumping,
            E_b.unit,
            f"The pumps take {pumping:,.0f} kWh/d. The blowers take {air:,.0f}, at a mean oxygen "
            f"of {oxygen:.1f} mg/L.",
            at_most=ENERGY_ALLOWED * numbers[Q],
        ),
    ]


def _in_force(run: Run, hour: int) -> str:
    """The settings at that `hour`, since one that was never put back is a common slip."""
    shares = (f"{100 * fed[hour]:.0f} % to `{name}`" for name, fed in run.feed.items() if fed[hour])
    flows = (f"the {name} at {flow[hour]:,.0f} m³/d" for name, flow in run.pumps.items())
    return f"Your feed then went {joined(shares)}, with {joined(flows)}."


def troubles(numbers: Values) -> dict[str, tuple[float, float]]:
    """The days on which each trouble begins and ends."""
    storm, cold = numbers[t_storm], numbers[t_cold]
    return {
        "storm": (storm, storm + 1.1),
        "cold spell": (cold, cold + COLD_DAYS),
        "bulking": (numbers[t_poor], MONTH),
    }


def _trouble(day: int, numbers: Values) -> str:
    for name, (first, last) in troubles(numbers).items():
        if first <= min(day, MONTH - 1) < last:
            return "while the sludge settles poorly" if name == "bulking" else f"in the {name}"
    return "in ordinary weather"


def my_orders(now: Readings, Q: float, t_storm: float, t_cold: float, t_poor: float) -> Any:
    orders = {"feed": {"anoxic": 1}, "recycle": 2 * Q, "waste": 0.02 * Q, "second": 2}
    if t_storm + 1 <= now.time < t_cold + 6:  # grow nitrifiers for the cold
        orders["waste"] = 0.01 * Q
    if now.time >= t_cold + 6:  # thin the sludge before it bulks
        orders["waste"] = 0.026 * Q
    if t_storm <= now.time <= t_storm + 1 or now.time >= t_poor:  # spare the settler
        orders["feed"] = {"anoxic": 0.25, "second": 0.75}
        orders["recycle"] = 0
        orders["second"] = 3
    return orders


def steadily(**orders: Any) -> Callable[[Readings], dict[str, Any]]:
    """A controller that always gives the same `orders`."""
    return lambda now: orders
