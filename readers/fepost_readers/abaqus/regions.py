"""The nodes and elements that a deck's loads and constraints name: by number, by set or by surface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fepost.arrays import Bools, Ints
from fepost.errors import InputError
from fepost.model.mesh import Mesh
from fepost_readers.abaqus.contents import ADD_IT, Names, Scope, Skipped
from fepost_readers.abaqus.keywords import Keyword

_SIDES = {"SPOS": 1, "S2": 1, "SNEG": -1, "S1": -1}
"""CalculiX also numbers a shell's two faces."""
NONE: Ints = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Surface:
    elements: Ints
    sides: Ints
    """1 for the side of a shell's normal, -1 for the other, and 0 for an edge or for both sides."""
    nodes: Ints
    """Those of a surface that is made of nodes."""


@dataclass(frozen=True, eq=False)
class Regions:
    """Nodes and elements are values of `Numbering.ids` here, unless a method says otherwise."""

    names: Names
    outside: Scope
    surfaces: Mapping[str, tuple[Keyword, Scope]]
    skipped: Sequence[Skipped]
    shell_midside: Ints | None
    line_midside: Ints | None

    def has_surface(self, name: str) -> bool:
        return name.upper() in self.surfaces

    def surface(self, name: str, user: Keyword, scope: Scope) -> Surface:
        if not self.has_surface(scope.qualified(name)):
            raise InputError(user.place, f'the surface "{name[:80]}" is not defined.', ADD_IT)
        keyword, scope = self.surfaces[scope.qualified(name).upper()]
        kind, table = keyword.get("TYPE", "ELEMENT"), keyword.table()
        if kind in ("SEGMENTS", "CYLINDER", "REVOLUTION"):  # analytical and rigid: it has no nodes
            return Surface(NONE, NONE, NONE)
        first = table.first[:-1]
        if kind not in ("ELEMENT", "NODE") or "COMBINE" in keyword or np.isnan(table.values[first]).any():
            raise InputError(keyword.place, "this kind of surface is not read.", "List its elements.")
        if kind == "NODE":
            return Surface(NONE, NONE, self.names.at(table, first, self.names.node_sets, scope)[1])
        lines, elements = self.names.at(table, first, self.names.element_sets, scope)
        sides = np.array([_SIDES.get([*row, ""][1].upper(), 0) for row in keyword.rows()], np.int64)
        return Surface(elements, sides[lines], NONE)

    def node_indices(self, mesh: Mesh, nodes: Ints = NONE, elements: Ints = NONE) -> Ints:
        """The mesh's indices of these nodes and of the nodes of these elements, ascending.

        A mid-side node brings its element's corners along, since the mesh's elements know only those.
        """
        skipped = [block.nodes for block in self.skipped if len(elements) and np.isin(block.ids, elements).any()]
        index = mesh.nodes.locate(np.concatenate([nodes, *skipped]))
        parts = [index := index[index >= 0]]
        for family, midside in ((mesh.shells, self.shell_midside), (mesh.lines, self.line_midside)):
            rows = family.numbers.locate(elements)
            parts.append(family.nodes[rows[rows >= 0]].ravel())
            if midside is not None and len(index):
                parts.append(family.nodes[np.isin(midside, index).reshape(len(family), -1).any(axis=1)].ravel())
        return np.unique(np.concatenate(parts))

    def surface_nodes(self, mesh: Mesh, name: str, user: Keyword, scope: Scope) -> Ints:
        surface = self.surface(name, user, scope)
        return self.node_indices(mesh, surface.nodes, surface.elements)

    def is_midside(self, nodes: Ints) -> Bools:
        """For indices into the mesh."""
        middles = [midside.ravel() for midside in (self.shell_midside, self.line_midside) if midside is not None]
        return np.isin(nodes, np.concatenate([NONE, *middles]))
