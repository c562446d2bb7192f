"""Users' text: read however it was saved, and made safe to show."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from sim.errors import InputError

MOST_BYTES = 1_000_000

_GZIP, _OTHER_ARCHIVES = b"\x1f\x8b", (b"\x1f\x9d", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ")
_LAST_RESORT = "cp1252"
_GUESSED = "The file is not UTF-8, so it was read as Windows-1252. If a name looks wrong, save it as UTF-8."
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    return read_with_notes(path, most_bytes)[0]


def read_with_notes(path: Path, most_bytes: int = MOST_BYTES) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was a guess: one legacy code page cannot be told from another."""
    try:
        with path.open("rb") as file:
            is_zipped = file.peek(2).startswith(_GZIP)
            data = (gzip.GzipFile(fileobj=file) if is_zipped else file).read(most_bytes + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("this gzip file is damaged or cut short. Download it again.") from None
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
    except ValueError:
        raise InputError("this is not a possible file name. Check the path.") from None
    if len(data) > most_bytes:
        raise InputError(
            f"the file is over the limit of {most_bytes / 1e6:g} MB. Check that it is the right one."
        )
    if data.startswith(_OTHER_ARCHIVES):
        raise InputError("this file is compressed, and only gzip is read. Unpack it first.")
    text, encoding = _decode(data)
    if not text.strip():
        raise InputError("the file is empty. Check that it was saved.")
    return text, [_GUESSED] if encoding == _LAST_RESORT else []


def _decode(data: bytes) -> tuple[str, str]:
    """The text, and the encoding that gave it."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    if declared := re.match(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)", data):
        encodings = ["utf-8", declared[1].decode(), _LAST_RESORT]
    for encoding in encodings or ["utf-8", _LAST_RESORT]:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding
    raise InputError("this is not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def with_plain_signs(text: str) -> str:
    """Text pasted from a page, with the spaces and minus signs that programs expect."""
    return text.translate(str.maketrans("\u00a0\u2007\u2009\u202f\u2212", "    -"))


# Control codes can drive a terminal, and direction marks can reorder the verdict beside a name.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


class Typed(str):
    """A value typed on the command line, where a bare number is in km, degrees, seconds, kg or km/s."""
