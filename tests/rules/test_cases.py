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
        ({}, *ZONES, 4.806459),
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
