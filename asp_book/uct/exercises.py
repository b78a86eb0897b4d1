"""Exercises for chapter 6."""

from collections.abc import Callable

import sympy as sp

from asp_lib.core.equations import Equation, evaluate
from asp_lib.core.quantities import Number, Quantity, Values, by_symbol
from asp_lib.core.units import number_text
from asp_lib.models import decay, uct
from asp_tutor.cards import Message, table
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
from asp_tutor.questions.trial import try_function

from asp_lib.symbols import (  # isort: skip
    ISS_i, MO_c, MO_e, MO_s, MS_bi, MS_ti, MS_upi, MX_E, MX_I, MX_ISS, MX_a, MX_t, MX_v, N_c, OTR,
    Q, Q_e, Q_r, Q_w, S_0, S_bi, S_ti, S_usi, T, T_hi, T_lo, V, X_e, X_r, X_t, Y_h, b_h, b_h20, f,
    f_5, f_av, f_cv, f_ia, f_n, f_peak, f_up, f_us, f_v, theta, theta_c,
)  # fmt: skip


def _usual(*symbols: Quantity) -> dict[Quantity, float]:
    return {symbol: uct.CONSTANTS[symbol.name] for symbol in symbols}


_CONSTANTS = by_symbol(uct.CONSTANTS)
_TOWN = {"MS_ti": 11_250, "f_us": 0.07, "f_up": 0.15, "theta_c": 20, "T": 14}
_SLUDGE_AND_OXYGEN = (
    *(uct.DECAY_RATE, uct.ACTIVE_MASS, uct.ENDOGENOUS_MASS, uct.INERT_MASS, uct.VSS_MASS),
    *(uct.GROWTH_OXYGEN, uct.ENDOGENOUS_OXYGEN, uct.OXYGEN_DEMAND),
)
_LOADS = (decay.BIODEGRADABLE_LOAD, decay.INERT_LOAD)
_REACTOR_PRICE, _AERATOR_PRICE, _SLUDGE_PRICE = 3, 2, 10
_OXYGEN_PER_NITROGEN = 4.57


def sludge_and_oxygen(
    MS_ti: float, f_us: float, f_up: float, theta_c: float, T: float
) -> tuple[float, float, float]:
    Y_h, f_cv, f = 0.45, 1.48, 0.20
    b_h = 0.24 * 1.029 ** (T - 20)
    MS_bi = (1 - f_us - f_up) * MS_ti
    MX_a = Y_h * MS_bi * theta_c / (1 + b_h * theta_c)
    MX_E = f * b_h * theta_c * MX_a
    MX_I = f_up * MS_ti * theta_c / f_cv
    MX_v = MX_a + MX_E + MX_I
    MO_c = (1 - f_cv * Y_h) * MS_bi + f_cv * (1 - f) * b_h * MX_a
    return MX_a, MX_v, MO_c


def _with(symbol: Quantity, instead: sp.Expr | float) -> Callable[..., tuple[float, ...]]:
    """The model, with one of its lines written as `symbol = instead`."""
    steps = [
        Equation(symbol, instead) if step.lhs == symbol else step
        for step in (*_LOADS, *_SLUDGE_AND_OXYGEN)
    ]

    def mistaken(**case: float) -> tuple[float, ...]:
        values = evaluate(_CONSTANTS | by_symbol(case), *steps)
        return values[MX_a], values[MX_v], values[MO_c]

    return mistaken


def _cod_account(function: Callable[..., object]) -> Message:
    """Where the town's COD goes at several sludge ages, by the student's function."""
    ages = (5, 10, 20, 30)
    trial = try_function(function, [_TOWN | {"theta_c": age} for age in ages]) or {}
    rows = []
    for age, (_, vss, oxygen) in zip(ages, trial.get("results", ()), strict=False):
        exits = [_TOWN["f_us"] * _TOWN["MS_ti"], _CONSTANTS[f_cv] * vss / age, oxygen]
        rows.append([f"{age} d", *(f"{kg:,.0f}" for kg in (*exits, sum(exits)))])
    header = ["Sludge age", "Dissolved", "In waste sludge", "To oxygen", "All three exits"]
    return Message(
        f"Our town sends {number_text(_TOWN['MS_ti'], 5)} kg of COD a day. By your function, at "
        f"{_TOWN['T']} °C it leaves like this, in kg/d.\n\n{table(header, rows)}"
    )


def _two_seasons(values: Values) -> tuple[list[Need], dict[str, Number]]:
    loads = evaluate(_CONSTANTS | values, uct.COD_LOAD, *_LOADS)
    summer = evaluate(loads | {T: values[T_hi]}, *_SLUDGE_AND_OXYGEN)
    winter = evaluate(
        loads | {T: values[T_lo]},
        *(*_SLUDGE_AND_OXYGEN, uct.INORGANIC_MASS, uct.TSS_MASS, uct.ACTIVE_FRACTION),
    )
    nitrification = _OXYGEN_PER_NITROGEN * values[Q] * values[N_c] / 1000
    needs = [
        Need(
            "Active fraction in winter",
            winter[f_av],
            "",
            "Too much of the waste sludge is alive, so it will rot and smell in the store. Only a "
            "longer sludge age cures that.",
            at_most=values[f_av],
        ),
        Need(
            "MLSS in winter",
            1000 * winter[MX_t] / values[V],
            X_t.unit,
            "The reactor is too small for the total solids of the cold months. The settler will "
            "be overloaded, unless the operator gives up the sludge age.",
            at_most=values[X_t],
        ),
        Need(
            "Oxygen at the summer peak",
            values[OTR],
            OTR.unit,
            "The tank will run short of oxygen on a summer day, and nitrification will suffer "
            "first. The need is the peak factor times the summer demand, of organics and nitrogen.",
            at_least=values[f_peak] * (summer[MO_c] + nitrification),
        ),
    ]
    return needs, {
        "the reactor": _REACTOR_PRICE * values[V],
        "the aerators": _AERATOR_PRICE * values[OTR],
        "sludge handling": _SLUDGE_PRICE * winter[MX_t] / values[theta_c],
    }


# The right balance is _COD_IN = _DISSOLVED + f_cv * _SOLIDS + MO_c.
_COD_IN, _DISSOLVED, _SOLIDS = Q * S_ti, Q * S_usi, Q_w * X_r + (Q - Q_w) * X_e


EXERCISES: dict[str, Question] = {
    "6.1": Calculation(
        "How much of it is food?",
        "A plant receives [[Q]] with a COD of [[S_ti]]. Its filtered effluent has a COD of "
        "[[S_usi]], and $f_{up}$ = [[f_up]]. What is the biodegradable COD load?",
        given={
            Q: Vary(12000, 8000, 20000, 500),
            S_ti: Vary(620, 500, 700, 10),
            S_usi: Vary(50, 45, 60, 1),
            f_up: Vary(0.13, 0.12, 0.16, 0.01),
        },
        steps=[Equation(f_us, S_usi / S_ti), uct.BIODEGRADABLE_COD, uct.BIODEGRADABLE_LOAD],
        mistakes=[
            Mistake(
                "That is the COD removed. Some of it is inert solids: trapped, but not eaten.",
                uses={f_up: 0},
            ),
            Mistake("The COD left in the filtered effluent was never food.", uses={f_us: 0}),
            Mistake("That is the whole load. Take off both inert fractions.", uses={S_bi: S_ti}),
        ],
        hints=[
            "The filtered effluent holds the soluble inert COD, so it gives you $f_{us}$.",
            "Take both inert parts from the total, then multiply by the flow.",
        ],
        lesson="Of the [[S_ti]] that the laboratory measures, only [[S_bi]] can grow cells.",
    ),
    "6.3": Formula(
        "A ceiling on life",
        "However long the sludge age, the mass of active sludge never passes a certain value. "
        "Find it.",
        answer=Equation(MX_a, Y_h * MS_bi / b_h),
        mistakes={
            Y_h * MS_bi: "That is the growth per day. A mass needs a time as well.",
            Y_h * MS_bi / (1 + b_h): "$1 + b_h$ adds a number to a rate. At long sludge ages it is "
            "the 1 that stops mattering.",
            Y_h * MS_bi * b_h: "Faster decay must leave less sludge, not more.",
        },
        constants=_usual(Y_h),
        hints=[
            "With no wasting at all, decay alone must match growth.",
            "`sp.limit(active_formula, sym.theta_c, sp.oo)` does the algebra.",
        ],
        lesson="The load can feed only so many cells. For our raw wastewater at 14 °C that is "
        "19,500 kg, and a sludge age of 20 d already gives 80 % of it.",
    ),
    "6.5": Calculation(
        "Oxygen for the organics",
        "A plant receives [[MS_bi]] of biodegradable COD and runs at a sludge age of [[theta_c]]. "
        "At 20 °C, with this chapter's constants, how much oxygen does it need for organics?",
        given={
            MS_bi: Vary(5000, 3000, 9000, 100),
            theta_c: Vary(15, 8, 20, 1),
            b_h: uct.CONSTANTS["b_h20"],
            **_usual(Y_h, f_cv, f),
        },
        steps=[uct.ACTIVE_MASS, uct.GROWTH_OXYGEN, uct.ENDOGENOUS_OXYGEN, uct.OXYGEN_DEMAND],
        mistakes=[
            Mistake("That is the oxygen for growth. Decay needs oxygen too.", gives=MO_s),
            Mistake("That is the oxygen for decay. Growth needs oxygen too.", gives=MO_e),
            Mistake("The share $f$ of a dead cell stays as residue and is not burnt.", uses={f: 0}),
            Mistake("That takes the chapter's $b_h$ for 14 °C, not 20 °C.", uses={b_h: 0.2022}),
            Mistake(
                "$1 - Y_h$ mixes VSS with COD. The new cells hold $f_{cv} Y_h$ of the COD.",
                uses={MO_s: (1 - Y_h) * MS_bi},
            ),
        ],
        hints=["You need the mass of active sludge first.", "Add the two uses of oxygen."],
        lesson="Growth takes [[MO_s]] and endogenous respiration [[MO_e]]. At this sludge age "
        "and temperature the plant also nitrifies, so its blowers must supply more than this.",
    ),
    "6.6": Choice(
        "A tighter permit",
        "A plant at a sludge age of 10 d discharges 53 mg/L of COD, all of it dissolved. A new "
        "permit asks for 30 mg/L. What will meet it?",
        options={
            "Doubling the sludge age, to give the bacteria longer.": "They have already eaten all "
            "that they can. In the flow picture the top ribbon never changes.",
            "A second reactor, to double the HRT.": "Dissolved food is gone within hours. What "
            "remains is inert, however long it stays.",
            "Primary settling, to cut the load on the reactor.": "Settling removes only solids. "
            "Raw and settled wastewater have the same soluble inert COD.",
            "None of these three.": "The effluent COD is the influent's soluble inert COD. Stop "
            "it at its source, or add a physical or chemical stage such as activated carbon.",
        },
        answer="d",
        hints=["Which of the influent's fractions is in the effluent?", "What can change it?"],
    ),
    "6.7": Calculation(
        "From sludge to concrete",
        "A reactor must hold [[MX_v]]. Nobody measured the influent's inorganic solids, but a "
        "similar plant has $f_v$ = [[f_v]]. What volume gives an MLSS of [[X_t]]?",
        given={
            MX_v: Vary(30000, 20000, 45000, 1000),
            f_v: Vary(0.78, 0.75, 0.82, 0.01),
            X_t: Vary(4200, 3500, 5000, 100),
        },
        steps=[uct.TSS_MASS_FROM_RATIO, uct.VOLUME],
        mistakes=[
            Mistake(
                "That divides a mass of VSS by a concentration of TSS. MLSS is not MLVSS.",
                uses={MX_t: MX_v},
            ),
            Mistake(
                "Divide by $f_v$: total solids weigh more than volatile ones.",
                uses={MX_t: f_v * MX_v},
            ),
        ],
        hints=["Turn VSS into TSS first.", "1,000 mg/L is 1 kg/m³."],
        lesson="The reactor is simply a container for [[MX_t]].",
    ),
    "6.8": Calculation(
        "Enough nitrogen?",
        "A cannery's wastewater, [[Q]], has almost no nitrogen. Its reactor will hold [[MX_v]] "
        "([[MX_t]]) at a sludge age of [[theta_c]]. With $f_n$ = [[f_n]], how much nitrogen must "
        "each litre of influent bring?",
        given={
            Q: Vary(4000, 3000, 5000, 100),
            MX_v: Vary(12000, 11000, 12500, 100),
            MX_t: 15000,
            theta_c: Vary(8, 6, 12, 1),
            **_usual(f_n),
        },
        steps=[uct.VSS_PRODUCTION, uct.NITROGEN_NEED],
        mistakes=[
            Mistake("The nitrogen is in the VSS. Inorganic solids have none.", uses={MX_v: MX_t}),
            Mistake(
                "Only the sludge wasted each day takes nitrogen away, not all that is held.",
                uses={theta_c: 1},
            ),
        ],
        hints=["How much VSS is wasted each day?", "Spread its nitrogen over a day's flow."],
        lesson="That replaces the nitrogen in [[P_x]] of waste sludge. It must be dosed, along "
        "with a quarter as much phosphorus.",
    ),
    "6.9": Choice(
        "Find the mistake",
        "A classmate checks a design for a load of 6,716 kg COD/d. The reactor holds 4,000 mg/L of "
        "solids, of which 83.6 % are volatile. Where is the fault?\n\n"
        "1. Dissolved: 14,925 m³/d × 53 mg/L = 791 kg/d.\n"
        "2. Waste sludge: 1.48 × 408.2 m³/d × 4,000 mg/L = 2,417 kg/d.\n"
        "3. Oxygen, for growth and decay: 3,906 kg/d.\n"
        "4. The sum is 7,114 kg/d, or 106 % of the load.",
        options={
            "Line 1: it should use the effluent flow, $Q - Q_w$.": "The waste flow carries "
            "dissolved COD too, so the two streams together are $Q$. Line 1 is sound.",
            "Line 2: it uses the wrong concentration.": "4,000 mg/L is the MLSS, and inorganic "
            "solids have no COD. The MLVSS of 3,344 mg/L gives 2,020 kg/d, and 100 %.",
            "Line 3: oxygen enters the plant, so it should be subtracted.": "Oxygen enters, but "
            "each kilogram used destroys a kilogram of COD. For COD it is an exit.",
            "Nowhere: 6 % is close enough for a biological process.": "Measurements may miss by "
            "that much. A calculation from this model must close to 0.1 %.",
        },
        answer="b",
        hints=["The arithmetic is right throughout.", "1.48 is grams of COD per gram of what?"],
    ),
    "6.12": Choice(
        "The town doubles",
        "A plant treats our raw wastewater at 14 °C. It needs a sludge age of 15 d for nitrogen "
        "removal, and its reactor is full at 4,000 mg TSS/L. The load is going to double, and "
        "there is no room for another reactor. Which plan keeps both the sludge age and the MLSS "
        "within their limits?",
        options={
            "Build primary settlers and a digester.": "Settled wastewater needs 5,370 m³ in place "
            "of 13,426, so twice the load fits. The price is more sludge in all, and less COD "
            "for removing nitrogen, which must be checked.",
            "Waste sludge faster, to hold the MLSS where it is.": "The MLSS holds, but the sludge "
            "age falls to about 6 d and nitrogen removal is lost.",
            "Seal the sewers against groundwater, so that the flow and HRT do not change.": "The "
            "mass of sludge follows the load, not the flow. The MLSS would still double.",
            "Double the return flow, to keep more of the sludge in the reactor.": "Return flow is "
            "in none of the equations for mass. The MLSS would still double.",
        },
        answer="a",
        hints=["What sets the mass of sludge?", "Compare raw and settled volumes at 15 d."],
    ),
    "6.14": Steps(
        "A residue that does not last for ever",
        r"Suppose that the residue, $\mathrm{MX}_E$, itself breaks down at a slow rate $b_E$. It "
        r"is still the share $f$ of the active sludge, $\mathrm{MX}_a$, that decays at $b_h$, but "
        r"its balance now has a second loss. Find its mass at a sludge age $\theta_c$, from the "
        r"load of food $\mathrm{MS}_{bi}$ and the yield $Y_h$.",
        lines="""
            f b_h MX_a = b_E MX_E + MX_E/theta_c
            f b_h theta_c MX_a = MX_E (1 + b_E theta_c)  # multiply, and gather
            MX_E = f b_h theta_c MX_a/(1 + b_E theta_c)  # divide
            MX_E = f b_h Y_h MS_bi theta_c^2/((1 + b_h theta_c)(1 + b_E theta_c))  # substitute
        """,
        relations=[uct.ACTIVE_MASS],
        constants=_usual(Y_h, f),
        hints=[
            r"Follow the lines for the active sludge: multiply by $\theta_c$, and take "
            r"$\mathrm{MX}_E$ outside a bracket.",
            r"Last, replace $\mathrm{MX}_a$. Put one pair of brackets round all that is below the "
            "line.",
        ],
        lesson="If $b_E$ were 0.005 /d, a plant at 20 d would hold 9 % less residue. With $b_E$ = "
        "0, which we assume from here on, you are back at the chapter's formula.",
    ),
    "6.15": Balance(
        "The COD balance of a real plant",
        "A plant receives a flow $Q$ with a total COD of $S_{ti}$. Its settler returns a flow "
        "$Q_r$ with VSS at $X_r$, and the waste flow $Q_w$ is drawn from that same underflow. The "
        "effluent carries VSS over the weir at $X_e$. All the water that leaves holds soluble "
        "inert COD at $S_{usi}$. A gram of VSS holds $f_{cv}$ grams of COD, and the organics use "
        r"$\mathrm{MO}_c$ grams of oxygen a day. Write the steady-state COD balance of the whole "
        "plant. Keep the waste flow in it, small though it is.",
        gains={_COD_IN: "the COD in the influent"},
        losses={
            (Q - Q_w) * S_usi: "the dissolved COD in the effluent",
            Q_w * S_usi: "the dissolved COD in the waste flow",
            f_cv * Q_w * X_r: "the COD of the waste sludge",
            f_cv * (Q - Q_w) * X_e: "the COD of the solids that go over the weir",
            MO_c: "the COD that is passed to oxygen",
        },
        strays=dict.fromkeys(
            (f_cv * Q_r * X_r, Q_r * X_r, Q_r * S_usi),
            "The return flow never crosses the boundary of the whole plant.",
        ),
        mistakes={
            _COD_IN - _DISSOLVED - _SOLIDS - MO_c: "The solids are in grams of VSS. Multiply them "
            "by $f_{cv}$ to count their COD.",
            _COD_IN - _DISSOLVED - _SOLIDS / f_cv - MO_c: "Multiply the solids by $f_{cv}$, which "
            "is grams of COD for each gram of VSS. You have divided.",
            _COD_IN - _DISSOLVED - f_cv * (Q_w * X_r + Q * X_e) - MO_c: "Nearly: the waste flow "
            "does not go over the weir, so the flow that carries $X_e$ is less than $Q$.",
            _COD_IN - _DISSOLVED - Q_w * X_r - Q * X_e - MO_c: "The solids need $f_{cv}$ to turn "
            "them into COD, and the flow over the weir is less than $Q$.",
            _COD_IN - f_cv * _SOLIDS - MO_c: "There is no term for the dissolved COD, which leaves "
            "in both the effluent and the waste flow.",
        },
        relations=[
            Equation(Q_e, Q - Q_w),
            uct.COD_LOAD,
            uct.DISSOLVED_COD_OUT,
            Equation(f_us, S_usi / S_ti),
        ],
        also=[Q_r],
        constants=_usual(f_cv),
        hints=[
            "Two streams leave, and each carries COD in two forms. There is one more exit.",
            "The effluent flow is $Q - Q_w$. A flow of VSS becomes a flow of COD through $f_{cv}$.",
        ],
        lesson="Every term can be measured, so this is how a plant's records are checked. Solids "
        "over the weir are sludge wasted by accident, and they count against the permit.",
    ),
    "6.16": Function(
        "The model in your own hands",
        "Write the whole model as one function. It is given the COD load `MS_ti` in kg/d, the "
        "soluble and particulate inert fractions `f_us` and `f_up`, the sludge age `theta_c` in "
        "days and the temperature `T` in °C. Use the constants of section 6.2. Add as many lines "
        "as you need.",
        model=sludge_and_oxygen,
        returns=[
            "the active sludge in kg",
            "all the VSS in kg",
            "the oxygen for organics in kg/d",
        ],
        usual={"MS_ti": 8000, "f_us": 0.06, "f_up": 0.13, "theta_c": 15, "T": 16},
        edges={"with no particulate inert COD": {"f_up": 0}, "at 20 °C": {"T": 20}},
        ranges={
            "MS_ti": (2000, 20_000),
            "f_us": (0.04, 0.12),
            "f_up": (0.03, 0.2),
            "theta_c": (5, 30),
            "T": (12, 28),
        },
        mistakes={
            "0.24 /d is the rate at 20 °C. Correct it for the temperature.": _with(b_h, b_h20),
            "Your sludge decays faster in the cold. The power is $T - 20$.": _with(
                b_h, b_h20 * 1.029 ** (20 - T)
            ),
            "Only the biodegradable COD is food.": _with(MS_bi, MS_ti),
            "The particulate inert COD is not food.": _with(MS_bi, (1 - f_us) * MS_ti),
            "The soluble inert COD is not food.": _with(MS_bi, (1 - f_up) * MS_ti),
            "Both inert fractions are shares of the total load, so subtract both from 1.": _with(
                MS_bi, (1 - f_us) * (1 - f_up) * MS_ti
            ),
            "$f_{up}$ is a share of the total load, not of the food.": _with(MS_upi, f_up * MS_bi),
            "That is one day's net growth. The reactor holds a sludge age's worth.": _with(
                MX_a, Y_h * MS_bi / (1 + b_h * theta_c)
            ),
            "The endogenous residue is missing from the VSS.": _with(MX_v, MX_a + MX_I),
            "The inert solids are missing from the VSS.": _with(MX_v, MX_a + MX_E),
            "The residue builds up for a whole sludge age.": _with(MX_E, f * b_h * MX_a),
            "The inert solids build up for a whole sludge age.": _with(MX_I, MS_upi / f_cv),
            "The inert load is COD. Divide it by $f_{cv}$ to get VSS.": _with(
                MX_I, MS_upi * theta_c
            ),
            "The oxygen for decay is missing.": _with(MO_c, MO_s),
            "The oxygen for growth is missing.": _with(MO_c, MO_e),
            "$1 - Y_h$ mixes VSS with COD. The new cells hold $f_{cv} Y_h$ of the COD.": _with(
                MO_s, (1 - Y_h) * MS_bi
            ),
            "The share $f$ of a dead cell stays as residue, and uses no oxygen.": _with(
                MO_e, f_cv * b_h * MX_a
            ),
            "Each gram of cells that is burnt takes $f_{cv}$ grams of oxygen.": _with(
                MO_e, (1 - f) * b_h * MX_a
            ),
            "Only the active sludge decays and uses oxygen, not all the VSS.": _with(
                MO_e, f_cv * (1 - f) * b_h * MX_v
            ),
        },
        then=_cod_account,
        hints=[
            "Go in order: the decay rate, the two loads, the three masses, and then the oxygen.",
            "Start with `b_h = 0.24 * 1.029**(T - 20)` and `MS_bi = (1 - f_us - f_up) * MS_ti`. "
            "The load of particulate inert COD is `f_up * MS_ti`.",
        ],
        next_cell="The next cell tests your model's COD balance. Keep the function: it will help "
        "with the design in section 6.8.",
    ),
    "6.17": Brief(
        "A reactor for winter and summer",
        "Your town sends [[Q]] of raw wastewater, with a COD of [[S_ti]], $f_{us}$ = [[f_us]], "
        "$f_{up}$ = [[f_up]] and [[ISS_i]]. The water is at [[T_lo]] in winter and [[T_hi]] in "
        "summer. The sludge age is the same all year. Use this chapter's constants, and meet each "
        "requirement in its worse season.\n\n"
        "- There is no digester, so the active fraction of the VSS must be at most [[f_av]].\n"
        "- The settler can take an MLSS of at most [[X_t]].\n"
        f"- The plant will nitrify [[N_c]], at {_OXYGEN_PER_NITROGEN} g of oxygen for each gram. "
        "The aerators must be able to supply [[f_peak]] times the mean demand for organics and "
        "nitrogen together.\n\n"
        f"The prices are illustrative: {_REACTOR_PRICE} for each m³ of reactor, {_AERATOR_PRICE} "
        f"for each kg/d of oxygen that the aerators can supply, and {_SLUDGE_PRICE} for each kg/d "
        "of TSS wasted in winter.",
        given={
            Q: Vary(9000, 5000, 20_000, 500),
            S_ti: Vary(680, 550, 850, 10),
            f_us: 0.08,
            f_up: Vary(0.14, 0.12, 0.17, 0.01),
            ISS_i: Vary(40, 30, 55, 5),
            T_lo: Vary(13, 12, 16, 1),
            T_hi: Vary(24, 22, 27, 1),
            f_av: Vary(0.3, 0.27, 0.34, 0.01),
            X_t: Vary(4500, 3500, 5000, 100),
            N_c: Vary(35, 28, 42, 1),
            f_peak: 1.3,
        },
        choices={
            "sludge_age": (theta_c, 10, 50),
            "volume": (V, 1000, 60_000),
            "oxygen_supply": (OTR, 1000, 30_000),
        },
        plant=_two_seasons,
        savings={
            "the reactor": "The youngest sludge that is stable needs the least of it.",
            "the aerators": "The peak factor is already their reserve.",
        },
        method="Decay is slowest in winter, so the sludge is then both most active and most "
        r"plentiful. At [[T_lo]], raise the sludge age until $\mathrm{MX}_a/\mathrm{MX}_v$ is down "
        r"to [[f_av]]. Find $\mathrm{MX}_t$ there, and divide by [[X_t]] for the volume. Decay is "
        r"fastest in summer, so find $\mathrm{MO}_c$ at [[T_hi]]. Add "
        f"{_OXYGEN_PER_NITROGEN} times the daily mass of nitrogen nitrified, and multiply by "
        "[[f_peak]]. Round each choice up.",
        hints=[
            "Settle the sludge age first, by trial. In which season is more of the sludge alive?",
            "Run `asp.uct.design` with your own numbers, once for each season. One gives the "
            "active fraction and the volume, and the other the oxygen for organics.",
            "The flow in m³/d times the mg N/L nitrified is in g/d. Round each choice up a little.",
        ],
        lesson="Winter set the sludge age and the volume, and summer set the aerators. An older "
        "sludge would save on handling, but the larger tank would cost more than that.",
    ),
    # More practice
    "6.2": Calculation(
        "Active sludge in winter",
        "A reactor with an HRT of [[theta:h]] and a sludge age of [[theta_c]] receives [[MS_bi]] "
        "of biodegradable COD at [[T]]. With this chapter's constants, what mass of active sludge "
        "does it hold?",
        given={
            MS_bi: Vary(6000, 4000, 9000, 100),
            theta_c: Vary(12, 10, 18, 1),
            T: Vary(13, 12, 15, 1),
            theta: 0.75,
            **_usual(Y_h, b_h20),
        },
        steps=[uct.DECAY_RATE, uct.ACTIVE_MASS],
        tolerance=0.02,
        mistakes=[
            Mistake("Decay is left out. Most of what grows has died again.", uses={b_h: 0}),
            Mistake("0.24 /d is the rate at 20 °C. Correct it for the cold.", uses={T: 20}),
            Mistake(
                "0.06 /d is chapter 3's rate, for all the VSS. Active sludge decays at $b_h$.",
                uses={b_h: 0.06},
            ),
            Mistake("Solids stay for the sludge age, not the HRT.", uses={theta_c: theta}),
        ],
        hints=["Find $b_h$ at this temperature first.", "One of the numbers given is not needed."],
        lesson="With $b_h$ = [[b_h]]. Neither the volume nor the HRT came into it.",
    ),
    "6.4": Calculation(
        "Grit and salts",
        "At a sludge age of [[theta_c]] a reactor holds [[MX_v]], of which [[MX_a]] is active. "
        "The influent is [[Q]] with [[ISS_i]]. What is the mass of total solids?",
        given={
            MX_v: Vary(24000, 22000, 26000, 500),
            MX_a: Vary(12000, 11000, 13000, 500),
            Q: Vary(14000, 12000, 16000, 500),
            ISS_i: Vary(40, 30, 45, 1),
            theta_c: 10,
            **_usual(f_ia),
        },
        steps=[uct.INORGANIC_MASS, uct.TSS_MASS],
        mistakes=[
            Mistake("Active cells leave ash of their own when they are dried.", uses={f_ia: 0}),
            Mistake(
                "That counts one day's inorganic solids. They build up for a whole sludge age.",
                uses={theta_c: 1},
            ),
            Mistake("Only the active sludge adds ash, not all of the VSS.", uses={MX_a: MX_v}),
            Mistake("That is the inorganic part alone. Add the volatile solids.", gives=MX_ISS),
        ],
        hints=["Inorganic solids have two sources.", "Turn the influent's share into kg first."],
        lesson="[[MX_ISS]] of it is inorganic, and takes up room like the rest.",
    ),
    "6.10": Formula(
        "The most oxygen a load can take",
        "Let the sludge age grow without limit, so that every cell decays in the plant. What does "
        "the oxygen demand approach, in terms of `MS_bi`, `f`, `f_cv` and `Y_h`?",
        answer=Equation(MO_c, (1 - f * f_cv * Y_h) * MS_bi),
        mistakes={
            MS_bi: "Not all the food is ever burnt. The residue keeps some of its COD for good.",
            (1 - f_cv * Y_h) * MS_bi: "That is the oxygen for growth alone. Add that for decay.",
            (1 - f) * f_cv * Y_h * MS_bi: "That is the oxygen for decay alone. Growth needs some.",
        },
        constants=_usual(Y_h, f, f_cv),
        hints=[
            "Which solid still carries COD from the food?",
            "Try `sp.limit` on `oxygen_formula`.",
        ],
        lesson="At most 87 % of the biodegradable COD is ever met with oxygen.",
    ),
    "6.11": Blank(
        "No digester",
        "A village plant takes raw wastewater and runs at a sludge age of 30 d, so that its waste "
        "sludge can go straight to drying beds. This is called ____ aeration.",
        accepted=["extended", "extended aeration"],
        mistakes={
            "step": "Step aeration spreads the feed along the tank. It says nothing of sludge age.",
            "tapered": "Tapered aeration gives more air at the inlet. Here the point is time.",
        },
        hints=["The sludge is aerated for far longer than COD removal needs.", "It starts with e."],
        lesson="The reactor does the digester's job, and pays for it in volume and oxygen.",
    ),
    "6.13": Calculation(
        "Only a BOD₅ to go on",
        "Old records for a flow of [[Q]] give only a BOD₅, of [[S_0]]. Take the biodegradable COD "
        "as equal to the BODu, with BOD₅/BODu = [[f_5]]. With this chapter's constants, how much "
        "oxygen does growth alone need?",
        given={
            Q: Vary(21600, 15000, 25000, 200),
            S_0: Vary(250, 180, 320, 10),
            f_5: 0.68,
            **_usual(Y_h, f_cv),
        },
        steps=[Equation(S_bi, S_0 / f_5), uct.BIODEGRADABLE_LOAD, uct.GROWTH_OXYGEN],
        tolerance=0.02,
        mistakes=[
            Mistake("BOD₅ is only part of the food. Turn it into BODu first.", uses={S_bi: S_0}),
            Mistake("Divide by the ratio: BODu is the larger.", uses={S_bi: f_5 * S_0}),
            Mistake(
                "That is the COD built into cells. Oxygen takes the rest.",
                gives=f_cv * Y_h * MS_bi,
            ),
        ],
        hints=["Find the biodegradable COD load.", "About a third of it goes to oxygen."],
        lesson="A BOD gives you the oxygen for organics. It cannot give you the sludge, because "
        "it says nothing about the inert solids.",
    ),
}
