"""Plants for the flowsheet's tests: the benchmark's, and random layouts."""

import numpy as np

from asp_lib.models.flowsheet import Plant, Pump, Settler, Tank
from tests.lib.asm1_by_hand import BSM1

SEWAGE = BSM1["influent"]
DRY = {"flow": 18_446, "influent": SEWAGE, "temperature": 15}
BENCHMARK = Plant(
    tanks={"1": Tank(1000), "2": Tank(1000)}
    | {
        name: Tank(1333, transfer=air, saturation=8)
        for name, air in {"3": "240 /d", "4": "240 /d", "5": "84 /d"}.items()
    },
    pumps={
        "recycle": Pump("5", "1", 55_338),
        "return": Pump("settler", "1", 18_446),
        "waste": Pump("settler", None, 385),
    },
    settler=Settler(area=1500, depth=4),
)


def weather(time, rain=1, **others):
    """The benchmark's sewage, with its flow multiplied and its strength divided by `rain`."""
    rain = np.array(rain)
    table = {"time": time, "flow": 18_446 * rain, "temperature": 15}
    return table | {name: amount / rain for name, amount in SEWAGE.items()} | others


def random_layout(seed):
    """Up to six tanks with any air, a split feed, pumps either way, and either kind of settler."""
    chance = np.random.RandomState(seed)

    def between(low, high):
        return float(low * (high / low) ** chance.rand())

    names = list("abcdef"[: chance.randint(1, 7)])
    airs = [{}, {"dissolved_oxygen": between(0.3, 4)}, {"transfer": f"{between(1, 15)} /h"}]
    tanks = {name: Tank(between(500, 5000), **airs[chance.randint(3)]) for name in names}
    pumps = {"return": Pump("settler", names[0], between(8000, 30_000))}
    pumps["waste"] = Pump(str(chance.choice([*names, "settler"])), None, between(60, 1500))
    for number in range(chance.randint(4) if len(names) > 1 else 0):
        source, target = map(str, chance.choice(names, 2, replace=False))
        most = 80_000 if source > target else 2000
        pumps[f"pump {number}"] = Pump(source, target, between(most / 10, most))
    dsvi = between(60, 300) if chance.rand() < 0.7 else None
    layered = Settler(between(400, 3000), between(2, 5), dsvi=dsvi, layers=chance.randint(3, 15))
    feed = dict(zip(names, chance.dirichlet(np.ones(len(names))), strict=True))
    return Plant(
        tanks=tanks, pumps=pumps, feed=feed, settler=layered if chance.rand() < 0.7 else Settler()
    )
