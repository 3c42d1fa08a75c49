"""Models from the meshes of meshio and pyvista."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fepost.errors import InputError, located
from fepost.formats.grid import DESCRIPTION, Grid, vtk_blocks
from fepost.formats.grid_mesh import GridMesh
from fepost.formats.grid_results import grid_results
from fepost.model.fields import Fields
from fepost.model.model import SolvedModel
from fepost.model.reading import number_cases
from fepost.model.results import Results
from fepost.model.units import AS_IN_FILE, Units


def _description(field_data: Any) -> bytes:
    return np.asarray(field_data[DESCRIPTION]).astype(np.uint8).tobytes() if DESCRIPTION in field_data else b""


def meshio_grid(mesh: Any) -> Grid:
    """A `meshio.Mesh`. Its cell sets, and the groups of Gmsh and MED, become arrays."""
    starts = np.cumsum([0, *(len(block) for block in mesh.cells)])
    cell_data = {
        name: np.concatenate([np.reshape(block, (len(block), -1)) for block in blocks if len(block)])
        for name, blocks in mesh.cell_data.items()
        if any(map(len, blocks))
    }
    for name, blocks in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            inside = cell_data[f"set:{name}"] = np.zeros(starts[-1], np.uint8)
            for start, members in zip(starts, blocks, strict=False):
                inside[start + np.asarray([] if members is None else members, np.int64)] = 1
    if "gmsh:physical" in cell_data:
        dimensions = np.repeat([block.dim for block in mesh.cells], np.diff(starts))
        for name, tag in mesh.field_data.items():
            if np.shape(tag) == (2,):
                cell_data[f"set:{name}"] = (cell_data["gmsh:physical"][:, 0] == tag[0]) & (dimensions == tag[1])
    for family, names in getattr(mesh, "cell_tags", {}).items() if "cell_tags" in cell_data else ():
        for name in names:
            cell_data[f"set:{name}"] = cell_data.get(f"set:{name}", False) | (cell_data["cell_tags"][:, 0] == family)
    point_data = {name: np.asarray(values) for name, values in mesh.point_data.items()}
    blocks = [(block.type, block.data) for block in mesh.cells if len(block)]
    return Grid(mesh.points, blocks, cell_data, point_data, _description(mesh.field_data))


def pyvista_grid(data: Any) -> Grid:
    """Any of pyvista's data sets. Normals follow from the order of the corners, never from a filter."""
    import pyvista

    in_pieces, described = isinstance(data, pyvista.MultiBlock), _description(data.field_data)
    grid = data.combine() if in_pieces else data.cast_to_unstructured_grid()
    nodes, types = np.asarray(grid.cell_connectivity), np.asarray(grid.celltypes)
    offsets = np.asarray(pyvista.convert_array(grid.GetCells().GetOffsetsArray())) if grid.n_cells else np.zeros(1, int)
    blocks, order = vtk_blocks(nodes, offsets, types, grid.cell_data.get("vtkGhostType"))
    components = {}
    for arrays in (grid.GetPointData(), grid.GetCellData()):
        for array in map(arrays.GetAbstractArray, range(arrays.GetNumberOfArrays())):
            if array.HasAComponentName():
                names = map(array.GetComponentName, range(array.GetNumberOfComponents()))
                components[array.GetName()] = [name or "" for name in names]
    cell_data = {name: np.array(values)[order] for name, values in grid.cell_data.items()}
    point_data = {name: np.array(values) for name, values in grid.point_data.items()}
    return Grid(np.array(grid.points), blocks, cell_data, point_data, described, components, order, in_pieces)


def _model(grids: Sequence[Grid], units: str | None, fields: Mapping[str, Any] | None) -> SolvedModel:
    if not grids:
        raise InputError("", "no mesh is given.", "Give one, or one for each load case.")
    system, names = Units.named(units) if units else None, Fields.given(fields)
    sources: list[GridMesh] = []
    results: dict[Path, Results] = {}
    for number, grid in enumerate(grids, 1):
        with located(place := f"mesh {number}"):
            sources.append(GridMesh(place, grid, names, system))
            sources[0].require_named()
            results[Path(place)] = grid_results(sources[-1], sources[0].mesh)
    number_cases(results)
    return SolvedModel(sources[0].mesh, results, (), system or AS_IN_FILE)


def from_meshio(*meshes: Any, units: str | None = None, fields: Mapping[str, Any] | None = None) -> SolvedModel:
    """A model from a `meshio.Mesh` with the arrays that a VTU file would have, or from one for each load case.

    `units` and `fields` are those of `fepost.read`. A job takes the model as its `model`.
    """
    return _model([meshio_grid(mesh) for mesh in meshes], units, fields)


def from_pyvista(*meshes: Any, units: str | None = None, fields: Mapping[str, Any] | None = None) -> SolvedModel:
    """The same as `from_meshio`, for pyvista's data sets."""
    return _model([pyvista_grid(mesh) for mesh in meshes], units, fields)
