"""Plans as JSON, a problem at a time, so that a chain's document is never whole in memory."""

import json
from collections.abc import Iterator
from dataclasses import asdict

from shelfspace.model import sums
from shelfspace.model.arrays import Floats
from shelfspace.model.blocks import Blocks
from shelfspace.plans.blocks import block_price, rectangles
from shelfspace.plans.changes import present_plan
from shelfspace.plans.insights import charges, plan_of, shelf_uses
from shelfspace.plans.misfit import present_fault
from shelfspace.plans.omissions import reasons
from shelfspace.plans.report.table import left_edges
from shelfspace.plans.solved import Plans, Solved
from shelfspace.reports.text import FORMAT_VERSION

_FIELDS = (
    "solver",
    "reason",
    "seed",
    "status",
    "message",
    "objective",
    "bound",
    "seconds",
    "lost_sales_range",
)


def json_parts(plans: Plans) -> Iterator[str]:
    yield f'{{"format_version": {FORMAT_VERSION}, "results": ['
    results = (
        pair for part in plans._slices() for pair in zip(part._solved(), left_edges(part), strict=True)
    )
    for index, (result, x) in enumerate(results if len(plans) else ()):
        yield f"{',' if index else ''}\n{json.dumps(_record(result, x), allow_nan=False)}"
    yield "\n]}\n"


def _record(result: Solved, x: Floats) -> dict[str, object]:
    problem = result.problem
    record: dict[str, object] = {"store": problem.store, "category": problem.category}
    record |= {name: getattr(result, name) for name in _FIELDS}
    record |= {"unit": problem._details.unit, "shelves": [], "current": None, "allocation": []}
    record |= {"present_fault": present_fault(problem), "constraints": [], "costs": [], "no_facing": []}
    record |= {"blocks": [], "block_price": None, "objective_without_blocks": None}
    if result.shelves is None:
        return record
    columns = {
        "product": problem.products,
        "shelf": [None if shelf < 0 else problem.shelves[shelf] for shelf in result.shelves.tolist()],
    }
    for name in ("facings", "lost_sales", "fill_rate", "days_of_supply", "x"):
        values = x if name == "x" else getattr(result, name)
        columns[name] = [value if value == value else None for value in values.tolist()]
    present = present_plan(result)
    if price := block_price(result):
        record |= {"block_price": price.amount, "objective_without_blocks": price.without}
    return record | {
        "shelves": [vars(use) for use in shelf_uses(result)],
        "current": asdict(present) if present else None,
        "constraints": _constraints(result) if problem.constraints else [],
        "costs": [{"cost": name, "amount": amount} for name, amount in charges(result)],
        "blocks": _blocks(result, problem.blocks) if problem.blocks else [],
        "no_facing": [{"product": problem.products[k], "reason": why} for k, why in reasons(result).items()],
        "allocation": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
    }


def _blocks(result: Solved, blocks: Blocks) -> list[dict[str, object]]:
    names, scale = result.problem.shelves, result.problem.width_scale
    return [
        {
            "block": blocks.names[block],
            "shelves": [names[shelf] for shelf in blocks.bays[bay][lowest : highest + 1]],
            "x": left / scale,
            "width": (right - left) / scale,
        }
        for block, bay, lowest, highest, left, right in rectangles(result)
    ]


def _constraints(result: Solved) -> list[dict[str, object]]:
    problem = result.problem
    rows = zip(
        sums.owners(problem),
        sums.totals(problem, *plan_of(result)).tolist(),
        problem.limits.tolist(),
        strict=True,
    )
    return [{"constraint": str(owner), "usage": usage, "limit": limit} for owner, usage, limit in rows]
