import gzip
import json

import pytest

ROWS = [{"SKU": "007", "width": 3.7, "tags": ["x"]}, {"SKU": 8, "width": "2,5"}]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ROWS, indent=2),
        json.dumps({"page": 1, "items": ROWS}),
        json.dumps({"shelves": [{"width": 90}], "products": ROWS}),
        "\n".join(map(json.dumps, ROWS)) + "\n",
        json.dumps(ROWS).encode("utf-16"),
        json.dumps(ROWS).encode("utf-8-sig"),
        gzip.compress(json.dumps(ROWS).encode(), mtime=0),
    ],
    ids=range(7),
)
def test_a_list_of_objects_is_a_table(saved, products, content):
    found = products(saved(content))
    assert (found["product"], found["width"]) == (["007", "8"], [3.7, 2.5])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"products": [{"SKU": 1', "cut short"),
        ('{"a": [{"x": 1}], "b": [{"x": 1}]}', "several lists"),
        ('{"product": ["a"]}', "no rows"),
        ('{"format_version": 2, "products": []}', "a later shelfspace"),
        ('{"format_version": 1, "results": [{"store": null}]}', "holds a plan"),
        ("<html><table><tr><td>product", "HTML or XML"),
    ],
)
def test_other_documents_are_named_for_what_they_are(saved, products, refusal, content, cause):
    message = refusal(products, saved(content))
    assert cause in message
    assert "--column" not in message
