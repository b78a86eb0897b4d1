"""Questions answered with a balance, whose faults are named term by term."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import pairwise

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity
from asp_tutor.cards import maths
from asp_tutor.maths.comparing import (
    Constants,
    Relations,
    holds,
    points,
    residual,
    solutions,
    symbols_of,
    with_constants,
)
from asp_tutor.maths.lines import Line, read_lines, steady
from asp_tutor.maths.plain_data import single
from asp_tutor.maths.spelling import listed
from asp_tutor.maths.trees import Point, Tree, negative, total, value
from asp_tutor.maths.vocabulary import Rate, UnknownName, Vocabulary
from asp_tutor.questions.balance_faults import Attempt, Faults
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, wrong


@dataclass(frozen=True)
class Balance(Question):
    """`gains` and `losses` pair each term with what it is: "the cells that leave in the waste".

    They differ by `accumulation`. `strays` pair terms that do not belong with the
    reason, and `mistakes` do the same for whole sums. The student may use the `relations`, the
    value of any of the `constants`, and the symbols in `also`, which the balance does not need.
    """

    kind = "balance"

    _: KW_ONLY
    gains: Mapping[Tree, str]
    losses: Mapping[Tree, str]
    lesson: str = ""
    accumulation: Tree = 0
    strays: Mapping[Tree, str] = field(default_factory=dict)
    mistakes: Mapping[Tree, str] = field(default_factory=dict)
    relations: Sequence[Equation] = ()
    constants: Constants = field(default_factory=dict)
    also: Collection[Quantity] = ()

    @cached_property
    def symbols(self) -> set[Quantity]:
        """Those that the question lists."""
        return {*symbols_of(self._all_terms), *self.also}

    @cached_property
    def defined(self) -> set[Quantity]:
        """Those, and the ones in the relations."""
        return self.symbols | symbols_of([*self._relations, *self._relations.values()])

    def how_to_answer(self) -> str:
        some = "any of " if self.also else ""
        return f"an equation in quotes, using {some}{listed(self.symbols)}"

    def right_answer(self, seed: str) -> sp.Eq:
        return sp.Eq(self.accumulation, sum(self.gains) - sum(self.losses), evaluate=False)

    def mark(self, given: Answer, seed: str) -> Verdict:
        lines = self._read(given)
        shown = ("\n" if lines[1:] else "") + "\n\n".join(line.shown for line in lines)
        attempts = list(self._attempts(lines))
        if not attempts:
            if unused := _unused_name(lines):
                raise UnknownName(unused, self.symbols)
            return ask_again(
                "That is true whatever the plant does, so it says nothing about it. Write what "
                "comes in, what goes out and what reacts.",
                shown,
            )
        for line, attempt in attempts:
            known = self._known | attempt.difference.free_symbols
            true_at = solutions(total(list(self._all_terms)), known, attempt.relations)
            if not holds(attempt.difference, true_at):
                return self._failure(attempt, true_at, shown, line if lines[1:] else None)
        return Verdict(True, self.lesson, read_as=shown)

    def solution(self, seed: str) -> str:
        right = " - ".join([" + ".join(map(latex, self.gains)), *map(latex, self.losses)])
        meanings = (f"- {maths(latex(t))}: {m}" for t, m in {**self.gains, **self.losses}.items())
        equation = maths(f"{latex(sp.S(self.accumulation))} = {right}")
        return "\n\n".join([equation, "\n".join(meanings), self.lesson])

    def key(self, seed: str) -> tuple[str, str, str]:
        answer = self.right_answer(seed)
        return "", f"{answer.lhs} = {answer.rhs}", ""

    @cached_property
    def _all_terms(self) -> dict[Tree, str]:
        """Signed, so that they add up to zero."""
        stored = {self.accumulation: "the accumulation"} if self.accumulation != 0 else {}
        return {**self.gains, **{negative(t): m for t, m in {**self.losses, **stored}.items()}}

    @cached_property
    def _relations(self) -> Relations:
        return {relation.lhs: sp.S(relation.rhs) for relation in self.relations}

    @cached_property
    def _known(self) -> set[Quantity]:
        return self.defined | symbols_of([*self.strays, *self.mistakes])

    @cached_property
    def _faults(self) -> Faults:
        stored = sp.S(self.accumulation)
        return Faults(
            self._all_terms, stored, self.strays, self.mistakes, self.symbols, self._known
        )

    def _read(self, given: Answer) -> list[Line]:
        stored = self.accumulation if isinstance(self.accumulation, Quantity) else None
        lines = read_balance(given, self.symbols, self._known, self.defined, stored)
        # "V dX/dt = in − out = 0" is a fair way to start.
        return steady(lines) if self.accumulation == 0 else lines

    def _attempts(self, lines: Sequence[Line]) -> Iterator[tuple[Line, Attempt]]:
        """Each equality that says something about the plant, and is not true by definition."""
        for line in lines:
            relations = with_constants(self._relations, self.constants, line.sides)
            anywhere = points(self._known | symbols_of(line.sides), relations)
            live = [side for side in line.sides if value(side, anywhere[0]) != 0]
            pairs = [(residual(*pair), False) for pair in pairwise(live)]
            if 0 < len(live) < len(line.sides):
                pairs.append((live[0], True))
            for difference, one_sided in pairs:
                if not holds(difference, anywhere):
                    yield line, Attempt(difference, one_sided, relations)

    def _failure(
        self, attempt: Attempt, true_at: list[Point], shown: str, line: Line | None
    ) -> Verdict:
        if foreign := attempt.difference.free_symbols - self._known:
            return ask_again(
                f"That has {listed(foreign)} in it, which this question does not define. Use "
                f"{listed(self.symbols)}, or say on a line of its own what your symbol equals.",
                shown,
            )
        first, *others = self._faults.of(attempt, true_at)
        if others:
            bullets = "\n".join(f"- {fault}" for fault in (first, *others))
            return wrong(f"More than one thing is amiss.\n\n{bullets}", shown, first)
        unknown = (
            f"{maths(line.tex) if line else 'That'} is not true of this plant, and I cannot name "
            "the slip. List every stream that crosses the boundary and every reaction, and give "
            "each one term."
        )
        return wrong(first or unknown, shown, first)


def read_balance(
    given: Answer,
    symbols: set[Quantity],
    known: set[Quantity],
    taken: set[Quantity],
    accumulation: Quantity | None = None,
) -> list[Line]:
    """A balance's lines. The student may give a meaning to any name that is not `taken`."""
    if not (isinstance(given, list) and all(isinstance(part, str) for part in given)):
        given = str(single(given))
    names = Vocabulary(symbols, known)
    names.define("accumulation", Rate("dM_dt") if accumulation is None else accumulation)
    return read_lines(given, names, taken)


def _unused_name(lines: Sequence[Line]) -> str:
    """A name that stands in one line only, as Q_in does in a lone "Q_in = Q_e + Q_w"."""
    names = (line.defines for line in lines if line.defines is not None)
    lone = (q for q in names if sum(q in symbols_of(line.typed) for line in lines) == 1)
    return str(next(lone, ""))
