"""Run a student's function on some cases, and say in a sentence whatever stops it."""

import dis
import inspect
import io
import linecache
import math
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from itertools import chain
from types import CodeType
from typing import Any

import numpy as np
import sympy as sp

from asp_tutor.maths.spelling import code, listed
from asp_tutor.questions.time_limit import SECONDS, OutOfTime, time_limit

Case = Mapping[str, Any]
PlainFunction = Callable[..., Any]
"""A function that a student or an author wrote."""
Results = list[float | None]
"""What it returns for one case. None is a number that is not finite."""

_HAS_SYMBOL = "It uses one of the notebook's symbols, which has no value. Type its number."
# Python, numpy and sympy raise a plain TypeError for all of these, so only their words tell which.
_CURES = {
    "not callable": "Python needs a `*` before a bracket.",
    "arrays can be converted": "`math` takes one number at a time. For a whole array, use `np`.",
    "truth value of Relational": _HAS_SYMBOL,
    "convert expression to float": _HAS_SYMBOL,
}


class _Fault(Exception):
    """A name for the fault, and a sentence about it."""


def try_function(function: PlainFunction, cases: Sequence[Case]) -> dict[str, Any] | None:
    """What a function returns for each case, as plain data. None if it still has dots to fill."""
    body = getattr(function, "__code__", None)
    if body and ... in body.co_consts:
        return None
    trial: dict[str, Any] = {"name": getattr(function, "__name__", "function"), "results": []}
    printed = io.StringIO()
    try:
        by_name = takes_names(function, list(cases[0]))
        if body and any(step.argrepr in ("^", "^=") for step in dis.get_instructions(body)):
            raise _Fault("^ for a power", "In Python a power is `**`. `^` means something else.")
        trial["in_case"] = True
        with redirect_stdout(printed), np.errstate(all="ignore"):
            for case in cases:
                result = _call(function, case, by_name)
                trial["results"].append(_numbers(result, bool(printed.getvalue())))
    except _Fault as fault:
        trial["fault_name"], trial["fault"] = fault.args
    notes = []
    if printed.getvalue() and "fault" not in trial:
        notes.append("It also prints. Only what it returns is marked, so you can take that out.")
    names = set(body.co_names) if body and "fault" not in trial else set()
    if "math" in names and any(callable(getattr(math, name, None)) for name in names):
        notes.append("`math` takes one number at a time. For whole arrays, use `np` in its place.")
    return trial | {"notes": notes, "unused": _unused_arguments(body) if body else []}


def _unused_arguments(body: CodeType) -> list[str]:
    # Python 3.13 joins some instructions in pairs, whose argument is two names.
    read = {
        n
        for step in dis.get_instructions(body)
        if "LOAD" in step.opname
        for n in step.argrepr.split(", ")
    }
    return [
        name
        for name in body.co_varnames[: body.co_argcount]
        if name not in {*read, *body.co_cellvars}
    ]


def takes_names(function: PlainFunction, names: list[str]) -> bool:
    """Whether to pass inputs by name. A student who renames them all gets them in order."""
    try:
        signature = inspect.signature(function)
        try:
            signature.bind(**dict.fromkeys(names))
        except TypeError:
            signature.bind(*names)
            if any(
                own in names and own != name
                for own, name in zip(signature.parameters, names, strict=False)
            ):
                raise
            return False
    except (TypeError, ValueError):
        first_line = f"Its first line must take `({', '.join(names)})`."
        raise _Fault("Other arguments", first_line) from None
    return True


def _call(function: PlainFunction, case: Case, by_name: bool) -> object:
    def given(sequence: Callable[[list[float]], object]) -> object:
        inputs = {
            n: sequence([*map(float, x)]) if np.ndim(x) else float(x) for n, x in case.items()
        }
        return function(**inputs) if by_name else function(*inputs.values())

    body = getattr(function, "__code__", None)
    try:
        with time_limit():
            if any(map(np.ndim, case.values())):
                with suppress(Exception):  # It may have been written for a list, or for an array.
                    return given(np.array)
            return given(list)
    except OutOfTime:
        cure = _sympy_cure(function) or (
            "Either a loop in it never finishes, or it takes far more steps than it needs."
        )
        raise _Fault("Too slow", f"I stopped it after {SECONDS} seconds. {cure}") from None
    except (Exception, SystemExit) as error:
        frames = [
            f
            for f in traceback.extract_tb(error.__traceback__)
            if body and f.filename == body.co_filename
        ]
        where = "it"
        if body and frames and (line := frames[-1].lineno):
            text = linecache.getline(body.co_filename, line).strip()
            where = f"line {line - body.co_firstlineno + 1} of your function" + (
                f", {code(text)}," if text else ""
            )
        name = type(error).__name__
        said = f"{where} stops with {code(f'{name}: {error}', 160)}. {_cure(error)}"
        if not isinstance(error, NameError) and (cure := _sympy_cure(function)):
            said = f"{where} stops with a `{name}`. {cure}"
        raise _Fault(name, said.strip()) from None


def _sympy_cure(function: PlainFunction) -> str:
    """Sympy's `exp` makes an array into a vast expression, and is slow on one number."""
    body = getattr(function, "__code__", None)
    names = [name for code in _nested(body) for name in code.co_names] if body else []
    used = (getattr(function, "__globals__", {}).get(name) for name in names)
    if any(value is sp or value is sp.exp for value in used):
        return (
            "Sympy is for symbols. For numbers and arrays, write `np.exp`, `np.log` or `np.sqrt`."
        )
    return ""


def _nested(body: CodeType) -> list[CodeType]:
    inner = (_nested(part) for part in body.co_consts if isinstance(part, CodeType))
    return [body, *chain(*inner)]


def _cure(error: BaseException) -> str:
    if isinstance(error, UnboundLocalError):
        return "That name is given a value only on some paths through the function, or too late."
    if isinstance(error, NameError):
        if error.name in ("exp", "log", "sqrt", "ln", "e", "math", "np"):
            return "Run `import numpy as np`, and write `np.exp`, `np.log` or `np.sqrt`."
        return "Use the names in the function's first line, and type any constant as a number."
    return next((cure for sign, cure in _CURES.items() if sign in str(error)), "")


def _numbers(result: object, printed: bool) -> Results:
    if result is None:
        cure = "It prints its result" if printed else "No `return` line with a value is reached"
        raise _Fault("No result", f"it returns nothing. {cure}; end with `return` and the result.")
    result = list(result.values()) if isinstance(result, dict) else result
    items = list(result) if isinstance(result, list | tuple) else [result]
    if symbols := {s for item in items for s in getattr(item, "free_symbols", ())}:
        raise _Fault(
            "A symbol in the result",
            f"its result holds the notebook's symbol {listed(symbols)}, which has no value. Use "
            "the names in the function's first line, and type any constant as a number.",
        )
    try:
        if any(isinstance(item, str | bool) for item in items):
            raise TypeError
        numbers = [complex(x) for item in items for x in np.asarray(item).flat[:1000]]
    except (TypeError, ValueError, OverflowError):
        raise _Fault("Not a number", f"it returns {code(repr(result))}, not a number.") from None
    return [x.real if math.isfinite(x.real) and not x.imag else None for x in numbers]
