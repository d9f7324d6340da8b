import pytest

import shelfspace

NASTY = "<script>alert(1)</script> $\\frac$"


@pytest.fixture
def report(compare, shelf, tmp_path):
    """Fifteen solvers, of which one fails and names the product."""
    solvers = ["prover", "rogue", "climber:iterations=2|5|10|20|50|100", "fixed:facings=10|50|70|80|90|95|99"]
    compare(solvers, [shelf(200, NASTY, NASTY), shelf(300, "tea", NASTY)], out=tmp_path)
    return tmp_path / "report.html"


def test_the_report_has_every_part_and_keeps_text_as_text(report, open_page):
    page = open_page(report)
    assert page.inner_text("main").startswith("prover reaches the optimum in every run on 2 problems")
    assert NASTY in page.inner_text("#failures")
    assert NASTY in page.inner_text("#heat-map")
    assert page.locator("script").count() == 1
    panels = {"by-iterations": 6, "by-time": 14, "time-profile": 15, "gap-profile": 15, "trace-3": 6}
    assert {name: page.locator(f"#{name}-panels svg").count() for name in panels} == panels
    assert page.locator("#by-iterations-panels .band").count() > 0
    assert {"Temperature", "Acceptance rate", "Step size"} <= set(page.locator("h3").all_inner_texts())

    for _ in range(2):
        page.click("#summary th:has-text('worst')")
    assert page.locator("#summary td").first.inner_text() == "fixed:facings=10"

    phone = open_page(report, width=360)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    assert phone.locator(".panels svg").first.bounding_box()["width"] >= 150


def test_the_report_stays_small_with_hundreds_of_categories(compare, shelf, tmp_path):
    problems = [shelf(200 + number, f"category {number}") for number in range(200)]
    compare(["fixed:facings=80|90|95", "climber:iterations=2"], problems, seeds=1, out=tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 200_000


def test_a_selection_is_a_page_beside_the_comparison(report, plugin, shelf, open_page):
    options = {"reference": "prover", "plugins": [plugin], "out": report.parent}
    shelfspace.select(shelf(200, NASTY), ["prover", "fixed"], **options)
    page = open_page(report, width=360)
    assert page.locator("h1:visible").all_inner_texts() == ["prover wins everywhere."]
    assert NASTY in page.inner_text("#choices")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("nav >> text=Comparison")
    assert page.locator("h1:visible").inner_text().startswith("prover reaches the optimum")


def test_a_narrower_comparison_keeps_the_fuller_report_and_says_where(compare, tmp_path, caplog):
    compare(["fixed"], out=tmp_path)
    compare(["fixed", "climber"], out=tmp_path)
    assert caplog.text == ""
    compare(["fixed"], out=tmp_path)
    compare(["fixed"], out=tmp_path)
    (kept,) = tmp_path.glob("report-*.html")
    assert "climber" in kept.read_text()
    assert f"more runs of climber, is kept as {kept}" in caplog.text


def test_a_report_that_cannot_be_written_is_refused_before_any_run(compare, tmp_path):
    (tmp_path / "report.html").mkdir()
    with pytest.raises(shelfspace.InputError, match=r"report\.html"):
        compare("logged", out=tmp_path)
    assert not (tmp_path / "calls").exists()


def test_a_report_that_fails_later_does_not_cost_the_summary(cli, command, tmp_path):
    (tmp_path / "blocker.py").write_text(
        "import os, shelfspace\n"
        "@shelfspace.hookimpl\n"
        "def shelfspace_run_finished(result):\n"
        "    os.makedirs('out/report.html', exist_ok=True)\n"
    )
    done = cli(*command, "--plugin", "blocker.py", "--solver", "fixed", "--out", "out", code=2)
    assert "mean gap of 10" in done.stdout
    assert "report.html" in done.stderr
