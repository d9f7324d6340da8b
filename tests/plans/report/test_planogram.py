import itertools
import re
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest
from scipy import stats

import shelfspace
from shelfspace.plans.report import planogram
from shelfspace.plans.report.planogram.items import items_of
from shelfspace.plans.report.planogram.risk import BANDS

SVG = "{http://www.w3.org/2000/svg}"
BOXES = """selector => [...document.querySelectorAll(selector)].map(shape => {
    const {left, top, right, bottom} = shape.getBoundingClientRect();
    const of = name => shape.closest(`[data-${name}]`)?.dataset[name];
    return {left, top, right, bottom, text: shape.textContent, product: of("product"), shelf: of("shelf")};
})"""


def table(count, **columns):
    usual = {"width": 5, "mean_daily_sales": 2, "std_daily_sales": 1, "days_to_delivery": 3}
    usual = {name: [value] * count for name, value in usual.items()}
    return {"product": [f"P{k}" for k in range(count)]} | usual | columns


def solved(products, solver="greedy", **options):
    return shelfspace.solve(shelfspace.read_problem(products, **options), solver)


def saved(result, path):
    result.write(path)
    return path


def assert_legible(page):
    """No text overlaps another, leaves the drawing, or is smaller than 10 pixels."""
    texts, drawings = page.evaluate(BOXES, "svg text"), page.evaluate(BOXES, "svg")
    low = np.array([[text["left"], text["top"]] for text in texts])
    high = np.array([[text["right"], text["bottom"]] for text in texts])
    shared = (np.minimum(high[:, None], high) - np.maximum(low[:, None], low)).min(axis=2)
    assert [(texts[a]["text"], texts[b]["text"]) for a, b in np.argwhere(np.triu(shared > 0.5, 1))] == []
    inside = [
        ((low >= (box["left"] - 1, box["top"] - 1)) & (high <= (box["right"] + 1, box["bottom"] + 1))).all(
            axis=1
        )
        for box in drawings
    ]
    assert np.any(inside, axis=0).all()
    assert (high - low).max(axis=1).min() >= 10


def assert_true_to(page, result, products, shelves):
    facings, openings = page.evaluate(BOXES, ".facing"), page.evaluate(BOXES, ".opening")
    rows = {row["product"]: row for row in products.iter_rows(named=True)}
    scale = (openings[0]["right"] - openings[0]["left"]) / shelves["width"][0]
    plan = result.table().filter(pl.col("facings") > 0)
    expected = [(p, s) for p, s, count in plan["product", "shelf", "facings"].rows() for _ in range(count)]
    assert sorted((box["product"], box["shelf"]) for box in facings) == sorted(expected)
    for box in facings:
        assert box["right"] - box["left"] == pytest.approx(scale * rows[box["product"]]["width"], abs=0.8)
        if "height" in products:
            assert box["bottom"] - box["top"] == pytest.approx(
                scale * rows[box["product"]]["height"], abs=0.8
            )
    for opening in openings:
        row = sorted(
            (box for box in facings if box["shelf"] == opening["shelf"]), key=lambda box: box["left"]
        )
        assert all(a["right"] <= b["left"] + 0.8 for a, b in itertools.pairwise(row))
        assert all(box["right"] <= opening["right"] + 0.8 for box in row)
        runs = [brand for brand, _ in itertools.groupby(rows[box["product"]]["brand"] for box in row)]
        assert len(runs) == len(set(runs))
    assert {label["product"] for label in page.evaluate(BOXES, ".label")} == set(plan["product"])


def read(path):
    return pl.read_csv(path, schema_overrides={"product": pl.String})


@pytest.mark.parametrize("ending", ["html", "svg"])
def test_one_shelf_is_to_scale_with_every_facing_and_label(ending, cli, examples, tmp_path, open_page):
    cli("solve", examples / "cereals.csv", "--shelf-width", 200, "--solver", "exact", "-o", f"plan.{ending}")
    result = solved(examples / "cereals.csv", "exact", shelf_width=200)
    page = open_page(tmp_path / f"plan.{ending}")
    assert_true_to(page, result, read(examples / "cereals.csv"), {"width": [200]})
    assert_legible(page)


@pytest.mark.parametrize(("name", "bays"), [("small", 1), ("medium", 1), ("large", 2)])
def test_the_aalto_sets_are_to_scale_legible_and_print_a_bay_a_page(
    name, bays, shared_data, tmp_path, open_page
):
    products, shelves = (shared_data / "aalto" / name / file for file in ("products.csv", "shelves.csv"))
    result = solved(products, shelves=shelves)
    for ending in ("svg", "html"):
        page = open_page(saved(result, tmp_path / f"plan.{ending}"))
        assert_true_to(page, result, read(products), pl.read_csv(shelves))
        assert_legible(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    page.add_style_tag(content="h2, table, h2 + p { display: none }")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == bays


def test_bays_stand_side_by_side_on_one_floor_with_level_1_lowest(tmp_path, open_page):
    shelves = {"shelf": list("abcde"), "bay": list("LLLRR"), "level": [2, 10, 1, 2, 1], "width": [60] * 5}
    page = open_page(saved(solved(table(8), shelves=shelves), tmp_path / "plan.html"))
    a, b, c, d, e = sorted(page.evaluate(BOXES, ".opening"), key=lambda box: box["shelf"])
    assert b["bottom"] < a["bottom"] < c["bottom"] == pytest.approx(e["bottom"], abs=0.1)
    assert d["bottom"] < e["bottom"]
    assert c["right"] < e["left"]
    assert_legible(page)


@pytest.mark.parametrize(
    ("products", "shelves"),
    [
        (table(300, width=[1] * 299 + [900], min_facings=[1] * 300), {"width": [1200]}),
        (
            table(40, name=[f"Organic wholegrain oat rings, family pack {k}" for k in range(40)]),
            {"width": [900]},
        ),
        (table(60), {"width": [30] * 25}),
        (table(9, width=[0.05] * 9, height=[30] * 9), {"width": [1.2], "height": [40]}),
        (table(3, height=[20, None, 4]), {"width": [40, 40], "height": [None, 99999]}),
        (table(2), {"width": [1]}),
    ],
    ids=["crowded", "long names", "many shelves", "heights in another unit", "blank heights", "empty"],
)
def test_labels_stay_legible_on_odd_shelves(products, shelves, tmp_path, open_page):
    result = solved(products, shelves=shelves)
    page = open_page(saved(result, tmp_path / "plan.html"))
    assert_legible(page)
    assert page.locator(".facing").count() == result.facings.sum()


@pytest.mark.parametrize(
    ("demand", "chance"),
    [
        ("normal", lambda stock: stats.norm.sf(stock, 6, 12**0.5)),
        ("poisson", lambda stock: stats.poisson.sf(stock, 6)),
        ("gamma", lambda stock: stats.gamma.sf(stock, 3, scale=2)),
        ("negative-binomial", lambda stock: stats.nbinom.sf(stock, 6, 0.5)),
    ],
)
def test_risk_is_the_chance_that_demand_exceeds_the_stock(demand, chance):
    facings = [1, 2, 3, 5, 9]
    products = table(
        5, std_daily_sales=[2] * 5, units_per_facing=[2] * 5, min_facings=facings, max_facings=facings
    )
    risks = [item.risk for item in items_of(solved(products, shelf_width=100, demand=demand))]
    assert risks == pytest.approx(chance(2 * np.array(facings)), abs=1e-4)


def test_certain_demand_that_just_fits_is_no_risk_and_the_colours_say_so():
    products = table(2, std_daily_sales=[0, 0], min_facings=[5, 6], max_facings=[5, 6])
    drawing = ElementTree.fromstring(planogram.svg(solved(products, shelf_width=55)._alone()))
    fills = [group.find(f"{SVG}g").get("fill") for group in drawing.iterfind(".//*[@data-product]")]
    assert fills == [BANDS[-1].fill, BANDS[0].fill]
    assert [swatch.get("fill") for swatch in drawing.iterfind(f".//*[@class='legend']/{SVG}rect")] == [
        band.fill for band in BANDS
    ]


def luminance(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722) + 0.05


def test_colours_darken_with_risk_and_labels_have_the_contrast_that_wcag_asks():
    assert all(luminance(a.fill) > 1.15 * luminance(b.fill) for a, b in itertools.pairwise(BANDS))
    assert all(abs(np.log(luminance(band.fill) / luminance(band.ink))) > np.log(4.5) for band in BANDS)


def test_the_page_has_the_saving_the_tables_and_details_on_hover(examples, tmp_path, open_page):
    result = solved(examples / "aisle.csv", shelves=examples / "aisle_shelves.csv")
    baseline, heard = shelfspace.solve(result.problem, "proportional"), []

    class Observer:
        @shelfspace.hookimpl
        def shelfspace_run_finished(self, result):
            heard.append(result)

    shelfspace.register(Observer())
    page = open_page(saved(result, tmp_path / "plan.html"))
    assert heard == []
    assert f"is {baseline.objective - result.objective:.3f} units a day" in page.inner_text(".saving")
    assert page.locator(".products tbody tr").count() == (result.facings > 0).sum()
    assert page.locator(".left-out tbody tr").count() == (result.facings == 0).sum()
    assert (
        page.locator(".changes tbody tr").count() == (result.facings != result.problem.current_facings).sum()
    )
    product = result.facings.argmax()
    page.hover(f"[data-product={result.problem.products[product]}]")
    assert f"{result.facings[product]} facings" in page.inner_text("#details")
    page.hover("h1")
    assert page.is_hidden("#details")
    assert page.locator(".product > title").count() == (result.facings > 0).sum()


def test_a_plan_worse_than_the_rule_claims_no_saving():
    class Nothing(shelfspace.Solver):
        name = "nothing"

        def solve(self, problem, run):
            return problem.min_facings

    assert "the proportional rule does better by" in planogram.html(
        solved(table(2), Nothing, shelf_width=20)._alone()
    )


@pytest.mark.parametrize("ending", ["html", "svg"])
def test_hostile_names_stay_text(ending, tmp_path, open_page):
    names = ["</title></svg><script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "a\x01b\x0bc\uffff"]
    names += ["{{ 7 * 7 }} & ]]> %s {0}", "W" * 5000, "\u202eשלום 穀物 🥣"]
    products = table(
        6, product=names, name=names, brand=names, category=[names[0]] * 6, current_facings=[0] * 6
    )
    shelves = {"shelf": names, "bay": names, "width": [40] * 6}
    path = saved(solved(products, shelves=shelves), tmp_path / f"plan.{ending}")
    page = open_page(path)
    assert page.locator("img, svg script, parsererror").count() == 0
    details = page.eval_on_selector_all(".product > title", "all => all.map(each => each.textContent).join()")
    assert all(name in details for name in (*names[:2], "a b c", *names[3:5]))
    assert_legible(page)


@pytest.mark.parametrize("ending", ["html", "svg"])
def test_several_problems_share_a_file_and_one_without_a_plan_says_why(ending, tmp_path, open_page):
    products = table(3, category=["Tea", "Jam", "Oil"], min_facings=[1, 50, 1])
    results = shelfspace.solve_all(shelfspace.read_problems(products, shelf_width=20), "greedy")
    page = open_page(saved(results, tmp_path / f"plan.{ending}"))
    assert [box["product"] for box in page.evaluate(BOXES, ".product")] == ["P0", "P2"]
    assert re.search(r"(?s)Jam.*No plan \(infeasible.*widen it by 230", page.locator(":root").text_content())
    assert_legible(page)


def test_a_million_facings_are_one_block_with_their_count():
    products = table(1, width=[1], min_facings=[10**6])
    result = solved(products, "exact", shelf_width=10**6)._alone()
    for text in (planogram.svg(result), planogram.html(result)):
        assert "P0 ×1,000,000" in text
        assert len(text) < 50_000


def test_a_whole_chain_is_refused_with_the_way_out(tmp_path):
    problems = shelfspace.read_problems(table(501, store=[f"S{k}" for k in range(501)]), shelf_width=20)
    with pytest.raises(shelfspace.InputError, match=r"at most 500 problems.*--store"):
        shelfspace.solve_all(problems, "exact", jobs=1).write(tmp_path / "plan.html")
    assert list(tmp_path.iterdir()) == []
