"""The hooks that a chapter adds to its IPython kernel.

Every cell runs just as it was typed. The hooks only watch, and change what is shown afterwards.
"""

import re
from types import TracebackType

from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult, InteractiveShell
from IPython.display import display

from asp_tutor.cards import Message, Tint
from asp_tutor.kernel import answer_cell
from asp_tutor.kernel.failures import Failure
from asp_tutor.kernel.running import RUNNING
from asp_tutor.kernel.typing_slips import silent_slip
from asp_tutor.questions.exercises import LATEST
from asp_tutor.questions.verdicts import Verdict

_GIVES_VALUES = re.compile(r"(?m)^(\w+)(?: *= *Worksheet|\.let)\(")
_OLD_VALUES = (
    "This cell did not finish, so the sheet may still hold its old values. Mend the cell and run "
    "it again before you trust any cell below."
)


class Hooks:
    """Making one adds it to a kernel. It gives advice once the notebook has imported `exercise`."""

    def __init__(self, shell: InteractiveShell, exercise: object) -> None:
        self._shell, self._exercise = shell, exercise
        self._is_chapter = False
        self._earlier: list[Verdict] = []  # the verdicts from before the running cell
        RUNNING.variables = shell.user_ns
        shell.events.register("pre_run_cell", self._before)
        shell.events.register("post_run_cell", self._after)
        shell.set_custom_exc((Exception,), lambda _, *raised, **__: self._show_error(*raised))

    def _before(self, cell: ExecutionInfo) -> None:
        RUNNING.source, self._earlier = cell.raw_cell or "", list(LATEST.values())

    def _show_error(self, kind: type[Exception], error: Exception, trace: TracebackType) -> None:
        if self._is_slip_in_answer(error, RUNNING.source):
            return
        failure = Failure.of(error, RUNNING.variables)
        if failure.is_in_the_book:
            vars(error)["_render_traceback_"] = failure.in_short
        self._shell.showtraceback((kind, error, trace))
        vars(error).pop("_render_traceback_", None)  # so that %tb shows it all

    def _after(self, result: ExecutionResult | None) -> None:
        if result is None or result.info is None:
            return
        source, variables, RUNNING.source = result.info.raw_cell or "", RUNNING.variables, ""
        self._is_chapter |= variables.get("exercise") is self._exercise
        verdicts = [new for new in LATEST.values() if not any(new is v for v in self._earlier)]
        _show_records([verdict for verdict in verdicts if verdict is not result.result], source)

        advice = silent_slip(source) if self._is_chapter else ""
        if error := result.error_before_exec or result.error_in_exec:
            failure = Failure.of(error, variables)
            if self._is_slip_in_answer(error, source):
                _ask_again(answer_cell.failed(failure, source, variables), source, verdicts)
                # Like any other wrong answer, it does not stop Run All.
                result.error_before_exec = result.error_in_exec = None
            elif self._is_chapter:
                advice = advice or failure.advice(variables)
                if any(sheet in variables for sheet in _GIVES_VALUES.findall(source)):
                    advice = f"{advice} {_OLD_VALUES}".lstrip()
        if advice and advice != getattr(result.result, "message", ""):
            display(Message(advice, Tint.ASIDE))

    def _is_slip_in_answer(self, error: BaseException, source: str) -> bool:
        # An instructor's own test of an answer must still fail, and an interrupt must interrupt.
        if isinstance(error, AssertionError) or not isinstance(error, Exception):
            return False
        return self._is_chapter and answer_cell.is_answer_cell(source, RUNNING.variables)


def _show_records(unshown: list[Verdict], source: str) -> None:
    """A record is saved with an output, and Python shows only the value of a cell's last line."""
    dropped = re.search(r"(?m)^\w+\.check\(", source)
    for verdict in unshown:
        if dropped:
            display(verdict)
        elif verdict.record:  # It was printed, or given a name.
            display({"text/plain": ""}, metadata=verdict._repr_mimebundle_()[1], raw=True)


def _ask_again(why: Verdict, source: str, verdicts: list[Verdict]) -> None:
    """Show why a cell failed, and count none of the answers that it did not get to."""
    reached = {verdict.record["exercise"] for verdict in verdicts if verdict.record}
    for task in answer_cell.checked_in(source, RUNNING.variables):
        if task.id not in reached:
            task.unfinished(why)
    display(why)
