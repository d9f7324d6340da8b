"""What reports show of a problem beyond the model."""

from dataclasses import dataclass
from typing import NamedTuple

from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.facing_limits import FacingLimits
from shelfspace.model.variability import Variability

Texts = tuple[str | None, ...]


class Delisted(NamedTuple):
    """A product that only the present plan has."""

    product: str
    facings: int
    shelf: str | None


@dataclass(frozen=True, eq=False)
class Details:
    """None where the tables lack the column. No fingerprint counts these."""

    #: The unit of lengths.
    unit: str | None = None
    #: The rules behind the fewest and the most facings.
    facing_limits: FacingLimits | None = None
    #: Whether no depth, and no `units_per_facing`, says how many units stand behind a facing.
    lacks_depths: bool = False
    delisted: tuple[Delisted, ...] = ()
    #: How much the sales varied, if demand was fitted to them.
    variability: Variability | None = None
    #: By product. Heights are in millionths, and 0 where blank.
    names: Texts | None = None
    brands: Texts | None = None
    heights: Ints | None = None
    current_shelves: Texts | None = None
    #: Products with a lower number stand further left in their block. `is_sorted` if the user chose it.
    sequence: Ints | None = None
    is_sorted: bool = False
    #: The column whose values are the blocks, and its cells.
    block_column: str | None = None
    block_cells: Texts | None = None
    #: By shelf. A blank level is NaN, and a blank height is `UNLIMITED`.
    shelf_bays: Texts | None = None
    shelf_levels: Floats | None = None
    shelf_heights: Ints | None = None
    #: A number that the shelves of a bay share, and each shelf's turn as one walks the bays.
    shelf_bay_numbers: Ints | None = None
    shelf_walk: Ints | None = None
