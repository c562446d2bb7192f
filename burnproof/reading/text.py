"""Read a text file, however it was saved."""

import codecs
from pathlib import Path

from sim.errors import InputError

MOST_BYTES = 1_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
    except ValueError:
        raise InputError("this is not a possible file name. Check the path.") from None
    if len(data) > most_bytes:
        raise InputError(
            f"the file is over the limit of {most_bytes / 1e6:g} MB. Check that it is the right one."
        )
    return decode(data)


def decode(data: bytes) -> str:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("this is not a text file. Save it as plain text, in UTF-8.")


def with_plain_signs(text: str) -> str:
    """Text pasted from a page, with the spaces and minus signs that programs expect."""
    return text.translate(str.maketrans("\u00a0\u2007\u2009\u202f\u2212", "    -"))
