"""Keeps a small compressed file from filling the memory. The libraries that parse it unpack whatever it holds."""

import re
from pathlib import Path

from fepost.errors import InputError
from fepost.text import read_bytes

FREE_BYTES, MAX_RATIO = 1 << 27, 200
"""A file may unpack to the first, plus its own size times the second."""


def too_large(path: Path) -> InputError:
    cause = f"it unpacks, or claims to, to over {FREE_BYTES >> 20} MB and {MAX_RATIO} times its size."
    return InputError(path, cause, "If the file is whole, save it again without compression.")


def allowed_bytes(path: Path) -> int:
    return FREE_BYTES + MAX_RATIO * path.stat().st_size


def claims_too_much(path: Path, head: bytes) -> bool:
    """Whether the sizes that a parser would allocate on the file's word are too large."""
    if head.startswith(b"\x89HDF"):
        return _hdf5_claims_too_much(path)
    if b"<Xdmf" in head:
        names = set(re.findall(rb">\s*([^<>:\n]{1,260}):", read_bytes(path)))
        return any(_hdf5_claims_too_much(path.parent / name.decode(errors="replace")) for name in names)
    counts = re.findall(rb"NumberOf(?:Points|Cells|Polys)\s*=\s*.\s*(\d{1,30})", head)
    return b"<VTKFile" in head and 8 * sum(map(int, counts)) > allowed_bytes(path)


def _hdf5_claims_too_much(path: Path) -> bool:
    import h5py

    if not h5py.is_hdf5(path):
        return False
    sizes: list[int] = []
    with h5py.File(path, "r", locking=False) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    return sum(sizes) > allowed_bytes(path)
