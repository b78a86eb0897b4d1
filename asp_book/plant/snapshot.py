"""Chapter 9's variables at one moment, to tell later whether a report is still of them."""

from asp_book.uploading import Upload
from asp_tutor.kernel.running import RUNNING


class Snapshot:
    """What the notebook's `our_` variables hold. Outside a notebook there are none."""

    def __init__(self) -> None:
        self._held = {
            name: _contents(value)
            for name, value in RUNNING.variables.items()
            if name.startswith("our_") and name != "our_report"
        }

    def first_changed(self) -> str | None:
        """The first of them that has been set again since, even to an equal value."""
        for name, before in self._held.items():
            now = _contents(RUNNING.variables.get(name))
            if list(map(id, now)) != list(map(id, before)):
                return name
        return None


def _contents(value: object) -> list[object]:
    """A dictionary and the button can change while their variable stays the same."""
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, Upload):
        return list(value.button.value)
    return [value]
