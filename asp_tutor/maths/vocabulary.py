"""From the words in typed maths to symbols: a question's, the book's and the student's own."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

import sympy as sp

from asp_lib.symbols.quantity import ANY, QUANTITIES, Quantity, latex_name
from asp_tutor.maths.spelling import Unreadable, code

NAME = r"[A-Za-z][A-Za-z0-9_']{0,39}"
Reading = tuple[Quantity, ...]
_Spellings = dict[str, set[Quantity]]
# Other books' letters that have no one meaning, and so cannot be aliases. Each is read only in a
# question that has the symbol.
_BORROWED = (
    (r"Q_?inf?", "Q"),
    (r"([QSXC])_?inf?", r"\1_0"),
    (r"([QSXC])_?out", r"\1"),
    (r"([QSXC])_?(?:out|eff)", r"\1_e"),
    (r"([QSXV])_?1", r"\1_n"),
    (r"b|k_e", "k_d"),
    (r"b", "b_h"),
    (r"b", "b_v"),
    (r"b", "b_A"),
    (r"f_[Hd]", "f"),
    (r"f", "f_feed"),
    (r"tau", "theta"),
    (r"tau_c|theta_x", "theta_c"),
    (r"FO_(\w)", r"MO_\1"),
    (r"K_NH", "K_n"),
    (r"S_[fF]", "SF"),
    (r"s", "R"),
    (r"r_?(\d)", r"rho_\1"),
)


class UnknownName(Unreadable):
    """A word that is no symbol, and no product of symbols."""

    def __init__(self, word: str, expected: Iterable[Quantity] = ()) -> None:
        names = [symbol.name for symbol in expected if symbol.name[1:]]  # fQ is no slip for Q
        close = difflib.get_close_matches(word, names, 1)
        offer = f" Do you mean `{close[0]}`?" if close else ""
        super().__init__(f"I do not know the symbol {code(word)}.{offer}")
        self.word = word


class Own(Quantity):
    """A name of the student's own. The book's symbols are left alone."""

    def __new__(cls, name: str, unit: str = "") -> "Own":
        self: Own = sp.Symbol.__xnew__(cls, name, real=True)
        self.meaning, self.unit, self.valid = "your own quantity", unit, ANY
        self.typical, self.familiar, self.aliases = None, (), ()
        base, mark, subscript = name.partition("_")
        self.written = base + mark + subscript.replace("_", ",")
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, object]]:
        return (self.name, self.unit), {}

    def _hashable_content(self) -> tuple[object, ...]:
        return (*super()._hashable_content(), self.unit)


class Rate(Own):
    """The rate of change of anything, such as dX_nit/dt."""

    def _latex(self, printer: object = None) -> str:
        return rf"\frac{{d{latex_name(self.written[1:-3])}}}{{dt}}"


def is_rate(symbol: Quantity) -> bool:
    """Whether a symbol is zero at steady state."""
    return symbol.name.endswith("_dt")


def book_symbols() -> frozenset[Quantity]:
    """Every symbol of the book."""
    return frozenset(QUANTITIES.values())


class Vocabulary:
    """The `expected` symbols may be typed in any case and run together; `others` come after them.

    A word that is neither may still be one of the book's names, but is not cut up to make some.
    """

    def __init__(
        self, expected: Collection[Quantity] = (), others: Collection[Quantity] = ()
    ) -> None:
        self.expected, self.others = frozenset(expected), frozenset(others) | frozenset(expected)
        self.own: dict[str, Quantity] = {}

    def define(self, word: str, symbol: Quantity | None = None) -> Quantity:
        """Give a word to the student, whatever else it could be read as."""
        return self.own.setdefault(_joined(word), Own(word) if symbol is None else symbol)

    def owns(self, word: str) -> bool:
        """Whether a word is a name of the student's own."""
        return _joined(word) in self.own

    def is_alias(self, word: str) -> bool:
        """Whether a word is only another spelling of one of the question's symbols."""
        return any(word in symbol.aliases for symbol in self.others) and not self.owns(word)

    def borrowed(self, word: str) -> set[Reading]:
        """The expected symbols for which another book might write this word."""
        if word in _spellings(self.others, False) or word.casefold() in _spellings(
            self.expected, True
        ):
            return set()
        names = {hit.expand(ours) for its, ours in _BORROWED if (hit := re.fullmatch(its, word))}
        return {one for name in names for one in _whole(name, _spellings(self.expected, False))}

    def symbols_in(self, word: str) -> Reading:
        """The symbols that a run of letters such as "kdtheta" stands for."""
        for readings in self._readings(word):
            if len(readings) > 1:
                first, second = sorted(" ".join(map(str, reading)) for reading in readings)[:2]
                raise Unreadable(
                    f"{code(word)} could be `{first}` or `{second}`. Which do you mean?"
                )
            if readings:
                return readings.pop()
        raise UnknownName(word, self.expected)

    def _readings(self, word: str) -> Iterator[set[Reading]]:
        """The readings of a word by each rule in turn, the surest rule first."""
        folded = word.casefold()
        own = {name: {symbol} for name, symbol in self.own.items()}
        exact, loose = _spellings(self.expected, False) | own, _spellings(self.expected, True)
        yield _whole(_joined(word), own)
        doubt = _cut(word, exact) if word.isalpha() and word.isupper() else set()  # XR: X_r or X R?
        for readings in (_whole(word, exact), _whole(folded, loose)):
            yield readings and readings | doubt
        yield _cut(word, exact)
        yield self.borrowed(word)
        book = book_symbols()
        named = _whole(word, _spellings(book, False))
        yield {one for one in named if not re.search("_[A-Z]{2}", one[0].name) or "_" in word}
        if re.fullmatch(r"d\w+_dt", word):
            yield {(Rate(word),)}
        yield _cut(folded, loose)
        yield _whole(folded, {name.casefold(): found for name, found in own.items() if name[1:]})
        if len(word) > 2:  # fQ is not f_q
            yield _whole(folded, _spellings(self.others, True))
            yield _whole(folded, _names_in_any_case(book))
        known = _spellings(self.others, False) | own
        capitals = {symbol.name: {symbol} for symbol in book if symbol.name[0].isupper()}
        for spellings in (known, capitals | known):
            yield {reading for reading in _cut(word, spellings) if self._is_likely(word, reading)}
        letters = {letter: {symbol for (symbol,) in self.borrowed(letter)} for letter in "bf"}
        yield _cut(word, letters | exact)

    def _is_likely(self, word: str, reading: Reading) -> bool:
        """Not VSS as V S S, Q_in as Q_i n, or TKN as T K N."""
        strangers = set(reading) - self.others - set(self.own.values())
        by_alias = "".join(map(str, reading)).replace("_", "") != word.replace("_", "")
        cut_short = by_alias and re.search("[a-z]{2}$", word) and len(reading[-1].name) == 1
        return len(set(reading)) == len(reading) and len(strangers) < 2 and not cut_short


class AnyNames(Vocabulary):
    """Every word is a name as it stands, unless it is made of shorter `words` that stand alone."""

    def __init__(self, words: Iterable[str]) -> None:
        super().__init__()
        names = {symbol.name: symbol for symbol in book_symbols()}
        aliases = {alias for symbol in names.values() for alias in symbol.aliases}
        for word in sorted(set(words), key=lambda word: (len(word), word)):
            if _joined(word) in names:
                self.define(word, names[_joined(word)])
            elif word in names or re.fullmatch(r"d\w+_dt", word):
                self.define(word, names.get(word) or Rate(word))
            elif word in aliases or not self._products(word):
                self.define(word)

    def _readings(self, word: str) -> Iterator[set[Reading]]:
        yield {(self.own[_joined(word)],)} if self.owns(word) else self._products(word)

    def _products(self, word: str) -> set[Reading]:
        readings = _cut(word, {name: {symbol} for name, symbol in self.own.items()})
        return {reading for reading in readings if len(set(reading)) == len(reading)}


def _joined(word: str) -> str:
    """P_x_bio and P_{x,bio} are one name."""
    base, mark, subscript = word.partition("_")
    return base + mark + subscript.replace("_", "")


@lru_cache(maxsize=4)
def _names_in_any_case(symbols: frozenset[Quantity]) -> _Spellings:
    """With no underscore left out, so that bCOD is not B_COD."""
    table: _Spellings = {}
    for symbol in symbols:
        for name in (symbol.name, *symbol.aliases):
            table.setdefault(name.casefold(), set()).add(symbol)
    return table


@lru_cache(maxsize=256)
def _spellings(symbols: frozenset[Quantity], any_case: bool) -> _Spellings:
    table: _Spellings = {}
    for names_of in (
        _lookalikes if any_case else lambda q: (),
        lambda q: q.aliases,
        lambda q: (q.name, q.written),
    ):
        found: _Spellings = {}
        for symbol in symbols:
            for name in names_of(symbol):
                if name in symbol.aliases and "_" in name and (any_case or name[-1].isupper()):
                    # Too far-fetched without its underscore: VR is not V_r.
                    found.setdefault(name.casefold() if any_case else name, set()).add(symbol)
                    continue
                for form in (name, re.sub("[_,]", "", name), re.sub("(_.*)[_,]", r"\1", name)):
                    found.setdefault(form.casefold() if any_case else form, set()).add(symbol)
        table |= found  # A symbol's own name outranks another's alias.
    return table


def _lookalikes(symbol: Quantity) -> list[str]:
    """A keyboard has no μ, so students type u. They also take an O for a zero."""
    for_mu = [name[1:] for name in (symbol.name, *symbol.aliases) if name.startswith("mu")]
    return [*for_mu, symbol.name.replace("_O", "_0"), symbol.name.replace("_0", "_o")]


def _whole(word: str, spellings: _Spellings) -> set[Reading]:
    return {(symbol,) for symbol in spellings.get(word, ())}


def _cut(word: str, spellings: _Spellings) -> set[Reading]:
    """The ways to spell out `word` in the fewest symbols. Two are enough to show a doubt."""
    best: list[list[Reading]] = [[()]]
    for end in range(1, len(word) + 1 if len(word) <= 40 else 0):
        ways = [
            (*before, symbol)
            for start in range(end)
            for symbol in spellings.get(word[start:end], ())
            for before in best[start]
        ]
        fewest = min(map(len, ways), default=0)
        best.append([way for way in ways if len(way) == fewest][:2])
    return set(best[-1]) - {()}
