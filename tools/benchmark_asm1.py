"""The benchmark's part for the flowsheet, beside the package `bsm2-python`.

That package is large, so it gets an environment of its own, and only when this part is run.
"""

import json
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from asp_lib.models.flowsheet import Plant, Pump, Readings, Settler, Tank

PEER = "bsm2-python==0.0.16"
ENVIRONMENT = Path(__file__).resolve().parent.parent / "build" / "bsm2-python"
SEWAGE = {"S_I": 30, "S_S": 69.5, "X_I": 51.2, "X_S": 202.32, "X_BH": 28.17}
SEWAGE |= {"S_NH": 31.56, "S_ND": 6.95, "X_ND": 10.59, "S_ALK": 7}
AVERAGE: dict[str, Any] = {"flow": 18_446, "influent": SEWAGE, "temperature": 15}


def bsm1(parts: int = 1) -> Plant:
    """The benchmark's plant, with each of its five tanks cut into `parts`."""
    tanks = [Tank(1000 / parts)] * 2
    tanks += [Tank(1333 / parts, transfer=f"{air} /d", saturation=8) for air in (240, 240, 84)]
    return Plant(
        tanks={str(number + 1): tanks[number // parts] for number in range(5 * parts)},
        pumps={
            "recycle": Pump(str(5 * parts), "1", 55_338),
            "return": Pump("settler", "1", 18_446),
            "waste": Pump("settler", None, 385),
        },
        settler=Settler(area=1500, depth=4),
    )


def on_and_off(now: Readings) -> dict[str, str]:
    return {"5": "240 /d" if now.tanks["5"]["S_NH"] > 2 else "0 /d"}


def proportional(now: Readings) -> dict[str, str]:
    return {"5": f"{np.clip(84 + 50 * (1 - now.tanks['5']['S_O']), 0, 360)} /d"}


def asm1() -> None:
    """Processor time for BSM1's 14 dry days against bsm2-python, and for more tanks."""
    script = str(Path(__file__).with_name("benchmark_bsm2.py"))
    command = [_peers_python(), "-I", script]
    compare(json.loads(subprocess.check_output(command, text=True).splitlines()[-1]))


def compare(theirs: dict[str, Any]) -> None:
    """Print our times and results beside those that benchmark_bsm2.py gave."""
    plant, columns = bsm1(), np.transpose(theirs["influent"])
    start = plant.steady_state(**AVERAGE)
    names = list(start.effluent)
    table = dict(zip(["time", *names, "flow", "temperature"], columns, strict=False))
    del table["TSS"]
    weeks = partial(plant.simulate, table, table["time"], start=start)
    print(f"| 14 dry days | Ours, s | Times as fast as bsm2-python's {theirs['seconds']:.1f} s |")
    for controller in (None, on_and_off, proportional):
        seconds = _seconds(partial(weeks, controller=controller))
        name = controller.__name__ if controller else "no controller"
        print(f"| {name} | {seconds:.2f} | {theirs['seconds'] / seconds:.0f} |")

    run, second = weeks(), table["time"] >= 7
    # Its error is in proportion to its step, so two steps show what it would give with none.
    print("| Second week, by flow | Ours | bsm2-python | At half its step | At no step |")
    for name, usual, finer in zip(names, *theirs["means"], strict=True):
        ours = np.average(run.effluent[name][second], weights=run.flow[second])
        others = (f"{x:.4g} ({x / ours - 1:+.2%})" for x in (usual, finer, 2 * finer - usual))
        print(f"| {name} | {ours:.4g} | {' | '.join(others)} |")

    print("| Tanks | Settler | Steady state, ms | That and a day's wave, ms |")
    day = {"time": [0, 1], "flow": 18_446, "temperature": 15} | SEWAGE
    for parts in (1, 4, 10, 40):
        for kind, each in (
            ("layers", bsm1(parts)),
            ("ideal", replace(bsm1(parts), settler=Settler())),
        ):
            steady = 1000 * _seconds(partial(each.steady_state, **AVERAGE))
            wave = 1000 * _seconds(partial(each.simulate, day, [1], flow_swing=0.5))
            print(f"| {5 * parts} | {kind} | {steady:.0f} | {wave:.0f} |")


def _seconds(call: Callable[[], object]) -> float:
    return float(np.median(timeit.Timer(call, timer=time.process_time).repeat(5, 1)))


def _peers_python() -> str:
    print(f"{PEER} takes 600 MB, and is kept in {ENVIRONMENT}.", flush=True)
    python = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    subprocess.run([python, "-I", "-m", "pip", "install", "--quiet", PEER], check=True)
    return str(python)
