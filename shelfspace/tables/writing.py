"""Writing a table so that a spreadsheet shows its text as text."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain
from pathlib import Path
from queue import Full, Queue
from typing import BinaryIO

import polars as pl

from shelfspace.errors import InputError
from shelfspace.files import atomic_path

# Text that already looks guarded is guarded again, so that reading can always take one apostrophe off.
FORMULA = r"^('*[=+\-@\t\r])"
XLSX_ROWS = 1_048_575
XLSX_CHARACTERS = 32_767
_ENDINGS = (".csv", ".tsv", ".xlsx", ".parquet")


def write_table(table: pl.DataFrame | Iterable[pl.DataFrame], path: str | os.PathLike[str]) -> None:
    """Write a table, or its slices, in the format that the ending of `path` names, whole or not at all."""
    ending = Path(path).suffix.lower()
    if ending not in _ENDINGS:
        raise InputError(f"{path}: a table is written as {', '.join(_ENDINGS)}; use one of these endings")
    frames = iter([table] if isinstance(table, pl.DataFrame) else table)
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        if ending == ".parquet":
            try:
                _write_parquet(frames, file)
            except pl.exceptions.ComputeError as error:  # So Polars tells of a full disk.
                raise OSError(str(error).rpartition("IO error: ")[2]) from error
        elif ending == ".xlsx":
            file.write(_workbook(_for_one_sheet(frames, str(path)), str(path)))
        else:
            separator = "\t" if ending == ".tsv" else ","
            for number, frame in enumerate(frames):
                _guarded(frame).write_csv(file, separator=separator, include_header=not number)


def csv_text(frame: pl.DataFrame, *, with_header: bool = True) -> str:
    """The table as CSV, for standard output."""
    return _guarded(frame).write_csv(include_header=with_header)


def _write_parquet(frames: Iterator[pl.DataFrame], file: BinaryIO) -> None:
    """Polars cannot add to a file, so it is handed the slices as the source of a query."""
    first = next(frames)
    if (second := next(frames, None)) is None:
        first.write_parquet(file, compression="snappy")
        return
    from polars.io.plugins import register_io_source

    # It asks from a thread of its own, which would hide our errors and outlive Ctrl-C.
    handed: Queue[pl.DataFrame | None] = Queue(1)
    source = register_io_source(lambda *_: _until_none(handed), schema=first.schema)
    with ThreadPoolExecutor(1) as thread:
        writing = thread.submit(source.sink_parquet, file, compression="snappy")

        try:
            for frame in chain([first, second], frames):
                _hand(frame, handed, writing)
                if writing.done():
                    break
        finally:
            _hand(None, handed, writing)
    writing.result()


def _hand(frame: pl.DataFrame | None, handed: Queue[pl.DataFrame | None], writing: Future[None]) -> None:
    """Wait for room in the queue, unless nobody is left to make any."""
    while True:
        with suppress(Full):
            return handed.put(frame, timeout=0.1)
        if writing.done():
            return None


def _until_none(handed: Queue[pl.DataFrame | None]) -> Iterator[pl.DataFrame]:
    while (frame := handed.get()) is not None:
        yield frame


def _for_one_sheet(frames: Iterable[pl.DataFrame], name: str) -> pl.DataFrame:
    kept, height = [], 0
    for frame in frames:
        if (height := height + frame.height) <= XLSX_ROWS:
            kept.append(frame)
    if height > XLSX_ROWS:
        raise InputError(
            f"{name}: a sheet holds {XLSX_ROWS:,} rows and there are {height:,}; write .parquet or .csv"
        )
    return pl.concat(kept)


def _with_plain_text(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(pl.selectors.by_dtype(pl.Categorical, pl.Enum).cast(pl.String))


def _guarded(frame: pl.DataFrame) -> pl.DataFrame:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    frame = _with_plain_text(frame).with_columns(pl.selectors.string().str.replace(FORMULA, "'$1"))
    frame.columns = pl.Series(frame.columns, dtype=pl.String).str.replace(FORMULA, "'$1").to_list()
    return frame


def _workbook(frame: pl.DataFrame, name: str) -> bytes:
    import io

    import xlsxwriter

    frame = _with_plain_text(frame).with_columns(pl.selectors.float().fill_nan(None))
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"nan_inf_to_errors": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True})
        # The text format keeps a barcode or a "=1+1" text even after the user edits its cell.
        text = book.add_format({"num_format": "@"})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        for across, column in enumerate(frame):
            sheet.write_string(0, across, column.name, bold)
            longest = column.cast(pl.String).str.len_chars().max()
            longest = longest if isinstance(longest, int) else 0
            if longest > XLSX_CHARACTERS:
                raise InputError(f"{name}: a {column.name} is too long for a cell; write .parquet or .csv")
            width = max(len(column.name), min(longest, 10 if column.dtype.is_float() else 50))
            sheet.set_column(across, across, width + 3)
            if column.dtype == pl.String:
                write, style = sheet.write_string, text
            else:
                write, style = sheet.write, day if column.dtype.is_temporal() else None
            for down, value in enumerate(column, start=1):
                if value is not None:
                    write(down, across, value, style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, frame.height, max(frame.width - 1, 0))
    return content.getvalue()
