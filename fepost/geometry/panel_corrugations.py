"""Corrugated plating: long panels that meet at folds, turning first one way and then the other."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.edges import JOINT
from fepost.geometry.near import components
from fepost.geometry.panel_finding import PanelSet, found_panels
from fepost.geometry.topology import Topology

_PARALLEL = 0.95


@dataclass(frozen=True, eq=False)
class Corrugated:
    """Units of a web with half a flange on either side."""

    shells: Bools
    """Which of the mesh's shells are corrugated plating."""
    panels: PanelSet
    units: Ints
    """(units, 3): a web and its two flanges, as rows of `panels`."""
    depth: Floats
    """Between the flanges, in mm."""
    span: Floats
    """The length of the web's longer fold, in mm."""


def _fold_lengths(xyz: Floats, nodes: Ints) -> Floats:
    """For each edge (n, 2), the length of the straight line of such edges that it is part of."""
    run, order = xyz[nodes[:, 1]] - xyz[nodes[:, 0]], np.argsort(nodes.ravel(), kind="stable")
    links = []
    for apart in (1, 2, 3):  # at most four folds meet at a node
        earlier, later = order[:-apart], order[apart:]
        straight = np.abs(dot(unit(run)[earlier // 2], unit(run)[later // 2])) > _PARALLEL
        links.append(np.array([earlier, later])[:, straight & (nodes.ravel()[earlier] == nodes.ravel()[later])] // 2)
    line = components(len(nodes), np.hstack(links).T)
    return np.bincount(line, length(run))[line].astype(float)


def corrugated(topology: Topology) -> Corrugated | None:
    """None if the mesh has no corrugation."""
    mesh, edges = topology.mesh, topology.edges
    folds = np.flatnonzero((edges.kind == JOINT) & (np.diff(edges.shells.start) == 2))
    pairs = edges.shells.elements[edges.shells.start[folds, None] + np.arange(2)]
    beside = np.zeros(len(mesh.shells), bool)
    beside[pairs] = True
    if len(folds) < 3 or not (panels := found_panels(topology, beside)):
        return None
    row_of = np.full(len(mesh.shells), -1)
    row_of[panels.plating.elements] = panels.owner
    # Each fold is seen from both of its panels.
    this, other, ends = row_of[pairs.ravel()], pairs[:, ::-1].ravel(), mesh.xyz[edges.nodes[np.repeat(folds, 2)]]
    frame, middle = panels.quads.frame[this], ends.mean(axis=1)
    lengthwise = (np.abs(dot(unit(ends[:, 1] - ends[:, 0]), frame[:, 0])) > _PARALLEL) & (
        panels.shape[this] != "curved"
    )
    slot = 2 * this + (dot(middle - panels.quads.centre[this], frame[:, 1]) > 0)
    seen = np.flatnonzero(lengthwise)
    seen = seen[np.argsort(panels.area[row_of[other[seen]]], kind="stable")]  # the largest neighbour is kept
    neighbours, lean = np.full((len(panels), 2), -1), np.zeros((len(panels), 2))
    neighbours.flat[slot[seen]] = row_of[other[seen]]
    lean.flat[slot[seen]] = dot(mesh.centres[other] - middle, frame[:, 2])[seen]
    normals = panels.quads.frame[:, 2]
    is_web = lean.prod(axis=1) < 0
    is_web &= np.abs(dot(normals[neighbours[:, 0]], normals[neighbours[:, 1]])) > _PARALLEL
    # One web alone is a step in a deck, or a Z profile.
    shared = np.bincount(neighbours[is_web].ravel(), minlength=len(panels)) > 1
    webs = np.flatnonzero(is_web & shared[neighbours].any(axis=1))
    if not len(webs):
        return None
    shells = np.isin(row_of, [webs, *neighbours[webs].T])
    webs = webs[~is_web[neighbours[webs]].any(axis=1)]  # a zigzag has no flanges
    first, second = neighbours[webs].T
    span = np.zeros(len(panels))
    np.maximum.at(span, this[seen], np.repeat(_fold_lengths(mesh.xyz, edges.nodes[folds]), 2)[seen])
    depth = np.abs(dot(panels.centre[first] - panels.centre[second], normals[first]))
    return Corrugated(shells, panels, np.column_stack([webs, first, second]), depth, span[webs])
