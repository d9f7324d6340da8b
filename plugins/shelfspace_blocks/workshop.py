"""The three kinds of annealing, with all that they share. `work` counts their moves, weighted by cost."""

from dataclasses import dataclass

import numpy as np

from shelfspace import Floats, Ints, Plan, Problem
from shelfspace_blocks import curves as curve_kernels
from shelfspace_blocks import layout as layouts
from shelfspace_blocks import polish as polishing
from shelfspace_blocks.costs import Costs
from shelfspace_blocks.filling import fill, new_bench
from shelfspace_blocks.prices import Options, adjust
from shelfspace_blocks.reshaping import COLUMNS, HIGHEST, LOWEST, SLOT, WIDTH
from shelfspace_blocks.stock import Filling, Numbering

#: No call of a kernel takes so long that a time limit is much overrun.
_LONGEST_FILL = 1_000_000


@dataclass(frozen=True)
class Draft:
    """A filling, and the blocks' turns from left to right. It has `lefts` if it keeps every rule."""

    filling: Filling
    turns: Ints
    lefts: Ints | None = None


@dataclass(frozen=True)
class Layout:
    """Each block's place and the blocks' turns. The cost is infinite if they do not fit."""

    places: Ints
    turns: Ints
    cost: float

    @property
    def shape(self) -> bytes:
        """The same for layouts whose blocks have the same levels."""
        return (self.places[:, [LOWEST, HIGHEST]] * (self.places[:, [WIDTH]] > 0)).tobytes()


class Workshop:
    def __init__(self, problem: Problem, numbering: Numbering, near: Plan, rng: np.random.Generator) -> None:
        self.numbering, self.fixture, self.rng = numbering, numbering.fixture, rng
        self.costs = Costs(problem, near)
        self.stock = stock = numbering.stock(self.costs.table)
        stock.costs[:] = self.costs.plain
        self.sizes, self.work = np.diff(stock.firsts), 0.0
        self._allowance = problem.allowance.copy()
        self._dice = rng.integers(2**63, size=1, dtype=np.uint64)
        self._bench = new_bench(*stock.last.shape)
        self._scrap = numbering.filling(near, stock)
        self.curves = curve_kernels.empty_curves(stock, self.fixture, self.costs.kinds(numbering.shelves))
        self._ranges = np.nonzero(self.curves.of_range >= 0)
        self._step = float(stock.widths.mean())
        self._space = np.zeros((3, stock.prices.size), np.int64)
        #: By block and curve: the moves spent on it.
        self._spent = np.zeros(self.curves.reach.shape)
        self._price_products()

    @property
    def worth(self) -> float:
        """Of the width that a typical facing takes."""
        return float(self.stock.prices.mean() * self._step)

    def entries(self, filling: Filling) -> Ints:
        return self.stock.start[np.arange(filling.facings.size), filling.shelves] + filling.facings

    def cost_again(self) -> None:
        self.stock.costs[:] = self.costs.tolled
        curve_kernels.cost_again(self.stock, self.curves)

    def _price_products(self) -> None:
        """First prices, as if there were no blocks, and with them the area that each block would take."""
        stock, (products, facings, shelves) = self.stock, self.costs.entries
        self._spans = facings * self.numbering.problem.widths[products]
        self._shelves = np.argsort(self.numbering.shelves)[shelves]
        firsts = np.append(self.costs.table.start[:, 0], products.size)
        finite = np.where(np.isinf(stock.costs), np.nan, stock.costs)
        at_stake = np.nansum(np.fmax.reduceat(finite, firsts[:-1]) - np.fmin.reduceat(finite, firsts[:-1]))
        stock.prices[:] = self._first_price = (at_stake or 1.0) / max(self.fixture.widths.sum(dtype=float), 1)
        self._adjust(Options(stock.costs, self._spans, self._shelves, self._shelves, firsts), 1.0, 30)
        totals = self._find_ideals()
        taken = stock.ideal[np.arange(len(totals)), totals.argmin(axis=1)] * stock.widths
        self._areas = np.add.reduceat(taken + 0.2 * stock.widths, stock.firsts[:-1])

    def _adjust(self, options: Options, step: float, passes: int, floor: float = 0.0) -> None:
        prices = self.stock.prices
        adjust(options, self.fixture.widths, prices, np.zeros(prices.size + 1), step, passes)
        np.clip(prices, max(floor, 1e-14 * self._first_price), 1e3 * self._first_price, out=prices)
        np.maximum(prices, 0.05 * prices.mean(), out=prices)
        self.work += 0.05 * passes * options.costs.size

    def _find_ideals(self) -> Floats:
        """Set each product's ideal facings on each shelf, and return what they cost with their width."""
        stock, table = self.stock, self.costs.table
        totals, firsts = stock.costs + stock.prices[self._shelves] * self._spans, table.start.ravel()
        least = np.minimum.reduceat(totals, firsts)
        is_least = np.flatnonzero(totals <= least.repeat(table.last.ravel() + 1))
        chosen = is_least[np.searchsorted(is_least, firsts)] - firsts
        ours = np.ix_(self.numbering.products, self.numbering.shelves)
        stock.ideal[:] = chosen.reshape(table.last.shape)[ours]
        self.work += 0.2 * totals.size
        return least.reshape(table.last.shape)[ours]

    def first_tasks(self, effort: float) -> Ints:
        """Each curve around the area that its block would take, and at no width at all. Tall ones first."""
        blocks, curves = (index.ravel() for index in np.indices(self.curves.reach.shape))
        which = np.unique(self.curves.of_range[self._ranges], return_index=True)[1][curves]
        order = np.lexsort((which, (self._ranges[0] - self._ranges[1])[which]))
        blocks, low, high = blocks[order], self._ranges[0][which[order]], self._ranges[1][which[order]]
        widths = self._areas[blocks] / (high - low + 1)
        shares = ((1.1, effort), (0.85, effort), (0.0, 0.0))
        return np.concatenate(
            [self._tasks(blocks, low, high, share * widths, moves) for share, moves in shares]
        )

    def _tasks(self, blocks: Ints, low: Ints, high: Ints, widths: Floats | Ints, effort: float) -> Ints:
        sizes = self.sizes[blocks]
        moves = (
            sizes
            * np.sqrt(high - low + 1)
            * np.minimum(effort * np.where(high > low, 1, 0.3), 12.0 * sizes**2)
        )
        moves = np.minimum(moves, _LONGEST_FILL)
        widths = np.minimum(widths, self.fixture.widths.max())
        return np.column_stack([blocks, low, high, widths, moves]).astype(np.int64)

    def fill(self, tasks: Ints, given: Filling | None = None) -> None:
        heat, best = float(np.exp(self.rng.uniform(-2.3, -0.9))), given or self._scrap
        kit = self.stock, self.fixture.widths, self.curves, self._bench, self._dice
        fill(*kit, tasks, heat, best, given is not None)
        np.add.at(self._spent, (tasks[:, 0], self.curves.of_range[tasks[:, 1], tasks[:, 2]]), tasks[:, 4])
        self.work += tasks[:, 4].sum() + 30.0 * len(tasks)

    def price_curves(self, floor: float) -> None:
        """Prices under which the blocks' own choices fill the shelves, and each range's cost at those."""
        curves, (low, high) = self.curves, self._ranges
        own = curves.of_range[low, high]
        is_best = curves.best == np.arange(curves.best.shape[2])
        blocks, ranges, slots = np.nonzero(is_best[:, own])
        where = blocks, own[ranges], slots
        firsts = np.searchsorted(blocks, np.arange(self.sizes.size + 1))
        options = Options(curves.costs[where], curves.widths[where], low[ranges], high[ranges], firsts)
        self._adjust(options, 0.15, 12, floor)
        sums = np.append(0, self.stock.prices.cumsum())
        totals = options.costs + options.widths * (sums[high + 1] - sums[low])[ranges]
        least = np.full((self.sizes.size, own.size), np.inf)
        np.minimum.at(least, (blocks, ranges), totals)
        is_ideal = totals == least[blocks, ranges]
        curves.ideal[blocks[is_ideal], own[ranges[is_ideal]]] = options.widths[is_ideal]
        #: By block and range: how much more it costs than the block's best.
        self.regrets = least - np.nan_to_num(least.min(axis=1, keepdims=True), posinf=0.0)
        self._find_ideals()
        self.work += 3.0 * totals.size + 0.1 * is_best.size

    def _hopes(self) -> Floats:
        """By block and curve: about how much more work on it may still save."""
        heights = np.zeros(self.curves.lowest.size)
        heights[self.curves.of_range[self._ranges]] = self._ranges[1] - self._ranges[0] + 1
        sizes = self.sizes[:, None]
        untried = np.minimum(300, 12.0 * sizes**2) * sizes * np.sqrt(heights) / (self._spent + 1)
        return self.worth * np.minimum(heights - 0.7, sizes / 3) * np.sqrt(np.minimum(untried, 20))

    def explore(self, work: float, effort: float) -> None:
        """Fill some rectangles again, the more promising the likelier."""
        heights = self._ranges[1] - self._ranges[0] + 1
        doubt = 0.3 * self.worth + self._hopes()[:, self.curves.of_range[self._ranges]]
        odds = (1 / (1 + np.minimum(self.regrets / doubt, 30) ** 2)).ravel()
        drawn = self.rng.choice(odds.size, int(work / effort) + 1, p=odds / odds.sum())
        blocks, ranges = np.divmod(drawn, heights.size)
        low, high = self._ranges[0][ranges], self._ranges[1][ranges]
        ideal = self.curves.ideal[blocks, self.curves.of_range[low, high]]
        widths = np.where(ideal > 0, ideal, self._areas[blocks] / heights[ranges])
        widths = widths * self.rng.lognormal(0, 0.1 + 0.5 / np.sqrt(self.sizes[blocks]))
        tasks = self._tasks(blocks, low, high, widths, effort)
        self.fill(tasks[: np.searchsorted(tasks[:, 4].cumsum(), work) + 1])

    def new_layout(self) -> Layout | None:
        """Each block on a promising range; None while some block has no filling at all."""
        if np.isinf(self.regrets.min(axis=1)).any():
            return None
        ranges = (self.regrets / self.worth - self.rng.gumbel(size=self.regrets.shape)).argmin(axis=1)
        places = np.zeros((ranges.size, COLUMNS), np.int64)
        places[:, LOWEST], places[:, HIGHEST] = low, high = self._ranges[0][ranges], self._ranges[1][ranges]
        places[:, WIDTH] = self.curves.ideal[np.arange(ranges.size), self.curves.of_range[low, high]]
        return Layout(places, self.rng.permutation(ranges.size), np.inf)

    def anneal(self, layout: Layout, work: float, heat: float, premium: float, hope: float = 0) -> Layout:
        curves = self.curves
        if hope:
            curves = curves._replace(
                costs=curves.costs - hope * self._hopes()[..., None] * (curves.widths > 0)
            )
        places, turns = np.array([layout.places] * 3), np.array([layout.turns] * 3)
        kit = (
            self.fixture,
            curves,
            self.stock.prices,
            self._dice,
            places,
            turns,
            self._space,
            0 * layout.turns,
        )
        moves = int(work / (3 + 0.15 * self.sizes.size))
        self.work += work
        cost = layouts.anneal(*kit, self._step, moves, heat, premium)
        return Layout(places[0], turns[0], cost)

    def fill_around(self, layout: Layout, effort: float) -> None:
        """Fill the layout's rectangles again, each a little wider or narrower."""
        low, high, widths = (layout.places[:, column] for column in (LOWEST, HIGHEST, WIDTH))
        widths = (widths + self._step * self.rng.normal(0, 0.5, widths.size) / np.sqrt(high - low + 1)).clip(
            0
        )
        self.fill(self._tasks(np.arange(widths.size), low, high, widths, effort))

    def settle(self, layout: Layout, effort: float) -> Draft:
        """The layout's fillings, each filled again in all the room that its neighbours leave."""
        places, stock = layout.places.copy(), self.stock
        low, high, widths = places[:, LOWEST], places[:, HIGHEST], places[:, WIDTH]
        filling = curve_kernels.recall(self.curves, self.numbering.blocks, low, high, places[:, SLOT])
        tasks = self._tasks(np.arange(self.sizes.size), low, high, widths, effort)
        for block in self.rng.permutation(self.sizes.size).tolist():
            room = layouts.room(self.fixture, self._space[0], places, layout.turns, block)
            if room >= widths[block]:
                tasks[block, 3] = room
                self.fill(tasks[block : block + 1], filling)
                own = slice(stock.firsts[block], stock.firsts[block + 1])
                widths[block] = np.bincount(
                    filling.shelves[own], filling.facings[own] * stock.widths[own]
                ).max()
        self.work += 800.0 * self.sizes.size
        return Draft(filling, layout.turns)

    def polish(self, draft: Draft, work: float, heat: float, turning: int = 5) -> Draft:
        """The best near the draft that keeps every rule; if none is found, the last that was tried."""
        stock, blocks = self.stock._replace(costs=self.costs.plain), self.numbering.blocks
        rows = polishing.Rows(
            self.costs.usage, self._allowance, self.costs.tolls + self.worth / self.costs.grains
        )
        now, best = (polishing.shelving(stock, rows, blocks, draft.filling, draft.turns) for _ in range(2))
        placed = now.lowest <= now.highest
        if (now.highest[placed] > self.fixture.tops[now.lowest[placed]]).any():
            return draft
        moves = int(work / (2.5 + 0.1 * self.sizes.size))
        self.work += work + 5000
        if not polishing.polish(stock, self.fixture, rows, self._dice, now, best, moves, heat, turning):
            return Draft(Filling(now.shelves, now.facings), now.turns)
        runs, spans = blocks * stock.prices.size + best.shelves, best.facings * stock.widths
        order = np.argsort(runs, kind="stable")
        before = spans[order].cumsum() - spans[order]
        lefts = best.starts[blocks, best.shelves]
        lefts[order] += before - before[np.searchsorted(runs[order], runs[order])]
        return Draft(Filling(best.shelves, best.facings), best.turns, lefts)
