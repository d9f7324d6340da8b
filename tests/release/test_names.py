"""Every released name, member and parameter."""

import inspect
from functools import reduce

import pytest

import shelfspace
import shelfspace_annealing

MODULES = {"shelfspace": shelfspace, "shelfspace_annealing": shelfspace_annealing}
READING = {
    "columns": {"width": "width"}, "encoding": "utf-8", "decimal": "point", "date_order": "ymd",
    "sheet": None, "unit": "cm", "sales_period": "day", "days_to_delivery": 3, "width": 5,
    "variance_ratio": 2,
}  # fmt: skip
PROBLEM = READING | {
    "shelf_width": 90, "shelves": None, "sales": "sales.csv", "substitution": 0.0, "min_facings": 1,
    "min_days_of_supply": 0.5, "min_cases": 0.5, "optional": True, "store": "North", "category": "Tea",
    "plugins": ["plugin.py"],
}  # fmt: skip
RUNNING = {"time_limit": None, "jobs": 1, "cluster": None}
STUDY = RUNNING | {
    "seeds": 3, "iterations": 5, "seconds": None, "reference": "exact", "reference_time_limit": 30,
    "out": None, "plugins": ["plugin.py"],
}  # fmt: skip


def named(path):
    module, *names = path.split(".")
    return reduce(getattr, names, MODULES[module])


def signature_losses(function, then):
    """`then` has the names that go by position, those that a call needs, and the others' defaults."""
    signature = inspect.signature(function)
    now = signature.parameters
    positional = [name for name, it in now.items() if it.kind is it.POSITIONAL_OR_KEYWORD]
    if positional[: len(then["positional"])] != then["positional"]:
        yield f"takes {positional} by position"
    for names in (then["required"], [*then["required"], *then["defaults"]]):
        try:
            signature.bind(**dict.fromkeys(names))
        except TypeError as error:
            yield str(error)
    for name in then["defaults"].keys() & now.keys():
        default = now[name].default
        if then["defaults"][name] not in (
            "<made anew>",
            list(default) if type(default) is tuple else default,
        ):
            yield f"{name} defaults to {default!r}"


@pytest.fixture
def values():
    """One of each kind of value that the public functions return."""
    problem = shelfspace.read_problem("products.csv", demand="normal", **PROBLEM)
    problems = shelfspace.read_problems("products.csv", shelf_width=90)
    results = shelfspace.solve_all(problems, "greedy", policy=None, seed=1, plugins=(), **RUNNING)
    selection = shelfspace.select(
        problems, ["greedy", "filler"], max_gap=0.5, tolerance=0.01, stores=2, **STUDY
    )
    replay = {"history_days": 28, "horizon_days": 14, "step_days": 14, "seed": 1, **RUNNING, **PROBLEM}
    backtest = shelfspace.backtest("products.csv", solvers=["greedy"], demands=["normal"], **replay)
    runs = shelfspace.compare(problems, ["greedy", "filler"], **STUDY)
    policy = shelfspace.Policy.read("edited_policy.toml")
    return {
        "problem": problem,
        "cost_table": problem.cost_table,
        "demand": problem.demand,
        "plan": problem.minimum_plan,
        "history": shelfspace.History(problem.demand.mean[:, None]),
        "stack": shelfspace.Stack(problem, problem.widths[:2], problem.shelf_widths),
        "source": shelfspace.ProblemSource("none", list),
        "result": shelfspace.solve(problem, "greedy", policy=None, seed=1, time_limit=None, plugins=()),
        "results": results,
        "selection": selection,
        "selection.choices": selection.choices[0],
        "selection.evaluation": selection.evaluation[0],
        "selection.cost": selection.cost,
        "policy": policy,
        "policy.choices": policy.choices[0],
        "policy.rules": policy.rules[0],
        "backtest": backtest,
        "solvers": shelfspace.solvers(plugins=())[0],
        "frames": {
            "result.table": results[0].table(),
            "results.table": results.table(),
            "results.summary": results.summary("category"),
            "compare": runs,
            "summarize": shelfspace.summarize(runs, by="category"),
            "estimate": shelfspace.estimate("sales.csv", **READING | {"columns": {"units": "units"}}),
            "backtest.runs": backtest.runs,
            "backtest.summary": backtest.summary("store", "category", "start"),
        },
    }


def test_every_name_is_still_exported(record):
    for module, names in record("names").items():
        assert set(names) <= set(MODULES[module].__all__)
        assert all(hasattr(MODULES[module], name) for name in names)
    assert isinstance(shelfspace.__version__, str)
    assert set(shelfspace.FEATURES) == {"several_shelves", "optional_products", "non_convex", "coupled"}


def test_errors_are_caught_as_before():
    for error in (shelfspace.InputError, shelfspace.Infeasible, shelfspace.Unsupported):
        assert issubclass(error, shelfspace.ShelfspaceError)
    with pytest.raises(shelfspace.InputError) as raised:
        shelfspace.read_problem("absent.csv", shelf_width=1)
    assert isinstance(raised.value, ValueError)


def test_every_function_and_method_takes_the_same_arguments(record):
    found = {path: list(signature_losses(named(path), then)) for path, then in record("signatures").items()}
    assert {path: lost for path, lost in found.items() if lost} == {}


def test_base_classes_keep_their_defaults(record, still_holds):
    then = record("class_defaults")
    still_holds(then, {path: named(path) for path in then})


def test_every_keyword_is_accepted_and_what_comes_back_keeps_its_members(values, record):
    lost = []
    for name, columns in record("columns").items():
        lost += [f"{name}: {column}" for column in columns if column not in values["frames"][name].columns]
    for name, members in record("members").items():
        for member, signature in members.items():
            if not hasattr(values[name], member):
                lost.append(f"{name}.{member}")
            elif signature:
                lost += signature_losses(getattr(values[name], member), signature)
    assert lost == []


def test_bundled_solvers_keep_their_names_features_and_options(record):
    now = {solver.name: solver for solver in shelfspace.solvers()}
    for name, then in record("solvers").items():
        assert set(then["features"]) <= set(now[name].features), name
        assert set(then["options"]) <= set(now[name].options), name


def test_bundled_demand_models_keep_their_names(record):
    for name in record("demand_models"):
        problem = shelfspace.read_problems("products.csv", demand=name, **PROBLEM)[0]
        assert problem.empty_objective > 0
