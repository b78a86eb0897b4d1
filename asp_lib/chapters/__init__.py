"""Each chapter's figures and exercises."""

from importlib import import_module

from asp_lib.teaching.exercises import Exercise, Question

# In chapter order. Each has a <topic>_figures and a <topic>_exercises module.
TOPICS = (
    "start",
    "kinetics",
    "cmas",
    "design",
    "step_aeration",
    "decay",
    "uct",
    "settler",
    "operation",
    "plant",
)


def exercise(exercise_id: str, /, student: str | int | None = None) -> Exercise:
    """The exercise with an id such as "3.2". A student's id gives that student's own numbers."""
    chapter = str(exercise_id).partition(".")[0]
    bank = _bank(int(chapter)) if chapter in map(str, range(len(TOPICS))) else {}
    if not isinstance(exercise_id, str) or exercise_id not in bank:
        known = ", ".join(f'"{name}"' for name in bank) or "those that exercise_ids() lists"
        raise ValueError(f"There is no exercise {exercise_id!r}. The ids are {known}.")
    return Exercise(exercise_id, bank[exercise_id], student)


def exercise_ids() -> list[str]:
    """The id of every exercise, in the order of the book."""
    return [name for chapter in range(len(TOPICS)) for name in _bank(chapter)]


def _bank(chapter: int) -> dict[str, Question]:
    return import_module(f"asp_lib.chapters.{TOPICS[chapter]}_exercises").EXERCISES
