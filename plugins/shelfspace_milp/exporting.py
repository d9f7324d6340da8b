"""The whole problem as an LP or MPS file: a binary for each choice, at its true cost.

The search's own models are no use to a reader: each is scaled, and holds only what differs from one plan.
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import ProblemFormat

from shelfspace import Blocks, Problem, Unsupported
from shelfspace_milp.choices import Choices
from shelfspace_milp.names import plain_names
from shelfspace_milp.rectangles import Names, Rectangles, Stand
from shelfspace_milp.whole_rows import weighted, whole_rows

#: Pyomo takes about a kilobyte for each.
MOST_CHOICES = 1_000_000
_FORMATS = {".lp": ProblemFormat.cpxlp, ".mps": ProblemFormat.mps}
_COMMENT = {".lp": "\\", ".mps": "*"}
#: Readers cut longer lines, and take the rest for a part of the model.
_LONGEST_COMMENT = 100


def write(problem: Problem, path: Path) -> None:
    ending, named = path.suffix.lower(), NamedModel(problem)
    settings: dict[str, Any] = {"labeler": lambda part: named.names[id(part)]}
    if ending == ".mps":
        settings["skip_objective_sense"] = True  # GLPK knows no such section.
    named.model.write(str(path), format=_FORMATS[ending], io_options=settings)
    key = "".join(f"{_COMMENT[ending]} {line}\n" for line in named.key)
    path.write_bytes(key.encode() + path.read_bytes())


class NamedModel:
    def __init__(self, problem: Problem) -> None:
        self.choices = choices = Choices.of(problem)
        if choices.costs.size > MOST_CHOICES:
            raise Unsupported(
                f"it would have {choices.costs.size:,} binaries, over the limit of {MOST_CHOICES:,}: "
                "give max_facings, or units_per_facing for fast sellers"
            )
        self.model = model = pyo.ConcreteModel("shelfspace")
        model.variables, model.rows = pyo.VarList(domain=pyo.NonNegativeIntegers), pyo.ConstraintList()
        self.names: dict[int, str] = {}
        #: The user's name for each one that had to change.
        self.key: list[str] = []
        self._products = self._plain(problem.products, "product")
        self._shelves = self._plain(problem.shelves, "shelf")

        self.picks = picks = self._add_picks(choices)
        self._stands: dict[tuple[int, int], Stand] = {}
        for shelf in range(len(problem.shelves)):
            self._add_shelf(problem, choices, picks, shelf)
        self._add_constraints(problem, choices, picks)
        self.rectangles = self._add_blocks(problem, problem.blocks) if problem.blocks else None
        self.key += [f"lost_sales includes the cost term {_quoted(str(term))}" for term in problem.cost_terms]
        model.cost = pyo.Objective(expr=weighted(choices.costs.tolist(), picks))
        self.names[id(model.cost)] = "lost_sales"

    def _add_picks(self, choices: Choices) -> list[Any]:
        """A binary for each choice, and a row by which each product takes one."""
        picks = []
        for product, shelf, count in np.column_stack([choices.products, choices.shelves, choices.facings]):
            place = f"{self._shelves[shelf]},{count}" if count else "none"
            picks.append(self._variable(f"pick({self._products[product]},{place})", 1))
        ends = [*choices.firsts[1:], len(picks)]
        for name, first, end in zip(self._products, choices.firsts, ends, strict=True):
            self._row(f"one_pick({name})", pyo.quicksum(picks[first:end]) == 1)
        return picks

    def _add_shelf(self, problem: Problem, choices: Choices, picks: list[Any], shelf: int) -> None:
        """An integer for each product's facings here, and the shelf's width."""
        if not (here := np.flatnonzero((choices.shelves == shelf) & (choices.facings > 0))).size:
            return
        products, firsts = np.unique(choices.products[here], return_index=True)
        name, facings = self._shelves[shelf], []
        for product, own in zip(products, np.split(here, firsts[1:]), strict=True):
            pair, counts = f"({self._products[product]},{name})", choices.facings[own].tolist()
            facings.append(self._variable(f"facings{pair}", counts[-1]))
            self._row(f"count{pair}", weighted(counts, [picks[choice] for choice in own]) == facings[-1])
            if problem.blocks:
                is_there = pyo.quicksum(picks[choice] for choice in own)
                self._stands[int(product), shelf] = Stand(
                    is_there, int(problem.widths[product]) * facings[-1]
                )
        carries: list[Any] = []

        def carry(_: int, most: int) -> Any:
            carries.append(self._variable(f"carry({name},{len(carries) + 1})", most))
            return carries[-1]

        *digits, top = whole_rows(problem.widths[products], facings, int(choices.capacities[shelf]), carry)
        for place, row in enumerate(digits, 1):
            self._row(f"width_digit({name},{place})", row)
        self._row(f"width({name})", top)

    def _add_constraints(self, problem: Problem, choices: Choices, picks: list[Any]) -> None:
        specs = tuple(map(str, problem.constraints))
        for name, constraint in zip(self._plain(specs, "constraint", 64), problem.constraints, strict=True):
            alone = replace(problem, constraints=(constraint,))
            for number, usage in enumerate(alone.usage(choices.products, choices.facings, choices.shelves)):
                used = np.flatnonzero(usage) if usage.any() else np.arange(1)  # No format has an empty row.
                load = weighted(usage[used].tolist(), [picks[choice] for choice in used])
                label = f"{name},{number + 1}" if alone.limits.size > 1 else name
                self._row(f"keep({label})", load <= float(alone.allowance[number]))

    def _add_blocks(self, problem: Problem, blocks: Blocks) -> Rectangles:
        pairs = len(problem.products if blocks.tolerance else blocks.names) ** 2 * len(problem.shelves)
        if pairs > MOST_CHOICES:
            raise Unsupported(
                f"the blocks would need some {pairs:,} rows, over the limit of {MOST_CHOICES:,}"
            )
        self.key.append(f"edges and positions count {problem.width_scale} to the unit of the widths")
        names = Names(self._products, self._shelves, self._plain(blocks.names, "block"))
        return Rectangles(problem, blocks, self._stands, names, self._variable, self._row)

    def _variable(self, name: str, most: int) -> Any:
        variable = self.model.variables.add()
        variable.value, variable.ub = 0, most
        self.names[id(variable)] = name
        return variable

    def _row(self, name: str, row: Any) -> None:
        self.names[id(self.model.rows.add(row))] = name

    def _plain(self, names: tuple[str, ...], kind: str, longest: int = 32) -> list[str]:
        """CBC reads names of up to 100 characters, and a variable's holds a product's and a shelf's."""
        plain = plain_names(names, kind, longest)
        self.key += [
            f"{kind} {new} is {_quoted(old)}" for new, old in zip(plain, names, strict=True) if new != old
        ]
        return plain


def _quoted(text: str) -> str:
    return json.dumps(text[:_LONGEST_COMMENT], ensure_ascii=False)
