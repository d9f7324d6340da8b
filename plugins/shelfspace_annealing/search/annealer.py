"""The arrays of one search, and how they are set up for a table."""

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.chance import first_bits
from shelfspace_annealing.records import records
from shelfspace_annealing.search.elite import CHAMPION, new_elite
from shelfspace_annealing.search.loop import MILD, Carried, advance
from shelfspace_annealing.search.menus import menus_around
from shelfspace_annealing.search.move import new_move
from shelfspace_annealing.search.shelving import Rule, Shelving, shelving
from shelfspace_annealing.search.table import Seating, Table
from shelfspace_annealing.search.tolls import Start, typical_steps

#: The iterations of one cooling, for each product and shelf.
_COOLING = 150
#: A cooling's last temperature, as a share of a facing's worth over the number of products on a shelf.
_COLDEST = 0.06
#: The most plans, and the most numbers in them, that are kept for the true objective to choose among.
_ELITE, _ELITE_NUMBERS = 256, 20_000


class Annealer:
    _plan: Shelving

    def __init__(self, problem: shelfspace.Problem, table: Table, start: Start, run: shelfspace.Run) -> None:
        count, shelf_count = table.rows.shape
        self._problem, self._start, self._k_max = problem, start, 0
        self._cooling = _COOLING * count * shelf_count
        self._move = new_move(start.tolls.size, first_bits(run.rng))
        slots = min(_ELITE, _ELITE_NUMBERS // count + 1) if "coupled" in problem.features else 1
        self._elite, self._rules = new_elite(slots, count), records(Rule, start.tolls.size)
        self._carried = records(Carried, 1)
        self.follow(table, start.seating)

        state = self.state = self._carried[0]
        state.noise = 1e-15 * abs(float(problem.values @ problem.demand.mean)) + 1e-100
        # The scale is what a facing is worth at the margin, or what the start wastes if that is more.
        worth = (
            float(start.prices.sum() / shelf_count * problem.widths.sum(dtype=float) / count) + state.noise
        )
        waste = self._plan.shelves["cost"] - self._plan.bounds.max(axis=1)
        if start.tolls.size:
            steps = typical_steps(table.usage)
            worth = max(worth + (start.tolls * steps).max(), waste.mean())
            self._rules["price"], self._rules["surcharge"] = start.tolls, 0.1 * steps
            self._rules["fine"], self._rules["least_fine"] = worth / steps, 1e-4 * worth / steps
        state.coldest = _COLDEST * max(worth, waste.min()) * shelf_count / count
        state.temperature = MILD * state.coldest

    def follow(self, table: Table, seating: Seating) -> None:
        """Go on by this `table`, from `seating`."""
        seating, self._elite.costs[:] = table.within(seating), np.inf
        self._table = table.priced(self._start.tolls)
        self._menus = menus_around(self._table, self._start.prices)
        if len(self._rules):
            self._rules["slack"] = self._problem.allowance
        self._plan = shelving(self._table, self._menus, self._problem.shelf_widths, self._rules, seating)

    def advance(self, stop: int, k_max: int) -> None:
        """A whole number of coolings is fitted into the iterations up to `k_max`."""
        state = self.state
        if k_max != self._k_max:
            self._k_max, left = k_max, k_max - state.k
            state.pace = (
                max(round(state.phase + left / self._cooling), int(state.phase) + 1) - state.phase
            ) / left
        advance(self._plan, self._table, self._menus, self._move, self._elite, self._carried, stop)

    def harvest(self) -> tuple[Ints, Ints]:
        """The best plans met since the last call, as stacks."""
        found = self._elite.costs < np.inf
        found[CHAMPION] = False
        self._elite.costs[found] = np.inf
        return self._elite.facings[found], self._elite.shelves[found]
