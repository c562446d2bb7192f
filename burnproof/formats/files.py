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
        target = Path(os.path.realpath(given))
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
        problem = f"cannot make this folder ({error.strerror}). Choose another."
        raise InputError(problem, (str(path),)) from None
    return Path(path)


def require_writable(*paths: StrPath | None, keep: Iterable[StrPath | None] = ()) -> None:
    """Before any long work, refuse a hopeless path, one that is given twice, or one of the inputs in `keep`."""
    inputs = [Path(other) for other in keep if other is not None]
    seen = set[str]()
    for given in (Path(path) for path in paths if path is not None):
        try:
            if str(given) == "-":
                raise InputError("this would be a file's name. Give a real one, or /dev/stdout.", ("-",))
            if given.exists() and any(other.exists() and given.samefile(other) for other in inputs):
                problem = "this is an input file, which would be lost. Choose another name."
                raise InputError(problem, (str(given),))
            if os.path.realpath(given) in seen:
                raise InputError("two outputs have this one name. Give each its own.", (str(given),))
            seen.add(os.path.realpath(given))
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
