"""The results in a neutral file, for its own mesh or for another file's of the same structure."""

import numpy as np

from fepost.arrays import Floats, Ints, dot, length
from fepost.errors import InputError, Note, listed
from fepost.formats.grid_mesh import GridMesh
from fepost.model.fields import COMPONENTS, OF_CASES, OF_MESH, component
from fepost.model.held import HeldResults, from_surfaces
from fepost.model.mesh import Mesh, Numbering
from fepost.model.results import LoadCase
from fepost.text import printable

_SIDES = ("stress_top", "stress_bottom", "stress_mid")
_IN_TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_SWAPPED = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]
_TENSOR6 = ("xx", "xy", "xz", "yy", "yz", "zz")
_OUT_OF_PLANE = 0.25
"""The share of a tensor that may lie out of its shell's plane, as transverse shear does."""
_ANOTHER_MESH = "Name files of one and the same undeformed mesh."


def _matched(what: str, numbers: Numbering, here: Floats, other: Numbering, there: Floats, size: float) -> Ints:
    """The other mesh's index of each of ours: by number if those are in the same places, else by place."""
    found = other.locate(numbers.ids)
    if (found >= 0).all() and (length(there[found] - here) <= 1e-5 * size).all():
        return found
    from scipy.spatial import KDTree

    distance, nearest = map(np.asarray, KDTree(there).query(here, k=2))
    if len(faulty := np.flatnonzero((distance[:, 0] > 1e-5 * size) | (distance[:, 1] <= 2 * distance[:, 0]))):
        raise InputError("", f"its {what} {numbers.label(faulty[0])} is not one {what} of the mesh.", _ANOTHER_MESH)
    return nearest[:, 0]


class _Reader:
    def __init__(self, source: GridMesh, mesh: Mesh) -> None:
        self.source, self.mesh, file_mesh = source, mesh, source.mesh
        self.size = float(np.abs(mesh.xyz).max(initial=0))
        self.shells: Ints = np.arange(len(file_mesh.shells))
        if mesh is not file_mesh and len(file_mesh.shells):
            self.shells = _matched(
                "shell", file_mesh.shells.numbers, file_mesh.centres, mesh.shells.numbers, mesh.centres, self.size
            )
            given, known = file_mesh.shells.thickness, mesh.shells.thickness[self.shells]
            if len(faulty := np.flatnonzero(np.abs(given - known) > 2e-3 * known)):
                odd = faulty[0]
                label = file_mesh.shells.numbers.label(odd)
                cause = f"its shell {label} is {given[odd]:g} thick, and {known[odd]:g} in the mesh."
                raise InputError("", cause, _ANOTHER_MESH)
        self.frames = mesh.frames(self.shells)
        self.turned = dot(self.frames[:, 2], file_mesh.frames(slice(None))[:, 2]) < 0
        self.remarks: dict[str, list[str]] = {}

    def remark(self, reason: str, name: str) -> None:
        self.remarks.setdefault(reason, []).append(f'"{name}"')

    def _tensor(self, name: str) -> Floats:
        """(n, 6) in the order of COMPONENTS."""
        source = self.source
        named = [component(word) for word in source.grid.components.get(name, ())]
        is_named = set(named) >= set(COMPONENTS) and len(named) != 9
        values = source.at_centres(name, (len(named),) if is_named else (6, 9), source.shells)
        if name not in source.grid.cell_data:
            reason = (
                "stress is given at points, so each shell has the mean of its corners. Where a writer has averaged "
                "across plates that meet, that spoils a hot spot: export stress on the cells."
            )
            self.remark(reason, name)
        if values.shape[1] == 9:
            full = values.reshape(-1, 3, 3)
            if (np.abs(full - full.swapaxes(1, 2)) > 1e-3 * np.abs(values[np.isfinite(values)]).max(initial=0)).any():
                raise InputError(
                    "", f'the array "{name}" is not a symmetric tensor.', "Give Cauchy stress, row by row."
                )
            return values[:, [0, 4, 8, 1, 5, 2]]
        if source.grid.tensor6 and not source.fields.order:
            return self._from_tensor6(name, values)
        order = list(source.fields.order or (named if is_named else COMPONENTS))
        return values[:, [order.index(word) for word in COMPONENTS]]

    def _from_tensor6(self, name: str, values: Floats) -> Floats:
        """meshio marks any six columns as a Tensor6, whatever their order. The shells' planes may show the order."""
        as_stated = values[:, [_TENSOR6.index(word) for word in COMPONENTS]]
        finite = np.where(np.isfinite(values).all(axis=1, keepdims=True), [as_stated, values], 0.0)
        out_of_plane = np.einsum("knij,nj->kni", finite[..., _IN_TENSOR], self.frames[:, 2])
        stated_off, other_off = length(out_of_plane).sum(axis=1)
        small = 1e-3 * length(finite[0]).sum()
        if stated_off > small and other_off < 0.2 * stated_off:
            reason = (
                f"in XDMF's order, {', '.join(_TENSOR6)}, stress would lie out of the shells' planes. It was read as "
                f"{', '.join(COMPONENTS)}, which puts it in them. Give order in [model.fields] to confirm that."
            )
            self.remark(reason, name)
            return values
        if other_off <= stated_off + small and not np.allclose(*finite):
            reason = (
                f"stress was read in XDMF's order, {', '.join(_TENSOR6)}. Some writers put {', '.join(COMPONENTS)}, "
                "which would fit these shells too. Give order in [model.fields] to confirm it."
            )
            self.remark(reason, name)
        return as_stated

    def _in_plane(self, name: str | None) -> Floats:
        if name is None:
            return np.full((len(self.shells), 3), np.nan)
        values = self._tensor(name)
        values[np.isinf(values)] = np.nan
        x, y, normal = np.moveaxis(self.frames, 1, 0)
        tensor = values[:, _IN_TENSOR]
        on_x, on_y, outside = (np.einsum("nij,nj->ni", tensor, axis) for axis in (x, y, normal))
        off, size = np.nan_to_num(length(outside)), np.nan_to_num(length(tensor.reshape(-1, 9)))
        swapped = np.nan_to_num(length(np.einsum("nij,nj->ni", values[:, _SWAPPED], normal)))
        if off.sum() > 1e-3 * size.sum() and swapped.sum() < 0.2 * off.sum():
            reason = (
                "stress lies out of the shells' planes, and would lie in them with yz and xz swapped. If the writer "
                'has that order, give order = ["xx", "yy", "zz", "xy", "xz", "yz"] in [model.fields].'
            )
            self.remark(reason, name)
        elif (off > _OUT_OF_PLANE * np.maximum(size, 0.2 * size.max(initial=0))).any():
            reason = (
                f"some shells have over {_OUT_OF_PLANE:.0%} of their stress out of their plane, and that part is not "
                f"used. Check that the tensors are in global axes, in the order {', '.join(COMPONENTS)}."
            )
            self.remark(reason, name)
        return np.stack([dot(x, on_x), dot(y, on_y), dot(y, on_x)], axis=-1)

    def shell_stress(self, names: list[str | None]) -> tuple[Ints, Floats]:
        if sum(name is not None for name in names) == 1 and names[2] is None:
            self.remark(
                "one surface alone gives no stress: give both stress_top and stress_bottom.", str(names[0] or names[1])
            )
        stress = from_surfaces(*map(self._in_plane, names))
        stress[self.turned, 1] *= -1
        return self.shells, stress

    def line_stress(self, name: str) -> tuple[Ints, Floats]:
        source, mesh, file_mesh = self.source, self.mesh, self.source.mesh
        lines: Ints = np.arange(len(file_mesh.lines))
        stress = np.full((len(lines), 2, 3), np.nan)
        stress[:, :, 0] = source.at_centres(name, (1, 2), source.lines)
        if (gradient := name.replace("stress_axial", "stress_gradient")) != name and gradient in source.grid.cell_data:
            stress[:, :, 1:] = source.at_centres(gradient, (4,), source.lines).reshape(-1, 2, 2)
        else:
            stress[length(file_mesh.lines.orientation) == 0, :, 1:] = 0
        if mesh is not file_mesh and len(lines):
            ends, others = file_mesh.xyz[file_mesh.lines.nodes], mesh.xyz[mesh.lines.nodes]
            here, there = ends.mean(axis=1), others.mean(axis=1)
            lines = _matched("line element", file_mesh.lines.numbers, here, mesh.lines.numbers, there, self.size)
            backwards = dot(ends[:, 1] - ends[:, 0], others[lines, 1] - others[lines, 0]) < 0
            stress[backwards] = stress[backwards, ::-1]
            alike = np.isclose(file_mesh.lines.orientation, mesh.lines.orientation[lines]).all(axis=1)
            stress[backwards | ~alike, :, 1:] = np.nan
        return lines, stress

    def on_nodes(self, name: str, widths: tuple[int, ...]) -> tuple[Ints, Floats]:
        mesh, file_mesh = self.mesh, self.source.mesh
        values = self.source.values(name, widths, on_points=True)[self.source.node_rows].astype(float)
        values = np.pad(values, ((0, 0), (0, max(3 - values.shape[1], 0))))
        if mesh is file_mesh:
            return np.arange(len(values)), values
        used = np.unique(np.concatenate([file_mesh.shells.nodes.ravel(), file_mesh.lines.nodes.ravel()]))
        numbers = Numbering(file_mesh.nodes.ids[used], file_mesh.nodes.instances)
        return _matched("node", numbers, file_mesh.xyz[used], mesh.nodes, mesh.xyz, self.size), values[used]


def grid_results(source: GridMesh, mesh: Mesh) -> HeldResults:
    """Every load case that the file's arrays name."""
    arrays = {key: source.fields.find(key, source.arrays) for key in OF_CASES}
    if "rotation" not in source.fields.names:  # other programs use this name for other things too
        found, points = arrays["rotation"].items(), source.grid.point_data
        vectors = {name for _, name in found if name in points and points[name].shape[1:] == (3,)}
        arrays["rotation"] = {case: name for case, name in found if name in vectors and case in arrays["displacement"]}
    remedy = "Give the cell arrays stress_top and stress_bottom, or name yours in [model.fields]"
    results = HeldResults(
        f"{remedy}. Line elements need stress_axial.",
        f"{remedy}.",
        "Give the point array displacement, or name yours in [model.fields].",
    )
    known: dict[str, LoadCase] = {}
    names = list(dict.fromkeys(name for found in arrays.values() for name in found))
    if source.description:
        contents = source.description.contents
        known = {printable(case.id).strip(): case for case in contents.cases}
        results.warnings += contents.warnings
        for what in ("stress_request", "surface_request", "displacement_request"):
            setattr(results, what, f"{getattr(contents, what)} Then convert again.")
    elif not any(arrays[key] for key in OF_CASES if key.startswith("stress")):
        of_mesh = set(map(source.name_of, OF_MESH))
        if others := [f'"{name}"' for name in source.arrays if name not in of_mesh and not name.startswith("set:")]:
            reason = f"none of its arrays is known as a stress: {listed(others, 12)}. {remedy}."
            results.warnings.append(Note(source.place, reason))
    if not names:
        return results
    source.fields.require(OF_CASES, source.arrays)
    reader = _Reader(source, mesh)
    for index, name in enumerate([*(name for name in known if name in names), *(n for n in names if n not in known)]):
        results.cases.append(known.get(name, LoadCase(name)))
        if any(sides := [arrays[key].get(name) for key in _SIDES]):
            results.hold("shell", index, *reader.shell_stress(sides))
        if name in arrays["stress_axial"]:
            results.hold("line", index, *reader.line_stress(arrays["stress_axial"][name]))
        if name in arrays["displacement"]:
            nodes, values = reader.on_nodes(arrays["displacement"][name], (2, 3, 6))
            results.hold("node", index, nodes, values[:, :3])
            if values.shape[1] == 6:
                results.hold("rotation", index, nodes, values[:, 3:])
        if name in arrays["rotation"]:
            results.hold("rotation", index, *reader.on_nodes(arrays["rotation"][name], (3,)))
    results.warnings += [
        Note(f"{source.place}, {listed(named, 2)}", reason) for reason, named in reader.remarks.items()
    ]
    return results
