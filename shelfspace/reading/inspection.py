"""How one table was understood."""

from dataclasses import dataclass
from datetime import date

from shelfspace.errors import Need


@dataclass(frozen=True)
class InspectedColumn:
    #: From 1, as in `--column product=column3`.
    number: int
    header: str
    #: Our name for it, or None if it is not read. In a wide table, each column of figures is `units`.
    read_as: str | None
    #: Its first few different cells.
    values: tuple[str, ...]
    #: Why it was taken or left, where there was a choice.
    reason: str | None
    #: Each of these would change how it is read. HEADER stands for any other header.
    flags: tuple[str, ...]


@dataclass(frozen=True)
class RowsSetAside:
    reason: str
    count: int
    #: The first 20, numbered as a spreadsheet shows them.
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Guess:
    """Something about the whole table that the file does not say outright."""

    about: str
    value: str
    #: The flag that would change it.
    flag: str


@dataclass(frozen=True)
class Inspection:
    """How one table was understood: a file, a frame, or one sheet of a workbook. Get it from `inspect`."""

    #: As messages call it.
    name: str
    sheet: str | None = None
    #: products, shelves, sales or another kind of table; None if it has no column of any.
    kind: str | None = None
    #: Of sales: long, till lines, dates across or products across.
    shape: str | None = None
    #: The last row of the header; None in a frame, or in a file that has none.
    header_row: int | None = None
    columns: tuple[InspectedColumn, ...] = ()
    #: None if the table is refused.
    rows_read: int | None = None
    #: With the header and `rows_read`, these are all the rows.
    set_aside: tuple[RowsSetAside, ...] = ()
    first_date: date | None = None
    last_date: date | None = None
    #: How many different ones there are, if the table has such a column.
    products: int | None = None
    stores: int | None = None
    categories: int | None = None
    guesses: tuple[Guess, ...] = ()
    notices: tuple[str, ...] = ()
    #: What `solve` would ask for besides, such as the days to delivery. Each has its `text` and `flags`.
    needs: tuple[Need, ...] = ()
    #: Why the table is refused. Each has its `text`, any `flags` that would mend it, and a bad cell's `row`.
    faults: tuple[Need, ...] = ()
