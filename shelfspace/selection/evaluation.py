"""How the policy does on seeds and categories that its choices did not see."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelfspace.model.arrays import Floats, Ints
from shelfspace.selection.decisions import decide
from shelfspace.selection.need import JITTER, Need
from shelfspace.selection.sampling import Sample
from shelfspace.selection.scoresheet import Scoresheet
from shelfspace.selection.tree import folds, learn
from shelfspace.study.run_ledger import Entry, Ledger

#: A saving of time below this share is put down to the machine.
_LEAST_SAVING = 0.1


@dataclass(frozen=True)
class Evaluation:
    """Regrets are means over problems, against the best solver for each problem."""

    #: "seeds": new seeds, with each category's own choice. "categories": new seeds, with the rules.
    held_out: str
    problems: int
    #: The solver that was best on the training data, of most folds.
    single_best: str
    policy_regret_units: float
    policy_regret_seconds: float
    #: Problems left without a plan in time, or under `max_gap` outside it where another solver was not.
    policy_misses: int
    single_best_regret_units: float
    single_best_regret_seconds: float
    single_best_misses: int
    #: The share of the single best solver's regret that the policy avoids, in the `measure` "units" or
    #: "seconds". Both are None where the single best solver leaves nothing to gain.
    share_closed: float | None
    measure: str | None


def evaluate(
    ledger: Ledger, samples: Sequence[Sample], training: range, testing: range, need: Need
) -> list[Evaluation]:
    """Choose from the `training` seeds alone, then run what was chosen on the `testing` seeds."""
    if (sheet := Scoresheet.of(ledger, samples, training)) is None:
        return []
    costs = sheet.costs(need)
    single = np.full(len(costs), costs.sum(axis=0).argmin())
    contests = {"seeds": (_own_choices(ledger, samples, training, need, sheet, single), single)}
    if held_outs := folds(sheet.groups):
        by_rule, by_fold = single.copy(), single.copy()
        for held_out in held_outs:
            tree = learn(sheet.features[~held_out], costs[~held_out], sheet.groups[~held_out])
            by_rule[held_out] = [tree.choose(point) for point in sheet.features[held_out]]
            by_fold[held_out] = tree.solver
        contests["categories"] = by_rule, by_fold
    winners = [need.pick(*row) or 0 for row in zip(sheet.gaps, sheet.seconds, strict=True)]
    picks = np.array([winners, *(side for sides in contests.values() for side in sides)]).T
    entries = [
        Entry(index, ledger.candidates[number], seed)
        for index, numbers in zip(sheet.problems.tolist(), picks, strict=True)
        for number in np.unique(numbers)
        for seed in ledger.candidates[number].seeds(testing)
    ]
    ledger.run(entries, "Evaluating")
    if (test := Scoresheet.of(ledger, samples, testing)) is None:
        return []
    test = test.rows(np.isin(test.problems, sheet.problems))
    names = [candidate.spec.text for candidate in ledger.candidates]
    return [score(kind, test, policy, rival, names, need) for kind, (policy, rival) in contests.items()]


def _own_choices(
    ledger: Ledger, samples: Sequence[Sample], seeds: range, need: Need, sheet: Scoresheet, single: Ints
) -> Ints:
    numbers = {candidate.spec.text: number for number, candidate in enumerate(ledger.candidates)}
    chosen = {
        (decision.store, decision.category): numbers[decision.solver]
        for sample in samples
        for decision in decide(ledger, sample, seeds, need)
        if decision.solver
    }
    keys = [ledger.keys[index] for index in sheet.problems]
    return np.array([chosen.get(key, chosen.get((None, key[1]), single[0])) for key in keys])


def score(
    kind: str, test: Scoresheet, policy: Ints, single: Ints, names: Sequence[str], need: Need
) -> Evaluation:
    """`policy` and `single` are each problem's candidate. Left without a plan, the policy falls back."""
    rows = np.arange(len(policy))
    best = np.array([need.pick(*row) or 0 for row in zip(test.gaps, test.seconds, strict=True)])
    lost = np.minimum(test.gaps, test.worst[:, None]) * test.scales[:, None]
    is_miss = np.isinf(test.gaps)
    if need.max_gap is not None:
        is_miss |= test.gaps > np.array([[need.ceiling(gaps)] for gaps in test.gaps])
    falls_back = test.is_planless[rows, policy] & (policy != single)
    wasted = falls_back * test.seconds[rows, policy]
    policy = np.where(falls_back, single, policy)

    def regrets(table: Floats, floor: float = -np.inf) -> tuple[float, float]:
        ours, theirs = (np.maximum(table[rows, side] - table[rows, best], floor) for side in (policy, single))
        return float(ours.mean()), float(theirs.mean())

    def with_waste(pair: tuple[float, float]) -> tuple[float, float]:
        return pair[0] + float(wasted.mean()), pair[1]

    # The best solver is the fastest of those that are good enough: to lose less than it is no regret.
    units, seconds = regrets(lost, 0.0), with_waste(regrets(test.seconds))
    measure: str | None = "seconds"
    ours, theirs = seconds if need.max_gap is None else with_waste(regrets(test.costs(need)))
    if need.max_gap is None and max(units) > (need.tolerance + 1e-9) * test.scales.mean():
        measure, (ours, theirs) = "units", units
    elif theirs < _LEAST_SAVING * test.seconds[rows, single].mean() + JITTER / 2:
        measure = None
    if theirs <= 0:
        measure = None
    return Evaluation(
        kind,
        rows.size,
        names[int(np.bincount(single).argmax())],
        *(units[0], seconds[0], int(is_miss[rows, policy].sum())),
        *(units[1], seconds[1], int(is_miss[rows, single].sum())),
        share_closed=1 - ours / theirs if measure else None,
        measure=measure,
    )
