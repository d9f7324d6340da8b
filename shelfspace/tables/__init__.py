"""From files as people save them to checked tables with our column names, and back to files.

Imports run down: `kinds`, `layout` and `sales`, `formats`, `headers`, `cells`, and last the other files here.
"""

from shelfspace.options.kinds import Source
from shelfspace.tables.barcodes import match_barcodes
from shelfspace.tables.headers.headings import check_columns
from shelfspace.tables.kinds import lacks
from shelfspace.tables.layout.checked import Layout
from shelfspace.tables.layout.promotions import PromotionTable, read_promotions
from shelfspace.tables.layout.reader import read_layout
from shelfspace.tables.names import name_key, report_respellings, respellings, respelt
from shelfspace.tables.options import Reading
from shelfspace.tables.sales.reader import SalesTable, read_sales
from shelfspace.tables.writing import csv_text, write_table

__all__ = [
    "Layout",
    "PromotionTable",
    "Reading",
    "SalesTable",
    "Source",
    "check_columns",
    "csv_text",
    "lacks",
    "match_barcodes",
    "name_key",
    "read_layout",
    "read_promotions",
    "read_sales",
    "report_respellings",
    "respellings",
    "respelt",
    "write_table",
]
