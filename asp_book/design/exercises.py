"""Exercises for chapter 3."""

from collections.abc import Callable

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Number, Values
from asp_lib.models import cmas, design
from asp_lib.models.kinetics import CELL_OXYGEN
from asp_tutor import explore
from asp_tutor.explorers.explorer import Explorer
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
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    B_e, B_x, F_air, G_a, G_d, K_s, L_u, MO_c, MO_n, N, N_0, P_x, Q, Q_e, Q_r, Q_w, R, S, SVI, S_0,
    V, X, X_0, X_e, X_et, X_r, X_rt, X_t, Y, Y_obs, eta, f_5, f_b, f_cv, f_v, k_d, mu, mu_m, rho_a,
    theta, theta_c, w_O,
)  # fmt: skip


_Pair = tuple[float, float]
_AGE_FACTOR = 2
_LEAST_RETURN = 0.75
_TANK_PRICE, _PUMP_PRICE, _BLOWER_PRICE = 400, 60, 2000


def size_reactor(
    Q: float, S_0: float, B_e: float, X_et: float, theta_c: float, X: float, Y: float, k_d: float
) -> _Pair:
    S = B_e - 0.68 * 1.42 * 0.65 * X_et
    Y_obs = Y / (1 + k_d * theta_c)
    P_x = Y_obs * Q * (S_0 - S) / 1000
    V = 1000 * P_x * theta_c / X
    return V, P_x


def _solids_count(share: float) -> Callable[..., _Pair]:
    """Right, but for counting only this share of the effluent solids' BOD₅."""
    return lambda **case: size_reactor(**case | {"X_et": share * case["X_et"]})


def _scaled(volume: float, sludge: float) -> Callable[..., _Pair]:
    return lambda **case: (volume * size_reactor(**case)[0], sludge * size_reactor(**case)[1])


def _true_yield_in_sludge(**case: float) -> _Pair:
    return size_reactor(**case)[0], size_reactor(**case | {"k_d": 0})[1]


def _explore_volume(function: Callable[..., _Pair]) -> Explorer:
    def volume(theta_c: float, X: float, k_d: float) -> float:
        return function(21_600, 250, 20, 22, theta_c, X, 0.5, k_d)[0]

    return explore(
        volume,
        theta_c=(3, 30, 10),
        X=(2500, 5000, 3500),
        k_d=(0.03, 0.12, 0.06),
        ylabel="Volume (m³)",
    )


def _town(chosen: Values) -> tuple[list[Need], dict[str, Number]]:
    values = evaluate(
        chosen,
        *(design.SOLIDS_BOD, design.SOLUBLE_BOD, cmas.VOLUME),
        *(cmas.OBSERVED_YIELD, cmas.SLUDGE_PRODUCTION),
        *(design.RETURN_SOLIDS, design.RETURN_BIOMASS, design.RECYCLE_RATIO),
        *(design.ULTIMATE_BOD_REMOVED, design.OXYGEN_DEMAND, design.NITRIFICATION_OXYGEN),
    )
    oxygen = {MO_c: values[MO_c] + values[MO_n]}
    air = evaluate(values | oxygen, design.THEORETICAL_AIR, design.ACTUAL_AIR, design.DESIGN_AIR)
    needs = [
        Need(
            "Sludge age",
            chosen[theta_c],
            "d",
            "That is less than twice what the permit needs, so a cold spell or a few more solids "
            "from the settler could break the permit. See step 1 and section 3.8.",
            at_least=_AGE_FACTOR * cmas.REQUIRED_SLUDGE_AGE.evaluate(values),
        ),
        Need(
            "Volume",
            chosen[V],
            "m³",
            "At your MLVSS the tank cannot hold all the sludge that your sludge age keeps. The "
            "operator would have to run it thicker or younger than you designed. See step 3.",
            at_least=values[V],
        ),
        Need(
            "Return flow",
            chosen[Q_r],
            "m³/d",
            "At your MLVSS, sludge would reach the settler faster than the pumps bring it back. "
            "It would pile up there, and the reactor would thin. See step 6, with the return "
            "solids from the SVI, as VSS.",
            at_least=values[R] * values[Q],
        ),
        Need(
            "Air",
            chosen[G_d],
            "m³/min",
            "The blowers lack their full reserve, so the tank could run out of oxygen at peak "
            "load. Add the oxygen for nitrification to step 8's, and then work step 10.",
            at_least=air[G_d],
        ),
        Need(
            "Recycle ratio",
            chosen[Q_r] / chosen[Q],
            "",
            "The plant nitrifies, so sludge that lingers in the settler makes nitrogen gas and "
            "floats. See section 3.8.",
            at_least=_LEAST_RETURN,
        ),
    ]
    return needs, {
        "the tank": _TANK_PRICE * chosen[V],
        "the return pumps": _PUMP_PRICE * chosen[Q_r],
        "the blowers": _BLOWER_PRICE * chosen[G_d],
    }


_OWN_TOWN = Brief(
    "A plant for your own town",
    "Your town sends [[Q]] of settled sewage, with a BOD₅ of [[S_0]] and [[N_0]] of ammonia. "
    "Its permit allows [[B_e]] of total BOD₅. The settler lets through [[X_et]], and the SVI "
    "is [[SVI]].\n\n"
    r"The constants are this chapter's: $Y$ = [[Y]], $k_d$ = [[k_d]], $\mu_m$ = [[mu_m]], "
    "$K_s$ = [[K_s]], $f_5$ = [[f_5]], $f_b$ = [[f_b]], $f_{cv}$ = [[f_cv]], $f_v$ = [[f_v]], "
    r"$\rho_a$ = [[rho_a]], $w_O$ = [[w_O]] and $\eta$ = [[eta]]. Size everything for the "
    "soluble BOD₅ that step 1 allows. There are four requirements.\n\n"
    f"1. The **sludge age** is at least {_AGE_FACTOR} times what the permit needs.\n"
    "2. The **volume** is at least step 3's, at your sludge age and MLVSS.\n"
    "3. The **return flow** is at least step 6's, at your MLVSS and this SVI. Since the plant "
    f"nitrifies, it is also at least {_LEAST_RETURN} of the influent flow.\n"
    "4. The **air** covers the organics and nitrification down to [[N]], at 4.57 g O₂/g N, "
    "with a safety factor of [[F_air]] on both.\n\n"
    f"The prices are illustrative: {_TANK_PRICE} for each m³ of tank, {_PUMP_PRICE} for each "
    f"m³/d of return flow, and {_BLOWER_PRICE:,} for each m³/min of air.",
    given={
        Q: Vary(14_000, 6000, 30_000, 500),
        S_0: Vary(220, 180, 300, 10),
        N_0: Vary(28, 22, 40, 1),
        X_et: Vary(20, 18, 24, 1),
        SVI: Vary(120, 90, 140, 5),
        **{B_e: 20, N: 1, Y: 0.5, k_d: 0.06, mu_m: 3, K_s: 60, F_air: 2},
        **{f_5: 0.68, f_b: 0.65, f_cv: CELL_OXYGEN, f_v: 0.8},
        **{rho_a: 1.201, w_O: 0.232, eta: 0.08},
    },
    choices={
        "sludge_age": (theta_c, 3, 20),
        "mlvss": (X, 1500, 5000),
        "volume": (V, 500, 15_000),
        "return_flow": (Q_r, 1000, 50_000),
        "air_flow": (G_d, 50, 1200),
    },
    numbers_of="3.17",
    plant=_town,
    margin=0.15,
    savings={
        "the tank": "A younger sludge or a higher MLVSS needs less of it.",
        "the return pumps": "A lower MLVSS needs less return flow.",
        "the blowers": "Step 10's safety factor is already their reserve.",
    },
    method="Step 1 gives the soluble BOD₅, and section 3.8 the sludge age that reaches it. "
    "Double that and round up, since older sludge needs more tank and more air. Steps 4, 8 "
    "and 10 then give the air, once nitrification is added. Last, work steps 3 and 6 at two "
    "or three values of the MLVSS, and take the one at which tank and pumps cost least.",
    hints=[
        "Start with step 1, and the sludge age that reaches that $S$. Double it and round up. "
        "That fixes the sludge production and the air, whatever MLVSS you choose.",
        "The return biomass is $f_v$ × 10⁶/SVI. Try an MLVSS a little under half of that, "
        "then steps 3 and 6. The return flow is $RQ$.",
    ],
    lesson="You have designed a plant. The permit set its sludge age, the load set its air, "
    "and only the MLVSS was a matter of price.",
)

EXERCISES: dict[str, Question] = {
    "3.1": Calculation(
        "What is left for the reactor?",
        "A permit allows [[B_e]] of total BOD₅. The settler lets through [[X_et]], of which a "
        "fraction [[f_b]] is biodegradable. Each gram of that part has a BODu of 1.42 g, and "
        "BOD₅ is [[f_5]] of BODu. How much soluble BOD₅ may the effluent hold?",
        given={
            B_e: Vary(25, 22, 28, 1),
            X_et: Vary(24, 23, 28, 1),
            f_b: 0.65,
            f_5: 0.68,
            f_cv: CELL_OXYGEN,
        },
        steps=[design.SOLIDS_BOD, design.SOLUBLE_BOD],
        mistakes=[
            Mistake("You took off the solids' BODu. The permit is in BOD₅.", uses={f_5: 1}),
            Mistake("Turn the solids into oxygen first, at 1.42 g per gram.", uses={f_cv: 1}),
            Mistake("Only the biodegradable part of the solids exerts BOD.", uses={f_b: 1}),
            Mistake(
                "That takes 0.8 of the solids first. Their biodegradable part is all volatile "
                "already, so $f_v$ is not needed.",
                uses={X_et: 0.8 * X_et},
            ),
        ],
        hints=["Go from solids to biodegradable solids, to BODu, to BOD₅.", "Subtract that."],
        lesson="The solids take [[B_x]] of the permit before the reactor has any say.",
    ),
    "3.5": Choice(
        "Find the mistake",
        "A classmate sizes the return pumps for a flow of 10,000 m³/d.\n\n"
        "1. The MLVSS is 3,000 mg/L, the return sludge has 9,000 mg/L of suspended solids, and "
        "$f_v$ = 0.8.\n"
        "2. A solids balance on the reactor gives $R = X/(X_r - X)$.\n"
        "3. $R$ = 3,000/(9,000 − 3,000) = 0.50.\n"
        "4. The pumps must lift 0.50 × 10,000 = 5,000 m³/d.\n\n"
        "Where is the fault?",
        options={
            "Line 2: the balance gives $R = X/X_r$.": "The return flow leaves the reactor again, "
            "carrying $X$ with it. That is where the $- X$ comes from, and line 2 is sound.",
            "Line 3: the two concentrations do not match.": "3,000 is VSS and 9,000 is TSS. In "
            "VSS, $R$ = 3,000/(7,200 − 3,000) = 0.71, so the pumps are 30 % too small.",
            "Line 4: $R$ should multiply the flow through the reactor, $Q + Q_r$.": "$R$ is "
            "defined as $Q_r/Q$, so line 4 follows from line 3.",
            "Nowhere: $f_v$ cancels from a ratio.": "It cancels only if it belongs in every term.",
        },
        answer="b",
        hints=["The arithmetic is right.", "Write VSS or TSS beside each concentration."],
    ),
    "3.6": Calculation(
        "Oxygen for another plant",
        "A plant takes [[Q]] from a BOD₅ of [[S_0]] down to a soluble BOD₅ of [[S]], at a sludge "
        "age of [[theta_c]]. With $Y$ = [[Y]], $k_d$ = [[k_d]], BOD₅/BODu = [[f_5]] and "
        "$f_{cv}$ = [[f_cv]], how much oxygen does it use? It does not nitrify.",
        given={
            Q: Vary(18000, 10000, 25000, 500),
            S_0: Vary(210, 180, 280, 10),
            S: 6,
            theta_c: Vary(6, 5, 9, 1),
            Y: 0.6,
            k_d: 0.06,
            f_5: 0.68,
            f_cv: CELL_OXYGEN,
        },
        steps=[
            cmas.OBSERVED_YIELD,
            cmas.SLUDGE_PRODUCTION,
            design.ULTIMATE_BOD_REMOVED,
            design.OXYGEN_DEMAND,
        ],
        mistakes=[
            Mistake("That balances BOD₅. The whole demand is the BODu.", uses={f_5: 1}),
            Mistake("That burns all the food. Some leaves unburnt, as sludge.", gives=L_u),
            Mistake("Decay is missing, and decay uses oxygen.", uses={k_d: 0}),
            Mistake(
                "That applies the yield to the BODu. This yield is for each gram of BOD₅.",
                uses={P_x: Y_obs * L_u},
            ),
            Mistake("Each kilogram of VSS is worth 1.42 kg of oxygen.", uses={f_cv: 1}),
        ],
        hints=["Find the BODu removed and the VSS produced.", "Take off 1.42 times the VSS."],
        lesson="Of [[L_u]] of BODu removed, the rest leaves as [[P_x]].",
    ),
    "3.7": Calculation(
        "Order the blowers",
        "A reactor uses [[MO_c]]. In the field, its diffusers transfer a fraction [[eta]] of the "
        "oxygen blown in. "
        "Air weighs [[rho_a]] and is 23.2 % oxygen by mass. With a safety factor of "
        "[[F_air]], what is the design air flow?",
        given={
            MO_c: Vary(3200, 2000, 6000, 100),
            eta: Vary(0.12, 0.06, 0.2, 0.01),
            rho_a: 1.201,
            w_O: 0.232,
            F_air: 2,
        },
        steps=[design.THEORETICAL_AIR, design.ACTUAL_AIR, design.DESIGN_AIR],
        mistakes=[
            Mistake("Most of the oxygen escapes. Divide by the efficiency.", uses={eta: 1}),
            Mistake("That is the average need. Apply the safety factor.", gives=G_a),
            Mistake("Air is 21 % oxygen by volume, but this is a mass.", uses={w_O: 0.21}),
            Mistake("That is per hour. Blowers are rated per minute.", gives=60 * F_air * G_a),
            Mistake("That is per day. A day has 1,440 minutes.", gives=1440 * F_air * G_a),
        ],
        hints=["A cubic metre of air holds 1.201 × 0.232 kg of oxygen.", "End in m³/min."],
        lesson="On an average day the blowers deliver [[G_a:m³/min]].",
    ),
    "3.8": Calculation(
        "In American units",
        "A plant in Ohio treats [[Q:MGD]] with a BOD₅ of [[S_0]]. Its aeration tank holds "
        "[[V:Mgal]] at an MLSS of [[X_t]], with $f_v$ = [[f_v]]. What is its F/M?",
        given={
            Q: 5 * 3785.411784,
            V: 1.25 * 3785.411784,
            S_0: Vary(200, 160, 260, 10),
            X_t: Vary(3000, 2500, 4000, 100),
            f_v: 0.8,
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.FOOD_TO_MASS],
        mistakes=[
            Mistake("The microorganisms are the MLVSS, not the MLSS.", uses={X: X_t}),
            Mistake(
                "That is per hour. With the HRT in days, F/M is per day.",
                gives=Q * S_0 / (24 * V * X),
            ),
            Mistake(
                "That has 8.34 on top only. It turns both the food and the sludge into pounds.",
                gives=8.34 * Q * S_0 / (V * X),
            ),
        ],
        hints=["F/M is $Q S_0/(V X)$.", "The millions of gallons cancel, and so do the mg/L."],
        lesson="A ratio needs no conversion, provided that top and bottom use the same units.",
    ),
    "3.9": Choice(
        "Where to spend the money",
        "Before ordering our plant's blowers you can afford one more study. Each input below "
        "could be 20 % lower than we assumed. Which would leave the plant shortest of air?",
        options={
            "The decay rate.": "Less decay burns less sludge, so the air needed falls by 3.5 %.",
            "The growth yield.": "Less sludge does mean more oxygen, but only 8.6 % more.",
            "The ratio of BOD₅ to BODu.": "The BODu rises by a quarter while the sludge stays "
            "nearly the same, so the air rises by 34 %. A long BOD test is money well spent.",
            "The transfer efficiency of the diffusers.": "That costs 25 % more air, which is "
            "serious, but one of the others costs more.",
        },
        answer="c",
        hints=[
            "Choose the air flow in the explorer, and read the orange bars.",
            "For exact figures, change one argument of `asp.design.size_plant` at a time.",
        ],
    ),
    "3.12": Blank(
        "The other cost of nitrification",
        "A plant on soft water starts to nitrify. It has plenty of air, yet its pH falls until "
        "nitrification stalls. It has too little ____.",
        accepted=["alkalinity|alkalinity as CaCO3|bicarbonate|buffer|buffering capacity"],
        mistakes={
            "oxygen": "There is plenty of air, and a lack of it would not lower the pH.",
            "ammonia": "With no ammonia left, no more acid would be made.",
        },
        hints=["Nitrification makes acid.", "What neutralises acid is measured as CaCO₃."],
        lesson="Each gram of nitrogen uses 7.1 g as CaCO₃. Lime or soda ash puts it back.",
    ),
    "3.14": Function(
        "Steps 1, 3 and 4, for any town",
        "Write a function that sizes a reactor. It is given the flow `Q` in m³/d, the influent "
        "BOD₅ `S_0`, the permit `B_e`, the effluent solids `X_et` and the MLVSS `X`, all in mg/L, "
        "the sludge age `theta_c` in days, the yield `Y` and the decay rate `k_d` per day. Take "
        "$f_5$ = 0.68, $f_{cv}$ = 1.42 and $f_b$ = 0.65, and type those in as numbers.",
        model=size_reactor,
        returns=["the volume in m³", "the sludge production in kg VSS/d"],
        usual={"Q": 21_600, "S_0": 250, "B_e": 20, "X_et": 22, "theta_c": 10, "X": 3500}
        | {"Y": 0.5, "k_d": 0.06},
        edges={
            "for a weak sewage with a lax permit": {"S_0": 100, "B_e": 30},
            "for a clear effluent": {"X_et": 0},
        },
        ranges={
            "Q": (3000, 40_000),
            "S_0": (120, 350),
            "B_e": (20, 30),
            "X_et": (15, 28),
            "theta_c": (5, 20),
            "X": (2000, 4500),
            "Y": (0.4, 0.7),
            "k_d": (0.04, 0.1),
        },
        mistakes={
            "That gives the whole permit to the soluble BOD₅.": _solids_count(0),
            "That takes off the solids' BODu. The permit is in BOD₅.": _solids_count(1 / 0.68),
            "The solids have not been turned into oxygen, at 1.42 g/g.": _solids_count(1 / 1.42),
            "Only the biodegradable part of the solids exerts BOD.": _solids_count(1 / 0.65),
            "That takes the solids themselves off the permit, and not their BOD₅.": _solids_count(
                1 / (0.68 * 1.42 * 0.65)
            ),
            "That counts all of `S_0` as removed. Take off the `S` of step 1.": (
                lambda **case: size_reactor(**case | {"B_e": 0, "X_et": 0})
            ),
            "Decay has been left out.": lambda **case: size_reactor(**case | {"k_d": 0}),
            "Put brackets round all of `1 + k_d * theta_c`.": lambda **case: size_reactor(
                **case | {"Y": case["Y"] + case["k_d"] * case["theta_c"], "k_d": 0}
            ),
            "The sludge production needs the observed yield.": _true_yield_in_sludge,
            "The sludge is in g/d. Divide by 1,000 for kg/d.": _scaled(1, 1000),
            "The volume has kilograms over `X`, which is in g/m³.": _scaled(0.001, 1),
            "That is the total sludge. Return the VSS.": _scaled(1, 1 / 0.8),
        },
        then=_explore_volume,
        hints=[
            "Copy the formulas of steps 1, 3 and 4, with a `*` for every product.",
            "Python knows no units. `Q * (S_0 - S)` is in g/d, and so is the sludge made from it.",
        ],
        lesson="Keep it for the design at the end of the chapter. You can call it in any cell, as "
        "in `size_reactor(21600, 250, 20, 22, 10, 3500, 0.5, 0.06)`.",
    ),
    "3.15": Balance(
        "A plant with other pipework",
        "Another plant has no primary settler, so its influent flow $Q$ brings VSS at $X_0$. It "
        "draws its waste flow $Q_w$ straight from the reactor, which holds $X$. The settler's "
        "underflow, at $X_r$, is all returned, as a flow $Q_r$. The effluent holds $X_e$. Growth, "
        "less decay, makes a mass $P_x$ of VSS each day. Write the VSS balance of the whole "
        "plant, at steady state.",
        gains={Q * X_0: "the VSS that comes in with the influent", P_x: "the VSS that grows"},
        losses={
            Q_w * X: "the VSS that is wasted from the reactor",
            (Q - Q_w) * X_e: "the VSS that escapes in the effluent",
        },
        strays={
            Q_r * X_r: "The return flow never crosses the boundary of the whole plant.",
            V * k_d * X: "$P_x$ is what is left after decay, so decay needs no term of its own.",
        },
        mistakes={
            Q * X_0 + P_x - Q_w * X_r - (Q - Q_w) * X_e: "That wastes underflow. This waste comes "
            "from the reactor, so it is only as thick as the mixed liquor.",
            Q * X_0 + P_x - Q_w * X - Q * X_e: "That is close, but more water leaves than enters. "
            "The effluent is what is left of $Q$ after the waste is drawn.",
            Q * X_0 + P_x - Q_w * X - (Q + Q_r - Q_w) * X_e: "That flow enters the settler, but "
            "$Q_r$ of it leaves by the underflow. Only the rest is effluent.",
            Q * X_0 + Q_r * X_r + P_x - (Q + Q_r) * X: "That is a sound balance of the reactor "
            "alone. Draw your boundary round the settler as well.",
        },
        relations=[Equation(Q_e, Q - Q_w), Equation(R, Q_r / Q), Equation(mu, P_x / (V * X) + k_d)],
        also=[Q_r, X_r],
        hints=[
            "Sketch the plant, and draw a line round both tanks. Which pipes cross it?",
            "One stream enters and two leave. Give each its flow times its own concentration.",
        ],
        lesson="With a clear effluent, $Q_w X$ is all the sludge that leaves, $VX/\\theta_c$. So "
        "$Q_w = V/\\theta_c$, and no solids need be measured. Chapter 8 runs a plant this way.",
    ),
    "3.16": Steps(
        "The recycle ratio, without the shortcut",
        r"Keep the growth in the reactor's balance, written as $VX/\theta_c$. Find the recycle "
        r"ratio $R$ from the MLVSS $X$, the return biomass $X_r$, the sludge age $\theta_c$ and "
        r"the HRT $\theta$. The flow $Q$ and the volume $V$ should both go.",
        lines="""
            R Q X_r + V X/theta_c = (Q + R Q) X
            R X_r + theta X/theta_c = (1 + R) X       # divide by Q
            R (X_r - X) = X - theta X/theta_c         # gather the terms in R
            R = X (1 - theta/theta_c)/(X_r - X)       # divide
        """,
        relations=["theta = V/Q"],
        also_known=["Q_r = R Q", "P_x = V X/theta_c"],
        hints=[
            r"Divide every term by $Q$, and write $\theta$ for $V/Q$.",
            "Take both terms in $R$ to the left, and the rest to the right.",
        ],
        lesson=r"That is the shortcut times $1 - \theta/\theta_c$, or 0.761 for our plant in "
        r"place of 0.778. If $\theta_c = \theta$, no return is needed: chapter 2's chemostat.",
    ),
    "3.18": _OWN_TOWN,
    # More practice
    "3.2": Calculation(
        "Size a reactor",
        "A plant takes [[Q]] from a BOD₅ of [[S_0]] down to a soluble BOD₅ of [[S]]. It runs at "
        "a sludge age of [[theta_c]] and an MLSS of [[X_t]], with $f_v$ = [[f_v]], $Y$ = [[Y]] "
        "and $k_d$ = [[k_d]]. What volume does it need?",
        given={
            Q: Vary(12000, 8000, 20000, 500),
            S_0: Vary(220, 180, 280, 10),
            S: 6,
            theta_c: Vary(8, 7, 12, 1),
            X_t: Vary(3500, 3000, 4200, 100),
            f_v: 0.8,
            Y: 0.55,
            k_d: 0.06,
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.VOLUME],
        mistakes=[
            Mistake("That uses the MLSS. The yield is in VSS, so use the MLVSS.", uses={X: X_t}),
            Mistake(r"Decay is missing: divide by $1 + k_d \theta_c$.", uses={k_d: 0}),
            Mistake(
                "That holds the water for a whole sludge age. Only the solids stay that long.",
                gives=Q * theta_c,
            ),
        ],
        hints=["Turn the MLSS into MLVSS.", "The volume is the mass of sludge over $X$."],
        lesson="The MLVSS is [[X]]. Dividing the volume by the flow should give a few hours.",
    ),
    "3.3": Calculation(
        "Sludge to haul away",
        "A plant takes [[Q]] from a BOD₅ of [[S_0]] down to a soluble BOD₅ of [[S]]. The sludge "
        "age is [[theta_c]] and the HRT is [[theta:h]]. With $Y$ = [[Y]], $k_d$ = [[k_d]] and "
        "$f_v$ = [[f_v]], what mass of total solids does it produce each day?",
        given={
            Q: Vary(15000, 10000, 25000, 500),
            S_0: Vary(200, 180, 280, 10),
            S: 5,
            theta_c: Vary(12, 9, 15, 1),
            theta: 0.25,
            Y: 0.6,
            k_d: 0.06,
            f_v: 0.75,
        },
        steps=[cmas.OBSERVED_YIELD, cmas.SLUDGE_PRODUCTION, design.TOTAL_SLUDGE],
        mistakes=[
            Mistake("That is the VSS. The lorries carry the ash too.", gives=P_x),
            Mistake("Divide by $f_v$: the TSS is more than the VSS.", gives=P_x * f_v),
            Mistake("Decay is missing. Use the observed yield.", uses={Y_obs: Y}),
            Mistake("Cells decay for a sludge age, not for an HRT.", uses={theta_c: theta}),
        ],
        hints=["Find the observed yield first.", "That gives VSS. One more step gives TSS."],
        lesson="The observed yield is [[Y_obs]]. The HRT plays no part.",
    ),
    "3.4": Formula(
        "Wasting from the reactor",
        "Some plants waste mixed liquor straight from the reactor, in place of underflow. "
        "Find the waste flow that holds a given sludge age. Ignore effluent solids.",
        answer=Equation(Q_w, design.WASTE_FLOW.rhs.subs(X_r, X)),
        also=[Q, X],
        mistakes={
            design.WASTE_FLOW.rhs: "That is for the underflow. What does this waste stream hold?",
            V / theta: "That is the influent flow. Solids stay for a sludge age, not an HRT.",
            V * X / theta_c: "That is a mass each day. Divide by the stream's concentration.",
        },
        hints=["The waste stream now holds $X$, not $X_r$.", "Put that into step 5 and cancel."],
        lesson="Our plant would waste 470.2 m³/d. That is more to pump, but no solids need be "
        "measured. Chapter 8 runs a plant this way.",
    ),
    "3.10": Calculation(
        "The sludge age that a permit needs",
        "A permit allows [[B_e]] of total BOD₅, and the effluent solids exert [[B_x]] of it. With "
        r"$\mu_m$ = [[mu_m]], $K_s$ = [[K_s]] and $k_d$ = [[k_d]], what is the shortest sludge "
        "age that meets the permit?",
        given={
            B_e: 20,
            B_x: Vary(14, 12, 15, 0.5),
            mu_m: Vary(2.5, 2.4, 3.6, 0.1),
            K_s: 60,
            k_d: 0.06,
        },
        steps=[design.SOLUBLE_BOD, cmas.REQUIRED_SLUDGE_AGE],
        mistakes=[
            Mistake("That gives the whole permit to the soluble BOD₅.", uses={S: B_e}),
            Mistake("Decay is missing. It slows the net growth.", uses={k_d: 0}),
        ],
        hints=["Find the soluble BOD₅ allowed.", r"$1/\theta_c$ is the net growth rate there."],
        lesson="This just reaches [[S]]. Flocculation, nitrification and winter usually "
        "need far more.",
    ),
    "3.11": Calculation(
        "A sludge that settles badly",
        "A plant holds an MLVSS of [[X]], with $f_v$ = [[f_v]]. Its SVI rises to [[SVI]]. "
        "What recycle ratio does it now need? Neglect growth in the reactor's balance.",
        given={X: Vary(2800, 2400, 3200, 100), SVI: Vary(150, 130, 170, 5), f_v: 0.8},
        steps=[design.RETURN_SOLIDS, design.RETURN_BIOMASS, design.RECYCLE_RATIO],
        mistakes=[
            Mistake("10⁶/SVI is TSS, and the MLVSS is VSS. Convert one.", uses={X_r: X_rt}),
            Mistake("That is $Q_r/(Q + Q_r)$. The ratio is to the influent flow.", gives=X / X_r),
        ],
        hints=["The return solids are 10⁶/SVI, in mg TSS/L.", "Turn them into VSS, then step 6."],
        lesson="The return sludge has thinned to [[X_rt]], so more of it must be pumped.",
    ),
    "3.13": Choice(
        "A site too small",
        "The site has room for only 3,700 m³ of reactor, and we need 4,702. The return pumps can "
        "reach a ratio of 1.0, and the settler gives 22 mg/L of solids. The permit has no "
        "ammonia limit. With the kinetics of section 3.8, which change to our design works?",
        options={
            "Thicken the return sludge to 12,000 mg/L.": "That eases the pumps, but the return "
            "sludge does not appear in the volume equation.",
            "Raise the MLVSS to 4,500 mg/L.": "The tank fits, at 3,657 m³, but the recycle ratio "
            "would have to be 1.29.",
            "Cut the sludge age to 4 d.": "The tank fits easily, but the permit needs 4.53 d.",
            "Use 8 d and 3,900 mg/L.": "That needs 3,650 m³ and a ratio of 0.95, and it keeps a "
            "margin over 4.53 d. The price is 8 % more sludge and a harder-worked settler.",
        },
        answer="d",
        hints=[
            "Try each in the explorer of the whole design.",
            "There are three tests: the volume, the recycle ratio and the permit.",
        ],
    ),
}
