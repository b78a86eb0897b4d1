"""Exercises for chapter 13."""

from functools import partial

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Number, Values
from asp_lib.models import asm1, nitrification
from asp_lib.models.asm1 import S_S, Y_A, Y_H
from asp_lib.symbols.asm1 import RATE_NAMES, Local
from asp_lib.symbols.quantity import ANY
from asp_tutor import explore
from asp_tutor.questions import (
    Balance,
    Brief,
    Calculation,
    Choice,
    Formula,
    Function,
    Mistake,
    Need,
    Question,
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    C, K_n, K_O, N_peak, N_permit, Q, SF, S_in, V, b_A, c_R, f_dry, f_x, mu_A, mu_AO, theta_c,
)  # fmt: skip

_OXYGEN_ENTRY = Local("nu_O", "entry for oxygen", "g O₂/g COD", ANY)
_AEROBIC, _ANOXIC, _DEATH, _HYDROLYSIS = (RATE_NAMES[number] for number in (1, 2, 4, 7))
_THROUGH = Q * S_in - Q * S_S
_PEAK = [nitrification.OXYGEN_LIMITED_GROWTH, asm1.SAFETY_FACTOR, asm1.PEAK_AMMONIA]


def anammox_rate(S_O: float, S_NH: float, S_NO2: float, X_AN: float) -> float:
    ammonia = S_NH / (0.7 + S_NH)
    nitrite = S_NO2 / (0.5 + S_NO2)
    no_oxygen = 0.1 / (0.1 + S_O)
    return 0.08 * ammonia * nitrite * no_oxygen * X_AN


def _on(amount: float, half: float) -> float:
    return amount / (half + amount)


def _plant_for_a_peak(given: Values) -> tuple[list[Need], dict[str, Number]]:
    values = evaluate(given, *_PEAK)
    needs = [
        Need(
            "Nitrifiers' safety factor",
            values[SF],
            "",
            "Even at top speed the nitrifiers cannot take the peak load, so the ammonia piles up.",
            at_least=given[f_dry],
        ),
        Need(
            "Ammonia at the peak",
            np.where(values[SF] > given[f_dry], values[N_peak], np.inf),
            N_peak.unit,
            "The nitrifiers have too little speed in hand. Keep more of them with an older "
            "sludge, or let each work faster with more oxygen.",
            at_most=given[N_permit],
        ),
    ]
    return needs, {"the reactor": given[c_R] * given[theta_c], "the air": 5000 / (10 - given[C])}


def _plant_at_one_price(given: Values) -> tuple[list[Need], dict[str, Number]]:
    return _plant_for_a_peak(given | {c_R: 60})


_PERMIT_FOR_A_PEAK = (
    "No sample from your plant may hold more than [[N_permit]] of ammonia, and the day's peak "
    "load is [[f_dry]] times the mean. In winter $\\mu_A$ = [[mu_A]] and $b_A$ = [[b_A]]. The "
    "switches are half on at [[K_n]] and at [[K_O]]. The anoxic fraction is [[f_x]]. The "
    "regulator judges the peak by section 13.4's estimate, with the whole of that factor.\n\n"
)
_PRICE_OF_AIR = (
    "More oxygen is harder to dissolve, so the air costs $5000/(10 - C)$ a day at a DO of $C$. "
    "The prices are illustrative."
)
_AGE_AND_OXYGEN = {"sludge_age": (theta_c, 4, 40), "dissolved_oxygen": (C, 0.5, 6)}
_METHOD_FOR_A_PEAK = (
    "Find the safety factor that a peak of [[f_dry]] and a limit of [[N_permit]] ask for. Choose "
    "a DO, slow $\\mu_A$ by its switch, and solve the safety factor's equation for the sludge "
    "age. Price that plant, and do the same for other DOs."
)
_HINTS_FOR_A_PEAK = [
    "Exercise 13.6 gives the safety factor that you need.",
    "For a DO of 1, 2, 3 and 4 mg/L, find the sludge age that gives it. Round each up to a tenth "
    "of a day, and compare the costs.",
]


EXERCISES: dict[str, Question] = {
    "13.1": Formula(
        "Complete a row",
        "Some simulators split nitrification in two. In the second step, bacteria turn nitrite "
        "into nitrate. To grow 1 g of cells, as COD, they take $1/Y_A$ g of nitrite nitrogen and "
        "make as much nitrate nitrogen. A gram of nitrite nitrogen counts as −3.43 g of COD. What "
        "is this row's entry for oxygen, with its sign?",
        answer=Equation(_OXYGEN_ENTRY, 1 - 1.14 / Y_A),
        mistakes={
            1.14 / Y_A - 1: "That is the oxygen used. What a process uses has a negative entry.",
            -1.14 / Y_A: "The new cells hold 1 g of COD, which was not burnt. Count them too.",
            1.14 / Y_A: "Count the 1 g of COD in the new cells, and remember that oxygen is used.",
            -1 - 1.14 / Y_A: "Check the sign of the cells. COD that is kept in them saves oxygen.",
            1 - 4.57 / Y_A: "That is the whole way from ammonia. The nitrite that is used has "
            "had 3.43 g of its oxygen already.",
            1 - 3.43 / Y_A: "That is the first step, from ammonia to nitrite. This row uses "
            "nitrite, at −3.43, and makes nitrate, at −4.57.",
            1 - 8 / Y_A: "The nitrite is used, so its entry is negative as well as its COD.",
            1 + 3.43 / Y_A: "The nitrate that is made counts too, at −4.57.",
        },
        hints=[
            "The row has four entries that carry COD: cells, nitrite, nitrate and oxygen.",
            "Multiply each entry by its COD, which is 1, −3.43, −4.57 and −1. The sum is zero.",
        ],
        lesson="You needed no experiment but the one for the yield. Conservation gave the rest, "
        "and that is how every new row is made.",
    ),
    "13.2": Function(
        "Write a rate",
        "Anammox bacteria, `X_AN`, are missing from ASM1. They need both ammonia `S_NH` and "
        "nitrite `S_NO2`, and oxygen `S_O` stops them. Write the rate of their growth in ASM1's "
        "way. Take their maximum growth rate as 0.08 /d. Their switches are half on at 0.7 mg/L "
        "of ammonia, 0.5 of nitrite and 0.1 of oxygen. These constants are illustrative.",
        model=anammox_rate,
        returns=["the rate in mg COD/(L·d)"],
        usual={"S_O": 0.05, "S_NH": 5, "S_NO2": 1, "X_AN": 800},
        edges={
            "with no oxygen": {"S_O": 0},
            "with no nitrite": {"S_NO2": 0},
            "with no ammonia": {"S_NH": 0},
        },
        ranges={"S_O": (0.02, 8), "S_NH": (0.2, 10), "S_NO2": (0.2, 5), "X_AN": (100, 2000)},
        mistakes={
            "Oxygen stops these bacteria, so its switch has the constant on top.": (
                lambda S_O, **rest: anammox_rate(0, **rest) * _on(S_O, 0.1)
            ),
            "There is no switch for oxygen.": lambda S_O, **rest: anammox_rate(0, **rest),
            "There is no switch for nitrite.": lambda **case: anammox_rate(**case | {"S_NO2": 1e9}),
            "There is no switch for ammonia.": lambda **case: anammox_rate(**case | {"S_NH": 1e9}),
            "That is the growth of one gram. Multiply by the cells.": (
                lambda **case: anammox_rate(**case | {"X_AN": 1})
            ),
            "Multiply the switches. If they are added, no one of them can stop the growth.": (
                lambda S_O, S_NH, S_NO2, X_AN: (
                    0.08 * X_AN * (_on(S_NH, 0.7) + _on(S_NO2, 0.5) + _on(0.1, S_O))
                )
            ),
            "The constants for ammonia and nitrite have changed places.": (
                lambda S_O, S_NH, S_NO2, X_AN: anammox_rate(S_O, S_NO2, S_NH, X_AN)
            ),
        },
        then=partial(
            explore,
            S_O=(0, 2, 0.1),
            S_NO2=(0, 5, 1),
            S_NH=5,
            X_AN=800,
            ylabel="Growth, in mg COD/(L·d)",
        ),
        hints=[
            "A rate is a maximum, times one switch for each thing that matters, times the cells.",
            "What is needed has the switch $S/(K + S)$. What is in the way has $K/(K + S)$.",
        ],
        lesson="With its row, that would be a ninth process. The simulator needs nothing else.",
    ),
    "13.3": Balance(
        "Read a column",
        "A flow $Q$ passes through a tank of volume $V$, and brings readily biodegradable COD at "
        "$S_{in}$. The tank holds $S_S$. Write its steady balance on $S_S$, with $\\rho_1$ for "
        "the rate of process 1, and so on. Type that as `rho_1`.",
        gains={
            Q * S_in: "the substrate that flows in",
            V * _HYDROLYSIS: "the substrate that hydrolysis makes",
        },
        losses={
            Q * S_S: "the substrate that flows out",
            V * _AEROBIC / Y_H: "the substrate eaten in aerobic growth",
            V * _ANOXIC / Y_H: "the substrate eaten in anoxic growth",
        },
        strays={
            V * _DEATH: "Dead cells become $X_S$. They reach this column only by hydrolysis.",
            V * RATE_NAMES[5]: "Dead nitrifiers become $X_S$ too, and must be digested first.",
            V * RATE_NAMES[3]: "Nitrifiers eat no COD, so row 3 has no entry in this column.",
            V * RATE_NAMES[8]: "Row 8 moves only nitrogen, and has no entry in this column.",
        },
        mistakes={
            _THROUGH + V * (_HYDROLYSIS - _AEROBIC - _ANOXIC): "Multiply each rate by its entry. "
            "A gram of new cells takes $1/Y_H$ grams of substrate.",
            _THROUGH + V * (_HYDROLYSIS - Y_H * (_AEROBIC + _ANOXIC)): "The yield is cells made "
            "for each gram eaten. The rates count cells, so divide them by it.",
            _THROUGH + _HYDROLYSIS - (_AEROBIC + _ANOXIC) / Y_H: "The rates are for one unit of "
            "volume. Multiply them by $V$.",
        },
        constants={Y_H: 0.67},
        also=RATE_NAMES.values(),
        hints=[
            "Find $S_S$ on the map of the matrix. Which three rows have a sign there?",
            "Each gives a term: the volume, times the row's entry, times the row's rate.",
        ],
        lesson="Hydrolysis is the only source of easy food inside the plant. Once the influent's "
        "share has gone, it sets the pace of both kinds of growth.",
    ),
    "13.4": Choice(
        "Find the mistake",
        "A consultant sets up ASM1 from a chapter 6 design at 20 °C.\n\n"
        "1. The yield is 0.45 g VSS/g COD, so I set $Y_H$ = 0.45 × 1.48 = 0.67.\n"
        "2. The alkalinity is 300 mg CaCO₃/L, so I set $S_{ALK}$ = 6 mol/m³.\n"
        "3. A batch test gave $b_h$ = 0.24 /d, so I set $b_H$ = 0.24 /d.\n"
        "4. The model gives 4,440 mg/L of heterotrophs, so I report 3,000 mg VSS/L.\n\n"
        "Where is the first fault?",
        options={
            "Line 1: a yield is the same in every model.": "Its number depends on its unit. ASM1 "
            "weighs cells as COD, so the factor of 1.48 is right.",
            "Line 2: it should be 3 mol/m³.": "A mole of CaCO₃ is 100 g, but it takes up two moles "
            "of acid. ASM1 counts the acid, at 50 g a mole.",
            "Line 3: the two rates mean different things.": "The batch test gives the net loss. In "
            "ASM1 most of what dies is grown again, so cells must die at 0.62 /d to be lost at "
            "0.24. With 0.24, the model holds far too many.",
            "Line 4: it should be multiplied by 1.48.": "A gram of VSS is 1.48 g of COD, so the "
            "COD is the larger number. Dividing is right.",
        },
        answer="c",
        hints=["Three lines change a unit, and one does not.", "What becomes of a dead cell?"],
    ),
    "13.5": Calculation(
        "The peak, by hand",
        "In winter a plant's nitrifiers have $\\mu_A$ = [[mu_A]] and $b_A$ = [[b_A]]. Their "
        "switches are half on at [[K_n]] and at [[K_O]]. The sludge age is [[theta_c]], the anoxic "
        "fraction is [[f_x]], and the aerated tank holds [[C]]. At the day's peak, the nitrifiers' "
        "load is [[f_dry]] times its mean. Estimate the ammonia then.",
        given={
            mu_A: Vary(0.45, 0.42, 0.5, 0.01),
            b_A: 0.04,
            K_n: 0.7,
            K_O: 0.4,
            theta_c: Vary(16, 15, 19, 1),
            f_x: 0.3,
            C: 1.8,
            f_dry: Vary(1.5, 1.3, 1.6, 0.1),
        },
        steps=_PEAK,
        tolerance=0.02,
        mistakes=[
            Mistake("That is the steady state, at the mean load.", uses={f_dry: 1}),
            Mistake(
                "That is the steady ammonia times the peak factor. Monod's curve bends, so the "
                "ammonia rises by more than the load does.",
                gives=f_dry * K_n / (SF - 1),
            ),
            Mistake(
                "That factor is for the nitrifiers' load already. Use the whole of it.",
                uses={f_dry: 1 + 0.6 * (f_dry - 1)},
            ),
            Mistake("The oxygen is not ample. Its switch slows the growth.", uses={mu_AO: mu_A}),
            Mistake("Nitrifiers grow only in the aerated part of the reactor.", uses={f_x: 0}),
            Mistake("The nitrifiers must make up for their decay too.", uses={b_A: 0}),
        ],
        hints=[
            "Slow $\\mu_A$ by the oxygen's switch. Then find the safety factor.",
            "The safety factor is the most growth that they could manage, over the growth that "
            "makes up for decay and wasting.",
        ],
        lesson="The safety factor is [[SF]], and the peak uses [[f_dry]] of it.",
    ),
    "13.6": Steps(
        "How much safety is enough?",
        "A permit limits the ammonia at the peak to $N_\\mathrm{peak}$. Take the nitrifiers' "
        "balance at the peak to the safety factor that a designer must provide.",
        lines="""
            SF N_peak/(K_n + N_peak) = f_dry
            SF N_peak = f_dry (K_n + N_peak)    # clear the fraction
            SF = f_dry (1 + K_n/N_peak)         # divide
        """,
        hints=[
            "Multiply both sides by $K_n + N_\\mathrm{peak}$.",
            "Then divide by $N_\\mathrm{peak}$.",
        ],
        lesson="It is a product of two factors: one for the peak, and one for the permit. With a "
        "peak of 1.5 and a permit equal to $K_n$, it is 3. Chapter 10's 1.25 was only a guard "
        "against washout.",
    ),
    "13.9": Brief(
        "Concrete or air?",
        f"{_PERMIT_FOR_A_PEAK}An older sludge needs a larger reactor. Some towns have an old tank "
        "to spare, and others must dig one out of rock. In yours the reactor costs "
        f"[[c_R]] × $\\theta_c$ a day. {_PRICE_OF_AIR}",
        given={
            N_permit: Vary(2, 1.5, 2.5, 0.5),
            f_dry: Vary(1.5, 1.4, 1.6, 0.1),
            mu_A: Vary(0.44, 0.42, 0.5, 0.01),
            # One of two prices. At those between them, the usual 2 mg/L would need no thought.
            c_R: Vary(7, 7, 320, 313),
            f_x: 0.3,
            b_A: 0.04,
            K_n: 1,
            K_O: 0.4,
        },
        choices=_AGE_AND_OXYGEN,
        plant=_plant_for_a_peak,
        margin=0.03,
        savings={
            "the reactor": "Could the sludge be younger as it is, or with more oxygen?",
            "the air": "Would a lower DO pay for the older sludge that it needs?",
        },
        method=_METHOD_FOR_A_PEAK,
        hints=_HINTS_FOR_A_PEAK,
        lesson="Where concrete is cheap, keep more nitrifiers and less oxygen. Where it is dear, "
        "buy speed with air until its switch is nearly on. A real design must also weigh what is "
        "not priced here: a low DO invites bulking, and a high one harms the anoxic tank.",
    ),
    "13.8": Choice(
        "Ask the plant",
        "Our plant is running at $a$ = 10, and its operator asks whether to turn the pump up or "
        "down. You may take one measurement. Which tells you most?",
        options={
            "The ammonia in the effluent.": "The two models differ little on that, and the pump "
            "hardly changes it.",
            "The nitrate leaving the anoxic tank.": "If there is almost none, the tank could take "
            "more, as ASM1 says. If there are several mg/L, it is overloaded, as chapter 10 says, "
            "and the pump brings only oxygen. Many plants control the pump by this one reading.",
            "The MLSS in the aerated tank.": "It would help you to choose the death rate, but "
            "that hardly moves the nitrate.",
            "None. Run the simulation again with a finer time step.": "The arithmetic is already "
            "accurate. What is in doubt is two constants, and only the plant knows those.",
        },
        answer="b",
        hints=["Look for something on which the models are far apart at $a$ = 10."],
    ),
    # More practice
    "13.7": Brief(
        "A sludge age for the peak",
        f"{_PERMIT_FOR_A_PEAK}An older sludge needs a larger reactor, which costs "
        f"$60\\,\\theta_c$ a day. {_PRICE_OF_AIR}",
        given={
            N_permit: Vary(2, 1.5, 4, 0.5),
            f_dry: Vary(1.5, 1.3, 1.8, 0.1),
            mu_A: Vary(0.42, 0.4, 0.6, 0.01),
            f_x: Vary(0.3, 0.15, 0.35, 0.05),
            b_A: 0.04,
            K_n: 1,
            K_O: 0.4,
        },
        choices=_AGE_AND_OXYGEN,
        plant=_plant_at_one_price,
        margin=0.03,
        method=_METHOD_FOR_A_PEAK,
        hints=_HINTS_FOR_A_PEAK,
        lesson="At these prices the usual DO of 2 mg/L is never far from the cheapest. It is the "
        "sludge age that must be fitted to the peak and the permit.",
    ),
}
