import shlex

import openpyxl
import pytest

import shelfspace
from shelfspace.errors import Incomplete, InputError
from shelfspace.tables import Reading, read_layout, read_sales
from shelfspace.tables.cells import column
from shelfspace.tables.formats import delimited


@pytest.fixture(params=["short", "long"])
def saved(request, tmp_path, monkeypatch):
    """Save a file. Each test runs twice: as a short file is read, and as a long one is."""
    if request.param == "long":
        monkeypatch.setattr(delimited, "SHORT_BYTES", 0)
        monkeypatch.setattr(column, "FEW", 0)

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Save sheets of rows. A cell is a value, or a value and its number format."""

    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for down, row in enumerate(rows, start=1):
                for across, cell in enumerate(row, start=1):
                    value, style = cell if isinstance(cell, tuple) else (cell, None)
                    written = sheet.cell(down, across, value)
                    written.number_format = style or written.number_format
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.fixture
def layout():
    def read(products, shelves=None, shelf_width=200, with_sales=False, **reading):
        width = shelf_width if shelves is None else None
        how = Reading(**reading)
        return read_layout(products, shelves=shelves, shelf_width=width, reading=how, with_sales=with_sales)

    return read


@pytest.fixture
def products(layout):
    """The products' columns as lists. Only a product and a width are needed."""

    def read(source, **options):
        found = layout(source, **{"with_sales": True, "days_to_delivery": 3, **options})
        return found.products.to_dict(as_series=False)

    return read


@pytest.fixture
def sales():
    """The rows of a sales table, with dates as ISO text."""

    def read(source, **reading):
        return [
            (day.isoformat(), *rest) for day, *rest in read_sales(source, Reading(**reading)).frame.rows()
        ]

    return read


@pytest.fixture
def refusal():
    def message(read, *arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return message


@pytest.fixture
def estimated():
    """Each product's mean and deviation, by `product` or by `store/product`."""

    def estimate(source, **options):
        table = shelfspace.estimate(source, **options)
        keys = [key for key in ("store", "product") if key in table]
        figures = table.select(*keys, "mean_daily_sales", "std_daily_sales").rows()
        return {"/".join(key): (round(mean, 3), round(std, 3)) for *key, mean, std in figures}

    return estimate


@pytest.fixture
def following():
    """Read again with the `--column` flags of the command that a refusal offers, as a shell splits it."""

    def follow(read, *arguments, **options):
        with pytest.raises(Incomplete) as caught:
            read(*arguments, **options)
        lead, command = caught.value.advice([]).splitlines()
        words = shlex.split(command)
        assert (lead, set(words[::2])) == ("Try:", {"--column"})
        return read(*arguments, **options, columns=dict(pair.split("=", 1) for pair in words[1::2]))

    return follow
