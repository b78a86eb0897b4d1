"""Find what is badly made in a question, before any student meets it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from itertools import islice, product, starmap
from numbers import Real
from string import ascii_lowercase

import numpy as np
import sympy as sp

from asp_lib.core.equations import Equation, evaluate, leading_to
from asp_lib.core.quantities import Quantity
from asp_lib.core.units import size
from asp_tutor.maths.spelling import restore_backslashes
from asp_tutor.maths.trees import dimension, total, unit_of
from asp_tutor.questions.balance import Balance
from asp_tutor.questions.by_hand import Written
from asp_tutor.questions.calculation import Calculation, Mistake
from asp_tutor.questions.exercises import Exercise, Question
from asp_tutor.questions.fit import Fit
from asp_tutor.questions.formula import Formula
from asp_tutor.questions.function import Function
from asp_tutor.questions.numbers import accepts
from asp_tutor.questions.personal import PLACEHOLDER, TRIAL_STUDENTS, Personal, Vary, in_own_unit
from asp_tutor.questions.problem import Part, Problem
from asp_tutor.questions.words import Blank, Choice

_MOST_CORNERS = 1024
_CONVERSIONS = (24, 1000, 1440, 86_400, 10**6)
_UNITS = "mg, g, kg, mL, L, ML, m, m², m³, min, h, d, yr, %, °C, kPa, kJ, kWh and kW"


def require_sound(name: str, question: Question) -> None:
    """Raise ValueError, with the id and the first fault, unless the question can be set."""
    try:
        # Each search may take it that those before it found nothing.
        fault = next(_faults(name, question), "")
    except Exception as error:  # The question holds its author's code.
        fault = f"Trying it raised {type(error).__name__}: {error}"
    if fault:
        raise ValueError(f'"{name}": {fault}')


def require_shown(problem: Problem, parts: Mapping[str, Question]) -> None:
    """Raise ValueError unless each of a problem's `parts` that is set can see what it needs."""
    text = problem.text
    for name, part in parts.items():
        text += part.text
        if isinstance(part, Part):
            shown = {found[1] for found in PLACEHOLDER.finditer(text)}
            steps = [step for each in (*part.earlier.values(), part) for step in each.equations]
            needed = {q for step in leading_to([part.result], steps) for q in step.inputs}
            for q in (q for q in part.given if q in needed and q.name not in shown):
                if isinstance(part.given[q], Vary):
                    raise ValueError(f'"{name}": {q} varies, so a text must show it, as [[{q}]].')


def _faults(name: str, question: Question) -> Iterator[str]:
    yield from _in_wording(question)
    if isinstance(question, Personal):
        yield from _in_numbers(question)
    if isinstance(question, Problem):
        question.prompt("")
        return
    if isinstance(question, Part) and not question.problem:
        yield "A Part belongs in a Problem's parts. On its own, make it a Calculation."
    if not 0 < getattr(question, "tolerance", 0.01) < 0.5:
        yield "Its tolerance is a share of the answer, such as 0.05 for 5 %."
    match question:
        case Calculation():
            yield from _in_steps(question)
            yield from _in_mistakes(question)
            yield from _at_corners(question)
        case Balance():
            yield from _in_terms(question)
        case Formula(answer=answer) if not isinstance(answer, Equation):
            yield "Its answer must be an Equation, as in Equation(theta, V / Q)."
        case Formula(answer=answer):
            yield from _in_symbols([answer.rhs, *question.mistakes])
        case Function(returns=str()):
            yield 'Its returns must be a list, as in ["the volume in m³"].'
        case Function(model=model) if model.__name__ == "<lambda>":
            yield "Its model is shown as the solution, so write it with `def`."
        case Choice(options=options) if not isinstance(options, Mapping):
            yield 'Its options must pair each with its reason: {"An option.": "Why.", ...}.'
        case Choice() if question.answer not in list(ascii_lowercase[: len(question.options)]):
            yield f'Its answer is {question.answer!r}, and must be an option\'s letter, as in "a".'
        case Blank(accepted=accepted) if isinstance(accepted, str) or not accepted:
            yield 'Its accepted words must be a list, as in ["washout"].'
        case Blank() if len(question.prompt("").split(r"\_" * 8)) != len(question.blanks) + 1:
            yield "Its text needs one ____ for each blank."
    for student in TRIAL_STUDENTS if question.personal else [None]:
        yield from _in_use(Exercise(name, question, student))


def _in_wording(question: Question) -> Iterator[str]:
    if not isinstance(question.hints, list | tuple):
        yield 'Its hints must be a list, as in ["First hint."].'
    texts = [(f.name, getattr(question, f.name)) for f in fields(question) if f.type is str]
    texts = [(part, text) for part, text in texts if part != "setting"]
    for part, text in [*texts, *(("hint", hint) for hint in question.hints)]:
        if not isinstance(text, str):
            yield f"Its {part} must be text in quotes."
        if restore_backslashes(text) != text:
            yield rf'Python has taken a backslash from its {part}. Put r first, as in r"$\theta$".'
        for found in PLACEHOLDER.finditer(text):
            if not question.personal or part in ("title", "hint"):
                yield f"Its {part} holds {found[0]}, but no numbers are filled in there."
            known = [*getattr(question, "given", ())]
            if part == "lesson" and isinstance(question, Calculation):
                yield from _in_steps(question)
                known += [*question.known, *(step.lhs for step in question.equations)]
            if found[1] not in map(str, known):
                yield f"Its {part} holds {found[0]}, but {found[1]} is not in `given`."


def _in_numbers(question: Personal) -> Iterator[str]:
    shown = {found[1] for found in PLACEHOLDER.finditer(question.text)}
    # A Fit's numbers are the truth behind its table. A problem's are shown where they are needed.
    may_hide = isinstance(question, Fit | Problem) or bool(question.setting)
    for symbol, given in question.given.items():
        if not isinstance(symbol, Quantity):
            yield f"In `given`, {symbol!r} must be a Quantity, with no quotes round it."
        yield from _in_symbols([symbol])
        if not isinstance(given, Real | str | Vary):
            yield f'{symbol} must be a Vary, a plain number, or text with a unit, as in "6 h".'
        try:
            extremes = _extremes(symbol, given)
        except ValueError as error:
            yield str(error)
        for number in extremes:
            if fault := symbol.valid.fault(number):
                yield f"{symbol} can be {number:g}, but {fault}."
        if isinstance(given, Vary) and given.highest > given.high:
            yield f"Steps of {given.step:g} take {symbol} to {given.highest:g}, past its range."
        if isinstance(given, Vary) and symbol.name not in shown and not may_hide:
            yield f"{symbol} varies, so its text must show it, as [[{symbol}]]."


def _in_symbols(trees: Iterable[object]) -> Iterator[str]:
    for tree in trees:
        if not isinstance(tree, sp.Expr | Real):
            yield f"{tree!r} must be made of symbols, with no quotes round it, as in Q * S."
        for symbol in sorted(sp.S(tree).free_symbols, key=str):
            if not isinstance(symbol, Quantity):
                yield f'{symbol} has no unit. Make it with Quantity("{symbol}", meaning, unit).'
            try:
                size(symbol.unit)
            except KeyError:
                yield (
                    f"The unit of {symbol} is {symbol.unit!r}. Build it from {_UNITS}, with at "
                    'most one /, as in "kg/(m³·d)".'
                )


def _in_steps(question: Calculation) -> Iterator[str]:
    if not (isinstance(question.steps, list | tuple) and question.steps):
        yield "Its steps must be a list, as in [Equation(theta, V / Q)]."
    for step in question.steps:
        if not isinstance(step, Equation | sp.Eq | str):
            yield f'The step {step} must be an Equation, or text such as "theta = V/Q".'
        if isinstance(step, Equation):  # The others are checked as they are read.
            yield from _in_symbols([step.lhs, step.rhs])
            yield from () if step.empirical else _in_units(step)
    try:
        yield from _in_symbols([step.lhs for step in question.equations])
    except ValueError as error:
        yield str(error)


def _in_units(step: Equation) -> Iterator[str]:
    otherwise = "If it holds only for numbers in its symbols' own units, add empirical=True."
    right = sp.S(step.rhs)
    found, needed = dimension(right), dimension(step.lhs)
    is_energy = "kJ" in dict([*(found or ()), *(needed or ())])  # which may also be in kPa·m³
    if found != needed and not is_energy:
        has = "adds unlike things" if found is None else f"is in {unit_of(found) or 'no unit'}"
        wanted = getattr(step.lhs, "unit", unit_of(needed or frozenset())) or "no unit"
        yield f"In {step}, the left is in {wanted} and the right {has}. {otherwise}"
    for number, by in product(right.atoms(sp.Number), _CONVERSIONS):
        if any(math.isclose(abs(number), factor) for factor in (by, 1 / by)):
            yield f"Leave the factor of {by:,} out of {step}: the units supply it. {otherwise}"


def _in_mistakes(question: Calculation) -> Iterator[str]:
    mistakes = question.mistakes
    known = {*question.known, *(step.lhs for step in question.equations)}
    if not (isinstance(mistakes, list | tuple) and all(isinstance(m, Mistake) for m in mistakes)):
        yield 'Its mistakes must be a list, as in [Mistake("Why.", gives=Q / V)].'
    for mistake in mistakes:
        trees = [*mistake.uses, *mistake.uses.values(), mistake.gives or 0]
        yield from _in_symbols(trees)
        if missing := {str(q) for tree in trees for q in sp.S(tree).free_symbols - known}:
            yield f"The mistake {mistake.why!r} needs {', '.join(sorted(missing))} in `given`."
    for mistake, number in zip(mistakes, question.wrong_answers(""), strict=True):
        if accepts(number, question.right_answer(""), question.tolerance):
            yield f"The mistake {mistake.why!r} gives {number:.4g}, which is marked right."


def _at_corners(question: Calculation) -> Iterator[str]:
    """Any student may draw the ends of the ranges in any combination, or any step between them."""
    corners = product(*starmap(_extremes, question.given.items()))
    cases = [dict(zip(question.given, c, strict=True)) for c in islice(corners, _MOST_CORNERS)]
    for symbol, given in question.given.items():
        if isinstance(given, Vary):
            steps = np.arange(given.low, given.highest, given.step)[:_MOST_CORNERS]
            values = (in_own_unit(symbol, float(step), given.unit) for step in steps)
            cases += [question.numbers("") | {symbol: value} for value in values]
    for case in cases:
        numbers = ", ".join(f"{q} = {number:g}" for q, number in case.items())
        try:
            found = evaluate(question.starting_from(case), *question.equations)
        except ValueError as error:
            yield f"With {numbers}: {str(error).partition(' `let`')[0]}"
        for symbol in (step.lhs for step in question.equations):
            if fault := symbol.valid.fault(found[symbol]):
                yield f"With {numbers}, {symbol} is {symbol.text(found[symbol])}, but {fault}."


def _in_terms(question: Balance) -> Iterator[str]:
    for part in ("gains", "losses", "strays", "mistakes"):
        if not isinstance(getattr(question, part), Mapping):
            yield f'Its {part} must pair each term with words, as in {{Q * S: "the outflow"}}.'
    terms = [*question.gains, *question.losses, *filter(None, [question.accumulation])]
    yield from _in_symbols([*terms, *question.strays, *question.mistakes])
    if len(terms) < 2:
        yield "A balance needs two terms or more."
    if dimension(total(terms)) is None:
        units = (f"{term} is in {unit_of(dimension(term) or frozenset()) or '?'}" for term in terms)
        yield f"Its terms cannot be added: {'; '.join(units)}."


def _in_use(task: Exercise) -> Iterator[str]:
    """Do all that a notebook and a key will do."""
    question = task.question
    question.prompt(task.seed), question.solution(task.seed), question.key(task.seed)
    if isinstance(question, Written):
        return
    if not (verdict := task.mark(question.given_as_data(task.answer, task.seed))):
        yield f"Its own answer is not marked right. A student would be told: {verdict.message}"
    if isinstance(answer := task.answer, float):
        task.mark(1.2345 * answer + 1)  # which works out every known slip


def _extremes(symbol: Quantity, given: float | str | Vary) -> list[float]:
    if isinstance(given, Vary):
        return [in_own_unit(symbol, end, given.unit) for end in (given.low, given.highest)]
    return [in_own_unit(symbol, given)]
