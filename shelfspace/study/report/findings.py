"""What a comparison found, in sentences and tables that the terminal and the report share."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from shelfspace.reports.text import figure
from shelfspace.reports.wording import amount, counted, duration, listed, percent
from shelfspace.study.comparison import Comparison
from shelfspace.study.trial import FAULTS

if TYPE_CHECKING:
    from shelfspace.study.summary import SummaryRow

_KINDS = {"optimal": "a proven optimum", "bound": "a lower bound", "best_known": "the best plan known"}
VERDICTS = {
    "worse": "worse",
    "better": "better in most pairs",
    "indistinguishable": "cannot be told apart",
    "too_few_runs": "too few runs to tell",
}


class Column(NamedTuple):
    header: str
    #: The field of a summary's row that it sorts by.
    field: str
    text: Callable[[dict[str, Any]], str]


def _column(header: str, field: str, style: Callable[[Any], str]) -> Column:
    return Column(header, field, lambda row: style(row[field]))


def _interval(row: dict[str, Any]) -> str:
    low, high = row["mean_gap_low"], row["mean_gap_high"]
    if low is None or percent(low) == percent(high):
        return percent(low)
    return f"{percent(low).removesuffix('%')}–{percent(high)}"


SUMMARY_COLUMNS = (
    _column("runs", "runs", "{:,}".format),
    _column("no plan", "no_plan", "{:,}".format),
    _column("mean gap", "mean_gap", percent),
    Column("95% interval", "mean_gap_high", _interval),
    _column("median", "median_gap", percent),
    _column("worst", "worst_gap", percent),
    _column("units/day", "mean_absolute_gap", amount),
    _column("optimal", "share_optimal", lambda share: figure(share, ".0%")),
    _column("time", "mean_seconds", duration),
    _column("to 1%", "seconds_to_1_percent", duration),
    _column("to 0.1%", "seconds_to_0_1_percent", duration),
    _column("against the best", "p_value", str)._replace(
        text=lambda row: VERDICTS.get(row["versus_best"], "-")
    ),
)


def shown(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{**row, "no_plan": row["failed"] + row["unsupported"]} for row in rows]


def finding(comparison: Comparison) -> str:
    rows = comparison.summary.rows
    leaders = sorted((row for row in rows if row["rank"] == 1), key=lambda row: row["mean_seconds"] or 0)
    best, problems = leaders[0], counted(len(comparison.cases), "problem")
    if best["mean_absolute_gap"] is None and best["without_gap"]:
        return f"{best['solver']} has no known gap on {problems}, at {duration(best['mean_seconds'])} a run."
    if best["mean_absolute_gap"] is None:
        return f"No solver found a plan for the {problems.removeprefix('1 ')}."
    if skipped := comparison.runs.filter(solver=best["solver"], status="unsupported")["problem"].n_unique():
        problems = f"the {len(comparison.cases) - skipped:,} of {problems} that it handles"
    names, verb = listed([row["solver"] for row in leaders]), "s" if len(leaders) == 1 else ""
    if best["share_optimal"] == 1:
        text = f"{names} reach{verb and 'es'} the optimum in every run on {problems}"
    else:
        others = [row["mean_absolute_gap"] for row in rows if row["rank"] > 1]
        ends = f"come{verb} closest" if len(rows) > len(leaders) else f"end{verb}"
        if any(gap is not None and gap < best["mean_absolute_gap"] for gap in others):
            ends = f"lead{verb} by the number of plans,"
        text = f"{names} {ends} on {problems} with a mean gap of {_gap(best)}"
    if missing := best["failed"]:
        text += f", but without a plan in {counted(missing, 'run')}"
    if len(leaders) > 1:
        return f"{text}; {best['solver']} is the fastest, at {duration(best['mean_seconds'])} a run."
    text += f", in {duration(best['mean_seconds'])} a run"
    if len(rows) > 1 and rows[1]["mean_absolute_gap"] is not None:
        missing = rows[1]["failed"] + rows[1]["unsupported"]
        text += f"; next is {rows[1]['solver']}, with a mean gap of {_gap(rows[1])}"
        text += f" and {counted(missing, 'run')} without a plan" if missing else ""
    return f"{text}."


def _gap(row: "SummaryRow") -> str:
    units = f"{amount(row['mean_absolute_gap'])} units a day"
    return units if row["mean_gap"] is None else f"{percent(row['mean_gap'])} ({units})"


def notes(comparison: Comparison) -> Iterator[str]:
    rows = comparison.summary.rows
    problems = comparison.runs.unique("problem")
    measured = comparison.runs.filter(pl.col("absolute_gap").is_not_null()).unique("problem")
    kinds = []
    for kind, words in _KINDS.items():
        if len(provers := measured.filter(reference_kind=kind)["reference_solver"]):
            names = listed(provers.unique().sort().to_list(), 3)
            kinds.append(f"{words} on {counted(len(provers), 'problem')} (from {names})")
    if kinds:
        yield f"Gaps are against {listed(kinds)}."
    if unplanned := problems["reference"].null_count():
        yield f"No plan was found for {counted(unplanned, 'problem')}."
    if alone := sum(row["without_gap"] for row in rows):
        yield (
            f"No gap is given for {counted(alone, 'run')}, as the solver's own plans are all there is: "
            "add a --solver, or change --reference."
        )
    if apart := sum(row["without_ratio"] for row in rows):
        yield f"For {counted(apart, 'run')} the reference is nearly zero: only the gap in units a day counts."
    for verdict, words in (
        ("indistinguishable", "The paired test cannot tell"),
        ("too_few_runs", "There are too few runs to tell"),
    ):
        if names_like := [row["solver"] for row in rows if row["versus_best"] == verdict]:
            yield f"{words} {rows[0]['solver']} from {listed(names_like, 6)}."


def method(comparison: Comparison) -> str:
    runs = [run for case in comparison.cases.values() for run in case.runs]
    limits = [duration(limit) for limit in sorted({by.time_limit for by, _, _ in runs})]
    budgets = {by.text[len(by.name) + 1 :] for by, _, _ in runs if by.text.startswith(by.name)} - {""}
    counts = [
        counted(len(comparison.cases), "problem"),
        counted(len(comparison.summary.rows), "solver"),
        counted(len({seed for _, seed, _ in runs}), "seed"),
    ]
    return (
        f"{listed(counts)}; a deterministic solver runs once. The budget is "
        f"{' or '.join(sorted(budgets)) or 'that of each solver'}, within {' or '.join(limits)} a run."
    )


def failures(runs: pl.DataFrame) -> list[tuple[str, str, int, str]]:
    """Solver, status, number of runs and the first message, for each way in which runs had no plan."""
    failed = runs.filter(pl.col("status").is_in([*FAULTS, "unsupported", "infeasible"]))
    return failed.group_by("solver", "status", maintain_order=True).agg(pl.len(), pl.first("message")).rows()


def category_leaders(comparison: Comparison) -> list[dict[str, Any]]:
    """The row of each category's best solver, the fastest if several tie, with its close `rivals`."""
    leaders = []
    for group in comparison.by_category.partition_by("category"):
        best, *others = shown(group.sort("rank", "mean_seconds").to_dicts())
        rivals = [
            row["solver"] for row in others if row["rank"] == 1 or row["versus_best"] == "indistinguishable"
        ]
        is_planned = best["mean_absolute_gap"] is not None or best["without_gap"]
        leaders.append(best | ({"rivals": listed(rivals, 3)} if is_planned else {"rivals": "", "solver": ""}))
    return leaders
