"""Judge a number: read its unit, allow for rounding, and name the slip that leads to it."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from asp_lib.core.substances import substance
from asp_lib.core.units import (
    ImpossibleInput,
    bare,
    convert,
    number_text,
    parse_unit,
    with_unit,
)
from asp_tutor.cards import maths
from asp_tutor.maths.plain_data import single
from asp_tutor.maths.sentences import amount_offered
from asp_tutor.maths.spelling import Unreadable, code
from asp_tutor.questions.verdicts import Answer, Verdict, ask_again, wrong

_THOUSANDS = [1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9]
_FACTORS = {
    1000: "That is out by a factor of 1,000. Remember that 1 mg/L is 1 g/m³, and 1 kg is 1,000 g.",
    10**6: "That is out by a factor of a million. Remember that 1 mg/L is 1 g/m³.",
    24: "That is out by a factor of 24. Have hours and days been mixed?",
    60: "That is out by a factor of 60. Check each unit of time, down to the second.",
    1440: "That is out by a factor of 1,440. Have minutes and days been mixed?",
    100: "That is out by a factor of 100. Has a fraction been mixed with a percentage?",
}


@dataclass(frozen=True)
class Route:
    """A wrong way to an answer. `why` is called only for the route that a student took.

    An `authored` route was written for its question, and its reason is given word for word. One
    that is not `likely` is named only if no likely one fits, and it matches four figures.
    `elsewhere` gives its result for other
    data, to tell one slip that is described twice from two that agree by chance. A slip that
    `breaks_units` gives other powers of 1,000 to a student who works in other units. A route
    that `is_slip` is one that the student's own working could have taken.
    """

    number: float
    why: Callable[[], str]
    elsewhere: Callable[[], float] = lambda: math.nan
    authored: bool = False
    likely: bool = True
    breaks_units: bool = False
    is_slip: bool = True


class Reading(NamedTuple):
    """An answer as a `number` in the question's unit, as it was `typed`, and as it is `shown`."""

    number: float
    typed: float
    typed_unit: str
    shown: str
    comma_in_doubt: bool


def how_to_give_a_number(unit: str, tolerance: float) -> str:
    """What follows "Answer with"."""
    digits = "four" if tolerance < 0.005 else "three"
    spelt = {"": "with no unit", "d": "of days", "h": "of hours"}.get(unit, f"in {unit}")
    return f"a number {spelt}, to {digits} figures"


def accepts(number: float, right: float, tolerance: float) -> bool:
    """One band round the answer, wide enough for three figures, so closer is never worse."""
    return math.isfinite(right) and abs(number - right) <= max(
        tolerance * abs(right), 1.001 * abs(_rounded(right, 3) - right)
    )


def judge(
    given: Answer,
    right: float,
    unit: str,
    *,
    tolerance: float,
    lesson: str,
    routes: Callable[[], Iterable[Route]],
    factors: Sequence[int] = (1000, 24),
) -> Verdict:
    """Mark a number. `factors` are those that the question's units could let in."""
    number, typed, typed_unit, shown, comma_in_doubt = read_number(given, unit)
    if comma_in_doubt and abs(number) > 30 * abs(right):
        raise Unreadable("Is that comma a decimal point? Write the number without one.")

    def slip(why: str, mistake: str | None = None, is_slip: bool = True) -> Verdict:
        return replace(wrong(why, shown, mistake), one_slip=is_slip)

    if accepts(number, right, tolerance):
        named, wanted = substance(typed_unit), substance(unit)
        if named and wanted and named != wanted:
            why = f"The number is right, but it is an amount of {wanted}, not of {named}."
            return slip(why)
        return Verdict(True, f"{with_unit(right, unit)}. {lesson}", read_as=shown)

    known = list(routes())
    matches = _matches(known, number, typed, right)
    if not typed_unit and not any(route.authored for route in matches):
        for other, by in ((re.sub("^kg", "t", bare(unit)), 1000), (unit or "%", 0.01)):
            if other not in (bare(unit), unit) and _near(number * by, right, tolerance):
                verdict = ask_again(f"That would be right in {other}.", shown).advising(
                    f'If you meant that, type the unit too, as in `"{typed:g} {other}"`. If not, '
                    f"look for a factor of {max(by, 100):,}."
                )
                return replace(verdict, one_slip=True)
    if math.isclose(number, _rounded(right, 2), rel_tol=1e-9) and _figures_in(typed) == 2:
        rounding = Route(number, lambda: "The answer is rounded too far. Carry more figures.")
        matches = [rounding, *matches]
    if not any(route.likely for route in matches):
        for by in factors:
            if _near(number, right * by, tolerance) or _near(number, right / by, tolerance):
                return slip(_FACTORS[by])
        if _near(number, -right, tolerance):
            return slip("The size is right but the sign is not.")
    is_slip = all(route.is_slip for route in matches)
    if len(whys := list(dict.fromkeys(route.why() for route in matches[:3]))) > 1:
        listed = "\n".join(f"- {why}" for why in whys)
        return slip(
            f"More than one slip gives that number. Which is yours?\n\n{listed}", whys[0], is_slip
        )
    if whys:
        return slip(whys[0], is_slip=is_slip)
    for route in sorted(known, key=lambda route: abs(route.number - number)):
        two_figures = math.isclose(number, _rounded(route.number, 2), rel_tol=1e-9)
        if route.authored and (two_figures or _near(number, route.number, 0.005)):
            why = route.why()
            return slip(f"That is close to what a common slip gives. Is it yours? {why}", why)
    side = "high" if number > right else "low"
    size = f"within 5 %, but too {side}" if _near(number, right, 0.05) else f"too {side}"
    verdict = wrong(f"That is {size}, and no single slip that I know gives it.", shown, "")
    return verdict.advising("Go through your working line by line, or ask for a `.hint()`.")


def read_number(given: Answer, unit: str) -> Reading:
    """Read an answer to a question that asks for `unit`, or raise Unreadable."""
    given = single(given)
    if not isinstance(given, str | float | int) or isinstance(given, bool):
        raise Unreadable("That is not one finite number.")
    amount = amount_offered(given if isinstance(given, str) else repr(float(given)), unit)
    try:
        number = float(convert(amount.number, amount.unit, unit)) if amount.unit else amount.number
    except ImpossibleInput:
        cause = "cannot be converted to" if _is_unit(amount.unit) else "is not a unit I know, like"
        raise Unreadable(f"{code(amount.unit)} {cause} {unit or 'a plain number'}.") from None
    if not math.isfinite(number):
        raise Unreadable("That is not one finite number.")
    shown = with_unit(number, unit, 6)
    if amount.unit and bare(amount.unit) != bare(unit) and number != amount.number:
        shown = f"{number_text(amount.number, 6)} {code(amount.unit)} = {shown}"
    if amount.tex:
        shown = f"{maths(amount.tex)} = {shown}"
    in_doubt = amount.comma_in_doubt and not amount.tex
    return Reading(number, amount.number, amount.unit, shown, in_doubt)


def _is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except ImpossibleInput:
        return False
    return True


def _figures_in(typed: float) -> int:
    """How many significant figures a number shows, up to five. Final zeros do not count."""
    return next((n for n in range(1, 5) if _near(_rounded(typed, n), typed, 1e-12)), 5)


def _rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


def _near(number: float, target: float, tolerance: float) -> bool:
    return abs(number - target) <= tolerance * abs(target)


def _matches(known: list[Route], number: float, typed: float, right: float) -> list[Route]:
    """The different slips that give a number, to as many figures as were typed (three at least)."""
    digits = max(_figures_in(typed), 3)
    # Among so many slips, an unlikely one will often match three figures by chance.
    known = [route for route in known if route.likely or digits > 3]
    last = 10.0 ** (math.floor(math.log10(abs(typed))) - digits + 1) / abs(typed) if typed else 0
    for window, scales in ((0.501 * last, [1]), (6e-4, [1]), (max(0.501 * last, 1e-4), _THOUSANDS)):
        found = [
            route
            for route in known
            for by in (scales if route.breaks_units or len(scales) == 1 else ())
            if abs(route.number * by - number) <= window * abs(number) + 1e-12 * abs(right)
        ]
        if found:
            break
    distinct: list[tuple[Route, float]] = []
    for route in [route for route in found if route.likely] or found:
        other = route.elsewhere()
        if route.authored or not any(_near(other, seen, 2e-3) for _, seen in distinct):
            distinct.append((route, other))
    return [route for route, _ in distinct]
