"""The `asp-workbook` command."""

import argparse
import os
import sys
from pathlib import Path

from asp_lib.files import NOTEBOOKS, copy_workbook

START_PAGE = "00_start_here.ipynb"


def main(arguments: list[str] | None = None) -> None:
    """Run `copy`, `start` or `key`."""
    parser = _parser()
    options, for_jupyter = parser.parse_known_args(arguments)
    if for_jupyter and options.command != "start":
        parser.error(f"unrecognized arguments: {' '.join(for_jupyter)}")
    try:
        if options.command == "key":
            from asp_lib.answer_key import write_key

            count = write_key(options.roster, options.output, overwrite=options.overwrite)
            print(f"Wrote the answers for {count} students to {options.output}.")
        elif options.folder.resolve() != NOTEBOOKS:
            _copy(options.folder)
    except (OSError, ValueError) as error:
        sys.exit(f"asp-workbook: {error}")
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
        epilog="Other options, such as --port=9000, go to JupyterLab.",
    )
    start.add_argument("folder", metavar="DIR", type=Path, nargs="?", default="asp-workbook")
    key = commands.add_parser("key", help="write each student's numbers and answers")
    key.add_argument("roster", metavar="ROSTER", type=Path, help="a table with a student column")
    key.add_argument("--output", type=Path, default="key.csv", help="a .csv or .xlsx file")
    key.add_argument("--overwrite", action="store_true", help="replace an existing key")
    return parser


def _copy(folder: Path) -> None:
    copied, kept = copy_workbook(folder)
    print(f"Copied {len(copied)} files to {folder}.")
    for path in kept:
        print(f"Kept your {path}, which differs from the workbook's.")
    if kept:
        print("For a fresh copy of a file, rename yours and run this again.")


def _start(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    os.chdir(folder)
    defaults = ["--ServerApp.root_dir=.", f"--LabApp.default_url=/lab/tree/{START_PAGE}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        defaults.append("--allow-root")
    given = {option.partition("=")[0] for option in options}
    sys.argv[1:] = [*(d for d in defaults if d.partition("=")[0] not in given), *options]
    LabApp.launch_instance()


if __name__ == "__main__":
    main()
