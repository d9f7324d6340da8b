"""The whole path in Chromium."""

import zipfile

import openpyxl
import polars as pl
import pytest

import shelfspace


@pytest.fixture(scope="module")
def server(serve):
    return serve()


@pytest.fixture
def visit(server, open_page):
    def visit(**device):
        server.act("restart")
        page = open_page(server.url, **device)
        page.set_default_timeout(120_000)
        return settled(page)

    return visit


def settled(page):
    page.wait_for_selector('body[aria-busy="false"]', state="attached")
    page.evaluate("document.getAnimations().forEach(it => it.finish())")
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    return settled(page).inner_text("#notice")


def picture(page):
    """Each product's shelf and facings, as drawn."""
    script = """all => all.map(it =>
        [it.dataset.product, [it.closest('.shelf').dataset.shelf, +it.dataset.facings]])"""
    return {
        product: tuple(place) for product, place in page.eval_on_selector_all("#drawing .product", script)
    }


def taken(page, name):
    if not page.is_visible(button := f'[data-download="{name}"]'):
        page.click("#take-button")
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(path := download.value.path().with_name(download.value.suggested_filename))
    return path


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_clean_files_from_loading_to_taking_away(visit, examples, cli, tmp_path):
    page = visit()
    page.set_input_files("#picker", [examples / f"sauces{part}.csv" for part in ("_present", "", "_shelves")])
    assert settled(page).locator("article.read").count() == 3
    page.click("#see")
    assert "7.07 units a day" in page.inner_text("#saving")
    assert "proven optimal" in page.inner_text("#gap")
    assert page.locator("#risks li").count() == 5
    best = picture(page)

    for product, shelf, said in (("soy", "high", "there it is too tall"), ("ketchup", "high", "costs 0.460")):
        assert picture(page) == best
        page.mouse.move(*middle(page, f'[data-product="{product}"] .outline'))
        page.mouse.down()
        page.mouse.move(*middle(page, f'[data-shelf="{shelf}"] .opening'), steps=4)
        page.mouse.up()
        assert said in settled(page).inner_text("#notice")
    assert picture(page)["ketchup"][0] == "high"
    assert "0.460" in page.inner_text("#cost")

    page.click('[data-product="mayo"]')
    facings = picture(page)["mayo"][1]
    page.click("#handle-take")
    assert picture(settled(page))["mayo"][1] == facings - 1
    page.fill("#width-0", "1")
    assert "Not possible, and undone" in press(page, "Enter")
    assert page.input_value("#width-0") == "44"
    page.fill("#width-0", "50")
    page.fill("#max-changes", "5")
    assert "At most 5 changes" in press(page, "Enter")
    page.select_option("#block-by", "brand")
    assert settled(page).locator("#drawing .block").count() >= 3
    page.click("#undo")
    edited = picture(settled(page))

    page.reload()
    assert (picture(settled(page)), page.locator("#edits li").count()) == (edited, 4)
    assert page.get_attribute("#redo", "aria-disabled") == "false"

    zipfile.ZipFile(taken(page, "tables.zip")).extractall(tmp_path)
    cli(*page.inner_text("#command").split()[1:])
    for plan in (pl.read_excel(tmp_path / "plan.xlsx"), pl.read_csv(taken(page, "plan.csv"))):
        rows = plan.filter(pl.col("facings") > 0).iter_rows(named=True)
        assert {row["product"]: (row["shelf"], row["facings"]) for row in rows} == edited
    assert "brown sauce" in pl.read_excel(taken(page, "changes.xlsx"))["product"]

    page.click('nav [data-tab="compare"]')
    assert page.is_disabled("#solver-greedy")
    page.uncheck("#solver-anneal")
    page.click("#run")
    assert settled(page).inner_text("#league tbody").split()[:2] == ["exact", "0%"]
    with page.expect_popup() as report:
        page.click("#report")
    assert "exact" in report.value.inner_text("main")


def test_an_awkward_file_is_put_right_on_the_page(visit, awkward):
    page = visit()

    def drop(content):
        script = """bytes => {
            const files = new DataTransfer();
            files.items.add(new File([new Uint8Array(bytes)], "Sortiment März.csv"));
            return files;
        }"""
        page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(script, list(content))})
        settled(page)

    drop(awkward(last_width="ca. neun"))
    page.select_option("#products-1-column", "Front (mm)")
    assert 'Row 7, Front (mm): "ca. neun" is not a number' in settled(page).inner_text(".faults")
    assert page.inner_text(".excerpt .bad") == "ca. neun"
    drop(awkward())
    page.click("text=It is “Absatz”")
    settled(page).select_option('.faults [id$="sales_period"]', "week")
    settled(page).select_option("#products-column-5", "units_per_facing")
    settled(page).fill('.faults [id$="days_to_delivery"]', "7")
    press(page, "Enter")
    page.fill("#typed-1-width", "40 cm")
    page.click("#typed-add")
    press(page, "Enter")
    page.click("#see")

    sales = [21.5 / 7, 8.4 / 7, 14 / 7, 3.5 / 7]
    products = {
        "product": list("abcd"),
        "width": [95, 60, 82, 70],
        "mean_daily_sales": sales,
        "units_per_facing": 6,
    }
    best = shelfspace.solve(
        shelfspace.read_problem(products, shelves={"width": [400, 400]}, days_to_delivery=7)
    )
    assert [picture(page)[f"00{40 + at}"][1] for at in range(4)] == best.facings.tolist()
    page.click('[data-product="0042"]')
    assert press(page, "l").startswith("<img src=x onerror=alert(1)> has")
    assert "Hafer {{ 7*7 }}" in page.inner_text("#risks")
    assert page.locator("main img, main b:text('fein')").count() == 0
    zipfile.ZipFile(path := taken(page, "tables.zip")).extractall(path.parent)
    row = openpyxl.load_workbook(path.with_name("edited_products.xlsx")).active[3]
    assert [(cell.value, cell.data_type) for cell in row[:2]] == [("0041", "s"), ("=1+1 Flocken", "s")]


def test_the_example_by_keyboard_alone(visit):
    page = visit()

    def tab_to(selector):
        for _ in range(30):
            if page.evaluate("it => document.activeElement.matches(it)", selector):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {selector}")

    tab_to("#example")
    press(page, "Enter")
    tab_to(".product")
    press(page, "ArrowDown", "ArrowRight")
    product, best = page.evaluate("document.activeElement.dataset.product"), picture(page)
    shelf, facings = best[product]
    assert shelf == "eye"
    press(page, "+", "+", "Shift+ArrowDown", "Shift+ArrowDown", "-")
    assert picture(page)[product] == ("bottom", facings + 1)
    assert page.evaluate("document.activeElement.dataset.product") == product
    press(page, "Delete")
    assert product not in picture(page)
    press(page, *["Control+z"] * 6)
    assert picture(page) == best
    press(page, "Control+Shift+z")
    assert picture(page)[product] == (shelf, facings + 1)
    assert "unlocked" in press(page, "l")
    assert picture(page) == best


def test_on_a_tablet_all_fits_and_a_finger_drags(visit):
    page = visit(width=768, has_touch=True, is_mobile=True)
    page.tap("#example")
    product = next(name for name, (shelf, _) in picture(settled(page)).items() if shelf == "top")
    page.tap(f'[data-product="{product}"]')
    touch = page.context.new_cdp_session(page)
    start, end = (
        middle(page, it) for it in (f'[data-product="{product}"] .outline', '[data-shelf="low"] .opening')
    )
    for kind, points in (
        ("Start", [start]),
        ("Move", [(start[0], start[1] + 40)]),
        ("Move", [end]),
        ("End", []),
    ):
        touch.send(
            "Input.dispatchTouchEvent",
            {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y} for x, y in points]},
        )
    page.wait_for_selector("#edits")
    assert picture(settled(page))[product][0] == "low"
    for tab in ("files", "compare", "shelf"):
        page.tap(f'nav [data-tab="{tab}"]')
        assert page.evaluate("document.documentElement.scrollWidth") <= 768
    assert page.evaluate(
        "(it => it.scrollWidth <= it.clientWidth)(document.querySelector('#drawing .scroll'))"
    )
