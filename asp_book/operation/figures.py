"""Figures and explorers for chapter 8."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from asp_book.diagrams import BIOMASS, SLUDGE, SUBSTRATE, WARNING, plant, stream
from asp_lib.core.equations import evaluate
from asp_lib.core.quantities import Given, Values
from asp_lib.models import cmas, kinetics, nitrification, operation, uct

from asp_lib.symbols import (  # isort: skip
    FM, K_s, Q, Q_w, R, S, S_0, T, T_lo, V, X, X_rt, X_t, f_x, mu_A20, mu_m, theta_c,
)  # fmt: skip
from asp_tutor.explorers.controls import Menu, Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import BLUE, GREY, INK, PURPLE, guide, label, mark

# One plant serves the whole chapter: chapter 6's raw wastewater in a reactor of fixed size.
_FLOW, _VOLUME, _BOD, _AMMONIA, _AGE, _SUMMER = 15_000, 10_000, 400, 40, 10, 22
_SEWAGE = {
    "flow": _FLOW,
    "influent_cod": 750,
    "soluble_inert_fraction": 0.07,
    "particulate_inert_fraction": 0.15,
    "volatile_fraction": 0.75,
}
_AGE_AXIS, _AMMONIA_AXIS = "Sludge age $\\theta_c$ (d)", "Effluent ammonia $N$ (mg N/L)"


@picture(
    "Sludge can be wasted from the reactor, at the concentration of the mixed liquor, "
    "or from the settler's underflow, which is thicker."
)
def two_ways_to_waste(figure: Figure) -> None:
    ax = plant(
        figure,
        influent="Influent\n$Q$, $S_0$, $N_{av}$",
        reactor="Reactor\n$V$, $X_t$, $N$",
        effluent="Effluent\n$Q - Q_w$, $X_{et}$, $N$",
        returned="Return sludge $Q_r = RQ$, $X_{rt}$",
        wasted="Waste from the reactor: $Q_w$, $X_t$",
        waste_from_reactor=True,
    )
    stream(ax, [(66, 11), (99, 11)], SLUDGE)
    label(ax, 99.5, 11, "or from the underflow:\n$Q_w$, $X_{rt}$", SLUDGE, "above left")


_AGES = np.linspace(1, 25, 193)


def _nitrifier_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    left.set(xlim=(0, 25), ylim=(0, 45), xlabel=_AGE_AXIS, ylabel=_AMMONIA_AXIS)
    right.set(xlim=(10, 28), ylim=(0, 25), xlabel="Temperature $T$ (°C)", ylabel=_AGE_AXIS)
    right.set_xticks(range(10, 29, 3))
    guide(left, [0, 25], [_AMMONIA] * 2)
    label(left, 25, _AMMONIA, "all that is available", GREY, "above left")
    label(right, 28, 25, "nitrifies above the line", BIOMASS, "below left")
    label(right, 28, 22.5, "washes out below it", WARNING, "below left")
    return left, right


@explorer(
    "Nitrifiers, sludge age and temperature",
    alt="Left: ammonia drops sharply once the sludge age passes a minimum. Right: that minimum, "
    "from 28 °C down to the plant's temperature.",
    axes=_nitrifier_axes,
    sludge_age=Slider(theta_c, 1, 25, 6, step=0.5),
    temperature=Slider(T, 10, 28, 20, step=1),
    unaerated_fraction=Slider(f_x, 0, 0.5, 0, step=0.01),
    max_growth_rate_20=Slider(mu_A20, 0.3, 0.75, 0.45, step=0.01, label="growth rate"),
)
def explore_nitrifiers(axes: Sequence[Axes], **settings: float) -> dict[str, str]:
    def state(**changes: Given) -> nitrification.SteadyState:
        return nitrification.steady_state(available_ammonia=_AMMONIA, **settings | changes)

    (left, right), here = axes, state()
    ages = np.sort(np.r_[_AGES, min(here.minimum_sludge_age, 25)])
    left.plot(ages, state(sludge_age=ages).effluent_ammonia, color=SUBSTRATE)
    mark(left, settings["sludge_age"], here.effluent_ammonia)
    # The cold is to be predicted, so the line reaches it only with the slider.
    warmer = np.linspace(settings["temperature"], 28, 37)
    edge = np.minimum(state(temperature=warmer).minimum_sludge_age, 100)
    right.fill(np.r_[warmer[0], warmer, 28], np.r_[0, edge, 0], color=WARNING, alpha=0.12, lw=0)
    right.plot(warmer, edge, color=WARNING)
    mark(right, settings["temperature"], settings["sludge_age"])
    return {
        "Effluent ammonia": f"{here.effluent_ammonia:.1f} mg N/L",
        "Minimum sludge age": f"{here.minimum_sludge_age:.1f} d",
        "Nitrifiers": "washed out" if here.washed_out else "present",
    }


_HOURS = np.linspace(0, 24, 49)


def _day_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2)
    hours = {"xlim": (0, 24), "xticks": range(0, 25, 6)}
    left.set(ylim=(0, 17_000), xlabel="Hour of the day", ylabel="Solids (mg TSS/L)", **hours)
    left.yaxis.set_major_formatter("{x:,.0f}")
    right.set(ylim=(4, 16), xlabel="Hour of the sample", ylabel="True sludge age (d)", **hours)
    right.plot([0, 24], [_AGE] * 2, color=BLUE)
    label(right, 0, 16, "wasting from the underflow", SLUDGE, "below right")
    label(right, 0, 15, "hydraulic control", BLUE, "below right")
    return left, right


@explorer(
    "Aiming at 10 days from one sample",
    alt="Left: the solids in the reactor and in the underflow, through a day. Right: the sludge "
    "age that results from setting the waste pump by one hour's samples.",
    axes=_day_axes,
    hour=Slider("Hour of the sample", 0, 24, 13, step=1),
    swing=Slider("Flow swings about its mean by", 0, 60, 0, step=5, unit="%"),
    recycle_ratio=Slider(R, 0.5, 1.5, 0.5, step=0.05),
)
def explore_day(
    axes: Sequence[Axes], *, hour: int, swing: float, recycle_ratio: float
) -> dict[str, str]:
    left, right = axes
    day = operation.through_the_day(
        times=_HOURS / 24,
        flow=_FLOW,
        volume=_VOLUME,
        mlss=3750,
        recycle_ratio=recycle_ratio,
        flow_swing=swing / 100,
        blanket_volume=300,
    )
    # The pump is set from one pair of samples, then draws the day's mean underflow.
    sampled = {V: _VOLUME, theta_c: _AGE, X_t: day.mlss, X_rt: day.return_solids}
    pump = operation.UNDERFLOW_WASTE.evaluate(sampled)
    means = {X_t: day.mlss[1:].mean(), X_rt: day.return_solids[1:].mean(), Q_w: pump}
    ages = operation.UNDERFLOW_WASTE.solved_for(theta_c).evaluate(sampled | means)
    now = round(2 * hour)
    left.plot(_HOURS, day.return_solids, color=SLUDGE)
    left.plot(_HOURS, day.mlss, color=BLUE)
    label(left, 13, day.return_solids.max(), "underflow", SLUDGE)
    label(left, 13, day.mlss.min(), "reactor", BLUE, "below")
    mark(left, hour, day.return_solids[now])
    right.plot(_HOURS, ages, color=SLUDGE)
    mark(right, hour, ages[now])
    return {
        "Reactor swings by": f"± {50 * np.ptp(day.mlss) / means[X_t]:.0f} %",
        "Underflow swings by": f"± {50 * np.ptp(day.return_solids) / means[X_rt]:.0f} %",
        "Underflow pump set to": f"{pump[now]:.0f} m³/d",
        "True sludge age": f"{ages[now]:.1f} d",
    }


_YEARS = np.linspace(0, 5, 161)


def _operator_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(3, 2, sharex=True, sharey="row")
    rows = (("MLSS\n(mg/L)", 9000, 4000), ("Sludge age\n(d)", 19, 5), ("Ammonia\n(mg N/L)", 42, 20))
    for row, (name, top, step) in zip(axes, rows, strict=True):
        row[0].set(xlim=(0, 5), ylim=(0, top), yticks=range(0, top + 1, step), ylabel=name)
        for ax in row:
            for year in range(5):
                ax.axvspan(year + 0.375, year + 0.625, color="#E3F1FA", linewidth=0, zorder=0)
    axes[0, 0].yaxis.set_major_formatter("{x:,.0f}")
    for column, title in zip(
        axes.T, ("Ana holds the MLSS", "Ben holds the sludge age"), strict=True
    ):
        column[0].set_title(title)
        column[2].set_xlabel("Years (winters shaded)")
    label(axes[1, 0], 5, 17.5, "- - nitrifiers' minimum", WARNING, "left", fontsize=9.5)
    figure.align_ylabels()
    return list(axes.T.flat)  # Ana's three, then Ben's


@explorer(
    "Two operators, five years",
    alt="The MLSS, the sludge age and the effluent ammonia through five years, for one operator "
    "who holds the MLSS and one who holds the sludge age.",
    axes=_operator_axes,
    height=3.8,
    growth=Slider("Load grows each year by", 0, 12, 0, step=1, unit="%"),
    winter_temperature=Slider(T_lo, 10, 18, 12, step=1),
    sludge_age=Slider(theta_c, 8, 14, _AGE, step=0.5, label="starting sludge age"),
)
def explore_operators(axes: Sequence[Axes], *, growth: float, **settings: float) -> dict[str, str]:
    ana, ben = runs = [
        operation.through_the_years(
            times=_YEARS * operation.YEAR,
            hold=hold,
            volume=_VOLUME,
            available_ammonia=_AMMONIA,
            summer_temperature=_SUMMER,
            load_growth=growth / 100,
            **_SEWAGE,
            **settings,
        )
        for hold in ("MLSS", "sludge age")
    ]
    minimum = nitrification.steady_state(
        sludge_age=_AGE, temperature=ana.temperature, available_ammonia=_AMMONIA
    ).minimum_sludge_age
    for (solids, age, ammonia), run in zip((axes[:3], axes[3:]), runs, strict=True):
        solids.plot(_YEARS, run.mlss, color=SLUDGE)
        guide(age, _YEARS, minimum, WARNING)
        age.plot(_YEARS, run.sludge_age, color=INK)
        ammonia.plot(_YEARS, run.effluent_ammonia, color=SUBSTRATE)
    return {
        "Ana's worst ammonia": f"{ana.effluent_ammonia.max():.0f} mg N/L",
        "Ana's shortest age": f"{ana.sludge_age.min():.1f} d",
        "Ben's worst ammonia": f"{ben.effluent_ammonia.max():.0f} mg N/L",
        "Ben's highest MLSS": f"{round(ben.mlss.max(), -2):,.0f} mg/L",
    }


_FIRST_RATIO = 0.75


def _settled_at(sludge_age: Given) -> Values:
    """The plant's MLSS and F/M in summer. The mass of sludge does not depend on `reactor_tss`."""
    sludge = uct.design(sludge_age=sludge_age, temperature=_SUMMER, reactor_tss=4000, **_SEWAGE)
    solids = {X_t: 1000 * sludge.tss_mass / _VOLUME, X: 1000 * sludge.vss_mass / _VOLUME}
    return evaluate(solids | {Q: _FLOW, V: _VOLUME, S_0: _BOD}, cmas.FOOD_TO_MASS)


def _pump_axes(figure: Figure) -> Sequence[Axes]:
    left, right = figure.subplots(1, 2, sharey=True)
    left.set(xlim=(0.5, 1.5), ylim=(0, 6000), xlabel="Recycle ratio $R$", ylabel="MLSS (mg/L)")
    left.yaxis.set_major_formatter("{x:,.0f}")
    right.set(xlim=(0, 0.8), xlabel="F/M (/d)")
    return left, right


@explorer(
    "The operator's two pumps, at steady state",
    alt="The MLSS against the recycle ratio, and against F/M. Each line traces the way from the "
    "first settings to the present ones.",
    axes=_pump_axes,
    recycle_ratio=Slider(R, 0.5, 1.5, _FIRST_RATIO, step=0.05),
    waste_flow=Slider(Q_w, 600, 1500, 1000, step=50),
    source=Menu("Waste from", ("the reactor", "the underflow"), "the reactor"),
)
def explore_pumps(
    axes: Sequence[Axes], *, recycle_ratio: float, waste_flow: float, source: str
) -> dict[str, str]:
    left, right = axes
    # The shapes of both lines are to be predicted, so they grow only as the controls move.
    ratios = np.linspace(_FIRST_RATIO, recycle_ratio, 21)
    law = operation.HYDRAULIC_AGE if source == "the reactor" else operation.UNDERFLOW_AGE
    ages = law.evaluate({V: _VOLUME, Q_w: np.full_like(ratios, waste_flow), R: ratios})
    state = evaluate(_settled_at(ages) | {R: ratios}, operation.RETURN_SOLIDS)
    track = _settled_at(np.geomspace(_AGE, ages[-1], 30))
    left.plot(ratios, state[X_t], color=SLUDGE)
    right.plot(track[FM], track[X_t], color=SLUDGE)
    age = f"$\\theta_c$ = {ages[-1]:.1f} d"
    label(right, state[FM][-1], state[X_t][-1], age, GREY, "above right")
    mark(left, recycle_ratio, state[X_t][-1])
    mark(right, state[FM][-1], state[X_t][-1])
    return {
        "One pass takes": f"{24 * _VOLUME / (_FLOW * (1 + recycle_ratio)):.1f} h",
        "Passes, on average": f"{1 + recycle_ratio:.2f}",
        "Sludge age": f"{ages[-1]:.1f} d",
        "MLSS": f"{round(state[X_t][-1], -1):,.0f} mg/L",
        "Return solids": f"{round(state[X_rt][-1], -1):,.0f} mg/L",
        "F/M": f"{state[FM][-1]:.2f} /d",
    }


@picture(
    "Two Monod curves that cross at 23 mg/L. Filaments grow faster below that, as in a "
    "complete-mix tank; floc formers grow faster above it, as in a selector. "
    "The constants are illustrative.",
    height=2.9,
)
def selector(figure: Figure) -> None:
    ax = figure.subplots()
    ax.set(xlim=(0, 120), ylim=(0, 2.3), xlabel="Substrate $S$ (mg/L)")
    ax.set_ylabel("Growth rate $\\mu$ (/d)")
    food = np.linspace(0, 120, 200)
    for name, top, half, colour in (
        ("floc formers", 3, 60, BIOMASS),
        ("filaments", 1.2, 10, PURPLE),
    ):
        rates = kinetics.MONOD.evaluate({mu_m: top, K_s: half, S: food})
        ax.plot(food, rates, color=colour)
        text = f"{name}\n$\\mu_m$ = {top} /d, $K_s$ = {half} mg/L"
        label(ax, 120, rates[-45], text, colour, "below left")
    for low, high, name in ((2, 8, "complete-\nmix tank"), (55, 75, "selector")):
        ax.axvspan(low, high, color=GREY, alpha=0.12, linewidth=0)
        label(ax, high, 2.3, name, INK, "below right" if low < 10 else "below left")
