"""Reads a store: the mesh at once, and results chunk by chunk."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from fepost.arrays import Floats, Ints
from fepost.errors import InputError
from fepost.formats.packing import CONVERT_AGAIN, Contents, check_format, same_structure, unpack, verify, verify_loads
from fepost.formats.store import CHUNK_ROWS
from fepost.model.loading import CaseLoads
from fepost.model.mesh import Mesh
from fepost_readers.stamp import Stamp

Kind = TypeVar("Kind")

_MAX_DEFLATION = 1100
"""Deflate cannot shrink data by more than 1032 to 1, so an array that claims more is not in the file."""
_KNOWN_FILTERS = {1, 2, 3}  # deflate, shuffle and checksum: any other would make HDF5 look for a plug-in
_MAX_ROWS = 64 * CHUNK_ROWS

_read_from: WeakKeyDictionary[Mesh, Path] = WeakKeyDictionary()


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        cause = f"the store is cut short or damaged ({str(error).strip(chr(39))})."
        raise InputError(path, cause, CONVERT_AGAIN) from None


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py

    with _readable(path), h5py.File(path, "r", locking=False) as file:
        yield file


def _member(file: Any, name: str) -> Any:
    """HDF5's handle of the group or dataset of this name, if no link leads to it."""
    import h5py

    found = file.id
    for part in name.encode().split(b"/"):
        if not isinstance(found, h5py.h5g.GroupID) or not found.links.exists(part):
            raise ValueError(f"{name} is missing")
        if found.links.get_info(part).type != h5py.h5l.TYPE_HARD:
            raise ValueError(f"{name} is a link, which is not followed")
        found = h5py.h5o.open(found, part)
    return found


def _dataset(file: Any, name: str) -> Any:
    """The dataset of this name, if all of it lies in this file."""
    import h5py

    found = _member(file, name)
    if not isinstance(found, h5py.h5d.DatasetID) or found.dtype.kind not in "fiub" or not found.shape:
        raise ValueError(f"{name} is not an array of numbers")
    layout = found.get_create_plist()
    if layout.get_external_count() or layout.get_layout() == h5py.h5d.VIRTUAL:
        raise ValueError(f"{name} lies in another file, which is not opened")
    if {layout.get_filter(index)[0] for index in range(layout.get_nfilters())} - _KNOWN_FILTERS:
        raise ValueError(f"{name} is compressed in another way than with gzip")
    return h5py.Dataset(found, readonly=True)


def _array(file: Any, name: str) -> NDArray[Any]:
    found = _dataset(file, name)
    if found.nbytes > _MAX_DEFLATION * min(found.id.get_storage_size(), file.id.get_filesize()):
        raise ValueError(f"{name} claims more data than it holds")
    return found[...].astype(found.dtype.newbyteorder("="), copy=False)


def _described(path: Path, file: Any, name: str, kind: type[Kind]) -> Kind:
    number = file.attrs.get("format")
    check_format(path, int(number) if isinstance(number, np.integer) else None)
    return unpack(kind, json.loads(_array(file, f"{name}.json").tobytes()), partial(_array, file))


def read_contents(path: Path) -> Contents:
    with _opened(path) as file:
        return _described(path, file, "contents", Contents)


def read_mesh(path: Path) -> Mesh:
    with _opened(path) as file:
        mesh = _described(path, file, "mesh", Mesh)
        verify(mesh)
    _read_from[mesh] = path
    return mesh


class StoreResults:
    """Outside `kept_open` it opens the file for each read, so that it holds no handle and no cache."""

    def __init__(self, path: Path, mesh: Mesh) -> None:
        if _read_from.get(mesh) != path and not same_structure(read_mesh(path), mesh):
            raise InputError(path, "this store holds the results of another mesh.", "Name the store alone.")
        self._path, self._mesh, self._stamp = path, mesh, Stamp(path)
        self._absolute = path.absolute()
        self._open: tuple[Any, dict[str, Any], Lock] | None = None
        with _opened(path) as file:
            contents = _described(path, file, "contents", Contents)
            self._has_rotations = file.attrs["format"] >= 2
        self.cases, self.warnings = contents.cases, contents.warnings
        self.stress_request = f"{contents.stress_request} Then convert again."
        self.surface_request = f"{contents.surface_request} Then convert again."
        self.displacement_request = f"{contents.displacement_request} Then convert again."

    @contextmanager
    def kept_open(self) -> Iterator[None]:
        import h5py

        self._stamp.check()
        with _readable(self._absolute):
            self._open = h5py.File(self._absolute, "r", locking=False), {}, Lock()
        try:
            yield
        finally:
            self._open = None  # it closes when its last read ends

    @contextmanager
    def _file(self) -> Iterator[tuple[Any, dict[str, Any]]]:
        """With its tables that are open. HDF5 serves one thread at a time, and is quicker if they take whole turns."""
        self._stamp.check()
        if kept := self._open:
            file, tables, turn = kept
            with turn, _readable(self._absolute):
                yield file, tables
        else:
            with _opened(self._absolute) as file:
                yield file, {}

    def _rows(self, name: str, case: int, wanted: Ints, *shape: int) -> Floats:
        found = np.empty((len(wanted), *shape[1:]))
        if not len(wanted):
            return found
        order = None if (wanted[1:] >= wanted[:-1]).all() else np.argsort(wanted)
        rows = wanted if order is None else wanted[order]
        # One read spans neighbouring chunks, up to a size that keeps its buffer small.
        breaks = np.flatnonzero((np.diff(rows) > CHUNK_ROWS) | (np.diff(rows // _MAX_ROWS) > 0)) + 1
        with self._file() as (file, tables):
            table = tables[name] if name in tables else tables.setdefault(name, _dataset(file, f"results/{name}"))
            if table.shape != (len(self.cases), *shape):
                raise ValueError(f"results/{name} does not fit the mesh")
            for start, stop in pairwise([0, *breaks.tolist(), len(rows)]):
                first, last = int(rows[start]), int(rows[stop - 1])
                values = table[case, first : last + 1].take(rows[start:stop] - first, axis=0)
                found[slice(start, stop) if order is None else order[start:stop]] = values
        return found

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        return self._rows("shell_stress", case, shells, len(self._mesh.shells), 2, 3)

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return self._rows("line_stress", case, lines, len(self._mesh.lines), 2, 3)

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._rows("displacement", case, nodes, len(self._mesh.nodes), 3)

    def rotation(self, case: int, nodes: Ints) -> Floats:
        if not self._has_rotations:
            return np.full((len(nodes), 3), np.nan)
        return self._rows("rotation", case, nodes, len(self._mesh.nodes), 3)

    def loads(self, case: int) -> CaseLoads | None:
        with self._file() as (file, _):
            if not (file.id.links.exists(b"loads") and f"{case}.json".encode() in _member(file, "loads")):
                return None
            loads = _described(self._path, file, f"loads/{case}", CaseLoads)
            verify_loads(loads, self._mesh)
        return loads
