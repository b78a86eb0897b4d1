"""Questions answered with a short Python function, marked by what it returns on seeded cases."""

import ast
import inspect
import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

from asp_lib.core.units import number_text
from asp_tutor.maths.spelling import Unreadable, code, joined
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.personal import seeded_integer
from asp_tutor.questions.trial import Case, PlainFunction, Results, takes_names, try_function
from asp_tutor.questions.verdicts import Verdict, ask_again, wrong

_NO_FUNCTION = "That is not a function. Give its name alone, with no brackets."
_DRAWN_CASES = 12
_DRAWS_AT_AN_EDGE = 3
_BESIDE_A_THRESHOLD = (0.93, 0.995, 1.005, 1.07)


@dataclass(frozen=True)
class Function(Question):
    """`model` is a right answer, and its source is the solution. It returns one or more numbers.

    It is tried on `usual`; on that with each of `edges` changed, named as in "at washout"; and on
    seeded cases from `ranges`. Where its rule changes, `thresholds` pair an argument with a
    function of the others that gives its value there, and it is tried close to each side of that.
    `mistakes` pair a reason with a function that makes that mistake.
    `returns` names each result with its unit, and `then` puts a function that passed to use.
    `next_cell` tells of that in a chapter, after the `lesson`.
    """

    kind = "function"

    _: KW_ONLY
    model: PlainFunction
    returns: Sequence[str]
    usual: Case
    ranges: Mapping[str, tuple[float, float]]
    edges: Mapping[str, Case] = field(default_factory=dict)
    thresholds: Sequence[tuple[str, Callable[..., float]]] = ()
    mistakes: Mapping[str, PlainFunction] = field(default_factory=dict)
    then: Callable[[PlainFunction], object] = lambda function: None
    lesson: str = ""
    next_cell: str = ""
    tolerance: float = 0.0051  # admits a result rounded to three figures

    @cached_property
    def cases(self) -> list[tuple[str, Case]]:
        """The cases that every record holds, in order, each with its name if it is an edge."""
        changes = [
            ("", {}),
            *self.edges.items(),
            *(("", self._drawn(n)) for n in range(_DRAWN_CASES)),
        ]
        return [(edge, self._usual_but(change)) for edge, change in changes]

    @cached_property
    def all_cases(self) -> list[tuple[str, Case]]:
        """Those, and then cases that vary every argument near each edge and each end of a range.

        Add only at the end.
        """
        draws, changes = map(self._drawn, count(_DRAWN_CASES)), []
        for edge in [*self.edges.values()] * _DRAWS_AT_AN_EDGE:
            changes.append({**next(draws), **edge})
        for name, threshold in [*self.thresholds] * _DRAWS_AT_AN_EDGE:
            for share in _BESIDE_A_THRESHOLD:
                case = self._usual_but(next(draws))
                changes.append({**case, name: float(f"{share * threshold(**case):.4g}")})
        for name, ends in self.ranges.items():
            changes += [{**next(draws), name: end} for end in ends]
        return [*self.cases, *(("", self._usual_but(change)) for change in changes)]

    def how_to_answer(self) -> str:
        return (
            f"a function of `({', '.join(self.cases[0][1])})` that returns {joined(self.returns)}"
        )

    def right_answer(self, seed: str) -> PlainFunction:
        return self.model

    def given_as_data(self, answer: object, seed: str) -> Any:
        return results_of(answer, [case for _, case in self.all_cases])

    def mark(self, given: Any, seed: str) -> Verdict:
        shown, fault = function_as_read(given, [case for _, case in self.all_cases])
        results = given["results"]
        notes = "".join(f"\n\n{note}" for note in given.get("notes", ()))
        if fault:
            return wrong(fault + notes, shown, str(given.get("fault_name", "")))
        if not len(self.cases) <= len(results) <= len(self.all_cases):
            raise Unreadable("These are not the results of this exercise's cases.")
        failed = [i for i, got in enumerate(results) if not self._agree(got, self._right[i])]
        if not failed:
            return Verdict(True, self.lesson + notes, read_as=shown).advising(self.next_cell)
        if any(results == _rounded(self._right[: len(results)], places) for places in (0, 1, 2, 3)):
            return ask_again(
                "That is right but for its rounding. Return the result unrounded.", shown
            )
        got, right = results[failed[0]], self._right[failed[0]]
        if len(got) != len(right):
            how_many = f"Your function returns {len(got)} number{'' if len(got) == 1 else 's'}"
            why = f"{how_many}, and it should return {len(right)}: {joined(self.returns)}."
            return wrong(why + notes, shown, "It returns too many numbers, or too few.")
        part = next(i for i in range(len(right)) if not self._agree([got[i]], [right[i]]))
        what = self.returns[min(part, len(self.returns) - 1)]
        found, wanted = (
            "no finite number" if x is None else number_text(x) for x in (got[part], right[part])
        )
        why = self._diagnosis(results, failed, part)
        if why not in self.mistakes and (unused := given.get("unused")):
            why = f"It never uses {', '.join(map(code, unused))}."
        case = f"With {_spelt(self.all_cases[failed[0]][1])}, {what} should be {wanted}"
        return wrong(f"{why} {case}, and your function gives {found}.{notes}".strip(), shown, why)

    def use(self, function: PlainFunction) -> object:
        """Put a function that passed to work, whatever it calls its arguments."""
        names = list(self.cases[0][1])
        if takes_names(function, names):
            return self.then(function)
        return self.then(
            lambda *first, **rest: function(*first, *map(rest.get, names[len(first) :]))
        )

    def solution(self, seed: str) -> str:
        return f"```python\n{self._source}\n```\n\n{self.lesson}"

    def key(self, seed: str) -> tuple[str, str, str]:
        return "", self._source, ""

    @cached_property
    def _source(self) -> str:
        """The model as a student would write it, without annotations."""
        source = textwrap.dedent(inspect.getsource(self.model))
        body = source.splitlines()[ast.parse(source).body[0].body[0].lineno - 1 :]  # type: ignore[attr-defined]
        return "\n".join([f"def {self.model.__name__}({', '.join(self.cases[0][1])}):", *body])

    @cached_property
    def _right(self) -> list[Results]:
        return self.given_as_data(self.model, "")["results"]

    @cached_property
    def _mistaken(self) -> dict[str, list[Results]]:
        return {why: self.given_as_data(f, "")["results"] for why, f in self.mistakes.items()}

    def _drawn(self, number: int) -> Case:
        shares = {name: seeded_integer(f"{name}|{number}") % 1001 for name in self.ranges}
        return {
            name: float(f"{low + (high - low) * shares[name] / 1000:.3g}")
            for name, (low, high) in self.ranges.items()
        }

    def _usual_but(self, change: Case) -> Case:
        return {
            name: {**self.usual, **change}[name]
            for name in inspect.signature(self.model).parameters
        }

    def _agree(self, got: Results, right: Results) -> bool:
        return len(got) == len(right) and all(
            a == b
            if a is None or b is None
            else math.isclose(a, b, rel_tol=self.tolerance, abs_tol=1e-9)
            for a, b in zip(got, right, strict=True)
        )

    def _diagnosis(self, results: list[Results], failed: list[int], part: int) -> str:
        for why, theirs in self._mistaken.items():
            if len(theirs) >= len(results) and all(map(self._agree, results, theirs)):
                return why
        if all(
            self._agree(sorted(a, key=str), sorted(b, key=str))
            for a, b in zip(results, self._right, strict=False)
        ):
            return f"The numbers are right, but in the wrong order. Return {joined(self.returns)}."
        pairs = [
            (a[part], b[part])
            for a, b in zip(results, self._right, strict=False)
            if part < min(len(a), len(b))
        ]
        ratios = [a / b for a, b in pairs if a and b]
        if (
            len(ratios) > 3
            and all(math.isclose(r, ratios[0], rel_tol=1e-6) for r in ratios)
            and 0 in failed
        ):
            units = any(
                math.isclose(ratios[0] ** p, by, rel_tol=1e-3)
                for by in (24, 1e3, 1e6)
                for p in (1, -1)
            )
            advice = " Check the units." if units else ""
            return f"Every result is {number_text(ratios[0])} times the right one.{advice}"
        if 0 in failed:
            return ""
        usual = zip(results[0], self._right[0], strict=True)
        if not all(a == b or math.isclose(a or 0, b or 0, rel_tol=5e-4) for a, b in usual):
            return "It is near, but a little out. Check each constant, and each small term."
        edge = self.all_cases[failed[0]][0] or "when the inputs change"
        return (
            f"It is right for the usual case, but not {edge}. Is a rule incomplete, or have you "
            "typed a number where an argument should be?"
        )


def require_function(answer: object) -> None:
    """Refuse an answer that cannot be called. A sympy formula only seems as if it can."""
    if not callable(answer) or hasattr(answer, "free_symbols"):
        raise Unreadable(_NO_FUNCTION)


def require_results(given: object) -> None:
    """Refuse a stored answer that is not the record of a function."""
    if not isinstance(given, dict) or not isinstance(given.get("results"), list):
        raise Unreadable(_NO_FUNCTION)


def results_of(answer: Any, cases: Sequence[Case]) -> Any:
    """What a student's function returns for each case, as plain data."""
    if answer is ... or answer is None:
        return None
    require_function(answer)
    return try_function(answer, cases)


def function_as_read(given: Any, cases: Sequence[Case]) -> tuple[str, str]:
    """How to show those results, and what stopped the function, if anything did."""
    require_results(given)
    shown, tried = f"the function {code(given.get('name'))}", len(given["results"])
    if not (fault := given.get("fault")):
        return f"{shown}, tried on {tried} cases", ""
    where = f"With {_spelt(cases[min(tried, len(cases) - 1)])}, " if given.get("in_case") else ""
    return shown, f"{where}{fault}"


def _spelt(case: Case) -> str:
    def spell(given: Any) -> str:
        is_number = isinstance(given, int | float)
        return f"{given:g}" if is_number else f"[{', '.join(map(spell, given))}]"

    return ", ".join(f"`{name}={spell(given)}`" for name, given in case.items())


def _rounded(results: list[Results], places: int) -> list[Results]:
    return [[x and round(x, places) for x in result] for result in results]
