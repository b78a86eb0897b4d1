"""Questions answered with a controller.

What is recorded is the orders that it gave, one for each call. Marking gives the plant those orders
again, so no student's code is run, and orders that were altered by hand must still run the plant.
"""

import inspect
import io
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import KW_ONLY, dataclass, field
from functools import partial, update_wrapper
from typing import Any, ClassVar

import numpy as np

from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.types import Array
from asp_lib.core.units import ImpossibleInput, rival_units, with_unit
from asp_lib.models.flowsheet import Plant, Readings, Run, State
from asp_tutor.cards import table
from asp_tutor.maths.plain_data import as_data
from asp_tutor.maths.spelling import Unreadable, code, joined
from asp_tutor.questions import Need
from asp_tutor.questions.exercises import LATEST, Exercise
from asp_tutor.questions.function import require_function, require_results
from asp_tutor.questions.personal import Personal
from asp_tutor.questions.time_limit import SECONDS, OutOfTime, time_limit
from asp_tutor.questions.verdicts import Verdict, wrong

_READINGS = (
    "It can read `now.time`, `now.flow`, `now.temperature` and `now.blanket`. In `now.effluent`, "
    'and in a tank such as `now.tanks["second"]`, it can read `["S_NH"]`, `["S_NO"]`, `["S_O"]` '
    'and `["TSS"]`.'
)


@dataclass(frozen=True)
class Trial:
    """A run for a controller. `controls` has each thing that it may set, with the most allowed."""

    plant: Plant
    table: Mapping[str, Any]
    times: Array
    hours: float  # between calls
    flow_swing: float
    controls: Mapping[str, tuple[Quantity, float] | None]
    start: State | None = None
    tolerance: float = 1e-3

    def run(self, controller: Callable[[Readings], Any]) -> Run:
        """The plant under a `controller` that is held to the controls."""
        return self.plant.simulate(
            self.table,
            self.times,
            start=self.start,
            controller=lambda now: self._allowed(controller(now)),
            interval=f"{self.hours} h",
            flow_swing=self.flow_swing,
            tolerance=self.tolerance,
        )

    def _allowed(self, orders: Any) -> Any:
        for name, given in orders.items() if isinstance(orders, dict) else ():
            if name not in self.controls:
                raise _Refused(
                    f"it sets {code(name)}. It may set {joined(map(code, self.controls))}."
                )
            if limit := self.controls[name]:
                _require_within(name, given, *limit)
        return orders


class _Refused(Exception):
    """An order that the plant's equipment cannot carry out."""


def _require_within(name: str, given: Any, quantity: Quantity, most: float) -> None:
    sets, unit = f"it sets `{name}` to {code(given)}", quantity.unit
    if rival_units(unit) and isinstance(given, int | float):
        raise _Refused(
            f'{sets}, which needs its unit. Write `"{given:.3g} {unit}"`, or for a variable '
            f'`f"{{air}} {unit}"`.'
        )
    if isinstance(given, str) and "{" in given:
        raise _Refused(f"{sets}. To fill in what is in the braces, put `f` before the quotes.")
    try:
        amount = quantity.read(given, name)
    except ImpossibleInput as error:
        raise _Refused(f"it sets `{name}` wrongly: {code(error, 200)}") from None
    if np.max(amount) > most * (1 + 1e-9):
        raise _Refused(f"{sets}, and the most is {quantity.text(most)}.")


@dataclass(frozen=True)
class Control(Personal):
    """`trial(numbers)` is what a controller must run, and `needs(run, numbers)` how it is judged.

    `model` is a right answer. Any argument after its first is the student's number of that name,
    and its source is the solution. `mistakes` are controllers that fail, by what they show.
    """

    kind = "function"
    form: ClassVar[dict[str, Any]] = {"cases": []}  # for an assignment that gives no verdicts

    _: KW_ONLY
    trial: Callable[[Values], Trial]
    needs: Callable[[Run, Values], Sequence[Need]]
    model: Callable[..., Any]
    mistakes: Mapping[str, Callable[[Readings], Any]]
    lesson: str
    minutes: int
    _latest: dict[tuple[str, str], Run] = field(default_factory=dict, init=False, repr=False)

    def how_to_answer(self) -> str:
        return "a function of `(now)` that returns a dictionary of settings"

    def right_answer(self, seed: str) -> Callable[[Readings], Any]:
        return update_wrapper(partial(self.model, **self._constants(seed)), self.model)

    def given_as_data(self, answer: Any, seed: str) -> Any:
        if answer is ... or answer is None:
            return None
        require_function(answer)
        if ... in getattr(getattr(answer, "__code__", None), "co_consts", ()):
            return None
        orders: list[Any] = []

        def recorded(now: Readings) -> Any:
            given = answer(now)
            if given is not None and not isinstance(given, dict):
                raise _Refused(f"it returns {code(repr(given))}, and not a dictionary of settings.")
            orders.append(as_data(given))
            return orders[-1]

        record = {"name": getattr(answer, "__name__", "function"), "results": orders}
        try:
            with time_limit(), redirect_stdout(io.StringIO()):
                self._keep(seed, orders, self.trial(self.numbers(seed)).run(recorded))
        except OutOfTime:
            return record | {
                "fault": f"I stopped it after {SECONDS} seconds. Does a loop never end?"
            }
        except ImpossibleInput as error:
            return record | {"fault": _explained(error)}
        return record

    def replayed(self, orders: list[Any], seed: str) -> Run:
        """The run that these `orders` give. After the last of them, nothing is changed."""
        if (run := self._latest.get((seed, json.dumps(orders)))) is None:
            remaining = iter(orders)
            run = self.trial(self.numbers(seed)).run(lambda now: next(remaining, None))
        return self._keep(seed, orders, run)

    def mark(self, given: Any, seed: str) -> Verdict:
        require_results(given)
        shown = f"the function {code(given.get('name'))}"
        if fault := given.get("fault"):
            return wrong(str(fault), shown, "The controller stops the run.")
        try:
            needs = self.needs(self.replayed(given["results"], seed), self.numbers(seed))
        except ImpossibleInput as error:
            return wrong(_explained(error), shown, "The controller stops the run.")
        rows = [[n.label, with_unit(float(n.reached), n.unit, 3), n.bound] for n in needs]
        report = table(["Requirement", "Your run", "Limit"], rows)
        if failed := [need for need in needs if need.margin < 0]:
            reasons = "\n".join(f"- **{n.label}.** {n.otherwise}" for n in failed)
            count = f"Your run fails {len(failed)} of the {len(needs)} checks."
            if not any(given["results"]):
                count += " Your function returns no settings, so the plant was left alone."
            elif all(orders == given["results"][0] for orders in given["results"]):
                count += " Your function gave the same settings every time. `now.time` is in days."
            return wrong(f"{count}\n\n{reasons}\n\n{report}", shown, failed[0].label)
        return Verdict(True, f"{self.lesson}\n\n{report}", read_as=shown)

    def solution(self, seed: str) -> str:
        return f"Many controllers pass. Here is one.\n\n```python\n{self.key(seed)[1]}\n```"

    def key(self, seed: str) -> tuple[str, str, str]:
        known = "".join(f"    {name} = {x:g}\n" for name, x in self._constants(seed).items())
        body = inspect.getsource(self.model).partition(":\n")[2].rstrip()
        return self.numbers_for_key(seed), f"def {self.model.__name__}(now):\n{known}{body}", ""

    def _constants(self, seed: str) -> dict[str, float]:
        numbers = {quantity.name: value for quantity, value in self.numbers(seed).items()}
        return {name: numbers[name] for name in [*inspect.signature(self.model).parameters][1:]}

    def _keep(self, seed: str, orders: list[Any], run: Run) -> Run:
        """A check records a run, marks it and draws it, so the last one is kept."""
        self._latest.clear()
        self._latest[seed, json.dumps(orders)] = run
        return run


class SharedControl(Control):
    """The same, with one trial for the whole class."""

    personal = False


def last_orders(task: Exercise, wanted: str) -> tuple[Control, list[Any] | None]:
    """The `task`'s question, and the orders that it last checked, if they ran to the end."""
    question = getattr(task, "question", None)
    if not isinstance(question, Control) or task.id != wanted:
        raise ValueError(f"This figure is for exercise {wanted}. Give it that question.")
    record = getattr(LATEST.get((task.id, task.student)), "record", None)
    if record is None or "fault" in record["given"]:
        return question, None
    return question, record["given"]["results"]


def _explained(error: ImpossibleInput) -> str:
    """The simulator's refusal, with nothing of the student's left as markup."""
    when, cause = str(error).partition(",")[0], error.__cause__
    if isinstance(cause, _Refused):
        return f"{when} {cause}"
    if isinstance(cause, Unreadable):
        return f"{when} it gives a setting that is neither a finite number nor text in quotes."
    if cause:
        raised = code(f"{type(cause).__name__}: {cause}", 160)
        advice = _READINGS if isinstance(cause, KeyError | AttributeError) else ""
        return f"{when} your function stops with {raised}. {advice}".rstrip()
    return f"The plant cannot be run like that: {code(error, 400)}"
