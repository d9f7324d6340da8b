"""What reports show of a problem beyond the model."""

from dataclasses import dataclass

from shelfspace.model.arrays import Floats, Ints

Texts = tuple[str | None, ...]


@dataclass(frozen=True, eq=False)
class Details:
    """None where the tables lack the column. No fingerprint counts these."""

    #: The unit of lengths.
    unit: str | None = None
    #: By product and shelf: the most facings if the shelf's width were no limit.
    max_facings_if_wider: Ints | None = None
    #: By product. Heights are in millionths, and 0 where blank.
    names: Texts | None = None
    brands: Texts | None = None
    heights: Ints | None = None
    current_shelves: Texts | None = None
    #: By shelf. A blank level is NaN, and a blank height is `UNLIMITED`.
    shelf_bays: Texts | None = None
    shelf_levels: Floats | None = None
    shelf_heights: Ints | None = None
