"""Exercises for chapter 10."""

from collections.abc import Callable
from functools import partial

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Number, Values
from asp_lib.models import nitrogen, uct
from asp_tutor import explore
from asp_tutor.questions import (
    Balance,
    Brief,
    Calculation,
    Choice,
    Function,
    Mistake,
    Need,
    Question,
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    Alk_d, Alk_e, Alk_i, Alk_min, D_1, D_2, D_p, ISS_i, L_O, MO_c, MO_t, MX_a, N, N_0, N_c, N_max,
    N_n, N_ni, N_s, N_te, N_ti, N_us, N_x, O_a, O_r, P_x, Q, R, SF, S_rb, S_ti, T, V, X_t, Y_h, a,
    b_A, e_n, f_cv, f_n, f_up, f_us, f_x, mu_A, theta_c,
)  # fmt: skip


def nitrate_left(
    a: float, R: float, N_c: float, N_ni: float, D_p: float, O_a: float, O_r: float
) -> float:
    L_O = (a * O_a + R * O_r) / 2.86
    keeping_up = N_c / (1 + a + R)
    overloaded = N_c + N_ni - D_p + L_O
    return min(max(keeping_up, overloaded), N_c + N_ni)


def _chosen_by(rule: Callable[[float, float, dict[str, float]], float]) -> Callable[..., float]:
    """Both formulas right, and the result `rule(keeping_up, overloaded, case)`."""

    def mistaken(**case: float) -> float:
        overloaded = _all_nitrate(case) - case["D_p"] + _recycled_oxygen(**case)
        return rule(case["N_c"] / (1 + case["a"] + case["R"]), overloaded, case)

    return mistaken


def _recycled_oxygen(a: float, R: float, O_a: float, O_r: float, **_: float) -> float:
    return (a * O_a + R * O_r) / 2.86


def _load(**case: float) -> float:
    """The potential with which the anoxic tank just keeps up."""
    leaving = case["N_c"] / (1 + case["a"] + case["R"])
    return _all_nitrate(case) - leaving + _recycled_oxygen(**case)


def _all_nitrate(case: dict[str, float]) -> float:
    return case["N_c"] + case["N_ni"]


_SLUDGE = (*leading_to([V, N_s, MO_c], uct.STEPS), nitrogen.AVAILABLE_AMMONIA)


def _winter_plant(given: Values) -> tuple[list[Need], dict[str, Number]]:
    values = nitrogen.removal(evaluate(nitrogen.DEFAULTS | given, *_SLUDGE))
    needs = [
        Need(
            "Nitrifiers' safety factor",
            (1 - values[f_x]) * values[mu_A] / (values[b_A] + 1 / values[theta_c]),
            "",
            "Nitrifiers that grow a fifth more slowly than you hope would wash out. Lengthen the "
            "sludge age, or aerate more of the reactor.",
            at_least=given[SF],
        ),
        Need(
            "Ammonia",
            values[N],
            N.unit,
            "Ammonia poisons the river's fish. The nitrifiers need longer in the aerated tank.",
            at_most=2,
        ),
        Need(
            "Total nitrogen",
            values[N_te],
            N_te.unit,
            "The nitrogen feeds algae downstream. Put the ammonia right first. Then compare the "
            "anoxic tank's load with its potential: below it, recycle more; above it, recycle "
            "less or raise the potential.",
            at_most=given[N_max],
        ),
        Need(
            "Alkalinity left",
            values[Alk_e] + given[Alk_d],
            Alk_e.unit,
            "The pH would fall, and slow the nitrifiers. Dose more, or remove more nitrate.",
            at_least=nitrogen.CONSTANTS["Alk_min"],
        ),
    ]
    return needs, {
        "the reactor": 0.15 * values[V],
        "the oxygen": 0.08 * values[MO_t],
        "the internal recycle": 0.002 * given[a] * given[Q],
        "the alkali": 0.25 * nitrogen.ALKALI_USE.evaluate(given),
    }


EXERCISES: dict[str, Question] = {
    "10.1": Calculation(
        "How much nitrate is made?",
        "A plant treats [[Q]] with a TKN of [[N_ti]], of which [[N_us]] is soluble and inert. It "
        "wastes [[P_x]] of sludge, which holds [[f_n]]. Its effluent ammonia is [[N]]. What is its "
        "nitrification capacity?",
        given={
            Q: 12_000,
            N_ti: Vary(42, 38, 44, 1),
            N_us: 2.0,
            P_x: Vary(1300, 1200, 1500, 50),
            f_n: 0.10,
            N: Vary(2.8, 2.6, 3.4, 0.2),
        },
        steps=[uct.NITROGEN_NEED, nitrogen.AVAILABLE_AMMONIA, nitrogen.NITRIFICATION_CAPACITY],
        mistakes=[
            Mistake("The waste sludge takes its share of the nitrogen first.", uses={N_s: 0}),
            Mistake("Inert nitrogen never becomes ammonia, and is not nitrified.", uses={N_us: 0}),
            Mistake("That is the available ammonia. Some of it is left over.", uses={N: 0}),
        ],
        hints=[
            "Find the nitrogen in a day's waste sludge, and divide it by the flow.",
            "Take from the TKN everything that leaves without being nitrified.",
        ],
        lesson="The sludge took [[N_s]], with no help from the nitrifiers.",
    ),
    "10.2": Calculation(
        "How much nitrate can be removed?",
        "A plant treats [[Q]] at [[T]], with [[S_rb]] of readily biodegradable COD. It holds "
        "[[MX_a]] of active sludge, and its anoxic fraction is [[f_x]], which is ample for the "
        "fast rate. With this chapter's constants, what is its denitrification potential?",
        given={
            Q: 12_000,
            T: Vary(14, 12, 15, 1),
            S_rb: Vary(110, 90, 130, 5),
            MX_a: Vary(9000, 8000, 10_000, 250),
            f_x: Vary(0.35, 0.3, 0.4, 0.01),
            Y_h: uct.CONSTANTS["Y_h"],
            f_cv: uct.CONSTANTS["f_cv"],
            e_n: nitrogen.CONSTANTS["e_n"],
        },
        steps=[
            nitrogen.FAST_POTENTIAL,
            nitrogen.SLOW_RATE,
            nitrogen.SLOW_POTENTIAL,
            nitrogen.POTENTIAL,
        ],
        mistakes=[
            Mistake("Two thirds of the COD becomes cells. Only the rest is burnt.", uses={Y_h: 0}),
            Mistake("Only the sludge in the anoxic tank denitrifies.", uses={f_x: 1}),
            Mistake("That is the slow rate at 20 °C. Correct it for the cold.", uses={T: 20}),
            Mistake("The sludge goes on denitrifying after the easy food has gone.", gives=D_1),
            Mistake("The readily biodegradable COD removes nitrate too.", gives=D_2),
        ],
        hints=[
            "There are two parts. The first depends only on $S_{rb}$.",
            "For the second, find $K_2$ at this temperature. Watch the kilograms.",
        ],
        lesson="The easy food gives [[D_1]] at any temperature. The other [[D_2]] is what the "
        "cold, or a smaller tank, can take away.",
    ),
    "10.3": Choice(
        "Find the mistake",
        "A designer must keep the effluent nitrate below 4 mg N/L. The return ratio is 1, and "
        "both recycles hold 2 mg/L of oxygen.\n\n"
        "1. The nitrification capacity is 36 mg N/L, and the potential is 35 mg N/L.\n"
        "2. I choose $a$ = 10, so the recycles carry 11/12 of the nitrate, or 33 mg N/L.\n"
        "3. That is less than the potential, so the anoxic tank keeps up.\n"
        "4. A tank that keeps up leaves $N_c/(1 + a + R)$, which is 3 mg N/L.\n\n"
        "Where is the first fault?",
        options={
            "Line 1: the potential cannot be less than the capacity.": "It often is. One depends "
            "on the COD and the other on the TKN.",
            "Line 2: the share recycled is 10/11.": "The return sludge carries nitrate too, so 11 "
            "of the 12 flows go back.",
            "Line 3: the load is more than the nitrate.": "The recycles also bring 22 mg/L of "
            "oxygen, which counts as 7.7 mg N/L. The load is 40.7, the tank is overloaded, and "
            "the effluent holds 8.7 mg N/L.",
            "Line 4: it should be $N_c/(a + R)$.": "The influent flows through the aerated tank "
            "as well. Line 4 is right for a tank that keeps up.",
        },
        answer="c",
        hints=["One fact in the question was never used.", "What do bacteria take first?"],
    ),
    "10.4": Balance(
        "Nitrate in the sewers",
        "Groundwater leaks into a town's sewers, so the influent brings nitrate at $N_{ni}$. The "
        "anoxic tank is overloaded, and its outflow holds $N_x$. Its potential is $D_p$, of which "
        "recycled oxygen takes $L_O$. The internal recycle $a$ and the return $R$ both hold "
        "$N_n$, and the aerated tank makes $N_c$. Complete the nitrate balance of the **anoxic "
        "tank alone**, per litre of influent.",
        gains={
            N_ni: "the nitrate in the influent",
            a * N_n: "the nitrate in the internal recycle",
            R * N_n: "the nitrate in the return flow",
            L_O: "the potential that is lost to oxygen",
        },
        losses={
            (1 + a + R) * N_x: "the nitrate that flows on to the aerated tank",
            D_p: "the nitrate that the tank's food could remove",
        },
        strays={N_c: "Nitrate is made in the aerated tank, which is outside this boundary."},
        mistakes={
            N_ni + (a + R) * N_n + L_O - D_p - N_x: "All three inflows leave together, so "
            "$1 + a + R$ litres flow on for each litre of influent.",
            N_ni + (a + R) * N_n + L_O - D_p - (1 + a + R) * N_n: "The outflow has the anoxic "
            "tank's own nitrate, $N_x$. It reaches $N_n$ only in the aerated tank.",
            N_ni + (a + R) * N_n - L_O - D_p - (1 + a + R) * N_x: "Check the sign of the potential "
            "that is lost to oxygen. Less nitrate is removed, not more: only $D_p - L_O$.",
            N_ni + (1 + a + R) * N_n + L_O - D_p - (1 + a + R) * N_x: "Only the two recycles "
            "bring $N_n$. The litre of influent brings $N_{ni}$.",
            N_ni + N_n + L_O - D_p - N_x: "A stream carries its litres times its concentration. "
            "The recycles are $a$ and $R$ litres, and the outflow is all the inflows together.",
            N_ni + N_c + L_O - D_p - N_n: "That is true of both tanks together, and you will "
            "need it next. Here, draw the boundary round the anoxic tank alone.",
        },
        relations=[
            Equation(L_O, (a * O_a + R * O_r) / nitrogen.CONSTANTS["e_n"]),
            Equation(e_n, nitrogen.CONSTANTS["e_n"]),
        ],
        also=[N_c],
        hints=[
            "Three streams enter, and one leaves. How many litres of each, for one of influent?",
            "An overloaded tank removes all that it can, once the oxygen has had its share.",
        ],
        lesson="Add the aerated tank's balance, $(1 + a + R)N_x + N_c = (1 + a + R)N_n$, and both "
        "$N_x$ and the recycled nitrate cancel. What is left is the effluent of an overloaded "
        "plant, which you need next.",
    ),
    "10.5": Function(
        "The effluent of the leaky town",
        "Write a function for that town's effluent nitrate, whether or not its anoxic tank keeps "
        "up. The influent's nitrate `N_ni` enters the anoxic tank, and the aerated tank makes "
        "`N_c`. The potential is `D_p`. The internal recycle `a` holds `O_a` of oxygen, and the "
        "return `R` holds `O_r`. At worst, no nitrate is removed at all.",
        model=nitrate_left,
        returns=["the effluent nitrate in mg N/L"],
        usual={"a": 6, "R": 0.8, "N_c": 36, "N_ni": 5, "D_p": 38, "O_a": 2, "O_r": 1},
        edges={
            "when the anoxic tank keeps up": {"a": 1.5},
            "with no internal recycle": {"a": 0},
            "with no anoxic tank": {"D_p": 0},
            "when the oxygen alone is more than the potential": {"a": 15, "D_p": 8},
        },
        ranges={
            "a": (1, 10),
            "R": (0.5, 1.5),
            "N_c": (25, 45),
            "N_ni": (2, 8),
            "D_p": (25, 45),
            "O_a": (1, 3),
            "O_r": (0.5, 1.5),
        },
        thresholds=[("D_p", _load), ("D_p", _recycled_oxygen)],
        mistakes={
            "That supposes that the anoxic tank always keeps up.": _chosen_by(
                lambda keeping_up, overloaded, case: keeping_up
            ),
            "That supposes that the anoxic tank is always overloaded.": _chosen_by(
                lambda keeping_up, overloaded, case: overloaded
            ),
            "The recycle and the food each set a limit, so take the larger result.": _chosen_by(
                lambda keeping_up, overloaded, case: min(keeping_up, overloaded)
            ),
            "Oxygen wastes food, but it cannot make nitrate. Cap the result.": _chosen_by(
                lambda keeping_up, overloaded, case: max(keeping_up, overloaded)
            ),
            "If nothing is removed, the influent's nitrate leaves as well as $N_c$.": _chosen_by(
                lambda keeping_up, overloaded, case: min(max(keeping_up, overloaded), case["N_c"])
            ),
            "A tank that keeps up removes all the influent's nitrate on its first pass.": (
                lambda **case: nitrate_left(**case | {"N_c": _all_nitrate(case), "N_ni": 0})
            ),
            "If the tank keeps up, none of `N_ni` gets through. Cap the result, too.": _chosen_by(
                lambda keeping_up, overloaded, case: max(
                    keeping_up * _all_nitrate(case) / case["N_c"], overloaded
                )
            ),
            "The influent's nitrate has been left out.": lambda **case: nitrate_left(
                **case | {"N_ni": 0}
            ),
            "The recycled oxygen has been left out.": lambda **case: nitrate_left(
                **case | {"O_a": 0, "O_r": 0}
            ),
            "Divide the oxygen by 2.86, to count it as nitrate.": lambda **case: nitrate_left(
                **case | {name: 2.86 * case[name] for name in ("O_a", "O_r")}
            ),
        },
        then=partial(
            explore,
            a=(0, 15, 5.4),
            N_ni=(0, 15, 5),
            D_p=(20, 60, 39),
            R=1,
            N_c=40,
            O_a=2,
            O_r=1,
            ylabel="Effluent nitrate (mg N/L)",
        ),
        hints=[
            "If the tank keeps up, does any of `N_ni` reach the aerated tank? If it is "
            "overloaded, is any more nitrate removed because `N_ni` has come?",
            "Only the overloaded formula gains `N_ni`. Take the larger of the two, and then the "
            "smaller of that and all the nitrate that there is.",
        ],
        lesson="Nitrate in the influent costs nothing until the food runs short. After that, "
        "every gram of it is a gram more in the river.",
    ),
    "10.6": Choice(
        "Too little food",
        "A factory's ammonia has raised a plant's TKN from 50 to 65 mg N/L. The effluent ammonia "
        "is still 1 mg N/L, but the nitrate has gone from 5 to 20. A sample from the end of the "
        "anoxic tank holds 13 mg N/L of nitrate, where there used to be none. What will bring the "
        "effluent nitrate down most?",
        options={
            "Double the internal recycle.": "The anoxic tank already gets more nitrate than it "
            "can use. More recycle adds only oxygen, and makes things worse.",
            "Feed a sugary waste to the anoxic tank.": "Nitrate at its outlet shows that the tank "
            "is short of food. Each gram of nitrate nitrogen takes 2.86/0.334, or 8.6 g, of "
            "readily biodegradable COD.",
            "Blow more air into the aerated tank.": "The ammonia is already nitrified. More "
            "oxygen would come back in the recycle and use up food.",
            "Dose alkali.": "That protects the pH, and may be needed, but it removes no nitrate.",
        },
        answer="b",
        hints=["Is the anoxic tank keeping up?", "Which terms make up the potential?"],
    ),
    "10.7": Steps(
        "What the safety factor buys",
        "A designer makes the anoxic tank as large as the safety factor allows. Take the "
        "nitrifiers' balance of chapter 8 to the effluent ammonia $N$ of that plant. $K_n$ is "
        "their half-saturation constant.",
        lines="""
            (1 - f_x) mu_A N/(K_n + N) = b_A + 1/theta_c
            SF (b_A + 1/theta_c) N/(K_n + N) = b_A + 1/theta_c   # put in the fraction
            SF N = K_n + N              # cancel, and clear the fraction
            N = K_n/(SF - 1)            # gather the terms in N
        """,
        relations=["f_x = 1 - SF (b_A + 1/theta_c)/mu_A"],
        also_known=["f_xm = f_x", "mu = mu_A N/(K_n + N)"],
        hints=[
            r"Work out $(1 - f_x)\mu_A$ first. What do the two sides then share?",
            r"Divide by $b_A + 1/\theta_c$, multiply by $K_n + N$, and gather the terms in $N$.",
        ],
        lesson="The sludge age has gone. A safety factor of 1.25 leaves four times $K_n$, which "
        "is 2.5 mg N/L at 16 °C. So a tight limit on ammonia may ask for a larger one.",
    ),
    "10.8": Calculation(
        "Soft water",
        "A plant treats [[Q]] with an alkalinity of [[Alk_i]] and [[N_0]] of ammonia. Its effluent "
        "holds [[N]] of ammonia and [[N_n]] of nitrate. How much alkali must be dosed each "
        "day to leave [[Alk_min]]?",
        given={
            Q: Vary(12_000, 10_000, 15_000, 500),
            Alk_i: Vary(130, 120, 140, 5),
            N_0: Vary(34, 32, 36, 1),
            N: 2.0,
            N_n: Vary(8, 7, 10, 0.5),
            Alk_min: nitrogen.CONSTANTS["Alk_min"],
        },
        steps=[nitrogen.EFFLUENT_ALKALINITY, nitrogen.ALKALI_DOSE, nitrogen.ALKALI_USE],
        tolerance=0.02,
        mistakes=[
            Mistake("That leaves no alkalinity at all to hold the pH.", uses={Alk_min: 0}),
            Mistake("Nitrate that escapes has not given its alkalinity back.", uses={N_n: 0}),
            Mistake("Ammonia that escapes has made no acid.", uses={N: 0}),
            Mistake(
                "That is all the alkalinity that the plant uses up. The influent brings some, and "
                "some must be left.",
                gives=Q * (Alk_i - Alk_e),
            ),
            Mistake(
                "That counts nitrification alone. Denitrification gives nearly half of it back.",
                uses={Alk_e: Alk_i - 7.14 * (N_0 - N)},
            ),
            Mistake(
                "That has 7.14 where the balance has 3.57.",
                uses={Alk_e: Alk_i - 7.14 * (N_0 - N + N_n)},
            ),
        ],
        hints=[
            "Find the alkalinity that would be left with no dose. It may be negative.",
            "Make up the difference in every cubic metre.",
        ],
        lesson="That is [[Alk_d]]. Each mg/L of nitrate that you remove saves 3.57 of it.",
    ),
    "10.9": Brief(
        "A plant for your winter",
        "Your town sends [[Q]] of settled sewage, at [[T]] in winter. Its TKN is [[N_ti]], of "
        "which [[N_0]] is ammonia. It has [[S_rb]] of readily biodegradable COD, and an "
        "alkalinity of [[Alk_i]]. All else is as in our plant: the COD, the inert matter, the "
        "reactor's [[X_t]], the return ratio of [[R]] and the oxygen in both recycles.\n\n"
        "- The nitrifiers must have a safety factor of at least [[SF]].\n"
        "- As daily means, the effluent may hold 2 mg N/L of ammonia, and [[N_max]] of total "
        "nitrogen in solution.\n"
        "- With your dose, at least 50 mg CaCO₃/L of alkalinity must be left.\n\n"
        "A day costs 0.15 for each m³ of reactor, 0.08 for each kg of oxygen, 0.002 for each m³ "
        "of internal recycle and 0.25 for each kg of alkali. The prices are illustrative.",
        given={
            Q: Vary(12_000, 8000, 20_000, 1000),
            T: Vary(13, 11, 15, 0.5),
            N_ti: Vary(46, 42, 49, 1),
            N_0: Vary(33, 30, 36, 1),
            S_rb: Vary(150, 135, 185, 5),
            Alk_i: Vary(130, 90, 150, 5),
            N_max: Vary(10, 10, 12, 0.5),
            N_us: 1.1,
            S_ti: 475,
            f_us: 45 / 475,
            f_up: 10 / 475,
            ISS_i: 15,
            X_t: 4500,
            R: 1,
            O_a: 2,
            O_r: 1,
            SF: 1.25,
        },
        choices={
            "sludge_age": (theta_c, 5, 35),
            "anoxic_fraction": (f_x, 0.1, 0.6),
            "internal_recycle": (a, 0, 10),
            "alkali_dose": (Alk_d, 0, 200),
        },
        plant=_winter_plant,
        savings={
            "the reactor": "Could the sludge be younger, with a smaller anoxic fraction?",
            "the internal recycle": "Pump no more than the total nitrogen needs.",
            "the alkali": "Dose only what the alkalinity lacks.",
        },
        method="Try a sludge age, and take the largest anoxic fraction that the safety factor "
        "and the ammonia allow. Set the recycle to its optimum. If the total nitrogen is above "
        "[[N_max]], lengthen the sludge age; if it is well below, shorten it. Then trim the "
        "recycle until the permit is just met, and dose what the alkalinity lacks.",
        hints=[
            "Put your numbers into `asp.nitrogen.design`, and start from a sludge age of 20 d. Its "
            "table gives the largest fraction, the optimum recycle and the dose.",
            "The reactor costs most. Shorten the sludge age, keeping the anoxic fraction a little "
            "under its largest, until the total nitrogen is only just met.",
        ],
        lesson="The nitrifiers set how much of the reactor needs air, and the permit sets how "
        "much must go without. The sludge age has to pay for both.",
    ),
}
