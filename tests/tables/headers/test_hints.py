import pickle
import shlex
import sys

import pytest

import shelfspace
from shelfspace import cli
from shelfspace.errors import Incomplete


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in this process, and return its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli.gc, "set_threshold", lambda *_: None)

    def call(line):
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return call


def test_all_that_three_files_lack_comes_at_once_with_a_command_that_works(tmp_path, run):
    (tmp_path / "my range.csv").write_text("Goods,Carton width\nTea,10\nBun,10\n")
    (tmp_path / "bay.csv").write_text("shelf,Length\ntop,30\n")
    (tmp_path / "till.csv").write_text(
        "Date,Goods,Nos\n01/03/2025,Tea,5\n01/03/2025,Bun,0\n02/03/2025,Tea,7\n02/03/2025,Bun,0\n"
    )
    code, _, errors = run(
        "shelfspace solve 'my range.csv' --shelves bay.csv --sales till.csv --demand normal"
    )
    *_, lead, command = errors.splitlines()
    assert (code, lead) == (2, "Fill in DAYS, ORDER and try:")
    code, plan, _ = run(command.replace("DAYS", "1").replace("ORDER", "dmy") + " --format csv")
    assert (code, ",Tea,top,3," in plan) == (0, True)


def test_the_command_replaces_a_flag_that_matched_nothing(tmp_path, run):
    (tmp_path / "s.csv").write_text("date,product,Myyty\n2025-03-03,a,2\n2025-03-04,a,4\n")
    command = run("shelfspace estimate s.csv --column units=Myty --format csv")[2].splitlines()[-1]
    assert "a,3.0," in run(command)[1]


def test_a_hint_is_aimed_where_another_table_has_the_same_header(layout, following):
    goods = {"product": ["a"], "width": 5, "Length": 20}
    found = following(layout, goods, {"Length": [90]}, with_sales=True, days_to_delivery=1)
    assert (found.products["width"][0], found.shelves["width"][0]) == (5, 90)


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ({"Sales": 3}, ["--sales-period", "PERIOD"]),
        ({"Sold last week": 3}, ["--column", "mean_daily_sales=Sold last week"]),
        ({"Retail sales": 3}, ["--column", "mean_daily_sales=Retail sales", "--sales-period", "PERIOD"]),
        ({"Sales value": 3}, ["--sales", "FILE"]),
        ({"mean_daily_sales": "1,234"}, ["--decimal", "MARK"]),
    ],
)
def test_the_flags_that_demand_needs(columns, flags):
    with pytest.raises(Incomplete) as caught:
        shelfspace.read_problem(
            {"product": ["a"], "width": 1, "days_to_delivery": 1, **columns}, shelf_width=9
        )
    assert caught.value.completed([]) == flags


def test_text_is_not_suggested_as_a_width(products, refusal):
    assert "Is it" not in refusal(products, {"product": ["a"], "Width class": "narrow", "Shelf width": 90})


def test_the_present_plan_and_the_promotions_are_asked_for_with_the_products():
    sold = {"date": ["2025-03-03", "2025-03-04"], "product": "a", "units": 1}
    goods = {"product": ["a"]}
    with pytest.raises(Incomplete) as caught:
        shelfspace.read_problem(goods, shelf_width=9, sales=sold, present=goods, promotions=goods)
    again = pickle.loads(pickle.dumps(caught.value))
    assert all(f"no column {name}" in again.args[0] for name in ("width", "facings", "start", "end"))
