"""Questions answered with a sympy expression, a choice or a word."""

import difflib
import math
import random
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from string import ascii_lowercase
from typing import Any

import sympy as sp

from asp_lib.core.equations import Equation
from asp_lib.core.printing import latex
from asp_lib.core.quantities import Quantity
from asp_lib.teaching.exercises import Unreadable, Verdict

_TYPED = str.maketrans({"−": "-", "×": "*", "·": "*", "θ": "theta", "μ": "mu", "µ": "mu"})


@dataclass(frozen=True)
class Formula:
    """Any form of `answer.rhs` is right. `mistakes` pair wrong formulas with their reasons."""

    title: str
    text: str
    _: KW_ONLY
    answer: Equation
    mistakes: Mapping[Any, str]
    hints: list[str]
    lesson: str

    def prompt(self, seed: str) -> str:
        return self.text

    def how_to_answer(self) -> str:
        return "an expression in " + ", ".join(f"`{q}`" for q in self.answer.inputs)

    def right_answer(self, seed: str) -> Any:
        return self.answer.rhs

    def mark(self, answer: Any, seed: str) -> Verdict:
        expression = self._read(answer)
        if _equivalent(expression, self.answer.rhs):
            return Verdict(True, self.solution(seed))
        for wrong, why in self.mistakes.items():
            if _equivalent(expression, wrong):
                return Verdict(False, why)
        used = expression.free_symbols
        if foreign := sorted(re.sub(r"\W", "", s.name) for s in used - set(self.answer.inputs)):
            raise Unreadable(f"The result should not contain `{', '.join(foreign)}`.")
        if missing := [q.meaning for q in self.answer.inputs if q not in used]:
            return Verdict(False, f"The result should also depend on the {missing[0]}.")
        return Verdict(False, "The symbols are right but the formula is not. Check its units.")

    def solution(self, seed: str) -> str:
        return f"$\\displaystyle {latex(self.answer.eq)}$\n\n{self.lesson}"

    def _read(self, answer: Any) -> Any:
        symbols = set(self.answer.inputs).union(
            {self.answer.lhs}, *(sp.S(wrong).free_symbols for wrong in self.mistakes)
        )
        names = {alias: q for q in sorted(symbols, key=str) for alias in q.aliases}
        names |= {q.name: q for q in symbols}
        names = {name.replace("_", ""): q for name, q in names.items()} | names
        if isinstance(answer, list) and len(answer) == 1:  # as sympy's solve returns it
            answer = answer[0]
        if isinstance(answer, dict) and len(answer) == 1:
            (answer,) = answer.values()
        if isinstance(answer, str):
            answer = _parsed(answer, names)
        if isinstance(answer, sp.Eq | Equation):
            answer = answer.lhs if str(answer.rhs) == self.answer.lhs.name else answer.rhs
        if isinstance(answer, bool) or not isinstance(answer, sp.Expr | int | float):
            raise Unreadable("That is not a sympy expression.")
        answer = sp.S(answer)
        # A student's own Symbol("K_s") is the book's K_s.
        own = [s for s in answer.free_symbols if not isinstance(s, Quantity)]
        return answer.xreplace({s: names.get(s.name, s) for s in own})


@dataclass(frozen=True)
class Choice:
    """`options` pair each option with why it is right or wrong; `answer` is the right letter."""

    title: str
    text: str
    _: KW_ONLY
    options: Mapping[str, str]
    answer: str
    hints: list[str]

    def prompt(self, seed: str) -> str:
        lettered = zip(ascii_lowercase, self.options, strict=False)
        return "\n\n".join([self.text, *(f"**({letter})** {text}" for letter, text in lettered)])

    def how_to_answer(self) -> str:
        return f'a letter in quotes, from `"a"` to `"{ascii_lowercase[len(self.options) - 1]}"`'

    def right_answer(self, seed: str) -> str:
        return self.answer

    def mark(self, answer: Any, seed: str) -> Verdict:
        options = dict(zip(ascii_lowercase, self.options.items(), strict=False))
        spellings = {_plain(text): letter for letter, (text, _) in options.items()}
        spellings |= {letter: letter for letter in options}
        if not isinstance(answer, str) or _plain(answer) not in spellings:
            raise Unreadable("That is not one of the options.")
        letter = spellings[_plain(answer)]
        return Verdict(letter == self.answer, options[letter][1])

    def solution(self, seed: str) -> str:
        return f"**({self.answer})** {self.mark(self.answer, seed).message}"


@dataclass(frozen=True)
class Blank:
    """Fill in a word or phrase: any of `accepted`. `mistakes` pair wrong words with reasons.

    For several blanks, each accepted text lists a word for every blank, parted by commas.
    """

    title: str
    text: str
    _: KW_ONLY
    accepted: list[str]
    mistakes: Mapping[str, str] = field(default_factory=dict)
    hints: list[str]
    lesson: str

    def prompt(self, seed: str) -> str:
        return re.sub("_{3,}", r"\\_" * 8, self.text)

    def how_to_answer(self) -> str:
        return "your words in quotes"

    def right_answer(self, seed: str) -> str:
        return self.accepted[0]

    def mark(self, answer: Any, seed: str) -> Verdict:
        if isinstance(answer, tuple | list) and all(isinstance(part, str) for part in answer):
            answer = ", ".join(answer)
        if not isinstance(answer, str):
            raise Unreadable("That is not text.")
        words, accepted = _plain(answer), [_plain(text) for text in self.accepted]
        each = ("".join(map(_plain, answer.split(","))), words)
        if any(spelling in accepted for spelling in each):
            return Verdict(True, self.lesson)
        for wrong, why in self.mistakes.items():
            if words == _plain(wrong):
                return Verdict(False, why)
        if "," in self.accepted[0]:
            return Verdict(False, self._wrong_blanks(answer.split(",")))
        if difflib.get_close_matches(words, accepted, cutoff=0.8):
            return Verdict(False, "That is very close. Check the spelling.")
        return Verdict(False, "That is not the term wanted here. Ask for a `.hint()`.")

    def _wrong_blanks(self, parts: list[str]) -> str:
        blanks = list(zip(*(text.split(",") for text in self.accepted), strict=True))
        if len(parts) != len(blanks):
            raise Unreadable(f"There are {len(blanks)} blanks, to be parted by commas.")
        wrong = [
            str(number)
            for number, (part, spellings) in enumerate(zip(parts, blanks, strict=True), 1)
            if _plain(part) not in map(_plain, spellings)
        ]
        return f"Look again at blank {' and '.join(wrong)}."

    def solution(self, seed: str) -> str:
        return f"**{self.accepted[0]}**. {self.lesson}"


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "", re.sub(r"^\s*(the|and?|a)\s+(?=\w)", "", text.casefold()))


def _parsed(text: str, names: Mapping[str, Any]) -> Any:
    text = text.rpartition("=")[2].translate(_TYPED)
    # Naming every word keeps sympy from reading S, E or Q as its own objects, or running code.
    words = {word: sp.Symbol(word) for word in re.findall(r"\b[^\W\d]\w*", text)}
    functions = {"exp": sp.exp, "log": sp.log, "ln": sp.log, "sqrt": sp.sqrt}
    try:
        if re.search(r"[^\w\s.+*/^()-]|\.\s*[^\W\d]", text):
            raise ValueError(text)
        return sp.sympify(text, locals=words | functions | dict(names))
    except Exception:  # The parser lets out whatever Python's own tokenizer raises.
        raise Unreadable("I could not read that. Put `*` between factors.") from None


def _equivalent(first: Any, second: Any) -> bool:
    """Compare at fixed random points: quick, and it needs no luck from `simplify`."""
    generator = random.Random(0)
    first, second = sp.S(first).doit(), sp.S(second)
    symbols = sorted(first.free_symbols | second.free_symbols, key=str)
    for _ in range(6):
        point = {symbol: sp.Float(generator.uniform(0.1, 0.9), 30) for symbol in symbols}
        try:
            one, other = complex(first.xreplace(point)), complex(second.xreplace(point))
        except (TypeError, ValueError, OverflowError):
            return False
        # Loose enough for 0.693 in place of ln 2.
        if not (math.isfinite(abs(one)) and abs(one - other) <= 5e-4 * abs(other)):
            return False
    return True
