"""An instructor's own questions, from the text of a Python file."""

import ast
import linecache
import re
import traceback
from collections.abc import Collection, Iterator

from asp_lib import symbols
from asp_lib.core.quantities import Quantity
from asp_tutor.questions.by_hand import Written
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.problem import Part, Problem

# Numbers are left to the book, so that no later chapter can take an instructor's id.
# The three words head other columns of the marks.
_ID = re.compile(r"(?!(?:student|total|out_of)$)[A-Za-z][A-Za-z0-9_.-]{0,29}")


def load_questions(source: str, called: str) -> dict[str, Question]:
    """Run `source` with only the book's symbols, and return its EXERCISES and their parts."""
    file, names = f"<{called}>", dict[str, object](__name__="own_questions")
    names |= {name: q for name, q in vars(symbols).items() if isinstance(q, Quantity)}
    # A Function's solution is the source of its model, which `inspect` looks for here.
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    try:
        exec(compile(source, file, "exec", dont_inherit=True), names)
    except (Exception, SystemExit) as error:
        raise ValueError(f"{called}{_where_and_why(error, file)}") from None
    questions = names.get("EXERCISES")
    if not isinstance(questions, dict):
        raise ValueError(f'{called} must set EXERCISES = {{"hw.1": Calculation(...)}}.')
    for name in _typed_twice(source):
        raise ValueError(f'{called}: "{name}" is there twice, so the first would be lost.')
    found = dict(questions)
    for name, question in questions.items():
        if not (isinstance(name, str) and _ID.fullmatch(name)):
            raise ValueError(
                f"{called}: {name!r} cannot be the id of your own question. Ids that start with a "
                'number are the book\'s, and "student", "total" and "out_of" are taken. Use up to '
                '30 letters, digits and dots, as in "hw.1".'
            )
        if not isinstance(question, Question):
            raise ValueError(
                f'{called}: "{name}" is a {type(question).__name__}, and must be a question, '
                "such as Calculation(...)."
            )
        if isinstance(question, Problem):
            if fault := next(_faults_in_parts(name, question, found), ""):
                raise ValueError(f'{called}, question "{name}": {fault}')
            found |= question.questions(name)
    return found


def with_only(source: str, names: Collection[str]) -> str:
    """`source` without its comments, and without what only its other questions need."""
    module = ast.parse(source)
    for statement in module.body:
        match statement:
            case ast.Assign([ast.Name("EXERCISES")], ast.Dict(keys, values) as table):
                pairs = zip(keys, values, strict=True)
                kept = [
                    (k, v) for k, v in pairs if not isinstance(k, ast.Constant) or k.value in names
                ]
                table.keys, table.values = [k for k, _ in kept], [v for _, v in kept]
    while unused := [each for each in module.body if _is_unused(each, module)]:
        module.body = [each for each in module.body if each not in unused]
    return ast.unparse(module)


def _is_unused(statement: ast.stmt, module: ast.Module) -> bool:
    match statement:
        case ast.Expr(ast.Constant()):  # a docstring
            return True
        case ast.Assign(value=ast.Call(ast.Name("Quantity"))):  # Text may name a symbol.
            return False
        case (
            ast.FunctionDef(name)
            | ast.ClassDef(name)
            | ast.Assign([ast.Name(name)])
            | ast.AnnAssign(ast.Name(name))
        ):
            others = (
                node for each in module.body if each is not statement for node in ast.walk(each)
            )
            return name != "EXERCISES" and all(getattr(node, "id", "") != name for node in others)
    return False


def _typed_twice(source: str) -> Iterator[object]:
    for table in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Dict)):
        pairs = zip(table.keys, table.values, strict=True)
        ids = [k.value for k, v in pairs if isinstance(k, ast.Constant) and isinstance(v, ast.Call)]
        yield from (name for name in ids if ids.count(name) > 1)


def _faults_in_parts(name: str, problem: Problem, taken: Collection[str]) -> Iterator[str]:
    if not (isinstance(problem.parts, dict) and problem.parts and isinstance(problem.given, dict)):
        yield 'It needs given={...}, and parts by letter, as in parts={"a": Part(...)}.'
    given = set(problem.given)
    for letter, part in problem.parts.items():
        if not (isinstance(letter, str) and re.fullmatch("[a-z]{1,4}", letter)):
            yield f'{letter!r} cannot name a part. Use a small letter, as in "a".'
        if name + letter in taken:
            yield f'Its part {letter} has the id "{name}{letter}", and so has another question.'
        if isinstance(part, Part | Written):
            if twice := given & set(part.given):
                yield f"{twice.pop()} is given twice. Give its new value another symbol."
            given |= set(part.given)
        elif not isinstance(part, Question) or part.personal:
            yield f"Its part {letter} must be a Part, a Written, or a question with no numbers."


def _where_and_why(error: BaseException, file: str) -> str:
    if isinstance(error, SyntaxError) and error.filename == file:
        return f", line {error.lineno}: {error.msg}"
    lines = [at.lineno for at in traceback.extract_tb(error.__traceback__) if at.filename == file]
    where = f", line {lines[-1]}" if lines else ""
    why = f"{type(error).__name__}: {error}"
    if isinstance(error, ModuleNotFoundError | FileNotFoundError):
        why += ". The file must stand alone, with no other files of yours."
    return f"{where}: {why}"
