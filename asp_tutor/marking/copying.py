"""Which cells use an exercise's `.answer`, themselves or through a variable. Nothing is run."""

import ast
import re
from collections.abc import Iterator, Sequence

from asp_tutor.marking.saved import Cell
from asp_tutor.marking.source import statements_in

_GIVEAWAYS = ("answer", "right_answer")
_MAY_USE_ONE = re.compile(r"""[."']\s*(right_)?answer\b""")
_LAST_RESULT = "_"  # IPython's name for it
_MOST_LINKS = 20  # cells, each run before the one from which it takes the answer


def cells_that_copy(cells: Sequence[Cell]) -> set[int]:
    """The places of those cells. A variable is judged by what it was last set to."""
    if not any(_MAY_USE_ONE.search(cell.source) for cell in cells):
        return set()
    as_run = sorted(range(len(cells)), key=lambda place: cells[place].run)
    code = {place: statements_in(cells[place].source)[0] for place in as_run}
    # A cell that is run again moves to the end, so an earlier run may have set its variables.
    ever: set[str] = set()
    for _ in range(_MOST_LINKS):
        holding, known, copying = set(ever), len(ever), set()
        for place, statements in code.items():
            for statement in statements:
                if _uses(statement, holding):
                    copying.add(place)
                    holding |= (changed := {*_set_by(statement), *_filled_by(statement)})
                    ever |= changed
                else:
                    holding -= set(_set_by(statement))
        if len(ever) == known:
            break
    return copying


def _uses(statement: ast.stmt, holding: set[str]) -> bool:
    nodes = list(ast.walk(statement))
    own = _local_names(nodes) if isinstance(statement, ast.FunctionDef) else set()
    for node in nodes:
        match node:
            case ast.Attribute(attr=name, ctx=ast.Load()) if name in _GIVEAWAYS:
                return True
            case ast.Call(ast.Name("getattr"), [_, ast.Constant(name), *_]) if name in _GIVEAWAYS:
                return True
            case ast.Name(name, ast.Load()) | ast.AugAssign(ast.Name(name)):
                if name in holding and name not in own:
                    return True
    return False


def _local_names(nodes: list[ast.AST]) -> set[str]:
    arguments = {node.arg for node in nodes if isinstance(node, ast.arg)}
    return arguments | _stored(nodes)


def _stored(nodes: list[ast.AST]) -> set[str]:
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def _set_by(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = _stored(list(ast.walk(statement)))
    return {*names, _LAST_RESULT} if isinstance(statement, ast.Expr) else names


def _filled_by(statement: ast.stmt) -> Iterator[str]:
    """The lists, dictionaries and objects that a statement puts something in."""
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(ast.Name(name), ctx=ast.Store()):
                yield name
            case ast.Attribute(ast.Name(name), ctx=ast.Store()):
                yield name
            case ast.Attribute(ast.Name(name), "append" | "extend" | "insert" | "update" | "let"):
                yield name
