"""Writing a file so that it is either whole or untouched."""

import os
import stat
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from shelfspace.errors import InputError, unknown_name


def check_target(
    path: str | os.PathLike[str], endings: Collection[str], inputs: Iterable[str | None] = ()
) -> str:
    """Return an output file's ending, or refuse it before any work is done."""
    target = Path(path)
    if (ending := target.suffix.lower()) not in endings:
        raise InputError(f"{path}: {unknown_name('file ending', ending, endings)}")
    for name in filter(None, inputs):
        with suppress(OSError):
            if target.samefile(name):
                raise InputError(
                    f"{path}: this is one of the input files; choose another name for the output"
                )
    check_writable(path)
    return ending


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a file that `atomic_path` could not write. It leaves nothing behind, not even a folder."""
    with _explained(path):
        target = _replaceable(path)
        probe = _scratch(next(filter(Path.exists, target.parents), target.parent) / target.name)
        probe.touch()
        probe.unlink()


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which replaces `path` when the block ends without an error."""
    with _explained(path):
        target = _replaceable(path)
        scratch = _scratch(target)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            scratch.touch()
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.is_file():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def cause_of(error: OSError, path: str | os.PathLike[str]) -> str:
    """Why a file could not be opened. Windows says only "Permission denied" of one that Excel holds."""
    cause = str(error.strerror or error)
    if sys.platform == "win32" and isinstance(error, PermissionError) and Path(path).is_file():
        return f"{cause}. If it is open in Excel or another program, close it there and try again"
    return cause


def _replaceable(path: str | os.PathLike[str]) -> Path:
    """The file behind any links. Renaming over it needs no right to write to it, so that is asked here."""
    for folder in Path(path).parents:
        if folder.exists() and not folder.is_dir():
            raise OSError(f"{folder} is not a folder")
    target = Path(os.path.realpath(path))
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return target
    if not stat.S_ISREG(mode):
        raise OSError("it is a folder" if stat.S_ISDIR(mode) else "it is not an ordinary file")
    if not (mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError("it is read-only; choose another name, or allow writing to it")
    if sys.platform == "win32":
        target.open("rb+").close()
    return target


def _scratch(target: Path) -> Path:
    return target.with_name(f".{target.stem[:50]}.{os.urandom(4).hex()}{target.suffix}")


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {cause_of(error, path)}") from error
