"""A solver's answer."""

from dataclasses import dataclass
from typing import Any

#: The shelf of a product without a facing.
NO_SHELF = -1


@dataclass(frozen=True, eq=False)
class Plan:
    """Each product's `facings`, the index of its shelf, and a lower `bound` on the optimum.

    `shelves` is needed only where there are several, and is ignored for a product without a facing.
    So are `positions`: each product's left edge on its shelf, in the integers of `Problem.widths`. Without
    them the core lays each shelf out.
    """

    facings: Any
    shelves: Any = None
    bound: Any = None
    positions: Any = None
