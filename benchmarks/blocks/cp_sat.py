"""The peer: OR-Tools' CP-SAT, with its constraint that rectangles do not overlap. No tolerance or order."""

from typing import Any

import numpy as np

import shelfspace


class CpSat(shelfspace.Solver):
    """One thread takes turns among the whole portfolio of searches, the large neighbourhoods included."""

    name = "cp-sat"
    features = ("several_shelves", "blocks")

    def warm_up(self) -> None:
        from ortools.sat.python import cp_model  # noqa: F401

    def solve(self, problem: shelfspace.Problem, run: shelfspace.Run) -> shelfspace.Plan | None:
        from ortools.sat.python import cp_model

        assert problem.blocks is not None
        model, table, blocks = cp_model.CpModel(), problem.cost_table, problem.blocks
        products, facings, shelves = table.entries()
        kept = np.isfinite(table.costs) & ((facings > 0) | (shelves == 0))
        products, facings, shelves, costs = (
            column[kept] for column in (products, facings, shelves, table.costs)
        )
        picks = np.array([model.new_bool_var("") for _ in costs], object)
        spans, owners = facings * problem.widths[products], blocks.of_product[products]
        for product in range(len(problem.products)):
            model.add_exactly_one(picks[products == product])
        # The bays are stacked, with a level between them that a fixed rectangle fills.
        rows: dict[int, int] = {}
        wide, high, across, up, lefts = int(problem.shelf_widths.max()), 0, [], [], []
        for bay in blocks.bays:
            rows |= {shelf: high + level for level, shelf in enumerate(bay)}
            high += len(bay) + 1
            across.append(model.new_fixed_size_interval_var(0, wide, ""))
            up.append(model.new_fixed_size_interval_var(high - 1, 1, ""))
        for block in range(len(blocks.names)):
            x: list[Any] = [model.new_int_var(0, wide, "") for _ in range(3)]
            y: list[Any] = [model.new_int_var(0, high, "") for _ in range(3)]
            across.append(model.new_interval_var(x[0], x[1], x[2], ""))
            up.append(model.new_interval_var(y[0], y[1], y[2], ""))
            lefts.append(x[0])
            for shelf, row in rows.items():
                own, is_used = (owners == block) & (shelves == shelf) & (facings > 0), model.new_bool_var("")
                load = cp_model.LinearExpr.weighted_sum(picks[own].tolist(), spans[own].tolist())
                model.add(load <= x[1])
                model.add(load == 0).only_enforce_if(~is_used)
                for holds in (y[0] <= row, y[2] > row, x[0] + load <= int(problem.shelf_widths[shelf])):
                    model.add(holds).only_enforce_if(is_used)
        model.add_no_overlap_2d(across, up)
        for shelf, width in enumerate(problem.shelf_widths.tolist()):
            own = shelves == shelf
            model.add(cp_model.LinearExpr.weighted_sum(picks[own].tolist(), spans[own].tolist()) <= width)
        model.minimize(
            cp_model.LinearExpr.weighted_sum(picks.tolist(), np.rint(1e6 * costs).astype(int).tolist())
        )

        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.interleave_search = 1, True
        solver.parameters.max_time_in_seconds = run.time_left
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        chosen = np.flatnonzero([solver.value(pick) for pick in picks])
        edges = np.array([[solver.value(left)] * len(problem.shelves) for left in lefts])
        positions = []
        for choice in chosen:
            positions.append(edges[owners[choice], shelves[choice]])
            edges[owners[choice], shelves[choice]] += spans[choice]
        return shelfspace.Plan(facings[chosen], shelves[chosen], None, positions)
