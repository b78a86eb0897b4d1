"""Questions answered with an expression."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity
from asp_tutor.cards import maths
from asp_tutor.maths.comparing import Constants, holds, points, same, symbols_of, with_constants
from asp_tutor.maths.lines import read_result
from asp_tutor.maths.plain_data import single
from asp_tutor.maths.slips import described, slips
from asp_tutor.maths.spelling import listed
from asp_tutor.maths.trees import Tree, dimension, negative, total, unit_of, value
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, wrong


@dataclass(frozen=True)
class Formula(Question):
    """Any form of `answer.rhs` is right. `mistakes` pair wrong formulas with their reasons.

    The question lists the answer's symbols, along with any in `also` that it does not need.
    The student may type the value of any of the `constants`.
    """

    kind = "formula"

    _: KW_ONLY
    answer: Equation
    mistakes: Mapping[Tree, str] = field(default_factory=dict)
    lesson: str = ""
    constants: Constants = field(default_factory=dict)
    also: Collection[Quantity] = ()

    @property
    def symbols(self) -> set[Quantity]:
        """Those that the student may use."""
        return {*self.answer.inputs, *self.also}

    def how_to_answer(self) -> str:
        return f"a formula in quotes, using {'any of ' if self.also else ''}{listed(self.symbols)}"

    def right_answer(self, seed: str) -> Tree:
        return self.answer.rhs

    def mark(self, given: Answer, seed: str) -> Verdict:
        line, right = read_result(str(single(given)), self.symbols), self.answer.rhs
        tree, shown = line.sides[0], line.shown
        constants = with_constants({}, self.constants, [tree])
        if holds(total([tree, negative(right)]), points(symbols_of([tree, right]), constants)):
            return Verdict(True, self.solution(seed), read_as=shown)
        for mistake, why in self.mistakes.items():
            if same(tree, sp.S(mistake)):
                return wrong(why, shown)
        if foreign := tree.free_symbols - self.symbols:
            return ask_again(
                f"The result should not contain {listed(foreign)}. Give it in terms of "
                f"{listed(self.symbols)} alone.",
                shown,
            )
        if not tree.free_symbols:
            return ask_again(f"That is a number. Answer with {self.how_to_answer()}.", shown)
        if why := self._diagnosis(tree):
            return wrong(why, shown)
        return wrong("That has the right symbols, but it is another formula.", shown).advising()

    def solution(self, seed: str) -> str:
        return f"{maths(latex(self.answer.eq))}\n\n{self.lesson}"

    def _diagnosis(self, tree: Tree) -> str:
        right = self.answer.rhs
        if same(negative(tree), right):
            return "That is minus the answer. Follow the signs through your working."
        if same(tree, right, slack=0.05):
            return "The form is right, but a constant is a little out. Carry more figures in it."
        for slip in slips(right, self.symbols):
            if same(tree, slip.tree):
                # A number that the student lacks may be all that there is to find.
                if _numbers(*slip.parts) - _numbers(tree):
                    return "One part is missing, and it holds a number that you have yet to find."
                return f"You get that if {described(slip.clause, slip.parts)}."
        ratios = [value(tree, p) / value(right, p) for p in points(symbols_of([tree, right]))]
        if all(abs(ratio - ratios[0]) < 1e-8 * abs(ratio) for ratio in ratios):
            return "The symbols are in the right places, but the number in front of them is not."
        wanted, found = dimension(right), dimension(tree)
        if wanted is not None and found is None:
            return "Check the units: that adds unlike things, or has a unit in a power or a log."
        if missing := [q for q in self.answer.inputs if q not in tree.free_symbols]:
            return f"The result should also depend on the {missing[0].meaning}."
        if wanted is not None and found is not None and found != wanted:
            has, needs = (f"in {unit_of(d)}" if d else "a pure number" for d in (found, wanted))
            return f"Check the units: that is {has}, and the {self.answer.lhs.meaning} is {needs}."
        return ""


def _numbers(*trees: Tree) -> set[float]:
    return {abs(float(number)) for tree in trees for number in tree.atoms(sp.Number)} - {1}
