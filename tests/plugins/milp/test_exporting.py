import re
import subprocess

import highspy
import numpy as np
import pytest

import shelfspace
from shelfspace_generated import generate, product_table

ODD_NAMES = ["Müsli 500g", "müsli-500g", "牛乳", "e1\nEnd", "a+b <= 3: *\\", "9" * 300]


@pytest.fixture(params=["highs.lp", "highs.mps", "cbc.lp", "cbc.mps"])
def read_back(request, tmp_path):
    """Export a problem, and return the optimum that another program finds in the file."""
    path = tmp_path / request.param

    def optimum(problem):
        shelfspace.export(problem, path)
        if path.stem == "cbc":
            command = [request.getfixturevalue("cbc"), path, "increment", "1e-10", "solve"]
            printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            assert "Optimal solution found" in printed
            return float(re.search(r"Objective value: +(\S+)", printed)[1])
        solver = highspy.Highs()
        for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
            solver.setOptionValue(option, value)
        assert solver.readModel(str(path)) != highspy.HighsStatus.kError
        solver.run()
        return solver.getObjectiveValue()

    return optimum


@pytest.mark.parametrize("seed", range(4))
def test_the_files_optimum_is_the_objective(read_back, small_bay, enumerated, seed):
    problem = small_bay(seed)
    assert read_back(problem) == pytest.approx(enumerated(problem), abs=1e-7)


def test_constraints_and_cost_terms_are_in_the_file(read_back, enumerated, tmp_path):
    products = product_table(5) | {"max_facings": np.full(5, 5), "current_facings": [3, 0, 1, 4, 2]}
    share = "share:column=brand,value=Own,least=0.5,most=0.6"
    rules = {"max_changes": 3, "change_cost": 0.2, "constraints": [share]}
    problem = shelfspace.read_problem(
        products | {"brand": ["Own", "X"] * 2 + ["X"]}, shelf_width=150, **rules
    )
    assert read_back(problem) == pytest.approx(enumerated(problem), abs=1e-7)
    text = next(tmp_path.iterdir()).read_text()
    assert "keep(share_value_Own_least_0_5_most_0_6,2)" in text
    assert "keep(max_changes_" in text


def test_any_names_and_widths_of_six_decimals_are_safe(read_back, enumerated):
    widths = [10.000001, 20, 9.999999, 30.000002, 10, 900]
    products = product_table(6) | {"product": ODD_NAMES, "width": widths, "max_facings": np.full(6, 2)}
    problem = shelfspace.read_problem(products, shelves={"shelf": ["Ω", "1 / top"], "width": [40, 50]})
    assert read_back(problem) == pytest.approx(enumerated(problem), abs=1e-7)


def test_a_shelf_that_holds_nothing_is_a_model_too(read_back):
    problem = shelfspace.read_problem(product_table(2), shelf_width=0.1)
    assert read_back(problem) == pytest.approx(problem.empty_objective, abs=1e-7)


def test_the_command_writes_the_users_names_and_a_key_to_those_it_changed(cli, tmp_path):
    rows = "".join(f"{name},4,2,1,3\n" for name in ["tea", "Müsli 500g", "牛乳"])
    header = "product,width,mean_daily_sales,std_daily_sales,days_to_delivery\n"
    (tmp_path / "few.csv").write_text(header + rows, encoding="utf-8")
    done = cli("export", "few.csv", "--shelf-width", 20, "-o", "model.LP")
    assert done.stdout + done.stderr == ""
    text = (tmp_path / "model.LP").read_text(encoding="utf-8")
    for part in ["facings(tea,1)", "pick(Musli_500g,1,2)", "width(1)", '\\ product product.3 is "牛乳"']:
        assert part in text


@pytest.mark.parametrize(
    ("problem", "name", "message"),
    [
        (lambda: generate(5, substitution=0.3), "model.lp", "cannot be exported.*substitution"),
        (lambda: generate(5), "model.csv", r"\.lp, \.mps"),
        (
            lambda: shelfspace.read_problem(product_table(3), shelf_width=1, min_facings=1),
            "model.lp",
            "widen",
        ),
    ],
)
def test_what_cannot_be_exported_is_an_error_and_leaves_no_file(tmp_path, problem, name, message):
    with pytest.raises(shelfspace.ShelfspaceError, match=message):
        shelfspace.export(problem(), tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_chain_needs_one_problem_picked(cli, examples):
    files = [examples / "chain.csv", "--shelves", examples / "chain_shelves.csv"]
    assert "--store and --category" in cli("export", *files, "-o", "model.mps", code=2).stderr


def test_a_plugin_adds_a_format(tmp_path):
    class Names:
        @shelfspace.hookimpl
        def shelfspace_model_writers(self):
            return {".txt": lambda problem, path: path.write_text(problem.products[0])}

    problem = generate(3)
    shelfspace.export(problem, tmp_path / "model.txt", plugins=[Names()])
    assert (tmp_path / "model.txt").read_text() == problem.products[0]
