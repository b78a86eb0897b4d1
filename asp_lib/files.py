"""Where the shipped notebooks and example tables are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the notebooks inside the package; a checkout has them beside it.
NOTEBOOKS = _PACKAGE / "notebooks"
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = _PACKAGE.parent / "notebooks"


def example_path(name: str) -> Path:
    """The path of a shipped example table, wherever the notebook itself has been put."""
    tables = {path.name: path for path in (NOTEBOOKS / "data").glob("*.csv")}
    if name not in tables:
        raise ValueError(f"There is no example table {name!r}. Try: {', '.join(sorted(tables))}.")
    return tables[name]
