"""The files that `mark` is asked to read and to write."""

from dataclasses import dataclass
from pathlib import Path

from asp_tutor.files import require_folder, require_place
from asp_tutor.marking.tables import require_writable


@dataclass(frozen=True)
class Files:
    """As the command's options name them. `column` and `into` are the roster's headings."""

    source: Path
    output: Path
    roster: Path | None = None
    column: str | None = None
    adjust: Path | None = None
    feedback: Path | None = None
    upload: Path | None = None
    into: str | None = None
    overwrite: bool = False

    @property
    def notes(self) -> Path:
        """What needs the instructor's eye."""
        return self.output.with_stem(f"{self.output.stem}-notes")

    @property
    def lecture(self) -> Path:
        """How the class did."""
        return self.output.with_suffix(".html")

    @property
    def written(self) -> Path:
        """The answers to be marked by hand."""
        return self.output.with_name(f"{self.output.stem}-written.html")

    @property
    def table(self) -> Path:
        """The table to fill in, and to give back as `adjust`."""
        return self.output.with_stem(f"{self.output.stem}-adjust")

    def check(self) -> None:
        """Refuse what cannot be done, before any work is done for it."""
        require_writable(self.output, self.roster, self.overwrite)
        require_writable(self.notes, self.roster, self.overwrite)
        if self.column and not self.roster:
            raise ValueError("--column names a column of the roster, so give --roster too.")
        if (self.upload or self.into) and not (self.upload and self.into and self.roster):
            raise ValueError("For a file to upload, give all of --roster, --upload and --into.")
        if self.upload:
            require_place(self.upload, self.overwrite, "--upload")
        if self.feedback:
            require_folder(self.feedback, "--feedback")

    def holds(self, path: Path) -> bool:
        """Whether a file among the hand-ins is one of these."""
        named = (self.output, self.notes, self.lecture, self.written, self.table)
        given = filter(None, (self.roster, self.adjust, self.upload))
        if any(path.name == own.name and path.resolve() == own.resolve() for own in given):
            return True
        is_page = self.feedback and path.parent.resolve() == self.feedback.resolve()
        return bool(is_page and path.suffix == ".html") or path.name in (own.name for own in named)
