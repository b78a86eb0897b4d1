"""Exercises for the start page."""

from functools import partial

from asp_lib.models import cmas
from asp_lib.symbols import Q, Q_e, Q_r, Q_w, V
from asp_tutor import explore
from asp_tutor.questions import Balance, Calculation, Choice, Function, Mistake, Question, Vary


def tank_volume(side: float, depth: float) -> float:
    return side**2 * depth


EXERCISES: dict[str, Question] = {
    "0.1": Calculation(
        "Time in the tank",
        "A tank of [[V]] receives [[Q]]. For how many hours does the water stay, on average?",
        given={V: Vary(3000, 2500, 4000, 100), Q: Vary(12_000, 10_000, 15_000, 500)},
        steps=[cmas.HRT],
        unit="h",
        mistakes=[
            Mistake("That is the time in days. A day has 24 hours.", gives=V / Q / 24),
            Mistake("That multiplies the days by 60. A day has 24 hours.", gives=60 * V / Q / 24),
            Mistake(
                "Flow over volume is the number of tankfuls in a day. Turn it the other way up.",
                gives=Q / V / 24,
            ),
        ],
        hints=["How long would this flow take to fill the empty tank?", "Divide $V$ by $Q$."],
        lesson="This is the hydraulic retention time, or HRT.",
    ),
    "0.2": Choice(
        "Three measures of one sample",
        "One sample of domestic sewage is tested three ways. Which order of results do you expect?",
        options={
            "COD < BOD₅ < BODu": "The chemical test also burns what bacteria cannot, so COD is "
            "the largest.",
            "BODu < BOD₅ < COD": "BOD₅ stops after five days, before the bacteria have finished.",
            "BOD₅ < BODu < COD": "Five days is not long enough to finish, and bacteria can never "
            "burn everything that a strong oxidant can.",
        },
        answer="c",
        hints=["Which test is stopped early? Which one does not rely on bacteria?"],
    ),
    "0.3": Balance(
        "Where the water goes",
        "Draw a boundary round the aeration tank, its settler and the return pipe. A flow $Q$ "
        "enters. The effluent is $Q_e$, the waste sludge is $Q_w$ and the return sludge is $Q_r$. "
        "Write an equation which says that as much water leaves as enters.",
        gains={Q: "the water that enters"},
        losses={Q_e: "the water that leaves as effluent", Q_w: "the water in the waste sludge"},
        strays={Q_r: "The return sludge stays inside the boundary, so it is not in the balance."},
        also=[Q_r],
        hints=["Which pipes cross the boundary?", "One flow enters, and two leave."],
        lesson="That is a **balance**. Any arrangement of it would have been accepted.",
    ),
    "0.4": Function(
        "A square tank",
        "A tank has a square floor. Complete the function that gives its volume, from the length "
        "of a side and the depth of the water, both in metres.",
        model=tank_volume,
        returns=["the volume in m³"],
        usual={"side": 30, "depth": 4},
        ranges={"side": (10, 60), "depth": (3, 6)},
        mistakes={
            "That is the area of one wall. Square the side.": lambda side, depth: side * depth,
            "That doubles the side. A power takes two stars.": lambda side, depth: side * 2 * depth,
            "That is the area of the floor.": lambda side, depth: side**2,
        },
        then=partial(explore, side=(10, 60, 30), depth=(3, 6, 4), ylabel="Volume (m³)"),
        hints=["The floor's area is `side**2`. Multiply it by the depth."],
        lesson="A function that passes can be put to use.",
        next_cell="Run the next cell.",
    ),
}
