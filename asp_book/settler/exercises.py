"""Exercises for chapter 7."""

from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Number, Values
from asp_lib.models import design, settler, uct
from asp_tutor import explore
from asp_tutor.questions import (
    Balance,
    Blank,
    Brief,
    Calculation,
    Choice,
    Formula,
    Function,
    Mistake,
    Need,
    Question,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    A, C_R, C_S, DSVI, MX_t, Q, Q_e, Q_p, Q_r, Q_w, R, SSVI, SVI, SV_30, V, V_0, V_s, X, X_et, X_rt,
    X_s, X_t, c_R, c_S, f_q, f_r, f_v, j_L, j_a, n, n_R, n_S, q_o,
)  # fmt: skip

_MLVSS = Mistake("That uses the MLVSS. A settler handles all the solids: use MLSS.", uses={X_t: X})
_AVERAGE = Mistake(
    "That is for the average flow. The settler must survive the peak.", uses={f_q: 1}
)


_PUMP_PRICE = 0.05  # for each m³/d
_ONE_OF_EACH = {n_R: 1, n_S: 1, c_R: settler.REACTOR_PRICE, c_S: settler.SETTLER_PRICE}
_LEAVING = (Q_r + Q_w) * X_rt + (Q - Q_w) * X_et


def limiting_flux(u: float, X_t: float, V_0: float, n: float) -> Number:
    layers = np.linspace(X_t / 1000, 30, 1000)
    carried = layers * V_0 * np.exp(-n * layers) + u * layers
    return np.min(carried)


def _picking(result: Callable[[Number, Number, float], float]) -> Callable[..., float]:
    """The right layers, and then `result(layers, settling velocities, u)`."""

    def mistaken(u: float, X_t: float, V_0: float, n: float) -> float:
        layers = np.linspace(X_t / 1000, 30, 1000)
        return result(layers, V_0 * np.exp(-n * layers), u)

    return mistaken


def _storm(given: Values) -> tuple[list[Need], dict[str, Number]]:
    values = evaluate(
        settler.loading(given | _ONE_OF_EACH | {Q: given[Q_p]}),
        settler.RETURN_SOLIDS,
        *(uct.VOLUME, settler.DIAMETER, settler.REACTOR_COST, settler.SETTLER_COST),
    )
    needs = [
        Need(
            "Overflow rate",
            values[q_o] / 24,
            V_s.unit,
            "In a real tank, with its currents, the rising water would carry sludge over the weir. "
            "No return flow cures that: it takes more area or a lower MLSS.",
            at_most=settler.FLUX_RATING * values[V_s],
        ),
        Need(
            "Applied flux",
            values[j_a],
            j_a.unit,
            "Solids arrive faster than they can reach the floor, or too nearly so, and the blanket "
            "could climb to the weir. More area or a lower MLSS always helps. More return flow "
            "can cure it only if the bottleneck is the dip, and otherwise makes it worse.",
            at_most=settler.FLUX_SHARE * values[j_L],
        ),
        Need(
            "Return solids",
            values[X_rt],
            X_rt.unit,
            "So small a return flow brings all the solids back only if they pack more tightly than "
            "can be relied on. The rest would stay in the settler. Return more, or lower the MLSS.",
            at_most=design.RETURN_SOLIDS.evaluate({SVI: given[DSVI]}),
        ),
    ]
    pumps = _PUMP_PRICE * values[Q_r]
    return needs, {"the reactor": values[C_R], "the settler": values[C_S], "the pumps": pumps}


_OWN_STORM = Brief(
    "A settler for your storm",
    "Your plant must hold [[MX_t]] of sludge, with a DSVI of [[DSVI]]. Its peak flow is "
    "[[Q_p]]. Neglect the waste flow and the effluent solids. At the peak:\n\n"
    f"- the overflow rate may be at most {settler.FLUX_RATING} of the settling velocity;\n"
    f"- the applied flux may be at most {settler.FLUX_SHARE} of the limiting flux;\n"
    "- the return solids may be at most the cylinder's 10⁶/DSVI mg/L.\n\n"
    "You build one reactor and one round settler, of any size. The prices are illustrative: "
    r"$770\,V^{0.761}$ for a reactor of $V$ megalitres, $30\,D^{1.22}$ for a settler $D$ "
    f"metres across, and {_PUMP_PRICE} for each m³/d of return flow.",
    given={
        MX_t: Vary(30_000, 15_000, 60_000, 1000),
        Q_p: Vary(30_000, 12_000, 48_000, 500),
        DSVI: Vary(120, 80, 150, 5),
    },
    choices={
        "mlss": (X_t, 1500, 8000),
        "area": (A, 100, 5000),
        "return_flow": (Q_r, 2000, 80_000),
    },
    numbers_of="7.12",
    plant=_storm,
    margin=0.07,
    savings={
        "the reactor": "A higher MLSS needs less of it.",
        "the settler": "Could it be smaller as it is, or with a lower MLSS?",
        "the pumps": "Could they be smaller as they are, or with a lower MLSS?",
    },
    method="Pick an MLSS of no more than half of 10⁶/DSVI. Find its settling velocity from the "
    "DSVI, and then the area, $A = Q_p/(0.8V_s)$. The balance round the settler gives the least "
    "return flow, $Q_r = Q_pX_t/(X_{rt} - X_t)$. If the applied flux fails, raise that flow a "
    "little. Add up the three costs, and repeat with 500 mg/L less until the total rises.",
    hints=[
        "Start at half of 10⁶/DSVI. `asp.settler.flux_design` gives the least area, and section "
        "7.6 the least return flow. Round both up.",
        "If the applied flux fails, raise the return flow a little. If the plant is too dear, "
        "take 500 mg/L off the MLSS and size it again.",
    ],
    lesson="The MLSS set the reactor, clarification set the least area, and thickening set the "
    "pumps. Pricing the pumps makes the cheapest sludge thinner than the tanks alone would.",
)

EXERCISES: dict[str, Question] = {
    "7.1": Calculation(
        "The morning's cylinder",
        "Mixed liquor has an MLSS of [[X_t]] and an MLVSS of [[X]]. After 30 minutes the sludge "
        "in the cylinder stands at [[SV_30]]. What is the SVI?",
        given={
            X_t: Vary(3200, 3000, 3600, 100),
            X: Vary(2500, 2300, 2550, 50),
            SV_30: Vary(380, 290, 440, 10),
        },
        steps=[settler.VOLUME_INDEX],
        mistakes=[
            _MLVSS,
            Mistake("That is the clear water. Use the sludge's volume.", gives=(1 - SV_30) / X_t),
            Mistake("That is the settled volume. Divide by the grams in it.", uses={X_t: 1000}),
        ],
        hints=["How many grams of solids are in the litre?", "Divide millilitres by grams."],
        lesson="That lies between 75 and 150 mL/g, so this sludge settles well.",
    ),
    "7.3": Formula(
        "The top of the curve",
        "At what concentration $X_s$ is the gravity flux $X_s V_0 e^{-nX_s}$ greatest?",
        answer=Equation(X_s, 1 / n),
        also=[V_0],
        mistakes={
            2 / n: "That is where the curve falls most steeply. At the top its slope is zero.",
            V_0 / (n * sp.E): "That is the height of the peak. The question asks where it lies.",
            n: "That is upside down: $n$ is in m³/kg, and a concentration is in kg/m³.",
        },
        hints=["Set the slope to zero.", "Try `sp.solve(gravity_formula.diff(sym.X_s), sym.X_s)`."],
        lesson="At a DSVI of 100 mL/g that is 2.9 kg/m³, thinner than most mixed liquor.",
    ),
    "7.6": Choice(
        "A storm is coming",
        "You run a settler of 1,100 m² at an MLSS of 4,375 mg/L and a DSVI of 100 mL/g, with a "
        "return flow of 16,800 m³/d. Tonight the flow will hold at 54,000 m³/d for many hours. "
        "Which plan keeps the sludge in the plant? Test each in the explorer.",
        options={
            "Turn the return pumps up to their limit of 42,000 m³/d.": "Water still rises at "
            "2.05 m/h through sludge that settles at 1.78 m/h. No return flow changes either.",
            "Cut the return flow to 6,000 m³/d, to lighten the load on the settler.": "The applied "
            "flux falls a little, but the limiting flux falls by more than half. Sludge piles up.",
            "Use step feed, so that the settler is fed at 3,000 mg/L.": "Feeding sewage further "
            "down the reactor parks sludge at its head, as in chapter 4. The thinner feed settles "
            "at 2.85 m/h, and its flux of 8.05 kg/(m²·h) is under the limit of 8.94.",
            "Open a spare settler of 300 m², and change nothing else.": "That cures clarification, "
            "but the applied flux of 9.22 kg/(m²·h) is still above the limit of 7.51.",
        },
        answer="c",
        hints=["The settler must pass both tests.", "Which sliders move the state point?"],
    ),
    "7.7": Calculation(
        "From cylinder to concrete",
        "A plant will treat an average of [[Q]] with a peak factor of [[f_q]]. Its MLSS will be "
        "[[X_t]], its MLVSS [[X]] and its DSVI [[DSVI]]. With this chapter's correlations, "
        "what settler area does it need at a flux rating of [[f_r]]?",
        given={
            Q: Vary(12000, 8000, 16000, 500),
            f_q: Vary(2.4, 2, 2.8, 0.1),
            X_t: Vary(4000, 3800, 4400, 100),
            X: 2900,
            DSVI: Vary(120, 100, 150, 5),
            f_r: settler.FLUX_RATING,
        },
        steps=[settler.PEAK_FLOW, *settler.STEPS],
        mistakes=[
            _AVERAGE,
            _MLVSS,
            Mistake("That is an ideal settler. Divide by the flux rating.", uses={f_r: 1}),
            Mistake("A real tank does worse, so the rating must add area.", uses={f_r: 1 / f_r}),
            Mistake("The correlation takes the SSVI, which is 0.67 DSVI.", uses={SSVI: DSVI}),
        ],
        hints=[
            "Go from DSVI to SSVI, $j_0$, $n$ and $V_0$. The logarithm is to base 10.",
            "Find $V_s$ with $X_t$ in kg/m³. It comes out in m/h, and the flow is per day.",
        ],
        lesson="This sludge settles at [[V_s]], and the water may rise at 80 % of that.",
    ),
    "7.8": Choice(
        "Find the mistake",
        "A classmate sizes a settler for a peak flow of 30,000 m³/d. The reactor holds 3,200 mg/L "
        "of biomass, with VSS/TSS = 0.8. Tests give $V_0$ = 8 m/h and $n$ = 0.35 m³/kg.\n\n"
        "1. The peak flow is 30,000/24 = 1,250 m³/h.\n"
        "2. $V_s = 8e^{-0.35 \\times 3.2}$ = 2.61 m/h.\n"
        "3. The overflow rate may be 0.8 × 2.61 = 2.09 m/h.\n"
        "4. The area is 1,250/2.09 = 598 m².\n\n"
        "Where is the fault?",
        options={
            "Line 1: the return flow should be added to the peak flow.": "The return flow goes "
            "down and out through the floor. Only the influent flow rises to the weir.",
            "Line 2: the concentration is the wrong one.": "3,200 mg/L is the MLVSS. The MLSS is "
            "4,000 mg/L, which settles at 1.97 m/h and needs 792 m², a third more.",
            "Line 3: the velocity should be divided by 0.8.": "That would let water rise faster "
            "than the sludge falls. This 0.8 is the flux rating, and it is used correctly.",
            "Nowhere: 598 m² is enough.": "Look at what each concentration measures. Does ash "
            "stay behind in the reactor?",
        },
        answer="b",
        hints=["The arithmetic is right throughout.", "One piece of data was never used."],
    ),
    "7.10": Balance(
        "Solids round the settler",
        "A plant takes in a flow $Q$. Its reactor has a volume $V$, an MLSS $X_t$ and an MLVSS "
        "$X$. Both the return flow $Q_r$ and the waste flow $Q_w$ are drawn from the underflow, "
        "at $X_{rt}$. The effluent carries solids at $X_{et}$. Nothing grows in the settler. "
        "Complete the balance of total solids round the settler alone, at steady state.",
        gains={
            Q * X_t: "the solids that the flow $Q$ carries in from the reactor",
            Q_r * X_t: "the solids that the return flow carries in from the reactor",
        },
        losses={
            Q_r * X_rt: "the solids that are returned",
            Q_w * X_rt: "the solids that are wasted",
            (Q - Q_w) * X_et: "the solids that escape in the effluent",
        },
        strays={
            Q_w * X_t: "No waste flows at the reactor's concentration. It is drawn from the "
            "underflow, after the whole feed has entered the settler.",
            Q_r * X_et: "The return flow does not belong in the effluent's term. It enters with "
            "the feed and leaves through the floor, so it cancels before the weir.",
        },
        mistakes={
            (Q + Q_r) * X - _LEAVING: "The feed is counted as MLVSS and the rest as TSS. A settler "
            "receives all the solids, ash included.",
            (Q + Q_r) * X_t - _LEAVING - Q_w * X_et: "Nearly, but more water leaves than enters. "
            "The waste flow is a part of $Q$, so the effluent is that much less.",
            (Q + Q_r) * X_t - _LEAVING + Q_w * (X_rt - X_t): "That is for a plant that wastes from "
            "its reactor. This one wastes from the underflow, which is thicker.",
            Q * X_t + Q_r * X_rt - _LEAVING: "The return flow crosses this boundary twice, and "
            "does not cancel. It comes in from the reactor at $X_t$, and leaves at $X_{rt}$.",
        },
        relations=[Equation(Q_e, Q - Q_w), Equation(R, Q_r / Q), Equation(f_v, X / X_t)],
        also=[V, X],
        hints=[
            "Balance the water first. What flow comes from the reactor, and what is left for the "
            "weir?",
            "One stream enters and three leave. Each carries its flow times its own solids.",
        ],
        lesson="The return flow never entered a balance of the whole plant, but here it counts on "
        "both sides. Every extra m³ that is pumped back adds to the settler's load.",
    ),
    "7.11": Function(
        "Find the bottleneck yourself",
        "Write a function that tries every layer from the feed to 30 kg/m³, and gives the limiting "
        "flux. The underflow velocity `u` and the unhindered velocity `V_0` are in m/h, and the "
        "hindrance coefficient `n` is in m³/kg. The MLSS `X_t` is in **mg/L**.",
        model=limiting_flux,
        returns=["the limiting flux in kg/(m²·h)"],
        usual={"u": 0.6, "X_t": 4375, "V_0": 8, "n": 0.343},
        edges={
            "when the pumps are so fast that there is no dip": {"u": 1.3},
            "when a thin feed carries less than the dip": {"X_t": 1000},
            "when the feed is thicker than the dip": {"u": 1, "X_t": 9000},
        },
        ranges={"u": (0.2, 0.9), "X_t": (2500, 5500), "V_0": (6, 10), "n": (0.3, 0.55)},
        # Past the first there is no dip. Near the second, it is among the thickest layers.
        thresholds=[("u", lambda V_0, **_: V_0 / np.e**2), ("n", lambda **_: 0.18)],
        mistakes={
            "That is the flux of a layer with no solids. No layer on the way down is thinner "
            "than the feed.": lambda **case: limiting_flux(**case | {"X_t": 0}),
            "The layers are in kg/m³, but the MLSS is in mg/L.": lambda **case: limiting_flux(
                **case | {"X_t": 1000 * case["X_t"]}
            ),
            "That is the gravity flux alone. The sinking water carries solids too.": (
                lambda **case: limiting_flux(**case | {"u": 0})
            ),
            "The exponent needs a minus sign: a thicker layer settles more slowly.": (
                lambda **case: limiting_flux(**case | {"n": -case["n"]})
            ),
            "That is the most that any layer carries. The bottleneck carries the least.": _picking(
                lambda layers, speeds, u: np.max(layers * (speeds + u))
            ),
            "That is the sinking water's flux alone. Gravity adds to it, unless an exponent in "
            "mg/L has made it vanish.": _picking(lambda layers, speeds, u: u * layers[0]),
            "That is the flux of the feed layer. A thicker layer has a settling velocity of its "
            "own, and may carry less.": _picking(
                lambda layers, speeds, u: layers[0] * (speeds[0] + u)
            ),
            "The sinking water carries each layer's own concentration, not the feed's.": _picking(
                lambda layers, speeds, u: np.min(layers * speeds + u * layers[0])
            ),
            "`u` is a velocity. Multiply it by the concentration to make a flux.": _picking(
                lambda layers, speeds, u: np.min(layers * speeds + u)
            ),
            "The settling velocity is not yet a flux. Multiply it by the concentration.": _picking(
                lambda layers, speeds, u: np.min(speeds + u * layers)
            ),
            "That is the concentration at the bottleneck. Return its flux.": _picking(
                lambda layers, speeds, u: layers[np.argmin(layers * (speeds + u))]
            ),
        },
        then=partial(
            explore,
            u=(0.1, 1.5, 0.6),
            X_t=(2000, 6000, 4400),
            n=(0.3, 0.6, 0.34),
            V_0=8,
            ylabel="Limiting flux (kg/(m²·h))",
        ),
        hints=[
            "The thinnest layer is the feed. 1,000 mg/L is 1 kg/m³.",
            "Write the total flux with `layers` in the place of $X_s$, and return its least value.",
        ],
        lesson="Your function needs no special case for a missing dip or a thin feed.",
        next_cell="The next cell puts sliders on it.",
    ),
    "7.13": _OWN_STORM,
    # More practice
    "7.2": Calculation(
        "Settlers by the rule",
        "A town's average flow is [[Q]], its peak factor [[f_q]] and its return flow [[Q_r]]. "
        "It will have [[n_S]] equal round settlers, at a peak overflow rate of [[q_o]]. "
        "What is the diameter of each?",
        given={
            Q: Vary(18000, 14000, 24000, 500),
            f_q: Vary(2.6, 2.2, 3, 0.1),
            Q_r: 14000,
            n_S: 2,
            q_o: 49,
        },
        steps=[settler.PEAK_FLOW, settler.AREA_BY_RULE, settler.DIAMETER],
        mistakes=[
            _AVERAGE,
            Mistake(
                "The return flow leaves through the floor, so it is no part of the overflow.",
                uses={Q_p: Q_p + Q_r},
            ),
            Mistake("That is one tank for the whole flow. Share the area out.", uses={n_S: 1}),
            Mistake("That is the radius.", gives=sp.sqrt(A / (sp.pi * n_S))),
        ],
        hints=["Find the total area at peak flow.", r"Each tank has an area of $\pi D^2/4$."],
        lesson="Together they give [[A]]. Notice that the rule never asked about the sludge.",
    ),
    "7.4": Calculation(
        "The load on the floor",
        "A settler of [[A]] serves a plant with an influent flow of [[Q]] and a return flow of "
        "[[Q_r]]. The MLSS is [[X_t]] and the MLVSS is [[X]]. What is the applied flux?",
        given={
            A: Vary(900, 800, 1100, 50),
            Q: Vary(24000, 20000, 30000, 1000),
            Q_r: Vary(14000, 12000, 16000, 1000),
            X_t: Vary(3600, 3400, 4000, 100),
            X: 2800,
        },
        steps=[settler.APPLIED_FLUX],
        mistakes=[
            Mistake("The return flow comes through the reactor too, with solids.", uses={Q_r: 0}),
            Mistake("The influent flow carries solids out of the reactor too.", uses={Q: 0}),
            _MLVSS,
        ],
        hints=["What flow goes from reactor to settler?", "Use kg/m³, and flows per hour."],
        lesson="The return flow counts in the solids load, though not in the overflow rate.",
    ),
    "7.5": Blank(
        "Name the failure",
        "The state point lies below the flux curve, but further to the right the underflow line "
        "passes above the curve. This settler is failing in ____.",
        accepted=["thickening", "thickening failure"],
        mistakes={
            "clarification": "That needs the state point itself to be above the curve.",
            "both": "The state point is below the curve, so one of the two jobs is being done.",
            "both ways": "With the state point below the curve, the sludge does outrun the water.",
        },
        hints=["A settler has two jobs.", "Which of them is done below the inlet?"],
        lesson="The effluent stays clear until the blanket nears the weir, so watch the blanket.",
    ),
    "7.9": Choice(
        "What would you build?",
        "At a DSVI of 100 mL/g the explorer's cheapest plant runs at 5,670 mg/L. Then you learn "
        "that plants nearby reach 150 mL/g every wet spring. Yours must keep its sludge age of "
        "20 d all year. Going by clarification and the price of the tanks, which is best?",
        options={
            "A plant at 4,470 mg/L, with settlers sized for a DSVI of 150.": "It costs 20 % more, "
            "and it is the cheapest that clarifies in spring. Design for the sludge that you will "
            "have when the peak flow comes. Thickening comes next, and section 7.6's ceiling will "
            "take the MLSS lower still.",
            "The same plant, wasting extra sludge each spring to thin the mixed liquor.": "The "
            "MLSS would have to fall to 3,790 mg/L. In the same reactor that is a third less "
            "sludge, and the sludge age falls with it.",
            "A plant at 4,470 mg/L, with settlers sized for a DSVI of 100.": "A lower MLSS gives "
            "no margin if the settlers shrink to match. These have half the area spring needs.",
            "The same plant, with return pumps twice as large.": "In spring the sludge settles at "
            "0.50 m/h and the water rises at 0.91 m/h. Pumps cannot cure that.",
        },
        answer="a",
        hints=["Which kind of failure does spring bring?", "Set the DSVI to 150 in the explorer."],
    ),
}
