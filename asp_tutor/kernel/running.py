"""The cell that is running, as the hooks see it. Outside a notebook all of this stays empty."""

import hashlib
from dataclasses import dataclass, field


@dataclass
class Running:
    """The notebook's `variables`, and the cell's `source`."""

    variables: dict[str, object] = field(default_factory=dict)
    source: str = ""


RUNNING = Running()


def fingerprint(source: str) -> str:
    """What a record holds of its cell. Any edit changes it, but blank space at a line's end."""
    text = "\n".join(line.rstrip() for line in source.strip().splitlines())
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
