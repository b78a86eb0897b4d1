"""The `asp-workbook` command."""

import argparse
import io
import os
import sys
import warnings
from dataclasses import fields
from pathlib import Path

from asp_book.contents import QUESTIONS, answerable, markable
from asp_book.files import NOTEBOOKS, copy_workbook, write_new

START_PAGE = "00_start_here.ipynb"


def main(arguments: list[str] | None = None) -> None:
    """Run `copy`, `start`, `carry`, `assign`, `paper`, `key` or `mark`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a path's letters
    arguments = sys.argv[1:] if arguments is None else arguments
    for_jupyter: list[str] = []
    if arguments[:1] == ["start"]:
        arguments, for_jupyter = _split_for_jupyter(arguments)
    options = _parser().parse_args(arguments)
    try:
        if "run" in options:
            with warnings.catch_warnings():
                # What the readers of files have to say is for an instructor, not a programmer.
                warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
                options.run(options)
        elif options.folder.resolve() != NOTEBOOKS:
            _copy(options.folder)
    except (OSError, ValueError) as error:
        sys.exit(f"asp-workbook: {error}")
    except KeyboardInterrupt:
        sys.exit("asp-workbook: Stopped. No file is left half written.")
    if options.command == "start":
        _start(options.folder, for_jupyter)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="asp-workbook", description="Activated sludge workbook")
    commands = parser.add_subparsers(dest="command", required=True)
    copy = commands.add_parser("copy", help="lay out the chapters and data in a folder")
    copy.add_argument("folder", metavar="DIR", type=Path)
    start = commands.add_parser(
        "start",
        help="copy, then open JupyterLab",
        epilog="Other options, such as --port 9000, go to JupyterLab.",
    )
    start.add_argument("folder", metavar="DIR", type=Path, nargs="?", default="asp-workbook")
    carry = commands.add_parser("carry", help="put a saved chapter's work into today's edition")
    carry.add_argument("saved", metavar="OLD.ipynb", type=Path, help="it is never changed")
    carry.add_argument("--output", metavar="NEW.ipynb", type=Path, required=True)
    carry.set_defaults(run=_carry)
    assign = commands.add_parser("assign", help="make an assignment's notebook, for students")
    assign.add_argument("assignment", metavar="FILE.toml", type=Path, help="exercises and marks")
    assign.add_argument("--output", metavar="FILE.ipynb", type=Path, help="the notebook to make")
    key = commands.add_parser("key", help="write each student's numbers and answers")
    key.add_argument("roster", metavar="ROSTER", type=Path, help="a table with a student column")
    mark = commands.add_parser("mark", help="mark a class's notebooks, without running them")
    mark.add_argument("source", metavar="FOLDER_OR_ZIP", type=Path, help="what was handed in")
    mark.add_argument("--roster", metavar="FILE", type=Path, help="a table with a student column")
    mark.add_argument("--feedback", metavar="DIR", type=Path, help="write each student a page")
    mark.add_argument("--adjust", metavar="FILE", type=Path, help="your own marks and comments")
    mark.add_argument("--upload", metavar="FILE", type=Path, help="write the roster, with totals")
    mark.add_argument("--into", metavar="HEADING", help="the roster's column for those totals")
    paper = commands.add_parser("paper", help="write each student's exam paper and solutions")
    paper.add_argument("assignment", metavar="FILE.toml", type=Path, help="exercises and marks")
    paper.add_argument("--roster", metavar="FILE", type=Path, required=True, help="the students")
    paper.add_argument("--output", metavar="DIR", type=Path, default="paper", help="a folder")
    for command, output in ((key, "key.csv"), (mark, "marks.csv")):
        command.add_argument("--assignment", metavar="FILE.toml", type=Path, help="count only this")
        command.add_argument("--output", type=Path, default=output, help="a .csv or .xlsx file")
    for command in (key, mark, paper):
        command.add_argument("--column", metavar="HEADING", help="the roster's column of ids")
    for command, run in ((assign, _assign), (key, _key), (mark, _mark), (paper, _paper)):
        command.set_defaults(run=run)
        command.add_argument("--overwrite", action="store_true", help="replace what exists")
    return parser


def _carry(options: argparse.Namespace) -> None:
    from asp_book.carrying.carry import carry

    if options.output.suffix != ".ipynb":
        raise ValueError(f"The output must be a .ipynb file, and {options.output} is not.")
    if options.output.exists():
        raise ValueError(f"{options.output} exists. Give --output another name.")
    carried = carry(options.saved.read_bytes(), str(options.saved))
    write_new(options.output, carried.content)
    print(f"Wrote {options.output}. Open it, and choose Run All Cells.", *carried.notes, sep="\n")


def _assign(options: argparse.Namespace) -> None:
    from asp_book.handout import to_check, write_handout
    from asp_tutor.marking.assignment import read_assignment

    assignment = read_assignment(options.assignment, markable())
    output = options.output or options.assignment.with_suffix(".ipynb")
    write_handout(assignment, output, options.overwrite)
    for line in to_check(assignment):
        print(line)
    print(f"Wrote {output}. Questions: {len(assignment.marks)}. Marks: {assignment.out_of:g}.")


def _key(options: argparse.Namespace) -> None:
    from asp_tutor.marking.assignment import read_assignment
    from asp_tutor.marking.key import write_key

    assignment = options.assignment and read_assignment(options.assignment, markable())
    questions = assignment.questions if assignment else answerable(QUESTIONS)
    count = write_key(
        options.roster,
        options.output,
        questions,
        column=options.column,
        overwrite=options.overwrite,
    )
    print(f"Wrote the answers for {count} students to {options.output}.")


def _mark(options: argparse.Namespace) -> None:
    from asp_tutor.marking.assignment import read_assignment
    from asp_tutor.marking.marks import mark_class
    from asp_tutor.marking.request import Files

    files = Files(**{field.name: getattr(options, field.name) for field in fields(Files)})
    assignment = options.assignment and read_assignment(options.assignment, markable())
    report = mark_class(files, markable(), assignment)
    for note in report.notes:
        print(note)
    print(
        f"Notebooks read: {report.notebooks}. Students marked: {report.students}.\n"
        f"Marks: {files.output}\nThe page for the lecture: {files.lecture}\n"
        f"Notes to look at ({len(report.notes)}): {files.notes}"
    )
    if report.has_written:
        print(f"Answers to mark by hand: {files.written}")
    if report.open_rows:
        table = files.adjust or files.table
        print(f"Rows for you to fill in ({report.open_rows}), for --adjust: {table}")
    if files.feedback:
        print(f"Pages to hand back: {files.feedback}")
    if files.upload:
        left_out = "; unfinished ones are left out" if report.open_rows else ""
        print(f"Totals to upload ({report.uploaded}{left_out}): {files.upload}")


def _paper(options: argparse.Namespace) -> None:
    from asp_tutor.marking.assignment import read_assignment
    from asp_tutor.marking.paper import write_papers

    count = write_papers(
        read_assignment(options.assignment, markable()),
        options.roster,
        options.output,
        column=options.column,
        overwrite=options.overwrite,
    )
    print(f"Wrote questions and solutions for {count} students in {options.output}.")


def _copy(folder: Path) -> None:
    copied, kept = copy_workbook(folder)
    print(f"Copied {len(copied)} files to {folder}.")
    for path in kept:
        print(f"Kept your {path}, which differs from the workbook's.")
    if kept:
        print("For a fresh copy of a file, rename yours and run this again.")


def _split_for_jupyter(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Our arguments, and JupyterLab's. Only JupyterLab knows which of its options take a value."""
    from jupyterlab.labapp import LabApp

    ours, theirs, waiting = [], [], list(arguments)
    while waiting and waiting[0] != "--":
        word = waiting.pop(0)
        name = word.lstrip("-")
        if not word.startswith("-") or name in ("h", "help"):
            ours.append(word)
        elif "=" in word or name in LabApp.flags or not waiting or waiting[0].startswith("-"):
            theirs.append(word)
        elif name in LabApp.aliases or "." in name:
            theirs.append(f"{word}={waiting.pop(0)}")
        else:
            sys.exit(f"asp-workbook: JupyterLab has no option {word}. See `jupyter lab --help`.")
    return ours + waiting, theirs


def _start(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    def setting(option: str) -> str:
        name = option.partition("=")[0].lstrip("-")
        return str(LabApp.aliases.get(name, name))

    defaults = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{START_PAGE}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        defaults.append("--allow-root")
    given = set(map(setting, options))
    sys.argv[1:] = [*(default for default in defaults if setting(default) not in given), *options]
    LabApp.launch_instance()


if __name__ == "__main__":
    main()
