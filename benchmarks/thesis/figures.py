"""The counterparts of the thesis's Figures 4.1–4.13, under the same numbers."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import polars as pl
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FormatStrFormatter, LogLocator, NullFormatter
from PIL import Image

from benchmarks.thesis.cases import CHOSEN, DYNAMIC, LINEAR, LOG, SPACES, STATIC, TSA, TSA_LINEAR, stand_in
from benchmarks.thesis.runs import trace

#: Okabe and Ito's colours, which the colour-blind can tell apart, each with its own marker.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^vDP"
_PRODUCTS = 20


def write_figures(runs: pl.DataFrame, folder: Path) -> None:
    for number, figure in enumerate(_figures(runs.filter(family="thesis", products=_PRODUCTS)), 1):
        drawn = BytesIO()
        figure.savefig(drawn, format="png", dpi=100)
        # A palette makes the file a third of the size.
        small = Image.open(drawn).convert("RGB").quantize(48, Image.Quantize.FASTOCTREE)
        small.save(folder / f"thesis-4.{number}.png", optimize=True)


def _figures(runs: pl.DataFrame) -> Iterator[Figure]:
    linear = LINEAR[2]
    yield _convergence(runs, "medium", LINEAR)
    yield _convergence(runs, "medium", [STATIC, DYNAMIC])
    yield _step()
    yield _durations(runs)
    yield _convergence(runs, "roomy", [linear, *LOG])
    yield _convergence(runs, "tight", [linear, *LOG])
    yield _convergence(runs, "medium", [linear, *TSA])
    yield _convergence(runs, "roomy", [linear, *TSA])
    yield _temperature(TSA[2], "log")
    yield _convergence(runs, "medium", TSA_LINEAR)
    yield _convergence(runs, "medium", [linear, TSA_LINEAR[0]])
    yield _temperature(TSA_LINEAR[0], "linear")
    yield _convergence(runs.filter(pl.col("k_max") <= 10_000), "medium", CHOSEN)


def _figure(space: str, what: str = "") -> Figure:
    figure = Figure((9, 3.2), layout="constrained")
    figure.suptitle(f"{what}{_PRODUCTS} generated products, S = {_PRODUCTS * SPACES[space]}", fontsize=11)
    return figure


def _mean_and_deviation(runs: pl.DataFrame, column: str) -> list[pl.Series]:
    by_budget = runs.group_by("k_max").agg(mean=pl.mean(column), std=pl.std(column).fill_null(0))
    return by_budget.sort("k_max").get_columns()


def _convergence(runs: pl.DataFrame, space: str, setups: list[str]) -> Figure:
    figure, runs = _figure(space), runs.filter(space=space)
    panels = figure.subplots(1, 2, sharey=True)
    for panel, keep in zip(panels, ("last", "best"), strict=True):
        for setup, colour, marker in zip(setups, _COLOURS, _MARKERS, strict=False):
            k_max, mean, deviation = _mean_and_deviation(runs.filter(setup=setup, keep=keep), "objective")
            panel.errorbar(
                k_max,
                mean,
                deviation,
                color=colour,
                marker=marker,
                markersize=4,
                linewidth=1,
                capsize=2,
                label=setup,
            )
        panel.axhline(runs["optimum"][0], color="black", linestyle="--", linewidth=1, label="optimum")
        panel.set(title=f"{keep} state", xscale="log", yscale="log", xlabel="$k_{max}$")
    panels[0].set_ylabel("lost units a day")
    low, high = panels[0].get_ylim()
    panels[0].yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)) if high > 3 * low else AutoLocator())
    panels[0].yaxis.set(major_formatter=FormatStrFormatter("%g"), minor_formatter=NullFormatter())
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False, fontsize=9
    )
    return figure


def _durations(runs: pl.DataFrame) -> Figure:
    figure = _figure("medium")
    panel = figure.subplots()
    for setup, colour, marker in zip((STATIC, DYNAMIC), _COLOURS, _MARKERS, strict=False):
        k_max, mean, deviation = _mean_and_deviation(
            runs.filter(setup=setup, space="medium", keep="last"), "seconds"
        )
        panel.errorbar(k_max, mean, deviation, color=colour, marker=marker, capsize=2, label=setup)
    panel.set(xscale="log", xlabel="$k_{max}$", ylabel="CPU seconds of a checked run", ylim=(0, None))
    panel.legend(frameon=False)
    return figure


def _step() -> Figure:
    figure, points = (
        _figure("medium", f"{DYNAMIC}, "),
        trace(stand_in(_PRODUCTS, "medium"), DYNAMIC, 10_000, 100),
    )
    share, step = figure.subplots(1, 2)
    share.plot(points["k"], points["acceptance"], color=_COLOURS[0])
    share.hlines([0.3, 0.7], 0, 10_000, color="grey", linestyle=":")
    share.set(xlabel="iteration k", ylabel="share of the last 100 accepted", ylim=(0, 1))
    step.step(points["k"], points["step"], color=_COLOURS[1])
    step.set(xlabel="iteration k", ylabel="step", ylim=(0, None))
    return figure


def _temperature(setup: str, scale: str) -> Figure:
    figure, points = _figure("medium", f"{setup}, "), trace(stand_in(_PRODUCTS, "medium"), setup, 10_000, 1)
    panel = figure.subplots()
    panel.plot(points["k"], points["temperature"], color=_COLOURS[0], linewidth=1)
    panel.set(xscale="log", yscale=scale, xlabel="iteration k", ylabel="temperature")
    if scale == "log":
        panel.set_ylim(1e-6, 1e3)  # It goes on falling, down to 0.
    return figure
