"""Every released flag, JSON field and column."""

import json
from collections import defaultdict
from pathlib import Path

import polars as pl
import pytest

TEA = "products.csv --shelf-width 90 --category Tea --jobs 1"
STUDY = "--solver greedy --solver filler --plugin plugin.py --seeds 3 --reference exact"
COMMANDS = {
    "compare": f"compare {TEA} {STUDY}",
    "select": f"select products.csv --shelf-width 90 --jobs 1 {STUDY} -o new.toml",
    "estimate": "estimate sales.csv",
    "backtest": f"backtest {TEA} --sales sales.csv --solver greedy --demand normal",
    "solvers": "solvers",
    "check": "plugin check overfilling --plugin plugin.py",
}
KINDS = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "object"}


def fields(value, place=""):
    """The place and kind of everything in a JSON document. A null has no kind."""
    yield place, KINDS.get(type(value))
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{place}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{place}[]")


@pytest.mark.parametrize(
    "command",
    ["", "solve", "compare", "select", "estimate", "backtest", "solvers", "plugin new", "plugin check"],
)
def test_every_flag_is_still_parsed(command, cli, record):
    # Help is shown only after every flag has been recognised, as the next test shows.
    words = [word for flag in record("flags")[command] for word in flag.split()]
    assert cli(*command.split(), *words, "--help").stdout


def test_an_unknown_flag_is_refused_even_beside_help(cli):
    assert "--no-such-flag" in cli("solve", "--no-such-flag", "--help", code=2).stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_json_keeps_its_fields(name, cli, record):
    done = cli(*COMMANDS[name].split(), "--format", "json", code=int(name == "check"))
    now = defaultdict(set)
    for place, kind in fields(done.json):
        now[place].add(kind)
    then = record("json")[name]
    assert then.keys() - now.keys() == set()
    assert [place for place, kind in then.items() if kind and not now[place] <= {kind, None}] == []
    assert done.json["format_version"] >= 1


def test_a_plan_has_the_fields_columns_and_figures_that_it_had(cli, record, still_holds):
    outputs = [f"--output=new.{ending}" for ending in ("csv", "xlsx", "parquet", "json", "html", "svg")]
    done = cli("solve", *TEA.split(), "--solver", "exact", "--format", "json", *outputs)
    then = json.loads(Path("plan.json").read_text(encoding="utf-8"))
    for result in then["results"]:
        result["seconds"] = result["bound"] = result["shelves"][0]["width_value"] = None
    still_holds(then["results"], done.json["results"])
    still_holds(then["results"], json.loads(Path("new.json").read_text(encoding="utf-8"))["results"])
    facings = [row["facings"] for result in then["results"] for row in result["allocation"]]
    for table in (pl.read_csv("new.csv"), pl.read_excel("new.xlsx"), pl.read_parquet("new.parquet")):
        assert set(record("columns")["results.table"]) <= set(table.columns)
        assert table["facings"].to_list() == facings


def test_a_problem_without_a_plan_exits_with_1(cli):
    done = cli("solve", *TEA.split(), "--min-facings", 50, "--format", "json", code=1)
    assert {result["status"] for result in done.json["results"]} == {"infeasible"}
