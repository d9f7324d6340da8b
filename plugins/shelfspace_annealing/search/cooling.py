"""The temperature of `anneal`, and the fines: a broken rule is fined more until it is kept."""

from typing import Protocol

import numpy as np

from shelfspace_annealing.native import piece
from shelfspace_annealing.search.menus import highest
from shelfspace_annealing.search.shelving import SURCHARGE, Shelving, keeps_rules
from shelfspace_annealing.search.table import Table

#: The iterations between two steps of the temperature and the fines, and the fines' step.
BATCH, _FINING = 32, 1.03
#: The iterations of one cooling, for each product and shelf.
_LENGTH = 150
#: A cooling's last temperature, as a share of a facing's worth over the number of products on a shelf.
_COLDEST = 0.06
#: A cooling's first temperature over its last: from the best plan, and at least from any other.
_MILD, _HOT = 15.0, 25.0


class Cooling(Protocol):
    """What the loop carries from one stretch to the next."""

    k: int
    k_max: int
    temperature: float
    coldest: float
    #: The coolings done, and the share of one that an iteration is.
    phase: float
    pace: float
    #: The mean price of width at the start.
    price: float
    #: A difference in cost below this is rounding error.
    noise: float


@piece
def set_scale(cooling: Cooling, plan: Shelving, table: Table) -> None:
    """The scale is what a facing is worth at the margin, or what the start wastes if that is more."""
    count, shelf_count = table.rows.shape
    width, toll, wasted, least = 0.0, 0.0, 0.0, np.inf
    for product in range(count):
        width += table.rows[product, 0].width
    for shelf in range(shelf_count):
        bound, _ = highest(plan.bounds[shelf])
        waste = plan.shelves[shelf].cost - bound
        wasted, least = wasted + waste, min(least, waste)
    for at in range(len(plan.rules)):
        toll = max(toll, plan.rules[at].price * plan.rules[at].step)
    worth = cooling.price * width / count + cooling.noise + toll
    for at in range(len(plan.rules)):
        rule, worth = plan.rules[at], max(worth, wasted / shelf_count)
        rule.fine, rule.least_fine = worth / rule.step, 1e-4 * worth / rule.step
    cooling.coldest = _COLDEST * max(worth, least) * shelf_count / count
    cooling.temperature = _MILD * cooling.coldest


@piece
def set_pace(cooling: Cooling, cells: int, k_max: int) -> None:
    """Fit a whole number of coolings into the iterations up to `k_max`."""
    left, phase = k_max - cooling.k, cooling.phase
    last = max(round(phase + left / (_LENGTH * cells)), int(phase) + 1)
    cooling.k_max, cooling.pace = k_max, (last - phase) / left


@piece
def steer(cooling: Cooling, plan: Shelving) -> bool:
    """Set the temperature and the fines. Say whether a cooling begins that starts from the best plan."""
    last = int(cooling.phase) + 1
    cooling.phase += BATCH * cooling.pace
    number = int(cooling.phase) + 1
    # Of the others every second starts hotter, every fourth hotter still, in case the scale misleads.
    span = _MILD if number % 2 else _HOT * (number & -number)
    cooling.temperature = cooling.coldest * span ** (number - cooling.phase)
    keeps = keeps_rules(plan)
    for at in range(len(plan.rules)):
        rule = plan.rules[at]
        if rule.slack < 0:
            rule.fine = min(rule.fine * _FINING, 1e20 * rule.least_fine)
            # A fine that has grown this far without effect needs heat to act.
            cooling.temperature = max(cooling.temperature, 0.1 * rule.fine * (SURCHARGE * rule.step))
        elif keeps:
            rule.fine = max(rule.fine / _FINING, rule.least_fine)
    return number != last and number % 2 == 1
