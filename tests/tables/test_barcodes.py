from shelfspace.tables import match_barcodes


def test_barcodes_join_whichever_side_lost_its_zeros():
    assert match_barcodes(["12345", "0099", "42.0"], ["0012345", "99", "042"]) == {
        "12345": "0012345",
        "0099": "99",
        "42.0": "042",
    }


def test_an_exact_match_is_left_alone_and_not_shared():
    assert match_barcodes(["007", "7"], ["007"]) == {}


def test_two_candidates_make_no_match():
    assert match_barcodes(["7"], ["07", "007"]) == {}


def test_text_is_never_matched_loosely():
    assert match_barcodes(["0A1"], ["A1"]) == {}
