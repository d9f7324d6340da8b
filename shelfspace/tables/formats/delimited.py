"""CSV and its kin. Polars reads long regular files; the csv module reads short or irregular ones."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import BinaryIO, TextIO

import numpy as np
import polars as pl

from shelfspace.errors import InputError
from shelfspace.tables import limits
from shelfspace.tables.cells.faults import Faults
from shelfspace.tables.headers.header_row import HeaderRow, find_header
from shelfspace.tables.options import Reading
from shelfspace.tables.table import (
    SAMPLE_BLOCKS,
    TOP_ROWS,
    Sample,
    Shrink,
    Table,
    numbered,
    sample_rows,
    shrunk,
)
from shelfspace.tables.whole import Whole

SHORT_BYTES = 100_000
_BATCH_ROWS = 100_000


def delimited_table(content: Path | bytes, count: int, name: str, kind: str, reading: Reading) -> Table:
    """`content` is UTF-8, with `count` lines that end in a line feed."""
    with _text(content) as file:
        head = file.read(4 * limits.LINE_BYTES)
    if not head.strip():
        raise InputError(f"{name}: the file is empty")
    lines = head.split("\n", 2 * TOP_ROWS)[: 2 * TOP_ROWS]
    limits.check(name, max(map(len, lines)), limits.LINE_BYTES, "characters on one line")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0].rstrip("\r"), re.IGNORECASE)
    # Tab comes first so that a single column, whose cells may hold decimal commas, is not split.
    separators = [declared[1]] if declared else ["\t", *(mark for mark in ",;|" if mark in head[:100_000])]
    if len(separators) > 1 and "\t" not in head and all(separators[1] in line for line in lines[:2]):
        del separators[0]
    layouts = [_Delimited.sniff(content, count, name, lines, mark, kind, reading) for mark in separators]
    best = max(layouts, key=lambda layout: (layout.header.score, len(layout.header.head.headers)))
    return Table(
        name,
        best.header.head,
        best.load,
        cache(best.sample),
        best.separator,
        slices=best.slices,
        height=best.height,
    )


def line_feeds(text: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def _binary(content: Path | bytes) -> BinaryIO:
    return content.open("rb") if isinstance(content, Path) else io.BytesIO(content)


def _text(content: Path | bytes) -> TextIO:
    return io.TextIOWrapper(_binary(content), encoding="utf-8-sig", newline="")


@dataclass
class _Delimited:
    content: Path | bytes
    lines: int
    name: str
    separator: str
    header: HeaderRow
    lines_above_data: int
    is_irregular: bool

    @classmethod
    def sniff(
        cls,
        content: Path | bytes,
        count: int,
        name: str,
        lines: list[str],
        separator: str,
        kind: str,
        reading: Reading,
    ) -> "_Delimited":
        reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
        rows, ends = [], []
        try:
            for row in islice(reader, TOP_ROWS):
                rows.append([cell.strip() for cell in row])
                ends.append(reader.line_num)
        except csv.Error:
            pass  # Loading meets the same error, if this is the separator, and says where.
        header = find_header(rows, kind, reading)
        above = header.head.rows_above_data
        spaced = any(f'{separator} "' in line for line in lines)
        return cls(content, count, name, separator, header, ends[above - 1] if above else 0, spaced)

    @cached_property
    def named(self) -> int:
        """How many columns there are without the nameless ones that trailing separators make."""
        return max((at + 1 for at, header in enumerate(self.header.head.headers) if header), default=0)

    @property
    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)

    def sample(self) -> Sample:
        width = len(self.header.head.headers)
        most = sample_rows(width)
        with _binary(self.content) as file:
            lines = list(islice(file, self.lines_above_data, self.lines_above_data + most + 1))
            whole, top_ends = len(lines) <= most, file.tell()
            blocks = [lines if whole else lines[: most // SAMPLE_BLOCKS]]
            start = top_ends - sum(map(len, lines[len(blocks[0]) :]))
            for block in range(0 if whole else SAMPLE_BLOCKS - 1):
                file.seek(
                    max(start + (self.size - start) * block // (SAMPLE_BLOCKS - 1), block and file.tell())
                )
                blocks.append(list(islice(file, 1, 1 + most // SAMPLE_BLOCKS)))
        rows = self._split(blocks[0])
        # A later block may begin inside a quoted cell.
        rows += [row for block in blocks[1:] for row in self._split(block) if len(row) >= self.named]
        columns = list(zip_longest([""] * width, *filter(any, rows), fillvalue=""))[:width]
        return Sample([[cell.strip() for cell in column[1:]] for column in columns], whole)

    def _split(self, lines: list[bytes]) -> list[list[str]]:
        rows: list[list[str]] = []
        text = io.StringIO(b"".join(lines).decode("utf-8-sig"), newline="")
        with suppress(csv.Error):
            rows.extend(csv.reader(text, delimiter=self.separator, skipinitialspace=True))
        return rows

    def load(self, positions: Sequence[int], shrink: Shrink | None = None, /) -> pl.DataFrame:
        if self._seems_regular:
            frame = self._regular(self.content, self.lines_above_data, self.height, positions, shrink)
            if frame is not None:
                return frame.with_row_index("row", self.header.head.rows_above_data + 1)
        batches = [shrunk(batch, shrink) for batch in self._batches(positions, _BATCH_ROWS)]
        return batches[0] if len(batches) == 1 else pl.concat(batches)

    def slices(self, positions: Sequence[int], rows: int, whole: Whole, /) -> Iterator[pl.DataFrame]:
        if not self._seems_regular:
            yield from self._batches(positions, min(rows, _BATCH_ROWS))
            return
        first, size = self.header.head.rows_above_data + 1, 1 + self.size * rows // self.lines
        # Polars judges a text by its first line, which in the middle of a file may be anything.
        top = ("-" + self.separator * (self.named - 1) + "\n").encode()
        with _binary(self.content) as file:
            file.seek(len(codecs.BOM_UTF8) * (file.read(3) == codecs.BOM_UTF8))
            deque(islice(file, self.lines_above_data), 0)
            while lines := file.read(size) + file.readline():
                height = line_feeds(lines) + (not lines.endswith(b"\n"))
                is_cut_in_a_cell = b'"' in lines and lines.count(b'"') % 2
                frame = (
                    None if is_cut_in_a_cell else self._regular(top + lines, 0, height + 1, positions, None)
                )
                if frame is None:
                    self.is_irregular = True
                    whole.spoil()
                    return
                yield frame[1:].with_row_index("row", first)
                first += height

    @property
    def height(self) -> int:
        return self.lines - self.lines_above_data

    @property
    def _seems_regular(self) -> bool:
        return self.size > SHORT_BYTES and not self.is_irregular

    def _regular(
        self,
        content: Path | bytes,
        skipped: int,
        height: int,
        positions: Sequence[int],
        shrink: Shrink | None,
    ) -> pl.DataFrame | None:
        """None unless each of the `height` lines is a row, and none is too long."""
        width = len(self.header.head.headers) + 2
        rows = pl.scan_csv(
            content,
            has_header=False,
            separator=self.separator,
            skip_lines=skipped,
            schema={str(at): pl.String for at in range(width)},
            missing_columns="insert",
            glob=False,
        )
        spilt = pl.any_horizontal(pl.col(str(at)) != "" for at in range(self.named, width))
        rows = rows.select(*map(str, positions), spilt=spilt)
        try:
            frame = (shrink(rows) if shrink else rows).collect(engine="streaming")
        except pl.exceptions.PolarsError:
            return None
        # Two stray quotes make one cell of all the rows between them, and Polars finds nothing wrong.
        return None if frame.drop_in_place("spilt").any() or frame.height < height else frame

    def _batches(self, positions: Sequence[int], size: int) -> Iterator[pl.DataFrame]:
        first, width, named = self.header.head.rows_above_data + 1, len(self.header.head.headers), self.named
        cause = (
            f"the row has more cells than the header's {named}; "
            f"put quotes around a cell that contains {self.separator!r}"
        )
        records, faults = self._records(), Faults(self.name)
        while True:
            rows = list(islice(records, size))
            columns = [
                pl.Series(str(at), [(at < len(row) and row[at].strip()) or None for row in rows], pl.String)
                for at in positions
            ]
            batch = numbered(columns, first, len(rows))
            spilt = [len(row) > width and any(map(str.strip, row[named:])) for row in rows]
            if any(spilt):
                faults.add(batch["row"], pl.Series(spilt), "after the last column", lambda _: cause)
            yield batch
            if len(rows) < size:
                faults.check()
                return
            first += len(rows)

    def _records(self) -> Iterator[list[str]]:
        with _text(self.content) as file:
            lines = islice(file, self.lines_above_data, None)
            reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
            row, done = self.header.head.rows_above_data + 1, 0
            try:
                for cells in reader:
                    if reader.line_num > done + 1 and self._swallows_rows(cells):
                        raise csv.Error
                    yield cells
                    row, done = row + 1, reader.line_num
            except csv.Error:
                raise InputError(
                    f'{self.name}, row {row}: a quote (") opens a cell and does not close it, or the cell is '
                    f"over {csv.field_size_limit():,} characters long; close or remove the quote"
                ) from None

    def _swallows_rows(self, cells: list[str]) -> bool:
        """Whether a cell of several lines holds what looks like a whole row of the table."""
        later_lines = (line for cell in cells for line in cell.split("\n")[1:])
        whole = self.named - 1
        return len(cells) < self.named or any(line.count(self.separator) >= whole for line in later_lines)
