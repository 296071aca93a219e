"""How the hot loops are compiled. They use plain loops, which compile far faster than array expressions."""

import logging
from collections.abc import Callable
from typing import TypeVar

from numba import njit
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable)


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


def kernel(function: Function) -> Function:
    """A function that Python calls: cached on disk, free of the GIL, with IEEE division."""
    return njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)


def kernel_part(function: Function) -> Function:
    """A function that kernels call. It gets no wrapper for Python, which would double the time to compile."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function)


def kernel_step(function: Function) -> Function:
    """A part that creates no array, and so can skip counting references to those that it is given."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
