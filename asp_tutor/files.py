"""Write several files so that either all of them appear, or nothing changes."""

import filecmp
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4


class Batch:
    """Files that wait in a hidden folder beside their places. Use it through `all_or_nothing`."""

    def __init__(self, overwrite: bool, inputs: Iterable[Path]) -> None:
        self._overwrite = overwrite
        self._inputs = {path.resolve() for path in inputs}
        self._waiting: dict[Path, Path] = {}  # for each place. No file there means "remove it".
        self._hidden: dict[Path, Path] = {}  # for each folder
        self._made: list[Path] = []

    def write(self, path: Path, content: bytes | Iterable[str], option: str = "--output") -> None:
        """Add a file. `option` is the one that gives it another name."""
        waiting = self._reserve(path, option)
        if isinstance(content, bytes):
            waiting.write_bytes(content)
        else:
            with waiting.open("w", encoding="utf-8", errors="replace", newline="") as file:
                file.writelines(content)
        if not (self._overwrite or (path.exists() and filecmp.cmp(waiting, path, shallow=False))):
            require_absent(path, option)

    def remove(self, path: Path, option: str = "--output") -> None:
        """Take away a file of an earlier run, unless this run has written it again."""
        if path.resolve() not in self._waiting:
            if not self._overwrite:
                require_absent(path, option)
            self._reserve(path, option)

    def commit(self) -> None:
        """Put every file in its place. What it replaces is kept until all are there."""
        begun = []
        try:
            for place, waiting in self._waiting.items():
                begun.append((place, waiting.with_suffix(".old"), place.exists()))
                if place.exists():
                    os.replace(place, waiting.with_suffix(".old"))
                if waiting.exists():
                    os.replace(waiting, place)
        except BaseException:
            hidden, self._hidden = self._hidden, {}  # If this fails too, the old files must stay.
            for place, old, existed in begun:
                if old.exists():
                    os.replace(old, place)
                elif not existed:
                    place.unlink(missing_ok=True)
            self._hidden = hidden
            raise

    def tidy(self) -> None:
        """Remove the hidden folders, and any new folder that is still empty."""
        for hidden in self._hidden.values():
            shutil.rmtree(hidden, ignore_errors=True)
        for folder in reversed(self._made):
            with suppress(OSError):
                folder.rmdir()

    def _reserve(self, path: Path, option: str) -> Path:
        place = path.resolve()
        if place in self._inputs:
            raise ValueError(f"{path} is one of this command's inputs. Give {option} another name.")
        if place in self._waiting:
            raise ValueError(f"{path} would be written twice. Give {option} another name.")
        if place.is_dir():
            raise ValueError(f"{path} is a folder. Give {option} another name.")
        if (folder := place.parent) not in self._hidden:
            self._made += [each for each in reversed(place.parents) if not each.exists()]
            folder.mkdir(parents=True, exist_ok=True)
            # Not mkdtemp: on Windows, files would keep its private permissions.
            self._hidden[folder] = folder / f".writing-{uuid4().hex}"
            self._hidden[folder].mkdir()
        self._waiting[place] = self._hidden[folder] / str(len(self._waiting))
        return self._waiting[place]


@contextmanager
def all_or_nothing(overwrite: bool = False, inputs: Iterable[Path | None] = ()) -> Iterator[Batch]:
    """A batch that is written if the block ends well. It never replaces one of the `inputs`."""
    batch = Batch(overwrite, filter(None, inputs))
    try:
        yield batch
        batch.commit()
    finally:
        batch.tidy()


def require_absent(path: Path, option: str = "--output") -> None:
    """Refuse to replace a file."""
    if path.exists():
        raise ValueError(f"{path} exists. Give {option} another name, or add --overwrite.")


def require_place(path: Path, overwrite: bool, option: str = "--output") -> None:
    """Refuse a name that cannot or may not be written, before any work is done for it."""
    if not path.parent.is_dir():
        raise ValueError(f"There is no folder {path.parent} to write {path.name} in.")
    if not overwrite:
        require_absent(path, option)


def require_folder(folder: Path, option: str) -> None:
    """Refuse a folder that a file stands in the way of."""
    if any(path.is_file() for path in (folder, *folder.parents)):
        raise ValueError(f"{option} needs a folder, and {folder} cannot be one.")
