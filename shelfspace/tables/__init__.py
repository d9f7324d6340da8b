"""From files as people save them to checked tables with our column names, and back to files."""

from shelfspace.tables.barcodes import match_barcodes
from shelfspace.tables.headings import check_columns
from shelfspace.tables.layout import Layout, read_layout
from shelfspace.tables.reading import Reading, ReadingOptions
from shelfspace.tables.sales import SalesTable, read_sales
from shelfspace.tables.sources import Source
from shelfspace.tables.writing import csv_text, write_table

__all__ = [
    "Layout",
    "Reading",
    "ReadingOptions",
    "SalesTable",
    "Source",
    "check_columns",
    "csv_text",
    "match_barcodes",
    "read_layout",
    "read_sales",
    "write_table",
]
