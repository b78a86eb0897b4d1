"""The one number that a sentence offers, as in "The rate is 0.246 /d at 20 °C"."""

import re
from contextlib import suppress

from asp_lib.core.units import ImpossibleInput, convert, parse_unit
from asp_tutor.maths.reading import Amount, read_amount
from asp_tutor.maths.spelling import Unreadable, plain

_CONDITIONS = r"at|for|with|of|in|when|after|if"
_LINKS = r"is|are|was|be|would|will|which|and|but|so|because|since|as|to|from|needed|required|long"
# A unit runs to the next of these, so that no part of it can be passed over.
_CLAUSE = re.compile(rf"(?i)\s(?=(?:{_CONDITIONS}|{_LINKS})\b)|[,.;:!](?=\s|$)")
_LEAD = re.compile(r"(?i)\s*(?:(?!(?:ln|log|log10|exp|sqrt|pi)\b)[a-z][\w']*\s+(?!=))*")
_WORDS = re.compile(r"[A-Za-z]{2}\b.*\d|\d.* [A-Za-z]{2}")
_NUMBER = re.compile(r"(?<![\w^])(?<!\^\()\d")
_A_NAME = re.compile(r"(?i)\b(tank|step|section|exercise|chapter) \d[\d.]*")
_HARMLESS = re.compile(r"(?i)\s+or (?:more|less|so)\b")
_CHANGES_IT = re.compile(
    r"(?i)n't\b|\b(?:not|no|never|cannot|neither|nor|or|except|wrong|twice|double|triple|"
    r"half(?!.sat)|third|quarter|tenth|minus|negative|plus|times|square|cube|inverse|reciprocal|root|"
    r"hundreds?|thousands?|millions?)\b"
)
# After the number, these may be the rest of its unit: "40 m³ of air per day".
_MORE_UNIT = re.compile(r"(?i)[/%]|\b(?:per|each|every|daily|hourly|a day)\b")


def amount_offered(text: str, unit: str) -> Amount:
    """A number or a sum with its unit, which may stand alone or have words round it."""
    with suppress(Unreadable, ImpossibleInput):
        if (alone := read_amount(text)).unit:
            convert(1.0, alone.unit, unit)
        return alone
    return _in_sentence(text, unit) if _WORDS.search(text) else read_amount(text)


def _in_sentence(text: str, unit: str) -> Amount:
    """The answer in a sentence. Any other number must be a condition, in another kind of unit."""
    offered: list[Amount] = []
    words: list[str] = []
    for clause in _CLAUSE.split(_HARMLESS.sub("", _A_NAME.sub(r"\1", plain(text)))):
        if not _NUMBER.search(clause):
            words.append(clause)
            if offered and _MORE_UNIT.search(clause):
                raise Unreadable("Put the whole unit straight after the number.")
            continue
        lead = _LEAD.match(clause)[0]  # type: ignore[index]
        words.append(lead)
        amount = read_amount(clause.removeprefix(lead))
        is_condition = re.match(rf"(?i)\s*(?:{_CONDITIONS}|and)\b", lead)
        if not (is_condition and _is_of_another_kind(amount.unit, unit)):
            offered.append(amount)
    if len(offered) > 1:
        raise Unreadable("That has more than one number that could be your answer.")
    if not offered or _CHANGES_IT.search(" ".join(words)):
        raise Unreadable("I cannot tell which number that comes to.")
    if not offered[0].unit and any(map(_names_a_unit, words)):
        raise Unreadable("Put the unit straight after the number.")
    return offered[0]


def _is_of_another_kind(typed: str, unit: str) -> bool:
    try:
        return bool(typed) and not parse_unit(typed).is_compatible_with(parse_unit(unit or "%"))
    except ImpossibleInput:  # A word that is no unit may hide another answer.
        return False


def _names_a_unit(clause: str) -> bool:
    """Whether some words are like "in hours"."""
    try:
        return bool((found := re.search(r"(?i)\bin (\S+)", clause)) and parse_unit(found[1]))
    except ImpossibleInput:
        return False
