"""The arrays of one search, and how they are set up for a table."""

import numpy as np

import shelfspace
from shelfspace import Ints
from shelfspace_annealing.chance import first_bits
from shelfspace_annealing.records import records
from shelfspace_annealing.search.cooling import Cooling
from shelfspace_annealing.search.elite import CHAMPION, new_elite
from shelfspace_annealing.search.loop import advance
from shelfspace_annealing.search.menus import blank_menus
from shelfspace_annealing.search.move import new_move
from shelfspace_annealing.search.shelving import Rule, unseated
from shelfspace_annealing.search.table import Seating, Table
from shelfspace_annealing.search.tolls import Start, typical_steps

#: The most plans, and the most numbers in them, that are kept for the true objective to choose among.
_ELITE, _ELITE_NUMBERS = 256, 20_000


class Annealer:
    def __init__(self, problem: shelfspace.Problem, table: Table, start: Start, run: shelfspace.Run) -> None:
        count = len(table.rows)
        self._problem, self._start = problem, start
        self._move = new_move(start.tolls.size, first_bits(run.rng))
        slots = min(_ELITE, _ELITE_NUMBERS // count + 1) if "coupled" in problem.features else 1
        self._elite, self._rules = new_elite(slots, count), records(Rule, start.tolls.size)
        self._cooling = records(Cooling, 1)
        self._cooling["noise"] = 1e-15 * abs(float(problem.values.dot(problem.demand.mean))) + 1e-100
        self._cooling["price"] = sum(start.prices.tolist()) / start.prices.size
        if start.tolls.size:
            self._rules["price"], self._rules["step"] = start.tolls, typical_steps(table.usage)
        self.follow(table, start.seating)

    def follow(self, table: Table, seating: Seating) -> None:
        """Go on by this `table`, from `seating`."""
        self._table = table.priced(self._start.tolls)
        self._menus = blank_menus(self._table, self._start.prices)
        if len(self._rules):
            self._rules["slack"] = self._problem.allowance
        self._plan, self._is_new = unseated(self._problem.shelf_widths, self._rules, seating), True

    def advance(self, stop: int, k_max: int) -> tuple[float, int, bool]:
        """Return the temperature, the moves accepted, and whether there are new plans to harvest."""
        is_new, self._is_new = self._is_new, False
        return advance(
            self._plan, self._table, self._menus, self._move, self._elite, self._cooling, is_new, stop, k_max
        )

    def harvest(self) -> tuple[Ints, Ints]:
        """The best plans met since the last call, as stacks; or the plan, if only one is kept."""
        if len(self._elite.costs) == 2:
            self._elite.costs[1] = np.inf
            return self._elite.facings[1].copy(), self._elite.shelves[1].copy()
        found = self._elite.costs < np.inf
        found[CHAMPION] = False
        self._elite.costs[found] = np.inf
        return self._elite.facings[found], self._elite.shelves[found]
