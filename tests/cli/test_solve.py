import json

import polars as pl
import pytest

import shelfspace
from shelfspace_generated import product_table

HEADER = "product,width,mean_daily_sales,std_daily_sales,days_to_delivery"


def test_the_main_job_prints_the_published_optimum(cli, shared_data):
    done = cli("solve", shared_data / "aalto/small/one_shelf.csv", "--shelf-width", 12600, "--solver", "milp")
    assert "Objective: 37.8360373567 (optimal)" in done.stdout


def test_a_plan_shows_what_a_planner_asks_for(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"{HEADER},current_facings\n007,2,4,0,2,1\nb,5,1,0,2,1\n")
    lines = [
        " ".join(line.split()) for line in cli("solve", "p.csv", "--shelf-width", 13).stdout.splitlines()
    ]
    # Six facings meet 6 of 8 units in two days. A seventh would save 0.5 a day for a width of 2.
    for line in (
        "007 0 6 1.0000 75.0% 1.5",
        "b - 0 1.0000 0.0% 0.0",
        "Width left: 1 of 13; one more unit of width would save about 0.25 a day",
        "No facing (1): b",
        "Present plan: objective 4, lost sales 4.0000 units a day",
        "Saving: 2 a day (50.0%), from 2 changes",
        "grow 007 1 6 +5",
    ):
        assert line in lines


def test_one_failing_category_does_not_stop_the_rest(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"category,{HEADER},min_facings\ntea,a,5,1,1,3,2\njam,a,5,1,1,3,2\n")
    (tmp_path / "s.csv").write_text("store,category,width\n01,tea,9\n01,jam,10\n02,tea,20\n")
    arguments = ["solve", "p.csv", "--shelves", "s.csv", "--format", "json", "-o", "plan.csv"]
    results = cli(*arguments, code=1).json["results"]
    assert [(r["store"], r["category"], r["status"]) for r in results] == [
        ("01", "tea", "infeasible"),
        ("01", "jam", "optimal"),
        ("02", "tea", "optimal"),
    ]
    assert pl.read_csv(tmp_path / "plan.csv")["facings"].to_list() == [None, 2, 4]


def test_every_output_format_holds_the_same_plan(cli, examples, tmp_path):
    endings = [part for ending in ("csv", "xlsx", "parquet", "json") for part in ("-o", f"plan.{ending}")]
    done = cli(
        "solve",
        examples / "chain.csv",
        "--shelves",
        examples / "chain_shelves.csv",
        "--format",
        "json",
        *endings,
    )
    assert done.json["format_version"] == 1
    assert json.loads((tmp_path / "plan.json").read_text()) == done.json
    rows = [
        (result["store"], result["category"], row["product"], row["facings"])
        for result in done.json["results"]
        for row in result["allocation"]
    ]
    for read, ending in ((pl.read_csv, "csv"), (pl.read_excel, "xlsx"), (pl.read_parquet, "parquet")):
        assert read(tmp_path / f"plan.{ending}")["store", "category", "product", "facings"].rows() == rows


def test_a_chain_is_summed_up_and_equals_its_problems_solved_alone(cli, tmp_path):
    frames = [
        pl.DataFrame(product_table(6, seed)).with_columns(store=pl.lit(f"S{seed % 20}"), category=seed // 20)
        for seed in range(60)
    ]
    pl.concat(frames).sample(fraction=1, shuffle=True, seed=0).write_parquet(tmp_path / "chain.parquet")
    done = cli("solve", "chain.parquet", "--shelf-width", 150, "--jobs", 2, "-o", "plan.parquet")
    assert "60 problems, 360 products: 60 optimal" in done.stdout
    assert "P001" not in done.stdout
    plan = pl.read_parquet(tmp_path / "plan.parquet")
    for frame in frames:
        rows = plan.filter(store=frame["store"][0], category=str(frame["category"][0]))
        alone = shelfspace.solve(shelfspace.read_problem(frame, shelf_width=150))
        assert rows["lost_sales"].sum() == pytest.approx(alone.objective)


def test_slow_sellers_are_pointed_to_a_count_distribution(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"{HEADER}\na,5,0.05,0.5,2\n")
    assert "--demand negative-binomial" in cli("solve", "p.csv", "--shelf-width", 1).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--solver", "sa-liner"], 'did you mean "sa-linear"?'),
        (["--solver", "sa-linear:t00=1"], 'did you mean "t0"?'),
        (["--demand", "poison"], 'did you mean "poisson"?'),
        (["--substitution", "1.5"], "--substitution must be a number from 0 to 1"),
        (["--time-limit", "nan"], "--time-limit must be"),
        (["--seed", "-1"], "--seed must be"),
        (["--jobs", "0"], "--jobs must be"),
        (["--min-cases", "1"], "needs a case_pack column"),
        (["-o", "plan.xslx"], 'did you mean ".xlsx"?'),
        (["-o", "p.csv"], "one of the input files"),
        (["--plugin", "absent.py"], "absent.py: the plugin cannot be read"),
    ],
)
def test_bad_usage_exits_with_2_and_the_way_out(cli, tmp_path, arguments, words):
    (tmp_path / "p.csv").write_text(f"{HEADER}\na,5,1,1,3\n")
    done = cli("solve", "p.csv", "--shelf-width", 20, *arguments, code=2)
    assert words in done.stderr
    assert done.stdout == ""


def test_a_category_without_a_shelf_is_named_with_its_row(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"category,{HEADER}\ntea,a,5,1,1,3\njam,a,5,1,1,3\n")
    (tmp_path / "s.csv").write_text("category,width\ntea,9\n")
    done = cli("solve", "p.csv", "--shelves", "s.csv", code=2)
    assert 'p.csv, row 3, category: s.csv has no shelf for category "jam"' in done.stderr


def test_a_current_shelf_that_does_not_exist_is_pointed_out(cli, tmp_path):
    (tmp_path / "p.csv").write_text(
        f"{HEADER},current_facings,current_shelf\na,5,1,1,3,1,\nb,5,1,1,3,1,tpo\n"
    )
    (tmp_path / "s.csv").write_text("shelf,width\ntop,20\n")
    assert (
        'row 3, current_shelf: "tpo" is no shelf; 1 such'
        in cli("solve", "p.csv", "--shelves", "s.csv").stderr
    )


def test_a_large_file_is_solved_and_its_faults_are_named(cli, tmp_path):
    rows = "".join(f"a product with a long name {at},5,1,1,3,{at // 50}\n" for at in range(60_000))
    (tmp_path / "p.csv").write_text(f"{HEADER},store\n{rows}")
    assert "1,200 optimal" in cli("solve", "p.csv", "--shelf-width", "500").stdout
    (tmp_path / "p.csv").write_text(f"{HEADER},store\n{rows}last,-5,1,1,3,0\n")
    assert "row 60002" in cli("solve", "p.csv", "--shelf-width", "500", code=2).stderr


def test_products_that_fit_no_shelf_are_told_from_those_that_lost_out(cli, tmp_path):
    (tmp_path / "p.csv").write_text(f"{HEADER}\nfast,5,9,1,3\nslow,5,0.1,0.3,3\nwide,11,9,1,3\n")
    lines = cli("solve", "p.csv", "--shelf-width", "10").stdout.splitlines()
    assert lines[-3:] == [
        "No facing (2): slow, wide",
        "  slow: making room would cost more than it saves",
        "  wide: a facing needs 11, and the shelf is 10 wide",
    ]


def test_piped_output_keeps_names_that_the_locale_cannot_spell(cli, tmp_path, monkeypatch):
    (tmp_path / "p.csv").write_text(f"{HEADER}\nMüsli 茶,5,1,1,3\n", encoding="utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert (
        "Müsli 茶" in cli("solve", "p.csv", "--shelf-width", "9", "--format", "csv", encoding="utf-8").stdout
    )
