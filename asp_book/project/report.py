"""The design project's report: the verdict first, then the student's reasons and the working.

Like the verdict, it keeps back what the student must work out until the plant passes.
"""

import os
from collections.abc import Iterable, Mapping
from types import EllipsisType

import numpy as np

from asp_book.project import plant
from asp_book.project.exercises import TOWN
from asp_book.project.figures import flowsheet
from asp_book.project.town import OWN_TOWN, TownBasis, brief_of, numbers_for
from asp_book.report_page import Check, Page, save_new
from asp_lib.core.equations import Equation, leading_to
from asp_lib.core.quantities import Values, capitalised
from asp_lib.core.results import Table
from asp_lib.core.units import number_text, with_unit
from asp_lib.models import aeration, nitrification, nitrogen, settler
from asp_lib.symbols import OTR, Alk_d, Alk_e, C_s, G_a, MO_t, f_peak
from asp_tutor.cards import Message, Tint
from asp_tutor.maths.spelling import Unreadable
from asp_tutor.questions import Need
from asp_tutor.questions.exercises import LATEST, Exercise, student_name
from asp_tutor.worksheets.working import working_of

_NOT_COVERED = (
    "Each trial is a steady state, and they come one at a time. Effluent solids are not predicted: "
    "the permit is taken as met if the settler copes. The prices are illustrative."
)


def require_up_to_date(task: Exercise, student: str | int | None, basis: TownBasis) -> None:
    """Raise a ValueError if a cell that failed or was skipped has left an old town or plant behind.

    task: exercise 12.2, as the notebook last showed it.
    student, basis: the id and the basis as they are now.
    """
    shown = task.student, brief_of(task).numbers(task.seed)
    if shown != (student_name(student), numbers_for(student, basis)):
        raise ValueError(
            "There is no report, because your id or your basis has changed since the brief was "
            "shown. Run the cell that shows it, in section 12.1, and every cell below it."
        )
    # An answer that Python could not read leaves a verdict with no record.
    if (latest := LATEST.get((task.id, task.student))) is not None and latest.record is None:
        raise ValueError(
            "There is no report, because your latest plant could not be read, and my_plant may "
            "still hold an earlier one. Mend the cell in section 12.3, and run it again."
        )


class Report:
    """A design, tried afresh, with the designer's reasons in words.

    task: exercise 12.2, for the designer's id and basis.
    design: the eight choices, by the names and in the units of the brief.
    name: the designer's.
    decisions, weakest_point, next_measurement: the three paragraphs that section 12.4 asks for.
    """

    def __init__(
        self,
        task: Exercise,
        design: Mapping[str, object],
        *,
        name: str = "",
        decisions: str = "",
        weakest_point: str = "",
        next_measurement: str = "",
    ) -> None:
        self._task, self._brief, self._name = task, brief_of(task), _written(name)
        self._reasons = {
            "What set each choice": _written(decisions),
            "The plant's weakest point": _written(weakest_point),
            "What to measure before building": _written(next_measurement),
        }
        self._chosen, self._fault = self._read(design)
        self._needs, self._costs = (
            self._brief.assess(self._chosen, task.seed) if self._chosen else ([], {})
        )

    @property
    def passes(self) -> bool:
        """Whether there is a design, and it meets every requirement."""
        return not self._fault and all(need.margin >= 0 for need in self._needs)

    def html(self) -> str:
        """The report as the text of an HTML file."""
        page = Page(f"Design report: {self._verdict()}", self._lead())
        if self._fault:
            page.warn("There is no design to try", [self._fault])
        else:
            self._design(page)
        page.section("The designer's reasons")
        for question, answer in self._reasons.items():
            page.write(question, "h3")
            for paragraph in (answer or "Not answered.").split("\n\n"):
                page.write(paragraph)
        page.warn("Left blank", (f"{blank}." for blank in self._blanks()))
        page.section("The town, the site and the permit")
        numbers = self._brief.numbers(self._task.seed)
        rows = [[label, q.text(numbers[q], 6)] for q, label, _ in TOWN.values()]
        page.table(Table(["Given", "Value"], rows, ["The strengths are the peak month's."]))
        if self.passes:
            choices = {q: self._chosen[name] for name, (q, _, _) in self._brief.choices.items()}
            _working(page, numbers | choices)
        page.warn("What the trials do not cover", [_NOT_COVERED])
        return page.html()

    def save(self, path: str | os.PathLike[str] | EllipsisType) -> Message:
        """Write the report to a new file at `path`. One that exists is left alone."""
        return save_new(path, self.html)

    def __repr__(self) -> str:
        blanks = f" Left blank: {'; '.join(self._blanks()).lower()}." if self._blanks() else ""
        return f"The report will say that **{self._verdict()}**. {self._fault}{blanks}".strip()

    def _repr_markdown_(self) -> str:
        ready = self.passes and not self._blanks()
        return Message(repr(self), Tint.RIGHT if ready else Tint.WRONG)._repr_markdown_()

    def _read(self, design: object) -> tuple[dict[str, float], str]:
        """The choices, or else why they cannot be tried."""
        try:
            chosen = self._brief.read(self._brief.given_as_data(design, self._task.seed))
        except Unreadable as error:
            return {}, str(error).replace("`", "")
        fault = self._brief.out_of_range(chosen).replace("`", "")
        return {} if fault else chosen, fault

    def _blanks(self) -> list[str]:
        answers = {"The designer's name": self._name} | self._reasons
        return [question for question, answer in answers.items() if not answer]

    def _verdict(self) -> str:
        if self._fault:
            return "the brief is NOT MET"
        failed = sum(need.margin < 0 for need in self._needs)
        count = f"{len(self._needs)} requirements"
        return f"the plant FAILS {failed} of {count}" if failed else f"the plant meets all {count}"

    def _lead(self) -> str:
        whose = f"id {self._task.student}" if self._task.student else "no id"
        if self._task.id.endswith(OWN_TOWN):
            town = "The town is the designer's own basis, with the brief's numbers for the rest."
        else:
            town = f"The town is made up, for {'that id' if self._task.student else 'the class'}."
        return (
            f"By {self._name or 'an unnamed designer'} ({whose}). {town} This is a student's "
            "design of a nitrogen-removing activated sludge plant, and is not for construction."
        )

    def _design(self, page: Page) -> None:
        page.section("The trials")
        page.checks([_check(need, self.passes) for need in self._needs])
        if self._chosen == self._task.answer:
            page.warn("Whose design", ["All eight choices are those of the workbook's solution."])
        page.section("The plant and its cost")
        page.figure(flowsheet(self._chosen))
        if not self.passes:
            page.write("The trials' numbers, the costs and the working are added once it passes.")
            return
        rows = [
            [capitalised(part), f"{price:g} for each {unit}", number_text(float(self._costs[part]))]
            for part, (price, unit) in plant.PRICES.items()
        ]
        total = ["Total", "", number_text(float(sum(self._costs.values())))]
        page.table(Table(["Part", "Price", "Cost for a day"], [*rows, total]))


def _written(text: object) -> str:
    """The student's words, or "" if the dots still stand."""
    words = "" if text is ... or text is None else str(text).strip()
    return words if words.strip(".…") else ""


def _check(need: Need, with_numbers: bool) -> Check:
    met = bool(need.margin >= 0)
    if with_numbers:
        return Check(f"{need.label}, {need.bound}", with_unit(float(need.reached), need.unit), met)
    return Check(need.label, "Within its limit" if met else need.miss, met)


def _working(page: Page, values: Values) -> None:
    state = plant.months(values)
    cold, hot = _case(state, plant.COLD), _case(state, plant.HOT)
    page.section("Working: the cold month")
    page.write("Where a worked line mixes units, its numbers are in grams, metres and days.")
    _lines(page, cold, plant.LAYOUT)
    _month(page, cold, shown={})
    page.write("The ammonia at the daily peak", "h3")
    page.write("The peak acts like a fall in the nitrifiers' growth rate.")
    _lines(page, cold, [plant.PEAK_GROWTH, nitrification.EFFLUENT_AMMONIA])
    page.section("Working: the hot month and its peak")
    page.write("Lines that are the same as in the cold month are left out.")
    _month(page, hot, shown=cold)
    page.write("The air needed at the peak", "h3")
    page.write(f"Water at this temperature is saturated at {C_s.text(hot[C_s])}, at sea level.")
    air = leading_to([G_a], [step for step in aeration.STEPS if step.lhs != C_s])
    _lines(page, hot, [Equation(OTR, plant.AIR_RESERVE * f_peak * MO_t), *air])
    page.section("Working: the settler")
    steps = (
        *(*settler.SETTLING_CONSTANTS, settler.SETTLING_VELOCITY, settler.OVERFLOW_RATE),
        *(settler.APPLIED_FLUX, settler.UNDERFLOW_VELOCITY, settler.RETURN_SOLIDS),
    )
    for case, trial in enumerate(plant.SETTLER_TRIALS):
        page.write(trial, "h3")
        _lines(page, _case(plant.settling(values, state), case), steps)
    page.write(
        "Section 1 gives the rates per day. Its limiting flux is the least total flux between the "
        "feed and the floor."
    )


def _month(page: Page, state: Values, shown: Values) -> None:
    def work(*steps: Equation) -> None:
        # Of two forms for one result, only the one that gave it is shown.
        holding = (step for step in steps if np.isclose(step.evaluate(state), state[step.lhs]))
        _lines(page, state, (step for step in holding if shown.get(step.lhs) != state[step.lhs]))

    work(*plant.SLUDGE, *nitrification.AT_TEMPERATURE)
    work(nitrogen.MAX_UNAERATED_FRACTION, nitrification.EFFLUENT_AMMONIA)
    work(
        *(nitrogen.NITRIFICATION_CAPACITY, nitrogen.RECYCLED_OXYGEN),
        *(nitrogen.FAST_RATE, nitrogen.SLOW_RATE, nitrogen.FAST_POTENTIAL, nitrogen.SLOW_POTENTIAL),
        *(nitrogen.POTENTIAL, nitrogen.SMALL_TANK_POTENTIAL),
        *(nitrogen.UNDERLOADED_NITRATE, nitrogen.OVERLOADED_NITRATE),
    )
    work(nitrogen.TOTAL_NITROGEN, nitrogen.EFFLUENT_ALKALINITY)
    left = Alk_e.text(state[Alk_e] + state[Alk_d])
    page.write(f"The dose of {Alk_d.text(state[Alk_d])} makes that {left}.")
    work(nitrogen.NITRIFICATION_OXYGEN, nitrogen.OXYGEN_RECOVERED, nitrogen.TOTAL_OXYGEN)


def _case(pairs: Values, case: int) -> Values:
    return {q: float(np.broadcast_to(pair, 2)[case]) for q, pair in pairs.items()}


def _lines(page: Page, state: Values, steps: Iterable[Equation]) -> None:
    page.working(working_of(state, steps))
