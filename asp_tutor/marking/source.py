"""What a notebook's code says about its student and answers. It is parsed, and never run."""

import ast
import math
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from asp_tutor.kernel.typing_slips import statements_of

LONGEST_CELL = 50_000  # characters
LONGEST_ID = 200
NEEDS_RUNNING = object()

_MATTERS = re.compile(r"student|exercise|check|\.\.\.")
_CHECK = re.compile(r"\b(\w{1,40}) *\. *check\b")
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,  # Floats overflow at once, where whole numbers would fill the memory.
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


@dataclass(frozen=True)
class Check:
    """A call of `check`. Its `answer` is a literal, None for dots, or else NEEDS_RUNNING."""

    exercise: str
    answer: Any
    typed: str


@dataclass
class Source:
    """The ids that the code sets, the exercises that it asks, and the checks in each cell.

    Each id comes with the place of its cell.
    """

    students: list[tuple[str, int]] = field(default_factory=list)
    exercises: set[str] = field(default_factory=set)
    checks: list[list[Check]] = field(default_factory=list)


def read_source(cells: Sequence[str]) -> Source:
    """Read the code cells, from the top down."""
    found = Source()
    parsed = [_parse(cell) for cell in cells]
    # A check above its question means the first exercise to take that name.
    names = {
        name: asked
        for nodes, _ in reversed(parsed)
        for node in nodes
        for name in _bound(node)
        if (asked := _exercise_id(getattr(node, "value", None)))
    }
    unfilled: set[str] = set()
    typed_in: list[tuple[str, int]] = []  # ids given straight to `exercise`
    for place, (nodes, unparsed) in enumerate(parsed):
        checks = []
        for node in nodes:
            value = getattr(node, "value", None)
            bound = _bound(node)
            if bound and not getattr(node, "col_offset", 0):  # A function's dots stay inside it.
                (unfilled.update if _has_dots(node, unfilled) else unfilled.difference_update)(
                    bound
                )
            for name in bound:
                if asked := _exercise_id(value):
                    names[name] = asked
                elif name == "student":
                    found.students += [(student, place) for student in _student(value)]
            if isinstance(node, ast.Call) and (asked := _exercise_id(node)):
                found.exercises.add(asked)
                for given in (*node.args[1:], *(keyword.value for keyword in node.keywords)):
                    typed_in += [(student, place) for student in _student(given)]
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "check":
                owner = node.func.value  # type: ignore[attr-defined]
                if asked := _exercise_id(owner) or _named(names, getattr(owner, "id", "")):
                    checks.append(_check(asked, node, unfilled))
        for line in unparsed:
            if (call := _CHECK.search(line)) and (asked := _named(names, call[1])):
                checks.append(Check(asked, NEEDS_RUNNING, line))
        found.checks.append(checks)
    # A look at a friend's question must not give the friend the whole notebook.
    if not found.students or len(typed_in) >= len(found.exercises):
        found.students += typed_in
    return found


def statements_in(cell: str) -> tuple[list[ast.stmt], list[str]]:
    """A cell's statements. If it is not Python, those of each line, and the lines left over."""
    if len(cell) <= LONGEST_CELL and (whole := statements_of(cell.strip())) is not None:
        return whole, []
    lines = {line: statements_of(line) for line in map(str.strip, cell[:LONGEST_CELL].splitlines())}
    return (
        [statement for found in lines.values() for statement in found or ()],
        [line for line, found in lines.items() if found is None],
    )


def _parse(cell: str) -> tuple[list[ast.AST], list[str]]:
    statements, unparsed = statements_in(cell) if _MATTERS.search(cell) else ([], [])
    return [node for statement in statements for node in ast.walk(statement)], unparsed


def _bound(node: ast.AST) -> list[str]:
    if isinstance(node, ast.FunctionDef):
        return [node.name]
    targets = node.targets if isinstance(node, ast.Assign) else []
    return [target.id for target in targets if isinstance(target, ast.Name)]


def _named(names: dict[str, str], name: str) -> str:
    return names.get(name) or names.get(name.lower(), "")  # The kernel takes Q1 for q1, too.


def _exercise_id(node: ast.AST | None) -> str:
    if not (isinstance(node, ast.Call) and node.args):
        return ""
    called = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
    first = getattr(node.args[0], "value", None)
    return first if called == "exercise" and isinstance(first, str) else ""


def _student(node: ast.AST | None) -> list[str]:
    value = node.value if isinstance(node, ast.Constant) else None
    if isinstance(value, int) and value.bit_length() < LONGEST_ID:
        value = str(value)
    is_id = isinstance(value, str) and 0 < len(value.strip()) <= LONGEST_ID
    return [str(value).strip()] if is_id else []


def _has_dots(node: ast.AST, unfilled: set[str]) -> bool:
    return any(
        getattr(part, "value", None) is ... or getattr(part, "id", None) in unfilled
        for part in ast.walk(node)
    )


def _check(exercise: str, call: ast.Call, unfilled: set[str]) -> Check:
    typed = "a long sum"
    try:
        typed = ast.unparse(call)
        given = [_literal(argument) for argument in call.args]
        choices = {keyword.arg: _literal(keyword.value) for keyword in call.keywords}
    except (ValueError, TypeError, ArithmeticError, RecursionError):
        return Check(exercise, None if _has_dots(call, unfilled) else NEEDS_RUNNING, typed)
    answer = tuple(given) if len(given) > 1 else given[0] if given else choices.pop("answer", None)
    if choices:
        answer = (answer if isinstance(answer, dict) else {}) | choices
    return Check(exercise, answer, typed)


def _literal(node: ast.AST | None) -> Any:
    match node:
        case ast.Constant(value):
            return None if value is ... else value
        case ast.List(items) | ast.Tuple(items):
            return [_literal(item) for item in items]
        case ast.Dict(keys, values):
            return dict(zip(map(_literal, keys), map(_literal, values), strict=True))
    return _arithmetic(node)


def _arithmetic(node: ast.AST | None) -> float:
    match node:
        case ast.Constant(int(number) | float(number)):
            return float(number)
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_arithmetic(operand))
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_arithmetic(left), _arithmetic(right))
    raise ValueError("not a literal")
