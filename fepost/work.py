"""Long work: compiled kernels, pieces of work on threads or on a cluster, and progress."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import Context, ContextVar
from functools import partial
from importlib import import_module
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from fepost.errors import InputError

P = ParamSpec("P")
Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_THREADS = 8
SPARE = 6
"""Pieces of work that wait for a thread, so that one long piece does not leave the other threads idle."""
MAX_PENDING = 512
"""Pieces of work that an executor holds at one time."""

progress: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("progress", default=None)
"""Whoever shows progress sets this to a function of (task, steps done, steps in all). A stage has 0 in all."""

_executor: ContextVar[Executor | None] = ContextVar("executor", default=None)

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


def kernel(function: Callable[P, Result], fused: bool = False) -> Callable[P, Result]:
    """Compile with numba: cached on disk, and free of the interpreter's lock.

    Keep a kernel's callees in its own file, since the cache misses an edit in another. Let the caller make the arrays
    where it can: numba compiles NumPy's functions again for each type, which slows the first run. With `fused`, a
    product and a sum may be one instruction, which is faster and rounds once.
    """
    import numba

    if own_process:
        _skip_blas_probe()
    options: dict[str, Any] = {"fastmath": {"contract"}} if fused else {}
    compiled = partial(numba.njit, function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    try:
        return cast(Callable[P, Result], compiled(cache=True))
    except RuntimeError:  # no folder to keep the cache in
        return cast(Callable[P, Result], compiled())


def callee(function: Callable[P, Result]) -> Callable[P, Result]:
    """For a function that only kernels call. It compiles faster than a kernel, but a call from Python crashes."""
    import numba

    if own_process:
        _skip_blas_probe()
    compiled = numba.njit(function, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Callable[P, Result], compiled)


@contextmanager
def stage(task: str) -> Iterator[None]:
    """Name a part of the work whose length is not known."""
    show = progress.get() or (lambda *_: None)
    show(task, 0, 0)
    try:
        yield
    finally:
        show(task, 1, 1)


def chunks(count: int, size: int) -> list[slice]:
    """Slices of at most `size` that cover `count` items."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def threaded(task: str, function: Callable[[Item], Result], items: Sequence[Item], spare: int = 0) -> Iterator[Result]:
    """Yield `function` of each item, in order, working one item ahead on each thread, and `spare` more.

    The pool lives for this call only, so a process that forks afterwards inherits no thread.
    """
    if len(items) < 2:
        yield from map(function, items)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, MAX_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        yield from _in_order(task, lambda item: pool.submit(function, item), items, threads + spare)


def _in_order(
    task: str, submit: Callable[[Item], Future[Result]], items: Sequence[Item], ahead: int
) -> Iterator[Result]:
    show = progress.get()
    pending = deque(map(submit, items[:ahead]))
    try:
        for done in range(1, len(items) + 1):
            pending.extend(map(submit, items[ahead + done - 1 : ahead + done]))
            yield pending.popleft().result()
            if show:
                show(task, done, len(items))
    finally:
        for future in pending:
            future.cancel()


class DaskClient(Protocol):
    """The part of `distributed.Client` that fepost uses."""

    def get_executor(self, **options: Any) -> Any: ...


@contextmanager
def using(executor: Executor | DaskClient | None) -> Iterator[None]:
    """Inside this block, `spread` sends its work to `executor`. None changes nothing. The executor stays open."""
    if executor is None:
        yield
        return
    if not hasattr(executor, "submit"):
        cause = f"a {type(executor).__name__} cannot run work."
        raise InputError("executor", cause, "Give a Dask client, or an executor of concurrent.futures.")
    # With pure=True, Dask would answer a second run from the first one's results, though the files had changed.
    token = _executor.set(executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor)
    try:
        yield
    finally:
        _executor.reset(token)


def has_executor() -> bool:
    """Whether `spread` would send its work to an executor."""
    return _executor.get() is not None


def spread(
    task: str, function: Callable[[Item], Result], items: Sequence[Item], pending: int = MAX_PENDING
) -> Iterator[Result]:
    """Yield `function` of each item, in order: on the executor of `using`, or else on threads.

    The work may run in another process, and more than once. So the function, the items and the results must pickle,
    and the function must change nothing but return all that it finds. It is sent with each item: keep it small.
    """
    executor = _executor.get()
    if executor is None:
        return threaded(task, function, items, SPARE)
    return _in_order(task, lambda item: executor.submit(_piece, function, item), items, pending)


def _piece(function: Callable[[Item], Result], item: Item) -> Result:
    """A forked worker inherits its parent's executor, and would wait for ever on work that it sent there."""
    return Context().run(function, item)
