"""A model as points, cells and named arrays: the form that meshio, pyvista and ParaView take.

The cells are the quads, then the triangles, then the line elements.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fepost.arrays import Floats, Ints
from fepost.errors import Note
from fepost.formats.packing import FORMAT, Contents, pack
from fepost.model.mesh import Material, Mesh, Property
from fepost.model.model import SolvedModel
from fepost.model.results import SURFACES, global_tensor, surfaces
from fepost.text import printable

Array = NDArray[Any]
Named = tuple[str, Array]

DESCRIPTION = "fepost"
"""The field array that holds what belongs to no point or cell, as UTF-8 JSON."""
VTK_TYPES = {"line": 3, "triangle": 5, "quad": 9}
_VTK_NAMES = {1: "vertex", 2: "vertex", 3: "line", 5: "triangle", 7: "polygon", 8: "pixel", 9: "quad", 21: "line3"}
_VTK_NAMES |= {22: "triangle6", 23: "quad8", 28: "quad9", 34: "triangle7", 24: "tetra10", 25: "hexahedron20"}
_VTK_NAMES |= {4: "polyline", 6: "triangle strip", 10: "tetra", 12: "hexahedron", 13: "wedge", 14: "pyramid"}


@dataclass
class Grid:
    """What a neutral file holds. Cell arrays run over all the blocks, one after the other."""

    points: Floats
    blocks: list[tuple[str, Ints]]
    """Cells by meshio's name for their type."""
    cell_data: Mapping[str, Array] = field(default_factory=dict)
    point_data: Mapping[str, Array] = field(default_factory=dict)
    """A reader may load an array each time that it is asked for."""
    description: bytes = b""
    components: dict[str, list[str]] = field(default_factory=dict)
    """The names of an array's components, where the file gives them."""
    positions: Ints | None = None
    """Where each cell stands in the file, if the blocks are in another order."""
    in_pieces: bool = False
    """Whether it is made of pieces that each have their own copy of the points between them."""
    tensor6: bool = False
    """Whether six components are those of XDMF's Tensor6: the upper triangle, row by row."""


@dataclass(frozen=True)
class SetArray:
    id: int | None
    name: str
    array: str


@dataclass(frozen=True)
class Description:
    contents: Contents
    kinds: tuple[str, ...]
    instances: tuple[str, ...]
    properties: tuple[Property, ...]
    materials: tuple[Material, ...]
    sets: tuple[SetArray, ...]
    skipped: Mapping[str, int]
    unread: frozenset[str]
    warnings: tuple[Note, ...]


def _shell_order(mesh: Mesh) -> Ints:
    return np.argsort(mesh.is_triangle(slice(None)), kind="stable")


def cell_blocks(mesh: Mesh) -> list[tuple[str, Ints]]:
    triangle = mesh.is_triangle(slice(None))
    nodes = {
        "quad": mesh.shells.nodes[~triangle],
        "triangle": mesh.shells.nodes[triangle, :3],
        "line": mesh.lines.nodes,
    }
    return [(kind, cells) for kind, cells in nodes.items() if len(cells)]


def on_cells(mesh: Mesh, shells: Array | None = None, lines: Array | None = None) -> Array:
    """Values for each shell and each line element, as one array over the cells. What is left out is NaN."""
    if shells is None:
        assert lines is not None
        shells = np.full((len(mesh.shells), *lines.shape[1:]), np.nan, np.result_type(lines, np.float32))
    if lines is None:
        lines = np.full((len(mesh.lines), *shells.shape[1:]), np.nan, np.result_type(shells, np.float32))
    return np.concatenate([shells[_shell_order(mesh)], lines])


def _set_arrays(mesh: Mesh) -> tuple[SetArray, ...]:
    sets: dict[str, SetArray] = {}
    for group in mesh.sets:
        name = f"set:{printable(group.name) or group.id}"
        while name in sets:
            name += "'"
        sets[name] = SetArray(group.id, group.name, name)
    return tuple(sets.values())


def cell_arrays(model: SolvedModel, cases: Sequence[int]) -> Iterator[Named]:
    """The mesh's arrays, and then each case's, one at a time."""
    mesh, shells, lines = model.mesh, model.mesh.shells, model.mesh.lines
    which = on_cells(mesh, shells.property, lines.property).astype(np.int32)
    material_ids = [*(material.id or 0 for material in mesh.materials), 0]
    yield "element_id", on_cells(mesh, shells.numbers.ids, lines.numbers.ids)
    yield "thickness", on_cells(mesh, shells.thickness)
    yield "property_id", np.array([card.id or 0 for card in mesh.properties], np.int64)[which]
    yield "material_id", np.array([material_ids[card.material] for card in mesh.properties], np.int64)[which]
    yield "property_index", which
    yield "kind_index", on_cells(mesh, shells.kind, lines.kind).astype(np.int32)
    if len(lines):
        yield "line_orientation", on_cells(mesh, lines=lines.orientation)
        yield "line_offsets", on_cells(mesh, lines=lines.offsets.reshape(-1, 6))
    for group, named in zip(mesh.sets, _set_arrays(mesh), strict=True):
        members = np.zeros(len(shells), np.uint8), np.zeros(len(lines), np.uint8)
        members[0][group.shells] = members[1][group.lines] = 1
        yield named.array, on_cells(mesh, *members)
    frames = mesh.frames(slice(None)) if cases else np.zeros((0, 3, 3))
    for case in cases:
        name = printable(model.cases[case].id)
        stress = model.shell_stress(case, np.arange(len(shells)))
        for side, values in zip(SURFACES, np.moveaxis(surfaces(stress), 1, 0), strict=True):
            yield f"stress_{side}:{name}", on_cells(mesh, global_tensor(values, frames))
        if (np.isnan(stress[:, 1, 0]) & ~np.isnan(stress[:, 0, 0])).any():
            yield f"stress_mid:{name}", on_cells(mesh, global_tensor(stress[:, 0], frames))
        if len(lines):
            stress = model.line_stress(case, np.arange(len(lines)))
            yield f"stress_axial:{name}", on_cells(mesh, lines=stress[:, :, 0])
            yield f"stress_gradient:{name}", on_cells(mesh, lines=stress[:, :, 1:].reshape(-1, 4))


def point_arrays(model: SolvedModel, cases: Sequence[int]) -> Iterator[Named]:
    yield "node_id", model.mesh.nodes.ids
    for case in cases:
        for name, read in (("displacement", model.displacement), ("rotation", model.rotation)):
            values = read(case, np.arange(len(model.mesh.nodes)))
            if not np.isnan(values).all():
                yield f"{name}:{printable(model.cases[case].id)}", values


def description(model: SolvedModel, units: str | None) -> Array:
    """The DESCRIPTION of a model whose numbers are in `units`."""
    mesh = model.mesh
    shared = {
        name: getattr(mesh, name) for name in ("kinds", "properties", "materials", "skipped", "unread", "warnings")
    }
    described = Description(Contents.of(model, units), instances=mesh.nodes.instances, sets=_set_arrays(mesh), **shared)
    return np.frombuffer(json.dumps({"format": FORMAT, **pack(described, "", {})}).encode(), np.uint8).copy()


def vtk_cells(blocks: Sequence[tuple[str, Ints]]) -> tuple[Ints, Ints, Ints]:
    """VTK's connectivity, the end of each cell in it, and each cell's type."""
    counts = [len(nodes) for _, nodes in blocks]
    sizes = np.repeat(np.array([nodes.shape[1] for _, nodes in blocks], np.int64), counts)
    types = np.repeat(np.array([VTK_TYPES[kind] for kind, _ in blocks], np.uint8), counts)
    return np.concatenate([np.zeros(0, np.int64), *(nodes.ravel() for _, nodes in blocks)]), np.cumsum(sizes), types


def vtk_blocks(nodes: Ints, offsets: Ints, types: Ints, ghosts: Array | None) -> tuple[list[tuple[str, Ints]], Ints]:
    """VTK's cells as a block for each type and size, and where each of the blocks' cells stood."""
    shapes = np.diff(offsets) * 256 + types
    if ghosts is not None:
        shapes[np.asarray(ghosts) & 1 > 0] = -1  # another piece's cell, repeated
    blocks, rows = [], [np.zeros(0, int)]
    for shape in np.unique(shapes[shapes >= 0]).tolist():
        size, kind = divmod(shape, 256)
        rows.append(np.flatnonzero(shapes == shape))
        blocks.append((_VTK_NAMES.get(kind, f"VTK type {kind}"), nodes[offsets[rows[-1], None] + np.arange(size)]))
    return blocks, np.concatenate(rows)


def _grid(model: SolvedModel, cases: Iterable[int | str] | None) -> Grid:
    chosen = range(len(model.cases)) if cases is None else [model.case(name) for name in cases]
    return Grid(
        model.mesh.xyz.copy(),
        [(kind, nodes.copy()) for kind, nodes in cell_blocks(model.mesh)],
        dict(cell_arrays(model, chosen)),
        {name: values.copy() for name, values in point_arrays(model, chosen)},
        description(model, model.units.working).tobytes(),
    )


def to_meshio(model: SolvedModel, cases: Iterable[int | str] | None = None) -> Any:
    """The model as a `meshio.Mesh`, with the results of these load cases, or of all.

    A model that was read with units comes in N, mm and MPa.
    """
    import meshio

    grid = _grid(model, cases)
    ends = np.cumsum([len(nodes) for _, nodes in grid.blocks])[:-1]
    cell_data = {name: np.split(values, ends) for name, values in grid.cell_data.items()}
    field_data = {DESCRIPTION: np.frombuffer(grid.description, np.uint8).copy()}
    return meshio.Mesh(grid.points, grid.blocks, grid.point_data, cell_data, field_data)


def to_pyvista(model: SolvedModel, cases: Iterable[int | str] | None = None) -> Any:
    """The same as a `pyvista.UnstructuredGrid`."""
    import pyvista

    grid = _grid(model, cases)
    nodes, ends, types = vtk_cells(grid.blocks)
    sizes = np.diff(ends, prepend=0)
    made = pyvista.UnstructuredGrid(np.insert(nodes, ends - sizes, sizes), types, grid.points)
    for into, arrays in ((made.cell_data, grid.cell_data), (made.point_data, grid.point_data)):
        for name, values in arrays.items():
            into.set_array(values, name)
    made.field_data[DESCRIPTION] = np.frombuffer(grid.description, np.uint8).copy()
    return made
