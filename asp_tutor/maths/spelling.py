"""From the many ways of writing maths to one plain form, and back into a sentence."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST = 600  # characters in one line

_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεηθκμνπρστφω"}
_GREEK |= {"λ": "lambda", "Θ": "theta", "Δ": "Delta", "Ω": "Omega", "∞": "inf", "∂": "d"}
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐", "-")
    | dict.fromkeys("×·⋅∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("$`&✓✔∎□", " ")
    | {"≈": "=", "√": " sqrt "}
    | _GREEK
)
# In ordinary quotes Python has already turned the \t of \theta into a tab, and so on.
_ESCAPED = re.compile("\f(?=rac)|\t(?=heta|imes|ext|frac)|\b(?=eta)|\a(?=lpha|pprox)|\r(?=ight|ho)")
_REWRITES = [
    (r"\\(?:left|right|displaystyle|big|Big|quad|boxed)(?![a-z])|\\[,;:! \\\[\]()]", " "),
    (r"\\(?:math(?:rm|it)|text(?:rm)?|operatorname)\s*\{([^{}]*)\}", r"\1"),
    (r"\\(?:cdot|times)|(?<= )times(?= )", "*"),
    (r"(?<= )(?:over|divided by)(?= )|\\div\b", "/"),
    (r"(?<= )plus(?= )", "+"),
    (r"(?<= )minus(?= )", "-"),
    (r"\\partial\s*", "d"),
    (r"\\approx|[=:]=|(?<= )equals(?= )", "="),
    (r"_\s*[{(]\s*\\?([\w, ]*)[})]", lambda found: "_" + re.sub("[, ]", "", found[1]) + " "),
    (r"(?<=[A-Za-z]),(?=min|max)", "_"),
    (r"(_\w+),(?=[A-Za-z]+\b)", r"\1_"),
    (r"\{,\}", ","),
    (r"\\[dt]?frac", " frac "),
    (r"\\(?=[A-Za-z%])", " "),
    (r"\b(?:sp|sympy|np|numpy|math)\.", ""),
    (r"\*\*", "^"),
    (r"^\s*Eq\((.*), (.*)\)\s*$", r"\1 = \2"),
    (r"frac \{\s*d\s*\}\{\s*dt\s*\}|\bd\s*/\s*dt\b", "d/dt"),
    (r"frac \{\s*d\s*([^{}]+)\}\{\s*dt\s*\}", r"d(\1)/dt"),
    (
        r"(?<!_)d\(([^()=]+)\)\s*/\s*dt\b|\bd/dt\s*(?:\(([^()=]+)\)|(\w+))",
        lambda found: " d" + re.sub(r"\W", "", found[1] or found[2] or found[3]) + "_dt ",
    ),
    (r"(?<!_)d([A-Za-z]\w*)\s*/\s*dt\b", r" d\1_dt "),
    (r"\bF\s*/\s*M\b", "FM"),
]


class Unreadable(ValueError):
    """An answer that cannot be marked as it stands. The message says how to write it."""


def restore_backslashes(text: str) -> str:
    """`text` with the LaTeX commands that Python took for control characters."""
    return _ESCAPED.sub(lambda found: "\\" + "ftbar"["\f\t\b\a\r".index(found[0])], text)


def plain(text: str) -> str:
    """Unicode, LaTeX and Python spellings, rewritten in ASCII with ^ for a power."""
    if len(text) > LONGEST:
        raise Unreadable(f"That is too long. I read up to {LONGEST} characters in a line.")
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^(\g<0>)", restore_backslashes(text))
    text = re.sub("(?<!_)[₀-₉ₐ-ₜ]+", r"_\g<0>", text)
    text = unicodedata.normalize("NFKC", text)[: 2 * LONGEST].translate(_SIGNS)
    text = " ".join(text.split())
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return text.strip()


def code(text: object, longest: int = 80) -> str:
    """A student's text as Markdown code, in which nothing is markup or maths."""
    shown = " ".join(str(text).split()).translate(str.maketrans("`$<>|", "'＄‹›¦"))
    more = "…" if len(shown) > longest else ""
    return f"`{shown[:longest]}{more}`" if shown else "nothing"


def listed(symbols: Iterable[object]) -> str:
    """Symbols as a student types them, in alphabetical order."""
    names = sorted((str(symbol).replace("_dt", "/dt") for symbol in symbols), key=str.casefold)
    return joined(f"`{name}`" for name in names)


def joined(parts: Iterable[str]) -> str:
    """The parts as "a, b and c"."""
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last
