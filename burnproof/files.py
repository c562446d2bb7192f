"""Write files whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from sim.errors import InputError

StrPath = str | os.PathLike[str]


def write_file(path: StrPath, content: str | bytes | Iterable[str]) -> Path:
    """Write beside `path` and then rename, so that a failure leaves what was there before."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():
            _pour(given, content)  # a device or a pipe must not be replaced
            return given
        target = given.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            _pour(draft, content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(given, error.strerror) from None
    return given


def _pour(path: Path, content: str | bytes | Iterable[str]) -> None:
    with path.open("wb") as file:
        for part in [content] if isinstance(content, str | bytes) else content:
            file.write(part if isinstance(part, bytes) else part.encode("utf-8", "backslashreplace"))


def make_folder(path: StrPath) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make this folder ({error.strerror}). Choose another.", (str(path),)
        ) from None
    return Path(path)


def require_writable(path: StrPath, keep: Iterable[StrPath] = ()) -> None:
    """Refuse a hopeless path, or one of the inputs in `keep`, before any long work is done for it."""
    given = Path(path)
    try:
        if given.exists() and any(Path(other).exists() and given.samefile(other) for other in keep):
            raise InputError(
                "this is the input file, which would be lost. Choose another name.", (str(given),)
            )
        if given.is_dir():
            raise _unwritable(given, "it is a folder")
        if not given.parent.is_dir():
            raise _unwritable(given, "its folder does not exist")
        if not os.access(given if given.exists() else given.parent, os.W_OK):
            raise _unwritable(given, "permission denied")
    except OSError as error:
        raise _unwritable(given, error.strerror) from None


def _unwritable(path: Path, cause: str | None) -> InputError:
    return InputError(
        f"cannot write the file ({cause}). Choose a path in a folder that you can write to.", (str(path),)
    )
