"""All that the page shows. An action that fails or is cancelled leaves the old state, and so is undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Protocol, Self

from pydantic import BaseModel, ConfigDict

from shelfspace.reading.extracts import Edit
from shelfspace.web.back_room import BackRoom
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
    key: Key = (None, None)
    #: The last table of each kind, which the planner's choices and edits are about.
    used: dict[str, Address] = field(default_factory=dict)
    histories: Mapping[Key, History] = field(default_factory=dict)

    @property
    def history(self) -> History:
        return self.histories.get(self.key, History())

    @property
    def subject(self) -> Subject:
        return Subject(self.setup, self.key, self.history.edits)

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
        return bool(self.view is None and self.survey.keys if self.survey else self.setup.files)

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

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        raise NotImplementedError
