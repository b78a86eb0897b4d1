"""The benchmark's part for ASM1, beside the package `bsm2-python`.

That package is large, so it gets an environment of its own, and only when this part is run.
"""

import json
import subprocess
import sys
import time
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from asp_lib.models import asm1 as model

PEER = "bsm2-python==0.0.16"
ENVIRONMENT = Path(__file__).resolve().parent.parent / "build" / "bsm2-python"
SWING = 0.5
BSM1: dict[str, Any] = {
    "flow": 18_446,
    "influent": {"S_I": 30, "S_S": 69.5, "X_I": 51.2, "X_S": 202.32, "X_BH": 28.17}
    | {"X_BA": 0, "X_P": 0, "S_O": 0, "S_NO": 0}
    | {"S_NH": 31.56, "S_ND": 6.95, "X_ND": 10.59, "S_ALK": 7},
    "volumes": [1000, 1000, 1333, 1333, 1333],
    "dissolved_oxygen": [0, 0, 1.718, 2.429, 0.491],
    "internal_recycle": 3,
    "recycle_ratio": 1,
    "sludge_age": 7.299,
    "temperature": 15,
}


def asm1() -> None:
    """Processor time for BSM1's steady state and for a day, against bsm2-python."""
    script = str(Path(__file__).with_name("benchmark_bsm2.py"))
    command = [_peers_python(), "-I", script, json.dumps(BSM1 | {"flow_swing": SWING})]
    theirs = json.loads(subprocess.check_output(command, text=True).splitlines()[-1])
    steady = partial(model.steady_state, **BSM1)
    day = partial(model.simulate, **BSM1, times=np.linspace(0, 1, 97), flow_swing=SWING)
    print("| | Ours, ms | The first call | bsm2-python, ms | Its warm-up | Times as fast |")
    for name, call in (("Steady state", steady), ("A day", day)):
        first, *later = 1000 * np.array(timeit.Timer(call, timer=time.process_time).repeat(12, 1))
        ours, other = np.median(later), 1000 * theirs[name]
        warm_up = f"{1000 * theirs['Warm-up']:,.0f}" if call is steady else ""
        timings = f"{ours:.0f} | {first:.0f} | {other:,.0f} | {warm_up}"
        print(f"| {name} | {timings} | {other / ours:,.0f} |")
    print("| Last tank | Ours | bsm2-python |")
    for (name, tanks), other in zip(steady().tanks.items(), theirs["Last tank"], strict=True):
        print(f"| {name} | {tanks[-1]:.5g} | {other:.5g} |")


def _peers_python() -> str:
    print(f"{PEER} takes 600 MB, and is kept in {ENVIRONMENT}.", flush=True)
    python = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    subprocess.run([python, "-I", "-m", "pip", "install", "--quiet", PEER], check=True)
    return str(python)
