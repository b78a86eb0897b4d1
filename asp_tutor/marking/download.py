"""The files in a course website's download: a folder or a zip, with any zips inside it."""

import io
import math
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

MB = 10**6
LARGEST_NOTEBOOK = 25 * MB
LARGEST_INNER_ZIP = 200 * MB  # packed or unpacked; it is held in memory
DEEPEST_ZIP = 2  # zips inside the download, one within another
MOST_FILES = 20_000
MOST_FILES_IN_INNER_ZIP = 2_000
MOST_NOTEBOOKS = 5_000
MOST_BYTES = 5_000 * MB  # of notebooks and inner zips, unpacked

_INDEX_ENTRY = 500  # bytes in a zip's index for one file, with room for a long path
_LONGEST_ENDING = 70_000  # bytes after the index, with the longest comment
_NOTEBOOK = re.compile(r"(?i)\.ipynb(\.txt|\.json)?$")  # Some browsers add an ending.
_ACCESSORY = re.compile(r"(?i)\.(txt|csv|xlsx|md|toml|png|svg)$")
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX(/|$)|(?i:thumbs\.db|desktop\.ini)$)")


@dataclass(frozen=True)
class File:
    """A notebook, which can be `read` until the next file is taken, or a file with a `problem`."""

    name: str
    read: Callable[[], bytes] = bytes
    problem: str = ""

    @property
    def is_accessory(self) -> bool:
        """Whether it is of a kind that often lies beside a notebook, as a receipt or data do."""
        return bool(_ACCESSORY.search(self.name)) and not _NOTEBOOK.search(self.name)


def files_in(source: Path) -> Iterator[File]:
    """Each notebook, and each other file that is not hidden. Nothing is written."""
    if not source.exists():
        raise ValueError(f"There is no folder or zip called {source}.")
    walk = _Walk()
    if source.is_dir():
        yield from walk.folder(source)
    elif _NOTEBOOK.search(source.name):
        yield from walk.entry(source.name, source.stat().st_size, source.read_bytes, 0)
    else:
        with io.FileIO(source) as file, _open_zip(file, str(source), MOST_FILES) as archive:
            yield from walk.zip(archive, "", 0)


class _Walk:
    """Counts what it meets against the limits."""

    def __init__(self) -> None:
        self.files = self.notebooks = self.size = 0

    def folder(self, root: Path) -> Iterator[File]:
        closed: list[OSError] = []
        for folder, inside, names in os.walk(root, onerror=closed.append):
            inside[:] = sorted(name for name in inside if not _HIDDEN.search(name))
            self.count(folder, len(inside) + len(names))
            for path in (Path(folder, name) for name in sorted(names)):
                if path.is_file():
                    name = path.relative_to(root).as_posix()
                    yield from self.entry(name, path.stat().st_size, path.read_bytes, 0)
        for error in closed:
            yield File(error.filename, problem=f"Not read: {error.strerror}.")

    def zip(self, archive: zipfile.ZipFile, prefix: str, depth: int) -> Iterator[File]:
        self.count(archive.filename or prefix, len(archive.infolist()))
        for item in sorted(archive.infolist(), key=lambda item: item.filename):
            name = prefix + item.filename.replace("\\", "/")
            if not name.endswith("/"):
                yield from self.entry(name, item.file_size, partial(_unzip, archive, item), depth)

    def entry(self, name: str, size: int, read: Callable[[], bytes], depth: int) -> Iterator[File]:
        is_notebook, is_zip = _NOTEBOOK.search(name), name.lower().endswith(".zip")
        limit = LARGEST_INNER_ZIP if is_zip else LARGEST_NOTEBOOK
        if _HIDDEN.search(name):
            return
        if not (is_notebook or is_zip):
            yield File(name, problem="Not read: it is not a notebook or a zip.")
        elif size > limit:
            yield File(name, problem=f"Not read: it is larger than the limit of {limit // MB} MB.")
        elif is_notebook:
            self.count(name, notebooks=1, size=size)
            yield File(name, read)
        elif depth == DEEPEST_ZIP:
            yield File(name, problem=f"Not read: zips are opened only {DEEPEST_ZIP} deep.")
        else:
            self.count(name, size=size)
            yield from self.inner_zip(name, read, depth + 1)

    def inner_zip(self, name: str, read: Callable[[], bytes], depth: int) -> Iterator[File]:
        """One student's oversized zip must not stop the class from being marked."""
        try:
            archive = _open_zip(io.BytesIO(read()), "it", MOST_FILES_IN_INNER_ZIP)
            if sum(item.file_size for item in archive.infolist()) > LARGEST_INNER_ZIP:
                raise ValueError(f"it unpacks past the limit of {LARGEST_INNER_ZIP // MB} MB.")
        except (OSError, ValueError) as error:
            yield File(name, problem=f"Not read: {error}")
            return
        with archive:
            yield from self.zip(archive, f"{name}/", depth)

    def count(self, at: str, files: int = 0, notebooks: int = 0, size: int = 0) -> None:
        self.files += files
        self.notebooks += notebooks
        self.size += size
        for reached, limit, what in (
            (self.files, MOST_FILES, "files"),
            (self.notebooks, MOST_NOTEBOOKS, "notebooks"),
            (self.size / MB, MOST_BYTES // MB, "MB, unpacked"),
        ):
            if reached > limit:
                raise ValueError(
                    f"The download passes the limit of {limit:,} {what}, at {at!r}. "
                    "Mark it in parts."
                )


class _Rationed(io.BufferedReader):
    """A file that refuses to give more than its `ration` of bytes."""

    ration = math.inf

    def read(self, size: int | None = -1) -> bytes:
        self.ration -= max(size or 0, 0)
        if self.ration < 0:
            raise OverflowError
        return super().read(size)


def _open_zip(raw: io.FileIO | io.BytesIO, called: str, most: int) -> zipfile.ZipFile:
    # ZipFile loads the whole index as it opens, so it may read only what `most` files need.
    file, too_many = _Rationed(raw), f"{called} is past the limit of {most:,} files."
    file.ration = _LONGEST_ENDING + most * _INDEX_ENTRY
    try:
        archive = zipfile.ZipFile(file)
    except Exception as error:  # Damage shows as any of half a dozen errors.
        damaged = f"{called} is damaged, or is not a zip."
        raise ValueError(too_many if file.ration < 0 else damaged) from error
    if len(archive.infolist()) > most:
        raise ValueError(too_many)
    file.ration = math.inf
    return archive


def _unzip(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bytes:
    if item.flag_bits & 1:
        raise ValueError("it needs a password.")
    if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python puts no bound on what the other methods unpack to.
        raise ValueError("it is packed by an unusual method. Unzip it first.")
    try:
        with archive.open(item) as file:
            return file.read(item.file_size + 1)
    except Exception as error:
        raise ValueError("its copy in the zip is damaged.") from error
