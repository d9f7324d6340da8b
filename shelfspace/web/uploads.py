"""A file from the page is only ever a table: it gets a plain name in one private folder."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

from shelfspace.errors import InputError

MOST_BYTES, MOST_FILES = 200 * 10**6, 20
#: No program takes a file with one of these for code or settings. The last two are saved planograms.
ENDINGS = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".gz", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".parquet"),
    *(".html", ".svg"),
)
_LONGEST_STEM = 50


def plain_name(name: str, *, any_ending: bool = False) -> str:
    """Without folders, or anything that a shell or a system reads as more than a name."""
    path = PureWindowsPath(name)
    stem = re.sub(r"[^\w .,()+&-]", "_", path.stem)[:_LONGEST_STEM].strip(" .-") or "table"
    stem = re.sub(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", "_", stem)
    if (ending := path.suffix.lower()) in ENDINGS:
        return stem + ending
    if any_ending:
        return f"{stem}.dat"
    raise InputError(
        f'"{path.name[:80]}" is no table. Give a workbook (.xlsx), or a .csv, .json or .parquet file.'
    )


@contextmanager
def arriving(folder: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """A scratch file, which is deleted unless it has been moved."""
    path = folder / f".{secrets.token_hex(8)}.dat"
    try:
        with path.open("wb") as file:
            yield path, file
    except OSError as error:
        raise InputError(f"The file cannot be kept: {error.strerror}") from None
    finally:
        path.unlink(missing_ok=True)
