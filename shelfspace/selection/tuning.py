"""Search a solver's options on some problems and seeds, and measure the best on others."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Unpack

import polars as pl

from shelfspace.errors import InputError
from shelfspace.selection.search import DEFAULT_TRIALS, Search, require_optuna
from shelfspace.study.candidates import Candidate
from shelfspace.study.comparison import Comparison
from shelfspace.study.facts import digest
from shelfspace.study.opening import open_study
from shelfspace.study.problem_sets import Problems
from shelfspace.study.ranges import Space
from shelfspace.study.run_ledger import Entry, Ledger
from shelfspace.study.settings import StudyOptions, check_count

#: The most problems that are drawn, of which a third are held out.
MOST_PROBLEMS = 45


@dataclass(frozen=True)
class Best:
    #: The SPEC to paste, with the study's budget.
    solver: str
    #: On runs that the search did not see; None where none of them has a gap.
    mean_gap: float | None
    #: The same solver with the searched options at their defaults; None if one of them has none.
    default_solver: str | None
    default_mean_gap: float | None
    #: "problems and seeds", "problems", "seeds", or "nothing" for one problem and a deterministic solver.
    held_out: str


@dataclass(frozen=True, repr=False)
class Tuning:
    best: Best
    #: Each SPEC that was tried, in turn, with its mean gap in the search.
    trials: pl.DataFrame
    _held_out: Comparison = field(compare=False)

    @property
    def runs(self) -> pl.DataFrame:
        """The held-out runs of the best and of the default, as `compare` gives them."""
        return self._held_out.runs

    def __repr__(self) -> str:
        return f"<Tuning: {self.best.solver}, the best of {self.trials.height}>"


def tune(
    problems: Problems,
    solvers: str | Iterable[str] | None = None,
    *,
    trials: int = DEFAULT_TRIALS,
    **options: Unpack[StudyOptions],
) -> Tuning:
    """Find the options with the lowest mean gap, in a SPEC such as `sa-tsa:t0=0.01..100,keep=last|best`.

    Each SPEC gets this many `trials`. The other arguments are those of `compare`. It needs the extra `tune`.
    """
    ledger = open_study(problems, solvers, options)
    tuning = run_tuning(ledger, trials)
    ledger.check_report()
    return tuning


def run_tuning(ledger: Ledger, trials: int) -> Tuning:
    check_count("--trials", trials)
    spaces = _spaces(ledger)
    require_optuna()
    drawn = drawn_problems(ledger, spaces, range(len(ledger.problems)))
    apart = max(len(drawn) // 3, 1)
    held_out, searched = sorted(drawn[:apart]), sorted(drawn[apart:] or drawn)
    with ledger:
        search = Search(ledger, searched)
        winners = {search.run(space, trials)[0]: space for space in spaces}
        best = min(winners, key=search.final_score)
        ledger.forget_search()
        default = _default(ledger, winners[best])
        ledger.candidates = list(dict.fromkeys(filter(None, [ledger.candidate(best.text), default])))
        seeds = range(ledger.settings.seeds)
        entries = [
            Entry(i, by, seed) for i in held_out for by in ledger.candidates for seed in by.seeds(seeds)
        ]
        ledger.run(entries, "Testing the best")
        ledger.run_references(held_out)
        comparison = ledger.comparison(entries)
        if ledger.store:
            from shelfspace.study.report.page import write_comparison

            write_comparison(ledger, comparison)
    gaps = {row["solver"]: row["mean_gap"] for row in comparison.summary.rows}
    unseen = ["problems"] * (len(drawn) > 1) + ["seeds"] * (not best.spec.solver.deterministic)
    found = Best(
        best.text,
        gaps[best.text],
        default.name if default else None,
        gaps[default.name] if default else None,
        " and ".join(unseen) or "nothing",
    )
    tried = [(by.text, score) for by, score in search.scores.items()]
    return Tuning(
        found, pl.DataFrame(tried, {"solver": pl.String, "search_gap": pl.Float64}, orient="row"), comparison
    )


def tuned_candidates(ledger: Ledger, pilots: Sequence[int], trials: int) -> list[Candidate]:
    """For `select`: the best of each range overall, and any finalist that is the best in some category."""
    found = []
    for space in ledger.spaces:
        search = Search(ledger, sorted(drawn_problems(ledger, [space], pilots)))
        finalists = search.run(space, trials)
        by_category: dict[str | None, list[int]] = {}
        for index in search.indices:
            by_category.setdefault(ledger.keys[index][1], []).append(index)
        found.append(finalists[0])
        for indices in by_category.values():
            scores = {by: search.final_score(by, indices) for by in finalists}
            found.append(min(scores, key=scores.__getitem__))
    return list(dict.fromkeys(found))


def _spaces(ledger: Ledger) -> list[Space]:
    spaces = [Space.of(solver, ledger.registry) for solver in ledger.given if isinstance(solver, str)]
    if not spaces or len(spaces) < len(ledger.given) or not all(space.searched for space in spaces):
        raise InputError(
            "Give each solver a range or a list to search, as in --solver 'sa-linear:t0=0.001..1'. "
            "`shelfspace solvers` lists the options"
        )
    return spaces


def drawn_problems(ledger: Ledger, spaces: Sequence[Space], indices: Iterable[int]) -> list[int]:
    """Those that the solvers handle, shuffled by a digest, so that the order of the input does not count."""
    declared = [{*ledger.registry.find("solver", space.name).item.features} for space in spaces]
    indices = sorted(indices, key=lambda index: digest(ledger.keys[index]))
    drawn: dict[str, int] = {}
    for index in indices:
        if len(drawn) >= MOST_PROBLEMS:
            break
        if not (problem := ledger.problems[index]).obstacle and problem.features <= set.intersection(
            *declared
        ):
            drawn.setdefault(ledger.facts(index).problem_id, index)
    if not drawn:
        first = ledger.problems[indices[0]]
        lacking = ", ".join(sorted(first.features - set.intersection(*declared)))
        cause = first.obstacle or f"the solver does not declare {lacking}"
        raise InputError(f"There is no problem to tune {spaces[0].name} on: {cause}")
    return [drawn[key] for key in sorted(drawn)]


def _default(ledger: Ledger, space: Space) -> Candidate | None:
    if space.usual.keys() >= space.searched.keys():
        with suppress(InputError):
            return ledger.candidate(ledger.candidate(space.spec({})).text)
    return None
