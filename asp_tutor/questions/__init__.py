"""Every kind of question and its parts, for the chapters and for an instructor's own."""

from asp_lib.core.equations import Equation
from asp_lib.symbols.quantity import Quantity, Range
from asp_tutor.questions.balance import Balance
from asp_tutor.questions.brief import Brief, Need
from asp_tutor.questions.by_hand import Written
from asp_tutor.questions.calculation import Calculation, Mistake
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.fit import Fit
from asp_tutor.questions.formula import Formula
from asp_tutor.questions.function import Function
from asp_tutor.questions.personal import Vary
from asp_tutor.questions.problem import Part, Problem
from asp_tutor.questions.steps import Steps
from asp_tutor.questions.words import Blank, Choice

__all__ = [
    "Balance",
    "Blank",
    "Brief",
    "Calculation",
    "Choice",
    "Equation",
    "Fit",
    "Formula",
    "Function",
    "Mistake",
    "Need",
    "Part",
    "Problem",
    "Quantity",
    "Question",
    "Range",
    "Steps",
    "Vary",
    "Written",
]
