"""Which file a table was read from, so that no report can put one file's name to another's."""

import hashlib
import io
import os
from dataclasses import dataclass

from asp_lib.records.opening import Source


@dataclass(frozen=True)
class Origin:
    """A file's `path` or upload's name, and the `checksum` of its contents if they can be had."""

    path: str
    checksum: str

    @classmethod
    def of(cls, source: Source) -> "Origin":
        """The origin of anything that `read_records` takes, as it is now."""
        if hasattr(source, "to_csv"):
            return cls("a table", hashlib.sha256(ascii(source.to_csv()).encode()).hexdigest())
        if isinstance(source, str | os.PathLike):
            path = os.path.abspath(os.path.expanduser(source))
            if not os.path.isfile(path):
                return cls(path, "")
            with open(path, "rb") as file:
                return cls(path, hashlib.file_digest(file, "sha256").hexdigest())
        name = str(getattr(source, "name", "an upload"))
        data = source.getvalue() if isinstance(source, io.BytesIO) else source
        if isinstance(data, bytes | bytearray | memoryview):
            return cls(name, hashlib.sha256(data).hexdigest())
        return cls(name, "")

    @property
    def name(self) -> str:
        """The file's name, without its folder."""
        return os.path.basename(self.path)

    def is_same_as(self, other: "Origin") -> bool:
        """Whether they hold the same. A file that can no longer be read is known by its path."""
        if self.checksum and other.checksum:
            return self.checksum == other.checksum
        return self.path == other.path
