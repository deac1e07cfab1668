"""Compiling loops with Numba, once for each installation.

Numba keys its cache on the file that a function is in, so a compiled function calls only compiled
functions of its own file: a change elsewhere would leave stale machine code behind.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from inventory import tuning

Function = TypeVar("Function", bound=Callable[..., Any])
_TUNED = repr([(name, value) for name, value in vars(tuning).items() if name.isupper()])
_TUNING_DIGEST = hashlib.sha256(_TUNED.encode()).hexdigest()[:8]


_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _Cache(FunctionCache):
    """Numba's own sets up the whole compiler before it loads, which adds 0.4 s to each command."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except (EOFError, pickle.UnpicklingError):  # cut short, as by a power cut: compile anew
            return self.flush()
        except (AttributeError, OSError):  # a Numba that differs, or a file in use on Windows
            return super().load_overload(sig, target_context)


def compiled(function: Function) -> Function:
    """Compile on first call and release the GIL, so that a thread pool uses every core."""
    # Constants are compiled in, and the cache goes by this name, so it must change with them.
    function.__qualname__ += f"_{_TUNING_DIGEST}"
    dispatcher: Any = numba.njit(function, nogil=True, **_OPTIONS)
    # Numba caches beside the source, or in the user's cache folder if that is read-only.
    with suppress(RuntimeError):  # neither can be written
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """A part of a compiled function, which makes no arrays. Called from Python, it is not compiled.

    It compiles in half the time, and does not count references to the arrays that it is passed.
    """
    return cast(Function, register_jitable(_nrt=False, **_OPTIONS)(function))


class _CompileWatch(event.Listener):
    depth = 0
    before_first: Callable[[], None] | None = None

    def on_start(self, _: event.Event) -> None:
        if action := self.before_first:
            self.before_first = None
            action()
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1


_watch = _CompileWatch()
event.register("numba:compile", _watch)


def before_first_compile(action: Callable[[], None]) -> None:
    """Call `action` once, when a function is next found missing from the cache."""
    _watch.before_first = action


def is_compiling() -> bool:
    return _watch.depth > 0
