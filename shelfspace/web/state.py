"""All that the page shows. An action that fails or is cancelled leaves the old state, and so is undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, NamedTuple, Protocol, Self

from pydantic import BaseModel, ConfigDict, Field

from shelfspace.errors import InputError
from shelfspace.plans.report.planogram.drawing import Canvas
from shelfspace.reading.extracts import Edit
from shelfspace.web.back_room import BackRoom
from shelfspace.web.jobs import viewing
from shelfspace.web.jobs.comparing import League
from shelfspace.web.jobs.planning import Key, Subject
from shelfspace.web.jobs.roles import Address
from shelfspace.web.jobs.surveying import Survey
from shelfspace.web.jobs.viewing import View
from shelfspace.web.setup import Setup


class Notice(NamedTuple):
    text: str
    is_fault: bool = False


class Step(NamedTuple):
    words: str
    edits: tuple[Edit, ...]
    #: Each product's shelf in the picture before, so that none moves for nothing.
    before: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class History:
    """One problem's steps. The last that is `done` holds."""

    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self.done[-1].edits if self.done else ()


@dataclass(frozen=True)
class State:
    setup: Setup
    #: Each is None until it has been worked out.
    survey: Survey | None = None
    view: View | None = None
    league: League | None = None
    canvas: Canvas = Canvas(is_screen=True)  # noqa: RUF009
    key: Key = (None, None)
    #: The last table of each kind, which the planner's choices and edits are about.
    used: dict[str, Address] = field(default_factory=dict)
    histories: Mapping[Key, History] = field(default_factory=dict)

    @property
    def history(self) -> History:
        return self.histories.get(self.key, History())

    @property
    def subject(self) -> Subject:
        edits = self.history.edits
        if edits and (before := self.history.done[-1].before):
            edits += (Edit("column", "preferred_shelf", before),)
        return Subject(self.setup, self.key, edits)

    @property
    def about(self) -> str:
        """Names the files and the problem, for a second tab that may have missed a change of them."""
        return f"{self.setup.stamp}-{hash(self.key)}"

    @property
    def places(self) -> dict[str, dict[str, str]]:
        """The stores to pick from, and this store's categories."""
        keys = self.survey.keys if self.survey else ()
        return {
            "store": {store: store for store, _ in keys if store},
            "category": {category: category for store, category in keys if category and store == self.key[0]},
        }

    @property
    def is_behind(self) -> bool:
        if self.survey is None:
            return bool(self.setup.files)
        return bool(self.survey.keys) and (self.view is None or self.view.canvas != self.canvas)

    def viewed(self, place: "Place") -> Self:
        return replace(self, view=place.room.ask("Solving", viewing.view, self.subject, self.canvas))

    def opened(self, place: "Place") -> tuple[Self, Notice | None]:
        """Edits that the files no longer allow are taken back as a step, which can be undone."""
        try:
            return self.viewed(place), None
        except InputError:
            if not self.history.edits:
                raise
        history = History((*self.history.done, Step("All edits taken back", ())))
        words = "Your edits no longer fit the files, as when a shelf is gone, so they are taken back."
        return replace(self, histories={**self.histories, self.key: history}).viewed(place), Notice(
            words, True
        )

    def given(self, setup: Setup) -> Self:
        return replace(self, setup=setup, survey=None, view=None)


class Place(Protocol):
    """Where an action is carried out."""

    folder: Path
    room: BackRoom


class Action(BaseModel):
    """What the page asks for. Its `do` tells the kinds apart."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    #: The `State.about` of the page that sent it.
    about: str = ""
    #: The pixels that it has for the drawing, and its zoom.
    canvas: tuple[Annotated[int, Field(ge=200, le=4000)], Annotated[float, Field(ge=0.5, le=4)]] | None = None

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        raise NotImplementedError
