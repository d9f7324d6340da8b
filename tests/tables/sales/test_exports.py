"""The same generated sales under the headers of many systems. Each must give the totals that were drawn."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

DAYS = 14
GOODS = [("Scone", 1.2, "SC-1", 40112), ("Tea", 2.5, "TE-2", 40377), ("Rye loaf", 3.95, "RY-3", 41020)]


def _lines():
    draw, receipt = random.Random(3), 1000
    for day in (date(2025, 3, 3) + timedelta(n) for n in range(DAYS)):
        for minute in sorted(draw.sample(range(480, 1080), 6)):
            receipt, customer = receipt + 1, draw.randint(10000, 10020)
            for line, (name, price, sku, code) in enumerate(draw.sample(GOODS, draw.randint(1, 3)), 1):
                units = draw.choice([1, 1, 1, 2, 3])
                yield {
                    "day": day, "time": f"{minute // 60:02}:{minute % 60:02}", "receipt": receipt,
                    "line": line, "name": name, "price": price, "sku": sku, "code": code, "units": units,
                    "total": round(units * price, 2), "yen": units * round(100 * price),
                    "customer": customer, "coil": 110 + code % 100 + receipt % 2, "table": receipt % 7 + 2,
                    "litres": units * 0.75, "shipped": day + timedelta(receipt % 3),
                }  # fmt: skip


LINES = list(_lines())


@pytest.fixture
def export(tmp_path):
    def save(header, row):
        rows = [row.format(row=at, **line) for at, line in enumerate(LINES)]
        (tmp_path / "export.csv").write_text("\n".join([header, *rows]).lstrip(), encoding="utf-8")
        return tmp_path / "export.csv"

    return save


def means(by, counted=False):
    totals = Counter()
    for line in LINES:
        totals[str(line[by])] += 1 if counted else line["units"]
    return {product: round(total / DAYS, 3) for product, total in totals.items()}


def only_means(estimates):
    return {key.rpartition("/")[2]: mean for key, (mean, _) in estimates.items()}


@pytest.mark.parametrize(
    ("header", "row", "by"),
    [
        ("Date,Product,Total Qty", "{day},{name},{units}", "name"),
        ("Date,Product,Line Quantity,Qty on hand", "{day},{name},{units},{table}", "name"),
        ("Date,Product,Quantity Ordered,Pack Qty", "{day},{name},{units},12", "name"),
        ("Date,Item,Sum of Qty", "{day},{name},{units}", "name"),
        ("Date,Product,Sales,Order Qty", "{day},{name},{yen},{units}", "name"),
        ("Date,Product,Units,Qty", "{day},{name},each,{units}", "name"),
        (
            "date,shop_id,item_id,item_price,item_cnt_day",
            "{day:%d.%m.%Y},59,{code},{price},{units}.0",
            "code",
        ),
        ("Date,Item Number,Bottles Sold,Volume Sold (Liters)", "{day},{code},{units},{litres}", "code"),
        (
            "Product,TransDate,RCoil,RQty,MQty,Prcd Date",
            "{name},{day},{coil},{units},{units},{shipped}",
            "name",
        ),
        (
            "Document;Item;Description;Order Quantity;Created On",
            "{receipt};{line}0;{name};{units};{day}",
            "name",
        ),
        ("Order Date,Order Lines/Product,Order Lines/Quantity", "{day} {time},{name},{units}", "name"),
        ("Belegdatum;Bon-Nr.;Artikelbezeichnung;Verkaufsmenge", "{day};{receipt};{name};{units}", "name"),
        ("Päivä;Tuote;Määrä", "{day:%d.%m.%Y};{name};{units}", "name"),
        ("Calendar[Date],Products[Name],Customer[Name],[Qty]", "{day},{name},C{customer},{units}", "name"),
        ("'Till roll'[Day],'Till roll'[SKU],'Till roll'[Units]", "{day},{sku},{units}", "sku"),
        ("[s].[date],[s].[item],[s].[qty]", "{day},{name},{units}", "name"),
        ("dbo.sales.day,dbo.sales.item,dbo.sales.units", "{day},{name},{units}", "name"),
        ("pos_date,pos_product,pos_units", "{day},{name},{units}", "name"),
        (
            "Order.ID,Order.Date,Ship.Date,Product.ID,Quantity",
            "A{receipt},{day},{shipped},{sku},{units}",
            "sku",
        ),
        ("id,created,name,qty", "{receipt},{day},{name},{units}", "name"),
        ("Name,Paid at,Lineitem name,Lineitem quantity", "Mr {customer},{day},{name},{units}", "name"),
        ("Year,Month,Day,SKU,Units", "{day.year},{day:%b},{day.day},{sku},{units}", "sku"),
        ("Sales Year,Order month,Day,SKU,Units", "{day.year},{day.month},{day.day},{sku},{units}", "sku"),
        ("Date,Product,Variant ID,Qty", "{day},Bakery,{sku},{units}", "sku"),
        ("Date,Product,Item ID,Qty", "{day},{name},9{row},{units}", "name"),
        ("Date,SKU,Item Id,Qty", "{day},,{code},{units}", "code"),
        ("Date,SKU,Qty,SKU", "{day},{sku},{units},{sku}", "sku"),
    ],
)
def test_an_export_is_read_without_a_flag(export, estimated, header, row, by):
    assert only_means(estimated(export(header, row))) == means(by)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Time,Transaction,Item", "{day},{time},{receipt},{name}"),
        ("Member_number,Date,itemDescription", "{customer},{day:%d-%m-%Y},{name}"),
        ("Date,Product,Spiraali,Kappalehinta", "{day},{name},{coil},{price}"),
        ("Date,Order No,Rivi,Product,Pöytä", "{day},{receipt},{line},{name},{table}"),
        ("", "{day},{time},{receipt},{name}"),
    ],
)
def test_lines_are_counted_where_no_column_could_be_a_quantity(export, estimated, header, row):
    assert only_means(estimated(export(header, row))) == means("name", counted=True)


@pytest.mark.parametrize(
    ("header", "row", "by"),
    [
        ("id,date,family,sales", "{row},{day},{name},{units}.0", "name"),
        ("Invoice ID,Product line,Quantity,Date", "A-{row},{name},{units},{day}", "name"),
        ("Päivä;Kuitti;Nimike;Myyty;Hinta", "{day};{receipt};{name};{units};{price}", "name"),
        ("日付,伝票番号,商品名,数量", "{day:%Y/%m/%d},{receipt},{name},{units}", "name"),
        ("Date,Product,Sales,Nos", "{day},{name},{yen},{units}", "name"),
        ("Date,Product,Spiraali,Myyty $ `x`", "{day},{name},{coil},{units}", "name"),
        ('Date,Product,"No.\nshifted"', "{day},{name},{units}", "name"),
        ("Date,Time,Product,Items", "{day},{time},{name},{units}", "name"),
        ("Date,Time,Product,Order size", "{day},{time},{name},{units}", "name"),
        ("Date,Product,,Price", "{day},{name},{units},{price}", "name"),
        ("Date,Vare,Solgt", "{day} {time},{code},{units}", "code"),
        ("", "{day},{name},{units},{price}", "name"),
        ("", "{receipt};{day:%d.%m.%Y};{code};{units}", "code"),
    ],
)
def test_the_command_that_a_refusal_offers_gives_the_right_values(
    export, estimated, following, header, row, by
):
    assert only_means(following(estimated, export(header, row))) == means(by)


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("Date,Product,Sales", "{day},{name},{total:.2f}", "looks like an amount of money"),
        ("Date,Time,Product,Total", "{day},{time},{name},{total:.2f}", "no column units"),
        ("Date,Product,Inner Qty", "{day},{name},{code}", "never changes for a product"),
        ("Date,Product,Qty Ordered,Qty Shipped", "{day},{name},{table},{units}", "could be units"),
        ("Date,Name,Qty", "{day},#{receipt},{units}", "like an order number"),
        ("Product,Qty,Paid,Sent", "{name},{units},{day},{shipped}", "could be date"),
    ],
)
def test_no_header_is_suggested_where_none_is_likely(export, estimated, refusal, header, row, cause):
    message = refusal(estimated, export(header, row))
    assert cause in message
    assert "Is it" not in message


def test_a_quantity_that_was_asked_for_is_read_but_doubted(export, estimated, caplog):
    estimated(export("Date,Product,Each", "{day},{name},{price}"), columns={"units": "Each"})
    assert '"Each" is read as units, as asked, but it' in caplog.text


def test_an_item_without_an_sku_goes_by_its_name_but_a_charge_is_left_out(saved, sales):
    rows = "2025-03-03,Tea,T1,1\n2025-03-03,Bun,,2\n2025-03-04,Tea,T1,3\n"
    assert [row[1] for row in sales(saved("Date,Item,SKU,Qty\n" + rows))] == ["T1", "Bun", "T1"]
    assert [row[1] for row in sales(saved("Date,Description,SKU,Qty\n" + rows))] == ["T1", "T1"]


def test_lines_are_not_left_out_where_the_product_is_named_once_for_its_rows(saved, sales, refusal):
    text = "product,date,units\nTea,2025-03-03,1\n,2025-03-04,2\nBun,2025-03-03,3\n,2025-03-04,4\n"
    assert "row 3, product: the value is missing" in refusal(sales, saved(text))


def test_several_barcodes_of_one_code_do_not_split_it(saved, sales):
    text = "date,product,EAN,units\n2025-03-03,A17,4006381333931,1\n2025-03-04,A17,4006381333948,2\n"
    assert {row[1] for row in sales(saved(text))} == {"A17"}


def test_an_identifier_that_comes_back_only_outside_the_sample_is_a_product(tmp_path, sales):
    rows = [f"2025-03-{day:02},p{product},1" for day in (3, 4) for product in range(day, 30_000)]
    (tmp_path / "long.csv").write_text("\n".join(["date,id,units", *rows[:29_997], *rows[:29_996:-1]]))
    assert len(sales(tmp_path / "long.csv")) == len(rows)


def test_sizes_without_identifiers_are_added_up_with_a_notice(saved, sales, caplog):
    sales(saved("Date,Product,Size,Qty\n2025-03-03,Oil,250 ml,2\n2025-03-03,Oil,1 l,5\n"))
    assert '"Oil" has several values of "Size"' in caplog.text


def test_a_dash_is_no_product_but_na_is(saved, sales):
    text = "date,product,units\n2025-03-03,NA,2\n2025-03-03,-,1\n2025-03-04,,1\n2025-03-04,NA,4\n"
    assert sales(saved(text)) == [("2025-03-03", "NA", 2), ("2025-03-04", "NA", 4)]


def test_numbered_products_are_no_hours(saved, sales, following):
    text = "date,Vare,Solgt\n2025-03-03,7,2\n2025-03-03,8,1\n2025-03-04,7,3\n2025-03-04,8,7\n"
    assert [row[1:] for row in following(sales, saved(text))] == [("7", 2), ("8", 1), ("7", 3), ("8", 7)]
