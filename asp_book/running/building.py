"""A question that is answered by building a flowsheet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from asp_book.running.plants import DRY, FLOW
from asp_lib.core.quantities import Values
from asp_lib.models.flowsheet import Plant, Pump, Tank
from asp_lib.symbols import N_n, Q_w, V_anox, a
from asp_tutor.questions.numbers import Route, how_to_give_a_number, judge
from asp_tutor.questions.personal import Personal
from asp_tutor.questions.verdicts import Answer, Verdict

_TOLERANCE = 0.01
_SOLUTION = """```python
mine = Plant(
    tanks={{
        "anoxic": Tank(3000),
        "aerated": Tank(6000, dissolved_oxygen=2),
        "extra": Tank({volume:g}),
        "polishing": Tank(500, dissolved_oxygen=2),
    }},
    pumps={{
        "recycle": Pump("aerated", "anoxic", {recycle:g}),
        "return": Pump("settler", "anoxic", 20000),
        "waste": Pump("settler", None, {waste:g}),
    }},
)
mine.steady_state(flow=20000, influent=our_sewage, temperature=15).effluent_nitrate
```

The answer is **{nitrate}**."""


def _four_tanks(numbers: Values) -> Plant:
    return Plant(
        tanks={
            "anoxic": Tank(3000),
            "aerated": Tank(6000, dissolved_oxygen=2),
            "extra": Tank(numbers[V_anox]),
            "polishing": Tank(500, dissolved_oxygen=2),
        },
        pumps={
            "recycle": Pump("aerated", "anoxic", numbers[a] * FLOW),
            "return": Pump("settler", "anoxic", FLOW),
            "waste": Pump("settler", None, numbers[Q_w]),
        },
    )


def _misbuilt(numbers: Values) -> dict[str, Plant]:
    plant = _four_tanks(numbers)
    from_last = {**plant.pumps, "recycle": replace(plant.pumps["recycle"], source="polishing")}
    wrong = {
        "That plant's recycle draws from its last tank.": replace(plant, pumps=from_last),
        "That plant has air in its third tank.": plant.with_settings({"extra": 2}),
        "That plant has no recycle.": plant.with_settings({"recycle": 0}),
    }
    if numbers[a] < 2:  # More than that hardly changes the nitrate.
        unchanged = plant.with_settings({"recycle": 2 * FLOW})
        wrong["That plant's recycle is still our plant's, at twice the flow."] = unchanged
    return wrong


def _nitrate(plant: Plant) -> float:
    return float(plant.steady_state(**DRY).effluent_nitrate)


@dataclass(frozen=True)
class Building(Personal):
    """The effluent nitrate of a plant with a second anoxic tank."""

    kind = "number"
    minutes = 10
    form: ClassVar[dict[str, str]] = {"unit": N_n.unit}

    def how_to_answer(self) -> str:
        return how_to_give_a_number(N_n.unit, _TOLERANCE)

    def right_answer(self, seed: str) -> float:
        return _nitrate(_four_tanks(self.numbers(seed)))

    def routes(self, seed: str) -> Iterator[Route]:
        """What each way of building it wrongly leads to."""
        for why, plant in _misbuilt(self.numbers(seed)).items():
            yield Route(_nitrate(plant), partial(str, why), authored=True)

    def mark(self, given: Answer, seed: str) -> Verdict:
        lesson = (
            "The third tank has no fresh food, and works on what dead cells release. That is slow, "
            "but all the flow passes through it, so it needs no recycle."
        )
        right, routes = self.right_answer(seed), partial(self.routes, seed)
        return judge(given, right, N_n.unit, tolerance=_TOLERANCE, lesson=lesson, routes=routes)

    def solution(self, seed: str) -> str:
        numbers, nitrate = self.numbers(seed), N_n.text(self.right_answer(seed), 3)
        return _SOLUTION.format(
            volume=numbers[V_anox], recycle=numbers[a] * FLOW, waste=numbers[Q_w], nitrate=nitrate
        )

    def key(self, seed: str) -> tuple[str, float, str]:
        return self.numbers_for_key(seed), float(f"{self.right_answer(seed):.6g}"), N_n.unit
