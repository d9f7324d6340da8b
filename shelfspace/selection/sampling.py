"""The stores that stand for a category."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from shelfspace.model.chain import keys_of
from shelfspace.model.problem import Problem

DEFAULT_STORES = 10
_PILOT_STORES = 3


@dataclass(frozen=True)
class Sample:
    category: str | None
    #: The indices of the sampled problems. Every candidate runs on the first `pilot` of them.
    stores: list[int]
    pilot: int


def samples(problems: Sequence[Problem], most: int) -> list[Sample]:
    """Stores go by a hash of their names, so that a sample outlasts a change in the order of rows.

    One store of each combination of features comes first, as a solver may not handle them all.
    """
    keys = keys_of(problems)
    by_category: dict[str | None, list[int]] = {}
    for index, (_, category) in enumerate(keys):
        by_category.setdefault(category, []).append(index)
    found = []
    for category, indices in by_category.items():
        indices.sort(key=lambda index: hashlib.sha256(repr(keys[index]).encode()).digest())
        kinds: dict[frozenset[str] | None, int] = {}
        hopeless = set()
        for index in indices:
            if (problem := problems[index]).obstacle:
                hopeless.add(index)
            else:
                kinds.setdefault(problem.features, index)
        order = list(dict.fromkeys([*kinds.values(), *sorted(indices, key=hopeless.__contains__)]))
        stores = order[: max(most, len(kinds))]
        found.append(Sample(category, stores, min(max(_PILOT_STORES, len(kinds)), len(stores))))
    return found
