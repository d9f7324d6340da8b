"""The products and their shelves, once they have passed every check."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from shelfspace.tables.headers.headings import Heading
from shelfspace.tables.layout.columns import Cells, Whereabouts, stored_columns
from shelfspace.tables.layout.present import PresentPlan
from shelfspace.tables.layout.stored import StoredRows


@dataclass(frozen=True)
class Layout:
    """Both frames are in file order, with our column names and `row`, the number that the user sees.

    Where the products are `stored`, their frame has only the places: a row for each store and category.
    """

    products: pl.DataFrame
    shelves: pl.DataFrame
    unit: str | None
    """The unit of all lengths, or None if nobody stated that of the products' widths."""
    products_name: str
    shelves_name: str
    headings: tuple[Heading, ...] = ()
    written: Mapping[str, Cells] = field(default_factory=dict)
    """For each header of the product table, ignored ones too: what gives its cells in some `row`s."""
    present: PresentPlan | None = None
    finger_space: float = 0.0
    block_tolerance: float = 0.0
    stored: StoredRows | None = None
    whereabouts: Whereabouts = field(default_factory=dict)

    def has(self, name: str) -> bool:
        """Whether the products have this column."""
        return name in (self.stored.columns if self.stored else self.products)

    def found(self, columns: Sequence[str], search: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
        """What `search` finds in these columns of the products, which it may be given slice by slice."""
        if self.stored is None:
            return search(self.products)
        return pl.concat(map(search, self.stored.slices(self.products, columns)))

    def loaded(self, places: pl.DataFrame) -> "Layout":
        """With the stored products of some places in memory."""
        assert self.stored is not None
        products, written = stored_columns(self.stored.of(places), self.whereabouts)
        return replace(self, products=products, written=written, stored=None)
