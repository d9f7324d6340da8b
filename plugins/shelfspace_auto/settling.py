"""Putting a plan's products on the shelves that are wanted for them, and moving a few to make all fit."""

import numpy as np
from numpy.typing import NDArray

from shelfspace import Ints, Problem

#: How many products of a shelf, and how many shelves, are tried for a trade; and the trades for each shelf.
_MOVERS, _PARTNERS, _TRADES = 12, 24, 3


def settled(problem: Problem, facings: Ints, shelves: Ints, wanted: Ints, allowed: NDArray[np.bool_]) -> Ints:
    """Shelves for these facings, as `allowed` by product and shelf; those given if no others are found.

    All start where they are `wanted`, which may be -1. Then the fullest shelf trades up to two products with
    another, for the most relief for each product that leaves its wanted shelf. Where no trade gives relief,
    a shelf passes its excess or its room on to another, whose products may combine better.
    """
    count, many, rng = facings.size, len(problem.shelves), np.random.default_rng(0)
    is_wanted = (facings > 0) & (wanted >= 0) & allowed[np.arange(count), wanted]
    # One more product, without a width and allowed anywhere, stands for nobody.
    places, wanted = np.append(np.where(is_wanted, wanted, shelves), -1), np.append(wanted, -1)
    sizes, allowed = np.append(facings * problem.widths, 0), np.vstack([allowed, np.ones_like(allowed[0])])
    groups, is_stuck = [_pairs(shelf, places, wanted, sizes) for shelf in range(many)], False
    for _ in range(_TRADES * min(many, _PARTNERS)):
        excess = -problem.shelf_widths
        np.add.at(excess, places, sizes)
        if excess.max() <= 0:
            return places[:count]
        own = rng.choice(np.flatnonzero(excess)) if is_stuck else excess.argmax()
        partners = excess.argsort(kind="stable")[:_PARTNERS]
        leaving, coming = groups[own][:, None], np.concatenate([groups[shelf] for shelf in partners])
        others = partners.repeat([len(groups[shelf]) for shelf in partners])
        shift = sizes[leaving].sum(axis=-1) - sizes[coming].sum(axis=-1)
        relief = max(excess[own], 0) + excess[others].clip(0)
        relief = relief - (excess[own] - shift).clip(0) - (excess[others] + shift).clip(0)
        can = (
            allowed[leaving, others[:, None]].all(axis=-1)
            & allowed[coming, own].all(axis=-1)
            & (others != own)
        )
        strays = (wanted[leaving] == own).sum(axis=-1) + (wanted[coming] == others[:, None]).sum(axis=-1)
        if is_stuck := not (worth := relief * can).max() > 0:
            worth = (can & (relief == 0) & (shift == excess[own])) * (1 + rng.random(others.size))
        if worth.max() > 0:
            out, back = np.unravel_index((worth / (strays + 0.5)).argmax(), worth.shape)
            places[leaving[out]], places[coming[back]], places[count] = others[back], own, -1
            for shelf in (int(own), int(others[back])):
                groups[shelf] = _pairs(shelf, places, wanted, sizes)
    return shelves


def _pairs(shelf: int, places: Ints, wanted: Ints, sizes: Ints) -> Ints:
    """Each choice of none, one or two from the shelf: first those that have strayed, then narrow ones."""
    there, nobody = np.flatnonzero(places == shelf), places.size - 1
    there = np.append(there[np.lexsort((sizes[there], wanted[there] == shelf))][:_MOVERS], [nobody] * 2)
    return there[np.transpose(np.triu_indices(there.size, 1))]
