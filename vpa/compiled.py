"""How the hot loops are compiled. They use plain loops, which compile far faster than array expressions."""

import hashlib
import inspect
import logging
import sys
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import TypeVar

from numba import njit
from numba.core import event
from numba.extending import register_jitable

from vpa.kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable)
# These two have no kernel, but hold the codes and the arrays that kernels read.
_KERNEL_MODULES = {"vpa.cohort.layout", "vpa.cohort.rules"}


class _CompilingNotice(event.Listener):
    """Explains the pause on a first run."""

    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            logging.getLogger("assess").info("Compiling for this machine. This happens once, and can take a minute.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _CompilingNotice())


@cache
def _source_digest(module_name: str) -> str:
    """A digest of a module of kernels, and of every such module that it draws on."""
    module = sys.modules[module_name]
    used = {
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
        for value in vars(module).values()
    }
    others = [_source_digest(name) for name in sorted(used & _KERNEL_MODULES - {module_name})]
    return hashlib.sha256((inspect.getsource(module) + "".join(others)).encode()).hexdigest()[:10]


def kernel(function: Function) -> Function:
    """A function that Python calls: cached on disk, free of the GIL, with IEEE division."""
    _KERNEL_MODULES.add(function.__module__)
    # numba watches only the function's own file, and would run stale code after a change to one that it
    # calls. It names its cache after the function, so the digest goes into the name.
    function.__qualname__ += f"_{_source_digest(function.__module__)}"
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = cache_for(function)  # where `cache=True` would put numba's own
    return compiled


def kernel_part(function: Function) -> Function:
    """A function that kernels call. It gets no wrapper for Python, which would double the time to compile."""
    _KERNEL_MODULES.add(function.__module__)
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function)


def kernel_step(function: Function) -> Function:
    """A part that creates no array, and so can skip counting references to those that it is given."""
    _KERNEL_MODULES.add(function.__module__)
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
