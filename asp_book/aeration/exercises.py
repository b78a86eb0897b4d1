"""Exercises for chapter 11."""

from collections.abc import Callable
from functools import partial

import numpy as np

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Number, Values
from asp_lib.models import aeration
from asp_tutor import explore
from asp_tutor.questions import Balance, Calculation, Choice, Fit, Function, Mistake, Question, Vary

from asp_lib.symbols import (  # isort: skip
    C, C_0, C_f, C_inf, C_s, C_s20, F_d, G_a, H, K_La, K_f, OTR, OUR, O_r, Omega, Q, Q_r, R, T, V,
    alpha_w, beta_w, eta_b, eta_s, f_peak, p_L, p_a, p_out, t, t_m,
)  # fmt: skip


def _late_start(numbers: Values, noise: Callable[[int], Number]) -> dict[str, Number]:
    """A test whose oxygen stays at zero until `t_m`, when the chemical is used up."""
    minutes = np.array([0, 2, 4, 6, 8, 10, 13, 16, 20, 25, 30])
    rising = aeration.REAERATION.evaluate(numbers | {t: (minutes - numbers[t_m]) / 1440})
    readings = np.round(rising + 0.06 * noise(minutes.size), 2)
    return {"minutes": minutes, "oxygen": np.where(minutes > numbers[t_m], readings, 0)}


def _coefficient(test: dict[str, Number], zeros_kept: int = 0) -> float:
    first = np.count_nonzero(test["oxygen"] == 0) - zeros_kept
    fit = aeration.fit_clean_water(
        times=test["minutes"][first:] / 1440, dissolved_oxygen=test["oxygen"][first:]
    )
    return fit.transfer_coefficient / 24


def oxygen_held(OUR: float, C_set: float, C_f: float, K_min: float, K_max: float) -> float:
    wanted = OUR / (C_f - C_set)
    K_f = min(max(wanted, K_min), K_max)
    return max(C_f - OUR / K_f, 0)


def _never_empty(OUR: float, C_set: float, C_f: float, K_min: float, K_max: float) -> float:
    return oxygen_held(OUR, C_set, C_f, K_min, K_max) or C_f - OUR / K_max


EXERCISES: dict[str, Question] = {
    "11.1": Fit(
        "Your own clean-water test",
        "You test a diffuser at 20 °C. You used a little too much of the chemical, so the oxygen "
        "stayed at zero until it was spent. Leave out the readings of zero, and fit the curve to "
        "the rest. What is $K_{La}$, per hour?",
        given={
            K_La: Vary(9, 6, 14, 0.5),
            C_inf: Vary(10.5, 10.0, 11.2, 0.1),
            t_m: Vary(3.2, 3.0, 3.4, 0.1),
            C_0: 0,
        },
        columns={"minutes": t_m, "oxygen": C},
        simulate=_late_start,
        result=K_La,
        fit=_coefficient,
        mistakes={
            "That is the fit to all the readings. The zeros do not lie on the curve.": partial(
                _coefficient, zeros_kept=2
            ),
            "That fit still has one reading of zero in it.": partial(_coefficient, zeros_kept=1),
            "That is per day. Divide by 24.": lambda test: 24 * _coefficient(test),
            "That is per minute. Multiply by 60.": lambda test: _coefficient(test) / 60,
            "The fit has taken your minutes for days. Divide them by 1,440 first.": lambda test: (
                _coefficient(test) / 1440
            ),
        },
        method="Keep the rows that have oxygen, with `rising = mine[mine.oxygen > 0]`. Then call "
        "`asp.aeration.fit_clean_water(times=rising.minutes / 1440, "
        "dissolved_oxygen=rising.oxygen)`.",
        hints=[
            "`rising = mine[mine.oxygen > 0]` keeps the rows that you want.",
            "Give `asp.aeration.fit_clean_water` the columns `rising.minutes / 1440` and "
            "`rising.oxygen`. Its table shows the coefficient per day and per hour.",
        ],
        lesson="Your data were made with $K_{La}$ = [[K_La]]. Now draw the fit with the zeros "
        "left in, using `figures.clean_water_fit`. A fit gives a number even when its curve "
        "misses the points, so always look.",
    ),
    "11.2": Calculation(
        "A warm town in the hills",
        r"A diffuser has a standard efficiency of [[eta_s:%]], with $C_\infty$ = [[C_inf]]. It is "
        r"to hold [[C]] at [[T]], where $C_s$ is [[C_s]] against [[C_s20]] at 20 °C. At the site "
        r"$\Omega$ = [[Omega]], $\alpha_w$ = [[alpha_w]], $\beta_w$ = [[beta_w]] and $F_d$ = "
        "[[F_d]]. What is its efficiency in the tank?",
        given={
            eta_s: Vary(0.3, 0.26, 0.34, 0.01),
            C_inf: 10.6,
            C: 2.0,
            T: 26,
            C_s: 8.11,
            C_s20: 9.09,
            Omega: Vary(0.84, 0.82, 0.86, 0.01),
            alpha_w: Vary(0.55, 0.45, 0.65, 0.05),
            beta_w: 0.93,
            F_d: 0.8,
        },
        steps=[aeration.FIELD_SATURATION, aeration.FIELD_RATIO, aeration.FIELD_EFFICIENCY],
        unit="%",
        mistakes=[
            Mistake("Oxygen dissolves more slowly in sludge than in water.", uses={alpha_w: 1}),
            Mistake("Only the deficit drives transfer. Take off the DO held.", uses={C: 0}),
            Mistake("Warm water holds less, but it also takes oxygen in faster.", uses={T: 20}),
            Mistake("Dissolved salts lower the saturation a little.", uses={beta_w: 1}),
            Mistake("That is the saturation of the test, not of this tank.", uses={C_f: C_inf}),
        ],
        hints=["Find the saturation in the field first.", r"Then find $f_\mathrm{field}$."],
        lesson="The tank gets [[f_field]] of what the test did, and its saturation is [[C_f]].",
    ),
    "11.3": Choice(
        "Find the mistake",
        "A trainee sizes the air for a tank that needs 3,000 kg of oxygen a day.\n\n"
        "1. The field ratio is 0.30, so the standard rate must be 10,000 kg/d.\n"
        "2. The diffuser is sold as 30 % efficient, so in the tank it gives 9 %.\n"
        "3. A cubic metre of air holds 0.278 kg of oxygen.\n"
        "4. The air is 10,000/(0.09 × 0.278), or 400,000 m³/d.\n\n"
        "Where is the fault?",
        options={
            "Line 1: the standard rate should be 900 kg/d.": "A diffuser does worse in sludge, so "
            "its clean-water rating must be more than the demand.",
            "Line 2: the efficiency is 30 % wherever it is used.": "That is the figure for clean "
            "water with no oxygen in it. Line 2 is right.",
            "Line 3: a cubic metre holds 1.2 kg.": "That is the mass of the air. Only 23 % of it "
            "is oxygen.",
            "Line 4: the two numbers do not belong together.": "It corrects for the field twice. "
            "Use the standard rate with the standard efficiency, or the real demand with the "
            "field efficiency. Both give 120,000 m³/d.",
        },
        answer="d",
        hints=["Try the sum again from the 3,000 kg/d.", "How often has the 0.30 been used?"],
    ),
    "11.4": Calculation(
        "The blower's motor",
        "A blower draws [[G_a:m³/min]] of air at [[p_a]], for diffusers [[H]] deep. Pipes and "
        "diffusers lose [[p_L]], and the blower's efficiency is [[eta_b]]. What power does it "
        "draw?",
        given={
            G_a: Vary(144_000, 115_200, 187_200, 7200),
            p_a: 98,
            H: Vary(5, 4, 6, 0.25),
            p_L: Vary(8, 7, 10, 1),
            eta_b: 0.7,
        },
        steps=[aeration.OUTLET_PRESSURE, aeration.COMPRESSION_RATIO, aeration.BLOWER_POWER],
        tolerance=0.02,
        mistakes=[
            Mistake("That is the power that reaches the air. More is drawn.", uses={eta_b: 1}),
            Mistake("The air must get through the pipes and the pores too.", uses={p_L: 0}),
            Mistake(
                "That is a pump's formula. Air shrinks as it is squeezed, and takes less.",
                gives=G_a * (p_out - p_a) / eta_b,
            ),
        ],
        hints=[
            "The outlet pressure is absolute: add the atmosphere, the water and the losses.",
            "With kPa and m³/s, the formula gives kW.",
        ],
        lesson="The air leaves the blower at [[p_out]].",
    ),
    "11.5": Balance(
        "A tank with water flowing through it",
        "An aerated tank of volume $V$ is completely mixed, and holds $C$. It receives a flow $Q$ "
        "of sewage with no oxygen in it, and a return flow $Q_r$ that holds $O_r$. Its sludge "
        "takes up OUR. In the tank the transfer coefficient is $K_f$ and the saturation is $C_f$; "
        r"in the maker's test they were $K_{La}$ and $C_\infty$. Write the tank's oxygen balance "
        "at steady state, leaving nothing out. Take all rates to be per day.",
        gains={
            K_f * (C_f - C) * V: "the oxygen that dissolves from the bubbles",
            Q_r * O_r: "the oxygen in the return flow",
        },
        losses={
            OUR * V: "the oxygen that the sludge takes up",
            (Q + Q_r) * C: "the oxygen that leaves with the water",
        },
        strays={Q * O_r: "The sewage brings no oxygen."},
        mistakes={
            K_La * (C_inf - C) * V + Q_r * O_r - OUR * V - (Q + Q_r) * C: "Those are the "
            "coefficient and the saturation in clean water. This tank holds sludge.",
            K_f * (C_f - C) * V + Q_r * O_r - OUR * V - Q * C: "The return flow leaves the tank "
            "too, so the outflow is $Q + Q_r$.",
            K_f * (C_f - C) + Q_r * O_r - OUR - (Q + Q_r) * C: "Transfer and uptake are rates in "
            "each m³. Multiply both by $V$, to set them beside the flows.",
        },
        relations=[Equation(R, Q_r / Q), Equation(OTR, K_f * (C_f - C) * V)],
        also=[K_La, C_inf],
        hints=[
            "Start from transfer and uptake in the whole tank. Then add a term for each stream "
            "that carries oxygen.",
            "All the water that enters must leave, with the tank's own oxygen in it.",
        ],
        lesson="Even with its internal recycle, the water takes only 368 kg/d out of our tank, "
        "against an uptake of 9,817. That is why the simple balance is usually enough.",
    ),
    "11.6": Calculation(
        "Noon in the tank",
        "An aerated tank of [[V]] needs [[OTR]] on average, and [[f_peak]] times that rate at "
        "noon. Its blowers run steadily, and give $K_f$ = [[K_f]]. The saturation in the field is "
        "[[C_f]]. What is the dissolved oxygen at noon?",
        given={
            V: 4000,
            OTR: Vary(4600, 4400, 4800, 100),
            f_peak: 1.3,
            K_f: Vary(8, 7.8, 8.6, 0.2),
            C_f: Vary(10, 9.8, 10.4, 0.2),
        },
        steps=[Equation(OUR, f_peak * OTR / V), aeration.TANK_OXYGEN],
        tolerance=0.02,
        mistakes=[
            Mistake("That is the DO at the mean demand. Noon is worse.", uses={f_peak: 1}),
            Mistake("That is the deficit. Take it from the saturation.", gives=OUR / K_f),
            Mistake(
                "That divides the mean DO by the peak factor. It is the deficit that follows the "
                "demand.",
                gives=(C_f - OUR / f_peak / K_f) / f_peak,
            ),
        ],
        hints=[
            "Find the uptake rate at noon, in mg/L per hour.",
            "What deficit makes oxygen dissolve that fast?",
        ],
        lesson="The sludge is taking [[OUR]], so it would use up that DO in a few minutes.",
    ),
    "11.7": Function(
        "A probe in charge of the blowers",
        "A controller adjusts the air, and so $K_f$, to hold the DO at a set point `C_set`. But "
        "$K_f$ cannot go below `K_min`, or the sludge would settle, nor above `K_max`, when the "
        "blowers are at full speed. Both are per hour. Write the DO that the tank really holds, "
        "when its uptake is `OUR` in mg/L per hour and its saturation is `C_f`. Neglect the "
        "oxygen that the water carries.",
        model=oxygen_held,
        returns=["the dissolved oxygen in mg/L"],
        usual={"OUR": 79, "C_set": 2, "C_f": 10.3, "K_min": 6, "K_max": 12},
        edges={
            "at night, with the least air": {"OUR": 35},
            "at noon, with the blowers at full speed": {"OUR": 110},
            "when the uptake is more than the blowers can ever supply": {"OUR": 150},
        },
        ranges={
            "OUR": (25, 110),
            "C_set": (1, 3),
            "C_f": (9, 11),
            "K_min": (5, 7),
            "K_max": (10, 13),
        },
        thresholds=[
            ("OUR", lambda C_set, C_f, K_min, **_: K_min * (C_f - C_set)),
            ("OUR", lambda C_set, C_f, K_max, **_: K_max * (C_f - C_set)),
            ("OUR", lambda C_f, K_max, **_: K_max * C_f),
        ],
        mistakes={
            "That is the set point. It cannot always be held.": lambda **case: case["C_set"],
            "That is $K_f$. Go on to find the DO that it gives.": lambda **case: np.clip(
                case["OUR"] / (case["C_f"] - case["C_set"]), case["K_min"], case["K_max"]
            ),
            "The blowers cannot slow below `K_min`, so the DO rises at night.": lambda **case: (
                oxygen_held(**case | {"K_min": 0})
            ),
            "The blowers cannot give more than `K_max`, so the DO falls at noon.": lambda **case: (
                oxygen_held(**case | {"K_max": np.inf})
            ),
            "A concentration cannot be negative. The tank has run out of oxygen.": _never_empty,
            "That is the DO with the blowers always at full speed.": lambda **case: oxygen_held(
                **case | {"K_min": case["K_max"]}
            ),
            "That is the DO with the blowers always at their slowest.": lambda **case: oxygen_held(
                **case | {"K_max": case["K_min"]}
            ),
        },
        then=partial(
            explore,
            OUR=(0, 150, 79),
            C_set=(0.5, 4, 2),
            K_min=(2, 9, 6),
            K_max=(9, 16, 12),
            C_f=10.3,
            ylabel="Dissolved oxygen (mg/L)",
        ),
        hints=[
            "Solve the tank's balance for the $K_f$ that would hold the set point. Can the "
            "blowers give it?",
            "`min(max(wanted, K_min), K_max)` keeps a number between two limits. Put that $K_f$ "
            "back in the balance, and ask whether the result is possible.",
        ],
        lesson="The controller is in charge only between two uptakes. Below them air is wasted, "
        "and above them the DO falls fast.",
    ),
    "11.8": Choice(
        "The electricity bill",
        "A plant's blowers run at one speed. Its DO is 2 mg/L at noon and 6 mg/L at night, and "
        "its effluent ammonia is always below 1 mg N/L. The diffusers were cleaned last month. "
        "How would you save power without losing nitrification?",
        options={
            "Let a DO probe slow the blowers, to hold 2 mg/L.": "At 6 mg/L the deficit is half "
            "of that at 2 mg/L, so half the night's air is wasted. The nitrifiers hardly notice, "
            "and less oxygen goes back to an anoxic tank.",
            "Run the blowers a quarter slower all day.": "That suits the night, but at noon the "
            "deficit would have to grow by a third. The DO would fall to nothing.",
            "Change to coarse bubbles, which foul less.": "Large bubbles have little surface, so "
            "much more air is needed. And these diffusers are clean.",
            "Lower the water level, to lower the pressure.": "The bubbles would have less time to "
            "give up their oxygen, so you would need more air. The sludge would lose room too.",
        },
        answer="a",
        hints=["At what hour is air being wasted?", "Saturation is about 10 mg/L."],
    ),
}
