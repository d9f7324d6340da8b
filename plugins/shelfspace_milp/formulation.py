"""The Pyomo model: a binary for each stretch that a product may pick, an integer for each slope."""

import math
from typing import Any

import numpy as np
import pyomo.core as pyo

from shelfspace import Floats, Ints
from shelfspace_milp.choices import Choices
from shelfspace_milp.pieces import Pieces
from shelfspace_milp.whole_rows import weighted, whole_rows


class Formulation:
    """Minimises `scale` × the cost beyond that of the plan `start`, which is the variables' first value."""

    def __init__(self, choices: Choices, pieces: Pieces, start: Ints, scale: float) -> None:
        stretches, slopes, lengths, owners = pieces
        products = choices.products[stretches]
        is_open = np.bincount(products)[products] > 1
        is_picked = np.zeros(stretches.size, bool)
        is_picked[np.searchsorted(stretches, start, side="right") - 1] = True
        climbed = np.clip(start[products[owners]] - slopes, 0, lengths) * is_picked[owners]
        self._pieces, self._open = pieces, np.flatnonzero(is_open)

        self.model = model = pyo.ConcreteModel()
        model.pick = pyo.Var(
            self._open.tolist(), domain=pyo.Binary, initialize=lambda _, k: int(is_picked[k])
        )
        model.climb = pyo.Var(
            range(slopes.size),
            domain=pyo.Integers,
            bounds=lambda _, k: (0, int(lengths[k])),
            initialize=lambda _, k: int(climbed[k]),
        )
        model.tally = pyo.VarList(domain=pyo.NonNegativeIntegers)
        model.rows = pyo.ConstraintList()
        self.variables = [*model.pick.values(), *model.climb.values()]

        if self._open.size:
            for own in np.split(self._open, np.flatnonzero(np.diff(products[is_open])) + 1):
                model.rows.add(pyo.quicksum(model.pick[k] for k in own.tolist()) == 1)
        for k in np.flatnonzero(is_open[owners]).tolist():
            model.rows.add(model.climb[k] <= int(lengths[k]) * model.pick[int(owners[k])])

        firsts = np.searchsorted(stretches, choices.firsts)

        def limit(loads: Ints, room: int, is_only_shelf: bool) -> None:
            # What a product needs whichever stretch it picks comes off the room beforehand.
            certain = np.minimum.reduceat(loads[stretches], firsts)
            picked, steps = loads[stretches] - certain[products], loads[slopes + 1] - loads[slopes]
            self._limit(np.concatenate([picked[is_open], steps]), room - sum(certain.tolist()), is_only_shelf)

        for shelf, capacity in enumerate(choices.capacities.tolist()):
            limit(choices.widths * (choices.shelves == shelf), capacity, choices.capacities.size == 1)
        for usage, room in zip(choices.usage, choices.rooms.tolist(), strict=True):
            limit(usage, room, False)

        extra = scale * (choices.costs[stretches] - choices.costs[start[products]])
        rates = scale * (choices.costs[slopes + lengths] - choices.costs[slopes]) / lengths
        costs = np.concatenate([extra[is_open], rates])
        model.cost = pyo.Objective(expr=weighted(costs.tolist(), self.variables) + math.fsum(extra[~is_open]))

    def chosen(self, values: Floats) -> Ints:
        """The plan that these values of `variables` stand for."""
        stretches, _, _, owners = self._pieces
        picks, climbs = np.split(np.rint(values), [self._open.size])
        reached = stretches + np.bincount(owners, climbs, stretches.size).astype(np.int64)
        return np.delete(reached, self._open[picks == 0])

    def _limit(self, all_weights: Ints, room: int, is_only_shelf: bool) -> None:
        if not (used := np.flatnonzero(all_weights)).size:
            return
        weights, variables = all_weights[used], [self.variables[k] for k in used.tolist()]
        if is_only_shelf:
            weights, variables = self._by_width(weights, variables)
        for row in whole_rows(weights, variables, room, self._tally):
            self.model.rows.add(row)

    def _by_width(self, widths: Ints, variables: list[Any]) -> tuple[Ints, list[Any]]:
        """Tally each width's facings, as a branch on one of many near ties only swaps it for another."""
        groups: dict[int, list[Any]] = {}
        for width, variable in zip(widths.tolist(), variables, strict=True):
            groups.setdefault(width, []).append(variable)
        for group in groups.values():
            if len(group) > 1:
                count = self._tally(sum(each.value for each in group), sum(each.ub for each in group))
                self.model.rows.add(pyo.quicksum(group) <= count)
                group[:] = [count]
        return np.array(list(groups)), [group[0] for group in groups.values()]

    def _tally(self, value: int, most: int) -> Any:
        """A new integer. Without an upper limit, HiGHS can spend seconds on its reduced cost."""
        tally = self.model.tally.add()
        tally.value, tally.ub = value, most
        return tally
