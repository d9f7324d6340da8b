"""Work on whichever case has the lowest bound, until none can beat the record.

Without substitution there is one case. With it, there is one for each interval of the total spill.
"""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from shelfspace import Infeasible, Ints, Plan, Problem, Run
from shelfspace_exact.present import placed_if_fitting
from shelfspace_exact.proof.case import Case
from shelfspace_exact.proof.coupling import Coupling, Interval, Relaxed
from shelfspace_exact.proof.improving import Improver
from shelfspace_exact.proof.record import Record
from shelfspace_exact.proof.ways import Ways

#: An interval is halved while what it gives away is more than this share of its gap.
_LOOSE = 0.3


def solve(problem: Problem, run: Run, work: float, known: Plan | None) -> Plan | None:
    start = problem.repair(problem.minimum_plan.facings, problem.minimum_plan.shelves)
    starts = [plan for each in (start, known, problem.present) if (plan := placed_if_fitting(problem, each))]
    coupling = Coupling(problem) if "coupled" in problem.features else None
    catalogue = coupling.catalogue if coupling else Ways.of(problem, problem.cost_table)
    record = Record(problem, catalogue, starts[-1], run, work)
    for plan in starts:
        record.offer(plan.facings, plan.shelves)
    bound = min(lowest_bound(record, coupling), record.ceiling)
    if record.plan is None:
        if bound == np.inf:
            raise Infeasible("no plan keeps the constraints")
        return None
    is_sure = (coupling is None or coupling.has_floor) and bound > -np.inf
    return Plan(record.plan.facings, record.plan.shelves, bound if is_sure else None)


@dataclass(order=True)
class _Node:
    bound: float
    case: Case = field(compare=False)
    relaxed: Relaxed | None = field(compare=False)


def lowest_bound(record: Record, coupling: Coupling | None) -> float:
    """Improve the record, and return a bound on every plan that still beats it."""
    tree = _Tree(record, coupling)
    ways, nodes, given_up = (
        record.catalogue.with_constraints(tree.usage, record.problem.allowance),
        tree.nodes,
        np.inf,
    )
    if ways is None:
        return np.inf
    if coupling:
        improver = Improver(record, ways, coupling, None)
        improver.take_turn()
        tree.branch(coupling.everything, ways.ids, record.incumbent, None)
    else:
        tree.open(ways, None, None)
        improver = Improver(record, ways, None, nodes[0].case.prices if nodes else None)
    while nodes and nodes[0].bound < record.ceiling and record.work_left:
        improver.take_turn()
        node = heapq.heappop(nodes)
        case = node.case
        case.narrow()
        if case.is_open and node.relaxed and tree.has_split(case, node.relaxed):
            continue
        if case.is_open:
            case.deepen()
        if case.is_open:
            heapq.heappush(nodes, replace(node, bound=case.bound))
        else:
            given_up = min(given_up, case.bound)
    return min([given_up, *(node.bound for node in nodes)])


class _Tree:
    def __init__(self, record: Record, coupling: Coupling | None) -> None:
        self._record, self._coupling, ways = record, coupling, record.catalogue
        self.usage = record.problem.usage(ways.products, ways.facings, ways.shelves).T
        self.nodes: list[_Node] = []

    def open(self, ways: Ways | None, relaxed: Relaxed | None, parent: Case | None) -> None:
        if ways and (fitting := ways.narrowed(ways.costs < np.inf)):
            case = Case(fitting, self._record, parent, is_one_of_many=relaxed is not None)
            if case.bound < np.inf:
                heapq.heappush(self.nodes, _Node(case.bound, case, relaxed))

    def branch(self, interval: Interval, kept: Ints, likely: Ints, parent: Case | None) -> None:
        self._record.spend(100_000 + 40 * kept.size)
        if self._coupling and (relaxed := self._coupling.relaxed(interval, kept, likely)):
            _, spills, low, high = relaxed.interval
            usage = np.column_stack([self.usage[kept], spills, -spills])
            limits = np.append(self._record.problem.allowance, [high, -low])
            self.open(relaxed.ways.with_constraints(usage, limits), relaxed, parent)

    def has_split(self, case: Case, relaxed: Relaxed) -> bool:
        """Halve the interval if it is loose for the likeliest plan, changed in a few products."""
        ways, interval = case.ways, relaxed.interval
        likely = ways.whole(ways.cheapest(case.prices.reduced)[None])[0]
        of_likely, of_any = (relaxed.looseness[interval.ids.searchsorted(ids)] for ids in (likely, ways.ids))
        looseness = of_likely.sum() + of_any.mean() * min(ways.count, 3)
        gap = min(self._record.ceiling - case.prices.bound, abs(case.bound))
        middle = (interval.low + interval.high) / 2
        if looseness <= _LOOSE * gap or not interval.low < middle < interval.high:
            return False
        for half in (interval._replace(high=middle), interval._replace(low=middle)):
            self.branch(half, np.sort(np.append(ways.settled, ways.ids)), likely, case)
        return True
