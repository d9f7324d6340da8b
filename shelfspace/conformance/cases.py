"""The problems that a solver is tried on: edge cases, small generated ones, and large ones."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from shelfspace.conformance.case import Case

_USUAL = {"width": 2, "mean_daily_sales": 2, "std_daily_sales": 1, "days_to_delivery": 2}


def small_cases(features: Collection[str]) -> list[Case]:
    """Few enough plans to try them all. The simplest come first."""
    cases = [*_EDGES, *(generated(3 + seed % 3, (), seed) for seed in range(6))]
    mixes = [mix for count in range(1, len(features) + 1) for mix in combinations(sorted(features), count)]
    for number, mix in enumerate(mixes):
        repeats = 3 if len(mix) == 1 else 1
        if "blocks" in mix and 1 < len(mix) < len(features):  # They bind only on several shelves.
            repeats = int("several_shelves" in mix and len(mix) <= 3)
        cases += [generated(4, mix, 10 * number + seed) for seed in range(repeats)]
    handled = [case for case in cases if case.problem.features <= set(features)]
    return sorted(handled, key=lambda case: case.size)


def varied_cases(features: Collection[str]) -> list[Case]:
    """Problems on which a search by chance ends on different plans. The first has 924 optima."""
    cases = [_case([12], *[{"max_facings": 1}] * 12), generated(30, (), 1)]
    return cases + [generated(8, features, 2)] * bool(features)


def large_cases(features: Collection[str]) -> list[Case]:
    return [generated(count, mix, count) for count, mix in ((40, ()), (200, features), (1000, ()))]


def _edges() -> Iterator[Case]:
    yield _case([7], {})
    yield _case([1], {})  # Nothing fits.
    yield _case([199.8], {"width": 3.7, "mean_daily_sales": 40, "min_facings": 54})  # In floats, 53 fit.
    yield _case([1_000_000], {"max_facings": 3}, {"max_facings": 40})
    yield _case([5], {"width": 6, "mean_daily_sales": 50}, {})
    yield _case([0.6], {"width": 0.1, "min_facings": 2}, {"width": 0.2, "min_facings": 2})  # No move fits.
    yield _case([9], {"mean_daily_sales": 0, "std_daily_sales": 0}, {"std_daily_sales": 0})
    yield _case([9], *[{"mean_daily_sales": 0, "std_daily_sales": 0}] * 2)
    yield _case([10], {"max_facings": 0, "mean_daily_sales": 30}, {"max_facings": 1}, {})
    yield _case([11], {"min_facings": 2, "max_facings": 2}, {"min_facings": 1, "value": 0}, {"value": 9})
    yield _case([12], {"min_facings": 4, "mean_daily_sales": 0.1}, {"mean_daily_sales": 20}, {})
    yield _case([7], {"units_per_facing": 12, "mean_daily_sales": 9}, {"mean_daily_sales": 0.001}, {})
    # Taking the best saving for its width first leaves room that nothing can use.
    yield _case([10], {"width": 6, "value": 7}, {"width": 5, "value": 5}, {"width": 5, "value": 5})
    yield _case([7], {"min_facings": 4, "optional": True}, {"min_facings": 3, "optional": True}, {})
    yield _case([8], {"space_elasticity": 0.6}, {"space_elasticity": 0.1, "current_facings": 2})
    yield _case([6], {}, {"mean_daily_sales": 0, "std_daily_sales": 0}, substitution=1)
    yield _case([1, 5], {}, {"width": 6})
    # The minimums fit the shelves in one way only, and then in none, though the total width would do.
    yield _case([7, 6], *({"width": width, "min_facings": 1} for width in (3, 3, 5, 2)))
    yield _case([6, 6], *[{"width": 4, "min_facings": 1}] * 3)
    # With constraints: a facing that sells nothing is needed; the empty plan is no plan; there is none.
    idle = {"brand": "A", "mean_daily_sales": 0, "std_daily_sales": 0}
    yield replace(_case([8], idle, {}), rules={"constraints": ["share:value=A,least=0.5"]})
    yield replace(_case([8], {"current_facings": 1}, {"current_facings": 2}), rules={"max_changes": 0})
    yield replace(_case([6], *[{"current_facings": 4}] * 2), rules={"max_changes": 1})
    yield replace(_case([8], idle, {}), rules={"constraints": ["share:value=A,least=0.3,most=0.4"]})
    # With blocks: an order against that of the table; a block of one; a brand that is best left out.
    for brands, order in (("ABA", "B,A"), (["A", None, "A"], "A"), ("AAB", "A,B")):
        rows = [
            {"brand": brand, "mean_daily_sales": mean} for brand, mean in zip(brands, (3, 2, 0), strict=True)
        ]
        yield replace(_case([9], *rows), rules={"block_by": "brand", "block_order": order})
    # Both shelves are full only if two blocks interlock.
    sizes = zip("ABAB", (4, 2, 2, 4), (2, 2, 1, 1), strict=True)
    rows = [
        {"brand": brand, "width": width, "height": high, "max_facings": 1} for brand, width, high in sizes
    ]
    shelves = [{"width": 6, "level": level, "height": 3 - level} for level in (1, 2)]
    yield replace(_case([], *rows), shelves=shelves, rules={"block_by": "brand"})


def _case(shelf_widths: list[float], *products: dict[str, Any], substitution: float = 0) -> Case:
    blank = dict.fromkeys(name for product in products for name in product if name not in _USUAL)
    rows = [{"product": f"P{k + 1}"} | _USUAL | blank | product for k, product in enumerate(products)]
    return Case(rows, [{"width": width} for width in shelf_widths], substitution)


def generated(count: int, features: Collection[str], seed: int) -> Case:
    rng = np.random.default_rng(seed)
    mean = rng.uniform(0.5, 4, count)
    columns: dict[str, Any] = {
        "width": rng.uniform(2, 9, count).round(1),
        "mean_daily_sales": mean.round(2),
        "std_daily_sales": np.sqrt(mean * rng.uniform(0.5, 2, count)).round(2),
        "days_to_delivery": rng.integers(1, 5, count),
        "value": rng.uniform(0.5, 3, count).round(1),
        "min_facings": (np.arange(count) % 4 == 1).astype(int),
        "max_facings": rng.integers(3, 6 if count < 10 else 20, count),
    }
    if "optional_products" in features:
        columns["optional"] = np.arange(count) % 2 == 0
        columns["min_facings"][::2] = rng.integers(2, 4, (count + 1) // 2)
    if "non_convex" in features:
        columns["space_elasticity"] = rng.uniform(0.1, 0.6, count).round(2)
    width = float(columns["width"].sum()) * (2 if count < 10 else 4)
    shelves: list[dict[str, Any]] = [{"width": round(width, 1)}]
    if "several_shelves" in features:
        columns |= {"height": rng.choice([20, 30], count), "depth": rng.choice([10, 15, 20], count)}
        shelves = [
            {"width": round(width * share, 1), "height": height, "depth": depth}
            | ({"demand_factor": factor} if "non_convex" in features else {})
            for share, height, depth, factor in ((0.55, 35, 20, 0.8), (0.35, 25, 40, 1.3))
        ]
    products = [
        {"product": f"P{k + 1}"} | {name: column[k].item() for name, column in columns.items()}
        for k in range(count)
    ]
    case = Case(products, shelves, 0.6 if "coupled" in features else 0.0, seed)
    if "blocks" in features:
        case = _with_blocks(case)
    if "constraints" not in features:
        return case
    rules = {"max_changes": count // 2 + 1, "constraints": ["share:value=A,least=0.15,most=0.5"]}
    return replace(
        with_present(case),
        rules={**case.rules, **rules} | ({"change_cost": 0.1} if "non_convex" in features else {}),
    )


def _with_blocks(case: Case) -> Case:
    """Shelves of one width above each other, and brands of about three products."""
    brands = max(len(case.products) // 3, 2) if len(case.products) < 30 else 10
    products = [{**row, "brand": chr(ord("A") + at % brands)} for at, row in enumerate(case.products)]
    width = round(sum(shelf["width"] for shelf in case.shelves) / len(case.shelves), 1)
    shelves = [{**row, "width": width, "level": at + 1} for at, row in enumerate(case.shelves)]
    return replace(case, products=products, shelves=shelves, rules={"block_by": "brand"})


def with_present(case: Case) -> Case:
    """Two brands, and a present plan with one facing of each product that may have just one."""
    rows = [
        {"brand": "AB"[at % 2], **row, "current_facings": int(row["min_facings"] <= 1)}
        | {"current_shelf": 1 + at % len(case.shelves)}
        for at, row in enumerate(case.products)
    ]
    return replace(case, products=rows)


_EDGES = list(_edges())
