"""Numba as the project uses it: loaded late, cached on disk, announced, and never on a run's clock."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast, get_args, overload

from shelfspace.compiling.kernel import Role
from shelfspace.compiling.roles import Lazy, Part

_Function = TypeVar("_Function", bound=Callable[..., object])


@overload
def compiled(function: _Function) -> _Function: ...
@overload
def compiled(function: Role) -> Callable[[_Function], _Function]: ...
def compiled(function: Any) -> Any:
    """Compile `function` with Numba on its first call, and keep the machine code for later processes.

    Given a role in its place, it makes a decorator that imports no Numba:

    - `"lazy"`: in a program's first `solve`, the function runs as plain Python for as long as that is quick.
    - `"inner"`: it becomes part of the compiled functions that call it, which compiles sooner.
    - `"leaf"`: the same, for a function that allocates and returns no array. Its calls then cost nothing.
    """
    if not isinstance(function, str):
        from shelfspace.compiling.machine import dispatcher_of

        return dispatcher_of(function)
    if function not in get_args(Role):
        raise ValueError(f"compiled takes a function, or one of {get_args(Role)}, not {function!r}")
    return partial(Lazy if function == "lazy" else Part, role=cast(Role, function))
