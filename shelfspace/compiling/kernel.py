"""A function that stays plain Python until its machine code is wanted."""

from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Literal

Role = Literal["lazy", "inner", "leaf"]


class Kernel:
    def __init__(self, function: FunctionType, role: Role) -> None:
        update_wrapper(self, function)  # type: ignore[arg-type]
        self.py_func, self.role = function, role

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @property
    def parts(self) -> dict[str, "Kernel"]:
        return parts_of(self.py_func)

    @cached_property
    def size(self) -> int:
        """Of its code and its parts', which tells how long it takes to compile."""
        family = [self]
        for member in family:
            family += [part for part in member.parts.values() if part not in family]
        return sum(len(member.py_func.__code__.co_code) for member in family)


def parts_of(function: FunctionType) -> dict[str, Kernel]:
    """The functions with a role that it calls by name."""
    names = function.__globals__
    return {name: names[name] for name in function.__code__.co_names if isinstance(names.get(name), Kernel)}
