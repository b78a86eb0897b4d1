"""Refuse a table whose rows may come from different plants, trains or sampling points."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from asp_lib.records import dates, numbers
from asp_lib.records.headings import EFFLUENT_LABEL
from asp_lib.records.layout import Field, Table, folded
from asp_lib.records.request import Request, one_to_a_line

TITLES = "Title above the rows"
# Under such a heading, any value is a label, even a number or one that stands only once.
_PLACE = re.compile(r"(?i)(plant|works|site|station|location|facility)[ _]?(id|code|name|no\.?)?")
_MOST_LISTED = 20


def labels_in(field: Field) -> list[str]:
    """Each row's label, if the column holds text or numbers its groups. Otherwise nothing."""
    sample = field.sample()
    if numbers.readings(sample):
        found = sorted(field.values()) if len(sample) == 1 else [""]
        if found != list("123456789"[: len(found)]) and not _PLACE.fullmatch(field.text):
            return []
    elif not sample or any(dates.readings(sample)) or dates.clock(sample):
        return []
    spelt = {value: folded(value) for value in field.values()}
    return [spelt.get(cell, "") for cell in field.unmerged()]


def recur(labels: list[str]) -> bool:
    """Whether the labels sort the rows into groups, unlike remarks or the names of samples."""
    counts = Counter(labels)
    recurring = sum(count for label, count in counts.items() if label and count > 1)
    groups = sum(count > 1 or count > len(labels) / 4 for count in counts.values())
    return groups > 1 and recurring > max(len(labels) / 10, (len(labels) - counts[""]) / 2)


def _follow(labels: list[str], known: Sequence[object]) -> bool:
    return bool(known) and len({*zip(known, labels, strict=True)}) == len({*known})


def follow_the_date(labels: list[str], times: list[datetime]) -> bool:
    """Whether the labels name weekdays, months, seasons or shifts, in any language."""
    if not times:
        return False
    days, kinds = {*zip(map(datetime.date, times), labels, strict=True)}, len({*labels})
    own = ((label, f"{d:%A %a %B %b} {d.month} {d.isocalendar().week}") for d, label in days)
    if all(label in names.lower().split() for label, names in own):
        return True
    # Two or three plants may each have their own weekday, month or hour. But they do not each take
    # one long stretch of the week, year or day, over and over.
    rows = sorted(zip(times, labels, strict=True))
    comes_round = len(list(groupby(label for _, label in rows))) >= 2 * kinds
    for part in (datetime.weekday, lambda time: time.month, datetime.time):
        cycle = [*map(part, times)]
        if _follow(labels, cycle):
            in_turn = [label for _, label in sorted({*zip(cycle, labels, strict=True)})]
            long = min(Counter(in_turn).values()) > 1
            stretches = long and len(list(groupby(in_turn))) <= kinds + 1
            if (stretches and comes_round) or (kinds > 3 and part is not datetime.time):
                return True
    return False


def mixed(others: list[Field], times: list[datetime], picked: list[str]) -> Field | None:
    """A column that sorts the rows into groups, beyond those that `rows=` has `picked`."""
    records = Counter(zip(times, picked, strict=False))
    repeats, most = records.total() - len(records), max(records.values(), default=0)

    def sorts(field: Field) -> bool:
        labels = labels_in(field)
        kinds = {*labels}
        if len(kinds) > 1 and _follow(labels, picked):
            return False  # It only gives other names to what was picked.
        if any(map(EFFLUENT_LABEL.fullmatch, kinds)):
            return True
        if _PLACE.fullmatch(field.text):
            return len(kinds - {""}) > 1
        titled = field.text == TITLES and len(kinds) > 1
        return (titled or recur(labels)) and not follow_the_date(labels, times)

    def tells_apart_one_date(field: Field) -> bool:
        if repeats <= records.total() / 20 or len(field.values()) > 2 * most:
            return False
        return len({*zip(times, picked, field.cells, strict=True)}) > len(records) + 0.9 * repeats

    found = [*filter(sorts, others)] or [*filter(tells_apart_one_date, others)]
    return max(found, key=lambda f: len(f.sample()), default=None)  # A name says more than a code.


def refusal(table: Table, field: Field, date: Field | None, request: Request) -> str:
    choice = table.choice(field)
    values = list({folded(value): value for value in field.values()}.values())
    options = [request.plus("rows", {choice: value}) for value in values[:_MOST_LISTED]]
    if len(values) > _MOST_LISTED:
        options.append(f"and {len(values) - _MOST_LISTED:,} more")
    message = (
        f"By the column {field.text!r}, the rows may come from different places. Find out which, "
        f"if any, is the plant's raw sewage, and keep that:{one_to_a_line(options)}\n"
        "If trains side by side share the sewage, list just those in square brackets, and give "
        "add=True.\nIf every row is the whole flow of one plant, set the column aside:\n"
        f"  ignore={[*request.ignore, choice]}"
    )
    if date and date.text == date.typed and all(map(dates.clock, values)):
        timed = request.plus("columns", {"date": [table.choice(date), choice]})
        message += f"\nIf it is the hour of the day, join it to the date:\n  {timed}"
    return message
