"""Exercises for chapter 8."""

from collections.abc import Callable
from functools import partial

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Number, Values, by_symbol
from asp_lib.models import cmas, nitrification, operation, uct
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
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    K_n, MX_t, N, N_av, P_t, Q, Q_e, Q_r, Q_w, R, S_0, S_ti, T, V, V_b, X, X_et, X_nb, X_nit, X_rt,
    X_t, b_A, f_up, f_us, f_v, f_x, g_L, mu, mu_A, mu_A20, theta_c, theta_c_min,
)  # fmt: skip

_NITRIFIERS = by_symbol(nitrification.CONSTANTS)


def _compared(first: str, second: str, *rows: str) -> str:
    """Two lab sheets side by side, as a Markdown table."""
    lines = (f" | {first} | {second}", "---|---|---", *rows)
    return "\n\n" + "\n".join(f"|{line}|" for line in lines) + "\n\n"


_MONOD = mu_A * N / (K_n + N)
_GROWN = V * (1 - f_x) * _MONOD * X_nit
_DECAYED = V * b_A * X_nit + V_b * b_A * X_nb

_YEARS, _AGE_MARGIN = 10, 1.5
_REACTOR_PRICE = 0.4  # for each m³, against 1 for each kg/d of sludge
_CONSTANTS = by_symbol(uct.CONSTANTS) | _NITRIFIERS
_TO_SLUDGE = leading_to([P_t], uct.STEPS_FROM_RATIO)


def waste_flow(theta_c: float, V: float, X_t: float, X_rt: float, Q: float, X_et: float) -> float:
    must_leave = V * X_t / theta_c
    if Q * X_et > must_leave:
        return 0
    return (must_leave - Q * X_et) / (X_rt - X_et)


def _by_rule(rule: Callable[[float, float, float, float], float]) -> Callable[..., float]:
    """A waste flow from `rule(solids that must leave, Q X_et, X_rt, X_et)`."""
    return lambda theta_c, V, X_t, X_rt, Q, X_et: rule(V * X_t / theta_c, Q * X_et, X_rt, X_et)


def _last_winter(given: Values) -> tuple[list[Need], dict[str, Number]]:
    values = evaluate(
        _CONSTANTS | given | {Q: given[Q] * (1 + _YEARS * given[g_L])},
        *(operation.HYDRAULIC_AGE, *_TO_SLUDGE, *nitrification.AT_TEMPERATURE),
        nitrification.MINIMUM_AGE_AMPLE_AMMONIA,
    )
    ammonia = nitrification.ammonia_left(values)
    needs = [
        Need(
            "Winter ammonia",
            ammonia,
            N.unit,
            "The nitrifiers are wasted too fast to meet the permit in the cold. Only a longer "
            "sludge age, $V/Q_w$, will help.",
            at_most=given[N],
        ),
        Need(
            "Sludge age",
            values[theta_c],
            theta_c.unit,
            "The plant is over the cliff, or too near it. Nitrifiers that are lost in a cold spell "
            "take weeks to grow back.",
            at_least=_AGE_MARGIN * values[theta_c_min],
        ),
        Need(
            f"MLSS after {_YEARS} years",
            1000 * values[MX_t] / given[V],
            X_t.unit,
            "By then the settler would spill sludge in a storm. The mass of sludge follows from "
            "the load and the sludge age, so at this age it needs a larger reactor.",
            at_most=given[X_t],
        ),
    ]
    return needs, {"the reactor": _REACTOR_PRICE * given[V], "sludge disposal": values[P_t]}


EXERCISES: dict[str, Question] = {
    "8.1": Calculation(
        "Sludge age from a lab sheet",
        "A reactor of [[V]] holds an MLSS of [[X_t]]. Yesterday [[Q_w]] was wasted from the "
        "underflow at [[X_rt]]. The influent flow was [[Q]], and the effluent carried [[X_et]]. "
        "What is the sludge age?",
        given={
            V: 6000,
            X_t: Vary(3200, 2800, 3600, 100),
            Q_w: Vary(220, 180, 260, 10),
            X_rt: Vary(8000, 7500, 8500, 100),
            Q: 18_000,
            X_et: Vary(22, 18, 28, 1),
        },
        steps=[
            Equation(MX_t, V * X_t),
            Equation(P_t, Q_w * X_rt + (Q - Q_w) * X_et),
            Equation(theta_c, MX_t / P_t),
        ],
        mistakes=[
            Mistake("Solids that escape in the effluent have left the plant too.", uses={X_et: 0}),
            Mistake(
                "$V/Q_w$ holds only for waste drawn from the reactor. The underflow is thicker.",
                gives=V / Q_w,
            ),
            Mistake("That is the HRT, the time that the water stays.", gives=V / Q),
        ],
        hints=["Divide the solids held by the solids lost in a day.", "They leave by two routes."],
        lesson="It took three solids tests and two flow meters, and each has its own error.",
    ),
    "8.4": Blank(
        "The language of the control room",
        "SRT is ____ retention time. MLSS is mixed ____ suspended solids, and the V in MLVSS is "
        "____. SVI is the sludge ____ index. The F in F/M is ____. RAS is ____ activated sludge.",
        accepted=["solids|sludge, liquor, volatile, volume, food, return|recycled"],
        mistakes={
            "solids, liquid, volatile, volume, food, return": "The contents of the "
            "reactor are the mixed *liquor*.",
        },
        hints=["SRT is another name for sludge age.", "RAS is pumped from settler to reactor."],
        lesson="You will also hear WAS, for waste activated sludge.",
    ),
    "8.5": Calculation(
        "Ammonia in winter",
        "A plant runs at a sludge age of [[theta_c]] and [[T]], with an unaerated fraction of "
        "[[f_x]]. With this chapter's nitrifier constants, what is the effluent ammonia?",
        given={
            theta_c: Vary(14, 13, 17, 0.5),
            T: Vary(14, 13, 15, 0.5),
            f_x: Vary(0.3, 0.25, 0.35, 0.01),
            **_NITRIFIERS,
        },
        steps=[*nitrification.AT_TEMPERATURE, nitrification.EFFLUENT_AMMONIA],
        tolerance=0.02,
        mistakes=[
            Mistake("Those are the constants for 20 °C. Correct all three.", uses={T: 20}),
            Mistake("Nitrifiers do not grow in the unaerated part.", uses={f_x: 0}),
            Mistake("Decay is left out. For such slow growers it matters.", uses={b_A: 0}),
            Mistake("$K_n$ changes with temperature too.", uses={K_n: 1}),
        ],
        hints=[r"Find $\mu_A$, $K_n$ and $b_A$ at this temperature.", "Then use the $N$ equation."],
        lesson="The influent ammonia was not needed, just as $S_0$ was not in chapter 2.",
    ),
    "8.8": Choice(
        "Find the mistake",
        "A trainee sets the wasting for a 10,000 m³ reactor.\n\n"
        "1. In winter the nitrifiers need 6.9 d, so I will aim for 10 d.\n"
        "2. The waste flow is $V/\\theta_c$ = 1,000 m³/d.\n"
        "3. The waste pump is on the return line, so I set it to 1,000 m³/d.\n"
        "4. I keep $R$ at 1, to guard against rising sludge.\n\n"
        "Where is the fault?",
        options={
            "Line 1: 6.9 d is enough, and more only wastes air.": "At the minimum the nitrifiers "
            "are on the point of washing out. The margin is needed.",
            "Line 2: it should be the influent flow divided by the age.": r"$Q/\theta_c$ "
            "is not even a flow. Line 2 is right for waste drawn from the reactor.",
            "Line 3: that flow is for a different pipe.": "At $R$ = 1 the return line is twice as "
            "thick as the reactor. The sludge age will be 5 d, and winter will end nitrification.",
            "Line 4: so much return flow will wash the nitrifiers out.": "Return flow brings "
            "sludge back. Only wasting and the effluent take it away.",
        },
        answer="c",
        hints=[r"What cancelled to give $\theta_c = V/Q_w$?", "How thick is the return line?"],
    ),
    "8.9": Choice(
        "Ammonia is breaking through",
        "A fully aerated 10,000 m³ reactor wastes mixed liquor to hold its MLSS."
        + _compared(
            "An earlier winter",
            "This winter",
            "Flow (m³/d) | 15,000 | 20,400",
            "Temperature (°C) | 12 | 12",
            "MLSS (mg/L) | 3,760 | 3,760",
            "Waste flow (m³/d) | 1,090 | 1,640",
            "Dissolved oxygen (mg/L) | 2.2 | 2.1",
            "pH | 7.0 | 7.3",
            "Effluent ammonia (mg N/L) | 1.5 | 25",
        )
        + "What do you do?",
        options={
            "Waste less, and let the MLSS rise.": "The sludge age has slipped from 9.2 to 6.1 d, "
            "below the 6.9 d minimum. Cut it to 1,000 m³/d, check that the settler can carry the "
            "extra solids, and expect recovery to take weeks.",
            "Turn up the air, since nitrifiers need oxygen.": "They do, but the dissolved oxygen "
            "has hardly changed. Work out the sludge age for both winters.",
            "Dose alkali to protect the pH.": "The pH has risen, because less ammonia is being "
            "turned into acid. That is a symptom and not the cause.",
            "Raise the return flow, to bring more nitrifiers back.": "They all come back already. "
            "They are being lost through the waste line.",
        },
        answer="a",
        hints=["One vital number is not on the sheet.", "Compare $V/Q_w$ with the minimum."],
    ),
    "8.10": Blank(
        "Five causes of bulking",
        "Bulking shows as a ____ SVI, and is usually the work of ____ organisms. They are favoured "
        "when F/M, dissolved oxygen or pH is ____, by a ____ of nutrients, and by inhibition or "
        "____.",
        accepted=["high, filamentous|thread-like, low, lack, toxicity|toxic substances"],
        mistakes={
            "low, filamentous, low, lack, toxicity": "SVI is the volume that a gram of sludge "
            "takes up, and a bulky sludge takes up more.",
            "high, filamentous, high, lack, toxicity": "Filaments do best when things are scarce.",
        },
        hints=["Think of threads that hold the flocs apart.", "All five causes are hardships."],
        lesson="Check the four that a meter or a test can show before you blame the F/M.",
    ),
    "8.12": Choice(
        "Sludge on the settler",
        "Brown clumps, full of small bubbles, are floating on a settler."
        + _compared(
            "Spring",
            "Today",
            "Temperature (°C) | 15 | 25",
            "Sludge age (d) | 10 | 10",
            "Recycle ratio | 0.8 | 0.4",
            "SVI (mL/g) | 100 | 95",
            "Effluent nitrate (mg N/L) | 36 | 33",
            "Effluent solids (mg/L) | 12 | 45",
        )
        + "The plant must go on nitrifying. What do you do?",
        options={
            "Build a selector against the filaments.": "An SVI of 95 mL/g is good. This sludge "
            "settles well, and comes up again afterwards.",
            "Slow the return pump, to calm the settler.": "The sludge would lie there longer "
            "still, and make more gas.",
            "Cut the sludge age to one day.": "That would stop the gas, but only by washing out "
            "the nitrifiers.",
            "Speed up the return pump.": "This is rising sludge. Warm sludge lies in the settler "
            "with nitrate and no oxygen, and makes nitrogen gas. Get it out sooner.",
        },
        answer="d",
        hints=["Does the SVI point to bulking?", "What gas can be made from nitrate?"],
    ),
    "8.13": Choice(
        "A new neighbour",
        "A soft-drinks factory has joined the sewer, and the sludge is now full of filaments."
        + _compared(
            "Before",
            "After",
            "Influent COD (mg/L) | 750 | 1,200",
            "F/M (/d) | 0.21 | 0.25",
            "Dissolved oxygen (mg/L) | 2.3 | 2.2",
            "pH | 7.1 | 7.2",
            "Effluent ammonia plus nitrate (mg N/L) | 6 | below 0.2",
            "SVI (mL/g) | 110 | 280",
        )
        + "What is the likeliest cause?",
        options={
            "Too low an F/M.": "The F/M has gone up, and the sludge settled well at the lower one.",
            "Too little nitrogen.": "Sugar brings COD but no nitrogen, and the extra growth has "
            "used up all that there was. Dose ammonia or urea until a little is left over.",
            "Too little oxygen for the new load.": "A fair suspect when load rises, but the "
            "blowers have kept the dissolved oxygen above 2 mg/L.",
            "Acid from the factory.": "The pH in the reactor has not fallen.",
        },
        answer="b",
        hints=["Go through the five causes in turn.", "A very low result is not always good news."],
    ),
    "8.14": Balance(
        "Nitrifiers in the blanket",
        r"A reactor of volume $V$, with an unaerated fraction $f_x$, holds nitrifiers at "
        r"$X_\mathrm{nit}$ and ammonia at $N$. Their maximum growth rate is $\mu_A$, their "
        "half-saturation constant $K_n$ and their decay rate $b_A$. The settler holds a deep "
        "blanket with no oxygen, of volume $V_b$, with nitrifiers at $X_{nb}$. The return flow "
        "$Q_r$ and the waste flow $Q_w$ are both drawn from it. The influent flow $Q$ brings no "
        "nitrifiers, and the effluent is clear. Write their steady-state balance for the whole "
        "plant.",
        gains={_GROWN: "the nitrifiers that grow in the aerated part"},
        losses={
            V * b_A * X_nit: "the nitrifiers that decay in the reactor",
            V_b * b_A * X_nb: "the nitrifiers that decay in the blanket",
            Q_w * X_nb: "the nitrifiers that are wasted",
        },
        strays={
            V_b * _MONOD * X_nb: "The blanket has no oxygen, so no nitrifiers grow there.",
            V_b * (1 - f_x) * _MONOD * X_nb: "No part of the blanket has air, so none grow there.",
            Q_r * X_nb: "The return flow never crosses the boundary of the whole plant.",
            Q_r * X_nb - (Q + Q_r) * X_nit: "The flows between reactor and settler stay inside the "
            "boundary of the whole plant.",
            f_x * V * b_A * X_nit: "Only growth needs air. Nitrifiers decay in the whole reactor, "
            "aerated or not.",
            Q * X_nit: "The influent brings no nitrifiers, and the clear effluent takes none away.",
            (Q - Q_w) * X_nit: "The effluent is clear, so it takes no nitrifiers away.",
        },
        mistakes={
            _GROWN / V - b_A * (X_nit + X_nb) - Q_w * X_nb: "The reactions are for one cubic "
            "metre, but the wasting is for the plant. Multiply each reaction by its own volume.",
            _GROWN - _DECAYED - Q_w * X_nit: "The waste is drawn from the blanket, so it carries "
            "the blanket's concentration.",
            _GROWN - (V + V_b) * b_A * X_nit - Q_w * X_nb: "The blanket is thicker than the "
            "reactor. Its decay goes by its own concentration.",
            V * (1 - f_x) * mu_A * X_nit - _DECAYED - Q_w * X_nb: r"$\mu_A$ is their top speed. "
            "Monod's factor slows them when ammonia is scarce.",
        },
        relations=[Equation(mu, _MONOD), Equation(R, Q_r / Q), Equation(Q_e, Q - Q_w)],
        also=[Q, Q_r],
        hints=[
            "There are three places: aerated, unaerated and the blanket. What happens in each?",
            "A reaction's term is rate × concentration × the volume in which it happens. Only one "
            "stream takes nitrifiers across the boundary.",
        ],
        lesson="The blanket acts as more unaerated reactor. Sludge parked in the settler adds to "
        "the nitrifiers' decay, and nothing to their growth.",
    ),
    "8.15": Steps(
        "Count the blanket too",
        r"Some plants count the settler's sludge in their sludge age, $\theta_c$. The reactor has "
        "a volume $V$ and an MLSS $X_t$. The blanket has a volume $V_b$, and the concentration of "
        "the underflow, $X_{rt}$. The recycle ratio is $R$, and the effluent is clear. Find the "
        "waste flow $Q_w$ from the underflow, in a form that needs no solids test.",
        lines="""
            theta_c = (V X_t + V_b X_rt)/(Q_w X_rt)
            Q_w theta_c = V X_t/X_rt + V_b            # multiply by the waste flow
            Q_w theta_c = V R/(1 + R) + V_b           # put in the underflow solids
            Q_w = (V R/(1 + R) + V_b)/theta_c         # divide by the sludge age
        """,
        relations=[operation.RETURN_SOLIDS],
        also_known=["Q_r = R Q", "MX_t = V X_t + V_b X_rt"],
        hints=[
            "Multiply by $Q_w$, and divide each term on top by $X_{rt}$.",
            "The relation gives $X_t/X_{rt}$ in terms of the recycle ratio $R$ alone.",
        ],
        lesson="At $R$ = 1 our plant needs 500 m³/d for 10 d, or 530 with a blanket of 300 m³. "
        "Anything that changes $R$, even a wet week, changes this plant's sludge age.",
    ),
    "8.16": Function(
        "A rule for the waste pump",
        "Turn section 8.1's sludge age into an exact rule for wasting. `theta_c` is the target in "
        "days, `V` the reactor's volume in m³ and `Q` the influent flow in m³/d. The MLSS `X_t`, "
        "the waste's solids `X_rt` and the effluent's solids `X_et` are in mg/L. Leave out the "
        "blanket. The result must be one that a pump can give, even when the settler spills.",
        model=waste_flow,
        returns=["the waste flow in m³/d"],
        usual={"theta_c": 10, "V": 10_000, "X_t": 3760, "X_rt": 7500, "Q": 15_000, "X_et": 15},
        edges={
            "when the effluent is clear": {"X_et": 0},
            "when the waste is as thin as the reactor": {"X_rt": 3760},
            "when the settler is spilling a little": {"X_et": 150},
            "when the effluent alone takes too many solids": {"X_et": 300},
        },
        ranges={
            "theta_c": (5, 20),
            "V": (8000, 14_000),
            "X_t": (2500, 4500),
            "X_rt": (6000, 11_000),
            "Q": (10_000, 20_000),
            "X_et": (8, 30),
        },
        thresholds=[("X_et", lambda theta_c, V, X_t, Q, **_: V * X_t / (theta_c * Q))],
        mistakes={
            "The solids in the effluent have left the plant too, so less needs wasting.": (
                lambda **case: waste_flow(**case | {"X_et": 0})
            ),
            "A pump cannot run backwards. When the effluent takes too much, stop wasting.": (
                _by_rule(lambda leave, escape, thick, thin: (leave - escape) / (thick - thin))
            ),
            "A negative result means that too much is leaving already. Waste nothing.": _by_rule(
                lambda leave, escape, thick, thin: abs(leave - escape) / (thick - thin)
            ),
            "Nearly. That takes the effluent flow as $Q$, but it is $Q - Q_w$.": _by_rule(
                lambda leave, escape, thick, thin: max(leave - escape, 0) / thick
            ),
            "The effluent flow is $Q - Q_w$, not $Q$. And a pump cannot run backwards.": _by_rule(
                lambda leave, escape, thick, thin: (leave - escape) / thick
            ),
            "Check the sign of $X_{et}$ below the line.": _by_rule(
                lambda leave, escape, thick, thin: max(leave - escape, 0) / (thick + thin)
            ),
            "Check the sign: what escapes in the effluent need not be wasted as well.": _by_rule(
                lambda leave, escape, thick, thin: (leave + escape) / (thick - thin)
            ),
            "$QX_{et}$ is already a daily loss. Only the solids held are divided by the age.": (
                lambda **case: waste_flow(**case | {"Q": case["Q"] / case["theta_c"]})
            ),
            "That is hydraulic control, for waste from the reactor and a clear effluent.": (
                lambda **case: case["V"] / case["theta_c"]
            ),
            "The waste carries `X_rt`, which need not be the MLSS.": lambda **case: waste_flow(
                **case | {"X_rt": case["X_t"]}
            ),
            "That is a mass of solids a day. The pump needs a flow.": _by_rule(
                lambda leave, escape, thick, thin: max(leave - escape, 0)
            ),
        },
        then=partial(
            explore,
            X_et=(0, 300, 15),
            theta_c=(5, 25, 10),
            X_rt=(4000, 10_000, 7500),
            V=10_000,
            X_t=3760,
            Q=15_000,
            ylabel="Waste flow (m³/d)",
        ),
        hints=[
            r"On paper, solve $V X_t/\theta_c = Q_w X_{rt} + (Q - Q_w) X_{et}$ for $Q_w$.",
            "When is that negative? `max(a, b)` gives the larger of two numbers.",
        ],
        lesson="Once your rule gives zero, the settler is setting the sludge age, and the operator "
        "is not.",
        next_cell="The next cell puts sliders on it.",
    ),
    "8.17": Brief(
        "Nitrify through your winter",
        "Your town sends [[Q]] of raw sewage, and each year the flow grows by [[g_L:%]] of "
        "today's. Its COD is [[S_ti]], with inert fractions of [[f_us]] soluble and [[f_up]] "
        "particulate. The sludge's volatile fraction is [[f_v]]. The coldest month is at [[T]], "
        r"and the reactor will have an unaerated fraction of [[f_x]]. Tests give $\mu_A$ = "
        "[[mu_A20]] at 20 °C. The other constants are those of this chapter and chapter 6. "
        "You will waste from the reactor, and the effluent is clear. In every "
        f"winter, up to one with a full {_YEARS} years of growth:\n\n"
        "- the effluent ammonia may be at most [[N]], as a daily mean;\n"
        f"- the sludge age must be at least {_AGE_MARGIN} times the minimum for ample ammonia;\n"
        "- the MLSS may be at most [[X_t]], which is all that the settler can take.\n\n"
        f"The prices are illustrative: {_REACTOR_PRICE} for each m³ of reactor, and 1 for each "
        "kg/d of TSS that is wasted in the last winter.",
        given={
            Q: Vary(10_000, 5000, 16_000, 500),
            g_L: Vary(0.03, 0.01, 0.05, 0.01),
            T: Vary(13, 12, 16, 0.5),
            f_x: Vary(0.2, 0.1, 0.3, 0.05),
            mu_A20: Vary(0.45, 0.4, 0.55, 0.01),
            N: Vary(1, 1, 2, 0.5),
            X_t: Vary(4000, 3500, 5000, 100),
            S_ti: 750,
            f_us: 0.07,
            f_up: 0.15,
            f_v: 0.75,
            N_av: 40,
        },
        choices={"volume": (V, 1000, 50_000), "waste_flow": (Q_w, 100, 4000)},
        plant=_last_winter,
        savings={"the reactor": "Is the sludge older, or the MLSS lower, than it need be?"},
        method=r"Correct $\mu_A$, $K_n$ and $b_A$ to [[T]]. The permit needs $1/\theta_c = "
        r"(1 - f_x)\mu_A N/(K_n + N) - b_A$, and the margin needs $\theta_c = "
        r"1.5/[(1 - f_x)\mu_A - b_A]$. Take the longer age. Chapter 6 gives the mass of sludge at "
        r"that age, for the last winter's flow. Then $V = \mathrm{MX}_t/X_t$ and "
        r"$Q_w = V/\theta_c$.",
        hints=[
            "Find the sludge age first. Two requirements each set a least value: for the permit, "
            "put its $N$ into the nitrifiers' balance.",
            "Find the mass of sludge at that age, with the last year's flow. The highest MLSS then "
            "gives the volume, and the sludge age gives the waste flow. Round the volume up.",
        ],
        lesson="The cold chose your sludge age, and the growing load chose your volume. An older "
        "sludge would leave less to cart away, but not enough to pay for its tank.",
    ),
    # More practice
    "8.2": Calculation(
        "F/M from a lab sheet",
        "A plant treats [[Q]] with a BOD₅ of [[S_0]] in a reactor of [[V]]. The MLSS is [[X_t]], "
        "and its volatile fraction is [[f_v]]. What is the F/M ratio?",
        given={
            Q: Vary(18_000, 15_000, 21_000, 500),
            S_0: Vary(240, 200, 280, 10),
            V: 6000,
            X_t: Vary(3200, 2800, 3600, 100),
            f_v: 0.75,
        },
        steps=[cmas.VOLATILE_SOLIDS, cmas.FOOD_TO_MASS],
        mistakes=[
            Mistake("That uses the MLSS. Only its volatile part counts as cells.", uses={X: X_t}),
            Mistake("The MLVSS is less than the MLSS: multiply by $f_v$.", uses={X: X_t / f_v}),
            Mistake("That is upside down: the food goes on top.", gives=V * X / (Q * S_0)),
        ],
        hints=["Find the MLVSS first.", "Divide the BOD₅ fed in a day by the VSS in the reactor."],
        lesson="Each kilogram of VSS is offered that many kilograms of BOD₅ a day.",
    ),
    "8.3": Blank(
        "Three concerns",
        "An operator watches the quality of the ____, how well the sludge is ____, and how much "
        "sludge is being ____.",
        accepted=["effluent, settling, wasted|held|kept|removed|retained"],
        mistakes={
            "influent, settling, wasted": "The influent is measured, but nobody can choose it. "
            "What does the permit limit?",
            "effluent, settling, returned": "Returning sludge only moves it about. What changes "
            "the amount in the plant?",
        },
        hints=["One is the aim, and two are the means.", "They begin with e, s and w."],
        lesson="Wasting sets the inventory, which shapes the settling, which shapes the effluent.",
    ),
    "8.6": Calculation(
        "Set the weir",
        "A fully aerated reactor of [[V]] must nitrify at [[T]]. Tests on its sewage give "
        r"$\mu_A$ = [[mu_A20]] at 20 °C. You decide on 1.5 times the minimum sludge age for ample "
        "ammonia. What flow should be wasted from the reactor?",
        given={
            **_NITRIFIERS,
            V: Vary(8000, 6000, 12_000, 500),
            T: Vary(13, 12, 15, 0.5),
            mu_A20: Vary(0.4, 0.36, 0.5, 0.01),
            f_x: 0,
        },
        steps=[
            nitrification.MAXIMUM_GROWTH_RATE,
            nitrification.DECAY_RATE,
            nitrification.MINIMUM_AGE_AMPLE_AMMONIA,
            Equation(theta_c, 1.5 * theta_c_min),
            uct.WASTE_FLOW,
        ],
        tolerance=0.02,
        mistakes=[
            Mistake("That is the edge of washout, with no margin.", uses={theta_c: theta_c_min}),
            Mistake(
                "A margin means a longer sludge age, and so less wasting.",
                uses={theta_c: theta_c_min / 1.5},
            ),
            Mistake("That would suit 20 °C. Design for the cold.", uses={mu_A: mu_A20}),
            Mistake("Decay is left out, so the minimum age is too short.", uses={b_A: 0}),
        ],
        hints=[r"The minimum is $1/(\mu_A - b_A)$, in winter.", r"Then $Q_w = V/\theta_c$."],
        lesson="That gives a sludge age of [[theta_c]], whatever the load does.",
    ),
    "8.7": Formula(
        "Sludge age from the underflow",
        "A plant wastes `Q_w` from the underflow, and its effluent is clear. Write its sludge age "
        "in terms of `V`, `Q_w` and the recycle ratio `R`.",
        answer=operation.UNDERFLOW_AGE,
        mistakes={
            V / Q_w: "That is for wasting from the reactor. The underflow is thicker.",
            (1 + R) * V / (R * Q_w): "A thicker waste removes more solids, so the age is shorter.",
            R * V / Q_w: "The settler receives the return flow as well as the influent.",
        },
        hints=[r"Start from $\theta_c = V X_t/(Q_w X_{rt})$.", "Put in section 8.3's $X_{rt}$."],
        lesson="Anything that changes $R$, even a wet week, changes this plant's sludge age.",
    ),
    "8.11": Blank(
        "Choosing the winner",
        "A tank that is completely ____ keeps its food scarce everywhere, which invites bulking. "
        "A small first compartment, called a ____, has a high F/M, and this favours the "
        "____-forming bacteria.",
        accepted=["mixed, selector, floc|flocculent|flock"],
        mistakes={
            "mixed, selector, filament": "Filaments win where food is scarce. Look at the right "
            "of the picture.",
        },
        hints=["The compartment is named for what it does.", "Which curve is higher at 60 mg/L?"],
        lesson="The plant's overall F/M is the same. What changes is where the food is eaten.",
    ),
}
