"""How kernel functions are compiled and cached."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., object])

# Without its runtime Numba counts no references, which would cost more than a pivot does.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """For functions that only other kernel functions call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def entry_point(function: Function) -> Function:
    """For functions that Python calls. They are cached on disk and run without the GIL."""
    # Numba's cache watches the function's own file only; the name ties it to all of them.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        dispatcher = numba.njit(**_OPTIONS, no_cfunc_wrapper=True, cache=True)(function)
    except RuntimeError:  # There is no writable folder for the cache.
        dispatcher = numba.njit(**_OPTIONS, no_cfunc_wrapper=True)(function)
    return cast(Function, dispatcher)


@contextmanager
def watching_compilation(on_start: Callable[[], None]) -> Iterator[None]:
    """Calls `on_start` whenever a function is compiled, rather than loaded from the cache."""
    methods = {"on_start": lambda *_: on_start(), "on_end": lambda *_: None}
    with event.install_listener("numba:compile", type("Watcher", (event.Listener,), methods)()):
        yield
