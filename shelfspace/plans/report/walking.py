"""Where each product stands, and the order in which one meets them, for all of a chain at once."""

import numpy as np
import polars as pl

from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.chain import Chain
from shelfspace.model.dimensions import MILLION
from shelfspace.model.positions import side_by_side
from shelfspace.plans.solved import Plans

#: A chain's columns, as each of its problems has them.
_DETAILS = {
    "sequence": "sequence", "block": "block_cells", "walk": "shelf_walk", "bay": "shelf_bays",
    "level": "shelf_levels",
}  # fmt: skip


class Walk:
    """Arrays have an entry for each product of each problem. `rows` numbers all the shelves, −1 for none."""

    def __init__(self, plans: Plans, counts: Ints, shelf_counts: Ints, rows: Ints, facings: Ints) -> None:
        self._problems, self._counts, self._shelf_counts = plans._problems, counts, shelf_counts
        self.rows, self.facings = rows, facings
        self._sequence = self._integers("sequence", counts)
        #: Each product's left edge in the user's unit, or NaN.
        self.x = np.where(
            rows < 0, np.nan, side_by_side(rows, self._spans(facings), self._sequence) / MILLION
        )
        self._is_as_listed = (shelf_counts == 1) & (self._sequence is None)
        for index, (outcome, end) in enumerate(zip(plans._outcomes, counts.cumsum().tolist(), strict=True)):
            if (given := outcome._positions) is not None:
                scale = self._problems[index].width_scale
                self.x[end - given.size : end] = np.where(given < 0, np.nan, given / scale)
                self._is_as_listed[index] = False

    def order(self) -> Ints | None:
        """By bay, level and x, then those without a facing. None if that is the order of the table.

        One shelf that is laid out as listed keeps those without a facing in their places too.
        """
        if self._is_as_listed.all():
            return None
        walk = self._integers("walk", self._shelf_counts)
        turns = np.where(self.rows < 0, np.inf, self.rows if walk is None else walk[self.rows])
        moves, owners = ~self._is_as_listed.repeat(self._counts), np.arange(self._counts.size)
        keys: dict[str, Floats | Ints] = {"problem": owners.repeat(self._counts)}
        keys |= {"turn": np.where(moves, turns, 0), "x": np.where(moves, self.x, 0)}
        return (
            pl.DataFrame(keys).select(pl.arg_sort_by(list(keys), maintain_order=True)).to_series().to_numpy()
        )

    def columns(self) -> dict[str, pl.Series]:
        """`x`; and `bay`, `level` and `block` where there are any."""
        columns = {"x": pl.Series(self.x)}
        rows = pl.Series(self.rows).set(pl.Series(self.rows < 0), None)
        if (bays := self._cells("bay", self._shelf_counts, pl.String)) is not None:
            columns["bay"] = bays.gather(rows)
        if (levels := self._cells("level", self._shelf_counts, pl.Float64)) is not None:
            columns["level"] = levels.fill_nan(None).cast(pl.Int64).gather(rows)
        if (blocks := self._cells("block", self._counts, pl.String)) is not None:
            columns["block"] = blocks
        return columns

    def _spans(self, facings: Ints) -> Ints:
        """In millionths."""
        if isinstance(problems := self._problems, Chain):
            return problems.products.loaded().columns["width"] * np.maximum(facings, 0)
        widths = [problem.widths * (MILLION // problem.width_scale) for problem in problems]
        return np.concatenate(widths) * np.maximum(facings, 0)

    def _integers(self, name: str, counts: Ints) -> Ints | None:
        cells = self._cells(name, counts, pl.Int64)
        return None if cells is None else cells.fill_null(0).to_numpy()

    def _cells(self, name: str, counts: Ints, kind: type[pl.DataType]) -> pl.Series | None:
        if isinstance(problems := self._problems, Chain):
            cells = {**problems.products.loaded().columns, **problems.shelves.columns}.get(name)
            return None if cells is None else pl.Series(cells, dtype=kind)
        parts = [getattr(problem._details, _DETAILS[name]) for problem in problems]
        if all(part is None for part in parts):
            return None
        pairs = zip(parts, counts.tolist(), strict=True)
        return pl.concat(
            [pl.Series([None] * size if part is None else part, dtype=kind) for part, size in pairs]
        )
