"""What `compiled` makes of a function with a role."""

from functools import cached_property
from typing import Any

from shelfspace.clock import off_the_clock
from shelfspace.compiling.roles import WithRole


class Part(WithRole):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    @cached_property
    def _numba_type_(self) -> object:
        """Numba asks for this when a function that it compiles calls this one."""
        from shelfspace.compiling.pipeline import part_type

        return part_type(self.py_func, self.role == "leaf")


class Lazy(WithRole):
    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        with off_the_clock():
            from shelfspace.compiling.machine import dispatcher_of

            return dispatcher_of(self.py_func, no_cfunc_wrapper=True)

    @property
    def _numba_type_(self) -> object:
        return self.dispatcher._numba_type_
