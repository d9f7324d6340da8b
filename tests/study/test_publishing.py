import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.image import imread

import shelfspace
from shelfspace.reports.frontier import Point, unbeaten
from shelfspace.reports.markup import latex_table, markdown_table

NASTY = '[a]_b & 5% #1 $\\input{x}^~ <b>|"--` äßč 茶'


def test_each_chart_is_a_grey_figure_one_column_wide(compare, shelf, tmp_path):
    compare(["fixed", "climber"], [shelf(200, NASTY), shelf(300, "tea")], out=tmp_path)
    shelfspace.report(tmp_path, figures="svg")
    charts = [
        "frontier",
        "gap-by-iterations",
        "gap-by-time",
        "gap-profile",
        "heat-map",
        "trace-1-temperature",
    ]
    assert {f"{name}.svg" for name in charts} < {path.name for path in (tmp_path / "figures").iterdir()}
    assert 'width="241.2pt"' in (tmp_path / "figures" / "heat-map.svg").read_text()

    shelfspace.report(tmp_path, solvers="fixed", stores=[], out=tmp_path / "one", figures=["pdf", "png"])
    pixels = imread(tmp_path / "one" / "figures" / "frontier.png")
    assert np.array_equal(pixels[..., 0], pixels[..., 2])
    assert b"/Type3" not in (tmp_path / "one" / "figures" / "frontier.pdf").read_bytes()


def test_the_frontier_has_those_that_none_beats_in_time_and_gap():
    points = [Point("slow", 9, 0), Point("fast", 1, 0.5), Point("poor", 2, 0.6), Point("tie", 10, -1e-12)]
    assert [point.name for point in unbeaten([*points, Point("part", 0.1, 0, True)])] == ["fast", "slow"]


def test_markdown_keeps_text_as_text():
    assert markdown_table(["solver", "gap"], [["a|b_<i>", "1%"]]).splitlines() == [
        "| solver | gap |",
        "| --- | --: |",
        r"| a\|b\_&lt;i> | 1% |",
    ]


def test_latex_keeps_text_as_text():
    assert r"{[}a]\_b \& 5\% \#1 \$\textbackslash{}input\{x\}" in latex_table(["solver"], [[NASTY]])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_no_package(compare, tmp_path):
    compare(["fixed", "climber", "rogue"], out=tmp_path)
    tables = shelfspace.report(tmp_path, format="latex") + latex_table(["a"], [["b"], [NASTY], ["*"]])
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{tables}\\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")
