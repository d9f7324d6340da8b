"""The core's side of blocks: reading the flags, checking positions, and showing them."""

import json

import polars as pl
import pytest

import shelfspace
from shelfspace import InputError, Plan

PRODUCTS = {
    "product": ["a1", "a2", "b1", "b2", "c"],
    "brand": ["A", "A", "B", "B", None],
    "price": [3.0, 1, 2, 2.5, 9],
    "width": [2, 3, 2, 2, 1],
    "mean_daily_sales": [3, 2, 2, 1, 1],
    "std_daily_sales": [1] * 5,
    "days_to_delivery": [1] * 5,
}
#: Listed out of order: the left bay is low, middle, top.
SHELVES = {
    "shelf": ["top", "low", "middle", "other"],
    "bay": ["L", "L", "L", "R"],
    "level": [5, 1, 2, 1],
    "width": [10] * 4,
}
TOP, LOW, MIDDLE, OTHER = range(4)


def answered(*places, features=(*shelfspace.FEATURES, "blocks"), **options):
    """Each product's shelf and x, with one facing; None for no facing."""
    shelves, positions = zip(*(place or (0, None) for place in places), strict=True)
    plan = Plan([int(place is not None) for place in places], shelves, None, positions)
    members = {"name": "given", "features": features, "solve": lambda *_: plan}
    problem = shelfspace.read_problem(PRODUCTS, shelves=SHELVES, **{"block_by": "brand"} | options)
    return shelfspace.solve(problem, type("Given", (shelfspace.Solver,), members))


@pytest.mark.parametrize(
    ("places", "options", "fault"),
    [
        ([(LOW, 0), (TOP, 0), (MIDDLE, 3), (LOW, 8), None], {}, None),
        ([(LOW, 0), (LOW, 1), None, None, None], {}, 'products "a1" and "a2" overlap by 1'),
        ([(LOW, 0), (LOW, 1), None, None, None], {"block_by": None}, "overlap by 1"),
        ([(LOW, 9), None, None, None, None], {}, "sticks out: it runs from 9 to 11"),
        ([(LOW, -1), None, None, None, None], {}, "sticks out"),
        ([(LOW, 2**63 - 1), None, None, None, None], {}, "sticks out"),
        ([(LOW, 0.5), None, None, None, None], {}, "not a whole number"),
        ([(LOW, 0), (OTHER, 0), None, None, None], {}, 'block "A" stands in more than one bay'),
        ([(LOW, 0), (TOP, 0), None, None, (MIDDLE, 2)], {}, 'blocks "A" and "c" overlap by 1'),
        ([(LOW, 0), (TOP, 0), (LOW, 2), None, None], {}, 'blocks "A" and "B" overlap by 1'),
        ([(LOW, 0), (TOP, 0), (LOW, 2), None, None], {"block_tolerance": 1}, None),
        ([(LOW, 0), (TOP, 0), (MIDDLE, 0), None, None], {"block_tolerance": 1}, "by 2, more than 1"),
        ([(LOW, 2), None, (TOP, 0), None, None], {"block_order": "A,B"}, '"A" is wholly to the right of "B"'),
        ([(LOW, 1), None, (TOP, 0), None, None], {"block_order": "a, b"}, None),
        ([(OTHER, 0), None, (TOP, 8), None, None], {"block_order": ["A", "B"]}, "wholly to the right"),
    ],
)
def test_positions_are_checked(places, options, fault):
    result = answered(*places, **options)
    assert result.status == ("invalid" if fault else "feasible")
    assert (fault or "") in (result.message or "")


def test_a_released_solver_is_unsupported_with_blocks():
    result = answered(*[None] * 5, features=shelfspace.FEATURES)
    assert (result.status, "(blocks)" in result.message) == ("unsupported", True)


def test_the_table_walks_the_bays_and_json_keeps_the_products_order(tmp_path):
    result = answered((TOP, 4), (TOP, 1), (OTHER, 0), None, (LOW, 7))
    assert result.table().select("product", "bay", "level", "x", "block").rows() == [
        ("c", "L", 1, 7, None),
        ("a2", "L", 5, 1, "A"),
        ("a1", "L", 5, 4, "A"),
        ("b1", "R", 1, 0, "B"),
        ("b2", None, None, None, "B"),
    ]
    result.write(tmp_path / "plan.json")
    [record] = json.loads((tmp_path / "plan.json").read_text())["results"]
    assert [row["x"] for row in record["allocation"]] == [4, 1, 0, None, 7]
    assert record["blocks"][0] == {"block": "A", "shelves": ["top"], "x": 1, "width": 5}
    free = shelfspace.solve(result.problem.without_blocks(), "milp").objective
    assert record["block_price"] == result.block_price == pytest.approx(result.objective - free)


def test_sorting_reorders_a_block_within_its_own_stretch():
    result = answered((LOW, 1), (LOW, 3), (LOW, 8), (LOW, 6), None, sort_by="price")
    assert result.positions.tolist() == [4, 1, 6, 8, -1]


@pytest.mark.parametrize("sort_by", [None, "price"])
def test_without_positions_each_shelf_is_laid_out_a_brand_together(sort_by):
    """A chain's table is made from whole columns, and must agree with each result's own."""
    products = pl.DataFrame(PRODUCTS)[[2, 4, 0, 3, 1]].with_columns(max_facings=1, width=pl.col("width") / 10)
    shelves = {"store": ["N", "S"], "width": [2, 0.35]}
    results = shelfspace.solve_all(
        shelfspace.read_problems(products, shelves=shelves, sort_by=sort_by), jobs=1
    )
    first = [("a2", 0), ("a1", 0.3)] if sort_by else [("a1", 0), ("a2", 0.2)]
    assert results[0].table()["product", "x"].rows() == [*first, ("b1", 0.5), ("b2", 0.7), ("c", 0.9)]
    assert results.table().equals(pl.concat([result.table() for result in results]))


def test_arranging_closes_gaps_and_spreads_the_spare_room():
    problem = shelfspace.read_problem(PRODUCTS, shelf_width=22, block_by="brand")
    plan = problem.arrange([1] * 5, positions=[10, 16, 0, 3, 7])
    assert plan.positions.tolist() == [14, 16, 3, 5, 10]


@pytest.mark.parametrize(
    ("options", "shelves", "words"),
    [
        ({"block_by": "brnad"}, {}, '--block-by: unknown column "brnad": did you mean "brand"'),
        ({"sort_by": "cost"}, {}, '--sort-by: unknown column "cost"'),
        ({"block_by": "brand", "block_order": "A,Z"}, {}, 'unknown block "Z"'),
        ({"block_by": "brand", "block_order": "A,B,a"}, {}, 'names "A" twice'),
        ({"block_order": "A,B"}, {}, "--block-order needs blocks"),
        ({"block_by": "brand", "block_tolerance": -1}, {}, "--block-tolerance"),
        ({"block_by": "brand"}, {"level": None}, "add a level column"),
        ({"block_by": "brand"}, {"level": [1, None, 2, 1]}, "row 2, level: is blank"),
        ({"block_by": "brand"}, {"bay": None}, "is level 1 too"),
        ({"join_bays": True}, {"level": None}, "--join-bays needs to know"),
    ],
)
def test_what_cannot_be_meant_is_refused(options, shelves, words):
    table = {name: cells for name, cells in (SHELVES | shelves).items() if cells}
    with pytest.raises(InputError, match=words):
        shelfspace.read_problem(PRODUCTS, shelves=table, **options)


def test_any_column_gives_blocks_and_a_tolerance_takes_a_unit():
    problem = shelfspace.read_problem(
        PRODUCTS, shelf_width=9, unit="cm", block_by="Price", block_order=[2.5, 1], block_tolerance="5 mm"
    )
    blocks = problem.blocks
    assert [blocks.names[block] for block in blocks.order] == ["2.5", "1"]
    assert blocks.tolerance / problem.width_scale == 0.5


def test_only_like_neighbours_are_joined():
    shelves = {
        "shelf": ["a1", "a2", "b2", "b1", "c1", "d1", "d2"],
        "bay": list("AABBCDD"),
        "level": [1, 2, 2, 1, 1, 1, 2],
        "width": [10.1, 10.1, 5.2, 5.2, 7, 8, 8],
    }
    today = {"current_facings": [1] * 5, "current_shelf": ["b2", "a1+b1", "c1", "a1", "d2"]}
    problem = shelfspace.read_problem(PRODUCTS | today, shelves=shelves, join_bays=True, block_by="brand")
    assert problem.shelves == ("a1+b1", "a2+b2", "c1", "d1", "d2")
    assert problem.shelf_widths.tolist() == [153, 153, 70, 80, 80]
    assert problem.blocks.bays == ((0, 1), (2,), (3, 4))
    assert problem.present.shelves.tolist() == [1, 0, 2, 0, 4]
