"""Long work: compiled kernels, chunks on a thread pool, and progress."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import ContextVar
from importlib import import_module
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_THREADS = 8

progress: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("progress", default=None)
"""Whoever shows progress sets this to a function of (task, steps done, steps in all)."""

own_process = False
"""The command sets this. A program that imports fepost keeps its interpreter as it is."""


def _skip_blas_probe() -> None:
    """Numba imports all of scipy.linalg to see whether there is a BLAS, which no kernel here uses."""
    if "scipy.linalg" in sys.modules or "numba.np.arraymath" in sys.modules:
        return
    sys.modules["scipy.linalg.cython_blas"] = None  # type: ignore[assignment]
    try:
        with suppress(ImportError):
            import_module("numba.np.arraymath")
    finally:
        del sys.modules["scipy.linalg.cython_blas"]


def kernel(function: Callable[P, Result]) -> Callable[P, Result]:
    """Compile with numba: cached on disk, and free of the interpreter's lock.

    Keep a kernel's callees in its own file, since the cache misses an edit in another.
    """
    import numba

    if own_process:
        _skip_blas_probe()
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # no folder to keep the cache in
        return numba.njit(nogil=True, error_model="numpy")(function)


def chunks(count: int, size: int) -> list[slice]:
    """Slices of at most `size` that cover `count` items."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def threaded(task: str, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Yield `function` of each item, in order, working a few items ahead on other threads.

    The pool lives for this call only, so a process that forks afterwards inherits no thread.
    """
    if len(items) < 2:
        yield from map(function, items)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads, show = min(cores, MOST_THREADS), progress.get()
    with ThreadPoolExecutor(threads) as pool:
        ahead: deque[Future[Result]] = deque(pool.submit(function, item) for item in items[:threads])
        for done in range(1, len(items) + 1):
            ahead.extend(pool.submit(function, item) for item in items[threads + done - 1 : threads + done])
            yield ahead.popleft().result()
            if show:
                show(task, done, len(items))
