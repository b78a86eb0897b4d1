"""Exercises for chapter 15."""

import json

from asp_book.running import trials
from asp_book.running.building import Building
from asp_book.running.control import Control, SharedControl
from asp_book.running.faults import Diagnosis, n_fault, t_fault
from asp_book.running.plants import SEWAGE
from asp_book.running.trials import steadily, t_cold, t_poor, t_storm
from asp_lib.core.equations import Equation
from asp_lib.models import settler
from asp_lib.symbols.asm1 import Local
from asp_lib.symbols.quantity import POSITIVE
from asp_tutor.cards import table
from asp_tutor.questions import Balance, Calculation, Choice, Mistake, Question, Vary

from asp_lib.symbols import (  # isort: skip
    A, DSVI_poor, Q, Q_r, Q_w, T_lo, V_anox, X_L, X_s, X_t, a, f_q, h_free, j_a, j_L, q_o, u,
)  # fmt: skip

X_below = Local("X_below", "solids in the layer below", "mg TSS/L")
X_above = Local("X_above", "solids in the layer above", "mg TSS/L")
j_in = Local("j_in", "gravity flux into the layer", "kg/(m²·h)")
j_out = Local("j_out", "gravity flux out of the layer", "kg/(m²·h)")
t_fill = Local("t_fill", "time for the blanket to reach the weir", "h", POSITIVE)
FILLING_TIME = Equation(t_fill, h_free * X_L / (j_a - j_L))

_OWN_FLOW = Vary(20_000, 10_000, 40_000, 1000)
_COLD = f"The water cools to [[T_lo]] in a day, stays for {trials.COLD_DAYS - 2}, and warms again"
_FORECAST = table(
    ["The forecast", "Begins on day", "What happens"],
    [
        ["A storm", "[[t_storm]]", "For a day, rain raises the flow to [[f_q]] times the usual"],
        ["A cold spell", "[[t_cold]]", _COLD],
        ["Poor settling", "[[t_poor]]", "In two days the DSVI rises to [[DSVI_poor]], and stays"],
    ],
)
_CONTROLS = table(
    ["You may set", "It starts at", "The most"],
    [
        ['`"first"`, `"second"`: the oxygen held', "2 mg/L", "3 mg/L"],
        [
            '`"recycle"`, `"return"`, `"waste"`, in m³/d',
            "$2Q$, $Q$, $0.02Q$",
            "$4Q$, $2Q$, $0.05Q$",
        ],
        ['`"feed"`: a dictionary of shares', '`{"anoxic": 1}`', ""],
    ],
)

EXERCISES: dict[str, Question] = {
    "15.1": Building(
        "A second anoxic tank",
        "Chapter 10 stopped at one anoxic tank. Build this plant, with an ideal settler. Its "
        "four tanks need four different names. "
        "In order, they are 3,000 m³ with no air, 6,000 m³ with air, [[V_anox]] with no air and "
        "500 m³ with air. The air holds 2 mg/L of oxygen. A recycle goes from the second tank to "
        "the first, and its ratio to the influent flow is [[a]]. A return of 20,000 m³/d goes to "
        "the first tank, and "
        "[[Q_w]] is wasted from the underflow. It is fed 20,000 m³/d of our sewage, at 15 °C:\n\n"
        f"`{json.dumps(SEWAGE)}`\n\nWhat is the steady nitrate in its effluent?",
        given={
            V_anox: Vary(2000, 1500, 3000, 100),
            a: Vary(2, 1, 2.5, 0.5),
            Q_w: Vary(400, 300, 500, 25),
        },
        hints=[
            "Start from our plant with two tanks. Add one tank at a time, and look at the diagram.",
            "The recycle still draws from the second tank. Check each pump's flow on the diagram.",
        ],
    ),
    "15.2": Balance(
        "A layer above the feed",
        "Above the feed, the water rises at the overflow rate $q_o$. A layer there holds $X_s$, "
        "the layer under it $X_\\mathrm{below}$, and the layer over it $X_\\mathrm{above}$. By "
        "gravity, a flux $j_\\mathrm{in}$ sinks into it and $j_\\mathrm{out}$ sinks out. Write "
        "its steady balance of solids, for one square metre. Type `X_below`, `j_in` and so on.",
        gains={
            q_o * X_below: "the solids that the rising water brings in",
            j_in: "the solids that sink in from above",
        },
        losses={
            q_o * X_s: "the solids that the rising water carries out",
            j_out: "the solids that sink out",
        },
        strays={
            u * X_s: "The underflow is drawn from below the feed. It moves no water up here.",
            u * X_above: "No water sinks into this layer. Only gravity brings solids from above.",
        },
        mistakes={
            u * (X_above - X_s) + j_in - j_out: "That is a layer below the feed. Up here the "
            "water rises, at $q_o$.",
            q_o * (X_above - X_s) + j_in - j_out: "That is for water that sinks. Up here it "
            "rises, so it comes from the layer below.",
            q_o * (X_below - X_above) + j_in - j_out: "The layer is mixed, so the water that "
            "leaves it has its own concentration, $X_s$.",
        },
        also=[X_above, u],
        hints=[
            "Four streams cross the layer's two faces: two with the water, and two by gravity.",
            "Water carries the concentration of the layer that it has just left.",
        ],
        lesson="Up here the water works against gravity. Whatever it lifts out of the top layer is "
        "the effluent's solids.",
    ),
    "15.3": Calculation(
        "How long have you got?",
        "A storm brings [[Q]] to a settler of [[A]]. The return flow is [[Q_r]], and the MLSS is "
        "[[X_t]]. The limiting flux is [[j_L]]. What cannot get through builds up as a blanket at "
        "[[X_L]], and there is [[h_free]] of clear water above it. If the MLSS did not change, how "
        "long would the blanket take to reach the weir?",
        given={
            Q: Vary(45_000, 42_000, 54_000, 1000),
            A: 1200,
            Q_r: Vary(16_000, 15_000, 18_000, 500),
            X_t: Vary(4000, 3900, 4400, 100),
            j_L: 6.2,
            X_L: 7500,
            h_free: Vary(2.4, 1.8, 3, 0.2),
        },
        steps=[settler.APPLIED_FLUX, FILLING_TIME],
        mistakes=[
            Mistake(
                "Most of the solids still get through. Only the surplus builds the blanket.",
                uses={j_L: 0},
            ),
            Mistake("The blanket is thicker than the feed, so it holds more.", uses={X_L: X_t}),
        ],
        hints=[
            "Find the applied flux, as in chapter 7. How much of it cannot get through?",
            "A square metre has room for its free depth times the blanket's concentration.",
        ],
        lesson="The applied flux is [[j_a]]. In truth you have longer, because the sludge that is "
        "stored in the settler has left the tanks, and the MLSS falls.",
    ),
    "15.4": Choice(
        "Find the mistake",
        "From an operator's diary.\n\n"
        "1. Monday. The oxygen fell at noon. I turned the blowers up, and it was back in minutes.\n"
        "2. Tuesday. Heavy rain, and the blanket is climbing. I moved feed to the last tank.\n"
        "3. Wednesday. The rain is over. I moved the feed back, to remove nitrate again.\n"
        "4. Thursday. A long frost is forecast in ten days. I will cut the wasting on the morning "
        "when the ammonia starts to rise.\n\nWhere is the first fault?",
        options={
            "Line 1: oxygen takes days to answer.": "Its clock is $1/K_{La}$, which is minutes.",
            "Line 2: more wasting would have been quicker.": "The waste pump takes a tenth of the "
            "sludge in a day. Step feed thins the settler's feed within hours.",
            "Line 3: the feed should have stayed there.": "Feed that misses the anoxic tank cannot "
            "remove nitrate there, and its ammonia has less time. Step feed is for the storm.",
            "Line 4: that will be too late.": "Nitrifiers build up on the clock of the sludge "
            "age. The ten days of warning are the time in which to grow them.",
        },
        answer="d",
        hints=["Which clock does each lever work on?"],
    ),
    "15.5": SharedControl(
        "Save air",
        "Run our plant for one day, from six in the morning. The flow swings by 0.4, and at some "
        "time a cannery sends a load of ammonia. Every 15 minutes your function may set the "
        '$K_{La}$ of `"first"` and `"second"`, up to 12 /h, as in `{"first": "4 /h"}`. '
        "`now.time` is in days from the start, so noon is 0.25.\n\n"
        f"No sample may hold more than {trials.PEAK_PERMIT} mg N/L of ammonia, and the blowers may "
        f"use at most {trials.DAYS_ENERGY:,} kWh. Left alone, both run at {trials.FIXED_AIR} /h.",
        given={},
        trial=lambda numbers: trials.day_trial(),
        needs=lambda run, numbers: trials.day_needs(run),
        model=trials.my_air,
        mistakes={
            "Blowers' energy": steadily(),
            "Highest ammonia": steadily(first="5 /h", second="5 /h"),
        },
        hints=[
            "The permit is on ammonia, so let the ammonia decide. When is air wasted?",
            "Give a little air when the ammonia is low, and more as it rises. Blowers that swing "
            "from nothing to full power waste energy. `min(air, 12)` keeps a number within 12.",
        ],
        lesson="Fixed air must suit the worst hour, and is wasted in all the others. A controller "
        "buys oxygen only when the ammonia needs it.",
        minutes=15,
    ),
    "15.6": Control(
        "Your month",
        f"Your plant is ours, scaled to a mean flow $Q$ of [[Q]]. Run it for {trials.MONTH} days. "
        "The flow swings by 0.3 each day. Your function is called every 6 hours, from day 0.\n\n"
        f"{_FORECAST}\n\n{_CONTROLS}\n\n"
        f"No day's mean ammonia may be over {trials.AMMONIA_PERMIT} mg N/L, and no hourly sample's "
        f"solids over {trials.SOLIDS_PERMIT} mg/L. The month's mean nitrate may be "
        f"{trials.NITRATE_PERMIT} mg N/L. Blowers and pumps may use ${trials.ENERGY_ALLOWED}Q$ kWh "
        f"a day on average, and a pump takes {trials.PUMPING} kWh for each m³.",
        given={
            Q: _OWN_FLOW,
            t_storm: Vary(4, 2, 5, 1),
            f_q: Vary(3, 2.9, 3.2, 0.1),
            t_cold: Vary(13, 12, 14, 1),
            T_lo: Vary(9, 8.5, 9.5, 0.5),
            t_poor: Vary(25, 25, 26, 1),
            DSVI_poor: Vary(220, 215, 225, 5),
        },
        trial=trials.month_trial,
        needs=trials.month_needs,
        model=trials.my_orders,
        mistakes={"Worst day's ammonia": steadily()},
        hints=[
            "First check a function that returns `{}`, and see what fails. Then mend one trouble "
            "at a time. A setting stays until you change it, so remember to put it back.",
            "A storm can do its harm between two rounds, so act on the forecast, and do not wait "
            "for the blanket. In the cold, more air helps only so far. The stronger lever works "
            "best if you pull it days ahead.",
            "The thick sludge that saw you through the cold is the last thing that you want when "
            "it bulks. Start to thin it as the cold ends, and spare the settler as in the storm.",
        ],
        lesson="No one setting suited the whole month. The nitrifiers needed help in the cold, "
        "and the settler in the storm and the bulking, so what counted was when you acted.",
        minutes=40,
    ),
    "15.7": Diagnosis(
        "What went wrong?",
        "A year later, your plant of [[Q]] runs on fixed air and fixed pumps. During one "
        "month, one of these faults began and was never mended. Which was it, and on what day? "
        "You may be one day out.",
        given={Q: _OWN_FLOW, n_fault: Vary(3, 1, 6, 1), t_fault: Vary(16, 11, 21, 1)},
        numbers_of="15.6",
        hints=[
            "Before you look, write down what each fault would do to each record.",
            "Rain upsets everything for a day. Look for what changes and stays changed, and for "
            "what does not change.",
        ],
    ),
}
