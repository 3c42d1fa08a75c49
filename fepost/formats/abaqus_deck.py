"""A driven model as a deck for Abaqus/Standard or for CalculiX, with a static step for each load set."""

from collections.abc import Iterator

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.formats.abaqus_cards import ABAQUS_OUTPUT, node_lines, number_set, steps
from fepost.formats.driven_model import UNITS, DrivenModel, comment, groups, origin, section_values
from fepost.formats.mid_nodes import with_mid_nodes
from fepost.model.mesh import Material, Mesh, Property

RIGID_IN_SHEAR = 10.0
"""The shear area, over the area, of a beam that the parent's solver took as rigid in shear."""
_SHELL_TYPES = {4: "S4", 3: "S3", 8: "S8R", 6: "S6"}
_ABAQUS_OUTPUT = f"*EL FILE, ELSET=READ, DIRECTIONS=YES\nS\n*NODE FILE\nU\n{ABAQUS_OUTPUT}"
_CALCULIX_OUTPUT = "*EL PRINT, ELSET=READ, GLOBAL=YES\nS\n*NODE PRINT, NSET=NALL\nU"


def deck(model: DrivenModel, calculix: bool) -> Iterator[str]:
    """The deck's lines."""
    if calculix:
        model, middles, tied = with_mid_nodes(model)
    else:
        middles, tied = np.full(model.mesh.shells.nodes.shape, -1), np.zeros((0, 3), np.int64)
    mesh = model.mesh
    yield from model.heading("**")
    yield from ("*HEADING", "SUBMODEL", *node_lines(mesh, UNITS, np.arange(len(mesh.nodes))))
    yield f"*NSET, NSET=NALL, GENERATE\n1, {len(mesh.nodes)}, 1"
    for number in np.union1d(mesh.material_of(mesh.shells), mesh.material_of(mesh.lines)).tolist():
        material = mesh.materials[number]
        yield f"*MATERIAL, NAME=M{number + 1}\n*ELASTIC\n{_row(material.youngs_modulus, material.poissons_ratio)}"
    yield from _shells(mesh, middles)
    yield from _lines(mesh, calculix)
    trusses = (length(mesh.lines.orientation) == 0) & (not calculix)
    read = np.append(mesh.shells.numbers.ids, mesh.lines.numbers.ids[trusses])
    yield from number_set("ELSET", "READ", read.astype(str).tolist())
    if len(model.links):
        yield "** The shells of a stiffener end here, and its beam goes on."
        yield from _equations(model) if calculix else _rigid_beams(model)
    if len(tied):
        yield "** Where a quadratic shell meets a linear one, its side stays straight.\n*EQUATION"
    for middle, a, b in mesh.nodes.ids[tied].tolist():
        yield from (f"3\n{middle}, {axis}, 2., {a}, {axis}, -1., {b}, {axis}, -1." for axis in (1, 2, 3))
    nodes, counts = mesh.nodes.ids[model.driven].tolist(), model.freedoms().tolist()
    for case, motion in zip(model.sets, model.motion.tolist(), strict=True):
        lines = [
            f"{node}, {freedom}, {freedom}, {value:.8E}"
            for node, count, values in zip(nodes, counts, motion, strict=True)
            for freedom, value in enumerate(values[:count], 1)
        ]
        output = _CALCULIX_OUTPUT if calculix else _ABAQUS_OUTPUT
        yield from steps(mesh, UNITS, [case], "\n".join(["*BOUNDARY", *lines, output]))


def _row(*values: float) -> str:
    return ", ".join(f"{value + 0.0:.8E}" for value in values)


def _elements(kind: str, name: str, numbers: Ints, nodes: Ints) -> Iterator[str]:
    if len(numbers):
        yield f"*ELEMENT, TYPE={kind}, ELSET={name}"
    yield from (", ".join(map(str, row)) for row in np.column_stack([numbers, nodes]).tolist())


def _shells(mesh: Mesh, middles: Ints) -> Iterator[str]:
    shells, nodes = mesh.shells, np.hstack([mesh.shells.nodes, middles])
    used = nodes >= 0
    used[mesh.is_triangle(slice(None)), 3] = False
    for number, rows in enumerate(groups(shells.property, shells.thickness), 1):
        entry = mesh.properties[shells.property[rows[0]]]
        yield comment("**", origin(entry))
        for count, kind in _SHELL_TYPES.items():
            some = rows[used[rows].sum(axis=1) == count]
            corners = mesh.nodes.ids[nodes[some][used[some]].reshape(-1, count)]
            yield from _elements(kind, f"SHELLS{number}", shells.numbers.ids[some], corners)
        yield f"*SHELL SECTION, ELSET=SHELLS{number}, MATERIAL=M{entry.material + 1}\n{_row(shells.thickness[rows[0]])}"


def _lines(mesh: Mesh, calculix: bool) -> Iterator[str]:
    """A section holds its beams' axes and offset. Its axis 2 is our y, and its axis 1 is against our z."""
    lines = mesh.lines
    axes = np.nan_to_num(mesh.line_frames(np.arange(len(lines))))
    across = np.stack([-axes[:, 2], axes[:, 1]], axis=1)
    offsets = np.einsum("nij,nj->ni", across, lines.offsets.mean(axis=1))
    is_spring = calculix & (length(lines.orientation) == 0)
    spans = length(np.diff(mesh.xyz[lines.nodes], axis=1)[:, 0])
    kinds = groups(lines.property, across.reshape(-1, 6) / 10, offsets / 1000, is_spring * spans / 100)
    for number, rows in enumerate(kinds, 1):
        first, name = rows[0], f"LINES{number}"
        entry, bends = mesh.properties[lines.property[first]], across[first].any()
        material, area = mesh.materials[entry.material], section_values(entry)[0]
        yield comment("**", origin(entry))
        kind = "B31" if bends else "SPRINGA" if calculix else "T3D2"
        yield from _elements(kind, name, lines.numbers.ids[rows], mesh.nodes.ids[lines.nodes[rows]])
        if bends:
            section = _rectangle if calculix else _general_section
            yield from section(material, entry, name, across[first], offsets[first])
        elif calculix:  # its trusses can spin about their axes
            yield f"*SPRING, ELSET={name}\n\n{_row(material.youngs_modulus * area / spans[first])}"
        else:
            yield f"*SOLID SECTION, ELSET={name}, MATERIAL=M{entry.material + 1}\n{_row(area)}"


def _general_section(material: Material, entry: Property, name: str, across: Floats, offset: Floats) -> Iterator[str]:
    area, about_z, about_y, product, torsion, *shear_areas = section_values(entry).tolist()
    shear_modulus = material.youngs_modulus / (2 + 2 * material.poissons_ratio)
    yield f"*BEAM GENERAL SECTION, ELSET={name}, SECTION=GENERAL"
    yield from (_row(area, about_z, -product, about_y, torsion), _row(*across[0]))
    yield _row(material.youngs_modulus, shear_modulus)
    yield from ("*CENTROID", _row(*offset), "*SHEAR CENTER", _row(*offset))
    if all(shear_areas):
        yield from ("*TRANSVERSE SHEAR STIFFNESS", _row(*(shear_modulus * part for part in shear_areas)))


def _rectangle(material: Material, entry: Property, name: str, across: Floats, offset: Floats) -> Iterator[str]:
    """CalculiX makes a beam a solid rectangle, whose sections cannot warp.

    This one has the section's area and larger moment of inertia. Its two shear moduli give it the section's stiffness
    in shear along its depth, and in torsion.
    """
    area, about_z, about_y, _, torsion, along_y, along_z = section_values(entry).tolist()
    modulus, upright = material.youngs_modulus, about_z >= about_y
    shear_modulus, depth = modulus / (2 + 2 * material.poissons_ratio), np.sqrt(12 * max(about_z, about_y) / area)
    width = area / depth
    deep = shear_modulus * ((along_y if upright else along_z) / area or RIGID_IN_SHEAR)
    wide = max(12 * shear_modulus * torsion / area - deep * width**2, shear_modulus * width**2 / 10) / depth**2
    size, shear = ((width, depth), (wide, deep)) if upright else ((depth, width), (deep, wide))
    yield f"*MATERIAL, NAME={name}\n*ELASTIC, TYPE=ENGINEERING CONSTANTS"
    yield from (_row(modulus, modulus, modulus, 0, 0, 0, shear_modulus, shear[0]), _row(shear[1]))
    yield from (f"*ORIENTATION, NAME={name}", _row(*across.ravel()))
    shares = "OFFSET1={:.6f}, OFFSET2={:.6f}".format(*(-offset / size))
    yield f"*BEAM SECTION, ELSET={name}, MATERIAL={name}, ORIENTATION={name}, SECTION=RECT, {shares}"
    yield from (_row(*size), _row(*across[0]))


def _rigid_beams(model: DrivenModel) -> Iterator[str]:
    yield "*MPC"
    yield from (f"BEAM, {node}, {leader}" for node, leader in model.mesh.nodes.ids[model.links].tolist())


def _equations(model: DrivenModel) -> Iterator[str]:
    mesh = model.mesh
    yield "*EQUATION"
    for pair in model.links:
        (node, leader), arm = mesh.nodes.ids[pair].tolist(), mesh.xyz[pair[0]] - mesh.xyz[pair[1]]
        for freedom, axis in enumerate(np.eye(3), 1):
            terms = [f"{node}, {freedom}, 1.", f"{leader}, {freedom}, -1."]
            terms += [f"{leader}, {at}, {_row(v)}" for at, v in enumerate(np.cross(axis, arm), 4) if abs(v) > 1e-6]
            yield from (str(len(terms)), ", ".join(terms))
