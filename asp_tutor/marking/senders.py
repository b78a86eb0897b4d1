"""What a file's path says about who handed it in."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from asp_tutor.marking.hand_in import HandIn

# How each site starts the name of a file or a folder.
_SITES = [
    (site, re.compile(pattern))
    for site, pattern in (
        ("Moodle", r"(?:Participant|(?P<name>.+?))_(?P<number>\d+)_assignsubmission_"),
        ("Blackboard", r"(?P<number>.+)_attempt_\d{4}-"),  # the title, and then the username
        ("Brightspace", r"(?P<number>\d+)-\d+ - (?P<name>.+?) - "),
        ("Canvas", r"(?:LATE_)?anon_(?P<number>[^_]+)_(?P<file>\d+)_"),
        ("Canvas", r"(?P<name>.+?)_(?:(?i:late)_)?(?P<number>\d+)_(?P<file>\d{3,})_"),
    )
]
# What tells one person's folders apart, and so does not tell people apart.
_OCCASION = re.compile(
    r"(?i)\(\d+\)|\.zip$"
    r"|(?<![a-z])(attempt|try|version|v|draft|final|late|on.?time|resubmi[a-z]+|copy|week|"
    r"chapter|ch)(?![a-z])[\W_]*\d*"
)
_ATTEMPT = re.compile(r"(?i)attempt[ _-]?(\d{1,4}(?:-\d{1,4})*)")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DATED = re.compile(rf" - ({'|'.join(_MONTHS)})\w* (\d\d?), (\d{{4}}) (\d\d?)(\d\d) ([AP])M")
_LATE = re.compile(r"(?i)(?<![^\W_])late(?![^\W_])")
_LONGEST_NAME = 10  # runs of letters or of digits, in a name or an id


class Sender(NamedTuple):
    """A course `site`'s own `number` for a person, and its `name` for them if it gives one.

    With no site, `name` is a folder that holds one id's notebooks. That may be unknown, too.
    """

    site: str = ""
    number: str = ""
    name: str = ""

    def __str__(self) -> str:
        return f"{self.name or self.site} {self.number}".strip()

    @property
    def numbers(self) -> list[str]:
        """What a roster may call this person. Blackboard's title can have underscores in it."""
        parts = self.number.casefold().split("_")
        return ["_".join(parts[start:]) for start in range(len(parts))]


def is_late(path: str) -> bool:
    """Whether the path has the word "late" in it, as Canvas puts it there."""
    return bool(_LATE.search(path))


def attempt(path: str) -> list[int]:
    """The date that Blackboard or Brightspace gives, or a number after "attempt", or nothing."""
    if found := _DATED.search(path):
        month, day, year, hour, minute, half = found.groups()
        hours = int(hour) % 12 + (12 if half == "P" else 0)
        return [int(year), _MONTHS.index(month) + 1, int(day), hours, int(minute)]
    found = _ATTEMPT.search(path)
    return list(map(int, found[1].split("-"))) if found else []


def senders(works: Sequence[HandIn], others: Iterable[str] = ()) -> dict[str, Sender]:
    """Who sent each notebook, and each of the `others` among the files, by its path."""
    ids: dict[PurePosixPath, set[str]] = defaultdict(set)
    counts: Counter[PurePosixPath] = Counter()
    for work in works:
        for folder in PurePosixPath(work.file).parents:
            ids[folder] |= {work.key} - {""}
            counts[folder] += 1

    def own_folder(path: str) -> Sender:
        folders = reversed(PurePosixPath(path).parents)
        own = (f for f in folders if len(ids[f]) <= 1 and counts[f] < len(works))
        names = (_OCCASION.sub("", folder.name).strip(" _-") for folder in own)
        return Sender(name=next(filter(None, names), ""))

    paths = [*(work.file for work in works), *others]
    by_site = _by_site(paths)
    return {path: by_site.get(path) or own_folder(path) for path in paths}


def _by_site(paths: Iterable[str]) -> dict[str, Sender]:
    found = {path: match for path in paths if (match := next(_matches(path), None))}
    # Canvas numbers each file once. "week_3_2026_ab123" and "week_3_2026_cd456" are not its names.
    named = {match.string: match.groupdict().get("file") for _, match in found.values()}
    shared = {file for file, count in Counter(named.values()).items() if file and count > 1}
    return {
        path: Sender(site, match["number"], match.groupdict().get("name") or "")
        for path, (site, match) in found.items()
        if named[match.string] not in shared
    }


def _matches(path: str) -> Iterator[tuple[str, re.Match[str]]]:
    """From the outside in, since the site names the outside and a student names the inside."""
    for part in path.split("/"):
        yield from ((site, match) for site, start in _SITES if (match := start.match(part[:500])))


class Directory:
    """Finds students in a piece of text, in a time that does not depend on how many they are."""

    def __init__(self, names: Mapping[str, Sequence[str]]) -> None:
        self._words = {student: _parts(" ".join(name)) for student, name in names.items()}
        self._ids: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self._names: dict[str, list[str]] = defaultdict(list)
        for student, words in self._words.items():
            # A short number is more likely to be a chapter's, a copy's or a year's.
            if not (student.isdigit() and len(student) < 5):
                self._ids[_parts(student)].append(student)
            for spelling in {"".join(words[at:] + words[:at]) for at in range(len(words))}:
                if len(spelling) > 2:
                    self._names[spelling].append(student)

    def named_in(self, text: str) -> list[str]:
        """The ids that `text` holds, or else those with the longest name that it holds."""
        runs = _runs(text)
        if ids := [student for run in runs for student in self._ids.get(run, ())]:
            return list(dict.fromkeys(ids))
        spellings = [spelling for run in runs if (spelling := "".join(run)) in self._names]
        return self._names[max(spellings, key=len)] if spellings else []

    def is_unlike(self, name: str, student: str) -> bool:
        """Whether a person's name has no word of a student's. A group's name may hold digits."""
        letters = "".join(_parts(name))
        words = [word for word in self._words.get(student, ()) if len(word) > 1]
        return letters.isalpha() and bool(words) and not any(word in letters for word in words)


def holds_id(text: str, student: str) -> bool:
    """Whether an id stands in `text`, and is not part of a longer word or number there."""
    return _parts(student) in _runs(text)


def _runs(text: str) -> list[tuple[str, ...]]:
    parts = _parts(text)
    return [
        parts[start:end]
        for start in range(len(parts))
        for end in range(start + 1, min(start + _LONGEST_NAME, len(parts)) + 1)
    ]


def _parts(text: str) -> tuple[str, ...]:
    """Runs of letters and runs of digits, without the accents that a website may drop."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return tuple(re.findall(r"\d+|[^\W\d_]+", plain))
