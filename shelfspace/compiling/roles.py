"""A function that stays plain Python until its machine code is wanted."""

from functools import update_wrapper
from types import FunctionType
from typing import Literal

Role = Literal["lazy", "inner", "leaf"]


class WithRole:
    def __init__(self, function: FunctionType, role: Role) -> None:
        update_wrapper(self, function)  # type: ignore[arg-type]
        self.py_func, self.role = function, role

    def __reduce__(self) -> str:
        return self.py_func.__qualname__
