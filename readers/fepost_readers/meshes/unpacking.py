"""Keeps a small compressed file from filling the memory. The libraries that parse it unpack whatever it holds."""

import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from fepost.text import read_bytes

FREE_BYTES, MOST_TIMES = 1 << 27, 200
"""A file may unpack to the first, plus its own size times the second."""


class TooLarge(Exception):
    def __str__(self) -> str:
        return f"it unpacks, or claims to, to over {FREE_BYTES >> 20} MB and {MOST_TIMES} times its size."


def _allowed(path: Path) -> int:
    return FREE_BYTES + MOST_TIMES * path.stat().st_size


def check_claims(path: Path, head: bytes) -> None:
    """Raise TooLarge for sizes that a parser would allocate on the file's word."""
    if head.startswith(b"\x89HDF"):
        _check_hdf5(path)
    elif b"<Xdmf" in head:
        for name in set(re.findall(rb">\s*([^<>:\n]{1,260}):", read_bytes(path))):
            _check_hdf5(path.parent / name.decode(errors="replace"))
    elif b"<VTKFile" in head:
        counts = re.findall(rb"NumberOf(?:Points|Cells|Polys)\s*=\s*.\s*(\d{1,30})", head)
        if 8 * sum(map(int, counts)) > _allowed(path):
            raise TooLarge


def _check_hdf5(path: Path) -> None:
    import h5py

    if h5py.is_hdf5(path):
        sizes: list[int] = []
        with h5py.File(path, "r", locking=False) as file:
            file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
        if sum(sizes) > _allowed(path):
            raise TooLarge


@contextmanager
def within_limit(path: Path) -> Iterator[None]:
    """Give meshio's VTU reader decompressors that raise TooLarge at the limit. It has no setting for one."""
    left = _allowed(path)

    def decompress(make: Callable[[], Any], block: bytes) -> bytes:
        nonlocal left
        unpacker = make()
        data = unpacker.decompress(block, left + 1)
        if (left := left - len(data)) < 0:
            raise TooLarge
        if not unpacker.eof:
            raise ValueError("a compressed block is cut short")
        return data

    names = vars(import_module("meshio.vtu._vtu"))
    for module, make in ((zlib, zlib.decompressobj), (lzma, lzma.LZMADecompressor)):
        names[module.__name__] = SimpleNamespace(compress=module.compress, decompress=partial(decompress, make))
    try:
        yield
    finally:
        names.update(zlib=zlib, lzma=lzma)
