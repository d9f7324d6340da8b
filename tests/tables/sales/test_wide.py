import random
from datetime import date, timedelta

import pytest

_draw = random.Random(1)
DAYS = [
    {
        "day": (day := date(2024, 12, 20) + timedelta(n)), "a": (a := _draw.randint(0, 9)),
        "b": (b := _draw.randint(0, 9)), "sum": a + b, "rare": _draw.choice([0, 0, 1]),
        "on": _draw.randint(0, 1), "week": day.isocalendar().week, "weekend": int(day.weekday() > 4),
        "weekday": ["ma", "ti", "ke", "to", "pe", "la", "su"][day.weekday()], "n": n + 1,
    }
    for n in range(30)
]  # fmt: skip


@pytest.fixture
def products_of(saved, sales):
    def read(header, row, rows=DAYS, **options):
        path = saved("\n".join([header, *(row.format(**cells) for cells in rows)]))
        return list(dict.fromkeys(product for *_, product, _ in sales(path, **options)))

    return read


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Vuosiluku", "{day.year}"),
        ("Kk", "{day.month}"),
        ("Pv", "{day.day}"),
        ("Vko", "{week}"),
        ("Vkp", "{day:%u}"),
        ("Vkp", "{day:%w}"),
        ("Jp", "{day:%j}"),
        ("Vl", "{weekend}"),
        ("Avain", "{day:%Y%m%d}"),
        ("Nimi", "{weekday}"),
        ("Kauppa", "Mill"),
        ("Hour", "276"),
        ("Stunde des Tages", "18"),
        ("Day", "{n}"),
        ("is_holiday", "{on}"),
        ("Promo leaflet", "{on}"),
        ("Cola promo", "{on}"),
        ("Cola_price", "2"),
        ("Price Cola", "1.99"),
        ("Temp (°C)", "{a}"),
        ("Total Qty", "{sum}"),
    ],
)
def test_a_column_about_the_day_is_no_product_and_is_named(products_of, caplog, header, cell):
    assert products_of(f"Date,Cola,Tea,{header}", "{day},{a},{b}," + cell) == ["Cola", "Tea"]
    assert f'leaving out "{header}"' in caplog.text


@pytest.mark.parametrize(
    "header",
    [
        "Cola,Tea,Saffron,Promo pack",
        "Special,Meal deal,Special K,Saffron",
        "A,B,A_XL,B_XL",
        "Small tea,Small cola,Large tea,Large cola",
        "Beef,Tea,Beef stock,Tea time",
    ],
)
def test_a_slow_seller_is_a_product_whatever_its_name(products_of, header):
    assert products_of(f"Date,{header}", "{day},{a},{b},{rare},{on}") == header.split(",")


@pytest.mark.parametrize(
    "header",
    [
        "VK_A,VK_B,AKT_A,AKT_B",
        "A,B,A_tv,B_tv",
        "Sales A,Sales B,Extra A,Extra B",
        "A qty,B qty,A x,B x",
        "A,B,A on promo,B on promo",
    ],
)
def test_flags_that_pair_off_with_the_products_are_none(products_of, header):
    assert products_of(f"Date,{header}", "{day},{a},{b},{rare},{on}") == header.split(",")[:2]


def test_three_days_that_happen_to_match_the_calendar_are_sales(products_of):
    assert products_of("Date,Cola,Tea", "{day},{day.day},{b}", DAYS[:3]) == ["Cola", "Tea"]


def test_the_flags_can_bring_back_a_column_that_was_left_out(products_of):
    columns = {"sales.product": "", "units": "Stock"}
    assert products_of("Date,Cola,Stock", "{day},{a},{b}", columns=columns) == ["Cola", "Stock"]


def test_the_table_is_no_part_of_a_product(products_of):
    assert products_of("Till[Date],Till[Cola],Till[Tea]", "{day},{a},{b}") == ["Cola", "Tea"]


@pytest.mark.parametrize(
    ("header", "when"),
    [("Date,Klo", "{},{}"), ("Date,Time", "{},{}:00"), ("Date,Shift", "{},s{}"), ("Date", "{}")],
)
def test_a_day_of_several_rows_is_added_up(saved, estimated, header, when):
    units = {"2025-03-03": [1, 0, 1], "2025-03-04": [2, 1, 1], "2025-03-05": [0, 3, 0]}
    rows = [f"{when.format(day, 9 + at)},{n},1" for day in units for at, n in enumerate(units[day])]
    assert estimated(saved("\n".join([f"{header},Cola,Tea", *rows]))) == {"Cola": (3, 1), "Tea": (3, 0)}


@pytest.mark.parametrize(
    "text",
    [
        "Report\n\nArtikel;2024;;2025;\n;November;Dezember;Januar;Februar\nRice;60;62;62;56\n",
        "Year,2024,2024,2025,2025\nMonth,11,12,1,2\nProduct,,,,\nRice,60,62,62,56\n",
        ",Nov,Dec,Jan,Feb\nProduct,2024,2024,2025,2025\nRice,60,62,62,56\n",
        ",2024,2024 Total,2025,\n,Qtr4,,Qtr1,\nRow Labels,Dec,,Jan,Feb\nRice,62,62,62,56\n",
        "sep=,\n,2024,,2025,\nProduct,Nov,Dec,Jan,Feb\nRice,60,62,62,56\n",
        "SKU,45729,45730\nRice,2,2\n",
        ",2024,,2025,\nSKU,W51,W52,W1,W2\nRice,14,14,14,14\n",
        ",2024,,2025,\nWeek,51,52,1,2\nRice,14,14,14,14\n",
        ",Dec 2024,,Jan 2025,\nSKU,30,31,1,2\nRice,2,2,2,2\n",
        "Product,Year,Jan,Feb,Nov,Dec\nRice,2024,,,60,62\nRice,2025,62,56,,\n",
        "Jahr;Monat;Artikel;Menge\n2024;Dezember;Rice;62\n2025;Januar;Rice;62\n2025;Februar;Rice;56\n",
        "Product,Units,Month,Year\nRice,62,12,2024\nRice,62,01,2025\nRice,56,02,2025\n",
        "Year,Week,Product,Units\n2024,52,Rice,14\n2025,1,Rice,14\n2025,2,Rice,14\n",
        "Year,Month,Rice\n2024,Dec,62\n2025,Jan,62\n2025,Feb,56\n",
    ],
)
def test_dates_in_several_parts_are_put_together(saved, estimated, text):
    assert estimated(saved(text)) == {"Rice": (2, 0)}


@pytest.mark.parametrize(
    "text",
    [
        "Month,Product,Units\nJan,Rice,62\nFeb,Rice,56\n",
        "Product,Jan,Feb\nRice,62,56\n",
        ",2025,,2024,\nFeb,Jan,Dec,Nov,Product\n56,62,62,60,Rice\n",
        ",2024,,,\nProduct,Nov,Dec,Jan,Feb\nRice,60,62,62,56\n",
    ],
)
def test_months_without_a_year_of_their_own_are_refused(saved, sales, refusal, text):
    assert "give the months a year" in refusal(sales, saved(text))


def test_small_sales_under_months_are_no_days(saved, sales):
    assert sales(saved("SKU,2024-01,2024-02\nRice,3,4\n")) == [
        ("2024-01-01", "Rice", 3),
        ("2024-02-01", "Rice", 4),
    ]
