"""A plant with a hidden fault: its log book, and what that says against a wrong diagnosis."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from asp_book.running.plants import USUAL_DSVI, plant_for, weather, with_fixed_air
from asp_lib.core.types import Array
from asp_lib.core.units import with_unit
from asp_lib.models.flowsheet import Process, Readings
from asp_lib.symbols import Q
from asp_lib.symbols.asm1 import Local
from asp_tutor.cards import table
from asp_tutor.maths.spelling import Unreadable
from asp_tutor.questions.brief import read_choices
from asp_tutor.questions.forms import symbol_as_data
from asp_tutor.questions.personal import Personal, seeded_integer
from asp_tutor.questions.verdicts import Answer, Verdict, wrong

if TYPE_CHECKING:
    from pandas import DataFrame

n_fault, t_fault = Local("n_fault", "number of the fault"), Local("t_fault", "day of the fault")
DAYS = 30
_AIR = 6.3, 3.3  # /h in each aerated tank, which gives both about 2 mg/L
_WINDOW = 5  # days at each end of the log, which are compared
_SAME = 1.12  # A ratio nearer to 1 than this is no change.
_WOULD = {"rise": "clearly raise", "fall": "clearly lower", "stay": "hardly change"}
_DOES = {"rise": "rises", "fall": "falls", "stay": "hardly moves"}

# Each column's words, its unit, and the random error of a reading.
COLUMNS = {
    "flow": ("flow", "m³/d", 0.01),
    "oxygen": ("oxygen in the last tank", "mg/L", 0.04),
    "ammonia": ("effluent ammonia", "mg N/L", 0.06),
    "nitrate": ("effluent nitrate", "mg N/L", 0.03),
    "mlss": ("MLSS", "mg/L", 0.015),
    "return_solids": ("return solids", "mg/L", 0.02),
    "blanket": ("blanket", "m", 0.04),
}


@dataclass(frozen=True)
class Fault:
    """`signs` say whether it makes a column "rise", "fall" or "stay". The first dates it."""

    name: str
    signs: Mapping[str, str]
    why: str
    orders: Mapping[str, float] = field(default_factory=dict)  # as multiples of the usual
    poison: float = 0  # mg/L in the sewage
    dsvi: float = USUAL_DSVI


FAULTS = (
    Fault(
        "A blower is failing",
        {"oxygen": "fall", "ammonia": "rise", "mlss": "stay"},
        "With less air the oxygen falls within minutes, and the nitrifiers slow down.",
        {"first": 0.8, "second": 0.8},
    ),
    Fault(
        "The waste valve has stuck open",
        {"mlss": "fall", "return_solids": "fall", "ammonia": "rise"},
        "The sludge thins from the first day. The ammonia follows later, as nitrifiers are lost.",
        {"waste": 3},
    ),
    Fault(
        "A poison in the sewage is killing nitrifiers",
        {"ammonia": "rise", "oxygen": "rise", "mlss": "stay"},
        "The ammonia rises, and soon there is oxygen to spare, since dead nitrifiers use none. "
        "They weigh too little for the MLSS to notice.",
        poison=1.5,
    ),
    Fault(
        "The recycle pump has stopped",
        {"nitrate": "rise", "mlss": "stay", "blanket": "stay"},
        "Only the return flow now brings nitrate to the anoxic tank, so less is removed.",
        {"recycle": 0},
    ),
    Fault(
        "The return pump is partly blocked",
        {"return_solids": "rise", "mlss": "fall"},
        "The solids must leave the settler in less water, so the underflow thickens. The same "
        "waste flow then takes more sludge, and the MLSS falls.",
        {"return": 0.4},
    ),
    Fault(
        "The sludge has begun to bulk",
        {"blanket": "rise", "return_solids": "stay", "nitrate": "stay"},
        "The blanket rises though the underflow is no thicker, so the sludge takes more room.",
        dsvi=190,
    ),
)
_S_TOX, _X_BA = sp.symbols("S_TOX X_BA")
_POISONING = Process("Poisoning", [_S_TOX, _X_BA], {_X_BA: -1, "X_I": 1, _S_TOX: 0})


@lru_cache(maxsize=8)
def log_book(seed: str, flow: float, number: int, day: int) -> dict[str, Array]:
    """A reading for the middle of each day, when fault `number` begins with that `day`."""
    chance, fault = np.random.RandomState(seeded_integer(seed) % 2**32), FAULTS[number - 1]
    days = np.union1d(np.arange(DAYS + 1) - 0.5, [day - 0.01, day]).clip(0)
    rain = np.where(days == chance.randint(6, 9) + 0.5, 1.8, chance.uniform(0.96, 1.04, days.size))
    rain[days == day] = rain[days == day - 0.01] = 1
    sewer = weather(days, rain, flow)
    plant = with_fixed_air(plant_for(flow), *_AIR)
    if fault.poison:
        plant = replace(plant, processes=[_POISONING])
        sewer["S_TOX"] = np.where(days >= day, fault.poison, 0)
    sewer["dsvi"] = np.where(days >= day, fault.dsvi, USUAL_DSVI)
    usual: dict[str, Any] = {"first": _AIR[0], "second": _AIR[1]} | {
        n: p.flow for n, p in plant.pumps.items()
    }
    orders: dict[str, Any] = {name: usual[name] * share for name, share in fault.orders.items()}
    orders |= {name: f"{orders[name]} /h" for name in orders.keys() & plant.tanks}

    def breaking(now: Readings) -> dict[str, Any] | None:
        return orders if now.time == day else None

    run = plant.simulate(sewer, np.arange(DAYS) + 0.5, controller=breaking, interval=f"{day} d")
    true = [run.flow, run.tanks["second"]["S_O"], run.effluent_ammonia, run.effluent_nitrate]
    true += [run.mlss, run.underflow["TSS"], run.blanket]
    book = {"day": np.arange(DAYS, dtype=float)}
    for (name, (_, _, error)), values in zip(COLUMNS.items(), true, strict=True):
        book[name] = np.array([float(f"{x:.3g}") for x in values * chance.normal(1, error, DAYS)])
    return book


def ends_of(readings: Array) -> tuple[float, float]:
    """The means of the first few `readings`, and of the last."""
    return float(readings[:_WINDOW].mean()), float(readings[-_WINDOW:].mean())


def against(fault: Fault, book: Mapping[str, Array]) -> list[str]:
    """A sentence for each of the signs of a `fault` that a log `book` does not show."""
    sentences = []
    for name, sign in fault.signs.items():
        (before, after), (words, unit, _) = ends_of(book[name]), COLUMNS[name]
        seen = "rise" if after > _SAME * before else "fall" if before > _SAME * after else "stay"
        if seen != sign:
            sentences.append(
                f"It would {_WOULD[sign]} the {words}, but yours {_DOES[seen]}. It is "
                f"{_roughly(before, unit)} in the first five days, and {_roughly(after, unit)} in "
                "the last five."
            )
    return sentences


def _roughly(amount: float, unit: str) -> str:
    return with_unit(float(f"{amount:.2g}"), unit)


_CHOICES = {"fault": (n_fault, 1, len(FAULTS)), "day": (t_fault, 0, DAYS - 1)}


@dataclass(frozen=True)
class Diagnosis(Personal):
    """Its numbers are the flow, and the hidden fault and its day."""

    kind = "design"
    minutes = 15
    form = {"choices": {n: [symbol_as_data(q), *ends] for n, (q, *ends) in _CHOICES.items()}}  # noqa: RUF012

    @property
    def wording(self) -> str:
        faults = "\n".join(f"{n}. {fault.name}." for n, fault in enumerate(FAULTS, 1))
        headings = ", ".join(f"`{name}` ({unit})" for name, (_, unit, _) in COLUMNS.items())
        return f"{self.text}\n\n{faults}\n\nThe records are simulated. They are `day`, {headings}."

    def how_to_answer(self) -> str:
        return "the fault's number and its first day, as in `fault=1, day=5`"

    def right_answer(self, seed: str) -> dict[str, int]:
        return {name: int(self.numbers(seed)[q]) for name, (q, _, _) in _CHOICES.items()}

    def book(self, seed: str) -> dict[str, Array]:
        """The student's log book."""
        return log_book(seed, self.numbers(seed)[Q], *self.right_answer(seed).values())

    def table(self, seed: str) -> "DataFrame":
        """The same, as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.book(seed)).astype({"day": int})

    def mark(self, given: Answer, seed: str) -> Verdict:
        chosen, right = read_choices(given, _CHOICES), self.right_answer(seed)
        if chosen["fault"] not in range(1, len(FAULTS) + 1):
            raise Unreadable(f"The faults are numbered from 1 to {len(FAULTS)}.")
        fault, day = FAULTS[int(chosen["fault"]) - 1], chosen["day"]
        shown = f"{fault.name.lower()}, from day {day:g}"
        if chosen["fault"] != right["fault"]:
            evidence = "\n".join(f"- {sentence}" for sentence in against(fault, self.book(seed)))
            why = f"Your records speak against that fault.\n\n{evidence}"
            return wrong(why, shown, "The records speak against that fault.")
        if abs(day // 1 - right["day"]) > 1:
            words = COLUMNS[next(iter(fault.signs))][0]
            side = "early" if day < right["day"] else "late"
            why = f"That is the fault, but the day is too {side}."
            return wrong(f"{why} Find the first lasting change in the {words}.", shown, why)
        return Verdict(True, f"It began on day {right['day']}. {fault.why}", read_as=shown)

    def solution(self, seed: str) -> str:
        number, day = self.right_answer(seed).values()
        fault, book = FAULTS[number - 1], self.book(seed)
        rows = [
            [f"`{name}`", *(_roughly(x, unit) for x in ends_of(book[name]))]
            for name, (_, unit, _) in COLUMNS.items()
        ]
        ends = table(["Record", "First five days", "Last five days"], rows)
        return f"{ends}\n\n**{fault.name}**: fault {number}, from day {day}. {fault.why}"

    def key(self, seed: str) -> tuple[str, str, str]:
        answer = "; ".join(f"{name} = {x}" for name, x in self.right_answer(seed).items())
        return f"Q = {Q.text(self.numbers(seed)[Q])}", answer, ""
