"""Exercises for chapter 5."""

from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Number, Values
from asp_lib.models import cmas, decay, uct
from asp_tutor.questions import (
    Balance,
    Blank,
    Calculation,
    Choice,
    Fit,
    Formula,
    Mistake,
    Question,
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    MS_bi, MS_ti, MX_E, MX_I, MX_a, MX_v, OUR, Q, S, S_0, T, U, V, X, X_0, X_a, X_a0, X_t, Y_app,
    Y_h, b_h, b_h20, b_v, f, f_av, f_cv, f_up, f_us, f_v, t, theta, theta_c,
)  # fmt: skip

_CONSTANTS = {q: uct.CONSTANTS[q.name] for q in (Y_h, f, f_cv)}


def _digester(numbers: Values, noise: Callable[[int], Number]) -> dict[str, Number]:
    days = np.array([0, 1, 2, 3, 4, 6, 8])
    sludge = evaluate(
        numbers | {t: days},
        *(uct.DECAY_RATE, decay.ACTIVE_LEFT, decay.VSS_LEFT, decay.DIGESTER_UPTAKE),
    )
    return {
        "time": days,
        "temperature": np.full(7, numbers[T]),
        "vss": np.round(sludge[X] * (1 + 0.01 * noise(7)), -1),
        "oxygen_uptake": np.round(sludge[OUR] * (1 + 0.02 * noise(7)), 1),
    }


def _rate(
    test: dict[str, Number],
    column: str = "oxygen_uptake",
    scale: Callable[[Number], Number] = np.log,
    corrections: int = 1,
) -> float:
    """Minus the slope of a column against time, corrected to 20 °C so many times."""
    cooling = uct.DECAY_RATE.evaluate({b_h20: 1, T: test["temperature"][0]})
    return float(-np.polyfit(test["time"], scale(test[column]), 1)[0] / cooling**corrections)


_DEAD_WEIGHT = (
    "That comes from the VSS, which is partly dead. Only the oxygen uptake follows $X_a$."
)
_BASE_TEN = "That is with logarithms to base 10. Undoing $e$ takes the natural one, `np.log`."
_NO_LOGARITHM = "That line is through the uptake itself. Take its logarithm first."
_STILL_COLD = " The rate must also be corrected to 20 °C."


EXERCISES: dict[str, Question] = {
    "5.1": Blank(
        "What the cells leave behind",
        "A reactor is fed only dissolved sugar, so no solids enter it. Yet after a month much of "
        "its VSS is not alive. That part is the ____.",
        accepted=["endogenous residue", "residue", "endogenous", "X_E", "cell debris", "debris"],
        mistakes={
            "inert": "It is inert, but we keep that name for solids that arrive in the feed.",
            "active sludge": "The active sludge is the living part.",
            "ash": "Ash is what the furnace leaves, so it is not part of the VSS.",
        },
        hints=["Which box in the diagram has no arrow from the feed?", "Its symbol is $X_E$."],
        lesson="Decay makes it inside the reactor, so even the cleanest feed cannot avoid it.",
    ),
    "5.3": Calculation(
        "Weighing the living",
        "A sample of sludge has used up all its food, and now takes up oxygen at [[OUR]]. With "
        "$b_h$ = [[b_h]], $f$ = [[f]] and $f_{cv}$ = [[f_cv]], what is its active sludge $X_a$?",
        given={OUR: Vary(15, 9, 22, 0.5), b_h: 0.24, f: 0.2, f_cv: 1.48},
        steps=[Equation(X_a, OUR / (decay.DIGESTER_UPTAKE.rhs / X_a))],
        mistakes=[
            Mistake("The uptake is per hour, but $b_h$ is per day.", uses={OUR: OUR / 24}),
            Mistake("The residue is not burnt, so it uses no oxygen.", uses={f: 0}),
            Mistake("That is in oxygen units. Divide by $f_{cv}$ to get VSS.", uses={f_cv: 1}),
        ],
        hints=["Turn the uptake into mg/L per day.", "Solve OUR = $f_{cv}(1 - f) b_h X_a$."],
        lesson="No filter can part the living from the dead, but an oxygen probe can.",
    ),
    "5.4": Formula(
        "The active fraction",
        r"A feed has no particulate inert COD, so $\mathrm{MX}_I$ = 0. Find the active fraction "
        r"$f_{av} = \mathrm{MX}_a/\mathrm{MX}_v$.",
        answer=Equation(f_av, 1 / (1 + f * b_h * theta_c)),
        mistakes={
            1 / (1 + b_h * theta_c): "Only the share $f$ of the decayed cells stays as residue.",
            1 / (f * b_h * theta_c): "That is active over residue. The VSS includes both.",
            1 - f * b_h * theta_c: r"$f b_h \theta_c$ is residue over active, not over all VSS.",
            f * b_h * theta_c / (1 + f * b_h * theta_c): "That is the share that is dead.",
        },
        constants=_CONSTANTS,
        hints=[
            r"Write $\mathrm{MX}_v = \mathrm{MX}_a + \mathrm{MX}_E$.",
            r"$\mathrm{MX}_E = f b_h \theta_c \mathrm{MX}_a$, so $\mathrm{MX}_a$ cancels.",
        ],
        lesson="At 30 d this is 0.41. Even with no inert solids fed, most of the VSS is dead.",
    ),
    "5.5": Calculation(
        "A point for the plot",
        "A bench reactor has a sludge age of [[theta_c]] and an HRT of [[theta:h]]. It takes the "
        "COD from [[S_0]] down to [[S]]. Its MLSS is [[X_t]], and VSS/TSS is [[f_v]]. "
        "What is $U$, its F/M on the COD removed?",
        given={
            theta_c: 8,
            theta: Vary(0.375, 0.375, 0.5, 0.125),
            S_0: Vary(520, 460, 560, 10),
            S: Vary(55, 50, 60, 5),
            X_t: Vary(3100, 2600, 3300, 100),
            f_v: 0.8,
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.SPECIFIC_UPTAKE],
        mistakes=[
            Mistake("That uses the MLSS. Only its volatile part counts.", uses={X: X_t}),
            Mistake("The HRT must be in days.", uses={theta: 24 * theta}),
            Mistake("Food arrives with the water: use HRT, not sludge age.", uses={theta: theta_c}),
            Mistake("That is on the COD fed. Subtract what leaves in the effluent.", uses={S: 0}),
        ],
        hints=["Find the MLVSS, and the HRT in days.", r"Use $U = (S_0 - S)/(\theta X)$."],
        lesson=r"The sludge age plays no part in $U$. It gives the other coordinate, $1/\theta_c$.",
    ),
    "5.7": Choice(
        "A plant with no waste sludge",
        "A supplier's trials give $Y'$ = 0.45 and $b_v$ = 0.10 /d. It offers a plant at F/M = "
        r"0.22 /d, where the line gives $1/\theta_c$ = 0, and says that no wasting is needed. "
        "The plant gets our sewage, and no solids escape or are wasted. What happens?",
        options={
            "The VSS holds steady, because decay cancels growth.": "Decay can cancel the growth "
            "of the active sludge. It does nothing to the residue or the inert solids.",
            "The VSS dwindles, because $b_h$ is larger than $b_v$.": "$b_h$ is larger, but it "
            "acts only on the active part. Think about the other two parts.",
            "The VSS rises at first, and then settles at a new level.": "The active sludge "
            "settles at a level. But a steady state needs a way out for every kind of solid.",
            "The VSS climbs for as long as the plant is fed.": "Residue and inert solids have no "
            "way out. They gather at $f_L Y_g$ = 0.155 g for each gram of COD removed, until a "
            "real settler would overflow with them.",
        },
        answer="d",
        hints=["Where does the true curve cross the axis?", "How does $X_I$ leave a plant?"],
    ),
    "5.9": Choice(
        "Find the mistake",
        "A classmate has read this chapter, and updates a design for our sewage at 10 d.\n\n"
        "1. The plant removes 10,000 kg of COD a day.\n"
        "2. The real constants are $Y_h$ = 0.45 and $b_h$ = 0.24 /d.\n"
        "3. So the yield of VSS is 0.45/(1 + 0.24 × 10) = 0.132.\n"
        "4. The plant makes 0.132 × 10,000 = 1,320 kg of VSS a day.\n\n"
        "It really makes 2,490. Where is the fault?",
        options={
            "Line 2: a fed sludge decays more slowly than 0.24 /d.": "Feeding does not slow "
            "decay. The digester's rate also fits plants that are fed.",
            "Line 3: that formula counts only the living cells.": "With $b_h$ in it, chapter 2's "
            "formula gives active sludge. The residue and the inert solids, over half of the VSS "
            "here, are missing. A constant belongs to its own model.",
            "Line 3: the HRT should stand in place of the sludge age.": "Solids decay for as "
            "long as they stay, and that is the sludge age.",
            "Line 4: the result must be multiplied by $f_{cv}$.": "That would turn VSS into COD. "
            "The yield is already in grams of VSS.",
        },
        answer="b",
        hints=["The arithmetic is right throughout.", "Which solids does $b_h$ act on?"],
    ),
    "5.10": Choice(
        "Whose constants?",
        "You must forecast the sludge from a plant at 20 d, on raw sewage with $f_{up}$ near 0.15. "
        "Four studies at your temperature report $Y'$ and $b_v$. Which pair do you borrow?",
        options={
            "Raw sewage like yours, at 15 to 25 d, with r² = 0.95.": "Its sludge had the same "
            "make-up as yours will have, so the line is used where it was drawn. Take its yield "
            "as well as its decay rate.",
            "Raw sewage like yours, at 2 to 6 d, with r² = 0.999.": "A high r² says that the "
            "points are in line, not that the line can be extended. Expect far too little sludge.",
            "Settled sewage ($f_{up}$ = 0.03), at 15 to 25 d, with r² = 0.99.": "The ages match, "
            "but that sewage brought a fifth of your inert solids. Expect far too little sludge.",
            "Raw sewage like yours, in a batch digester for 5 d.": "A digester is not fed, so it "
            "says nothing of yield, and its rate of VSS loss changes from day to day.",
        },
        answer="a",
        hints=["What does $b_v$ depend on?", "Try both kinds of mismatch in the last explorer."],
    ),
    "5.11": Fit(
        "Your own digester",
        "You aerated a sludge without food for eight days, in a cold laboratory. Find its decay "
        r"rate $b_h$ from a least-squares line. The rate at a temperature $T$ is $1.029^{T - 20}$ "
        "times that at 20 °C. What is this sludge's rate at 20 °C?",
        given={
            b_h20: Vary(0.27, 0.2, 0.29, 0.01),
            T: Vary(14, 12, 16, 1),
            X_0: Vary(4200, 3800, 4600, 100),
            X_a0: Vary(2200, 1800, 2600, 100),
            f: uct.CONSTANTS["f"],
            f_cv: uct.CONSTANTS["f_cv"],
        },
        columns={"time": t, "temperature": T, "vss": X, "oxygen_uptake": OUR},
        simulate=_digester,
        result=b_h20,
        fit=_rate,
        mistakes={
            "That is the rate in the cold laboratory. Now correct it to 20 °C.": partial(
                _rate, corrections=0
            ),
            "The correction has gone the wrong way. Decay is faster at 20 °C than in the cold.": (
                partial(_rate, corrections=-1)
            ),
            "The slope is $-b_h$, so change its sign.": lambda test: -_rate(test),
            "That is the slope, which is $-b_h$." + _STILL_COLD: lambda test: (
                -_rate(test, corrections=0)
            ),
            _DEAD_WEIGHT: partial(_rate, column="vss"),
            _DEAD_WEIGHT + _STILL_COLD: partial(_rate, column="vss", corrections=0),
            _BASE_TEN: partial(_rate, scale=np.log10),
            _BASE_TEN + _STILL_COLD: partial(_rate, scale=np.log10, corrections=0),
            _NO_LOGARITHM: partial(_rate, scale=np.asarray),
            _NO_LOGARITHM + _STILL_COLD: partial(_rate, scale=np.asarray, corrections=0),
        },
        method="The oxygen uptake is proportional to $X_a$, so its logarithm falls with a slope of "
        "$-b_h$. Divide that rate by $1.029^{T - 20}$.\n\n```python\n"
        "slope, intercept = np.polyfit(mine.time, np.log(mine.oxygen_uptake), 1)\n"
        "-slope / 1.029**(mine.temperature[0] - 20)\n```",
        hints=[
            "Which column is blind to the dead solids? Fit a line to its logarithm.",
            "The slope is $-b_h$ at the laboratory's temperature. Should the rate at 20 °C be "
            "larger or smaller?",
        ],
        lesson="Your data were made with [[b_h20]] at 20 °C. Now fit the logarithm of the VSS in "
        "the same way: the same sludge seems to decay far more slowly.",
    ),
    "5.12": Balance(
        "A digester with flow through it",
        "Waste sludge flows at $Q$ through an aerated, completely mixed tank of volume $V$, with "
        "no settler. It brings VSS at $X_0$, and no food. The tank holds VSS at $X$, of which "
        "$X_a$ is active. Active sludge decays at $b_h$, and the share $f$ of what decays stays as "
        "residue. A gram of VSS holds $f_{cv}$ grams of COD. Write the tank's steady-state balance "
        "of **all the VSS**.",
        gains={Q * X_0: "the VSS that flows in"},
        losses={Q * X: "the VSS that flows out", (1 - f) * b_h * V * X_a: "the VSS that is burnt"},
        mistakes={
            Q * (X_0 - X) - b_h * V * X: "Only the active sludge decays, and the share $f$ of it "
            "stays behind as residue, which is still VSS.",
            Q * (X_0 - X) - (1 - f) * b_h * V * X: "Only the active sludge decays, not all the "
            "VSS.",
            Q * (X_0 - X) - b_h * V * X_a: "That loses all of each decayed cell. The share $f$ "
            "stays behind as residue, which is still VSS.",
            Q * (X_0 - X) - f * b_h * V * X_a: "$f$ is the share that stays. The share burnt is "
            "$1 - f$.",
            Q * (X_0 - X) - (1 + f) * b_h * V * X_a: "The residue is not a second loss. It is the "
            "part of the decayed cells that stays in the VSS.",
            Q * (X_0 - X) - f_cv * (1 - f) * b_h * V * X_a: "With $f_{cv}$, that term is the "
            "oxygen used. Every term of this balance is in grams of VSS.",
            Q * (X_0 - X) - b_h * V * (X - f * X_a): "Only the active sludge decays. Your residue "
            "term knows that, but your decay term does not.",
            Q * (X_0 - X) + f * b_h * V * X_a: "That counts the residue that is made, but not the "
            "cells that it is made from. They are VSS too.",
            Q * (X_0 - X_a) - (1 - f) * b_h * V * X_a: "The outflow carries the dead solids as "
            "well as the living.",
        },
        relations=[cmas.HRT, Equation(theta_c, V / Q), Equation(f_av, X_a / X), decay.LOSS_RATE],
        also=[f_cv],
        constants=_CONSTANTS,
        hints=[
            "There is one stream in, one stream out and one reaction. Each term is in g VSS/d.",
            "How many grams of cells decay in the whole tank each day? What share of them stops "
            "being VSS?",
        ],
        lesson="The flows carry all the VSS, but the reaction sees only $X_a$. A model with a "
        "single kind of solid cannot say both.",
    ),
    "5.14": Steps(
        "How fast is the VSS really lost?",
        "A feed is all food, so the only dead solid is residue: the share $f$ of the cells that "
        "decay, at the rate $b_h$. On the left below, VSS is made with the true yield $Y_h$, and "
        r"all of it is lost at one rate, $b_{\mathrm{loss}}$. On the right is the active sludge "
        "and residue that section 5.3 says are really made. Find the loss rate that makes them "
        r"agree at a sludge age $\theta_c$. Type it as `b_loss`.",
        lines="""
            Y_h/(1 + b_loss theta_c) = Y_h (1 + f b_h theta_c)/(1 + b_h theta_c)
            1 + b_loss theta_c = (1 + b_h theta_c)/(1 + f b_h theta_c)  # cancel Y_h, and invert
            b_loss theta_c = (b_h theta_c - f b_h theta_c)/(1 + f b_h theta_c)  # subtract 1
            b_loss = (1 - f) b_h/(1 + f b_h theta_c)  # divide by the sludge age
        """,
        also_known=[
            "f_av = 1/(1 + f b_h theta_c)",
            "Y_obs = Y_h (1 + f b_h theta_c)/(1 + b_h theta_c)",
        ],
        constants=_CONSTANTS,
        hints=[
            "Cancel $Y_h$, and turn both sides upside down.",
            r"To subtract 1, write it as $(1 + f b_h\theta_c)/(1 + f b_h\theta_c)$.",
        ],
        lesson="The sludge age will not cancel: this is 0.17 /d at 3 d and 0.079 /d at 30 d. It is "
        "$(1 - f)\\,b_h$ times the active fraction of exercise 5.4. But it is not $b_v$. A fitted "
        "line lets the yield move too, and its $b_v$ falls further still, as section 5.6 shows.",
    ),
    # More practice
    "5.2": Calculation(
        "What is left after digestion",
        "A sludge holds [[X_0]], of which [[X_a0]] is active. It is aerated without food for "
        "[[t]], with $b_h$ = [[b_h]] and $f$ = [[f]]. How much VSS is left?",
        given={
            X_0: Vary(4000, 3800, 4400, 100),
            X_a0: Vary(2400, 2300, 2800, 100),
            t: Vary(6, 6, 9, 1),
            b_h: 0.24,
            f: 0.2,
        },
        steps=[decay.ACTIVE_LEFT, decay.VSS_LEFT],
        mistakes=[
            Mistake("Only the active part decays, not all the VSS.", gives=X_0 * sp.exp(-b_h * t)),
            Mistake("Only part of the VSS is active at the start.", uses={X_a0: X_0}),
            Mistake("The share $f$ of the decayed cells stays behind as residue.", uses={f: 0}),
            Mistake("That is the active sludge alone. Add the solids that are dead.", gives=X_a),
            Mistake("$f$ is the share that stays. The share burnt is $1 - f$.", uses={f: 1 - f}),
        ],
        hints=["Find the active sludge that is left.", "Of what decayed, $1 - f$ has gone."],
        lesson="The active sludge is down to [[X_a]], so more days would gain little.",
    ),
    "5.6": Calculation(
        "Reading an old graph",
        r"A report plots $1/\theta_c$ against F/M. Its line has a slope of [[Y_app]], and crosses "
        "the horizontal axis at F/M = [[U]]. What $b_v$ does it imply?",
        given={Y_app: Vary(0.4, 0.34, 0.46, 0.02), U: Vary(0.2, 0.12, 0.26, 0.01)},
        steps=[Equation(b_v, Y_app * U)],
        mistakes=[
            Mistake("That is in grams of COD. The yield turns it into grams of VSS.", gives=U),
            Mistake("Multiply by the yield: it is VSS per unit of COD.", gives=U / Y_app),
            Mistake("That is the intercept. The decay rate is minus it.", gives=-Y_app * U),
        ],
        hints=[r"On the horizontal axis, $1/\theta_c$ = 0.", "So $0 = Y' U - b_v$."],
        lesson="The line claims that at this F/M growth only just makes up for decay, so that "
        "no sludge need be wasted. Section 5.6 showed why that is false.",
    ),
    "5.8": Calculation(
        "The sludge that is really made",
        "A plant receives [[MS_ti]], with $f_{us}$ = [[f_us]] and $f_{up}$ = [[f_up]]. It runs at "
        "a sludge age of [[theta_c]]. How much VSS does it waste each day? Take $Y_h$ = [[Y_h]], "
        "$b_h$ = [[b_h]], $f$ = [[f]] and $f_{cv}$ = [[f_cv]].",
        given={
            MS_ti: Vary(8000, 5000, 12000, 500),
            f_us: 0.1,
            f_up: Vary(0.12, 0.08, 0.14, 0.01),
            theta_c: Vary(15, 12, 20, 1),
            Y_h: 0.45,
            b_h: 0.24,
            f: 0.2,
            f_cv: 1.48,
        },
        steps=[
            *(decay.BIODEGRADABLE_LOAD, decay.INERT_LOAD),
            *(uct.ACTIVE_MASS, uct.ENDOGENOUS_MASS, uct.INERT_MASS, uct.VSS_MASS),
            uct.VSS_PRODUCTION,
        ],
        mistakes=[
            Mistake("That is the active sludge alone. Add the other two.", uses={MX_v: MX_a}),
            Mistake("The endogenous residue is missing.", uses={MX_E: 0}),
            Mistake("The inert solids from the sewage are missing.", uses={MX_I: 0}),
            Mistake("Decay has been left out.", uses={b_h: 0}),
            Mistake("Only the biodegradable COD grows cells.", uses={MS_bi: MS_ti}),
            Mistake("That is the mass held. Divide by the sludge age.", gives=MX_v),
        ],
        hints=[
            r"Find $\mathrm{MX}_a$, $\mathrm{MX}_E$ and $\mathrm{MX}_I$.",
            r"Each day, $1/\theta_c$ of their sum is wasted.",
        ],
        lesson="The plant holds [[MX_v]], of which only [[MX_a]] is alive.",
    ),
}
