import pytest


def table(name):
    return f"product,width\n{name},1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_flag_and_no_notice(saved, products, caplog, encoding):
    assert products(saved(table("Müsli 粥").encode(encoding)))["product"] == ["Müsli 粥"]
    assert not caplog.text


@pytest.mark.parametrize(
    "name", ["Müsli", "Crème brûlée", "Pääsiäismämmi", "Größe", "Kellogg’s", "Açúcar €2"]
)
def test_short_western_files_are_read_as_1252_with_a_notice(saved, products, caplog, name):
    assert products(saved(table(name).encode("cp1252")))["product"] == [name]
    assert "1252" in caplog.text
    assert "--encoding" in caplog.text


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Хлопья овсяные", "cp1251"), ("Płatki żytnie", "cp1250"), ("コーンフレーク", "cp932")],
)
def test_text_that_cannot_be_western_is_detected(saved, products, name, encoding):
    assert products(saved(table(name).encode(encoding)))["product"] == [name]


def test_the_flag_settles_the_code_page_but_leaves_utf8_alone(saved, products):
    for encoding in ("cp1250", "utf-8"):
        assert products(saved(table("Čaj").encode(encoding)), encoding="cp1250")["product"] == ["Čaj"]


def test_one_stray_byte_does_not_garble_the_rest(saved, products):
    content = table("Crème brûlée").encode() + "Müsli,2\n".encode("cp1252")
    assert products(saved(content))["product"] == ["Crème brûlée", "Müsli"]


def test_a_wrong_flag_names_the_row(saved, products, refusal):
    message = refusal(products, saved(table("Müsli").encode("cp1252")), encoding="utf-8")
    assert "row 2" in message
    assert "--encoding" in message


def test_accents_stored_apart_give_the_same_identifier(saved, products):
    assert products(saved(table("Mu\u0308sli")))["product"] == ["M\u00fcsli"]
