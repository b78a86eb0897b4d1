"""Keep a student's cells running, where they use names that an earlier edition gave them."""

import ast
import re
from collections.abc import Iterator, Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

import asp_book
import asp_lib
import asp_tutor
from asp_book.carrying.editions import Edition
from asp_book.contents import QUESTIONS
from asp_lib import symbols
from asp_lib.symbols.asm1 import COMPONENTS, PARAMETERS
from asp_tutor.kernel.typing_slips import parsed

_HOMES = {
    **{symbol.name: "asp_lib.models.asm1" for symbol in (*COMPONENTS, *PARAMETERS)},
    **{name: home.__name__ for home in (symbols, asp_lib, asp_tutor) for name in home.__all__},
    **dict.fromkeys(asp_book.__all__, "asp_book"),
}


def names_set(cell: NotebookNode) -> set[str]:
    """The variables that a cell sets, outside any function."""
    return _set_by(_tree(cell))


def _set_by(code: ast.AST) -> set[str]:
    names, waiting = set(), [code]
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                names.add(name)
                continue
            case ast.comprehension():
                continue
            case ast.Name(name, ast.Store()):
                names.add(name)
            case ast.alias(name, other):
                names.add(other or name)
        waiting += ast.iter_child_nodes(node)
    return names


def names_assigned(cell: NotebookNode) -> set[str]:
    """Those of them that it does not import."""
    aliases = (node for node in ast.walk(_tree(cell)) if isinstance(node, ast.alias))
    return names_set(cell) - {alias.name for alias in aliases}


def names_needed(cell: NotebookNode) -> set[str]:
    """The variables that a cell reads before it has set them."""
    needed: set[str] = set()
    known: set[str] = set()
    for statement in _tree(cell).body:
        nodes = list(ast.walk(statement))
        stored = _names(nodes, ast.Store) | {n.arg for n in nodes if isinstance(n, ast.arg)}
        is_simple = isinstance(statement, ast.Assign | ast.AugAssign)
        needed |= _names(nodes, ast.Load) - known - (set() if is_simple else stored)
        known |= _set_by(statement)
    return needed


def handed_over(cell: NotebookNode, edition: Edition) -> dict[str, str]:
    """Of a book's cell that the student changed: today's names for the numbers that it sets."""
    pairs = ((edition.renamed.get(name, ""), name) for name in sorted(names_set(cell)))
    return {new: old for new, old in pairs if new.startswith("our_")}


def names_of_numbers(cells: Sequence[NotebookNode]) -> set[str]:
    """The variables that some cells set only to numbers, or to arithmetic on such variables."""
    numbers: set[str] = set()
    others: set[str] = set()
    for cell in cells:
        for statement in _tree(cell).body:
            reads = _names(list(ast.walk(statement)), ast.Load)
            if isinstance(statement, ast.Assign) and reads <= numbers - others:
                numbers |= _set_by(statement)
            elif not isinstance(statement, ast.Import | ast.ImportFrom):
                others |= _set_by(statement)
    return numbers - others


def quote_formula(
    cell: NotebookNode, asked: dict[str, str], own_names: set[str], numbers: set[str]
) -> None:
    """Version 0.3 read `q1.check(Y * S)` in symbols, even if Y was a number. Quotes still do."""
    match _tree(cell).body[-1:]:
        case [ast.Expr(ast.Call(ast.Attribute(ast.Name(variable), "check"), [answer]))]:
            question = QUESTIONS.get(asked.get(variable, ""))
            names = _names(list(ast.walk(answer)), ast.Load) - {"sp"}
            is_formula = question and question.kind in ("formula", "balance", "steps")
            own = names & own_names
            if is_formula and own and own <= numbers and names <= _HOMES.keys():
                cell.source = _in_quotes(cell.source, answer)


def _in_quotes(source: str, part: ast.expr) -> str:
    lines = source.encode().splitlines(keepends=True)  # A tree counts its columns in bytes.
    start = len(b"".join(lines[: part.lineno - 1])) + part.col_offset
    before, rest = source.encode()[:start].decode(), source.encode()[start:].decode()
    after = rest.removeprefix(ast.get_source_segment(source, part) or "")
    return f'{before}"{ast.unparse(part)}"{after}'


class Bridges:
    """Goes down the carried chapter, and gives each of the student's cells the names it needs."""

    def __init__(self, edition: Edition, old_names: set[str]) -> None:
        self._renamed, self._old_names = edition.renamed, old_names
        self._known: set[str] = set()
        self._bridged: dict[str, str] = {}  # the old name for each of today's
        self.lost: set[str] = set()

    def before(self, cell: NotebookNode) -> Iterator[NotebookNode]:
        """A cell to put above one of the student's, if it needs one."""
        lines = []
        for name in sorted(names_needed(cell) & self._old_names - self._known):
            if (new := self._renamed.get(name, "")) in self._known:
                lines.append(f"{name} = {new}")
                self._bridged[new] = name
            elif name in _HOMES and not new:
                lines.append(f"from {_HOMES[name]} import {name}")
            else:
                self.lost.add(name)
            self._known.add(name)
        if lines:
            yield new_code_cell("\n".join(["# Names that your next cell uses", *sorted(lines)]))

    def passed(self, cell: NotebookNode, is_own: bool) -> None:
        """Take note of what a cell sets."""
        names = names_set(cell)
        self._known |= names
        if is_own:
            self._bridged = {new: old for new, old in self._bridged.items() if old not in names}
            for old in names_needed(cell):
                if self._renamed.get(old) in names:  # It hands a changed cell's value over.
                    self._bridged[self._renamed[old]] = old
        else:  # The old name would still hold the earlier value.
            self._known -= {self._bridged.pop(new) for new in names & self._bridged.keys()}


def uses(cell: NotebookNode, variables: set[str]) -> bool:
    """Whether a code cell names any of `variables`, even if Python cannot read it."""
    return cell.cell_type == "code" and bool(variables & set(re.findall(r"\w+", cell.source)))


def _tree(cell: NotebookNode) -> ast.Module:
    return parsed(cell.source if cell.cell_type == "code" else "")


def _names(nodes: Sequence[ast.AST], use: type[ast.expr_context]) -> set[str]:
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, use)}
