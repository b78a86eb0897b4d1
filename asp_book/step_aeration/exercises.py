"""Exercises for chapter 4."""

from collections.abc import Callable, Sequence

import numpy as np

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Number, Values
from asp_lib.models import design, kinetics, step_aeration
from asp_lib.models.methods.tank_train import GRAMS_PER_KG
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
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    L_x, MX_v, Q, Q_n, Q_r, R, S, S_0, S_in, S_n, V_n, X_in, X_n, X_r, X_rt, Y, f_feed, f_feed1,
    f_feed2, f_feed3, f_v, k_d, mu, theta_n, theta_pass,
)  # fmt: skip


_UPTAKE = 0.1  # L/(mg·d): μ_m/(Y K_s) for the chapter's sludge
_PUMPING_PRICE, _RIVER_PRICE = 0.03, 2
_FED = f_feed * Q
_EATEN = V_n * mu * X_n / Y
_NO_DECAY = "Decay destroys cells. It neither uses substrate nor gives it back."


def settler_load(MX_v: float, V_n: float, Q: float, Q_r: float, split: Sequence[float]) -> float:
    flow = Q_r
    time = 0.0
    for share in split:
        flow = flow + share * Q
        time = time + V_n / flow
    return MX_v / time


def _carrying(flows: Callable[..., Number]) -> Callable[..., float]:
    """A load in which the tanks carry `flows(Q, Q_r, split)`."""

    def mistaken(MX_v: float, V_n: float, Q: float, Q_r: float, split: Sequence[float]) -> float:
        return float(MX_v / np.sum(V_n / flows(Q, Q_r, split)))

    return mistaken


def _explore_move(function: Callable[..., float]) -> Explorer:
    def load(share_to_tank_3: float, Q: float, Q_r: float) -> float:
        split = np.array([1 - share_to_tank_3, 0, share_to_tank_3, 0])
        return function(16_900, 1175, Q, Q_r, split) / 1000

    return explore(
        load,
        share_to_tank_3=(0, 1, 0.5),
        Q=(20_000, 60_000, 54_000),
        Q_r=(8000, 24_000, 16_200),
        ylabel="Settler load (t VSS/d)",
    )


def _storm(values: Values) -> tuple[list[Need], dict[str, Number]]:
    """`L_x`, `X_r` and `S` are given as limits."""
    gates = [values[f_feed1], values[f_feed2], values[f_feed3]]
    drawn = sum(gates)
    split = [*(share / np.maximum(drawn, 1) for share in gates), np.maximum(1 - drawn, 0)]
    load = settler_load(values[MX_v], values[V_n], values[Q], values[Q_r], split)
    flow, substrate = values[Q_r], 0
    for share in split:
        entering = flow * substrate + share * values[Q] * values[S_0]
        flow = flow + share * values[Q]
        biomass, time = GRAMS_PER_KG * load / flow, values[V_n] / flow
        substrate = entering / flow / (1 + _UPTAKE * biomass * time)
    needs = [
        Need(
            "Feed to tanks 1 to 3",
            drawn,
            "",
            "Your shares add up to more feed than there is. The other rows have them scaled down.",
            at_most=1,
        ),
        Need(
            "Settler load",
            load,
            "kg VSS/d",
            "The settler would fill with sludge and spill it. A pass must take longer: feed "
            "later, or return less.",
            at_most=values[L_x],
        ),
        Need(
            "Return biomass",
            GRAMS_PER_KG * load / values[Q_r],
            "mg VSS/L",
            "The settler cannot thicken sludge that far, so the pumps would take out less than "
            "comes in. Return more, or feed later.",
            at_most=values[X_r],
        ),
        Need(
            "Effluent substrate",
            substrate,
            "mg/L",
            "The sewage meets too little sludge for too short a time, and breaks the permit. "
            "Feed earlier.",
            at_most=values[S],
        ),
    ]
    return needs, {
        "pumping": _PUMPING_PRICE * values[Q_r],
        "the charge on the effluent": _RIVER_PRICE * values[Q] * substrate / GRAMS_PER_KG,
    }


EXERCISES: dict[str, Question] = {
    "4.2": Choice(
        "Find the mistake",
        "A classmate works out tank 3 of the four-tank problem. Where is the fault?\n\n"
        "1. It takes 600 m³/d from tank 2 and 300 m³/d of mixture, so $Q_n$ = 900 m³/d.\n"
        "2. The entering substrate is (6 + 170)/2 = 88 mg/L.\n"
        "3. The residence time is 240/900 = 0.267 d.\n"
        "4. With $X_{in}$ = 3,316, $X_3$ = [0.65 × (88 − 8) + 3,316]/1.0133 = 3,324 mg/L.",
        options={
            "Line 1: every tank carries the same 300 m³/d.": "Each tank takes 300 m³/d from the "
            "pipe, but also everything that leaves the tank before it.",
            "Line 2: the two streams should not count equally.": "One is twice the other: "
            "(600 × 6 + 300 × 170)/900 = 60.7 mg/L, which gives 3,306 mg/L. A plain average works "
            "only in tank 2, where the two flows happen to be equal.",
            "Line 3: the time should use the influent flow of 800 m³/d.": "That is how the HRT of "
            "a whole plant is defined. A balance on one tank needs the flow through that tank.",
            "Line 4: the decay term should use the sludge age.": "Sludge decays in this tank only "
            r"while it is in this tank, and that is for $\theta_n$ on each pass.",
        },
        answer="b",
        hints=["The arithmetic is right throughout.", "Write line 2 as a mass balance, in g/d."],
    ),
    "4.3": Calculation(
        "Audit a report",
        "A report gives an influent flow of [[Q]], a return flow of [[Q_r]] at [[X_r]], and "
        "[[X_n]] in the last tank. How much biomass is left over at the settler each day, to be "
        "wasted or lost in the effluent?",
        given={
            Q: 5000,
            Q_r: 2500,
            X_r: Vary(8000, 7900, 8000, 20),
            X_n: Vary(2750, 2720, 2780, 10),
        },
        steps=[step_aeration.SETTLER_LOAD, step_aeration.SETTLER_SURPLUS],
        mistakes=[
            Mistake(
                "The return flow passes through the tanks too, so the settler receives $Q + Q_r$.",
                gives=Q * X_n - Q_r * X_r,
            ),
            Mistake("That is what the settler receives. Take away what it returns.", gives=L_x),
            Mistake("The return sludge is at $X_r$, not at $X_n$.", uses={X_r: X_n}),
        ],
        hints=["Flow times concentration gives g/d.", "Find what enters, then what is returned."],
        lesson="It is a small difference between large numbers: the settler receives [[L_x]]. "
        "So do not trust it to many figures, and never use it to set the waste pump.",
    ),
    "4.4": Formula(
        "Part of the way down",
        "All the return sludge enters tank 1. By the time the flow leaves a certain tank, a share "
        "`f_feed` of the influent $Q$ has joined it. Find the biomass in that tank, ignoring "
        "growth and decay.",
        answer=step_aeration.DILUTED_BIOMASS.subs(Equation(Q_n, Q_r + f_feed * Q)),
        mistakes={
            Q_r * X_r / (Q_r + Q): "That is the last tank, after all the feed has entered.",
            Q_r * X_r / (f_feed * Q): "The return flow is part of the flow through the tank.",
            Q_r * X_r / (f_feed * (Q + Q_r)): "Only the feed is split. All of $Q_r$ is there.",
            f_feed * Q_r * X_r / (Q_r + f_feed * Q): "All the return sludge passes every tank.",
        },
        hints=["The same $Q_r X_r$ passes through every tank.", "What flow is carrying it here?"],
        lesson="With no feed yet, the tank holds pure return sludge.",
    ),
    "4.7": Choice(
        "Choose a split",
        "The plant in the explorer has four tanks, a sludge age of 10 d and $R$ = 0.75. Its "
        "aerators can supply at most 70 mg/(L·h) to any tank. You want less than 1 mg/L of "
        "substrate in the effluent. Which tanks should share the feed?",
        options={
            "Tank 1 alone.": "The effluent is clean, but tank 1 asks for 144 mg/(L·h).",
            "Tanks 1 and 2.": "Closer, but tank 1 still asks for 85 mg/(L·h).",
            "Tanks 1, 2 and 3.": "The peak is 64 mg/(L·h), and the unfed last tank polishes the "
            "effluent to 0.53 mg/L. The load on the settler falls too, from 135 to 112 t/d.",
            "All four of the tanks.": "The aerators cope, but feeding tank 4 leaves 4.5 mg/L.",
        },
        answer="c",
        hints=["Try each in the explorer.", "Read the peak oxygen uptake and the effluent."],
    ),
    "4.8": Choice(
        "Where was the sample taken?",
        "A plant with four equally fed tanks runs at a true sludge age of 10 d. Its operator "
        "samples only the last tank, multiplies by the whole reactor volume, and divides by the "
        "mass wasted each day. What does the log book show?",
        options={
            "Well under 10 d.": "The last tank is the thinnest. In our plant it holds 2,673 mg/L "
            "against a mean of 3,526, so the log shows 7.6 d. Sample every tank.",
            "Very nearly 10 d.": "It would if all the feed entered tank 1. Look at the biomass "
            "from tank to tank with step feed.",
            "Well over 10 d.": "That would need the last tank to be thicker than the mean, and "
            "each share of feed dilutes the sludge.",
            "About 5 hours.": "That is the HRT, $V/Q$. The operator is dividing a mass of sludge "
            "by a rate of wasting, which gives a sludge age.",
        },
        answer="a",
        hints=["Sludge age is inventory over wasting.", "Is the last tank typical of the four?"],
    ),
    "4.10": Choice(
        "The forecast is for rain",
        "In two hours the flow to the storm explorer's plant will rise to 2.5 times normal. The "
        "settler can take 170 t/d at most, even briefly, and the effluent substrate must stay "
        "below 15 mg/L. What do you do?",
        options={
            "Double the wasting now, to thin the sludge.": "Two hours of extra wasting remove "
            "0.14 t out of 16.9 t. The load still reaches about 250 t/d.",
            "Move all the feed to tank 3 when the flow arrives.": "The load ends at 96 t/d, but "
            "the storm finds the last tanks full of sludge, and it first jumps to 251 t/d.",
            "Move all the feed to tank 4 now.": "The settler is safe, but the feed has too short "
            "a contact with too little sludge. The effluent passes 35 mg/L.",
            "Move all the feed to tank 3 now.": "The sludge is upstream before the water comes. "
            "The load peaks at 158 t/d, and the effluent stays at about 11 mg/L.",
        },
        answer="d",
        hints=[
            "Move 100 % of the feed, and set the hour of the move to −2.",
            "Read the highest load as well as the last.",
        ],
    ),
    "4.11": Calculation(
        "One tank of a train",
        "A tank of [[V_n]] carries [[Q_n]]. Its inflow holds [[S_in]] of substrate and [[X_in]] of "
        "biomass, and it leaves [[S_n]] of the substrate. With $Y$ = [[Y]] and $k_d$ = [[k_d]], "
        "what is the biomass in the tank?",
        given={
            V_n: Vary(600, 580, 700, 10),
            Q_n: Vary(350, 300, 360, 10),
            S_in: Vary(700, 650, 800, 10),
            X_in: Vary(1100, 1000, 1300, 50),
            S_n: 120,
            Y: 0.6,
            k_d: 0.08,
        },
        steps=[step_aeration.TANK_TIME, step_aeration.TANK_BIOMASS],
        mistakes=[
            Mistake("Decay is missing. It acts on all the biomass in the tank.", uses={k_d: 0}),
            Mistake(
                r"$k_d$ is per day, so $\theta_n$ must be in days, not hours.",
                uses={theta_n: 24 * theta_n},
            ),
            Mistake("That leaves out the biomass that flows in.", uses={X_in: 0}),
            Mistake("Only the share $Y$ of the substrate eaten becomes biomass.", uses={Y: 1}),
            Mistake(
                "The biomass that flows in decays too, so it belongs above the line.",
                gives=X_in + Y * (S_in - S_n) / (1 + k_d * theta_n),
            ),
        ],
        hints=[
            r"Find $\theta_n$ in days.",
            "Add what grows to what came in, then allow for decay.",
        ],
        lesson="Most of the biomass in a tank did not grow there: it flowed in.",
    ),
    "4.12": Balance(
        "The first tank of a step feed plant",
        "Tank 1, of volume $V_n$, takes a share `f_feed` of the influent flow $Q$, whose substrate "
        "is $S_0$. It also takes all the return flow $Q_r$, which brings biomass at $X_r$ and the "
        "effluent's substrate, $S$. The tank holds substrate at $S_n$ and biomass at $X_n$. Its "
        r"cells grow at the rate $\mu$ with a yield $Y$, and decay at $k_d$. Write its "
        "**substrate** balance, at steady state.",
        gains={
            _FED * S_0: "the substrate in this tank's share of the feed",
            Q_r * S: "the substrate that comes back with the return flow",
        },
        losses={
            (Q_r + _FED) * S_n: "the substrate that flows on to tank 2",
            _EATEN: "the substrate that is eaten",
        },
        strays={
            Q_r * X_r: "$Q_r X_r$ is biomass, and this balance counts only substrate.",
            V_n * k_d * X_n: _NO_DECAY,
            V_n * k_d * X_n / Y: _NO_DECAY,
        },
        mistakes={
            _FED * S_0 + Q_r * S - (Q + Q_r) * S_n - _EATEN: "More water leaves than enters. Only "
            "this tank's share of the feed flows on with the return flow.",
            Q * S_0 + Q_r * S - (Q + Q_r) * S_n - _EATEN: "That gives tank 1 all of the feed.",
            f_feed * (Q * S_0 + Q_r * S - (Q + Q_r) * S_n) - _EATEN: "That shares out the return "
            "flow too, as in section 4.2. Here all of it enters tank 1.",
            _FED * (S_0 - S_n) - _EATEN: "That has no return flow, or has it enter at the tank's "
            "own $S_n$. It comes in at $S$ and leaves at $S_n$.",
            Q_r * X_r + V_n * X_n * (mu - k_d) - (Q_r + _FED) * X_n: "That is a sound balance of "
            "the biomass. Now follow the substrate.",
        },
        relations=[
            Equation(Q_n, Q_r + _FED),
            Equation(theta_n, V_n / (Q_r + _FED)),
            Equation(R, Q_r / Q),
            kinetics.MONOD.subs(Equation(S, S_n)),
        ],
        also=[X_r, k_d],
        hints=[
            "Two streams enter, each at its own substrate. One leaves, with all their water.",
            "The feed to this tank is `f_feed Q`. The term for what is eaten is section 4.1's.",
        ],
        lesson="Every later tank has the same four terms, with the tank before it in the place "
        "of the return flow. That is how a train is worked, one tank after another.",
    ),
    "4.13": Function(
        "Step through a train",
        "Write a function for the load on the settler, ignoring growth and decay. The tanks hold "
        "an inventory `MX_v` in kg, and each has a volume `V_n` in m³. The return flow `Q_r` "
        "enters tank 1, and the list `split` gives each tank its share of the influent `Q`. Both "
        "flows are in m³/d.",
        model=settler_load,
        returns=["the load in kg VSS/d"],
        usual={"MX_v": 16_600, "V_n": 1175, "Q": 21_600, "Q_r": 16_200, "split": [0.25] * 4},
        edges={
            "when all the feed enters tank 3": {"split": [0, 0, 1, 0]},
            "when the shares are unequal": {"split": [0.1, 0.4, 0.3, 0.2]},
            "with two tanks": {"split": [0.5, 0.5]},
            "with six tanks": {"split": [0.3, 0, 0.3, 0, 0.4, 0]},
        },
        ranges={
            "MX_v": (8000, 20_000),
            "V_n": (700, 1500),
            "Q": (15_000, 55_000),
            "Q_r": (8000, 20_000),
        },
        mistakes={
            "Each tank also carries the feed of all the tanks before it.": _carrying(
                lambda Q, Q_r, split: Q_r + Q * split
            ),
            "The return flow passes through every tank, so start from `Q_r`.": _carrying(
                lambda Q, Q_r, split: Q * np.cumsum(split)
            ),
            "A tank's own feed flows through it. Add that before you find its time.": _carrying(
                lambda Q, Q_r, split: Q_r + Q * (np.cumsum(split) - split)
            ),
            "That sends the whole of `Q` through every tank.": _carrying(
                lambda Q, Q_r, split: np.full(len(split), Q + Q_r)
            ),
            "That uses `Q` alone. A tank's time depends on the flow through it.": _carrying(
                lambda Q, Q_r, split: np.full(len(split), Q)
            ),
            "That counts only the last tank. Add each tank's time to the total.": _carrying(
                lambda Q, Q_r, split: Q + Q_r
            ),
            "That stops after tank 1. Is your `return` set in under the `for`?": _carrying(
                lambda Q, Q_r, split: Q_r + Q * split[0]
            ),
            "That is the time for one pass. Divide the inventory by it.": (
                lambda **case: case["MX_v"] / settler_load(**case)
            ),
        },
        then=_explore_move,
        hints=[
            "Each time round, add this tank's feed to the flow, and its stay to the time.",
            "A tank's stay is its volume over `flow`. The load is the inventory over the total.",
        ],
        lesson="It works for any number of tanks.",
        next_cell="The next cell gives it four tanks of 1,175 m³ "
        "that hold 16.9 t, and moves their feed from tank 1 to tank 3.",
    ),
    "4.14": Brief(
        "Survive your own storm",
        "Your four tanks, each of [[V_n]], hold [[MX_v]] in all. Tomorrow's storm will bring "
        "[[Q]], diluted to [[S_0]] of substrate. Set the return flow, and share out the feed: "
        "whatever you do not send to tanks 1, 2 and 3 goes to tank 4. You will make the move in "
        "good time, so judge it once the sludge has finished moving, and ignore growth, decay and "
        "wasting. There are three limits.\n\n"
        r"1. The **settler load**, $L_x = \mathrm{MX}_v/\theta_{\mathrm{pass}}$, is at most "
        "[[L_x]].\n"
        "2. The **return biomass**, $L_x/Q_r$, is at most [[X_r]].\n"
        "3. The **effluent substrate** is at most [[S]]. Take the uptake as first order, so that "
        rf"each tank leaves $S_n = S_{{in}}/(1 + {_UPTAKE}\,X_n\theta_n)$, in mg/L and days. Take "
        "the return flow as free of substrate.\n\n"
        f"The prices are illustrative, and the cost is for one day: {_PUMPING_PRICE} for each m³ "
        f"returned, and {_RIVER_PRICE} for each kg of substrate in the effluent.",
        given={
            V_n: 1000,
            MX_v: Vary(14_000, 13_500, 15_500, 250),
            Q: Vary(46_000, 42_000, 56_000, 1000),
            S_0: 100,
            L_x: Vary(84_000, 60_000, 110_000, 1000),
            X_r: Vary(7500, 7400, 8200, 100),
            S: 15,
        },
        choices={
            "tank_1": (f_feed1, 0, 1),
            "tank_2": (f_feed2, 0, 1),
            "tank_3": (f_feed3, 0, 1),
            "return_flow": (Q_r, 4000, 25_000),
        },
        plant=_storm,
        margin=0.15,
        savings={
            "pumping": "Return less, and let the return sludge thicken towards its limit.",
            "the charge on the effluent": "Feed that enters late is hardly treated. Move some from "
            "the last tank that you feed to the one before it, until the load is near its limit. "
            "If the load or the return biomass is there already, go back to the return flow that "
            "meets both limits at once, and feed only two neighbouring tanks.",
        },
        method="The cleanest effluent comes from the earliest feed that the settler can bear, so "
        "run it near both its limits. The return flow that carries [[L_x]] at [[X_r]] is the one "
        "over the other. With that, find the first tank that can take all the feed. Then move the "
        "feed back to the tank before it, a little at a time, while the load is within its limit.",
        hints=[
            "What return flow would carry the highest load at the highest thickness? Start there.",
            "Use your `settler_load` function. Try all the feed in tank 2, and then in tank 3. "
            "Share it between the two in steps of 0.01, with as much in tank 2 as the load allows.",
        ],
        lesson="The earlier the feed enters, the cleaner the effluent. Move it hours ahead of the "
        "rain, or the first rush of water will find the last tanks still full of sludge.",
    ),
    # More practice
    "4.5": Calculation(
        "The thickest tank",
        "Four tanks share [[Q]] of feed equally. The return flow of [[Q_r]] enters tank 1. The "
        "laboratory finds [[X_rt]] of solids in it, with a VSS/TSS ratio of [[f_v]]. Estimate the "
        "MLVSS in tank 1 from dilution alone.",
        given={
            Q: Vary(12000, 10000, 14000, 500),
            Q_r: Vary(6000, 5000, 7000, 500),
            X_rt: Vary(9000, 7500, 10000, 500),
            f_v: 0.8,
        },
        steps=[
            design.RETURN_BIOMASS,
            Equation(Q_n, Q_r + Q / 4),
            step_aeration.DILUTED_BIOMASS,
        ],
        mistakes=[
            Mistake("That is the MLSS. Only the volatile part is biomass.", uses={f_v: 1}),
            Mistake(
                "You get that by giving tank 1 all of the feed, or only a quarter of the return "
                "flow. It gets a quarter of the feed and all of the return flow.",
                uses={Q_n: Q + Q_r},
            ),
            Mistake("The return flow also passes through tank 1.", uses={Q_n: Q / 4}),
        ],
        hints=["Turn the return solids into VSS.", "Tank 1 carries $Q_r$ and a quarter of $Q$."],
        lesson="The settler never sees sludge this thick: three more shares of feed dilute it.",
    ),
    "4.6": Blank(
        "The limit of many tanks",
        "All the feed enters the first tank, and the reactor is divided into more and more tanks. "
        "In the limit, no parcel of water mixes with those ahead or behind. This is called ____.",
        accepted=["plug flow", "piston flow", "plug", "PFR"],
        mistakes={
            "complete mix": "That is the other extreme: one tank, in which everything mixes.",
            "step feed": "Step feed shares the feed out. Here it all enters at the inlet.",
            "batch": "Each parcel does behave like a batch flask, but the reactor has a flow.",
        },
        hints=["Each parcel slides along like a cork in a pipe.", 'The second word is "flow".'],
        lesson="Each parcel lives through chapter 1's flask, with distance in place of time.",
    ),
    "4.9": Calculation(
        "Everything to the last tank",
        "Four tanks, each of [[V_n]], hold [[MX_v]] in all. A storm brings [[Q]], and all of "
        "it is sent to tank 4. The return flow of [[Q_r]] enters tank 1. What is the load on the "
        "settler once the sludge has finished moving? Ignore growth and decay.",
        given={
            V_n: Vary(800, 700, 900, 50),
            MX_v: Vary(10000, 9000, 12000, 500),
            Q: Vary(30000, 26000, 34000, 1000),
            Q_r: Vary(10000, 9000, 12000, 500),
        },
        steps=[
            Equation(theta_pass, 3 * V_n / Q_r + V_n / (Q + Q_r)),
            step_aeration.LOAD_FROM_INVENTORY,
        ],
        mistakes=[
            Mistake(
                "That is the load with the feed in tank 1. Here three tanks carry only $Q_r$.",
                uses={theta_pass: 4 * V_n / (Q + Q_r)},
            ),
            Mistake(
                "That uses the HRT, $V/Q$. Add up each tank's own residence time.",
                uses={theta_pass: 4 * V_n / Q},
            ),
            Mistake("The sludge also spends time in tank 4.", uses={theta_pass: 3 * V_n / Q_r}),
            Mistake(
                "For a load in kg/d, the time for one pass must be in days.",
                uses={theta_pass: 24 * theta_pass},
            ),
        ],
        hints=[
            "What flows through tanks 1 to 3, and what through tank 4?",
            "Add the four residence times, and divide the inventory by their sum.",
        ],
        lesson="One pass now takes [[theta_pass:h]], nearly all of it out of the storm's way.",
    ),
}
