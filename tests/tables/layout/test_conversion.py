import pytest


@pytest.fixture
def lengths(layout):
    def read(cells, shelves=None, **options):
        found = layout(
            {"product": ["a", "b"], **cells}, shelves, with_sales=True, days_to_delivery=1, **options
        )
        return found.products["width"].to_list(), found.shelves["width"][0], found.unit

    return read


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"width": [70, 75]}, {"shelf_width": "199,8"}, ([70, 75], 199.8, None)),
        ({"width_mm": [70, 75]}, {"shelf_width": "1.2m"}, ([70, 75], 1200, "mm")),
        ({"Width (in cm)": [7, 7.5]}, {"shelf_width": 120}, ([7, 7.5], 120, "cm")),
        ({"width": ["0.07 m", "7,5 cm"]}, {"shelf_width": "1200 mm"}, ([7, 7.5], 120, "cm")),
        ({"width_mm": ["70", "7,5 cm"]}, {"shelf_width": "1 m"}, ([70, 75], 1000, "mm")),
        ({"width": ['3"', "4 in"]}, {"shelf_width": "4ft"}, ([3, 4], 48, "in")),
        ({"width": [7, 7.5]}, {"shelf_width": "1.2m", "unit": "cm"}, ([7, 7.5], 120, "cm")),
        ({"width_mm": [70, 75]}, {"shelf_width": 120, "unit": "cm"}, ([70, 75], 1200, "mm")),
        ({"width_mm": [70, 75]}, {"shelves": {"width_m": [1.2]}}, ([70, 75], 1200, "mm")),
        ({"width_mm": [70, None]}, {"width": "7.5cm"}, ([70, 75], 200, "mm")),
        ({}, {"width": "7.5cm", "shelf_width": "1.2m"}, ([7.5, 7.5], 120, "cm")),
        ({"B": [7, 8]}, {"columns": {"width_cm": "B"}, "shelf_width": "1m"}, ([7, 8], 100, "cm")),
    ],
)
def test_lengths_come_out_in_the_unit_of_the_products_widths(lengths, columns, options, expected):
    assert lengths(columns, **options) == expected


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"width": [7, 8]}, {"shelf_width": "1.2m"}),
        ({"width": ["7", "80 mm"]}, {}),
        ({"width": [7, 8]}, {"shelves": {"width_mm": [1200]}}),
        ({"width_mm": [7, 8], "height_cm": 9}, {"shelves": {"width_mm": [1200], "height": 30}}),
    ],
)
def test_a_bare_length_beside_a_stated_one_needs_the_flag(lengths, refusal, columns, options):
    assert "--unit" in refusal(lengths, columns, **options)


def test_heights_weights_and_days_are_converted_too(layout):
    goods = {
        "product": ["a"],
        "width_mm": 70,
        "height_cm": 20,
        "weight_g": 500,
        "days_to_delivery": "2 weeks",
    }
    found = layout(goods, {"width_mm": [900], "height_m": 0.3, "max_weight_kg": 2}, with_sales=True)
    assert found.products.select("height", "days_to_delivery").row(0) == (200, 14)
    assert found.shelves["height"][0] == 300
    assert found.shelves["max_weight"][0] == 4 * found.products["weight"][0]
