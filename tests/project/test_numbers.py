"""A student's id gives the same numbers in every release.

numbers.json is a record, and not an expectation to be updated. To add a new exercise to it, run
`python -m tests.project.test_numbers`, which never changes what is there.
"""

import hashlib
import json
from pathlib import Path

from asp_book import exercise, exercise_ids
from asp_tutor import questions

RECORD = Path(__file__).with_name("numbers.json")


def ranges(question):
    """What picks every student's numbers. A few ids can agree by chance after a range changes."""
    for quantity, value in getattr(question, "given", {}).items():
        if isinstance(value, questions.Vary):
            yield f"{quantity} from {value.low:.9g} to {value.high:.9g} by {value.step:.9g}"
    for name, (_, low, high) in getattr(question, "choices", {}).items():
        yield f"choose {name} from {low:.9g} to {high:.9g}"


def digests(question):
    """A record holds a function's results in the order of its cases, so more may only follow."""

    def digest(cases, length):
        return hashlib.sha256(repr(cases).encode()).hexdigest()[:length]

    later = enumerate(question.all_cases[len(question.cases) :])
    return [f"cases {digest(question.cases, 12)}", *(digest(pair, 6) for pair in later)]


def present():
    found = {}
    for name in exercise_ids():
        found[name] = list(ranges(exercise(name).question))
        for student in (None, "007", "ab123"):
            task = exercise(name, student)
            if task.question.personal:
                found[name].append(f"{student}: {task.question.numbers(task.seed)}")
            if task.kind == "number":
                found[name].append(f"{student}: answer {task.answer:.5g}")
            elif hasattr(task.question, "trial"):  # A record has an order for each call.
                trial = task.question.trial(task.question.numbers(task.seed))
                found[name].append(f"{student}: every {trial.hours} h for {trial.times[-1]:g} d")
            elif task.kind == "function" and not student:
                found[name] += digests(task.question)
            elif task.kind != "design" and not student:
                last = task.answer[-1] if task.kind == "steps" else task.answer
                found[name].append(str(last))
    return found


def test_each_id_gives_the_numbers_that_it_gave_when_it_was_released():
    now, recorded = present(), json.loads(RECORD.read_text(encoding="utf-8"))
    for name, released in recorded.items():
        assert set(released) <= set(now[name]), name
    new = [name for name in now if set(now[name]) - set(recorded.get(name, ()))]
    assert not new, "with .venv activated, run: python -m tests.project.test_numbers"


if __name__ == "__main__":
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    for key, items in present().items():
        record[key] = list(dict.fromkeys([*record.get(key, []), *items]))
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in record.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
