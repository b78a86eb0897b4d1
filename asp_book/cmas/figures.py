"""Figures and explorers for chapter 2."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from asp_book.diagrams import BIOMASS, SLUDGE, SUBSTRATE, WARNING, plant
from asp_lib.core.quantities import Given, read
from asp_lib.core.units import number_text
from asp_lib.models import cmas, kinetics
from asp_lib.symbols import S_0, K_s, P_x, S, S_min, X, k_d, mu_m, theta, theta_c
from asp_tutor.explorers.controls import Slider
from asp_tutor.explorers.explorer import explorer
from asp_tutor.explorers.pictures import picture
from asp_tutor.explorers.style import GREY, INK, guide, label, mark

# The chapter's plant. An explorer's sliders override some of these.
_PLANT: dict[str, float] = {
    "flow": 10_000,
    "volume": 2_500,
    "influent_substrate": 250,
    "sludge_age": 10,
    "max_growth_rate": 3,
    "half_saturation": 60,
    "growth_yield": 0.5,
    "decay_rate": 0.06,
}
_EFFLUENT_AXIS, _BIOMASS_AXIS = "Effluent $S$ (mg/L)", "Biomass $X$ (mg VSS/L)"
_AGE_AXIS = "Sludge age $\\theta_c$ (d)"


def _steady(**changes: Given) -> cmas.SteadyState:
    return cmas.steady_state(**_PLANT | changes)


def _plain_ticks(axis: Axis, ticks: list[float]) -> None:
    axis.set_ticks(ticks, [number_text(tick) for tick in ticks])
    axis.set_ticks([], minor=True)


@picture(
    "A dashed boundary encloses the reactor, the settler and the return pipe. Only three streams "
    "cross it: the influent, the effluent and the waste sludge."
)
def control_volume(figure: Figure) -> None:
    plant(
        figure,
        influent="Influent\n$Q$, $S_0$, $X_0$",
        reactor="Reactor\n$V$, $S$, $X$",
        effluent="Effluent\n$Q - Q_w$, $S$, $X_e$",
        returned="Return sludge $Q_r$, $S$, $X_r$",
        wasted="Waste sludge\n$Q_w$, $S$, $X_r$",
        control_volume="control volume",
    )


def _load_results(influent: float, hours: float, sludge_age: float) -> tuple[float, float, float]:
    """The effluent, the biomass, and the kilograms of cells in the reactor."""
    volume = _PLANT["flow"] * hours / 24
    state = _steady(influent_substrate=influent, volume=volume, sludge_age=sludge_age)
    return (
        float(state.effluent_substrate),
        float(state.biomass),
        volume * float(state.biomass) / 1000,
    )


def _load_axes(figure: Figure) -> Sequence[Axes]:
    # Bars, since a curve against any slider would answer the chapter's Predict.
    axes = figure.subplots(1, 3)
    names = (_EFFLUENT_AXIS, _BIOMASS_AXIS, "Cells in the reactor (kg VSS)")
    ours = _load_results(influent=250, hours=6, sludge_age=10)
    for ax, name, top, height in zip(axes, names, (16, 9000, 18_000), ours, strict=True):
        ax.set(xlim=(-0.6, 1.6), ylim=(0, top), ylabel=name)
        ax.set_xticks([0, 1], ["Before", "After"])
        ax.bar(0, height, width=0.7, color=GREY, alpha=0.4)
    return axes


@explorer(
    "What sets the effluent?",
    alt="Bars compare the effluent, the biomass and the mass of cells before and after a change.",
    axes=_load_axes,
    influent=Slider(S_0, 100, 500, 250, step=10),
    hours=Slider(theta, 5, 12, 6, step=0.5, label="HRT", unit="h"),
    sludge_age=Slider(theta_c, 2, 12, 10, step=0.5),
)
def explore_load(
    axes: Sequence[Axes], *, influent: float, hours: float, sludge_age: float
) -> dict[str, str]:
    effluent, biomass, cells = heights = _load_results(influent, hours, sludge_age)
    for ax, height, colour in zip(axes, heights, (SUBSTRATE, BIOMASS, SLUDGE), strict=True):
        ax.bar(1, height, width=0.7, color=colour)
    return {
        "Effluent": S.text(effluent, 3),
        "Biomass": X.text(biomass),
        "Cells in the reactor": f"{cells:,.0f} kg",
    }


@picture(
    "The formula for S is negative to the left of its pole, and above the influent just to the "
    "right. In both regions the real plant has washed out, and its effluent equals its influent."
)
def pole(figure: Figure) -> None:
    ax = figure.subplots()
    ax.set(xlim=(0, 1.2), ylim=(-400, 600), xlabel=_AGE_AXIS, ylabel=_EFFLUENT_AXIS)
    constants = read(_PLANT, max_growth_rate=mu_m, half_saturation=K_s, decay_rate=k_d)
    at_pole, least = 1 / (constants[mu_m] - constants[k_d]), _steady().minimum_sludge_age
    ax.axvspan(0, least, color=GREY, alpha=0.1, linewidth=0)
    ax.axhline(0, color=GREY, linewidth=0.8)
    for ages in (np.linspace(0, at_pole - 0.01, 100), np.linspace(at_pole + 0.01, least, 50)):
        formula = cmas.EFFLUENT_SUBSTRATE.evaluate(constants | {theta_c: ages})
        ax.plot(ages, formula, "--", color=WARNING, linewidth=1.8)
    ages = np.r_[1e-6, np.linspace(least, 1.2, 100)]
    ax.plot(ages, _steady(sludge_age=ages).effluent_substrate, color=SUBSTRATE)
    guide(ax, [at_pole] * 2, [-400, 600])
    influent = _PLANT["influent_substrate"]
    mark(ax, least, influent)
    label(ax, at_pole, 600, "pole", GREY, "below left")
    label(ax, 0, influent, "washout: $S = S_0$", SUBSTRATE, "above right")
    label(ax, least, influent, "minimum sludge age", INK, "above right")
    label(ax, 1.2, 50, "a working plant", SUBSTRATE, "above left")
    label(ax, least, 520, "formula: dirtier than the influent", WARNING, "right")
    label(ax, 0, -300, "formula: negative", WARNING, "right")


def _age_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 2, sharex=True)
    axes[0].set(xscale="log", yscale="log", xlim=(0.25, 20), ylim=(0.5, 500), ylabel=_EFFLUENT_AXIS)
    axes[1].set(ylim=(0, 1250), ylabel="Sludge made $P_x$ (kg VSS/d)")
    _plain_ticks(axes[0].yaxis, [1, 3, 10, 30, 100, 300])
    for ax in axes:
        ax.set_xlabel(_AGE_AXIS)
        _plain_ticks(ax.xaxis, [0.3, 1, 3, 10, 20])
    return axes


@explorer(
    "From a safe sludge age to washout",
    alt="As sludge age falls, the effluent worsens ever faster until it equals the influent. "
    "Sludge production rises to a peak, then drops to zero at the same point.",
    axes=_age_axes,
    sludge_age=Slider(theta_c, 0.3, 20, 10, step=0.1, coarse=(2, 0.5)),
    max_growth_rate=Slider(mu_m, 1, 4, 3, step=0.1),
    decay_rate=Slider(k_d, 0.04, 0.15, 0.06, step=0.01),
)
def explore_sludge_age(
    axes: Sequence[Axes], *, sludge_age: float, **constants: float
) -> dict[str, str]:
    here = _steady(sludge_age=sludge_age, **constants)
    least = here.minimum_sludge_age
    ages = np.r_[0.25, least * (20 / least) ** np.linspace(0, 1, 50) ** 2]
    curve, (left, right) = _steady(sludge_age=ages, **constants), axes
    left.plot(ages, curve.effluent_substrate, color=SUBSTRATE)
    right.plot(ages, curve.sludge_production, color=SLUDGE)
    floor = here.minimum_substrate
    guide(left, [least, least, 20], [500, floor, floor])
    label(left, least, 500, "$\\theta_{c,\\mathrm{min}}$", GREY, "below right")
    label(left, least, floor, "$S_\\mathrm{min}$", GREY, "above right")
    colour = WARNING if here.washed_out else INK
    mark(left, sludge_age, here.effluent_substrate, colour)
    mark(right, sludge_age, here.sludge_production, colour)
    return {
        "Effluent": S.text(here.effluent_substrate, 3),
        "Biomass": "washed out" if here.washed_out else X.text(here.biomass, 3),
        "Sludge made": P_x.text(here.sludge_production, 3),
        "Minimum sludge age": theta_c.text(least, 3),
        "Lowest effluent": S_min.text(floor, 3),
    }


_PHASE = 30  # days before the influent changes, and days after
# Close together at first, because the substrate moves in minutes and the biomass in weeks.
_PHASE_DAYS = _PHASE * np.linspace(0, 1, 70) ** 3


def _start_axes(figure: Figure) -> Sequence[Axes]:
    axes = figure.subplots(1, 2, sharex=True)
    axes[0].set(xlim=(-1, 2 * _PHASE), yscale="log", ylim=(0.6, 600), ylabel=_EFFLUENT_AXIS)
    axes[1].set(ylim=(0, 8000), ylabel=_BIOMASS_AXIS)
    _plain_ticks(axes[0].yaxis, [1, 3, 10, 30, 100, 300])
    for ax in axes:
        ax.axvspan(_PHASE, 2 * _PHASE, color=GREY, alpha=0.1, linewidth=0)
        ax.set_xlabel("Time (d)")
    axes[0].set_title("Solid: simulated. Dashed: the algebra.", color=GREY)
    axes[1].set_title("Shaded: after the influent changes.", color=GREY)
    return axes


@explorer(
    "Start-up, then a change of influent",
    alt="Effluent and biomass over 60 days from start-up, beside their steady-state values. "
    "The influent can be changed on day 30.",
    axes=_start_axes,
    seed=Slider("Seed", 0, 1000, 50, step=10, coarse=(100, 50), unit=X.unit),
    sludge_age=Slider(theta_c, 0.3, 15, 10, step=0.1, coarse=(2, 0.5)),
    influent=Slider("New influent", 100, 500, 250, step=10, unit="mg/L"),
)
def explore_start_up(
    axes: Sequence[Axes], *, seed: float, sludge_age: float, influent: float
) -> dict[str, str]:
    before = _PLANT | {"sludge_age": sludge_age}
    first = cmas.start_up(
        times=_PHASE_DAYS,
        initial_substrate=before["influent_substrate"],
        initial_biomass=seed,
        **before,
    )
    second = cmas.start_up(
        times=_PHASE_DAYS,
        initial_substrate=first.substrate[-1],
        initial_biomass=first.biomass[-1],
        **before | {"influent_substrate": influent},
    )
    influents = np.repeat([before["influent_substrate"], influent], 2)
    algebra = _steady(sludge_age=sludge_age, influent_substrate=influents)
    days, corners = np.r_[_PHASE_DAYS, _PHASE + _PHASE_DAYS], _PHASE * np.array([0, 1, 1, 2])
    left, right = axes
    left.plot(days, np.r_[first.substrate, second.substrate], color=SUBSTRATE)
    right.plot(days, np.r_[first.biomass, second.biomass], color=BIOMASS)
    guide(left, corners, algebra.effluent_substrate, INK)
    guide(right, corners, algebra.biomass, INK)
    return {
        "Effluent on day 30": S.text(first.substrate[-1], 3),
        "Its peak after that": S.text(second.substrate.max(), 3),
        "Effluent on day 60": S.text(second.substrate[-1], 3),
        "Biomass on day 30": f"{first.biomass[-1]:,.0f} {X.unit}",
        "Biomass on day 60": f"{second.biomass[-1]:,.0f} {X.unit}",
    }


@picture(
    "Left: the reciprocal of sludge age against uptake is a straight line, which meets the axis "
    "just below zero. Right: uptake against effluent substrate follows Monod's curve."
)
def bench_fit(figure: Figure, **reactors: Given) -> None:
    fit = cmas.fit_constants(**reactors)
    given = read(
        reactors,
        sludge_age=theta_c,
        hrt=theta,
        influent_substrate=S_0,
        effluent_substrate=S,
        biomass=X,
    )
    uptake = cmas.SPECIFIC_UPTAKE.evaluate(given)
    left, right = figure.subplots(1, 2)
    uptake_axis = "Specific uptake $U$ (/d)"

    ends = np.array([0, 1.08 * uptake.max()])
    left.axhline(0, color=GREY, linewidth=0.8)
    left.plot(ends, fit.growth_yield * ends - fit.decay_rate, color=BIOMASS)
    left.plot(uptake, 1 / given[theta_c], "o", color=INK, markersize=5)
    left.set(xlim=ends, xlabel=uptake_axis, ylabel="$1/\\theta_c$ (/d)")
    line = (
        f"slope $Y$ = {fit.growth_yield:.2f}\nintercept $-k_d$ = {number_text(-fit.decay_rate, 2)}"
    )
    label(left, 0, left.get_ylim()[1], f"{line} /d", BIOMASS, "below right")

    xs, top = np.linspace(0, 1.5 * given[S].max(), 100), fit.max_uptake_rate
    curve = kinetics.MONOD.evaluate({mu_m: top, K_s: fit.half_saturation, S: xs})
    right.plot(xs, curve, color=SUBSTRATE)
    right.plot(given[S], uptake, "o", color=INK, markersize=5)
    right.set(xlim=(0, xs[-1]), ylim=(0, 1.08 * top), xlabel=_EFFLUENT_AXIS, ylabel=uptake_axis)
    guide(right, [0, xs[-1]], [top, top])
    label(right, xs[-1], top, f"$k$ = {number_text(top, 2)} /d", GREY, "below left")
    guide(right, [0, fit.half_saturation, fit.half_saturation], [top / 2, top / 2, 0])
    text = f"$K_s$ = {K_s.text(fit.half_saturation, 2)}"
    label(right, fit.half_saturation, 0, text, GREY, "above right")
