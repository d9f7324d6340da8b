"""The tables of docs/thesis.md, in Markdown."""

from collections.abc import Iterable, Iterator, Sequence

import polars as pl
from scipy.stats import wilcoxon

from benchmarks.thesis.cases import (
    CHOSEN,
    DYNAMIC,
    K_MAX,
    LINEAR,
    LOG,
    SETUPS,
    SPACES,
    STATIC,
    TSA,
    TSA_LINEAR,
)

_CASE = ("family", "space", "products")


def tables(runs: pl.DataFrame) -> Iterator[str]:
    thesis, longest = runs.filter(family="thesis"), runs.filter(k_max=K_MAX[-1])
    last, best = (longest.filter(family="thesis", keep=keep) for keep in ("last", "best"))
    yield markdown(
        "Optima of the nine cases",
        ["products", *SPACES],
        (
            [str(n), *(f"{last.filter(products=n, space=s)['optimum'][0]:.3f}" for s in SPACES)]
            for n in (5, 10, 20)
        ),
    )
    yield markdown(
        "Mean gap at k_max = 100,000",
        ["set-up", *SPACES, "all nine", "units a day", "best state"],
        (
            [
                f"`{setup}`",
                *(_gap(last, setup=setup, space=space) for space in SPACES),
                _gap(last, setup=setup),
                _units(last, setup=setup),
                _gap(best, setup=setup),
            ]
            for setup in SETUPS
        ),
    )
    yield markdown(
        "Mean gap of the last state by k_max",
        ["set-up", *(f"{k:,}" for k in K_MAX)],
        (
            [f"`{setup}`", *(_gap(thesis, setup=setup, keep="last", k_max=k) for k in K_MAX)]
            for setup in [*LINEAR[:3], STATIC, DYNAMIC, LOG[1], TSA[2], TSA_LINEAR[0]]
        ),
    )
    families = runs["family"].unique(maintain_order=True).to_list()
    yield markdown(
        "Mean gap of the last state (best state) at k_max = 100,000",
        ["set-up", *families],
        [
            *([f"`{s}`", *(_both(longest.filter(family=f, setup=s)) for f in families)] for s in CHOSEN),
            ["best of the 21", *(_winner(longest.filter(family=f, keep="last"), SETUPS) for f in families)],
            ["`anneal`", *(_gap(longest, family=f, setup="anneal") for f in families)],
        ],
    )
    aalto = longest.filter((pl.col("keep") == "last") | (pl.col("setup") == "anneal"), family="Aalto")
    yield markdown(
        "Aalto: mean gap of the last state (units a day)",
        ["set-up", *SPACES],
        (
            [
                f"`{s}`",
                *(f"{_gap(aalto, setup=s, space=w)} ({_units(aalto, setup=s, space=w)})" for w in SPACES),
            ]
            for s in [*CHOSEN, "anneal"]
        ),
    )
    yield markdown(
        "The best T₀ and c",
        ["space", "linear", "logarithmic"],
        ([space, *(_winner(last.filter(space=space), among) for among in (LINEAR, LOG))] for space in SPACES),
    )
    pairs = [(LINEAR[0], LINEAR[2]), (LINEAR[1], LINEAR[2]), (DYNAMIC, STATIC), (TSA_LINEAR[0], LINEAR[2])]
    yield markdown(
        "Last states paired by case and seed at k_max = 100,000, with Wilcoxon's signed-rank test",
        ["first", "second", "first is better", "equal", "worse", "p"],
        ([f"`{first}`", f"`{second}`", *_paired(last, first, second)] for first, second in pairs),
    )


def markdown(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return f"{title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _gap(runs: pl.DataFrame, **where: object) -> str:
    return percent(runs.filter(**where).select(pl.mean("gap")).item())


def percent(gap: float) -> str:
    return f"{gap:,.0%}" if gap >= 0.995 else f"{gap:.1%}" if gap >= 0.00995 else f"{max(gap, 0):.2%}"


def _units(runs: pl.DataFrame, **where: object) -> str:
    return f"{runs.filter(**where).select(pl.mean('absolute_gap')).item():.3f}"


def _both(runs: pl.DataFrame) -> str:
    return f"{_gap(runs, keep='last')} ({_gap(runs, keep='best')})"


def _winner(runs: pl.DataFrame, among: list[str]) -> str:
    means = runs.filter(pl.col("setup").is_in(among)).group_by("setup").agg(pl.mean("gap"))
    setup = means.sort("gap", "setup")["setup"][0]
    return f"`{setup}` {_gap(runs, setup=setup)}"


def _paired(runs: pl.DataFrame, first: str, second: str) -> list[str]:
    ours, theirs = (runs.filter(setup=s).sort(*_CASE, "seed")["gap"].to_numpy() for s in (first, second))
    lead = (theirs - ours).round(12)
    p = wilcoxon(lead).pvalue if lead.any() else 1.0
    return [*(str(count.sum()) for count in (lead > 0, lead == 0, lead < 0)), f"{p:.2g}"]
