"""Demand between two deliveries, and the units that a given stock loses to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from shelfspace.model.arrays import Floats, FrozenArrays, Ints

if TYPE_CHECKING:
    from shelfspace.model.history import History


class _FloorOfOneLoss:
    """A `convex_floor` speaks of one `loss`, so a subclass with a loss of its own does not inherit it."""

    def __init_subclass__(cls, **settings: object) -> None:
        super().__init_subclass__(**settings)
        owner = next(base for base in cls.__mro__ if vars(base).keys() & {"loss", "convex_floor"})
        if "convex_floor" not in vars(owner):
            cls.convex_floor = lambda *_: None  # type: ignore[attr-defined]


class Distribution(_FloorOfOneLoss):
    """The shape of demand between two deliveries. Subclass it with a `name` and a `loss`."""

    name: ClassVar[str]
    #: True if a table of means and deviations is not enough to use it.
    needs_history: ClassVar[bool] = False

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """E[(X − stock)⁺] for demand X of this mean and deviation. The three arrays have one shape."""
        raise NotImplementedError

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats | None:
        """Optional, for bounds under substitution, which moves the mean: None, or a floor under `loss`.

        For means up to `top` it is convex in the mean and at most the loss, which it meets at `top`.
        A loss that is convex in the mean is its own floor.
        """
        return None

    def fit(self, history: History, days: Floats) -> Demand:
        """Estimate one category's demand from its sales, for deliveries that are `days` apart."""
        return Demand(history.daily_mean(), history.daily_std(), days, self)

    def fit_all(self, histories: Sequence[History], days: Sequence[Floats]) -> list[Demand]:
        """Optional, for speed: what `fit` gives for each. An override runs on several threads at once."""
        return [self.fit(*category) for category in zip(histories, days, strict=True)]


@dataclass(frozen=True, eq=False)
class Demand(FrozenArrays, _FloorOfOneLoss):
    """Each product's daily sales (`mean` A, `std` B) and its `days` to delivery R."""

    mean: Floats
    std: Floats
    days: Floats
    distribution: Distribution

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        """Units lost between two deliveries by `products` (indices), with A replaced by `daily_mean`.

        Demand has μ = R·A and σ = √R·B. The three arrays have one shape.
        """
        days = self.days[products]
        return self.distribution.loss(stock, days * daily_mean, np.sqrt(days) * self.std[products])

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats | None:
        """The distribution's `convex_floor`, as `loss` is its loss. `top` is a daily mean too."""
        days = self.days[products]
        std = np.sqrt(days) * self.std[products]
        return self.distribution.convex_floor(stock, days * daily_mean, std, days * top)

    @classmethod
    def joined(cls, parts: Sequence[Any]) -> Demand:
        """One demand for the products of all `parts` in turn, so that a chain is solved in stacks.

        A subclass may override it for parts of its own class. Those of any other are asked one by one.
        """
        figures = _figures(parts)
        pieces, rows, first = [], [], 0
        for part in parts:
            for piece, own in zip(*_pieces(part), strict=True):
                pieces.append(piece)
                rows.append(first + own)
            first += part.mean.size
        kinds: dict[object, list[int]] = {}
        for at, piece in enumerate(pieces):
            can_join = "joined" in vars(type(piece))
            kinds.setdefault((type(piece), id(piece.distribution)) if can_join else at, []).append(at)
        pieces = [_of_one_kind([pieces[at] for at in kind]) for kind in kinds.values()]
        rows = [np.concatenate([rows[at] for at in kind]) for kind in kinds.values()]
        if len(pieces) == 1 and (np.diff(rows[0]) > 0).all():
            return pieces[0]
        return Assorted.of(Demand(*figures, parts[0].distribution), pieces, rows)

    def warm_up(self) -> None:
        """Let the distribution import what it needs, before a run's clock starts."""
        if type(self.distribution) not in _warm:
            self.loss(np.zeros(1, np.int64), np.ones(1), self.mean[:1])
            _warm.add(type(self.distribution))


@dataclass(frozen=True, eq=False)
class Assorted(Demand):
    """Product i is product `position[i]` of `pieces[piece[i]]`."""

    pieces: tuple[Demand, ...]
    piece: Ints
    position: Ints

    @classmethod
    def of(cls, whole: Demand, pieces: Sequence[Demand], rows: Sequence[Ints]) -> Assorted:
        """Each piece stands for its `rows` of the `whole`."""
        piece, position = np.zeros((2, whole.mean.size), np.int64)
        for number, own in enumerate(rows):
            piece[own], position[own] = number, np.arange(own.size)
        return cls(whole.mean, whole.std, whole.days, whole.distribution, tuple(pieces), piece, position)

    def loss(self, products: Ints, stock: Floats, daily_mean: Floats) -> Floats:
        loss = self._ask(lambda piece: piece.loss, products, stock, daily_mean)
        assert loss is not None
        return loss

    def convex_floor(self, products: Ints, stock: Floats, daily_mean: Floats, top: Floats) -> Floats | None:
        return self._ask(lambda piece: piece.convex_floor, products, stock, daily_mean, top)

    def _ask(
        self, method: Callable[[Demand], Callable[..., Floats | None]], products: Ints, *arrays: Floats
    ) -> Floats | None:
        owners, answers = self.piece[products].ravel(), np.empty(products.size)
        order = np.argsort(owners.astype(np.min_scalar_type(len(self.pieces))), kind="stable")
        ends = np.bincount(owners, minlength=len(self.pieces)).cumsum()
        flat = [array.ravel() for array in (self.position[products], *arrays)]
        for piece, own in zip(self.pieces, np.split(order, ends[:-1]), strict=True):
            if own.size:
                if (answer := method(piece)(*(array[own] for array in flat))) is None:
                    return None
                answers[own] = answer
        return answers.reshape(products.shape)


def _figures(parts: Sequence[Demand]) -> tuple[Floats, Floats, Floats]:
    mean, std, days = zip(*((part.mean, part.std, part.days) for part in parts), strict=True)
    return np.concatenate(mean), np.concatenate(std), np.concatenate(days)


def _pieces(demand: Demand) -> tuple[Sequence[Demand], list[Ints]]:
    """The demands that it is made of, and the products that each stands for."""
    if not isinstance(demand, Assorted):
        return [demand], [np.arange(demand.mean.size)]
    rows = [np.flatnonzero(demand.piece == number) for number in range(len(demand.pieces))]
    return demand.pieces, [own[demand.position[own].argsort()] for own in rows]


def _of_one_kind(parts: list[Demand]) -> Demand:
    if len(parts) == 1:
        return parts[0]
    if type(parts[0]) is Demand:
        return Demand(*_figures(parts), parts[0].distribution)
    return type(parts[0]).joined(parts)


_warm: set[type[Distribution]] = set()
