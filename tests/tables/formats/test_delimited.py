import pytest

CLEAN = "product,width\n007,3.7\nCorn Flakes,1200.5\n"
SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": "product;width\n007;3,7\nCorn Flakes;1.200,5\n",
    "sep line": "sep=;\nproduct;width\n007;3,7\nCorn Flakes;1200,5\n",
    "quoted decimal commas": 'product,width\n007,"3,7"\nCorn Flakes,"1200,5"\n',
    "all quoted": '"product","width"\n"007","3.7"\n"",""\n"Corn Flakes","1,200.5"\n',
    "spaces": ' product , width \n 007 , 3.7 \n "Corn Flakes", "1,200.5"\n',
    "titles": 'Range review; spring\n"Store:",12\n\n' + CLEAN,
    "blank rows": "\nproduct,width\n\n007,3.7\n   \nCorn Flakes,1200.5\n,\n\n",
    "trailing separators": "product,width,,\n007,3.7,,\nCorn Flakes,1200.5,,\n",
    "trailing separators in rows only": "product,width\n007,3.7,\nCorn Flakes,1200.5,,,,,\n",
    "a note in a nameless column": "product,width,\n007,3.7,check\nCorn Flakes,1200.5,\n",
    "extra columns": 'note,WIDTH,Product\n12" box,3.7,007\n"two\nlines",1200.5,Corn Flakes\n',
    "two inch marks": 'product,note,width\n007,12" box,3.7\nCorn Flakes,14" box,1200.5\n',
    "repeated header": "product,width\n007,3.7\nproduct,width\nCorn Flakes,1200.5\n",
    "footer": CLEAN + "\nExported on 2024-01-31\n",
    "row of units": "product,width\n,(cm)\n007,3.7\nCorn Flakes,1200.5\n",
    "rule under the header": "product,width\n-------,-----\n007,3.7\nCorn Flakes,1200.5\n",
    "zeros kept by a formula": 'product,width\n="007",3.7\nCorn\u00a0Flakes,1200.5\n',
}


@pytest.mark.parametrize("form", SAME)
def test_a_file_saved_another_way_reads_as_the_clean_one(saved, products, form):
    found = products(saved(SAME[form]))
    assert (found["product"], found["width"]) == (["007", "Corn Flakes"], [3.7, 1200.5])


def test_rows_are_numbered_as_a_spreadsheet_shows_them(saved, products):
    assert products(saved('Title\n\nproduct,width\n"a\nb",1\n\nc,2\n'))["row"] == [4, 6]


def test_a_row_with_too_many_cells_is_refused_not_shifted(saved, products, refusal):
    message = refusal(products, saved("product,width\na,3.7\nb,3,7\nc,1,2,3,4,5\n"))
    assert "row 3" in message
    assert "row 4" in message
    assert "more cells than the header" in message


@pytest.mark.parametrize("end", ["", '"'])
def test_a_stray_quote_does_not_swallow_the_rows_after_it(saved, products, refusal, end):
    path = saved(f'product,width,name\na,1,"Big\nb,2,Small{end}\n')
    assert "row 2: a quote" in refusal(products, path)


def test_a_single_column_may_have_decimal_commas(saved, layout):
    found = layout(
        {"product": ["a"]}, saved("width\n99,5\n120\n"), with_sales=True, width=1, days_to_delivery=1
    )
    assert found.shelves["width"].to_list() == [99.5, 120]


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), ("\n \n", "empty"), ("product,width\n", "no rows")]
)
def test_a_file_without_rows_is_refused(saved, products, refusal, text, cause):
    assert cause in refusal(products, saved(text))
