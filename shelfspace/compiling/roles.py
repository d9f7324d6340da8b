"""What `compiled` makes of a function with a role."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property
from typing import Any

from shelfspace.clock import off_the_clock
from shelfspace.compiling.kernel import Kernel
from shelfspace.compiling.plain import STOPPED


class Part(Kernel):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    @cached_property
    def _numba_type_(self) -> object:
        """Numba asks for this when a function that it compiles calls this one."""
        from shelfspace.compiling.pipeline import part_type

        return part_type(self.py_func, self.role == "leaf")


class Lazy(Kernel):
    def __call__(self, *arguments: Any) -> Any:
        if (tried := first_try.get()) and (result := tried(self, arguments)) is not STOPPED:
            return result
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        with off_the_clock():
            from shelfspace.compiling.machine import dispatcher_of

            return dispatcher_of(self.py_func, no_cfunc_wrapper=True)

    @property
    def _numba_type_(self) -> object:
        return self.dispatcher._numba_type_


#: What gets each call of a lazy kernel before its machine code does.
first_try: ContextVar[Callable[[Lazy, tuple[Any, ...]], Any] | None] = ContextVar("first_try", default=None)
