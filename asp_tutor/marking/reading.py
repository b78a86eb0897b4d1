"""Go through a download, marking each notebook and noting each file that is not one."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from asp_tutor.marking.download import File, files_in
from asp_tutor.marking.hand_in import HandIn
from asp_tutor.marking.senders import Sender, senders

_SITES_OWN = "index.html"  # Brightspace's list of its folders


@dataclass
class Download:
    """The marked `works`, the files that were `unread`, and who sent each, by its path."""

    works: list[HandIn] = field(default_factory=list)
    unread: list[File] = field(default_factory=list)
    senders: dict[str, Sender] = field(default_factory=dict)

    def worth_a_note(self) -> Iterator[File]:
        """The unread files, less the receipts, data and pictures that came with a notebook."""
        with_notebook = {self.senders[work.file] for work in self.works} - {Sender()}
        ids_in: dict[PurePosixPath, set[str]] = {}
        for work in self.works:
            ids_in.setdefault(PurePosixPath(work.file).parent, set()).add(work.key)
        for file in self.unread:
            sender, folder = self.senders[file.name], PurePosixPath(file.name).parent
            in_own_folder = folder.name and not sender.site and len(ids_in.get(folder, ())) == 1
            if not (file.is_accessory and (sender in with_notebook or in_own_folder)):
                yield file


def read_download(
    source: Path, mark: Callable[[str, bytes], HandIn], is_ours: Callable[[Path], bool]
) -> Download:
    """`mark` each notebook. `is_ours` tells the instructor's own files, which need no note."""
    # Counting first also refuses an oversized download before any of it is marked.
    count, download = 0, Download()
    for file in files_in(source):
        if not file.problem:
            count += 1
        elif file.name != _SITES_OWN and not is_ours(source / file.name):
            download.unread.append(file)
    if not count:
        found = "".join(f"\n{file.name!r}: {file.problem}" for file in download.unread[:10])
        raise ValueError(f"There is no notebook to mark in {source}.{found}")
    for done, file in enumerate((file for file in files_in(source) if not file.problem), 1):
        try:
            download.works.append(mark(file.name, _content(file)))
        except ValueError as error:
            download.unread.append(File(file.name, problem=f"Not read: {error}"))
        _show_progress(done, count)
    download.senders = senders(download.works, (file.name for file in download.unread))
    return download


def _content(file: File) -> bytes:
    """Only this file's fault is the student's. One such as a full disk must stop the marking."""
    try:
        return file.read()
    except OSError as error:
        raise ValueError(error) from None


def _show_progress(done: int, count: int) -> None:
    """A bar on a terminal. A log gets a line for each fifth of the work."""
    bar = f"[{'#' * (30 * done // count):<30}] {done}/{count} notebooks"
    if sys.stderr.isatty():
        print(f"\r{bar}", end="\n" if done == count else "", file=sys.stderr, flush=True)
    elif 5 * done // count > 5 * (done - 1) // count:
        print(bar, file=sys.stderr, flush=True)
