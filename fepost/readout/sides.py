"""Read-outs that take the left and the right of a line each by itself."""

from collections.abc import Sequence

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot
from fepost.geometry.edges import SAME_PLATE
from fepost.geometry.topology import Topology
from fepost.readout.interpolation import Terms, lagrange
from fepost.readout.lines import ReadOutLines, in_element_axes
from fepost.readout.stencil import Stencils

SIDES = ("left", "right")
"""As seen from the spot's top, looking along the direction."""


def _next_outward(topology: Topology, shells: Ints, outward: Floats) -> Ints:
    """The shell of the same plate and thickness beyond the side that lies farthest out; or -1."""
    mesh, edges = topology.mesh, topology.edges
    reach = dot(mesh.corners(shells), outward[:, None])
    middle = np.where(edges.of_shell[shells] >= 0, reach + np.roll(reach, -1, axis=1), -np.inf)
    beyond = edges.across[shells, np.argmax(middle, axis=1)]
    alike = np.abs(mesh.shells.thickness[beyond] / mesh.shells.thickness[shells] - 1) < 0.01
    return np.where((beyond >= 0) & alike, beyond, -1)


def _weights(
    lines: ReadOutLines, used: Bools, shift: Floats, terms: Terms, windows: Sequence[Ints]
) -> tuple[Floats, Floats]:
    """The distance and weight of each used point, when one side's lie `shift` further ahead than the line's.

    On a distorted mesh that can bring two points together. Such a line keeps its own distances.
    """
    used_distance = np.where(used, lines.distance, np.nan)
    distance, weights, rows = used_distance.copy(), np.zeros(used.shape), np.arange(len(used))[:, None]
    distance[used] += shift
    crowded = (np.diff(distance) < np.diff(used_distance) / 2).any(axis=1)
    distance[crowded] = used_distance[crowded]
    for (at, factor), window in zip(terms, windows, strict=True):
        weights[rows, window] += np.reshape(factor, (-1, 1)) * lagrange(distance[rows, window], at)
    return distance[used], weights[used]


def side_by_side(
    topology: Topology, lines: ReadOutLines, terms: Terms, points: int, sideways: bool
) -> tuple[list[Stencils], Bools]:
    """As `interpolated`, with one stencil for each side. Where a line has a plate on one side only, both are that.

    With `sideways`, each point is extrapolated onto the line from the two nearest centres on its side.
    """
    mesh, nodes, used = topology.mesh, lines.node, np.zeros(lines.distance.shape, bool)
    windows, reached = zip(*(lines.window(at, points) for at, _ in terms), strict=True)
    enough = np.all(reached, axis=0)
    for window in windows:
        np.put_along_axis(used, window, enough[:, None], axis=1)
    line, point = np.nonzero(used)
    pair, each = lines.shells[used], np.arange(len(line))
    present = np.where(pair[:, 0] >= 0, 0, 1)
    frames = mesh.frames(pair[each, present])
    heading = np.einsum("ni,nij->nj", lines.axis[line, point, present], frames[:, :2])
    top = lines.side[line, point, present][:, None] * frames[:, 2]
    leftward, pair = np.cross(top, heading), np.where(pair >= 0, pair, pair[:, ::-1])
    ratio = lines.point_thickness[used] / lines.point_thickness[line, 0]

    def place(shells: Ints) -> tuple[Floats, Floats]:
        """How far ahead the shells' centres lie, and how far to the left of the line."""
        offset = mesh.centres[shells] - mesh.xyz[nodes[line]]
        return dot(offset, heading), dot(offset, leftward)

    ahead, aside = np.stack([place(pair[:, 0]), place(pair[:, 1])], axis=-1)
    left, found = np.argmax(aside, axis=1), []
    for which, sign in ((left, 1.0), (1 - left, -1.0)):
        inner, inner_ahead, inner_aside = pair[each, which], ahead[each, which], aside[each, which]
        outer, share, shift = inner, np.zeros(len(line)), inner_ahead - ahead.mean(axis=1)
        if sideways:
            away = np.where(pair[:, 0] == pair[:, 1], np.copysign(1.0, inner_aside), sign)
            outer = _next_outward(topology, inner, away[:, None] * leftward)
            outer_ahead, outer_aside = place(outer)
            apart = away * (outer_aside - inner_aside)
            np.divide(-away * inner_aside, apart, out=share, where=(outer >= 0) & (apart > np.abs(inner_aside) / 2))
            shift = shift + share * (outer_ahead - inner_ahead)
        distance, on_line = _weights(lines, used, shift, terms, windows)
        weights = on_line[:, None] * np.column_stack([1 - share, share])
        weights[np.abs(weights) < 1e-9] = 0.0  # or a missing stress there would spoil the sum
        term, member = np.nonzero(np.column_stack([np.ones(len(line), bool), weights[:, 1] != 0]))
        shells, weight = np.column_stack([inner, outer])[term, member], weights[term, member]
        start = np.append(0, np.cumsum(np.bincount(line[term], minlength=len(nodes))))
        axis, side = in_element_axes(mesh, shells, heading[term], top[term])
        no_lines = np.zeros(len(term), bool)
        found.append(Stencils(start, shells, no_lines, distance[term], weight, weight, axis, side, ratio[term]))
    return found, enough


def abutting_thickness(topology: Topology, lines: ReadOutLines, angle: Floats) -> Floats:
    """Of the plate that meets each line's plate along the weld line, nearest to this angle; NaN where none does.

    Where the angle leaves a choice or is NaN, the thinnest.
    """
    mesh, nodes = topology.mesh, lines.node
    frames = mesh.frames(lines.shells[:, 0, 0])
    heading = np.einsum("ni,nij->nj", lines.axis[:, 0, 0], frames[:, :2])
    line, shells = topology.shells.each(nodes)
    normals = mesh.frames(shells)[:, 2]
    facing = np.abs(dot(normals, frames[line, 2]))
    meets = (facing < SAME_PLATE) & (np.abs(dot(normals, np.cross(frames[:, 2], heading)[line])) < 0.5)
    line, shells, facing = line[meets], shells[meets], facing[meets]
    off = np.nan_to_num(np.abs(facing - np.abs(np.cos(np.radians(angle[line])))))
    least, thickness = np.full(len(nodes), np.inf), np.full(len(nodes), np.nan)
    np.minimum.at(least, line, off)
    nearest = off <= least[line] + 0.05
    np.fmin.at(thickness, line[nearest], mesh.shells.thickness[shells[nearest]])
    return thickness
