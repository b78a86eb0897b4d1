"""Chapter 9's design report: one HTML file with the inputs, the working and the checks."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import EllipsisType
from typing import Any

import numpy as np

from asp_lib import records
from asp_lib.chapters import plant_figures as plant
from asp_lib.chapters.plant_page import Page
from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import QUANTITIES, Quantity, capitalised
from asp_lib.core.results import Html, Table
from asp_lib.core.units import figures
from asp_lib.files import write_new
from asp_lib.models import cmas, design, loads, nitrification, settler, uct
from asp_lib.symbols import B_COD, A, MO_c, N, N_s, P_t, Q_p, Q_w, Q_wn, R, V, X_t, theta, theta_c
from asp_lib.teaching.cards import AMBER, GREEN, GREY, Message
from asp_lib.teaching.worksheet import Worksheet

_SAFETY_FACTOR = 1.25  # on the nitrifiers' minimum sludge age; this book's choice
_BOD_STEPS = (*design.STEPS, design.EFFLUENT_BIOMASS, design.NET_WASTE_FLOW)


@dataclass(frozen=True, repr=False, kw_only=True)
class Report:
    """The chapter's design. `by_cod`, `nitrifiers` and `settling` are the models' arguments."""

    name: str
    file: Any
    table: Any
    record: loads.Record
    basis: loads.Basis
    by_cod: plant.Arguments
    bod_plant: design.Design
    nitrifiers: plant.Arguments
    settling: plant.Arguments
    return_flow: float
    doubts: Mapping[str, float]
    trials: uct.Design

    def checks(self) -> Table:
        """Balances that must close, and margins that should hold."""
        cod_plant, state, area = self._designs()
        bod, tkn = self.bod_plant, self.basis.month_factor * self.basis.tkn
        inputs = {QUANTITIES[name]: value for name, value in bod.inputs.items()}
        solids = evaluate(inputs, design.RETURN_BIOMASS, design.EFFLUENT_BIOMASS)
        held = cmas.SLUDGE_AGE.evaluate(solids | {V: bod.volume, Q_w: bod.net_waste_flow})
        safety = theta_c.read(self.nitrifiers["sludge_age"]) / state.minimum_sludge_age
        tank = {name: self.settling[name] for name in ("mlss", "dsvi")}
        point = settler.state_point(
            flow=self.settling["peak_flow"], return_flow=self.return_flow, area=area, **tank
        )
        rows = [
            (
                "UCT method: COD out ÷ COD in is 1",
                _both(cod_plant.cod_balance, "{:.4f}"),
                np.allclose(cod_plant.cod_balance, 1),
            ),
            (
                "BOD method: solids held ÷ solids leaving is the sludge age",
                f"{_both(held, '{:.1f}')} d",
                np.allclose(held, inputs[theta_c]),
            ),
            (
                f"The sludge needs less nitrogen than the {N_s.text(tkn, 3)} that arrives",
                f"{_both(cod_plant.nitrogen_need, '{:.1f}')} mg N/L",
                np.all(cod_plant.nitrogen_need < tkn),
            ),
            (
                f"Sludge age ÷ the nitrifiers' minimum is at least {_SAFETY_FACTOR}",
                _both(safety, "{:.2f}"),
                np.all(safety >= _SAFETY_FACTOR),
            ),
            (
                "Settler at peak flow: applied flux ÷ limiting flux is at most 1",
                f"{point.applied_flux / point.limiting_flux:.2f}",
                not (point.clarification_fails or point.thickening_fails),
            ),
        ]
        verdicts = [
            [check, found, "passes" if passes else Html("<b>FAILS</b>")]
            for check, found, passes in rows
        ]
        return Table(["Check", "Winter; summer", "Verdict"], verdicts)

    def html(self) -> str:
        """The report as the text of an HTML file."""
        page = Page(f"Design report: {self.name}")
        self._summary(page)
        self._records(page)
        self._reactor(page)
        self._nitrification(page)
        page.write("6. Settler", "h2")
        inputs = {"f_r": settler.FLUX_RATING} | _named(self.settling)
        page.table(_inputs(inputs | {"Q_r": self.return_flow}))
        page.working(Worksheet(**inputs).work(*settler.STEPS))
        self._uncertainty(page)
        return page.html()

    def save(self, path: str | os.PathLike[str] | EllipsisType) -> Message:
        """Write the report to a new file. One that exists is left alone."""
        if not isinstance(path, str | os.PathLike) or not Path(path).name.strip(". "):
            advice = 'Put a file name in place of the dots, as in `report.save("report.html")`.'
            return Message(f"Nothing is saved yet. {advice}", GREY)
        target = Path(path).expanduser()
        if target.suffix.lower() not in (".html", ".htm"):
            target = target.with_name(f"{target.name}.html")
        # Character references inside <code> are neither Markdown nor maths.
        name = "".join(c if c.isalnum() else f"&#{ord(c)};" for c in str(target))
        try:
            write_new(target, self.html().encode(errors="replace"))
        except FileExistsError:
            why = "exists already and was left as it is. Choose another name, or delete it first"
            return Message(f"**Not saved.** <code>{name}</code> {why}.", AMBER)
        except OSError as error:
            why = f"cannot be written: {error.strerror}"
            return Message(f"**Not saved.** <code>{name}</code> {why}.", AMBER)
        return Message(f"Saved <code>{name}</code>. Download it from the file list.", GREEN)

    def __repr__(self) -> str:
        return f"Design report: {self.name}"

    def _designs(self) -> tuple[uct.Design, nitrification.SteadyState, float]:
        return (
            uct.design(**self.by_cod),
            nitrification.steady_state(**self.nitrifiers),
            settler.flux_design(**self.settling).area,
        )

    def _nitrified(self) -> dict[str, Any]:
        return {
            "Q": self.by_cod["flow"],
            "N_0": self.nitrifiers["available_ammonia"],
            "N": nitrification.steady_state(**self.nitrifiers).effluent_ammonia,
        }

    def _summary(self, page: Page) -> None:
        cod_plant, state, area = self._designs()
        source = str(getattr(self.file, "name", self.file))
        source = "an upload" if isinstance(self.file, bytes) else Path(source).name
        page.write(
            f"A complete-mix activated sludge plant, sized from {source} for its peak month. "
            "This is a student's steady-state design, and is not for construction."
        )
        if any("Simulated data" in note for note in records.summary(self.table).notes):
            page.write(Html("<b>These records are simulated. They describe no real plant.</b>"))
        page.write("1. Summary and checks", "h2")
        page.table(plant.both_methods(cod_plant, self.bod_plant))
        oxygen = cod_plant.oxygen_demand + design.NITRIFICATION_OXYGEN(**self._nitrified())
        volume, high = np.max(cod_plant.volume), np.percentile(np.max(self.trials.volume, -1), 95)
        given = {name: plant.SYMBOLS[name].read(value) for name, value in self.by_cod.items()}
        rows = [
            ["Sludge age", theta_c.text(given["sludge_age"])],
            ["Reactor solids", X_t.text(given["reactor_tss"])],
            ["Reactor volume, UCT method", f"{V.text(volume)} (95th percentile {V.text(high)})"],
            ["Oxygen with nitrification, UCT method", MO_c.text(np.max(oxygen))],
            ["Effluent ammonia, winter; summer", f"{_both(state.effluent_ammonia)} {N.unit}"],
            ["Peak flow", Q_p.text(Q_p.read(self.settling["peak_flow"]))],
            ["Settler area", A.text(area)],
        ]
        page.table(Table(["Design", "Value"], rows))
        page.table(self.checks())
        page.write("Assumptions and warnings about the records", "h3")
        for note in self.basis.notes:
            page.write(note)

    def _records(self, page: Page) -> None:
        page.write("2. Records and design basis", "h2")
        for paragraph in _reading(records.summary(self.table)):
            page.write(paragraph)
        page.table(self.record.table())
        page.figure(plant.daily_records(self.record))
        page.figure(plant.load_and_peak(self.record))
        page.table(replace(self.basis.table(), notes=()))
        page.write("The designs take the mean flow, with each strength raised to the peak month's.")
        page.write("Where a worked line mixes units, its numbers are in grams, metres and days.")

    def _reactor(self, page: Page) -> None:
        page.write("3. Reactor by the UCT method", "h2")
        inputs = _named(self.by_cod)
        inputs |= {name: value for name, value in uct.CONSTANTS.items() if name not in inputs}
        steps = uct.STEPS if "ISS_i" in inputs else uct.STEPS_FROM_RATIO
        _both_seasons(page, inputs, steps, [theta, P_t, N_s, B_COD])
        page.write("4. Reactor by the BOD method", "h2")
        # With too much sludge in the effluent, the net waste flow would work out negative.
        waste = Q_wn if np.all(self.bod_plant.holds_sludge_age) else Q_w
        _both_seasons(page, self.bod_plant.inputs, _BOD_STEPS, [theta, P_t, R, waste, MO_c])

    def _nitrification(self, page: Page) -> None:
        page.write("5. Nitrification", "h2")
        inputs = {"f_x": 0, **nitrification.CONSTANTS, **_named(self.nitrifiers)}
        del inputs["Y_A"]
        page.table(_inputs(inputs))
        page.write("The available ammonia is the peak month's TKN, less what the sludge takes up.")
        page.write("Winter", "h3")
        sheet = _sheet(inputs, 0)
        page.working(sheet.work(*nitrification.AT_TEMPERATURE))
        state = nitrification.steady_state(**self.nitrifiers)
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
        page.write("7. Uncertainty", "h2")
        doubts = ", ".join(
            f"{plant.SYMBOLS[name].meaning} ±{figures(100 * doubt)} %"
            for name, doubt in self.doubts.items()
        )
        page.write(
            f"The UCT design was repeated {len(self.trials.volume):,} times, with these inputs "
            f"drawn evenly and independently from their ranges: {doubts}."
        )
        page.table(plant.spread(self.trials))
        page.figure(plant.trial_designs(uct.design(**self.by_cod), self.trials))


def _reading(summary: records.Summary) -> list[str]:
    columns = [
        f"{loads.COLUMNS[column.name][0]} from “{column.heading}” ({column.conversion})"
        for column in summary.columns
        if column.name in loads.COLUMNS
    ]
    period = f", {summary.period}" if summary.period else ""
    return [f"The file has {summary.rows:,} rows{period}. {'; '.join(columns)}.", *summary.notes]


def _named(arguments: plant.Arguments) -> dict[str, Any]:
    """A model's arguments, under the names of their symbols."""
    return {plant.SYMBOLS[name].name: v for name, v in arguments.items() if v is not None}


def _both(values: Any, form: str = "{:.1f}") -> str:
    return "; ".join(form.format(value) for value in np.ravel(values))


def _sheet(inputs: Mapping[str, Any], season: int) -> Worksheet:
    pairs = {name: np.broadcast_to(QUANTITIES[name].read(v), 2) for name, v in inputs.items()}
    return Worksheet(**{name: pair[season] for name, pair in pairs.items()})


def _inputs(inputs: Mapping[str, Any]) -> Table:
    rows = []
    for name, given in inputs.items():
        q = QUANTITIES[name]
        values = np.ravel(q.read(given))
        text = f"{'; '.join(map(figures, values))} {q.unit}"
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
