"""Exercises for chapter 2."""

from collections.abc import Callable
from functools import partial

import numpy as np

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Values
from asp_lib.models import cmas, kinetics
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
    Steps,
    Vary,
)
from asp_tutor.questions.fit import Column, Columns, Noise

from asp_lib.symbols import (  # isort: skip
    K_s, Q, Q_d, Q_e, Q_r, Q_w, S, S_0, S_d, V, X, X_0, X_e, X_r, X_t, Y, f_v, k, k_d, mu, mu_m,
    theta, theta_c, theta_c_min,
)  # fmt: skip

_MLSS_FOR_MLVSS = Mistake(
    "That uses the MLSS. Biomass is measured by its volatile part, the MLVSS.", uses={X: X_t}
)
_NO_DECAY = Mistake("Decay has been left out. Keep every term in $k_d$.", uses={k_d: 0})


_PILOT_VOLUME = 2.4  # m³


def effluent_at(theta_c: float, S_0: float, mu_m: float, K_s: float, k_d: float) -> float:
    needed = 1 / theta_c + k_d
    fastest = mu_m * S_0 / (K_s + S_0)
    if needed >= fastest:
        return S_0
    return K_s * needed / (mu_m - needed)


def _formula(theta_c: float, S_0: float, mu_m: float, K_s: float, k_d: float) -> float:
    return K_s * (1 + k_d * theta_c) / (theta_c * (mu_m - k_d) - 1)


def _at_washout(instead: Callable[[float, float], float]) -> Callable[..., float]:
    """Right while the cells survive, and otherwise `instead(formula, influent)`."""

    def mistaken(**case: float) -> float:
        right = effluent_at(**case)
        return right if right < case["S_0"] else instead(_formula(**case), case["S_0"])

    return mistaken


def _minimum_age(S_0: float, mu_m: float, K_s: float, k_d: float, **_: float) -> float:
    return 1 / (mu_m * S_0 / (K_s + S_0) - k_d)


def _by_minimum_age(**case: float) -> float:
    return case["S_0"] if case["theta_c"] <= _minimum_age(**case) else _formula(**case)


def _bench(numbers: Values, noise: Noise) -> Columns:
    ages, hours = np.array([0.8, 1.2, 2, 3, 5, 10]), np.array([4, 4, 6, 6, 8, 8])
    reactors = numbers | {theta_c: ages, theta: hours / 24}
    steady = evaluate(reactors, cmas.EFFLUENT_SUBSTRATE, cmas.BIOMASS)
    return {
        "flow": numbers[V] / reactors[theta],
        "waste_flow": numbers[V] / ages,
        "influent_substrate": np.round(numbers[S_0] * (1 + 0.02 * noise(6))),
        "effluent_substrate": np.round(steady[S] * (1 + 0.02 * noise(6)), 1),
        "biomass": np.round(steady[X] * (1 + 0.02 * noise(6))),
    }


def _line(bench: Columns, left: float = 1, fed: str = "flow") -> tuple[Column, Column]:
    eaten = bench["influent_substrate"] - left * bench["effluent_substrate"]
    uptake = bench[fed] * eaten / (_PILOT_VOLUME * bench["biomass"])
    return uptake, bench["waste_flow"] / _PILOT_VOLUME


def _slope(x: Column, y: Column) -> float:
    return float(np.polyfit(x, y, 1)[0])


def _intercept(x: Column, y: Column) -> float:
    return float(np.polyfit(x, y, 1)[1])


EXERCISES: dict[str, Question] = {
    "2.2": Blank(
        "One concentration everywhere",
        "A sample from beside the inlet holds the same substrate as one from beside the outlet, "
        "because the reactor is ____.",
        accepted=[
            "completely mixed",
            "mixed",
            "homogeneous",
            "uniform",
            "ideal",
            "CSTR",
            "stirred tank",
        ],
        mistakes={
            "plug flow": "In plug flow the substrate falls steadily from inlet to outlet.",
            "steady state|steady": "That means no change with time. This is about place.",
            "aerated": "The air helps, but a long aerated channel still has a strong end.",
        },
        hints=["What happens to a drop of influent as it enters?", "It is the CM in CMAS."],
        lesson="So the bacteria never meet the influent's strength. They live in the effluent.",
    ),
    "2.4": Calculation(
        "The true sludge age",
        "A reactor of [[V]] treats [[Q]]. Its MLSS is [[X_t]], with a volatile fraction of "
        "[[f_v]]. The underflow holds [[X_r]]; [[Q_r]] of it is returned and [[Q_w]] is wasted. "
        "The effluent carries [[X_e]]. What is the sludge age?",
        given={
            V: Vary(3200, 2800, 3600, 100),
            Q: 12_000,
            X_t: Vary(3400, 3000, 3800, 100),
            f_v: 0.75,
            X_r: 8000,
            Q_r: 5500,
            Q_w: Vary(110, 100, 130, 5),
            X_e: Vary(14, 10, 16, 1),
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.SLUDGE_AGE],
        mistakes=[
            Mistake(
                "The volatile fraction belongs to the MLSS, and to that alone. The other "
                "concentrations are already VSS.",
                uses={X: X_t},
            ),
            Mistake("Cells also leave in the effluent. Count both exits.", uses={X_e: 0}),
            Mistake("That is the HRT, which is how long the water stays.", gives=V / Q),
            Mistake(
                "Returned cells have not left the plant. Leave $Q_r$ out.",
                gives=V * X / ((Q_w + Q_r) * X_r + (Q - Q_w) * X_e),
            ),
            Mistake(
                "$V/Q_w$ holds only when mixed liquor is wasted. The underflow is thicker.",
                gives=V / Q_w,
            ),
        ],
        hints=[
            "Turn the MLSS into VSS, to match the other concentrations.",
            "Divide the cells held by the cells that cross the boundary each day.",
        ],
        lesson="The return flow was not needed, because it never crosses the boundary.",
    ),
    "2.6": Calculation(
        "Size the reactor",
        "A town sends [[Q]] at [[S_0]] of BOD₅. A sludge age of [[theta_c]] will leave [[S]]. "
        "The settler can take an MLSS of [[X_t]], with a volatile fraction of [[f_v]]. "
        "With $Y$ = [[Y]] and $k_d$ = [[k_d]], what volume does the reactor need?",
        given={
            Q: Vary(15_000, 8000, 20_000, 500),
            S_0: Vary(220, 180, 280, 10),
            theta_c: 8,
            S: 4,
            X_t: Vary(3500, 3000, 4000, 100),
            f_v: 0.8,
            Y: 0.5,
            k_d: 0.06,
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.VOLUME],
        mistakes=[_MLSS_FOR_MLVSS, _NO_DECAY],
        hints=["Find the MLVSS first.", "The load and the sludge age fix $VX$. Divide it by $X$."],
        lesson="The biology fixed the mass of cells, and the settler fixed how thick they may be.",
    ),
    "2.7": Choice(
        "A tighter permit",
        "Our plant is running at a sludge age of 5 d, and leaves 5.7 mg/L of soluble BOD₅. "
        "A new permit allows 4 mg/L. Which proposal will meet it?",
        options={
            "Build a second reactor alongside, and keep the sludge age.": "That doubles the HRT "
            "and halves $X$. The same cells grow at the same rate, and $S$ is still 5.7 mg/L.",
            "Remove half of the BOD₅ upstream, and keep the sludge age.": "That saves air and "
            "sludge, but $S_0$ is not in the equation for $S$. You get fewer cells and 5.7 mg/L.",
            "Double the return flow, and keep the sludge age.": "The return flow stays inside the "
            "control volume, so it is in neither balance. $S$ stays at 5.7 mg/L.",
            "Waste less sludge, until the sludge age is 10 d.": "That gives 3.4 mg/L with no new "
            "tank. But $X$ rises from 1,879 to 3,083 mg/L, so check the settler and the air.",
        },
        answer="d",
        hints=["Which symbols appear in the equation for $S$?", "Try the first explorer again."],
    ),
    "2.9": Choice(
        "Find the mistake",
        "A classmate checks a pilot plant that has our sludge and our influent.\n\n"
        "1. It holds 6 kg of cells and loses 20 kg a day, so $\\theta_c$ = 0.3 d.\n"
        "2. The top of the formula for $S$ is 60 × (1 + 0.06 × 0.3) = 61.1.\n"
        "3. The bottom is 0.3 × (3 − 0.06) − 1 = −0.118.\n"
        "4. So $S$ = −518 mg/L. That cannot be, so $S$ will be zero: complete removal.\n\n"
        "Where is the fault?",
        options={
            "Line 1: the sludge age should be 20/6 = 3.3 d.": "Kilograms divided by kilograms a "
            "day gives days. Line 1 is the right way up.",
            "Line 4: the effluent will be 250 mg/L.": "A negative result means that no amount of "
            "food lets the cells grow fast enough. They wash out, and nothing is removed.",
            "Line 4: the sign should be dropped, to give 518 mg/L.": "That is twice the influent, "
            "and the plant cannot make substrate.",
            "Line 3: the HRT belongs here, in place of the sludge age.": "The HRT is nowhere in "
            "the formula for $S$. Line 3 is sound.",
        },
        answer="b",
        hints=["The arithmetic is right throughout.", "Find 0.3 d on the picture of the pole."],
    ),
    "2.10": Formula(
        "Cells in a chemostat",
        "A chemostat has a retention time $\\theta$, and takes its substrate from $S_0$ down to "
        "$S$. Find its biomass $X$.",
        answer=Equation(X, cmas.BIOMASS.rhs.subs(theta_c, theta)),
        mistakes={
            Y * (S_0 - S): "That leaves out decay, which goes on for as long as the cells stay.",
            Y * S_0 / (1 + k_d * theta): "Only the substrate that is removed becomes cells.",
            Y * (S_0 - S) / (theta * (1 + k_d * theta)): "That is a rate, in mg/(L·d). "
            r"The $\theta_c$ on top becomes $\theta$ too.",
        },
        hints=["Start from the equation for $X$ in section 2.5.", r"Put $\theta_c = \theta$."],
        lesson=r"A settler and return pipe multiply the biomass by $\theta_c/\theta$ at the same "
        "sludge age. For our plant that is 40 times.",
    ),
    "2.11": Calculation(
        "From F/M to sludge age",
        "An operator knows that a reactor of [[V]] holds [[X]]. It receives [[Q]], and takes the "
        "BOD₅ from [[S_0]] to [[S]]. With $Y$ = [[Y]] and $k_d$ = [[k_d]], what sludge age does "
        "that imply at steady state?",
        given={
            V: 4000,
            X: Vary(2400, 2200, 2600, 100),
            Q: Vary(18_000, 16_000, 20_000, 500),
            S_0: Vary(200, 180, 220, 10),
            S: 10,
            Y: 0.6,
            k_d: 0.06,
        },
        steps=[cmas.HRT, cmas.SPECIFIC_UPTAKE, cmas.SLUDGE_AGE_FROM_UPTAKE],
        tolerance=0.02,
        mistakes=[
            _NO_DECAY,
            Mistake("Only the food removed makes cells. Multiply F/M by $E$.", uses={S: 0}),
            Mistake("That is the HRT, which is how long the water stays.", gives=theta),
            Mistake("Decay slows net growth, so subtract $k_d$.", uses={k_d: -k_d}),
        ],
        hints=[r"Find $U$, which is $E \times$ F/M.", r"Use $1/\theta_c = YU - k_d$."],
        lesson="An operator who chooses F/M has chosen the sludge age as well.",
    ),
    "2.13": Balance(
        "Cells in a lagoon",
        "An aerated lagoon of volume $V$ is completely mixed, and has no settler and no return "
        "flow. A flow $Q$ passes through it. The inflow has been through a first stage, so it "
        r"brings cells at $X_0$. The lagoon holds $X$, which grows at the rate $\mu$ and decays "
        "at $k_d$. Complete its biomass balance, at steady state.",
        gains={Q * X_0: "the cells that come in with the flow", V * mu * X: "the cells that grow"},
        losses={Q * X: "the cells that leave with the flow", V * k_d * X: "the cells that decay"},
        strays={
            Q_w * X_r: "A lagoon has no waste pipe. Its cells have one way out.",
            Q_r * X_r: "There is no settler, so no sludge is returned.",
        },
        mistakes={
            Q * X_0 - Q * X_e + V * X * (mu - k_d): "With no settler, the outflow is the lagoon's "
            "own contents. Write its biomass as $X$, not $X_e$.",
        },
        relations=[
            cmas.HRT,
            kinetics.MONOD,
            kinetics.NET_GROWTH_RATE,
            kinetics.BIOMASS_RATE,
            Equation(theta_c, V / Q),
        ],
        hints=[
            "A stream carries its flow times its concentration. What is in the outflow?",
            "A reaction makes its rate per gram, times all the grams in the lagoon, $VX$.",
        ],
        lesson="Every term is in grams a day. With cells coming in, this lagoon can never wash "
        "out: $X$ = 0 does not satisfy your balance.",
    ),
    "2.14": Steps(
        "A first-order sludge",
        r"In a very clean tank $S$ is far below $K_s$, and Monod's curve is nearly the straight "
        r"line $\mu = \mu_m S/K_s$. Take the biomass balance of such a plant to its effluent.",
        lines="""
            V X (mu_m S/K_s - k_d) = V X/theta_c
            mu_m S/K_s - k_d = 1/theta_c                # divide by VX
            mu_m S/K_s = (1 + k_d theta_c)/theta_c      # add the decay rate
            S = K_s (1 + k_d theta_c)/(mu_m theta_c)    # solve for S
        """,
        also_known=["mu = mu_m S/K_s", "mu_net = mu - k_d", "r_g = mu_net X"],
        hints=[
            "Both sides hold $VX$. Then get the term in $S$ by itself.",
            r"Add $k_d$ to both sides, and multiply all of each side by $K_s/\mu_m$.",
        ],
        lesson="For our plant that is 3.20 mg/L, against Monod's 3.38. Another law of growth "
        "gives another formula, but still no $S_0$, $Q$ or $V$.",
    ),
    "2.15": Balance(
        "The dairy gets its own pipe",
        "The dairy's waste, a flow $Q_d$ at a strength $S_d$, now enters the reactor beside the "
        "town's $Q$ at $S_0$. The plant still has its settler, return flow and waste pipe, and "
        "our six assumptions hold. Write the substrate balance of the whole plant.",
        gains={Q * S_0: "the town's substrate", Q_d * S_d: "the dairy's substrate"},
        losses={
            (Q + Q_d - Q_w) * S: "the substrate that leaves in the effluent",
            Q_w * S: "the substrate that leaves in the waste flow",
            V * mu * X / Y: "the substrate that is eaten",
        },
        strays={
            Q_r * S: "The return flow never crosses the boundary of the whole plant.",
            V * k_d * X / Y: "Decay destroys cells. It neither uses substrate nor gives it back.",
            V * k_d * X: "Decay destroys cells. It neither uses substrate nor gives it back.",
        },
        mistakes={
            Q * S_0 + Q_d * S_d - (Q + Q_d + Q_w) * S - V * mu * X / Y: "More water leaves than "
            "enters. The waste flow is a part of $Q + Q_d$, so the effluent is that much less.",
            (Q + Q_d) * (S_0 + S_d - S) - V * mu * X / Y: "Concentrations do not add. Each inflow "
            "brings its own flow times its own strength.",
        },
        relations=[
            Equation(Q_e, Q + Q_d - Q_w),
            kinetics.MONOD,
            kinetics.UPTAKE_RATE,
            kinetics.MAXIMUM_UPTAKE,
        ],
        also=[Q_r, k_d],
        hints=[
            "Draw the boundary. Two streams cross it inwards, and two outwards.",
            r"All the water that enters must leave, at $S$. The cells eat $\mu X/Y$ in each m³.",
        ],
        lesson="The waste flow cancels again. The plant cannot tell two pipes from one that "
        "brings the same water and the same load.",
    ),
    "2.16": Function(
        "An effluent that knows about washout",
        "Write the function that the calculator lacks. It gives the steady-state effluent at any "
        "sludge age, including those at which the plant washes out.",
        model=effluent_at,
        returns=["the effluent substrate in mg/L"],
        usual={"theta_c": 10, "S_0": 250, "mu_m": 3, "K_s": 60, "k_d": 0.06},
        edges={
            "at a sludge age below the pole": {"theta_c": 0.3},
            "between the pole and the minimum sludge age": {"theta_c": 0.4},
            "just above the minimum sludge age": {"theta_c": 0.45},
            "when the influent is too weak to live on": {"S_0": 1},
        },
        ranges={
            "theta_c": (2, 20),
            "S_0": (100, 500),
            "mu_m": (1.5, 5),
            "K_s": (30, 100),
            "k_d": (0.04, 0.1),
        },
        thresholds=[
            ("theta_c", _minimum_age),
            ("S_0", _formula),
            ("theta_c", lambda **case: _minimum_age(**case) / 3),  # far into the negative branch
        ],
        mistakes={
            "At washout it gives the bare formula. Is there a test that can be true?": _formula,
            "At washout nothing is removed, so the effluent is not zero.": _at_washout(
                lambda formula, influent: 0
            ),
            "A negative result means washout, and not a clean effluent.": _at_washout(
                lambda formula, influent: max(formula, 0)
            ),
            "You have capped the result, but below the pole the formula is negative.": _at_washout(
                min
            ),
            "You have capped the result, but a negative one means washout too.": _at_washout(
                lambda formula, influent: min(max(formula, 0), influent)
            ),
            "Your test finds the pole, but washout comes earlier than that.": _at_washout(
                lambda formula, influent: influent if formula < 0 else formula
            ),
            "When the influent is too weak to live on, the minimum sludge age comes out "
            "negative. No sludge age is then long enough.": _by_minimum_age,
            "Decay has been left out.": lambda **case: effluent_at(**case | {"k_d": 0}),
        },
        then=partial(
            explore,
            theta_c=(0.2, 3, 1),
            S_0=(50, 400, 250),
            mu_m=(1, 6, 3),
            K_s=60,
            k_d=0.06,
            ylabel="Effluent (mg/L)",
        ),
        hints=[
            "Work out $S$ from the formula. When is that result impossible?",
            "`if S < 0 or S > S_0:` catches both sides of the pole. What leaves the plant then?",
        ],
        lesson="You have written a model of the plant.",
        next_cell="The next cell puts sliders on it.",
    ),
    "2.17": Fit(
        "Your own pilot test",
        "You ran six reactors, each of [[V]], to steady state on a new wastewater. Their effluents "
        "were clear, and you drew the waste straight from each reactor, at its biomass $X$. Fit "
        r"the least-squares line of $1/\theta_c$ against $U$. What is the yield $Y$?",
        given={
            V: _PILOT_VOLUME,
            Y: Vary(0.62, 0.4, 0.7, 0.01),
            k_d: Vary(0.08, 0.05, 0.09, 0.01),
            S_0: Vary(300, 260, 340, 10),
            mu_m: 3,
            K_s: 60,
        },
        columns={
            "flow": Q,
            "waste_flow": Q_w,
            "influent_substrate": S_0,
            "effluent_substrate": S,
            "biomass": X,
        },
        simulate=_bench,
        result=Y,
        fit=lambda bench: _slope(*_line(bench)),
        mistakes={
            "That line is against F/M. Count only the food removed, $S_0 - S$.": lambda bench: (
                _slope(*_line(bench, left=0))
            ),
            r"The axes have changed places: that is the slope of $U$ against $1/\theta_c$.": (
                lambda bench: _slope(*_line(bench)[::-1])
            ),
            "That is minus the intercept, which is $k_d$. The yield is the slope.": lambda bench: (
                -_intercept(*_line(bench))
            ),
            "That is the intercept. The yield is the slope.": lambda bench: _intercept(
                *_line(bench)
            ),
            r"That line is of $\theta_c$. Take its reciprocal first.": lambda bench: _slope(
                _line(bench)[0], 1 / _line(bench)[1]
            ),
            "The food arrives with the water, so $U$ takes the HRT and not the sludge age.": (
                lambda bench: _slope(*_line(bench, fed="waste_flow"))
            ),
            "That leaves the HRT out of $U$.": lambda bench: _slope(
                _line(bench)[0] * _PILOT_VOLUME / bench["flow"], _line(bench)[1]
            ),
            r"That line is of $1/\theta$. The cells leave with the waste flow, not the influent.": (
                lambda bench: _slope(_line(bench)[0], bench["flow"] / _PILOT_VOLUME)
            ),
            r"The volume is missing from $1/\theta_c = Q_w/V$.": lambda bench: (
                _slope(*_line(bench)) * _PILOT_VOLUME
            ),
            "The volume is missing from $U$, or is in the wrong place.": lambda bench: (
                _slope(*_line(bench)) / _PILOT_VOLUME
            ),
        },
        method=r"For each reactor, work out $\theta = V/Q$, $\theta_c = VX/(Q_w X) = V/Q_w$ and "
        r"$U = (S_0 - S)/(\theta X)$. The line is $1/\theta_c = YU - k_d$, so $Y$ is the first "
        "number that `np.polyfit(uptake, 1 / age, 1)` gives.",
        hints=[
            "Find both clocks of section 2.2. What cancels when the waste is as thick as the tank?",
            r"Make a column of $U = (S_0 - S)/(\theta X)$, as the chapter did for its reactors.",
            "`np.polyfit(x, y, 1)` gives the slope and then the intercept.",
        ],
        lesson="Your data were made with $Y$ = [[Y]] and $k_d$ = [[k_d]]. Compare your intercept "
        "with that decay rate: it is much the less certain of the two.",
    ),
    # More practice
    "2.1": Blank(
        "What we leave out",
        "The simplest model takes the ____ concentration to be negligible in both the influent "
        "and the effluent.",
        accepted=["biomass", "VSS", "MLVSS", "volatile", "volatile suspended solids", "X"],
        mistakes={
            "substrate": "The influent is full of substrate: that is why the plant is there.",
            "BOD": "BOD measures substrate, and the influent is full of it.",
            "solids|TSS|MLSS": "Nearly. Sewage has plenty of solids; which kind is scarce in it?",
            "oxygen": "Oxygen is in neither balance. We assume that the reactor has plenty.",
        },
        hints=["Each stream carries an $S$ and an $X$.", "What do $X_0$ and $X_e$ stand for?"],
        lesson="Then all the cells are grown in the plant, and all leave by the waste pipe.",
    ),
    "2.3": Blank(
        "Where the work is done",
        "The effluent, the return sludge and the waste sludge all carry the same $S$, because we "
        "assume that every reaction takes place in the ____.",
        accepted=["reactor", "aeration tank", "aeration", "biological reactor", "CSTR"],
        mistakes={
            "settler|clarifier|settling tank": "That has no air. It only parts cells from water.",
            "control volume": "True, but that also holds the settler and the pipes. Narrow it.",
            "tank": "There are two tanks. Which one?",
        },
        hints=["The bacteria need oxygen.", "Whose volume is $V$?"],
        lesson="A settler cannot separate what is dissolved, so $S$ passes through it unchanged.",
    ),
    "2.5": Calculation(
        "Predict the effluent",
        "A plant treats [[S_0]] of BOD₅ with an HRT of [[theta:h]] and a sludge age of "
        "[[theta_c]]. Its sludge has $k$ = [[k]], $Y$ = [[Y]], $K_s$ = [[K_s]] and $k_d$ = "
        "[[k_d]]. How much soluble BOD₅ is left in the effluent?",
        given={
            S_0: 300,
            theta: 0.75,
            theta_c: Vary(6, 4, 9, 0.5),
            k: Vary(5, 4.5, 6.5, 0.5),
            Y: 0.6,
            K_s: Vary(70, 50, 90, 5),
            k_d: 0.06,
        },
        steps=[Equation(mu_m, Y * k), cmas.EFFLUENT_SUBSTRATE],
        mistakes=[
            _NO_DECAY,
            Mistake(
                "That uses the HRT. The cells' growth rate is set by the sludge age.",
                uses={theta_c: theta},
            ),
            Mistake(r"$k$ is a rate of eating. The growth rate is $\mu_m = Yk$.", uses={mu_m: k}),
        ],
        hints=[r"Find $\mu_m$ from $k$ and $Y$.", "Two of the numbers given are not needed."],
        lesson="Neither the influent nor the HRT came into it.",
    ),
    "2.8": Calculation(
        "The edge of washout",
        r"In winter a sludge has $\mu_m$ = [[mu_m]], $K_s$ = [[K_s]] and $k_d$ = [[k_d]]. Rain "
        "has diluted the influent to [[S_0]]. Below what sludge age does the plant wash out?",
        given={
            mu_m: Vary(1.2, 1, 1.4, 0.05),
            K_s: Vary(70, 60, 90, 5),
            k_d: 0.06,
            S_0: Vary(90, 70, 110, 5),
        },
        steps=[Equation(mu, mu_m * S_0 / (K_s + S_0)), Equation(theta_c_min, 1 / (mu - k_d))],
        mistakes=[
            _NO_DECAY,
            Mistake(
                r"That is the pole. It assumes growth at $\mu_m$, and this influent is too weak.",
                gives=1 / (mu_m - k_d),
            ),
            Mistake(
                "That is the net growth rate, in /d. The sludge age is its reciprocal.",
                gives=mu_m * S_0 / (K_s + S_0) - k_d,
            ),
        ],
        hints=["The most food that a cell can meet is $S_0$.", r"Use $1/\theta_c = \mu - k_d$."],
        lesson="Cold and dilution both raise the limit, so check it for the worst week.",
    ),
    "2.12": Choice(
        "Which reactors next?",
        "The bench test leaves $k_d$ at 0.055 ± 0.020 /d. You can run two more reactors. "
        "Which sludge ages would do most to pin it down?",
        options={
            "25 and 40 d.": "Their points lie next to the intercept, and decay takes more than "
            "half of what they grow. The price is time: each needs about a month to settle down.",
            "0.5 and 0.55 d.": "These lie farthest from the intercept. Decay is only 3 % of their "
            "growth, which is lost in the error of the measurements.",
            "1.5 and 3 d.": "Points in the middle fix the height of the line. They do little for "
            "its tilt, and so little for where it meets the axis.",
        },
        answer="a",
        hints=[
            "$k_d$ is read where $U$ = 0.",
            r"When is $k_d$ a large part of $1/\theta_c + k_d$?",
        ],
    ),
}
