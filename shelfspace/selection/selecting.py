"""Race the candidates on the user's categories, and turn the evidence into a policy."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Unpack

import numpy as np

from shelfspace.policies.features import FEATURES
from shelfspace.policies.policy import Choice, Policy, Rule
from shelfspace.reports.wording import counted, duration, percent
from shelfspace.selection.decisions import Decision, decide
from shelfspace.selection.evaluation import evaluate
from shelfspace.selection.need import DEFAULT_TOLERANCE, Need
from shelfspace.selection.race import race
from shelfspace.selection.result import Cost, Selection
from shelfspace.selection.sampling import DEFAULT_STORES, Sample, samples
from shelfspace.selection.scoresheet import Scoresheet
from shelfspace.selection.search import DEFAULT_TRIALS
from shelfspace.selection.tree import Tree, learn
from shelfspace.selection.tuning import tuned_candidates
from shelfspace.study.candidates import Solvers
from shelfspace.study.opening import open_study
from shelfspace.study.problem_sets import Problems
from shelfspace.study.run_ledger import Ledger
from shelfspace.study.settings import StudyOptions, check_count


def select(
    problems: Problems,
    solvers: Solvers = None,
    *,
    max_gap: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    stores: int = DEFAULT_STORES,
    trials: int = DEFAULT_TRIALS,
    **options: Unpack[StudyOptions],
) -> Selection:
    """Choose a solver for each category, from a sample of at most `stores` of its stores.

    The choice has the lowest lost sales within `time_limit`, and mean gaps within `tolerance` of the lowest
    are ranked by time; or it is the fastest within `max_gap`. A SPEC with ranges is first tuned, in this
    many `trials`. The other arguments are those of `compare`.
    """
    ledger = open_study(problems, solvers, options)
    selection = run_selection(ledger, Need(max_gap, tolerance), stores, trials)
    ledger.check_report()
    return selection


def run_selection(ledger: Ledger, need: Need, stores: int, trials: int = DEFAULT_TRIALS) -> Selection:
    check_count("--stores", stores)
    check_count("--trials", trials)
    sampled, count = samples(ledger.problems, stores), ledger.settings.seeds
    # The last third of the seeds test what the others chose; the final choice then draws on all.
    training = range(max(count - max(count // 3, 1), 1))
    seeds = range(max(count, len(training) + 1))
    with ledger:
        tuned = tuned_candidates(
            ledger, [i for sample in sampled for i in sample.stores[: sample.pilot]], trials
        )
        ledger.candidates = list(dict.fromkeys([*ledger.candidates, *tuned]))
        ledger.forget_search()
        race(ledger, sampled, training, need)
        evaluation = evaluate(ledger, sampled, training, seeds[len(training) :], need)
        race(ledger, sampled, seeds, need)
        decisions = [decision for sample in sampled for decision in decide(ledger, sample, seeds, need)]
        policy = _policy(ledger, decisions, Scoresheet.of(ledger, sampled, seeds), need)
        selection = Selection(policy, decisions, evaluation, _cost(ledger, sampled, seeds))
        if ledger.store:
            from shelfspace.selection.report.page import write_selection

            write_selection(ledger, selection)
    return selection


def _policy(ledger: Ledger, decisions: list[Decision], sheet: Scoresheet | None, need: Need) -> Policy:
    names = [candidate.spec.text for candidate in ledger.candidates]
    choices = [
        Choice(
            category=decision.category or "",
            store=decision.store,
            solver=decision.solver,
            fallback=[decision.runner_up] if decision.runner_up else [],
            reason=decision.reason,
        )
        for decision in decisions
        if decision.solver
    ]
    rules, fallback = [], []
    if sheet and choices:
        if len({decision.solver for decision in decisions}) == 1:
            tree = Tree(names.index(choices[0].solver))
        else:
            tree = learn(sheet.features, sheet.costs(need), sheet.groups)
        rules, fallback = list(_rules(tree, sheet, names, need)), [names[tree.solver]]
    limit = ledger.settings.limit
    wish = f"the lowest lost sales within {duration(limit)}"
    wish += f"; gaps within {percent(need.tolerance)} are ranked by time"
    if need.max_gap is not None:
        wish = f"the fastest solver within a gap of {percent(need.max_gap)}"
    return Policy(
        format_version=1, need=wish, time_limit=limit, fallback=fallback, choices=choices, rules=rules
    )


def _rules(tree: Tree, sheet: Scoresheet, names: Sequence[str], need: Need) -> Iterator[Rule]:
    features, costs = list(FEATURES), sheet.costs(need)
    for limits, chosen in tree.leaves():
        here = np.ones(len(costs), bool)
        for (feature, sign), limit in limits.items():
            here &= (sheet.features[:, feature] <= limit) == (sign == "<=")
        part = sheet.rows(here)
        second = [number for number in costs[here].sum(axis=0).argsort().tolist() if number != chosen][:1]
        reason = f"{_figures(part, chosen)} on {counted(int(here.sum()), 'problem')} of this kind"
        for number in second:
            reason += f"; runner-up {names[number]}: {_figures(part, number)}"
        when = [f"{features[feature]} {sign} {limit:.12g}" for (feature, sign), limit in limits.items()]
        yield Rule(when=when, solver=names[chosen], reason=reason)


def _figures(sheet: Scoresheet, number: int) -> str:
    if not (planned := np.isfinite(sheet.gaps[:, number])).any():
        return "no plan in time"
    gap = np.average(sheet.gaps[planned, number], weights=sheet.scales[planned])
    failures = "" if planned.all() else f" ({int((~planned).sum())} without a plan in time)"
    return f"gap {percent(float(gap))} in {duration(sheet.seconds[planned, number].mean())}{failures}"


def _cost(ledger: Ledger, sampled: Sequence[Sample], seeds: range) -> Cost:
    sizes = dict.fromkeys((sample.category for sample in sampled), 0)
    for _, category in ledger.keys:
        sizes[category] += 1
    times: dict[tuple[str | None, object], list[float]] = {}
    for index, trials in ledger.trials.items():
        for (candidate, _), trial in trials.items():
            times.setdefault((ledger.keys[index][1], candidate), []).append(trial.seconds)
    cells = [
        (times[category, candidate], size * len(candidate.seeds(seeds)))
        for category, size in sizes.items()
        for candidate in ledger.candidates
    ]
    runs, full_runs = sum(len(made) for made, _ in cells), sum(full for _, full in cells)
    return Cost(
        runs=runs,
        reused_runs=sum(entry.candidate in ledger.candidates for entry in ledger.reused),
        full_runs=full_runs,
        fraction=runs / full_runs,
        seconds=sum(sum(made) for made, _ in cells),
        full_seconds=sum(fmean(made) * full for made, full in cells),
        reference_seconds=sum(sum(made) for (_, by), made in times.items() if by not in ledger.candidates),
    )
