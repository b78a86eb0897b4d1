"""Questions answered by fitting a table of the student's own simulated data."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from itertools import count
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from asp_lib.core.quantities import Quantity, Values
from asp_lib.core.units import number_text, with_unit
from asp_tutor.cards import table
from asp_tutor.questions.numbers import Route, how_to_give_a_number, judge
from asp_tutor.questions.personal import Personal, seeded_integer
from asp_tutor.questions.verdicts import Answer, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

Column = NDArray[np.float64]
Columns = dict[str, Column]
Noise = Callable[[int], Column]


@dataclass(frozen=True)
class Fit(Personal):
    """`simulate(numbers, noise)` makes the table, and the answer is `fit(table)`, not the truth.

    `noise(n)` gives n standard normal errors. `columns` names the table's columns and says what
    each holds. `mistakes` pair a reason with the fit that it describes, and `method` tells how the
    right one is done.
    """

    kind = "number"

    _: KW_ONLY
    columns: Mapping[str, Quantity]
    simulate: Callable[[Values, Noise], Columns]
    result: Quantity
    fit: Callable[[Columns], float]
    mistakes: Mapping[str, Callable[[Columns], float]] = field(default_factory=dict)
    method: str = ""
    lesson: str = ""
    tolerance: float = 0.02

    @property
    def answer_unit(self) -> str:
        """The unit in which a plain number is read."""
        return self.result.unit

    def measured(self, seed: str) -> Columns:
        """The columns as arrays, rounded as they are shown."""
        draws = (seeded_integer(f"{seed}|noise|{number}") for number in count())

        def noise(length: int) -> Column:
            shares = [(next(draws) % 10**9 + 0.5) / 10**9 for _ in range(length)]
            return np.array([NormalDist().inv_cdf(share) for share in shares])

        made = self.simulate(self.numbers(seed), noise)
        return {name: np.array([float(f"{x:.4g}") for x in made[name]]) for name in self.columns}

    def table(self, seed: str) -> "DataFrame":
        """The same, as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.measured(seed))

    def prompt(self, seed: str) -> str:
        header = [f"`{name}` ({q.unit})".replace(" ()", "") for name, q in self.columns.items()]
        rows = [
            list(map(number_text, row)) for row in zip(*self.measured(seed).values(), strict=True)
        ]
        return "\n\n".join([super().prompt(seed), table(header, rows), "The data are simulated."])

    def how_to_answer(self) -> str:
        return how_to_give_a_number(self.result.unit, self.tolerance)

    def right_answer(self, seed: str) -> float:
        return float(self.fit(self.measured(seed)))

    def routes(self, seed: str) -> Iterator[Route]:
        """What each of the known mistakes leads to."""
        for why, fit in self.mistakes.items():
            yield Route(float(fit(self.measured(seed))), partial(str, why), authored=True)

    def mark(self, given: Answer, seed: str) -> Verdict:
        return judge(
            given,
            self.right_answer(seed),
            self.result.unit,
            tolerance=self.tolerance,
            lesson=self.filled(self.lesson, self.numbers(seed), digits=3),
            routes=partial(self.routes, seed),
        )

    def solution(self, seed: str) -> str:
        result = with_unit(self.right_answer(seed), self.result.unit)
        lesson = self.filled(self.lesson, self.numbers(seed), digits=3)
        return f"{self.method}\n\nThe answer is **{result}**. {lesson}"

    def key(self, seed: str) -> tuple[str, float, str]:
        truth = f"simulated from {self.numbers_for_key(seed)}"
        return truth, float(f"{self.right_answer(seed):.6g}"), self.result.unit
