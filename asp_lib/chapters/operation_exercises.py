from asp_lib.teaching.exercises import Question

EXERCISES: dict[str, Question] = {}
