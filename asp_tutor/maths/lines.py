"""Working of several lines, in which a student may name quantities of their own."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from asp_lib.core.quantities import Quantity
from asp_tutor.cards import maths
from asp_tutor.maths.comparing import (
    Relations,
    holds,
    points,
    residual,
    solutions,
    symbols_of,
    vanishes,
)
from asp_tutor.maths.plain_data import as_data
from asp_tutor.maths.reading import read_formula, read_sides, words_in
from asp_tutor.maths.spelling import Unreadable, code, plain
from asp_tutor.maths.statements import Statement, statements, without_prose
from asp_tutor.maths.trees import Point, Tree, as_typed, replaced
from asp_tutor.maths.vocabulary import NAME, UnknownName, Vocabulary, book_symbols, is_rate

MOST_LINES = 30
_LARGEST = 2000  # symbols, numbers and operations in a line, once its own names are written out
_MARKUP = re.compile(r"[\\{}$<>&%`]")


@dataclass(frozen=True)
class Line:
    """Two or more equal sides: as `typed`, and as `sides`, with the student's names written out.

    A line that gives a name its meaning has that name in `defines`. `borrowed` says which of
    its words were taken for which symbols.
    """

    typed: Sequence[Tree]
    sides: Sequence[Tree]
    remark: str = ""
    defines: Quantity | None = None
    borrowed: str = ""

    @property
    def tex(self) -> str:
        """The line as it was typed."""
        return " = ".join(map(as_typed, self.typed))

    @property
    def shown(self) -> str:
        """How it was read, as Markdown."""
        return maths(self.tex) + (f", taking {self.borrowed}" if self.borrowed else "")

    def holds(self, places: Sequence[Point]) -> bool:
        """Whether the line is true at all of these points."""
        return all(holds(residual(*pair), places) for pair in pairwise(self.sides))


def statements_in(given: object) -> list[Statement]:
    """The equations in working that is given as text or as a list."""
    parts = given if isinstance(given, list) else [given]
    if not all(isinstance(part, str | None) for part in parts):
        raise Unreadable("Each line must be an equation.")
    found = statements("\n".join(str(part or "") for part in parts))
    if not 0 < len(found) <= MOST_LINES:
        raise Unreadable(f"I read from 1 to {MOST_LINES} lines.")
    return found


def read_lines(
    given: object, names: Vocabulary | None = None, taken: Collection[Quantity] = ()
) -> list[Line]:
    """Read working. If some symbols are `taken`, a line may define any other word as a new name.

    A line that starts with "=" carries on the last, and one that is all words is passed over.
    """
    names = names or Vocabulary(others=book_symbols())
    found = _equations(statements_in(given), names)
    defined = _definitions(found, names, taken) if taken else {}
    lines: list[Line] = []
    for place, (row, text, remark, *_) in enumerate(found):
        if len(found) > 1 and _is_prose(text, names):
            continue
        try:
            if "..." in text or "…" in text:
                raise Unreadable("No answer yet: replace the dots.")
            carried = [lines[-1].typed[0]] if lines and text.startswith("=") else []
            sides = [*carried, *read_sides(text.lstrip("=") if carried else text, names)]
            if len(sides) == 1:
                raise Unreadable("An equation needs an `=`.")
        except Unreadable as error:
            where = f"Line {row}: " if len(found) > 1 else ""
            raise Unreadable(f"{where}{error}") from None
        lines.append(Line(sides, sides, remark, defined.get(place), _borrowed(text, names)))
    if not lines:
        raise Unreadable("That is all in words. Write each term in symbols.")
    return _written_out(lines)


def read_result(text: str, symbols: Collection[Quantity]) -> Line:
    """A formula, alone or at the end of some working, as a line with one side."""
    names = Vocabulary(symbols)
    formula = _formula_in(text, names)
    return Line([formula], [formula], borrowed=_borrowed(text, names))


def read_relations(relations: Sequence[object], names: Vocabulary | None = None) -> Relations:
    """What symbols stand for, from equations or from text."""
    pairs = [read_sides(str(as_data(relation)), names or ()) for relation in relations]
    if any(len(pair) != 2 or not pair[0].is_Symbol for pair in pairs):
        raise ValueError('A relation has one symbol alone on its left, as in "V = Q theta".')
    return {pair[0]: pair[1] for pair in pairs}


def steady(lines: Sequence[Line]) -> list[Line]:
    """The lines, with every rate of change set to zero."""
    rates = {q: sp.S.Zero for line in lines for q in symbols_of(line.sides) if is_rate(q)}
    return [replace(line, sides=[replaced(side, rates) for side in line.sides]) for line in lines]


def true_at(first: Line, symbols: Collection[Quantity], relations: Relations) -> list[Point]:
    """Points at which a line and the relations hold, and nothing else does."""
    difference = residual(first.sides[0], first.sides[-1])
    if vanishes(difference, anywhere := points({*symbols, *difference.free_symbols}, relations)):
        return anywhere
    if not (places := solutions(difference, symbols, relations)):
        raise ValueError("I cannot find values for which the first line is true.")
    return places


def aligned(lines: Sequence[Line]) -> str:
    """The lines, typeset with their equals signs one below another."""
    rows = [
        f"{as_typed(line.typed[0])} &= {' = '.join(map(as_typed, line.typed[1:]))}"
        + (rf" && \quad\text{{{_MARKUP.sub(' ', line.remark)}}}" if line.remark else "")
        for line in lines
    ]
    return maths(r"\begin{aligned} " + r" \\[6pt] ".join(rows) + r" \end{aligned}")


def _formula_in(text: str, names: Vocabulary) -> Tree:
    if text.count("=") < 2:
        with suppress(Unreadable):
            return read_formula(text, names.expected)
    # Give a bare formula a left side. A label, as in "MX_a → …" or "S_O: …", will do for one.
    head, *rest = re.split(r"(?=\b(?:where|with)\b)", text, maxsplit=1)
    if "=" not in head:
        head, labels = re.subn(rf"^({NAME}) ?(?:->|[→:])", r"\1 =", " ".join(head.split()))
        text = " ".join([head if labels else f"= {head}", *rest])
    found = [each for each in _equations(statements_in(text), names) if "=" in each.text]
    result = next((each for each in reversed(found) if not each.defines), None)
    if result is None:
        return read_formula(text, names.expected)
    # The working is not marked, so only those of its lines that define a name are read.
    formula = result._replace(text=result.text.rpartition("=")[2])
    found = [*(each for each in found if each is not result), formula]
    defined = _definitions(found, names, names.expected)
    if not any(map(names.owns, words_in(formula.text))):
        return read_formula(result.text, names.expected)
    lines = [
        Line(sides := read_sides(each.text, names), sides, defines=defined.get(place))
        for place, each in enumerate(found)
        if place in defined or each is formula
    ]
    return _written_out(lines)[-1].sides[0]


def _borrowed(text: str, names: Vocabulary) -> str:
    words = dict.fromkeys(word for row in text.splitlines() for word in words_in(row))
    pairs = [(w, q) for w in words if not names.owns(w) for (q,) in names.borrowed(w)]
    return ", and ".join(f"{code(word)} for `{symbol}`" for word, symbol in pairs)


def _equations(found: Sequence[Statement], names: Vocabulary) -> list[Statement]:
    """The statements without their prose. In longer working, "In: Q S_0" defines `In`."""
    if len(found) > 1:
        found = [
            each._replace(text=f"{each.label} = {each.text}")
            if each.label and not _is_prose(each.text, names)
            else each
            for each in found
        ]
    own = {side.strip() for each in found for side in each.text.split("=")}

    def is_prose(word: str) -> bool:
        return word not in own and _is_word(word, names)

    return [each._replace(text=without_prose(each.text, is_prose)) for each in found]


def _definitions(
    found: Sequence[Statement], names: Vocabulary, taken: Collection[Quantity]
) -> dict[int, Quantity]:
    """The new name that each statement defines, if it does, by the statement's place."""
    words = [words_in(statement.text) for statement in found]
    defined = {}
    for place, statement in enumerate(found):
        first, *rest = (side.strip() for side in plain(statement.text).rstrip(".,; ").split("="))
        elsewhere = {word for other in [*words[:place], *words[place + 1 :]] for word in other}
        for word in [first, *(side for side in rest[-1:] if side in elsewhere)] if rest else ():
            is_word = re.fullmatch(NAME, word) and words[place].count(word) == 1
            # A student who types X for X elsewhere means something else by x.
            cased = {*elsewhere, *words[place]} if word in elsewhere or statement.defines else set()
            # "X_w = X" outranks the book's use of X_w for X_r.
            renames = bool(cased) and len(words[place]) == 2 and names.is_alias(word)
            if is_word and (renames or _is_new(word, names, taken, cased)):
                defined[place] = names.define(word)
                break
    return defined


def _is_new(
    word: str, names: Vocabulary, taken: Collection[Quantity], spelt_out: Collection[str]
) -> bool:
    if names.owns(word):
        return False
    if spelt_out and names.borrowed(word):
        return True
    try:
        symbol, *others = names.symbols_in(word)
    except Unreadable as error:
        return isinstance(error, UnknownName)
    if others or is_rate(symbol):
        return False
    is_lookalike = len(word) == 1 and word != symbol.name and symbol.name in spelt_out
    return symbol not in taken or is_lookalike


def _is_word(word: str, names: Vocabulary) -> bool:
    """Whether some letters are more likely to be English than maths."""
    if not (word.isalpha() and word[1:] and words_in(word)):
        return False
    try:
        return not names.symbols_in(word)
    except Unreadable:
        return True


def _is_prose(text: str, names: Vocabulary) -> bool:
    """As "accumulation = in − out + growth" is, unless those are names of the student's."""
    words = words_in(text)
    english = [word for word in words if _is_word(word, names)]
    if "=" in text:
        return len(english) > 1 and all(word.isalpha() and word[1:] for word in words)
    is_sum = re.search(r"[-+−]", text) and english[:1] != words[:1]
    return len(words) > 1 and bool(english) and not is_sum


def _written_out(lines: list[Line]) -> list[Line]:
    waiting = {
        line.defines: next((side for side in line.typed if side != line.defines), line.defines)
        for line in lines
        if line.defines is not None
    }
    meanings: dict[Tree, Tree] = {}

    def written_out(tree: Tree) -> Tree:
        tree = replaced(tree, meanings)
        if any(count > _LARGEST for count, _ in enumerate(sp.preorder_traversal(tree))):
            raise Unreadable("That is too long, once your own names are written out.")
        return tree

    while waiting:
        ready = [name for name, tree in waiting.items() if not tree.free_symbols & waiting.keys()]
        if not ready:
            raise Unreadable(f"{code(next(iter(waiting)))} is defined in terms of itself.")
        meanings |= {name: written_out(waiting.pop(name)) for name in ready}
    return [replace(line, sides=[*map(written_out, line.typed)]) for line in lines]
