"""A cell that answers one of our questions: its verdicts, and what to say if it fails."""

import re
from collections.abc import Mapping

from asp_tutor.kernel.failures import Failure
from asp_tutor.maths.spelling import code
from asp_tutor.questions.exercises import Exercise
from asp_tutor.questions.verdicts import Verdict, ask_again

_USED = re.compile(r"\b(\w+) *[.(]")
_CHECKED = re.compile(r"\b(\w+) *\. *check\b")
_QUESTION = re.compile(r"\b([qQ]\d+[a-z]?) *\. *(check|hint|solution|use|data)\b")
_LAST_CHECK = re.compile(r"(?ms)^\s*(\w+)\s*\.\s*check\s*\((.*?)\)?\s*\Z")


def is_answer_cell(source: str, variables: Mapping[str, object]) -> bool:
    """Whether a cell uses an exercise, or means to. Another library's `q1` is none of ours."""
    return bool(_exercises(_USED, source, variables) or _lost_question(source, variables))


def checked_in(source: str, variables: Mapping[str, object]) -> list[Exercise]:
    """The exercises whose `check` a cell names."""
    return _exercises(_CHECKED, source, variables)


def failed(failure: Failure, source: str, variables: Mapping[str, object]) -> Verdict:
    """What a student is told in place of a traceback."""
    where = f"line {failure.number} of this cell" if "\n" in source.strip() else "this line"
    if isinstance(failure.error, SyntaxError):
        # Python's own guess, "Perhaps you forgot a comma?", would mislead.
        opening = f"Python cannot read {where}."
    else:
        opening = f"Python stopped at {where}: {code(failure.message.rstrip('.'), 600)}."
    return ask_again(f"{opening} {_advice(failure, source, variables)}")


def _advice(failure: Failure, source: str, variables: Mapping[str, object]) -> str:
    error, lost = failure.error, _lost_question(failure.line, variables)
    if lost in variables:
        return (
            f"`{lost}` now holds a value of yours, in place of the question. Give your value "
            "another name, and run the cell that shows the question again."
        )
    known = failure.advice(variables)
    call = _LAST_CHECK.search(source)
    task = variables.get(call[1]) if call else None
    if call and isinstance(task, Exercise) and not (known and isinstance(error, SyntaxError)):
        is_in_call = failure.number > source[: call.start(1)].count("\n")
        if is_in_call and _needs_quotes(error, task.kind) and "comma" not in known:
            return _in_quotes(error, source, call, task.kind)
        if task.kind == "design" and isinstance(error, SyntaxError):
            return (
                "Write each choice as `name=1200,` with no comma in the number. Units need quotes."
            )
    if known:
        return known
    if not call and re.match(r"[qQ]\d+", failure.line):
        return "Check the spelling and the brackets: `q1.check(5)`, `q1.hint()`, `q1.solution()`."
    if isinstance(error, SyntaxError):
        return (
            "Python needs `*` between factors, `:` after `def` and `if`, and each bracket closed."
        )
    return "Mend that line, and run the cell again."


def _needs_quotes(error: BaseException, kind: str) -> bool:
    """Whether an answer may be right as it is written on paper, and only Python objects."""
    if kind in ("function", "design"):
        return False
    if kind == "number":  # `5 h` is. A name that does not exist is not.
        return isinstance(error, SyntaxError)
    return isinstance(error, SyntaxError | TypeError | NameError)


def _in_quotes(error: BaseException, source: str, call: re.Match[str], kind: str) -> str:
    typed = call[2].strip().removeprefix("...").removesuffix("...").strip()
    if source.count("(") > source.count(")") and typed.count("(") < typed.count(")"):
        typed += ")"
    quotes = '"""' if kind in ("steps", "written") else '"'
    mended = code(call[1] + ".check(" + quotes + typed.strip("\"'") + quotes + ")", 200)
    advice = "Put your answer in quotes, and I will read it as it is written on paper"
    advice += "." if "\n" in typed else f": {mended}"
    if isinstance(error, NameError):
        advice += f"\n\nIf {code(error.name)} is a variable of yours, run the cell that sets it."
    return advice


def _exercises(
    use: re.Pattern[str], source: str, variables: Mapping[str, object]
) -> list[Exercise]:
    values = (variables.get(name) for name in use.findall(_without_comments(source)))
    return [value for value in values if isinstance(value, Exercise)]


def _lost_question(source: str, variables: Mapping[str, object]) -> str:
    """A name that is used as a question's, and holds nothing or something that is not one."""
    for name, use in _QUESTION.findall(_without_comments(source)):
        if not hasattr(type(variables.get(name)), use):
            return name
    return ""


def _without_comments(source: str) -> str:
    return re.sub("#.*", "", source)
