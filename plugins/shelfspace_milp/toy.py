"""A tiny MILP. Solving it shows that an engine works, and makes Pyomo import what it needs on first use."""

from typing import Any

import pyomo.core as pyo


def model() -> Any:
    """The optimum takes the second item alone; the relaxation adds half of the first."""
    toy = pyo.ConcreteModel()
    toy.take = pyo.Var(range(2), domain=pyo.Binary, initialize=0)
    toy.room = pyo.Constraint(expr=2 * toy.take[0] + 3 * toy.take[1] <= 4)
    toy.cost = pyo.Objective(expr=-toy.take[0] - 2 * toy.take[1])
    return toy


def is_solved(toy: Any) -> bool:
    return abs(toy.take[0].value) + abs(toy.take[1].value - 1) < 1e-4
