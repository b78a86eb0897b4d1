"""Turn the bytes of a table, a roster or an assignment file into text."""

import math
from typing import NamedTuple

from charset_normalizer import from_bytes

# What spreadsheets and course sites write, likeliest first. With more, short tables are misread.
_ENCODINGS = ["utf_8", "utf_16", "cp1252"]
_ADVICE = "Save the file as UTF-8, or give encoding= if you know which it is."


class Decoded(NamedTuple):
    text: str
    encoding: str  # It writes the text back as it came, with any byte order mark.
    guessed: bool  # One code page cannot be told from another, so accents may be wrong.


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """The text in a file's `data`, and its encoding. `encoding` names that, if it is known."""
    guessed = False
    if encoding is None:
        # A table has too few words to be judged by its language, so the likeliest that fits wins.
        fitting = from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf)
        if not fitting:
            raise ValueError(f"The file is not UTF-8, UTF-16 or Western European text. {_ADVICE}")
        match = min(fitting, key=lambda match: _ENCODINGS.index(match.encoding))
        encoding = "utf_8_sig" if match.bom and match.encoding == "utf_8" else match.encoding
        guessed = encoding == "cp1252"
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"Line {line} is not {encoding} text. {_ADVICE}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"Line {line} holds a zero byte, so is not text. {_ADVICE}")
    return Decoded(text, encoding, guessed)


def as_text(data: bytes, encoding: str | None = None) -> str:
    """The text in a file's `data`. `encoding` names its encoding, if that is known."""
    return decode(data, encoding).text
