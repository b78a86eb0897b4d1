"""Chapter 9's design report: one HTML file with the inputs, the working and the checks."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import EllipsisType
from typing import Any

import numpy as np

from asp_book import example_path
from asp_book.plant import figures as plant
from asp_book.plant.parts import Parts
from asp_book.plant.snapshot import Snapshot
from asp_book.plant.trials import (
    ACCEPTED_CHANCE,
    SYMBOLS,
    Arguments,
    Trials,
    percent,
    total_oxygen,
)
from asp_book.report_page import Check, Page, check_table, save_new
from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import QUANTITIES, Given, Quantity, by_symbol, capitalised
from asp_lib.core.results import Html, Table
from asp_lib.core.types import Array
from asp_lib.core.units import number_text
from asp_lib.models import cmas, design, loads, nitrification, settler, uct
from asp_lib.records import Summary
from asp_lib.records.opening import load

from asp_lib.symbols import (  # isort: skip
    A, Alk_d, Alk_i, B_COD, M_alk, MO_c, MS_ti, N, N_s, P_t, Q, Q_p, Q_r, Q_w, Q_wn, R, S_ti, V,
    X_t, theta, theta_c,
)  # fmt: skip
from asp_tutor.cards import Message
from asp_tutor.kernel.running import RUNNING
from asp_tutor.worksheets.worksheet import Worksheet

_SAFETY_FACTOR = 1.25  # on the nitrifiers' minimum sludge age; this book's choice
_LEAST_ALKALINITY = 70  # mg CaCO₃/L left: the safer end of the usual 50 to 70
_COLUMNS_LISTED, _OUTLIERS_LISTED = 8, 300
_RECORDS = "How the records were read and screened"
_NOT_COVERED = (
    "Nitrate and phosphorus removal, primary settling, sludge treatment and its return liquors, "
    "toxic wastes, and growth of the town. Oxygen is a mean over the peak month, with the TKN "
    "taken to peak with the COD; the daily peak and the blowers are not sized."
)
_THICKER = "A trial that needs more volume holds its sludge thicker, so needs more settler area."
_BOD_STEPS = (*design.STEPS, design.EFFLUENT_BIOMASS, design.NET_WASTE_FLOW)


@dataclass(frozen=True, repr=False, kw_only=True)
class Report(Parts):
    """The chapter's design. If its parts do not belong together, a ValueError says which is old.

    name: the plant's, for the title.
    file: if given, what `table` must have been read from. The table itself knows its file's name.
    table, record, basis: the results of `read_records`, `fill_in` and `design_basis`, in turn.
    by_cod, nitrifiers, settling: the arguments that `try_plant` was given, or the mended ones.
    doubts, ammonia_limit: if given, what it must have been given for those.
    trials: the plant that is reported, from `try_plant` or `mended`.
    bod_plant: the result of `design.size_plant`, at the sludge age of `trials`.
    return_flow: what the return pumps can give, in m³/d.
    alkalinity: the sewage's, in mg CaCO₃/L, if the records lack it.
    alkali_dose: in mg CaCO₃ for each litre of sewage.
    on_purpose: the arguments, such as ["flow"], that were chosen not to follow from `basis`.
    """

    name: str
    return_flow: Given
    alkalinity: Given | None = None
    alkali_dose: Given = 0
    _made_from: Snapshot = field(default_factory=Snapshot, init=False, compare=False)

    def require_agreement(self) -> None:
        """Raise a ValueError if a part is out of date, or if this is `our_report` and it is."""
        is_the_chapters = RUNNING.variables.get("our_report") is self
        if is_the_chapters and (changed := self._made_from.first_changed()):
            raise ValueError(
                f"This report may be out of date: {changed} has been set again since it was made.\n"
                "Run the cell that makes our_report, in section 9.9. If that names another cell, "
                "run it first."
            )
        super().require_agreement()

    def checks(self) -> Table:
        """Balances that must close, and margins that should hold."""
        self.require_agreement()
        return check_table(self._checks(), "Winter; summer")

    def html(self) -> str:
        """The report as the text of an HTML file."""
        self.require_agreement()
        page, trials = Page(f"Design report: {self.name}", self._lead()), self.trials
        self._summary(page)
        self._records(page)
        self._reactor(page)
        self._nitrification(page)
        page.section("Settler")
        inputs = {"f_r": settler.FLUX_RATING} | _named(self.settling)
        page.table(_inputs(inputs | {"Q_r": self.return_flow}))
        page.working(Worksheet(**inputs).work(*settler.STEPS))
        if trials.area_margin:
            margin = number_text(100 * trials.area_margin)
            page.write(f"A margin of {margin} % makes that {A.text(trials.built_area)}.")
        self._uncertainty(page)
        page.warn("What the design does not cover", [_NOT_COVERED])
        return page.html()

    def save(self, path: str | os.PathLike[str] | EllipsisType) -> Message:
        """Write the report to a new file at `path`. One that exists is left alone."""
        return save_new(path, self.html)

    def __repr__(self) -> str:
        return f"Design report: {self.name}"

    @cached_property
    def _cod_plant(self) -> uct.Design:
        return uct.design(**self.trials.by_cod)

    @cached_property
    def _state(self) -> nitrification.SteadyState:
        return nitrification.steady_state(**self.trials.nitrifiers)

    def _nitrified(self) -> dict[str, Any]:
        return {
            "Q": self.trials.by_cod["flow"],
            "N_0": self.trials.nitrifiers["available_ammonia"],
            "N": self._state.effluent_ammonia,
        }

    def _checks(self) -> list[Check]:
        trials = self.trials
        cod_plant, state = self._cod_plant, self._state
        bod, tkn = self.bod_plant, self.basis.design_tkn
        inputs = by_symbol(bod.inputs)
        solids = evaluate(inputs, design.RETURN_BIOMASS, design.EFFLUENT_BIOMASS)
        held = cmas.SLUDGE_AGE.evaluate(solids | {V: bod.volume, Q_w: bod.net_waste_flow})
        safety = theta_c.read(self.trials.nitrifiers["sludge_age"]) / state.minimum_sludge_age
        returned, pumps = Q_r.read(self.return_flow, "return_flow"), trials.return_flow()
        flux_share = float(trials.flux_share(returned))
        return [
            Check(
                "UCT method: COD out ÷ COD in is 1",
                _both(cod_plant.cod_balance, "{:.4f}"),
                np.allclose(cod_plant.cod_balance, 1),
            ),
            Check(
                "BOD method: solids held ÷ solids leaving is the sludge age",
                f"{_both(held, '{:.1f}')} d",
                np.allclose(held, inputs[theta_c]),
            ),
            Check(
                f"The sludge needs less nitrogen than the {N_s.text(tkn, 3)} that arrives",
                f"{_both(cod_plant.nitrogen_need, '{:.1f}')} mg N/L",
                bool(np.all(cod_plant.nitrogen_need < tkn)),
            ),
            Check(
                f"Sludge age ÷ the nitrifiers' minimum is at least {_SAFETY_FACTOR}",
                _both(safety, "{:.2f}"),
                bool(np.all(safety >= _SAFETY_FACTOR)),
            ),
            Check(
                "Settler at peak flow, on the best guesses: applied ÷ limiting flux is at most "
                f"{settler.FLUX_SHARE}",
                f"{flux_share:.2f}",
                flux_share <= settler.FLUX_SHARE,
            ),
            Check(
                f"The return pumps give the {Q_r.text(pumps)} that the trials need",
                Q_r.text(returned),
                bool(returned >= 0.999 * pumps),
            ),
            _chance_check(trials),
            self._alkalinity_check(),
        ]

    def _alkalinity_check(self) -> Check:
        used = (
            1000
            * design.ALKALINITY_CONSUMED(**self._nitrified())
            / Q.read(self.trials.by_cod["flow"])
        )
        dose = Alk_d.read(self.alkali_dose, "alkali_dose")
        needed = np.max(used) + _LEAST_ALKALINITY - dose
        requirement = f"The alkalinity left is at least {Alk_i.text(_LEAST_ALKALINITY)}"
        arrives = self.basis.alkalinity if self.alkalinity is None else self.alkalinity
        if arrives is None:
            found = f"none was read; the sewage must bring {np.ceil(max(needed, 0)):.0f}"
            return Check(requirement, found, True if needed <= 0 else None)
        arrives = Alk_i.read(arrives, "alkalinity")
        left = _both(arrives + dose - used, "{:.0f}").replace("-", "−")
        found = f"{left} left of {arrives:.0f}" + (f" and a dose of {dose:.0f}" if dose else "")
        if needed > arrives:
            found += f", so dose {np.ceil(needed - arrives):.0f}{' more' if dose else ''}"
        return Check(requirement, found, bool(needed <= arrives))

    def _lead(self) -> str:
        source = os.path.basename(self.record.source.attrs.get("path", "a table"))
        return (
            f"A complete-mix activated sludge plant, sized from {source} for its peak month. "
            "This is a student's steady-state design, and is not for construction."
        )

    def _summary(self, page: Page) -> None:
        trials = self.trials
        ammonia = _both(self._state.effluent_ammonia)
        given = {name: SYMBOLS[name].read(value) for name, value in self.trials.by_cod.items()}
        high = [
            np.percentile(need, 95) for need in (trials.volume, trials.oxygen, trials.least_area)
        ]
        *_, chance = trials.chances().values()
        rows = [
            ["Reactor volume, UCT method", V.text(trials.built_volume), V.text(high[0])],
            ["Oxygen with nitrification", MO_c.text(trials.designed_oxygen), MO_c.text(high[1])],
            ["Settler area", A.text(trials.built_area), f"{A.text(high[2])}, with no reserve"],
            ["Return flow", Q_r.text(Q_r.read(self.return_flow)), ""],
            ["Peak flow", Q_p.text(Q_p.read(self.settling["peak_flow"])), ""],
            ["Sludge age", theta_c.text(given["sludge_age"]), ""],
            ["Reactor solids", X_t.text(given["reactor_tss"]), ""],
            ["Effluent ammonia, winter; summer", f"{ammonia} {N.unit}", ""],
            ["Chance of failure", percent(chance), ""],
            ["Chance that the settler copes only on its reserve", percent(trials.on_reserve()), ""],
        ]
        if dose := Alk_d.read(self.alkali_dose, "alkali_dose"):
            daily = M_alk.text(dose * given["flow"] / 1000)
            rows.insert(-2, ["Alkali to dose", f"{Alk_d.text(dose)}, or {daily}", ""])
        page.section("Summary and checks")
        page.table(Table(["Design", "Value", "95 % of trials need under"], rows, (_THICKER,)))
        if self.basis.unscreened:
            page.table(self._with_outliers(self.basis.unscreened, trials.area_margin))
        page.checks(self._checks(), "Winter; summer")

    def _with_outliers(self, whole: loads.Basis, area_margin: float) -> Table:
        """The same choices, applied to the records with their outliers left in."""
        columns, ours = [], self.basis
        for basis in (ours, whole):
            flow = Q.read(self.trials.by_cod["flow"]) * basis.flow / ours.flow
            cod = S_ti.read(self.trials.by_cod["influent_cod"]) * basis.design_cod / ours.design_cod
            reactor = uct.design(**{**self.trials.by_cod, "flow": flow, "influent_cod": cod})
            available = np.maximum(basis.design_tkn - reactor.nitrogen_need, 0)
            state = nitrification.steady_state(
                **{**self.trials.nitrifiers, "available_ammonia": available}
            )
            peak = Q_p.read(self.settling["peak_flow"]) * basis.peak_flow / ours.peak_flow
            area = settler.flux_design(**{**self.settling, "peak_flow": peak}).area
            columns.append(
                [
                    MS_ti.text(flow * cod / 1000),
                    V.text(np.max(reactor.volume)),
                    MO_c.text(np.max(total_oxygen(reactor, available, state.effluent_ammonia))),
                    A.text((1 + area_margin) * area),
                ]
            )
        names = ["Peak month's load", "Reactor volume", "Oxygen with nitrification", "Settler area"]
        header = ["The outliers move the design", "Set aside, as designed", "Left in"]
        return Table(header, list(zip(names, *columns, strict=True)))

    def _records(self, page: Page) -> None:
        page.section("Records and design basis")
        if summary := self.record.source.attrs.get("summary"):
            page.write(_reading(summary))
            unused = [*summary.unused_columns]
            unused += [
                c.heading for c in summary.columns if c.name not in (*loads.COLUMNS, "date", "time")
            ]
            *_, example = load(example_path("plant_records.csv"))
            if self.record.source.attrs.get("checksum") == example:
                page.warn(_RECORDS, ["These records are simulated. They describe no real plant."])
            page.warn(_RECORDS, summary.notes)
            if unused:
                page.write(f"Columns left out: {'; '.join(unused)}.")
                page.warn(_RECORDS, [f"Columns left out: {_shortened(unused)}."])
        else:
            page.warn(
                _RECORDS,
                ["The table was not read by read_records, so m³/d, mg/L and °C are assumed."],
            )
        page.warn(_RECORDS, self.record.notes)
        page.warn("Assumptions and doubts", [*self.departures(), *self.basis.notes])
        notes = self._cod_plant.notes + self.bod_plant.notes
        notes += self._state.notes
        notes += settler.flux_design(**self.settling).notes
        page.warn("Assumptions and doubts", notes)
        page.table(replace(self.record.table(), notes=()))
        if self.record.outliers:
            listed = "; ".join(map(str, self.record.outliers[:_OUTLIERS_LISTED]))
            page.write(f"Set aside, {len(self.record.outliers):,} in all: {listed}.")
        page.figure(plant.daily_records(self.record))
        page.figure(plant.load_and_peak(self.record))
        page.table(replace(self.basis.table(), notes=()))
        page.write(
            "The designs take the mean flow, with each strength raised to the peak month's. If "
            "that month also brings more water, the alkalinity needed per litre is overstated."
        )
        page.write("Where a worked line mixes units, its numbers are in grams, metres and days.")

    def _reactor(self, page: Page) -> None:
        page.section("Reactor by the UCT method")
        inputs = _named(self.trials.by_cod)
        inputs |= {name: value for name, value in uct.CONSTANTS.items() if name not in inputs}
        steps = uct.STEPS if "ISS_i" in inputs else uct.STEPS_FROM_RATIO
        _both_seasons(page, inputs, steps, [theta, P_t, N_s, B_COD])
        page.section("Reactor by the BOD method")
        # With too much sludge in the effluent, the net waste flow would work out negative.
        waste = Q_wn if np.all(self.bod_plant.holds_sludge_age) else Q_w
        _both_seasons(page, self.bod_plant.inputs, _BOD_STEPS, [theta, P_t, R, waste, MO_c])
        page.write("The two methods, before nitrification", "h3")
        methods = plant.both_methods(self._cod_plant, self.bod_plant)
        page.table(replace(methods, notes=()))

    def _nitrification(self, page: Page) -> None:
        page.section("Nitrification")
        inputs = {"f_x": 0, **nitrification.CONSTANTS, **_named(self.trials.nitrifiers)}
        del inputs["Y_A"]
        page.table(_inputs(inputs))
        page.write("The available ammonia is the peak month's TKN, less what the sludge takes up.")
        page.write("Winter", "h3")
        sheet = _sheet(inputs, 0)
        page.working(sheet.work(*nitrification.AT_TEMPERATURE))
        state = self._state
        if np.isfinite(np.ravel(state.minimum_sludge_age)[0]):
            page.working(sheet.work(nitrification.MINIMUM_SLUDGE_AGE))
        if np.ravel(state.washed_out)[0]:
            page.write("The nitrifiers wash out, so all the available ammonia leaves.")
        else:
            page.working(sheet.work(nitrification.EFFLUENT_AMMONIA))
        page.write("Summer", "h3")
        needs = design.NITRIFICATION_OXYGEN, design.ALKALINITY_CONSUMED
        page.working(_sheet(self._nitrified(), 1).work(*needs))

    def _uncertainty(self, page: Page) -> None:
        trials = self.trials
        page.section("Uncertainty")
        doubts = ", ".join(
            f"{SYMBOLS[name].meaning} ±{100 * doubt:.3g} %" for name, doubt in trials.doubts.items()
        )
        page.write(
            f"The UCT design was tried {len(trials.volume):,} times, with these inputs drawn "
            f"evenly and independently from their ranges: {doubts}. The ranges are a judgement, "
            "and so are the chances that follow from them."
        )
        page.table(plant.spread(trials))
        page.figure(plant.trial_designs(trials))
        page.write(
            "The reactor keeps its designed volume, so a trial that makes more sludge sends the "
            "settler a thicker mixed liquor. The return pumps are checked apart. The settler "
            "fails when the peak flow rises faster than the sludge settles. Its flux rating keeps "
            "a reserve for the currents in a real tank, so a trial that uses it may "
            "not be safe."
        )
        page.table(trials.table())
        page.figure(plant.failures(trials))


def _chance_check(trials: Trials) -> Check:
    ammonia, _, solids, chance = trials.chances().values()
    found, passes = f"{100 * chance:.1f} %", bool(chance <= ACCEPTED_CHANCE)
    if not passes:
        found += f" (ammonia {percent(ammonia)}, settler {percent(solids)})"
        *_, least = (mended := trials.mended()).chances().values()
        if least <= ACCEPTED_CHANCE:
            age = number_text(mended.by_cod["sludge_age"])
            found += f"; sludge_age={age} with area_margin={mended.area_margin:g} would do"
        else:
            found += "; no usual sludge age and settler would do"
    requirement = f"With every doubt, the chance of failure is at most {percent(ACCEPTED_CHANCE)}"
    return Check(requirement, found, passes)


def _reading(summary: Summary) -> str:
    columns = [
        f"{loads.COLUMNS[column.name][0]} from “{column.heading}” ({column.conversion})"
        for column in summary.columns
        if column.name in loads.COLUMNS
    ]
    period = f", {summary.period}" if summary.period else ""
    return f"The table has {summary.rows:,} rows{period}. {'; '.join(columns)}."


def _shortened(headings: list[str]) -> str:
    shown = [text[:30] + ("…" if len(text) > 30 else "") for text in headings[:_COLUMNS_LISTED]]
    more = len(headings) - len(shown)
    return "; ".join(shown) + (f"; and {more} more, listed in section 2" if more else "")


def _named(arguments: Arguments) -> dict[str, Any]:
    """A model's arguments, under the names of their symbols."""
    return {SYMBOLS[name].name: v for name, v in arguments.items() if v is not None}


def _both(values: float | Array, form: str = "{:.1f}") -> str:
    return "; ".join(form.format(value) for value in np.ravel(values))


def _sheet(inputs: Mapping[str, Any], season: int) -> Worksheet:
    pairs = {name: np.broadcast_to(QUANTITIES[name].read(v), 2) for name, v in inputs.items()}
    return Worksheet(**{name: pair[season] for name, pair in pairs.items()})


def _inputs(inputs: Mapping[str, Any]) -> Table:
    rows = []
    for name, given in inputs.items():
        q = QUANTITIES[name]
        values = np.ravel(q.read(given))
        text = f"{'; '.join(map(number_text, values))} {q.unit}"
        seasons = ", winter; summer" if values.size > 1 else ""
        rows.append([capitalised(q.meaning) + seasons, Html(q.html), text])
    return Table(["Input", "Symbol", "Value"], rows)


def _both_seasons(
    page: Page, inputs: Mapping[str, Any], steps: Sequence[Equation], results: list[Quantity]
) -> None:
    """The inputs, the winter's working, and those lines of the summer's oxygen that differ."""
    steps = leading_to(results, steps)
    used = {q.name for step in steps for q in step.inputs}
    page.table(_inputs({name: value for name, value in inputs.items() if name in used}))
    page.write("Winter", "h3")
    winter = _sheet(inputs, 0).work(*steps)
    page.working(winter)
    summer = _sheet(inputs, 1).work(*leading_to([MO_c], steps))
    if changed := [line for line in summer if line not in winter.lines]:
        page.write("Summer: the lines that change the oxygen demand", "h3")
        page.working(changed)
