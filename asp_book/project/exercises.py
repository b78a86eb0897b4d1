"""Chapter 12's brief: a whole plant, for a town of the student's own."""

from dataclasses import replace

from asp_book.project.plant import PRICES, plant
from asp_lib.core.quantities import Quantity, capitalised
from asp_tutor.cards import table
from asp_tutor.questions import Brief, Vary
from asp_tutor.questions.verdicts import Verdict

from asp_lib.symbols import (  # isort: skip
    A, Alk_d, Alk_i, DSVI, DSVI_poor, G_a, H, N_0, N_permit, N_ti, N_tpermit, N_us, Q, R, S_rb,
    S_ti, T_hi, T_lo, V_aer, V_anox, a, alpha_w, eta_s, f_dry, f_peak, f_q, f_up, f_us, f_v,
    theta_c, z,
)  # fmt: skip

# The town's numbers by their Python names, which are the models' arguments where there is one.
TOWN: dict[str, tuple[Quantity, str, float | Vary]] = {
    "flow": (Q, "Mean flow", Vary(20_000, 8_000, 40_000, 500)),
    "influent_cod": (S_ti, "COD", Vary(680, 620, 780, 10)),
    "soluble_inert_fraction": (f_us, "Its soluble inert fraction", 0.07),
    "particulate_inert_fraction": (f_up, "Its particulate inert fraction", 0.15),
    "readily_biodegradable_cod": (S_rb, "Readily biodegradable COD", Vary(130, 110, 160, 5)),
    "tkn": (N_ti, "TKN", Vary(56, 50, 60, 1)),
    "influent_ammonia": (N_0, "Ammonia", Vary(42, 38, 45, 1)),
    "soluble_inert_nitrogen": (N_us, "Soluble inert nitrogen", 1.5),
    "alkalinity": (Alk_i, "Alkalinity", Vary(160, 120, 180, 5)),
    "volatile_fraction": (f_v, "Volatile fraction of the sludge", 0.75),
    "winter": (T_lo, "Water in the cold month", Vary(13, 12, 16, 0.5)),
    "summer": (T_hi, "Water in the hot month", Vary(23, 21, 26, 0.5)),
    "oxygen_factor": (f_peak, "Peak oxygen demand ÷ mean", Vary(1.3, 1.2, 1.4, 0.05)),
    "storm_factor": (f_q, "Storm flow ÷ mean flow", Vary(2.6, 2.2, 3, 0.1)),
    "hour_factor": (f_dry, "A dry day's peak flow ÷ mean flow", Vary(1.6, 1.4, 1.8, 0.1)),
    "dsvi": (DSVI, "Usual DSVI", Vary(110, 100, 120, 5)),
    "poor_dsvi": (DSVI_poor, "DSVI in a poor spell", Vary(150, 140, 165, 5)),
    "elevation": (z, "Elevation", Vary(400, 0, 1500, 50)),
    "diffuser_depth": (H, "Depth of the diffusers", 4.4),
    "standard_efficiency": (eta_s, "Their standard efficiency", 0.35),
    "alpha": (alpha_w, "Alpha factor", Vary(0.55, 0.45, 0.65, 0.05)),
    "ammonia_limit": (N_permit, "Permit: ammonia", Vary(1.5, 1, 2.5, 0.5)),
    "nitrogen_limit": (N_tpermit, "Permit: total dissolved nitrogen", Vary(10, 9, 11, 0.5)),
}

_NUMBERS = table(
    ["Your town", "Value", "In Python"],
    ([label, f"[[{q}]]", f"`our_town.{name}`"] for name, (q, label, _) in TOWN.items()),
)
_PRICES = table(
    ["Part", "Illustrative cost for a day"],
    ([capitalised(part), f"{price:g} for each {unit}"] for part, (price, unit) in PRICES.items()),
)
_TRIALS = table(
    ["Trial", "What must hold"],
    [
        [
            "**Cold month**",
            "The ammonia meets the permit even at the daily peak, by step 1's test. The total "
            "nitrogen meets it too. The anoxic fraction leaves the nitrifiers a safety factor of "
            "1.25. At least 50 mg/L of alkalinity is left, as CaCO₃.",
        ],
        [
            "**Hot month and its peak**",
            "The same total nitrogen and alkalinity. The air could hold a DO of 2 mg/L at 1.1 "
            "times the day's peak oxygen demand.",
        ],
        [
            "**Storm**, with the usual DSVI",
            "The overflow rate is at most 0.8 of the settling velocity. The applied flux is at "
            "most 0.9 of the limiting flux. The return solids are at most 10⁶/DSVI mg/L.",
        ],
        ["**Poor settling**, at a dry day's peak flow", "The same three."],
    ],
)


class _Project(Brief):
    """A plant that passes is also written out as Python, for chapter 13."""

    def mark(self, given: object, seed: str) -> Verdict:
        verdict = super().mark(given, seed)
        if not verdict.correct:
            return verdict
        lines = "".join(f'    "{name}": {x:.12g},\n' for name, x in self.read(given).items())
        paste = (
            f"Keep this, to paste into section 13.6.\n\n```python\nmy_plant = {{\n{lines}}}\n```"
        )
        return replace(verdict, message=f"{verdict.message}\n\n{paste}")


BRIEF = _Project(
    "A plant for your town",
    "Design a plant with an anoxic tank, an aerated tank and a settler. The sewage is raw, and "
    "its strengths are those of the peak month, which may come in any season. Any constant "
    "that is not here has the value that the book's functions use by default.\n\n"
    f"{_NUMBERS}\n\n{_TRIALS}\n\n"
    "The total nitrogen is the dissolved part, as a daily mean. The permit also limits solids, "
    "and is met if the settler passes both its trials. In those it gets the cold month's MLSS. "
    "Both recycle ratios are multiples of the *mean* flow, and the pumps go no faster in a "
    f"storm.\n\n{_PRICES}\n\nElectricity and sludge are the means of the two months. The "
    "blowers slow down to follow the demand, but the dose of alkali is fixed.",
    given={q: value for q, _, value in TOWN.values()},
    numbers_of="12.1",  # Each id's town is drawn under this name, so it can never change.
    # The tops of the ranges are for a cold town with a tight permit, which few ids draw.
    choices={
        "sludge_age": (theta_c, 5, 100),
        "anoxic_volume": (V_anox, 200, 120_000),
        "aerated_volume": (V_aer, 1_000, 120_000),
        "internal_recycle": (a, 0, 8),
        "recycle_ratio": (R, 0.75, 2),
        "settler_area": (A, 200, 8_000),
        "air_flow": (G_a, 50_000, 2_000_000),
        "alkali_dose": (Alk_d, 0, 200),
    },
    plant=plant,
    margin=0.15,
    savings={
        "the reactor": "Its volume is the mass of sludge over the MLSS. Could the sludge be "
        "younger, or thicker with more settler and more return?",
        "the settler": "Could it be smaller as it is, or with a thinner sludge?",
        "the blowers": "They need meet only the hot month's peak, with its reserve.",
        "the internal recycle": "Pump no more than the total nitrogen needs.",
        "alkali": "Dose only what the worse month lacks.",
    },
    hints=[
        "Begin with `asp.nitrogen.design` in the cold month, since it needs no volume. Try a "
        "sludge age of 25 d, an anoxic fraction of 0.3 and recycles of 2 and 1.5, and change one "
        "at a time.",
        "The reactor is the dearest part, and the sludge age sets its size. Find the smallest "
        "anoxic fraction that meets the total nitrogen, then the shortest sludge age that meets "
        "the ammonia at the daily peak.",
        "For an MLSS, `asp.uct.design` gives the volume and `asp.settler.flux_design` the area. "
        "Price both at 3,000, 3,500 and 4,000 mg/L. Take the larger area of the settler's two "
        "trials.",
        "Raise the return ratio until `asp.settler.state_point` meets both limits in both trials. "
        "If no ratio will do, lower the MLSS. The return carries nitrate too, so go back to the "
        "nitrogen. Leave the air and the alkali until last.",
    ],
    method="At [[T_lo]], find the smallest anoxic fraction that meets the total nitrogen, with the "
    "internal recycle at or below its optimum. Then find the shortest sludge age that meets the "
    "ammonia at the daily peak. That fixes the mass of sludge. Choose the MLSS at which the "
    "reactor, the settler and the return flow together cost least, with a return ratio that meets "
    "the applied flux and the return solids in both trials. Then check the nitrogen at [[T_hi]], "
    "size the air for 1.1 × [[f_peak]] times that month's oxygen demand, and dose the alkali that "
    "the worse month lacks.",
    lesson="No one day sized this plant. The cold set its sludge age, the heat its air, and the "
    "worse of the storm and the poor sludge its settler.",
)

EXERCISES = {
    "12.2": BRIEF,
}
