"""Writes VTU files array by array, so that memory does not grow with their number."""

import base64
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO
from xml.sax.saxutils import quoteattr

import numpy as np

from fepost.formats.grid import (
    DESCRIPTION,
    Array,
    Named,
    cell_arrays,
    cell_blocks,
    description,
    point_arrays,
    vtk_cells,
)
from fepost.formats.packing import single
from fepost.model.mesh import Mesh
from fepost.model.model import SolvedModel
from fepost.text import printable
from fepost.work import chunks

UNITS_REMARK = "fepost units: "
"""Stands in a comment at the top, where it can be found without reading the file."""

_BLOCK_BYTES = 1 << 20
_RESULTS = ("stress", "displacement", "rotation")


def write_model(model: SolvedModel, units: str, path: Path) -> None:
    """Write a model whose numbers are in `units` with all its results, so that fepost can read it back."""
    cases = range(len(model.cases))

    def compact(arrays: Iterable[Named]) -> Iterable[Named]:
        return ((name, single(values) if name.startswith(_RESULTS) else values) for name, values in arrays)

    cells, points = compact(cell_arrays(model, cases)), compact(point_arrays(model, cases))
    write_vtu(path, model.mesh, units, cells, points, [(DESCRIPTION, description(model, units))])


def write_vtu(
    path: Path, mesh: Mesh, units: str, cells: Iterable[Named], points: Iterable[Named], fields: Iterable[Named] = ()
) -> None:
    """Write a mesh with any arrays over its cells, as `on_cells` orders them, and over its nodes."""
    with path.open("wb") as file:

        def section(tag: str, arrays: Iterable[Named]) -> None:
            file.write(f"<{tag}>\n".encode())
            for name, values in arrays:
                _write_array(file, name, values)
            file.write(f"</{tag}>\n".encode())

        file.write(
            b'<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
            b'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">\n'
        )
        file.write(f"<!-- {UNITS_REMARK}{units} -->\n<UnstructuredGrid>\n".encode())
        section("FieldData", fields)
        counts = f'NumberOfPoints="{len(mesh.nodes)}" NumberOfCells="{len(mesh.shells) + len(mesh.lines)}"'
        file.write(f"<Piece {counts}>\n".encode())
        section("Points", [("Points", mesh.xyz)])
        section("Cells", zip(("connectivity", "offsets", "types"), vtk_cells(cell_blocks(mesh)), strict=True))
        section("PointData", points)
        section("CellData", cells)
        file.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _write_array(file: BinaryIO, name: str, values: Array) -> None:
    values = np.ascontiguousarray(values, np.uint8 if values.dtype == bool else values.dtype.newbyteorder("<"))
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind] + str(8 * values.itemsize)
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    head = f'<DataArray type="{kind}" Name={quoteattr(printable(name))} NumberOfTuples="{len(values)}"{width}'
    data = values.ravel().view(np.uint8)
    blocks = [zlib.compress(data[part].tobytes(), 1) for part in chunks(len(data), _BLOCK_BYTES)]
    sizes = np.array([len(blocks), _BLOCK_BYTES, len(data) % _BLOCK_BYTES, *map(len, blocks)], "<u8")
    file.write(f'{head} format="binary">'.encode())
    file.writelines([base64.b64encode(sizes.tobytes()), base64.b64encode(b"".join(blocks)), b"</DataArray>\n"])
