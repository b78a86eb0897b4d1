"""Exercises for chapter 14."""

from functools import partial

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Number, Values
from asp_lib.models import nitrogen, phosphorus, uct
from asp_tutor import explore
from asp_tutor.questions import (
    Balance,
    Brief,
    Calculation,
    Choice,
    Function,
    Mistake,
    Need,
    Part,
    Problem,
    Question,
    Steps,
    Vary,
)

from asp_lib.symbols import (  # isort: skip
    Alk_i, ISS_i, M_Fe, MO_t, MX_a, N_0, N_an, N_max, N_te, N_ti, N_us, O_a, O_an, O_r, P_an,
    P_anox, P_e, P_max, P_s, P_t, P_ti, Q, R, R_an, S_ferm, S_lost, S_PAO, S_rb, S_ti, S_VFA, SF, T,
    V, X_et, X_t, Y_h, a, b_A, b_PAO, e_n, f_an, f_anox, f_cv, f_esc, f_pp, f_pt, f_rel, f_up, f_us,
    f_x, mu_A, n_an, theta_c,
)  # fmt: skip

_BURNING = {
    Y_h: uct.CONSTANTS["Y_h"],
    f_cv: uct.CONSTANTS["f_cv"],
    e_n: nitrogen.CONSTANTS["e_n"],
}


def phosphate_left(P_ti: float, S_rb: float, S_VFA: float, S_lost: float, f_esc: float) -> float:
    food_left = max(S_rb - S_lost, 0)
    S_ferm = max(food_left - S_VFA, 0)
    S_PAO = food_left - f_esc * S_ferm
    return max(P_ti - 2 - 0.1 * S_PAO, 0)


def _potential(P_ti: float, **case: float) -> float:
    return 1000 - phosphate_left(1000, **case)


def _spared_acids(P_ti: float, S_rb: float, S_VFA: float, S_lost: float, f_esc: float) -> float:
    return phosphate_left(P_ti, S_rb, S_VFA, min(S_lost, S_rb - S_VFA), f_esc)


def _negative_food(P_ti: float, S_rb: float, S_VFA: float, S_lost: float, f_esc: float) -> float:
    return phosphate_left(P_ti, S_rb, S_VFA, S_lost, f_esc) + 0.1 * max(S_lost - S_rb, 0)


def _no_limits(P_ti: float, S_rb: float, S_VFA: float, S_lost: float, f_esc: float) -> float:
    return P_ti - 2 - 0.1 * (S_VFA + (1 - f_esc) * (S_rb - S_VFA - S_lost))


def _uct_plant(given: Values) -> tuple[list[Need], dict[str, Number]]:
    values = phosphorus.removal(phosphorus.DEFAULTS | given | {f_x: given[f_anox]}, "UCT")
    needs = [
        Need(
            "Nitrifiers' safety factor",
            (1 - given[f_an] - given[f_anox]) * values[mu_A] / (values[b_A] + 1 / given[theta_c]),
            "",
            "The nitrifiers grow in neither unaerated tank. Lengthen the sludge age, or make the "
            "two fractions together smaller.",
            at_least=given[SF],
        ),
        Need(
            "Total nitrogen",
            values[N_te],
            N_te.unit,
            "Put the ammonia right first. Then look at the anoxic tank's nitrate. If it has none, "
            "recycle more; if it has some, give that tank more of the sludge.",
            at_most=given[N_max],
        ),
        Need(
            "Phosphate",
            values[P_e],
            P_e.unit,
            "See where the PAOs' food goes. If it is lost to nitrate, recycle less or enlarge the "
            "anoxic tank. If it escapes, enlarge the anaerobic one. An old sludge also carries "
            "less phosphorus away.",
            at_most=given[P_max],
        ),
    ]
    return needs, {
        "the reactor": 0.15 * values[V],
        "the oxygen": 0.08 * values[MO_t],
        "the internal recycle": 0.002 * given[a] * given[Q],
    }


EXERCISES: dict[str, Question] = {
    "14.1": Choice(
        "Two suspects",
        "In section 14.2, the trial that worked changed two things at once. Which sludge age and "
        "temperature would show which of them mattered? Choose, and then try it in the explorer.",
        options={
            "8 d, at 12 °C.": "The sludge is young and the nitrifiers are gone, just as before. "
            "Both suspects would give the same result.",
            "8 d, at 22 °C.": "In warm water the nitrifiers survive in a young sludge. The "
            "phosphate is back at 5.0 mg P/L, so youth was not the cure.",
            "25 d, at 16 °C.": "The sludge is old and the nitrifiers are present, as at the start. "
            "Both suspects would give a poor effluent.",
            "15 d, at 22 °C.": "The sludge is as old as at the start, and still has its "
            "nitrifiers. A trial must change one and not the other.",
        },
        answer="b",
        hints=["The sludge became young, and it lost its nitrifiers. Can you have only one?"],
    ),
    "14.2": Calculation(
        "How much return can the tank bear?",
        "An A2O plant's sewage has [[S_rb]] of readily biodegradable COD, of which [[S_VFA]] is "
        "VFA. Its return sludge holds [[N_an]] of nitrate and [[O_an]] of dissolved oxygen. At "
        "what return ratio is there just nothing left to ferment?",
        given={
            S_rb: Vary(120, 100, 140, 5),
            S_VFA: Vary(30, 25, 40, 5),
            N_an: Vary(6.5, 5, 8, 0.5),
            O_an: 2.0,
            **_BURNING,
        },
        steps=[Equation(S_lost, S_rb - S_VFA), phosphorus.LOST_COD.solved_for(R_an)],
        mistakes=[
            Mistake("The VFA need no fermenting. Only the rest is to be lost.", uses={S_VFA: 0}),
            Mistake("The oxygen in the return sludge costs food too.", uses={O_an: 0}),
            Mistake(
                "Only a third of the COD that is eaten is burnt. The rest becomes cells, and is "
                "lost to the PAOs too.",
                uses={Y_h: 0},
            ),
        ],
        hints=[
            "How much COD could be fermented, if none were lost?",
            "Find the COD that one litre of return sludge costs. How many litres use it all?",
        ],
        lesson="Operators raise the return when the settler is in trouble. In this layout, the "
        "phosphorus pays for it.",
    ),
    "14.3": Steps(
        "Size a single tank",
        "A small works has one anaerobic tank, and only the share $f_\\mathrm{esc}$ of the COD "
        "that is left to ferment may escape. Its balance is below, with $S_\\mathrm{esc}$ per "
        "litre of influent. Find the anaerobic fraction that it needs.",
        lines="""
            Q S_ferm = Q S_esc + K_ferm f_an MX_a S_esc/(1 + R_an)
            Q = Q f_esc + K_ferm f_an MX_a f_esc/(1 + R_an)     # put in the share, and cancel
            Q (1 - f_esc)(1 + R_an) = K_ferm f_an MX_a f_esc    # gather, and clear the fraction
            f_an = Q (1 - f_esc)(1 + R_an)/(K_ferm MX_a f_esc)  # divide
        """,
        relations=["S_esc = f_esc S_ferm"],
        hints=[
            r"Put in $S_\mathrm{esc}$. What do all three terms then share?",
            r"Get the term with $f_{an}$ alone on one side, and divide by the rest of it.",
        ],
        lesson="For our plant's 0.16, one tank would need a fraction of 0.31. Three in series do "
        "it with 0.15, so two walls are as good as twice the tank.",
    ),
    "14.4": Function(
        "The effluent, however much nitrate comes",
        "Write a function for a plant's effluent phosphate, from its influent's `P_ti`. Of the "
        "readily biodegradable COD `S_rb`, `S_VFA` is VFA. The nitrate would burn `S_lost`: it "
        "takes the fermentable COD first, then the VFA, and then there is no more to take. The "
        "share `f_esc` of any COD that is left to ferment escapes.\n\n"
        "In round numbers, the sludge can remove 2 mg P/L, and another 0.1 for each mg/L of COD "
        "that the PAOs store. It cannot remove more than comes in.",
        model=phosphate_left,
        returns=["the effluent phosphate in mg P/L"],
        usual={"P_ti": 12, "S_rb": 110, "S_VFA": 30, "S_lost": 40, "f_esc": 0.2},
        edges={
            "when the nitrate has begun on the VFA": {"S_lost": 95},
            "when the nitrate could burn more than all the food": {"S_lost": 150},
            "when the PAOs could take more than comes in": {"P_ti": 5, "S_lost": 0},
        },
        ranges={
            "P_ti": (8, 15),
            "S_rb": (80, 140),
            "S_VFA": (10, 50),
            "S_lost": (0, 60),
            "f_esc": (0.1, 0.4),
        },
        thresholds=[
            ("S_lost", lambda **case: case["S_rb"] - case["S_VFA"]),
            ("S_lost", lambda **case: case["S_rb"]),
            ("P_ti", _potential),
        ],
        mistakes={
            "That is the sheet's working, which lets amounts go negative.": _no_limits,
            "The COD that is left to ferment cannot be less than none.": lambda **case: max(
                _no_limits(**case), 0
            ),
            "When the fermentable COD has gone, the nitrate burns the VFA too.": _spared_acids,
            "The PAOs cannot get less than no food.": _negative_food,
            "The sludge cannot remove more phosphorus than comes in.": lambda **case: (
                case["P_ti"] - _potential(**case)
            ),
            "The VFA need no fermenting, so none of them escapes.": lambda **case: phosphate_left(
                **case | {"S_VFA": 0}
            ),
            "`f_esc` is the share that escapes. The PAOs get the rest.": lambda **case: (
                phosphate_left(**case | {"f_esc": 1 - case["f_esc"]})
            ),
        },
        then=partial(
            explore,
            S_lost=(0, 150, 70),
            S_rb=(60, 180, 100),
            P_ti=(5, 15, 11),
            S_VFA=15,
            f_esc=0.16,
            ylabel="Effluent phosphate (mg P/L)",
        ),
        hints=[
            "First find all the readily biodegradable COD that the nitrate leaves. Whatever part "
            "of that is more than `S_VFA` has still to be fermented.",
            "Three things cannot be negative: the food that is left, the part of it that is left "
            "to ferment, and the effluent. Each needs a `max(..., 0)`.",
        ],
        lesson="On the flat part at the right, the first tank is no longer anaerobic. It has "
        "become a second anoxic tank, and there are no PAOs at all.",
    ),
    "14.5": Choice(
        "Find the mistake",
        "A UCT plant holds 40,000 kg of TSS, at 4 kg/m³ in its aerated tank. Its anaerobic "
        "fraction is to be 0.12, with $R_{an}$ = 1.5.\n\n"
        "1. The anaerobic tank must hold 0.12 × 40,000 = 4,800 kg.\n"
        "2. Its solids are 1.5/2.5 of the aerated tank's, or 2.4 kg/m³, so it is 2,000 m³.\n"
        "3. The other tanks hold 35,200 kg in 8,800 m³, so the reactor is 10,800 m³.\n"
        "4. For a sludge age of 12 d, I waste 10,800/12 = 900 m³/d from the aerated tank.\n\n"
        "Where is the first fault?",
        options={
            "Line 1: the fraction is a share of the volume.": "It is a share of the sludge's mass, "
            "since it is the sludge that ferments.",
            "Line 2: the share is 1/2.5.": "The 1.5 litres of recycle bring the solids, and the "
            "litre of influent dilutes them. The share is 1.5/2.5.",
            "Line 3: the anoxic tank is thinner too.": "The return sludge enters it, so it has the "
            "same solids as the aerated tank.",
            "Line 4: that wastes too much.": "Volume over sludge age holds only if every tank has "
            "the waste's concentration. A twelfth of 40,000 kg, at 4 kg/m³, is 833 m³/d. With "
            "900 m³/d the sludge age would be 11.1 d.",
        },
        answer="d",
        hints=["Work out the sludge age from its definition: mass held over mass wasted."],
    ),
    "14.6": Balance(
        "Phosphate in the anoxic tank",
        "Write the phosphate balance of the UCT layout's **anoxic tank alone**, per litre of "
        "influent. It holds $P_\\mathrm{anox}$, and neither releases nor takes up any. The water "
        "from the anaerobic tank holds $P_{an}$, and that from the aerated tank and the settler "
        "holds $P_e$. The recycles are $a$, $R$ and $R_{an}$.",
        gains={
            (1 + R_an) * P_an: "the phosphate that comes from the anaerobic tank",
            a * P_e: "the phosphate in the internal recycle",
            R * P_e: "the phosphate in the return flow",
        },
        losses={
            R_an * P_anox: "the phosphate that the anaerobic recycle takes back",
            (1 + a + R) * P_anox: "the phosphate that flows on to the aerated tank",
        },
        strays={
            P_ti: "The influent enters the anaerobic tank, which is outside this boundary.",
            f_rel * S_PAO: "Phosphate is released in the anaerobic tank, outside this boundary.",
        },
        mistakes={
            P_an + (a + R) * P_e - (1 + a + R) * P_anox: "The anaerobic recycle crosses this "
            "boundary twice. It leaves with $P_\\mathrm{anox}$, and comes back with $P_{an}$.",
            P_an + (a + R) * P_e - (1 + a + R + R_an) * P_anox: "More than the litre of influent "
            "comes from the anaerobic tank. Its recycle flows through it too.",
            (1 + R) * P_an + a * P_e - (1 + a + R) * P_anox: "That is the A2O layout. Here the "
            "return sludge enters the anoxic tank, and there is a third recycle.",
            P_ti + f_rel * S_PAO + (a + R) * P_e - (1 + a + R) * P_anox: "That is true of both "
            "unaerated tanks together. Draw the boundary round the anoxic tank alone.",
        },
        hints=[
            "Look at the picture of the layout. Three streams enter, and two leave.",
            "Count the litres first: as many must leave as enter.",
        ],
        lesson="The phosphate falls from 31 to 10 mg P/L in our plant's anoxic tank, and not a "
        "gram has been removed. Before you read a fall as uptake, allow for the recycles.",
    ),
    "14.7": Calculation(
        "How clear must the effluent be?",
        "A plant treats [[Q]] with [[P_ti]], and leaves [[P_e]] in solution. All the rest is in "
        "its sludge, of which it makes [[P_t]]. Its permit allows [[P_max]] of total phosphorus. "
        "How much suspended solids may its effluent hold?",
        given={
            Q: 12_000,
            P_ti: Vary(9, 8, 10, 0.5),
            P_e: Vary(0.5, 0.4, 0.6, 0.05),
            P_t: Vary(1800, 1600, 2000, 50),
            P_max: 1.5,
        },
        steps=[Equation(f_pt, Q * (P_ti - P_e) / P_t), Equation(X_et, (P_max - P_e) / f_pt)],
        mistakes=[
            Mistake("The dissolved phosphate has used part of the permit.", gives=P_max / f_pt),
            Mistake("That is ordinary sludge. This one is richer.", uses={f_pt: 0.025}),
            Mistake(
                "The phosphate that stays in solution is not in the sludge.",
                uses={f_pt: Q * P_ti / P_t},
            ),
        ],
        hints=[
            "Find the phosphorus that a day's sludge holds, and so its share of the solids.",
            "The solids may carry only what the dissolved phosphate leaves of the permit.",
        ],
        lesson="The solids hold [[f_pt]]. The better the PAOs work, the more the settler matters.",
    ),
    "14.8": Choice(
        "Sludge that waits",
        "A UCT plant meets its permit. Then its waste sludge is kept for three days in a tank with "
        "no air, to thicken, and the water from the top is sent back to the inlet. What happens "
        "to the effluent phosphate?",
        options={
            "It falls, since more sludge is anaerobic.": "That sludge never comes back to the "
            "aerated tank, so it takes nothing up. What does it do while it waits?",
            "Nothing, since the waste has already left the reactor.": "The solids have, but their "
            "water comes back. What do PAOs do with no oxygen or nitrate?",
            "It rises, since the water brings phosphate back.": "With no oxygen or nitrate, the "
            "PAOs let their phosphate go. It is removed only when it leaves the works, so such "
            "sludge is thickened quickly, or its water is dosed with a metal salt.",
            "It rises, since the water brings nitrate back.": "Any nitrate is gone within hours, "
            "as it is in the anoxic tank. Something else builds up.",
        },
        answer="c",
        hints=["Draw the boundary round the whole works. Where does phosphorus cross it?"],
    ),
    "14.9": Problem(
        "A works in trouble",
        "An A2O plant treats [[Q]] at [[T]], with a sludge age of [[theta_c]]. Its sewage has "
        "[[P_ti]] of phosphorus and [[S_rb]] of readily biodegradable COD, of which [[S_VFA]] is "
        "VFA. Its return ratio is [[R_an]], and the return sludge holds [[N_an]] of nitrate and "
        "[[O_an]] of oxygen. Use this chapter's constants.",
        given={
            Q: 12_000,
            T: Vary(13, 11, 14, 1),
            theta_c: 18,
            P_ti: 12,
            S_rb: Vary(110, 105, 120, 5),
            S_VFA: 25,
            R_an: Vary(0.7, 0.6, 0.8, 0.05),
            N_an: Vary(7, 6, 8, 0.5),
            O_an: 1.5,
            f_pp: phosphorus.CONSTANTS["f_pp"],
            **_BURNING,
        },
        parts={
            "a": Part(
                "How much COD is lost to the nitrate and oxygen, per litre of influent?",
                steps=[phosphorus.LOST_COD],
                mistakes=[
                    Mistake(
                        "That is only the COD that is burnt. More becomes cells.", uses={Y_h: 0}
                    ),
                    Mistake("The return sludge brings oxygen too.", uses={O_an: 0}),
                    Mistake("That is per litre of return sludge, not of influent.", uses={R_an: 1}),
                ],
                hints=["Count the nitrate as oxygen. Then allow for the COD that becomes cells."],
            ),
            "b": Part(
                "It holds [[MX_a]] of ordinary heterotrophs. Its anaerobic fraction is [[f_an]], "
                "in [[n_an]] equal tanks. What share of the COD that is left to ferment escapes?",
                given={MX_a: Vary(7500, 7000, 8000, 250), f_an: 0.1, n_an: 2},
                steps=[phosphorus.FERMENTATION_RATE, phosphorus.ESCAPING_SHARE],
                mistakes=[
                    Mistake("That is for one large tank. Two in series do better.", uses={n_an: 1}),
                    Mistake("The return sludge flows through the tanks too.", uses={R_an: 0}),
                    Mistake("That is the rate at 20 °C. Correct it for the cold.", uses={T: 20}),
                    Mistake("That is the share that is fermented.", gives=1 - f_esc),
                ],
                hints=[
                    r"Find $K_\mathrm{ferm}$ at this temperature.",
                    "Its unit, L/(mg·d), is also m³/(g·d). So put the mass in grams.",
                ],
            ),
            "c": Part(
                "How much COD do the PAOs store, per litre of influent?",
                steps=[phosphorus.FERMENTABLE_COD, phosphorus.STORED_COD],
                mistakes=[
                    Mistake("The nitrate and oxygen take their share first.", uses={S_lost: 0}),
                    Mistake("Some of the COD escapes before it is fermented.", uses={f_esc: 0}),
                    Mistake("The PAOs get the sewage's own VFA too.", gives=(1 - f_esc) * S_ferm),
                ],
                hints=["Find what is left to ferment. The VFA need no fermenting."],
            ),
            "d": Part(
                "Leaving polyphosphate aside, the waste sludge takes [[P_s]]. How much phosphate "
                "is in the effluent?",
                given={P_s: Vary(2.1, 2, 2.2, 0.1)},
                steps=[
                    phosphorus.PAO_DECAY_RATE,
                    phosphorus.PAO_MASS,
                    phosphorus.PAO_POTENTIAL,
                    phosphorus.REMOVAL_POTENTIAL,
                    phosphorus.EFFLUENT_PHOSPHATE,
                ],
                mistakes=[
                    Mistake("The sludge takes some phosphorus just to grow.", uses={P_s: 0}),
                    Mistake(
                        "That is the decay rate of the ordinary heterotrophs. PAOs are slower.",
                        uses={b_PAO: 6 * b_PAO},
                    ),
                    Mistake("The PAOs' 38 % includes what any sludge holds.", uses={f_pp: 0.38}),
                ],
                hints=[
                    "Find the PAOs' decay rate, and then their mass.",
                    "Divide by the sludge age for the mass that is wasted each day.",
                ],
            ),
            "e": Part(
                "Until the pipe can be moved, ferric chloride must bring that down to [[P_max]]. "
                "What is the least that could do it, each day?",
                given={P_max: 0.5},
                steps=[Equation(M_Fe, 162 / 31 * Q * (P_e - P_max))],
                mistakes=[
                    Mistake("The permit lets some phosphate stay.", uses={P_max: 0}),
                    Mistake("The sludge has already taken its share.", uses={P_e: P_ti}),
                    Mistake(
                        "That is the phosphorus to be removed. Each mole needs a mole of the salt.",
                        gives=Q * (P_e - P_max),
                    ),
                ],
                hints=["Find the kilograms of phosphorus a day, and go through moles."],
                lesson="The real dose is larger, and is bought every day. A pipe is bought once.",
            ),
        },
    ),
    "14.10": Brief(
        "Both permits at once",
        "Design a UCT plant for your town. It sends [[Q]] of settled sewage, at [[T]] in winter, "
        "with a TKN of [[N_ti]] and [[P_ti]] of phosphorus. It has [[S_rb]] of readily "
        "biodegradable COD. All else is as in our plant: the COD, the VFA, the inert matter, the "
        "three anaerobic tanks, the reactor's [[X_t]], and the two other recycles, at 1.\n\n"
        "- The nitrifiers must have a safety factor of at least [[SF]].\n"
        "- In solution, the effluent may hold [[N_max]] of total nitrogen and [[P_max]] of "
        "phosphate.\n\n"
        "A day costs 0.15 for each m³ of reactor, 0.08 for each kg of oxygen and 0.002 for each m³ "
        "of internal recycle. The prices are illustrative.",
        given={
            Q: Vary(12_000, 8000, 20_000, 1000),
            T: Vary(16, 14.5, 18, 0.5),
            N_ti: Vary(45, 41, 47, 1),
            P_ti: Vary(11.8, 11.2, 12, 0.2),
            S_rb: Vary(108, 106, 114, 2),
            N_max: Vary(10, 9.5, 11.5, 0.5),
            P_max: 1,
            S_VFA: 15,
            N_0: 39.1,
            N_us: 1.1,
            Alk_i: 250,
            S_ti: 475,
            f_us: 45 / 475,
            f_up: 10 / 475,
            ISS_i: 15,
            X_t: 4500,
            n_an: 3,
            R: 1,
            R_an: 1,
            O_a: 2,
            O_r: 1,
            SF: 1.25,
        },
        choices={
            "sludge_age": (theta_c, 5, 35),
            "anaerobic_fraction": (f_an, 0.03, 0.3),
            "anoxic_fraction": (f_anox, 0.1, 0.55),
            "internal_recycle": (a, 0, 8),
        },
        plant=_uct_plant,
        margin=0.2,
        savings={
            "the reactor": "Could the sludge be younger, or the anaerobic tank smaller?",
            "the internal recycle": "Pump no more than the total nitrogen needs.",
        },
        method="Try a sludge age, and leave unaerated a little less than the safety factor allows. "
        "Give the anaerobic tank just enough of that to meet the limit on phosphate, and the "
        "anoxic tank the rest. Raise the recycle until the total nitrogen is below [[N_max]]. If "
        "nitrate then leaks to the anaerobic tank and spoils the phosphate, lengthen the sludge "
        "age; if both limits are met with ease, shorten it.",
        hints=[
            "Put your numbers into `asp.phosphorus.design`, and start from 15 d, fractions of 0.12 "
            "and 0.33, and a recycle of 3. Watch the anoxic tank's nitrate.",
            "The reactor costs most. Shorten the sludge age a day at a time, and keep the two "
            "fractions together a little under the largest unaerated fraction.",
        ],
        lesson="The two permits share one supply of easy food and one allowance of unaerated "
        "sludge. The cheapest plant wastes neither, and so has nothing in hand. Section 6.8's "
        "longer sludge ages buy a margin for a bad month.",
    ),
}
