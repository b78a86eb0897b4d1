"""Exercises for chapter 1."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
import sympy as sp

from asp_lib.core.quantities import Values
from asp_lib.models import cmas, kinetics
from asp_lib.symbols import S_0, X_0, K_s, S, X, Y, dS_dt, k_d, m_s, mu, mu_m, r_f, t
from asp_tutor import explore
from asp_tutor.questions import (
    Balance,
    Blank,
    Calculation,
    Choice,
    Fit,
    Formula,
    Function,
    Mistake,
    Question,
    Vary,
)
from asp_tutor.questions.fit import Column, Columns, Noise

_FLASK_HOURS, _FLASK_FOOD = 8, (15, 30, 60, 100, 160, 240, 350)
_DECAY_IS_NOT_FOOD = "Decay destroys cells. It neither uses substrate nor gives it back."


def net_rate(S: float, T: float, mu_m: float, K_s: float, k_d: float) -> float:
    growth = mu_m * 1.07 ** (T - 20) * S / (K_s + S)
    decay = k_d * 1.04 ** (T - 20)
    return growth - decay


def _warmed(factors: Callable[[float], tuple[float, float]]) -> Callable[..., float]:
    """The net rate, with growth and decay multiplied by `factors(T - 20)`."""

    def mistaken(S: float, T: float, mu_m: float, K_s: float, k_d: float) -> float:
        on_growth, on_decay = factors(T - 20)
        return net_rate(S, 20, mu_m * on_growth, K_s, k_d * on_decay)

    return mistaken


def _flasks(numbers: Values, noise: Noise) -> Columns:
    food = np.array(_FLASK_FOOD)
    growth = np.exp(kinetics.MONOD.evaluate(numbers | {S: food}) * _FLASK_HOURS / 24)
    while True:  # Draw again if, by luck, a poor method would give the right number.
        seed = 20 + 2 * noise(7)
        flasks = {
            "substrate": food,
            "biomass_before": np.round(seed, 1),
            "biomass_after": np.round(seed * growth * (1 + 0.03 * noise(7)), 1),
        }
        if _rates(flasks).min() > 0:
            top = _top_rate(flasks)
            if _rates(flasks).max() < 0.96 * top and abs(_by_reciprocals(flasks) / top - 1) > 0.04:
                return flasks


def _ratios(flasks: Columns) -> Column:
    return flasks["biomass_after"] / flasks["biomass_before"]


def _rates(flasks: Columns) -> Column:
    return np.log(_ratios(flasks)) * 24 / _FLASK_HOURS


def _fitted(flasks: Columns, rates: Callable[[Columns], Column] = _rates) -> kinetics.MonodFit:
    return _fit_once(tuple(rates(flasks)))


@lru_cache(maxsize=1024)  # One check asks for the same fit a dozen times.
def _fit_once(rates: tuple[float, ...]) -> kinetics.MonodFit:
    return kinetics.fit_monod(substrate=list(_FLASK_FOOD), growth_rate=list(rates))


def _by_reciprocals(flasks: Columns) -> float:
    return float(1 / np.polyfit(1 / flasks["substrate"], 1 / _rates(flasks), 1)[1])


def _top_rate(flasks: Columns, times: float = 1) -> float:
    return times * _fitted(flasks).max_growth_rate


EXERCISES: dict[str, Question] = {
    "1.1": Blank(
        "Living on reserves",
        "The feed to an aeration tank is shut off, yet its sludge goes on using oxygen for days "
        "and slowly loses weight. This is called ____ respiration.",
        accepted=["endogenous", "endogenous respiration"],
        mistakes={
            "exogenous": "Exogenous means from outside the cell, and no food is coming in.",
            "aerobic": "It is aerobic, but so is growth. The term says where the fuel comes from.",
            "anaerobic": "Anaerobic means without oxygen, and this sludge is using oxygen.",
        },
        hints=["With no food outside, what is left to burn?", 'The word means "from within".'],
        lesson="The cells burn their own material, at 1.42 g of oxygen for each gram lost.",
    ),
    "1.2": Formula(
        "Doubling time",
        r"A culture grows as $X = X_0 e^{\mu t}$. Find the time $t_2$ that it takes to double.",
        answer=kinetics.DOUBLING_TIME,
        mistakes={
            1 / mu: r"In a time $1/\mu$ the culture grows by a factor of $e$, not 2.",
            2 / mu: "The 2 is inside an exponential. Take logarithms of both sides first.",
            mu / sp.log(2): "That is upside down: its unit is /d, and a time needs days.",
            sp.log(2, 10) / mu: "Undoing $e$ takes the natural logarithm, not the one to base 10.",
        },
        hints=["Put $X = 2X_0$. The starting amount cancels.", r"Solve $e^{\mu t} = 2$ for $t$."],
        lesson="It does not depend on how many cells there are to begin with.",
    ),
    "1.5": Formula(
        "Just enough to live on",
        "At one substrate concentration, growth exactly makes up for decay. Find it.",
        answer=cmas.MINIMUM_SUBSTRATE,
        mistakes={
            K_s * k_d / mu_m: "That uses the straight-line limit. Keep the $S$ in $K_s + S$.",
            K_s * k_d / (mu_m + k_d): "Check the sign as $k_d S$ crosses to the other side.",
            K_s * (mu_m - k_d) / k_d: "The ratio is upside down: faster decay needs more food.",
        },
        hints=[
            r"Set $\mu_m S/(K_s + S) = k_d$.",
            "Multiply both sides by $K_s + S$, and gather the terms in $S$.",
        ],
        lesson="Below this a culture shrinks. Chapter 2 shows that no complete-mix plant beats it.",
    ),
    "1.6": Calculation(
        "How fast the food goes",
        r"A tank holds [[X]] of cells at a substrate concentration of [[S]]. With $\mu_m$ = "
        "[[mu_m]], $K_s$ = [[K_s]], $Y$ = [[Y]] and $k_d$ = [[k_d]], how fast is substrate used?",
        given={
            X: Vary(2500, 2000, 3500, 100),
            S: Vary(5, 4, 8, 0.5),
            mu_m: 3,
            K_s: 60,
            Y: Vary(0.5, 0.4, 0.65, 0.05),
            k_d: 0.06,
        },
        steps=[kinetics.MONOD, kinetics.UPTAKE_RATE],
        mistakes=[
            Mistake("That is the rate at which cells are made. They eat more.", gives=mu * X),
            Mistake("Divide by the yield: a gram of cells takes $1/Y$ grams.", gives=mu * X * Y),
            Mistake(
                "Decay does not reduce eating. Use the gross growth rate, not the net one.",
                gives=(mu - k_d) * X / Y,
            ),
            Mistake("These cells are not growing at their maximum rate.", uses={mu: mu_m}),
        ],
        hints=[r"Find $\mu$ first.", r"Cells are made at $\mu X$, and each gram takes $1/Y$ g."],
        lesson="Each cell grows slowly, at [[mu]], but there are a great many of them.",
    ),
    "1.7": Choice(
        "Find the mistake",
        "A classmate works out how much a sludge grows.\n\n"
        "1. The report gives $\\mu_m$ = 0.125 /h, $K_s$ = 60 mg/L and $k_d$ = 0.06 /d.\n"
        "2. At $S$ = 20 mg/L, $S/(K_s + S)$ = 0.25.\n"
        "3. So $\\mu$ = 0.125 × 0.25 = 0.031.\n"
        "4. The net rate is 0.031 − 0.06 = −0.029, so the sludge is shrinking.\n\n"
        "Where is the fault?",
        options={
            "Line 2: the fraction should be $K_s/(K_s + S)$.": "More food must give faster "
            "growth, so $S$ belongs on top. Line 2 is sound.",
            "Line 3: the rate should be divided by the yield.": "Dividing by $Y$ gives the rate "
            "of eating, and the question is about growth.",
            "Line 4: the two rates cannot be subtracted as they stand.": "One is per hour and the "
            "other per day. In days, 0.75 − 0.06 = 0.69 /d, and the sludge is growing fast.",
            "Nowhere: decay does outrun growth here.": "Write the unit beside each number in "
            "line 4 and look again.",
        },
        answer="c",
        hints=["The arithmetic is right throughout.", "Carry the units through every line."],
    ),
    "1.8": Choice(
        "Which flasks next?",
        "The fit leaves $K_s$ at 49 ± 18 mg/L. You can afford two more measurements. "
        "Where would they do most to pin it down?",
        options={
            "Both at about 1 mg/L.": "Growth there is about 0.07 /d, far smaller than the scatter "
            "of the measurements, so the results would be mostly noise.",
            "One at about 30 mg/L and one at 1,000 mg/L.": "The low one tests the bend, where "
            r"$K_s$ matters most. The high one fixes $\mu_m$, and you cannot find half the maximum "
            "until you know the maximum.",
            "Both at about 140 mg/L, in the middle of the data.": r"There a higher $\mu_m$ and a "
            "lower $K_s$ have the same effect, so the new points cannot tell the two apart.",
        },
        answer="b",
        hints=[
            "In the Monod explorer, pin the curve and change $K_s$. Where is the gap widest?",
            "$K_s$ is where the rate is half its maximum. How well do you know the maximum?",
        ],
    ),
    "1.10": Balance(
        "A flask on a drip",
        "A syrup drips into a flask, and adds substrate at $r_f$ mg per litre each day. The volume "
        r"hardly changes, and nothing leaves. The cells, at a concentration $X$, grow at $\mu$ "
        "with a yield $Y$, and decay at $k_d$. Besides what it eats for growth, each gram of this "
        "strain burns $m_s$ grams of substrate a day just to keep going. Complete the balance for "
        "the rate of change of the substrate, $dS/dt$.",
        accumulation=dS_dt,
        gains={r_f: "the substrate that drips in"},
        losses={
            mu * X / Y: "the substrate that is eaten for growth",
            m_s * X: "the substrate that is burnt to keep going",
        },
        strays={k_d * X: _DECAY_IS_NOT_FOOD, k_d * X / Y: _DECAY_IS_NOT_FOOD},
        mistakes={
            r_f - (mu + m_s) * X / Y - dS_dt: "$m_s$ is already in grams of substrate. Only "
            "growth, which is in grams of cells, needs dividing by the yield.",
            r_f - mu * X * Y - m_s * X - dS_dt: "Divide by the yield: it takes $1/Y$ grams of "
            "substrate to make a gram of cells.",
        },
        relations=[kinetics.MONOD, kinetics.UPTAKE_RATE, kinetics.MAXIMUM_UPTAKE],
        also=[k_d],
        hints=[
            "Substrate is gained in one way and used in two. Each term is in mg/L per day.",
            r"A rate for each gram of cells must be multiplied by $X$. Growth makes $\mu X$ of "
            "cells: how much substrate does that take?",
        ],
        lesson="Once $m_s X$ matches the drip, nothing is left for growth. So this flask can never "
        "support more than $X = r_f/m_s$, however long it is fed.",
    ),
    "1.11": Function(
        "Growth in the cold",
        r"Write a function for the net specific growth rate, $\mu - k_d$, at a substrate "
        r"concentration `S` and a temperature `T` in °C. It is given `mu_m` and `k_d` at 20 °C. "
        r"For this sludge, each degree of warming multiplies $\mu_m$ by 1.07 and $k_d$ by 1.04. "
        "The half-saturation constant `K_s` does not change.",
        model=net_rate,
        returns=["the net growth rate in /d"],
        usual={"S": 10, "T": 12, "mu_m": 3, "K_s": 60, "k_d": 0.06},
        edges={"at 20 °C": {"T": 20}, "with no food, when the net rate is negative": {"S": 0}},
        ranges={"S": (5, 200), "T": (8, 30), "mu_m": (2, 6), "K_s": (30, 100), "k_d": (0.04, 0.1)},
        mistakes={
            "The temperature has been left out.": _warmed(lambda rise: (1, 1)),
            "Decay has been left out.": _warmed(lambda rise: (1.07**rise, 0)),
            "Decay is a loss, so subtract it.": _warmed(lambda rise: (1.07**rise, -(1.04**rise))),
            "Decay needs its own correction for temperature.": _warmed(
                lambda rise: (1.07**rise, 1)
            ),
            "Growth needs its own correction for temperature.": _warmed(
                lambda rise: (1, 1.04**rise)
            ),
            "Decay has its own factor, 1.04.": _warmed(lambda rise: (1.07**rise, 1.07**rise)),
            "The two factors have changed places.": _warmed(lambda rise: (1.04**rise, 1.07**rise)),
            "Your cells speed up in the cold. The power is $T - 20$.": _warmed(
                lambda rise: (1.07**-rise, 1.04**-rise)
            ),
            "The constants are for 20 °C, so the power is $T - 20$, not $T$.": _warmed(
                lambda rise: (1.07 ** (rise + 20), 1.04 ** (rise + 20))
            ),
            "$T - 20$ is a power, which Python writes with two stars.": _warmed(
                lambda rise: (1.07 * rise, 1.04 * rise)
            ),
            "Each degree multiplies the rate again, so raise the factor to a power.": _warmed(
                lambda rise: (1 + 0.07 * rise, 1 + 0.04 * rise)
            ),
            "Those cells grow flat out, whatever the food. Use Monod's equation.": lambda **case: (
                net_rate(**case | {"S": 1, "K_s": 0})
            ),
            "Put brackets round all of $K_s + S$.": lambda **case: (
                net_rate(
                    **case | {"S": 1, "K_s": 0, "mu_m": case["mu_m"] * case["S"] / case["K_s"]}
                )
                + case["S"]
            ),
        },
        then=partial(
            explore,
            S=(0, 20, 10),
            T=(8, 30, 20),
            mu_m=3,
            K_s=60,
            k_d=0.06,
            ylabel="Net growth rate (/d)",
            ylim=(-0.2, 1.5),
        ),
        hints=[
            r"Growth is Monod's equation, with $\mu_m$ corrected for the temperature.",
            "The corrected maximum is `mu_m * 1.07**(T - 20)`. Correct `k_d` in the same way.",
        ],
        lesson="Ten degrees of cooling about halves the growth, so a plant is designed for its "
        "winter.",
        next_cell="The next cell puts sliders on your function.",
    ),
    "1.12": Fit(
        "Your own flasks",
        f"You grew a sludge in seven flasks for {_FLASK_HOURS} hours, and topped up each one to "
        "hold its substrate steady. Ignore decay. Work out the growth rate in each flask, and fit "
        r"Monod's curve to those rates. What is $\mu_m$?",
        given={mu_m: Vary(4.2, 2.5, 5.5, 0.1), K_s: Vary(70, 50, 90, 5)},
        columns={"substrate": S, "biomass_before": X_0, "biomass_after": X},
        simulate=_flasks,
        result=mu_m,
        fit=_top_rate,
        mistakes={
            "That is per hour. Put the time in days.": partial(_top_rate, times=1 / 24),
            "Divide each logarithm by the time, in days.": partial(
                _top_rate, times=_FLASK_HOURS / 24
            ),
            "Undoing $e$ takes the natural logarithm, `np.log`, not the one to base 10.": partial(
                _top_rate, times=1 / np.log(10)
            ),
            "That takes growth as a straight line, but the new cells divide as well. Solve "
            r"$X = X_0 e^{\mu t}$ for $\mu$.": lambda flasks: (
                _fitted(flasks, lambda f: (_ratios(f) - 1) * 24 / _FLASK_HOURS).max_growth_rate
            ),
            r"That is the fastest flask. Even it is short of $\mu_m$, so fit the curve.": (
                lambda flasks: _rates(flasks).max()
            ),
            "That comes from the double-reciprocal line, which the slowest flask steers. Fit the "
            "rates themselves.": _by_reciprocals,
            r"That is $K_s$. The question asks for $\mu_m$.": lambda flasks: (
                _fitted(flasks).half_saturation
            ),
        },
        method=r"From $X = X_0 e^{\mu t}$, each flask has $\mu = \ln(X/X_0)/t$, with $t$ in days."
        "\n\n```python\n"
        f"rates = np.log(mine.biomass_after / mine.biomass_before) / ({_FLASK_HOURS} / 24)\n"
        "kinetics.fit_monod(substrate=mine.substrate, growth_rate=rates)\n```",
        hints=[
            r"Each flask grows as $X = X_0 e^{\mu t}$. Solve that for $\mu$, with $t$ in days.",
            "Start with `np.log(mine.biomass_after / mine.biomass_before)`. Then give your rates "
            "to `asp.kinetics.fit_monod`, as the chapter did.",
        ],
        lesson=r"Your data were made with $\mu_m$ = [[mu_m]] and $K_s$ = [[K_s]]. How many "
        "standard errors is each of your constants from the truth? Up to two is usual.",
    ),
    # More practice
    "1.3": Calculation(
        "Overnight growth",
        r"A flask with plenty of food starts with [[X_0]] of cells, growing at $\mu$ = [[mu]]. "
        "What is the biomass after [[t:h]]? Ignore decay.",
        given={X_0: Vary(20, 10, 40, 1), mu: Vary(3, 2.4, 4, 0.1), t: Vary(0.5, 0.5, 0.75, 0.125)},
        steps=[kinetics.EXPONENTIAL_GROWTH],
        mistakes=[
            Mistake("The rate is per day, so the time must be in days too.", uses={t: 24 * t}),
            Mistake(
                "That is straight-line growth. The new cells divide as well.",
                gives=X_0 * (1 + mu * t),
            ),
            Mistake(
                "That is the gain. Add the cells that were there at the start.",
                gives=X_0 * (sp.exp(mu * t) - 1),
            ),
        ],
        hints=["Convert the time to days.", r"Use $X = X_0 e^{\mu t}$."],
        lesson="A few hours multiply the culture, as long as the food lasts.",
    ),
    "1.4": Calculation(
        "Growth in a clean tank",
        r"A sludge has $\mu_m$ = [[mu_m]] and $K_s$ = [[K_s]]. The aeration tank holds the "
        "substrate at [[S]]. What is the specific growth rate?",
        given={mu_m: Vary(3, 2, 6, 0.1), K_s: Vary(60, 40, 80, 5), S: Vary(10, 8, 20, 1)},
        steps=[kinetics.MONOD],
        mistakes=[
            Mistake(
                "That is the straight-line limit. It runs too high unless $S$ is far below $K_s$.",
                gives=mu_m * S / K_s,
            ),
            Mistake("$S$ and $K_s$ have changed places.", gives=mu_m * K_s / (K_s + S)),
            Mistake("That is the rate with unlimited food. Here food is scarce.", gives=mu_m),
        ],
        hints=["Is $S$ above or below $K_s$? Expect less than half the maximum.", "Use Monod."],
        lesson="A tank that gives a clean effluent keeps its bacteria hungry.",
    ),
    "1.9": Calculation(
        "A strong wastewater",
        "A brewery treats its waste in batches. Once filled, its tank holds [[S_0]] of "
        "biodegradable COD and [[X_0]] of cells, and is aerated with no flow in or out. The yield "
        "on COD is [[Y]]. If all the COD is eaten and no cells decay, what does the biomass reach?",
        given={
            S_0: Vary(9000, 7000, 12000, 500),
            X_0: Vary(3000, 2500, 3500, 100),
            Y: Vary(0.4, 0.3, 0.4, 0.02),
            S: 0,
        },
        steps=[kinetics.BIOMASS_GROWN],
        mistakes=[
            Mistake("That is the new growth. The first cells are still there.", uses={X_0: 0}),
            Mistake("Only the share $Y$ of the food becomes cells.", uses={Y: 1}),
            Mistake("Multiply by the yield: it is cells per unit of food.", uses={Y: 1 / Y}),
        ],
        hints=["The yield turns food eaten into cells made.", "Add them to the starting cells."],
        lesson="Sludge this thick is hard to aerate and to settle. Advise an anaerobic first "
        "stage. The formula holds only for a batch: a tank with flow needs chapter 2.",
    ),
}
