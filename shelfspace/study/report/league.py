"""The standings on a suite, as a sentence and a table."""

from shelfspace.reports.wording import counted, duration, listed, percent
from shelfspace.study.comparison import Comparison
from shelfspace.study.standings import contested


def sentence(comparison: Comparison) -> str:
    rows, cases = comparison.standings, contested(comparison.cases.values())
    places = [f"{row['solver']} is in place {row['rank']}" for row in rows if not row["is_shipped"]]
    limits = {case.problem.known.time_limit for case in cases if case.problem.known}
    within = "".join(f", which had {duration(limit)} a run" for limit in limits if limit and len(limits) == 1)
    return (
        f"On {counted(len(cases), 'problem')}, {listed(places, 6)} of {len(rows)} among the bundled solvers"
        f"{within}. Of two solvers, the one that is closer on more problems wins. A star marks a mean "
        "that lacks some problems."
    )


def table(comparison: Comparison) -> tuple[list[str], list[list[str]]]:
    """Headers and rows. The study's own solvers have an arrow, unless all are its own."""
    standings = comparison.standings
    arrow = "> " if any(row["is_shipped"] for row in standings) else ""

    def cell(gap: float | None, is_incomplete: bool) -> str:
        return percent(gap) + "*" * (is_incomplete and gap is not None)

    rows = [
        [
            ("" if row["is_shipped"] else arrow) + row["solver"],
            *(str(row["rank"]), str(row["problems"]), cell(row["mean_gap"], bool(row["incomplete"]))),
            *(cell(gap, family in row["incomplete"]) for family, gap in row["mean_gaps"].items()),
        ]
        for row in standings
    ]
    return ["solver", "place", "problems", "mean gap", *standings[0]["mean_gaps"]], rows
