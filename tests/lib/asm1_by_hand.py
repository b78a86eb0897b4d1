"""ASM1 and its plant typed out again in plain Python, and random plants to try both on.

Nothing here comes from the model but its constants, so the two check each other.
"""

import math
from types import SimpleNamespace

import numpy as np
from scipy.integrate import odeint, solve_ivp

from asp_lib import asm1
from asp_lib.models.methods import processes

NAMES = "S_I S_S X_I X_S X_BH X_BA X_P S_O S_NO S_NH S_ND X_ND S_ALK".split()  # noqa: SIM905
BSM1 = {"flow": 18_446, "volumes": [1000, 1000, 1333, 1333, 1333], "temperature": 15}
BSM1 |= {"dissolved_oxygen": [0, 0, 1.718, 2.429, 0.491], "sludge_age": 7.299}
BSM1 |= {"internal_recycle": 3, "recycle_ratio": 1}
BSM1["influent"] = {"S_I": 30, "S_S": 69.5, "X_I": 51.2, "X_S": 202.32, "X_BH": 28.17}
BSM1["influent"] |= {"S_NH": 31.56, "S_ND": 6.95, "X_ND": 10.59, "S_ALK": 7}
MLE = {"flow": 24_875, "volumes": [3305, 5169], "dissolved_oxygen": [0, 2], "temperature": 16}
MLE |= {"internal_recycle": 5.4, "recycle_ratio": 1, "sludge_age": 15}
MLE["influent"] = {"S_I": 45, "S_S": 165, "X_I": 10, "X_S": 255}
MLE["influent"] |= {"S_NH": 39.1, "S_ND": 3.7, "X_ND": 5.5, "S_ALK": 5}


def reactions(tank, k):
    _, food, _, slow, cells, nitrifiers, _, oxygen, nitrate, ammonia, urea, protein, _ = tank
    with_air = oxygen / (k.K_OH + oxygen)
    with_nitrate = (1 - with_air) * nitrate / (k.K_NO + nitrate)
    growth = k.mu_H * food / (k.K_S + food) * cells
    aerobic, anoxic = growth * with_air, growth * k.eta_g * with_nitrate
    nitrifying = k.mu_A * ammonia / (k.K_NH + ammonia) * oxygen / (k.K_OA + oxygen) * nitrifiers
    dead = k.b_H * cells + k.b_A * nitrifiers
    digesting = k.k_h * cells / (k.K_X * cells + slow + 1e-12) * (with_air + k.eta_h * with_nitrate)
    made = nitrifying / k.Y_A - anoxic * (1 - k.Y_H) / (2.86 * k.Y_H)
    freed = k.k_a * urea * cells - k.i_XB * (aerobic + anoxic + nitrifying) - nitrifying / k.Y_A
    return [
        0,
        digesting * slow - (aerobic + anoxic) / k.Y_H,
        0,
        (1 - k.f_P) * dead - digesting * slow,
        aerobic + anoxic - k.b_H * cells,
        nitrifying - k.b_A * nitrifiers,
        k.f_P * dead,
        aerobic * (1 - 1 / k.Y_H) + nitrifying * (1 - 4.57 / k.Y_A),
        made,
        freed,
        digesting * protein - k.k_a * urea * cells,
        (k.i_XB - k.f_P * k.i_XP) * dead - digesting * protein,
        (freed - made) / 14,
    ]


def integrated(plant, days, start=None, swing=0):
    """Each tank on each day, from `start` or else from a thick sludge."""
    k = SimpleNamespace(**asm1.constants_at(plant["temperature"]) | plant.get("constants", {}))
    volumes, held = np.array(plant["volumes"], float), np.array(plant["dissolved_oxygen"], float)
    fed = np.array([plant["influent"].get(name, 0) for name in NAMES])
    solid = np.array([name[0] == "X" for name in NAMES])
    inner, returned = (
        plant[name] * plant["flow"] for name in ("internal_recycle", "recycle_ratio")
    )
    wasted = volumes.sum() / plant["sludge_age"]

    def change(state, day):
        tanks = state.reshape(-1, 13)
        flow = plant["flow"] * (1 + swing * math.sin(2 * math.pi * day))
        underflow = np.where(solid, flow + returned - wasted, returned) * tanks[-1]
        through = flow + inner + returned
        entering = np.vstack([flow * fed + inner * tanks[-1] + underflow, through * tanks[:-1]])
        slopes = (entering - through * tanks) / volumes[:, None]
        slopes += [reactions(tank, k) for tank in np.maximum(tanks, 0).tolist()]
        slopes[held > 0, 7] = 0
        return slopes.ravel()

    if start is None:
        start = np.tile(fed, (len(volumes), 1)).astype(float)
        start[:, 4:6] = 5000 + 300 * plant["sludge_age"] * plant["flow"] / volumes.sum(), 300
        start[:, 7] = held
    accuracy = {"rtol": 1e-6, "atol": 1e-7, "mxstep": 50_000, "hmax": 0.02 if swing else 0}
    path = odeint(change, np.ravel(start), [0, *days], **accuracy)[1:]
    return path.reshape(len(days), -1, 13)


def random_plant(seed):
    """From one tank to four, with or without air, from washout to a very old sludge."""
    chance = np.random.RandomState(seed)

    def between(low, high):
        return float(low * (high / low) ** chance.rand())

    count, flow, hrt = chance.randint(1, 5), between(10, 1e6), between(0.05, 3)
    shares = chance.uniform(0.1, 1, count)
    usual = BSM1["influent"] | {"X_BH": 5, "S_O": 1, "S_NO": 5, "X_BA": 0.2, "X_P": 1}
    rare = ("X_BH", "X_BA", "S_O", "S_NO", "X_P")
    return {
        "flow": flow,
        "influent": {
            name: amount * between(0.2, 5)
            for name, amount in usual.items()
            if chance.rand() < (0.25 if name in rare else 0.85)
        },
        "volumes": list(hrt * flow * shares / shares.sum()),
        "dissolved_oxygen": [between(0.05, 6) * (chance.rand() < 0.6) for _ in range(count)],
        "internal_recycle": between(0.1, 30) * (chance.rand() < 0.8),
        "recycle_ratio": between(0.1, 3),
        "sludge_age": hrt * between(1, 500),
        "temperature": chance.uniform(3, 35),
    }


def stacked(result):
    """A result's concentrations, with the components on the last axis."""
    return np.stack([result.tanks[name] for name in NAMES], axis=-1)


def benchmark_by_hand(table, days, start):
    """BSM1's tanks, and its layers' solids, on each day, with the benchmark's own flux."""
    volumes, air = np.array(BSM1["volumes"])[:, None], np.array([0, 0, 240, 240, 84])
    solid = np.array([name[0] == "X" for name in NAMES])
    weights = 0.75 * solid * (np.array(NAMES) != "X_ND")

    def change(state, day):
        def now(name):
            return np.interp(day, table["time"], table.get(name, 0 * table["time"]))

        tanks, layers = state[:65].reshape(5, 13), state[65:].reshape(10, 8)
        flow, fed, feed = now("flow"), np.array([now(n) for n in NAMES]), tanks[-1] @ weights
        underflow = tanks[-1] * layers[-1, 7] / feed
        underflow[~solid] = layers[-1, :7]
        through, up, down = flow + 55_338 + 18_446, (flow - 385) / 1500, (18_446 + 385) / 1500
        first = flow * fed + 55_338 * tanks[-1] + 18_446 * underflow
        slopes = (np.vstack([first, through * tanks[:-1]]) - through * tanks) / volumes
        k = SimpleNamespace(**processes.constants_at(now("temperature")))
        slopes += [reactions(tank, k) for tank in tanks.tolist()]
        slopes[:, 7] += air * (8 - tanks[:, 7])
        rising, entering = up * (layers[1:5] - layers[:4]), np.r_[tanks[-1, ~solid], feed]
        moved = np.vstack(
            [rising, (up + down) * (entering - layers[4]), -down * np.diff(layers[4:], axis=0)]
        )
        flocs = layers[:, 7] - 0.00228 * feed
        own = layers[:, 7] * np.clip(
            474 * (np.exp(-0.000576 * flocs) - np.exp(-0.00286 * flocs)), 0, 250
        )
        clear = (np.arange(9) < 4) & (layers[1:, 7] <= 3000)
        moved[:, 7] -= np.diff(
            np.r_[0, np.where(clear, own[:-1], np.minimum(own[:-1], own[1:])), 0]
        )
        return np.r_[slopes.ravel(), moved.ravel() / 0.4]

    tanks = np.array([[tank[name] for name in NAMES] for tank in start.tanks.values()])
    state = np.r_[tanks.ravel(), np.c_[np.tile(tanks[-1, ~solid], (10, 1)), start.layers].ravel()]
    path = solve_ivp(
        lambda day, y: change(y, day), (0, days[-1]), state, t_eval=days, rtol=1e-4
    ).y.T
    return path[:, :65].reshape(-1, 5, 13), path[:, 65:].reshape(-1, 10, 8)[..., 7]
