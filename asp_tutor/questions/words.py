"""Questions answered with a letter or with words."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from string import ascii_lowercase

from asp_tutor.maths.spelling import LONGEST, Unreadable, code, joined
from asp_tutor.questions.exercises import Question
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, wrong

_UNKNOWN_TERM = "That is not the term wanted here, or not a name that I know for it."
_SMALL_WORDS = "a an the and in of at is it its s too very being called i think answer my"
_DENIAL = re.compile(r"\b(not|non|no|never|poorly|badly|partly|partially|\w+n t)\b")
# Words that mean the same in any blank. Each is read as the first of its row.
_ALIKE = [
    "complete completely full fully perfect perfectly well thoroughly totally",
    "mix stir stirred",
    "reactor bioreactor",
    "tank basin vessel chamber zone",
    "aerate aeration aerobic",
    "bacteria bacterial bacterium microbe microbial microorganism organism cell biomass bug",
    "high higher large raised elevated increased rising",
    "low lower",
    "lack deficiency shortage deficit absence limitation scarcity",
    "toxic toxicity toxin toxicant poison",
    "filament filamentous",
    "residue residual",
]


@dataclass(frozen=True)
class Choice(Question):
    """`options` pair each option with why it is right or wrong; `answer` is the right letter."""

    kind = "choice"

    _: KW_ONLY
    options: Mapping[str, str]
    answer: str

    def prompt(self, seed: str) -> str:
        lettered = zip(ascii_lowercase, self.options, strict=False)
        return "\n\n".join([self.text, *(f"**({letter})** {text}" for letter, text in lettered)])

    def how_to_answer(self) -> str:
        return f'a letter in quotes, from `"a"` to `"{ascii_lowercase[len(self.options) - 1]}"`'

    def right_answer(self, seed: str) -> str:
        return self.answer

    def mark(self, given: Answer, seed: str) -> Verdict:
        letter, shown = read_option(given, list(self.options))
        why = list(self.options.values())[ascii_lowercase.index(letter)]
        return (
            Verdict(True, why, read_as=shown) if letter == self.answer else wrong(why, shown, shown)
        )

    def solution(self, seed: str) -> str:
        return f"**({self.answer})** {self.mark(self.answer, seed).message}"


@dataclass(frozen=True)
class Blank(Question):
    """Fill in a word or phrase: any of `accepted`. `mistakes` pair wrong words with reasons.

    For several blanks, part them with commas, and a blank's spellings with "|". Case, word endings,
    small words and words repeated from the question need no listing.
    """

    kind = "words"

    _: KW_ONLY
    accepted: list[str]
    mistakes: Mapping[str, str] = field(default_factory=dict)
    lesson: str = ""

    @property
    def blanks(self) -> list[list[str]]:
        """The accepted spellings, for each blank."""
        columns = zip(*(text.split(",") for text in self.accepted), strict=True)
        return [[word.strip() for word in "|".join(column).split("|")] for column in columns]

    def prompt(self, seed: str) -> str:
        return re.sub("_{3,}", r"\\_" * 8, self.text)

    def how_to_answer(self) -> str:
        if (count := len(self.blanks)) > 1:
            return f"your words for the {count} blanks, in one pair of quotes with commas between"
        return "your words in quotes"

    def right_answer(self, seed: str) -> str:
        return ", ".join(spellings[0] for spellings in self.blanks)

    def mark(self, given: Answer, seed: str) -> Verdict:
        count = len(self.blanks)
        parts = read_blanks(given, count)
        shown = ", ".join(map(code, parts))
        verdicts = [self._judge(place, part) for place, part in enumerate(parts)]
        faults = {
            place: verdict for place, verdict in enumerate(verdicts, 1) if verdict is not None
        }
        if not faults:
            return Verdict(True, self.lesson, read_as=shown)
        reasons = [v.message for v in faults.values() if count == 1 or v.mistake or not v.marked]
        blanks = f"{'blanks' if len(faults) > 1 else 'blank'} {joined(map(str, faults))}"
        where = [f"Look again at {blanks}."] if count > 1 else []
        message = " ".join([*where, *dict.fromkeys(reasons)])
        if any(verdict.marked for verdict in faults.values()):
            verdict = wrong(message, shown, None if count > 1 else faults[1].mistake)
            return verdict.advising() if message == _UNKNOWN_TERM else verdict
        return ask_again(message, shown)

    def solution(self, seed: str) -> str:
        return f"**{self.right_answer(seed)}**. {self.lesson}"

    def _judge(self, place: int, text: str) -> Verdict | None:
        """What is amiss with one blank, if anything."""
        text = re.split(r"(?i)[,(]\s*not\b|\b(?:and not|rather than)\b", text)[0] or text
        spellings, stems = self.blanks[place], _stems(text)
        accepted = [_stems(spelling) for spelling in spellings]
        joined = "".join(_words(text))
        if stems in accepted or joined in ("".join(_words(spelling)) for spelling in spellings):
            return None
        mistakes = {
            frozenset(_stems(spelling)): why
            for words, why in self.mistakes.items()
            for spelling in words.split(",")[place].split("|")
            if _stems(spelling) not in accepted
        }
        holds_answer = any(spelling <= stems for spelling in accepted)
        own = set().union(*accepted)
        unprefixed = {_stem(re.sub("^(un|in|im|non)", "", word)) for word in _words(text)} - stems
        if (_DENIAL.search(" ".join(_words(text))) and holds_answer) or unprefixed & own:
            return wrong("That is the opposite of what the sentence needs.", "")
        if frozenset(stems) in mistakes:
            return wrong(mistakes[frozenset(stems)], "")
        named = [
            words for words in mistakes if words <= stems and not (holds_answer and words <= own)
        ]
        # Only the words beside a blank: the rest of the question may name the wrong answers.
        beside = re.split("_{3,}", self.text)[place : place + 2]
        context = _stems(" ".join([*_words(beside[0])[-2:], *_words(beside[1])[:2]]))
        if holds_answer and not named and stems <= own | context | _VAGUE:
            return None
        if holds_answer:
            return ask_again("That says more than the blank needs. Give only the term itself.")
        if named and not _DENIAL.search(" ".join(_words(text))):
            return wrong(mistakes[max(named, key=len)], "")
        needed = "".join(word for word in _words(text) if _stem(word) not in context | _SMALL)
        close = ["".join(_words(spelling)) for spelling in spellings]
        known = own | context | set(_FIRST_OF_ROW.values())
        if stems - known and difflib.get_close_matches(needed, close, cutoff=0.8):
            return ask_again("That is very close to a term that I know. Check the spelling.")
        return wrong(_UNKNOWN_TERM, "", "")


def read_option(given: Answer, options: Sequence[str]) -> tuple[str, str]:
    """The letter that an answer chooses, and how to show that."""
    letter = _letter(_text(given), options)
    return letter, f"({letter}) {options[ascii_lowercase.index(letter)]}"


def read_blanks(given: Answer, count: int) -> list[str]:
    """The words that an answer gives for each blank."""
    text = _text(given)
    for split in (
        [text],
        re.split(r"[,;/\n]", text),
        re.split(r"[,;]|\band\b", text),
        text.split(),
    ):
        if len(parts := [part.strip() for part in split if _words(part)]) == count:
            return parts
    raise Unreadable(f"There are {count} blanks." if count > 1 else "I find no words there.")


def _letter(text: str, offered: Sequence[str]) -> str:
    options = dict(zip(ascii_lowercase, map(_words, offered), strict=False))
    words = _words(text)
    found = {letter for letter, option in options.items() if words == option}
    if not found:
        padding = "the answer is it s i my think choose pick say option letter choice ans"
        first, *rest = [word for word in words if word not in padding.split()] or [""]
        # "a" may begin a sentence, so a letter with words after it needs a mark, or a reason.
        set_apart = re.search(rf"(?i)\b{first}\s*([).:,–—-]|because|since)", text)
        if (
            first in options
            and (not rest or set_apart)
            and (rest[:1] == ["not"] or not set(rest[:2]) & set(options) - {"a"})
            and not _offers_another(text, set(options) - {first, *options[first]})
        ):
            found = {first}
        elif len("".join(words)) > 3:
            part = f" {' '.join(words)} "
            found = {k for k, option in options.items() if f" {' '.join(option)} ".startswith(part)}
    if len(found) != 1:
        raise Unreadable("That is not one of the options.")
    return found.pop()


def _offers_another(text: str, letters: set[str]) -> bool:
    """Whether a second letter is given as an answer, and not only to be ruled out."""
    ending = re.finditer(r"(?i)(\w*)\W+\b([a-z])\b(?=\s*(?:$|[,.;!?)]|because|is right))", text)
    return any(
        found[2].lower() in letters
        and not re.fullmatch(r"(?i)not|nor|than|unlike|[\d.]+", found[1])
        for found in ending
    )


def _text(given: Answer) -> str:
    if isinstance(given, list) and all(isinstance(part, str) for part in given):
        given = ", ".join(map(str, given))
    if not isinstance(given, str):
        raise Unreadable("That is not text.")
    if len(given) > LONGEST:
        raise Unreadable("That is too long.")
    return given


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=micro)[- ]|_", "", unicodedata.normalize("NFKC", text).casefold())
    return re.findall(r"\w+", text)


def _root(word: str) -> str:
    return re.sub(r"(?<=\w{3})(ing|ed|es|e|(?<!s)s|ly)$", "", word)


_FIRST_OF_ROW = {_root(word): _root(row.split()[0]) for row in _ALIKE for word in row.split()}
_PADDING = "complete ideal uniform continuous continuously reactor tank sludge solids mass active"
_VAGUE = set(map(_root, _PADDING.split()))
_SMALL = set(map(_root, _SMALL_WORDS.split()))


def _stem(word: str) -> str:
    return _FIRST_OF_ROW.get(_root(word), _root(word))


def _stems(text: str) -> set[str]:
    return set(map(_stem, _words(text))) - _SMALL
