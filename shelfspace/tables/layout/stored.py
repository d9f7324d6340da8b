"""The checked rows of a long product table, on disk, to be fetched by store and category."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shelfspace import spool

#: A slice is stored in so many blocks, which are read whole: more if its rows belong all over the chain.
_BLOCKS, _MIXED_BLOCKS = 8, 48


class StoredRows:
    """A place is a store and category. They are numbered in order of appearance."""

    def __init__(self, first: pl.DataFrame) -> None:
        self.keys = [key for key in ("store", "category") if key in first]
        self.columns = first.columns
        #: Each place's keys, its first `row`, and its number, `place`.
        self.places = first.select(*self.keys, "row").clear().with_row_index("place")
        self.counts = np.zeros(0, np.int64)
        self._spool = spool.Spool()
        self._lowest: list[int] = []
        self._highest: list[int] = []

    def add(self, rows: pl.DataFrame) -> None:
        places = self._numbered(rows)
        counts = np.bincount(places, minlength=self.places.height)
        counts[: self.counts.size] += self.counts
        self.counts, rows = counts, rows.drop(self.keys).with_columns(place=places)
        if is_mixed := not rows["place"].is_sorted():
            rows = rows.sort("place", maintain_order=True)
        for block in rows.iter_slices(1 + rows.height // (_MIXED_BLOCKS if is_mixed else _BLOCKS)):
            content = BytesIO()
            # In the older layout a block holds its own text only.
            block.write_ipc(content, compat_level=pl.CompatLevel.oldest())
            self._spool.append(content.getbuffer())
            self._lowest.append(block["place"][0])
            self._highest.append(block["place"][-1])

    def _numbered(self, rows: pl.DataFrame) -> NDArray[np.uint32]:
        if not self.keys:
            self.places = (
                self.places if self.places.height else rows[:1].select("row").with_row_index("place")
            )
            return np.zeros(rows.height, np.uint32)
        changes = pl.any_horizontal(pl.col(self.keys).ne_missing(pl.col(self.keys).shift()))
        firsts = np.r_[0, 1 + np.flatnonzero(rows.select(changes).to_series()[1:].to_numpy())]
        runs = rows.select(*self.keys, "row")[firsts]
        numbers = self._numbers(runs, self.places)
        if numbers.null_count():
            unknown = runs.filter(numbers.is_null())
            new = unknown.unique(self.keys, keep="first", maintain_order=True)
            self.places = pl.concat(
                [self.places, new := new.with_row_index("place", self.places.height)], rechunk=True
            )
            numbers.scatter(numbers.is_null().arg_true(), self._numbers(unknown, new))
        return numbers.to_numpy().repeat(np.diff(firsts, append=rows.height))

    def _numbers(self, rows: pl.DataFrame, places: pl.DataFrame) -> pl.Series:
        known = places.drop("row")
        return rows.join(known, self.keys, "left", nulls_equal=True, maintain_order="left")["place"]

    def take(self, places: NDArray[np.uint32], columns: Sequence[str] | None = None) -> pl.DataFrame:
        """The rows of each of `places` in turn, with their `place` for the keys. A place may come again."""
        wanted, at = np.unique(places, return_inverse=True)
        lows, highs = wanted.searchsorted(self._lowest), wanted.searchsorted(self._highest, "right")
        blocks = []
        for number in np.flatnonzero(lows < highs).tolist():
            block = pl.read_ipc(self._spool[number], columns=[*columns, "place"] if columns else None)
            if highs[number] - lows[number] <= self._highest[number] - self._lowest[number]:
                block = block.filter(np.isin(block["place"].to_numpy(), wanted[lows[number] : highs[number]]))
            blocks.append(block)
        rows = pl.concat(blocks, rechunk=True)
        if rows["place"].is_sorted() and np.array_equal(wanted, places):
            return rows
        firsts, counts = self.counts[wanted].cumsum() - self.counts[wanted], self.counts[places]
        ranks = np.arange(counts.sum()) + (firsts[at] - counts.cumsum() + counts).repeat(counts)
        return rows[np.argsort(rows["place"].to_numpy(), kind="stable")[ranks]]

    def of(self, places: pl.DataFrame, columns: Sequence[str] | None = None) -> pl.DataFrame:
        """The same for a frame of places, whose store and category the rows are given."""
        numbers = places["place"].to_numpy()
        rows, keys = self.take(numbers, columns).drop("place"), places.select("^(store|category)$")
        return rows.hstack(keys[np.arange(numbers.size).repeat(self.counts[numbers])]) if keys.width else rows

    def slices(self, places: pl.DataFrame, columns: Sequence[str]) -> Iterator[pl.DataFrame]:
        """The same, in slices of whole places."""
        turns = self.counts[places["place"].to_numpy()].cumsum() // spool.SLICE_ROWS
        for first, end in pairwise([0, *(np.flatnonzero(np.diff(turns)) + 1).tolist(), places.height]):
            yield self.of(places[first:end], columns)
