"""Writing a file so that it is either whole or untouched."""

import os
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
    if target.exists() and any(name and Path(name).exists() and target.samefile(name) for name in inputs):
        raise InputError(f"{path}: this is one of the input files; choose another name for the output")
    return ending


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which replaces `path` when the block ends without an error."""
    target = Path(path).resolve()
    scratch = target.with_name(f".{target.stem[:100]}.{os.urandom(4).hex()}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
