"""Opening whatever the user gave as a table. A file's first bytes, not its ending, say what it is."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from io import BufferedIOBase, BytesIO
from pathlib import Path

from shelfspace.errors import InputError
from shelfspace.files import cause_of
from shelfspace.options.kinds import Source
from shelfspace.tables import limits
from shelfspace.tables.formats.decoding import decode, looks_binary, wide_encoding
from shelfspace.tables.formats.delimited import delimited_table, line_feeds
from shelfspace.tables.formats.documents import json_table, looks_like_json
from shelfspace.tables.formats.frames import memory_table, parquet_table
from shelfspace.tables.options import Reading
from shelfspace.tables.table import Table

_GZIP, _ZIP, _PARQUET, _OLD_OFFICE = b"\x1f\x8b", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table|meta|head|div)\b", re.IGNORECASE)
_READ = "CSV, TSV, XLSX, XLS, ODS, JSON or Parquet"
_CHUNK_BYTES = 2**18


def open_table(source: Source, kind: str, reading: Reading) -> Table:
    """Open a table of one of the kinds in `FIELDS`, and find its header."""
    if isinstance(source, str | os.PathLike):
        with _opened(source) as (path, name):
            table = _file_table(path, name, kind, reading)
    else:
        table = memory_table(source, kind)
    limits.check(table.name, len(table.headers), limits.COLUMNS, "columns")
    return table


def sheets_in(source: Source) -> list[str]:
    """The titles of a workbook's sheets. Any other source has none."""
    if not isinstance(source, str | os.PathLike):
        return []
    with _opened(source) as (path, name):
        if not path.is_file():
            return []
        with path.open("rb") as file:
            if not file.peek(4).startswith((_ZIP, _OLD_OFFICE)):
                return []
            from shelfspace.tables.formats.workbook import sheet_titles

            return sheet_titles(_gathered(file, name, None), name)


@contextmanager
def _opened(source: str | os.PathLike[str]) -> Iterator[tuple[Path, str]]:
    name = os.fspath(source)
    try:
        yield Path(name).expanduser().absolute(), name
    except FileNotFoundError:
        raise InputError(f"{name}: no such file{_nearest_file(name)}") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {cause_of(error, name)}") from None


def _nearest_file(name: str) -> str:
    if "://" in name:
        return "; only local files are read, so download it first"
    path = Path(name)
    near = get_close_matches(path.name, [other.name for other in path.parent.glob("*")], n=1, cutoff=0.8)
    return f'; did you mean "{path.with_name(near[0])}"?' if near else ""


def _file_table(path: Path, name: str, kind: str, reading: Reading) -> Table:
    with path.open("rb") as file:
        size = path.stat().st_size
        limits.check(name, size, limits.FILE_BYTES, "bytes")
        head = file.peek(4096)[:4096]
        if head.startswith(_GZIP):
            content = _unzipped(file, name)
        elif path.is_file() and head.startswith(_PARQUET):
            return parquet_table(path, name, kind)
        elif path.is_file() and (lines := _plain_lines(file, head, name, kind)) is not None:
            return delimited_table(path, lines, name, kind, reading)
        else:
            _refuse_other_formats(head, name)
            limits.check(name, size, limits.UNPACKED_BYTES, "bytes and is not plain UTF-8 text")
            content = _gathered(file, name, None)
    if content.startswith(_PARQUET):
        return parquet_table(content, name, kind)
    if content.startswith((_ZIP, _OLD_OFFICE)):
        from shelfspace.tables.formats.workbook import workbook_table

        return workbook_table(content, name, kind, reading)
    _refuse_other_formats(content[:4096], name)
    if wide_encoding(content) or not _is_plain(content):
        content = decode(content, name, reading.encoding).encode()
        content = content.replace(b"\0", b"").rstrip(b"\x1a")
        # A pattern keeps each line as an object, so the usual line ends go without one.
        content = (
            re.sub(rb"\r+\n?", b"\n", content)
            if b"\r\r" in content
            else content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        )
    if looks_like_json(content[:4096]):
        return json_table(content, name, kind)
    limits.check(name, breaks := content.count(b"\n"), limits.ROWS[kind], "rows")
    return delimited_table(content, breaks + (not content.endswith(b"\n")), name, kind, reading)


def _refuse_other_formats(head: bytes, name: str) -> None:
    if _MARKUP.match(head):
        raise InputError(
            f"{name}: the content is HTML or XML, whatever its ending; "
            f"open it in a spreadsheet and save it as {_READ}"
        )
    if not head.startswith((_ZIP, _PARQUET, _OLD_OFFICE)) and looks_binary(head):
        raise InputError(f"{name}: not a table that can be read; save it as {_READ}")


def _is_plain(text: bytes) -> bool:
    """Whether this is UTF-8 with ordinary line ends, which Polars can read as it stands."""
    if b"\0" in text or text.endswith(b"\x1a") or (b"\r" in text and re.search(rb"\r(?!\n)", text)):
        return False
    try:
        return text.isascii() or bool(text.decode())
    except UnicodeDecodeError:
        return False


def _plain_lines(file: BufferedIOBase, head: bytes, name: str, kind: str) -> int | None:
    """How many lines there are, if the file is plain text."""
    plain = not (head.startswith(_ZIP) or looks_binary(head) or looks_like_json(head) or _MARKUP.match(head))
    rows, is_open = 0, False
    while plain and (chunk := file.read(_CHUNK_BYTES) + file.readline(limits.LINE_BYTES)):
        plain = _is_plain(chunk)
        rows, is_open = rows + line_feeds(chunk), not chunk.endswith(b"\n")
        limits.check(name, rows, limits.ROWS[kind], "rows")
        if plain and b"\n" not in chunk:
            limits.check(name, len(chunk), limits.LINE_BYTES, "characters on one line")
    file.seek(0)
    return rows + is_open if plain else None


def _unzipped(file: BufferedIOBase, name: str) -> bytes:
    import gzip
    import zlib

    packed = BytesIO(_gathered(file, name, None))
    try:
        return _gathered(gzip.GzipFile(fileobj=packed), name, packed)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{name}: the gzip file is damaged or cut short; copy or export it again") from None


def _gathered(file: BufferedIOBase, name: str, packed: BytesIO | None) -> bytes:
    """Read to the end, but stop as soon as a limit is passed."""
    content = BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        content.write(chunk)
        limits.check_unpacked(name, (packed or content).tell(), content.tell(), limits.UNPACKED_BYTES)
    return content.getvalue()
