"""Random mixtures of all the rules, against an enumeration that shares no code with the model."""

import itertools
import math
import random
import re
from statistics import NormalDist

import pytest

import shelfspace

SEEDS = range(60)
UNLOCKED = {"locked": False, "locked_facings": None, "locked_shelf": None}
NORMAL = NormalDist()


def mixture(seed):
    """Products, shelves and options. Each rule is on in about a third of them."""
    rng = random.Random(seed)

    def cells(rows, name, *values, chance=0.35):
        if rng.random() < chance:
            for row in rows:
                row[name] = rng.choice(values)

    shelves = [{"shelf": f"s{k}"} for k in range(rng.choice([1, 2, 2]))]
    products = [{"product": f"p{k}", "brand": "AB"[k % 2]} for k in range(4)]
    for name, values in {"width": (10, 13, 16), "height": (9, 14), "depth": (8, 13)}.items():
        cells(shelves, name, *values, chance=1)
    for name, values in {
        "width": (2, 3, 4),
        "height": (4, 6, 8),
        "depth": (2, 3, 5),
        "mean_daily_sales": (0.5, 2, 3.5, 6),
        "std_daily_sales": (0.5, 1, 2),
        "days_to_delivery": (1, 3),
        "max_facings": (2, 3),
        "pack_kg": (0.5, 1, 2),
    }.items():
        cells(products, name, *values, chance=1)
    cells(shelves, "shelf_zone", "eye", "eye|low", "low", None, chance=0.8)
    cells(shelves, "max_units_per_facing", 2, 3, None)
    cells(shelves, "demand_factor", 0.8, 1.2, chance=0.15)
    for name, values in {
        "min_facings": (0, 0, 1, 2),
        "optional": (True, False),
        "max_stack": (1, 2),
        "value": (1, 3),
        "units_per_facing": (4, None, None),
        "max_units_per_facing": (1, 3, None),
        "locked": (True, False, False, None),
        "shelf_zone": ("eye", "low | top", None, None),
        "orientation": ("side", "flat", "front", None),
        "max_days_of_supply": (1, 4, None),
    }.items():
        cells(products, name, *values)
    present = [{"product": row["product"]} for row in products[: rng.choice([3, 4])]] + [{"product": "gone"}]
    cells(present, "facings", 0, 1, 1, 2, chance=1)
    cells(present, "shelf", *(row["shelf"] for row in shelves * 2), None, chance=0.8)
    options = {}
    for name, values in {
        "max_changes": (0, 1, 2, 3),
        "change_cost": (0.1, 1),
        "max_days_of_supply": (2, 5),
        "finger_space": (2, 4),
        "least": (0.2, 0.4),
        "most": (0.4, 0.6),
        "kg": (2, 5),
        "rent": (-0.3, 0.2),
    }.items():
        cells([options], name, *values)
    cells([options], "substitution", 0.5, chance=0.15)
    if seed % 3 == 0:
        cells(products[:2], "locked_facings", 0, 1, 2, None, None, chance=1)
        cells(products[1:3], "locked_shelf", shelves[0]["shelf"], None, chance=1)
        for row in products:
            row |= {name: row.get(name) for name in ("locked_facings", "locked_shelf")}
    return products, shelves, present, options


def read(products, shelves, present, options):
    def table(rows):
        return {name: [row[name] for row in rows] for name in rows[0]}

    options = dict(options)
    share = ",".join(f"{side}={options.pop(side)}" for side in ("least", "most") if side in options)
    constraints = [f"share:value=A,{share}"] * bool(share)
    constraints += [f"max-load:kg={options.pop('kg')}"] if "kg" in options else []
    costs = [f"rent:each={options.pop('rent')}"] if "rent" in options else []
    return shelfspace.read_problem(
        table(products), shelves=table(shelves), present=table(present), constraints=constraints, costs=costs,
        plugins=["load.py"], **options,
    )  # fmt: skip


def choices(product, shelves, now, options):
    """Each way to stock one product: facings, shelf, width, units, and whether it is a change."""
    width, height, depth = product["width"], product["height"], product["depth"]
    if product.get("orientation") == "side":
        width, depth = depth, width
    if product.get("orientation") == "flat":
        height, depth = depth, height
    least = product.get("min_facings", 0)
    held, home = product.get("locked_facings"), product.get("locked_shelf")
    if product.get("locked"):
        held, home = now.get("facings", 0) if held is None else held, home or now.get("shelf")
    ways = [(0, None, 0, 0)] if product.get("optional") or not least else []
    for shelf in shelves:
        clear = shelf["height"] - options.get("finger_space", 0)
        zones, offered = (
            {*(row.get("shelf_zone") or "").replace("|", " ").split()} for row in (product, shelf)
        )
        if height > clear or depth > shelf["depth"] or (zones and not zones & offered):
            continue
        units = product.get("units_per_facing") or shelf["depth"] // depth * min(
            product.get("max_stack", 1), clear // height
        )
        units = min(units, *(row.get("max_units_per_facing") or math.inf for row in (product, shelf)))
        days = product.get("max_days_of_supply") or options.get("max_days_of_supply", math.inf)
        days = days if held is None else math.inf
        for facings in range(max(least, 1), product["max_facings"] + 1):
            if facings <= max(least, 1) or facings * units <= days * product["mean_daily_sales"]:
                ways.append((facings, shelf, facings * width, facings * units))
    for facings, shelf, used, stock in ways:
        moves = facings > 0 and now.get("shelf") not in (None, shelf["shelf"])
        is_change = facings != now.get("facings", 0) or moves
        is_home = home is None or held == 0 or (facings and shelf["shelf"] == home)
        if is_home and held in (None, facings):
            yield facings, shelf, used, stock, is_change


def lost_a_day(product, stock, mean):
    days = product["days_to_delivery"]
    spread = math.sqrt(days) * product["std_daily_sales"]
    t = (stock - days * mean) / spread
    return spread * (NORMAL.pdf(t) - t * (1 - NORMAL.cdf(t))) / days


def sales_objective(products, plan, substitution):
    usual = [product["mean_daily_sales"] for product in products]
    means = [mean * (way[1] or {}).get("demand_factor", 1) for mean, way in zip(usual, plan, strict=True)]
    spilt = [
        substitution * min(lost_a_day(product, way[3], mean), mean) / (sum(usual) - own)
        for product, way, mean, own in zip(products, plan, means, usual, strict=True)
    ]
    total = 0
    for k, product in enumerate(products):
        mean = means[k] + usual[k] * (sum(spilt) - spilt[k])
        total += product.get("value", 1) * (usual[k] - mean + lost_a_day(product, plan[k][3], mean))
    return total


def every_plan(products, shelves, present, options):
    """The objective of each plan that keeps every rule, by each product's facings and shelf."""
    now = {row["product"]: row for row in present}
    all_width, objectives = sum(shelf["width"] for shelf in shelves), {}
    for plan in itertools.product(
        *(choices(it, shelves, now.get(it["product"], {}), options) for it in products)
    ):
        changes = sum(way[4] for way in plan)
        share = sum(way[2] for way, it in zip(plan, products, strict=True) if it["brand"] == "A") / all_width
        if (
            all(sum(way[2] for way in plan if way[1] is shelf) <= shelf["width"] for shelf in shelves)
            and changes <= options.get("max_changes", math.inf)
            and options.get("least", 0) <= share <= options.get("most", 1)
            and sum(way[0] * it["pack_kg"] for way, it in zip(plan, products, strict=True))
            <= options.get("kg", math.inf)
        ):
            charges = changes * options.get("change_cost", 0) + sum(way[0] for way in plan) * options.get(
                "rent", 0
            )
            key = tuple((way[0], shelves.index(way[1]) if way[0] else -1) for way in plan)
            objectives[key] = sales_objective(products, plan, options.get("substitution", 0)) + charges
    return objectives


def check_repairs(message, products, shelves, present, options):
    """Each eased option gives a plan, and a little less does not; unlocking as told gives one too."""
    for name, pattern, step in (("max_changes", "use --max-changes ", 1), ("kg", "use max-load:kg=", 0.01)):
        for value in map(float, re.findall(pattern + r"([\d.]+)", message)):
            assert every_plan(products, shelves, present, options | {name: value})
            assert not every_plan(products, shelves, present, options | {name: value - step})
    for names in re.findall(r'unlock (\d products .*?\)|"p\d")', message):
        freed = [UNLOCKED | it | (UNLOCKED if f'"{it["product"]}"' in names else {}) for it in products]
        assert every_plan(freed, shelves, present, options)


def test_the_mixtures_have_plans_and_conflicts():
    counts = [len(every_plan(*mixture(seed))) for seed in SEEDS]
    assert 8 <= counts.count(0) <= len(counts) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_solvers_and_the_core_agree_with_enumeration(seed, enumerated, tmp_path):
    given = mixture(seed)
    plans, problem = every_plan(*given), read(*given)
    best = pytest.approx(min(plans.values()), rel=1e-8, abs=1e-9) if plans else None
    assert enumerated(problem) == best
    for solver in ("auto", "milp")[: 1 if problem.substitution else 2]:
        result = shelfspace.solve(problem, solver)
        if not plans:
            assert result.status == "infeasible"
            check_repairs(result.message, *given)
            continue
        plan = tuple(zip(result.facings.tolist(), result.shelves.tolist(), strict=True))
        assert result.objective == pytest.approx(plans[plan], rel=1e-8, abs=1e-9)
        if not problem.substitution or result.status == "optimal":
            assert (result.status, result.objective) == ("optimal", best)
    result.write(tmp_path / "plan.json")
