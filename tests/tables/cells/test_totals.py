import pytest

TOP = "no,product,name,width,mean_daily_sales,days_to_delivery\n1,a,Oats,10,1.5,3\n2,b,Bran,20,2.5,3\n"


@pytest.mark.parametrize(
    "row",
    [
        ",Total,,30,4,",
        ",TOTAL:,,30,4,6",
        ",Grand Total,,,4,",
        ",Summe,,,,",
        "Total,,,30,4,",
        "Total,2 items,,30,4,",
        ",,Total,30,4,",
        ",,,30,4,",
        ",Total cereals,,30,4,",
    ],
)
def test_a_totals_row_is_dropped_with_a_notice(saved, products, caplog, row):
    assert products(saved(f"{TOP}{row}\n\n"))["product"] == ["a", "b"]
    assert "totals row 4" in caplog.text


@pytest.mark.parametrize("row", ["3,Total,,19,2,3", "3,Total Raisin Bran,,19,2,3", "3,c,Total,30,4,3"])
def test_a_cereal_called_total_is_a_product(saved, products, row):
    assert products(saved(f"{TOP}{row}\n"))["row"] == [2, 3, 4]


def test_a_product_that_lacks_its_id_is_no_total(saved, products, refusal):
    assert "row 4, product" in refusal(products, saved(f"{TOP}3,,Total Raisin Bran,19,2,3\n"))


def test_subtotals_are_dropped(saved, products):
    text = "category,product,width\nx,a,1\nx,b,2\nx Total,,3\ny,c,4\ny,d,5\ny,Total,9\nGrand Total,,12\n"
    assert products(saved(text))["product"] == ["a", "b", "c", "d"]


def test_a_total_of_shelves_is_no_shelf_but_a_wide_last_shelf_is(saved, layout):
    def widths(text):
        found = layout({"product": ["a"], "width": 1}, saved(text), with_sales=True, days_to_delivery=1)
        return found.shelves["width"].to_list()

    assert widths("place,width\ntop,90\nlow,90\nTotal,180\n") == [90, 90]
    assert widths("place,width\ntop,90\nlow,90\nbase,180\n") == [90, 90, 180]


@pytest.mark.parametrize(
    "text",
    [
        "date,product,units\n2024-01-02,a,1\n2024-01-02,b,2\nTotal,,3\n",
        "product,date,units\na,2024-01-02,1\nb,2024-01-02,2\nTotal,,3\n",
        "date,product,units\n2024-01-02,a,1\n2024-01-02,b,2\n2024-01-02,Total,3\n",
        "date,a,b,Total\n2024-01-02,1,2,3\nTotal,1,2,3\n",
        "product,2024-01-02,Total\na,1,1\nb,2,2\nTotal,3,3\n",
    ],
)
def test_totals_of_sales_are_not_sold_again(saved, sales, text):
    assert sales(saved(text)) == [("2024-01-02", "a", 1), ("2024-01-02", "b", 2)]
