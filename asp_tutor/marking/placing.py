"""Whose each notebook is. The course site says who sent it; the id inside only picks its numbers.

Where the two disagree, or two senders cannot be told apart, the work is held in a row of its own.
"""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from asp_tutor.marking.class_list import ClassList
from asp_tutor.marking.hand_in import HandIn
from asp_tutor.marking.notes import Note
from asp_tutor.marking.senders import Directory, Sender, holds_id
from asp_tutor.marking.students import Student
from asp_tutor.questions.exercises import student_name

_MOST_COMPARISONS = 100_000  # of unknown ids with absent students', to suggest a match


class _Proof(IntEnum):
    """What shows that a sender is the student whose id they typed."""

    NOTHING = 0
    NAME = 1  # in the path
    NUMBER = 2  # the site's, on the roster


@dataclass(eq=False)
class _Claim:
    """The notebooks that one sender sent under one id.

    `suspects` are the students to whom the path points. `doubt` says why the work is held.
    """

    sender: Sender
    key: str
    works: list[HandIn] = field(default_factory=list)
    suspects: Sequence[str] = ()
    proof: _Proof = _Proof.NOTHING
    doubt: str = ""


class Class:
    """The `students` in the roster's order and then the rest, with `notes` on any doubt.

    `settled` has the instructor's word on who sent some files, as an id for each path.
    """

    def __init__(
        self,
        works: Sequence[HandIn],
        senders: Mapping[str, Sender],
        roster: ClassList | None,
        settled: Mapping[str, str],
        sealed: bool,
    ) -> None:
        self.notes: list[Note] = []
        self._senders, self._sealed = senders, sealed
        self._rows: dict[str, Student] = {}
        self._numbers: dict[str, dict[str, str]] = {}
        self._directory = Directory(self._enrol(roster) if roster else {})
        self._listed = set(self._rows)

        works = sorted((work for work in works if work.asked), key=lambda work: work.file)
        owners = self._by_instructor(works, settled)
        claims = self._claims([work for work in works if work not in owners])
        self._doubt_two_ids(claims)
        self._doubt_rivals(claims, owners)
        self._place_nameless(claims)
        for claim in (claim for claim in claims if not claim.doubt):
            owners |= {w: w.student or self._row_of(claim.key) for w in claim.works}
        for work in sorted(owners, key=lambda work: (student_name(owners[work]), work.file)):
            key = student_name(owners[work])
            self._rows.setdefault(key, Student(owners[work], sealed)).works.append(work)
            if not work.student and work.marks:
                note = "It has no id, so it is marked with the class's numbers."
                self.notes.append(Note(self._rows[key].id, work.file, "", note))
        held = [self._hold(claim) for claim in claims if claim.doubt and _has_work(claim)]
        self.students = [*self._rows.values(), *held]
        self._also_called = {work.file: row for row in self.students for work in row.works}
        self._also_called |= {row.id: row for row in held}
        self.notes += [note for student in self.students for note in student.notes_on_repeats()]
        if roster:
            self.notes += self._against_roster()

    def find(self, student: str) -> Student | None:
        """The row of the student with this id, or the row with this label or this file."""
        return self._rows.get(student_name(student)) or self._also_called.get(student)

    def sender_of(self, file: str) -> str:
        """The id of the one student to whom a file's path points, or else ""."""
        suspects = self._suspects(self._senders[file], file)[0]
        return self._row_of(suspects[0]) if len(suspects) == 1 else ""

    def _row_of(self, key: str) -> str:
        return self._rows[key].id if key in self._rows else key

    def _enrol(self, roster: ClassList) -> dict[str, list[str]]:
        """Give each student a row, and return their names."""
        keys, names = list(map(student_name, roster.ids)), {}
        for place, (key, student) in enumerate(zip(keys, roster.ids, strict=True)):
            if key in self._rows:
                self.notes.append(Note(student, "", "", "On the roster twice. It has one row."))
                continue
            self._rows[key] = Student(student, self._sealed, details=roster.rows[place])
            names[key] = roster.names[place]
            if late := roster.late[place]:
                note = f'The roster says "{late}". No marks have been taken off.'
                self.notes.append(Note(student, "", "", note))
        for site, numbers in roster.numbers.items():
            self._numbers[site] = dict(zip(map(str.casefold, numbers), keys, strict=True))
        return names

    def _by_instructor(
        self, works: Sequence[HandIn], settled: Mapping[str, str]
    ) -> dict[HandIn, str]:
        """The word on one file holds for all that its sender sent, by a site or under its id."""

        def source(work: HandIn) -> object:
            sender = self._senders[work.file]
            return sender if sender.site else (sender, work.key) if sender.name else work

        known = {source(work): settled[work.file] for work in works if work.file in settled}
        return {w: settled.get(w.file, known[source(w)]) for w in works if source(w) in known}

    def _suspects(self, sender: Sender, file: str) -> tuple[list[str], bool]:
        """To whom a path points, and whether the site's own number says so."""
        if sender.site in self._numbers and (sender.name or sender.site != "Canvas"):
            numbers = self._numbers[sender.site]
            return [numbers[number] for number in sender.numbers if number in numbers][:1], True
        if sender.site:  # Its name for the sender outranks the name that a student gave the file.
            return self._directory.named_in(_called(sender)), False
        return self._directory.named_in(sender.name) or self._directory.named_in(file), False

    def _claims(self, works: Sequence[HandIn]) -> list[_Claim]:
        claims: dict[tuple[Sender, str], _Claim] = {}
        for work in works:
            sender = self._senders[work.file]
            suspects, by_number = self._suspects(sender, work.file)
            if not any(sender) and not (work.key and work.key in (suspects or [work.key])):
                sender = Sender(name=work.file)  # Loose files go together only by their id.
            place = sender._replace(name=sender.name.casefold()), work.key
            if place not in claims:
                claims[place] = _Claim(sender, work.key, suspects=suspects)
                self._weigh(claims[place], by_number)
            claims[place].works.append(work)
        return list(claims.values())

    def _weigh(self, claim: _Claim, by_number: bool) -> None:
        """Hold what the path says against the id."""
        sender, key, suspects = claim.sender, claim.key, claim.suspects
        if by_number and suspects and key in ("", *suspects):
            claim.key, claim.proof = suspects[0], _Proof.NUMBER
        elif not key:
            claim.doubt = "It has no id."
        elif by_number and suspects:
            claim.doubt = f"{sender.site} says that {self._row_of(suspects[0])} sent it."
        elif by_number and key in self._listed:
            claim.doubt = f"{sender.site} says that its sender is not on the roster."
        elif key in suspects or (not suspects and holds_id(_called(sender), key)):
            claim.proof = _Proof.NAME
        elif suspects:
            claim.doubt = "Its name and the id inside it disagree."
        elif sender.site and self._directory.is_unlike(sender.name, key):
            claim.doubt = f"{sender.site}'s name for its sender is not the roster's for that id."

    def _doubt_two_ids(self, claims: Sequence[_Claim]) -> None:
        by_sender = defaultdict(list)
        for claim in claims:
            if claim.sender.site and claim.key:
                by_sender[claim.sender].append(claim)
        for own in (own for own in by_sender.values() if len(own) > 1):
            for claim in (claim for claim in own if not claim.proof and not claim.doubt):
                claim.doubt = "Its sender also sent work under another id."

    def _doubt_rivals(self, claims: Sequence[_Claim], settled: Mapping[HandIn, str]) -> None:
        """Of the senders under one id, the one with the best proof keeps it, if there is one."""
        taken = {
            (work.key, self._senders[work.file].site): work
            for work, owner in settled.items()
            if student_name(owner) == work.key
        }
        by_id = defaultdict(list)
        for claim in claims:
            rival = taken.get((claim.key, claim.sender.site))
            is_outranked = claim.proof < (_Proof.NUMBER if claim.sender.site else _Proof.NAME)
            if rival and is_outranked and any(claim.sender) and not claim.doubt:
                claim.doubt = f"Another sender used this id: see {rival.file}."
            if not claim.doubt:
                by_id[claim.key].append(claim)
        for rivals in (rivals for rivals in by_id.values() if len(rivals) > 1):
            proof = max(claim.proof for claim in rivals)
            best = [claim for claim in rivals if claim.proof == proof]
            keeps = len(best) == 1 or _are_one_person(best)
            for claim in (claim for claim in rivals if claim.proof < proof or not keeps):
                other = next(each for each in (*best[:2], *rivals[:2]) if each is not claim)
                claim.doubt = f"Another sender used this id: see {other.works[0].file}."

    def _place_nameless(self, claims: Sequence[_Claim]) -> None:
        """A notebook with no id goes where the rest of its sender's work has gone."""
        placed = {c.sender: c.key for c in claims if c.sender.site and not c.doubt}
        for claim in claims:
            if not claim.key and claim.sender in placed:
                claim.key, claim.doubt = placed[claim.sender], ""

    def _hold(self, claim: _Claim) -> Student:
        first = claim.works[0]
        label = f"{first.student or 'no id'} ({claim.sender if any(claim.sender) else first.file})"
        for key in (key for key in (claim.key, *claim.suspects) if key in self._rows):
            self._rows[key].waiting |= not self._rows[key].works or [key] == claim.suspects
        others = [self._row_of(key) for key in claim.suspects if key != claim.key]
        is_said = any(other in claim.doubt.split() for other in others)
        lead = f" Its name suggests {' or '.join(others[:3])}." if others and not is_said else ""
        note = (
            f'{claim.doubt}{lead} It is kept apart in the row "{label}", and has no page. Say '
            "whose it is with --adjust."
        )
        self.notes.append(Note(first.student, first.file, "", note))
        return Student(label, self._sealed, claim.works, held=True)

    def _against_roster(self) -> Iterator[Note]:
        rows = self._rows.items()
        absent = {key: row.id for key, row in rows if not (row.works or row.waiting)}
        strangers = {key: row for key, row in rows if key not in self._listed}
        unpadded = {key.lstrip("0"): key for key in absent}
        can_compare = len(absent) * len(strangers) <= _MOST_COMPARISONS
        for key, row in strangers.items():
            close = [unpadded[key.lstrip("0")]] if key.lstrip("0") in unpadded else []
            if can_compare and not close:
                close = difflib.get_close_matches(key, absent, 1, 0.75)
            guess = f" Is it {absent[close[0]]}? Say so with --adjust." if close else ""
            note = f"The id is not on the roster, so its row is at the end.{guess}"
            yield Note(row.id, row.works[0].file, "", note)
        for student in absent.values():
            yield Note(student, "", "", "No notebook was found for this student.")
        for row in (row for _, row in rows if row.waiting):
            yield Note(
                row.id, "", "", "Work that may be theirs is kept apart, so there is no total."
            )


def _called(sender: Sender) -> str:
    """The words in which a path names its sender. Blackboard's number is a username."""
    return sender.number if sender.site == "Blackboard" else sender.name


def _has_work(claim: _Claim) -> bool:
    """An untouched copy of the notebook is nobody's."""
    return any(work.student or work.marks for work in claim.works)


def _are_one_person(claims: Sequence[_Claim]) -> bool:
    """Whether every path points to the one student alone, and no site tells the senders apart."""
    by_site = {c.sender.numbers[-1] for c in claims if c.sender.site}
    return len(by_site) <= 1 and all(c.proof and len(c.suspects) <= 1 for c in claims)
