"""Each product's best few numbers of facings on each shelf, at each of a ladder of prices for width.

At any price λ ≥ 0 a shelf costs at least Σ min_z (cost + λ·width·z) − λ·(its width). The highest of these
bounds over the ladder turns most moves away unseen, and its price says which choices are worth a look.
"""

from typing import NamedTuple, Protocol, cast

import numpy as np

from shelfspace import Floats
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records, records
from shelfspace_annealing.search.table import Table

CHOICES, RUNGS, MIDDLE = 6, 8, 3
#: The logarithms of all rungs but the last, in steps that grow as shelves hold fewer products.
_STEPS = np.array([-7, -3, -1, 0, 1, 3, 7])
#: One price is enough for a shelf of so many products, and all that a table of so many entries can afford.
_CROWD, _LARGE = 64, 1_000_000


class Choice(Protocol):
    facings: int
    #: What it costs at the rung's price beyond the best choice; infinite where a menu has run out.
    extra: float


class Menus(NamedTuple):
    #: By shelf and rung.
    prices: Floats
    #: By product, shelf and rung: the cost of the best choice, with its width paid for.
    floors: Floats
    #: By product, shelf and rung, the best first. Where all rungs have one price, only the first has a menu.
    choices: Records[Records[Choice]]


def blank_menus(table: Table, prices: Floats) -> Menus:
    """Ladders around the `prices` of the shelves, and room for `fill`."""
    count, shelf_count = table.rows.shape
    ladder, rungs = prices.repeat(RUNGS).reshape(-1, RUNGS), 1
    if count <= _CROWD * shelf_count and table.costs.size <= _LARGE:
        # At the last price no facing pays, so its bound tells whether the minimums fit.
        dearest = 10 * np.ptp(table.costs[np.isfinite(table.costs)]) / table.rows["width"].min()
        ladder[:, :-1] *= np.exp(_STEPS * min(2.5 * shelf_count / count, 0.8))
        ladder[:, -1] = dearest
        ladder, rungs = np.minimum(ladder, dearest), RUNGS
    choices = cast("Records[Records[Choice]]", records(Choice, count, shelf_count, rungs, CHOICES))
    return Menus(ladder, np.empty((count, shelf_count, RUNGS)), choices)


@piece
def fill(menus: Menus, table: Table, product: int, guess: int) -> None:
    """Write a product's menus, which is quickest if `guess` is near the best number of facings."""
    _, shelf_count, rungs, _ = menus.choices.shape
    for shelf in range(shelf_count):
        row = table.rows[product, shelf]
        low = max(min(guess - CHOICES // 2, row.last + 1 - CHOICES), 0)
        for rung in range(rungs):
            menu, price = menus.choices[product, shelf, rung], menus.prices[shelf, rung] * row.width
            # No choice on the menu costs more than the worst of any so many.
            worst = -np.inf
            for at in range(CHOICES):
                menu[at].extra, facings = np.inf, low + at
                worst = max(
                    worst,
                    table.costs[row.start + facings] + price * facings if facings <= row.last else np.inf,
                )
            for facings in range(row.last + 1):
                cost, at = table.costs[row.start + facings] + price * facings, CHOICES - 1
                if cost <= worst and cost < menu[at].extra:
                    while at and cost < menu[at - 1].extra:
                        menu[at] = menu[at - 1]
                        at -= 1
                    menu[at].facings, menu[at].extra = facings, cost
            floor = menu[0].extra
            for at in range(rung, RUNGS):
                menus.floors[product, shelf, at] = floor
            for at in range(CHOICES):
                menu[at].extra -= floor


@piece
def highest(bounds: Floats) -> tuple[float, int]:
    """Of a shelf's bounds, with its rung."""
    bound, best = bounds[0], 0
    for rung in range(1, RUNGS):
        if bounds[rung] > bound:
            bound, best = bounds[rung], rung
    return bound, best
