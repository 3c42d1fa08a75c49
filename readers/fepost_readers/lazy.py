"""Every reader's package is imported to recognise a file, so what reads the file is imported later."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any


def lazy(name: str) -> Callable[..., Any]:
    """A reader's function, such as "nastran.op2:read_op2", imported when it is first called."""
    return lambda *arguments: resolve_name(f"fepost_readers.{name}")(*arguments)
