"""Small cases whose right values come from trying every plan."""

import pytest

import shelfspace

PRESENT = {"present": "present.csv"}
ZONES = {"shelf_zone": {"ketchup": "eye"}}, {"shelf_zone": {"high": "eye"}}


@pytest.mark.parametrize(
    ("options", "products", "shelves", "objective"),
    [
        ({}, {}, {}, 4.346321),
        (PRESENT, {}, {}, 4.346321),
        (PRESENT | {"max_changes": 0}, {}, {}, 11.414752),
        (PRESENT | {"max_changes": 2}, {}, {}, 7.807392),
        (PRESENT | {"max_changes": 3}, {}, {}, 6.100522),
        (PRESENT | {"change_cost": 0.5}, {}, {}, 6.846321),
        (PRESENT, {"locked": {"relish": "yes"}}, {}, 6.643490),
        ({}, {"locked_facings": {"relish": 3}, "locked_shelf": {"relish": "LOW"}}, {}, 6.643490),
        ({}, *ZONES, 4.806459),
        ({}, {"locked_shelf": {"ketchup": "high"}}, {}, 4.806459),
        ({}, {}, {"max_units_per_facing": {"low": 4}}, 6.058371),
        ({}, {"orientation": {"chilli": "side"}}, {}, 4.346321),
        ({"max_days_of_supply": 3}, {}, {}, 5.746099),
        ({"finger_space": 5}, {}, {}, 4.885224),
        ({"constraints": "share:column=brand,value=Own,least=0.5"}, {}, {}, 6.158567),
        ({"constraints": "max-load:kg=4", "plugins": ["load.py"]}, {}, {}, 5.775633),
        ({"substitution": 0.5}, {}, {}, 3.041663),
    ],
)
def test_each_rule_gives_its_optimum(sauces, enumerated, options, products, shelves, objective):
    sauces(**products)
    sauces("shelves.csv", **shelves)
    problem = shelfspace.read_problem("sauces.csv", shelves="shelves.csv", **options)
    assert enumerated(problem) == pytest.approx(objective, abs=1e-6)


def test_a_product_on_its_side_takes_its_depth_of_the_shelf(sauces):
    sauces(orientation={"chilli": "Side"})
    result = shelfspace.solve(shelfspace.read_problem("sauces.csv", shelves="shelves.csv"))
    assert result.facings[5] == 2


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"orientation": "upright"}, {}, 'row 1, orientation: "upright" is not front, side or flat'),
        ({"orientation": "side"}, {}, "swaps width and depth, so it needs the depth"),
        ({"orientation": "flat", "depth": 2}, {}, "so it needs the height"),
        ({"orientation": "side", "depth_mm": 20}, {}, "the depth has a unit and the width has none"),
        ({"max_units_per_facing": 0}, {}, "it must be above 0"),
        ({"locked": "perhaps"}, {}, "is not yes or no"),
        ({"locked_shelf": "top"}, {}, 'row 1, locked_shelf: unknown shelf "top"'),
        ({}, {"finger_space": -1}, "--finger-space.*negative"),
        ({}, {"max_changes": 1.5}, "--max-changes must be a whole number"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(columns, options, message):
    products = {"product": ["a"], "width": 1, "mean_daily_sales": 1, "days_to_delivery": 1} | columns
    with pytest.raises(shelfspace.InputError, match=message):
        shelfspace.read_problem(products, shelf_width=9, **options)


def test_finger_space_takes_a_unit():
    problem = shelfspace.read_problem("sauces.csv", shelves="shelves.csv", unit="cm", finger_space="11mm")
    assert problem.shelf_max_facings[:, 1].tolist() == [0, 4, 4, 4, 0, 4]


@pytest.mark.parametrize("zones", [{}, {"shelf_zone": {"mayo": "eye"}}])
def test_a_long_chain_keeps_the_rules_of_each_store(sauces, zones):
    sauces(locked={"relish": "yes"}, max_units_per_facing={"soy": 2}, **zones)
    shelves = {
        "store": list(range(240)), "width": [40, 50, 60, 20] * 60, "height": [30, 25, 23] * 80, "depth": 30,
        "max_units_per_facing": [None, 3] * 120, "shelf_zone": ["eye", "eye", "low"] * 80,
    }  # fmt: skip
    rules = {"present": "present.csv", "finger_space": 2, "max_days_of_supply": 3}
    problems = shelfspace.read_problems("sauces.csv", shelves=shelves, **rules)
    together = shelfspace.solve_all(problems, "exact", jobs=1)[:12]
    alone = [shelfspace.solve(problem, "exact") for problem in problems[:12]]
    assert [it.objective for it in together] == pytest.approx([it.objective for it in alone])
    assert [it.status for it in together] == ["optimal", "optimal", "optimal", "infeasible"] * 3
