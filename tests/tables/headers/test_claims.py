import pytest

from shelfspace.tables import Reading, check_columns, read_sales


@pytest.mark.parametrize(
    "header",
    [
        "PRODUCT,WIDTH,MEANDAILYSALES,STDDAILYSALES,DAYSTODELIVERY",
        " Product , Width ,Mean Daily Sales,Std. Daily Sales,days-to-delivery",
        "SKU,Facing width,Avg units per day,Std dev,Delivery interval (days)",
        "UPC,width_cm,dailyDemand,sd_daily_demand,replenishment_interval",
        "Item No.,Breite,Sales/day,Standard deviation,Days until next delivery",
    ],
)
def test_usual_headers_need_no_flag(saved, layout, header):
    assert layout(saved(f"{header}\n007,1,2,3,4\n")).products.row(0) == ("007", 1, 2, 3, 4, 2)


def test_guesses_are_told_and_our_own_names_are_not(saved, products, caplog):
    products(saved("Product,WIDTH\na,1\n"))
    assert not caplog.text
    products(saved("EAN,width\na,1\n"))
    assert '"EAN" as product' in caplog.text


def test_any_header_can_be_named_below_a_title(saved, products):
    path = saved("Отчёт;;\nТовар;Ширина (см);Цена\nа;7,5;9\n")
    found = products(path, columns={"product": "товар", "width": "Ширина (см)"}, unit="mm")
    assert (found["product"], found["width"]) == (["а"], [7.5])


def test_a_flag_applies_where_its_header_is_unless_it_is_aimed(layout):
    goods, shelves = {"product": ["a"], "width": [1], "size": [2]}, {"size": [90], "span": [80]}
    options = {"with_sales": True, "days_to_delivery": 1}
    for columns, expected in [
        ({"width": "size"}, (2, 90)),
        ({"width": "span"}, (1, 80)),
        ({"shelves.width": "size"}, (1, 90)),
        ({"width": "size", "shelves.width": "span"}, (2, 80)),
    ]:
        found = layout(goods, shelves, columns=columns, **options)
        assert (found.products["width"][0], found.shelves["width"][0]) == expected


@pytest.mark.parametrize(
    ("columns", "hint"),
    [({"height": "Hoehee"}, '"Hoehe"'), ({"widht": "x"}, '"width"'), ({"shelfs.width": "x"}, '"shelves"')],
)
def test_a_flag_that_matches_nothing_is_refused_with_the_nearest_name(products, refusal, columns, hint):
    assert hint in refusal(products, {"product": ["a"], "width": 1, "Hoehe": 1}, columns=columns)


def test_a_flag_that_either_table_could_have_is_checked_against_both(layout, refusal):
    columns = {"store": "Filale"}
    goods = layout({"product": ["a"], "width": 1}, with_sales=True, days_to_delivery=1, columns=columns)
    sold = read_sales(
        {"date": ["2024-01-02"], "product": "a", "units": 1, "Laden": 1}, Reading(columns=columns)
    )
    assert "matches nothing" in refusal(
        check_columns, Reading(columns=columns), goods.headings + sold.headings
    )


def test_an_empty_header_leaves_a_column_out(products):
    assert "category" not in products(
        {"product": ["a"], "width": 1, "category": "x"}, columns={"category": ""}
    )


def test_a_missing_column_gets_the_nearest_header_and_the_way_out(products, refusal):
    assert "--column width=widht" in refusal(products, {"product": ["a"], "widht": [1]})


def test_a_misspelt_optional_header_gets_a_notice(products, caplog):
    assert "max_facings" not in products({"product": ["a"], "width": 1, "max_facigns": 2})
    assert "--column max_facings=max_facigns" in caplog.text


@pytest.mark.parametrize(
    "header", ["product,width,Width", "product,width_mm,width_cm", "product,width,width"]
)
def test_two_headers_for_one_figure_are_refused(saved, products, refusal, header):
    assert "could be width" in refusal(products, saved(f"{header}\na,1,2\n"))


def test_of_two_identifiers_one_is_chosen_and_the_other_named(products, caplog):
    found = products({"EAN": ["400"], "SKU": ["7"], "Description": ["Oats"], "width": 1})
    assert (found["product"], found["name"]) == (["7"], ["Oats"])
    assert 'rather than "EAN"' in caplog.text


def test_a_category_id_splits_the_products_only_if_the_shelves_are_split_too(products, caplog):
    goods = {"product": ["a", "b"], "category_id": [1, 2], "width": 1}
    assert "category" not in products(goods, shelves={"width": [9]})
    assert "--column category=category_id" in caplog.text
    assert products(goods, shelves={"category_id": [1, 2], "width": 9})["category"] == ["1", "2"]
