"""Loads a neutral file with fepost's own reader of VTU or with meshio, and with pyvista where those fail.

On a damaged file, some of meshio's parsers never return and VTK's may crash. So all but the readers of VTU and XDMF
run in a child process, which is this module.
"""

import io
import pickle
import re
import subprocess
import sys
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from fepost.errors import InputError
from fepost.formats.grid import Grid
from fepost.formats.in_memory import meshio_grid, pyvista_grid
from fepost.model.reading import HEAD_BYTES
from fepost.text import read_bytes
from fepost_readers.meshes import format_of
from fepost_readers.meshes.unpacking import claims_too_much, too_large
from fepost_readers.meshes.vtu import read_vtu

_VTK_READERS = {"vtk": ".vtk", "vtkhdf": ".vtkhdf", "UnstructuredGrid": ".vtu", "PUnstructuredGrid": ".pvtu"}
_VTK_READERS |= {"PolyData": ".vtp", "PPolyData": ".pvtp", "vtkMultiBlockDataSet": ".vtm", "StructuredGrid": ".vts"}
_SECONDS, _SECONDS_FOR_MB = 60, 5
"""How long a child may take: about twenty times what the slowest parser needs."""


class _Failed(Exception):
    pass


def load(path: Path) -> Grid:
    head = read_bytes(path, HEAD_BYTES)
    form = format_of(head)
    named = re.search(rb"<VTKFile[^>]*?\stype\s*=\s*.(\w+)", head)
    extension = _VTK_READERS.get(named[1].decode() if named else form)
    if form == "vtk-xml" and not extension:
        remedy = "Name its .vtu files, one for each load case, or save it as an unstructured grid."
        raise InputError(path, "this VTK file is a collection, or a grid without shells.", remedy)
    if (named or form == "xdmf") and not re.search(rb"</(VTKFile|Xdmf)\s*>", _tail(path)):
        raise InputError(path, "the file is cut short.", "Check that it was written and copied whole.")
    attempts = [] if form in ("vtk-xml", "vtkhdf") else [("fepost" if form == "vtu" else "meshio", form)]
    if extension:
        attempts.append(("pyvista", extension))
    failures = []
    for library, how in attempts:
        try:
            return _attempt(path, library, how) if how in ("vtu", "xdmf") else _in_child(path, library, how)
        except _Failed as failure:
            failures.append(f"{library}: {' '.join(str(failure).split())[:200]}")
    remedy = "Check that it was copied whole, with any files that it names, or save it again as .vtu from ParaView."
    raise InputError(path, f"the file is damaged, or of a form that cannot be read ({'; '.join(failures)}).", remedy)


def _tail(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - HEAD_BYTES, 0))
        return file.read()


def _attempt(path: Path, library: str, how: str) -> Grid:
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said), warnings.catch_warnings(action="ignore"):
            if claims_too_much(path, read_bytes(path, HEAD_BYTES)):
                raise too_large(path)
            if library == "fepost":
                return read_vtu(path)
            grid = _with_meshio(path, how) if library == "meshio" else _with_pyvista(path, how)
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # the parsers raise whatever comes up
        raise _Failed(str(error) or said.getvalue() or type(error).__name__) from None
    if library == "meshio" and re.search("skip|cannot handle|corrupt|not closed", said.getvalue(), re.IGNORECASE):
        raise _Failed(said.getvalue())
    return grid


def _in_child(path: Path, library: str, how: str) -> Grid:
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "grid")
        # -P keeps the current folder off the import path.
        command = [sys.executable, "-P", "-m", __name__, str(path.absolute()), library, how, str(answer)]
        try:
            seconds = _SECONDS + _SECONDS_FOR_MB * path.stat().st_size / 1e6
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds, check=True)
        except subprocess.TimeoutExpired:
            raise _Failed("its parser did not finish") from None
        except subprocess.CalledProcessError as error:
            raise _Failed(f"its parser stopped with status {error.returncode}") from None
        found = pickle.loads(answer.read_bytes())  # what this module wrote a moment ago, in a private folder
    if isinstance(found, str):
        raise _Failed(found)
    if isinstance(found, InputError):
        raise found
    return found


def _with_meshio(path: Path, form: str) -> Grid:
    tensor6 = form == "xdmf" and b"tensor6" in read_bytes(path).lower()
    if form == "xdmf" and re.search(rb"CollectionType\s*=\s*.Temporal", read_bytes(path)):
        return replace(meshio_grid(_time_series(path)), tensor6=tensor6)
    if form == "vtk" and b"COMPONENT_NAMES" in read_bytes(path):
        raise _Failed("it drops the names of components")
    grid = meshio_grid(import_module(f"meshio.{form}").read(str(path)))
    if form == "vtk":
        grid.cell_data, grid.point_data = (
            {unquote(name): values for name, values in arrays.items()} for arrays in (grid.cell_data, grid.point_data)
        )
    return replace(grid, tensor6=tensor6)


def _time_series(path: Path) -> Any:
    """Each step becomes a load case, numbered from 1."""
    import meshio

    with meshio.xdmf.TimeSeriesReader(str(path)) as series:
        mesh = meshio.Mesh(*series.read_points_cells())
        steps = [series.read_data(step)[1:] for step in range(series.num_steps)]
    for number, step in enumerate(steps, 1):
        for into, arrays in zip((mesh.point_data, mesh.cell_data), step, strict=True):
            into |= {f"{name}:{number}": values for name, values in arrays.items()}
    return mesh


def _with_pyvista(path: Path, extension: str) -> Grid:
    import pyvista

    with pyvista.VtkErrorCatcher(send_to_logging=False) as caught:
        data = pyvista.get_reader(path, force_ext=extension).read()
    if caught.events:
        raise _Failed(re.sub(r"^.*?\(0x\w+\):\s*", "", caught.events[0].alert, flags=re.DOTALL))
    grid = pyvista_grid(data)
    grid.in_pieces |= extension != ".vtk" and len(re.findall(rb"<Piece\s", read_bytes(path))) > 1
    return grid


if __name__ == "__main__":
    result: Grid | str | InputError
    try:
        result = _attempt(Path(sys.argv[1]), *sys.argv[2:4])
    except _Failed as failure:
        result = str(failure)
    except InputError as refusal:
        result = refusal
    Path(sys.argv[4]).write_bytes(pickle.dumps(result))
