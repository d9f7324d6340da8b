"""Actions on the files, and on how they are read."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from shelfspace.errors import InputError
from shelfspace.options.problems import ProblemOptions
from shelfspace.tables.fields import FIELDS
from shelfspace.web.jobs import surveying
from shelfspace.web.setup import Choice, Setup, TypedShelf, stamp
from shelfspace.web.state import Action, Notice, Place, State
from shelfspace.web.wording import SETTINGS

_Kind = Literal["products", "shelves", "sales", "present", "promotions"]


class Look(Action):
    """Take one step toward the plan: read the files, or else solve."""

    do: Literal["look"]

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        if not state.is_behind:
            return state, None
        if state.survey is None:
            return _surveyed(state, place), None
        return state.opened(place)


def _surveyed(state: State, place: Place) -> State:
    """What was said of a table outlasts a new version of its file, but not another file in its place."""
    survey = place.room.ask("Reading the files", surveying.survey, setup := state.setup)
    known, used = state.used, survey.used
    replaced = {kind for kind, table in used.items() if known.get(kind, table) != table}
    wishes = setup.options.get("columns", {})
    stale: dict[str, object] = {}
    if len(kept := {name: it for name, it in wishes.items() if name.split(".")[0] not in replaced}) < len(
        wishes
    ):
        stale["columns"] = kept
    before, now = (tables.get("sales", tables.get("products")) for tables in (known, known | used))
    if before not in (None, now) and "sales_period" in setup.options:
        stale["sales_period"] = None
    if stale:
        survey = place.room.ask("Reading the files", surveying.survey, setup := setup.saying(**stale))
    key = state.key if state.key in survey.keys or not survey.keys else survey.keys[0]
    histories = {} if "products" in replaced else state.histories
    return replace(state, setup=setup, survey=survey, key=key, histories=histories, used=known | used)


class _Loading(Action):
    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        return _surveyed(state.given(self.changed(state.setup)), place), None

    def changed(self, setup: Setup) -> Setup:
        raise NotImplementedError


class Restart(Action):
    do: Literal["restart", "example"]

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        setup = state.setup.emptied()
        if self.do == "example":
            paths = sorted(Path(__file__).with_name("example").glob("*.csv"))
            for path in paths:
                shutil.copyfile(path, place.folder / path.name)
            setup = setup.but(files={path.name: stamp() for path in paths}, is_example=True).saying(unit="cm")
        return State(setup), None


class Remove(_Loading):
    do: Literal["remove"]
    file: str

    def changed(self, setup: Setup) -> Setup:
        return setup.without(self.file)


class UseAs(_Loading):
    do: Literal["use"]
    file: str
    sheet: str | None
    value: _Kind | Literal[""]

    def changed(self, setup: Setup) -> Setup:
        if self.file not in setup.files:
            raise InputError("That file is no longer here.")
        return setup.but(choices=(*setup.choices, Choice(self.file, self.sheet, self.value or None, stamp())))


class ReadColumn(_Loading):
    """Read the column `header` as `name`, and no longer as `was`. Without a `name` it is not read."""

    do: Literal["column"]
    kind: _Kind
    header: str
    name: str
    was: str | None = None

    def changed(self, setup: Setup) -> Setup:
        if {self.name, self.was} - {"", None, *(field.name for field in FIELDS[self.kind])}:
            raise InputError(f"The {self.kind} have no such column.")
        wishes = {
            f"{self.kind}.{name}": [text] for name, text in ((self.was, ""), (self.name, self.header)) if name
        }
        return setup.saying(columns={**setup.options.get("columns", {}), **wishes})


class ForgetColumns(_Loading):
    do: Literal["forget"]

    def changed(self, setup: Setup) -> Setup:
        return setup.saying(columns=None)


class Set(_Loading):
    do: Literal["set"]
    name: str
    value: Annotated[str, Field(max_length=100)]

    def changed(self, setup: Setup) -> Setup:
        if self.name not in SETTINGS:
            raise InputError("The page has no such setting.")
        kind, flag, value = (
            ProblemOptions.flags()[self.name],
            ProblemOptions.spelling(self.name),
            self.value.strip(),
        )
        if not value:
            return setup.saying(**{self.name: None})
        try:
            typed = value if kind.typed is str else float(value)
        except ValueError:
            raise InputError(f'{flag} must be a number, not "{value}".') from None
        return setup.saying(**{self.name: kind.checked(flag, typed)})


class TypeShelves(_Loading):
    do: Literal["shelves"]
    rows: Annotated[list[TypedShelf], Field(max_length=200)]

    def changed(self, setup: Setup) -> Setup:
        rows = [TypedShelf(*(cell.strip() for cell in row)) for row in self.rows]
        return setup.but(shelves=tuple(row for row in rows if any(row[1:])))


Any = Look | Restart | Remove | UseAs | ReadColumn | ForgetColumns | Set | TypeShelves
