"""Folders into one comparison: each problem once, and each solver and seed once on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from shelfspace.reports.wording import counted, duration, listed
from shelfspace.study.comparison import Comparison
from shelfspace.study.facts import Facts
from shelfspace.study.runs import Case
from shelfspace.study.stored.first_release import MARK, is_same
from shelfspace.study.stored.folder import Folder, joined
from shelfspace.study.stored.record import Record
from shelfspace.study.trial import FAULTS


def merge(folders: Sequence[Folder]) -> list[Record]:
    """Of two runs of one problem, solver and seed, the first folder's counts, unless it failed."""
    everything = [record for folder in folders for record in folder.records]
    problems, names = _problems(everything), _names(everything)
    kept: dict[tuple[str, str, str, int], Record] = {}
    for folder in folders:
        renamed = [
            replace(
                record, problem=problems[record.problem.problem_id], by=replace(record.by, name=names[record])
            )
            for record in folder.records
        ]
        for record in _current(renamed):
            cell = record.problem.problem_id, record.role, record.by.name, record.seed
            if cell not in kept or (kept[cell].trial.status in FAULTS and record.trial.status not in FAULTS):
                kept[cell] = record
    return list(kept.values())


def _problems(records: Sequence[Record]) -> dict[str, Facts]:
    """By stored id. A problem of release 1.0.0 is the later one that has its names, size and optimum."""
    problems: dict[str, Facts] = {}
    optima: dict[tuple[str | None, str | None, int], dict[str, float | None]] = defaultdict(dict)
    for facts in dict.fromkeys(record.problem for record in records):
        problems[facts.problem_id] = joined(problems.get(facts.problem_id, facts), facts)
    for record in records:
        if record.trial.status == "optimal":
            facts = record.problem
            optima[facts.store, facts.category, facts.product_count][facts.problem_id] = (
                record.trial.objective
            )
    for alike in optima.values():
        for old in (name for name in alike if name.startswith(MARK)):
            twins = [new for new in alike if not new.startswith(MARK) and is_same(alike[new], alike[old])]
            if len(twins) == 1:
                problems[old] = problems[twins[0]] = joined(problems[twins[0]], problems[old])
    return problems


def _names(records: Sequence[Record]) -> dict[Record, str]:
    """Runs under different budgets, or under different limits that mattered, are of different solvers."""
    typed = {r.by.text: r.by.name for r in records if r.revision and r.role == "compared"}
    by_name: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        name = record.by.name if record.revision else typed.get(record.by.text, record.by.name)
        by_name[record.role, name].append(record)
    names = {}
    for (role, name), alike in by_name.items():
        has_budgets = len({record.by.text for record in alike}) > 1
        limits = {record.by.time_limit for record in alike}
        has_limits = len(limits) > 1 and max(record.trial.seconds for record in alike) > min(limits) / 2
        for record in alike:
            limit = f" ({duration(record.by.time_limit)})" if has_limits and role == "compared" else ""
            names[record] = (record.by.text if has_budgets else name) + limit
    return names


def _current(records: Sequence[Record]) -> Iterable[Record]:
    """On each problem, only the runs of a solver's latest code: an edit makes the earlier ones stale."""
    latest, revisions = {}, {}
    for record in sorted(records, key=lambda record: record.asked):
        solver = record.problem.problem_id, record.role, record.by.name
        latest[solver, record.seed], revisions[solver] = record, record.revision
    current = {record for (solver, _), record in latest.items() if record.revision == revisions[solver]}
    return [record for record in records if record in current]


def comparison_of(records: Sequence[Record], shown: Sequence[Record], cautions: Iterable[str]) -> Comparison:
    """All `records` count for the references, so that leaving a solver out changes no other's gap."""
    turns = {name: turn for turn, name in enumerate(dict.fromkeys(record.by.name for record in shown))}
    by_problem: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        by_problem[record.problem.problem_id].append(record)
    wanted, cases = set(shown), {}
    for index, of_problem in enumerate(by_problem.values()):
        if runs := [(record.by, record.seed) for record in of_problem if record in wanted]:
            runs.sort(key=lambda run: (turns[run[0].name], run[1]))
            trials = {(record.by, record.seed): record.trial for record in of_problem}
            cases[index] = Case.of(of_problem[0].problem, trials, runs)
    machines = list(dict.fromkeys(record.machine for record in shown))
    return Comparison(cases, machines, [*cautions, *_cautions(shown)])


def _cautions(shown: Sequence[Record]) -> Iterator[str]:
    if len(cpus := sorted({record.cpu for record in shown})) > 1:
        yield f"The times come from different CPUs ({listed(cpus)}), and cannot be compared between them."
    revisions: dict[str, set[str | None]] = defaultdict(set)
    problems: dict[str, set[str]] = defaultdict(set)
    for record in shown:
        revisions[record.by.name].add(record.revision)
        problems[record.by.name].add(record.problem.problem_id)
    if mixed := [name for name, found in revisions.items() if len(found) > 1]:
        yield f"The runs of {listed(mixed)} come from more than one version of the code or its libraries."
    every = set().union(*problems.values())
    if partial := [name for name, found in problems.items() if found != every]:
        yield (
            f"{listed(partial)} did not run on all {counted(len(every), 'problem')}, so the means are over "
            "different problems. The paired tests use those that two solvers share."
        )
