"""The shipped notebooks and example tables: finding them, and copying them out."""

from pathlib import Path

from asp_tutor.files import all_or_nothing

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the notebooks inside the package; a checkout has them beside it.
NOTEBOOKS = _PACKAGE / "notebooks"
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = _PACKAGE.parent / "notebooks"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
METADATA = {"kernelspec": KERNEL, "language_info": {"name": "python"}}


def example_path(name: str) -> Path:
    """The path of a shipped example table, wherever the notebook itself has been put."""
    tables = {path.name: path for path in (NOTEBOOKS / "data").glob("*.csv")}
    if name not in tables:
        raise ValueError(f"There is no example table {name!r}. Try: {', '.join(sorted(tables))}.")
    return tables[name]


def copy_workbook(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the chapters and tables that `folder` lacks. Return those, and the ones that differ."""
    copied, kept = [], []
    with all_or_nothing() as batch:
        for source in sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("data/*.csv")]):
            name, content = source.relative_to(NOTEBOOKS), source.read_bytes()
            target = folder / name
            if not (target.exists() or target.is_symlink()):
                batch.write(target, content)
                copied.append(name)
            elif not target.is_file() or target.read_bytes() != content:
                kept.append(name)
    return copied, kept


def write_new(path: Path, content: bytes) -> None:
    """Write a file that must not exist yet, and leave no part of it if that fails."""
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
