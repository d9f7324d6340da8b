"""Which rules leave no plan, and how little would have to give. The default solver answers each question.

A question is the problem with some rules left out, and an objective that measures the breach of one.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from shelfspace.errors import FaultyTerm
from shelfspace.extending.options import Configurable, declared
from shelfspace.model.arrays import Flags, Floats
from shelfspace.model.facing_limits import LOCK, ZONE, within_widths
from shelfspace.model.problem import Problem
from shelfspace.model.terms import Choices, Sums
from shelfspace.plans.insights import plan_of
from shelfspace.plans.resolving import Resolver
from shelfspace.reports.wording import counted, listed
from shelfspace.running.outcome import Outcome

_MOST_ROWS = 8


@dataclass(frozen=True)
class _Block:
    """That one block keeps together; for None, the order of the blocks."""

    number: int | None
    words: str

    def __str__(self) -> str:
        return self.words


#: A constraint by its place among the problem's, a rule on single products by its name, or a block.
_Rule = int | str | _Block


def explained(problem: Problem, outcome: Outcome, resolver: Resolver) -> Outcome:
    """An infeasible outcome with the conflict and its repairs in the message; invalid if a plan turns up."""
    limits = problem._details.facing_limits
    rules: list[_Rule] = [*(limits.rules if limits else ()), *range(len(problem.constraints))]
    rules += (blocks := _blocks_of(problem))
    if problem.obstacle or not any(map(_is_subtle, rules)):
        return outcome
    inquiry = _Inquiry(problem, resolver)
    if (whole := inquiry.ask([])).facings is not None:
        claim = f"the solver claims that no plan exists, but {whole.solver} finds one that keeps every rule"
        return replace(outcome, status="invalid", message=claim)
    spared: list[_Rule] = []
    # Blocks are many and few of them conflict, so they are spared in halves.
    groups = [[rule] for rule in reversed(rules) if rule not in blocks] + [blocks] * bool(blocks)
    while groups and whole.status == "infeasible":
        if inquiry.ask([*spared, *(group := groups.pop())]).status == "infeasible":
            spared += group
        elif half := len(group) // 2:
            groups += [group[half:], group[:half]]
    if not any(map(_is_subtle, conflict := [rule for rule in rules if rule not in spared])):
        return outcome
    names = [str(problem.constraints[rule] if isinstance(rule, int) else rule) for rule in conflict]
    message = f"No plan for these shelves keeps {listed(names, 12)}{' together' * (len(names) > 1)}"
    if repairs := list(filter(None, map(inquiry.repair, conflict))):
        lead = "The smallest repairs found, each enough alone" if repairs[1:] else "The smallest repair found"
        message += f". {lead}: {'; '.join(repairs)}"
    elif spared and inquiry.is_sure:
        message += ". Other rules conflict too, so no single change gives a plan"
    return replace(outcome, message=message)


def _blocks_of(problem: Problem) -> list[_Rule]:
    if (blocks := problem.blocks) is None:
        return []
    order = [_Block(None, f"--block-order {','.join(blocks.names[block] for block in blocks.order)}")]
    counted_ones = np.bincount(blocks.of_product) > 1
    counted_ones[list(blocks.order)] = True
    each = (
        _Block(block, f'block "{blocks.names[block]}"') for block in np.flatnonzero(counted_ones).tolist()
    )
    return [*order[: len(blocks.order) > 1], *each]


def _is_subtle(rule: _Rule) -> bool:
    """Where only minimums and widths conflict, the message has the shortfall already."""
    return not isinstance(rule, str) or rule in (LOCK, ZONE)


@dataclass(frozen=True)
class _SomeRows:
    """The plugins still see the user's problem, not the question."""

    problem: Problem
    rows: Flags

    def _limits(self, question: Problem, /) -> Floats:
        return self.problem.limits[self.rows]

    def _usage(self, question: Problem, choices: Choices, rows: int, /) -> Floats:
        return self.problem.usage(*choices)[self.rows]


@dataclass(frozen=True)
class _Breach:
    measure: Callable[..., Any]

    def _cost(self, question: Problem, choices: Choices, /) -> Floats:
        return np.asarray(self.measure(*choices), np.float64)


class _Inquiry:
    def __init__(self, problem: Problem, resolver: Resolver) -> None:
        self._problem, self._resolver = problem, resolver
        self._owners = np.arange(len(problem.constraints)).repeat([it.size for it in problem._each_limits])
        #: Whether every question so far had a plan or a proof for its answer.
        self.is_sure = True

    def ask(self, without: list[_Rule], breach: _Breach | None = None, row: int | None = None) -> Outcome:
        """Find any plan, or that with the least `breach`, `without` some rules and one more `row`."""
        problem = self._problem
        rows = ~np.isin(self._owners, [rule for rule in without if isinstance(rule, int)])
        rows &= np.arange(rows.size) != row
        question = replace(
            problem,
            # Where any plan will do, the sales stay in, as a search needs something to guide it.
            values=problem.values * (breach is None),
            substitution=0.0,
            constraints=(_SomeRows(problem, rows),) if rows.any() else (),
            cost_terms=(breach,) if breach else (),
        )
        if problem.blocks and (loose := [rule.number for rule in without if isinstance(rule, _Block)]):
            blocks = replace(problem.blocks, order=()) if None in loose else problem.blocks
            numbers = [number for number in loose if number is not None]
            question = replace(question, blocks=blocks._dissolving(numbers, problem.products))
        if (limits := problem._details.facing_limits) and any(isinstance(rule, str) for rule in without):
            for rule in without:
                limits = limits.without(str(rule))
            required, fewest, most = limits.resolve()
            most = within_widths(fewest, most, problem.widths, problem.shelf_widths)
            is_homeless = (required & ~most.any(axis=1)).any()
            question = replace(
                question,
                required=required,
                shelf_min_facings=fewest,
                shelf_max_facings=most,
                obstacle="A product fits no shelf" if is_homeless else None,
            )
        answer = self._resolver.solve(question, any_plan=breach is None)
        self.is_sure &= answer.facings is not None or answer.status == "infeasible"
        return answer

    def repair(self, rule: _Rule) -> str | None:
        if isinstance(rule, _Block):
            verb = "leave out" if rule.number is None else "split"
            return f"{verb} {rule}" if self.ask([rule]).facings is not None else None
        return self._exemption(rule) if isinstance(rule, str) else self._easing(rule)

    def _exemption(self, rule: str) -> str | None:
        problem = self._problem

        def is_outside(products: Any, facings: Any, shelves: Any) -> Flags:
            fewest, most = (
                problem.shelf_min_facings[products, shelves],
                problem.shelf_max_facings[products, shelves],
            )
            return np.where(facings > 0, (facings < fewest) | (facings > most), problem.required[products])

        if (answer := self.ask([rule], _Breach(is_outside))).facings is None:
            return None
        outside = np.flatnonzero(is_outside(np.arange(len(problem.products)), answer.facings, answer.shelves))
        names = listed([f'"{problem.products[product]}"' for product in outside], 6)
        who = f"{counted(outside.size, 'product')} ({names})" if outside.size > 1 else names
        return f"unlock {who}" if rule == LOCK else f"exempt {who} from {rule}"

    def _easing(self, index: int) -> str | None:
        problem, constraint = self._problem, self._problem.constraints[index]
        rows = np.flatnonzero(self._owners == index).tolist()
        found = []
        for row in rows[:_MOST_ROWS]:
            breach = _Breach(lambda *choices, row=row: problem.usage(*choices)[row])
            if (answer := self.ask([], breach, row)).objective is not None:
                found.append((answer.objective - problem.limits[row], row, answer))
        if not found:
            return f"leave out {constraint}" if rows[1:] and self.ask([index]).facings is not None else None
        excess, row, answer = min(found, key=lambda it: it[:2])
        for eased in _eased(constraint, problem, row - rows[0], excess):
            if replace(problem, constraints=(eased,)).keeps(*plan_of(answer)):
                return f"use {eased}"
        which = f"limit {row - rows[0] + 1}" if rows[1:] else "the limit"
        return f"raise {which} of {constraint} from {problem.limits[row]:.6g} to {answer.objective:.6g}"


def _eased(constraint: Sums, problem: Problem, row: int, excess: float) -> Iterator[Sums]:
    """The constraint with one option changed, so that this limit rises by `excess` if it is linear in it."""
    limits = constraint._limits(problem)
    for option in declared(type(constraint)) if isinstance(constraint, Configurable) else ():
        if type(value := getattr(constraint, option)) not in (int, float):
            continue
        twin, step = copy(constraint), 1 if isinstance(value, int) else 1e-3 * (abs(value) or 1)
        vars(twin)[option] = value + step
        with suppress(FaultyTerm):
            if (moved := twin._limits(problem)).size == limits.size and (rise := moved[row] - limits[row]):
                exact = Decimal(f"{round(value + excess * step / rise, 9):.9g}")
                outward = Context(4, ROUND_CEILING if rise > 0 else ROUND_FLOOR)
                rounded = (
                    exact.to_integral_value(context=outward)
                    if isinstance(value, int)
                    else outward.plus(exact)
                )
                vars(twin)[option] = type(value)(rounded) + 0
                twin._limits(problem)
                yield twin
