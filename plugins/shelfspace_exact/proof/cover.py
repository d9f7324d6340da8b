"""Shelf by shelf: list each shelf's cheapest fillings, then choose one for each, with no product twice.

A plan costs the guide's bound plus its fillings' reduced costs, so a plan below a ceiling has only fillings
whose reduced cost is below the gap. The choice among those is an exact cover, searched depth first.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import floats, integers, leaf
from shelfspace_exact.proof.guide import Guide, unlisted_costs
from shelfspace_exact.proof.sweep import Found, Swept, sweep
from shelfspace_exact.proof.ways import Ways

_BITS = 62
#: The powers of two up to 2⁶⁵ have different remainders by 67, which names a bit without a loop.
_BIT_OF_REMAINDER = np.zeros(67, np.int64)
_BIT_OF_REMAINDER[[2**bit % 67 for bit in range(_BITS)]] = np.arange(_BITS)


class _Fillings(NamedTuple):
    """By rising reduced cost. A kind is a group of twin shelves; a mask has a bit for each shared product."""

    kinds: Ints
    reduced: Floats
    masks: Ints
    usage: Ints


class _Rest(NamedTuple):
    """The shelves of each kind; a shared product's cost and usage on none; the limits, and their prices."""

    copies: Ints
    unlisted: Floats
    usage: Ints
    limits: Ints
    prices: Floats


def cover(ways: Ways, guide: Guide, ceiling: float, width: int, most: int, work: int) -> Found:
    """The `most` cheapest plans below `ceiling`, from up to `width` fillings of each shelf."""
    shared, limit_count = np.flatnonzero(ways.visits > 1), ways.limits.size
    words = shared.size // _BITS + 1
    bits = np.zeros((ways.count, words), np.int64)
    bits[shared, np.arange(shared.size) // _BITS] = 1 << np.arange(shared.size) % _BITS
    lists = [_listed(ways, guide, twins[0], bits, ceiling, width) for twins in ways.twins]

    cheapest = [min(swept.costs.min(initial=np.inf), swept.floor) for _, swept in lists]
    copies = np.array([len(twins) for twins in ways.twins])
    base = guide.bound - guide.fillings.sum() + float(copies @ cheapest)
    gap = min(
        ceiling - base, *(swept.floor - least for (_, swept), least in zip(lists, cheapest, strict=True))
    )
    sizes = [swept.costs.size for _, swept in lists]
    kinds, places = np.arange(len(lists)).repeat(sizes), np.concatenate([np.arange(size) for size in sizes])
    reduced = np.concatenate([swept.costs for _, swept in lists]) - np.repeat(cheapest, sizes)
    order = np.argsort(reduced, kind="stable")
    tags = np.concatenate([swept.tags for _, swept in lists])[order]
    fillings = _Fillings(
        kinds[order], reduced[order], tags[:, :words].copy(), tags[:, words : words + limit_count].copy()
    )
    unlisted = unlisted_costs(ways, guide.limit_prices)[shared] - guide.away[shared]
    rest = _Rest(copies, unlisted, ways.usage[ways.unlisted[shared]], ways.limits, guide.limit_prices)

    chosen, totals = np.empty((most, copies.sum()), np.int64), np.full(most, np.inf)
    gap, spent = _search(fillings, rest, gap, work, chosen, totals)
    chosen = order[chosen[totals < np.inf]]
    plans = np.tile(ways.unlisted, (len(chosen), 1))
    for kind, (twins, (sources, swept)) in enumerate(zip(ways.twins, lists, strict=True)):
        for shelf, columns in zip(
            twins, chosen[kinds[chosen] == kind].reshape(-1, len(twins)).T, strict=True
        ):
            taken = sources[swept.plans(places[columns])]
            rows, there = np.nonzero(taken >= 0)[0], ways.on_shelves[shelf][taken[taken >= 0]]
            plans[rows, ways.owners[there]] = there
    floor = -np.inf if spent > work else base + gap + guide.rounding / 2
    return Found(plans, floor, spent + sum(swept.work for _, swept in lists))


def _listed(
    ways: Ways, guide: Guide, shelf: int, bits: Ints, ceiling: float, width: int
) -> tuple[Ints, Swept]:
    """One shelf's fillings, and for each of their ways its place among the shelf's, or -1 for staying off."""
    here = ways.on_shelves[shelf]
    members = np.unique(ways.owners[here])
    off = members[guide.away[members] < np.inf]
    both = np.concatenate([here, np.where(ways.visits[off] == 1, ways.unlisted[off], ways.start[off])])
    order = np.argsort(ways.owners[both], kind="stable")
    is_on, owners, alone = order < here.size, ways.owners[both[order]], ways.take(both[order])
    is_own = is_on | (ways.visits[owners] == 1)
    alone = replace(
        alone,
        shelves=is_on - 1,
        widths=alone.widths * is_on,
        costs=np.where(is_on, alone.costs + alone.usage @ guide.limit_prices, guide.away[owners]),
        usage=alone.usage * is_own[:, None],
        capacities=ways.capacities[[shelf]],
        offset=0.0,
    )
    least = guide.fillings[[shelf]]
    own = Guide(
        0 * guide.limit_prices, guide.away[members], least, guide.width_prices[[shelf]], 0.0, least[0]
    )
    tags = np.column_stack([bits[owners] * is_on[:, None], alone.usage, alone.marks * is_own])
    return np.where(is_on, order, -1), sweep(alone, own, least[0] + ceiling - guide.bound, width, tags)


@compiled("lazy")
def _search(
    fillings: _Fillings, rest: _Rest, gap: float, most_work: int, chosen: Ints, totals: Floats
) -> tuple[float, int]:
    """Keep the cheapest covers in `chosen` and `totals`. Return the gap below which all are, and the work.

    Each level of the search fills one shelf. It branches on the product or kind with the fewest fillings.
    """
    kinds, reduced, masks, usage = fillings
    levels, kind_count, count = chosen.shape[1] + 1, len(rest.copies), len(rest.unlisted)
    words, limit_count = masks.shape[1], len(rest.limits)
    # By level: the fillings still possible are `alive[first:end]`, and the next to try is at `cursor`.
    alive = np.empty(levels * len(kinds) + 1, np.int64)
    first, end, cursor, item, taken = (
        integers(levels),
        integers(levels),
        integers(levels),
        integers(levels),
        integers(levels),
    )
    spent, bound, least = floats(levels), floats(levels), floats(levels * kind_count)
    left, placed, room = (
        integers(levels * kind_count),
        integers(levels * words),
        integers(levels * limit_count),
    )
    options = integers(count + kind_count)
    for at in range(len(kinds)):
        alive[at] = at
    for kind in range(kind_count):
        left[kind] = rest.copies[kind]
    for limit in range(limit_count):
        room[limit] = rest.limits[limit]
    level, end[0], is_new, work = 0, len(kinds), True, 0

    while level >= 0 and work <= most_work:
        by_kind, by_word, by_limit = level * kind_count, level * words, level * limit_count
        if is_new:
            is_new, work = False, work + 4 * (end[level] - first[level]) + count // 2 + 5
            for at in range(len(options)):
                options[at] = 0
            for at in range(end[level] - 1, first[level] - 1, -1):
                filling = alive[at]
                options[count + kinds[filling]] += 1
                least[by_kind + kinds[filling]] = reduced[filling]
                for word in range(words):
                    mask = masks[filling, word]
                    while mask:
                        options[word * _BITS + _BIT_OF_REMAINDER[(mask & -mask) % 67]] += 1
                        mask &= mask - 1
            best, fewest, still = -1, len(kinds) + 2, 0.0
            for kind in range(kind_count):
                if left[by_kind + kind]:
                    still += left[by_kind + kind] * least[by_kind + kind] if options[count + kind] else np.inf
                    if options[count + kind] < fewest:
                        best, fewest = count + kind, options[count + kind]
            for product in range(count):
                if options[product] == 0 and not _has(placed, by_word, product):
                    spent[level] += _unlist(rest, product, placed, by_word, room, by_limit)
                elif 0 < options[product] < fewest:
                    best, fewest = product, options[product]
            bound[level], item[level], cursor[level] = spent[level] + still, best, first[level]
            if best < 0:
                total = spent[level]
                for limit in range(limit_count):
                    total += rest.prices[limit] * room[by_limit + limit]
                gap = _keep(total, gap, taken, chosen, totals)
            if best < 0 or not bound[level] < gap:
                level -= 1
                continue

        at, best, filling = cursor[level], item[level], -1
        while at < end[level] and filling < 0 and spent[level] + reduced[alive[at]] < gap:
            kind = kinds[alive[at]]
            has_item = (
                kind == best - count
                if best >= count
                else (masks[alive[at], best // _BITS] >> best % _BITS) & 1 == 1
            )
            if has_item and bound[level] + reduced[alive[at]] - least[by_kind + kind] < gap:
                filling = alive[at]
            at += 1
        cursor[level], is_new, source = at, True, level
        if filling >= 0:
            taken[level], kind, level = filling, kinds[filling], level + 1
            first[level], spent[level] = end[source], spent[source] + reduced[filling]
            slack = gap - bound[source] - reduced[filling] + least[by_kind + kind]
            for other in range(kind_count):
                left[by_kind + kind_count + other] = left[by_kind + other] - (other == kind)
            for word in range(words):
                placed[by_word + words + word] = placed[by_word + word] | masks[filling, word]
            for limit in range(limit_count):
                room[by_limit + limit_count + limit] = room[by_limit + limit] - usage[filling, limit]
        elif best < count and bound[level] + rest.unlisted[best] < gap:  # The last branch: it has no facing.
            spent[level] += _unlist(rest, best, placed, by_word, room, by_limit)
            slack = gap - bound[level] - rest.unlisted[best]
        else:
            level, is_new = level - 1, False
            continue

        kept, at = first[level], first[source]
        while at < end[source] and spent[level] + reduced[alive[at]] < gap:
            other, kind = alive[at], kinds[alive[at]]
            fits = left[level * kind_count + kind] > 0 and reduced[other] - least[by_kind + kind] < slack
            # Twins take their fillings in order, where the branch is on their kind.
            fits &= kind != best - count or other >= filling
            for word in range(words):
                fits &= masks[other, word] & placed[level * words + word] == 0
            for limit in range(limit_count):
                fits &= usage[other, limit] <= room[level * limit_count + limit]
            alive[kept], kept, at = other, kept + fits, at + 1
        end[level], work = kept, work + (at - first[source]) // 2
    return gap, work


@leaf
def _has(placed: Ints, first: int, product: int) -> bool:
    return (placed[first + product // _BITS] >> product % _BITS) & 1 == 1


@leaf
def _unlist(rest: _Rest, product: int, placed: Ints, by_word: int, room: Ints, by_limit: int) -> float:
    """Give `product` no facing, and return the reduced cost of that."""
    placed[by_word + product // _BITS] |= 1 << product % _BITS
    cost = rest.unlisted[product]
    for limit in range(len(rest.limits)):
        room[by_limit + limit] -= rest.usage[product, limit]
        cost = cost if room[by_limit + limit] >= 0 else np.inf
    return cost


@leaf
def _keep(total: float, gap: float, taken: Ints, chosen: Ints, totals: Floats) -> float:
    """Let a cover take the place of the dearest kept. Return the gap: once all are taken, the dearest."""
    if not total < gap:
        return gap
    worst, dearest = 0, -np.inf
    for at in range(len(totals)):
        worst = at if totals[at] > totals[worst] else worst
    totals[worst] = total
    for level in range(chosen.shape[1]):
        chosen[worst, level] = taken[level]
    for at in range(len(totals)):
        dearest = max(dearest, totals[at])
    return min(gap, dearest)
