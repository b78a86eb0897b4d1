"""Questions answered with algebra, line by line."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.quantities import Quantity
from asp_tutor.cards import maths
from asp_tutor.maths.comparing import Constants, Relations, symbols_of, with_constants
from asp_tutor.maths.lines import Line, aligned, read_lines, read_relations, steady, true_at
from asp_tutor.maths.spelling import listed
from asp_tutor.maths.trees import Point, as_typed
from asp_tutor.maths.vocabulary import Vocabulary, is_rate
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.step_faults import kind_of_slip
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, wrong


@dataclass(frozen=True)
class Steps(Question):
    """`lines` are the model working, one equation a line, with remarks after a #.

    The first is given, and the last has a symbol alone on its left. The student must reach that
    symbol in terms of the last line's others. The question shows its `relations`. It also
    understands those in `also_known`, and the value of any of its `constants`.
    """

    kind = "steps"

    _: KW_ONLY
    lines: str
    lesson: str = ""
    relations: Sequence[str | Equation] = ()
    also_known: Sequence[str | Equation] = ()
    constants: Constants = field(default_factory=dict)

    @cached_property
    def working(self) -> list[Line]:
        """The model's lines."""
        return read_lines(self.lines)

    @cached_property
    def symbols(self) -> set[Quantity]:
        """Those of the model's lines and of the relations that are shown."""
        sides = [side for line in self.working for side in line.sides]
        return symbols_of([*sides, *self._shown, *self._shown.values()])

    @cached_property
    def defined(self) -> set[Quantity]:
        """Those, and the ones in the relations that are not shown."""
        return self.symbols | symbols_of([*self._relations, *self._relations.values()])

    def prompt(self, seed: str) -> str:
        stated = [maths(f"{as_typed(q)} = {as_typed(tree)}") for q, tree in self._shown.items()]
        using = f"\n\nYou may use {' and '.join(stated)}." if stated else ""
        return f"{self.text}\n\nStart from &ensp;{maths(self.working[0].tex)}{using}"

    def how_to_answer(self) -> str:
        goal, result = self.working[-1].sides
        return (
            "your working, one equation to a line, ending with "
            f"`{goal}` alone and in terms of {listed(result.free_symbols)}"
        )

    def right_answer(self, seed: str) -> list[sp.Eq]:
        pairs = [(line.sides[0].doit(), line.sides[-1].doit()) for line in self.working]
        return [sp.Eq(*pair, evaluate=False) for pair in pairs]

    def mark(self, given: Answer, seed: str) -> Verdict:
        lines = read_lines(given, Vocabulary(self.symbols, self.defined), self.defined)
        if not any(map(is_rate, self.symbols)):
            lines = steady(lines)
        used = symbols_of(side for line in lines for side in line.sides)
        in_general = true_at(self.working[0], used | self.defined, self._relations)
        for number, line in enumerate(lines, 1):
            if not (line.holds(in_general) or line.holds(places := self._true_for(line, used))):
                return self._failure(lines, number, places)
        shown = _ticked(lines, len(lines))
        if unfinished := self._unfinished(lines):
            return ask_again(f"Every line follows, but you are not there yet. {unfinished}", shown)
        return Verdict(True, self.lesson, read_as=shown)

    def solution(self, seed: str) -> str:
        return f"{aligned(self.working)}\n\n{self.lesson}"

    def key(self, seed: str) -> tuple[str, str, str]:
        lines = (line.partition("#")[0].strip() for line in self.lines.strip().splitlines())
        return "", "; ".join(lines), ""

    @cached_property
    def _shown(self) -> Relations:
        return read_relations(self.relations)

    @cached_property
    def _relations(self) -> Relations:
        return {**self._shown, **read_relations(self.also_known)}

    def _true_for(self, line: Line, used: set[Quantity]) -> list[Point]:
        relations = with_constants(self._relations, self.constants, line.sides)
        return true_at(self.working[0], used | self.defined, relations)

    def _failure(self, lines: list[Line], number: int, places: list[Point]) -> Verdict:
        line = lines[number - 1]
        if foreign := symbols_of(line.sides) - self.defined:
            return ask_again(
                f"Line {number} has {listed(foreign)} in it, which this question does not define. "
                f"Use {listed(self.symbols)}, or say on a line of its own what your symbol equals.",
                _ticked(lines, number - 1, "?"),
            )
        earlier = [n for n in range(1, number) if lines[n - 1].defines is None]
        source = f"line {earlier[-1]}" if earlier else "the equation given"
        why = kind_of_slip(line, places, self.symbols, self.working[0])
        shown = _ticked(lines, number - 1)
        return wrong(f"Line {number} does not follow from {source}. {why}", shown, why)

    def _unfinished(self, lines: list[Line]) -> str:
        """What the result lacks. Lines after it, as in "where a = …", do no harm."""
        goal, result = self.working[-1].sides
        results = [
            [side for side in line.sides if side != goal]
            for line in lines
            if goal in line.sides and set(line.sides) != {goal}
        ]
        if not results:
            return f"The last line must have `{goal}` alone on one side."
        extras = [side.free_symbols - result.free_symbols for sides in results for side in sides]
        return f"The other side still has {listed(extras[-1])} in it." if all(extras) else ""


def _ticked(lines: Sequence[Line], failed: int, sign: str = "✗") -> str:
    marks = ["✓"] * failed + [sign] + ["&ensp;"] * len(lines)
    rows = zip(marks, lines, strict=False)
    return "\n" + "\n\n".join(f"{n}. {m} &ensp;{line.shown}" for n, (m, line) in enumerate(rows, 1))
