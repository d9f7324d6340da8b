"""Generated bays of several shelves, in four families: tight or roomy, with like or unlike shelves."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import shelfspace
from shelfspace_generated import product_table, shelf_table

#: The delivery cycles of mean demand that the shelves hold.
COVERS = {"tight": (0.5, 1.0), "roomy": (1.4, 2.2)}
#: Products and shelves.
SMALL = ((10, 3), (12, 6), (20, 4), (20, 6), (25, 5), (30, 3), (30, 6))
LARGE = ((40, 4), (40, 6), (50, 5), (60, 3), (60, 6))


def bay(count: int, shelves: int, room: str, like: bool, seed: int, **options: Any) -> shelfspace.Problem:
    """The other `options` are those of `read_problem`."""
    products = product_table(count, seed, sized=True)
    table = shelf_table(products, shelves, np.random.default_rng(seed).uniform(*COVERS[room]))
    if like:
        table |= {"height": np.full(shelves, 36), "depth": np.full(shelves, 50)}
    name = f"generated: {count} x {shelves}, {room}, {'like' if like else 'unlike'}, seed {seed}"
    return shelfspace.read_problem(products | {"category": [name] * count}, shelves=table, **options)


def bays(sizes: tuple[tuple[int, int], ...], first_seed: int, **options: Any) -> Iterator[shelfspace.Problem]:
    """One bay of each size in each family, each with a seed of its own."""
    for seed, (size, room, like) in enumerate(product(sizes, COVERS, (False, True)), first_seed):
        yield bay(*size, room, like, seed, **options)
