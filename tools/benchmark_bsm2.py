"""Time `bsm2-python` on BSM1's dry weeks. benchmark_asm1.py runs this, in another environment."""

import json
import time
from importlib.resources import files
from typing import Any

import numpy as np
from bsm2_python.bsm1_ol import BSM1OL

STEP = 1 / 1440  # d, as the package advises
SETTLING_DAYS, SETTLING_STEP = 150, 1 / 96  # by then its results are steady to four figures
AVERAGE = [30, 69.5, 51.2, 202.32, 28.17, 0, 0, 0, 0, 31.56, 6.95, 10.59, 7, 211.2675, 18_446, 15]
FLOW = 14


def dry_weeks(dry: Any, settled: Any, step: float) -> tuple[float, list[float]]:
    """The seconds that the 14 days take from a settled plant, and the second week's means."""
    # It holds each row until the next, so give it one for each step, read linearly as ours are.
    days = np.arange(0, dry[-1, 0], step)
    table = np.column_stack([np.interp(days + step / 2, dry[:, 0], column) for column in dry.T])
    table[:, 0] = days
    plant = BSM1OL(data_in=table, timestep=step)
    for unit in (*(f"reactor{number}" for number in range(1, 6)), "settler", "ys_out", "y_out5_r"):
        setattr(plant, unit, getattr(settled, unit))
    steps, start = len(plant.timesteps), time.process_time()
    for number in range(steps):
        plant.step(number)
    seconds = time.process_time() - start
    week = plant.ys_eff_all[:steps][plant.simtime[:steps] >= 7]
    return seconds, np.average(week[:, :FLOW], axis=0, weights=week[:, FLOW]).tolist()


def settled() -> Any:
    """The plant at rest on the average influent. Numba compiles meanwhile."""
    days = np.arange(0, SETTLING_DAYS + 1, SETTLING_STEP)
    table = np.array([[day, *AVERAGE, 0, 0, 0, 0, 0] for day in days])
    plant = BSM1OL(data_in=table, timestep=SETTLING_STEP)
    for number in range(round(SETTLING_DAYS / SETTLING_STEP)):
        plant.step(number)
    return plant


def main() -> None:
    """Print the influent, the time at the advised step, and the means at that and at half of it."""
    dry = np.loadtxt(str(files("bsm2_python") / "data" / "dryinfluent.csv"), delimiter=",")
    seconds, means = dry_weeks(dry, settled(), STEP)
    finer = dry_weeks(dry, settled(), STEP / 2)[1]
    print(json.dumps({"influent": dry.tolist(), "seconds": seconds, "means": [means, finer]}))


if __name__ == "__main__":
    main()
