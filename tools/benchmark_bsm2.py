"""Time `bsm2-python` on BSM1. benchmark_asm1.py runs this in that package's own environment."""

import json
import sys
import time

import numpy as np
from bsm2_python.bsm1_ol import BSM1OL

STEPS_A_DAY = 96  # The package advises 1,440, which would be slower.
SETTLING_DAYS = 150  # from its own start; by then its results are steady to four figures
FLOW_COLUMN = 15


def main() -> None:
    """Print the seconds that it takes to settle and to follow one day, and its steady state."""
    case = json.loads(sys.argv[1])
    days = np.arange((SETTLING_DAYS + 2) * STEPS_A_DAY) / STEPS_A_DAY
    influent = case["influent"]
    solids = 0.75 * sum(influent[name] for name in ("X_I", "X_S", "X_BH"))
    row = [0, *influent.values(), solids, case["flow"], case["temperature"], 0, 0, 0, 0, 0]
    table = np.tile(np.array(row, float), (len(days), 1))
    table[:, 0] = days
    wave = case["flow_swing"] * np.sin(2 * np.pi * days)
    table[:, FLOW_COLUMN] *= np.where(days >= SETTLING_DAYS, 1 + wave, 1)
    plant = BSM1OL(data_in=table, timestep=1 / STEPS_A_DAY)

    def seconds(first: int, last: int) -> float:
        start = time.process_time()
        for step in range(first, last):
            plant.step(step)
        return time.process_time() - start

    settled = SETTLING_DAYS * STEPS_A_DAY
    found: dict[str, object] = {"Warm-up": seconds(0, 2)}  # numba compiles in the first steps
    found["Steady state"] = seconds(2, settled)
    found["Last tank"] = plant.y_out5[: len(influent)].tolist()
    found["A day"] = seconds(settled, settled + STEPS_A_DAY)
    print(json.dumps(found))


if __name__ == "__main__":
    main()
