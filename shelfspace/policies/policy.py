"""Which solver each category gets: a TOML file that a person can read and edit."""

import operator
import os
import re
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import tomli_w
from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from shelfspace.errors import unknown_name
from shelfspace.files import write_text
from shelfspace.model.problem import Problem
from shelfspace.policies.features import FEATURES
from shelfspace.toml_file import Table, read_toml

FORMAT_VERSION = 1
_CONDITION = re.compile(r"\s*(\w+)\s*(<=|>=|==|<|>)\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")
_SIGNS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "<": operator.lt, ">": operator.gt}
_HEADER = """\
# A solver for each category, for: shelfspace solve PRODUCTS --policy FILE
# A choice with a store overrides its category's. Without a choice, the first rule that holds applies.
"""


def _parsed(condition: str) -> tuple[str, str, float]:
    if not (match := _CONDITION.fullmatch(condition)):
        raise ValueError(
            f'"{condition}" is not a condition such as "products <= 50", with <, <=, ==, >= or >'
        )
    if match[1] not in FEATURES:
        raise ValueError(unknown_name("feature", match[1], FEATURES))
    return match[1], match[2], float(match[3])


def _checked(condition: str) -> str:
    _parsed(condition)
    return condition


_OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


class Choice(Table):
    """For a category (`""` for products without one), a store, or a category in a store."""

    category: str | None = None
    store: str | None = None
    solver: str
    fallback: Annotated[list[str], _OneOrMore] = Field(default_factory=list)
    reason: str | None = None

    @model_validator(mode="after")
    def _is_aimed(self) -> Self:
        if self.category is None and self.store is None:
            raise ValueError("it needs a category or a store; for all the rest, write a rule without `when`")
        return self

    @property
    def scope(self) -> str:
        parts = {"category": self.category, "store": self.store}
        return ", ".join(f'{kind} "{name}"' for kind, name in parts.items() if name) or "these products"


class Rule(Table):
    when: Annotated[list[Annotated[str, AfterValidator(_checked)]], _OneOrMore] = Field(default_factory=list)
    solver: str
    fallback: Annotated[list[str], _OneOrMore] = Field(default_factory=list)
    reason: str | None = None

    @property
    def scope(self) -> str:
        return f"an unseen category{' with ' if self.when else ''}{' and '.join(self.when)}"

    def holds(self, problem: Problem) -> bool:
        return all(
            _SIGNS[sign](FEATURES[name](problem), limit) for name, sign, limit in map(_parsed, self.when)
        )


class Policy(Table):
    """Get one from `select` or `Policy.read`, and apply it with `solve(problem, policy=...)`."""

    format_version: Literal[1]
    #: What was asked of `select`, for the reader.
    need: str | None = None
    #: The limit under which the choices were made, and so the default when they are applied.
    time_limit: PositiveFloat | None = None
    #: Tried after a choice's or a rule's own fallback.
    fallback: Annotated[list[str], _OneOrMore] = Field(default_factory=list)
    choices: list[Choice] = Field(default_factory=list)
    rules: list[Rule] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_no_twins(self) -> Self:
        seen: dict[tuple[str | None, str | None], int] = {}
        for number, choice in enumerate(self.choices, 1):
            if (first := seen.setdefault((choice.store, choice.category), number)) != number:
                raise ValueError(
                    f"choices number {first} and {number} are both for {choice.scope}: remove one"
                )
        return self

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        return read_toml(path, cls, FORMAT_VERSION)

    def write(self, path: str | os.PathLike[str]) -> None:
        content = self.model_dump(exclude_none=True)
        tables = [(name, table) for name in ("choices", "rules") for table in content.pop(name, ())]
        parts = [_HEADER + "".join(_lines(content))]
        parts += [f"[[{name}]]\n{''.join(_lines(table))}" for name, table in tables]
        write_text(path, "\n".join(parts))


def _lines(table: dict[str, object]) -> Iterator[str]:
    """A line a key, where tomli_w would give each item of a list its own."""

    def text(value: object) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(text, value))}]"
        return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()

    return (f"{key} = {text(value)}\n" for key, value in table.items() if value != [])
