"""What a novice types as on paper, and what to say when Python takes it for something else."""

import ast
import re
import warnings
from collections.abc import Mapping
from numbers import Number

_THOUSANDS = re.compile(r"(?<![\w.,])[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?(?![\w,])")
_UNQUOTED_ID = re.compile(r"""(?m)^student *= *(?!None\b)([\w.@+-]+) *(?:#.*)?$""")


def statements_of(code: str) -> list[ast.stmt] | None:
    """The statements in some code, or None if Python cannot read it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The cell has had its own.
            return ast.parse(code).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def parsed(source: str) -> ast.Module:
    """A cell's syntax tree, which is empty if Python cannot read it."""
    return ast.Module(statements_of(source) or [], [])


def silent_slip(source: str) -> str:
    """Advice on what Python may run without complaint, to a wrong number. Otherwise ""."""
    for node in ast.walk(parsed(source)):
        match node:
            case ast.BinOp(op=ast.BitXor()) | ast.AugAssign(op=ast.BitXor()):
                return (
                    "In Python a power is `**`, as in `10**3`. Outside quotes, `^` means "
                    "something else."
                )
            case ast.Assign([ast.Name()], ast.Tuple() as parts) | ast.Expr(ast.Tuple() as parts):
                typed = ast.get_source_segment(source, parts) or ""
                if number := _THOUSANDS.search(re.sub(r"\[.*?\]", "", typed)):
                    return _without_comma(number[0])
    return ""


def slip_behind(error: BaseException, line: str, variables: Mapping[str, object]) -> str:
    """Advice on the slip in a `line` that raised `error`, or "" if it is none that is known."""
    if isinstance(error, NameError | SyntaxError) and (typed := _UNQUOTED_ID.match(line)):
        return f'An id goes in quotes: `student = "{typed[1]}"`.'
    if isinstance(error, SyntaxError):
        if re.search("[“”‘’]", line):
            return 'Python needs straight quotes, `"`, so type them again.'
        if isinstance(error, IndentationError):
            return "Lines inside a `def`, `if` or `for` start four spaces further in."
        number = re.search(r"\b[1-9]\d{0,2},0\d\d\b", line)  # Python allows no leading zero.
        return _without_comma(number[0]) if number else ""
    if isinstance(error, TypeError):
        # `flow = 18,500` made a pair, which fails only where it is used.
        pairs = (_split_number(variables.get(name)) for name in re.findall(r"\w+", line))
        if pair := next(filter(None, pairs), ""):
            return _without_comma(pair)
        return _missing_times(line, variables)
    return ""


def _missing_times(line: str, variables: Mapping[str, object]) -> str:
    for before in re.findall(r"([\w.]+|\)) *(?=\()", line):
        if before == ")":
            return "Python needs `*` between two brackets: `(…) * (…)`."
        if re.fullmatch(r"[\d.]+", before) or isinstance(variables.get(before), Number):
            return f"Python needs `*` before a bracket: `{before} * (…)`."
    return ""


def _split_number(value: object) -> str:
    """The number that was typed, if a value is what Python makes of one with a comma in it."""
    match value:
        case (int(first), *rest) if isinstance(value, tuple) and 0 < first < 1000 and rest:
            if all(isinstance(part, int) and (part == 0 or 99 < part < 1000) for part in rest):
                return ",".join([str(first), *(f"{part:03}" for part in rest)])
    return ""


def _without_comma(number: str) -> str:
    return (
        f"Python reads `{number}` as separate numbers, because of the comma. "
        f"Write `{number.replace(',', '')}`."
    )
