"""The form of an answer: all that is needed to read one, and nothing that could mark it."""

from collections.abc import Iterable, Sequence
from typing import Any

from asp_lib.core.quantities import Quantity
from asp_tutor.maths.comparing import symbols_of
from asp_tutor.maths.lines import Line, read_lines, read_result
from asp_tutor.maths.plain_data import single
from asp_tutor.maths.spelling import code, listed
from asp_tutor.maths.vocabulary import Own, Vocabulary, is_rate
from asp_tutor.questions.balance import Balance, read_balance
from asp_tutor.questions.brief import Brief, choices_as_read, range_fault, read_choices
from asp_tutor.questions.calculation import Calculation
from asp_tutor.questions.exercises import Kind, Question
from asp_tutor.questions.fit import Fit
from asp_tutor.questions.formula import Formula
from asp_tutor.questions.function import Function, function_as_read
from asp_tutor.questions.numbers import read_number
from asp_tutor.questions.steps import Steps
from asp_tutor.questions.verdicts import Answer
from asp_tutor.questions.words import Blank, Choice, read_blanks, read_option

Form = dict[str, Any]


def form_of(question: Question) -> Form:
    """As plain data."""
    match question:
        case Calculation() | Fit():
            return {"unit": question.answer_unit}
        case Formula():
            return {"symbols": _as_data(question.symbols), "others": []}
        case Balance() | Steps():
            others = question.defined - question.symbols
            return {"symbols": _as_data(question.symbols), "others": _as_data(others)}
        case Choice():
            return {"options": list(question.options)}
        case Blank():
            return {"blanks": len(question.blanks)}
        case Function():
            return {"cases": [dict(case) for _, case in question.all_cases]}
        case Brief(choices=choices):
            return {"choices": {n: [symbol_as_data(q), *ends] for n, (q, *ends) in choices.items()}}
    return getattr(question, "form", {})  # A chapter's own kind of question states it.


def read_in(kind: Kind, form: Form, given: Answer) -> tuple[str, str]:
    """How an answer is read, and any reason to ask for it again. It may raise Unreadable."""
    match kind:
        case "number":
            reading = read_number(given, form["unit"])
            comma = ", taking the comma to mark thousands" if reading.comma_in_doubt else ""
            return reading.shown + comma, ""
        case "choice":
            return read_option(given, form["options"])[1], ""
        case "words":
            return ", ".join(map(code, read_blanks(given, form["blanks"]))), ""
        case "function":
            return function_as_read(given, form["cases"])
        case "design":
            choices = {
                n: (symbol_from(q), low, high) for n, (q, low, high) in form["choices"].items()
            }
            chosen = read_choices(given, choices)
            return choices_as_read(chosen, choices), range_fault(chosen, choices)
    symbols = set(map(symbol_from, form["symbols"]))
    known = symbols | set(map(symbol_from, form["others"]))
    if kind == "formula":
        lines = [read_result(str(single(given)), symbols)]
    elif kind == "balance":
        lines = read_balance(given, symbols, known, known)
    else:
        lines = read_lines(given, Vocabulary(symbols, known), known)
    return _maths_as_read(lines, symbols, known)


def symbol_as_data(symbol: Quantity) -> list[Any]:
    """Its name, its unit, how it is written, and its other names."""
    return [symbol.name, symbol.unit, symbol.written, list(symbol.aliases)]


def symbol_from(data: Sequence[Any]) -> Quantity:
    """A stand-in for that symbol, which leaves the book's table of symbols alone."""
    name, unit, written, aliases = data
    symbol = Own(name, unit)
    symbol.written, symbol.aliases = written, tuple(aliases)
    return symbol


def _as_data(symbols: Iterable[Quantity]) -> list[list[Any]]:
    return sorted(map(symbol_as_data, symbols))  # Their order must tell nothing.


def _maths_as_read(
    lines: Sequence[Line], symbols: set[Quantity], known: set[Quantity]
) -> tuple[str, str]:
    shown = "\n\n".join(line.shown for line in lines)
    used = symbols_of(side for line in lines for side in line.sides)
    doubt = "" if used else f"That has no symbols in it. Use {listed(symbols)}."
    if foreign := {symbol for symbol in used - known if not is_rate(symbol)}:
        doubt = (
            f"That has {listed(foreign)} in it, which this question does not define. Use "
            f"{listed(symbols)}, or say on a line of its own what your symbol equals."
        )
    return f"\n{shown}" if lines[1:] else shown, doubt
