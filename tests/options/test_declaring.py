import inspect
import subprocess
import sys
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated

import pytest
from click.testing import CliRunner

import shelfspace
from shelfspace.cli.commands import Command
from shelfspace.cli.flags import FileFlags, ProblemFlags, flag
from shelfspace.options.kinds import Count, Day, InputFile, Repeated
from shelfspace.options.problems import ProblemOptions
from shelfspace.study.study_file import read_study_file


@dataclass(frozen=True, kw_only=True)
class Grown(ProblemOptions):
    photo: Annotated[str | None, InputFile("FILE", "")] = None
    tags: Annotated[tuple[str, ...], Repeated("TAG", "", "--tag")] = ()
    opens_on: Annotated[date | None, Day("DATE", "")] = None
    doors: Annotated[int | None, Count("N", "", least=1)] = None


class GrownFlags(ProblemFlags):
    declared = Grown


def typed(line):
    seen = []

    def command(*, store: Annotated[str, flag("--store", "NAME", "Its own.")] = "", problem: GrownFlags):
        seen.extend([store, problem])

    assert CliRunner().invoke(Command(command), line.split()).exit_code == 0
    return seen


def test_a_declared_option_is_a_flag_and_a_keyword():
    _, flags = typed("--tag a --tag b --opens-on 2025-03-31 --doors 2 --optional")
    assert Grown.of(flags.options()) == Grown(
        tags=["a", "b"], opens_on=datetime(2025, 3, 31, 8), doors=2.0, optional=True
    )
    assert (Grown(tags="a").tags, Grown(opens_on="2025-03-31").opens_on) == (("a",), date(2025, 3, 31))


def test_only_flags_that_were_given_are_passed_on_even_at_their_default():
    assert typed("--min-facings 0")[1].options() == {"min_facings": 0}


def test_flags_that_name_files_are_inputs():
    assert set(typed("--photo a.csv --shelves b.csv --category c.csv")[1].inputs()) == {"a.csv", "b.csv"}


def test_a_commands_own_flag_hides_the_shared_one():
    store, flags = typed("--store North")
    assert (store, flags.options()) == ("North", {})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"doors": 0}, "--doors must be a number from 1 to"),
        ({"doors": 1.5}, "--doors must be a whole number"),
        ({"substitution": float("nan")}, "--substitution must be a number from 0 to 1,"),
        ({"min_cases": None}, "--min-cases must be a number"),
        ({"opens_on": "01/02/2025"}, "--opens-on must be a date, year first"),
        ({"door": 1}, 'did you mean "doors"'),
    ],
)
def test_a_wrong_value_is_refused_by_the_name_of_its_flag(given, message):
    with pytest.raises(shelfspace.InputError, match=message):
        Grown.of(given)


def test_every_option_is_in_the_signatures():
    for function, lacking in ((shelfspace.read_problem, set()), (shelfspace.backtest, {"demand"})):
        assert ProblemOptions.flags().keys() - inspect.signature(function).parameters.keys() == lacking


def test_a_study_files_inputs_start_from_its_folder(tmp_path):
    names = [name for name, kind in ProblemOptions.flags().items() if isinstance(kind, InputFile)]
    (tmp_path / "study.toml").write_text("".join(f'{name} = "a.csv"\n' for name in ["products", *names]))
    keys = read_study_file(tmp_path / "study.toml")
    assert {keys[name] for name in names} == {tmp_path / "a.csv"}


def test_one_name_may_have_a_header_in_each_table():
    flags = FileFlags(columns=["product=Artikel", "product=EAN", "width=b=cm"])
    assert flags.options()["columns"] == {"product": ["Artikel", "EAN"], "width": ["b=cm"]}


@pytest.mark.parametrize(
    ("given", "sheet"),
    [(["Q1"], "Q1"), (["a=b"], "a=b"), (["products=A", "sales=B"], {"products": "A", "sales": "B"})],
)
def test_a_sheet_is_for_all_tables_or_for_one(given, sheet):
    assert FileFlags(sheet=given).options()["sheet"] == sheet


@pytest.mark.parametrize("flags", [FileFlags(columns=["width"]), FileFlags(sheet=["A", "B"])])
def test_a_malformed_flag_shows_the_right_form(flags):
    with pytest.raises(shelfspace.InputError, match="="):
        flags.options()


def test_the_flags_load_neither_numpy_nor_polars():
    script = "import sys, shelfspace.cli; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"numpy", "polars"} & set(run.stdout.split())
