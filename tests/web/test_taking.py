"""The saved tables and their command give the page's plan, however the files were read."""

from datetime import date, timedelta
from io import BytesIO

import numpy as np
import openpyxl
import polars as pl
import pytest

import shelfspace


def assert_same_plan(planner):
    again, own = planner.plan_of_command()
    exact = ["store", "category", "product", "shelf", "facings", "status", "x"]
    assert again.select(exact).equals(own.select(exact))
    assert again["lost_sales"].cast(float).sum() == pytest.approx(own["lost_sales"].cast(float).sum())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"min_facings": 1, "optional": True, "max_days_of_supply": 9.5, "finger_space": "5mm", "unit": "cm"},
        {"substitution": 0.3, "demand": "gamma", "change_cost": 0.1, "sort_by": "Pack KG"},
        {"constraints": ["share:column=brand,value=Own,least=0.2"], "max_changes": 5},
        {"block_by": "brand", "block_order": "Own,Redtop", "block_tolerance": "1"},
    ],
    ids=lambda options: "+".join(options),
)
def test_under_a_stores_rules(planner, examples, options):
    files = {"shelves": examples / "sauces_shelves.csv", "present": examples / "sauces_present.csv"}
    sauces = planner(examples / "sauces.csv", **files, **options)
    assert sauces.objective == pytest.approx(
        shelfspace.solve(shelfspace.read_problem(examples / "sauces.csv", **files, **options)).objective
    )
    sauces.act("take", product="mayo")
    sauces.act("width", shelf="high", value="47.5")
    assert_same_plan(sauces)
    assert b"brown sauce" in sauces.desk.download("changes.csv")


def test_with_columns_that_were_turned_away(planner, tmp_path):
    (path := tmp_path / "p.csv").write_text(
        "sku,width,Front,Depth (mm),orientation,weekly sales,days,max_facings,Row,Marke\n"
        "007,99,100,50,side,30,7,1,1,A\n=x,99,80,60,,20,7,1,2,B\n"
    )
    columns = {"width": ["Front"], "max_facings": [""]}
    planner = planner(
        path,
        columns=columns,
        unit="mm",
        shelf_width="0.9m",
        constraints=["share:column=Marke,value=B,least=0.6"],
    )
    assert [it.facings for it in planner.state.view.products] == [6, 7]
    assert_same_plan(planner)


def test_with_a_chains_sales_in_another_dialect(planner, tmp_path):
    rng, days = np.random.default_rng(1), [date(2025, 1, 1) + timedelta(at) for at in range(70)]
    rows = [
        f"{store};{day:%d.%m.%Y};{product};{rng.poisson(3)},0"
        for store in "NS"
        for day in days
        for product in "abcd"
    ]
    (tmp_path / "edited_products.xlsx").write_text("\n".join(["Filiale;Datum;sku;Abverkauf", *rows]))
    (tmp_path / "deals.csv").write_text("sku;start;end\na;10.01.2025;16.01.2025\nc;20.03.2025;25.03.2025\n")
    (tmp_path / "p.csv").write_text("category;sku;width\nx;a;7,5\nx;b;9\ny;c;6,25\ny;d;8\n")
    options = {
        "sales": tmp_path / "edited_products.xlsx", "promotions": tmp_path / "deals.csv", "decimal": "comma",
        "columns": {"units": ["Abverkauf"]}, "date_order": "dmy", "days_to_delivery": 1.0, "horizon_days": 28,
        "shelf_width": "50", "min_days_of_supply": 0.5,
    }  # fmt: skip
    chain = planner(tmp_path / "p.csv", **options)
    chain.act("store", value="S")
    chain.act("category", value="y")
    alone = shelfspace.solve(shelfspace.read_problem(tmp_path / "p.csv", store="S", category="y", **options))
    assert chain.objective == pytest.approx(alone.objective)
    assert chain.state.view.figures.lost_sales_range == pytest.approx(alone.lost_sales_range)
    chain.act("give", product="d")
    assert_same_plan(chain)


def test_the_change_list_and_the_planogram_are_of_the_edited_plan(sauces):
    sauces.act("drop", product="ketchup")
    rows = list(openpyxl.load_workbook(BytesIO(sauces.desk.download("changes.xlsx"))).active.values)
    assert ("remove", "ketchup") in [row[3:5] for row in rows]
    assert pl.read_excel(sauces.desk.download("plan.xlsx")).filter(product="ketchup")["facings"].item() == 0
    assert b"it is locked without one" in sauces.desk.download("planogram.html")
